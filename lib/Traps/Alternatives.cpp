// An alternative that is written twice. The machine of its rule merges the two, so no conflict
// shows the slip.
#include "StudiedSpec.h"
#include "anoa/Grammar/Print.h"

#include "llvm/ADT/StringMap.h"

namespace anoa::traps {

void findRepeatedAlternatives(const StudiedSpec& spec, Diagnostics& diagnostics) {
  const Grammar& grammar = spec.grammar;
  for (const Expr& choice : grammar.exprs) {
    if (choice.kind != Expr::Kind::Choice || choice.children.size() < 2)
      continue;
    llvm::StringMap<Span> seen;
    for (auto [index, child] : llvm::enumerate(choice.children)) {
      Span span = grammar.exprs[child].span;
      auto [first, isNew] = seen.try_emplace(printExpr(grammar, child, Blocks::Keep), span);
      if (isNew)
        continue;
      Message& warning =
          diagnostics.warning({"repeated-alternative"}, span, "the alternative {} is written twice",
                              printExpr(grammar, child));
      warning.notes.push_back({first->second, "the first is here"});
      // Anything else between two alternatives is a comment, or the head of another definition.
      Span gap{grammar.exprs[choice.children[index - 1]].span.end, span.begin};
      std::optional<Fix> fix;
      if (spec.sources.text(gap).trim() == "|")
        fix = Fix{"remove it", {{{gap.begin, span.end}, ""}}};
      addCure(warning, std::move(fix), "remove it");
    }
  }
}

} // namespace anoa::traps
