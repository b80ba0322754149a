"""Writes broken-N.txt: long lists for lists.anoa, each with a few random mistakes."""

import random
from pathlib import Path

LISTS = [("FLAT", "a;", ""), ("MUTUAL", "a,", "a"), ("EXPR", "a^", "a"), ("EXPR(", "-a^", "a)+a"),
         ("NEST[", "[]", "][]")]

chance = random.Random(1)
for number, (opening, item, closing) in enumerate(LISTS):
    text = list(item * 900)
    for _ in range(6):
        text[chance.randrange(len(text))] = chance.choice(["", *"a;,^+()[]"])
    Path(f"broken-{number}.txt").write_text(opening + "".join(text) + closing)
