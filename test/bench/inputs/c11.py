"""Preprocessed C, from what the benchmark needs installed anyway.

The units are the system's headers, and the C that Bison, Flex and Lemon write for tiny grammars.
They follow one another in a seeded order. Their text depends on the versions of those tools.
"""

import subprocess
import tempfile
from pathlib import Path

from .words import fill, pick

HEADERS = [
    "assert ctype errno fenv float inttypes limits locale math setjmp signal stdarg stdbool stddef "
    "stdio stdlib string threads time uchar wchar wctype",
    "dirent fcntl poll pthread regex sys/stat sys/wait termios unistd",
]
BISON = "%define parse.trace\n%define parse.error detailed\n%locations\n%%\ns: 'a' | s error 'b';"
PROGRAMS = [
    ("bison -o unit.c unit.in", BISON),
    ("bison -o unit.c unit.in", "%define api.push-pull both\n%define parse.lac full\n" + BISON),
    ("bison -o unit.c unit.in", "%glr-parser\n" + BISON),
    ("flex -o unit.c unit.in", "%option reentrant stack yylineno\n%%\n[a-z]+ REJECT;"),
    ("lemon -q unit.in", "s ::= A B."),
]


def preprocess(command, text):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "unit.in").write_text(text + "\n")
        subprocess.run(command.split(), cwd=folder, check=True)
        return subprocess.run(["gcc", "-std=c11", "-E", "unit.c"], cwd=folder, check=True,
                              stdout=subprocess.PIPE, text=True).stdout


def make(size):
    includes = ["".join(f"#include <{name}.h>\n" for name in names.split()) for names in HEADERS]
    units = [preprocess("cp unit.in unit.c", text) for text in includes]
    units += [preprocess(command, text) for command, text in PROGRAMS]
    return "".join(fill(size, 0, lambda: pick(units)))
