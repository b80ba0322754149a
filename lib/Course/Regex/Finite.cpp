#include "Finite.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/Words.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

#include <map>

namespace anoa::course {
namespace {

/// A, B, … Z, AA, AB.
std::string alphabeticName(size_t index) {
  std::string name;
  for (++index; index != 0; index = (index - 1) / 26)
    name.insert(name.begin(), static_cast<char>('A' + (index - 1) % 26));
  return name;
}

std::vector<uint32_t> initialsOf(const FiniteMachine& machine) {
  std::vector<uint32_t> initials;
  for (auto [index, state] : llvm::enumerate(machine.states))
    if (state.isInitial)
      initials.push_back(static_cast<uint32_t>(index));
  return initials;
}

/// A, B, C, or else numbers, or else D0, D1: the first of these that no member is called.
std::vector<std::string> subsetNames(size_t count, llvm::ArrayRef<std::string> members) {
  auto someAre = [&](auto isPart) {
    return llvm::any_of(members,
                        [&](const std::string& name) { return llvm::all_of(name, isPart); });
  };
  bool lettersAreTaken = someAre(llvm::isUpper);
  const char* prefix = someAre(llvm::isDigit) ? "D" : "";
  std::vector<std::string> names;
  names.reserve(count);
  for (size_t index = 0; index < count; ++index)
    names.push_back(lettersAreTaken ? prefix + std::to_string(index) : alphabeticName(index));
  return names;
}

/// The subset construction from a set of initial states. `nfa` has no start yet.
llvm::Expected<NamedDfa> subsetsFrom(Nfa nfa, std::vector<uint32_t> initials,
                                     llvm::ArrayRef<std::string> names) {
  auto added = static_cast<uint32_t>(nfa.states.size());
  nfa.states.push_back({.epsilons = std::move(initials)});
  nfa.starts = {added};
  std::optional<SubsetDfa> built = determinize(nfa, limits::MachineStates);
  if (!built)
    return llvm::createStringError(fmt::format(
        "the deterministic machine would have more than {} states", limits::MachineStates));

  // A later subset may equal the first one but for the added start state. Merge the two.
  auto& [dfa, subsets] = *built;
  llvm::erase(subsets[0], added);
  auto twin = std::find(subsets.begin() + 1, subsets.end(), subsets[0]);
  if (twin != subsets.end()) {
    auto gone = static_cast<uint32_t>(twin - subsets.begin());
    subsets.erase(twin);
    dfa.states.erase(dfa.states.begin() + gone);
    for (Dfa::State& state : dfa.states)
      for (LetterArc& arc : state.arcs)
        arc.target = arc.target == gone ? 0 : arc.target - (arc.target > gone);
  }

  NamedDfa result{std::move(dfa), {}};
  std::vector<std::string> ownNames = subsetNames(subsets.size(), names);
  for (auto [index, subset] : llvm::enumerate(subsets)) {
    result.states.push_back(
        {ownNames[index], index == 0, result.dfa.states[index].tag != NotFinal});
    for (uint32_t member : subset)
      result.states.back().members.push_back(names[member]);
  }
  return result;
}

} // namespace

bool isDeterministic(const FiniteMachine& machine) {
  std::vector<LetterSet> used(machine.states.size());
  for (const FiniteMachine::Arc& arc : machine.arcs) {
    if (arc.letters.empty() || !intersect(used[arc.from], arc.letters).empty())
      return false;
    used[arc.from] = unite(used[arc.from], arc.letters);
  }
  return initialsOf(machine).size() == 1;
}

FiniteMachine reversedMachine(FiniteMachine machine) {
  for (FiniteMachine::State& state : machine.states)
    std::swap(state.isInitial, state.isFinal);
  for (FiniteMachine::Arc& arc : machine.arcs)
    std::swap(arc.from, arc.to);
  return machine;
}

std::string unusedStateName(llvm::ArrayRef<FiniteMachine::State> states,
                            const std::string& wanted) {
  llvm::StringSet<> taken;
  for (const FiniteMachine::State& state : states)
    taken.insert(state.name);
  std::string name = wanted;
  for (size_t number = 2; taken.contains(name); ++number)
    name = wanted + std::to_string(number);
  return name;
}

llvm::Error checkPositions(const FiniteMachine& machine) {
  auto hasLetter = [](const FiniteMachine::Arc& arc) { return !arc.letters.empty(); };
  // An expression within the limits has a few states and ε arcs for each of its letters.
  if (static_cast<size_t>(llvm::count_if(machine.arcs, hasLetter)) <= MostPositions &&
      machine.arcs.size() <= 20 * MostPositions)
    return llvm::Error::success();
  return llvm::createStringError(
      fmt::format("this operation takes a machine of up to {} arcs", MostPositions));
}

EpsilonPaths::EpsilonPaths(const FiniteMachine& machine) : successors(machine.states.size()) {
  for (const FiniteMachine::Arc& arc : machine.arcs)
    if (arc.letters.empty())
      successors[arc.from].push_back(arc.to);
}

std::vector<uint8_t> EpsilonPaths::from(llvm::ArrayRef<uint32_t> sources) const {
  std::vector<uint8_t> ways(successors.size());
  std::vector<uint32_t> arrivals = sources.vec();
  while (!arrivals.empty()) {
    uint32_t state = arrivals.back();
    arrivals.pop_back();
    if (ways[state] < 2) {
      ++ways[state];
      llvm::append_range(arrivals, successors[state]);
    }
  }
  return ways;
}

Followers findFollowers(const FiniteMachine& machine, const Alphabet& alphabet) {
  Followers result;
  for (const FiniteMachine::Arc& arc : machine.arcs) {
    if (arc.letters.empty())
      continue;
    result.arcs.push_back(arc);
    result.names.push_back(withSubscript(alphabet.spell(arc.letters), result.arcs.size()));
  }
  result.names.emplace_back("⊣");

  EpsilonPaths paths(machine);
  auto nextFrom = [&](llvm::ArrayRef<uint32_t> sources) {
    std::vector<uint8_t> ways = paths.from(sources);
    std::vector<Followers::Next> next;
    for (auto [position, arc] : llvm::enumerate(result.arcs))
      if (ways[arc.from] != 0)
        next.push_back({static_cast<uint32_t>(position), ways[arc.from]});
    int endings = 0;
    for (auto [state, count] : llvm::zip(machine.states, ways))
      endings += state.isFinal ? count : 0;
    if (endings != 0)
      next.push_back({result.end(), static_cast<uint8_t>(std::min(endings, 2))});
    return next;
  };
  result.initials = nextFrom(initialsOf(machine));
  for (const FiniteMachine::Arc& arc : result.arcs)
    result.after.push_back(nextFrom(arc.to));
  return result;
}

FiniteMachine NamedDfa::machine() const {
  FiniteMachine result{states, {}};
  for (auto [from, state] : llvm::enumerate(dfa.states)) {
    std::map<uint32_t, std::vector<LetterRange>> lettersTo;
    for (const LetterArc& arc : state.arcs)
      lettersTo[arc.target].push_back(arc.letters);
    for (auto& [to, letters] : lettersTo)
      result.arcs.push_back({static_cast<uint32_t>(from), to, normalize(std::move(letters))});
  }
  return result;
}

std::optional<uint32_t> NamedDfa::next(std::optional<uint32_t> state, uint32_t letter) const {
  return state ? step(dfa, *state, letter) : std::nullopt;
}

llvm::Expected<NamedDfa> subsetsOf(const FiniteMachine& machine) {
  Nfa nfa;
  std::vector<std::string> names;
  for (const FiniteMachine::State& state : machine.states) {
    nfa.states.push_back({.tag = state.isFinal ? 0 : NotFinal});
    names.push_back(state.name);
  }
  for (const FiniteMachine::Arc& arc : machine.arcs) {
    if (arc.letters.empty())
      nfa.states[arc.from].epsilons.push_back(arc.to);
    for (LetterRange range : arc.letters)
      nfa.states[arc.from].arcs.push_back({range, arc.to});
  }
  llvm::Expected<NamedDfa> result = subsetsFrom(std::move(nfa), initialsOf(machine), names);
  if (result && isDeterministic(machine))
    for (FiniteMachine::State& state : result->states)
      state.name = state.members.front();
  return result;
}

llvm::Expected<NamedDfa> berrySethi(const Followers& followers) {
  Nfa nfa;
  for (auto [arc, after] : llvm::zip(followers.arcs, followers.after)) {
    nfa.states.emplace_back();
    for (Followers::Next next : after)
      for (LetterRange range : arc.letters)
        nfa.states.back().arcs.push_back({range, next.position});
  }
  nfa.states.push_back({.tag = 0});
  std::vector<uint32_t> initials;
  initials.reserve(followers.initials.size());
  for (Followers::Next next : followers.initials)
    initials.push_back(next.position);
  return subsetsFrom(std::move(nfa), std::move(initials), followers.names);
}

NamedDfa minimal(const NamedDfa& input) {
  MinimalDfa merged = minimize(input.dfa);
  NamedDfa result{std::move(merged.dfa), {}};
  result.states.resize(result.dfa.states.size());
  for (auto [state, image] : llvm::zip(input.states, merged.image)) {
    if (!image)
      continue;
    FiniteMachine::State& group = result.states[*image];
    if (group.members.empty())
      group = {state.name, state.isInitial, state.isFinal};
    group.members.push_back(state.name);
  }
  return result;
}

llvm::Expected<NamedDfa> workingDfa(const RegularOperand& operand) {
  llvm::Expected<NamedDfa> subsets = subsetsOf(operand.machine);
  if (!subsets)
    return subsets;
  bool isAsDrawn = !operand.expression && isDeterministic(operand.machine);
  NamedDfa result = isAsDrawn ? std::move(*subsets) : minimal(*subsets);
  for (auto [index, state] : llvm::enumerate(result.states)) {
    state.members.clear();
    if (!isAsDrawn)
      state.name = std::to_string(index);
  }
  return result;
}

llvm::Expected<std::pair<NamedDfa, NamedDfa>> workingDfas(const RegularOperand& left,
                                                          const RegularOperand& right) {
  llvm::Expected<NamedDfa> first = workingDfa(left);
  if (!first)
    return first.takeError();
  llvm::Expected<NamedDfa> second = workingDfa(right);
  if (!second)
    return second.takeError();
  return std::pair(std::move(*first), std::move(*second));
}

NamedDfa completed(const NamedDfa& input, const Alphabet& alphabet) {
  NamedDfa result{{{}, {0}}, input.states};
  auto sink = static_cast<uint32_t>(input.states.size());
  for (uint32_t from = 0; from < result.states.size(); ++from) {
    Dfa::State state;
    for (const LetterSet& letters : alphabet.classes()) {
      uint32_t to = from == sink ? sink : input.next(from, letters.front().low).value_or(sink);
      if (to == result.states.size())
        result.states.push_back({unusedStateName(input.states, "sink")});
      for (LetterRange range : letters)
        state.arcs.push_back({range, to});
    }
    std::ranges::sort(state.arcs, {}, &LetterArc::letters);
    state.tag = result.states[from].isFinal ? 0 : NotFinal;
    result.dfa.states.push_back(std::move(state));
  }
  return result;
}

NamedDfa complemented(const NamedDfa& input, const Alphabet& alphabet) {
  NamedDfa result = completed(input, alphabet);
  for (auto [state, inDfa] : llvm::zip(result.states, result.dfa.states)) {
    state.isFinal = !state.isFinal;
    inDfa.tag = state.isFinal ? 0 : NotFinal;
  }
  return result;
}

llvm::Expected<FiniteMachine> productOf(const NamedDfa& first, const NamedDfa& second,
                                        const Alphabet& alphabet) {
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
  return product;
}

std::optional<RegularDifference> distinguish(const NamedDfa& left, const NamedDfa& right,
                                             const Alphabet& alphabet) {
  struct Visit {
    std::optional<uint32_t> left, right;
    size_t parent = 0;
    uint32_t letter = 0;
  };
  std::vector<uint32_t> letters;
  for (const LetterSet& members : alphabet.classes())
    letters.push_back(sampleLetter(members));
  llvm::sort(letters);

  std::vector<Visit> visits{{0, 0}};
  llvm::DenseSet<std::pair<int, int>> seen{{0, 0}};
  for (size_t i = 0; i < visits.size(); ++i) {
    Visit visit = visits[i];
    if (left.isFinal(visit.left) != right.isFinal(visit.right)) {
      Word word;
      for (size_t at = i; at != 0; at = visits[at].parent)
        word.push_back(visits[at].letter);
      return RegularDifference{{word.rbegin(), word.rend()}, left.isFinal(visit.left)};
    }
    for (uint32_t letter : letters) {
      Visit next{left.next(visit.left, letter), right.next(visit.right, letter), i, letter};
      if (seen.insert({next.left.value_or(-1), next.right.value_or(-1)}).second)
        visits.push_back(next);
    }
  }
  return std::nullopt;
}

} // namespace anoa::course
