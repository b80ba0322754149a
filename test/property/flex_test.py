"""Runs random scanners through Flex and anoa-flex, and compares what they do with random input.

Usage: flex_test.py BIN [COUNT] [SEED]
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

CONDITIONS = ["INITIAL", "INCLUSIVE", "EXCLUSIVE"]
ATOMS = ["a", "b", "c", "A", '"ab"', r"\n", '" "', ".", "[ab]", "[^a]", r"[^c\n]", r"\0", r"\xe9",
         "[a-c]{-}[b]", "[[:alpha:]_0-9]", "{WORD}", "{EITHER}", "(?i:a)", "(?s:.)", "(?x: a b )"]

LEXEMES = ["[A-Za-z_][A-Za-z0-9_]*", "[a-z]+", r"[ \n]+", r'\"([^"\\\n]|\\.)*\"', "c[^c]*c",
           '"_".*']

# Every program reads inputs from one file, each in a way that the number before it selects.
PROLOGUE = r"""
%{
#include <stdio.h>
static char data[4096];
static int size, fed, chunk, budget;
#define YY_INPUT(buf, result, max) { \
  result = size - fed < chunk ? size - fed : chunk; \
  if (result > max) result = max; \
  memcpy(buf, data + fed, (size_t) result); fed += result; }
#define ECHO SHOW(0)
#define SHOW(rule) show(rule, YY_START, yylineno, yytext, yyleng)
static void show(int rule, int condition, int line, const char *text, int length) {
  printf("%d<%d>@%d:", rule, condition, line);
  fwrite(text, 1, (size_t) length, stdout);
  printf("|%d\n", text[length]);
}
%}
%s INCLUSIVE
%x EXCLUSIVE
WORD [a-c]+
EITHER a|bc
%%
"""
EPILOGUE = r"""
%%
int main(void) {
  while (scanf("%d %d:", &chunk, &size) == 2 && fread(data, 1, size, stdin) == (size_t) size) {
    int token;
    START;
    fed = 0, budget = 50;
    if (chunk == 0)
      yy_scan_bytes(data, size LAST);
    else
      yy_switch_to_buffer(yy_create_buffer(NULL, BUFFER LAST) LAST);
    yyset_lineno(1 LAST);
    while ((token = yylex(ONLY)) != 0)
      printf("token %d\n", token);
    yylex_destroy(ONLY);
    puts("done");
  }
  return 0;
}
"""


def pattern(rng, depth):
    kind = rng.randrange(6) if depth else 0
    if kind <= 1:
        return rng.choice(ATOMS)
    if kind == 2:
        return f"({pattern(rng, depth - 1)}|{pattern(rng, depth - 1)})"
    if kind == 3:
        return f"({pattern(rng, depth - 1)}){rng.choice(['*', '+', '+', '?', '{2}', '{1,2}'])}"
    return pattern(rng, depth - 1) + pattern(rng, depth - 1)


def rule_pattern(rng):
    """Flex cuts a trailing context wrongly if its start could also end the head, so none can."""
    prefix = rng.choice(["", "", "", "<*>", "<EXCLUSIVE>", "<INITIAL,INCLUSIVE>"])
    prefix += "^" if rng.random() < 0.15 else ""
    kind = rng.randrange(12)
    if kind == 0:
        return f"{prefix}{pattern(rng, 1)}b$"
    if kind == 1:
        return f"{prefix}a/{pattern(rng, 2)}"
    if kind == 2:
        return f"{prefix}[ab]+/c[ab]*"
    if kind == 3:
        return prefix + rng.choice(LEXEMES)
    return prefix + pattern(rng, 3)


def random_word(rng):
    return "".join(rng.choices(["a", "b", "c", "ab", "A", "d"], k=rng.choice([1, 2, 3, 4, 5, 13])))


def keyword(rng, word):
    form = rng.choice(6 * ["{}"] + ["(?i:{})", "{}c?", "<INCLUSIVE>{}", "^{}", '{}" "+a'])
    return form.format(word)


def action(rng, number, feature):
    if rng.random() < 0.15:
        return ";"
    extra = rng.choice(["", "", f"return {number};", f"BEGIN {rng.choice(CONDITIONS)};"] + 2 * [{
        "plain": "",
        "reject": "if (--budget > 0) REJECT;",
        "more": rng.choice(["yymore();", "if (yyleng > 1 && --budget > 0) yyless(yyleng - 1);"]),
        "unput": "if (--budget > 0) { unput('b'); unput(budget % 2 ? 'a' : '\\n'); }",
        "input": 'printf("input %d\\n", input(ONLY));',
        "peek": "{ int c = input(ONLY); if (c) unput(c); }",
        "stack": "if (budget++ % 2) yy_pop_state(ONLY); else yy_push_state(budget % 3 LAST);",
    }[feature]])
    return f"{{ SHOW({number}); {extra} }}"


def scanner(rng, words):
    feature = rng.choice(["plain", "plain", "reject", "more", "unput", "input", "peek", "stack"])
    reentrant = rng.random() < 0.3
    options = ["noyywrap", "nowarn", "stack"] + ["reentrant"] * reentrant
    options += ["caseless"] * (rng.random() < 0.2)
    # Flex counts the lines of a rejected match twice.
    options += ["yylineno"] * (feature != "reject" and rng.random() < 0.6)
    options += ["array"] * (feature == "plain" and rng.random() < 0.2)
    macros = {"START": "yyscan_t yyscanner; yylex_init(&yyscanner)" if reentrant else "",
              "ONLY": "yyscanner" if reentrant else "",
              "LAST": ", yyscanner" if reentrant else ""}
    rules = [f"{rule_pattern(rng)} {action(rng, n, feature)}" for n in range(1, rng.randint(2, 8))]
    if words:
        rules = rules[:rng.choice([0, 1, 3])]
        for number, word in enumerate(words, 10):
            rules.insert(rng.randrange(2), f"{keyword(rng, word)} {action(rng, number, feature)}")
        rules.append(f"{rng.choice(LEXEMES[:2])} {action(rng, 9, feature)}")
    if rng.random() < 0.15:
        rules.append("<*>z[ab]*a[ab]{10} SHOW(99);")  # Too many states for direct code.
    if rng.random() < 0.5:
        rules.append('<EXCLUSIVE><<EOF>> { puts("unclosed"); yyterminate(); }')
    top = "".join(f"#define {name} {value}\n" for name, value in macros.items())
    text = f"%top{{\n{top}}}\n%option {' '.join(options)}{PROLOGUE}" + "\n".join(rules) + EPILOGUE
    if "yylineno" in options:  # Flex does not count the newlines that (?s:.) matches.
        text = text.replace("(?s:.)", r"(.|\n)")
    return text, feature


def inputs(rng, feature, words):
    pieces = [b"a", b"a", b"b", b"c", b"ab", b"A", b"\n", b" ", b"\0", b"\xe9", b"_", b'"']
    pieces += [b"a" * 70, b"ab" * 40]
    for word in words:
        pieces += [f" {each} ".encode() for each in (word, word.upper(), word.replace("b", "c", 1))]
    # At the end of a string, Flex's input() reads a file; and unput() needs room in a string.
    chunks = [1, 3, 4096] + ([] if feature in ("input", "unput", "peek") else [0])
    result = b""
    for _ in range(40):
        text = b"".join(rng.choices(pieces, k=rng.randrange(25)))
        result += b"%d %d:%s" % (rng.choice(chunks), len(text), text)
    return result


def run(tool, folder, data, flags):
    subprocess.run([tool, "-o", "scanner.c", "scanner.l"], cwd=folder, check=True)
    subprocess.run(["gcc", *flags, "scanner.c", "-o", "scanner"], cwd=folder, check=True)
    return subprocess.run([folder / "scanner"], input=data, stdout=subprocess.PIPE, timeout=60,
                          check=True).stdout


def main():
    stand_in = Path(sys.argv[1]).resolve() / "anoa-flex"
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 40
    first = int(sys.argv[3]) if len(sys.argv) > 3 else 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for seed in range(first, first + count):
            rng = random.Random(seed)
            words = [random_word(rng) for _ in range(rng.choice([0, 0, 0, 6, 30]))]
            text, feature = scanner(rng, words)
            data = inputs(rng, feature, words)
            (folder / "scanner.l").write_text(text)
            expected = run("flex", folder, data, ["-w", "-DBUFFER=16384"]).split(b"\n")
            flags = ["-Wall", "-Wextra", "-Werror", f"-DBUFFER={rng.choice([1, 100, 16384])}",
                     "-DYY_READ_BUF_SIZE=64"]
            flags += rng.choice([[], [], ["-DYY_NO_SIMD"], ["-fsanitize=address,undefined"]])
            actual = run(stand_in, folder, data, flags).split(b"\n")
            assert expected.count(b"done") == 40
            if actual != expected:
                at = next(i for i, pair in enumerate(zip(expected, actual)) if pair[0] != pair[1])
                around = slice(max(at - 4, 0), at + 3)
                sys.exit(f"{text}\nseed {seed}:\nflex: {expected[around]}\nanoa: {actual[around]}")
    print(f"{count} scanners agree")


if __name__ == "__main__":
    main()
