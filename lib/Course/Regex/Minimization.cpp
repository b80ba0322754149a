// Moore's refinement, and the table of the words that tell states apart.
#include "Finite.h"

#include "llvm/ADT/StringExtras.h"

#include <map>

namespace anoa::course {
namespace {

/// The steps are shown for machines up to this size; a larger one may take as many rounds.
constexpr size_t MostPartitionedStates = 200;
/// The pairs of a larger machine are a list, and no triangle.
constexpr size_t MostTriangleStates = 20;

using Partition = std::vector<std::vector<uint32_t>>;

/// Round k keeps apart the states that a word of up to k letters tells apart. That holds only in a
/// complete machine: a missing arc is no difference until a word that the other state accepts
/// shows it.
class Refinement {
public:
  Refinement(const NamedDfa& complete, const Alphabet& alphabet)
      : next(complete.states.size()),
        apartAt(next.size(), std::vector<uint32_t>(next.size(), Never)) {
    for (const LetterSet& members : alphabet.classes())
      letters.push_back(sampleLetter(members));
    llvm::sort(letters);
    std::vector<uint32_t> classOf;
    for (uint32_t state = 0; state < next.size(); ++state) {
      classOf.push_back(complete.isFinal(state));
      for (uint32_t letter : letters)
        next[state].push_back(*complete.next(state, letter));
    }
    while (refine(classOf))
      ;
  }

  /// The first of the shortest words that just one of them accepts; none if they are equivalent.
  std::optional<Word> wordApart(uint32_t p, uint32_t q) const {
    if (apartAt[p][q] == Never)
      return std::nullopt;
    Word word;
    while (apartAt[p][q] != 0) {
      size_t column = 0;
      while (apartAt[next[p][column]][next[q][column]] >= apartAt[p][q])
        ++column;
      word.push_back(letters[column]);
      p = next[p][column];
      q = next[q][column];
    }
    return word;
  }

  std::vector<Partition> rounds;

private:
  static constexpr uint32_t Never = UINT32_MAX;

  /// Adds a round, unless it would split nothing.
  bool refine(std::vector<uint32_t>& classOf) {
    std::map<std::vector<uint32_t>, uint32_t> classes;
    std::vector<uint32_t> refined;
    Partition partition;
    for (uint32_t state = 0; state < next.size(); ++state) {
      std::vector<uint32_t> behaviour{classOf[state]};
      if (!rounds.empty())
        for (uint32_t target : next[state])
          behaviour.push_back(classOf[target]);
      refined.push_back(classes.emplace(behaviour, classes.size()).first->second);
      partition.resize(classes.size());
      partition[refined.back()].push_back(state);
    }
    if (!rounds.empty() && rounds.back().size() == partition.size())
      return false;
    for (size_t p = 0; p < next.size(); ++p)
      for (size_t q = 0; q < next.size(); ++q)
        if (refined[p] != refined[q] && apartAt[p][q] == Never)
          apartAt[p][q] = static_cast<uint32_t>(rounds.size());
    rounds.push_back(std::move(partition));
    classOf = std::move(refined);
    return true;
  }

  Word letters;
  /// By state, and then as in `letters`.
  std::vector<std::vector<uint32_t>> next;
  /// The round that parts two states.
  std::vector<std::vector<uint32_t>> apartAt;
};

std::vector<std::string> membersOf(const NamedDfa& dfa) {
  std::vector<std::string> names;
  for (const FiniteMachine::State& state : dfa.states)
    llvm::append_range(names, state.members);
  return names;
}

/// The JSON has only the states that `result` keeps, so that its last round is that machine.
Section describeRounds(const Refinement& refinement, const NamedDfa& complete,
                       const NamedDfa& result, llvm::json::Array& json) {
  std::vector<std::string> kept = membersOf(result);
  Section table{"Partitions", {"round", "classes"}};
  for (const Partition& partition : refinement.rounds) {
    std::vector<std::string> classes;
    llvm::json::Array keptClasses;
    for (const std::vector<uint32_t>& members : partition) {
      std::vector<std::string> names;
      names.reserve(members.size());
      for (uint32_t state : members)
        names.push_back(complete.states[state].name);
      classes.push_back(braced(names));
      std::erase_if(names,
                    [&](const std::string& name) { return !llvm::is_contained(kept, name); });
      if (!names.empty())
        keptClasses.emplace_back(names);
    }
    table.rows.push_back({std::to_string(table.rows.size()), llvm::join(classes, " ")});
    json.push_back(std::move(keptClasses));
  }
  table.remarks = {"Round k keeps apart the states that a word of up to k letters tells apart."};
  return table;
}

Section describePairs(const Refinement& refinement, const NamedDfa& input, const Alphabet& alphabet,
                      llvm::json::Array& json) {
  bool isTriangle = input.states.size() <= MostTriangleStates;
  Section table{"A shortest word that tells each pair apart", {"state"}};
  if (isTriangle)
    for (const FiniteMachine::State& state : llvm::drop_end(input.states))
      table.header.push_back(state.name);
  else
    table.header.insert(table.header.end(), {"and", "word"});
  for (uint32_t q = 1; q < input.states.size(); ++q) {
    if (isTriangle)
      table.rows.push_back({input.states[q].name});
    for (uint32_t p = 0; p < q; ++p) {
      std::optional<Word> word = refinement.wordApart(p, q);
      std::string text = word ? alphabet.spellWord(*word) : "≡";
      json.push_back(llvm::json::Object{{"first", input.states[p].name},
                                        {"second", input.states[q].name},
                                        {"word", word ? llvm::json::Value(text) : nullptr}});
      if (!isTriangle)
        table.rows.push_back({input.states[q].name, input.states[p].name});
      table.rows.back().emplace_back(text.empty() ? "ε" : text);
      if (!word)
        table.remarks = {"No word tells apart a pair with ≡."};
    }
    if (isTriangle)
      table.rows.back().resize(table.header.size());
  }
  return table;
}

} // namespace

MaybeRegular showMinimization(const RegularOperand& operand, const Alphabet& alphabet) {
  llvm::Expected<NamedDfa> input = subsetsOf(operand.machine);
  if (!input)
    return input.takeError();
  NamedDfa result = minimal(*input);
  auto document = std::make_unique<RegularDocument>(alphabet);
  bool isAsGiven = isDeterministic(operand.machine);
  if (!isAsGiven && operand.origin == RegularOperand::Origin::Grammar)
    document->addOperand(operand);
  document->addMachine("Deterministic machine", input->machine(), isAsGiven ? "" : "subset");
  if (isAsGiven && input->states.size() != operand.machine.states.size())
    document->steps.back().remarks = {"States that no word reaches are left out."};

  llvm::json::Array partitions, pairs;
  if (input->states.size() <= MostPartitionedStates) {
    NamedDfa complete = completed(*input, alphabet);
    Refinement refinement(complete, alphabet);
    document->steps.push_back(describeRounds(refinement, complete, result, partitions));
    if (complete.states.size() != input->states.size())
      document->steps.back().remarks.push_back(fmt::format(
          "Each missing arc leads to the added state {}.", complete.states.back().name));
    if (input->states.size() > 1)
      document->steps.push_back(describePairs(refinement, *input, alphabet, pairs));
  } else {
    document->steps.push_back({"Partitions and pairs",
                               {},
                               {},
                               {fmt::format("Shown for up to {} states.", MostPartitionedStates)}});
  }
  document->facts.emplace_back("partitions", std::move(partitions));
  document->facts.emplace_back("pairs", std::move(pairs));
  document->addMachine("Minimal machine", result.machine(), "class");
  if (membersOf(result).size() != input->states.size())
    document->steps.back().remarks = {"States that lead to no final state are left out."};
  return document;
}

} // namespace anoa::course
