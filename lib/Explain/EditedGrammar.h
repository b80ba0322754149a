// Changes to a copy of a grammar's rules, so that a remedy can be tried before it is offered.
#pragma once

#include "Changes.h"
#include "anoa/Analysis/SyntaxAnalysis.h"

namespace anoa {

/// Each edit gives false if it does not apply, and the copy is then of no further use.
class EditedGrammar {
public:
  explicit EditedGrammar(const Grammar& original) : original(original), grammar(original) {}

  /// Writes the alternatives of `rule` in place of its name: in `caller`, or without one anywhere.
  bool inlineRule(RuleId rule, RuleId caller = {});
  /// Drops the empty alternative of `rule`, and makes each use of it optional.
  bool makeNonEmpty(RuleId rule);
  /// `A : x | x s A` becomes `A : x | A s x`, and `A : ε | x A` becomes `A : ε | A x`.
  bool makeLeftRecursive(RuleId rule);
  /// Moves a mid-rule action past so many symbols.
  bool delayAction(RuleId action, unsigned symbols);
  /// Puts one new empty rule in the place of each of these mid-rule actions.
  RuleId shareActions(llvm::ArrayRef<RuleId> actions);
  /// Where `second` follows `first` in `alternative`, drops it, or else puts `between` before it.
  bool separate(RuleId rule, ExprId alternative, Symbol first, Symbol second, TokenId between);
  void drop(RuleId rule, ExprId alternative) { replace(rule, alternative, {}); }
  void addPrec(RuleId rule, ExprId alternative, TokenId token);

  /// An alternative with which a longer one begins, and the token that comes next in that.
  struct Beginning {
    RuleId rule;
    ExprId alternative;
    TokenId next;
  };
  /// Among the alternatives that use `symbol`.
  std::optional<Beginning> findBeginning(Symbol symbol) const;

  /// The name is made unique.
  TokenId addToken(std::string name);
  /// Declares precedence, once. `changes` go from the loosest level to the tightest.
  void changeLevels(std::vector<LevelChange> changes);

  /// Lets `%lookahead` decide the conflicts of these rules too; with none, all.
  void addLookahead(llvm::ArrayRef<RuleId> rules);

  /// Makes `%expect` and `%expect-rr` allow for the conflicts that the edit has removed.
  void updateExpectation(const SyntaxAnalysis& before, const ConflictTotals& after);

  /// The grammar as it now stands.
  const Grammar& finish();
  /// How it differs from the original. The result refers to this object.
  GrammarChanges changes() const;

private:
  using Items = std::vector<ExprId>;

  std::string unusedName(std::string name) const;
  Items alternativesOf(RuleId rule) const;
  Items symbolsOf(ExprId alternative) const;
  bool isUnchanged(ExprId expr) const;
  bool isUseOf(ExprId expr, Symbol symbol) const;
  /// The new sequence has the span of the old, which is how `changes` knows where it came from.
  ExprId withItems(ExprId sequence, Items items);
  void replace(RuleId rule, ExprId alternative, llvm::ArrayRef<ExprId> replacements);
  /// Gives an alternative for each way to put one of `variants` at each use of `rule`.
  bool multiplyOut(RuleId caller, RuleId rule, llvm::ArrayRef<Items> variants);
  /// Puts `replacement` at each use of `rule`, however deep in brackets.
  void substitute(RuleId caller, RuleId rule, const Expr& replacement);

  const Grammar& original;
  Grammar grammar;
  std::vector<LevelChange> levelChanges;
  std::vector<RuleId> reshapedRules;
  std::vector<RuleId> passedRules;
  std::string lookaheadLine;
};

/// An edit can make the automaton far harder to build. So beyond twice what the original took, it
/// gets half of the steps that `trials` has left, and a hard one cannot starve the rest.
std::optional<SyntaxAnalysis> analyzeEdited(const SyntaxAnalysis& before, const Grammar& edited,
                                            bool forDescent, Budget& trials);

} // namespace anoa
