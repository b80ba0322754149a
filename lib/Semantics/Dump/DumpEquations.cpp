// What the equations say: their statements, paths and dependences.
#include "DumpWriter.h"
#include "anoa/Semantics/Dump.h"

namespace anoa {
namespace {

std::string describeAccess(const Grammar& grammar, const Equations& equations,
                           const Access& access) {
  llvm::StringRef verb = !access.writes         ? "reads"
                         : access.reads         ? "updates"
                         : access.isConditional ? "may write"
                                                : "writes";
  const Variable& variable = equations.variables[access.variable];
  return fmt::format("{} {}{}{}{}", verb, equations.describe(grammar, access.variable),
                     variable.isCppLocal()                         ? " (a shared local)"
                     : variable.kind == Variable::Kind::Local      ? " (the rule's own copy)"
                     : variable.kind == Variable::Kind::MatchSoFar ? " (so far)"
                                                                   : "",
                     access.isMovable ? " (movable)" : "",
                     access.lends                         ? " (may point to it)"
                     : access.mayChange && !access.writes ? " (may change it)"
                                                          : "");
}

std::vector<llvm::StringRef> describeTraits(const Traits& traits) {
  std::vector<llvm::StringRef> words;
  for (auto [holds, word] : {std::pair(traits.isEffect, "is an effect"),
                             {traits.isOutput, "is an output"},
                             {traits.reports, "reports"},
                             {traits.guards, "guards the rest of its block"},
                             {traits.mayStop, "may stop the evaluation"},
                             {traits.isOpaque && !traits.isEffect, "is opaque"},
                             {traits.feedsScanner, "shares state with the scanner"},
                             {traits.steersScanner, "steers the scanner"}})
    if (holds)
      words.emplace_back(word);
  return words;
}

void dumpStatement(DumpWriter& out, const Grammar& grammar, const Equations& equations,
                   const Statement& statement) {
  std::vector<std::string> remarks;
  if (statement.isImplied)
    remarks.emplace_back("implied");
  out.line(1, statement.text(), remarks);
  for (const Access& access : statement.accesses)
    out.line(2, describeAccess(grammar, equations, access));
  for (llvm::StringRef trait : describeTraits(statement.traits))
    out.line(2, trait);
}

/// A dash starts each arc, whose last line is its symbol.
void dumpPathArc(DumpWriter& out, const Grammar& grammar, const Equations& equations,
                 const PathArc& arc) {
  std::string bullet = "- ";
  auto line = [&](const std::string& text, llvm::ArrayRef<std::string> remarks = {}) {
    out.line(2, std::exchange(bullet, "  ") + text, remarks);
  };
  for (const PathStep& step : arc.steps) {
    if (!step.statement) {
      line(equations.describe(grammar, step.settled) + " is final");
      continue;
    }
    const Statement& statement = equations.statements[step.statement];
    std::vector<std::string> names = describeAccesses(grammar, equations, statement);
    std::vector<std::string> remarks;
    remarkOnAccesses(remarks, "defines", step.defines, names);
    remarkOnAccesses(remarks, "needs the final", step.readsFinal, names);
    remarkOnAccesses(remarks, "stands before the symbol of", step.ahead & ~step.defines, names);
    line(statement.text(), remarks);
  }
  if (!arc.symbol)
    return line("end");
  std::vector<std::string> remarks;
  if (arc.inheritsLate)
    remarks.emplace_back("what it inherits is written later");
  line(fmt::format("{} -> state {}", printExpr(grammar, arc.symbol), arc.target), remarks);
}

void dumpGraph(DumpWriter& out, const Grammar& grammar, const DependenceGraph& graph) {
  if (graph.alternative)
    out.line(1, printExpr(grammar, graph.alternative));
  for (const DependenceGraph::Edge& edge : graph.edges) {
    std::vector<std::string> remarks;
    if (edge.isImplied)
      remarks.emplace_back("implied");
    out.line(2, graph.nodes[edge.to].label + " needs " + graph.nodes[edge.from].label, remarks);
  }
  for (const DependenceGraph::Edge& edge : graph.siblingEdges)
    out.line(2, fmt::format("so {} is visited before {}", graph.siblings[edge.from].label,
                            graph.siblings[edge.to].label));
}

} // namespace

std::string dumpStatements(const Grammar& grammar, const Equations& equations) {
  DumpWriter out(grammar);
  RuleId rule;
  auto statements = llvm::to_vector(llvm::make_pointer_range(equations.statements));
  std::ranges::sort(statements, {},
                    [](const Statement* each) { return std::pair(each->rule, each); });
  for (const Statement* statement : statements) {
    if (std::exchange(rule, statement->rule) != statement->rule)
      out.startRule(rule);
    dumpStatement(out, grammar, equations, *statement);
  }
  return out.finish();
}

std::string dumpPaths(const Grammar& grammar, const Equations& equations) {
  DumpWriter out(grammar);
  for (RuleId rule : grammar.rules.ids()) {
    if (!equations.paths[rule].hasSteps)
      continue;
    out.startRule(rule);
    for (auto [state, arcs] : llvm::enumerate(equations.paths[rule].states)) {
      out.line(1, fmt::format("state {}", state));
      for (const PathArc& arc : arcs)
        dumpPathArc(out, grammar, equations, arc);
    }
  }
  return out.finish();
}

std::string dump(const Grammar& grammar, const AttributeAnalysis& analysis) {
  DumpWriter out(grammar);
  out.line(0, fmt::format("class: {}", attributeClassName(analysis.attributeClass)));
  if (analysis.obstacle)
    out.line(1, "because " + analysis.obstacle->message);
  RuleId rule;
  for (const DependenceGraph& graph : analysis.graphs) {
    if (graph.edges.empty())
      continue;
    if (std::exchange(rule, graph.rule) != graph.rule)
      out.startRule(rule);
    dumpGraph(out, grammar, graph);
  }
  return out.finish();
}

} // namespace anoa
