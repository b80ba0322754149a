// How generated code finds out which move of a Choice the next token calls for.
//
// Where the scanner has no modes or actions, the parser directs it. The first byte often decides,
// and where it does not, only the tokens that may come here are looked for:
//
//   value : 'true' | NUMBER | list ;      '['     call list, with nothing scanned yet
//                                         't'     match 'true'
//                                         [0-9]   match NUMBER
//
// A wrong token may then take a wrong branch, but no branch can consume it. That is enough, since
// the generated parser only has to fail on wrong input: the runtime's parser then finds the error.
//
// A match function finds what all tokens would. The parser is asked whether it can take a soft one
// only where that is not certain, and a token that it hides would go another way.
#pragma once

#include "anoa/Plan/Scanner.h"

namespace anoa {

/// What a Dispatch has to know of a branch. The branches of one Dispatch have disjoint tokens.
struct BranchCondition {
  enum class Use {
    /// The branch reads the token, which must then be one of `tokens`.
    Consumes,
    /// It leaves the token to other code, so it may also be taken on a wrong one.
    Peeks,
    /// It must be taken on all of `tokens`, and on no other.
    Rejects
  };

  TokenSet tokens;
  Use use = Use::Peeks;
};

struct Dispatch {
  struct Case {
    size_t branch = 0;
    TokenSet tokens;
  };

  /// First bytes that are treated alike.
  struct Group {
    enum class Scan {
      /// The byte decides for the only case, which does not consume.
      Nothing,
      /// The byte is a whole token, and there is one case.
      OneByte,
      /// `matcher` finds the token. One that no case has takes the fallback.
      Matcher,
      /// The same, with the token taken from the stream.
      Stream
    };

    ByteSet bytes;
    Scan scan = Scan::Nothing;
    MatcherId matcher;
    std::vector<Case> cases;
    /// The matches about which the parser is asked, as an index into the scanner's `doubts`.
    std::optional<size_t> doubts;
  };

  /// With a token stream, one at most. With none, the next token is not looked at.
  std::vector<Group> groups;
  /// The branch for whatever no group takes. Without it, that is a syntax error.
  std::optional<size_t> fallback;
  /// All the soft tokens that the parser may be asked about.
  TokenSet asked;

  bool asks() const { return !asked.empty(); }
};

/// A branch with no tokens is never taken. `certain` has the soft tokens whose branch is right in
/// every context.
Dispatch planDispatch(llvm::ArrayRef<BranchCondition> branches, ScannerPlanner& scanner,
                      const TokenSet& certain);

} // namespace anoa
