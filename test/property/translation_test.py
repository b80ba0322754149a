"""Each view of a translation grammar defines the same translation. Usage: … BIN [COUNT]

An output is taken for one more letter, a digit, so that a word of the reference holds an input and
its translation. The procedures are run; the net, the pushdown automaton and the postfix form are
read back as grammars; and the traces must write the translation.
"""

import itertools
import re

from course_model import (EPSILON, anoa_json, language, random_expression, random_machine,
                          run_seeds, spec_text)
from pseudo_code import Program, Rejected, Tree

LONGEST, LETTERS = 7, "abcd"


def tangled_machine(rng, letters):
    """Its loops need not nest."""
    size = rng.randint(3, 7)
    arcs = [(state, letter, rng.randrange(size) if place else (state + 1) % size)
            for state in range(size)
            for place, letter in enumerate(rng.sample(letters, rng.choice([2, 3, 3])))]
    return ("machine", [0], sorted({size - 1, rng.randrange(size)}), arcs)


def random_syntax(rng):
    """Calls follow a letter, and alternatives begin with different ones, so most are ELL(1)."""
    names = ["S", "A", "B"][:rng.randint(1, 3)]
    letters = [("letter", letter) for letter in LETTERS]
    grammar = {}
    for index, name in enumerate(names):
        calls = [("seq", rng.choice(letters), ("rule", each), *rng.choices(letters, k=k))
                 for each in names for k in (0, 1)]
        bodies = [[start, random_expression(rng, letters * 2 + calls * (place > 0), 2)]
                  for place, start in enumerate(rng.sample(letters, rng.randint(1, 2)))]
        if rng.random() < 0.4:
            bodies = [[start, *rng.choices(letters + calls * (place > 0), k=rng.randint(0, 2))]
                      for place, (start, _) in enumerate(bodies)]
        for following in names[index + 1:index + 2]:
            bodies[-1] += [("rule", following), rng.choice(letters)]
        grammar[name] = ("alt", *(("seq", *body) for body in bodies),
                         *[EPSILON] * (rng.random() < 0.2))
    if len(names) > 1 and rng.random() < 0.6:
        grammar[names[-1]] = random_machine(rng, letters[:3])
        grammar[names[-2]] = ("alt", ("seq", ("rule", names[-1]), letters[3], grammar[names[-2]]))
    return grammar


def with_outputs(rng, expression):
    kind, *parts = expression
    if kind == "repeat":
        return (kind, with_outputs(rng, parts[0]), *parts[1:])
    if kind not in ("seq", "alt"):
        return expression
    parts = [with_outputs(rng, part) for part in parts]
    if kind == "seq" and rng.random() < 0.5:
        parts.insert(rng.randint(0, len(parts)), ("letter", rng.choice("123")))
    return (kind, *parts)


def pairs_of(grammar):
    return {(re.sub(r"\d", "", word), re.sub(r"\D", "", word))
            for word in language(grammar, LONGEST)}


def sequence(symbols):
    """From the spelling of tokens, outputs and rules."""
    return ("seq", *(("letter", each.strip("'<\">")) if each[0] in "'<" else ("rule", each)
                     for each in symbols))


def grammar_of_net(net):
    grammar, states = {}, net["states"]
    for at, state in enumerate(states):
        if state["initial"]:
            grammar[state["machine"]] = ("machine", [at], ["end"], arcs := [])
        arcs += [(at, sequence([*arc["before"], arc["symbol"], *arc["after"]]), arc["target"])
                 for arc in state["arcs"]]
        arcs += [(at, sequence(state["outputs"]), "end")] if state["final"] else []
    return grammar


def grammar_of_pda(pda):
    grammar = {pda["start"]: ("alt",)}
    for move in pda["moves"]:
        right = [*move["writes"], *filter(None, [move["reads"]]), *reversed(move["pushes"])]
        grammar[move["top"]] = (*grammar.get(move["top"], ("alt",)), sequence(right))
    return grammar


def check_procedures(path, bare, pairs, seen):
    made = anoa_json("show", "procedures", path, statuses=(0, 1))
    if not anoa_json("show", "guides", path)["ell1"]:
        assert not made or not made["parser"]
        return
    parser, translations = Program(made["parser"]), dict(pairs)
    short = ["".join(word) for size in range(5) for word in itertools.product(LETTERS, repeat=size)]
    near = [word[:at] + letter + word[at + 1:] for word in sorted(bare)[:100]
            for at in range(len(word)) for letter in ("", "a", "c")]
    for word in {*short, *bare, *near}:
        try:
            parser.run("", [Tree(f"'{letter}'", letter, []) for letter in word])
        except Rejected:
            assert word not in bare, word
            continue
        assert word in bare, word
        if word in translations and not made["evaluator"]:
            assert parser.output == translations[word], word
    seen["translator" if pairs and not made["evaluator"] else "parser"] += 1
    for keyword in ("while", "until", "goto"):
        seen[keyword] += f" {keyword} " in str(made)


def check_pda_trace(pda, trace, word):
    """The numbered moves, made one after another, must empty the stack and the input."""
    stack, rest = [pda["start"]], [f"'{letter}'" for letter in word]
    for row in trace[:-1]:
        move = pda["moves"][int(re.match(r"\((\d+)\)", row["move"])[1]) - 1]
        assert not move["guide"] or [*rest, "$end"][0] in move["guide"], row
        assert stack.pop() == move["top"] and (not move["reads"] or rest.pop(0) == move["reads"])
        stack += move["pushes"]
    assert not stack and not rest and trace[-1]["move"].endswith("accept")


def examine(rng, folder, seen):
    path = folder / "grammar.anoa"
    if rng.random() < 0.3:
        syntax = {"S": tangled_machine(rng, [("letter", letter) for letter in "abc"])}
        path.write_text(spec_text(syntax))
        return check_procedures(path, language(syntax, LONGEST), set(), seen)
    syntax = random_syntax(rng)
    grammar = {name: with_outputs(rng, body) for name, body in syntax.items()}
    path.write_text(re.sub(r"'(\d)'", r'<"\1">', spec_text(grammar)))
    # Two paths with the same symbols and different outputs are an error.
    if "<" not in path.read_text() or not (pda := anoa_json("show", "pda", path, statuses=(0, 1))):
        return
    pairs = pairs_of(grammar)
    assert pairs_of(grammar_of_pda(pda)) == pairs
    assert pairs_of(grammar_of_net(anoa_json("show", "net", path))) == pairs
    check_procedures(path, language(syntax, LONGEST), pairs, seen)

    postfix = folder / "postfix.anoa"
    postfix.write_text(anoa_json("show", "markers", path)["grammar"])
    net = anoa_json("show", "net", postfix)
    assert pairs_of(grammar_of_net(net)) == pairs
    for state in net["states"]:
        for arc in state["arcs"]:
            assert not arc["before"] or not net["states"][arc["target"]]["arcs"]
            assert not arc["after"] or not net["states"][arc["target"]]["arcs"]

    for word, output in rng.sample(sorted(pairs), min(len(pairs), 1)):
        every = anoa_json("parse", path, "-e", word, "--all", "--limit=1000")["translations"]
        pick = every.index(output) + 1
        found = anoa_json("parse", path, "-e", word, "--trace", "--method=pda", f"--pick={pick}")
        check_pda_trace(pda, found["trace"], word)
        traces = {"pda": found}
        for method in rng.sample(["ell", "elr", "ll1", "lalr"], 2) if len(every) == 1 else []:
            traces[method] = anoa_json("parse", path, "-e", word, "--trace", f"--method={method}",
                                       statuses=(0, 1))
        for method, found in traces.items():
            if found:
                written = "".join(row["output"] for row in found["trace"])
                assert found["translation"] == re.sub(r"\D", "", written) == output, (method, word)
                seen[method] += 1


run_seeds(examine, 60, ["translator", "while", "goto", "pda", "ell", "elr", "ll1", "lalr"])
