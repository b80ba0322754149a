"""What `anoa check` says of `%lookahead`, and of what remedies lose, is true.

On random grammars:
- The tree that a note says the parser takes is part of the one that `anoa parse` gives.
- An offer of `%lookahead` has a fix that works, and the cost and tree that the fixed grammar has.
- A conflict that is no ambiguity is none on short inputs, and an unknown one has no example with
  two trees.
- A sentence that a remedy is said to lose is lost. Few remedies lose a short one in silence.

usage: ambiguity_test.py BIN [GRAMMARS [SEED]]
"""

import json
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from ordered_grammars import OrderedGrammar, TooMany, TEXTS

ANOA = Path(sys.argv[1]).resolve() / "anoa"
STEPS = "--search-steps=40000"
BRACKET = re.compile(r"└─* (\S+) ─*┘")


def run(*arguments):
    done = subprocess.run([ANOA, *arguments], capture_output=True, text=True, timeout=60)
    assert done.returncode in (0, 1), f"status {done.returncode}: {done.stderr}"
    return done


def check(path):
    """The result, and each report with its message."""
    result = json.loads(run("check", "--json", STEPS, path).stdout)
    said = [each for each in result["diagnostics"] if re.search("conflicts? on ", each["message"])]
    assert len(said) == len(result["conflicts"])
    assert all(each["count"] > 0 for each in result["conflicts"])
    return result, list(zip(result["conflicts"], said))


def parse(path, names, *flags):
    return run("parse", "--names", path, "-e", " ".join(names), *flags)


def drawn_trees(note):
    """Each as the rule at its root and a list of children. A leaf is a name."""
    trees = []
    for row, *rows in (each.splitlines() for each in re.findall(r"(?:^ {8}.*\n?)+", note, re.M)):
        parts = [(word.start(), word[0]) for word in re.finditer(r"[^\s•]+", row)]
        for bracket in (found for line in rows for found in BRACKET.finditer(line)):
            inside = [part for at, part in parts if bracket.start() <= at < bracket.end()]
            parts = sorted([(at, part) for at, part in parts
                            if not bracket.start() <= at < bracket.end()]
                           + [(bracket.start(), (bracket[1], [x for x in inside if x != "ε"]))])
        trees.append(parts[0][1])
    return trees


def matches(drawn, node):
    """A drawing leaves out the middle of a chain of rules that each hold only the next."""
    children = node.get("children", [])
    if isinstance(drawn, str):
        return drawn == node.get("rule", node.get("token"))
    return drawn[0] == node.get("rule") and len(drawn[1]) == len(children) and all(
        any(matches(part, each) for each in (chain(child) if len(children) == 1 else [child]))
        for part, child in zip(drawn[1], children))


def chain(node):
    return [node] + (chain(node["children"][0]) if len(node.get("children", [])) == 1 else [])


def holds(node, drawn):
    return matches(drawn, node) or any(holds(child, drawn) for child in node.get("children", []))


def check_tree(path, conflict, message, seen):
    taken = conflict["lookahead"]["tree"]
    trees = drawn_trees(message["notes"][1]["message"])
    if taken is None or taken > len(trees) or "…" in message["notes"][1]["message"]:
        return
    tree = json.loads(parse(path, conflict["sentence"], "--json").stdout)["tree"]
    assert holds(tree, trees[taken - 1]), (conflict, tree)
    seen[f"tree {taken}"] += 1
    seen["told apart"] += sum(holds(tree, each) for each in trees[:2]) == 1


def short_sentences(grammar):
    """Each with the number of its trees."""
    names = {texts[0]: name for name, texts in TEXTS.items()}
    found = {}
    for text in {grammar.sentence() for _ in range(60)}:
        try:
            if len(text) <= 6 and (trees := set(map(str, grammar.trees(text)))):
                found[tuple(names[sign] for sign in text)] = len(trees)
        except TooMany:
            continue
    return found


def apply(text, fix):
    starts = [0, *(found.end() for found in re.finditer("\n", text))]
    for edit in reversed(fix["edits"]):
        text = (text[:starts[edit["line"] - 1] + edit["column"] - 1] + edit["text"]
                + text[starts[edit["end_line"] - 1] + edit["end_column"] - 1:])
    return text


def rivals(conflict, added_lines):
    return conflict["kind"], conflict["token"], sorted(
        (place["line"] - added_lines, place["column"]) for place in conflict["locations"][:2])


def check_fix(folder, text, conflict, message, fix, sentences, seen):
    path = folder / "fixed.anoa"
    path.write_text(apply(text, fix))
    if not fix["title"].startswith("%lookahead"):
        if "SEPARATOR" in path.read_text():
            assert conflict["lost_sentence"] is not None
            return
        # Only this follows every conflict that is left, and every %prec.
        path.write_text("%lookahead;\n" + path.read_text())
        if conflict["lost_sentence"] is not None:
            assert parse(folder / "plain.anoa", conflict["lost_sentence"]).returncode == 0
            assert parse(path, conflict["lost_sentence"]).returncode == 1, conflict
            seen["loss shown"] += 1
        elif conflict["cause"] == "ambiguity":
            is_lost = any(parse(path, each).returncode for each in sorted(sentences)[:6])
            seen["loss missed" if is_lost else "no loss"] += 1
        return
    after, reports = check(path)
    assert after["states"], fix
    assert all(said["severity"] == "note" or rivals(each, 1) != rivals(conflict, 0)
               for each, said in reports), fix
    seen["costs " + conflict["lookahead"]["cost"]] += 1
    if after["parser"]:
        assert conflict["lookahead"]["cost"] != "nothing" or after["lookahead"] is None \
            or after["lookahead"]["cost"]["nothing"] > 0
        check_tree(path, conflict, message, seen)


def examine(grammar, folder, seen):
    path = folder / "ordered.anoa"
    path.write_text(grammar.spec())
    result, reports = check(path)
    if not result["parser"] or not result["lookahead"]:
        return False
    tally = result["lookahead"]
    assert sum(tally["cost"].values()) == tally["count"]
    assert sum(conflict["count"] for conflict, _ in reports) == tally["ambiguities"]
    for conflict, message in reports[:4]:
        assert message["severity"] == "note" and not message["fixes"]
        check_tree(path, conflict, message, seen)
    sentences = short_sentences(grammar)
    if tally["ambiguities"] + tally["operators"] + tally["unproved"] == 0:
        assert max(sentences.values(), default=1) == 1

    text = re.sub(r"%lookahead;|%operators.*|%lazy|%right", "", grammar.spec())
    path = folder / "plain.anoa"
    path.write_text(text)
    for number, (conflict, message) in enumerate(check(path)[1]):
        if conflict["cause"] == "unknown":
            assert parse(path, conflict["sentence"], "--count").stdout.strip() == "1", conflict
        for fix in message["fixes"] * (number < 2):
            check_fix(folder, text, conflict, message, fix, sentences, seen)
    return True


def main():
    defaults = (400 if os.environ.get("ANOA_SLOW_TESTS") else 40, 1)
    count, seed = [*map(int, sys.argv[2:]), *defaults[len(sys.argv) - 2:]]
    seen, attempt = Counter(), 0
    with tempfile.TemporaryDirectory() as name:
        while seen["grammars"] < count:
            attempt += 1
            grammar = OrderedGrammar(random.Random(f"{seed} {attempt}"))
            try:
                seen["grammars"] += examine(grammar, Path(name), seen)
            except Exception:
                for path in sorted(Path(name).iterdir()):
                    print(f"attempt {attempt}, {path.name}:\n{path.read_text()}")
                raise
    print(dict(sorted(seen.items())))
    assert seen.keys() >= {"tree 1", "tree 2", "tree 3", "costs nothing", "loss shown"}
    assert seen["told apart"] >= count and seen["loss missed"] <= seen["loss shown"] / 10


main()
