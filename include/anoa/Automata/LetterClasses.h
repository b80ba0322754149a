// A smaller alphabet for a list of patterns. Unicode's letters alone are hundreds of ranges.
#pragma once

#include "anoa/Automata/Regex.h"

#include <vector>

namespace anoa {

/// Gives one number to all the letters that no pattern tells apart, and rewrites the patterns over
/// those numbers.
void numberClasses(std::vector<RegexRef>& patterns);

} // namespace anoa
