// The constructions that give a machine, each with its steps.
#include "Finite.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/StringExtras.h"

#include <map>

namespace anoa::course {
namespace {

/// Partitions are shown for machines up to this size; a larger one may take as many rounds.
constexpr size_t MostPartitionedStates = 200;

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

using Partition = std::vector<std::vector<std::string>>;

/// Moore's refinement of the states that `result` keeps. Round k keeps apart the states that a word
/// of k letters tells apart, and a missing arc counts as one to a class of its own.
std::vector<Partition> refinementRounds(const NamedDfa& input, const NamedDfa& result,
                                        const Alphabet& alphabet) {
  constexpr int Useless = -1;
  std::vector<int> classOf;
  for (const FiniteMachine::State& state : input.states) {
    auto holdsIt = [&](auto& group) { return llvm::is_contained(group.members, state.name); };
    classOf.push_back(llvm::any_of(result.states, holdsIt) ? int{state.isFinal} : Useless);
  }
  std::vector<Partition> rounds;
  while (true) {
    std::map<std::vector<int>, int> classes;
    std::vector<int> refined = classOf;
    Partition partition;
    for (uint32_t state = 0; state < classOf.size(); ++state) {
      if (classOf[state] == Useless)
        continue;
      std::vector<int> behaviour{classOf[state]};
      for (const LetterSet& letters : alphabet.classes()) {
        std::optional<uint32_t> next = input.next(state, letters.front().low);
        behaviour.push_back(next && !rounds.empty() ? classOf[*next] : Useless);
      }
      refined[state] = classes.emplace(behaviour, classes.size()).first->second;
      partition.resize(classes.size());
      partition[refined[state]].push_back(input.states[state].name);
    }
    if (!rounds.empty() && rounds.back().size() == partition.size())
      return rounds;
    rounds.push_back(std::move(partition));
    classOf = std::move(refined);
  }
}

} // namespace

MaybeDocument showThompson(const RegularOperand& operand, const Alphabet& alphabet) {
  auto document = std::make_unique<RegularDocument>(alphabet);
  document->addMachine(operand.expression ? "Thompson's machine" : "The machine as drawn",
                       operand.machine);
  return document;
}

MaybeDocument showBerrySethi(const RegularOperand& operand, const Alphabet& alphabet) {
  auto document = std::make_unique<RegularDocument>(alphabet);
  Followers followers = findFollowers(operand.machine, alphabet);
  llvm::Expected<NamedDfa> dfa = berrySethi(followers);
  if (!dfa)
    return dfa.takeError();
  if (operand.expression) {
    std::string numbered = printRegex(operand.expression, alphabet, Numbering::Subscripts);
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

MaybeDocument showEpsilonRemoval(const RegularOperand& operand, const Alphabet& alphabet) {
  const FiniteMachine& input = operand.machine;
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
  if (operand.expression)
    document->addMachine("Thompson's machine", input);
  document->steps.push_back(std::move(closures));
  document->addMachine("Without ε arcs", reachablePart(result));
  return document;
}

MaybeDocument showSubsets(const RegularOperand& operand, const Alphabet& alphabet) {
  llvm::Expected<NamedDfa> dfa = subsetsOf(operand.machine);
  if (!dfa)
    return dfa.takeError();
  auto document = std::make_unique<RegularDocument>(alphabet);
  if (operand.expression)
    document->addMachine("Thompson's machine", operand.machine);
  document->addMachine("Subset construction", dfa->machine(), "subset");
  return document;
}

MaybeDocument showMinimization(const RegularOperand& operand, const Alphabet& alphabet) {
  llvm::Expected<NamedDfa> input = subsetsOf(operand.machine);
  if (!input)
    return input.takeError();
  NamedDfa result = minimal(*input);
  auto document = std::make_unique<RegularDocument>(alphabet);
  bool isAsGiven = input->states[0].members == std::vector{input->states[0].name};
  document->addMachine("Deterministic machine", input->machine(), isAsGiven ? "" : "subset");

  Section table{"Partitions", {"round", "classes"}};
  llvm::json::Array partitions;
  if (input->states.size() <= MostPartitionedStates) {
    for (const Partition& partition : refinementRounds(*input, result, alphabet)) {
      table.rows.push_back(
          {std::to_string(table.rows.size()), llvm::join(llvm::map_range(partition, braced), " ")});
      partitions.push_back(llvm::json::Array(partition));
    }
    table.remarks = {"Round k keeps apart the states that a word of up to k letters tells apart."};
  } else {
    table = {
        "Partitions", {}, {}, {fmt::format("Shown for up to {} states.", MostPartitionedStates)}};
  }
  size_t kept = 0;
  for (const FiniteMachine::State& group : result.states)
    kept += group.members.size();
  if (kept != input->states.size())
    table.remarks.emplace_back("States that lead to no final state are left out.");
  document->steps.push_back(std::move(table));
  document->facts.emplace_back("partitions", std::move(partitions));
  document->addMachine("Minimal machine", result.machine(), "class");
  return document;
}

MaybeDocument showComplement(const RegularOperand& operand, const Alphabet& alphabet) {
  llvm::Expected<NamedDfa> input = workingDfa(operand);
  if (!input)
    return input.takeError();
  auto document = std::make_unique<RegularDocument>(alphabet);
  document->addMachine("Deterministic machine", input->machine());
  document->addMachine("Complement: made complete, with final and other states swapped",
                       complemented(*input, alphabet).machine());
  return document;
}

MaybeDocument showIntersection(const RegularOperand& left, const RegularOperand& right,
                               const Alphabet& alphabet) {
  auto both = workingDfas(left, right);
  if (!both)
    return both.takeError();
  const auto& [first, second] = *both;

  FiniteMachine product;
  std::vector<std::pair<uint32_t, uint32_t>> pairs{{0, 0}};
  std::map<std::pair<uint32_t, uint32_t>, uint32_t> indexOf{{{0, 0}, 0}};
  for (uint32_t from = 0; from < pairs.size(); ++from) {
    if (from == limits::MachineStates)
      return llvm::createStringError(
          fmt::format("the product would have more than {} states", limits::MachineStates));
    auto [p, q] = pairs[from];
    product.states.push_back({fmt::format("({},{})", first.states[p].name, second.states[q].name),
                              from == 0, first.isFinal(p) && second.isFinal(q)});
    for (const LetterSet& letters : alphabet.classes()) {
      std::optional<uint32_t> nextP = first.next(p, letters.front().low);
      std::optional<uint32_t> nextQ = second.next(q, letters.front().low);
      if (!nextP || !nextQ)
        continue;
      auto [entry, isNew] = indexOf.emplace(std::pair(*nextP, *nextQ), pairs.size());
      if (isNew)
        pairs.push_back(entry->first);
      product.arcs.push_back({from, entry->second, letters});
    }
  }
  auto document = std::make_unique<RegularDocument>(alphabet);
  document->addMachine("First machine", first.machine());
  document->addMachine("Second machine", second.machine());
  document->addMachine("Product", std::move(product));
  return document;
}

} // namespace anoa::course
