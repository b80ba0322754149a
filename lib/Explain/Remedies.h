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

/// The text of a note on the report at `place`. It may point to an earlier report's remedy.
std::optional<std::string> findRemedy(Investigation& investigation, const Wording& wording,
                                      const CauseGroup& group, Span place);
/// `conflicts` are those of one state and kind.
std::optional<std::string> findRemedy(Investigation& investigation, const Wording& wording,
                                      llvm::ArrayRef<EllConflict> conflicts);

} // namespace anoa
