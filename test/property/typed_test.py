"""On random grammars with labels, each accessor, visit, walk and comment of a typed tree is what a
slow reference says. That holds for every kind of parser, and for repaired trees, under
AddressSanitizer. A grammar is refused for its labels just if they are ambiguous.

usage: typed_test.py BIN [GRAMMARS [SEED]]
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
from typing import NamedTuple

sys.dont_write_bytecode = True
from typed_model import TypedGrammar, field_of  # noqa: E402

VARIANTS = [[], ["--style=code"], ["--style=tables"], ["--parser=earley"]]
GAPS = [" "] * 8 + ["\n", " #{} ", " #{}\n", "\n#{} ", "\n#{}\n"]
INPUTS = 30
GRAMMARS_IN_A_PROGRAM = 4


class Node(NamedTuple):
    name: str
    label: str
    alternative: str
    mark: str
    begin: int
    end: int
    children: list
    comments: str


def is_true(grammar, claim):
    """Whether the example of an error really has two readings."""
    head, *parts = claim.split("  ")
    rule, words = head.split("'")[1], parts[0].split()
    if "labelled" not in head:
        names = [each.startswith("#") * each[1:] for each in parts[1][11:].split(" and ")]
        return names[0] != names[1] and all(grammar.can_match(rule, each, words) for each in names)
    others = parts[2].split()
    return (words != others and all(grammar.can_match(rule, None, each) for each in (words, others))
            and re.sub(r"\w+=", "", parts[0]) == re.sub(r"\w+=", "", parts[2]))


def find_grammar(anoa, rng, spec, flags, wants_ambiguous, seen):
    """One that `flags` can parse. Each that is tried checks the verdict on its labels."""
    while True:
        grammar = TypedGrammar(rng)
        spec.write_text(grammar.spec())
        done = subprocess.run([anoa, "check", "--json", "--search-steps=1", spec, *flags],
                              capture_output=True, text=True)
        errors = [each for each in json.loads(done.stdout)["diagnostics"]
                  if each["severity"] == "error"]
        codes = {each["code"] for each in errors}
        claims = [each["message"] for each in errors if each["code"] == "ambiguous-label"]
        if not all(is_true(grammar, claim) for claim in claims) or (
                not claims and grammar.is_ambiguous()):
            sys.exit(f"{grammar.spec()}has the errors {errors}")
        seen["ambiguous"] += bool(claims)
        if codes == ({"ambiguous-label"} if wants_ambiguous else set()):
            spec.write_text("%lookahead;\n" * wants_ambiguous + grammar.spec())
            return grammar


def views_of(grammar):
    for rule, alternatives in grammar.rules.items():
        for name in ["", *sorted({each.name for each in alternatives} - {""})]:
            yield rule, name


def program_part(grammar, space):
    """C++ that prints each view, and that goes through all that a missing one leads to."""
    types = [name or rule for rule, name in views_of(grammar)]
    lines = [f"namespace {space}::ast {{", "void descend(anoa::TokenView) {}",
             *(f"void descend_case({each});" for each in types),
             "void descend_case(anoa::TokenView token) { descend(token); }",
             "template <class View> void descend(View view) {",
             "  view.visit([](auto found) { descend_case(found); });", "}"]
    for rule, name in views_of(grammar):
        calls = []
        for field, _, symbols in grammar.accessors(rule, name):
            calls.append(f"view.{field}{'_' * (field in ('text', 'class'))}()")
            rules = symbols & grammar.rules.keys()
            if not rules or len(symbols) == 1:
                given = f"decltype(driver::all(std::declval<{name or rule}>(){calls[-1][4:]}))"
                wanted = min(rules, default="anoa::TokenView")
                lines.append(f"static_assert(std::is_same_v<{given}, std::vector<{wanted}>>);")
        lines += [f"std::string fields({name or rule} view) {{ return std::string()",
                  *(f"  + driver::show({call})" for call in calls), "; }",
                  f"const char* type_name({name or rule}) {{ return \"{name or rule}\"; }}",
                  f"void descend_case({name or rule} view) {{",
                  *(f"  for (auto part : driver::all({call})) descend(part);" for call in calls),
                  "}"]
    lines.append("""
template <class View> std::string describe(View view) {
  return view.visit([&](auto found) {
    driver::require(view.template as<decltype(found)>() == found, "as");
    return std::string(" ") + type_name(found) + " " + std::to_string(found.node().index());
  }) + fields(view);
}
void print_views(const anoa::Tree& tree) {
  for (anoa::Node node : tree.root().postorder()) {""")
    for rule, name in views_of(grammar):
        test = f"node.is<{name}>()" if name else f"node.is(Rule::{rule})"
        lines.append(f"""    if ({test}) std::cout << "view " << node.index() << " {name or rule}"
        << describe({name or rule}(node)) << '\\n';""")
        for index in range(0 if name else len(grammar.rules[rule])):
            for inner in grammar.lone(rule, index):
                if grammar.passes(rule, index, [inner]):
                    lines.append(f"""    if (node.is(Rule::{inner})) std::cout << "outer "
        << node.index() << " {rule}" << describe<{rule}>({inner}(node)) << '\\n';""")
    lines += ["  }", *(f"  descend({each}(tree.root()));" for each in types), "}", "}"]
    return "\n".join(lines)


def make_text(grammar, rng):
    grammar.long_lists = rng.choice([0, 0, 1, 2])
    words = grammar.sentence()
    for _ in range(rng.choice([0, 0, 1, 1, 2, 8])):
        at = rng.randint(0, len(words))
        words[at:at + rng.randint(0, 2)] = rng.choice([[], [rng.choice([*words, "@", "A"])]])
    if rng.random() < 0.1:
        del words[rng.randint(0, len(words)):]
    return "".join(word + rng.choice(GAPS).format(index) for index, word in enumerate(["", *words]))


class Reference:
    """The lines that the driver should print, given the shape of the tree."""

    def __init__(self, grammar, text, nodes):
        self.grammar, self.text, self.nodes = grammar, text, nodes
        self.words = [node for node in nodes
                      if node.name not in grammar.rules and node.begin < node.end]
        self.comments = [(self.anchor(match.start()), match[0])
                         for match in re.finditer(r"#\d*", text)]

    def anchor(self, offset):
        """A comment goes after the token before it on its line, or else before the next."""
        earlier = [word.end for word in self.words if word.end <= offset]
        if earlier and "\n" not in self.text[earlier[-1]:offset]:
            return earlier[-1] - 0.1
        return min((word.begin + 0.1 for word in self.words if word.begin > offset), default=1e9)

    def show_comments(self, test):
        return "c" + "".join(text + "," for anchor, text in self.comments if test(anchor))

    def comments_of(self, node):
        inside = [word for word in self.words if node.begin <= word.begin and word.end <= node.end]
        first, last = (inside[0].begin + 0.1, inside[-1].end - 0.1) if inside else (-1, -1)
        return " ".join(map(self.show_comments, (lambda at: at == first, lambda at: at == last,
                                                 lambda at: first < at < last)))

    def kept(self, index):
        return [child for child in self.nodes[index].children if self.nodes[child].mark != "s"]

    def match(self, index):
        names = [self.nodes[child].name for child in self.kept(index)]
        number, labels = self.grammar.label_children(self.nodes[index].name, names)
        return number, labels, names

    def case_of(self, index):
        rule = self.nodes[index].name
        number, _, names = self.match(index)
        if self.grammar.passes(rule, number, names):
            return self.case_of(self.kept(index)[len(names) // 2])
        return f"{self.grammar.rules[rule][number].name or rule} {index}"

    def fields(self, rule, name, children, labels):
        text = ""
        for field, (least, most), _ in self.grammar.accessors(rule, name):
            text += " " + ("*" if most > 1 else "1" if least else "?")
            text += "".join(f"{child}," for child, label in zip(children, labels)
                            if field_of(self.nodes[child].name, label) == field)
        return text

    def preorder(self, index):
        return sum(map(self.preorder, self.nodes[index].children), [index])

    def lines(self):
        grammar = self.grammar
        yield f"comments {self.show_comments(bool)} {self.show_comments(lambda at: at == 1e9)}"
        yield " ".join(map(str, ["preorder", *self.preorder(len(self.nodes) - 1)]))
        for index, node in enumerate(self.nodes):
            assert node.comments == self.comments_of(node), f"the comments of {node}"
            if node.name not in grammar.rules or node.mark == "u":
                continue
            number, labels, _ = self.match(index)
            name = grammar.rules[node.name][number].name
            assert node.alternative == name, f"the name of {node}"
            assert labels == tuple(self.nodes[child].label for child in self.kept(index)), node
            for each in {"", name}:
                yield (f"view {index} {each or node.name} {self.case_of(index)}"
                       + self.fields(node.name, each, self.kept(index), labels))
            for outer in grammar.rules:
                alone = [each for each in range(len(grammar.rules[outer]))
                         if node.name in grammar.lone(outer, each)]
                if alone and grammar.passes(outer, alone[0], [node.name]):
                    labels = grammar.label_children(outer, [node.name])[1]
                    yield (f"outer {index} {outer} {self.case_of(index)}"
                           + self.fields(outer, "", [index], labels))


def check(grammar, text, answer, seen):
    verdict, *lines = answer.splitlines()
    nodes = []
    for line in lines:
        if line.startswith("node "):
            _, name, label, alternative, mark, begin, end, children, comments = line.split(" ", 8)
            nodes.append(Node(name, label[1:], alternative[1:], mark, int(begin), int(end),
                              [int(each) for each in children[1:].split(",")[:-1]], comments))
    printed = set(lines[len(nodes):])
    if nodes[-1].mark == "u":
        # Its children are no path of its rule. The driver has gone through its views.
        printed = {line for line in printed if line.split()[1] != str(len(nodes) - 1)
                   or line.startswith("preorder")}
    expected = set(Reference(grammar, text, nodes).lines())
    assert printed == expected, f"{sorted(printed - expected)}, not {sorted(expected - printed)}"
    seen.update([verdict, *(["unfinished"] if nodes[-1].mark == "u" else [])])
    seen["wide"] += any(len(node.children) > 24 for node in nodes)
    seen["passing"] += any(line.startswith("view") and line.split()[1] != line.split()[4]
                           for line in lines)


def run_program(anoa, folder, numbers, seed, seen):
    cases, parts, calls = [], [], []
    for number in numbers:
        rng = random.Random(f"{seed} {number}")
        spec = folder / f"g{number}.anoa"
        flags = VARIANTS[(number + number // 4) % 4]
        wants_ambiguous = number % 4 == 1 and flags != VARIANTS[3]
        grammar = find_grammar(anoa, rng, spec, flags, wants_ambiguous, seen)
        subprocess.run([anoa, "gen", spec, "-o", folder, *flags], check=True, capture_output=True)
        texts = [make_text(grammar, rng) for _ in range(INPUTS)]
        spec.with_suffix(".txt").write_text("".join(text + "$" for text in texts))
        parts += [f'#include "{spec.stem}.cpp"', program_part(grammar, spec.stem)]
        calls.append(f'driver::answer("{spec.stem}.txt", [](auto text, auto limits) {{ return '
                     f'{spec.stem}::parse_tree(text, limits); }}, {spec.stem}::ast::print_views);')
        cases += [(grammar, flags, text) for text in texts]
    (folder / "main.cpp").write_text("\n".join(
        ['#include "typed_driver.h"', *parts, "int main() {", *calls, "}\n"]))
    subprocess.run(["clang++-19", "-std=c++17", "-DANOA_CHECKS", "-fsanitize=address", "-I.",
                    f"-I{Path(__file__).resolve().parent}", "main.cpp", "-o", "main"],
                   cwd=folder, check=True)
    printed = subprocess.run([folder / "main"], cwd=folder, check=True, stdout=subprocess.PIPE,
                             text=True, timeout=300).stdout
    for (grammar, flags, text), answer in zip(cases, printed.split("tree ")[1:], strict=True):
        try:
            check(grammar, text, answer, seen)
        except AssertionError as fault:
            sys.exit(f"{grammar.spec()}with {flags} on {text!r}:\n{fault}")


def main():
    anoa = Path(sys.argv[1]).resolve() / "anoa"
    default = 64 if os.environ.get("ANOA_SLOW_TESTS") else 4
    count, seed = [*map(int, sys.argv[2:]), *(default, 1)[len(sys.argv) - 2:]]
    seen = Counter()
    for first in range(0, count, GRAMMARS_IN_A_PROGRAM):
        with tempfile.TemporaryDirectory() as name:
            run_program(anoa, Path(name), range(first, count)[:GRAMMARS_IN_A_PROGRAM], seed, seen)
    print(", ".join(f"{number} {what}" for what, number in sorted(seen.items())))
    if not all(seen[what] for what in "whole repaired unfinished wide passing ambiguous".split()):
        sys.exit("some kind of case did not come up")


if __name__ == "__main__":
    main()
