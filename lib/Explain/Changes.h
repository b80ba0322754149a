// What a remedy changes in a grammar, as one value. Both the diff that a report shows and the edits
// of the file that a program can apply are printed from it.
//
//   the change      alternative `'-' e` of e becomes `'-' e %prec UNARY`
//   its diff        - e : '-' e
//                   + e : '-' e %prec UNARY
//   its edit        insert " %prec UNARY" after that `e`, and before the action
//
// The edited grammar extends the original: whatever has an id in both is the same thing, though a
// use of a rule may have been replaced under its id. Its `%expect` is the one that the file is to
// have afterwards.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

namespace anoa {

/// A precedence declaration that is changed or added.
struct LevelChange {
  /// The original level that changes. For a new one, that which it follows, or 0 to precede all.
  unsigned level = 0;
  bool isNew = false;
  Associativity associativity = Associativity::None;
  std::vector<TokenId> added;
};

struct AlternativeChange {
  RuleId rule;
  /// In the original grammar; none for the alternative of a new rule.
  ExprId before;
  /// In the edited grammar; empty if the alternative is dropped.
  std::vector<ExprId> after;
};

struct GrammarChanges {
  const Grammar& original;
  const Grammar& edited;
  /// From the loosest to the tightest.
  std::vector<LevelChange> levels;
  /// By rule, and then as written.
  std::vector<AlternativeChange> alternatives;
  /// The rules that are written out in place or turned round. Their actions would no longer run, or
  /// not in the same order.
  std::vector<RuleId> reshapedRules;
  /// The rules that a mid-rule action is moved past. Their actions would now run before it.
  std::vector<RuleId> passedRules;
  /// A `%lookahead` to add, without its semicolon; or empty.
  std::string lookahead;
};

/// The tokens of a precedence level, as written.
std::vector<TokenId> tokensOfLevel(const Grammar& grammar, unsigned level);
llvm::StringRef directiveFor(Associativity associativity);

/// Lines `- old` and `+ new`: the declarations, and then the alternatives without their actions.
std::vector<std::string> diffOf(const GrammarChanges& changes, const Sources& source);

/// Edits of the text that the original grammar was read from. They keep its actions, labels and
/// comments, and renumber `$n`. Nothing if some action would be lost or would mean something else.
std::optional<std::vector<SourceEdit>> sourceEditsOf(const GrammarChanges& changes,
                                                     const Sources& source);

} // namespace anoa
