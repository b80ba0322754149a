// The constructions that give a machine, each with its steps.
#include "Finite.h"

#include "llvm/ADT/StringExtras.h"

#include <map>

namespace anoa::course {
namespace {

std::vector<std::string> namesOf(const Followers& followers,
                                 llvm::ArrayRef<Followers::Next> positions) {
  std::vector<std::string> names;
  for (Followers::Next next : positions)
    names.push_back(followers.names[next.position]);
  return names;
}

/// Without the states that no initial state leads to.
FiniteMachine reachablePart(const FiniteMachine& machine) {
  std::vector<std::vector<uint32_t>> successors(machine.states.size());
  for (const FiniteMachine::Arc& arc : machine.arcs)
    successors[arc.from].push_back(arc.to);
  std::vector<uint32_t> pending;
  for (auto [index, state] : llvm::enumerate(machine.states))
    if (state.isInitial)
      pending.push_back(static_cast<uint32_t>(index));
  std::map<uint32_t, uint32_t> image;
  while (!pending.empty()) {
    uint32_t state = pending.back();
    pending.pop_back();
    if (image.emplace(state, 0).second)
      llvm::append_range(pending, successors[state]);
  }
  FiniteMachine result;
  for (auto& [state, index] : image) {
    index = static_cast<uint32_t>(result.states.size());
    result.states.push_back(machine.states[state]);
  }
  for (const FiniteMachine::Arc& arc : machine.arcs)
    if (image.contains(arc.from))
      result.arcs.push_back({image[arc.from], image[arc.to], arc.letters});
  return result;
}

} // namespace

MaybeRegular showThompson(const RegularOperand& operand, const Alphabet& alphabet) {
  auto document = std::make_unique<RegularDocument>(alphabet);
  document->addOperand(operand);
  return document;
}

MaybeRegular showBerrySethi(const RegularOperand& operand, const Alphabet& alphabet) {
  if (llvm::Error error = checkPositions(operand.machine))
    return error;
  auto document = std::make_unique<RegularDocument>(alphabet);
  if (!operand.expression && operand.origin != RegularOperand::Origin::Drawn)
    document->addOperand(operand);
  Followers followers = findFollowers(operand.machine, alphabet);
  llvm::Expected<NamedDfa> dfa = berrySethi(followers);
  if (!dfa)
    return dfa.takeError();
  if (operand.expression) {
    std::string numbered = printRegex(operand.expression, alphabet, RegexStyle::Numbered);
    document->facts.emplace_back("numbered", numbered);
    bool isChoice = operand.expression->kind == Regex::Kind::Choice;
    document->steps.push_back(
        {"Numbered expression", {}, {}, {(isChoice ? "(" + numbered + ")" : numbered) + " ⊣"}});
  }

  std::vector<std::string> initials = namesOf(followers, followers.initials);
  Section table{"Followers", {"letter", operand.expression ? "" : "arc", "followers"}};
  table.rows.push_back({"initials", "", llvm::join(initials, " ")});
  llvm::json::Array entries;
  for (auto [name, arc, after] : llvm::zip(followers.names, followers.arcs, followers.after)) {
    const auto& states = operand.machine.states;
    std::string ends =
        operand.expression ? "" : states[arc.from].name + " → " + states[arc.to].name;
    table.rows.push_back({name, ends, llvm::join(namesOf(followers, after), " ")});
    entries.push_back(
        llvm::json::Object{{"letter", name}, {"followers", namesOf(followers, after)}});
  }
  document->steps.push_back(std::move(table));
  document->facts.emplace_back("initials", initials);
  document->facts.emplace_back("followers", std::move(entries));
  document->addMachine("Berry-Sethi machine", dfa->machine(), "letters");
  return document;
}

MaybeRegular showEpsilonRemoval(const RegularOperand& operand, const Alphabet& alphabet) {
  const FiniteMachine& input = operand.machine;
  if (llvm::Error error = checkPositions(input))
    return error;
  EpsilonPaths paths(input);
  FiniteMachine result{input.states, {}};
  std::vector<bool> isEntered(input.states.size());
  for (const FiniteMachine::Arc& arc : input.arcs)
    isEntered[arc.to] = isEntered[arc.to] || !arc.letters.empty();
  Section closures{"ε closures", {"state", "reaches by ε"}};
  for (uint32_t from = 0; from < input.states.size(); ++from) {
    std::vector<uint8_t> ways = paths.from(from);
    std::vector<std::string> closure;
    for (auto [state, count] : llvm::zip(input.states, ways)) {
      if (count != 0) {
        closure.push_back(state.name);
        result.states[from].isFinal |= state.isFinal;
      }
    }
    closures.rows.push_back({input.states[from].name, braced(closure)});
    if (isEntered[from] || input.states[from].isInitial)
      for (const FiniteMachine::Arc& arc : input.arcs)
        if (ways[arc.from] != 0 && !arc.letters.empty())
          result.arcs.push_back({from, arc.to, arc.letters});
  }
  closures.remarks = {"Each state takes over the arcs and the finality of its closure. Unreachable "
                      "states are then dropped."};
  auto document = std::make_unique<RegularDocument>(alphabet);
  if (operand.origin != RegularOperand::Origin::Drawn)
    document->addOperand(operand);
  document->steps.push_back(std::move(closures));
  document->addMachine("Without ε arcs", reachablePart(result));
  return document;
}

MaybeRegular showSubsets(const RegularOperand& operand, const Alphabet& alphabet) {
  llvm::Expected<NamedDfa> dfa = subsetsOf(operand.machine);
  if (!dfa)
    return dfa.takeError();
  auto document = std::make_unique<RegularDocument>(alphabet);
  if (operand.origin != RegularOperand::Origin::Drawn)
    document->addOperand(operand);
  document->addMachine("Subset construction", dfa->machine(), "subset");
  return document;
}

MaybeRegular showComplement(const RegularOperand& operand, const Alphabet& alphabet) {
  llvm::Expected<NamedDfa> input = workingDfa(operand);
  if (!input)
    return input.takeError();
  auto document = std::make_unique<RegularDocument>(alphabet);
  document->addMachine("Deterministic machine", input->machine());
  document->addMachine("Complement: made complete, with final and other states swapped",
                       complemented(*input, alphabet).machine());
  return document;
}

MaybeRegular showIntersection(const RegularOperand& left, const RegularOperand& right,
                              const Alphabet& alphabet) {
  auto both = workingDfas(left, right);
  if (!both)
    return both.takeError();
  const auto& [first, second] = *both;
  llvm::Expected<FiniteMachine> product = productOf(first, second, alphabet);
  if (!product)
    return product.takeError();
  auto document = std::make_unique<RegularDocument>(alphabet);
  document->addMachine("First machine", first.machine());
  document->addMachine("Second machine", second.machine());
  document->addMachine("Product", std::move(*product));
  return document;
}

} // namespace anoa::course
