"""Generated scanners find what a slow reference finds, alone and under each kind of parser, and
take linear time. Usage: scanner_test.py BIN [COUNT] [SEED]

A parser looks only for the tokens that may come next, so each random scanner gets a random LL(1)
grammar. Each seed is one program, under sanitizers; the seeds take turns with the compilers.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from codecs import BOM_UTF8
from pathlib import Path

from scanner_model import Pattern, Scanner, longest, random_in_context

PARSERS = {"ell": ["--parser=ell"], "code": ["--parser=elr", "--style=code"],
           "tables": ["--parser=lalr", "--style=tables"], "earley": ["--parser=earley"]}
COMPILERS = [["g++"], ["clang++-19", "-DANOA_NO_SIMD"], ["clang++-19"], ["g++", "-DANOA_NO_SIMD"],
             ["g++", "-O2", "-fno-sanitize=all"],  # With them, one seed can take it minutes.
             ["clang++-19", "-O2"]]
FLAGS = ("-std=c++17 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror "
         "-DANOA_CHECKS -fsanitize=address,undefined "
         "-fno-sanitize-recover=all -fsanitize-coverage=trace-pc")
RULES = 3
# Tokens that look ahead to the end of the input: with a loop, with a cycle of states, by a
# lookahead, past an anchor that fails, and in search of a closer.
BACKING_UP = """
%token A = 'a'; %token AB = /a+b/; %token X = /[xy]/; %token XY = /(xy)+z/; %token SLASH = '/';
%token STAR = '*'; %skip /\\/\\*([^*]|\\*+[^*/])*\\*+\\//; %skip / /; %token GAP = / +!/;
%token X = /c(?=c*d)/; %token X = /[ce]/; %token X = /e+(?!e*\\z)/; %token X = /^-#[-#]*!/m;
%token X = /[-#]/; %token X = /<.*?(?=[<>])/s; %token X = /\\[(\\d*)\\[.*?\\]\\1\\]/s;
%token X = /[\\[\\]\\d<]/; %token X = /=.*?(?=!)/; %token X = '=';
start : (A | AB | X | XY | SLASH | STAR | GAP)*;
"""


class Grammar:
    """`start : r0*`. A rule maps each first token to the rest of its alternative, whose items are
    ("one", token), ("call", rule) or (repeat operator, tokens), the last always before a token."""

    def __init__(self, rng, scanner):
        tokens = [f"T{number}" for number in range(scanner.tokens)]
        self.rules = []
        for rule in range(RULES):
            firsts = rng.sample(tokens, rng.randint(1, 3 if rule else len(tokens)))
            if len(scanner.modes) > 1:
                self.rules.append(dict.fromkeys(firsts if rule else tokens, []))
            else:
                self.rules.append({first: self.rest(rng, rule, tokens) for first in firsts})

    @staticmethod
    def rest(rng, rule, tokens):
        items = []
        for kind in rng.choices(["one", "call", "*", "?"], k=rng.choice([0, 0, 1, 2])):
            last, *others = rng.sample(tokens, rng.choice([2, 2, 3]))
            if kind == "call" and rule + 1 < RULES:
                items.append((kind, rng.randrange(rule + 1, RULES)))
            else:
                items += [(kind, others)] * (kind in "*?") + [("one", last)]
        return items

    def text(self):
        def seen(token):
            return f'({token} {{ saw("{token}", @{token}); }})'

        def item(kind, what):
            if kind in "*?":
                return f"({' | '.join(map(seen, what))}){kind}"
            return seen(what) if kind == "one" else f"r{what}"

        text = "start : r0*;\n"
        for number, rule in enumerate(self.rules):
            alternatives = [" ".join([seen(first), *(item(*each) for each in rest)])
                            for first, rest in rule.items()]
            text += f"r{number} : " + "\n  | ".join(alternatives) + ";\n"
        return text

    def derive(self, rng, rule):
        tokens = [rng.choice(list(self.rules[rule]))]
        for kind, what in self.rules[rule][tokens[0]]:
            if kind in "*?":
                tokens += rng.choices(what, k=rng.randrange(2 if kind == "?" else 4))
            else:
                tokens += [what] if kind == "one" else self.derive(rng, what)
        return tokens

    def accepts(self, tokens):
        rest = [None, *reversed(tokens)]

        def parse(rule):
            return rest[-1] in self.rules[rule] and all(
                take(*item) for item in self.rules[rule][rest.pop()])

        def take(kind, what):
            if kind in "*?":
                while rest[-1] in what and rest.pop() and kind == "*":
                    pass
                return True
            return parse(what) if kind == "call" else rest[-1] == what and rest.pop()

        while rest[-1]:
            if not parse(0):
                return False
        return True


def spell(rng, scanner, tokens):
    """A text that mostly has these tokens. A spelling is tried a few times before it is kept."""
    patterns = scanner.modes[0]
    skips = [each for each in patterns if each.token is None]
    text, last = "", None
    for token in tokens:
        for _ in range(6):
            pattern = rng.choice([each for each in patterns if f"T{each.token}" == token])
            gap = [rng.choice(skips).sample(rng) if skips else rng.choice(" \n\t")
                   for _ in range(rng.choice([0, 1, 1, 2]))]
            longer = text + "".join(gap) + pattern.sample(rng)
            found = scanner.scan(scanner.encode(longer[last or 0:]), {})
            if found and found[-1][0] == token and len(found) == 1 + (last is not None):
                break
        else:
            if rng.random() < 0.9:
                return None
        text, last = longer, len(text) + len("".join(gap))
    return text


def wander(rng, scanner):
    """A text of matches in whichever mode it has come to."""
    text, stack = "", [0]
    for _ in range(rng.randrange(30)):
        piece = rng.choice(scanner.modes[stack[-1]]).sample(rng)
        found = longest(scanner.modes[stack[-1]], piece, 0)[1]
        if found and found.switch == "pop":
            stack = stack[:-1] or stack
        elif found and found.switch is not None:
            stack = stack[:len(stack) - found.replaces] + [found.switch]
        text += piece
    return text


def inputs(rng, scanner, grammar):
    texts = [wander(rng, scanner) for _ in range(30)]
    if len(scanner.modes) == 1:
        phrases = [spell(rng, scanner, grammar.derive(rng, 0)) for _ in range(80)]
        phrases = [each for each in phrases if each] or texts
        skips = [each.sample(rng) for each in scanner.modes[0] if each.token is None]
        texts += phrases + [rng.choice(skips or " ").join(rng.choices(phrases, k=6))
                            for _ in range(30)]
    result = [b""] + [scanner.encode(text) for text in texts]
    for data in rng.choices(result, k=60):
        at = rng.randint(0, len(data))
        stray = rng.choice([b"", b"\0", b"\xff", b"\xc3", b"a", b"A", b" ", b'"'])
        result.append(rng.choice([data[:at], data[:at] + stray + data[at + rng.randrange(2):]]))
    result += [BOM_UTF8 + data for data in result[:3]]
    return list(filter(scanner.knows, result))


class Program:
    """One spec with each kind of parser. `run` gives the answers of the scanner and of each."""

    def __init__(self, anoa, folder, spec, compiler):
        self.folder, self.spec = folder, spec
        source = f'#include "{Path(__file__).resolve().with_name("scanner_driver.h")}"\n'
        calls = "run(argv[1], scan<ell::Scanner>);\n"
        for name, flags in PARSERS.items():
            (folder / f"{name}.anoa").write_text(spec, encoding="utf-8")
            self.call([anoa, "gen", f"{name}.anoa", *flags])
            source += f'#include "{name}.cpp"\n'
            calls += (f"run(argv[1], [](std::string_view text) "
                      f'{{ if (!{name}::parse(text)) answer = " refused"; }});\n')
        (folder / "main.cpp").write_text(f"{source}int main(int, char** argv) {{\n{calls}}}\n")
        self.call([compiler[0], *FLAGS.split(), *compiler[1:], "main.cpp", "-o", "main"])

    def check(self, holds, problem):
        if not holds:
            sys.exit(f"{self.spec}\n{problem}")

    def call(self, command):
        result = subprocess.run(command, cwd=self.folder, capture_output=True, timeout=600,
                                text=True, errors="replace")
        self.check(result.returncode == 0, f"{command}:\n{result.stderr[:4000]}")
        return result.stdout

    def run(self, texts):
        (self.folder / "input").write_bytes(b"".join(b"%d:%s" % (len(t), t) for t in texts))
        lines = [line.split() for line in self.call(["./main", "input"]).splitlines()]
        self.check(len(lines) == len(texts) * (1 + len(PARSERS)), "some answers are missing")
        return [dict(zip(["scanner", *PARSERS], lines[at::len(texts)])) for at in range(len(texts))]

    def check_linear(self, units):
        """Four times the text would take sixteen times the steps if scanning were quadratic."""
        for unit in units:
            # A %d makes each copy another.
            text = b"".join(unit.replace(b"%d", b"%05d" % count) for count in range(12000))
            short, long = self.run([text[:size // len(unit) * len(unit)] for size in (3000, 12000)])
            for name in short:
                self.check(int(long[name][0]) < 5.5 * int(short[name][0]),
                           f"{name} takes {short[name][0]} and {long[name][0]} steps on {unit}")


def check_seed(anoa, folder, seed):
    rng = random.Random(seed)
    scanner = Scanner(rng, has_contexts=seed % 3 != 0)
    grammar = Grammar(rng, scanner)
    program = Program(anoa, folder, f"// Seed {seed}\n{scanner.declarations()}{grammar.text()}",
                      COMPILERS[seed % len(COMPILERS)])
    texts = inputs(rng, scanner, grammar)
    accepted = 0
    for text, answers in zip(texts, program.run(texts)):
        spans = [lexeme.split(",")[1:] for lexeme in answers["scanner"][1:] if lexeme[0] == "?"]
        lexemes = scanner.scan(text, {int(begin): int(end) for begin, end in spans})
        is_valid = grammar.accepts([lexeme[0] for lexeme in lexemes])
        accepted += is_valid
        for name, (_, *answer) in answers.items():
            expected = ["%s,%s,%s" % lexeme for lexeme in lexemes]
            expected = expected if is_valid or name == "scanner" else ["refused"]
            program.check(answer == expected, f"{name} on {text}:\n{answer}, and not\n{expected}")
    beginnings = [scanner.encode(each.sample(rng))[:-1][:8] for each in scanner.modes[0]
                  if not each.is_literal]
    program.check_linear([each for each in beginnings if each][:2])
    return accepted, len(texts)


def check_interpreted(anoa, folder, seed):
    """`anoa parse` needs no compiler, so it can try many more patterns. Gives how many matches
    those have had."""
    rng = random.Random(seed)
    sources = [random_in_context(rng, ["a", "a", "b", "c", ".", "[ab]", r"\n"]) for _ in range(3)]
    patterns = [Pattern(text, False, flags, False)
                for text, flags in (source.rsplit("/", 1) for source in sources + ["./s"])]
    spec = "".join(f"%token T{number} = {each.source};\n" for number, each in enumerate(patterns))
    text = "".join(rng.choice([each.sample(rng)[:40], rng.choice("abc\n")])
                   for each in rng.choices(patterns[:3], k=30))
    text = re.sub("[^abc\n]", "c", text)
    expected, at = [], 0
    while at < len(text):
        end, pattern = longest(patterns, text, at)
        if not pattern:  # It is never closed. What is left of the text is tried instead.
            expected, at, text = [], 0, text[:at] + text[at + 1:]
            continue
        expected.append(f"T{patterns.index(pattern)}:{json.dumps(text[at:end])}")
        at = end
    (folder / "random.anoa").write_text(spec + "s : (T0 | T1 | T2 | T3)*;\n")
    (folder / "text").write_text(text)
    result = subprocess.run([anoa, "parse", "random.anoa", "text"], cwd=folder, timeout=600,
                            capture_output=True, text=True)
    if re.search("error: .*can never match", result.stderr):
        return 0
    if result.returncode != 0 or re.findall(r'T\d:"[^"]*"', result.stdout) != expected:
        sys.exit(f"{spec}on {text!r}:\n{result.stderr}{result.stdout}and not\n{' '.join(expected)}")
    return sum(not each.startswith("T3") for each in expected)


def main():
    anoa = Path(sys.argv[1]).resolve() / "anoa"
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 3
    first = int(sys.argv[3]) if len(sys.argv) > 3 else 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        matches = sum(check_interpreted(anoa, folder, seed)
                      for seed in range(30 * first, 30 * (first + count)))
        assert matches > 30 * count, "the random patterns match too seldom"
        counts = [check_seed(anoa, folder, seed) for seed in range(first, first + count)]
        if first == 0:
            program = Program(anoa, folder, BACKING_UP, COMPILERS[3])
            program.check_linear([b"a", b"xy", b"/* ", b" ", b"c", b"e", b"-#", b"<a",
                                  b"[%d[", b"="])
    accepted, total = map(sum, zip(*counts))
    assert 0.1 * total < accepted < total, "the inputs are too much alike"
    print(f"{count} scanners agree on {total} inputs, of which the parsers accept {accepted}")


if __name__ == "__main__":
    main()
