// Right recursion is a cycle in the graph of tail calls. A rule with an operator loop is a node for
// each context: in `e : e '+' e`, the right operand is a tail call, but one that takes no further
// '+', so it is on no cycle and the rule needs no second function.
#include "TailCalls.h"

#include "anoa/Support/Digraph.h"

#include "llvm/ADT/SetVector.h"

#include <numeric>

namespace anoa {
namespace {

class TailCallGraph {
public:
  TailCallGraph(const DescentInput& input, const DescentCode& code) : machines(input.machines) {
    for (RuleId rule : input.grammar.rules.ids()) {
      const std::optional<Loop>& loop = input.syntax.descent->loops[rule];
      firstNode.push_back(nodeCount);
      nodeCount += loop ? loop->contexts.size() : 1;
    }
    for (const DescentFunction& function : code.functions)
      addFunction(function);
  }

  /// The calls on cycles, each as its target state and its callee.
  std::set<std::pair<PlanStateId, Symbol>> repeatingCalls() const {
    Digraph::Components components = Digraph(nodeCount, edges).components();
    std::set<std::pair<PlanStateId, Symbol>> found;
    for (auto [edge, arc] : llvm::zip_equal(edges, arcs))
      if (components.of[edge.first] == components.of[edge.second])
        found.emplace(arc->target, arc->symbol);
    return found;
  }

private:
  /// Whether a rule can read no token once it is in this state, itself or through a call.
  bool readsNoMore(PlanStateId id) {
    // A state that is met again lies on a loop, or in a recursive rule.
    if (auto [known, isNew] = isSpent.try_emplace(id, false); !isNew)
      return known->second;
    const PlanState& state = machines.states[id];
    auto isEmptyCall = [&](const PlanArc& arc) {
      return arc.symbol.isRule() && matchesOnlyEmpty(arc.symbol.rule()) && readsNoMore(arc.target);
    };
    bool answer = llvm::all_of(state.arcs, isEmptyCall) &&
                  llvm::all_of(state.markers, [&](const PlanMarker& marker) {
                    return readsNoMore(marker.target);
                  });
    return isSpent[id] = answer;
  }
  /// As a rule does that only carries a block.
  bool matchesOnlyEmpty(RuleId rule) const {
    return llvm::all_of(machines.rules[rule].states,
                        [&](PlanStateId id) { return machines.states[id].arcs.empty(); });
  }

  /// The tail calls among `first` and the branches that can follow it.
  std::vector<const DescentBranch*> tailCallsFrom(const DescentFunction& function,
                                                  const DescentBranch& first) {
    std::vector<const DescentBranch*> calls;
    llvm::SetVector<PlanStateId> reached;
    auto follow = [&](const DescentBranch& branch) {
      if (branch.kind == DescentBranch::Kind::Call && readsNoMore(branch.arc.target))
        calls.push_back(&branch);
      else if (branch.arc.target)
        reached.insert(branch.arc.target);
    };
    follow(first);
    for (size_t next = 0; next < reached.size(); ++next) {
      const DescentState& state = function.states.at(reached[next]);
      if (state.marker)
        reached.insert(state.marker->target);
      llvm::for_each(state.branches, follow);
    }
    return calls;
  }

  void addFunction(const DescentFunction& function) {
    std::vector<unsigned> contexts(function.loop ? function.loop->contextCount : 1);
    std::iota(contexts.begin(), contexts.end(), 0);
    auto addEdge = [&](unsigned context, const DescentBranch& call, unsigned operand) {
      edges.emplace_back(firstNode[function.rule.index()] + context,
                         firstNode[call.arc.symbol.rule().index()] +
                             call.context.value_or(operand));
      arcs.push_back(&call.arc);
    };
    DescentBranch entry;
    entry.arc.target = machines.rules[function.rule].states.front();
    for (const DescentBranch* call : tailCallsFrom(function, entry))
      for (unsigned context : contexts)
        addEdge(context, *call, 0);
    if (!function.loop)
      return;
    for (const OperatorLoop::Operators& operators : function.loop->operators)
      for (const DescentBranch* call : tailCallsFrom(function, operators.branch))
        for (const OperatorLoop::Level& level : operators.levels)
          for (unsigned context : contexts)
            if (!llvm::binary_search(level.returns, context) &&
                !llvm::binary_search(level.fails, context))
              addEdge(context, *call, level.operand);
  }

  const AttributedNet& machines;
  /// By rule, the node of its context 0.
  std::vector<uint32_t> firstNode;
  uint32_t nodeCount = 0;
  Digraph::Edges edges;
  /// For each edge.
  std::vector<const PlanArc*> arcs;
  llvm::DenseMap<PlanStateId, bool> isSpent;
};

/// A compiler inlines a function that is called from one place, but a function on the heap makes
/// that two. Small ones, whose call costs the most in proportion, are inlined all the same.
void inlineSoleCalls(const DescentInput& input, DescentCode& code) {
  constexpr size_t MostStatesToInline = 32;
  IdVector<RuleId, llvm::SmallVector<RuleId, 1>> callers(input.grammar.rules.size());
  for (const PlanState& state : input.machines.states)
    for (const PlanArc& arc : state.arcs)
      if (arc.symbol.isRule())
        callers[arc.symbol.rule()].push_back(state.rule);
  for (DescentFunction& function : code.functions) {
    RuleId rule = function.rule;
    function.isInlined |= callers[rule].size() == 1 && !code.continueOnHeap.contains(rule) &&
                          code.continueOnHeap.contains(callers[rule].front()) &&
                          !llvm::is_contained(input.grammar.entries, rule) &&
                          function.states.size() <= MostStatesToInline;
  }
}

} // namespace

void planTailCalls(const DescentInput& input, DescentCode& code) {
  using Part = DescentFunction::Part;
  std::set<std::pair<PlanStateId, Symbol>> repeating = TailCallGraph(input, code).repeatingCalls();
  for (const auto& [target, callee] : repeating)
    code.continueOnHeap.insert(callee.rule());

  std::vector<DescentFunction> functions;
  for (DescentFunction& function : code.functions) {
    functions.push_back(std::move(function));
    RuleId rule = functions.back().rule;
    Part part = functions.back().part;
    if (part == Part::Leaves || !code.continueOnHeap.contains(rule))
      continue;
    DescentFunction whole =
        part == Part::Whole ? functions.back() : FunctionPlanner(input, rule, Part::Whole).run();
    whole.part = Part::OnHeap;
    functions.push_back(std::move(whole));
  }
  code.functions = std::move(functions);
  inlineSoleCalls(input, code);

  auto mark = [&](DescentBranch& branch) {
    branch.isTailCall = branch.kind == DescentBranch::Kind::Call &&
                        repeating.contains({branch.arc.target, branch.arc.symbol});
  };
  for (DescentFunction& function : code.functions) {
    for (auto& [id, state] : function.states)
      llvm::for_each(state.branches, mark);
    if (function.loop)
      for (OperatorLoop::Operators& operators : function.loop->operators)
        mark(operators.branch);
  }
}

} // namespace anoa
