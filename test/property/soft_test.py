"""On random grammars with overlapping tokens, every kind of parser scans soft tokens as a slow
reference does, which asks an Earley recognizer what can come next. All give the same trees and
messages, and run their equations on those trees.

usage: soft_test.py BIN [GRAMMARS [SEED]]
"""

import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

VARIANTS = {"auto": [], "code": ["--style=code"], "tables": ["--style=tables", "--parser=lalr"],
            "earley": ["--parser=earley"]}
INPUTS = 150
INPUTS_FOR_PARSE = 6

MAIN = """
void walk(anoa::Node node, std::string& out) {
  if (node.is_token()) return;
  for (anoa::Node child : node.children()) walk(child, out);
  out += std::string(node.name()) + "[" + std::string(node.text()) + "]";
}
template <class Parse, class ParseTree>
void answer(Parse parse, ParseTree parse_tree, const char* path) {
  std::ifstream file(path, std::ios::binary);
  for (std::string text; std::getline(file, text, '$');) {
    std::vector<char> exact(text.begin(), text.end());
    std::string_view input(exact.data(), exact.size());
    std::string ran, walked, said[2];
    auto result = parse(input, ran);
    auto tree = parse_tree(input, walked);
    for (int i : {0, 1})
      for (const anoa::Diagnostic& each : i ? tree.diagnostics : result.diagnostics)
        said[i] += "\\t" + std::to_string(each.span.begin) + " " + each.message;
    if (tree) walk(tree->root(), walked);
    bool is_same = said[0] == said[1] && (!tree || ran == walked);
    // Which rules were complete when it gave up depends on the parser.
    std::string shown = tree->root().is_unfinished() ? "unfinished" : tree->to_string();
    std::cout << (is_same ? shown : "parse ran " + ran + said[0]) << said[1] << '\\n';
  }
}
"""


class Pattern(NamedTuple):
    token: str  # Empty for text to skip.
    regex: str
    spellings: list
    mode: str = "main"
    switch: str = ""

    @property
    def is_literal(self):
        return self.token.startswith("'")


def literal(text):
    return Pattern(f"'{text}'", re.escape(text), [text])


NAME = Pattern("ID", "[a-z]+", ["a", "in", "if", "inner", "i"])
FAMILIES = [
    [literal("in"), literal("if"), literal("inner"), Pattern("KEY", "[a-z]+=", ["a=", "in="])],
    [literal(">"), literal(">>"), literal(">="), literal("="), literal(">>=")],
    [literal("/"), Pattern("RE", r"\/[a-z ]+\/", ["/a/", "/ in /", "/" + "a " * 50 + "/"])],
    [literal("-"), Pattern("NUM", "-?[0-9]+", ["1", "-2"]), Pattern("ONE", "[0-9]", ["3"])],
    [literal("<"), literal("<<"), Pattern("TAG", "<(?=[a-z])", ["<"]),
     Pattern("HERE", r"<([a-z]*)<.*?~\1", ["<a<in~a", "<<~"])],
    [Pattern("NL", r"\n", ["\n"]), Pattern("NOTE", r"#[a-z]*\n", ["#\n", "#in\n"])],
]
SKIPS = [Pattern("", r"[ \n]", []), Pattern("", "#[a-z]*", [])]
MODES = [Pattern("OPEN", "=>?", ["=", "=>"], "main", "push(inner)"),
         Pattern("SHUT", "[>/]", [">", "/"], "inner", "pop"),
         Pattern("PAIR", ">>|in", [">>", "in"], "inner"),
         NAME._replace(mode="inner"), SKIPS[0]._replace(mode="inner")]


class Recognizer:
    """Earley's method. An item is a rule, the symbols that it still needs, and its origin."""

    def __init__(self, rules):
        self.rules, self.sets = rules, []
        self.add({("", ("r0", "$end"), 0)})

    def add(self, items):
        here = len(self.sets)
        self.sets.append(items)
        size = 0
        while size != len(items):
            size = len(items)
            for rule, rest, origin in list(items):
                if not rest:
                    items |= {(caller, wanted[1:], start) for caller, wanted, start
                              in self.sets[origin] if wanted[:1] == (rule,)}
                elif rest[0] in self.rules:
                    items |= {(rest[0], tuple(right), here) for right in self.rules[rest[0]]}

    def expected(self):
        return {rest[0] for _, rest, _ in self.sets[-1] if rest}

    def take(self, token):
        self.add({(rule, rest[1:], origin) for rule, rest, origin in self.sets[-1]
                  if rest[:1] == (token,)})


class SoftGrammar:
    """`rules` has plain alternatives, and `written` the same rules as the spec has them."""

    def __init__(self, rng, number):
        self.rng, self.rules, self.written, self.levels = rng, {}, [], ""
        pool = [each for family in rng.sample(FAMILIES, 2) for each in family]
        operators = [literal("or"), literal("is")] if number % 2 else []
        self.tokens = [each.token for each in pool] + ["ID"] * 3
        self.count = rng.randint(2, 4)
        self.extras = ["e"] * 2 * bool(operators) + ["q"] * (number % 4 == 2)
        for index in range(self.count):
            self.add_rule(index)
        if operators:
            self.add_operators()
        if "q" in self.extras:
            self.rules.update(q=[["OPEN", "ID", "p", "SHUT"]], p=[[], ["PAIR", "p"]])
            self.written += ["q : OPEN ID p SHUT {} ;", "p : {} | PAIR p {} ;"]
        used = {symbol for rule in self.rules.values() for right in rule for symbol in right}
        patterns = [*pool, *operators, literal("("), literal(")"), NAME, *SKIPS,
                    *MODES * ("q" in self.extras)]
        self.patterns = [each for each in patterns if each.token in used or not each.token]
        self.soft = {each.token for each in self.patterns
                     if each.token and rng.random() < (0.2 if each.token == "ID" else 0.8)}
        self.has_actions = number % 4 == 3

    def add_rule(self, index):
        rng, name = self.rng, f"r{index}"
        self.rules[name], alternatives = [], []
        for alternative in range(rng.randint(1, 3)):
            callees = [f"r{i}" for i in range(0 if alternative else index + 1, self.count)]
            right = []
            for _ in range(rng.choice([0, 1, 2, 2, 3, 3] if index else [2, 3])):
                symbol = rng.choice(rng.choice([self.tokens, callees + self.extras or self.tokens]))
                suffix = rng.choice(["", "", "", "?", "*"])
                self.rules.update({symbol + "?": [[], [symbol]]} if suffix == "?" else
                                  {symbol + "*": [[], [symbol + "*", symbol]]} if suffix else {})
                right.append(symbol + suffix)
            self.rules[name].append(right)
            alternatives.append(" ".join(right) + " {}")
        self.written.append(f"{name} : {' | '.join(alternatives)} ;")

    def add_operators(self):
        self.levels = f"%nonassoc 'is'; %{self.rng.choice(['left', 'right'])} 'or';"
        self.written.append("e : e 'is' e {} | e 'or' e {} | ID {} | '(' e ')' {} ;")
        self.rules.update(e=[["f"], ["f", "'is'", "f"]], f=[["g"], ["f", "'or'", "g"]],
                          g=[["ID"], ["ID"], ["'('", "e", "')'"]])

    def is_promising(self):
        """A quick test: it uses every rule, and soft tokens give way in its first few texts."""
        reached, counts = ["r0"], Counter()
        for rule in reached:
            reached += sorted({symbol for right in self.rules[rule] for symbol in right
                               if symbol in self.rules and symbol not in reached})
        if len(reached) < len(self.rules):
            return False
        for _ in range(10):
            self.read(self.text(), counts)
        return counts["refusals"] >= 5

    def spec(self):
        lines = ["%header { #include <string> }", "%param <std::string&> out;", self.levels,
                 f"%soft {' '.join(sorted(self.soft))};" if self.soft else ""]
        for each in self.patterns:
            if not each.is_literal:
                line = (f"%token {each.token} = " if each.token else "%skip ") + f"/{each.regex}/"
                line += f" -> {each.switch}" * bool(each.switch) + " {}" * self.has_actions + ";"
                lines.append(line if each.mode == "main" else f"%mode {each.mode} {{ {line} }}")
        return "\n".join(lines + [
            rule.replace("{}", f'{{ out += "{rule.split()[0]}[" + std::string($$.text) + "]"; }}')
            for rule in self.written]) + "\n"

    def sentence(self, symbol, depth=0):
        if symbol not in self.rules:
            spellings = [text for each in self.patterns if each.token == symbol
                         for text in each.spellings]
            spellings += ["is", "or"] * (symbol == "ID" and "e" in self.rules)
            return [self.rng.choice(spellings)]
        right = self.rng.choice(self.rules[symbol][:1 if depth > 5 else None])
        return [word for each in right for word in self.sentence(each, depth + 1)]

    def text(self):
        rng, words = self.rng, self.sentence("r0")[:40]
        for _ in range(rng.choice([0, 0, 0, 1, 2])):
            at = rng.randint(0, len(words))
            words[at:at + rng.randint(0, 1)] = rng.choice(self.patterns).spellings[:1]
        gaps = rng.choice([[" "], ["", " "], ["", " ", " ", "\n", " #if\n"]])
        return "".join(rng.choice(gaps) + word for word in words) + " " * rng.choice([0, 80])

    def longest(self, text, mode, expected):
        """The pattern and the length, where only the `expected` ones of the soft tokens compete."""
        rivals = [each for each in self.patterns
                  if each.mode == mode and each.token not in self.soft - expected]
        matches = [(found.end(), each.is_literal, -rank, each)
                   for rank, each in enumerate(rivals) if (found := re.match(each.regex, text))]
        # A delimited text that is never closed competes too, and is no token.
        matches += [(found.end(), False, -len(rivals), None) for each in rivals
                    if each.token == "HERE" and not re.match(each.regex, text)
                    and (found := re.match("<[a-z]*<.*", text))]
        length, _, _, pattern = max(matches, default=(0, 0, 0, None))
        return pattern, length

    def read(self, text, counts):
        """The leaves of the tree, and the offset and all tokens' reading of the first error."""
        recognizer, modes, leaves, at = Recognizer(self.rules), ["main"], [], 0
        while at < len(text):
            pattern, length = self.longest(text[at:], modes[-1], recognizer.expected())
            usual, _ = self.longest(text[at:], modes[-1], self.soft)
            if not pattern or pattern.token not in recognizer.expected() | {""}:
                return leaves, (at, usual)
            counts["refusals"] += pattern != usual
            if pattern.token:
                recognizer.take(pattern.token)
                quoted = text[at:at + length].replace("\n", "\\n")
                leaves.append(pattern.token + f':"{quoted}"' * (not pattern.is_literal))
            if pattern.switch:
                modes = modes[:-1] if pattern.switch == "pop" else modes + ["inner"]
            at += length
        return leaves, None if "$end" in recognizer.expected() else (at, None)


def disagreement(grammar, text, answer, counts):
    tree, *messages = answer.split("\t")
    leaves, error = grammar.read(text, counts)
    counts["refused" if error else "accepted"] += 1
    if tree.startswith("parse ran"):
        return "parse and parse_tree differ"
    if not error:
        found = re.findall(r"""'[^']+'|[A-Z]+:"[^"]*\"""", tree)
        return f"the tokens are {leaves}" if messages or found != leaves else None
    if not messages:
        return f"there is an error at {error}"
    (at, usual), (place, message) = error, messages[0].split(" ", 1)
    named = re.search(r"(?:^unexpected|^missing .*? before) (\S+?),?(?: |$)", message)
    if usual and named and named[1] != usual.token or message.startswith("unexpected") and usual \
            and int(place) != at:
        return f"the error is at {error}"
    return None


def make_grammar(anoa, folder, number, seed):
    """The first that has a deterministic parser, also with LALR. Most are fit for descent."""
    for attempt in range(20000):
        grammar = SoftGrammar(random.Random(f"{seed} {number} {attempt}"), number)
        spec = folder / f"auto{number}.anoa"
        if not grammar.is_promising():
            continue
        spec.write_text(grammar.spec())
        method = "--method=elr" if number % 3 == 2 else "--method=ell"
        said = subprocess.run([anoa, "parse", spec, method, "-e", ""], capture_output=True).stderr
        if not re.search(rb"anoa:\d+:\d+: error", said) and subprocess.run(
                [anoa, "gen", spec, "-o", folder, "--parser=lalr"], capture_output=True
        ).returncode == 0:
            return grammar
    sys.exit("no grammar was found")


def main():
    anoa = Path(sys.argv[1]).resolve() / "anoa"
    count, seed = [*map(int, sys.argv[2:]), *(4, 1)[len(sys.argv) - 2:]]
    cases, includes, calls, counts = [], [], [], Counter()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number in range(count):
            grammar = make_grammar(anoa, folder, number, seed)
            texts = [grammar.text() for _ in range(INPUTS)]
            (folder / f"{number}.txt").write_text("".join(text + "$" for text in texts))
            for variant, flags in VARIANTS.items():
                spec = folder / f"{variant}{number}.anoa"
                spec.write_text(grammar.spec())
                subprocess.run([anoa, "gen", spec, "-o", folder, *flags], check=True,
                               stderr=subprocess.DEVNULL)
                includes.append(f'#include "{spec.stem}.cpp"')
                tree = f"{spec.stem}::parse_tree(text{', out' * grammar.has_actions})"
                calls.append(f"answer([](auto text, auto& out) {{ return {spec.stem}::parse(text, "
                             f'out); }}, [](auto text, auto& out) {{ return {tree}; }}, '
                             f'"{number}.txt");')
            parsed = [subprocess.run([anoa, "parse", spec, "-e", text], capture_output=True,
                                     text=True) for text in texts[:INPUTS_FOR_PARSE]]
            cases.append((grammar, texts, parsed))
        (folder / "main.cpp").write_text("\n".join([
            "#include <fstream>", "#include <iostream>", *includes, MAIN,
            "int main() {", *calls, "}\n"]))
        subprocess.run(["clang++-19", "-std=c++17", "-DANOA_CHECKS", "-fsanitize=address",
                        "main.cpp", "-o", "main"], cwd=folder, check=True)
        answers = iter(subprocess.run([folder / "main"], cwd=folder, check=True, text=True,
                                      stdout=subprocess.PIPE, timeout=300).stdout.splitlines())
    for grammar, texts, parsed in cases:
        by_variant = [[next(answers) for _ in texts] for _ in VARIANTS]
        for index, (text, *said) in enumerate(zip(texts, *by_variant)):
            fault = ("the parsers differ" if len(set(said)) > 1
                     else disagreement(grammar, text, said[0], counts))
            if index < len(parsed):
                tree, *messages = said[0].split("\t")
                if not (all(each.split(" ", 1)[1] in parsed[index].stderr for each in messages)
                        and parsed[index].stdout.strip() == ("" if messages else tree)):
                    fault = f"anoa parse gives {parsed[index]}"
            if fault:
                sys.exit(f"{grammar.spec()}on {text!r}: {fault}\n" + "\n".join(said))
    print(f"{counts['accepted']} inputs accepted and {counts['refused']} refused by each parser; "
          f"a soft token gave way {counts['refusals']} times")
    if min(counts["accepted"], counts["refused"], counts["refusals"]) < count * INPUTS / 10:
        sys.exit("too few inputs of one kind")


if __name__ == "__main__":
    main()
