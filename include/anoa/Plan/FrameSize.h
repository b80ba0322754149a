// How large the frames of a generated parser can be on the machine's stack. Only the C++ compiler
// knows the sizes of the values, so the plan counts them, and the runtime multiplies.
#pragma once

#include "anoa/Plan/Descent.h"
#include "anoa/Plan/ShiftReduce.h"

namespace anoa {

/// Upper bounds for any one function.
struct FrameSize {
  /// The values that can be alive at once.
  size_t locals = 0;
  /// The others, which take room of their own only in a build without optimization.
  size_t temporaries = 0;
};

FrameSize measureFrames(const AttributedNet& machines, const DescentCode& code);
FrameSize measureFrames(const AttributedNet& machines, const StateCode& code);
FrameSize measureFrames(const AttributedNet& machines, const TableCode& code);

} // namespace anoa
