// Alternatives that begin with the same loop are one loop to the parser, which cannot know yet
// whether its values will be read:
//
//   decl : word* 'class' { $$.words = $word.text; } | word* 'enum' ;
//
// If only the first collected them, the equations would need a tree. So the second does too.
#pragma once

#include "anoa/Semantics/Equations.h"

namespace anoa {

/// Gives such alternatives their own copy of each collection among the variables from
/// `firstVariable` on. Says whether there was one.
bool collectInSharedLoops(const Grammar& grammar, size_t firstVariable, Equations& equations);

} // namespace anoa
