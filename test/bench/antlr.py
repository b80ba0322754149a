#!/usr/bin/env python3
"""Races parsers generated from public ANTLR grammars against ANTLR's own C++ target.

  test/bench/antlr.py build/bin GIT_DIR COMMIT MANIFEST ANTLR_JAR ANTLR_PREFIX

GIT_DIR holds antlr/grammars-v4. MANIFEST is a table with tabs, whose columns `grammar`, `start` and
`input` name files in it. ANTLR_PREFIX has the C++ runtime. It takes the five grammars with the most
input among those of 100 rules or more, and the five among the others. Both sides scan, parse and
build the tree of every input, and keep their best time, so ANTLR's cache is warm.
"""

import argparse
import csv
import itertools
import math
import re
import subprocess
import sys
from pathlib import Path, PurePosixPath
from typing import NamedTuple

sys.dont_write_bytecode = True
from contestants import Failure, Program, run  # noqa: E402
from speed import judge  # noqa: E402

MANY_RULES = 100
OF_EACH_KIND = 5
LEAST_MEAN = 20

DRIVER = """#include "harness.h"
{includes}
#include <string_view>

// The inputs are joined by the byte 0xFF, which UTF-8 never has.
uint64_t parse_all(char* data, size_t size) {{
  uint64_t count = 0;
  for (std::string_view rest(data, size); !rest.empty(); ++count) {{
    std::string_view text = rest.substr(0, rest.find('\\xFF'));
    rest.remove_prefix(text.size() + 1);
    {parse}
      fail("syntax error");
  }}
  return count;
}}
"""
BY_ANTLR = """antlr4::ANTLRInputStream input(text);
    {lexer} lexer(&input);
    antlr4::CommonTokenStream tokens(&lexer);
    {parser} parser(&tokens);
    parser.{start}();
    if (parser.getNumberOfSyntaxErrors() != 0)"""


class Workload(NamedTuple):
    grammar: PurePosixPath
    start: str
    rules: int
    texts: list


def read_workloads(options):
    def show(path):
        return subprocess.run(["git", "--git-dir", options.git_dir, "show",
                               f"{options.commit}:{path}"], capture_output=True, check=True).stdout

    found = []
    with open(options.manifest) as file:
        for name, rows in itertools.groupby(csv.DictReader(file, delimiter="\t"),
                                            lambda row: row["grammar"]):
            rows, grammar = list(rows), PurePosixPath(name)
            source = re.sub(rb"/\*.*?\*/|//[^\n]*", b"", show(grammar), flags=re.S)
            found.append(Workload(grammar, rows[0]["start"],
                                  len(re.findall(rb"^\s*[a-z]\w*\s*:", source, re.M)),
                                  [show(grammar.parent / row["input"]) for row in rows]))
    found.sort(key=lambda each: -sum(map(len, each.texts)))
    if options.k:
        return [each for each in found if options.k in str(each.grammar)], show
    return [each for is_large in (True, False) for each in [
        one for one in found if (one.rules >= MANY_RULES) == is_large][:OF_EACH_KIND]], show


def race(options, workload, show):
    folder, grammar = workload.grammar.parent, workload.grammar.name
    listed = run("git", "--git-dir", options.git_dir, "ls-tree", "--name-only",
                 f"{options.commit}:{folder}").splitlines()

    def copy_grammars(out):
        for name in listed:
            if name.endswith(".g4"):
                (out / name).write_bytes(show(folder / name))

    def by_anoa(tools, _name, out):
        copy_grammars(out)
        run(tools / "anoa", "gen", grammar, "-o", ".", cwd=out)
        header = next(out.glob("*.h"))
        space = re.search(r"^namespace (\w+)", header.read_text(), re.M)[1]
        entry = f"parse_tree_{workload.start}"
        entry = entry if f" {entry}(" in header.read_text() else "parse_tree"
        (out / "driver.cpp").write_text(DRIVER.format(
            includes=f'#include "{header.name}"', parse=f"if (!{space}::{entry}(text))"))
        return []

    def by_antlr(_tools, _name, out):
        copy_grammars(out)
        lexer = re.search(r"tokenVocab\s*=\s*(\w+)", (out / grammar).read_text(errors="replace"))
        for name in [f"{lexer[1]}.g4", grammar] if lexer else [grammar]:
            run("java", "-jar", options.jar, "-Dlanguage=Cpp", "-no-listener", name, cwd=out)
        stem = workload.grammar.stem
        classes = (lexer[1], stem) if lexer else (f"{stem}Lexer", f"{stem}Parser")
        (out / "driver.cpp").write_text(DRIVER.format(
            includes="\n".join(f'#include "{each}.h"' for each in classes),
            parse=BY_ANTLR.format(lexer=classes[0], parser=classes[1], start=workload.start)))
        library = options.prefix / "lib"
        return ["-w", f"-I{options.prefix}/include/antlr4-runtime", "-Wl,--no-as-needed",
                f"-L{library}", f"-Wl,-rpath,{library}", "-lantlr4-runtime"]

    text = options.keep / f"{workload.grammar.stem}.txt"
    text.write_bytes(b"".join(each + b"\xff" for each in workload.texts))
    programs = [Program(options.bin, options.keep, workload.grammar.stem, name, recipe)
                for name, recipe in (("anoa", by_anoa), ("antlr", by_antlr))]
    laps = [[float(run(program.path, text, repeats).split()[1])
             for program, repeats in zip(programs, ("20", "3"))] for _ in range(options.rounds)]
    own, peer = (text.stat().st_size / 1e6 / min(seconds) for seconds in zip(*laps))
    print(f"{grammar:24}{workload.rules:6}{own:12.1f}{peer:12.2f}{own / peer:8.1f}", flush=True)
    return own / peer


def main():
    flags = argparse.ArgumentParser(description=__doc__,
                                    formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("bin", "git_dir", "commit", "manifest", "jar", "prefix"):
        flags.add_argument(name, type=str if name == "commit" else lambda at: Path(at).resolve())
    flags.add_argument("-k", help="instead, the grammars whose paths have this text")
    flags.add_argument("--rounds", type=int, default=3)
    flags.add_argument("--keep", type=Path, metavar="DIR", help="for the programs (BIN/../bench)")
    options = flags.parse_args()
    options.keep = (options.keep or options.bin.parent / "bench").resolve()
    options.keep.mkdir(parents=True, exist_ok=True)
    workloads, show = read_workloads(options)
    print(f"{'':24}{'rules':>6}{'anoa, MB/s':>12}{'ANTLR':>12}{'times':>8}")
    try:
        ratios = [race(options, workload, show) for workload in workloads]
    except Failure as failure:
        sys.exit(str(failure))
    judge("against ANTLR, geometric mean", math.prod(ratios) ** (1 / len(ratios)), least=LEAST_MEAN)
    judge("against ANTLR, at worst", min(ratios), least=1)


if __name__ == "__main__":
    main()
