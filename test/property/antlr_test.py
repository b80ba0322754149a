"""Holds ANTLR's lexer rules to a list of all readings: antlr_test.py BIN [COUNT].

A rule is a tree of tuples. Half of the random lexers have lazy repetition, and the others a
fragment that calls itself. The spec that `anoa rewrite` prints must find the same tokens.
"""

import functools
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

NEVER = 10**9
ATOMS = {"'a'": "a", "'b'": "b", "'c'": "c", ".": "abc", "~'a'": "bc", "[ab]": "ab"}


def random_item(rng, depth, lazy, names):
    if depth and rng.random() < 0.35:
        count = rng.randint(1, 3)
        return "choice", *(random_row(rng, depth - 1, lazy, names) for _ in range(count))
    return "atom", rng.choice([*ATOMS, *names])


def random_row(rng, depth, lazy, names):
    """It begins with a character, so that it is neither empty nor left-recursive."""
    items = [random_item(rng, depth, lazy, names) for _ in range(rng.randint(0, 3))]
    signs = ["*", "+", "?"] + ["*?", "+?", "??"] * lazy
    return "row", ("atom", rng.choice(list(ATOMS))), *(
        ("repeat", item, rng.choice(signs)) if rng.random() < 0.5 else item for item in items)


def written(node):
    kind, *parts = node
    if kind == "repeat":
        return written(parts[0]) + parts[1]
    if kind == "atom":
        return parts[0]
    return "(" + (" | " if kind == "choice" else " ").join(map(written, parts)) + ")"


def scan(rules, fragment, text):
    @functools.cache
    def readings(node, at, is_inside):
        """Each is its end and where it came to a lazy repetition; the preferred ones come first."""
        def then(first, second):
            return [(end, min(lazy, later)) for middle, lazy in readings(first, at, is_inside)
                    for end, later in readings(second, middle, is_inside)]

        kind, *parts = node
        if node == ("atom", "F"):
            found = readings(fragment, at, True)
            found = sorted(found)[-1:] if is_inside else found
        elif kind == "atom":
            found = [(at + 1, NEVER)] if at < len(text) and text[at] in ATOMS[parts[0]] else []
        elif kind == "choice":
            found = [one for part in parts for one in readings(part, at, is_inside)]
        elif kind == "row":
            found = then(parts[0], ("row", *parts[1:])) if parts else [(at, NEVER)]
        elif parts[1][0] == "+":
            found = then(parts[0], ("repeat", parts[0], "*" + parts[1][1:]))
        else:
            found = then(parts[0], node if parts[1][0] == "*" else ("row",))
            if len(parts[1]) == 2:
                found = [(at, at), *((end, at) for end, _ in found)]
            else:
                found.append((at, NEVER))
        return list(dict.fromkeys(found))

    def end_of(rule, at):
        ends = []
        for end, lazy in readings(rule, at, False):
            if not any(lazy <= earlier < end for earlier in ends):
                ends.append(end)
        return max(ends, default=at)

    tokens, at = [], 0
    while at < len(text):
        ends = [end_of(rule, at) for rule in rules]
        tokens.append((f"T{ends.index(max(ends))}", text[at:max(ends)]))
        at = max(ends)
    return tokens


def main():
    sys.setrecursionlimit(10000)
    anoa = Path(sys.argv[1]) / "anoa"
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 30
    too_large = 0
    with tempfile.TemporaryDirectory() as folder:
        grammar, spec = Path(folder) / "G.g4", Path(folder) / "G.anoa"
        for seed in range(count):
            rng = random.Random(seed)
            lazy = seed % 2
            names = [] if lazy else ["F"] * 3
            fragment = "choice", random_row(rng, 1, lazy, names), random_row(rng, 0, lazy, [])
            rules = [("choice", random_row(rng, 2, lazy, names), random_row(rng, 1, lazy, ["F"]))
                     for _ in range(2)] + [("atom", ".")]
            grammar.write_text(f"lexer grammar G;\nfragment F : {written(fragment)} ;\n" + "".join(
                f"T{index} : {written(rule)} ;\n" for index, rule in enumerate(rules)))
            subprocess.run([anoa, "rewrite", grammar, "-o", spec], capture_output=True)
            for path in grammar, spec:
                text = "".join(rng.choices("abc", k=70))
                done = subprocess.run([anoa, "parse", path, "-e", text, "--json"],
                                      capture_output=True, text=True)
                if "makes the scanner too large" in done.stderr:
                    too_large += 1
                    break
                assert done.returncode == 0, (grammar.read_text(), done.stderr)
                found = [(token["token"], token["text"])
                         for token in json.loads(done.stdout)["tree"]["children"]]
                assert found == scan(rules, fragment, text), (grammar.read_text(), text, found)
    print(f"{count - too_large} lexers agree, and {too_large} pass the limit on states")
    assert too_large <= count // 10


main()
