"""The LR automata agree with Bison's. Usage: lr_test.py BIN [COUNT]

Random Bison files with precedence must give Bison's states and conflicts under each lr.type. A
random net is ELR(1) exactly when its right-linear grammar (q : X r for each arc, q : %empty for
each final state) is canonical LR(1) for Bison.
"""

import json
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

TOKENS = ["'a'", "'b'", "'c'", "'d'"]


def check(path):
    done = subprocess.run([Path(sys.argv[1]) / "anoa", "check", "--json", "--search-steps=0", path],
                          capture_output=True, text=True, timeout=60)
    assert done.returncode in (0, 1), path.read_text() + done.stderr
    return json.loads(done.stdout)


def bison(path):
    """States, shift-reduce and reduce-reduce conflicts; None if Bison rejects the file."""
    report = path.with_suffix(".output")
    report.unlink(missing_ok=True)
    # The report is written before m4 runs, and m4 is most of Bison's time.
    subprocess.run(["bison", "-Wnone", "-v", "-o", path.with_suffix(".c"), path],
                   capture_output=True, env={**os.environ, "M4": "true", "LC_ALL": "C"})
    if not report.exists():
        return None
    text = report.read_text()
    return (len(re.findall(r"^State \d+$", text, re.M)),
            sum(map(int, re.findall(r"(\d+) shift/reduce", text))),
            sum(map(int, re.findall(r"(\d+) reduce/reduce", text))))


def random_bison_rules(rng):
    rules = [f"r{i}" for i in range(rng.randint(2, 5))]
    lines = [f"%{rng.choice(['left', 'right', 'nonassoc', 'precedence'])} {token}"
             for token in rng.sample(TOKENS, rng.randint(0, 4))]
    lines.append("%%")
    for rule in rules:
        for number in range(rng.randint(1, 4)):
            symbols = TOKENS + rules * (1 if number or rule == "r0" else 0)
            body = rng.choices(symbols, k=rng.choice([0, 1, 1, 2, 2, 3, 3, 4]))
            if rng.random() < 0.15:
                body.append(f"%prec {rng.choice(TOKENS)}")
            lines.append(f"{rule}: {' '.join(body)};")
    return "\n".join(lines) + "\n"


def compare_counts(rng, folder):
    """Whether IELR had to split a state."""
    rules, states = random_bison_rules(rng), {}
    for method in ["lalr", "ielr", "canonical-lr"]:
        path = folder / "random.y"
        path.write_text(f"%define lr.type {method}\n{rules}")
        wanted, report = bison(path), check(path)
        # Bison 3.8 splits too few states if it has had to remove a useless rule.
        if method != "lalr" and any("useless" in said["message"] for said in report["diagnostics"]):
            return False
        found = (report["states"], report["shift_reduce"], report["reduce_reduce"])
        assert found == (wanted or (None,) * 3), f"{found} != {wanted} for\n{path.read_text()}"
        states[method] = report["states"]
    return states["lalr"] != states["ielr"]


def random_machine(rng, rules):
    """Arcs and final states, with every state on a path from 0 to a final one."""
    size = rng.randint(2, 4)
    arcs = {(state, rng.choice(TOKENS + rules[1:2])): state + 1 for state in range(size - 1)}
    for _ in range(rng.randint(0, 3)):
        arcs.setdefault((rng.randrange(size), rng.choice(TOKENS + rules)), rng.randint(1, size - 1))
    return arcs, {size - 1} | {state for state in range(size) if rng.random() < 0.15}


def compare_net(rng, folder):
    """The kinds of conflict that the net has; None if it is no valid grammar."""
    rules = [f"R{i}" for i in range(rng.randint(1, 3))]
    spec, oracle = [], ["%define lr.type canonical-lr", "%start R0_0", "%%"]
    for rule in rules:
        arcs, finals = random_machine(rng, rules)
        spec.append(f"%machine {rule} {{ initial 0; final {' '.join(map(str, sorted(finals)))};")
        for (source, symbol), target in arcs.items():
            spec.append(f"{source} -> {target} : {symbol};")
            called = symbol if symbol in TOKENS else f"{symbol}_0"
            oracle.append(f"{rule}_{source}: {called} {rule}_{target};")
        spec.append("}")
        oracle += [f"{rule}_{state}: %empty;" for state in sorted(finals)]
    (folder / "net.anoa").write_text("\n".join(spec))
    (folder / "net.y").write_text("\n".join(oracle))
    report = check(folder / "net.anoa")
    if report["elr1"] is None:
        return None
    _, shift_reduce, reduce_reduce = bison(folder / "net.y")
    assert report["elr1"] == (shift_reduce + reduce_reduce == 0), "\n".join(spec)
    return tuple(kind for kind in ["shift_reduce", "reduce_reduce", "convergence"] if report[kind])


def main():
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 150
    with tempfile.TemporaryDirectory() as name:
        split = sum(compare_counts(random.Random(seed), Path(name)) for seed in range(count))
        kinds = [compare_net(random.Random(seed), Path(name)) for seed in range(2 * count)]
    print(f"{split} of {count} grammars needed splitting; of {2 * count} nets {kinds.count(())} "
          f"were ELR(1), and {kinds.count(('convergence',))} had only convergence conflicts")
    assert split and () in kinds and ("convergence",) in kinds


main()
