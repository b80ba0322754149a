"""Random scanners, and a slow reference that shares nothing with anoa's automata."""

import functools
import re
from codecs import BOM_UTF8

ASCII = "".join(map(chr, range(128)))
ALPHABETS = {False: ASCII + "éÉαΩя€中😀", True: ASCII + "\x80\xbb\xbf\xc3\xc9\xe9\xef\xff"}
CLASSES = {r"\p{L}": str.isalpha, r"\P{L}": lambda c: not c.isalpha()}

NAMES = ["[A-Za-z_][A-Za-z0-9_]*", "[a-z]+", "[a-z][a-z0-9]*(-[a-z]+)*", "[^ \\n\"(),;]+"]
LEXEMES = [
    "[0-9]+", r"[0-9]+\.[0-9]+(e[-+]?[0-9]+)?", "0x[0-9a-f]+", r'"([^"\\\n]|\\.)*"', "'[^']*'",
    "a+b", "(ab)+c", "<[a-z]+>", r"\x00+", "[A-Z][a-z]*:", "[acegikmo13579]+!", "@[^@]",
    "[0-9]" * 50 + "z", "[ab]*a" + "[ab]" * 8 + ";"]
WIDE_LEXEMES = {False: [r"\p{L}(\p{L}|[0-9])*", "[éα-я]+", r"€\P{L}", "😀+中?"],
                True: [r"[\x80-\xff]+", r"\xe9[^\xff]"]}
SKIPS = [r"[ \t\n]+", " ", r"[ \n]", r" +\n?", "#.*", r"\/\*([^*]|\*+[^*/])*\*+\/", r"--.*\n",
         r"\\\n", r"\n *", r"[ \x00]+"]
ATOMS = ["a", "b", "c", "A", "0", "-", " ", r"\n", ".", "[ab]", "[^a]", r"[^b\n]", r"\x00", r"\xe9"]
OPERATORS = ["(", ")", ",", ";", "-", "--", "->", "-->", ".", "...", "/", "<", "<=", "a", "é", "\n"]
ACTIONS = {None: "", "become": " { if ($$.text.size() % 2 != 0) become(T0); }",
           "take": " { if (rest().size() >= 70) take(70); }"}


@functools.cache
def members(atom, ignores_case, is_bytes):
    flags = re.IGNORECASE * ignores_case | re.ASCII * is_bytes
    holds = CLASSES.get(atom) or re.compile(atom, flags).fullmatch
    return "".join(filter(holds, ALPHABETS[is_bytes]))


class Pattern:
    """Its tree is a string of the characters that match, or a tuple (operator, operands...)."""

    def __init__(self, text, is_literal, ignores_case, is_bytes):
        self.is_literal, self.flags = is_literal, (ignores_case, is_bytes)
        self.token = self.switch = self.action = None
        if is_literal:
            self.source = "'" + text.replace("\n", r"\n").replace("é", r"\xe9") + "'"
            self.tree = (" ", *(members(re.escape(c), *self.flags) for c in text))
        else:
            self.source = f"/{text}/"
            self.tree = self.choice(re.findall(r"\[.*?\]|\\x..|\\[pP]{.*?}|\\.|.", text) + [")"])
        self.source += "i" * ignores_case

    def choice(self, pieces):
        sequences = [[]]
        while (piece := pieces.pop(0)) != ")":
            if piece == "|":
                sequences.append([])
            elif piece in "*+?":
                sequences[-1][-1] = (piece, sequences[-1][-1])
            else:
                sequences[-1].append(
                    self.choice(pieces) if piece == "(" else members(piece, *self.flags))
        return ("|", *((" ", *sequence) for sequence in sequences))


def ends(tree, text, starts):
    """Where a match that begins at one of `starts` can end."""
    if not starts or isinstance(tree, str):
        return {at + 1 for at in starts if at < len(text) and text[at] in tree}
    operator, *operands = tree
    if operator == "|":
        return set().union(*(ends(operand, text, starts) for operand in operands))
    if operator == " ":
        for operand in operands:
            starts = starts and ends(operand, text, starts)
        return starts
    found = set() if operator == "+" else set(starts)
    while starts := ends(operands[0], text, starts) - found:
        found |= starts
        if operator == "?":
            break
    return found


def longest(patterns, text, at):
    """The end of the match at `at`, and its pattern; `at` and None if there is none."""
    end, best = at, None
    for pattern in sorted(patterns, key=lambda each: not each.is_literal):
        if (found := max(ends(pattern.tree, text, {at}), default=at)) > end:
            end, best = found, pattern
    return end, best


def sample(rng, tree):
    if isinstance(tree, str):
        return rng.choice(rng.choice([tree, tree[-9:], [c for c in "abcA _" if c in tree] or tree]))
    operator, *operands = tree
    if operator == "|":
        operands = [rng.choice(operands)]
    elif operator != " ":
        # Runs end on both sides of a vector's width, and beyond the cursor's margin.
        is_run = isinstance(operands[0], str) and operator != "?"
        count = rng.choice([0, 1, 1] + [2, 3] * (operator != "?") + [15, 16, 17, 70] * is_run)
        operands *= max(count, operator == "+")
    return "".join(sample(rng, operand) for operand in operands)


def random_regex(rng, depth):
    kind = rng.randrange(5) if depth else 0
    if kind == 0:
        return rng.choice(ATOMS)
    left, right = random_regex(rng, depth - 1), random_regex(rng, depth - 1)
    return [f"({left}|{right})", f"{left}+{right}" if left in ATOMS else f"({left})+{right}",
            f"{left}({right}){rng.choice('*?')}", left + right][kind - 1]


def random_keyword(rng):
    length = rng.choice([1, 2, 2, 3, 3, 4, 7, 8, 9, 15, 16, 17])
    return "".join(rng.choices(rng.choice(["ab", "abcdefghij", "aA_0", "ab-"]), k=length))


class Scanner:
    def __init__(self, rng):
        self.is_bytes = rng.random() < 0.25
        self.tokens = 0
        count = rng.choice([1, 1, 1, 3])
        self.modes = [self.random_mode(rng, count) for _ in range(count)]
        self.has_skips = any(each.token is None for mode in self.modes for each in mode)

    def random_mode(self, rng, mode_count):
        def some(texts, *counts):
            return rng.sample(texts, rng.choice(counts))

        def patterns(texts, is_literal, ignoring):
            return [Pattern(text, is_literal, rng.random() < ignoring and "\\P" not in text,
                            self.is_bytes) for text in dict.fromkeys(texts)]

        keywords = [random_keyword(rng) for _ in range(rng.choice([0, 3, 6, 30]) // mode_count)]
        regexes = some(NAMES, 0, 1, 1, 1, 2) + some(LEXEMES, 1, 2, 4)
        regexes += some(WIDE_LEXEMES[self.is_bytes], 0, 0, 1)
        regexes += [random_regex(rng, 3) for _ in range(rng.randrange(3))]
        mode = patterns(keywords + some(OPERATORS, 3, 7), True, rng.choice([0, 0, 0.5, 1]))
        mode += patterns(regexes, False, 0.2)
        skips = some(SKIPS, 1, 1, 2, 3) + [random_regex(rng, 2)] * (rng.random() < 0.2)
        skips = patterns(skips, False, 0) if mode_count > 1 or rng.random() < 0.85 else []
        mode = rng.sample(mode + skips, len(mode + skips))
        # A token that can never match is an error.
        mode = [each for each in mode
                if any(longest(mode, sample(rng, each.tree), 0)[1] is each for _ in range(3))]
        for pattern in mode:
            if pattern not in skips:
                # Now and then a token has two patterns.
                self.tokens += self.tokens < 3 or mode_count > 1 or rng.random() < 0.9
                pattern.token = self.tokens - 1
        if mode_count > 1:
            for pattern, switch in zip(rng.sample(mode, 3), ["pop", 1, rng.choice([0, 2, 2])]):
                pattern.switch = switch
        elif rng.random() < 0.25:
            for pattern in rng.sample(mode, 2):
                pattern.action = "take" if self.is_bytes else "become"
        return mode

    def declarations(self):
        names = ["main", "second", "third"]
        switches = {None: "", "pop": " -> pop"}
        switches |= {number: f" -> push({name})" for number, name in enumerate(names)}
        text = "%bytes;\n" * self.is_bytes
        for name, mode in zip(names, self.modes):
            lines = ""
            for pattern in mode:
                lines += "%skip" if pattern.token is None else f"%token T{pattern.token} ="
                lines += f" {pattern.source}{switches[pattern.switch]}{ACTIONS[pattern.action]};\n"
            text += lines if name == "main" else f"%mode {name} {{\n{lines}}}\n"
        return text

    def encode(self, text):
        return text.encode("latin-1" if self.is_bytes else "utf-8", "surrogateescape")

    def decode(self, data):
        return data.decode("latin-1" if self.is_bytes else "utf-8", "surrogateescape")

    def knows(self, data):
        """Whether each character is in the alphabet, or is a byte that is not UTF-8."""
        return all(c in ALPHABETS[self.is_bytes] or "\udc80" <= c <= "\udcff"
                   for c in self.decode(data.removeprefix(BOM_UTF8)))

    def drops_mark(self, data):
        """A byte order mark is data if patterns over bytes match all of it."""
        if not data.startswith(BOM_UTF8) or not self.is_bytes:
            return data.startswith(BOM_UTF8)
        at = 0
        while at < len(BOM_UTF8):
            at, pattern = longest(self.modes[0], self.decode(data), at)
            if pattern is None:
                return True
        return False

    def scan(self, data, resumptions):
        """Gives (token, begin, end) in bytes. Where nothing matches the token is "?", and how far
        that reaches is anoa's choice: `resumptions` has it, or else scanning stops. A mode that
        skipped text has opened and not closed gives a last "?"."""
        text = self.decode(data)
        offsets = [0]
        for character in text:
            offsets.append(offsets[-1] + len(self.encode(character)))
        lexemes, stack = [], []
        at = offsets.index(len(BOM_UTF8)) if self.drops_mark(data) else 0
        while at < len(text):
            end, pattern = longest(self.modes[stack[-1][0] if stack else 0], text, at)
            if pattern is None and not self.has_skips and text[at] in " \t\r\n":
                end = at + 1
            elif pattern is None:
                resumption = resumptions.get(offsets[at])
                lexemes.append(("?", offsets[at], resumption))
                if resumption not in offsets[at + 1:]:
                    return lexemes + [("stuck", 0, 0)]
                end = offsets.index(resumption)
            else:
                token = pattern.token
                if pattern.action == "become" and (offsets[end] - offsets[at]) % 2:
                    token = 0
                if pattern.action == "take" and len(text) - end >= 70:
                    end += 70
                if token is not None:
                    lexemes.append((f"T{token}", offsets[at], offsets[end]))
                if pattern.switch == "pop":
                    stack = stack[:-1]
                elif pattern.switch is not None:
                    stack.append((pattern.switch, pattern.token, offsets[at], offsets[end]))
            at = end
        return lexemes + [("?", begin, end) for _, token, begin, end in stack if token is None][:1]
