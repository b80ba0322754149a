#!/usr/bin/env python3
"""How often one mistake gives exactly one error, and two mistakes give two.

A mistake is one token of a `mini` function deleted, inserted or replaced at random, such that the
function is invalid. The second figure would expose a parser that gives up or skips too much. Every
kind of generated parser gets every program, and the status is 1 unless all print the same.
"""

import argparse
import collections
import random
import re
import subprocess
import sys
from pathlib import Path

sys.dont_write_bytecode = True
from contestants import COMPILE, KINDS, SPECS, Failure, run  # noqa: E402
from inputs import mini  # noqa: E402
from inputs.mini import EDITS  # noqa: E402


def build(tools, kind):
    out = tools.parent / "bench" / f"recovery-{kind}"
    run(tools / "anoa", "gen", SPECS["mini"], "--main", "-o", out, *KINDS[kind])
    run(*COMPILE, "-O0", out / "mini.cpp", "-o", out / "mini")
    return out / "mini"


def errors_in(parsers, text):
    runs = [subprocess.run([parser], input=text, text=True, capture_output=True)
            for parser in parsers]
    for parser, done in zip(parsers, runs):
        if done.returncode not in (0, 1) or done.stderr != runs[0].stderr:
            raise Failure(f"{text}\n{parsers[0]}:\n{runs[0].stderr}\n{parser}:\n{done.stderr}")
    return re.findall(r"^<stdin>:\d+:\d+: error: .*\n.*\n.*", runs[0].stderr, re.MULTILINE)


def make_invalid(parser, function, edit, rng):
    while True:
        spoilt = mini.spoil(function, edit, rng)
        if errors_in([parser], spoilt):
            return spoilt


def main():
    flags = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    flags.add_argument("bin", type=Path, help="the folder of the built tools")
    flags.add_argument("--count", type=int, default=1000, help="programs of each kind")
    flags.add_argument("--seed", type=int, default=1)
    flags.add_argument("--show", action="store_true", help="print the runs that miss")
    options = flags.parse_args()
    parsers = [build(options.bin.resolve(), kind) for kind in KINDS]

    rng = random.Random(options.seed)
    functions = [mini.function() for _ in range(options.count)]
    spoilt = [make_invalid(parsers[0], rng.choice(functions), EDITS[i % 3], rng)
              for i in range(options.count)]
    exact = collections.defaultdict(list)
    for i, function in enumerate(spoilt):
        for name, mistakes in [(EDITS[i % 3], [function]), ("two", [function, rng.choice(spoilt)])]:
            parts = mistakes + rng.sample(functions, 3 - len(mistakes))
            rng.shuffle(parts)
            errors = errors_in(parsers, "".join(parts))
            exact[name].append(len(errors) == len(mistakes))
            if options.show and len(errors) != len(mistakes):
                print(f"--- {name}", *errors, sep="\n")

    exact["one"] = [hit for edit in EDITS for hit in exact[edit]]
    for name, label in [*zip(EDITS, EDITS), ("one", "one mistake"), ("two", "two mistakes")]:
        print(f"{label:12} {sum(exact[name]):5} of {len(exact[name]):5} "
              f"{sum(exact[name]) / len(exact[name]):7.1%}")


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(str(failure))
