#!/usr/bin/env python3
"""Races parse_tree of the Python example against the same spec under --parser=earley.

  test/bench/python.py build/bin /usr/lib/python3.11/*.py

The files are joined into one input. Both trees must have the same size, or the status is 1.
"""

import argparse
import sys
from pathlib import Path

sys.dont_write_bytecode = True
from contestants import DRIVER, HERE, Failure, Program, run  # noqa: E402
from speed import counted_lap, judge, print_laps, timed_lap  # noqa: E402

SPEC = HERE.parents[1] / "docs/examples/python/python.anoa"
PARSERS = ["earley", "auto"]
TARGET = 7


def generated(parser):
    def recipe(tools, name, out):
        run(tools / "anoa", "gen", SPEC, "-o", out, f"--parser={parser}")
        (out / "driver.cpp").write_text(DRIVER.format(
            name=name, function="parse_tree", arguments="", checksum="result->size()"))
        return []
    return recipe


def race(options):
    tools = options.bin.resolve()
    keep = (options.keep or tools.parent / "bench").resolve()
    keep.mkdir(parents=True, exist_ok=True)
    text = keep / "python.txt"
    text.write_bytes(b"\n".join(path.read_bytes() for path in options.files))

    programs = [Program(tools, keep, "python", parser, generated(parser)) for parser in PARSERS]
    lap = counted_lap if options.count else timed_lap
    turns = [[lap(program, text) for program in programs]
             for _ in range(1 if options.count else options.rounds)]
    best = dict(zip(PARSERS, map(min, zip(*turns))))
    if best["auto"].checksum != best["earley"].checksum:
        raise Failure("the sizes of the trees differ")
    print_laps("python", text.stat().st_size, best, options.count)
    judge(f"python: auto against earley, in {'instructions' if options.count else 'speed'}",
          best["earley"].cost / best["auto"].cost, least=TARGET)


def main():
    flags = argparse.ArgumentParser(description=__doc__,
                                    formatter_class=argparse.RawDescriptionHelpFormatter)
    flags.add_argument("bin", type=Path, help="the folder of the built tools")
    flags.add_argument("files", type=Path, nargs="+", help="valid Python 3.11, in UTF-8")
    flags.add_argument("--rounds", type=int, default=5, help="turns of three parses each (5)")
    flags.add_argument("--count", action="store_true",
                       help="count instructions and mispredictions with valgrind instead of time")
    flags.add_argument("--keep", type=Path, metavar="DIR",
                       help="where programs, their sources and the input stay (BIN/../bench)")
    try:
        race(flags.parse_args())
    except (Failure, OSError) as failure:
        sys.exit(str(failure))


if __name__ == "__main__":
    main()
