// A machine state as a dotted rule, for people. It reaches back to where ways meet, and on to where
// they part:
//
//   S : 'a' ('b' | 'c') T* ;      S → 'a' • ('b' | 'c') …      S → … ('b' | 'c') • [T …]
#pragma once

#include "anoa/Analysis/Lr.h"

#include <functional>
#include <set>

namespace anoa {

class ItemPrinter {
public:
  using NameOf = std::function<std::string(Symbol)>;
  /// The arcs that enter a state: from where, and on what.
  using Ways = std::vector<std::pair<StateId, Symbol>>;
  using WaysInto = llvm::function_ref<Ways(StateId)>;

  /// Names symbols as the grammar does, and a marker `{}`. Long lists of them are cut short.
  ItemPrinter(const Grammar& grammar, const Net& net);
  /// Cuts no list short.
  ItemPrinter(const Grammar& grammar, const Net& net, NameOf nameOf);

  /// ` 'a' S`. If there are `last` symbols, only the ways that end in one of them count.
  std::string before(StateId item, const std::set<Symbol>& last = {}) const;
  /// In a trie, one for each production. In another machine, just one.
  std::vector<std::string> after(StateId item) const;

  /// `S → 'a' S`.
  std::string handle(StateId item) const;
  /// `S → 'a' • S`, on a line for each of after(). There is no newline at the end.
  std::string lines(StateId item, const std::set<Symbol>& last = {}) const;
  /// The same for a `state` of another automaton, which goes on as `item` does.
  std::string lines(StateId item, StateId state, WaysInto waysInto) const;

private:
  std::string waysTo(StateId state, WaysInto waysInto, const std::set<Symbol>& last) const;
  std::string withDot(StateId item, const std::string& read) const;
  template <class Symbols> std::string alternatives(const Symbols& symbols) const;
  std::string leftSide(StateId item) const;
  std::string onward(StateId item) const;

  const Grammar& grammar;
  const Net& net;
  NameOf nameOf;
  size_t mostAlternatives = SIZE_MAX;
  IdVector<StateId, Ways> entering;
};

/// The symbols on which each state is entered. A net can have several.
IdVector<LrStateId, std::set<Symbol>> accessingSymbols(const LrAutomaton& automaton);

} // namespace anoa
