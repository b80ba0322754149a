// The spec under study, with what all the searches for traps need.
#pragma once

#include "anoa/Tables/TableStore.h"
#include "anoa/Traps/Traps.h"
#include "anoa/rt/scan/matcher.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::traps {

using TokenString = std::vector<TokenId>;

inline bool isSign(char c) { return c > ' ' && c <= '~' && !llvm::isAlnum(c); }

/// The top is last. Below the first is MainMode, or whatever a search has dropped.
using ModeStack = std::vector<ModeId>;
void switchMode(ModeStack& stack, const Pattern& pattern);

class StudiedSpec {
public:
  StudiedSpec(const Sources& sources, const Grammar& grammar, const ScannerDfa& scanner,
              const SyntaxAnalysis& syntax);

  struct Scan {
    /// Null if nothing matches.
    const Pattern* pattern = nullptr;
    size_t end = 0;
    /// More text could make a longer match.
    bool isOpen = false;
  };
  /// The longest match at `offset`, with all tokens competing.
  Scan scan(ModeId mode, llvm::StringRef text, size_t offset = 0) const;
  /// The pattern that takes just `text`, in the middle of a line; or null.
  const Pattern* scanWhole(ModeId mode, llvm::StringRef text) const;

  /// A text with these tokens, and a blank after each where blanks are skipped.
  struct Spelt {
    std::string text;
    /// At its end.
    ModeId mode;
    struct Word {
      TokenId token;
      ModeId mode;
      size_t offset = 0;
    };
    /// Of the tokens that have a text.
    std::vector<Word> words;
  };
  /// A token that no pattern makes is written as its name.
  Spelt spell(llvm::ArrayRef<TokenId> tokens) const;
  /// Whether `text`, which begins with that of `spelt`, has its tokens or soft ones in their
  /// places.
  bool scansAsSpelt(const Spelt& spelt, llvm::StringRef text) const;

  /// `token NUM`, or `this %skip`.
  std::string describe(const Pattern& pattern) const;
  /// Adds `line` to the spec, before its first rule.
  Fix declare(const std::string& line) const;
  /// The pattern with one part of it replaced. Gives nothing if that part is in a fragment.
  std::optional<Fix> rewrite(const Pattern& pattern, Span part, const std::string& text) const;

  const Sources& sources;
  const Grammar& grammar;
  const ScannerDfa& scanner;
  const SyntaxAnalysis& syntax;
  /// The tokens of the rules that an entry leads to.
  TokenSet needed;
  /// By token: a text for it, or the empty one.
  IdVector<TokenId, std::string> samples;

private:
  TableStore store;
  rt::ScannerTables tables;
};

/// Ends the message with the title of `fix`, and adds that. Without one it ends in `advice`.
void addCure(Message& message, std::optional<Fix> fix, llvm::StringRef advice = "");

void findHiddenTokens(const StudiedSpec& spec, Diagnostics& diagnostics);
void findTokensOfOtherModes(const StudiedSpec& spec, Diagnostics& diagnostics);
void findUnskippedBlanks(const StudiedSpec& spec, Diagnostics& diagnostics);
void findSwallowedLineEnds(const StudiedSpec& spec, Diagnostics& diagnostics);
void findRunawayPatterns(const StudiedSpec& spec, Diagnostics& diagnostics);
void findRepeatedAlternatives(const StudiedSpec& spec, Diagnostics& diagnostics);

} // namespace anoa::traps
