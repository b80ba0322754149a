"""Each construction of `anoa regex` keeps the language. Usage: regular_test.py BIN [COUNT]

The operands are random expressions in both notations, expressions with Σ, complement, intersection
and powers, machines with ε arcs, and linear grammars. The reference computes with sets of words.
"""

import functools
import itertools
import re

from course_model import (EPSILON, anoa, anoa_json, concatenate, language, random_expression,
                          random_grammar, random_machine, run_seeds, shortest_first, spec_text,
                          spell, words_of)

LONGEST = 6
LETTERS = [("letter", "a"), ("letter", "b")]
ALL_WORDS = ["".join(word) for length in range(LONGEST + 1)
             for word in itertools.product("ab", repeat=length)]


def regex(operation, *arguments, statuses=(0,)):
    return anoa_json("regex", operation, "--alphabet=ab", *arguments, statuses=statuses)


def accepted(states):
    initials, finals = ([index for index, state in enumerate(states) if state[key]]
                        for key in ("initial", "final"))
    arcs = [(index, ("letter", arc["symbol"]) if arc["symbol"] else EPSILON, arc["target"])
            for index, state in enumerate(states) for arc in state["arcs"]]
    return words_of(("machine", initials, finals, arcs), LONGEST)


def is_deterministic(states):
    symbols = [[arc["symbol"] for arc in state["arcs"]] for state in states]
    return (sum(state["initial"] for state in states) == 1
            and all(len(set(row) - {None}) == len(row) for row in symbols))


def is_minimal(states):
    """By filling the table of pairs, with a sink that no state may be like."""
    moves = [{arc["symbol"]: arc["target"] for arc in state["arcs"]} for state in states] + [{}]
    finals, sink = [state["final"] for state in states] + [False], len(states)
    pairs = list(itertools.product(range(sink + 1), repeat=2))
    alike, size = {(p, q) for p, q in pairs if finals[p] == finals[q]}, None
    while size != (size := len(alike)):
        alike = {(p, q) for p, q in alike
                 if all((moves[p].get(x, sink), moves[q].get(x, sink)) in alike for x in "ab")}
    return size == sink + 1


@functools.cache
def derivations(expression, word):
    """Up to two. A bounded repetition counts as its nested options."""
    kind, *parts = expression
    if kind == "letter" or expression == EPSILON:
        return int(word == "".join(parts))
    if kind == "alt":
        return min(2, sum(derivations(part, word) for part in parts))
    if kind == "seq":
        rest = ("seq", *parts[1:])
        return min(2, sum(derivations(parts[0], word[:cut]) * derivations(rest, word[cut:])
                          for cut in range(len(word) + 1)))
    body, least, most = parts
    counts = range(least, (least + len(word) + 1 if most is None else most) + 1)
    return min(2, sum(derivations(("seq", *[body] * count), word) for count in counts))


def check_refinement(operand, result):
    """Round k, and the word of each pair, are what running every word from both states gives."""
    states = regex("subset", *operand)["states"]
    futures = {state["name"]: accepted([other | {"initial": other is state} for other in states])
               for state in states}
    assert len(result["pairs"]) == len(states) * (len(states) - 1) // 2
    for pair in result["pairs"]:
        apart = shortest_first(futures[pair["first"]] ^ futures[pair["second"]])
        assert_shortest(pair["word"], apart[:1])
        assert (pair["word"] is None) == any({pair["first"], pair["second"]} <= set(each["members"])
                                             for each in result["states"]) or not apart
    for k, partition in enumerate(result["partitions"][:LONGEST + 1]):
        kinds = [{frozenset(word for word in futures[name] if len(word) <= k) for name in group}
                 for group in partition]
        assert all(len(kind) == 1 for kind in kinds) and len(set().union(*kinds)) == len(kinds)


def pattern_words(expression):
    table = {"[": "(", "]": ")?", "ε": "()", " ": "", "∅": "(?!)"}
    pattern = expression.replace(r"[^\s\S]", "∅").translate(str.maketrans(table))
    return set(filter(re.compile(pattern).fullmatch, ALL_WORDS))


def check_elimination(operand, words):
    """The machine after each step has the language, and no longer the states taken so far."""
    result = regex("eliminate", *operand)
    assert regex("equal", *operand, result["expression"])["equal"]
    assert pattern_words(result["expression"]) == words
    assert [step["eliminated"] for step in result["steps"]] == [None, *result["order"]]
    for count, step in enumerate(result["steps"] if len(result["order"]) <= 6 else []):
        arcs = [(arc["from"], ("alt", *(("letter", word) for word in pattern_words(arc["label"]))),
                 arc["to"]) for arc in step["arcs"]]
        assert words_of(("machine", ["i"], ["t"], arcs), LONGEST) == words, step
        assert not {end for arc in arcs for end in arc[::2]} & set(result["order"][:count])


def check_machines(operand, words):
    for operation in ["thompson", "remove-epsilon", "berry-sethi", "subset", "minimize"]:
        result = regex(operation, *operand)
        states = result["states"]
        assert accepted(states) == words, operation
        assert operation == "thompson" or all(arc["symbol"] for s in states for arc in s["arcs"])
        assert operation in ("thompson", "remove-epsilon") or is_deterministic(states), operation
    assert is_minimal(states) or not any(state["final"] for state in states)
    assert sorted(result["partitions"][-1]) == sorted(state["members"] for state in states)
    check_refinement(operand, result)
    assert accepted(regex("complement", *operand)["states"]) == set(ALL_WORDS) - words


def check_info(operand, expression, words, seen):
    info = regex("info", *operand)
    seen["local" if info["local"] else "not local"] += 1
    digrams = {word[at:at + 2] for word in words for at in range(len(word) - 1)}
    assert digrams <= set(info["digrams"])
    assert {word[0] for word in words if word} <= set(info["initials"])
    assert {word[-1] for word in words if word} <= set(info["finals"])
    extra = [word for word in ALL_WORDS[1:] if word not in words and word[0] in info["initials"]
             and word[-1] in info["finals"]
             and all(word[at:at + 2] in info["digrams"] for at in range(len(word) - 1))]
    assert_shortest(info["local_witness"], extra)
    assert info["local"] == (info["local_witness"] is None)
    if expression:
        seen["ambiguous" if info["ambiguous"] else "unambiguous"] += 1
        assert_shortest(info["witness"], [word for word in shortest_first(words)
                                          if derivations(expression, word) > 1])
        assert info["ambiguous"] == (info["witness"] is not None)


def assert_shortest(witness, candidates):
    """`candidates` are all that there are up to LONGEST."""
    if candidates:
        assert witness in candidates and len(witness) == len(candidates[0]), (witness, candidates)
    else:
        assert witness is None or len(witness) > LONGEST, witness


def random_extended(rng, depth):
    """Its text, how tightly that binds, and its words. It has only the brackets that it needs."""
    if depth == 0:
        return rng.choice([("a", 5, {"a"}), ("b", 5, {"b"}), ("Σ", 5, {"a", "b"})] * 3
                          + [("ε", 5, {""}), ("λ", 5, {""}), ("∅", 5, set())])

    def part(needed):
        text, binding, words = random_extended(rng, rng.choice([depth - 1] * 3 + [0]))
        return text if binding >= needed else f"({text})", words

    def power(words, least, most):
        body = ("alt", *(("letter", word) for word in words))
        return words_of(("repeat", body, least, most), LONGEST)

    if rng.random() < 0.55:
        sign, binding, combine = rng.choice([
            ("|", 0, set.union), ("∪", 0, set.union), ("∩", 1, set.intersection),
            ("∖", 1, set.difference), *[("", 2, lambda x, y: concatenate(x, y, LONGEST))] * 3])
        (left, left_words), (right, right_words) = part(binding), part(binding + 1)
        return f"{left} {sign} {right}", binding, combine(left_words, right_words)
    if rng.random() < 0.3:
        text, words = part(3)
        return "¬" + text, 3, set(ALL_WORDS) - words
    text, words = part(5)
    sign, words = rng.choice([("*", power(words, 0, None))] * 3 + [
        ("⁺", power(words, 1, None)), ("²", power(words, 2, 2)), ("^{1..2}", power(words, 1, 2)),
        ("⁰", {""}), ("ᶜ", set(ALL_WORDS) - words), ("^R", {word[::-1] for word in words})])
    return text + sign, 4, words


def random_linear(rng, seen):
    """Each call ends its alternative, or each begins it. Some rules have loops, or are drawn."""
    names = ["S", "A", "B"][:rng.randint(1, 3)]
    calls = [("rule", name) for name in names]
    order = rng.choice([1, -1])
    seen["right-linear" if order == 1 else "left-linear"] += 1

    def alternative(ends):
        front = [rng.choice(LETTERS * 2 + [random_expression(rng, LETTERS, 1)])
                 for _ in range(rng.choice([0, 1, 1, 1, 2]))]
        return ("seq", *(front + ends)[::order])

    def end():
        call = rng.choice(calls)
        return rng.choice([call] * 4 + [("repeat", call, 0, 1), ("alt", call, alternative([call]))])

    grammar = {name: ("alt", *(alternative([end()]) for _ in range(rng.randint(1, 2))),
                      alternative([])) for name in names}
    if len(names) > 1 and rng.random() < 0.3:
        ends = ([0], [1, 2])[::order]
        arcs = [(0, LETTERS[0], 1), (1, LETTERS[1], 0), (1, rng.choice(calls), 2)]
        grammar[names[-1]] = ("machine", *ends, [arc[::order] for arc in arcs])
    return grammar


def check_other_grammar(rng, path, seen):
    """Any BNF grammar is either linear, and keeps its language, or is refused."""
    grammar = random_grammar(rng, True)
    path.write_text(spec_text(grammar))
    bodies = [body[1:] for rule in grammar.values() for body in rule[1:]]
    if any(all(symbol[0] == "letter" for body in bodies for symbol in body[inner])
           for inner in [slice(None, -1), slice(1, None)]):
        assert accepted(regex("thompson", path)["states"]) == language(grammar, LONGEST)
    else:
        seen["refused"] += 1
        assert "neither right-linear" in anoa("regex", "thompson", path, statuses=[1]).stderr


def random_operand(rng, path, is_course, seen):
    """The operand, its words, and for a plain expression its tree."""
    kind = rng.choice(["machine", "grammar", "plain", "plain"] + ["extended"] * 3 * len(is_course))
    seen[kind] += 1
    if kind in ("machine", "grammar"):
        grammar = {"M": random_machine(rng, LETTERS)} if kind == "machine" else random_linear(
            rng, seen)
        path.write_text(spec_text(grammar))
        return path, language(grammar, LONGEST), None
    if kind == "extended":
        text, _, words = random_extended(rng, 3)
        path.write_text(text)
        return text, words, None
    expression = random_expression(rng, LETTERS * 5 + [EPSILON], rng.randint(2, 3))
    text = "(" + spell(expression, "'" if is_course else "") + ")"
    path.write_text(text)
    return text, words_of(expression, LONGEST), expression


def examine(rng, folder, seen):
    notation = rng.choice([[], ["--course"], ["--course"]])
    text, words, expression = random_operand(rng, folder / "first.anoa", notation, seen)
    operand = [*notation, text]
    seen["course" if notation else "pattern"] += 1
    check_machines(operand, words)
    check_info(operand, expression, words, seen)
    for flags, listed in [([], words), (["--rejected"], set(ALL_WORDS) - words)]:
        found = regex("words", *operand, f"--max-length={LONGEST}", *flags)
        assert found["words"] == shortest_first(listed), flags

    check_elimination(operand, words)
    check_other_grammar(rng, folder / "grammar.anoa", seen)

    other_text, other_words, _ = random_operand(rng, folder / "second.anoa", notation, seen)
    operation, expected = rng.choice([
        *[([name], words) for name in ["thompson", "remove-epsilon", "berry-sethi", "subset",
                                       "minimize", "eliminate"]],
        (["complement"], set(ALL_WORDS) - words), (["intersect", other_text], words & other_words)])
    anoa("regex", *operation, "--alphabet=ab", *operand, "-o", folder / "result.anoa")
    assert accepted(regex("subset", folder / "result.anoa")["states"]) == expected, operation

    assert accepted(regex("intersect", *operand, other_text)["states"]) == words & other_words
    found = regex("equal", *operand, other_text, statuses=(0, 1))
    assert_shortest(found.get("word"), shortest_first(words ^ other_words))
    if words != other_words:
        assert found["only_in"] == ("first" if found["word"] in words else "second")


run_seeds(examine, 60, ["machine", "course", "pattern", "local", "not local", "ambiguous",
                        "unambiguous", "extended", "right-linear", "left-linear", "refused"])
