"""Each rewriting keeps the language and does its job. Usage: rewrite_test.py BIN [COUNT]

The result is read by a reader of the test's own, and its sentences worked out by definition. The
same sentences check `anoa words` and `anoa compare`.
"""

import re

from course_model import (EPSILON, anoa, anoa_json, language, random_grammar, run_seeds,
                          shortest_first, spec_text)

LONGEST = 5


def read_bnf(text):
    """Fails on anything but plain productions."""
    rules = {}
    for statement in re.sub(r"%(grammar|start) .*", "", text).split(";")[:-1]:
        name, bodies = re.fullmatch(r"\s*(\w+)\s*:((?:\s|\||%empty|'\w'|\w)*)", statement).groups()
        rules[name] = [tuple(body.replace("%empty", "").split()) for body in bodies.split("|")]
    start = re.search(r"%start (\w+)", text)
    return {start[1]: rules[start[1]], **rules} if start else rules


def as_grammar(rules):
    def leaf(symbol):
        return ("rule", symbol) if symbol in rules else ("letter", symbol[1])
    return {name: ("alt", *(("seq", *map(leaf, body)) for body in bodies))
            for name, bodies in rules.items()}


def is_left_recursive(rules):
    nullable = {name for name in rules if "" in language({name: None, **as_grammar(rules)}, 0)}
    corners = {name: {symbol for body in bodies for at, symbol in enumerate(body)
                      if symbol in rules and nullable.issuperset(body[:at])}
               for name, bodies in rules.items()}
    while leaves := [name for name, firsts in corners.items() if not firsts & corners.keys()]:
        corners = {name: firsts for name, firsts in corners.items() if name not in leaves}
    return bool(corners)


def has_empty_rule(rules):
    """But for a start rule that no rule uses."""
    used = {symbol for bodies in rules.values() for body in bodies for symbol in body}
    return any(() in rules[name] for name in used & rules.keys())


def has_copy_rule(rules):
    return any(len(body) == 1 and body[0] in rules for bodies in rules.values() for body in bodies)


def has_common_prefix(rules):
    return any(len({body[:1] for body in bodies}) < len(bodies) for bodies in rules.values())


def uses_a(rules):
    """A recursive rule has to stay."""
    recursive = any("A" in body for body in rules.get("A", []))
    return not recursive and any("A" in body for bodies in rules.values() for body in bodies)


def is_not_chomsky(rules):
    return has_empty_rule(rules) or any(
        [symbol in rules for symbol in body] not in ([], [False], [True, True])
        for bodies in rules.values() for body in bodies)


def is_not_greibach(rules):
    return has_empty_rule(rules) or any(
        (symbol in rules) == (at == 0)
        for bodies in rules.values() for body in bodies for at, symbol in enumerate(body))


NORMAL_FORMS = {"--chomsky": is_not_chomsky, "--greibach": is_not_greibach}
FAULTS = {"--remove-left-recursion": is_left_recursive, "--remove-empty": has_empty_rule,
          "--remove-copy": has_copy_rule, "--factor": has_common_prefix, "--inline=A": uses_a}


def check_steps(rng, path, grammar, sentences, seen):
    result = path.with_name("result.anoa")

    def rewritten(*steps):
        """Steps can grow a grammar exponentially, past anoa's limit or this test's patience."""
        done = anoa("rewrite", path, *steps, "-o", result, statuses=(0, 1))
        assert done.returncode == 0 or "would have more than" in done.stderr, done.stderr
        if done.returncode or result.stat().st_size > 20000:
            seen["too large"] += 1
            return {}
        seen["rewritten"] += 1
        rules = read_bnf(result.read_text())
        assert language(as_grammar(rules), LONGEST) == sentences, steps
        return rules

    plain = rewritten("--bnf")
    steps = [step for step in FAULTS if "A" in grammar or "inline" not in step]
    for step in steps:
        seen[step] += FAULTS[step](plain)
        assert not FAULTS[step](rewritten("--bnf", step)), step
    form = rng.choice(list(NORMAL_FORMS))
    if rules := rewritten(form):
        seen[form] += NORMAL_FORMS[form](plain)
        assert not NORMAL_FORMS[form](rules), form
    steps = rng.sample([step for step in steps if "inline" not in step], 2)
    if rules := rewritten("--bnf", *steps):
        assert not FAULTS[steps[-1]](rules), steps
        assert anoa_json("compare", path, result, f"--max-length={LONGEST + 2}")["equal"]


def check_useless(rng, folder, grammar, sentences):
    """Adds a rule with no sentence, one that only it leads to, and one that nothing uses."""
    dead, hidden = ("rule", "Dead"), ("rule", "Hidden")
    name = rng.choice([name for name, body in grammar.items() if body[0] == "alt"])
    extra = rng.choice([("seq", hidden, dead), ("repeat", dead, 1, None)])
    path, result = folder / "useless.anoa", folder / "result.anoa"
    path.write_text(spec_text({
        **grammar, name: ("alt", extra, ("seq", grammar[name], ("repeat", dead, 0, None))),
        "Dead": ("seq", hidden, dead), "Hidden": EPSILON, "Unused": ("rule", "S")}))
    anoa("rewrite", path, "--remove-useless", "-o", result)
    assert not re.search("Dead|Hidden|Unused", result.read_text())
    assert all(re.search(rf"\b{name}\b", result.read_text()) for name in grammar)
    assert set(anoa_json("words", result, f"--max-length={LONGEST}")["words"]) == sentences


def check_comparison(rng, path, grammar, sentences, seen):
    """With a grammar in which one rule may also match twice."""
    name = rng.choice(list(grammar))
    other = {**grammar, name: ("repeat", ("rule", "Once"), 1, 2), "Once": grammar[name]}
    second = path.with_name("second.anoa")
    second.write_text(spec_text(other))
    differing = shortest_first(language(other, LONGEST) ^ sentences)
    seen["different" if differing else "equal"] += 1
    pair, side = rng.choice([((path, second), "second"), ((second, path), "first")])
    found = anoa_json("compare", *pair, f"--max-length={LONGEST}", statuses=[int(bool(differing))])
    assert not differing or (found["word"], found["only_in"]) == (differing[0], side), found


def examine(rng, folder, seen):
    grammar = random_grammar(rng, is_bnf=rng.random() < 0.5)
    path = folder / "random.anoa"
    path.write_text(spec_text(grammar))
    sentences = language(grammar, LONGEST)
    seen["machine"] += "%machine" in path.read_text()
    assert anoa_json("words", path, f"--max-length={LONGEST}")["words"] == shortest_first(sentences)
    if sentences:
        made = anoa_json("words", path, f"--seed={rng.randrange(99)}", f"--max-length={LONGEST}")
        assert len(made["words"]) == 20 and sentences.issuperset(made["words"])
    check_steps(rng, path, grammar, sentences, seen)
    check_useless(rng, folder, grammar, sentences)
    check_comparison(rng, path, grammar, sentences, seen)


run_seeds(examine, 60, [*FAULTS, *NORMAL_FORMS, "machine", "equal", "different"])
