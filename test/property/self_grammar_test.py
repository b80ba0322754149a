"""Holds the reader to docs/examples/anoa.anoa: self_grammar_test.py BIN [COUNT].

Both must accept every spec in the project, and agree on which random edits of them are still
well-formed.
"""

import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
GRAMMAR = ROOT / "docs/examples/anoa.anoa"
# What stands inside a literal or a pattern is beyond the grammar, so those are edited whole.
WORD = re.compile(r"""//.* | '(?:[^'\\\n]|\\.)*' | "(?:[^"\\\n]|\\.)*" | \{[^{}]*\} | [%$\#]?\w+
                      | -> | /(?:[^/\[\\\n]|\\.|\[(?:[^]\\\n]|\\.)*\])+/ | \S""", re.VERBOSE)
EXTRA_WORDS = """%grammar %start %token %skip %fragment %mode %machine %bytes %left %expect %prec
    %ast %comment #N %syn %param %header %empty %tokens ε → -> ::= .. : ; | ( ) [ ] { } * + ? ^ % =
    < > 2 x push pop initial final 'a' 'a'i /a/ $x <int> {f();}""".split()
# The reader's other messages are about what a well-formed spec means.
SYNTAX_ERROR = re.compile(
    "error: .*(expected |missing '|closes nothing|unknown directive|n(ot|ever) closed|cannot stand"
    "|angle brackets|belongs inside|has no type|%token of its own|has no '%|hold a prime"
    "|must be the last word)")


def verdicts(anoa, text, path):
    # The undefined rule ends the run once the spec is read.
    path.write_text("%start undefined_rule;\n" + text)
    by_reader = subprocess.run([anoa, "check", path], capture_output=True, text=True)
    by_grammar = subprocess.run([anoa, "parse", GRAMMAR, path], capture_output=True, text=True)
    assert by_reader.returncode == 1 and by_grammar.returncode in (0, 1), text
    return not SYNTAX_ERROR.search(by_reader.stderr), by_grammar.returncode == 0


def edit(text, rng):
    word = rng.choice([word for word in WORD.finditer(text) if not word[0].startswith("//")])
    other = rng.choice(EXTRA_WORDS)
    replacement = rng.choice(["", other, f"{other} {word[0]}"])
    return f"{text[:word.start()]} {replacement} {text[word.end():]}"


def main():
    anoa = Path(sys.argv[1]) / "anoa"
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 200
    specs = [path.read_text() for folder in ("docs/examples", "test/cases")
             for path in sorted((ROOT / folder).rglob("*.anoa"))]
    rng = random.Random(1)
    accepted = 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "spec.anoa"
        for text in specs:
            assert verdicts(anoa, text, path) == (True, True), text
        for _ in range(count):
            text = edit(rng.choices(specs, [len(spec) ** 0.5 for spec in specs])[0], rng)
            by_reader, by_grammar = verdicts(anoa, text, path)
            assert by_reader == by_grammar, f"the reader says {by_reader} to\n{text}"
            accepted += by_reader
    print(f"{len(specs)} specs and {count} edits, of which {accepted} are well-formed")
    assert 0 < accepted < count


main()
