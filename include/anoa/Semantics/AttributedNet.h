// Evaluating equations while parsing, with no tree.
// Each rule gets a deterministic machine. An equation that the parser has passed but not yet run
// is pending. Alternatives that begin alike share their states, and pending equations run at a
// marker, an arc that reads nothing, as soon as all the remaining alternatives have the same ones:
//
//   P : a=A { f($a.v); } 'x' | a=A { g($a.v); } 'y' ;       0 -A-> 1 -[f]-> 2 -'x'-> 3
//                                                                    1 -[g]-> 4 -'y'-> 3
//
// Until then the symbols read wait in a window: the top of a shift-reduce stack, or temporaries of
// a descent function. A descent parser takes every marker that it can. For a shift-reduce parser a
// marker is an empty reduction, which may add a conflict, so it takes only those that it needs:
// before a child that inherits or has effects, and once in each round of a loop, which gives every
// handle a length that is known beforehand.
#pragma once

#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/Semantics/Equations.h"

namespace anoa {

using RegisterId = Id<struct RegisterTag>;
using ActionId = Id<struct ActionTag>;
using PlanStateId = Id<struct PlanStateTag>;

/// Where a rule keeps a variable. Twin places share theirs, so that their equations can agree.
struct Register {
  enum class Home {
    /// In the activation of the rule.
    Own,
    /// The caller has it: an inherited attribute of the left side.
    Caller,
    /// Worked out when it is read: the text of the left side, whole or so far.
    Match,
    MatchSoFar
  };

  Home home = Home::Own;
  /// Distinct within the rule.
  std::string name;
  /// None for the text of a symbol.
  AttributeId attribute;
  /// Its value is needed after a marker, or something may point to it.
  bool outlivesMarker = false;
};

/// One thing that an Action does.
struct Event {
  enum class Kind {
    /// Runs `statement`, with a register for each access.
    Run,
    /// Fills `registers` from `symbol`, which is in the window below `age` other symbols.
    Bind,
    /// Makes `registers` the current values of the inherited `attributes`, for the next symbol.
    Pass,
    /// After that symbol, gives `attributes` their earlier values again.
    Restore
  };

  Kind kind = Kind::Run;
  StatementId statement;
  AccessMask defines = 0;
  AccessMask moves = 0;
  Symbol symbol;
  unsigned age = 0;
  std::vector<RegisterId> registers;
  std::vector<AttributeId> attributes;

  friend auto operator<=>(const Event&, const Event&) = default;
};

/// What runs at a marker, or at the end of a rule.
struct Action {
  /// The state that it leaves.
  PlanStateId from;
  bool isExit = false;
  std::vector<Event> events;
};

struct PlanArc {
  Symbol symbol;
  PlanStateId target;
  /// For each inherited attribute of the symbol.
  std::vector<RegisterId> inherited;
  /// The symbol enters the window. In a shift-reduce parser every symbol does.
  bool isKept = false;
};

/// Runs an action and empties the window.
struct PlanMarker {
  ActionId action;
  PlanStateId target;
  /// Its state has no other way on, so it needs no lookahead. Otherwise the parser takes it when
  /// the next symbol is that of an arc of `target`, which has no markers and no exit.
  bool isUnconditional = false;
};

struct PlanState {
  RuleId rule;
  /// The state of the refined net that it refines.
  StateId origin;
  /// The size of the window; none in a loop where no marker could stand.
  std::optional<unsigned> depth;
  /// Shift-reduce only: an earlier marker of the rule has run events, and keeps their registers.
  bool hasFrame = false;
  std::vector<PlanArc> arcs;
  std::vector<PlanMarker> markers;
  ActionId exit;
};

struct RulePlan {
  /// The first is initial.
  std::vector<PlanStateId> states;
  std::vector<RegisterId> registers;
  /// For each synthesized attribute.
  std::vector<RegisterId> results;
};

struct AttributedNet {
  IdVector<RegisterId, Register> registers;
  IdVector<ActionId, Action> actions;
  IdVector<PlanStateId, PlanState> states;
  IdVector<RuleId, RulePlan> rules;
};

/// The machines as a net with markers, in which the tag of an exit is its action, and its
/// automaton.
struct MarkedAutomaton {
  AttributedNet machines;
  Net net;
  LrAutomaton automaton;
};

/// A plan, or else the equation that needs a tree, and why.
template <class Plan> struct OrObstacle {
  std::optional<Plan> plan;
  Note obstacle;
};

/// Null `equations` give the machines of a parser that evaluates nothing. The grammar must not be
/// circular, and for descent `syntax.descent` must be there.
OrObstacle<AttributedNet> attributeForDescent(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                              const Equations* equations);
OrObstacle<MarkedAutomaton> attributeForShiftReduce(const Grammar& grammar,
                                                    const SyntaxAnalysis& syntax,
                                                    const Equations* equations);

} // namespace anoa
