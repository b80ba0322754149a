// One machine of a net, for a page that shows the net rule by rule.
#pragma once

#include "anoa/Course/SymbolNames.h"

namespace anoa::course {

/// A row for each state, with its arcs.
Section describeMachine(const Net& net, const SymbolNames& names, RuleId rule);
/// The same as a picture, with no frame.
Graph machineGraph(const Net& net, const SymbolNames& names, RuleId rule);

} // namespace anoa::course
