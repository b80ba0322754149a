"""The course's tables and parsers follow their definitions. Usage: tables_test.py BIN [COUNT]

`anoa show` reads its tables off the generator's analyses of a machine net. Here they are built from
the productions, item by item. Each method of `anoa parse` must then accept just the sentences.
"""

import itertools
from collections import defaultdict

from course_model import anoa_json, language, random_grammar, run_seeds, spec_text

END = "$end"
LONGEST = 4


class Textbook:
    def __init__(self, productions):
        self.productions = [(each["rule"], each["symbols"]) for each in productions]
        self.first = {rule: set() for rule, _ in self.productions}
        self.follow = {rule: set() for rule in self.first} | {self.productions[0][0]: {END}}
        size = None
        while size != (size := sum(map(len, [*self.first.values(), *self.follow.values()]))):
            for rule, symbols in self.productions:
                self.first[rule] |= self.beginnings(symbols, {""})
                for at, symbol in enumerate(symbols):
                    if symbol in self.follow:
                        self.follow[symbol] |= self.beginnings(symbols[at + 1:], self.follow[rule])

    def beginnings(self, symbols, after):
        if not symbols:
            return after
        first = self.first.get(symbols[0], {symbols[0]})
        return first - {""} | (self.beginnings(symbols[1:], after) if "" in first else set())

    def predictions(self):
        table = defaultdict(lambda: defaultdict(list))
        for number, (rule, symbols) in list(enumerate(self.productions))[1:]:
            for token in self.beginnings(symbols, self.follow[rule]):
                table[rule][token].append(number)
        return table

    def rest(self, item):
        return self.productions[item[0]][1][item[1]:]

    def closure(self, kernel):
        items = list(kernel)
        for item in items:
            rest = self.rest(item)
            items += {(number, 0, token) for number, (rule, _) in enumerate(self.productions)
                      if rest[:1] == [rule]
                      for token in self.beginnings(rest[1:], {item[2]})} - set(items)
        return frozenset(items)

    def walk(self, states):
        """The canonical item sets that the same symbols lead to as each of `states`."""
        pairs = [(0, self.closure([(0, 0, END)]))]
        for number, items in pairs:
            arcs = states[number]["arcs"]
            expected = {symbol for item in items for symbol in self.rest(item)[:1]}
            assert {arc["symbol"] for arc in arcs} == expected
            for arc in arcs:
                kernel = [(item[0], item[1] + 1, item[2]) for item in items
                          if self.rest(item)[:1] == [arc["symbol"]]]
                if (pair := (arc["target"], self.closure(kernel))) not in pairs:
                    pairs.append(pair)
        return [[items for number, items in pairs if number == at] for at in range(len(states))]


def check_item_sets(book, kind, shown):
    """Gives whether the table has no conflict."""
    tokens = {x for _, symbols in book.productions for x in symbols} - book.first.keys() | {END}
    identities, conflicts = set(), 0
    for state, canonical in zip(shown["states"], book.walk(shown["states"])):
        items = frozenset().union(*canonical)
        cores = {frozenset(item[:2] for item in each) for each in canonical}
        assert len(canonical if kind == "lr1" else cores) == 1
        identities.add(items if kind == "lr1" else min(cores))
        listed = {(item["production"], item["dot"], token)
                  for item in state["kernel"] + state["closure"]
                  for token in item.get("lookahead", [None])}
        bare = {(*item[:2], None) for item in items}
        assert listed == (items if kind in ("lalr", "lr1") else bare)

        actions = defaultdict(set, {arc["symbol"]: {f"s{arc['target']}"} for arc in state["arcs"]
                                    if arc["symbol"] in tokens})
        for item in items:
            if not book.rest(item):
                wider = {"lr0": tokens, "slr": book.follow[book.productions[item[0]][0]]}
                for token in wider.get(kind, [item[2]]) if item[0] else [END]:
                    actions[token].add(f"r{item[0]}" if item[0] else "acc")
        assert {token: set(entry) for token, entry in state["actions"].items()} == actions
        conflicts += sum(len(entry) > 1 for entry in actions.values())
    assert len(identities) == len(shown["states"]) and conflicts == shown["conflicts"]
    return conflicts == 0


def count_trees(book, word, rounds):
    """Those no higher than `rounds`, up to a bound."""
    spans = [(i, j) for j in range(len(word) + 1) for i in range(j + 1)]
    counts = defaultdict(int, {(f"'{letter}'", at, at + 1): 1 for at, letter in enumerate(word)})

    def ways(symbols, i, j):
        if not symbols:
            return int(i == j)
        return sum(counts[symbols[0], i, k] and counts[symbols[0], i, k] * ways(symbols[1:], k, j)
                   for k in range(i, j + 1))

    for _ in range(rounds):
        counts.update({(name, *span): min(10**9, sum(ways(symbols, *span) for rule, symbols
                                                     in book.productions if rule == name))
                       for name in book.first for span in spans})
    return counts[book.productions[0][0], 0, len(word)]


def leaves(tree):
    return tree["text"] if "token" in tree else "".join(map(leaves, tree["children"]))


def check_forest(book, path, word, seen):
    found = anoa_json("parse", path, "--all", "-e", word)
    height = len(book.first) * (len(word) + 1)
    count = count_trees(book, word, height)
    is_endless = count == 10**9 or count_trees(book, word, 2 * height) > count
    seen["endless" if is_endless else "ambiguous" if count > 1 else "one tree"] += 1
    assert found["count"] == ("infinite" if is_endless else str(count))
    assert len(set(map(str, found["trees"]))) == (20 if is_endless else min(count, 20))
    assert all(leaves(tree) == word for tree in found["trees"])


def examine(rng, folder, seen):
    is_bnf = rng.random() < 0.7
    grammar = random_grammar(rng, is_bnf)
    path = folder / "random.anoa"
    path.write_text(spec_text(grammar))
    shown = anoa_json("show", "ll1", path)
    book = Textbook(shown["productions"])
    assert shown["table"] == book.predictions()
    methods = ["earley", "auto"] + ["ll1", "ell"] * shown["ll1"]
    for rule in anoa_json("show", "first", path)["rules"]:
        assert set(rule["first"] + [""] * rule["nullable"]) == book.first[rule["name"]]
    for rule in anoa_json("show", "follow", path)["rules"]:
        assert set(rule["follow"]) == book.follow[rule["name"]]
    for kind in ["lr0", "slr", "lalr", "lr1"] if len(book.productions) < 20 else []:
        if check_item_sets(book, kind, anoa_json("show", kind, path)):
            methods += [kind] * (kind != "lr0") + ["elr"] * (kind == "lr1" and is_bnf)
    seen.update(methods)

    sentences = language(grammar, LONGEST)
    others = {"".join(word) for word in itertools.product("ab", repeat=3)} - sentences
    for words in filter(None, [sentences, others]):
        word = rng.choice(sorted(words))
        runs = [anoa_json("parse", path, f"--method={method}", "--trace", "-e", word,
                          statuses=[int(words is others)]) for method in methods]
        assert all(run["accepted"] == (words is sentences) for run in runs)
        assert all((run["trace"][-1]["move"] == "accept") == run["accepted"]
                   for run in runs if run["method"] != "earley")
        assert runs[0]["accepted_prefixes"] == [n for n in range(5) if n <= len(word)
                                                and word[:n] in sentences]
        if words is sentences:
            assert all(run["tree"] == runs[0]["tree"] for run in runs)
            assert leaves(runs[0]["tree"]) == word
            if is_bnf:
                check_forest(book, path, word, seen)


run_seeds(examine, 60, ["ll1", "ell", "slr", "lalr", "lr1", "elr", "endless", "ambiguous",
                        "one tree"])
