"""Random attribute grammars, and a naive demand-driven evaluator that says what they mean.

The syntax is always unambiguous and ELL(1), but for direct left recursion and for operators with
precedence. Attributes `a`, `c` and `i` are numbers. `b` and `j` hold numbers in strings, so that a
read after a move is noticed. `z` records the program's state, which the effects change, at the
places where it is updated. The values of symbols in options and loops are read through `fold_one`
and `fold_all`, which take only an optional and only a vector.
"""

from dataclasses import dataclass, field

MODULUS, DIVISOR = 1009, 29
INHERITED, SYNTHESIZED, STRINGS = "ij", "abc", "bj"
LEFT = "$"
REPETITIONS = [((0, 1, 2, 3), "*"), ((0, 1, 2, 3), "*"), ((0, 1), "?"), ((1, 2, 3), "+"),
               ((1,), ""), ((1, 2), "^1..2")]


@dataclass(eq=False)
class Symbol:
    name: str  # A rule, NUM, or the text of a literal.
    label: str = ""


@dataclass(eq=False)
class Group:
    """Alternatives, of which `rounds` are matched in turn."""
    alternatives: list
    rounds: tuple
    suffix: str = ""
    separator: Symbol = None

    def between(self, rounds):
        return [self.separator] if rounds and self.separator else []


@dataclass(eq=False)
class Collection:
    """The symbols that `$name` stands for in some groups of a sequence, seen from outside them."""
    name: str
    groups: list
    members: list

    def __str__(self):
        return self.name

    def most(self, sequence):
        return sum(max(item.rounds) * max(map(self.most, item.alternatives))
                   if isinstance(item, Group) else item in self.members for item in sequence)

    def parts(self, match):
        for item, part in match:
            if isinstance(item, Group):
                for inner in part:
                    yield from self.parts(inner)
            elif item in self.members:
                yield part


def fold(values):
    total = len(values)
    for value in values:
        total = (7 * total + value) % MODULUS
    return total


@dataclass(eq=False)
class Statement:
    kind: str  # assign, add, copy, effect, check or output
    target: tuple = None  # (label, attribute)
    reads: list = field(default_factory=list)  # The same, or a Collection in place of the label.
    constant: int = 0
    is_guarded: bool = False  # It divides by a number that a `require` has found not to be 0.


@dataclass
class Rule:
    inherited: str
    synthesized: str
    alternatives: list = field(default_factory=list)
    is_nullable: bool = False
    operator: list = None  # The alternative `x=R 'k' y=R`.
    nested: Symbol = None  # Its x or y: the operand that may be such an operation too.


def walk(sequence, outer=(), is_certain=True):
    """Each sequence, with the labelled symbols that it sees and whether every path has it."""
    visible = [*outer, *(item for item in sequence if isinstance(item, Symbol) and item.label)]
    yield sequence, visible, is_certain
    for item in sequence:
        if isinstance(item, Group):
            for inner in item.alternatives:
                yield from walk(inner, visible, is_certain and item.rounds == (1,))


def symbols_in(sequence):
    return [item for each in walk(sequence) for item in each[0] if isinstance(item, Symbol)]


def offers(sequence, name):
    """Whether every path through the sequence has the name, outside options and loops."""
    return any(item.rounds == (1,) and all(offers(each, name) for each in item.alternatives)
               if isinstance(item, Group) else isinstance(item, Symbol)
               and name in (item.label, item.name) for item in sequence)


def collections(sequence, outer=()):
    """Each sequence with the collections that it sees. `outer` is the rest of those around it."""
    found, levels = {}, [*outer, sequence]
    for items in levels:
        groups = [item for item in items if isinstance(item, Group)]
        hidden = [symbol for symbol in symbols_in(groups) if symbol.label]
        for name in [name for symbol in hidden for name in (symbol.label, symbol.name)]:
            if not any(offers(level, name) for level in levels):
                members = [symbol for symbol in hidden if name in (symbol.label, symbol.name)]
                found[name] = Collection(name, groups, members)
    yield sequence, list(found.values())
    for group in [item for item in sequence if isinstance(item, Group)]:
        for inner in group.alternatives:
            yield from collections(inner, [*outer, [x for x in sequence if x is not group]])


class RandomGrammar:
    """`aim` is the class that most equations keep to: S, L, one-sweep, multi-sweep or any. In a
    tame grammar few statements stand before what they read, so most can run during the parse."""

    def __init__(self, rng, aim):
        self.rng, self.aim, self.count = rng, aim, 0
        self.is_tame = aim != "any" and rng.random() < 0.6
        self.has_effects, self.has_outputs = rng.random() < 0.5, rng.random() < 0.3
        self.has_guards = rng.random() < 0.3
        self.rules, self.precedence = {}, []
        for number in range(rng.randint(2, 4)):
            inherited = "" if aim == "S" else self.some(INHERITED, 0.7)
            synthesized = (self.some(SYNTHESIZED, 0.7) or "a") + "z" * self.has_effects
            self.rules[f"R{number}"] = Rule(inherited, synthesized)
        for name, rule in reversed(self.rules.items()):
            self.add_syntax(name, rule)
        self.rules = {"S": Rule("", "ab" + "z" * self.has_effects), **self.rules}
        self.rules["S"].alternatives = [[self.token(), *self.call("R0", True)]]
        alternatives = [Equations(self, rule, each).add()
                        for rule in self.rules.values() for each in rule.alternatives]
        for equations in alternatives:
            equations.add_collections()
        self.has_pure_folds = rng.random() < 0.7

    def some(self, letters, chance):
        return "".join(letter for letter in letters if self.rng.random() < chance)

    def fresh(self, prefix):
        self.count += 1
        return f"{prefix}{self.count}"

    def token(self):
        return Symbol(self.fresh("k"))

    def call(self, name, needs_end):
        needs_end |= self.rules[name].is_nullable
        return [Symbol(name, self.fresh("x")), *[self.token()] * needs_end]

    def sequence(self, owner, depth, may_recurse):
        rng, items = self.rng, []
        for _ in range(rng.randint(0, 3 - depth)):
            name, roll = rng.choice(list(self.rules)), rng.random()
            if roll < 0.5 and (name > owner or may_recurse):
                items += self.call(name, name <= owner)
            elif roll < 0.65:
                items.append(Symbol("NUM", self.fresh("n")))
            elif depth < 2:
                rounds, suffix = rng.choice(REPETITIONS)
                recurses = may_recurse or 0 in rounds
                items.append(Group([[self.token(), *self.sequence(owner, depth + 1, recurses)]
                                    for _ in range(rng.choice([1, 1, 2]))], rounds, suffix))
                if suffix == "+" and rng.random() < 0.5:
                    items[-1].separator = self.token()
        return items

    def add_syntax(self, name, rule):
        """The first alternative needs no recursion, and calls the next rule, so all are used."""
        rng = self.rng
        later = [other for other in self.rules if other > name]
        form = rng.choice(["plain", "plain", "empty", "left", "prefix", "operator"])
        rule.is_nullable = form == "empty"
        first = [self.token(), *(self.call(later[0], False) if later else [])]
        rule.alternatives.append(first + self.sequence(name, 1, False))
        if form == "empty":
            rule.alternatives.append([])
        if form == "operator":
            left, token, right = [*self.call(name, True), *self.call(name, False)]
            rule.operator, rule.nested = [left, token, right], rng.choice([left, right])
            rule.alternatives.append(rule.operator)
            self.precedence.append(f"%{'left' if rule.nested is left else 'right'} '{token.name}';")
        starts = [[]]
        if form == "left":
            starts = [self.call(name, False)]
        elif form == "prefix" and later and not self.rules[later[-1]].is_nullable:
            starts = [self.call(later[-1], False) for _ in range(2)]
        for start in starts:
            rule.alternatives.append([*start, self.token(), *self.sequence(name, 0, True)])

    def spec(self, name):
        lines = [f"%grammar {name};", "%token NUM = /[0-9]+/;", "%header { #include <string> }",
                 "%param <long&> state;", *self.precedence,
                 *["%pure fold_one fold_all;"] * self.has_pure_folds]
        for letter in INHERITED + SYNTHESIZED + "z":
            owners = [key for key, r in self.rules.items() if letter in r.inherited + r.synthesized]
            if owners:
                lines.append(f"%{'inh' if letter in INHERITED else 'syn'} "
                             f"<{'std::string' if letter in STRINGS else 'long'}> "
                             f"{letter} : {' '.join(owners)};")
        for key, rule in self.rules.items():
            lines.append(f"{key} : " + "\n   | ".join(map(self.text, rule.alternatives)) + " ;")
        return "\n".join(lines) + "\n"

    def text(self, sequence):
        parts = []
        for item in sequence:
            if isinstance(item, Group):
                suffix = f" % '{item.separator.name}'" if item.separator else item.suffix
                parts.append(f"({' | '.join(map(self.text, item.alternatives))}){suffix}")
            elif isinstance(item, Symbol):
                parts.append(f"{item.label}={item.name}" if item.label else f"'{item.name}'")
            else:
                parts.append(statement_text(item))
        return " ".join(parts).replace("; } { ", "; ")

    def derive(self, name, depth, excluded=None):
        rule = self.rules[name]
        allowed = [each for each in rule.alternatives if each is not excluded]
        alternative = self.rng.choice(allowed) if depth > 0 else allowed[0]
        return Node(self, rule, self.expand(alternative, depth))

    def expand(self, sequence, depth):
        """A match: the sequence, with a tree or text for each symbol and matches for each group."""
        parts = []
        for item in sequence:
            if isinstance(item, Group):
                rounds = self.rng.choice(item.rounds) if depth > 0 else item.rounds[0]
                parts.append([self.expand(item.between(done) + self.rng.choice(item.alternatives),
                                          depth) for done in range(rounds)])
            elif isinstance(item, Statement):
                parts.append(None)
            elif item.name in self.rules:
                rule = self.rules[item.name]
                is_tight = sequence is rule.operator and item is not rule.nested
                parts.append(self.derive(item.name, depth - 1, sequence if is_tight else None))
            else:
                is_number = item.name == "NUM"
                parts.append(Leaf(str(self.rng.randrange(200)) if is_number else item.name))
        return list(zip(sequence, parts))

    def parse(self, words):
        """All trees, whatever the precedence. Left recursion is grown from its seed."""
        def rule_at(name, at):
            rule = self.rules[name]
            is_left = [bool(symbols) and getattr(symbols[0], "name", "") == name
                       for symbols in ([item for item in each if not isinstance(item, Statement)]
                                       for each in rule.alternatives)]
            found = [(Node(self, rule, match), end)
                     for each, left in zip(rule.alternatives, is_left)
                     if not left for match, end in sequence_at(each, at, None)]
            for seed, start in found:
                found += [(Node(self, rule, match), end)
                          for each, left in zip(rule.alternatives, is_left)
                          if left for match, end in sequence_at(each, start, seed)]
            return found

        def item_at(item, at):
            if isinstance(item, Group):
                found = [([], at)]
                for rounds, start in found:
                    if len(rounds) < max(item.rounds) or item.suffix in ("*", "+"):
                        found += [(rounds + [match], end) for each in item.alternatives
                                  for match, end in sequence_at(item.between(rounds) + each,
                                                                start, None)]
                return [each for each in found if len(each[0]) >= item.rounds[0]]
            if item.name in self.rules:
                return rule_at(item.name, at)
            is_there = words[at:at + 1] == [item.name]
            return [(Leaf("1" if item.name == "NUM" else item.name), at + 1)] * is_there

        def sequence_at(sequence, at, seed):
            found = [([], at)]
            for item in sequence:
                if isinstance(item, Statement):
                    found = [(match + [(item, None)], end) for match, end in found]
                elif seed:
                    found, seed = [(match + [(item, seed)], end) for match, end in found], None
                else:
                    found = [(match + [(item, part)], end) for match, start in found
                             for part, end in item_at(item, start)]
            return found

        return [tree for tree, end in rule_at("S", 0) if end == len(words)]


class Equations:
    """Scatters statements over one alternative. Most read only what has a lower rank."""

    def __init__(self, grammar, rule, alternative):
        self.grammar, self.rng, self.rule, self.top = grammar, grammar.rng, rule, alternative
        self.scopes = list(walk(alternative))
        self.children = [(item, scope) for scope in self.scopes for item in scope[0]
                         if isinstance(item, Symbol) and item.name in grammar.rules]
        order = sorted((child.label for child, _ in self.children), key=lambda x: int(x[1:]))
        if grammar.aim != "L":
            self.rng.shuffle(order)
        self.turn = {label: number for number, label in enumerate(order)}
        self.results = self.rng.sample(SYNTHESIZED, len(SYNTHESIZED))
        self.running = ""  # Attributes that are built from left to right, and that anyone may read.

    def rank(self, label, letter):
        level = self.grammar.aim == "multi-sweep" and letter not in "ia"
        if label != LEFT:
            return level, self.turn[label], letter in SYNTHESIZED
        return (level, -1, 0) if letter in INHERITED else (level, 1000, self.results.index(letter))

    def is_passed(self, symbol, target, scope):
        """Whether the symbol comes before the end of `scope`, and before the heir `target`."""
        last = max(int((item.label or item.name)[1:]) for item in symbols_in(scope[0]))
        if target and target[0] != LEFT and target[1] in INHERITED and self.grammar.aim == "L":
            last = int(target[0][1:]) - 1
        return int(symbol.label[1:]) <= last

    def reads(self, target, scope):
        variables = [(LEFT, letter) for letter in self.rule.inherited + self.rule.synthesized]
        tame = self.grammar.is_tame
        is_result = scope[0] is self.top and target and target[1] in SYNTHESIZED
        others = [(LEFT, "text")] * bool(is_result or not tame)
        for symbol in scope[1]:
            if tame and not self.is_passed(symbol, target, scope):
                continue
            others.append((symbol.label, "as" if symbol.name == "NUM" else "text"))
            if child := self.grammar.rules.get(symbol.name):
                variables += [(symbol.label, x) for x in child.inherited + child.synthesized]
        chance = 0.3 if self.grammar.aim == "any" else 0 if tame else 0.01
        is_free = not target or self.rng.random() < chance
        if tame and not is_result:
            variables = [(label, letter) for label, letter in variables
                         if label != LEFT or letter in INHERITED + self.running]
        allowed = [(label, letter) for label, letter in variables if letter != "z" and (
            is_free or self.rank(label, letter) < self.rank(*target)
            or label == LEFT and letter in self.running and target[0] != LEFT)]
        chosen = self.rng.sample(allowed, min(len(allowed), self.rng.choice([1, 1, 2, 3])))
        return chosen + self.rng.sample(others, bool(others) and self.rng.random() < 0.3)

    def put(self, scope, statement, after=None):
        sequence = scope[0]
        start = next((n + 1 for n, item in enumerate(sequence) if item is after), 0)
        if self.grammar.is_tame:
            labels = [label for label, _ in statement.reads]
            start = max([start, *(n + 1 for n, item in enumerate(sequence)
                                  if getattr(item, "label", "") in labels)])
        sequence.insert(self.rng.choice([self.rng.randint(start, len(sequence)), len(sequence)]),
                        statement)
        return statement

    def write(self, target, scope, is_update):
        reads, kind = self.reads(target, scope), "assign"
        if is_update and target[1] not in STRINGS and self.rng.random() < 0.5:
            kind = "add"
        elif is_update:
            reads = [target] + [read for read in reads if read != target]
        elif (reads and reads[0] != target and len(reads[0][1]) == 1 and self.rng.random() < 0.4
              and (reads[0][1] in STRINGS) == (target[1] in STRINGS)):
            kind, reads = "copy", reads[:1]
        else:
            reads = [read for read in reads if read != target]
        statement = Statement(kind, target, reads, self.rng.randrange(100))
        if self.grammar.has_guards and kind != "copy" and self.rng.random() < 0.2:
            statement.is_guarded = bool(reads)  # A compiler refuses a constant divisor of 0.
        return statement

    def update(self, target, home, after):
        """Somewhere later in `home`, or inside a group there."""
        start = next((n + 1 for n, item in enumerate(home[0]) if item is after), 0)
        inner = [scope for item in home[0][start:] if isinstance(item, Group)
                 for each in item.alternatives for scope in walk(each, home[1])]
        scope = self.rng.choice([home, *inner, *inner])
        self.put(scope, self.write(target, scope, True), after)

    def add_result(self, letter):
        rng, top, target = self.rng, self.scopes[0], (LEFT, letter)
        sources = [scope for child, scope in self.children
                   if scope[2] and letter in self.grammar.rules[child.name].synthesized]
        definition = None
        if len(sources) == 1 and sources[0] is top and rng.random() < 0.6:
            pass  # The copy is implied.
        elif len(self.scopes) > 1 and rng.random() < 0.6:
            self.top.insert(0, definition := Statement("assign", target, [], rng.randrange(100)))
            self.running += letter * (rng.random() < 0.5)
        else:
            definition = self.put(top, self.write(target, top, False))
        if letter in self.running:
            for child, scope in self.children:
                read = (child.label, rng.choice(self.grammar.rules[child.name].synthesized[:2]))
                if read[1] != "z":
                    self.put(scope, Statement("assign", target, [target, read], 1), child)
            self.top.append(Statement("assign", target, [target], 2))
        else:
            for _ in range(rng.choice([0, 0, 1, 2])):
                self.update(target, top, definition)

    def parts_to_collect(self, collection):
        """An update is collected only if no other member can come before it."""
        members = collection.members
        if members[0].name == "NUM":
            return ["as", "text"]
        child = self.grammar.rules[members[0].name]
        written = {item.target[1] for scope in self.scopes for item in scope[0]
                   if isinstance(item, Statement) and item.target and len(members) > 1
                   and item.target[0] in [member.label for member in members]}
        letters = [x for x in child.inherited + child.synthesized if x not in written | {"z"}]
        return ["text", *letters, *letters]

    def may_collect(self, statement, scope, collection, what):
        grammar, target = self.grammar, statement.target
        later = scope[0][scope[0].index(statement):]
        # An effect would come along with a definition that reads the same, and leave its place.
        if statement.kind == "effect" and any(
                item.target[1] in INHERITED for item in later if getattr(item, "target", None)):
            return False
        if grammar.is_tame and (any(group in later for group in collection.groups) or not all(
                self.is_passed(member, target, scope) for member in collection.members)):
            return False
        return (not target or len(what) > 1 or (grammar.aim == "any" and self.rng.random() < 0.3)
                or all(self.rank(member.label, what) < self.rank(*target)
                       for member in collection.members))

    def add_collections(self):
        for scope, (sequence, visible) in zip(self.scopes, collections(self.top), strict=True):
            for item in sequence:
                if (not isinstance(item, Statement) or item.kind in ("copy", "output")
                        or (item.target and item.target[1] == "z")):
                    continue
                # Some are read often, and so must not be moved too soon.
                for collection in visible[:2] + self.rng.sample(visible, min(len(visible), 1)):
                    what = self.rng.choice(self.parts_to_collect(collection))
                    if self.rng.random() < 0.4 and self.may_collect(item, scope, collection, what):
                        item.reads.append((collection, what))

    def add(self):
        rng, grammar, top = self.rng, self.grammar, self.scopes[0]
        for letter in self.rule.synthesized.replace("z", ""):
            self.add_result(letter)
        for child, scope in self.children:
            for letter in grammar.rules[child.name].inherited:
                target = (child.label, letter)
                if letter not in self.rule.inherited or rng.random() < 0.5:
                    definition = self.put(scope, self.write(target, scope, False))
                    if rng.random() < 0.1:
                        self.update(target, scope, definition)
            if not scope[2] and rng.random() < 0.15:
                self.update((child.label, grammar.rules[child.name].synthesized[0]), scope, None)
        for letter in grammar.some(self.rule.inherited, 0.1):
            self.update((LEFT, letter), top, None)
        for scope in self.scopes:
            if grammar.has_effects and rng.random() < 0.4:
                reads = self.reads(None, scope)[:rng.randint(0, 2)]
                self.put(scope, Statement("effect", None, reads, rng.randrange(100)))
            if grammar.has_outputs and rng.random() < 0.6:
                tokens = [[(symbol.label, "text")] for symbol in scope[1] if symbol.name == "NUM"]
                reads = rng.choice([[], *tokens])
                self.put(scope, Statement("output", None, reads, rng.randrange(9)))
            if rng.random() < 0.15:
                self.put(scope, Statement("check", None, self.reads(None, scope)))
        if grammar.has_effects:
            target = (LEFT, "z")
            for child, scope in self.children:
                reads = [(child.label, "z"), (LEFT, "state")]
                self.put(scope, Statement("add", target, reads), child)
            self.top.insert(0, Statement("assign", target, [(LEFT, "state")] * rng.randint(0, 1)))
        return self


def statement_text(statement):
    def number(label, what):
        if isinstance(label, Collection):
            function = "fold_all" if label.most(label.groups) > 1 else "fold_one"
            return f"{function}(${label}.{'as<long>()' if what == 'as' else what})"
        if what in STRINGS:
            return f"std::stol(std::string(${label}.{what}))"
        return {"state": "state", "as": f"${label}.as<long>()",
                "text": f"static_cast<long>(${label}.text.size())"}.get(what, f"${label}.{what}")

    if statement.kind == "output":
        return f"<${statement.reads[0][0]}>" if statement.reads else f'<"<{statement.constant}>">'
    terms = [f"{3 + 2 * n} * {number(*read)}" for n, read in enumerate(statement.reads)]
    value = f"({' + '.join([f'{statement.constant}L', *terms])}) % {MODULUS}"
    if statement.kind == "effect":
        return f"{{ state = (state * 31 + {value}) % 1000003; }}"
    if statement.kind == "check":
        return f'{{ if ({value} % 3 == 0) warning("third"); }}'
    guard = ""
    if statement.is_guarded:
        guard = f'require({value} % {DIVISOR} != 0, "zero"); '
        value = f"{DIVISOR} / ({value} % {DIVISOR})"
    if statement.kind == "copy":
        value = "${}.{}".format(*statement.reads[0])
    elif statement.target[1] in STRINGS:
        value = f"std::to_string({value})"
    sign = "+=" if statement.kind == "add" else "="
    return "{{ {}${}.{} {} {}; }}".format(guard, *statement.target, sign, value)


class Cycle(Exception):
    pass


@dataclass(eq=False)
class Leaf:
    text: str


@dataclass(eq=False)
class Run:
    """A statement at one node. `names` gives each label its node or leaf, and each group its
    matches."""
    statement: Statement
    names: dict
    value: object = None
    state: int = 0
    stops: bool = False

    def variable(self, label, what):
        return self.names[label], what

    def variables(self, label, what):
        if not isinstance(label, Collection):
            return [self.variable(label, what)]
        return [(part, what)
                for part in label.parts((group, self.names[group]) for group in label.groups)]

    def target(self):
        return self.statement.target and self.variable(*self.statement.target)


class Node:
    """`path` is its runs and children, in the order of the input."""

    def __init__(self, grammar, rule, match):
        self.rule, self.parent, self.path = rule, None, []
        self.follow(match, {LEFT: self})
        written = [item.target() for item in self.path if isinstance(item, Run)]
        for child in self.children():
            for letter in child.rule.inherited:
                if (child, letter) not in written:
                    copy = Statement("copy", ("x", letter), [(LEFT, letter)])
                    self.path.insert(self.path.index(child), Run(copy, {"x": child, LEFT: self}))
        for letter in rule.synthesized:
            if not any(isinstance(item, Statement) and item.target == (LEFT, letter)
                       and item.kind != "add" and item.target not in item.reads
                       for item, _ in match):
                source = next(part for _, part in match
                              if isinstance(part, Node) and letter in part.rule.synthesized)
                copy = Statement("copy", (LEFT, letter), [("x", letter)])
                self.path.insert(0, Run(copy, {"x": source, LEFT: self}))
        self.text = " ".join(item.text for item in self.path
                             if not isinstance(item, Run) and item.text)

    def follow(self, match, outer):
        names = {**outer, **{item.label: part for item, part in match if isinstance(item, Symbol)},
                 **{item: part for item, part in match if isinstance(item, Group)}}
        for item, part in match:
            if isinstance(item, Group):
                for inner in part:
                    self.follow(inner, names)
            else:
                self.path.append(part or Run(item, names))

    def children(self):
        return [item for item in self.path if isinstance(item, Node)]

    def writes(self, variable):
        return [item for item in self.path if isinstance(item, Run) and item.target() == variable]

    def source(self, run, variable):
        """The run here whose value `run` sees, or None if it is given from outside. With no `run`,
        the last."""
        writes = self.writes(variable)
        earlier = [each for each in writes
                   if not run or self.path.index(each) < self.path.index(run)]
        is_given = (variable[0] is self) == (variable[1] in INHERITED)
        return earlier[-1] if earlier else None if is_given else writes[-1]

    def read(self, run, variable):
        owner, what = variable
        if what == "state":
            return run.state
        if what in ("text", "as"):
            return len(owner.text) if what == "text" else int(owner.text)
        if source := self.source(run, variable):
            return self.value(source)
        definer = self.parent if owner is self else owner
        return definer.value(definer.writes(variable)[-1])

    def operand(self, run, label, what):
        if isinstance(label, Collection):
            return fold([self.read(None, variable) for variable in run.variables(label, what)])
        return self.read(run, run.variable(label, what))

    def value(self, run):
        if run.value is Cycle:
            raise Cycle
        if run.value is None:
            run.value, statement = Cycle, run.statement
            reads = [self.operand(run, *read) for read in statement.reads]
            total = statement.constant + sum((3 + 2 * n) * x for n, x in enumerate(reads))
            total %= MODULUS
            if statement.is_guarded:
                run.stops = total % DIVISOR == 0
                total = DIVISOR // (total % DIVISOR or 1)
            old = self.read(run, run.target()) if statement.kind == "add" else 0
            run.value = reads[0] if statement.kind == "copy" else old + total
        return run.value

    def runs(self):
        for item in self.path:
            if isinstance(item, Node):
                item.parent = self
                yield from item.runs()
            elif isinstance(item, Run):
                yield self, item

    def evaluate(self):
        """What the test's driver prints for this tree. Raises Cycle if the tree has one."""
        state, output, warnings = 1, "", 0
        for node, run in list(self.runs()):
            run.state, kind, reads = state, run.statement.kind, run.statement.reads
            if kind == "output":
                output += run.names[reads[0][0]].text if reads else f"<{run.statement.constant}>"
                continue
            value = node.value(run)
            state = (state * 31 + value) % 1000003 if kind == "effect" else state
            warnings += kind == "check" and value % 3 == 0
        results = [self.value(self.writes((self, letter))[-1]) for letter in self.rule.synthesized]
        if any(run.stops for _, run in self.runs()):
            return "zero"
        return " ".join(map(str, [*results, state, warnings, output]))
