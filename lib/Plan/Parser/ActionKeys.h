// Tells which actions do the same, so that they can share their code.
#pragma once

#include "anoa/Semantics/AttributedNet.h"

#include <map>

namespace anoa {

class ActionKeys {
public:
  explicit ActionKeys(const Grammar& grammar) : grammar(grammar) {}

  /// Equal if the events are, apart from which token, or which of the rules with the same
  /// attributes, a value comes from.
  uint32_t of(const Action& action) {
    std::vector<Event> events = action.events;
    for (Event& event : events)
      event.symbol = event.symbol.isToken() ? Symbol() : firstWithAttributesOf(event.symbol.rule());
    return keys.try_emplace(std::move(events), keys.size()).first->second;
  }

private:
  Symbol firstWithAttributesOf(RuleId rule) {
    return rules.try_emplace(grammar.rules[rule].synthesized, rule).first->second;
  }

  const Grammar& grammar;
  std::map<std::vector<AttributeId>, RuleId> rules;
  std::map<std::vector<Event>, uint32_t> keys;
};

} // namespace anoa
