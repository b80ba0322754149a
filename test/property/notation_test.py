"""A printed grammar is never misread. Usage: notation_test.py BIN [COUNT]

A random grammar is printed in a random style. anoa must read it back to the same sentences, worked
out here by definition, or else ask which reading was meant; and then the answer must do. What
`anoa rewrite` prints of it must read back with no question.
"""

import json
import re
import subprocess
import sys

from course_model import run_seeds

LONGEST = 4
NAMES = {
    "capitals": ["S", "A", "B"],
    "primes": ["S", "S'", "S''"],
    "subscripts": ["S", "A₁", "A₂"],
    "Greek": ["Σ", "Δ", "Γ"],
    "angles": ["<EXPR>", "<a term>", "<if-part>"],
    "words": ["stmt", "expr_list", "Factor"],
}
TERMINALS = {
    "letters": ["a", "b", "c"],
    "digits": ["0", "1", "#"],
    "keywords": ["id", "then", "word"],
    "signs": ["a", "-", "="],
    "brackets": ["a", "(", ")", "[", "]", "+", "*"],
}
SIGNS = set("()[]{}*+?")


def random_body(rng, symbols, depth):
    """A list of items: symbols, or (kind, alternatives)."""
    body = []
    for _ in range(rng.choice([0, 1, 2, 2, 3])):
        symbol = rng.choice(symbols)
        if depth and rng.random() < 0.3:
            parts = [random_body(rng, symbols, depth - 1) or [symbol]
                     for _ in range(rng.choice([1, 1, 2]))]
            body.append((rng.choice(["*", "+", "?", "2"] + ["|"] * (len(parts) - 1)), parts))
        elif symbol in "([":
            body += [symbol, rng.choice([s for s in symbols if s not in SIGNS]),
                     ")" if symbol == "(" else "]"]
        elif symbol not in ")]":
            body.append(symbol)
    return body


def ends_like_loop(body):
    """As terminals, `a*` and `(a) *` are printed just as the loops are, and nobody could tell."""
    return len(body) > 1 and body[-1] in ("*", "+") and body[-2] in ("a", ")", "]")


def sentences_of(grammar):
    known = {name: set() for name in grammar}

    def join(fronts, backs):
        return {a + b for a in fronts for b in backs if len(a) + len(b) <= LONGEST}

    def of_item(item):
        if isinstance(item, str):
            return known.get(item, {(item,)})
        kind, once = item[0], of_choice(item[1])
        more = once
        for _ in range(LONGEST * (kind in "*+")):
            more = more | join(more, once)
        return join(once, once) if kind == "2" else more | {()} if kind in "*?" else more

    def of_choice(bodies):
        found = set()
        for body in bodies:
            words = {()}
            for item in body:
                words = join(words, of_item(item))
            found |= words
        return found

    while known != (grown := {name: of_choice(bodies) for name, bodies in grammar.items()}):
        known = grown
    return known


class Style:
    def __init__(self, rng, can_run_together, is_ebnf):
        self.rng, self.is_ebnf = rng, is_ebnf
        self.gap = "" if can_run_together and rng.random() < 0.5 else rng.choice(" \u00a0\u2009")
        self.arrow = rng.choice(["→", "->", "::=", "⟶", "−→", "⇒", "-->"])
        self.bar = rng.choice([" | ", " ∣ ", "|", " │ "])
        self.empty = rng.choice("εϵλ𝜀")
        self.plus = rng.choice(["⁺", "^+", "+"])
        self.layout = rng.choice(["bars", "lines", "continued", "before", "after", "one line",
                                  "braces"])
        self.is_typeset = rng.random() < 0.3
        self.repeats_braces = rng.random() < 0.3

    def item(self, item):
        if isinstance(item, str):
            return f"‘{item}’" if self.is_ebnf and item in SIGNS else item
        kind, parts = item
        inner = self.bar.join(map(self.body, parts))
        if kind == "?":
            return f"[{inner}]"
        is_single = len(parts) == 1 and len(parts[0]) == 1 and isinstance(parts[0][0], str)
        group = f"{{{inner}}}" if self.repeats_braces and kind != "|" else f"({inner})"
        return ((inner if is_single else group)
                + {"*": "*", "+": self.plus, "2": "²", "|": ""}[kind])

    def body(self, body):
        text = ""
        for piece in map(self.item, body):
            # No page runs `- -` into one sign, or a quote into a prime.
            is_apart = text and (piece[0] == "‘" or text[-1] + piece[0] in
                                 ("--", "++", "**", "==", "-=", "+=") or
                                 text[-1] in ">-=" and piece[0] in "<-=")
            text += (" " if is_apart else self.gap if text else "") + piece
        return text or self.empty

    def page(self, grammar):
        rules = [(name, list(map(self.body, bodies))) for name, bodies in grammar.items()]
        whole = [f"{name} {self.arrow} {self.bar.join(bodies)}" for name, bodies in rules]
        single = [f"{name} {self.arrow} {body}" for name, bodies in rules for body in bodies]
        text = {
            "bars": "\n".join(whole),
            "lines": "\n".join(single),
            "continued": "\n".join(f"{name} {self.arrow} " + "\n\t| ".join(bodies)
                                   for name, bodies in rules),
            "before": "\n".join(f"({n}) {rule}" for n, rule in enumerate(single, 1)),
            "after": "\n".join(f"{rule}   ({n})" for n, rule in enumerate(single, 1)),
            "one line": "; ".join(whole),
            "braces": "{ " + "\n  ".join(whole) + " }",
        }[self.layout]
        if self.is_typeset:
            text = text.translate(str.maketrans("abcSA'*", "𝑎𝑏𝑐𝑆𝐴′∗"))
            text = text.replace("‘∗’", "'*'")
        return text + "\n"


def run(*arguments):
    done = subprocess.run([f"{sys.argv[1]}/anoa", *map(str, arguments)], capture_output=True,
                          text=True, timeout=60)
    assert done.returncode in (0, 1), done.stderr
    return done


def read_back(path, *flags):
    done = run("words", path, "--names", "--json", f"--max-length={LONGEST}", *flags)
    if done.returncode:
        return done.stderr
    return {tuple(word.split()) for word in json.loads(done.stdout)["words"]}


def examine(rng, folder, seen):
    naming, alphabet = rng.choice(list(NAMES)), rng.choice(list(TERMINALS))
    is_ebnf = rng.random() < 0.4
    while True:
        names = NAMES[naming][:rng.randint(1, 3)]
        grammar = {name: [random_body(rng, names + TERMINALS[alphabet] * 2, 2 * is_ebnf)
                          for _ in range(rng.randint(1, 3))] for name in names}
        sentences = sentences_of(grammar)
        bodies = [body for bodies in grammar.values() for body in bodies]
        if all(sentences.values()) and (is_ebnf or not any(map(ends_like_loop, bodies))):
            break
    expected = sentences[names[0]]
    style = Style(rng, naming != "words" and alphabet != "keywords", is_ebnf)
    path = folder / "page.txt"
    path.write_text(style.page(grammar))

    flags = []
    found = read_back(path)
    if isinstance(found, str) and "--course=bnf" in found:
        seen["asked"] += 1
        flags = ["--course=ebnf" if is_ebnf else "--course=bnf"]
        found = read_back(path, *flags)
    if isinstance(found, str) and re.search("may be (one terminal|one name|a numbered)", found):
        style.gap = " "
        path.write_text(style.page(grammar))
        found = read_back(path, "--course=ebnf" if is_ebnf else "--course=bnf")
        flags = ["--course=ebnf" if is_ebnf else "--course=bnf"]
    assert found == expected, (path.read_text(), flags, found, expected)
    for feature in (naming, alphabet, style.layout, "apart" if style.gap else "together"):
        seen[feature] += 1

    again = folder / "again.txt"
    assert run("rewrite", path, *flags, "-o", again).returncode == 0
    assert read_back(again) == expected, (path.read_text(), again.read_text())


run_seeds(examine, 200, [*NAMES, *TERMINALS, "asked", "apart", "together", "one line", "braces"])
