// Symbols, states and sets of tokens as the tables write them.
#pragma once

#include "anoa/Analysis/Lr.h"
#include "anoa/Course/Document.h"
#include "anoa/Grammar/Net.h"

#include <map>

namespace anoa::course {

/// The end marker in the theory of nets, in that of BNF tables, and in JSON.
constexpr const char* NetEnd = "⊣";
constexpr const char* TableEnd = "$";
constexpr const char* JsonEnd = "$end";

class SymbolNames {
public:
  SymbolNames(const Grammar& grammar, const char* endMarker);

  const std::string& operator()(Symbol symbol) const {
    return symbol.isToken() ? tokens[symbol.token()] : rules[symbol.rule()];
  }
  /// Separated by blanks, or `ε`.
  std::string sequence(llvm::ArrayRef<Symbol> symbols) const;
  /// `2_S`.
  std::string state(const Net& net, StateId id) const;
  /// The end marker comes last.
  std::vector<std::string> members(const TokenSet& set) const;

  /// The members, separated by blanks. A long set is called `L1`, and `legend` spells it out once.
  std::string set(const TokenSet& set);
  void appendLegend(std::vector<Section>& sections) const;
  void appendLegend(Graph& graph) const;

private:
  IdVector<TokenId, std::string> tokens;
  IdVector<RuleId, std::string> rules;
  std::map<TokenSet, std::string> knownSets;
  std::vector<Row> legend;
};

/// `shift-reduce`, `reduce-reduce` or `convergence`.
const char* conflictName(LrConflict::Kind kind);

/// `1 state`, `2 states`.
std::string counted(size_t count, llvm::StringRef noun);

} // namespace anoa::course
