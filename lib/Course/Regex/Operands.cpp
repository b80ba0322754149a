// From an expression to a machine.
#include "Finite.h"

#include "anoa/Automata/PatternParser.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Support/Limits.h"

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
  /// Each of `parts` is copied in for the letter that stands for it.
  explicit ThompsonBuilder(llvm::ArrayRef<FiniteMachine> parts = {}) : parts(parts) {}

  /// The machine is incomplete if it has more than limits::MachineStates and some part.
  FiniteMachine build(const Regex& regex) {
    uint32_t last = add(regex, newState());
    machine.states.front().isInitial = true;
    machine.states[last].isFinal = true;
    return std::move(machine);
  }

private:
  uint32_t newState() { return machine.addState(std::to_string(machine.states.size())); }
  void link(uint32_t from, uint32_t to) { machine.arcs.push_back({from, to, {}}); }
  uint32_t newStateAfter(uint32_t from, const LetterSet& letters = {}) {
    machine.arcs.push_back({from, newState(), letters});
    return machine.arcs.back().to;
  }

  /// Gives the state where `regex` ends.
  uint32_t add(const Regex& regex, uint32_t start) {
    switch (regex.kind) {
    case Regex::Kind::Letters:
      if (uint32_t letter = regex.letters.front().low; !parts.empty() && letter >= FirstPartLetter)
        return addCopy(parts[letter - FirstPartLetter], start);
      return newStateAfter(start, regex.letters);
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

  uint32_t addCopy(const FiniteMachine& part, uint32_t start) {
    uint32_t end = newState();
    if (end >= limits::MachineStates)
      return end;
    for (const FiniteMachine::State& state : part.states) {
      uint32_t copy = newState();
      if (state.isInitial)
        link(start, copy);
      if (state.isFinal)
        link(copy, end);
    }
    for (const FiniteMachine::Arc& arc : part.arcs)
      machine.arcs.push_back({end + 1 + arc.from, end + 1 + arc.to, arc.letters});
    return end;
  }

  llvm::ArrayRef<FiniteMachine> parts;
  FiniteMachine machine;
};

/// Builds the machine of each part in turn, and then that of the whole.
class OperandBuilder {
public:
  OperandBuilder(const WrittenExpression& written, const Alphabet& alphabet,
                 Diagnostics& diagnostics)
      : written(written), alphabet(alphabet), diagnostics(diagnostics) {}

  std::optional<RegularOperand> build() {
    if (written.parts.empty()) {
      RegexRef regex = expand(written.regex);
      if (!regex)
        return std::nullopt;
      return RegularOperand{RegularOperand::Origin::Expression, regex, thompsonMachine(*regex)};
    }
    for (const WrittenExpression::Part& part : written.parts) {
      std::optional<FiniteMachine> machine = machineOf(part);
      if (!machine)
        return std::nullopt;
      parts.push_back(std::move(*machine));
    }
    std::optional<NamedDfa> whole = dfaOf(written.regex);
    if (!whole)
      return std::nullopt;
    return RegularOperand{RegularOperand::Origin::Computed, nullptr, whole->machine()};
  }

private:
  /// With Σ and the repetitions written out.
  RegexRef expand(RegexRef regex) {
    if (written.needsAlphabet) {
      std::vector<RegexRef> all;
      for (const LetterSet& letters : alphabet.classes())
        all.push_back(makeLetters(letters));
      RegexRef sigma = makeChoice(std::move(all));
      regex = mapLetters(regex, [&](const Regex& leaf) {
        return leaf.letters.front().low == AnyLetter ? sigma : makeLetters(leaf.letters);
      });
    }
    return unrollRepetitions(regex, written.span, diagnostics);
  }

  template <class Value> std::optional<Value> orReport(llvm::Expected<Value> value) {
    if (value)
      return std::move(*value);
    diagnostics.error({"regex-limit"}, written.span, "{}", llvm::toString(value.takeError()));
    return std::nullopt;
  }

  std::optional<NamedDfa> dfaOf(const RegexRef& given) {
    RegexRef regex = expand(given);
    if (!regex)
      return std::nullopt;
    FiniteMachine machine = ThompsonBuilder(parts).build(*regex);
    if (machine.states.size() <= limits::MachineStates)
      return orReport(workingDfa({RegularOperand::Origin::Expression, regex, std::move(machine)}));
    diagnostics.error({"regex-limit"}, written.span,
                      "the machine of this expression would have more than {} states",
                      limits::MachineStates);
    return std::nullopt;
  }

  std::optional<FiniteMachine> machineOf(const WrittenExpression::Part& part) {
    using Kind = WrittenExpression::Part::Kind;
    std::optional<NamedDfa> left = dfaOf(part.left);
    if (!left)
      return std::nullopt;
    if (part.kind == Kind::Complement)
      return complemented(*left, alphabet).machine();
    if (part.kind == Kind::Reversal)
      return reversedMachine(left->machine());
    std::optional<NamedDfa> right = dfaOf(part.right);
    if (!right)
      return std::nullopt;
    if (part.kind == Kind::Difference)
      right = complemented(*right, alphabet);
    return orReport(productOf(*left, *right, alphabet));
  }

  const WrittenExpression& written;
  const Alphabet& alphabet;
  Diagnostics& diagnostics;
  std::vector<FiniteMachine> parts;
};

} // namespace

RegexRef unrollRepetitions(const RegexRef& regex, Span span, Diagnostics& diagnostics) {
  Unroller unroller;
  RegexRef unrolled = unroller.unroll(regex);
  if (!unroller.isTooLarge())
    return unrolled;
  diagnostics.error({"regex-limit"}, span,
                    "this is too long: with its repetitions written out, an expression may have {} "
                    "letters",
                    MostPositions);
  return nullptr;
}

FiniteMachine thompsonMachine(const Regex& regex) { return ThompsonBuilder().build(regex); }

std::optional<WrittenExpression> readExpression(llvm::StringRef text, Alphabet& alphabet,
                                                Diagnostics& diagnostics) {
  auto noFragments = [&](llvm::StringRef name, Span span) -> RegexRef {
    diagnostics.error({"undefined-name"}, span,
                      "there is no fragment '{}' here; write \\{{ for a brace", name);
    return nullptr;
  };
  std::optional<WrittenExpression> written;
  if (alphabet.notation() == Notation::Course)
    written = parseCourseExpression(text, alphabet, diagnostics);
  else if (RegexRef regex = parsePattern(text, 0, {.isLanguage = true}, noFragments, diagnostics))
    written = {.regex = regex, .span = {0, text.size()}};
  hintAtNotation(text, alphabet.notation(), diagnostics);
  return written;
}

std::optional<RegularOperand> buildOperand(const WrittenExpression& written, Alphabet& alphabet,
                                           Diagnostics& diagnostics) {
  if (written.needsAlphabet && alphabet.classes().empty()) {
    diagnostics.error({"regex-alphabet"}, *written.needsAlphabet,
                      "this needs an alphabet, and no operand has a letter; give --alphabet");
    return std::nullopt;
  }
  std::optional<RegularOperand> operand = OperandBuilder(written, alphabet, diagnostics).build();
  if (operand && operand->expression)
    for (const FiniteMachine::Arc& arc : operand->machine.arcs)
      alphabet.add(arc.letters);
  return operand;
}

} // namespace anoa::course
