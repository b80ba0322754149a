#!/usr/bin/env python3
"""Fuzzes generated parsers of every kind under AddressSanitizer and UBSan, against each other.

  test/fuzz/parsers.py build/bin fused build/fuzz-fused -max_total_time=600

The arguments after the folder go to libFuzzer. The folder gets the program, its corpus, and any
input that fails.
"""

import argparse
import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent / "parsers"
KINDS = {
    "ell": ["--parser=ell"],
    "code": ["--parser=elr", "--style=code"],
    "tables": ["--parser=elr", "--style=tables"],
    "tree": ["--parser=elr", "--style=code", "--evaluate=tree"],
    "earley": ["--parser=earley"],
}
# A grammar whose %param steers the scanner has only the kinds that evaluate as they parse.
STEERED_KINDS = ["ell", "code", "tables"]
RUN = """#include "{kind}.cpp"
static std::string run_{kind}(std::string_view text) {{
  return agreement::show(
      text, [&](const anoa::Limits& limits) {{ return {kind}::parse(text, {arguments}); }},
      [&](const anoa::Limits& limits) {{ return {kind}::parse_tree(text, {arguments}); }});
}}
"""
TARGET = """extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {{
  return agreement::compare({{{}}}, data, size);
}}
"""


def build(tools, spec, flags, out):
    is_steered = "%param" in spec.read_text()
    kinds, arguments = (STEERED_KINDS, "{}, limits") if is_steered else (KINDS, "limits")
    # A grammar's namespace is the stem of its file, so all kinds fit in one unit.
    for kind in kinds:
        shutil.copy(spec, out / f"{kind}.anoa")
        subprocess.run([tools / "anoa", "gen", out / f"{kind}.anoa", "-o", out, *KINDS[kind]],
                       check=True)
    (out / "target.cc").write_text(
        '#include "agreement.h"\n'
        + "".join(RUN.format(kind=kind, arguments=arguments) for kind in kinds)
        + TARGET.format(", ".join(f'{{"{kind}", run_{kind}}}' for kind in kinds)))
    subprocess.run(["clang++-19", "-std=c++17", *flags, "-DANOA_CHECKS",
                    "-fsanitize=fuzzer,address,undefined",
                    "-fno-sanitize-recover=all", "-fno-sanitize-coverage=trace-cmp", f"-I{HERE}",
                    f"-I{out}", out / "target.cc", "-o", out / "target"], check=True)


def write_dictionary(spec, path):
    literals = set(re.findall(r"'([^'\s]+)'", spec.read_text()))
    words = sorted(literals | {"/*", "*/", "\r\n", "\ufeff", "é", "漢"})
    path.write_text("".join('"' + "".join(f"\\x{byte:02x}" for byte in word.encode()) + '"\n'
                            for word in words))


def main():
    flags = argparse.ArgumentParser(description=__doc__,
                                    formatter_class=argparse.RawDescriptionHelpFormatter)
    flags.add_argument("--flags", default="-O1 -gline-tables-only", help="for clang (%(default)s)")
    flags.add_argument("bin", type=Path, help="the folder of the built tools")
    flags.add_argument("grammar", choices=sorted(path.stem for path in HERE.glob("*.anoa")))
    flags.add_argument("out", type=Path)
    flags.add_argument("fuzzer_flags", nargs=argparse.REMAINDER)
    options = flags.parse_args()

    spec, out = HERE / f"{options.grammar}.anoa", options.out.resolve()
    (out / "corpus").mkdir(parents=True, exist_ok=True)
    for seed in HERE.glob(f"{options.grammar}*.txt"):
        shutil.copy(seed, out / "corpus")
    build(options.bin, spec, options.flags.split(), out)
    write_dictionary(spec, out / "words")
    sys.exit(subprocess.run([out / "target", "corpus", "-dict=words", "-max_len=300",
                             "-len_control=0", "-timeout=60", *options.fuzzer_flags],
                            cwd=out).returncode)


if __name__ == "__main__":
    main()
