"""Slow, plain definitions that the course's tests measure it against, and their driver.

An expression is a tuple: ("letter", x), ("rule", name), ("seq", …), ("alt", …),
("repeat", body, min, max or None), or ("machine", initials, finals, arcs) where each arc is
(source, expression, target). A grammar maps names to expressions, and starts from the first.
"""

import json
import random
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

EPSILON = ("seq",)


def anoa(*arguments, statuses=(0,)):
    done = subprocess.run([Path(sys.argv[1]) / "anoa", *arguments], capture_output=True, text=True,
                          timeout=60)
    assert done.returncode in statuses, f"{arguments}: status {done.returncode}: {done.stderr}"
    return done


def anoa_json(*arguments, statuses=(0,)):
    return json.loads(anoa(*arguments, "--json", statuses=statuses).stdout or "null")


def shortest_first(words):
    return sorted(words, key=lambda word: (len(word), word))


def concatenate(fronts, backs, longest):
    return {x + y for x in fronts for y in backs if len(x) + len(y) <= longest}


def words_of(expression, longest, rules=None):
    """The words up to a length, given those of the rules."""
    kind, *parts = expression
    if kind in ("letter", "rule"):
        return {parts[0]} if kind == "letter" else rules[parts[0]]
    if kind == "alt":
        return set().union(*(words_of(part, longest, rules) for part in parts))
    if kind == "seq":
        words = {""}
        for part in parts:
            words = concatenate(words, words_of(part, longest, rules), longest)
        return words
    if kind == "repeat":
        body, least, most = words_of(parts[0], longest, rules), parts[1], parts[2]
        powers = [{""}]
        while len(powers) <= (least + longest if most is None else most):
            powers.append(concatenate(powers[-1], body, longest))
        return set().union(*powers[least:])
    initials, finals, arcs = parts
    reached = defaultdict(set, {state: {""} for state in initials})
    size = None
    while size != (size := sum(map(len, reached.values()))):
        for source, label, target in arcs:
            step = words_of(label, longest, rules)
            reached[target] |= concatenate(reached[source], step, longest)
    return set().union(*(reached[state] for state in finals))


def language(grammar, longest):
    rules, before = {name: set() for name in grammar}, None
    while rules != before:
        before = dict(rules)
        for name, body in reversed(grammar.items()):
            rules[name] = words_of(body, longest, rules)
    return rules[next(iter(grammar))]


def spell(expression, quote="'"):
    """As in a spec, or with no quote as in a pattern."""
    kind, *parts = expression
    if kind in ("letter", "rule"):
        return quote + parts[0] + quote if kind == "letter" else parts[0]
    if kind == "repeat":
        body, least, most = parts
        bounds = f"^{least}..{most or ''}" if quote else f"{{{least},{most or ''}}}"
        mark = {(0, None): "*", (1, None): "+", (0, 1): "?"}.get((least, most), bounds)
        return f"({spell(body, quote)}){mark}"
    inner = [("({})" if part[0] == "alt" else "{}").format(spell(part, quote)) for part in parts]
    return "|".join(inner) if kind == "alt" else (" " if quote else "").join(inner)


def spec_text(grammar):
    text = ""
    for name, body in grammar.items():
        if body[0] != "machine":
            text += f"{name} : {spell(body)} ;\n"
            continue
        _, initials, finals, arcs = body
        text += f"%machine {name} {{\n  initial {' '.join(map(str, initials))};\n"
        text += f"  final {' '.join(map(str, finals))};\n"
        text += "".join(f"  {p} -> {q} : {spell(label) or 'ε'};\n" for p, label, q in arcs) + "}\n"
    return text


def random_expression(rng, leaves, depth):
    kind = rng.choice(["leaf", "seq", "seq", "alt", "repeat"]) if depth else "leaf"
    if kind == "leaf":
        return rng.choice(leaves)
    if kind == "repeat":
        bounds = rng.choice([(0, None), (1, None), (0, 1)] * 3 + [(2, 2), (0, 2), (2, None)])
        return (kind, random_expression(rng, leaves, depth - 1), *bounds)
    return (kind, *(random_expression(rng, leaves, depth - 1) for _ in range(rng.randint(2, 3))))


def random_machine(rng, leaves):
    """With ε arcs, and a way through all its states."""
    size = rng.randint(2, 5)
    ends = [(state, state + 1) for state in range(size - 1)]
    ends += [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(1, 5))]
    arcs = sorted({(p, rng.choice(leaves + [EPSILON]), q) for p, q in ends})
    return ("machine", sorted({0, rng.choice([0, 0, 1])}), sorted({size - 1, rng.randrange(size)}),
            arcs)


def random_grammar(rng, is_bnf):
    """Each rule is used, and has a sentence. It may be empty, left-recursive or circular."""
    letters = [("letter", letter) for letter in rng.choice(["ab", "abc"])]
    names = ["S", "A", "B", "C"][:rng.randint(1, 4)]
    leaves = letters + [("rule", name) for name in names]
    grammar = {}
    for index, name in enumerate(names):
        bodies = [rng.choices(letters, k=rng.choice([0, 1, 1, 2]))]
        bodies += [rng.choices(leaves, k=rng.randint(1, 3)) for _ in range(rng.randint(0, 2))]
        for following in names[index + 1:index + 2]:
            body = rng.choice(bodies)
            body.insert(rng.randint(0, len(body)), ("rule", following))
        if not is_bnf and rng.random() < 0.6:
            later = [("rule", following) for following in names[index + 1:]]
            rng.choice(bodies).append(random_expression(rng, letters + later, 1))
            bodies.append([random_expression(rng, leaves, 2)] if rng.random() < 0.3 else [])
        grammar[name] = ("alt", *dict.fromkeys(("seq", *body) for body in bodies))
    if not is_bnf and len(names) > 1 and rng.random() < 0.3:
        grammar[names[-1]] = random_machine(rng, letters)
    return grammar


def run_seeds(examine, count, expected):
    """Calls examine(rng, folder, seen) for each seed. All `expected` cases must have been seen."""
    seen = Counter()
    with tempfile.TemporaryDirectory() as name:
        for seed in range(int(sys.argv[2]) if len(sys.argv) > 2 else count):
            try:
                examine(random.Random(seed), Path(name), seen)
            except Exception:
                for path in sorted(Path(name).iterdir()):
                    print(f"seed {seed}, {path.name}:\n{path.read_text()}")
                raise
    print(dict(seen))
    assert not set(expected) - set(+seen), set(expected) - set(+seen)
