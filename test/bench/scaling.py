#!/usr/bin/env python3
"""What ten times the input costs each kind of `mini` parser, also when it is full of errors.

There is no limit on the number of errors, and every message is rendered. Time is the best CPU time,
and memory the rise of the peak resident size, counted as 1 MB where it is less.
"""

import argparse
import random
import sys
from pathlib import Path

sys.dont_write_bytecode = True
from contestants import KINDS, SPECS, Failure, Program, run  # noqa: E402
from inputs import mini  # noqa: E402
from inputs.words import fill  # noqa: E402

DRIVER = """#include "harness.h"
#include "mini.h"

uint64_t parse_all(char* data, size_t size) {
  std::string_view text(data, size);
  anoa::Limits limits;
  limits.errors = size;
  auto result = mini::parse(text, limits);
  anoa::SourceMap map(text);
  for (const anoa::Diagnostic& diagnostic : result.diagnostics)
    if (map.render(diagnostic).empty())
      fail("an empty message");
  return result.diagnostics.size();
}
"""
rng = random.Random(1)
OPEN = "fn f() { "


def many(size, make):
    return "".join(fill(size, 0, make))


def in_functions(size, make):
    return many(size, lambda: f"{OPEN}{many(200, make)} }}\n")


def spoilt():
    return mini.spoil(mini.function(), rng.choice(mini.EDITS), rng)


# What comes first, what is then written once or ten times, and what comes last.
INPUTS = {
    "valid": ("", mini.make(1e5) * 40, ""),
    "an error at the end": ("", mini.make(1e5) * 5, "}"),
    "an error in each function": ("", many(5e4, spoilt), ""),
    "errors on one line": (OPEN, "a = 1 2 3;" * 100, "}"),
    "random tokens": ("", in_functions(2e3, lambda: rng.choice(mini.TOKENS) + " "), ""),
    "random bytes": ("", in_functions(2e3, lambda: chr(rng.randrange(256))), ""),
    "brackets left open": (OPEN, "a = (((b;" * 30, ""),
    "deep nesting left open": (OPEN + "a = ", "(" * 100000, ""),
    "blocks left open": (OPEN, "if (a) { b = ; " * 100, ""),
    "strings left open": (OPEN, 'a = "b;\n' * 5000, ""),
    "comments left open": (OPEN + "a = ", "b /* " * 50000, ""),
}


def recipe(flags):
    def generate(tools, name, out):
        run(tools / "anoa", "gen", SPECS[name], "-o", out, *flags)
        (out / "driver.cpp").write_text(DRIVER)
        return []
    return generate


def measure(program, path):
    messages, seconds, memory = run(program.path, path).split()
    return int(messages), float(seconds), int(memory) / 1e6


def main():
    flags = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    flags.add_argument("bin", type=Path, help="the folder of the built tools")
    flags.add_argument("--kinds", nargs="+", choices=list(KINDS), default=list(KINDS))
    options = flags.parse_args()
    tools = options.bin.resolve()
    keep = tools.parent / "bench"
    keep.mkdir(exist_ok=True)
    programs = {kind: Program(tools, keep, "mini", f"scaling-{kind}", recipe(KINDS[kind]))
                for kind in options.kinds}
    paths = [keep / "scaling-small.txt", keep / "scaling-large.txt"]
    print(f"{'':34}{'bytes':>9}{'messages':>9}{'seconds':>9}{'MB':>7}{'x time':>8}{'x memory':>9}")
    for name, (first, middle, last) in INPUTS.items():
        for path, factor in zip(paths, (1, 10)):
            path.write_text(first + middle * factor + last, encoding="latin-1")
        for kind, program in programs.items():
            small, large = (measure(program, path) for path in paths)
            print(f"{name:27}{kind:7}{paths[1].stat().st_size:9}{large[0]:9}{large[1]:9.3f}"
                  f"{large[2]:7.1f}{large[1] / small[1]:8.1f}"
                  f"{max(large[2], 1) / max(small[2], 1):9.1f}", flush=True)


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(str(failure))
