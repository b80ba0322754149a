// The grammar and its automaton as Bison's reports list them: items are dotted rules, and actions
// that lost a conflict are still shown.
#pragma once

#include "anoa/StandIns/Bison/Output.h"

namespace anoa::bison {

struct ListedItem {
  unsigned rule = 0;
  unsigned dot = 0;
  /// Only for a complete item of a state that needs the lookahead.
  std::optional<std::vector<BisonSymbolId>> lookahead;
};

struct ListedReduction {
  /// None for the default.
  BisonSymbolId token;
  unsigned rule = 0;
  bool isTaken = true;
};

struct ListedResolution {
  unsigned rule = 0;
  BisonSymbolId token;
  /// `shift`, `reduce` or `error`.
  llvm::StringRef outcome;
  /// `%left '+'` or `'+' < '*'`.
  std::string reason;
};

struct ListedState {
  std::vector<ListedItem> items;
  std::vector<std::pair<BisonSymbolId, unsigned>> transitions;
  std::vector<BisonSymbolId> errors;
  std::vector<ListedReduction> reductions;
  std::vector<ListedResolution> resolutions;
};

class Listing : public Job {
public:
  explicit Listing(const Job& job);

  ListedState state(unsigned number, bool withClosure) const;
  ConflictTotals conflictsIn(unsigned state) const;
  /// The tokens that a scanner may return, by their codes.
  std::vector<BisonSymbolId> tokensByCode() const;
  bool isUnused(BisonSymbolId token) const { return !used[token]; }
  const std::string& name(BisonSymbolId symbol) const { return file.symbols[symbol].display; }

  using Namer = llvm::function_ref<std::string(BisonSymbolId)>;
  /// ` e: e • '+' e  [NUM]`, or with a `|` for the left side if `previous` has the same.
  std::string itemText(const ListedItem& item, std::optional<unsigned> previous,
                       const ReportOptions& options, Namer namer) const;

  /// As the dot of an item: a plain rule.
  static constexpr unsigned NoDot = UINT32_MAX;

private:
  std::vector<ListedReduction> listReductions(const ListedState& listed, unsigned number,
                                              llvm::ArrayRef<TokenSet> lookaheads) const;
  ListedResolution listResolution(const LrResolution& resolution) const;

  /// A machine state is a node of a trie, which several rules may pass.
  IdVector<StateId, std::vector<std::pair<unsigned, unsigned>>> itemsAt;
  std::vector<std::vector<const LrConflict*>> conflicts;
  std::vector<std::vector<const LrResolution*>> resolutions;
  IdVector<BisonSymbolId, bool> used;
};

} // namespace anoa::bison
