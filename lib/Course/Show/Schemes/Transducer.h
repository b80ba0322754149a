// The machine net with outputs on its arcs.
//
//   S : 'a' <"x"> 'b' | 'a' 'c' <"y"> ;      0 -'a' <"x">-> 1  -'b'-------> 2
//                                            0 -'a'-------> 1' -'c' <"y">-> 2
//
// Each machine is deterministic and minimal over its labels. It has the states of the bare net,
// and a primed copy of one wherever the outputs tell two paths apart.
#pragma once

#include "Scheme.h"

#include "anoa/Course/SymbolNames.h"

namespace anoa::course {

struct Transducer {
  /// Output expressions.
  using Outputs = std::vector<ExprId>;

  struct Arc {
    Outputs before;
    Symbol symbol;
    Outputs after;
    size_t target = 0;
  };

  struct State {
    StateId origin;
    /// How many earlier states have the same origin.
    unsigned copy = 0;
    std::vector<Arc> arcs;
    /// Of a final state: what it writes as it leaves.
    std::optional<Outputs> exit;
  };

  /// Machine by machine, each with its initial state first.
  std::vector<State> states;
  IdVector<RuleId, size_t> initial;

  /// `1'`, and with its machine `1'_S`.
  std::string label(const Net& bare, size_t state) const;
  std::string name(const Net& bare, const SymbolNames& names, size_t state) const;
};

/// `outputs` is null if there are none. Gives nothing after an error.
std::optional<Transducer> buildTransducer(const Grammar& grammar, const Net& bare,
                                          const Scheme* outputs, Diagnostics& diagnostics);

/// As the grammar writes it: `<"x">`.
std::string spellOutput(const Grammar& grammar, ExprId output);

} // namespace anoa::course
