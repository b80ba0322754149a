// The invariants of an AttributedNet on which the memory safety of a generated parser rests.
#pragma once

#include "anoa/Semantics/AttributedNet.h"

namespace anoa {

/// Asserts, on every path through each rule, that
///   - a register has a value when it is read, passed down or returned, and has not been moved
///   from;
///   - a Bind reaches no deeper than the window, and each arc and marker keeps the window's size;
///   - registers and targets belong to the rule.
/// Under NDEBUG it does nothing.
void verifyAttributedNet(const Equations* equations, const AttributedNet& net, bool isDescent);

} // namespace anoa
