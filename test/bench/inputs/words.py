"""Seeded choices, names and literals for the made-up inputs."""

import random

rnd = random.Random(20240229).random


def between(low, high):
    return low + int(rnd() * (high - low + 1))


def pick(items):
    return items[int(rnd() * len(items))]


def word():
    letters = "eeeeetttaaaooiiinnsssrrrhhllddccuummffppggwybvkx"
    return "".join(pick(letters) for _ in range(between(1, 4) + between(1, 4)))


def identifier():
    r = rnd()
    if r < 0.18:
        return pick("abcijknpxy")
    if r < 0.58:
        name = word()
    elif r < 0.76:
        name = word() + word().title()
    elif r < 0.92:
        name = word() + "_" + word()
    else:
        name = "_".join((word(), word(), word())) + pick(("", "", "2", "64"))
    return name + "_" if name in ("fn", "let", "if", "else", "while", "return") else name


NAMES = [identifier() for _ in range(8000)]
PROSE = " ".join(word() + pick(("",) * 14 + (",", ".")) for _ in range(40000))


def prose(length):
    start = between(0, len(PROSE) - length)
    return PROSE[start:start + length]


def string(longest, escapes):
    """A lexeme of 3 to `longest` bytes, mostly short; one long one in eight has an escape."""
    length = 1 + int(rnd() ** 3 * (longest - 2))
    if length < 8 or rnd() > 0.125:
        return f'"{prose(length)}"'
    escape = pick(escapes)
    text = prose(length - len(escape))
    cut = between(0, len(text))
    return f'"{text[:cut]}{escape}{text[cut:]}"'


def integer():
    return str(int(10 ** (rnd() ** 2 * 7) - rnd()))


def fill(size, separator, make):
    items = []
    while size > 0:
        items.append(make())
        size -= len(items[-1]) + separator
    return items
