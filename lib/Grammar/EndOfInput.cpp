#include "anoa/Grammar/EndOfInput.h"

#include "anoa/Support/Digraph.h"
#include "anoa/Support/HornClauses.h"

namespace anoa {
namespace {

/// What a net can do once the input has run out.
class MovesAtEnd {
public:
  explicit MovesAtEnd(const Net& net) : net(net), facts(KindCount * net.states.size()) {
    for (StateId id : net.states.ids()) {
      const NetState& state = net.states[id];
      if (state.isFinal())
        facts.add(fact(Finishes, id));
      if (id == net.machines[state.machine].initial)
        facts.add(fact(IsReached, id));
      for (const Arc& arc : state.arcs)
        addArc(id, arc);
    }
  }

  bool canPass(const Arc& arc) const {
    return arc.symbol == EndToken ||
           (arc.symbol.isRule() && facts.holds(fact(Finishes, calleeOf(arc))));
  }
  bool canReadEnd(const Arc& arc) const {
    return arc.symbol == EndToken ||
           (arc.symbol.isRule() && facts.holds(fact(FinishesReading, calleeOf(arc))));
  }
  /// From the start of its machine.
  bool isReached(StateId state) const { return facts.holds(fact(IsReached, state)); }
  StateId calleeOf(const Arc& arc) const { return net.machines[arc.symbol.rule()].initial; }

private:
  /// Of a state, on no token but `EOF`. FinishesReading takes at least one.
  enum Kind { Finishes, FinishesReading, IsReached, KindCount };

  static HornClauses::Fact fact(Kind kind, StateId state) {
    return KindCount * state.index() + kind;
  }

  void addArc(StateId from, const Arc& arc) {
    HornClauses::Fact rest = fact(Finishes, arc.target);
    if (arc.symbol == EndToken) {
      facts.add(fact(Finishes, from), rest);
      facts.add(fact(FinishesReading, from), rest);
      facts.add(fact(IsReached, arc.target), fact(IsReached, from));
    } else if (arc.symbol.isRule()) {
      HornClauses::Fact call = fact(Finishes, calleeOf(arc));
      facts.add(fact(Finishes, from), {call, rest});
      facts.add(fact(FinishesReading, from), {call, fact(FinishesReading, arc.target)});
      facts.add(fact(FinishesReading, from), {fact(FinishesReading, calleeOf(arc)), rest});
      facts.add(fact(IsReached, arc.target), {call, fact(IsReached, from)});
    }
  }

  const Net& net;
  HornClauses facts;
};

/// A cycle of arcs and calls is a loop or a right recursion. One of arcs and of returns to where
/// nothing was read before the call is a left recursion. Gives an arc on it that reads the end.
const Arc* findEndLoop(const Net& net, const MovesAtEnd& moves, bool followsCalls) {
  auto exitOf = [&](RuleId rule) { return net.states.size() + rule.index(); };
  Digraph::Edges edges;
  for (StateId id : net.states.ids()) {
    const NetState& state = net.states[id];
    if (!followsCalls && state.isFinal())
      edges.emplace_back(id.index(), exitOf(state.machine));
    for (const Arc& arc : state.arcs) {
      if (moves.canPass(arc))
        edges.emplace_back(id.index(), arc.target.index());
      if (arc.symbol.isRule() && followsCalls)
        edges.emplace_back(id.index(), moves.calleeOf(arc).index());
      else if (arc.symbol.isRule() && moves.isReached(id))
        edges.emplace_back(exitOf(arc.symbol.rule()), arc.target.index());
    }
  }
  Digraph::Components cycles = Digraph(net.states.size() + net.machines.size(), edges).components();
  for (StateId id : net.states.ids())
    for (const Arc& arc : net.states[id].arcs)
      if (moves.canReadEnd(arc) && cycles.of[id.index()] == cycles.of[arc.target.index()])
        return &arc;
  return nullptr;
}

} // namespace

bool checkEndLoops(const Grammar& grammar, const Net& net, Diagnostics& diagnostics) {
  if (!grammar.readsEnd)
    return true;
  MovesAtEnd moves(net);
  const Arc* arc = findEndLoop(net, moves, /*followsCalls=*/true);
  arc = arc ? arc : findEndLoop(net, moves, /*followsCalls=*/false);
  if (!arc)
    return true;
  Span span = arc->origins.empty() ? grammar.rules[net.states[arc->target].machine].span
                                   : grammar.exprs[arc->origins.front()].span;
  diagnostics
      .error({"endless-eof"}, span, "{} can repeat for ever at the end of the input",
             arc->symbol.isToken()
                 ? "this EOF"
                 : fmt::format("'{}' can match EOF alone, and so", grammar.nameOf(arc->symbol)))
      .notes.push_back({span, "EOF takes no text, so each round needs another token too: write "
                              "x (NL | EOF) | NL, and not x? (NL | EOF)"});
  return false;
}

} // namespace anoa
