"""How each contestant of speed.py is built. A build is reused while its sources stay the same."""

import hashlib
import os
import re
import resource
import shlex
import shutil
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
PEERS = HERE / "peers"
SPECS = {"json": HERE / "json.anoa", "mini": HERE / "mini.anoa",
         "c11": HERE.parents[1] / "docs/examples/c11/c11.anoa", "sql": HERE / "sql.anoa"}
COMPILE = [*shlex.split(os.environ.get("CXX", "g++")), "-std=c++17", "-O2", "-DNDEBUG",
           *shlex.split(os.environ.get("CXXFLAGS", "")), f"-I{PEERS}"]
# Every Run in skip.h but BLANK: by vector, blanks are slower on json and level on mini.
SIMD = "-DSIMD=126"
KINDS = {
    "ell": ["--parser=ell"],
    "elr": ["--parser=elr", "--style=code"],
    "tables": ["--parser=elr", "--style=tables"],
    "tree": ["--parser=ell", "--evaluate=tree"],
}

DRIVER = """#include "harness.h"
#include "{name}.h"

uint64_t parse_all(char* data, size_t size) {{
  auto result = {name}::{function}(std::string_view(data, size){arguments});
  if (!result)
    fail("syntax error");
  return {checksum};
}}
"""
CPP_SCANNER = """#include "mini.tab.h"
#define YY_DECL int yylex(uint64_t* value)
#define yylval (*value)
"""


class Failure(Exception):
    """A step of a build or a run went wrong."""


def run(*command, cwd=None):
    try:
        done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise Failure(f"cannot run {command[0]}: {error.strerror}") from error
    if done.returncode:
        raise Failure(f"{shlex.join(map(str, command))} exited with {done.returncode}:\n"
                      f"{done.stderr[:3000]}")
    return done.stdout


def cpu_seconds(*command):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run(*command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


# A recipe takes the folder of the tools, a workload and an empty folder. It leaves C++ files in
# that folder, and returns any flags that they need.

def generated(*flags, tree_only=False, soft=False):
    def recipe(tools, name, out):
        spec = SPECS[name]
        if soft:
            keywords = sorted(set(re.findall(r"'[a-z]+'i", spec.read_text())))
            spec = out / spec.name
            spec.write_text(f"%soft {' '.join(keywords)};\n{SPECS[name].read_text()}")
        run(tools / "anoa", "gen", spec, "-o", out, *flags)
        checksum = "uint64_t(result->functions) << 32 | result->declarations"
        (out / "driver.cpp").write_text(DRIVER.format(
            name=name, function="parse_tree" if tree_only else "parse",
            arguments=", c11::Scopes()" if name == "c11" else "",
            checksum="result->size()" if tree_only else checksum if name == "c11"
            else "result->worth"))
        return []
    return recipe


def typed(*flags):
    def recipe(tools, name, out):
        run(tools / "anoa", "gen", HERE / f"{name}-typed.anoa", "-o", out)
        shutil.copy(HERE / f"{name}-typed.cpp", out / "driver.cpp")
        return list(flags)
    return recipe


def flex_bison(*flex_flags, stand_ins=False):
    def recipe(tools, name, out):
        prefix = f"{tools}/anoa-" if stand_ins else ""
        if name == "c11":
            header = re.search(r"^%header \{\n(.*?)^\}\n", SPECS[name].read_text(), re.S | re.M)
            (out / "scopes.h").write_text(f"#pragma once\n{header[1]}")
        run(f"{prefix}bison", f"--header={name}.tab.h", "-o", "parser.cpp", PEERS / f"{name}.y",
            cwd=out)
        run(f"{prefix}flex", *flex_flags, "-o", "scanner.cpp", PEERS / f"{name}.l", cwd=out)
        return []
    return recipe


def flex_bison_cpp(_tools, name, out):
    """The same grammar and actions on Bison's C++ skeleton, with no variants and no locations."""
    run("bison", "--language=c++", f"--header={name}.tab.h", "-o", "parser.cpp",
        PEERS / f"{name}.y", cwd=out)
    rules = (PEERS / f"{name}.l").read_text().replace(f'#include "{name}.tab.h"\n', CPP_SCANNER)
    (out / "scanner.l").write_text(re.sub(r"return (?=[A-Z])", "return yy::parser::token::", rules))
    run("flex", "-o", "scanner.cpp", "scanner.l", cwd=out)
    return ["-DCPP_SKELETON"]


def re2c_lemon(_tools, name, out):
    run("re2c", "-W", "--no-generation-date", "-o", "scanner.cpp", PEERS / f"{name}.re", cwd=out)
    run("lemon", "-q", f"-d{out}", PEERS / f"{name}-lemon.y")
    (out / f"{name}-lemon.c").rename(out / "parser.cpp")
    return []


def by_hand(kind, *flags):
    def recipe(_tools, name, out):
        shutil.copy(PEERS / f"{name}-{kind}.cpp", out / "parser.cpp")
        return list(flags)
    return recipe


# Each contestant's workloads and recipe. `nodes` and `typed` only build the tree, and give its
# size. `walk` builds the typed tree once, and then only computes the checksum from its views.
CONTESTANTS = {
    "flexbison": ("json mini c11 sql", flex_bison()),
    "flexfbison": ("json mini c11 sql", flex_bison("-Cf", "-8")),
    "flexbisoncpp": ("mini", flex_bison_cpp),
    "re2clemon": ("json mini", re2c_lemon),
    "hand": ("json mini", by_hand("hand")),
    "handsimd": ("json mini", by_hand("hand", SIMD)),
    "direct": ("mini", by_hand("direct", SIMD)),
    "standins": ("json mini c11 sql", flex_bison(stand_ins=True)),
    "auto": ("c11 sql", generated()),
    "soft": ("sql", generated(soft=True)),
    "ell": ("json mini", generated(*KINDS["ell"])),
    "elr": ("json mini c11 sql", generated(*KINDS["elr"])),
    "tables": ("json mini c11 sql", generated(*KINDS["tables"])),
    "tree": ("mini", generated(*KINDS["tree"])),
    "nodes": ("mini", generated(*KINDS["ell"], tree_only=True)),
    "typed": ("mini", typed()),
    "walk": ("mini", typed("-DWALK")),
}


def is_current(product, settings, files):
    """Whether `product` was made from just these. If not it is removed, and must be made anew."""
    digest = hashlib.sha256(repr(settings).encode())
    for path in sorted(files):
        if path.is_file() and path.suffix != ".pyc":
            digest.update(path.read_bytes())
    stamp = product.with_name(f"{product.name}.stamp")
    if product.exists() and stamp.exists() and stamp.read_text() == digest.hexdigest():
        return True
    product.unlink(missing_ok=True)
    stamp.write_text(digest.hexdigest())
    return False


class Program:
    def __init__(self, tools, keep, workload, contestant, recipe=None):
        self.path = keep / f"{workload}-{contestant}"
        self.folder = keep / f"{workload}-{contestant}.src"
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()
        flags = (recipe or CONTESTANTS[contestant][1])(tools, workload, self.folder)
        self.compile = [*COMPILE, *flags, f"-I{self.folder}"]
        self.sources = sorted(self.folder.glob("*.cpp"))

        harness = keep / "harness.o"
        shared = [*PEERS.glob("*.h"), PEERS / "harness.cpp"]
        if not is_current(harness, COMPILE, shared):
            run(*COMPILE, "-c", PEERS / "harness.cpp", "-o", harness)
        if not is_current(self.path, self.compile, [*self.folder.rglob("*"), *shared]):
            run(*self.compile, *self.sources, harness, "-o", self.path)

    def price(self):
        """CPU seconds to compile the scanner and the parser, and their bytes of code and data."""
        seconds = size = 0
        product = self.path.with_suffix(".o")
        for source in self.sources:
            if source.name != "driver.cpp":
                seconds += cpu_seconds(*self.compile, "-c", source, "-o", product)
                size += int(run("size", product).splitlines()[1].split()[3])
        return seconds, size
