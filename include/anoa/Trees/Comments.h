// What the search for the comments of a tree may assume.
#pragma once

#include "anoa/Grammar/Grammar.h"

namespace anoa {

/// Whether a stretch between two tokens can be scanned by itself, and has no comment if it is
/// blank.
bool hasPlainComments(const Grammar& grammar);

} // namespace anoa
