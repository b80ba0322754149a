"""Compares the Lua example with luac 5.4, on files and on seeded edits of them."""

import re
import subprocess
import sys

sys.dont_write_bytecode = True
import agreement  # noqa: E402

NAME = "lua"
# Roughly, to choose the places of edits.
TOKEN = re.compile(rb"""--.*|"(\\.|[^"\n])*"|'(\\.|[^'\n])*'|[\w\x80-\xff]+|\.+|[<>=~/:]{2}|\S""")
# What is left to later passes, by luac's message.
LEFT_OUT = {
    "goto and labels": r"no visible label|already defined|jumps into the scope",
    "break outside a loop": r"break outside",
    "... outside a function that has it": r"outside a vararg function",
    "attributes": r"unknown attribute|const variable|multiple to-be-closed",
    "limits of luac": r"too many|overflow",
}
QUIRKS = {}


def find(folder):
    return sorted(folder.rglob("*.lua"))


def parse(text):
    """The error or None, and the code. Unlike `luac -p`, this writes what it has parsed."""
    done = subprocess.run(["luac5.4", "-s", "-o", "-", "-"], input=text, capture_output=True)
    return done.stderr.decode(errors="replace").strip() if done.returncode else None, done.stdout


def is_same_tree(text, nodes, code):
    """Whether the code is the same with each operation in brackets, and `;` after each stat."""
    marks = []
    for rule, begin, end in nodes:
        if rule == "exp":
            marks += [(begin, b"("), (end, b")")]
        elif rule == "stat":
            marks.append((end, b";"))
    marked, done = bytearray(), 0
    for at, mark in sorted(marks, key=lambda pair: pair[0]):
        marked += text[done:at] + mark
        done = at
    error, marked_code = parse(marked + text[done:])
    # luac cannot read brackets that are a hundred deep.
    return "overflow" in error if error else marked_code == code


if __name__ == "__main__":
    agreement.main(sys.modules[__name__])
