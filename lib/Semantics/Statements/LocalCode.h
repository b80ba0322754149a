// The C++ for a local that statements share (see rt/evaluate/shared_local.h). With <0> for its box,
//
//   auto top = fresh();    becomes    auto& top = <0>.keep(::new (<0>) auto(fresh()));
//                                     return anoa::rt::declared(top);
//
// and each statement that uses it first finds its type in that function's result.
#pragma once

#include "Mentions.h"
#include "TokenEditor.h"

namespace anoa {

void rewriteDeclaration(TokenEditor& editor, const StatementTokens& tokens,
                        const Mentions& mentions);

/// For Statement::prelude.
std::vector<Fragments> bindSharedLocals(const Equations& equations, const Mentions& mentions);

} // namespace anoa
