// The predictive pushdown automaton of a grammar, which has one state (Crespi Reghizzi, Breveglieri
// and Morzenti). Its stack holds what it expects to read and to write.
//
//   S → 'a' S <"x">      with S on top, read 'a'; pop; push <"x"> S
//   S → ε                with S on top, pop
//                        with <"x"> on top, pop; write <"x">
//
// A rule that is no list of plain alternatives has the states of its machine as stack symbols: an
// arc from p to q on X is the production p → X q, and a final state has p → ε.
#pragma once

#include "Transducer.h"

namespace anoa::course {

struct Pda {
  /// An index into `symbols`.
  using Id = uint32_t;

  struct StackSymbol {
    enum class Kind { Token, Output, Rule, State };

    Kind kind = Kind::Token;
    std::string name;
    /// Of a Token or a Rule. A Rule may be named as the initial state of its machine.
    Symbol symbol;
    /// Indices into `moves`: those that have it on top.
    std::vector<size_t> moves;
  };

  /// It pops `top` and pushes the `right` side, all but the outputs and the token that it begins
  /// with, which it writes and reads at once. For a token or an output, `right` is just that.
  struct Move {
    Id top = 0;
    std::vector<Id> right;
    /// How many of `right` are not pushed.
    size_t done = 0;
    /// The next tokens with which it can be part of an accepting computation.
    TokenSet guide;
  };

  std::vector<StackSymbol> symbols;
  /// The productions, and then the moves for tokens and outputs. To accept is one more.
  std::vector<Move> moves;
  Id start = 0;

  /// `pop; push 'b' S; shift`.
  std::string operation(const Move& move) const;
};

/// Gives nothing after an error.
std::optional<Pda> buildPda(const Grammar& grammar, const Net& bare, const Scheme* outputs,
                            Diagnostics& diagnostics);

} // namespace anoa::course
