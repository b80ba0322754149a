#include "anoa/Automata/Automaton.h"

#include "llvm/ADT/STLExtras.h"

namespace anoa {
namespace {

template <class Automaton> bool hasValidArcs(const Automaton& automaton) {
  auto isState = [&](uint32_t state) { return state < automaton.states.size(); };
  for (const auto& state : automaton.states)
    for (const LetterArc& arc : state.arcs)
      if (arc.letters.low > arc.letters.high || !isState(arc.target))
        return false;
  return llvm::all_of(automaton.starts, isState);
}

} // namespace

bool isWellFormed(const Nfa& nfa) {
  for (const Nfa::State& state : nfa.states)
    for (uint32_t target : state.epsilons)
      if (target >= nfa.states.size())
        return false;
  return hasValidArcs(nfa);
}

bool isWellFormed(const Dfa& dfa) {
  for (const Dfa::State& state : dfa.states)
    for (size_t i = 1; i < state.arcs.size(); ++i)
      if (state.arcs[i - 1].letters.high >= state.arcs[i].letters.low)
        return false;
  return hasValidArcs(dfa);
}

} // namespace anoa
