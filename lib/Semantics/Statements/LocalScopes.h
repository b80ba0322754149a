// Which locals of a block the later blocks use, and how long those must therefore live.
//
//   list : { int count = 0; } ('a' { ++count; })* { $$.n = count; } 'b' ;
//
// Here `count` ends after the last block. A name that the spec declares outside the rules never
// means the local of another block.
#pragma once

#include "CppStatements.h"
#include "Surroundings.h"

#include <map>

namespace anoa {

/// By the expression of each block.
using BlockOutlines = std::map<ExprId, CppOutline>;

/// For each block, the tokens that declare a local which outlives it, each with the index of the
/// last item of the block's sequence that needs it.
using LastingLocals = std::map<ExprId, std::map<size_t, size_t>>;

LastingLocals findLastingLocals(const Grammar& grammar, const Rule& rule,
                                const BlockOutlines& outlines, const Surroundings& surroundings);

} // namespace anoa
