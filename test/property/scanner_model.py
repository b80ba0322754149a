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
# Lazy repetitions, anchors, lookaheads and closers, with their flags.
IN_CONTEXT = [r"<!--.*?-->/s", "^#.*/m", r"\A#!.*/", r"[0-9]+\.(?!\.)/", r"[a-z]+(?= *\()/",
              "^ +/m", "%.*?$/m", r"~.+?(?=;;|\z)/s", r"\[(=*)\[.*?\]\1\]/s", "a(?!a*b)/",
              r"[a-z]+(?=[(;]|$)/m", "[0-9]+(?![a-z]|-[0-9])/", r"-+(?!\z)/",
              r"(?:<<-?)([A-Z]+)\n(.*\n)*?\1$/m", r"(`+)(\\.|[^\\])*?\1/", r"<([ab]+)>.*?<\1>/i"]
ACTIONS = {None: "", "become": " { if ($$.text.size() % 2 != 0) become(T0); }",
           "take": " { if (rest().size() >= 70) take(70); }",
           "give_back": " { if ($$.text.size() > 2) give_back(2); }"}
MODES = ["main", "second", "third"]


@functools.cache
def members(atom, ignores_case, is_bytes, dot_takes_all):
    flags = re.IGNORECASE * ignores_case | re.ASCII * is_bytes | re.DOTALL * dot_takes_all
    holds = CLASSES.get(atom) or re.compile(atom, flags).fullmatch
    return "".join(filter(holds, ALPHABETS[is_bytes]))


class Pattern:
    """Its tree is a string of the characters that match, or a tuple (operator, operands...)."""

    def __init__(self, text, is_literal, flags, is_bytes):
        self.is_literal, self.flags = is_literal, ("i" in flags, is_bytes, "s" in flags)
        self.token = self.switch = self.action = self.anchor = self.lookahead = self.closer = None
        self.replaces = False
        if is_literal:
            self.source = "'" + text.replace("\n", r"\n").replace("é", r"\xe9") + "'" + flags
            self.tree = (" ", *(members(re.escape(c), *self.flags) for c in text))
            return
        self.source = f"/{text}/{flags}"
        pieces = re.findall(r"\[(?:\\.|.)*?\]|\\x..|\\[pP]{.*?}|\\.|\(\?.|[*+?]\??|.", text)
        if pieces[0] in ("^", r"\A"):
            self.anchor = pieces.pop(0)
        if pieces[-1] in ("$", r"\z"):
            pieces[-1:] = ["(?=", pieces[-1], ")"]
        for opener in {"(?=", "(?!"} & set(pieces):
            at = pieces.index(opener)
            pieces, self.lookahead = pieces[:at], (opener == "(?=", self.choice(pieces[at + 1:]))
        self.tree = self.choice(pieces + [")"])
        if r"\1" in pieces:
            items = self.tree[1][1:]
            group = len(self.choice(pieces[:pieces.index("(")] + [")"])[1]) - 1
            body = [item[0] == "lazy" for item in items].index(True)
            self.opening = [(" ", *items[:group]), items[group], (" ", *items[group + 1:body])]
            self.body, self.closer = items[body][1], items[body + 1:]

    def choice(self, pieces):
        sequences = [[]]
        while (piece := pieces.pop(0)) != ")":
            if piece == "|":
                sequences.append([])
            elif piece[0] in "*+?":
                repeat = (piece[0], sequences[-1][-1])
                sequences[-1][-1] = ("lazy", repeat) if piece[1:] else repeat
            elif piece in ("$", r"\z", r"\1"):
                sequences[-1].append((piece,))
            else:
                sequences[-1].append(
                    self.choice(pieces) if piece[0] == "(" else members(piece, *self.flags))
        return ("|", *((" ", *sequence) for sequence in sequences))

    def may_begin(self, text, at):
        return (not self.anchor or at == 0 or self.anchor == "^" and text[at - 1] in "\r\n"
                and not text.startswith("\r\n", at - 1))

    def may_end(self, text, at):
        return not self.lookahead or self.lookahead[0] == bool(ends(self.lookahead[1], text, {at}))

    def lazy_ends(self, items, text, starts):
        """Where the sequence `items`, which ends the pattern, can end."""
        if not items or not starts:
            return {at for at in starts if self.may_end(text, at)}
        first, *rest = items
        if not has_lazy(first):
            return self.lazy_ends(rest, text, ends(first, text, starts))
        operator, *operands = first
        if operator == " ":
            return self.lazy_ends(operands + rest, text, starts)
        if operator != "lazy":
            operands += [(" ",)] * (operator == "?")
            return set().union(*(self.lazy_ends([each, *rest], text, starts) for each in operands))
        found = set()
        for start in starts:
            stops = sorted(ends(operands[0], text, {start}))
            found |= next(filter(None, (self.lazy_ends(rest, text, {at}) for at in stops)), set())
        return found

    def closer_for(self, group):
        letters = [members(re.escape(c), *self.flags) if c.isascii() else c for c in group]
        return (" ", *((" ", *letters) if item == (r"\1",) else item for item in self.closer))

    def close(self, text, at, end):
        """Where the text with the opening from `at` to `end` ends, and whether it has a closer."""
        before, group, after = self.opening
        first, last = max((first, last) for first in ends(before, text, {at})
                          for last in ends(group, text, {first})
                          if end in ends(after, text, {last}))
        closer = self.closer_for(text[first:last])
        for stop in sorted(ends(self.body, text, {end})):
            if found := self.lazy_ends([closer], text, {stop}):
                return max(found), True
        return max(ends(prefixes(self.body), text, {end})), False

    def sample(self, rng):
        if not self.closer:
            return sample(rng, self.tree)
        before, group, after, body = (sample(rng, each) for each in (*self.opening, self.body))
        return before + group + after + body + sample(rng, self.closer_for(group))


@functools.cache
def has_lazy(tree):
    return not isinstance(tree, str) and (tree[0] == "lazy" or any(map(has_lazy, tree[1:])))


def prefixes(tree):
    """Matches the beginnings of what `tree` matches."""
    if isinstance(tree, str):
        return ("?", tree)
    operator, *operands = tree
    if operator == " ":
        return ("|", (" ",), *((" ", *operands[:at], prefixes(each))
                               for at, each in enumerate(operands)))
    if operator in "|?":
        return ("|", *map(prefixes, operands))
    return (" ", ("*", operands[0]), prefixes(operands[0]))


def ends(tree, text, starts):
    """Where a match that begins at one of `starts` can end."""
    if not starts or isinstance(tree, str):
        return {at + 1 for at in starts if at < len(text) and text[at] in tree}
    operator, *operands = tree
    if operator in ("$", r"\z"):
        return {at for at in starts
                if at == len(text) or operator == "$" and text[at] in "\r\n"}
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
    """The end of the match at `at`, and its pattern; `at` and None if there is none. A delimited
    text that is never closed has an end, but no pattern."""
    ranked = [each for each in sorted(patterns, key=lambda each: not each.is_literal)
              if each.may_begin(text, at)]
    matches = [(end, -rank) for rank, each in enumerate(ranked) if not each.closer
               for end in each.lazy_ends([each.tree], text, {at})]
    openings = [(end, -rank) for rank, each in enumerate(ranked) if each.closer
                for end in ends((" ", *each.opening), text, {at}) if end > at]
    if openings:
        opening_end, rank = max(openings)
        end, is_closed = ranked[-rank].close(text, at, opening_end)
        matches.append((end, rank if is_closed else -len(ranked)))
    end, rank = max(matches, default=(at, 0))
    return (end, [*ranked, None][-rank]) if end > at else (at, None)


def sample(rng, tree):
    if isinstance(tree, str):
        return rng.choice(rng.choice([tree, tree[-9:], [c for c in "abcA _" if c in tree] or tree]))
    operator, *operands = tree
    if operator == "|":
        operands = [rng.choice(operands)]
    elif operator in "*+?":
        # Runs end on both sides of a vector's width, and beyond the cursor's margin.
        is_run = isinstance(operands[0], str) and operator != "?"
        count = rng.choice([0, 1, 1] + [2, 3] * (operator != "?") + [15, 16, 17, 70] * is_run)
        operands *= max(count, operator == "+")
    return "".join(sample(rng, operand) for operand in operands)


def random_regex(rng, depth, atoms=ATOMS):
    kind = rng.randrange(5) if depth else 0
    if kind == 0:
        return rng.choice(atoms)
    left, right = random_regex(rng, depth - 1, atoms), random_regex(rng, depth - 1, atoms)
    return [f"({left}|{right})", f"{left}+{right}" if left in atoms else f"({left})+{right}",
            f"{left}({right}){rng.choice('*?')}", left + right][kind - 1]


def random_in_context(rng, atoms=ATOMS):
    """A pattern, a slash and flags."""
    def plain():
        return random_regex(rng, rng.randrange(3), atoms)

    def lazy():
        return f"(?:{rng.choice(['.', plain()])}){rng.choice('**+?')}?"

    if rng.random() < 0.25:
        text = (f"{rng.choice(['', 'a', 'a*', 'b?'])}({plain()}){rng.choice(['', 'c', 'b*'])}"
                + lazy() + rng.choice([r"\1", r"a\1", r"\1b", r"\1a\1"]))
    else:
        text = rng.choice([plain(), lazy() + plain(), plain() + lazy() + plain(), plain() + lazy(),
                           lazy() + plain() + lazy() + plain(), f"({lazy()}a|{plain()}){plain()}",
                           f"({plain()}{lazy()})?{plain()}"])
    start = rng.choice(["", "", "", "", "^", "^", r"\A"])
    end = rng.choice(["", "", "$", f"(?={plain()})", f"(?!{plain()})", rf"(?={plain()}$|a\z)"])
    return f"{start}{text}{end}/{rng.choice(['m', 'ms'])}"


def random_keyword(rng):
    length = rng.choice([1, 2, 2, 3, 3, 4, 7, 8, 9, 15, 16, 17])
    return "".join(rng.choices(rng.choice(["ab", "abcdefghij", "aA_0", "ab-"]), k=length))


class Scanner:
    def __init__(self, rng, has_contexts):
        self.has_contexts = has_contexts
        self.is_bytes = rng.random() < 0.25
        self.tokens = 0
        count = rng.choice([1, 1, 1, 3])
        self.modes = [self.random_mode(rng, count) for _ in range(count)]
        # The last pattern of the second mode is also the last of another.
        self.sharers = [rng.choice([0, 2]), 1] if count > 1 else []
        if self.sharers:
            self.modes[self.sharers[0]].append(self.modes[1][-1])
        self.has_skips = any(each.token is None for mode in self.modes for each in mode)

    def random_mode(self, rng, mode_count):
        def some(texts, *counts):
            return rng.sample(texts, rng.choice(counts))

        def patterns(texts, is_literal, ignoring):
            return [Pattern(text, is_literal, "i" * (rng.random() < ignoring and "\\P" not in text),
                            self.is_bytes) for text in dict.fromkeys(texts)]

        keywords = [random_keyword(rng) for _ in range(rng.choice([0, 3, 6, 30]) // mode_count)]
        regexes = some(NAMES, 0, 1, 1, 1, 2) + some(LEXEMES, 1, 2, 4)
        regexes += some(WIDE_LEXEMES[self.is_bytes], 0, 0, 1)
        regexes += [random_regex(rng, 3) for _ in range(rng.randrange(3))]
        mode = patterns(keywords + some(OPERATORS, 3, 7), True, rng.choice([0, 0, 0.5, 1]))
        mode += patterns(regexes, False, 0.2)
        skips = some(SKIPS, 1, 1, 2, 3) + [random_regex(rng, 2)] * (rng.random() < 0.2)
        skips = patterns(skips, False, 0) if mode_count > 1 or rng.random() < 0.85 else []
        if self.has_contexts:
            for source in some(IN_CONTEXT, 4, 6, 8) + [random_in_context(rng)]:
                text, flags = source.rsplit("/", 1)
                rng.choice([mode, mode, skips or mode]).append(
                    Pattern(text, False, flags, self.is_bytes))
        mode = rng.sample(mode + skips, len(mode + skips))
        # A token that can never match is an error.
        mode = [each for each in mode
                if any(longest(mode, each.sample(rng) + after, 0)[1] is each
                       for after in ["", "", "", "(", "a", "b"])]
        for pattern in mode:
            if pattern not in skips:
                # Now and then a token has two patterns.
                self.tokens += self.tokens < 3 or mode_count > 1 or rng.random() < 0.9
                pattern.token = self.tokens - 1
        if mode_count > 1:
            for pattern, switch in zip(rng.sample(mode, 3), ["pop", 1, rng.choice([0, 2, 2])]):
                pattern.switch, pattern.replaces = switch, rng.random() < 0.3
        elif rng.random() < 0.25:
            for pattern in rng.sample(mode, 2):
                pattern.action = rng.choice(["take", "give_back"]) if self.is_bytes else "become"
        return mode

    def declarations(self):
        def line(pattern):
            switch = " -> pop" * (pattern.switch == "pop")
            if isinstance(pattern.switch, int):
                switch = f" -> {'switch' if pattern.replaces else 'push'}({MODES[pattern.switch]})"
            return (("%skip" if pattern.token is None else f"%token T{pattern.token} =")
                    + f" {pattern.source}{switch}{ACTIONS[pattern.action]};\n")

        text = "%bytes;\n" * self.is_bytes
        for number, mode in enumerate(self.modes):
            lines = "".join(map(line, mode[:-1] if number in self.sharers else mode))
            text += f"%mode {MODES[number]} {{\n{lines}}}\n" if number else lines
        if self.sharers:
            names = " ".join(MODES[number] for number in self.sharers)
            text += f"%mode {names} {{ {line(self.modes[1][-1])}}}\n"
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
        if self.drops_mark(data):
            at = offsets.index(len(BOM_UTF8))
            text, offsets = text[at:], offsets[at:]
        lexemes, stack, at = [], [(0, "none", 0, 0)], 0
        while at < len(text):
            end, pattern = longest(self.modes[stack[-1][0]], text, at)
            if pattern is None and end > at:
                lexemes.append(("?", offsets[at], offsets[end]))
            elif pattern is None and not self.has_skips and text[at] in " \t\r\n":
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
                if pattern.action == "give_back" and end - at > 2:
                    end -= 2
                if token is not None:
                    lexemes.append((f"T{token}", offsets[at], offsets[end]))
                if pattern.switch == "pop":
                    stack = stack[:-1] or stack
                elif pattern.replaces:
                    stack[-1] = (pattern.switch, *stack[-1][1:])
                elif pattern.switch is not None:
                    stack.append((pattern.switch, pattern.token, offsets[at], offsets[end]))
            at = end
        return lexemes + [("?", begin, end) for _, token, begin, end in stack if token is None][:1]
