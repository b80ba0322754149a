#!/usr/bin/env python3
"""Races the generators themselves: `anoa gen` and the stand-ins against Flex and Bison.

  test/bench/generation.py build/bin                    # the grammars of this folder
  test/bench/generation.py build/bin postgres/gram.y    # and further Bison files

The two sides take turns, each writing into an empty folder, and each keeps its best CPU time, which
includes its start-up and child processes. Tables are the integer arrays of the generated parser.
"""

import argparse
import re
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from contestants import PEERS, SPECS, Failure, cpu_seconds, run  # noqa: E402

ARRAY = re.compile(r"static const ([\w ]+) (yy\w+)\[\] =\s*\{([-\d,\s]*)\}")
WIDTHS = {"char": 1, "8": 1, "short": 2, "16": 2, "int": 4, "32": 4}


def table_bytes(parser):
    """Without yyrline, which only a debugging parser holds."""
    return sum(WIDTHS[re.search(r"(char|short|int|\d+)$", kind)[1]] * len(re.findall(r"\d+", body))
               for kind, name, body in ARRAY.findall(parser.read_text(errors="replace"))
               if name != "yyrline")


def peak_megabytes(command, folder):
    """By GNU time: a child of Python would count Python's own memory."""
    run("/usr/bin/time", "-f", "%M", "-o", folder / "peak", *command)
    return int((folder / "peak").read_text()) / 1024


def race(sides, rounds):
    """A side gives its commands for a folder. For each: seconds, megabytes, bytes of tables."""
    best = [float("inf")] * len(sides)
    for _ in range(rounds):
        for index, side in enumerate(sides):
            with tempfile.TemporaryDirectory() as name:
                seconds = sum(cpu_seconds(*command) for command in side(Path(name)))
                best[index] = min(best[index], seconds)
    for seconds, side in zip(best, sides):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            megabytes = max(peak_megabytes(command, folder) for command in side(folder))
            parser = folder / "parser.c"
            yield seconds, megabytes, table_bytes(parser) if parser.exists() else None


def yacc(program, grammar):
    return lambda out: [[program, "-Wnone", "-d", "-o", out / "parser.c", grammar]]


def flex_and_bison(name):
    return lambda out: [*yacc("bison", PEERS / f"{name}.y")(out),
                        ["flex", "-o", out / "scanner.c", PEERS / f"{name}.l"]]


def anoa_gen(tools, name):
    return lambda out: [[tools / "anoa", "gen", SPECS[name], "-o", out]]


def main():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bin", type=Path, help="the folder of the built tools")
    parser.add_argument("grammars", type=Path, nargs="*", help="Bison files for a C parser")
    parser.add_argument("--rounds", type=int, default=7)
    arguments = parser.parse_args()
    races = [(f"`anoa gen` {name}", anoa_gen(arguments.bin, name), flex_and_bison(name))
             for name in SPECS]
    races += [(f"`anoa-bison` {path.name}", yacc(arguments.bin / "anoa-bison", path),
               yacc("bison", path)) for path in [PEERS / "c11.y", *arguments.grammars]]

    print("| Job | Time | Peer's | Times as fast | Memory | Peer's | Tables | Peer's |")
    print("|---" * 8 + "|")
    for title, *sides in races:
        seconds, megabytes, tables = zip(*race(sides, arguments.rounds))
        cells = [title, *(f"{each * 1000:.1f} ms" for each in seconds),
                 f"{seconds[1] / seconds[0]:.1f}", *(f"{each:.0f} MB" for each in megabytes),
                 *(f"{each:,} B" if tables[0] else "" for each in tables)]
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(str(failure))
