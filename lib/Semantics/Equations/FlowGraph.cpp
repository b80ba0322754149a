#include "FlowGraph.h"

#include "Occurrences.h"
#include "anoa/Grammar/Thompson.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/SparseBitVector.h"

namespace anoa {
namespace {

constexpr size_t MostFlowNodes = 20 * limits::MachineStates;

class FlowBuilder final : ThompsonConstruction {
public:
  FlowBuilder(const Grammar& grammar, const Equations& equations, const RuleLayout& layout)
      : ThompsonConstruction(grammar, Unbounded, MostFlowNodes), equations(equations),
        layout(layout) {}

  std::optional<FlowGraph> build(RuleId rule, llvm::ArrayRef<StatementId> prologue) {
    track(equations.paths[rule].leftSide);
    Node start = addNode();
    for (StatementId statement : prologue)
      start = addStatement(start, statement);
    if (!addRule(start, rule))
      return std::nullopt;
    solve();
    return std::move(graph);
  }

private:
  bool isTooLarge() const override {
    return ThompsonConstruction::isTooLarge() || graph.nodes.size() > MostFlowNodes;
  }

  void track(OccurrenceId occurrence) {
    for (VariableId id : equations.occurrences[occurrence].variables) {
      Variable::Kind kind = equations.variables[id].kind;
      if ((kind == Variable::Kind::Defined || kind == Variable::Kind::Local ||
           kind == Variable::Kind::Collected) &&
          graph.indexOf.try_emplace(id, graph.tracked.size()).second) {
        graph.inScope[equations.occurrences[occurrence].scope].push_back(graph.tracked.size());
        graph.tracked.push_back(id);
      }
    }
  }

  Node addNode() override {
    graph.nodes.emplace_back();
    matchedAt.emplace_back();
    return graph.nodes.size() - 1;
  }

  void link(Node from, const FlowEdge& edge) {
    graph.nodes[from].edges.push_back(edge);
    matchedAt[edge.target] |= matchedAt[from];
  }
  void addEpsilon(Node from, Node to) override { link(from, {FlowEdge::Kind::Empty, to}); }

  /// Returns the new node that it leads to.
  Node addEdge(Node from, FlowEdge edge) {
    edge.target = addNode();
    link(from, edge);
    return edge.target;
  }

  void addExit(Node node, ExprId alternative) override {
    addEdge(node, {.kind = FlowEdge::Kind::Exit, .expr = alternative});
  }

  Node addStatement(Node from, StatementId id) {
    FlowEdge edge{.kind = FlowEdge::Kind::Statement, .statement = id};
    for (auto [index, access] : llvm::enumerate(equations.statements[id].accesses)) {
      OccurrenceId occurrence = equations.variables[access.variable].occurrence;
      if (equations.occurrences[occurrence].collection)
        track(occurrence);
      else if (!equations.occurrences[occurrence].isLeftSide() &&
               !matchedAt[from].test(occurrence.index()))
        edge.ahead |= accessBit(index);
    }
    return addEdge(from, edge);
  }

  bool isInOptionOrLoop(ExprId id) const {
    for (; id; id = equations.parentOf[id])
      if (Expr::Kind kind = grammar.exprs[id].kind;
          kind == Expr::Kind::Repeat || kind == Expr::Kind::Separated)
        return true;
    return false;
  }

  /// Blocks and outputs come by way of the layout.
  Node addLeaf(Node from, ExprId id) override {
    if (grammar.exprs[id].kind != Expr::Kind::Symbol)
      return from;
    OccurrenceId occurrence = equations.occurrenceOf[id];
    track(occurrence);
    Node after = addEdge(
        from, {.kind = FlowEdge::Kind::Symbol, .expr = id, .isCertain = !isInOptionOrLoop(id)});
    if (!equations.occurrences[occurrence].variables.empty())
      matchedAt[after].set(occurrence.index());
    return after;
  }

  Node addExpr(Node from, ExprId id) override {
    if (isTooLarge())
      return from;
    auto items = layout.find(id);
    if (items == layout.end())
      return leaveScope(ThompsonConstruction::addExpr(from, id), id);
    for (const SequenceItem& item : items->second)
      from = item.statement    ? addStatement(from, item.statement)
             : item.expr == id ? ThompsonConstruction::addExpr(from, id)
                               : addExpr(from, item.expr);
    return leaveScope(from, id);
  }

  Node leaveScope(Node from, ExprId scope) {
    llvm::SparseBitVector<> ending;
    for (unsigned occurrence : matchedAt[from])
      if (equations.occurrences[OccurrenceId(occurrence)].scope == scope)
        ending.set(occurrence);
    matchedAt[from].intersectWithComplement(ending);
    if (!graph.inScope.contains(scope))
      return from;
    return addEdge(from, {.kind = FlowEdge::Kind::Leave, .expr = scope});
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
          facts.mayLackDefinition[index->second] = access.updates();
        }
    return facts;
  }

  /// A backward data-flow analysis, for the facts of each node.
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

  const Equations& equations;
  const RuleLayout& layout;
  FlowGraph graph;
  /// For each node, the occurrences in scope whose symbol has been passed.
  std::vector<llvm::SparseBitVector<>> matchedAt;
};

} // namespace

std::optional<FlowGraph> buildFlowGraph(const Grammar& grammar, const Equations& equations,
                                        RuleId rule, const RuleLayout& layout,
                                        llvm::ArrayRef<StatementId> prologue) {
  return FlowBuilder(grammar, equations, layout).build(rule, prologue);
}

} // namespace anoa
