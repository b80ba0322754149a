"""Random grammars as people write them, as specs or Bison files, and random inputs for them.

A right side is a tree of tuples: ("token", name), ("rule", name), ("seq", items),
("alt", sequences), ("repeat", item, low, high) and ("list", item, separator).
"""

import re

# Each with its pattern, and a text that it matches.
NAMED = {"ID": (r"/[a-z_]\w*/", "foo"), "NUM": (r"/\d+(\.\d+)?/", "42"),
         "STR": (r'/"([^"\\\n]|\\.)*"/', '"s"'), "HEX": ("/0x[0-9a-f]{1,8}/i", "0xFF"),
         "GREEK": (r"/\p{Greek}+/", "αβ"), "TAG": ("/#{LETTER}+/", "#t")}
KEYWORDS = ["if", "else", "while", "do", "end", "let", "fn", "of", "case", "in", "try", "use"]
OPERATORS = ["+", "-", "*", "/", "<", "==", "&&", "^", "!"]
PUNCTUATION = [";", ",", ":", "=", "."]
BRACKETS = ["()", "[]", "{}"]
RULES = ["unit", "stmt", "expr", "term", "item", "list", "type", "union"]
JUNK = ["@", "\0", "\r", '"', "\\", "é", "\ufeff", "\udcff", "/*", "`", "\n"]


def literal(text):
    return ("token", f"'{text}'")


def leaves(node):
    if node[0] in ("token", "rule"):
        return [node]
    parts = node[1] if node[0] in ("seq", "alt") else node[1:3 if node[0] == "list" else 2]
    return [leaf for part in parts for leaf in leaves(part)]


class Grammar:
    """A tidy one begins its alternatives with tokens of their own, and often has a parser. The
    others draw all symbols from a few, and mostly have conflicts."""

    def __init__(self, random):
        self.random = random
        self.is_bison = random.random() < 0.25
        self.is_tidy = random.random() < 0.55
        self.names = RULES[:random.randint(1, len(RULES) if self.is_tidy else 4)]
        self.named = random.sample(sorted(NAMED), random.randint(0, 3))
        self.fresh = random.sample(KEYWORDS, len(KEYWORDS))
        plain = random.sample(PUNCTUATION + KEYWORDS[:3], random.randint(2, 4))
        self.tokens = [literal(text) for text in plain] + [("token", n) for n in self.named]
        self.operators = []
        self.rules = {name: self.rule(index) for index, name in enumerate(self.names)}
        for earlier, name in enumerate(self.names[1:]):
            users = self.names[:earlier + 1]
            if not any(("rule", name) in leaves(self.rules[user]) for user in users):
                self.rules[random.choice(users)][1].append(("seq", [self.lead(), ("rule", name)]))

    def chance(self, probability):
        return self.random.random() < probability

    def lead(self):
        if not self.is_tidy:
            return self.random.choice(self.tokens)
        return literal(self.fresh.pop() if self.fresh else f"k{self.random.randrange(1000)}")

    def item(self, callees, depth):
        if self.is_bison or depth == 0 or self.chance(0.65):
            if callees and self.chance(0.45):
                return ("rule", self.random.choice(callees))
            return self.random.choice(self.tokens)
        count = self.random.choice([1, 1, 2, 3])
        group = ("alt", [self.sequence(callees, depth - 1) for _ in range(count)])
        if self.chance(0.15):
            return ("list", group, self.lead())
        counts = [(0, None), (0, None), (1, None), (0, 1), (0, 1), (1, 1), (2, 2), (1, 3)]
        return ("repeat", group, *self.random.choice(counts))

    def sequence(self, callees, depth):
        items = [self.item(callees, depth) for _ in range(self.random.choice([1, 1, 2, 2, 3]))]
        if not self.is_tidy:
            return ("seq", items)
        if self.chance(0.4):
            opener, closer = self.random.choice(BRACKETS)
            items = [literal(opener), *items, literal(closer)]
        return ("seq", [self.lead(), *items])

    def rule(self, index):
        me = ("rule", self.names[index])
        # The first alternative calls only later rules, so that most rules have a sentence.
        callees = self.names if self.chance(0.03) else self.names[index + 1:]
        alternatives = [self.sequence(callees, 1)]
        shape = self.random.random()
        if shape < 0.25:
            for operator in self.random.sample(OPERATORS, self.random.randint(1, 4)):
                self.operators.append(literal(operator)[1])
                forms = [[me, literal(operator), me]] * 4 + [[literal(operator), me],
                                                             [me, literal(operator)]]
                alternatives.append(("seq", self.random.choice(forms)))
        elif shape < 0.45:
            more = [self.lead(), self.item(callees, 1)]
            alternatives.append(("seq", [me, *more] if self.chance(0.5) else [*more, me]))
        else:
            alternatives += [self.sequence(self.names, 2) for _ in range(self.random.randint(0, 2))]
        if self.chance(0.15):
            alternatives.append(("seq", []))
        if self.chance(0.1):
            alternatives.append(("seq", [("token", "error"), self.random.choice(self.tokens)]))
        return ("alt", alternatives)

    def precedence(self):
        operators = sorted(set(self.operators)) if self.chance(0.85) else []
        operators += [name for _, name in self.tokens if self.chance(0.08)]
        self.random.shuffle(operators)
        kinds = ["left", "left", "right", "nonassoc", "precedence"]
        self.ranked = list(operators)
        lines = []
        while operators:
            level = [operators.pop() for _ in range(min(len(operators), self.random.randint(1, 2)))]
            lines.append(f"%{self.random.choice(kinds)} {' '.join(level)}")
        return lines

    def prec(self):
        is_given = self.ranked and self.chance(0.08)
        return [f"%prec {self.random.choice(self.ranked)}"] if is_given else []

    def write(self):
        """Gives the name of a file, and its text. Each call picks other declarations."""
        return ("g.y", self.bison()) if self.is_bison else ("g.anoa", self.spec())

    def bison(self):
        lines = [f"%token {name}" for name in self.named] + self.precedence()
        options = ["%define lr.type ielr", "%define lr.type canonical-lr", "%expect 1",
                   "%glr-parser", "%locations", "%define lr.keep-unreachable-state true"]
        if self.chance(0.4):
            lines.append(self.random.choice(options))
        lines.append("%%")
        for name, (_, alternatives) in self.rules.items():
            written = []
            for _, items in alternatives:
                words = [word for _, symbol in items
                         for word in ["{ note(); }"] * self.chance(0.05) + [symbol]] or ["%empty"]
                written.append(" ".join(words + self.prec() + ["{ $$ = 1; }"] * self.chance(0.3)))
            lines.append(f"{name}: " + "\n  | ".join(written) + " ;")
        return re.sub(r"'([^' ]{2,})'", r'"\1"', "\n".join(lines) + "\n")

    def spec(self):
        lines = ["%fragment LETTER = /[a-z]/;"] * ("TAG" in self.named)
        for name in self.named:
            pattern = "" if self.chance(0.05) else f" = {NAMED[name][0]}"
            action = " { if ($$.text.size() > 9) take(1); }" * (self.chance(0.1) and bool(pattern))
            lines.append(f"%token {name}{pattern}{action};")
        if self.chance(0.4):
            lines += [r"%skip /\s+/;", r"%skip /\/\/.*/;"]
            if self.chance(0.5):
                lines += ["%skip '/*' -> push(comment);", "%mode comment {",
                          "  %skip '/*' -> push(comment);", "  %skip '*/' -> pop;",
                          r"  %skip /.|\n/;", "}"]
        lines += [line + ";" for line in self.precedence()]
        for probability, line in [(0.05, "%bytes;"), (0.08, "%expect 1;"),
                                  (0.2, "%lookahead;"), (0.04, f"%lookahead {self.names[-1]};"),
                                  (0.1, "%ast;"), (0.1, "%param <int&> count;"),
                                  (0.1, f"%start {' '.join(self.names[:2])};")]:
            lines += [line] * self.chance(probability)
        self.semantics = self.random.choice(["none", "none", "up", "up", "down", "any", "output"])
        if self.semantics in ("up", "down", "any"):
            lines.append(f"%syn <int> v : {' '.join(self.names)};")
        if self.semantics in ("down", "any"):
            lines.append(f"%inh <int> d : {' '.join(self.names)};")
        for name, (_, alternatives) in self.rules.items():
            self.labels = 0
            written = [" ".join([self.write_sequence(one, True)] + self.prec())
                       for one in alternatives]
            lines.append(f"{name} : " + "\n  | ".join(written) + " ;")
        return "\n".join(lines) + "\n"

    def write_sequence(self, sequence, is_outermost):
        words, values = [], []
        has_values = self.semantics in ("up", "down", "any")
        for item in sequence[1]:
            if item[0] == "rule" and has_values:
                self.labels += 1
                label = f"x{self.labels}"
                words.append(f"{label}={item[1]}")
                sources = ["$$.d + 1", "0"] + values * 2
                if self.semantics == "any":
                    sources += ["$$.v", f"${label}.v"]
                if self.semantics != "up" and self.chance(0.5):
                    words.append(f"{{ ${label}.d = {self.random.choice(sources)}; }}")
                values.append(f"${label}.v")
                continue
            words.append(self.write_item(item))
            if self.semantics == "output" and self.chance(0.3):
                words.append('<"out">')
            if self.semantics != "none" and self.chance(0.04):
                words.append('{ check($$.text.size() < 99, "long"); }')
        if has_values:
            total = " + ".join(values + ["1" if self.semantics == "up" else "$$.d"])
            is_alone = all(item[0] in ("token", "rule") for item in sequence[1])
            if is_outermost and is_alone:
                words.append(f"{{ $$.v = {total}; }}")
            elif is_outermost or values:
                words = ["{ $$.v = 0; }"] * is_outermost + words + [f"{{ $$.v += {total}; }}"]
        return " ".join(words) or "%empty"

    def write_item(self, item):
        if item[0] in ("token", "rule"):
            return item[1]
        group = "(" + " | ".join(self.write_sequence(one, False) for one in item[1][1]) + ")"
        if item[0] == "list":
            return f"({group} % {item[2][1]})"
        return group + {(0, None): "*", (1, None): "+", (0, 1): "?", (1, 1): "", (2, 2): "^2",
                        (1, 3): "^1..3"}[item[2:]]

    def sentence(self, length):
        """The names of about so many tokens. It is a sentence, unless a rule has none."""
        tokens, pending = [], [("rule", self.names[0])]
        for _ in range(50 * length + 200):
            if not pending:
                break
            node, grows = pending.pop(), len(tokens) + len(pending) < length
            if node[0] == "token":
                tokens += [node[1]] * (node[1] != "error")
            elif node[0] == "rule":
                pending.append(self.rules[node[1]])
            elif node[0] == "seq":
                pending += reversed(node[1])
            elif node[0] == "alt":
                pending.append(self.random.choice(node[1]) if grows else node[1][0])
            elif node[0] == "list":
                pending += [node[1], node[2]] * self.random.randint(0, 3 * grows) + [node[1]]
            else:
                most = (node[3] or 4) if grows else node[2]
                pending += [node[1]] * self.random.randint(node[2], most)
        return tokens

    def input(self, as_names):
        """Half of them have mistakes."""
        tokens = self.sentence(self.random.choice([3, 8, 8, 20, 60, 300]))
        known = [name for rule in self.rules.values() for kind, name in leaves(rule)
                 if kind == "token"]
        for _ in range(self.random.choice([0, 0, 0, 1, 2, 8])):
            at = self.random.randint(0, len(tokens))
            added = [self.random.choice(JUNK if self.chance(0.15) else known or JUNK)]
            tokens[at:at + self.random.randint(0, 1)] = added * self.random.randint(0, 1)
        if not as_names:
            tokens = [NAMED[name][1] if name in NAMED else name.strip("'") for name in tokens]
        return self.random.choice([" ", " ", "\n", "\r\n"]).join(tokens)


def with_typo(random, text):
    """A few characters are lost, doubled or replaced."""
    at = random.randrange(len(text))
    end = at + random.randint(1, 3)
    return text[:at] + random.choice(["", text[at:end] * 2, *"(){}|;*'$%"]) + text[end:]
