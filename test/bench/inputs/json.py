"""Indented JSON: an array of records of two dozen kinds."""

from .words import NAMES, between, fill, integer, pick, rnd, string

ESCAPES = (r"\n", r"\n", r"\t", r"\"", r"\\", r"\/", r"\u00e9", r"\u20AC")


def number():
    r = rnd()
    if r < 0.6:
        return integer()
    return f"{rnd() * 360 - 180:.{between(1, 6)}f}" if r < 0.96 else f"{rnd() ** 9:.3e}"


def row():
    return "[" + ", ".join(number() for _ in range(between(2, 4))) + "]"


def schema(depth):
    """Returns a function from an indent to a value. Keys recur; fields are optional."""
    r = rnd() if depth else 1
    if r < 0.42 or (depth > 3 and r >= 0.76):
        longest = pick((16, 40, 120, 120))
        return lambda pad: string(longest, ESCAPES) if rnd() < 0.95 else "null"
    if r < 0.64:
        return lambda pad: number()
    if r < 0.72:
        return lambda pad: pick(("true", "false"))
    if r < 0.76:
        return lambda pad: lines("[]", pad, [row() for _ in range(between(0, 4))])
    if r < 0.89:
        item = schema(depth + 1)
        return lambda pad: lines("[]", pad, [item(pad + "  ") for _ in range(between(0, 5))])
    count = between(2, 6) if depth else between(8, 16)
    fields = [(f'"{pick(NAMES)}": ', schema(depth + 1)) for _ in range(count)]
    return lambda pad: lines("{}", pad, [k + v(pad + "  ") for k, v in fields if rnd() < 0.85])


def lines(brackets, pad, items):
    if not items:
        return brackets
    return f"{brackets[0]}\n{pad}  " + f",\n{pad}  ".join(items) + f"\n{pad}{brackets[1]}"


def make(size):
    kinds = [schema(0) for _ in range(24)]
    return lines("[]", "", fill(size, 4, lambda: pick(kinds)("  "))) + "\n"
