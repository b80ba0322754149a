"""With one wrong token in each of many programs of an indented language with soft keywords, at
least 95% get exactly one error. A token is left out, added or replaced; a change that leaves a
correct program does not count. Two such programs in a row must mostly get two errors, which a
parser that skips too much or keeps quiet would not give.

usage: one_error_test.py BIN [PROGRAMS [SEED]]
"""

import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

SPEC = r"""
%token NAME "name" = /[a-z_]+/;
%token NUMBER "number" = /\d+/;
%token STRING "string" = /"[^"\n]*"/;
%skip /#.*/;
%layout NEWLINE INDENT DEDENT;
%soft 'match' 'case' 'type';
%left 'or';
%left 'and';
%precedence 'not';
%left '==' '<' 'in';
%left '+' '-';
%left '*';
%precedence '(' '[' '.';

program   : statement* ;
statement : simple NEWLINE
          | 'if' expr block ('elif' expr block)* ['else' block]
          | 'while' expr block
          | 'for' NAME 'in' expr block
          | 'def' NAME '(' [NAME % ','] ')' block
          | 'match' expr ':' NEWLINE INDENT ('case' expr block)+ DEDENT ;
simple    : expr ['=' expr] | 'type' NAME '=' expr | 'return' expr? | 'pass' ;
block     : ':' (simple NEWLINE | NEWLINE INDENT statement+ DEDENT) ;
expr      : expr ('or' | 'and' | '==' | '<' | 'in' | '+' | '-' | '*') expr
          | 'not' expr
          | expr '(' items ')' | expr '[' expr ']' | expr '.' NAME
          | NAME | NUMBER | STRING | '(' expr ')' | '[' items ']'
          | '{' (expr ':' expr ',')* [expr ':' expr] '}' ;
items     : (expr ',')* expr? ;
"""
MAIN = """
#include "snake.cpp"
#include <iostream>
int main() {
  for (std::string text; std::getline(std::cin, text, '$');) {
    auto result = snake::parse(text);
    // The note that the parser gives up counts as a second error.
    std::cout << result.diagnostics.size() << std::endl;
  }
}
"""
NAMES = "a b count item total f g".split()
SOFT = ["match", "case", "type"]
OPERATORS = "or and == < in + - *".split()
TOKENS = [*SOFT, *OPERATORS, *"x 7 \"s\" if elif else while for def return pass not".split(),
          *"()[]{},:.="]


class Program:
    """A list of lines, each its indentation and its tokens."""

    def __init__(self, rng):
        self.rng, self.lines = rng, []
        for _ in range(rng.randint(3, 7)):
            self.statement(0)

    def put(self, *tokens):
        self.lines[-1][1].extend(tokens)

    def name(self):
        # At the start of a statement they would be keywords.
        is_free = self.lines[-1][1] and self.lines[-1][1][-1] != ":"
        self.put(self.rng.choice(NAMES + SOFT if is_free else NAMES))

    def items(self, opener, closer, depth):
        """On one line, or on one each, with the closer on the last or on a line of its own."""
        rng, indentation = self.rng, self.lines[-1][0]
        style = rng.choice(["flat"] * 8 + ["hanging", "block"])
        self.put(opener)
        count = rng.randint(0 if style == "flat" else 2, 3)
        for index in range(count):
            if style == "block" or (style == "hanging" and index):
                self.lines.append((indentation + (4 if style == "block" else 7), []))
            self.expr(depth + 1)
            if opener == "{":
                self.put(":")
                self.expr(depth + 1)
            if index + 1 < count or style == "block":
                self.put(",")
        if style == "block":
            self.lines.append((indentation, []))
        self.put(closer)

    def expr(self, depth=0):
        rng = self.rng
        form = rng.randrange(11 if depth < 2 else 3)
        if form == 0:
            self.put(rng.choice(["1", "42", '"text"']))
        elif form < 3:
            self.name()
        elif form < 5:
            self.expr(depth + 1)
            self.put(rng.choice(OPERATORS))
            self.expr(depth + 1)
        elif form < 7:
            self.name()
            self.items("(", ")", depth)
        elif form == 7:
            self.name()
            self.put(".")
            self.name()
        elif form == 8:
            self.items(*rng.choice(["[]", "{}"]), depth)
        else:
            if form == 9:
                self.name()
            self.put("[" if form == 9 else "(")
            self.expr(depth + 1)
            self.put("]" if form == 9 else ")")

    def clause(self, indentation, *tokens, has_expr=True):
        self.lines.append((indentation, list(tokens)))
        if has_expr:
            self.expr()
        self.put(":")
        if self.rng.random() < 0.1:
            return self.simple()
        for _ in range(self.rng.randint(1, 3)):
            self.statement(indentation + 4)

    def simple(self):
        self.put(*self.rng.choice(["", "", "a =", "total =", "return", "type t ="]).split())
        self.expr()

    def statement(self, indentation):
        rng = self.rng
        form = rng.randrange(12) if indentation < 12 else 5
        if form == 0:
            self.clause(indentation, "if")
            for _ in range(rng.randrange(2)):
                self.clause(indentation, "elif")
            if rng.random() < 0.5:
                self.clause(indentation, "else", has_expr=False)
        elif form == 1:
            self.clause(indentation, *rng.choice([["while"], ["for", "type", "in"]]))
        elif form == 2:
            self.clause(indentation, *"def match ( a , case )".split(), has_expr=False)
        elif form == 3:
            self.lines.append((indentation, ["match", "item", ":"]))
            for _ in range(rng.randint(1, 3)):
                self.clause(indentation + 4, "case")
        else:
            self.lines.append((indentation, []))
            self.simple()

    def spoil(self):
        """Gives what it did."""
        rng = self.rng
        tokens, at = rng.choice([(line, at) for _, line in self.lines for at in range(len(line))])
        change = rng.choice(["left out", "added", "replaced"])
        at += change == "added" and rng.random() < 0.5
        tokens[at:at + (change != "added")] = [] if change == "left out" else [rng.choice(TOKENS)]
        return change

    def __str__(self):
        return "".join(" " * width + " ".join(tokens) + "\n" for width, tokens in self.lines)


def main():
    anoa = Path(sys.argv[1]).resolve() / "anoa"
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 1000
    rng = random.Random(int(sys.argv[3]) if len(sys.argv) > 3 else 1)
    tally, noisy, wrong = Counter(), [], []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "snake.anoa").write_text(SPEC)
        (folder / "main.cc").write_text(MAIN)
        subprocess.run([anoa, "gen", "snake.anoa", "-o", "."], cwd=folder, check=True)
        subprocess.run(["g++", "-std=c++17", "-DANOA_CHECKS", "-I.", "main.cc"], cwd=folder,
                       check=True)
        with subprocess.Popen(["./a.out"], cwd=folder, text=True, stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE) as parser:
            def errors_in(program):
                print(program, end="$", file=parser.stdin, flush=True)
                return int(parser.stdout.readline())

            while tally.total() < count:
                program = Program(rng)
                assert errors_in(program) == 0, f"a correct program is refused:\n{program}"
                change = program.spoil()
                if errors := errors_in(program):
                    tally[change, errors == 1] += 1
                    wrong.append(str(program))
                if errors > 1:
                    noisy.append(str(program))
            pairs = [errors_in(a + b) == 2 for a, b in zip(wrong[::2], wrong[1::2])]
    for change in sorted({change for change, _ in tally}):
        print(f"{change}: {tally[change, True]} of {tally[change, True] + tally[change, False]}")
    print(f"{count - len(noisy)} of {count} get exactly one error")
    print(f"{sum(pairs)} of {len(pairs)} pairs get exactly two")
    if sum(pairs) < 0.9 * len(pairs):
        sys.exit("too few pairs")
    if len(noisy) > 0.05 * count:
        sys.exit("Among the others:\n" + "\n".join(sorted(noisy, key=len)[:3]))


if __name__ == "__main__":
    main()
