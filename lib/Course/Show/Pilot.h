// The canonical pilot as the textbook draws it. The engine's start machine is left out, so the
// first m-state is the closure of ⟨0_S, ⊣⟩, and there is no m-state for accepting.
#pragma once

#include "anoa/Analysis/Lr.h"

namespace anoa::course {

struct Pilot {
  struct Transition {
    Symbol symbol;
    unsigned target = 0;
    /// Several candidates move on the symbol.
    bool isMultiple = false;
    /// Two of them move to the same machine state.
    bool isConvergent = false;
  };
  struct Conflict {
    LrConflict::Kind kind = LrConflict::Kind::ShiftReduce;
    TokenSet tokens;
    /// The final or the converging candidates.
    std::vector<StateId> candidates;
    /// For a convergence conflict, the symbol of its transition.
    Symbol symbol;
  };
  struct MState {
    std::vector<LrItem> base;
    std::vector<LrItem> closure;
    std::vector<Transition> transitions;
    std::vector<Conflict> conflicts;
  };

  LrAutomaton automaton;
  std::vector<MState> states;
  /// For each state of `automaton`, its m-state, if it is one.
  IdVector<LrStateId, std::optional<unsigned>> numberOf;
};

/// For the first entry rule of a bare net. Gives nothing past limits::AutomatonStates.
std::optional<Pilot> buildPilot(const Net& net);

} // namespace anoa::course
