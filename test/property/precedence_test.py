"""Precedence settles the course's tables as it does Bison's. Usage: precedence_test.py BIN [COUNT]

Each random grammar has several reductions that compete with one shift. The two automata are walked
side by side, and each entry of the ACTION table must hold the same moves.
"""

import subprocess
from collections import defaultdict
from xml.etree import ElementTree

from course_model import anoa_json, run_seeds

OPERATORS = ["'+'", "'<'", "'^'"]
KINDS = ["%left", "%right", "%nonassoc", "%nonassoc", "%precedence", "%token"]


def random_file(rng):
    def prec():
        return rng.choice(["", "", *(f" %prec {token}" for token in OPERATORS)])

    lines = [f"{rng.choice(KINDS)} {token}" for token in rng.sample(OPERATORS, 3)] + ["%%"]
    lines += [f"e : {left} {token} e{prec()} ;"
              for left in ["e", "a", "b", "c", "'x'"]
              for token in rng.sample(OPERATORS, rng.randint(1, 2))]
    return "\n".join(lines + [f"{rule} : 'x'{prec()} ;" for rule in "abce"]) + "\n"


def bison_states(path, lr_type):
    """For each state, its transitions and the moves on each token that precedence has left."""
    report = path.with_suffix(".xml")
    subprocess.run(["bison", "-Wnone", f"-Dlr.type={lr_type}", "-Dlr.default-reduction=accepting",
                    f"--xml={report}", "-o", path.with_suffix(".c"), path], check=True, timeout=60)
    states = []
    for state in ElementTree.parse(report).iterfind("automaton/state"):
        targets, moves = {}, defaultdict(list)
        for arc in state.iter("transition"):
            targets[arc.get("symbol")] = int(arc.get("state"))
            if arc.get("type") == "shift":
                moves[arc.get("symbol")].append("acc" if arc.get("symbol") == "$end" else "s")
        for reduction in state.iter("reduction"):
            moves[reduction.get("symbol")].append("r" + reduction.get("rule"))
        moves.update({error.get("symbol"): [] for error in state.iter("error")})
        states.append((targets, moves))
    return states


def examine(rng, folder, seen):
    path = folder / "random.y"
    path.write_text(random_file(rng))
    for kind, lr_type in [("lalr", "lalr"), ("lr1", "canonical-lr")]:
        ours, theirs = anoa_json("show", kind, path)["states"], bison_states(path, lr_type)
        pairs = [(0, 0)]
        for own, other in pairs:
            targets, moves = theirs[other]
            actions = {token: ["s" if move[0] == "s" else move for move in entry]
                       for token, entry in ours[own]["actions"].items()}
            assert actions == moves, f"{kind}, state {own}: {actions}, but Bison has {dict(moves)}"
            seen.update("error" if not entry else "conflict" if entry[1:] else "move"
                        for entry in actions.values())
            pairs += {(arc["target"], targets[arc["symbol"]]) for arc in ours[own]["arcs"]
                      if arc["symbol"] in targets} - set(pairs)


run_seeds(examine, 30, ["error", "conflict", "move"])
