#!/usr/bin/env python3
"""How often one mistake gives exactly one error, and two mistakes give two.

A mistake is one token of a `mini` function deleted, inserted or replaced at random, such that the
function is invalid. The second figure would expose a parser that gives up or skips too much.
"""

import argparse
import collections
import random
import re
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
LEXEME = re.compile(r'//.*|/\*[\s\S]*?\*/|("(?:[^"\\]|\\.)*"|\w+|[=!<>]=|&&|\|\||\S)')
TOKENS = ("fn let if else while return name 7 \"s\" ( ) { } , ; = "
          "|| && == != < > <= >= + - * / % !").split()
EDITS = ["delete", "insert", "replace"]


def make_functions(count):
    text = subprocess.run([sys.executable, "-Bm", "inputs", "mini", str(count / 1000)], cwd=HERE,
                          capture_output=True, text=True, check=True).stdout
    return [function + "\n}\n" for function in text.split("\n}\n")[:-1]]


def errors_in(anoa, text):
    done = subprocess.run([anoa, "parse", HERE / "mini.anoa"], input=text, text=True,
                          capture_output=True)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)
    return re.findall(r"^<stdin>:\d+:\d+: error: .*\n.*\n.*", done.stderr, re.MULTILINE)


def spoil(anoa, function, edit, rng):
    while True:
        begin, end = rng.choice([match.span() for match in LEXEME.finditer(function) if match[1]])
        added = "" if edit == "delete" else rng.choice(TOKENS)
        spoilt = f"{function[:begin]} {added} {function[begin if edit == 'insert' else end:]}"
        if errors_in(anoa, spoilt):
            return spoilt


def main():
    flags = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    flags.add_argument("bin", type=Path, help="the folder of the built tools")
    flags.add_argument("--count", type=int, default=1000, help="programs of each kind")
    flags.add_argument("--seed", type=int, default=1)
    flags.add_argument("--show", action="store_true", help="print the runs that miss")
    options = flags.parse_args()
    anoa = options.bin / "anoa"

    rng = random.Random(options.seed)
    functions = make_functions(options.count)
    spoilt = [spoil(anoa, rng.choice(functions), EDITS[i % 3], rng) for i in range(options.count)]
    exact = collections.defaultdict(list)
    for i, function in enumerate(spoilt):
        for name, mistakes in [(EDITS[i % 3], [function]), ("two", [function, rng.choice(spoilt)])]:
            parts = mistakes + rng.sample(functions, 3 - len(mistakes))
            rng.shuffle(parts)
            errors = errors_in(anoa, "".join(parts))
            exact[name].append(len(errors) == len(mistakes))
            if options.show and len(errors) != len(mistakes):
                print(f"--- {name}", *errors, sep="\n")

    exact["one"] = [hit for edit in EDITS for hit in exact[edit]]
    for name, label in [*zip(EDITS, EDITS), ("one", "one mistake"), ("two", "two mistakes")]:
        print(f"{label:12} {sum(exact[name]):5} of {len(exact[name]):5} "
              f"{sum(exact[name]) / len(exact[name]):7.1%}")


if __name__ == "__main__":
    main()
