// The pattern syntax of .anoa files:
//
//   x|y  xy  x*  x+  x?  x{m}  x{m,}  x{m,n}  (x)  {FRAGMENT}
//   .  [a-z]  [^a-z]  \d \w \s  \D \W \S  \n \t …  \xHH  \u{H…}  \p{…}  \P{…}
//   x*?  x+?  x??  x{m,n}?
//   at the start: ^ \A     at the end: $ \z (?=x) (?!x)     in a closer: \1     in a group: \z
#pragma once

#include "anoa/Automata/PatternContext.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Diagnostics.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa {

/// Gives the fragment `name`, used at `span`, as it was parsed with its own flags. If there is none
/// it reports that itself, and gives null.
using FragmentLookup = llvm::function_ref<RegexRef(llvm::StringRef name, Span span)>;

/// Parses `text`, which stands between the slashes at `offset` in its file. `flags.ignoreCase` also
/// folds the fragments that it uses. Gives null after an error. Only with a `context` to fill in
/// may the pattern have anchors, a lookahead or `\1`.
RegexRef parsePattern(llvm::StringRef text, size_t offset, PatternFlags flags,
                      FragmentLookup findFragment, Diagnostics& diagnostics,
                      PatternContext* context = nullptr);

} // namespace anoa
