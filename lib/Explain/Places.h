// Where in the file the parts of a net were written.
#pragma once

#include "Derivation.h"

namespace anoa {

/// A node of an example, as a path through its rule's machine.
struct Handle {
  Handle(const Net& net, const Reading& reading, size_t node);

  RuleId rule;
  std::vector<const Arc*> arcs;
  /// The step of each child.
  std::vector<size_t> children;
  StateId end;
};

/// The top-level alternative that `exit` of `rule` belongs to; none in a drawn machine.
ExprId alternativeOf(const Grammar& grammar, RuleId rule, const Exit& exit);
/// A machine may serve several alternatives with one exit: this is the one with the handle's path.
ExprId alternativeOf(const Grammar& grammar, const Net& net, const Handle& handle);

/// The alternatives that end when `state` reduces by `exit` of `item`.
std::vector<ExprId> alternativesEnding(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                       const Backlinks& links, LrStateId state, StateId item,
                                       const Exit& exit);

/// The place of `arc`, preferably within `alternative`. Those of start machines have their rule's.
Span placeOf(const Grammar& grammar, const Arc& arc, ExprId alternative = {});
Span placeOf(const Grammar& grammar, const Net& net, const Handle& handle);

} // namespace anoa
