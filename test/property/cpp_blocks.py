"""Random grammars whose blocks hold everyday C++, each with a plain walk of its tree in C++.

The walk is a function for each rule, with each block at its place and each attribute as a
variable. It shares the text of the statements with the spec, and nothing with anoa.
"""

import re
from dataclasses import dataclass, field

PRELUDE = """
#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <tuple>
#include <utility>
#include <vector>
using Number = unsigned long;
using List = std::vector<Number>;
"""

HELPERS = """
#define LONGER(a, b) ((a).size() > (b).size() ? (a) : (b))
#define BUMP(x) (++(x))
inline Number ticks, depth;
inline std::string trace;
inline Number tick() { return ++ticks; }
inline void note(Number n) { trace += std::to_string(n % 1000) + ","; }
inline void add(List& list, Number n) { list.push_back(n); }
inline void twice(Number& n) { n *= 2; }
inline Number total(const List& list) {
  Number sum = 0;
  for (Number each : list) sum = sum * 3 + each;
  return sum;
}
inline Number drain(List list) { return total(list); }
inline Number grow(std::string& text) { return (text += '+').size(); }
inline const List* address(const List& list) { return &list; }
inline std::unique_ptr<Number> plus(std::unique_ptr<Number> p, Number n) { *p += n; return p; }
struct Scope {
  explicit Scope(Number n) : step(n % 5 + 1) { depth += step; }
  Scope(const Scope&) = delete;
  ~Scope() { note(depth); depth -= step; }
  Number step;
};
"""

TYPES = {"v": "Number", "s": "std::string", "l": "List", "p": "std::unique_ptr<Number>"}
INHERITED = {"d": "Number", "env": "List*"}
DEFINITIONS = {
    "v": ["$$.v = <n>;", "if (<n> % 2) $$.v = <n>; else $$.v = tick();",
          "switch (<n> % 3) { case 0: $$.v = 1; break; default: $$.v = <n>; }",
          "\n#if 1\n$$.v = <n>;\n#else\n$$.v = 0;\n#endif\n"],
    "s": ["$$.s = <s>;", "$$.s = \"ab\"[<n> % 2];", "$$.s = {'x', 'y'};"],
    "l": ["$$.l = {};", "$$.l = {<n>, 2};", "$$.l = *$$.env;"],
    "p": ["$$.p = std::make_unique<Number>(<n>);"],
}
# Without one of these, a later assignment would be the definition, and no copy would be implied.
UPDATES = {"v": "if (<n> % 2) $$.v = <n>;", "s": "$$.s += 'c';", "l": "$$.l.push_back(<n>);"}
# <n> and <s> are a number and a string to read. <N>, <S> and <L> are attributes that the statement
# may change in passing, and <V> is one to assign. <x> is a new name.
STATEMENTS = [
    "<V> += <n>;", "<V> = <V> * 3 + tick();", "if (<n> % 2) <V> = <n>;", "note(<n>);",
    "if (<n> % 3 == 0) <V> = 0; else <V> += <n>;",
    "switch (<n> % 4) { case 0: <V> += 1; [[fallthrough]]; case 1: <V> *= 2; break; default: ; }",
    "\n#ifdef NOT_DEFINED\n<V> = 0;\n#endif\n", "twice(<N>);", "BUMP(<N>);", "add(<L>, <n>);",
    "std::sort(<L>.begin(), <L>.end());", "$$.env->push_back(<n>);", "<V> += $$.env->size();",
    "<V> += total(<L>);", "<V> += drain(<L>);", "<V> += grow(<S>);", "<V> += depth;",
    "$$.s += <s>;", "$$.s = LONGER(<s> + \"!\", <s> + \"?\");", "$$.s = $$.s + <s>;",
    "$$.l.push_back(<n>);", "*$$.p += <n>;", "$$.p = plus(<move $$.p>, <n>);", "<V> += *$$.p;",
    "auto& <x> = <L>; <x>.push_back(tick()); <V> += <x>.size();",
    "Number* <x> = &<N>; <V> += 1; *<x> += 5;",
    "const List* <x> = address(<L>); <V> += drain(<L>); <V> += <x>->size();",
    "auto [<x>, <x>b] = std::pair(<n>, <n>); <V> += <x> * 2 + <x>b;",
    "static Number <x> = 0; <V> += ++<x>;", "Scope <x>(<n>); <V> += depth;",
    "for (auto& <x> : <L>) <x> += 1;", "auto <x> = [&] { return ++<N>; }; <x>(); note(<x>());",
    "std::string <x> = std::move(<S>); <S>.clear(); note(<x>.size());",
    "auto <x> = std::string_view(<S>); std::string <x>b = <S>; <x>b += 'q'; note(<x>.size());",
    "const List& <x> = std::max(<L>, <L>); <V> += drain(<L>); <V> += total(<x>);",
    "std::swap(<V>, <N>);", "<V> += std::exchange(<N>, 7UL) * 0;",
    "check(<n> % 5 != 0 || $$.env->empty(), \"checked\");",
    "if (<n> % 4 == 0) return; note(ticks);",
    "try { if (<n> % 2) throw 1; <V> += 1; } catch (int) { note(0); }",
]
# The first of each pair declares a local, and a later block ends with the second.
LASTING = [
    ("Number <x> = <n>;", "<V> += <x>++;"), ("auto <x> = <s> + \"z\";", "$$.s += <x>;"),
    ("Scope <x>(<n>);", "note(<x>.step);"), ("auto& <x> = <L>;", "<x>.push_back(3);"),
    ("Number <x>[2] = {<n>, 1};", "note(<x>[0] + <x>[1]);"),
    ("const auto [<x>, <x>b] = std::tuple(tick(), 2UL);", "note(<x> + <x>b);"),
    ("auto <x> = [n = <n>]() mutable { return ++n; };", "note(<x>());"),
    ("static Number <x> = 0;", "note(++<x>);"),
    ("const Scope& <x> = Scope(<n>);", "note(<x>.step);"),
    ("auto <x>{Scope(2)};", "note(<x>.step);"),
    ("const List& <x> = List{<n>};", "note(total(<x>));"),
]


@dataclass
class Sight:
    """What the block at hand can use."""
    own: list = field(default_factory=list)
    children: list = field(default_factory=list)
    tokens: list = field(default_factory=list)

    def inner(self):
        return Sight(self.own, list(self.children), list(self.tokens))


class RandomBlocks:
    """An item is (kind, ...): a word, a token, a child, a block, a loop, or a local's scope."""

    def __init__(self, rng, reads_ahead):
        self.rng, self.reads_ahead, self.names = rng, reads_ahead, 0
        self.rules = [[self.alternative(leaf) for leaf in (True, False, False)] for _ in range(2)]

    def name(self, stem):
        self.names += 1
        return f"{stem}{self.names}"

    def attribute(self, sight, letter):
        owners = ["$"] * (letter in sight.own) + sight.children
        return f"${self.rng.choice(owners)}.{letter}" if owners else None

    def fill(self, template, sight, name=None):
        rng = self.rng
        fixed = {"V": "$$.v", "N": self.attribute(sight, "v"), "S": self.attribute(sight, "s"),
                 "L": rng.choice([self.attribute(sight, "l"), "(*$$.env)"]),
                 "x": name or self.name("x")}

        def hole(found):
            if found[1] == "n":
                return rng.choice([each for each in [
                    "$$.d", self.attribute(sight, "v"), self.attribute(sight, "v"),
                    *(f"${token}.as<Number>()" for token in sight.tokens),
                    *(f"@{token}.column" for token in sight.tokens[:1])] if each])
            if found[1] == "s":
                return rng.choice([f"${child}.s" for child in sight.children] +
                                  ["std::to_string($$.d)", "std::string(20, 'w')"])
            return fixed[found[1]]
        return re.sub(r"<([nsNSLVx])>", hole, template)

    def block(self, sight):
        statements = [self.rng.choice(STATEMENTS) for _ in range(self.rng.randint(1, 3))]
        return "block", " ".join(self.fill(each, sight) for each in statements)

    def child(self, sight):
        """With the definitions of what it inherits: implied, before it, or after it."""
        rng, label = self.rng, self.name("c")
        child = ("child", label, rng.randrange(2))
        lists = ["&$$.l"] * ("l" in sight.own) + [f"&${each}.l" for each in sight.children]
        code = rng.choice(["", f"${label}.d = <n> % 9;", f"${label}.d = tick();",
                           f"Number <x> = $$.d + 1; ${label}.d = <x>;",
                           f"add(*$$.env, 1); ${label}.d = total(*$$.env) % 9;"])
        if lists and rng.random() < 0.5:
            code += f" ${label}.env = {rng.choice(lists)};"
        code = self.fill(code, sight)
        sight.children.append(label)
        return [("inherits", child, code, rng.random() < 0.5)]

    def items(self, sight, count, depth):
        rng, items = self.rng, []
        for _ in range(count):
            kind = rng.choice(["block", "block", "child", "child", "token", "loop", "local"])
            if kind == "child" and depth:
                items += self.child(sight)
            elif kind == "token":
                token = ("token", self.name("t"))
                if self.reads_ahead and rng.random() < 0.5:
                    sight.tokens.append(token[1])
                    items += [self.block(sight), ("word", "later")]
                sight.tokens.append(token[1])
                items.append(token)
            elif kind == "loop" and depth > 1:
                items += [("loop", self.name("w"), self.items(sight.inner(), 3, depth - 1)),
                          ("word", "end")]
            elif kind == "local":
                name, (first, last) = self.name("x"), rng.choice(LASTING)
                declaration = self.fill(first, sight, name)
                inner = self.items(sight.inner(), 1, min(depth, 1)) + [("word", "then")]
                items.append(("local", declaration, inner, self.fill(last, sight, name)))
            else:
                items.append(self.block(sight))
        return items

    def alternative(self, is_leaf):
        """Results are defined at the start, or copied from a child that no block changes."""
        sight, items = Sight(), [("word", self.name("w"))]
        copied = [] if is_leaf or self.rng.random() < 0.6 else self.rng.sample("vsl", 2)
        if copied:
            items += self.child(sight) + [("copy", sight.children.pop(), copied)]
        definitions = [self.fill(UPDATES[letter] if letter in copied else
                                 self.rng.choice(DEFINITIONS[letter]), sight) for letter in TYPES]
        sight.own = list(TYPES)
        depth = 0 if is_leaf or copied else 2
        return items + [("block", " ".join(definitions))] + self.items(sight, 5, depth)

    # The spec.

    def spell(self, item):
        def block(code):
            return "{ " + re.sub(r"<move (.*?)>", r"\1", code) + " }" if code else ""
        kind = item[0]
        if kind == "inherits":
            parts = [block(item[2]), f"{item[1][1]}=r{item[1][2]}"]
            return " ".join(parts[::-1] if item[3] else parts)
        if kind == "loop":
            return f"('{item[1]}' {self.spell_all(item[2])})*"
        if kind == "local":
            return f"{block(item[1])} {self.spell_all(item[2])} {block(item[3])}"
        return {"word": f"'{item[1]}'", "token": f"{item[1]}=N", "block": block(item[1]),
                "copy": ""}[kind]

    def spell_all(self, items):
        return "\n    ".join(map(self.spell, items))

    def spec(self, name, more):
        return "\n".join([
            f"%grammar {name};", "%header {", PRELUDE, "}", "%source {",
            f"namespace {name} {{", HELPERS, "}", "}", "%token N = /[0-9]+/;",
            *(f"%syn <{kind}> {letter} : top r0 r1;" for letter, kind in TYPES.items()),
            *(f"%inh <{kind}> {letter} : top r0 r1;" for letter, kind in INHERITED.items()),
            "top : r0" + more[0] + " ;", more[1],
            *(f"r{number} : " + "\n  | ".join(map(self.spell_all, rule)) + " ;"
              for number, rule in enumerate(self.rules)), ""])

    # The walk. A Node has the alternative, the number or the column, and the nodes of its items.

    def plain(self, code):
        code = re.sub(r"<move (.*?)>", r"std::move(\1)", code)
        code = re.sub(r"\$(\w+)\.as<Number>\(\)", r"\1.number", code)
        code = re.sub(r"@(\w+)\.column", r"\1.column", code)
        code = re.sub(r"\$\$\.(d|env)\b", r"\1", code).replace("$$", "own")
        return re.sub(r"\$(\w+)\.(d|env)\b", r"\1_\2", code).replace("$", "")

    def nodes_of(self, items):
        for item in items:
            if item[0] == "local":
                yield from self.nodes_of(item[2])
            elif item[0] in ("token", "inherits", "loop"):
                yield item

    def walk_items(self, items, node):
        places = {id(item): f"{node}.items[{place}]"
                  for place, item in enumerate(self.nodes_of(items))}
        lines = []
        for item in self.nodes_of(items):
            if item[0] == "token":
                lines.append(f"const Node& {item[1]} = {places[id(item)]};")
            elif item[0] == "inherits":
                lines.append(f"Values {item[1][1]};")
        return "\n".join(lines + [self.walk(item, places) for item in items])

    def walk(self, item, places):
        kind = item[0]
        if kind == "block":
            return f"[&] {{ {self.plain(item[1])} }}();"
        if kind == "copy":
            return " ".join(f"own.{letter} = {item[1]}.{letter};" for letter in item[2])
        if kind == "inherits":
            _, label, rule = item[1]
            return (f"{{ Number {label}_d = d; List* {label}_env = env; {self.plain(item[2])} "
                    f"{label} = r{rule}({places[id(item)]}, {label}_d, {label}_env); }}")
        if kind == "loop":
            return (f"for (const Node& {item[1]} : {places[id(item)]}.items) "
                    f"{{ {self.walk_items(item[2], item[1])} }}")
        if kind == "local":
            inner = "\n".join(self.walk(each, places) for each in item[2])
            return f"{{ {self.plain(item[1])}\n{inner}\n{self.plain(item[3])} }}"
        return ""

    def walker(self, name):
        signature = "Values r{}(const Node& node, Number d, List* env)"
        return "\n".join([
            f"namespace {name} {{", HELPERS, *(signature.format(n) + ";" for n in range(2)),
            *(signature.format(number) + " { Values own; " + "".join(
                f"\nif (node.number == {index}) {{ {self.walk_items(items, 'node')} }}"
                for index, items in enumerate(rule)) + "\nreturn own; }"
              for number, rule in enumerate(self.rules)), "}"])

    # Inputs.

    def derive(self, rule, depth, words):
        """Appends to `words`, and gives the Node as C++."""
        index = self.rng.choice([0, 1, 2, 1, 2]) if depth else 0
        return f"{{{index}, 0, {self.derive_items(self.rules[rule][index], depth, words)}}}"

    def derive_items(self, items, depth, words):
        return "{" + ", ".join(self.derive_nodes(items, depth, words)) + "}"

    def derive_nodes(self, items, depth, words):
        for item in items:
            if item[0] == "word":
                words.append(item[1])
            elif item[0] == "token":
                column = len(" ".join(words)) + 2
                words.append(str(self.rng.randrange(50)))
                yield f"Node{{{words[-1]}, {column}, {{}}}}"
            elif item[0] == "inherits":
                yield "Node" + self.derive(item[1][2], depth - 1, words)
            elif item[0] == "local":
                yield from self.derive_nodes(item[2], depth, words)
            elif item[0] == "loop":
                rounds = []
                for _ in range(self.rng.randrange(3)):
                    words.append(item[1])
                    rounds.append(f"Node{{0, 0, {self.derive_items(item[2], depth, words)}}}")
                yield f"Node{{0, 0, {{{', '.join(rounds)}}}}}"
