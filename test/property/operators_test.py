"""On random operator grammars, every generated parser groups an expression as `anoa parse` does,
and refuses the same ones. The inputs have gaps of every shape, and buffers of their exact size.

usage: operators_test.py BIN [GRAMMARS [SEED]]
"""

import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

SPELLINGS = "+ - * / % < <= << = == != & && | ^ and or in is".split()
VARIANTS = {"ell": ["--parser=ell"], "code": ["--style=code"], "tables": ["--style=tables"]}
GAPS = ["", " ", " ", " ", "\t", "\n", "\r\n", "\n  ", "\n     ", "\n\n" + " " * 70]
INPUTS = 40

MAIN = """
template <class Parse> void answer(Parse parse, const char* path) {
  std::ifstream file(path, std::ios::binary);
  for (std::string text; std::getline(file, text, '$');) {
    std::vector<char> exact(text.begin(), text.end());
    auto result = parse(std::string_view(exact.data(), exact.size()));
    bool is_inner = !result && result.diagnostics[0].message.find("internal") == 0;
    std::cout << (result ? result->tree : is_inner ? "internal error" : "") << '\\n';
  }
}
"""


def alternative(symbols, suffix=""):
    """`symbols` are `e` and lists of tokens. Its equation prints the node as `anoa parse` does."""
    written, printed = [], []
    for index, symbol in enumerate(symbols):
        if symbol == "e":
            written.append(f"x{index}=e")
            printed.append(f'" " + $x{index}.tree')
        else:
            written.append(f"x{index}=(" + " | ".join(f"'{each}'" for each in symbol) + ")")
            printed.append(f'" \'" + std::string($x{index}.text) + "\'"')
    value = " + ".join(['std::string("(e")', *printed, '")"'])
    return f"{' '.join(written)} {suffix} {{ $$.tree = {value}; }}"


class OperatorGrammar:
    def __init__(self, rng, number):
        self.rng = rng
        self.binary = rng.sample(SPELLINGS, rng.randint(4, 12))
        self.prefix = ["~", rng.choice(self.binary)]
        self.has_comments = number % 2 == 1
        tokens = rng.sample(self.binary + ["?", "!"], len(self.binary) + 2)
        levels = [[] for _ in range(rng.randint(2, 7))]
        for token in tokens:
            rng.choice(levels).append(token)
        rng.choice(levels).append("~")
        cut = rng.choice([len(self.binary), rng.randint(1, len(self.binary))])
        alternatives = [
            *(alternative(["e", part, "e"])
              for part in (self.binary[:cut], self.binary[cut:]) if part),
            alternative([self.prefix, "e"], "%prec '~'"),
            alternative(["e", ["!"]]),
            alternative(["e", ["?"], "e", [":"], "e"], "%prec '?'"),
            alternative([["("], "e", [")"]]),
            'ID { $$.tree = "(e ID:\\"" + std::string($ID.text) + "\\")"; }']
        # An action makes the parser read a stream of tokens.
        action = "{}" if number % 3 == 2 else ""
        self.body = "\n".join([
            f"%token ID = /[a-z]+/ {action};", "%skip /[ \\t\\r\\n]+/;",
            r"%skip /\/\/[^\n]*\n/;" * self.has_comments,
            *(f"%{rng.choice(['left', 'left', 'right', 'nonassoc'])} "
              + " ".join(f"'{token}'" for token in level) + ";" for level in levels if level),
            "%syn <std::string> tree : e;", "e : " + "\n  | ".join(alternatives) + " ;\n"])

    def expression(self, size):
        rng = self.rng
        if size <= 1:
            return [rng.choice(["a", "an", "i", "andy", "orbitalmechanicsmanual"])]
        left = rng.randint(1, size - 1)
        return rng.choices([
            lambda: [*self.expression(left), rng.choice(self.binary),
                     *self.expression(size - left)],
            lambda: [rng.choice(self.prefix), *self.expression(size - 1)],
            lambda: [*self.expression(size - 1), "!"],
            lambda: ["(", *self.expression(size - 1), ")"],
            lambda: [*self.expression(left), "?", "a", ":", *self.expression(size - left)],
        ], [8, 1, 1, 2, 1])[0]()

    def text(self):
        rng = self.rng
        tokens = self.expression(rng.randint(1, 9))
        if rng.random() < 0.15:
            tokens[rng.randrange(len(tokens))] = rng.choice(SPELLINGS + [")", "a"])
        gaps = GAPS + [" // a + \n"] * self.has_comments
        return "".join(rng.choice(gaps[token[0].isalpha():]) + token + " " * token[0].isalpha()
                       for token in tokens) + rng.choice(gaps)


def main():
    anoa = Path(sys.argv[1]).resolve() / "anoa"
    count, seed = [*map(int, sys.argv[2:]), *(6, 1)[len(sys.argv) - 2:]]
    cases, includes, calls, verdicts = [], [], [], Counter()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number in range(count):
            grammar = OperatorGrammar(random.Random(f"{seed} {number}"), number)
            texts = [grammar.text() for _ in range(INPUTS)]
            (folder / f"{number}.txt").write_bytes("$".join(texts).encode())
            for variant, flags in VARIANTS.items():
                spec = folder / f"{variant}{number}.anoa"
                spec.write_text(grammar.body)
                subprocess.run([anoa, "gen", spec, "-o", folder, *flags], check=True)
                includes.append(f'#include "{spec.stem}.cpp"')
                calls.append(f'answer([](auto text) {{ return {spec.stem}::parse(text); }}, '
                             f'"{number}.txt");')
            trees = [subprocess.run([anoa, "parse", spec, "-e", text], capture_output=True,
                                    text=True).stdout.strip() for text in texts]
            verdicts.update(map(bool, trees))
            cases += [(grammar, variant, *pair)
                      for variant in VARIANTS for pair in zip(texts, trees)]
        (folder / "main.cpp").write_text("\n".join([
            "#include <fstream>", "#include <iostream>", *includes, MAIN,
            "int main() {", *calls, "}\n"]))
        subprocess.run(["clang++-19", "-std=c++17", "-DANOA_CHECKS", "-fsanitize=address",
                        "main.cpp", "-o", "main"],
                       cwd=folder, check=True)
        answers = subprocess.run([folder / "main"], cwd=folder, check=True, stdout=subprocess.PIPE,
                                 text=True, timeout=300).stdout.splitlines()
    for (grammar, variant, text, tree), answer in zip(cases, answers, strict=True):
        if answer != tree:
            sys.exit(f"{grammar.body}{variant} on {text!r} gave\n{answer!r}, not\n{tree!r}")
    print(f"{verdicts[True]} inputs accepted and {verdicts[False]} refused by each parser")
    if min(verdicts[True], verdicts[False]) < count * INPUTS / 10:
        sys.exit("too few inputs of one kind")


if __name__ == "__main__":
    main()
