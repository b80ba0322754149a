// From a rule to a machine: an expression, a drawn machine, or a linear grammar.
#include "Finite.h"

#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringSet.h"

#include <map>

namespace anoa::course {
namespace {

/// In the body of a rule, a call of rule i is the letter FirstPartLetter + i.
bool isCall(const LetterSet& letters) {
  return !letters.empty() && letters.front().low >= FirstPartLetter;
}
RuleId calleeOf(const LetterSet& letters) { return RuleId(letters.front().low - FirstPartLetter); }

/// The right side of a rule, over letters and calls.
struct RuleBody {
  /// Null if it is drawn.
  RegexRef regex;
  FiniteMachine drawing;
  /// Of each arc of `drawing`.
  std::vector<Span> spans;
};

class RuleBodyReader {
public:
  RuleBodyReader(const Grammar& grammar, Alphabet& alphabet)
      : grammar(grammar), alphabet(alphabet) {
    for (const Token& token : grammar.tokens)
      if (token.literal)
        literals.insert(*token.literal);
  }

  RuleBody read(const Rule& rule) {
    return rule.drawn ? drawingOf(*rule.drawn) : RuleBody{regexOf(rule.body)};
  }

private:
  uint32_t letterOf(Symbol symbol) {
    if (symbol.isRule())
      return FirstPartLetter + symbol.rule().index();
    const Token& token = grammar.tokens[symbol.token()];
    // The token `a` is the letter a, unless this grammar also has the literal 'a'.
    std::string text =
        token.literal ? *token.literal : (literals.contains(token.name) ? "%" : "") + token.name;
    llvm::StringRef rest = text;
    std::optional<uint32_t> letter = rest.empty() ? std::nullopt : takeCodePoint(rest);
    if (letter && rest.empty())
      return *letter;
    return alphabet.letterNamed(
        {printable(grammar.nameOf(symbol)), text, token.literal.has_value()});
  }

  RegexRef regexOf(ExprId id) {
    const Expr& expr = grammar.exprs[id];
    std::vector<RegexRef> parts;
    for (ExprId child : expr.children)
      if (RegexRef part = regexOf(child))
        parts.push_back(std::move(part));
    switch (expr.kind) {
    case Expr::Kind::Symbol: return makeLetter(letterOf(expr.symbol), expr.span);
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

  RuleBody drawingOf(const DrawnMachine& drawn) {
    std::map<unsigned, uint32_t> indexOf;
    for (unsigned number : llvm::concat<const unsigned>(drawn.initials, drawn.finals))
      indexOf[number] = 0;
    for (const DrawnMachine::Arc& arc : drawn.arcs)
      indexOf[arc.from] = indexOf[arc.to] = 0;

    RuleBody body;
    FiniteMachine& machine = body.drawing;
    for (auto& [number, index] : indexOf)
      index = machine.addState(drawn.nameOf(number));
    for (unsigned number : drawn.initials)
      machine.states[indexOf[number]].isInitial = true;
    for (unsigned number : drawn.finals)
      machine.states[indexOf[number]].isFinal = true;
    for (const DrawnMachine::Arc& arc : drawn.arcs) {
      machine.arcs.push_back({indexOf[arc.from], indexOf[arc.to], {}});
      body.spans.push_back(arc.symbol ? grammar.exprs[arc.symbol].span : arc.span);
      if (arc.symbol) {
        uint32_t letter = letterOf(grammar.exprs[arc.symbol].symbol);
        machine.arcs.back().letters = {{letter, letter}};
      }
    }
    return body;
  }

  const Grammar& grammar;
  Alphabet& alphabet;
  llvm::StringSet<> literals;
};

using RuleBodies = llvm::MapVector<RuleId, RuleBody>;

/// The machine of a right-linear grammar, which has a state for each rule and a path for each
/// derivation:
///
///   S : 'a' 'b' S | 'c' | ε ;      S -a-> 1 -b-> S -c-> end, with S and end final
///
/// A left-linear grammar is read backwards, and the arcs are then turned round.
class LinearConverter {
public:
  LinearConverter(const Grammar& grammar, const RuleBodies& bodies, bool isLeft) {
    for (const auto& [rule, body] : bodies)
      stateOf[rule] = machine.addState(printable(grammar.nameOf(rule)));
    machine.states[0].isInitial = true;
    endName = unusedStateName(machine.states, isLeft ? "start" : "end");
    for (const auto& [rule, body] : bodies) {
      if (body.regex)
        addTail(stateOf[rule], *(isLeft ? reversed(body.regex) : body.regex));
      else
        addDrawing(stateOf[rule], isLeft ? reversedMachine(body.drawing) : body.drawing,
                   body.spans);
    }
    if (isLeft)
      machine = reversedMachine(std::move(machine));
  }

  struct Obstacle {
    Span span;
    RuleId callee;
  };

  FiniteMachine machine;
  /// The first call that something can come after. If there is one, the machine is of no use.
  std::optional<Obstacle> obstacle;

private:
  uint32_t newState() { return machine.addState(std::to_string(++innerStates)); }

  uint32_t endState() {
    if (!end) {
      end = machine.addState(endName);
      machine.states[*end].isFinal = true;
    }
    return *end;
  }

  void reject(Span span, const LetterSet& call) {
    if (!obstacle)
      obstacle = {span, calleeOf(call)};
  }

  /// Adds the paths that read `regex` and then end the rule.
  void addTail(uint32_t from, const Regex& regex) {
    if (regex.kind == Regex::Kind::Choice) {
      for (const RegexRef& child : regex.children)
        addTail(from, *child);
    } else if (regex.kind == Regex::Kind::Sequence) {
      addSequenceTail(from, regex.children);
    } else if (isCall(regex.letters)) {
      machine.arcs.push_back({from, stateOf[calleeOf(regex.letters)], {}});
    } else if (regex.kind == Regex::Kind::Repeat && regex.max == 1) {
      addTail(from, *regex.children[0]);
      addSequenceTail(from, {});
    } else {
      addPaths(from, regex, endState());
    }
  }

  void addSequenceTail(uint32_t from, llvm::ArrayRef<RegexRef> factors) {
    while (!factors.empty() && isEpsilon(factors.back()))
      factors = factors.drop_back();
    if (factors.empty()) {
      // A second empty alternative is a second derivation, and so a path of its own.
      if (std::exchange(machine.states[from].isFinal, true))
        machine.arcs.push_back({from, endState(), {}});
      return;
    }
    const Regex& last = *factors.back();
    if (factors.size() == 1)
      return addTail(from, last);
    if (isCall(last.letters))
      return addChain(from, factors.drop_back(), stateOf[calleeOf(last.letters)]);
    uint32_t middle = newState();
    addChain(from, factors.drop_back(), middle);
    addTail(middle, last);
  }

  void addChain(uint32_t from, llvm::ArrayRef<RegexRef> factors, uint32_t to) {
    if (factors.empty())
      machine.arcs.push_back({from, to, {}});
    for (const RegexRef& factor : factors) {
      uint32_t next = &factor == &factors.back() ? to : newState();
      addPaths(std::exchange(from, next), *factor, next);
    }
  }

  /// Adds no arc into `from` or out of `to`, so that alternatives can share them.
  void addPaths(uint32_t from, const Regex& regex, uint32_t to) {
    switch (regex.kind) {
    case Regex::Kind::Letters:
      if (isCall(regex.letters))
        return reject(regex.span, regex.letters);
      machine.arcs.push_back({from, to, regex.letters});
      return;
    case Regex::Kind::Sequence: return addChain(from, regex.children, to);
    case Regex::Kind::Choice:
      for (const RegexRef& child : regex.children)
        addPaths(from, *child, to);
      return;
    case Regex::Kind::Repeat: break;
    }
    if (regex.min == 0)
      machine.arcs.push_back({from, to, {}});
    if (regex.max == 1)
      return addPaths(from, *regex.children[0], to);
    uint32_t first = newState();
    uint32_t last = newState();
    addPaths(first, *regex.children[0], last);
    machine.arcs.insert(machine.arcs.end(), {{from, first, {}}, {last, first, {}}, {last, to, {}}});
  }

  void addDrawing(uint32_t from, const FiniteMachine& drawing, llvm::ArrayRef<Span> spans) {
    auto first = static_cast<uint32_t>(machine.states.size());
    for (const FiniteMachine::State& state : drawing.states) {
      uint32_t copy = newState();
      machine.states[copy].isFinal = state.isFinal;
      if (state.isInitial)
        machine.arcs.push_back({from, copy, {}});
    }
    std::vector<bool> hasArcs(drawing.states.size());
    for (const FiniteMachine::Arc& arc : drawing.arcs)
      hasArcs[arc.from] = true;
    for (auto [arc, span] : llvm::zip(drawing.arcs, spans)) {
      if (!isCall(arc.letters))
        machine.arcs.push_back({first + arc.from, first + arc.to, arc.letters});
      else if (hasArcs[arc.to])
        reject(span, arc.letters);
      else if (drawing.states[arc.to].isFinal)
        machine.arcs.push_back({first + arc.from, stateOf[calleeOf(arc.letters)], {}});
    }
  }

  llvm::DenseMap<RuleId, uint32_t> stateOf;
  std::string endName;
  std::optional<uint32_t> end;
  size_t innerStates = 0;
};

std::optional<FiniteMachine> convertLinear(const Grammar& grammar, const RuleBodies& bodies,
                                           Diagnostics& diagnostics) {
  LinearConverter right(grammar, bodies, false);
  if (!right.obstacle)
    return std::move(right.machine);
  LinearConverter left(grammar, bodies, true);
  if (!left.obstacle)
    return std::move(left.machine);
  bool isOneCall = left.obstacle->span.begin == right.obstacle->span.begin;
  Message& error = diagnostics.error(
      {"not-linear"}, right.obstacle->span,
      "this grammar is neither right-linear nor left-linear: {} is {} in its alternative",
      grammar.nameOf(right.obstacle->callee), isOneCall ? "neither first nor last" : "not last");
  if (!isOneCall)
    error.notes.push_back(
        {left.obstacle->span,
         fmt::format("and here {} is not first", grammar.nameOf(left.obstacle->callee))});
  error.notes.push_back({right.obstacle->span,
                         "`anoa words` and `anoa compare` take any grammar, and `anoa show net` "
                         "gives the machine of each rule"});
  return std::nullopt;
}

} // namespace

std::optional<RegularOperand> readRule(const Grammar& grammar, RuleId start, Alphabet& alphabet,
                                       Diagnostics& diagnostics) {
  auto refuseSize = [&] {
    diagnostics.error({"regex-limit"}, grammar.rules[start].span,
                      "the machine of this rule would have more than {} states",
                      limits::MachineStates);
    return std::nullopt;
  };
  RuleBodyReader reader(grammar, alphabet);
  RuleBodies bodies;
  bodies[start];
  bool hasCalls = false;
  size_t size = 0;
  for (size_t i = 0; i < bodies.size(); ++i) {
    RuleId rule = (bodies.begin() + i)->first;
    RuleBody body = reader.read(grammar.rules[rule]);
    if (body.regex) {
      body.regex = unrollRepetitions(body.regex, grammar.rules[rule].span, diagnostics);
      if (!body.regex)
        return std::nullopt;
    }
    FiniteMachine paths = body.regex ? thompsonMachine(*body.regex) : body.drawing;
    for (const FiniteMachine::Arc& arc : paths.arcs) {
      if (isCall(arc.letters)) {
        hasCalls = true;
        bodies[calleeOf(arc.letters)];
      }
    }
    // Thompson's machines are several times larger than that of the grammar will be.
    size += paths.states.size();
    if (size > 10 * limits::MachineStates)
      return refuseSize();
    bodies[rule] = std::move(body);
  }

  RegularOperand operand;
  if (hasCalls) {
    std::optional<FiniteMachine> machine = convertLinear(grammar, bodies, diagnostics);
    if (!machine)
      return std::nullopt;
    operand = {RegularOperand::Origin::Grammar, nullptr, std::move(*machine)};
  } else if (const RegexRef& regex = bodies[start].regex) {
    operand = {RegularOperand::Origin::Expression, regex, thompsonMachine(*regex)};
  } else {
    operand = {RegularOperand::Origin::Drawn, nullptr, std::move(bodies[start].drawing)};
  }
  if (operand.machine.states.size() > limits::MachineStates)
    return refuseSize();
  for (const FiniteMachine::Arc& arc : operand.machine.arcs)
    alphabet.add(arc.letters);
  return operand;
}

} // namespace anoa::course
