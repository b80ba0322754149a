"""On random attribute grammars, `anoa check` gives the class that the trees show, and every parser
and plan computes what a naive evaluator does.

usage: attributes_test.py BIN [CLASSIFIED [COMPILED [SEED]]]

CLASSIFIED grammars are made, and COMPILED of them are run. CXX and CXXFLAGS are read.
"""

import graphlib
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import zip_longest
from pathlib import Path

from attribute_grammars import (LEFT, MODULUS, SYNTHESIZED, Collection, Cycle, Group, Node,
                                RandomGrammar, Run)

CLASSES = ["S", "L", "one-sweep", "multi-sweep"]
AIMS = ["S", "L", "one-sweep", "multi-sweep", "L", "any"]
VARIANTS = [["--parser=ell"], ["--parser=elr", "--style=code"], ["--parser=elr", "--style=tables"],
            ["--parser=earley"], ["--evaluate=tree"]]
PLANS = ["during the parse", "one sweep", "sweeps", "in the order of dependences"]
FLAGS = "-std=c++17 -O0 -DANOA_CHECKS -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror"
PARSERS_PER_UNIT = 50
# They take their argument by value, so that a last read moves it.
FOLDS = f"""
#include <optional>
#include <string>
#include <vector>
inline long number(long value) {{ return value; }}
inline long number(const std::string& digits) {{ return std::stol(digits); }}
inline long number(std::string_view text) {{ return static_cast<long>(text.size()); }}
template <class T> long fold_one(std::optional<T> one) {{
  return one ? (7 + number(*one)) % {MODULUS} : 0;
}}
template <class T> long fold_all(std::vector<T> all) {{
  auto total = static_cast<long>(all.size());
  for (const T& value : all)
    total = (7 * total + number(value)) % {MODULUS};
  return total;
}}"""


def reads_of(node, run):
    """Each attribute that a run needs, with its owner and the run in this node that gives it."""
    statement = run.statement
    for read in statement.reads + [statement.target] * (statement.kind == "add"):
        reader = None if isinstance(read[0], Collection) else run
        for variable in run.variables(*read) if len(read[1]) == 1 else []:
            yield read, variable[0], node.source(reader, variable)


def partial_reads(nodes):
    """Reads of the left side that come between two of its writes, on some path."""
    return {(run.statement, read) for node in nodes for run in node.path if isinstance(run, Run)
            for read, _, source in reads_of(node, run)
            if read[0] == LEFT and source and source is not node.writes((node, read[1]))[-1]}


def class_of_node(node, partial):
    needs = {}
    for child in node.children():
        needs[child] = set()
        runs = [node.writes((child, letter))[-1] for letter in child.rule.inherited]
        for run in runs:
            for read, owner, source in reads_of(node, run):
                is_result = read[0] == LEFT and read[1] in SYNTHESIZED
                if is_result and (run.statement, read) not in partial:
                    return "multi-sweep"
                if source and source not in runs:
                    runs.append(source)
                elif not source and read[0] != LEFT:
                    needs[child].add(owner)
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError:
        return "multi-sweep"
    goes_right = all(node.path.index(other) < node.path.index(child)
                     for child in needs for other in needs[child])
    return "L" if goes_right else "one-sweep"


def class_of(grammar):
    if not any(rule.inherited for rule in grammar.rules.values()):
        return "S"
    nodes = [Node(grammar, rule, grammar.expand(alternative, 1))
             for rule in grammar.rules.values() for alternative in rule.alternatives
             for _ in range(60 if any(isinstance(item, Group) for item in alternative) else 1)]
    partial = partial_reads(nodes)
    return max((class_of_node(node, partial) for node in nodes), key=CLASSES.index)


def has_cycle(tree):
    try:
        tree.evaluate()
    except Cycle:
        return True
    return False


def sample_trees(grammar):
    return [grammar.derive("S", depth) for depth in (1, 2, 2, 3, 3, 3, 4, 4)]


def call(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=600)


def fault_in_class(grammar, report):
    """What is wrong with the report of `anoa check`, if anything."""
    found = report["attributes"]
    if found == "circular":
        example = re.search(r"for the input (.*?) has this cycle", json.dumps(report))[1]
        words = example.replace("'", "").split()
        if "..." not in words and not any(map(has_cycle, grammar.parse(words))):
            return f"no tree of {example} has a cycle"
    elif not report["parser"]:
        return str(report["diagnostics"])
    elif any(map(has_cycle, sample_trees(grammar))):
        return f"is circular, not {found}"
    elif found != (expected := class_of(grammar)):
        return f"is {expected}, not {found}"
    return None


def driver(name, grammar, trees):
    fields = "".join(f" << result->{letter} << ' '" for letter in grammar.rules["S"].synthesized)
    has_output = re.search(r'<["$]', grammar.spec(name))
    return f"""
      if (std::string_view(argv[1]) == "{name}")
        for (const char* text : {{{", ".join(json.dumps(tree.text) for tree in trees)}}}) {{
          long state = 1;
          if (auto result = {name}::parse(text, state))
            std::cout{fields} << state << ' ' << result.diagnostics.size() << ' '
                      {"<< result->output" if has_output else ""};
          else
            for (const auto& problem : result.diagnostics)
              std::cout << (problem.message == "third" ? "" : problem.message);
          std::cout << std::endl;
        }}"""


class Tester:
    def __init__(self, anoa, folder):
        self.anoa, self.folder = anoa, folder
        self.classes, self.plans, self.evaluations, self.faults = Counter(), Counter(), 0, 0
        self.collecting = Counter()

    def complain(self, name, grammar, why):
        print(f"{grammar.spec(name)}// {name}: {why}\n", flush=True)
        self.faults += 1

    def spec(self, name, grammar):
        path = self.folder / f"{name}.anoa"
        path.write_text(grammar.spec(name))
        return path

    def classify(self, name, grammar):
        """The class, if it is right, and whether anything is noted against the plan."""
        done = call(self.anoa, "check", self.spec(name, grammar), "--json")
        if done.returncode not in (0, 1):
            return self.complain(name, grammar, f"a crash: {done.stderr}")
        report = json.loads(done.stdout)
        if why := fault_in_class(grammar, report):
            return self.complain(name, grammar, why)
        self.classes[report["attributes"]] += 1
        return report["attributes"], bool(report["diagnostics"])

    def generate(self, name, grammar):
        """Each distinct parser: those that build a tree share their evaluator, so two will do."""
        trees, with_tree = sample_trees(grammar), 0
        for number, flags in grammar.rng.sample(list(enumerate(VARIANTS)), len(VARIANTS)):
            spec = self.spec(f"{name}v{number}", grammar)
            report = call(self.anoa, "check", spec, *flags).stdout
            plan = next((each for each in PLANS if each in report), None)
            with_tree += plan != PLANS[0]
            if plan != PLANS[0] and with_tree > 2:
                continue
            if (done := call(self.anoa, "gen", spec, "-o", self.folder, *flags)).returncode != 0:
                self.complain(name, grammar, f"{flags}: {done.stderr}")
                continue
            plan = f"{plan} {flags[-1]}" if plan == PLANS[0] else plan
            self.plans[plan] += 1
            self.collecting[plan] += "fold_all(" in spec.read_text()
            yield spec.stem, grammar, flags, trees

    def compare(self, parsers):
        """All the parsers go into one program, which prints a line for each input."""
        source, program = self.folder / "main.cpp", self.folder / "main"
        source.write_text("\n".join([
            "#include <iostream>", FOLDS, *(f'#include "{name}.cpp"' for name, *_ in parsers),
            "int main(int, char** argv) {",
            *(driver(name, grammar, trees) for name, grammar, _, trees in parsers), "}\n"]))
        subprocess.run([os.environ.get("CXX", "clang++-19"), *FLAGS.split(),
                        *os.environ.get("CXXFLAGS", "").split(), source, "-o", program], check=True)
        for name, grammar, flags, trees in parsers:
            done = call(program, name)
            self.evaluations += len(trees)
            for tree, line in zip_longest(trees, done.stdout.splitlines(), fillvalue=done.stderr):
                if line != (answer := tree.evaluate()):
                    self.complain(name, grammar, f"{flags} on {tree.text}: {line}, not {answer}")
                    break
            else:
                if done.returncode != 0:
                    self.complain(name, grammar, f"{flags}: {done.stderr}")


def is_preferred(spec):
    """It reads the values of a loop, and is quick to plan."""
    return "fold_all(" in spec and len(spec) < 4400


def main():
    classified, compiled, seed = [*map(int, sys.argv[2:]), *(120, 12, 1)[len(sys.argv) - 2:]]
    sys.setrecursionlimit(20000)
    with tempfile.TemporaryDirectory() as folder:
        tester = Tester(Path(sys.argv[1]).resolve() / "anoa", Path(folder))
        kinds = {(name, is_slow): [] for name in CLASSES for is_slow in (False, True)}
        for number in range(classified):
            grammar = RandomGrammar(random.Random(f"{seed} {number}"), AIMS[number % len(AIMS)])
            kinds.get(tester.classify(f"g{number}", grammar), []).append((f"g{number}", grammar))
        for grammars in kinds.values():
            grammars.sort(key=lambda each: not is_preferred(each[1].spec(each[0])))
        chosen = [each for row in zip_longest(*kinds.values()) for each in row if each][:compiled]
        parsers = [parser for each in chosen for parser in tester.generate(*each)]
        for start in range(0, len(parsers), PARSERS_PER_UNIT):
            tester.compare(parsers[start:start + PARSERS_PER_UNIT])
    print(f"classes: {dict(tester.classes)}\nplans: {dict(tester.plans)}\n"
          f"with the values of loops: {dict(tester.collecting)}\n"
          f"{len(chosen)} compiled, {tester.evaluations} evaluations, {tester.faults} faults")
    # Three parsers can evaluate as they go, and there are three ways to evaluate a tree.
    if len(tester.classes) != len(CLASSES) + 1 or (compiled and len(+tester.collecting) != 6):
        sys.exit("some class or plan never came up")
    sys.exit(tester.faults != 0)


if __name__ == "__main__":
    main()
