// The generated `struct Matchers`: a function for each set of tokens that the parser looks for
// somewhere, and `skip`, which passes blanks and comments.
#pragma once

#include "Keywords.h"
#include "anoa/Automata/ByteSet.h"

namespace anoa {

class Matchers {
public:
  /// In a small parser, small functions are inlined at every use.
  Matchers(const Grammar& grammar, const ScannerDfa& scanner, bool inlines);

  bool isInlining() const { return inlines; }

  /// The function that finds any of `tokens` in the first mode, given that the first byte is one
  /// of `firstBytes`. The end of the input counts as a NUL.
  std::string forTokens(const TokenSet& tokens, const ByteSet& firstBytes);
  /// The function that finds whatever comes next in `mode`.
  std::string forAnything(ModeId mode);

  /// The tokens of the first mode that can begin with `byte`. A keyword counts as beginning like
  /// any identifier, since the same code finds both.
  const TokenSet& tokensStartingWith(unsigned byte) const { return starting[byte]; }
  /// The same, exactly.
  const TokenSet& tokensSpelledWith(unsigned byte) const { return spelled[byte]; }
  /// The token that `byte` is, if no longer token can begin with it. The generated code has this as
  /// `token_of_byte`.
  TokenId wholeToken(unsigned byte) const { return whole[byte]; }

  /// What scanning gives for each pattern, as `anoa::rt::Hit::kind`.
  const IdVector<PatternId, uint32_t>& kinds() const { return patternKinds; }

  /// Needs `tables` and the names of anoa::rt.
  void write(CodeWriter& out);

private:
  std::string function(ModeId mode, const IdSet<PatternId>& wanted, const ByteSet& firstBytes,
                       llvm::StringRef purpose);
  void findStarts();
  void writeSkip(CodeWriter& out);

  const Grammar& grammar;
  KeywordSplit split;
  bool inlines;
  IdVector<PatternId, uint32_t> patternKinds;
  std::vector<TokenSet> starting;
  std::vector<TokenSet> spelled;
  std::vector<TokenId> whole;
  /// The first bytes of text to skip in the first mode.
  ByteSet skipStarts;
  std::map<std::tuple<ModeId, IdSet<PatternId>, std::string>, std::string> names;
  CodeWriter functions;
};

} // namespace anoa
