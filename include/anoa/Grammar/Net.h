// A grammar as a net of machines: one deterministic automaton for each rule, over tokens and rule
// names (Crespi Reghizzi, Breveglieri and Morzenti, "Formal Languages and Compilation").
//
//   S : ('a' S 'b')* ;      0 -a-> 1 -S-> 2 -b-> 3 -a-> 1, with 0 and 3 final
//
// No arc enters an initial state. EBNF never becomes helper rules.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

#include "llvm/ADT/SmallVector.h"

namespace anoa {

using StateId = Id<struct StateTag>;

struct Arc {
  Symbol symbol;
  StateId target;
  /// The Symbol expressions that this arc stands for, in source order.
  llvm::SmallVector<ExprId, 1> origins;
};

/// A way to leave a machine: a reduction, seen bottom-up.
struct Exit {
  Precedence precedence;
  /// In the net of a Bison file, the index of the production. In a net built for code generation,
  /// the action to run.
  uint32_t tag = 0;
  /// An alternative that ends here.
  Span span;
};

struct NetState {
  RuleId machine;
  /// The state's number within its machine, for display. A drawn machine keeps the user's.
  unsigned number = 0;
  /// Sorted by symbol, one for each.
  std::vector<Arc> arcs;
  /// At most one, except where a Bison file repeats a production.
  llvm::SmallVector<Exit, 1> exits;

  bool isFinal() const { return !exits.empty(); }
  const Arc* arcOn(Symbol symbol) const;
};

struct Machine {
  enum class Kind {
    Rule,
    /// 0 -S-> 1 -$end-> 2 for an entry rule S. No arc calls it, and reaching 2 accepts.
    Start,
    /// One final state, called from one place: where a shift-reduce parser runs equations in the
    /// middle of a rule. Reducing it also folds the part of the handle read so far into a single
    /// stack entry. Only nets built for code generation have markers.
    Marker
  };

  Kind kind = Kind::Rule;
  StateId initial;
  std::vector<StateId> states;
  /// By NetState::number, for the states that were drawn with a name.
  std::map<unsigned, std::string> stateNames;
};

struct Net {
  /// The grammar's rules under their own ids, then the start machines, then any markers.
  IdVector<RuleId, Machine> machines;
  IdVector<StateId, NetState> states;
  /// The start machine of each of the grammar's entry rules.
  std::vector<RuleId> starts;
  /// Of each token; its size is the bound of every TokenSet.
  IdVector<TokenId, Precedence> tokenPrecedence;

  TokenSet noTokens() const { return TokenSet(tokenPrecedence.size()); }

  /// The state's number within its machine, or the name that it was drawn with.
  std::string labelOf(StateId state) const;

  /// Appends the start machines, once those of the rules are in place, and takes the tokens.
  void complete(const Grammar& grammar);
};

enum class NetKind {
  /// Minimal machines, for the class of a grammar and for display.
  Bare,
  /// States are also kept apart by the precedence of the paths through them. For a Bison file the
  /// machines are tries, so that the LR(0) automaton is Bison's.
  Refined
};

/// Gives nothing after an error: a machine is too large, or two paths that match the same symbols
/// disagree in precedence.
std::optional<Net> buildNet(const Grammar& grammar, NetKind kind, Diagnostics& diagnostics);

} // namespace anoa
