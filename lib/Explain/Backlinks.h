// The net and the automaton read backwards. Every search here starts at a conflict and works out
// the left context only as far as it needs to.
#pragma once

#include "anoa/Analysis/SyntaxAnalysis.h"

namespace anoa {

struct Backlinks {
  explicit Backlinks(const SyntaxAnalysis& syntax);

  template <class From> struct Link {
    Symbol symbol;
    From from;

    friend auto operator<=>(const Link&, const Link&) = default;
  };

  /// Both sorted.
  IdVector<StateId, std::vector<Link<StateId>>> arcsInto;
  IdVector<LrStateId, std::vector<Link<LrStateId>>> transitionsInto;
  /// The states with an arc on each rule.
  IdVector<RuleId, std::vector<StateId>> callers;

  /// Those of `links` that are on `symbol`.
  template <class From>
  static llvm::ArrayRef<Link<From>> on(const std::vector<Link<From>>& links, Symbol symbol) {
    auto found = std::ranges::equal_range(links, symbol, {}, &Link<From>::symbol);
    return llvm::ArrayRef(links).slice(found.begin() - links.begin(), found.size());
  }
};

} // namespace anoa
