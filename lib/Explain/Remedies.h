// Edits that remove a conflict. Each is made on a copy of the grammar, and offered only if the
// conflict is then gone and no other has come.
#pragma once

#include "Causes.h"
#include "Wording.h"

namespace anoa {

/// Two nullable rules side by side in the example of an ambiguity.
struct EmptyNeighbours {
  RuleId rule;
  ExprId alternative;
  RuleId first;
  RuleId second;
};
std::optional<EmptyNeighbours> findEmptyNeighbours(const Investigation& investigation,
                                                   const CauseGroup& group);

/// An alternative, and its rule, that the other tree of an ambiguity shows to add no sentence.
std::optional<std::pair<RuleId, ExprId>> findSpareAlternative(const Investigation& investigation,
                                                              const CauseGroup& group);

struct Remedy {
  /// The advice and the diff; or a pointer to an earlier report's remedy.
  std::string note;
  /// The same change as edits of the file, if they can keep its actions.
  std::optional<Fix> fix;
  /// A sentence that it loses.
  std::optional<std::vector<TokenId>> lost;

  void addTo(Message& message, Span place) &&;
};

void addSignatures(const Grammar& grammar, const SyntaxAnalysis& syntax, const LrConflict& conflict,
                   Signatures& signatures);
Signatures signaturesOf(const Investigation& investigation, const CauseGroup& group);

/// For the report at `place`. Of two reductions, it first tries to make `likelier` win.
std::optional<Remedy> findRemedy(Investigation& investigation, const Wording& wording,
                                 const CauseGroup& group, Span place, unsigned likelier);
/// `conflicts` are those of one state and kind.
std::optional<Remedy> findRemedy(Investigation& investigation, const Wording& wording,
                                 llvm::ArrayRef<EllConflict> conflicts);

} // namespace anoa
