#include "Backlinks.h"

namespace anoa {

Backlinks::Backlinks(const SyntaxAnalysis& syntax)
    : arcsInto(syntax.net.states.size()), transitionsInto(syntax.automaton.states.size()),
      callers(syntax.net.machines.size()) {
  for (StateId id : syntax.net.states.ids())
    for (const Arc& arc : syntax.net.states[id].arcs) {
      arcsInto[arc.target].push_back({arc.symbol, id});
      if (arc.symbol.isRule())
        callers[arc.symbol.rule()].push_back(id);
    }
  for (LrStateId id : syntax.automaton.states.ids())
    for (const LrTransition& transition : syntax.automaton.states[id].transitions)
      transitionsInto[transition.target].push_back({transition.symbol, id});
  for (auto& links : arcsInto)
    llvm::sort(links);
  for (auto& links : transitionsInto)
    llvm::sort(links);
}

} // namespace anoa
