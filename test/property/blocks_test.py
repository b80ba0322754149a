"""Blocks of everyday C++ compute, under every parser and plan, what a plain walk of the tree does.

usage: blocks_test.py BIN [GRAMMARS [SEED]]

The values, the order of effects and the lifetimes of locals are compared, under AddressSanitizer.
A parser is excused only by the warning that the order written could not be kept.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from cpp_blocks import PRELUDE, RandomBlocks

NOTHING = ("", "")
# No input takes these alternatives. They only rule out the faster plans.
TWO_SWEEPS = (" | 'never' k r0 { $k.i = $k.o; }", """
%inh <int> i : k; %syn <int> o : k; %syn <int> u : k;
k : 'k' { $$.o = 1; $$.u = $$.i; } ;""")
NO_SWEEPS = (" | 'never' k r0 { $k.i = $k.u; $k.j = $k.o; }", """
%inh <int> i : k; %inh <int> j : k; %syn <int> o : k; %syn <int> u : k;
k : 'k' { $$.o = $$.i; $$.u = 0; } | 'q' { $$.u = $$.j; $$.o = 0; } ;""")
VARIANTS = [(["--parser=ell"], NOTHING), (["--parser=elr", "--style=code"], NOTHING),
            (["--parser=elr", "--style=tables"], NOTHING), (["--parser=earley"], NOTHING),
            ([], TWO_SWEEPS), ([], NO_SWEEPS)]
PLANS = ["during the parse", "one sweep", "sweeps", "in the order of dependences"]
FLAGS = "-std=c++17 -O0 -w -DANOA_CHECKS -fsanitize=address -D_GLIBCXX_ASSERTIONS"
GRAMMARS_PER_UNIT = 3

COMMON = """
#include <iostream>
struct Node { Number number, column; std::vector<Node> items; };
struct Values { Number v = 0; std::string s; List l; std::unique_ptr<Number> p; };
std::size_t failed_checks;
void check(bool holds, const char*) { failed_checks += !holds; }
template <class Result>
void print(const Result& result, const List& env, const std::string& trace, std::size_t checks) {
  std::cout << result.v << ' ' << result.s << ' ' << *result.p << ' ' << trace << ' ' << checks;
  for (const List* list : {&result.l, &env})
    for (Number each : *list)
      std::cout << (list == &env ? " e" : " l") << each;
  std::cout << std::endl;
}
"""


def call(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=900)


class Tester:
    def __init__(self, anoa, folder):
        self.anoa, self.folder = anoa, folder
        self.plans, self.faults, self.evaluations = Counter(), 0, 0

    def complain(self, name, why):
        print(f"{(self.folder / f'{name}.anoa').read_text()}// {name}: {why}\n", flush=True)
        self.faults += 1

    def generate(self, name, grammar):
        for number, (flags, more) in enumerate(VARIANTS):
            spec = self.folder / f"{name}v{number}.anoa"
            spec.write_text(grammar.spec(spec.stem, more))
            report = call(self.anoa, "check", spec, *flags)
            if report.returncode != 0 or call(self.anoa, "gen", spec, "-o", self.folder,
                                              *flags).returncode != 0:
                self.complain(spec.stem, report.stderr)
            elif "in the order written" in report.stderr:
                self.plans["excused"] += 1
            else:
                plan = next(each for each in PLANS if each in report.stdout)
                self.plans[f"{plan} {flags[-1]}" if plan == PLANS[0] else plan] += 1
                yield spec.stem

    def compare(self, grammars):
        parts, cases, runs = [PRELUDE, COMMON], [], []
        for name, grammar in grammars:
            texts = [[] for _ in range(6)]
            trees = [grammar.derive(0, 1 + size // 2, words) for size, words in enumerate(texts)]
            parts.append(grammar.walker(name))
            cases.append(f"""if (wanted == "{name}") for (Node& tree : std::vector<Node>{{
                {", ".join("Node" + tree for tree in trees)}}}) {{
                List env{{4}}; failed_checks = 0; Values values = {name}::r0(tree, 1, &env);
                print(values, env, {name}::trace, failed_checks); }}""")
            for parser in self.generate(name, grammar):
                runs.append((name, parser))
                parts.append(f'#include "{parser}.cpp"')
                cases.append(f"""if (wanted == "{parser}") for (const char* text : {{
                    {", ".join(json.dumps(" ".join(words)) for words in texts)}}}) {{
                    List env{{4}}; auto result = {parser}::parse(text, 1, &env);
                    print(*result.payload, env, {parser}::trace, result.diagnostics.size()); }}""")
        source, program = self.folder / "main.cpp", self.folder / "main"
        source.write_text("\n".join(
            [*parts, "int main(int, char** argv) { std::string wanted = argv[1];", *cases, "}\n"]))
        subprocess.run([os.environ.get("CXX", "clang++-19"), *FLAGS.split(), source, "-o", program],
                       check=True)
        for name, parser in runs:
            walked, parsed = call(program, name), call(program, parser)
            assert walked.returncode == 0 and walked.stdout, walked.stderr
            self.evaluations += len(parsed.stdout.splitlines())
            if (parsed.returncode, parsed.stdout) != (0, walked.stdout):
                self.complain(parser, f"\n{parsed.stdout}{parsed.stderr}and not\n{walked.stdout}")


def main():
    usual = 30 if os.environ.get("ANOA_SLOW_TESTS") else 3
    count, seed = [*map(int, sys.argv[2:]), *(usual, 1)[len(sys.argv) - 2:]]
    with tempfile.TemporaryDirectory() as folder:
        tester = Tester(Path(sys.argv[1]).resolve() / "anoa", Path(folder))
        grammars = [(f"g{number}", RandomBlocks(random.Random(f"{seed} {number}"), number % 3 == 2))
                    for number in range(count)]
        for start in range(0, count, GRAMMARS_PER_UNIT):
            tester.compare(grammars[start:start + GRAMMARS_PER_UNIT])
    print(f"plans: {dict(tester.plans)}\n{tester.evaluations} evaluations, {tester.faults} faults")
    excused = tester.plans.pop("excused", 0)
    if len(tester.plans) != 6 or 10 * excused > tester.plans.total():
        sys.exit("some plan never came up, or over a tenth of the parsers were excused")
    sys.exit(tester.faults != 0)


if __name__ == "__main__":
    main()
