#include "anoa/Course/SymbolNames.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {

SymbolNames::SymbolNames(const Grammar& grammar, const char* endMarker) {
  for (TokenId token : grammar.tokens.ids())
    tokens.add(printable(grammar.nameOf(token)));
  tokens[EndToken] = endMarker;
  for (const Rule& rule : grammar.rules)
    rules.add(printable(rule.name));
}

std::string SymbolNames::sequence(llvm::ArrayRef<Symbol> symbols) const {
  return symbols.empty() ? "ε" : llvm::join(llvm::map_range(symbols, std::cref(*this)), " ");
}

std::string SymbolNames::state(const Net& net, StateId id) const {
  const NetState& state = net.states[id];
  bool isRule = state.machine.index() < rules.size();
  return fmt::format("{}_{}", printable(net.labelOf(id)), isRule ? rules[state.machine] : "$start");
}

std::vector<std::string> SymbolNames::members(const TokenSet& set) const {
  std::vector<std::string> names;
  for (TokenId token : set.elements())
    names.push_back(tokens[token]);
  if (set.contains(EndToken))
    std::rotate(names.begin(), names.begin() + 1, names.end());
  return names;
}

std::string SymbolNames::set(const TokenSet& set) {
  constexpr size_t LongestInline = 70;
  auto [known, isNew] = knownSets.try_emplace(set);
  std::string& text = known->second;
  if (isNew) {
    text = llvm::join(members(set), " ");
    if (text.size() > LongestInline && set.size() > 1) {
      legend.push_back({fmt::format("L{}", legend.size() + 1), std::move(text)});
      text = legend.back()[0].text;
    }
  }
  return text;
}

void SymbolNames::appendLegend(std::vector<Section>& sections) const {
  if (!legend.empty())
    sections.push_back({.title = "Long sets of tokens", .rows = legend, .isDrawn = true});
}

void SymbolNames::appendLegend(Graph& graph) const {
  if (!legend.empty())
    graph.nodes.push_back({Graph::Node::Shape::Box, "Long sets of tokens", "", {legend}});
}

const char* conflictName(LrConflict::Kind kind) {
  constexpr std::array Names{"shift-reduce", "reduce-reduce", "convergence"};
  return Names[static_cast<size_t>(kind)];
}

std::string counted(size_t count, llvm::StringRef noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

} // namespace anoa::course
