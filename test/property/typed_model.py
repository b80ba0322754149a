"""Random grammars with labels, and a slow reference for their typed trees.

An expression is ("symbol", name, label), ("seq", items), ("or", items), ("times", item, least,
most) or ("list", item, separator). `most` is None for no bound.
"""

from typing import NamedTuple

TOKENS = ["A", "B", "C"]
LITERALS = ["'k'", "'m'", "'n'", "'+'", "'*'", "','", "';'", "'('", "')'"]
LABELS = ["x", "y", "z", "text", "class"]
# No random rule needs more children than this to show what it can match.
SHORT = 6


class Alternative(NamedTuple):
    expr: tuple
    name: str


def symbol(name, label=""):
    return ("symbol", name, label)


def seq(*items):
    return ("seq", list(items))


def spell(expr):
    kind, first = expr[:2]
    if kind == "symbol":
        return f"{expr[2]}={first}" if expr[2] else first
    if kind == "or" and all(item[0] == "symbol" and item[2] == first[0][2] != "" for item in first):
        return f"{first[0][2]}=({' | '.join(item[1] for item in first)})"
    if kind in ("seq", "or"):
        return "(" + (" " if kind == "seq" else " | ").join(map(spell, first)) + ")"
    if kind == "list":
        return f"({spell(first)} % {spell(expr[2])})"
    return f"({spell(first)}^{expr[2]}..{'' if expr[3] is None else expr[3]})"


def plain(expr):
    """A separated list as the loop that it is."""
    return seq(expr[1], ("times", seq(expr[2], expr[1]), 0, None)) if expr[0] == "list" else expr


def leaves(expr):
    expr = plain(expr)
    if expr[0] == "symbol":
        return [expr]
    return leaves(expr[1]) if expr[0] == "times" else [x for item in expr[1] for x in leaves(item)]


def spelled_out(expr):
    """With each label as a part of its symbol's name."""
    expr = plain(expr)
    if expr[0] == "symbol":
        return symbol(spell(expr))
    if expr[0] == "times":
        return ("times", spelled_out(expr[1]), *expr[2:])
    return (expr[0], [spelled_out(item) for item in expr[1]])


def field_of(name, label):
    return label or ("" if name.startswith("'") else name)


def counts(expr, field):
    """The least and the most matches of a field, with 2 for any more."""
    expr = plain(expr)
    if expr[0] == "symbol":
        return (int(field_of(*expr[1:]) == field),) * 2
    if expr[0] == "times":
        least, most = counts(expr[1], field)
        return min(least * expr[2], 2), min(most * (2 if expr[3] is None else expr[3]), 2)
    each = [counts(item, field) for item in expr[1]]
    if expr[0] == "or":
        return min(pair[0] for pair in each), max(pair[1] for pair in each)
    return tuple(min(sum(pair[side] for pair in each), 2) for side in (0, 1))


def paths(expr, length):
    """All that it matches with at most `length` symbols, as tuples of (name, label)."""
    expr = plain(expr)
    if expr[0] == "symbol":
        return {(expr[1:],)}
    if expr[0] == "or":
        return set().union(*(paths(item, length) for item in expr[1]))

    def extend(fronts, item):
        backs = paths(item, length)
        return {a + b for a in fronts for b in backs if len(a) + len(b) <= length}

    found, so_far = set(), {()}
    if expr[0] == "seq":
        for item in expr[1]:
            so_far = extend(so_far, item)
        return so_far
    for count in range((length if expr[3] is None else expr[3]) + 1):
        found |= so_far if count >= expr[2] else set()
        so_far = extend(so_far, expr[1])
    return found


def matches(expr, names, at):
    """For each place where a match from `at` can end, the labels of the preferred one, best first.
    No loop has a body that can be empty."""
    expr = plain(expr)
    if expr[0] == "symbol":
        return {at + 1: (expr[2],)} if names[at:at + 1] == [expr[1]] else {}

    def then(fronts, rest):
        found = {}
        for middle, before in fronts.items():
            for end, labels in rest(middle).items():
                found.setdefault(end, before + labels)
        return found

    if expr[0] == "or":
        found = {}
        for item in expr[1]:
            for end, labels in matches(item, names, at).items():
                found.setdefault(end, labels)
        return found
    if expr[0] == "seq":
        found = {at: ()}
        for item in expr[1]:
            found = then(found, lambda middle: matches(item, names, middle))
        return found
    known = {}

    def loop(start, count):
        if (start, count) not in known:
            after = min(count + 1, expr[2]) if expr[3] is None else count + 1
            found = {} if count == expr[3] else then(matches(expr[1], names, start),
                                                     lambda middle: loop(middle, after))
            if count >= expr[2]:
                found.setdefault(start, ())
            known[start, count] = found
        return known[start, count]

    return loop(at, 0)


class TypedGrammar:
    def __init__(self, rng):
        self.rng = rng
        self.names = [f"r{index}" for index in range(rng.randint(4, 6))]
        self.rules = {}
        for index, name in enumerate(self.names):
            self.rules[name] = self.random_rule(name, self.names[index + 1:])
        self.paths = {name: [paths(each.expr, SHORT) for each in rule]
                      for name, rule in self.rules.items()}

    def label(self):
        return self.rng.choice(LABELS) if self.rng.random() < 0.6 else ""

    def leaf(self, rules):
        pool = self.rng.choice([TOKENS, TOKENS, LITERALS[:7], rules or TOKENS, rules or TOKENS])
        return symbol(self.rng.choice(pool), self.label())

    def item(self, rules, depth):
        rng, roll = self.rng, self.rng.random()
        if depth == 0 or roll < 0.45:
            return self.leaf(rules)
        if roll < 0.55:
            label = rng.choice(LABELS)
            return ("or", [symbol(name, label) for name in rng.sample(rules + TOKENS, 2)])
        if roll < 0.65:
            return ("or", [self.item(rules, depth - 1), seq(self.leaf(rules), self.leaf(rules))])
        body = self.leaf(rules)
        if rng.random() < 0.4:
            body = seq(body, self.item(rules, depth - 1))
        if roll < 0.75:
            return ("list", body, symbol(rng.choice(["','", "';'"]), self.label()))
        return ("times", body, *rng.choice([(0, 1), (0, None)] * 2 + [(1, None), (1, 2)]))

    def random_rule(self, name, later):
        rng = self.rng
        if name == "r0":
            items = ("times", seq(symbol("r1", self.label()), symbol("'.'")), 0, None)
            return [Alternative(rng.choice([items, seq(self.leaf(later), symbol("':'"), items)]),
                                rng.choice(["", "", "Top"]))]
        if later and rng.random() < 0.35:
            operator = symbol(f"'{'+*-/%'[int(name[1])]}'", self.label())
            return [Alternative(("list", symbol(later[0], self.label()), operator), "")]
        rule = []
        if later:
            rule.append(Alternative(seq(symbol(later[0], self.label())), ""))
        if rng.random() < 0.5:
            inner = symbol(rng.choice(["r1", name]), self.label())
            rule.append(Alternative(seq(symbol("'('"), inner, symbol("')'")), ""))
        for index in range(rng.randint(1, 3)):
            front = [symbol(f"'{name}{'kkm'[index]}'")] if rng.random() < 0.8 else []
            items = [self.item(later, 2) for _ in range(rng.randint(1, 3))]
            rule.append(Alternative(seq(*front, *items, symbol(rng.choice(["'e'", "'f'"]))), ""))
        if not later or rng.random() < 0.3:
            rule.append(Alternative(seq(symbol(f"'{name}'", self.label())), ""))
        share = rng.choice([0, 0.5, 0.5, 1])
        return [each._replace(name=f"{name.upper()}{rng.choice('abc')}")
                if rng.random() < share else each for each in rule]

    def spec(self):
        lines = ["%ast;", "%comment /#[0-9]*/;", *(f"%token {t} = /{t}/;" for t in TOKENS)]
        for name, rule in self.rules.items():
            spelled = [spell(each.expr) + (f" #{each.name}" if each.name else "") for each in rule]
            lines.append(f"{name} : " + "\n   | ".join(spelled) + " ;")
        return "\n".join(lines) + "\n"

    def sentence(self, expr=symbol("r0"), depth=0):
        rng, expr = self.rng, plain(expr)
        if expr[0] == "symbol" and expr[1] not in self.rules:
            return [expr[1].strip("'")]
        if expr[0] == "symbol":
            rule = self.rules[expr[1]]
            if depth > 5:
                rule = [each for each in rule if symbol("'('") not in leaves(each.expr)]
            return self.sentence(rng.choice(rule).expr, depth + 1)
        if expr[0] == "or":
            return self.sentence(rng.choice(expr[1]), depth)
        if expr[0] == "seq":
            items = expr[1]
        else:
            # Some lists are long enough to get an index.
            more = 30 if self.long_lists and rng.random() < 0.3 else rng.choice([0, 0, 1, 2])
            more = 0 if depth > 5 else more
            self.long_lists -= more == 30
            items = [expr[1]] * min(expr[2] + more, expr[3] or 99)
        return [word for item in items for word in self.sentence(item, depth)]

    # The reference.

    def can_match(self, rule, name, words):
        """Whether an alternative of this name, or with None any, has these words and labels."""
        return any(len(words) in matches(each.expr if name is not None else spelled_out(each.expr),
                                         words, 0)
                   for each in self.rules[rule] if name in (None, each.name))

    def is_ambiguous(self):
        for rule in self.rules.values():
            seen = {}
            for each in rule:
                for path in paths(each.expr, SHORT):
                    word = tuple(name for name, _ in path)
                    if seen.setdefault(word, (each.name, path)) != (each.name, path):
                        return True
        return False

    def label_children(self, rule, names):
        """The number of the alternative, and a label for each child."""
        for index, each in enumerate(self.rules[rule]):
            if (labels := matches(each.expr, names, 0).get(len(names))) is not None:
                return index, labels
        raise AssertionError(f"{names} is no {rule}")

    def accessors(self, rule, name):
        """Of the rule's view, or of a named one: each field, its counts and its symbols."""
        group = [each.expr for each in self.rules[rule] if name in ("", each.name)]
        fields = [{field_of(*leaf[1:]) for leaf in leaves(expr)} - {""} for expr in group]
        wanted = set().union(*fields)
        if not name:
            wanted = set.intersection(*fields).union(
                *(own for own, each in zip(fields, self.rules[rule]) if not each.name))
        whole = ("or", group)
        return [(field, counts(whole, field),
                 {leaf[1] for leaf in leaves(whole) if field_of(*leaf[1:]) == field})
                for field in sorted(wanted)]

    def words(self, rule, index):
        return {tuple(name for name, _ in path) for path in self.paths[rule][index]}

    def lone(self, rule, index):
        return {word[0] for word in self.words(rule, index) if len(word) == 1
                and word[0] in self.rules and not self.rules[rule][index].name}

    def bracketed(self, rule, index):
        return {word[1] for word in self.words(rule, index)
                if len(word) == 3 and word[::2] == ("'('", "')'") and word[1] in self.rules}

    def reach(self, rule):
        found = {rule}
        for _ in self.rules:
            found |= {inner for outer in found for index in range(len(self.rules[outer]))
                      for inner in self.lone(outer, index) | self.bracketed(outer, index)}
        return found

    def leads_back(self, rule, inner):
        """The rules of a random grammar can only do so through brackets."""
        return rule in self.reach(inner)

    def passes(self, rule, index, names):
        """Whether a node with these children only stands for the rule among them."""
        words, alternatives = self.words(rule, index), self.rules[rule]
        if alternatives[index].name:
            return False
        if len(names) == 3 and words == {tuple(names)} and self.bracketed(rule, index):
            return len(alternatives) > 1 and self.leads_back(rule, names[1])
        if len(names) != 1 or names[0] not in self.rules:
            return False
        operands = {rule}.union(*(self.lone(rule, each) for each in range(len(alternatives))))
        return (all(len(word) == 1 for word in words) or self.leads_back(rule, names[0])
                or any(len(word) == 3 and {word[0], word[2]} <= operands
                       and word[1].strip("'") in "+*-/%" for word in words))
