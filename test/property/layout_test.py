"""On random texts, every kind of parser gets from %layout the tokens that a slow reference does, at
the same places. The reference in turn agrees with Python's own tokenizer.

usage: layout_test.py BIN [TEXTS [SEED]]
"""

import io
import random
import re
import subprocess
import sys
import tempfile
import tokenize
from collections import Counter
from pathlib import Path

SPEC = r"""
%token WORD = /[a-z]+|"[^"\n]*"|'''[^']*'''/;
%skip /#[^\r\n]*/;
%skip /\\\r?\n/;
%layout NEWLINE INDENT DEDENT;
%syn <std::string> seen : file lines block word;
file  : { $$.seen = ""; } [block { $$.seen += $block.seen; }] lines { $$.seen += $lines.seen; }
        EOF { $$.seen += show("E", @EOF); } ;
lines : { $$.seen = ""; } ((word { $$.seen += $word.seen; })+
        NEWLINE { $$.seen += show("N", @NEWLINE); } [block { $$.seen += $block.seen; }])* ;
block : INDENT lines DEDENT { $$.seen = show("I", @INDENT) + $lines.seen + show("D", @DEDENT); } ;
word  : (WORD | '(' | ')' | '[' | ']' | '{' | '}') { $$.seen = show("w", @$); } ;
"""
# Neither changes the tokens of these texts. The second makes the parser read a stream.
BLANKS = r"%skip /\s+/;"
STREAM = r"""
%skip '<' -> push(comment);
%mode comment { %skip '>' -> pop; %skip /[^>]/; }
%skip '~' { take(1); };
"""
VARIANTS = {
    "ell": ("", ["--parser=ell"]),
    "code": (BLANKS, ["--style=code"]),
    "tables": ("", ["--style=tables"]),
    "earley": (BLANKS, ["--parser=earley"]),
    "stream": (STREAM, ["--parser=ell"]),
    "stream_tree": (STREAM, ["--style=tables", "--evaluate=tree"]),
}
SHOW = """#include "anoa/diagnostic.h"
static std::string show(const char* name, anoa::Span span) {
  return name + std::to_string(span.begin) + "-" + std::to_string(span.end) + " ";
}
"""
MAIN = """
#include <fstream>
#include <iostream>
template <class Parse> void answer(Parse parse, const char* path) {
  std::ifstream file(path, std::ios::binary);
  for (std::string text; std::getline(file, text, '$');) {
    std::vector<char> exact(text.begin(), text.end());
    auto result = parse(std::string_view(exact.data(), exact.size()));
    if (result)
      std::cout << result->seen << '\\n';
    else
      std::cout << result.diagnostics[0].span.begin << ' '
                << result.diagnostics[0].message << '\\n';
  }
}
"""
MISALIGNED = "this line lines up with no open block"
TABS = "the depth of this line depends on the width of a tab; indent it as the lines above"
PIECE = re.compile(r"""(?P<word>[a-z]+|"[^"\n]*"|'''[^']*'''|[][(){}])|(?P<end>\r?\n)"""
                   r"|[ \t]|#[^\r\n]*|\\\r?\n|<[^>]*>|~(?s:.)")


def logical_lines(text):
    """Each is its indentation, the spans of its words and that of its line end."""
    lines, start, words, depth = [], 0, [], 0
    for piece in [*PIECE.finditer(text), None]:
        if piece and piece["word"]:
            words.append(piece.span())
            depth += (piece[0] in "([{") - (piece[0] in ")]}")
        elif not piece or (piece["end"] and depth == 0):
            end = piece.span() if piece else (len(text), len(text))
            if words:
                lines.append((re.match(r"[ \t]*", text[start:])[0], words, end))
            start, words = end[1], []
    return lines


def reference(text):
    """The tokens as the spec shows them, or else the place and the message of the first error."""
    def widths(blanks):
        return len(blanks.expandtabs(8)), len(blanks)

    tokens, blocks, last = [], [(0, 0)], 0
    for blanks, words, end in logical_lines(text):
        (wide, narrow), first = widths(blanks), words[0][0]
        if wide > blocks[-1][0]:
            if narrow <= blocks[-1][1]:
                return f"{first} {TABS}"
            blocks.append((wide, narrow))
            tokens.append(("I", first, first))
        while wide < blocks[-1][0]:
            blocks.pop()
            tokens.append(("D", last, last))
        if blocks[-1] != (wide, narrow):
            return f"{first} {TABS if blocks[-1][0] == wide else MISALIGNED}"
        tokens += [("w", *span) for span in words] + [("N", *end)]
        last = end[1]
    tokens += [("D", last, last)] * (len(blocks) - 1) + [("E", len(text), len(text))]
    return "".join(f"{name}{begin}-{end} " for name, begin, end in tokens)


def kinds_by_python(text):
    letters = {tokenize.NEWLINE: "N", tokenize.INDENT: "I", tokenize.DEDENT: "D",
               tokenize.ENDMARKER: "E", tokenize.NL: "", tokenize.COMMENT: ""}
    return "".join(letters.get(token.type, "w")
                   for token in tokenize.generate_tokens(io.StringIO(text, newline="").readline))


def random_text(rng, has_stream_forms):
    line_end = rng.choice(["\n", "\n", "\r\n"])
    steps = rng.choice([[" ", "  ", "    "], ["\t"], ["  ", "\t"], [" " * 70]])

    def blanks():
        return "".join(rng.choices(steps, k=rng.randrange(3)))

    def words(depth):
        text = ""
        for index in range(rng.randint(1, 3)):
            gaps = [" ", " ", "\t", " \\" + line_end + blanks()] if index else [""]
            if depth:
                gaps += [line_end + blanks(), " # (" + line_end * 2 + blanks()]
            if has_stream_forms:
                gaps += [f"<({line_end}  >", "~\n"]
            text += rng.choice(gaps)
            if depth < 2 and rng.random() < 0.2:
                opener, closer = rng.choice(["()", "[]", "{}"])
                text += opener + words(depth + 1) + rng.choice(["", line_end]) + closer
            else:
                text += rng.choice(["a", "word", '"( #"', f"'''{line_end} ['''"])
        return text

    lines, blocks = [], [""]
    for _ in range(rng.randrange(12)):
        if rng.random() < 0.2:
            lines.append(blanks() + rng.choice(["", "# note ["]))
            continue
        if rng.random() < 0.4:
            blocks.append(blocks[-1] + rng.choice(steps))
        elif rng.random() < 0.5:
            del blocks[rng.randint(1, len(blocks)):]
        indentation = blanks() if rng.random() < 0.05 else blocks[-1]
        if rng.random() < 0.03:
            indentation = indentation.expandtabs(8)
        lines.append(indentation + words(0) + rng.choice(["", "", " ", " # note"]))
    return line_end.join(lines) + rng.choice(["", line_end])


def answer_of_anoa_parse(anoa, spec, text):
    """Without the places of tokens."""
    done = subprocess.run([anoa, "parse", spec], input=text.encode(), capture_output=True)
    if done.returncode != 0:
        return re.search(r"error: (.*)", done.stderr.decode())[1]
    names = re.findall(r"\((word)\b|\b(NEWLINE|INDENT|DEDENT|EOF):", done.stdout.decode())
    return "".join((word or other)[0] for word, other in names)


def without_places(answer):
    return re.sub(r"^\d+ |\d+-\d+ ", "", answer)


def main():
    anoa = Path(sys.argv[1]).resolve() / "anoa"
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 1000
    rng = random.Random(int(sys.argv[3]) if len(sys.argv) > 3 else 1)
    texts = {extra: [random_text(rng, extra == STREAM) for _ in range(count)]
             for extra in ("", BLANKS, STREAM)}
    faults, seen = [], Counter()

    def compare(who, text, answer, expected):
        seen[who] += 1
        if answer != expected:
            faults.append(f"{who} on {text!r}\n  gives    {answer}\n  expected {expected}")

    for text in texts[""]:
        expected = without_places(reference(text))
        seen[expected if expected in (MISALIGNED, TABS) else "accepted"] += 1
        # Versions of Python differ on a last line with no line end and no token.
        if expected not in (MISALIGNED, TABS) and text.endswith("\n"):
            compare("Python", text, kinds_by_python(text), expected)

    with tempfile.TemporaryDirectory() as scratch:
        folder, calls = Path(scratch), ""
        for name, (extra, flags) in VARIANTS.items():
            (folder / f"{name}.anoa").write_text(SPEC + extra)
            (folder / f"{name}.txt").write_bytes("".join(t + "$" for t in texts[extra]).encode())
            subprocess.run([anoa, "gen", f"{name}.anoa", "-o", ".", *flags], cwd=folder, check=True)
            calls += f'  answer([](auto text) {{ return {name}::parse(text); }}, "{name}.txt");\n'
        (folder / "main.cc").write_text(
            SHOW + "".join(f'#include "{name}.cpp"\n' for name in VARIANTS)
            + MAIN + f"int main() {{\n{calls}}}\n")
        subprocess.run(["g++", "-std=c++17", "-Wall", "-Wextra", "-Wconversion", "-Wshadow",
                        "-Werror", "-DANOA_CHECKS", "-I.", "main.cc"], cwd=folder, check=True)
        answers = iter(subprocess.run(["./a.out"], cwd=folder, check=True, text=True,
                                      stdout=subprocess.PIPE).stdout.splitlines())
        for name, (extra, _) in VARIANTS.items():
            for text in texts[extra]:
                compare(name, text, next(answers), reference(text))
        for text in texts[""][:count // 50]:
            compare("anoa parse", text, answer_of_anoa_parse(anoa, folder / "ell.anoa", text),
                    without_places(reference(text)))

    print(*faults[:5], dict(seen), f"{len(faults)} differ", sep="\n")
    sys.exit(bool(faults) or not all(seen[kind] for kind in ("accepted", MISALIGNED, TABS)))


main()
