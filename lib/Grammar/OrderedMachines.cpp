#include "OrderedMachines.h"

#include "PathGraph.h"
#include "anoa/Automata/Automaton.h"
#include "anoa/Grammar/Operators.h"
#include "anoa/Support/Budget.h"
#include "anoa/Support/Digraph.h"
#include "anoa/Support/HornClauses.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SetVector.h"

#include <set>

namespace anoa {
namespace {

std::vector<uint32_t> groupByFirstSymbols(const Grammar& grammar) {
  Digraph::Edges edges;
  for (RuleId rule : grammar.rules.ids()) {
    PathGraph graph = roughPaths(grammar, rule);
    llvm::SetVector<uint32_t> nodes;
    nodes.insert(0);
    for (size_t next = 0; next < nodes.size(); ++next)
      for (PathGraph::Edge edge : graph.nodes[nodes[next]].edges)
        if (std::optional<Symbol> symbol = symbolOn(grammar, edge); !symbol)
          nodes.insert(edge.target);
        else if (symbol->isRule())
          edges.emplace_back(rule.index(), symbol->rule().index());
  }
  return Digraph(grammar.rules.size(), edges).components().of;
}

/// The nodes from which the rule can end, with or without further symbols.
HornClauses findWaysOut(const Grammar& grammar, const PathGraph& graph, bool withSymbols) {
  HornClauses clauses(graph.nodes.size());
  for (auto [index, node] : llvm::enumerate(graph.nodes)) {
    if (node.exit)
      clauses.add(index);
    for (PathGraph::Edge edge : node.edges)
      if (withSymbols || !symbolOn(grammar, edge))
        clauses.add(index, {edge.target});
  }
  return clauses;
}

/// A dot before those with the same future are merged.
struct WrittenDot {
  struct Way {
    /// None for the end of the rule.
    ExprId symbol;
    uint32_t target = 0;
  };

  PathState path;
  unsigned level = 0;
  unsigned operand = 0;
  std::vector<Way> ways;
  std::optional<Exit> exit;
};

/// Lists the ways on from the start of a rule and from after each of its symbols, depth first.
class DotFinder {
public:
  DotFinder(const Grammar& grammar, RuleId rule, const PathGraph& graph,
            llvm::ArrayRef<uint32_t> groups, Budget& budget)
      : grammar(grammar), rule(rule), graph(graph), groups(groups), budget(budget),
        canEnd(findWaysOut(grammar, graph, true)), canEndHere(findWaysOut(grammar, graph, false)) {
    if (grammar.rules[rule].hasOperators && grammar.rules[rule].body)
      readOperators();
  }

  std::vector<WrittenDot> run() && {
    dots.emplace_back();
    for (size_t next = 0; next < dots.size() && !budget.isSpent(); ++next)
      findWays(next);
    return std::move(dots);
  }

private:
  /// Without `%operators` all steps bind alike, and an operand leaves them to the rule around it.
  static constexpr unsigned UsualLevel = 1;
  static constexpr unsigned UsualOperand = 2;

  void readOperators() {
    const std::vector<ExprId>& alternatives = grammar.exprs[grammar.rules[rule].body].children;
    for (auto [alternative, own] : llvm::zip_equal(alternatives, operatorLevelsOf(grammar, rule))) {
      ExprId last;
      for (llvm::SmallVector<ExprId> pending{alternative}; !pending.empty();) {
        ExprId id = pending.pop_back_val();
        if (grammar.exprs[id].kind == Expr::Kind::Symbol)
          levels[last = id] = own.level;
        llvm::append_range(pending, llvm::reverse(grammar.exprs[id].children));
      }
      if (last)
        operands[last] = own.operand;
    }
  }

  uint32_t dotAfter(PathState path, ExprId step, bool isFirst) {
    WrittenDot dot{path};
    Symbol symbol = grammar.exprs[step].symbol;
    bool hasOperators = !levels.empty();
    if (symbol.isRule() && groups[symbol.rule().index()] == groups[rule.index()]) {
      if (isFirst)
        dot.level = hasOperators ? levels.lookup(step) : UsualLevel;
      else if (hasOperators)
        dot.operand = operands.lookup(step);
      else if (canEndHere.holds(path.node))
        dot.operand = UsualOperand;
    }
    auto [entry, isNew] = numbers.try_emplace({path.key(), dot.level, dot.operand}, dots.size());
    if (isNew)
      dots.push_back(std::move(dot));
    return entry->second;
  }

  void findWays(size_t index) {
    std::vector<std::pair<PathState, size_t>> stack{{dots[index].path, 0}};
    std::set<PathState::Key> seen{dots[index].path.key()};
    for (; !stack.empty(); budget.spend()) {
      auto [path, next] = stack.back();
      const PathGraph::Node& node = graph.nodes[path.node];
      if (next == node.edges.size()) {
        stack.pop_back();
        if (node.exit && !dots[index].exit) {
          dots[index].exit = {path.precedence, 0, *node.exit, path.isFixed};
          dots[index].ways.emplace_back();
        }
        continue;
      }
      PathGraph::Edge edge = node.edges[stack.back().second++];
      PathState after = path.after(grammar, edge);
      if (!canEnd.holds(edge.target))
        continue;
      if (symbolOn(grammar, edge)) {
        uint32_t target = dotAfter(after, edge.step, index == 0);
        dots[index].ways.push_back({edge.step, target});
      } else if (seen.insert(after.key()).second) {
        stack.emplace_back(after, 0);
      }
    }
  }

  const Grammar& grammar;
  RuleId rule;
  const PathGraph& graph;
  llvm::ArrayRef<uint32_t> groups;
  Budget& budget;
  HornClauses canEnd;
  HornClauses canEndHere;
  /// Under `%operators`: of each symbol, and of the last one of each alternative.
  llvm::DenseMap<ExprId, unsigned> levels;
  llvm::DenseMap<ExprId, unsigned> operands;
  std::vector<WrittenDot> dots;
  std::map<std::tuple<PathState::Key, unsigned, unsigned>, uint32_t> numbers;
};

/// As an automaton whose letters are the places in its list, a dot is equivalent to another just if
/// they have the same ways on in the same order.
MinimalDfa mergeDots(const Grammar& grammar, llvm::ArrayRef<WrittenDot> written) {
  Dfa dfa{{}, {0}};
  std::map<std::vector<uint32_t>, uint32_t> tags;
  for (const WrittenDot& dot : written) {
    std::vector<uint32_t> looks{dfa.states.empty(), dot.level, dot.operand};
    Dfa::State& state = dfa.states.emplace_back();
    for (auto [place, way] : llvm::enumerate(dot.ways)) {
      auto letter = static_cast<uint32_t>(place);
      if (way.symbol) {
        looks.push_back(grammar.exprs[way.symbol].symbol.letter());
        state.arcs.push_back({{letter, letter}, way.target});
      } else {
        looks.insert(looks.end(), {NotFinal, dot.exit->precedence.level, dot.exit->hasPrec});
      }
    }
    state.tag = tags.try_emplace(std::move(looks), tags.size()).first->second;
  }
  return minimize(dfa);
}

/// The subset construction on the merged dots of one rule.
class OrderedSubsets {
public:
  OrderedSubsets(const Grammar& grammar, RuleId rule, Net& net, Budget& budget)
      : grammar(grammar), rule(rule), net(net), budget(budget), firstDot(net.dots.size()) {}

  void addDots(llvm::ArrayRef<WrittenDot> written) {
    MinimalDfa merged = mergeDots(grammar, written);
    auto idOf = [&](size_t index) { return DotId(firstDot + *merged.image[index]); };
    members.resize(merged.dfa.states.size());
    net.dots.resize(firstDot + members.size());
    for (auto [index, dot] : llvm::enumerate(written)) {
      std::vector<const WrittenDot*>& same = members[*merged.image[index]];
      same.push_back(&dot);
      if (same.size() > 1)
        continue;
      Dot& added = net.dots[idOf(index)] = {{}, dot.level, dot.operand};
      for (auto [place, way] : llvm::enumerate(dot.ways)) {
        Dot::Step& step = added.steps.emplace_back(Dot::Step{.rank = static_cast<unsigned>(place)});
        if (way.symbol)
          step = {grammar.exprs[way.symbol].symbol, idOf(way.target), step.rank};
      }
    }
    stateOf({idOf(0)});
  }

  /// False if there are too many.
  bool addStates() {
    const std::vector<StateId>& states = net.machines[rule].states;
    for (size_t next = 0; next < states.size(); ++next) {
      expand(states[next]);
      if (states.size() > limits::MachineStates || budget.isSpent())
        return false;
    }
    return true;
  }

private:
  StateId stateOf(const std::vector<DotId>& dots) {
    auto [entry, isNew] = numbers.try_emplace(dots);
    if (isNew) {
      entry->second = net.addState(rule, net.machines[rule].states.size());
      net.states[entry->second].dots = dots;
    }
    return entry->second;
  }

  void expand(StateId id) {
    struct Successor {
      llvm::SetVector<DotId> dots;
      std::set<std::pair<size_t, ExprId>> origins;
    };
    std::map<Symbol, Successor> successors;
    for (DotId dot : net.states[id].dots) {
      llvm::ArrayRef<const WrittenDot*> same = members[dot.index() - firstDot];
      for (auto [place, step] : llvm::enumerate(net.dots[dot].steps)) {
        budget.spend(same.size());
        if (!step.symbol) {
          if (!net.states[id].isFinal())
            net.states[id].exits = {*same.front()->exit};
          continue;
        }
        Successor& successor = successors[*step.symbol];
        successor.dots.insert(step.target);
        for (const WrittenDot* member : same) {
          ExprId origin = member->ways[place].symbol;
          successor.origins.emplace(grammar.exprs[origin].span.begin, origin);
        }
      }
    }
    for (auto& [symbol, successor] : successors) {
      Arc arc{symbol, stateOf(successor.dots.getArrayRef().vec()), {}};
      llvm::append_range(arc.origins, llvm::make_second_range(successor.origins));
      net.states[id].arcs.push_back(std::move(arc));
    }
  }

  const Grammar& grammar;
  RuleId rule;
  Net& net;
  Budget& budget;
  size_t firstDot;
  /// Those that each dot stands for.
  std::vector<std::vector<const WrittenDot*>> members;
  std::map<std::vector<DotId>, StateId> numbers;
};

} // namespace

OrderedMachines::OrderedMachines(const Grammar& grammar, Net& net)
    : grammar(grammar), net(net), groups(groupByFirstSymbols(grammar)) {}

std::optional<size_t> OrderedMachines::add(RuleId rule) {
  constexpr size_t StepsPerState = 100;
  std::optional<PathGraph> graph = exactPaths(grammar, rule, MaxPathStates);
  if (!graph)
    return std::nullopt;
  Budget budget(StepsPerState * limits::MachineStates);
  std::vector<WrittenDot> written = DotFinder(grammar, rule, *graph, groups, budget).run();
  if (budget.isSpent())
    return std::nullopt;
  OrderedSubsets subsets(grammar, rule, net, budget);
  subsets.addDots(written);
  if (!subsets.addStates())
    return std::nullopt;
  return graph->steps / 16 + budget.spent() / StepsPerState;
}

void OrderedMachines::checkOperators(Diagnostics& diagnostics) const {
  for (RuleId id : grammar.rules.ids()) {
    const Rule& rule = grammar.rules[id];
    const std::vector<Arc>& arcs = net.states[net.machines[id].initial].arcs;
    auto indirect = llvm::find_if(arcs, [&](const Arc& arc) {
      return arc.symbol.isRule() && arc.symbol.rule() != id &&
             groups[arc.symbol.rule().index()] == groups[id.index()];
    });
    if (rule.hasOperators && indirect != arcs.end())
      diagnostics
          .error({"indirect-operators"}, rule.span,
                 "'{0}' has %operators, and also begins with itself through '{1}', whose "
                 "alternatives have no level; write those out in '{0}'",
                 rule.name, grammar.nameOf(indirect->symbol))
          .notes.push_back({grammar.exprs[indirect->origins.front()].span,
                            fmt::format("this can begin with '{}'", rule.name)});
  }
}

// Depth first from the earliest rule of the group, so `e : call | index | ID` ranks the steps of
// `call` before those of `index`, wherever these are defined.
void OrderedMachines::rankFirstSteps() {
  IdSet<RuleId> seen(grammar.rules.size());
  for (RuleId first : grammar.rules.ids()) {
    std::vector<std::pair<RuleId, size_t>> stack;
    auto enter = [&](RuleId rule) {
      if (!seen.contains(rule))
        stack.emplace_back(rule, 0);
      seen.insert(rule);
    };
    enter(first);
    for (unsigned rank = 0; !stack.empty();) {
      auto [rule, next] = stack.back();
      std::vector<Dot::Step>& steps =
          net.dots[net.states[net.machines[rule].initial].dots.front()].steps;
      if (next == steps.size()) {
        stack.pop_back();
        continue;
      }
      Dot::Step& step = steps[stack.back().second++];
      step.rank = rank++;
      if (step.symbol && net.dots[step.target].followsLeftOperand())
        enter(step.symbol->rule());
    }
  }
}

} // namespace anoa
