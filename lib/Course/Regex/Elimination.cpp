// From a machine back to an expression (Brzozowski and McCluskey).
#include "Finite.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"

#include "llvm/ADT/StringExtras.h"

#include <map>

namespace anoa::course {
namespace {

constexpr size_t MostEliminatedStates = 300;
/// Bounds the total size of the labels of all steps.
constexpr size_t MostEliminationText = 4000000;

bool isSame(const RegexRef& a, const RegexRef& b) {
  return a == b || (a->kind == b->kind && a->letters == b->letters && a->min == b->min &&
                    a->max == b->max && std::ranges::equal(a->children, b->children, isSame));
}

bool isRepeat(const RegexRef& regex) { return regex->kind == Regex::Kind::Repeat; }
bool isEpsilon(const RegexRef& regex) {
  return regex->kind == Regex::Kind::Sequence && regex->children.empty();
}

/// The children of `regex` if it is of this kind, or else itself.
std::vector<RegexRef> partsOf(const RegexRef& regex, Regex::Kind kind) {
  return regex->kind == kind ? regex->children : std::vector{regex};
}

RegexRef starOf(const RegexRef& regex) {
  return isEpsilon(regex) ? regex
                          : makeRepeat(isRepeat(regex) ? regex->children[0] : regex, 0, Unbounded);
}

/// Writes `x x*` as `x+`.
RegexRef concatenate(const RegexRef& left, const RegexRef& right) {
  std::vector<RegexRef> factors = partsOf(left, Regex::Kind::Sequence);
  for (const RegexRef& factor : partsOf(right, Regex::Kind::Sequence)) {
    if (isRepeat(factor) && factor->min == 0 && factor->max == Unbounded) {
      std::vector<RegexRef> body = partsOf(factor->children[0], Regex::Kind::Sequence);
      if (body.size() <= factors.size() &&
          std::ranges::equal(body, llvm::ArrayRef(factors).take_back(body.size()), isSame)) {
        factors.resize(factors.size() - body.size());
        factors.push_back(makeRepeat(factor->children[0], 1, Unbounded));
        continue;
      }
    }
    factors.push_back(factor);
  }
  return makeSequence(std::move(factors));
}

/// Drops repeated alternatives, and writes `ε|x` as `x?` and `ε|x+` as `x*`. `left` may be null.
RegexRef either(const RegexRef& left, const RegexRef& right) {
  std::vector<RegexRef> alternatives;
  bool isOptional = false;
  for (const RegexRef& side : {left, right}) {
    if (!side)
      continue;
    bool isOption = isRepeat(side) && side->max == 1;
    isOptional |= isOption || isEpsilon(side);
    for (const RegexRef& part : partsOf(isOption ? side->children[0] : side, Regex::Kind::Choice))
      if (!isEpsilon(part) && llvm::none_of(alternatives, [&](auto& x) { return isSame(x, part); }))
        alternatives.push_back(part);
  }
  if (alternatives.empty())
    return makeSequence({});
  RegexRef choice = makeChoice(std::move(alternatives));
  if (!isOptional)
    return choice;
  return isRepeat(choice) && choice->max == Unbounded ? starOf(choice) : makeRepeat(choice, 0, 1);
}

/// A machine whose arcs carry expressions, with a new initial state i and a new final state t.
class GeneralizedMachine {
public:
  using Ends = std::pair<uint32_t, uint32_t>;

  GeneralizedMachine(const FiniteMachine& machine, const Alphabet& alphabet)
      : source(static_cast<uint32_t>(machine.states.size())), sink(source + 1) {
    for (auto [index, state] : llvm::enumerate(machine.states)) {
      names.push_back(state.name);
      if (state.isInitial)
        add({source, index}, makeSequence({}));
      if (state.isFinal)
        add({index, sink}, makeSequence({}));
    }
    names.insert(names.end(), {"i", "t"});
    for (const FiniteMachine::Arc& arc : machine.arcs) {
      if (arc.letters.empty())
        add({arc.from, arc.to}, makeSequence({}));
      for (const LetterSet& letters : alphabet.classes())
        if (contains(arc.letters, letters.front().low))
          add({arc.from, arc.to}, makeLetters(letters));
    }
  }

  /// How many arcs eliminating `state` would write.
  size_t pathsThrough(uint32_t state) const {
    size_t in = 0, out = 0;
    for (const auto& [ends, label] : arcs) {
      in += ends.second == state && ends.first != state;
      out += ends.first == state && ends.second != state;
    }
    return in * out;
  }

  /// Gives the arcs that changed.
  std::vector<Ends> eliminate(uint32_t state) {
    RegexRef loop = makeSequence({});
    std::map<uint32_t, RegexRef> in, out;
    std::erase_if(arcs, [&](const auto& arc) {
      auto [from, to] = arc.first;
      if (from == state && to == state)
        loop = starOf(arc.second);
      else if (to == state)
        in[from] = arc.second;
      else if (from == state)
        out[to] = arc.second;
      return from == state || to == state;
    });
    std::vector<Ends> changed;
    for (const auto& [from, before] : in) {
      for (const auto& [to, after] : out) {
        add({from, to}, concatenate(concatenate(before, loop), after));
        changed.emplace_back(from, to);
      }
    }
    return changed;
  }

  RegexRef label(Ends ends) const { return arcs.contains(ends) ? arcs.at(ends) : makeChoice({}); }
  RegexRef result() const { return label({source, sink}); }
  std::string name(Ends ends) const { return names[ends.first] + " → " + names[ends.second]; }

private:
  void add(Ends ends, const RegexRef& label) { arcs[ends] = either(arcs[ends], label); }

  uint32_t source;
  uint32_t sink;
  std::vector<std::string> names;
  std::map<Ends, RegexRef> arcs;
};

} // namespace

MaybeDocument showElimination(const RegularOperand& operand, const Alphabet& alphabet,
                              llvm::ArrayRef<std::string> order) {
  auto document = std::make_unique<RegularDocument>(alphabet);
  FiniteMachine machine = operand.machine;
  if (operand.expression) {
    llvm::Expected<NamedDfa> dfa = workingDfa(operand);
    if (!dfa)
      return dfa.takeError();
    machine = dfa->machine();
  }
  if (machine.states.size() > MostEliminatedStates)
    return llvm::createStringError(
        fmt::format("node elimination takes a machine of up to {} states, and this has {}",
                    MostEliminatedStates, machine.states.size()));
  document->addMachine(operand.expression ? "Minimal machine" : "The machine as drawn", machine);

  GeneralizedMachine generalized(machine, alphabet);
  auto remaining = llvm::to_vector(llvm::seq<uint32_t>(machine.states.size()));
  Section table{"Elimination, after adding an initial state i and a final state t",
                {"state", "new arc", "label"}};
  std::vector<std::string> taken;
  size_t written = 0;
  while (!remaining.empty()) {
    uint32_t* next = nullptr;
    if (taken.size() < order.size())
      next = llvm::find_if(remaining, [&](uint32_t state) {
        return machine.states[state].name == order[taken.size()];
      });
    else
      next = std::ranges::min_element(
          remaining, {}, [&](uint32_t state) { return generalized.pathsThrough(state); });
    if (next == remaining.end())
      return llvm::createStringError("there is no state '" + printable(order[taken.size()]) +
                                     "' left to eliminate");
    taken.push_back(machine.states[*next].name);
    std::string state = taken.back();
    for (GeneralizedMachine::Ends ends : generalized.eliminate(*next)) {
      RegexRef label = generalized.label(ends);
      std::string text = isEpsilon(label) ? "ε" : printRegex(label, alphabet);
      written += text.size();
      if (written > MostEliminationText)
        return llvm::createStringError("the expression grows too long to print");
      table.rows.push_back({std::exchange(state, ""), generalized.name(ends), std::move(text)});
    }
    if (!state.empty())
      table.rows.push_back({state, "none"});
    remaining.erase(next);
  }
  std::string expression = printRegex(generalized.result(), alphabet);
  document->steps.push_back(std::move(table));
  document->steps.push_back({"Expression", {}, {}, {expression}});
  document->facts.emplace_back("order", taken);
  document->facts.emplace_back("expression", expression);
  return document;
}

} // namespace anoa::course
