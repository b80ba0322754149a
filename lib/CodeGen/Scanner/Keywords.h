// Keywords are kept out of the scanner's automaton. It finds an identifier, and one look into a
// perfect hash table and one word-wide compare tell whether that is a keyword.
#pragma once

#include "anoa/Grammar/Scanner.h"
#include "anoa/Support/CodeWriter.h"

#include <map>

namespace anoa {

struct Keyword {
  PatternId pattern;
  /// In lower case where the case is ignored.
  std::string text;
  /// For each byte, the bits that must match.
  std::string mask;
};

struct KeywordSplit {
  /// Without the keywords.
  Dfa dfa;
  /// For each pattern that matches keywords, those.
  std::map<PatternId, std::vector<Keyword>> hosted;
};

KeywordSplit splitOffKeywords(const Grammar& grammar, const ScannerDfa& scanner);

/// Writes tables and `std::uint32_t NAME(Ptr p, Ptr q)`, which gives the kind of the keyword
/// between p and q, or else that of `host`.
void writeKeywordLookup(CodeWriter& out, llvm::StringRef name, PatternId host,
                        llvm::ArrayRef<Keyword> keywords,
                        const IdVector<PatternId, uint32_t>& kinds);

} // namespace anoa
