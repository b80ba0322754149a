// `%lookahead` as a remedy, and what it would cost.
//
// It is the right cure for a conflict that is no ambiguity, and one way to settle most ambiguities.
// It is wrong for operators, which want precedence, and for an alternative that adds nothing. If
// the grammar has such conflicts too, the offer names rules, so that those stay errors.
#pragma once

#include "ChosenTree.h"
#include "Remedies.h"

namespace anoa {

struct LookaheadOffer {
  Remedy remedy;
  LookaheadCost cost;
  /// Of an ambiguity, as ConflictReport::taken.
  std::optional<unsigned> taken;
};

class LookaheadOffers {
public:
  /// `groups` are all that are reported.
  LookaheadOffers(Investigation& investigation, const Wording& wording,
                  llvm::ArrayRef<CauseGroup> groups, ParserKind requested);

  /// If not, it is only a last resort.
  bool suits(const CauseGroup& group) const;
  std::optional<LookaheadOffer> of(const CauseGroup& group);

private:
  /// The grammar with `%lookahead` for some rules.
  struct Tried {
    SyntaxAnalysis syntax;
    /// The conflicts that it does not decide, and those at which the parser has to read on.
    Signatures left;
    Signatures costly;
    std::vector<std::string> diff;
    std::optional<std::vector<SourceEdit>> edits;
  };

  std::vector<RuleId> rulesToName(const CauseGroup& group) const;
  /// With no rules it is for all. Null if the grammar then has an error.
  const Tried* attempt(const std::vector<RuleId>& rules);

  Investigation& investigation;
  const Wording& wording;
  ParserKind requested;
  bool namesRules = false;
  Budget budget;
  std::map<std::vector<RuleId>, std::optional<Tried>> attempts;
};

} // namespace anoa
