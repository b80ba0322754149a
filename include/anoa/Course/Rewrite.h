// The classic transformations of a grammar. Each keeps the language of every entry rule.
//
//   E : E '+' T | T ;      without left recursion      E      : T E_tail ;
//                                                      E_tail : '+' T E_tail | %empty ;
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

namespace anoa::course {

struct RewriteStep {
  enum class Kind {
    ToBnf,
    RemoveLeftRecursion,
    Factor,
    Inline,
    RemoveEmpty,
    RemoveCopies,
    /// The normal forms. An entry rule that no rule uses may keep an empty alternative.
    Chomsky,
    Greibach,
    /// The only step that works on EBNF as it is, and keeps equations.
    RemoveUseless
  };

  Kind kind = Kind::ToBnf;
  /// The name of the rule to inline.
  std::string rule;
};

/// Applies the steps in order. Each also removes useless rules, and otherwise changes nothing if it
/// has nothing to do. Warns of the equations and the precedence that do not survive, and gives
/// nothing after an error.
std::optional<Grammar> rewrite(const Grammar& grammar, llvm::ArrayRef<RewriteStep> steps,
                               Diagnostics& diagnostics);

/// For printing in the course's notation, which has only rules: drawn machines become rules, and a
/// warning tells of what else a spec or a Bison file would lose.
std::optional<Grammar> fitToCourseNotation(Grammar grammar, Diagnostics& diagnostics);

} // namespace anoa::course
