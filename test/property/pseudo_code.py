"""Runs the pseudo-code of `anoa show procedures`, by turning each line into a line of Python.

Of C++ it knows what attribute_grammars.py writes. Every value is a number, a matched text, or a
collection of those.
"""

import re
from collections import namedtuple

from attribute_grammars import fold

Tree = namedtuple("Tree", "symbol text children")
TEST = r"((?:cc|child) [∈∉] \{.*?\}|node is .*?)"


class Rejected(Exception):
    pass


class Stopped(Exception):
    """A `require` has failed."""


def condition(text):
    if text.startswith("node"):
        right = text.partition(" → ")[2].split()
        return f"[each.symbol for each in v['node'].children] == {[] if right == ['ε'] else right}"
    subject, sign, members = text.split(" ", 2)
    value = "run.token().symbol" if subject == "cc" else "v['child'].symbol"
    return f"{value} {'in' if sign == '∈' else 'not in'} {members[1:-1].split(', ')}"


def variable(path):
    name, _, what = path.rpartition(".")
    if what == "size":
        return f"len({variable(name)})"
    if name and what in ("text", "number"):
        text = f"(v['{name}'].text if '{name}' in v else whole())"
        return text if what == "text" else f"int({text})"
    if path in ("fold_one", "fold_all"):
        return "run.fold"
    return "run.state" if path == "state" else f"v['{path}']"


def expression(code):
    code = re.sub(r"std::(stol|string|to_string)|static_cast<long>|(?<=\d)L\b", "", code)
    code = code.replace(".size()", ".size").replace(".as<long>()", ".number")
    return re.sub(r"\b[A-Za-z][\w.]*", lambda path: variable(path[0]), code).replace("/", "//")


def names(parameters):
    """Those after `in`, and those after `out`."""
    return [match[1].split(", ") if (match := re.search(rf"\b{word} ([^;)]*)", parameters)) else []
            for word in ("in", "out")]


def operand(name):
    if match := re.fullmatch(r"node\[(\d+)\]", name):
        return f"v['node'].children[{int(match[1]) - 1}]"
    return "run.token()" if name == "cc" else f"v['{name}']"


def simple(line):
    fixed = {"skip": "pass", "accept": "pass", "error": "raise Rejected", "exit loop": "break",
             "return": "return", "cc := next": "run.at += 1",
             "child := first child of node": "rest = iter(v['node'].children); v['child'] = next("
                                             "rest, NONE)",
             "child := next child": "v['child'] = next(rest, NONE)"}
    if line in fixed:
        return fixed[line]
    if match := re.fullmatch(r"goto (\d+)", line):
        return f"label = {match[1]}; continue"
    if match := re.fullmatch(r"call (\w+)(.*)", line):
        given, taken = names(match[2])
        return (f"v.update(zip({taken}, run.call('{match[1]}', {', '.join(map(operand, given))}), "
                "strict=True))")
    if match := re.fullmatch(r"(\S+) := (.*)", line):
        return f"v['{match[1]}'] = " + ("run.last" if " has read" in line else operand(match[2]))
    if match := re.fullmatch(r"write\((.*)\)", line):
        return "run.output += " + (match[1] if match[1][0] == '"' else expression(match[1]))
    if match := re.fullmatch(r'if \((.*)\) warning\("third"\)', line):
        return f"run.warnings += {expression(match[1])}"
    if match := re.fullmatch(r'require\((.*), "zero"\)', line):
        return f"run.require({expression(match[1])})"
    if match := re.fullmatch(r"(\w+)\.push_back\((.*)\)", line):
        return f"v['{match[1]}'] = [*v['{match[1]}'], {expression(match[2])}]"
    return expression(line)


def compound(line):
    """Lines of Python, with any indentation that they need beyond that of `line`."""
    if match := re.fullmatch(rf"(else )?if {TEST} then(?: (.*?)( else error)?)?", line):
        head = f"{'elif' if match[1] else 'if'} {condition(match[2])}:"
        return [f"{head} {simple(match[3]) if match[3] else ''}",
                *["else: raise Rejected"] * bool(match[4])]
    if line.split()[0] == "else":
        return ["else: " + (simple(line[5:]) if line[5:] else "")]
    if match := re.fullmatch(rf"while {TEST} do", line):
        return [f"while {condition(match[1])}:"]
    if match := re.fullmatch(rf"until {TEST}", line):
        return [f"  if {condition(match[1])}: break"]
    if line in ("loop", "repeat"):
        return ["while True:"]
    return [] if line.startswith("end ") else [simple(line)]


def translate(lines):
    source, margin = ["def body(run, v, whole):", "  pass"], ""
    for line in lines[1:-1]:
        if match := re.fullmatch(r" *(\d+):", line):
            source += [] if margin else ["  label = 0", "  while True:"]
            source.append(f"    if label == {match[1]}:")
            margin = "  "
        else:
            blanks = margin + " " * (len(line) - len(line.lstrip()))
            source += [blanks + each for each in compound(line.strip())]
    scope = {"Rejected": Rejected, "NONE": Tree("none", "", [])}
    exec("\n".join(source), scope)
    return scope["body"], names(lines[0].partition("(")[2])


class Program:
    """One list of procedures, as the JSON has it. After a run it holds what that has written."""

    def __init__(self, procedures):
        self.procedures = {each["name"]: translate(each["lines"]) for each in procedures}

    def token(self):
        return self.tokens[self.at] if self.at < len(self.tokens) else Tree("⊣", "", [])

    @staticmethod
    def fold(held):
        """An optional that is not `{}` is its value."""
        values = [held] if isinstance(held, (int, str)) else held
        return fold([len(value) if isinstance(value, str) else value for value in values])

    def require(self, holds):
        if not holds:
            raise Stopped

    def call(self, name, *arguments):
        body, (given, taken) = self.procedures[name]
        self.variables, start = dict(zip(given, arguments, strict=True)), self.at
        variables = self.variables

        def whole():
            if "node" in variables:
                return variables["node"].text
            return " ".join(token.text for token in self.tokens[start:self.at])

        body(self, variables, whole)
        self.last, self.variables = Tree(name, whole(), []), variables
        return [variables[each] for each in taken]

    def run(self, name, tokens, *arguments):
        """Gives the variables of that procedure, as it ends."""
        self.tokens, self.at, self.output, self.state, self.warnings = tokens, -1, "", 1, 0
        self.call(name, *arguments)
        return self.variables
