// The paths of each rule as plain sequences of events, which say where each instance of a place
// ends. The attribute classes and the tree evaluators work on these.
//
//   sum : { $$.v = 0; } (term { $$.v += $term.v; })* ;
//
// has an arc [Run $$.v += $term.v] [Close term] [Symbol term] from the loop back to itself.
#pragma once

#include "anoa/Semantics/Equations.h"

namespace anoa {

struct PathEvent {
  enum class Kind {
    Run,
    Symbol,
    /// Nothing more uses this instance of `place`, so the values that it has are final. The left
    /// side is closed last.
    Close
  };

  Kind kind = Kind::Run;
  /// Of a Run. It has a statement.
  Step step;
  PlaceId place;
  /// Of a Symbol.
  Symbol symbol;
  /// Reads of a value that nothing later on any path needs.
  AccessMask lastReads = 0;
  /// Reads of a value that a later write may replace.
  AccessMask readsPartial = 0;
  /// Reads of a synthesized attribute of the left side that is complete, and no longer a local.
  AccessMask readsResult = 0;

  // The rest is decided by a TreePlan.

  AccessMask moves = 0;
  /// Accesses that change or use up the value, and so wait for its earlier readers.
  AccessMask destroys = 0;
  /// Reads of a copy, because they may have to wait for a later update.
  AccessMask snapshots = 0;
  /// The statement is a copy that only hands on the address.
  bool shares = false;
  /// The statements with a `require` that this one waits for.
  llvm::SmallVector<StatementId, 1> guards;
};

struct EventArc {
  std::vector<PathEvent> events;
  /// The end token at the end of the rule, where `target` means nothing.
  Symbol symbol;
  uint32_t target = 0;

  bool isExit() const { return symbol == Symbol(EndToken); }
};

/// The arcs of each state, as in RulePaths.
using RuleEvents = std::vector<std::vector<EventArc>>;
using Events = IdVector<RuleId, RuleEvents>;

/// Steps between two symbols are put in the order of what they read.
Events listEvents(const Grammar& grammar, const Equations& equations);

/// Inherited, then synthesized.
std::vector<AttributeId> attributesOfRule(const Grammar& grammar, RuleId rule);

/// The alternative of its rule that holds the place; none for a left side and in a drawn rule.
ExprId alternativeOf(const Grammar& grammar, const Equations& equations, PlaceId place);

/// Calls `visit` on each event of a rule.
template <class States, class Visit> void forEachEvent(States& states, Visit visit) {
  for (auto& arcs : states)
    for (auto& arc : arcs)
      for (auto& event : arc.events)
        visit(event);
}

} // namespace anoa
