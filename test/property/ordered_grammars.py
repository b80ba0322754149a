"""Random grammars, ambiguous ones too, and a slow reference for `%lookahead`: it lists all trees of
a text, writes down the choices that each makes, and takes the least.

Every token is one or two characters, and texts have no blanks. An expression is a tuple:
("token", name), ("rule", name), ("block", number), ("sequence", items), ("choice", sequences), or
("repeat", sequence, least, most or None, is lazy).
"""

import functools
from typing import NamedTuple

# A soft token may also be what it hides, so each name stands for all the texts that it can have.
TEXTS = {"'a'": ["a"], "'b'": ["b"], "'+'": ["+"], "'*'": ["*"], "'('": ["("], "')'": [")"],
         "'k'": ["k"], "ID": ["i", "k"], "'>'": [">"], "'>>'": [">>"]}
PLAIN = ["'a'", "'a'", "'b'", "'+'"]
MOST_TREES = 3000


class TooMany(Exception):
    pass


class Leaf(NamedTuple):
    name: str
    text: str


class Child(NamedTuple):
    """`operand` is the least level that the child would rather take than leave."""
    node: object
    operand: int


class Node(NamedTuple):
    """`events` are the choices, as numbers, the children and the blocks, in order."""
    rule: str
    events: tuple

    def __str__(self):
        parts = [str(each.node) if isinstance(each.node, Node) else each.node.name
                 + f':"{each.node.text}"' * (each.node.name == "ID")
                 for each in self.events if isinstance(each, Child)]
        return f"({' '.join([self.rule, *parts])})"

    def effects(self):
        return "".join(each if isinstance(each, str) else each.node.effects()
                       for each in self.events if isinstance(each, str)
                       or isinstance(each, Child) and isinstance(each.node, Node))


def sequence(*items):
    return ("sequence", tuple(items))


def has_symbol_always(expr):
    match expr:
        case ("sequence", items):
            return any(map(has_symbol_always, items))
        case ("choice", alternatives):
            return all(map(has_symbol_always, alternatives))
        case ("repeat", body, least, *_):
            return least > 0 and has_symbol_always(body)
    return expr[0] != "block"


def spell(expr):
    match expr:
        case ("sequence", items):
            return " ".join(map(spell, items))
        case ("choice", alternatives):
            return f"({' | '.join(map(spell, alternatives))})"
        case ("repeat", body, least, most, is_lazy):
            return "%lazy " * is_lazy + f"({spell(body)})" + ("?" if most else "*+"[least])
        case ("block", number):
            return f'{{ out += "{number};"; }}'
    return expr[1]


class OrderedGrammar:
    def __init__(self, rng, soft=False, blocks=False):
        self.rng, self.has_blocks, self.block_count = rng, blocks, 0
        self.soft = rng.choice([["'k'"], ["'>>'"], ["'k'", "'>>'"]]) if soft else []
        self.tokens = PLAIN[2 * soft:] + [
            token for each in self.soft for token in [each, "ID" if each == "'k'" else "'>'"] * 2]
        self.names = [f"r{i}" for i in range(rng.randint(2, 4))]
        self.with_operators, self.to_the_right = set(), set()
        kinds = [self.any_rule] * 4 + [self.operator_rule, self.statement, self.list_rule]
        self.rules = {name: rng.choice(kinds)(name) for name in self.names}
        self.groups = {name: {other for other in self.beginnings(name)
                              if name in self.beginnings(other)} for name in self.names}
        self.ranks = {}
        for name in self.names:
            self.rank_first_steps(name, set())
        self.derive = functools.cache(self.derive)
        self.nullable = set()
        for _ in self.names:
            self.nullable |= {name for name in self.names
                              if self.can_be_empty(("choice", self.rules[name]))}

    def symbol(self):
        return (("rule", self.rng.choice(self.names)) if self.rng.random() < 0.45
                else ("token", self.rng.choice(self.tokens)))

    def item(self, depth):
        rng, luck = self.rng, self.rng.random()
        if depth > 1 or luck < 0.7:
            return self.symbol()
        if luck < 0.8:
            return ("choice", (self.any_sequence(depth + 1), self.any_sequence(depth + 1)))
        body = sequence(self.symbol(), *[self.item(depth + 1)] * (rng.random() < 0.3))
        return ("repeat", body, *rng.choice([(0, 1), (0, None), (1, None)]), rng.random() < 0.15)

    def any_sequence(self, depth=0):
        return sequence(*(self.item(depth) for _ in range(self.rng.choice([0, 1, 1, 1, 2, 2, 3]))))

    def any_rule(self, name):
        alternatives = [self.any_sequence() for _ in range(self.rng.randint(1, 3))]
        alternatives.insert(self.rng.randint(0, len(alternatives)),
                            sequence(("token", self.rng.choice(self.tokens))))
        return tuple(map(self.with_blocks, dict.fromkeys(alternatives)))

    def operator_rule(self, name):
        rng, own = self.rng, ("rule", name)
        plus, times = (("token", each) for each in rng.sample(sorted({*self.tokens, "'*'"}), 2))
        alternatives = rng.sample([
            sequence(own, plus, own), sequence(own, times, own), sequence(plus, own),
            sequence(own, times), sequence(own, own), sequence(own, plus, own, times, own),
            sequence(("token", "'('"), own, ("token", "')'")), sequence(self.symbol(), plus)], 3)
        alternatives.insert(rng.randint(0, 3), sequence(("token", rng.choice(self.tokens))))
        if rng.random() < 0.6 and any(each[1][0] == own for each in alternatives):
            self.with_operators.add(name)
            self.to_the_right |= {(name, index) for index, (_, items) in enumerate(alternatives)
                                  if items[0] == items[-1] == own and rng.random() < 0.3}
        return tuple(map(self.with_blocks, alternatives))

    def statement(self, name):
        """As with a dangling else."""
        own, (first, second) = ("rule", name), (("token", each) for each in ("'*'", "'b'"))
        return tuple(map(self.with_blocks, [
            sequence(first, own, ("repeat", sequence(second, own), 0, 1, False)),
            sequence(self.symbol()), sequence(("token", self.rng.choice(self.tokens)))]))

    def list_rule(self, _name):
        body = sequence(*(self.symbol() for _ in range(self.rng.choice([1, 1, 2]))))
        return (self.with_blocks(sequence(("repeat", body, self.rng.randint(0, 1), None, False))),)

    def with_blocks(self, alternative):
        items = list(alternative[1])
        for place in sorted({len(items), self.rng.randint(1, 2 * len(items) + 1)}, reverse=True):
            if self.has_blocks and place <= len(items):
                self.block_count += 1
                items.insert(place, ("block", self.block_count))
        return sequence(*items)

    def spec(self):
        lines = ["%lookahead;", "%token ID = /[ik]/;" * ("'k'" in self.soft)]
        lines += [f"%soft {each};" for each in self.soft]
        lines += [f"%operators {each};" for each in sorted(self.with_operators)]
        lines += ["%header { #include <string> }\n%param <std::string&> out;"] * self.has_blocks
        return "\n".join(lines + [
            f"{name} : " + " | ".join(spell(each) + " %right" * ((name, index) in self.to_the_right)
                                      for index, each in enumerate(alternatives)) + " ;"
            for name, alternatives in self.rules.items()]) + "\n"

    def sentence(self, expr=("rule", "r0"), depth=0):
        rng = self.rng
        match expr:
            case ("token", name):
                return rng.choice(TEXTS[name])
            case ("rule", name):
                return "a" if depth > 5 else self.sentence(rng.choice(self.rules[name]), depth + 1)
            case ("sequence", items):
                return "".join(self.sentence(each, depth) for each in items)
            case ("choice", alternatives):
                return self.sentence(rng.choice(alternatives), depth)
            case ("repeat", body, least, most, _):
                return "".join(self.sentence(body, depth)
                               for _ in range(rng.randint(least, most or 3)))
        return ""

    def can_be_empty(self, expr):
        match expr:
            case ("rule", name):
                return name in self.nullable
            case ("sequence", items):
                return all(map(self.can_be_empty, items))
            case ("choice", alternatives):
                return any(map(self.can_be_empty, alternatives))
            case ("repeat", body, least, *_):
                return least == 0 or self.can_be_empty(body)
        return expr[0] == "block"

    def first_steps(self, expr):
        """The choices up to each symbol that `expr` can begin with, or up to its end, in order."""
        match expr:
            case ("sequence", ()) | ("block", _):
                return [((), None)]
            case ("sequence", (head, *rest)):
                return [(choices + more, later) for choices, symbol in self.first_steps(head)
                        for more, later in ([((), symbol)] if symbol
                                            else self.first_steps(sequence(*rest)))]
            case ("choice", alternatives):
                return [((index, *choices), symbol) for index, each in enumerate(alternatives)
                        for choices, symbol in self.first_steps(each)]
            case ("repeat", body, 1, *_):
                return self.first_steps(body)
            case ("repeat", body, _, _, is_lazy):
                return sorted([((int(is_lazy), *choices), symbol) for choices, symbol
                               in self.first_steps(body)] + [((int(not is_lazy),), None)],
                              key=lambda step: step[0])
        return [((), expr)]

    def beginnings(self, name):
        found = [name]
        for each in found:
            found += {symbol[1] for _, symbol in self.first_steps(("choice", self.rules[each]))
                      if symbol and symbol[0] == "rule"} - set(found)
        return found

    def rank_first_steps(self, name, seen):
        seen.add(name)
        for choices, symbol in self.first_steps(("choice", self.rules[name])):
            self.ranks.setdefault((name, choices), len(self.ranks))
            if symbol and symbol[1] in self.groups[name] - seen:
                self.rank_first_steps(symbol[1], seen)

    def derive(self, expr, text, rule, may_end):
        """All lists of events for `text`. If `may_end`, nothing need follow `expr` in `rule`."""
        if not text and not self.can_be_empty(expr):
            return []
        match expr:
            case ("token", name):
                found = [(Child(Leaf(name, text), 0),)] * (text in TEXTS[name])
            case ("block", number):
                found = [(f"{number};",)] * (not text)
            case ("rule", name):
                operand = 2 * (may_end and name in self.groups[rule])
                found = [(Child(Node(name, events), operand),)
                         for events in self.derive(("choice", self.rules[name]), text, name, True)]
            case ("choice", alternatives):
                found = [(index, *events) for index, each in enumerate(alternatives)
                         for events in self.derive(each, text, rule, may_end)]
            case ("sequence", ()):
                found = [()] * (not text)
            case ("sequence", (head, *rest)):
                found = self.derive_pair(head, sequence(*rest), text, rule, may_end)
            case ("repeat", body, least, most, is_lazy):
                rest = sequence() if most else ("repeat", body, 0, None, is_lazy)
                found = [(int(is_lazy),) * (least == 0) + events
                         for events in self.derive_pair(body, rest, text, rule, may_end)]
                found += [(int(not is_lazy),)] * (least == 0 and not text)
        if len(found) > MOST_TREES:
            raise TooMany
        return found

    def derive_pair(self, head, rest, text, rule, may_end):
        ends_after_head = may_end and not has_symbol_always(rest)
        return [first + second for cut in range(len(text) + 1)
                if (cut or self.can_be_empty(head)) and (text[cut:] or self.can_be_empty(rest))
                for second in self.derive(rest, text[cut:], rule, may_end)
                for first in self.derive(head, text[:cut], rule, ends_after_head)]

    def levels(self, node):
        """That of the node's alternative, and that of the operand at its end."""
        index, alternatives = node.events[0], self.rules[node.rule]
        level = len(alternatives) - index
        items = [each for each in alternatives[index][1] if each[0] != "block"]
        own = ("rule", node.rule)
        goes_left = items[0] == own and (node.rule, index) not in self.to_the_right
        return level, (level + goes_left) * (len(items) > 1 and items[-1] == own)

    def choices(self, node, operand=0):
        """A left-recursive rule is a loop: its innermost operand, then each round, then the end."""
        events = [each for each in node.events if not isinstance(each, str)]
        first = next((i for i, each in enumerate(events) if isinstance(each, Child)), len(events))
        level, last_operand = self.levels(node) if node.rule in self.with_operators else (1, None)
        made, rest = [], events[first:]
        if rest and isinstance(rest[0].node, Node) and rest[0].node.rule in self.groups[node.rule]:
            made = self.choices(rest.pop(0).node, operand)[:-1] + [0 if level >= operand else 2]
        made.append(self.ranks[node.rule, tuple(events[:first])])
        for each in rest:
            if not isinstance(each, Child):
                made.append(each)
            elif isinstance(each.node, Node):
                made += self.choices(each.node, each.operand if last_operand is None
                                     else last_operand * (each is rest[-1]))
        return made + [1]

    def trees(self, text):
        """The best first."""
        found = self.derive(("choice", self.rules["r0"]), text, "r0", True)
        return sorted((Node("r0", events) for events in found), key=self.choices)
