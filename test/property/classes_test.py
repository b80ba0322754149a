"""`anoa show classes` follows the definitions. Usage: classes_test.py BIN [COUNT]

Its verdicts must be those of the tables, which tables_test.py checks. For the least k, the
reference runs the net's pushdown automaton on explicit stacks, and collects what it can read next.
"""

import functools
from collections import defaultdict

from course_model import anoa_json, random_grammar, run_seeds, spec_text

END = "$end"
DEEPEST = 4


class Net:
    def __init__(self, states):
        self.states = states
        self.initial = {state["machine"]: at for at, state in enumerate(states) if state["initial"]}
        self.returns = defaultdict(set, {states[0]["machine"]: {END}})
        for state in states:
            for arc in state["arcs"]:
                self.returns[arc["symbol"]].add(arc["target"])

    def moves(self, stack):
        """For each arc of the top state, and its exit: the tokens read, and the new stack."""
        state, below = self.states[stack[-1]], stack[:-1]
        for arc in state["arcs"]:
            if arc["symbol"] in self.initial:
                yield (), (*below, arc["target"], self.initial[arc["symbol"]])
            else:
                yield (arc["symbol"],), (*below, arc["target"])
        if state["final"]:
            yield (), below or (state["machine"],)

    @functools.cache
    def ahead(self, read, stack, k):
        """The name of a rule, at the bottom of a stack, stands for any place that calls it."""
        found, todo, seen = set(), [(read, stack)], set()
        while todo:
            read, stack = step = todo.pop()
            if step in seen:
                continue
            seen.add(step)
            if len(read) == k or stack == (END,):
                found.add((*read, END)[:k])
            elif isinstance(stack[-1], str):
                todo += [(read, (place,)) for place in self.returns[stack[-1]]]
            else:
                todo += [(read + more, after) for more, after in self.moves(stack)]
        return found

    def overlap(self, stack, k):
        guides = [self.ahead(*move, k) for move in self.moves(stack)]
        return {word for at, guide in enumerate(guides) for other in guides[:at]
                for word in guide & other}

    def stacks(self, height):
        found = [(END, self.initial[self.states[0]["machine"]])]
        seen = set(found)
        for stack in found:
            for _, after in self.moves(stack):
                if 1 < len(after) <= height and after not in seen:
                    seen.add(after)
                    found.append(after)
        return found

    def least_k(self, stacks):
        return next((k for k in range(1, DEEPEST + 1)
                     if not any(self.overlap(stack, k) for stack in stacks)), None)

    def is_left_recursive(self):
        """Then the stack grows without end before a token is read."""
        todo = [(END, initial) for initial in self.initial.values()]
        seen = set()
        while todo and len(todo[-1]) <= len(self.initial) + 1:
            if (stack := todo.pop()) not in seen and stack != (END,):
                seen.add(stack)
                todo += [after for read, after in self.moves(stack) if not read]
        return bool(todo)


def prefix_grammar(rng):
    """Rules that begin alike or are empty, so that it takes a few tokens to choose."""
    def word(least, most):
        return [("letter", letter) for letter in rng.choices("ab", k=rng.randint(least, most))]

    def short():
        return ("alt", *dict.fromkeys(("seq", *word(0, 2)) for _ in range(2)))

    return {"S": ("alt", ("seq", ("letter", "c"), ("rule", "A"), *word(1, 3)),
                  ("seq", ("letter", "d"), ("rule", "A"), *word(1, 3)),
                  ("seq", ("letter", rng.choice("ce")), ("rule", "B"), *word(0, 2))),
            "A": short(), "B": short()}


def examine(rng, folder, seen):
    grammar = prefix_grammar(rng) if rng.random() < 0.4 else random_grammar(rng, rng.random() < 0.6)
    path = folder / "random.anoa"
    path.write_text(spec_text(grammar))
    shown = anoa_json("show", "classes", path)
    guides = anoa_json("show", "guides", path)
    expected = {"LL(1)": anoa_json("show", "ll1", path)["ll1"]}
    for name, kind in [("LR(0)", "lr0"), ("SLR(1)", "slr"), ("LALR(1)", "lalr"), ("LR(1)", "lr1")]:
        expected[name] = anoa_json("show", kind, path)["conflicts"] == 0
    expected |= {"ELL(1)": guides["ell1"], "ELR(1)": anoa_json("show", "pilot", path)["elr1"]}
    assert [(each["name"], each["holds"]) for each in shown["classes"]] == list(expected.items())
    assert all(each["holds"] or each["why"] for each in shown["classes"])

    net = Net(guides["states"])
    assert bool(shown["left_recursion"]) == net.is_left_recursive()
    if shown["left_recursion"]:
        seen["left recursion"] += 1
        assert shown["least_k"] is None
        return
    least = net.least_k([(state,) for state in range(len(net.states))])
    seen[f"k = {least}"] += 1
    assert shown["least_k"] == least or (not least and shown["fails_up_to"] >= DEEPEST)
    if least and least > 1:
        state = [each["name"] for each in net.states].index(shown["overlap"]["state"])
        assert tuple(shown["overlap"]["tokens"]) in net.overlap((state,), least - 1)
    # With recursion there are higher stacks, so this can only be too small.
    exact = net.least_k(stacks := net.stacks(5))
    found = shown["least_k_in_context"] or DEEPEST + 1
    assert found >= (exact or DEEPEST + 1)
    if exact and max(map(len, stacks)) < 5:
        seen["context helps"] += exact != least
        assert found == exact


run_seeds(examine, 80, ["left recursion", "k = 1", "k = 2", "k = 3", "k = 4", "k = None",
                        "context helps"])
