"""Compares the example of a language with that language's own parser, on files and seeded edits."""

import argparse
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import pairwise
from pathlib import Path

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[3] / "docs/examples"
STRAY = [bytes([byte]) for byte in b"\"'\\\n\r\t\f #=[]-._019ejxu{}"] + ["é".encode()]


class Parser:
    """The generated parser, as one process for all texts."""

    def __init__(self, tools, name, folder):
        subprocess.run([tools / "anoa", "gen", EXAMPLES / name / f"{name}.anoa", "-o", folder],
                       check=True)
        subprocess.run([os.environ.get("CXX", "g++"), "-std=c++17", "-O1", f"-I{folder}",
                        f"-DGRAMMAR={name}", f'-DHEADER="{name}.h"', HERE / "parse_many.cpp",
                        folder / f"{name}.cpp", "-o", folder / name], check=True)
        self.process = subprocess.Popen([folder / name], stdin=subprocess.PIPE,
                                        stdout=subprocess.PIPE)

    def parse(self, text):
        """The first error or None, and the rule, begin and end of each node that branches."""
        self.process.stdin.write(b"%d\n%b" % (len(text), text))
        self.process.stdin.flush()
        verdict, *words = self.process.stdout.readline().decode(errors="replace").split() or [""]
        if verdict == "error":
            return " ".join(words), None
        if verdict != "tree":
            sys.exit(f"the parser died on {text[:200]!r}")
        return None, zip(words[::3], map(int, words[1::3]), map(int, words[2::3]))


def edit(text, spans, chance):
    """The text with a change of a token or two, or of a character, and where that is."""
    index = chance.randrange(len(spans) - 1)
    (begin, end), (next_begin, next_end) = spans[index:index + 2]
    token, other = text[begin:end], text[slice(*chance.choice(spans))]
    # In the middle of a character, an edit would make text that is not UTF-8.
    at, after = chance.choice(list(pairwise(
        [0, *(i for i in range(1, len(token)) if token[i] & 0xC0 != 0x80), len(token)])))
    new, end = chance.choice([
        (b"", end),
        (b"", next_end),
        (other, end),
        (other + b" " + token, end),
        (text[next_begin:next_end] + text[end:next_begin] + token, next_end),
        (token[:at] + chance.choice(STRAY) + token[at:], end),
        (token[:at] + token[after:], end)])
    return text[:begin] + new + text[end:], begin


def edits(language, files, count, chance):
    drawn = Counter(chance.choices([path for path in files if path.read_bytes().strip()], k=count))
    for path, times in drawn.items():
        text = path.read_bytes()
        spans = [match.span() for match in language.TOKEN.finditer(text)] + [(len(text),) * 2]
        for _ in range(times):
            edited, at = edit(text, spans, chance)
            line = edited.count(b"\n", 0, at)
            shown = edited.split(b"\n")[line].strip()[:100]
            yield f"{path}:{line + 1}, edited to {shown!r}", edited


def known_cause(language, text, their_error):
    causes = [cause for cause, message in language.LEFT_OUT.items()
              if their_error and re.search(message, their_error)]
    causes += [cause for cause, pattern in language.QUIRKS.items() if re.search(pattern, text)]
    return causes[0] if causes else None


def compare(language, parser, title, texts):
    """Prints a tally. Gives the names of the valid texts, and a count of unexplained ones."""
    tally, causes, taken = Counter(), Counter(), []
    for name, text in texts:
        error, nodes = parser.parse(text)
        their_error, their_tree = language.parse(text)
        if error and their_error:
            tally["refused"] += 1
        elif not error and not their_error and language.is_same_tree(text, nodes, their_tree):
            tally["taken"] += 1
            taken.append(name)
        elif cause := known_cause(language, text, their_error):
            causes[cause] += 1
        else:
            causes["UNEXPLAINED"] += 1
            print(f"{name}: " + (f"only anoa refuses it: {error}" if error else
                                 f"only anoa takes it: {their_error}" if their_error else
                                 "the trees differ"))
    total = tally.total() + causes.total()
    print(f"{total} {title}: {tally.total() / max(total, 1):.2%} agree "
          f"({tally['taken']} taken with the same tree, {tally['refused']} refused)")
    for cause, count in causes.most_common():
        print(f"{count:8} {cause}")
    sys.stdout.flush()
    return taken, causes["UNEXPLAINED"]


def main(language):
    """`language` is a module like compare_lua. The status is 1 if a difference is unexplained."""
    flags = argparse.ArgumentParser(description=language.__doc__)
    flags.add_argument("bin", type=Path, help="the folder of the built tools")
    flags.add_argument("paths", type=Path, nargs="+", help="files, and folders to search")
    flags.add_argument("--edits", type=int, default=2000, help="how many edited files (2000)")
    flags.add_argument("--seed", type=int, default=1)
    options = flags.parse_args()

    paths = [file for path in options.paths
             for file in (language.find(path) if path.is_dir() else [path])]
    with tempfile.TemporaryDirectory() as folder:
        parser = Parser(options.bin, language.NAME, Path(folder))
        files, wrong = compare(language, parser, "files",
                               ((path, path.read_bytes()) for path in paths))
        if not files:
            sys.exit("there is no valid file to edit")
        edited = edits(language, files, options.edits, random.Random(options.seed))
        sys.exit(compare(language, parser, "edits", edited)[1] + wrong != 0)
