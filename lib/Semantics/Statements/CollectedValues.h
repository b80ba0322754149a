// The variable that stands for a symbol in an option or loop, and the type of its value.
#pragma once

#include "../Equations/Occurrences.h"
#include "Surroundings.h"

namespace anoa {

/// What `$x.a`, `$x.text`, `$x.as<T>()`, `@x`, `@x.line` or `@x.column` takes of each symbol.
struct WantedValues {
  Collection::Part part = Collection::Part::Attribute;
  AttributeId attribute;
  std::string numberType;
  Span span;
};

/// Finds the variable, adding it on first use.
VariableId collectedVariable(const Grammar& grammar, const Surroundings& surroundings, RuleId rule,
                             llvm::StringRef name, const HiddenSymbols& hidden,
                             const WantedValues& wanted, Equations& equations);

/// Adds a collection, of which the variable and the sources are still to be made. It takes the
/// attribute `source` of each symbol, or else its match.
VariableId addCollection(const Grammar& grammar, Occurrence occurrence, AttributeId attribute,
                         AttributeId source, Equations& equations);

} // namespace anoa
