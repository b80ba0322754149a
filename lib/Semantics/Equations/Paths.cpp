#include "Paths.h"

#include "../Statements/Statements.h"
#include "Occurrences.h"
#include "anoa/Support/Limits.h"

#include <map>
#include <set>

namespace anoa {
namespace {

/// What a path has done to one tracked variable.
struct Progress {
  bool isDefined = false;
  /// Something waits for its final value.
  bool isAwaited = false;
  /// While it is undefined: the symbols passed that an implied copy could read, up to two.
  ExprId source;
  ExprId secondSource;

  friend auto operator<=>(const Progress&, const Progress&) = default;
};

struct Walk {
  uint32_t node = 0;
  std::vector<Progress> progress;
  std::vector<PathStep> steps;
};

class PathBuilder {
public:
  PathBuilder(const Grammar& grammar, RuleId rule, const FlowGraph& graph, Equations& equations,
              Diagnostics& diagnostics)
      : grammar(grammar), rule(rule), graph(graph), equations(equations), diagnostics(diagnostics),
        left(equations.paths[rule].leftSide) {}

  bool run() {
    size_t errors = diagnostics.errorCount();
    states.push_back({{0, std::vector<Progress>(graph.tracked.size()), {}}, 0, {}});
    RulePaths& paths = equations.paths[rule];
    for (size_t arcs = 0; current < states.size() && !isAmbiguous; ++current) {
      paths.states.push_back(arcsFrom(states[current].walk));
      arcs += paths.states.back().size();
      if (states.size() > 5 * limits::MachineStates || arcs > 100 * limits::MachineStates) {
        diagnostics.error({"path-limit"}, grammar.rules[rule].span,
                          "rule '{}' has too many paths to follow its equations; split it",
                          grammar.rules[rule].name);
        break;
      }
      for (const PathArc& arc : paths.states.back())
        paths.hasSteps |= !arc.steps.empty();
    }
    return diagnostics.errorCount() == errors;
  }

private:
  using Form = Fragment::Form;

  struct State {
    Walk walk;
    /// How it was first reached.
    size_t parent;
    ExprId symbol;
  };

  std::vector<ExprId> symbolsSoFar() const {
    std::vector<ExprId> symbols;
    for (size_t state = current; state != 0; state = states[state].parent)
      symbols.push_back(states[state].symbol);
    std::ranges::reverse(symbols);
    return symbols;
  }

  /// Follows every edge up to the next symbol.
  std::vector<PathArc> arcsFrom(Walk start) {
    std::vector<PathArc> arcs;
    llvm::DenseMap<uint32_t, std::vector<PathStep>> visited;
    std::vector<Walk> work{std::move(start)};
    for (size_t next = 0; next < work.size() && !isAmbiguous; ++next) {
      Walk here = std::move(work[next]);
      settle(here);
      if (!isFirstVisit(visited, here))
        continue;
      for (const FlowEdge& edge : graph.nodes[here.node].edges) {
        Walk walk = here;
        // Implied copies are looked for from here on, so other alternatives that share the node do
        // not count.
        walk.node = edge.target;
        switch (edge.kind) {
        case FlowEdge::Kind::Symbol: arcs.push_back(match(walk, edge)); continue;
        case FlowEdge::Kind::Exit: arcs.push_back(finish(walk, edge)); continue;
        case FlowEdge::Kind::Statement: apply(walk, edge.statement, edge.ahead); break;
        case FlowEdge::Kind::Leave: leave(walk, edge.expr); break;
        case FlowEdge::Kind::Empty: break;
        }
        work.push_back(std::move(walk));
      }
    }
    return arcs;
  }

  bool isFirstVisit(llvm::DenseMap<uint32_t, std::vector<PathStep>>& visited, const Walk& walk) {
    auto [earlier, isFirst] = visited.try_emplace(walk.node, walk.steps);
    if (!isFirst && !stepsAgree(grammar, equations, earlier->second, walk.steps)) {
      std::vector<ExprId> symbols = symbolsSoFar();
      llvm::append_range(symbols, shortestRest(walk.node));
      reportDisagreement(grammar, rule, symbols,
                         firstDifference(grammar, equations, earlier->second, walk.steps),
                         diagnostics);
      isAmbiguous = true;
    }
    return isFirst;
  }

  /// The edges that can follow `node`, breadth first, each with the index of the one before it.
  std::vector<std::pair<const FlowEdge*, size_t>> edgesAfter(uint32_t node) const {
    std::vector<std::pair<const FlowEdge*, size_t>> edges;
    std::set<uint32_t> seen{node};
    for (const FlowEdge& edge : graph.nodes[node].edges)
      edges.emplace_back(&edge, SIZE_MAX);
    for (size_t i = 0; i < edges.size(); ++i)
      if (uint32_t target = edges[i].first->target; seen.insert(target).second)
        for (const FlowEdge& edge : graph.nodes[target].edges)
          edges.emplace_back(&edge, i);
    return edges;
  }

  std::vector<ExprId> shortestRest(uint32_t node) const {
    auto edges = edgesAfter(node);
    auto exit =
        llvm::find_if(edges, [](auto edge) { return edge.first->kind == FlowEdge::Kind::Exit; });
    std::vector<ExprId> symbols;
    for (size_t i = exit - edges.begin(); i < edges.size(); i = edges[i].second)
      if (edges[i].first->kind == FlowEdge::Kind::Symbol)
        symbols.push_back(edges[i].first->expr);
    std::ranges::reverse(symbols);
    return symbols;
  }

  /// Adds a step for each awaited variable that can no longer change.
  void settle(Walk& walk) const {
    for (auto [index, progress] : llvm::enumerate(walk.progress))
      if (progress.isAwaited && progress.isDefined && !graph.nodes[walk.node].mayWrite[index]) {
        walk.steps.push_back({{}, graph.tracked[index]});
        progress.isAwaited = false;
      }
  }

  const Variable& tracked(unsigned index) const {
    return equations.variables[graph.tracked[index]];
  }
  bool isResult(unsigned index) const {
    return tracked(index).occurrence == left && tracked(index).kind == Variable::Kind::Defined;
  }
  const std::string& nameOf(unsigned index) const {
    return grammar.attributes[tracked(index).attribute].name;
  }

  void apply(Walk& walk, StatementId id, AccessMask ahead) {
    PathStep step{id, {}, 0, 0, ahead};
    // Adding a copy moves the statements.
    llvm::SmallVector<Access, 4> accesses = equations.statements[id].accesses;
    Span span = equations.statements[id].span;
    for (auto [position, access] : llvm::enumerate(accesses)) {
      auto found = graph.indexOf.find(access.variable);
      if (found == graph.indexOf.end() || walk.progress[found->second].isDefined ||
          (access.writes && !access.updates()))
        continue;
      unsigned index = found->second;
      assert(!tracked(index).isCppLocal() && "a local is declared before it is used");
      // A write under a condition can do without a copy, and then starts from a default value.
      Form form = access.reads ? Form::Cast : Form::CopyIfAble;
      if (tracked(index).occurrence != left) {
        if (access.writes && (access.reads || attributeNamed(grammar, rule, nameOf(index))))
          copyToChild(walk, index, (ahead & accessBit(position)) != 0, form);
      } else if (access.writes || graph.nodes[walk.node].mayLackDefinition[index]) {
        if (!copyFromChild(walk, index, form) && access.writes && access.reads)
          reportUndefined(walk, index, span, true);
      }
    }
    for (auto [position, access] : llvm::enumerate(accesses)) {
      auto found = graph.indexOf.find(access.variable);
      if (found == graph.indexOf.end() ||
          (walk.progress[found->second].isDefined && !access.isEarly))
        continue;
      Progress& progress = walk.progress[found->second];
      (access.writes ? step.defines : step.readsFinal) |= accessBit(position);
      if (access.writes)
        progress = {true, progress.isAwaited, {}, {}};
      else
        progress.isAwaited = true;
    }
    assert((step.defines & step.readsFinal) == 0 && "a definition needs no earlier value");
    walk.steps.push_back(step);
    if (equations.statements[id].endsLocal)
      walk.progress[graph.indexOf.lookup(accesses.front().variable)] = {};
  }

  void copy(Walk& walk, unsigned index, VariableId source, ExprId symbol, AccessMask ahead,
            Form form) {
    auto [entry, isNew] = copies.try_emplace({graph.tracked[index], source, form});
    if (isNew)
      entry->second = addImpliedCopy(grammar, graph.tracked[index], source,
                                     grammar.exprs[symbol].span, form, equations);
    apply(walk, entry->second, ahead);
  }

  /// The synthesized attribute of the edge's symbol that an implied copy could read, if any.
  AttributeId copySource(const FlowEdge& edge, unsigned index) const {
    if (edge.kind != FlowEdge::Kind::Symbol || !edge.isCertain)
      return {};
    Symbol symbol = grammar.exprs[edge.expr].symbol;
    AttributeId attribute =
        symbol.isRule() ? attributeNamed(grammar, symbol.rule(), nameOf(index)) : AttributeId();
    return attribute && !grammar.attributes[attribute].isInherited ? attribute : AttributeId();
  }

  /// Defines a synthesized attribute by its implied copy, if exactly one symbol has it.
  bool copyFromChild(Walk& walk, unsigned index, Form form = Form::Cast) {
    Progress progress = walk.progress[index];
    bool isAhead = !progress.source;
    for (auto [edge, previous] : edgesAfter(walk.node))
      if (copySource(*edge, index))
        (progress.source ? progress.secondSource : progress.source) = edge->expr;
    if (!progress.source || progress.secondSource)
      return false;
    AttributeId attribute =
        attributeNamed(grammar, grammar.exprs[progress.source].symbol.rule(), nameOf(index));
    copy(walk, index,
         attributeVariable(grammar, equations, equations.occurrenceOf[progress.source], attribute),
         progress.source, isAhead ? accessBit(1) : 0, form);
    return true;
  }

  /// Defines an inherited attribute by its implied copy.
  void copyToChild(Walk& walk, unsigned index, bool isAhead, Form form = Form::Cast) {
    ExprId symbol = equations.occurrences[tracked(index).occurrence].symbols.front();
    AttributeId attribute = attributeNamed(grammar, rule, nameOf(index));
    if (!attribute) {
      walk.progress[index].isDefined = true;
      if (reported.emplace(index, grammar.exprs[symbol].span.begin).second)
        diagnostics.error({"undefined-attribute"}, grammar.exprs[symbol].span,
                          "nothing defines {}{}, and '{}' has no attribute '{}' to pass down",
                          equations.describe(grammar, graph.tracked[index]),
                          current == 0 ? "" : " after " + describePath(grammar, symbolsSoFar()),
                          grammar.rules[rule].name, nameOf(index));
      return;
    }
    VariableId source = attributeVariable(grammar, equations, left, attribute);
    for (VariableId id : equations.occurrences[left].variables)
      if (equations.variables[id].kind == Variable::Kind::Local &&
          equations.variables[id].attribute == attribute)
        source = id;
    copy(walk, index, source, symbol, isAhead ? accessBit(0) : 0, form);
  }

  void reportUndefined(Walk& walk, unsigned index, Span span, bool isUpdate) {
    Progress progress = walk.progress[index];
    walk.progress[index] = {true, progress.isAwaited, {}, {}};
    if (!reported.emplace(index, span.begin).second)
      return;
    std::string variable = equations.describe(grammar, graph.tracked[index]);
    std::string path = describePath(grammar, symbolsSoFar());
    Message& error = isUpdate
                         ? diagnostics.error({"update-before-definition"}, span,
                                             "{} is updated before it is defined, on the path {}",
                                             variable, path)
                         : diagnostics.error({"undefined-attribute"}, span,
                                             "{} of '{}' is left undefined on the path {}",
                                             variable, grammar.rules[rule].name, path);
    if (progress.secondSource)
      error.notes.push_back(
          {grammar.exprs[progress.secondSource].span,
           fmt::format("no copy is implied, as more than one symbol has '{}'", nameOf(index))});
  }

  PathArc match(Walk& walk, const FlowEdge& edge) {
    PathArc arc;
    arc.symbol = edge.expr;
    const FlowGraph::Node& after = graph.nodes[edge.target];
    if (Symbol symbol = grammar.exprs[edge.expr].symbol; symbol.isRule()) {
      for (AttributeId attribute : grammar.rules[symbol.rule()].inherited) {
        unsigned index = graph.indexOf.lookup(
            equations.variableOf(equations.occurrenceOf[edge.expr], attribute));
        if (after.mayWrite[index])
          arc.inheritsLate = walk.progress[index].isAwaited = true;
        else if (!walk.progress[index].isDefined)
          copyToChild(walk, index, true);
      }
    }
    settle(walk);
    for (auto [index, progress] : llvm::enumerate(walk.progress))
      if (isResult(index) && !progress.isDefined && after.mayLackDefinition[index] &&
          !progress.secondSource && copySource(edge, index))
        (progress.source ? progress.secondSource : progress.source) = edge.expr;
    arc.steps = std::exchange(walk.steps, {});

    // The alternatives of a choice share the state after them.
    for (const auto* edges = &after.edges;
         edges->size() == 1 && edges->front().kind == FlowEdge::Kind::Empty &&
         edges->front().target > walk.node;
         edges = &graph.nodes[walk.node].edges)
      walk.node = edges->front().target;
    auto [entry, isNew] = numbers.try_emplace({walk.node, walk.progress}, states.size());
    if (isNew)
      states.push_back({walk, current, edge.expr});
    arc.target = entry->second;
    return arc;
  }

  void leave(Walk& walk, ExprId scope) {
    const std::vector<unsigned>& indices = graph.inScope.find(scope)->second;
    for (unsigned index : indices)
      if (walk.progress[index].isAwaited && !walk.progress[index].isDefined)
        copyToChild(walk, index, false);
    settle(walk);
    for (unsigned index : indices)
      walk.progress[index] = {};
  }

  PathArc finish(Walk& walk, const FlowEdge& edge) {
    for (unsigned index = 0; index < walk.progress.size(); ++index)
      if (isResult(index) && !walk.progress[index].isDefined && !copyFromChild(walk, index))
        reportUndefined(walk, index,
                        edge.expr ? grammar.exprs[edge.expr].span : grammar.rules[rule].span,
                        false);
    settle(walk);
    return {std::move(walk.steps), {}, 0, false};
  }

  const Grammar& grammar;
  RuleId rule;
  const FlowGraph& graph;
  Equations& equations;
  Diagnostics& diagnostics;
  OccurrenceId left;

  std::vector<State> states;
  size_t current = 0;
  std::map<std::pair<uint32_t, std::vector<Progress>>, uint32_t> numbers;
  std::map<std::tuple<VariableId, VariableId, Form>, StatementId> copies;
  std::set<std::pair<unsigned, size_t>> reported;
  bool isAmbiguous = false;
};

} // namespace

bool buildPaths(const Grammar& grammar, RuleId rule, const FlowGraph& graph, Equations& equations,
                Diagnostics& diagnostics) {
  return PathBuilder(grammar, rule, graph, equations, diagnostics).run();
}

std::string describePath(const Grammar& grammar, llvm::ArrayRef<ExprId> symbols) {
  std::string text;
  for (ExprId symbol : symbols)
    text += (text.empty() ? "" : " ") + grammar.nameOf(grammar.exprs[symbol].symbol);
  return text.empty() ? "%empty" : text;
}

} // namespace anoa
