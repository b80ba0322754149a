// The edits that turn the text of one alternative into that of another.
//
// Items that both have stay where they are, and so does all that lies between them. So comments and
// layout are kept without being understood:
//
//   call : ID '(' args ')'        /* note */ { $$ = call($1, @4); }
//   call : ID '(' ID ',' ID ')'   /* note */ { $$ = call($1, @6); }
#pragma once

#include "Actions.h"
#include "Changes.h"

namespace anoa {

/// From `change.before` to `after`, which is one of `change.after`. The edits are sorted, and lie
/// within the written alternative. Nothing if an action could not go on meaning what it did.
std::optional<std::vector<SourceEdit>>
editAlternative(const GrammarChanges& changes, llvm::StringRef text, const ActionSurvey& actions,
                const AlternativeChange& change, ExprId after);

} // namespace anoa
