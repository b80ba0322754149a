// Finds the keywords in a scanner's automaton, whatever its rules look like, and takes them out.
//
// A state is folded into the state that loops over names if all its moves are those of that state,
// or lead to states that are folded too. The words that end in a folded state, with a tag other
// than that of names, are the keywords.
//
//   if   0 -i-> 1 -f-> 2      1 and 2 move like 3 on all other letters, so 0 -i-> 3 replaces them,
//   name 0 -[a-z]-> 3         and "if" goes into the table.
//
// The table may be unsure of a word, after a collision or because the starts disagree about it. The
// whole automaton must then decide. A spec's literals are known without a search, and Plan/Scanner
// takes them out exactly.
#pragma once

#include "anoa/Automata/Keywords.h"

namespace anoa {

struct FoldedKeywords {
  /// The same states, with no way left into a folded one.
  Dfa dfa;
  /// A match that ends here must be looked up.
  uint32_t nameState = 0;
  /// Its key is Portable. A keyword longer than LongestKeyword has no tag.
  KeywordTable table;
};

/// For matches that begin at `starts`. Gives nothing if the table would not pay.
std::optional<FoldedKeywords> foldKeywords(const Dfa& dfa, llvm::ArrayRef<uint32_t> starts);

} // namespace anoa
