#include "FlowGraph.h"

#include "Occurrences.h"
#include "anoa/Support/Limits.h"

#include <map>
#include <set>

namespace anoa {
namespace {

class FlowBuilder {
public:
  FlowBuilder(const Grammar& grammar, const Equations& equations, const RuleLayout& layout)
      : grammar(grammar), equations(equations), layout(layout) {}

  std::optional<FlowGraph> build(RuleId id, llvm::ArrayRef<StatementId> prologue) {
    const Rule& rule = grammar.rules[id];
    track(equations.paths[id].leftSide);
    uint32_t start = addNode();
    for (StatementId statement : prologue)
      start = addStatement(start, statement);
    if (rule.drawn)
      addDrawing(start, *rule.drawn);
    else
      for (ExprId alternative : grammar.exprs[rule.body].children)
        addExit(add(start, alternative, true), alternative);
    if (isTooLarge())
      return std::nullopt;
    solve();
    return std::move(graph);
  }

private:
  bool isTooLarge() const { return graph.nodes.size() > 20 * limits::MachineStates; }

  void track(OccurrenceId occurrence) {
    for (VariableId id : equations.occurrences[occurrence].variables) {
      Variable::Kind kind = equations.variables[id].kind;
      if ((kind == Variable::Kind::Defined || kind == Variable::Kind::Local) &&
          graph.indexOf.try_emplace(id, graph.tracked.size()).second) {
        graph.inScope[equations.occurrences[occurrence].scope].push_back(graph.tracked.size());
        graph.tracked.push_back(id);
      }
    }
  }

  uint32_t addNode() {
    graph.nodes.emplace_back();
    return graph.nodes.size() - 1;
  }
  uint32_t addEdge(uint32_t from, FlowEdge edge) {
    edge.target = addNode();
    graph.nodes[from].edges.push_back(edge);
    return edge.target;
  }
  void link(uint32_t from, uint32_t to) {
    graph.nodes[from].edges.push_back({FlowEdge::Kind::Empty, to});
  }
  void addExit(uint32_t from, ExprId alternative) {
    addEdge(from, {FlowEdge::Kind::Exit, 0, alternative});
  }

  uint32_t addStatement(uint32_t from, StatementId id) {
    FlowEdge edge{FlowEdge::Kind::Statement, 0, {}, id};
    for (auto [index, access] : llvm::enumerate(equations.statements[id].accesses)) {
      OccurrenceId occurrence = equations.variables[access.variable].occurrence;
      if (!equations.occurrences[occurrence].isLeftSide() && !matched.contains(occurrence))
        edge.ahead |= accessBit(index);
    }
    return addEdge(from, edge);
  }

  void addDrawing(uint32_t start, const DrawnMachine& drawing) {
    std::map<unsigned, uint32_t> nodes;
    auto nodeOf = [&](unsigned state) {
      auto [entry, isNew] = nodes.try_emplace(state);
      return isNew ? entry->second = addNode() : entry->second;
    };
    for (unsigned initial : drawing.initials)
      link(start, nodeOf(initial));
    for (const DrawnMachine::Arc& arc : drawing.arcs) {
      uint32_t from = nodeOf(arc.from);
      uint32_t after = arc.symbol ? add(from, arc.symbol, true) : from;
      link(after, nodeOf(arc.to));
    }
    for (unsigned state : drawing.finals)
      addExit(nodeOf(state), {});
  }

  /// Returns the node after `id`. Edges may be added to `from`, but none into it.
  uint32_t add(uint32_t from, ExprId id, bool isCertain) {
    if (isTooLarge())
      return from;
    uint32_t after = addInner(from, id, isCertain);
    std::erase_if(matched, [&](OccurrenceId occurrence) {
      return equations.occurrences[occurrence].scope == id;
    });
    return graph.inScope.contains(id) ? addEdge(after, {FlowEdge::Kind::Leave, 0, id}) : after;
  }

  uint32_t addInner(uint32_t from, ExprId id, bool isCertain) {
    const Expr& expr = grammar.exprs[id];
    if (auto items = layout.find(id); items != layout.end()) {
      for (const SequenceItem& item : items->second)
        from = item.expr ? add(from, item.expr, isCertain) : addStatement(from, item.statement);
      return from;
    }
    switch (expr.kind) {
    case Expr::Kind::Symbol:
      track(equations.occurrenceOf[id]);
      if (!equations.occurrences[equations.occurrenceOf[id]].variables.empty())
        matched.insert(equations.occurrenceOf[id]);
      return addEdge(from, {FlowEdge::Kind::Symbol, 0, id, {}, 0, isCertain});
    case Expr::Kind::Choice: return addChoice(from, expr, isCertain);
    case Expr::Kind::Repeat: return addRepeat(from, expr);
    case Expr::Kind::Separated: {
      uint32_t head = addEdge(from, {});
      uint32_t after = add(head, expr.children[0], false);
      link(add(after, expr.children[1], false), head);
      return addEdge(after, {});
    }
    default: return from;
    }
  }

  uint32_t addChoice(uint32_t from, const Expr& choice, bool isCertain) {
    std::set<OccurrenceId> before = matched;
    std::set<OccurrenceId> after;
    std::vector<uint32_t> ends;
    for (ExprId alternative : choice.children) {
      matched = before;
      ends.push_back(add(from, alternative, isCertain));
      after.merge(matched);
    }
    matched = std::move(after);
    return join(ends);
  }

  uint32_t addRepeat(uint32_t from, const Expr& repeat) {
    std::vector<uint32_t> ends;
    bool loops = repeat.max == Unbounded;
    uint32_t rounds = loops ? std::max(repeat.min, 1U) : repeat.max;
    for (uint32_t round = 0; round < rounds; ++round) {
      if (round >= repeat.min)
        ends.push_back(from);
      uint32_t head = addEdge(from, {});
      from = add(head, repeat.children[0], false);
      if (loops && round + 1 == rounds)
        link(from, head);
    }
    ends.push_back(from);
    return join(ends);
  }

  uint32_t join(llvm::ArrayRef<uint32_t> ends) {
    uint32_t joined = addNode();
    for (uint32_t end : ends)
      link(end, joined);
    return joined;
  }

  /// What holds before `edge`, given what holds after it.
  FlowGraph::Node before(const FlowEdge& edge) const {
    const FlowGraph::Node& after = graph.nodes[edge.target];
    FlowGraph::Node facts{{}, after.mayWrite, after.mayLackDefinition};
    if (edge.kind == FlowEdge::Kind::Exit)
      facts.mayLackDefinition.set();
    if (edge.kind == FlowEdge::Kind::Leave)
      for (unsigned index : graph.inScope.find(edge.expr)->second)
        facts.mayWrite.reset(index);
    if (edge.kind == FlowEdge::Kind::Statement)
      for (const Access& access : equations.statements[edge.statement].accesses)
        if (auto index = graph.indexOf.find(access.variable);
            access.writes && index != graph.indexOf.end()) {
          facts.mayWrite.set(index->second);
          facts.mayLackDefinition[index->second] = access.reads;
        }
    return facts;
  }

  void solve() {
    for (FlowGraph::Node& node : graph.nodes) {
      node.mayWrite.resize(graph.tracked.size());
      node.mayLackDefinition.resize(graph.tracked.size());
    }
    for (bool changed = !graph.tracked.empty(); changed;) {
      changed = false;
      for (FlowGraph::Node& node : llvm::reverse(graph.nodes))
        for (const FlowEdge& edge : node.edges) {
          FlowGraph::Node facts = before(edge);
          changed |= facts.mayWrite.test(node.mayWrite) ||
                     facts.mayLackDefinition.test(node.mayLackDefinition);
          node.mayWrite |= facts.mayWrite;
          node.mayLackDefinition |= facts.mayLackDefinition;
        }
    }
  }

  const Grammar& grammar;
  const Equations& equations;
  const RuleLayout& layout;
  FlowGraph graph;
  /// The occurrences in scope whose symbol has been passed.
  std::set<OccurrenceId> matched;
};

} // namespace

std::optional<FlowGraph> buildFlowGraph(const Grammar& grammar, const Equations& equations,
                                        RuleId rule, const RuleLayout& layout,
                                        llvm::ArrayRef<StatementId> prologue) {
  return FlowBuilder(grammar, equations, layout).build(rule, prologue);
}

} // namespace anoa
