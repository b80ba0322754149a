"""Functions in the language of mini.anoa."""

import re

from .words import NAMES, between, fill, integer, pick, prose, rnd, string

ESCAPES = (r"\n", r"\n", r"\t", r"\"", r"\\")
ARITHMETIC = (" + ", " + ", " + ", " - ", " - ", " * ", " * ", " / ", " % ")
COMPARISON = (" == ", " == ", " != ", " < ", " < ", " > ", " <= ", " >= ")


def operand(depth):
    r = rnd()
    if r < 0.52 or (depth > 2 and r >= 0.78):
        return pick(NAMES)
    if r < 0.73:
        return integer()
    if r < 0.78:
        return string(60, ESCAPES)
    if r < 0.91:
        arguments = ", ".join([expression(depth + 1) for _ in range(between(0, 3))])
        return f"{pick(NAMES)}({arguments})"
    if r < 0.96:
        return f"({operand(depth + 1)}{pick(ARITHMETIC)}{expression(depth + 1)})"
    return pick("-!") + operand(depth + 1)


def expression(depth):
    text = operand(depth)
    while rnd() < (0.2 if depth else 0.42):
        text += pick(ARITHMETIC) + operand(depth)
    return text


def condition():
    text = expression(1)
    if rnd() < 0.8:
        text += pick(COMPARISON) + expression(1)
    return text + pick((" && ", " || ")) + condition() if rnd() < 0.25 else text


def block(pad):
    inner = pad + "    "
    lines = ["{"]
    for _ in range(between(1, 4) if pad else between(2, 9)):
        r = rnd()
        if r < 0.12:
            lines.append(f"{inner}// {prose(between(10, 70))}")
        elif r < 0.18:
            lines.append("")
        r = rnd() * (1 if len(pad) < 16 else 0.76)
        if r < 0.34:
            line = f"let {pick(NAMES)} = {expression(0)};"
        elif r < 0.67:
            line = f"{pick(NAMES)} = {expression(0)};"
        elif r < 0.76:
            line = f"return {expression(0)};"
        elif r < 0.93:
            line = f"if ({condition()}) {block(inner)}"
            if rnd() < 0.35:
                line += " else " + block(inner)
        else:
            line = f"while ({condition()}) {block(inner)}"
        if rnd() < 0.04:
            line += "  // " + prose(between(6, 36))
        lines.append(inner + line)
    lines.append(pad + "}")
    return "\n".join(lines)


def function():
    comment = ""
    if rnd() < 0.4:
        lines = "".join(f" * {prose(between(20, 75))}\n" for _ in range(between(1, 4)))
        comment = f"/*\n{lines} */\n"
    parameters = ", ".join(pick(NAMES) for _ in range(between(0, 4)))
    return f"{comment}fn {pick(NAMES)}({parameters}) {block('')}\n"


def make(size):
    return "\n".join(fill(size, 1, function))


LEXEME = re.compile(r'//.*|/\*[\s\S]*?\*/|("(?:[^"\\]|\\.)*"|\w+|[=!<>]=|&&|\|\||\S)')
TOKENS = ("fn let if else while return name 7 \"s\" ( ) { } , ; = "
          "|| && == != < > <= >= + - * / % !").split()
EDITS = ["delete", "insert", "replace"]


def spoil(text, edit, rng):
    """Makes one of EDITS at a random token, which may leave the text valid."""
    begin, end = rng.choice([match.span() for match in LEXEME.finditer(text) if match[1]])
    added = "" if edit == "delete" else rng.choice(TOKENS)
    return f"{text[:begin]} {added} {text[begin if edit == 'insert' else end:]}"
