// Which matched texts a parser has to keep track of, for `$x.text` and `@x`. Most need few or none.
#pragma once

#include "anoa/Semantics/AttributedNet.h"

#include <set>

namespace anoa {

struct TextNeeds {
  /// That of some rule, other than one that has matched a single token.
  bool ofRules = false;
  /// The states that read their rule's text when it is a single token, whatever the path.
  std::set<PlanStateId> afterOneToken;
  /// The states entered by a token whose text is read.
  std::set<PlanStateId> afterReadToken;
};

TextNeeds findTextNeeds(const AttributedNet& machines);

/// Whether `action` reads the text of its own rule.
bool readsOwnText(const AttributedNet& machines, const Action& action);
/// Whether `event` takes the text of a symbol.
bool bindsText(const AttributedNet& machines, const Event& event);

} // namespace anoa
