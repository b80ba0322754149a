#include "Graphs.h"

#include "anoa/Semantics/Operations.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringMap.h"

#include <map>

namespace anoa {
namespace {

struct AlternativeParts {
  std::vector<OccurrenceId> children;
  std::vector<const Statement*> statements;
};

class GraphDrawer {
public:
  GraphDrawer(const Grammar& grammar, const Equations& equations, RuleId rule, ExprId alternative)
      : grammar(grammar), equations(equations), graph{rule, alternative} {}

  DependenceGraph draw(const AlternativeParts& parts) {
    addNodes(equations.paths[graph.rule].leftSide, "$", {graph.rule});
    llvm::StringMap<unsigned> namesakes;
    llvm::StringMap<unsigned> numbered;
    for (OccurrenceId child : parts.children)
      ++namesakes[equations.occurrences[child].name];
    for (OccurrenceId child : parts.children) {
      std::string name = equations.occurrences[child].name;
      if (namesakes[name] > 1)
        name = fmt::format("{}#{}", name, ++numbered[name]);
      std::vector<RuleId> rules;
      for (ExprId expr : equations.occurrences[child].symbols)
        if (Symbol symbol = grammar.exprs[expr].symbol; symbol.isRule())
          rules.push_back(symbol.rule());
      if (addNodes(child, name, rules))
        graph.siblings.push_back({name, child, {}});
    }
    for (const Statement* statement : parts.statements)
      addEdges(*statement);
    addSiblingEdges();
    return std::move(graph);
  }

private:
  bool addNodes(OccurrenceId occurrence, llvm::StringRef name, llvm::ArrayRef<RuleId> rules) {
    size_t before = graph.nodes.size();
    for (RuleId rule : rules)
      for (AttributeId attribute : attributesOfRule(grammar, rule))
        if (nodes.try_emplace({occurrence, attribute}, graph.nodes.size()).second)
          graph.nodes.push_back({fmt::format("${}.{}", name, grammar.attributes[attribute].name),
                                 occurrence, attribute});
    return graph.nodes.size() > before;
  }

  /// The rule's own copy of an inherited attribute is drawn as the attribute.
  unsigned nodeOf(VariableId id) const {
    return nodes.lookup({equations.variables[id].occurrence, equations.variables[id].attribute});
  }

  /// A collection has no node. It stands for the attribute of each of its symbols.
  llvm::SmallVector<unsigned, 1> nodesOf(VariableId id) const {
    const Collection* collection = equations.collectionOf(id);
    llvm::SmallVector<unsigned, 1> found;
    for (VariableId source : collection ? llvm::ArrayRef(collection->sources) : llvm::ArrayRef(id))
      if (equations.variables[source].attribute)
        found.push_back(nodeOf(source));
    return found;
  }

  /// Nor has a C++ local. It stands for the attributes that have gone into it.
  void addEdges(const Statement& statement) {
    llvm::SmallSetVector<unsigned, 4> sources;
    for (const Access& read : statement.accesses)
      if (equations.variables[read.variable].isCppLocal())
        sources.set_union(inLocal[read.variable]);
      else if (read.reads) {
        sources.set_union(inLocal[read.variable]);
        sources.set_union(nodesOf(read.variable));
      }
    for (const Access& write : statement.accesses) {
      if (equations.variables[write.variable].isCppLocal() ||
          (write.writes && equations.collectionOf(write.variable)))
        inLocal[write.variable] = sources;
      else if (write.writes)
        for (unsigned from : sources)
          if (unsigned to = nodeOf(write.variable); from != to && drawn.insert({from, to}).second)
            graph.edges.push_back({from, to, statement.span, statement.isImplied});
    }
  }

  void addSiblingEdges() {
    llvm::DenseMap<OccurrenceId, unsigned> siblingOf;
    for (auto [index, sibling] : llvm::enumerate(graph.siblings))
      siblingOf[sibling.occurrence] = index;
    std::vector<std::vector<const DependenceGraph::Edge*>> outgoing(graph.nodes.size());
    for (const DependenceGraph::Edge& edge : graph.edges)
      outgoing[edge.from].push_back(&edge);

    llvm::DenseSet<std::pair<unsigned, unsigned>> joined;
    for (auto [start, source] : llvm::enumerate(graph.nodes)) {
      if (!siblingOf.contains(source.occurrence) ||
          grammar.attributes[source.attribute].isInherited)
        continue;
      llvm::DenseSet<unsigned> seen;
      for (llvm::SmallVector<unsigned> work{static_cast<unsigned>(start)}; !work.empty();)
        for (const DependenceGraph::Edge* edge : outgoing[work.pop_back_val()]) {
          const DependenceGraph::Node& target = graph.nodes[edge->to];
          if (seen.insert(edge->to).second)
            work.push_back(edge->to);
          if (!siblingOf.contains(target.occurrence) ||
              !grammar.attributes[target.attribute].isInherited)
            continue;
          unsigned from = siblingOf.lookup(source.occurrence);
          unsigned to = siblingOf.lookup(target.occurrence);
          if (joined.insert({from, to}).second)
            graph.siblingEdges.push_back({from, to, edge->span, edge->isImplied});
        }
    }
  }

  const Grammar& grammar;
  const Equations& equations;
  DependenceGraph graph;
  llvm::DenseMap<std::pair<OccurrenceId, AttributeId>, unsigned> nodes;
  llvm::DenseSet<std::pair<unsigned, unsigned>> drawn;
  llvm::DenseMap<VariableId, llvm::SmallSetVector<unsigned, 4>> inLocal;
};

ExprId alternativeOfStatement(const Grammar& grammar, const Equations& equations,
                              const Statement& statement) {
  if (ExprId expr = statement.block) {
    while (equations.parentOf[expr] != grammar.rules[statement.rule].body)
      expr = equations.parentOf[expr];
    return expr;
  }
  for (const Access& access : statement.accesses)
    if (ExprId expr =
            alternativeOf(grammar, equations, equations.variables[access.variable].occurrence))
      return expr;
  return {};
}

} // namespace

std::vector<DependenceGraph> drawDependenceGraphs(const Grammar& grammar,
                                                  const Equations& equations) {
  std::map<std::pair<RuleId, ExprId>, AlternativeParts> parts;
  for (OccurrenceId id : equations.occurrences.ids())
    if (const Occurrence& occurrence = equations.occurrences[id];
        !occurrence.isLeftSide() && !occurrence.collection)
      parts[{occurrence.rule, alternativeOf(grammar, equations, id)}].children.push_back(id);
  for (const Statement& statement : equations.statements)
    if (!statement.collects())
      parts[{statement.rule, alternativeOfStatement(grammar, equations, statement)}]
          .statements.push_back(&statement);

  std::vector<DependenceGraph> graphs;
  for (RuleId rule : grammar.rules.ids()) {
    ExprId body = grammar.rules[rule].body;
    for (ExprId alternative : body ? grammar.exprs[body].children : std::vector{ExprId()}) {
      DependenceGraph graph =
          GraphDrawer(grammar, equations, rule, alternative).draw(parts[{rule, alternative}]);
      if (!graph.nodes.empty())
        graphs.push_back(std::move(graph));
    }
  }
  return graphs;
}

} // namespace anoa
