// All that is decided about a generated scanner.
//
// Where it can, the parser directs the scanner: at each choice it calls a match function that looks
// only for the tokens that may come there. With modes, actions or a scanner of the user's own,
// tokens come from a stream instead, and one function for each mode matches anything.
//
//   ScannerPlanner planner(grammar, dfa, inlines, readScannerActions(grammar, diagnostics));
//   MatcherId number = planner.forTokens({NUM}, digits);      // while the parser is planned
//   ScannerPlan plan = std::move(planner).finish();
//
// A match function handles the usual cases, with no test for the end of the input at each byte.
// It leaves the rest to the runtime's table-driven matcher (see rt/scan/cursor.h).
#pragma once

#include "anoa/Analysis/Lr.h"
#include "anoa/Automata/ByteSet.h"
#include "anoa/Automata/Keywords.h"
#include "anoa/Grammar/Scanner.h"

#include <map>

namespace anoa {

using MatcherId = Id<struct MatcherTag>;

/// How a block of a match function ends.
struct MatchExit {
  enum class Kind {
    /// Takes the byte, and goes on in `block`.
    Jump,
    /// The longest match ends before this byte. It is `pattern`, or one of its keywords.
    Accept,
    /// The longest match is not wanted.
    Reject,
    /// The table-driven matcher starts again from the first byte.
    UseTables
  };

  Kind kind = Kind::UseTables;
  uint32_t block = 0;
  PatternId pattern;
};

/// The code for a state of the scanner's automaton. Its parts run in the order of the fields.
struct MatchBlock {
  struct Case {
    ByteSet bytes;
    MatchExit exit;
  };

  /// A short text that leads here.
  std::string example;
  /// Uses the tables if the position has reached the cursor's limit.
  bool checksLimit = false;
  /// Passes these bytes, 16 at a time.
  ByteSet loop;
  /// Two or more bytes that must come next, like the rest of `false`, or else it uses the tables.
  /// Then there are no cases, and `otherwise` is the jump that takes the last of them.
  std::string text;
  /// What the next byte can still be.
  ByteSet possible;
  /// Disjoint.
  std::vector<Case> cases;
  bool usesSwitch = false;
  MatchExit otherwise;
};

/// If the longest match at a position is wanted, the function gives it. Otherwise it may give no
/// match, without reading all of it.
struct MatchFunction {
  enum class Purpose { Tokens, Anything, Skipping };

  Purpose purpose = Purpose::Tokens;
  ModeId mode;
  /// A keyword is found through the pattern that hosts it, and that is what stands here.
  IdSet<PatternId> wanted;
  /// What the caller knows of the first byte.
  ByteSet firstBytes;
  /// What it looks for, in a few words and literals, from which to make a name: `NUM`, `or`, `-`.
  std::vector<std::string> title;
  bool isInlined = false;
  /// By number. It starts in block 0, which nothing jumps to. States within a `text` have none.
  std::map<uint32_t, MatchBlock> blocks;
};

/// How many bytes `function` may read, counted from where it starts or last found itself below the
/// limit. Counting stops once it is past the cursor's margin, which no planned function is.
size_t readAhead(const MatchFunction& function);

/// How to get from the end of a token to the start of the next, in the first mode.
struct SkipPlan {
  /// The bytes that are skipped whatever follows them.
  ByteSet blanks;
  /// The first bytes of other text to skip, such as comments, and the function for that if any.
  ByteSet otherStarts;
  MatcherId others;

  // Most gaps are one space or none, and the code at each use deals with those.
  /// It passes a single space, and leaves any other byte up to a space to the general loop.
  bool passesSpace = false;
  /// It also passes a line end with the spaces after that.
  bool passesIndentation = false;
  /// The other bytes on which it calls the general loop.
  ByteSet rareStarts;
};

/// The C++ of a pattern's action, with what anoa gives a meaning to picked out.
struct ScannerAction {
  struct Fragment {
    enum class Kind {
      /// `code`, as it is.
      Code,
      /// `$$.text`.
      Text,
      /// `$$.as`.
      Number,
      /// `@$`.
      Location,
      /// The `@$` of `@$.line` or `@$.column`.
      Place,
      /// `token`, as an argument of `become` or `emit`.
      Token,
      /// `mode`, as an argument of `push`.
      Mode
    };

    Kind kind = Kind::Code;
    std::string code;
    TokenId token;
    ModeId mode;
  };

  PatternId pattern;
  std::vector<Fragment> fragments;
};

/// In the order of their patterns. Reports a `$` or `@` that a scanner action cannot have, and a
/// literal that is no token.
std::vector<ScannerAction> readScannerActions(const Grammar& grammar, Diagnostics& diagnostics);

struct ScannerPlan {
  /// Tokens are scanned one by one, and not as the parser directs.
  bool usesStream = false;
  /// The stream also keeps what lookahead has read, and settles the soft tokens.
  bool servesLookahead = false;
  bool hasActions = false;
  /// Some action has `@$.line` or `@$.column`.
  bool usesLines = false;
  /// Some pattern has an action or changes the mode.
  bool hasSpecialPatterns = false;
  /// The spec leaves some token to a scanner action or to the user's own scanner.
  bool acceptsUserScanner = false;
  /// In a small parser, small functions are inlined at every use.
  bool isInlining = false;

  /// What scanning gives for each pattern, as `rt::Hit::kind`.
  IdVector<PatternId, uint32_t> kinds;
  /// For each byte, the token that it is, if no longer token can begin with it.
  std::vector<TokenId> wholeTokens;
  /// The generated code has them as a table.
  bool hasWholeTokenTable = false;
  /// For each pattern that hosts keywords, those. Their tags are patterns, and no slot is unsure. A
  /// keyword ignores the case of all its letters, or of none.
  std::map<PatternId, KeywordTable> keywords;

  /// In the order in which they were asked for.
  IdVector<MatcherId, MatchFunction> functions;
  /// The function that finds whatever comes next.
  IdVector<ModeId, MatcherId> anything;
  SkipPlan skip;
  std::vector<ScannerAction> actions;

  /// Null if no token is soft.
  std::shared_ptr<const SoftTokens> soft;
  /// The sets of soft tokens about which some dispatch asks the parser.
  std::vector<TokenSet> doubts;
  /// The first bytes of the soft tokens that can give way to text to skip. Right after each token,
  /// a parser that directs the scanner passes those that it cannot take.
  ByteSet softSkipStarts;
};

/// Collects the match functions that a parser needs. The grammar must outlive it.
class ScannerPlanner {
public:
  ScannerPlanner(const Grammar& grammar, const ScannerDfa& scanner, bool inlines,
                 std::vector<ScannerAction> actions);

  bool isInlining() const { return plan.isInlining; }
  bool usesStream() const { return plan.usesStream; }
  /// Call it first. Tokens that are read ahead wait in the stream.
  void serveLookahead() { plan.usesStream = plan.servesLookahead = true; }

  /// The function that finds any of `tokens` in the first mode, given that the first byte is one
  /// of `firstBytes`. The end of the input counts as a NUL.
  MatcherId forTokens(const TokenSet& tokens, const ByteSet& firstBytes);
  MatcherId forAnything(ModeId mode) const { return plan.anything[mode]; }

  /// The tokens of the first mode that can begin with `byte`. A keyword counts as beginning like
  /// any identifier, since the same code finds both.
  const TokenSet& tokensStartingWith(unsigned byte) const { return starting[byte]; }
  /// The same, exactly.
  const TokenSet& tokensSpelledWith(unsigned byte) const { return spelled[byte]; }
  /// The token that `byte` is, if no longer token can begin with it.
  TokenId wholeToken(unsigned byte) const { return plan.wholeTokens[byte]; }
  /// The parser will ask that of a byte as it runs.
  void needWholeTokenTable() { plan.hasWholeTokenTable = true; }

  const SoftTokens* softTokens() const { return plan.soft.get(); }
  /// Call it before planning a dispatch.
  void findSettledTokens(const LrAutomaton& automaton);
  /// Whether a parser that has refused the soft token may, before it reads on, come to a state that
  /// takes it. `%nonassoc` does that.
  bool mayStayRefused(TokenId token) const { return settled.contains(token); }
  /// Whether the parser has to be asked about the text to skip, where it is sure to take `always`.
  bool skipsRefused(const TokenSet& always) const {
    return plan.soft && !plan.usesStream && !plan.soft->hideSkippedText.isSubsetOf(always);
  }
  /// The index of `tokens` in the plan's `doubts`.
  size_t addDoubts(const TokenSet& tokens);

  ScannerPlan finish() &&;

private:
  MatcherId request(MatchFunction::Purpose purpose, ModeId mode, const IdSet<PatternId>& wanted,
                    const ByteSet& firstBytes);
  void studyFirstBytes();
  void addHiddenTokens();
  bool isSkipped(uint32_t tag) const;
  ByteSet findBlanks() const;

  const Grammar& grammar;
  /// Without the keywords.
  Dfa dfa;
  ScannerPlan plan;
  std::vector<TokenSet> starting;
  std::vector<TokenSet> spelled;
  /// The first bytes of text to skip in the first mode.
  ByteSet skipStarts;
  /// The tokens on which some reduction has lost, and not to a shift.
  TokenSet settled;
  std::map<std::tuple<ModeId, IdSet<PatternId>, std::string>, MatcherId> requested;
};

/// What `function` looks for, in a few words: `NUM '-'`, or `Text to skip`.
std::string describePurpose(const Grammar& grammar, const MatchFunction& function);

/// The scanner's section of `anoa show plan`.
std::string dump(const Grammar& grammar, const ScannerPlan& plan);

} // namespace anoa
