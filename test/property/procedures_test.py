"""The procedures of an attribute grammar compute what a naive evaluator does, and so do those of
its form with markers. Usage: procedures_test.py BIN [COUNT]
"""

import sys

from attribute_grammars import Node, RandomGrammar, Run, Symbol
from course_model import anoa_json, run_seeds
from pseudo_code import Program, Stopped, Tree


def tree_of(grammar, item):
    if not isinstance(item, Node):
        return Tree("NUM" if item.text.isdigit() else f"'{item.text}'", item.text, [])
    name = next(name for name, rule in grammar.rules.items() if rule is item.rule)
    return Tree(name, item.text, [tree_of(grammar, child) for child in item.path
                                  if not isinstance(child, Run)])


def tokens_of(grammar, tree):
    if tree.symbol not in grammar.rules:
        return [tree]
    return [token for child in tree.children for token in tokens_of(grammar, child)]


def outcome(grammar, made, tree):
    """As Node.evaluate writes it."""
    program = Program(made["evaluator"] or made["parser"])
    try:
        found = (program.run("S", [], tree) if made["evaluator"]
                 else program.run("", tokens_of(grammar, tree)))
    except Stopped:
        return "zero"
    values = [found.get(letter, found.get(f"S0.{letter}"))
              for letter in grammar.rules["S"].synthesized]
    return " ".join(map(str, [*values, program.state, program.warnings, program.output]))


def random_grammar(rng):
    """Most are picked so that a descent parser may evaluate them."""
    is_free = rng.random() < 0.3
    while True:
        grammar = RandomGrammar(rng, rng.choice(["S", "L", "one-sweep"]) if is_free else "L")
        starts = [(name, next((item.name for item in each if isinstance(item, Symbol)), None))
                  for name, rule in grammar.rules.items() for each in rule.alternatives]
        if is_free or (grammar.is_tame and all(name != first for name, first in starts)):
            return grammar


def examine(rng, folder, seen):
    grammar = random_grammar(rng)
    path, marked = folder / "grammar.anoa", folder / "marked.anoa"
    path.write_text(grammar.spec("random"))
    marked.unlink(missing_ok=True)
    versions = {}
    if made := anoa_json("show", "procedures", path, statuses=(0, 1)):
        if made["evaluator"] or " out " in str(made).replace("(", " "):
            versions["on the tree" if made["evaluator"] else "in the parser"] = made
    if "in the parser" in versions:
        if made := anoa_json("show", "evaluator", path, statuses=(0, 1)):
            versions["on the tree"] = made
    if (made := anoa_json("show", "markers", path, statuses=(0, 1))) and made["markers"]:
        marked.write_text(made["grammar"])
        anoa_json("show", "dependencies", marked)
        made = anoa_json("show", "procedures", marked, statuses=(0, 1))
        if made and not made["evaluator"] and " out " in str(made).replace("(", " "):
            versions["with markers"] = made
    for node in [grammar.derive("S", depth) for depth in (1, 2, 2, 3, 3) if versions]:
        expected = node.evaluate()
        for kind, made in versions.items():
            found = outcome(grammar, made, tree_of(grammar, node))
            assert found == expected, f"{kind}, on {node.text}: {found}, not {expected}"
    seen.update(versions.keys())


sys.setrecursionlimit(20000)
run_seeds(examine, 50, ["in the parser", "on the tree", "with markers"])
