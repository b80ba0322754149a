// From an expression or a rule to a machine.
#include "Finite.h"

#include "anoa/Automata/PatternParser.h"
#include "anoa/Automata/RegexOps.h"

#include <map>

namespace anoa::course {
namespace {

/// Rewrites counted repetitions with `*`, `+` and `?`, without making them ambiguous: `x{1,3}` is
/// `x(x(x)?)?`.
class Unroller {
public:
  RegexRef unroll(const RegexRef& regex) {
    if (isTooLarge())
      return regex;
    ++nodes;
    if (regex->kind == Regex::Kind::Letters) {
      ++letters;
      return regex->letters.empty() ? makeChoice({}) : regex;
    }
    if (regex->kind == Regex::Kind::Repeat)
      return repeat(regex->children[0], regex->min, regex->max);
    std::vector<RegexRef> children;
    children.reserve(regex->children.size());
    for (const RegexRef& child : regex->children)
      children.push_back(unroll(child));
    return regex->kind == Regex::Kind::Choice ? makeChoice(children) : makeSequence(children);
  }

  bool isTooLarge() const { return letters > MostPositions || nodes > 4 * MostPositions; }

private:
  RegexRef repeat(const RegexRef& child, uint32_t min, uint32_t max) {
    std::vector<RegexRef> parts;
    for (uint32_t i = max == Unbounded ? 1 : 0; i < min; ++i)
      parts.push_back(unroll(child));
    if (max == Unbounded) {
      parts.push_back(makeRepeat(unroll(child), std::min(min, 1U), Unbounded));
    } else if (max > min) {
      RegexRef tail = makeRepeat(unroll(child), 0, 1);
      for (uint32_t i = min + 1; i < max && !isTooLarge(); ++i)
        tail = makeRepeat(makeSequence({unroll(child), tail}), 0, 1);
      parts.push_back(tail);
    }
    return makeSequence(std::move(parts));
  }

  size_t letters = 0;
  size_t nodes = 0;
};

/// Thompson's construction, with the states numbered as in Aho, Lam, Sethi and Ullman. The one in
/// lib/Automata makes smaller machines, which no student would draw.
class ThompsonBuilder {
public:
  FiniteMachine build(const Regex& regex) {
    uint32_t last = add(regex, newState());
    machine.states.front().isInitial = true;
    machine.states[last].isFinal = true;
    return std::move(machine);
  }

private:
  uint32_t newState() {
    machine.states.push_back({std::to_string(machine.states.size())});
    return static_cast<uint32_t>(machine.states.size() - 1);
  }
  void link(uint32_t from, uint32_t to) { machine.arcs.push_back({from, to, {}}); }
  uint32_t newStateAfter(uint32_t from, const LetterSet& letters = {}) {
    machine.arcs.push_back({from, newState(), letters});
    return machine.arcs.back().to;
  }

  /// Gives the state where `regex` ends.
  uint32_t add(const Regex& regex, uint32_t start) {
    switch (regex.kind) {
    case Regex::Kind::Letters: return newStateAfter(start, regex.letters);
    case Regex::Kind::Choice: return regex.children.empty() ? newState() : addChoice(regex, start);
    case Regex::Kind::Repeat: return addRepeat(regex, start);
    case Regex::Kind::Sequence: break;
    }
    for (const RegexRef& child : regex.children)
      start = add(*child, start);
    return regex.children.empty() ? newStateAfter(start) : start;
  }

  /// `a|b|c` is `(a|b)|c`.
  uint32_t addChoice(const Regex& regex, uint32_t start) {
    std::vector<uint32_t> forks;
    while (forks.size() + 1 < regex.children.size()) {
      forks.push_back(start);
      start = newStateAfter(start);
    }
    uint32_t end = add(*regex.children[0], start);
    for (auto [fork, child] : llvm::zip(llvm::reverse(forks), llvm::drop_begin(regex.children))) {
      uint32_t join = newStateAfter(add(*child, newStateAfter(fork)));
      link(end, join);
      end = join;
    }
    return end;
  }

  uint32_t addRepeat(const Regex& regex, uint32_t start) {
    uint32_t first = newStateAfter(start);
    uint32_t last = add(*regex.children[0], first);
    uint32_t end = newStateAfter(last);
    if (regex.max == Unbounded)
      link(last, first);
    if (regex.min == 0)
      link(start, end);
    return end;
  }

  FiniteMachine machine;
};

RegularOperand makeOperand(RegexRef expression, FiniteMachine machine, Alphabet& alphabet) {
  for (const FiniteMachine::Arc& arc : machine.arcs)
    if (!arc.letters.empty() && !llvm::is_contained(alphabet.classes(), arc.letters))
      alphabet.add(arc.letters);
  return {std::move(expression), std::move(machine)};
}

std::optional<RegularOperand> operandOf(const RegexRef& regex, Span span, Alphabet& alphabet,
                                        Diagnostics& diagnostics) {
  Unroller unroller;
  RegexRef expression = unroller.unroll(regex);
  if (unroller.isTooLarge()) {
    diagnostics.error({"regex-limit"}, span,
                      "this is too long: with its repetitions written out, an expression "
                      "may have {} letters",
                      MostPositions);
    return std::nullopt;
  }
  return makeOperand(expression, ThompsonBuilder().build(*expression), alphabet);
}

uint32_t letterOf(const Grammar& grammar, Symbol symbol, Alphabet& alphabet) {
  if (symbol.isToken() && grammar.tokens[symbol.token()].literal) {
    llvm::StringRef text = *grammar.tokens[symbol.token()].literal;
    std::optional<uint32_t> letter = text.empty() ? std::nullopt : takeCodePoint(text);
    if (letter && text.empty())
      return *letter;
  }
  return alphabet.letterNamed(grammar.nameOf(symbol));
}

RegexRef regexOf(const Grammar& grammar, ExprId id, Alphabet& alphabet) {
  const Expr& expr = grammar.exprs[id];
  std::vector<RegexRef> parts;
  for (ExprId child : expr.children)
    if (RegexRef part = regexOf(grammar, child, alphabet))
      parts.push_back(std::move(part));
  switch (expr.kind) {
  case Expr::Kind::Symbol: return makeLetter(letterOf(grammar, expr.symbol, alphabet));
  case Expr::Kind::Sequence: return makeSequence(std::move(parts));
  case Expr::Kind::Choice: return makeChoice(std::move(parts));
  case Expr::Kind::Repeat:
    return parts.empty() ? nullptr : makeRepeat(parts[0], expr.min, expr.max);
  case Expr::Kind::Separated:
    if (parts.size() != 2)
      return makeRepeat(makeSequence(std::move(parts)), 1, Unbounded);
    return makeSequence({parts[0], makeRepeat(makeSequence({parts[1], parts[0]}), 0, Unbounded)});
  default: return nullptr;
  }
}

FiniteMachine machineOf(const Grammar& grammar, const DrawnMachine& drawn, Alphabet& alphabet) {
  std::map<unsigned, uint32_t> indexOf;
  for (unsigned number : llvm::concat<const unsigned>(drawn.initials, drawn.finals))
    indexOf[number] = 0;
  for (const DrawnMachine::Arc& arc : drawn.arcs)
    indexOf[arc.from] = indexOf[arc.to] = 0;

  FiniteMachine machine;
  for (auto& [number, index] : indexOf) {
    index = static_cast<uint32_t>(machine.states.size());
    machine.states.push_back({drawn.nameOf(number), llvm::is_contained(drawn.initials, number),
                              llvm::is_contained(drawn.finals, number)});
  }
  for (const DrawnMachine::Arc& arc : drawn.arcs) {
    machine.arcs.push_back({indexOf[arc.from], indexOf[arc.to], {}});
    if (arc.symbol) {
      uint32_t letter = letterOf(grammar, grammar.exprs[arc.symbol].symbol, alphabet);
      machine.arcs.back().letters = {{letter, letter}};
    }
  }
  return machine;
}

} // namespace

std::optional<RegularOperand> readExpression(llvm::StringRef text, Alphabet& alphabet,
                                             Diagnostics& diagnostics) {
  auto noFragments = [&](llvm::StringRef name, Span span) -> RegexRef {
    diagnostics.error({"undefined-name"}, span,
                      "there is no fragment '{}' here; write \\{{ for a brace", name);
    return nullptr;
  };
  RegexRef regex = alphabet.notation() == Notation::Course
                       ? parseCourseExpression(text, diagnostics)
                       : parsePattern(text, 0, {}, noFragments, diagnostics);
  if (!regex)
    return std::nullopt;
  return operandOf(regex, {0, text.size()}, alphabet, diagnostics);
}

std::optional<RegularOperand> readRule(const Grammar& grammar, RuleId id, Alphabet& alphabet,
                                       Diagnostics& diagnostics) {
  const Rule& rule = grammar.rules[id];
  if (!rule.drawn)
    return operandOf(regexOf(grammar, rule.body, alphabet), rule.span, alphabet, diagnostics);
  if (rule.drawn->arcs.size() > MostPositions) {
    diagnostics.error({"regex-limit"}, rule.span, "this machine has more than {} arcs",
                      MostPositions);
    return std::nullopt;
  }
  return makeOperand(nullptr, machineOf(grammar, *rule.drawn, alphabet), alphabet);
}

} // namespace anoa::course
