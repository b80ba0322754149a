"""On random grammars, `%lookahead` accepts what Earley's parser does, with the same messages, and
takes the tree that a slow reference picks from a list of all. Every kind of generated parser gives
that tree, and runs its effects once, in order.

usage: lookahead_test.py BIN [GRAMMARS [COMPILED [SEED]]]
"""

import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from ordered_grammars import OrderedGrammar, TooMany

VARIANTS = {"auto": [], "tables": ["--style=tables"], "tree": ["--evaluate=tree", "--style=code"],
            "earley": ["--parser=earley"]}
INPUTS = 5
COMPILED_INPUTS = 80

MAIN = """
template <class Parse, class ParseTree> void answer(Parse parse, ParseTree parse_tree, int number) {
  std::ifstream file(std::to_string(number) + ".txt");
  for (std::string text; std::getline(file, text);) {
    std::string ran;
    auto result = parse(text, ran);
    auto tree = parse_tree(text);
    std::cout << (tree ? tree->to_string() : "") << '\\t' << (result ? ran : "");
    for (const anoa::Diagnostic& each : result.diagnostics)
      std::cout << '\\t' << each.span.begin << ' ' << each.message;
    std::cout << '\\n';
  }
}
"""


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


def make_grammar(anoa, spec, seed, number, blocks):
    """The first that is valid and needs an order of readings. Most need lookahead too."""
    for attempt in range(2000):
        rng = random.Random(f"{seed} {number} {attempt}")
        grammar = OrderedGrammar(rng, soft=number % 3 == 2, blocks=blocks)
        spec.write_text(grammar.spec())
        plan = run(anoa, "show", "plan", spec)
        if plan.returncode not in (0, 1):
            sys.exit(f"{grammar.spec()}anoa show plan: {plan.stderr}")
        is_open = "with lookahead" in plan.stdout or number % 4 == 1 and "better" in plan.stdout
        if is_open and not (blocks and number % 2 == 0 and "with no tree" not in plan.stdout):
            return grammar
    sys.exit("no grammar was found")


def make_texts(grammar, count):
    """Each with its trees. Ambiguous ones come first, but two in five are edited."""
    rng, texts = grammar.rng, {}
    for attempt in range(8 * count):
        text = grammar.sentence()[:8]
        if attempt % 5 < 2:
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(["", "a", "+", ">", "k"]) + text[at + rng.randint(0, 1):]
        try:
            texts[text] = grammar.trees(text)
        except TooMany:
            continue
    by_kind = [[text for text in texts if min(len(texts[text]), 2) == kind] for kind in (2, 1, 0)]
    chosen = by_kind[0][:count - 2 * (count // 5)] + by_kind[2][:count // 5]
    return {text: texts[text] for text in (chosen + by_kind[1])[:count]}


def check_parse(anoa, folder, seed, number, counts):
    spec, plain = folder / "ordered.anoa", folder / "plain.anoa"
    grammar = make_grammar(anoa, spec, seed, number, blocks=False)
    plain.write_text("\n".join(line for line in grammar.spec().split("\n")
                               if not line.startswith(("%lookahead", "%operators")))
                     .replace("%lazy", "").replace("%right", ""))
    for text, trees in make_texts(grammar, INPUTS).items():
        counts[min(len(trees), 2)] += 1
        done = run(anoa, "parse", spec, "-e", text)
        if (done.stdout.strip(), done.returncode) != ((str(trees[0]), 0) if trees else ("", 1)):
            sys.exit(f"{grammar.spec()}on {text!r}: {done.stdout}{done.stderr}\nbut the trees are\n"
                     + "\n".join(map(str, trees[:5])))
        if trees or grammar.soft:
            continue
        said = [re.findall("^<.*error.*", each.stderr, re.M)
                for each in (done, run(anoa, "parse", plain, "--method=earley", "-e", text))]
        if said[0] != said[1] or not said[0]:
            sys.exit(f"{grammar.spec()}on {text!r}: {said[0]}\nbut Earley's parser says {said[1]}")


def check_generated(anoa, folder, seed, count, counts):
    cases, includes, calls = [], [], []
    for number in range(count):
        grammar = make_grammar(anoa, folder / "ordered.anoa", seed, number, blocks=True)
        texts = make_texts(grammar, COMPILED_INPUTS)
        (folder / f"{number}.txt").write_text("".join(text + "\n" for text in texts))
        for variant, flags in VARIANTS.items():
            spec = folder / f"{variant}{number}.anoa"
            spec.write_text(grammar.spec())
            subprocess.run([anoa, "gen", spec, "-o", folder, *flags], check=True,
                           stderr=subprocess.DEVNULL)
            includes.append(f'#include "{spec.stem}.cpp"')
            calls.append(f"answer([](auto& text, auto& out) {{ return {spec.stem}::parse(text, "
                         f"out); }}, [](auto& text) {{ return {spec.stem}::parse_tree(text); }}, "
                         f"{number});")
        cases.append((grammar, texts))
    (folder / "main.cpp").write_text("\n".join([
        "#include <fstream>", "#include <iostream>", *includes, MAIN,
        "int main() {", *calls, "}\n"]))
    subprocess.run(["clang++-19", "-std=c++17", "-DANOA_CHECKS", "-fsanitize=address",
                    "main.cpp", "-o", "main"], cwd=folder, check=True)
    answers = iter(subprocess.run([folder / "main"], cwd=folder, check=True, text=True,
                                  stdout=subprocess.PIPE, timeout=300).stdout.splitlines())
    for grammar, texts in cases:
        by_variant = [[next(answers) for _ in texts] for _ in VARIANTS]
        for (text, trees), *said in zip(texts.items(), *by_variant):
            counts[min(len(trees), 2)] += 1
            wanted = f"{trees[0]}\t{trees[0].effects()}" if trees else None
            if len(set(said)) > 1 or (said[0] != wanted if trees else said[0].count("\t") < 2):
                sys.exit(f"{grammar.spec()}on {text!r}, {wanted} is right:\n" + "\n".join(said))


def main():
    anoa = Path(sys.argv[1]).resolve() / "anoa"
    defaults = (600, 24, 1) if os.environ.get("ANOA_SLOW_TESTS") else (60, 3, 1)
    count, compiled, seed = [*map(int, sys.argv[2:]), *defaults[len(sys.argv) - 2:]]
    counts = Counter()
    with tempfile.TemporaryDirectory() as name:
        for number in range(count):
            check_parse(anoa, Path(name), seed, number, counts)
        if compiled:
            check_generated(anoa, Path(name), seed, compiled, counts)
    print(f"{counts[2]} inputs with several trees, {counts[1]} with one, {counts[0]} with none")
    if min(counts[2], counts[0]) < (count * INPUTS + compiled * COMPILED_INPUTS) / 20:
        sys.exit("too few inputs of one kind")


if __name__ == "__main__":
    main()
