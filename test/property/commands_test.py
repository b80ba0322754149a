"""No command crashes or takes long, whatever the grammar. Usage: commands_test.py BIN [COUNT]

Each random grammar gets a handful of commands, with random flags and inputs. A command must end
by itself, within its CPU time and memory, and with a located error if it refuses. ANOA_SLOW_TESTS
makes the count 5,000. A grammar depends only on its number, so `--first N` with a count of 1
repeats it.
"""

import argparse
import os
import random
import re
import resource
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from written_grammars import Grammar, with_typo

MOST_KILOBYTES = 1 << 20
CONSTRUCTIONS = ["net", "pilot", "guides", "first", "follow", "ll1", "lr0", "slr", "lalr", "lr1",
                 "scanner", "dependencies", "classes", "procedures", "evaluator", "markers", "pda"]
METHODS = ["auto", "auto", "ell", "elr", "earley", "earley", "pda", "ll1", "slr", "lalr", "lr1"]
STEPS = ["--bnf", "--remove-left-recursion", "--factor", "--remove-empty", "--remove-copy",
         "--remove-useless"]
LOCATED = re.compile(r":\d+:\d+: error: ")


def maybe(chance, probability, *flags):
    return [chance.choice(flags)] if chance.random() < probability else []


def compile_flags(chance):
    parser = chance.choice(["auto", "auto", "auto", "ell", "elr", "lalr", "earley"])
    # A search that decides nothing takes all of its steps, so most get few.
    flags = [f"--parser={parser}", *maybe(chance, 0.9, "--search-steps=40000")]
    if parser not in ("ell", "earley"):
        flags += maybe(chance, 0.3, "--style=code", "--style=tables")
    return flags + maybe(chance, 0.2, "--evaluate=tree")


def parse_command(chance, grammar, name, folder):
    as_names = grammar.is_bison or chance.random() < 0.1
    path = tempfile.NamedTemporaryFile(dir=folder, prefix="input", delete=False)
    with path:
        path.write(grammar.input(as_names).encode("utf-8", "surrogateescape"))
    return ["parse", name, Path(path.name).name, f"--method={chance.choice(METHODS)}",
            *["--names"] * as_names, *maybe(chance, 0.25, "--trace"),
            *maybe(chance, 0.3, "--count", "--all", "--pick=2"), *maybe(chance, 0.1, "--translate"),
            *maybe(chance, 0.15, "--derivation=leftmost", "--derivation=rightmost"),
            *maybe(chance, 0.05, "--work=1000"),
            *maybe(chance, 0.3, "--json", "--format=dot", "--format=latex")]


def other_command(chance, grammar, name, folder):
    kind = chance.choices(["show", "plan", "rewrite", "words", "compare", "report"],
                          [10, 2, 5, 3, 2, 1])[0]
    if kind == "show":
        return ["show", chance.choice(CONSTRUCTIONS), name,
                *maybe(chance, 0.4, "--json", "--format=dot", "--format=latex"),
                *maybe(chance, 0.1, f"--start={chance.choice(grammar.names)}")]
    if kind == "plan":
        return ["show", "plan", name, *compile_flags(chance)]
    if kind == "rewrite":
        steps = STEPS + [f"--inline={chance.choice(grammar.names)}"]
        return ["rewrite", name, *chance.sample(steps, chance.randint(0, 3))]
    if kind == "words":
        return ["words", name, *maybe(chance, 0.4, "--random"), *maybe(chance, 0.2, "--names"),
                *maybe(chance, 0.3, "--max-length=6", "--max-length=40")]
    if kind == "report":
        return ["report", name, "-o", "report.html", *compile_flags(chance)]
    other, text = (grammar if chance.random() < 0.7 else Grammar(chance)).write()
    (folder / f"other-{other}").write_text(text, "utf-8")
    return ["compare", name, f"other-{other}", *maybe(chance, 0.8, "--max-length=7")]


def commands(number, folder):
    """Writes the files of one grammar."""
    chance = random.Random(number)
    grammar = Grammar(chance)
    name, text = grammar.write()
    (folder / name).write_text(with_typo(chance, text) if chance.random() < 0.05 else text, "utf-8")
    dumps = [f"--dump={step}" for step in ("equations", "paths", "dependences", "schedule")]
    first = chance.choice([["check", name, *maybe(chance, 0.4, "--json", "--json", *dumps)],
                           ["gen", name, "-o", "out", "--no-runtime",
                            *maybe(chance, 0.5, "--main")]])
    return [first + compile_flags(chance),
            *[parse_command(chance, grammar, name, folder) for _ in range(2)],
            *[other_command(chance, grammar, name, folder) for _ in range(2)]]


def run(anoa, command, folder, seconds):
    """Gives the exit status, the CPU time, and what is wrong if anything is."""
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen([anoa, *command], cwd=folder, stdin=subprocess.DEVNULL,
                                   stdout=subprocess.DEVNULL, stderr=errors)
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (seconds + 1, seconds + 1))
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        said = errors.read().decode(errors="replace")
    time = usage.ru_utime + usage.ru_stime
    # These answer on standard output.
    may_be_silent = command[0] == "compare" or "--json" in command
    fault = None
    if time > seconds:
        fault = f"{time:.1f} s of CPU"
    elif usage.ru_maxrss > MOST_KILOBYTES:
        fault = f"{usage.ru_maxrss >> 10} MB"
    elif status not in (0, 1, 2) or "Sanitizer" in said:
        fault = f"status {status}: {said[-400:]}"
    elif status == 1 and not may_be_silent and not LOCATED.search(said):
        fault = f"no located error: {said[-400:]}"
    elif status == 2 and not said:
        fault = "status 2 with no message"
    return status, time, fault


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bin", type=Path)
    parser.add_argument("count", type=int, nargs="?",
                        default=5000 if os.environ.get("ANOA_SLOW_TESTS") else 80)
    parser.add_argument("--first", type=int, default=0, help="the number of the first grammar")
    parser.add_argument("--seconds", type=int, default=3, help="more, if BIN is not optimized")
    options = parser.parse_args()
    anoa = (options.bin / "anoa").resolve()

    statuses, times, faults, slowest = Counter(), Counter(), 0, (0, "")
    for number in range(options.first, options.first + options.count):
        folder = Path(tempfile.mkdtemp(prefix=f"anoa-{number}-"))
        faults_before = faults
        for command in commands(number, folder):
            status, time, fault = run(anoa, command, folder, options.seconds)
            statuses[command[0], status] += 1
            times[command[0]] += time
            slowest = max(slowest, (time, f"{command[0]} of grammar {number}"))
            if fault:
                faults += 1
                print(f"cd {folder} && anoa {shlex.join(command)}\n  {fault}", flush=True)
        if faults == faults_before:
            shutil.rmtree(folder)

    for name, time in sorted(times.items()):
        counts = ", ".join(f"{statuses[name, status]} with {status}" for status in (0, 1, 2))
        print(f"{name:8} {time:6.1f} s  {counts}")
    print(f"{faults} faults; the slowest was {slowest[1]}, with {slowest[0]:.2f} s")
    # Grammars that are all refused early would test nothing.
    idle = [name for name in times if options.count >= 80 and statuses[name, 0] == 0]
    if idle:
        print("never succeeded:", *idle)
    sys.exit(bool(faults or idle))


main()
