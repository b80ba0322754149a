// Takes the literals that another pattern also matches, such as `if` under a pattern for names, out
// of the scanner's automaton. That pattern hosts them: what it finds is looked up in a hash table.
#pragma once

#include "anoa/Automata/Keywords.h"
#include "anoa/Grammar/Scanner.h"

#include <map>

namespace anoa {

struct KeywordSplit {
  /// Without the keywords.
  Dfa dfa;
  /// By host.
  std::map<PatternId, KeywordTable> tables;
};

KeywordSplit splitOffKeywords(const Grammar& grammar, const ScannerDfa& scanner);

} // namespace anoa
