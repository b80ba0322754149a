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
using DotId = Id<struct DotTag>;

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
  /// The precedence is that of a `%prec`.
  bool hasPrec = false;
};

/// A place in a rule as it is written: its start, or after one of its symbols. Under `%lookahead`
/// the order of their steps says which of two readings is the better.
struct Dot {
  struct Step {
    /// None for the end of the rule.
    std::optional<Symbol> symbol;
    DotId target;
    /// The lower wins. Rules that begin with one another share one ranking of their first steps.
    unsigned rank = 0;
  };

  /// In the order of their ranks.
  std::vector<Step> steps;
  /// After the left operand of a left-recursive alternative: how tightly that binds, from 1.
  unsigned level = 0;
  /// After a right operand: the least level that it would rather take than leave.
  unsigned operand = 0;

  bool followsLeftOperand() const { return level != 0; }
};

struct NetState {
  RuleId machine;
  /// The state's number within its machine, for display. A drawn machine keeps the user's.
  unsigned number = 0;
  /// Sorted by symbol, one for each.
  std::vector<Arc> arcs;
  /// At most one, except where a Bison file repeats a production.
  llvm::SmallVector<Exit, 1> exits;
  /// Where the symbols so far may have led, by the best path first. Empty unless the net has dots.
  std::vector<DotId> dots;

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
  /// Only in the refined net of a grammar with `%lookahead`, whose machines need not be minimal.
  IdVector<DotId, Dot> dots;

  TokenSet noTokens() const { return TokenSet(tokenPrecedence.size()); }
  bool isMarker(Symbol symbol) const {
    return symbol.isRule() && machines[symbol.rule()].kind == Machine::Kind::Marker;
  }

  /// The state's number within its machine, or the name that it was drawn with.
  std::string labelOf(StateId state) const;

  /// The first of a machine is its initial state.
  StateId addState(RuleId machine, unsigned number);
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
