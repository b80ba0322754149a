#include "Finite.h"

#include "anoa/Automata/Letters.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

/// The targets of one state: for each class of letters, and last for ε.
using Moves = std::vector<std::vector<uint32_t>>;

std::vector<Moves> movesOf(const FiniteMachine& machine, const Alphabet& alphabet) {
  std::vector<Moves> moves(machine.states.size(), Moves(alphabet.classes().size() + 1));
  for (const FiniteMachine::Arc& arc : machine.arcs) {
    if (arc.letters.empty())
      moves[arc.from].back().push_back(arc.to);
    for (auto [letters, targets] : llvm::zip(alphabet.classes(), moves[arc.from]))
      if (contains(arc.letters, letters.front().low))
        targets.push_back(arc.to);
  }
  for (Moves& row : moves) {
    for (std::vector<uint32_t>& targets : row) {
      llvm::sort(targets);
      targets.erase(llvm::unique(targets), targets.end());
    }
  }
  return moves;
}

std::vector<std::string> columnNames(const Alphabet& alphabet) {
  std::vector<std::string> names;
  for (const LetterSet& letters : alphabet.classes())
    names.push_back(alphabet.spell(letters));
  return names;
}

} // namespace

void RegularDocument::addMachine(std::string title, FiniteMachine shown,
                                 std::string membersHeader) {
  bool hasEpsilon = llvm::any_of(shown.arcs, [](auto& arc) { return arc.letters.empty(); });
  bool hasMembers = !membersHeader.empty();
  Section section{std::move(title), {"", "state", std::move(membersHeader)}};
  llvm::append_range(section.header, columnNames(alphabet));
  section.header.emplace_back(hasEpsilon ? "ε" : "");
  section.header.emplace_back("final");
  for (auto [state, moves] : llvm::zip(shown.states, movesOf(shown, alphabet))) {
    Row row{state.isInitial ? "→" : "", state.name, hasMembers ? braced(state.members) : ""};
    for (const std::vector<uint32_t>& targets : moves) {
      auto name = [&](uint32_t target) { return shown.states[target].name; };
      row.emplace_back(llvm::join(llvm::map_range(targets, name), ", "));
    }
    row.emplace_back(state.isFinal ? "yes" : "");
    section.rows.push_back(std::move(row));
  }
  steps.push_back(std::move(section));
  machine = std::move(shown);
}

void RegularDocument::addOperand(const RegularOperand& operand) {
  constexpr std::array Titles{"Thompson's machine", "The machine as drawn",
                              "The machine of the grammar", "Minimal machine"};
  addMachine(Titles[static_cast<size_t>(operand.origin)], operand.machine);
  if (operand.origin == RegularOperand::Origin::Computed)
    steps.back().remarks = {"The constructions on expressions have no case for ¬, ∩ or ∖, so the "
                            "work starts from this machine."};
}

Graph RegularDocument::graph() const {
  if (!picture.nodes.empty())
    return picture;
  if (!machine)
    return Document::graph();
  Graph result;
  std::vector<std::string> columns = columnNames(alphabet);
  columns.emplace_back("ε");
  for (auto [from, state, moves] : llvm::enumerate(machine->states, movesOf(*machine, alphabet))) {
    bool isBrief = !state.members.empty() && state.members.size() <= 10 &&
                   state.members != std::vector{state.name};
    result.nodes.push_back({.label = isBrief ? llvm::join(state.members, " ") : state.name,
                            .isInitial = state.isInitial,
                            .isFinal = state.isFinal});
    llvm::MapVector<uint32_t, std::vector<std::string>> labels;
    for (auto [column, targets] : llvm::zip(columns, moves))
      for (uint32_t target : targets)
        labels[target].push_back(column);
    for (auto& [to, letters] : labels)
      result.edges.push_back({from, to, llvm::join(letters, ", ")});
  }
  return result;
}

void RegularDocument::json(llvm::json::OStream& out) const {
  std::vector<std::string> columns = columnNames(alphabet);
  writeStrings(out, "alphabet", columns);
  for (const auto& [key, value] : facts)
    out.attribute(key, value);
  if (!machine)
    return;
  auto writeArcs = [&](const Moves& moves) {
    for (auto [column, targets] : llvm::enumerate(moves)) {
      llvm::json::Value symbol = nullptr;
      if (column < columns.size())
        symbol = columns[column];
      for (uint32_t target : targets)
        out.value(llvm::json::Object{{"symbol", symbol}, {"target", target}});
    }
  };
  std::vector<Moves> moves = movesOf(*machine, alphabet);
  out.attributeArray("states", [&] {
    for (size_t i = 0; i < moves.size(); ++i) {
      const FiniteMachine::State& state = machine->states[i];
      out.object([&] {
        out.attribute("name", state.name);
        out.attribute("initial", state.isInitial);
        out.attribute("final", state.isFinal);
        writeStrings(out, "members", state.members);
        out.attributeArray("arcs", [&] { writeArcs(moves[i]); });
      });
    }
  });
}

} // namespace anoa::course
