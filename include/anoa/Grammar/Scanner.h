// The patterns of a grammar as one automaton over bytes.
#pragma once

#include "anoa/Automata/Automaton.h"
#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

#include <map>
#include <memory>

namespace anoa {

struct SoftTokens;

struct ScannerDfa {
  /// Minimal, over bytes. `starts[mode.index()]` begins each mode, and is never final. A state's
  /// tag is the index of the PatternId that wins there: a literal, or else the earliest.
  Dfa dfa;
  /// Null if no token is soft. In `dfa` they all compete.
  std::shared_ptr<const SoftTokens> soft;
};

/// What a text may be, if its longest match is a soft token that the parser cannot take.
struct SoftTokens {
  TokenSet all;
  /// For each of them, the tokens that it can hide, on the same text or a shorter one.
  IdVector<TokenId, TokenSet> hidden;
  TokenSet hideSkippedText;
  /// Under `%layout`, those that can hide a line end or text to skip, each with such a text of its
  /// own and the pattern that it hides there.
  std::map<TokenId, std::pair<std::string, PatternId>> hideBlanks;
  /// Those with a delimited text. One that is never closed is no match, and still hides others.
  TokenSet delimited;
  /// The pattern, if any, that always has the same text instead, as that of names does a keyword's.
  IdVector<TokenId, PatternId> givesWayTo;
  /// The scanner without them. It has a further mode for each in each mode, with that token alone.
  ScannerDfa apart;
  std::map<std::pair<TokenId, ModeId>, ModeId> ownModes;

  /// `tokens`, and the soft tokens that they hide.
  TokenSet withRivals(const TokenSet& tokens) const;
};

/// Reports patterns that match the empty text or can never match. Gives nothing only if the
/// automaton is too large; after other errors it is still usable.
std::optional<ScannerDfa> buildScanner(const Grammar& grammar, Diagnostics& diagnostics);

/// The scanner as if the patterns `leftOut` were not there. Its bound is the number of patterns.
std::optional<ScannerDfa> buildScannerWithout(const Grammar& grammar,
                                              const IdSet<PatternId>& leftOut);

/// What a spec without `%skip` skips.
Pattern impliedBlanks();

/// Gives the grammar of a Bison file a scanner: each token is written as its literal or its name,
/// and blanks are skipped.
void addPatternsForNames(Grammar& grammar);

/// For each token, a shortest readable text that `scanner` takes for it, or else its literal. None
/// for a token with neither.
IdVector<TokenId, std::optional<std::string>> sampleTexts(const Grammar& grammar,
                                                          const ScannerDfa& scanner);

} // namespace anoa
