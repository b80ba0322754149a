"""What `anoa check` claims of conflicts is true. Usage: explain_test.py BIN [COUNT]

On random grammars, Earley's parser must accept each example and find two trees where an ambiguity
is claimed. Each remedy is applied to the text as a user would, and must then remove its conflicts.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

TOKENS = ["'a'", "'b'", "'+'", "'*'", "','"]
TOTALS = ["shift_reduce", "reduce_reduce", "convergence"]


def anoa(*arguments):
    done = subprocess.run([Path(sys.argv[1]) / "anoa", *arguments], capture_output=True, text=True,
                          timeout=60)
    assert done.returncode in (0, 1), f"status {done.returncode}: {done.stderr}"
    return done


def check(path, parser):
    done = anoa("check", "--json", "--search-steps=60000", f"--parser={parser}", path)
    return json.loads(done.stdout)


def trees(path, sentence):
    done = anoa("parse", "--count", "--names", path, "-e", " ".join(sentence))
    count = done.stdout.strip()
    return float("inf") if count == "infinite" else int(count or 0)


def random_lines(rng, is_spec):
    """A declaration or an alternative on each line, spelled as remedies spell them."""
    rules = [f"r{i}" for i in range(rng.randint(2, 4))]
    lines = [f"%{rng.choice(['left', 'right', 'nonassoc', 'precedence'])} {token}"
             for token in rng.sample(TOKENS, rng.choice([0, 0, 1, 3]))]
    for number, rule in enumerate(rules):
        later = rules[number + 1:]
        bodies = {" ".join(rng.choices(TOKENS[:2] + later, k=rng.randint(0, 2)))}
        for _ in range(rng.randint(0, 3)):
            items = rng.choices(TOKENS + rules + later, k=rng.randint(1, 3))
            if is_spec and rng.random() < 0.3:
                items[rng.randrange(len(items))] += rng.choice("?*+")
            bodies.add(" ".join(items))
        lines += [f"{rule} : {body or '%empty'}" for body in sorted(bodies)]
    return lines


def write(path, lines):
    is_spec = path.suffix == ".anoa"
    text = "".join(line + (";\n" if is_spec or line[0] != "%" else "\n") for line in lines)
    path.write_text(text if is_spec else re.sub(r"^(?=r0 )", "%% ", text, count=1, flags=re.M))


def apply_remedy(lines, remedy):
    """Lines keep their numbers as keys, and new ones get fractions."""
    numbered = {float(number): line for number, line in enumerate(lines, 1)}
    place = 0.0
    for change in remedy.splitlines()[1:]:
        sign, line, side, number = re.fullmatch(
            r" +([-+]) (.*?);?(?: +/\* (before|after) line (\d+) \*/)?", change).groups()
        if sign == "-":
            place = max(key for key, old in numbered.items() if old == line)
            del numbered[place]
        elif line[0] != "%":
            numbered[len(lines) + max(numbered, default=0)] = line
        else:
            place = (int(number) - (side == "before") if side else place) + 0.01
            numbered[place] = line
    edited = [line for _, line in sorted(numbered.items())]
    return sorted(edited, key=lambda line: "" if line[0] == "%" else line.split()[0])


def examine(rng, folder, seen):
    is_spec = rng.random() < 0.5
    path = folder / ("random.anoa" if is_spec else "random.y")
    lines = random_lines(rng, is_spec)
    write(path, lines)
    parser = rng.choice(["auto", "auto", "lalr", "ell"])
    report = check(path, parser)
    if report["states"] is None:
        return
    conflicts = report["conflicts"]
    total = sum(report[key] for key in TOTALS)
    if parser != "ell":
        assert sum(conflict["count"] for conflict in conflicts) == total
    said = [message for message in report["diagnostics"]
            if re.search(r"conflicts? on |^left recursion", message["message"])]
    assert len(said) == len(conflicts)
    is_unambiguous = (not lines[0].startswith("%") and parser != "ell"
                      and all(each["cause"] in ("lookahead", "merging") for each in conflicts)
                      and not any("circular" in each["message"] for each in report["diagnostics"]))

    for number, (conflict, message) in enumerate(zip(conflicts, said)):
        notes = [note["message"] for note in message["notes"]]
        if not any("input: " in note for note in notes):
            assert lines[0].startswith("%"), "only precedence can leave a conflict without example"
            continue
        seen.update([conflict["cause"], conflict["kind"]])
        count = trees(path, conflict["sentence"])
        assert count >= (2 if conflict["cause"] == "ambiguity" else 1), conflict
        assert count == 1 or not is_unambiguous, conflict
        text = "\n".join(notes)
        for shown in re.findall(r"(?:as in the|a whole) input:  ([^…\n]*)$", text, re.M):
            sentence = [f"'{word}'" for word in shown.split() if word != "•"]
            assert sentence == conflict["sentence"] or trees(path, sentence) >= 1, shown
        if number < 4 and notes[-1].startswith("a remedy"):
            seen["remedy"] += 1
            edited = folder / f"edited{path.suffix}"
            write(edited, apply_remedy(lines, notes[-1]))
            if "SEPARATOR" in notes[-1]:
                edited.write_text(f"%token SEPARATOR;\n{edited.read_text()}")
            after = check(edited, parser)
            cured = 0 if parser == "ell" else conflict["count"]
            assert after["states"] and sum(after[key] for key in TOTALS) <= total - cured, notes[-1]
            if not re.search("is enough|change the language", notes[-1]):
                assert trees(edited, conflict["sentence"]) >= 1, notes[-1]


def main():
    seen = Counter()
    with tempfile.TemporaryDirectory() as name:
        for seed in range(int(sys.argv[2]) if len(sys.argv) > 2 else 300):
            try:
                examine(random.Random(seed), Path(name), seen)
            except Exception:
                for path in Path(name).iterdir():
                    print(f"seed {seed}, {path.name}:\n{path.read_text()}")
                raise
    print(dict(seen))
    assert seen.keys() >= {"ambiguity", "lookahead", "unknown", "remedy", "shift-reduce",
                           "reduce-reduce", "convergence", "guide", "left-recursion"}


main()
