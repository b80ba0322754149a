"""Each construction of `anoa regex` keeps the language. Usage: regular_test.py BIN [COUNT]

The operands are random expressions, in both notations, and random machines with ε arcs.
"""

import functools
import itertools
import re

from course_model import (EPSILON, anoa_json, random_expression, random_machine, run_seeds,
                          shortest_first, spec_text, spell, words_of)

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


def check_machines(operand, words):
    for operation in ["thompson", "remove-epsilon", "berry-sethi", "subset", "minimize"]:
        result = regex(operation, *operand)
        states = result["states"]
        assert accepted(states) == words, operation
        assert operation == "thompson" or all(arc["symbol"] for s in states for arc in s["arcs"])
        assert operation in ("thompson", "remove-epsilon") or is_deterministic(states), operation
    assert is_minimal(states)
    assert sorted(result["partitions"][-1]) == sorted(state["members"] for state in states)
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
    if expression[0] != "machine":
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


def random_operand(rng, path, is_course):
    if rng.random() < 0.35:
        machine = random_machine(rng, LETTERS)
        path.write_text(spec_text({"M": machine}))
        return machine, path
    expression = random_expression(rng, LETTERS * 5 + [EPSILON], rng.randint(2, 3))
    text = "(" + spell(expression, "'" if is_course else "") + ")"
    path.write_text(text)
    return expression, text


def examine(rng, folder, seen):
    notation = rng.choice([[], ["--course"]])
    expression, text = random_operand(rng, folder / "first.anoa", notation)
    operand, words = [*notation, text], words_of(expression, LONGEST)
    seen["machine" if expression[0] == "machine" else "course" if notation else "pattern"] += 1
    check_machines(operand, words)
    check_info(operand, expression, words, seen)
    for flags, listed in [([], words), (["--rejected"], set(ALL_WORDS) - words)]:
        found = regex("words", *operand, f"--max-length={LONGEST}", *flags)
        assert found["words"] == shortest_first(listed), flags

    eliminated = regex("eliminate", *operand)["expression"]
    assert regex("equal", *operand, eliminated)["equal"]
    pattern = eliminated.translate(str.maketrans({"[": "(", "]": ")?", "ε": "()", " ": ""}))
    assert set(filter(re.compile(pattern).fullmatch, ALL_WORDS)) == words

    other, other_text = random_operand(rng, folder / "second.anoa", notation)
    other_words = words_of(other, LONGEST)
    assert accepted(regex("intersect", *operand, other_text)["states"]) == words & other_words
    found = regex("equal", *operand, other_text, statuses=(0, 1))
    assert_shortest(found.get("word"), shortest_first(words ^ other_words))
    if words != other_words:
        assert found["only_in"] == ("first" if found["word"] in words else "second")


run_seeds(examine, 60, ["machine", "course", "pattern", "local", "not local", "ambiguous",
                        "unambiguous"])
