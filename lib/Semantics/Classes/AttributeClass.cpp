#include "anoa/Semantics/AttributeClass.h"

#include "Graphs.h"
#include "Obstacles.h"
#include "anoa/Support/Limits.h"

namespace anoa {
namespace {

class Classifier {
public:
  Classifier(const Grammar& grammar, const Equations& equations, Diagnostics& diagnostics)
      : grammar(grammar), equations(equations), diagnostics(diagnostics),
        operations(listOperations(grammar, equations)) {}

  AttributeAnalysis run() {
    analysis.graphs = drawDependenceGraphs(grammar, equations);
    analysis.attributeClass = classify();
    return std::move(analysis);
  }

private:
  /// The search points into the dependences.
  struct Test {
    VisitModel model;
    Dependences dependences;
    CycleSearch search;

    bool passes() const { return search.verdict == CycleSearch::Verdict::NoCycle; }
    const Rule& rule(const Grammar& grammar) const {
      return grammar.rules[search.trees[search.root].rule];
    }
  };

  Test test(VisitModel model) const {
    IdSet<AttributeId> unwatched(equations.attributes.size());
    Test result{model, listDependences(grammar, equations, operations, model, unwatched), {}};
    result.search = searchForCycle(grammar, equations, result.dependences);
    return result;
  }

  AttributeClass blame(const Test& failed, AttributeClass found) {
    const Rule& rule = failed.rule(grammar);
    analysis.obstacle =
        failed.search.verdict == CycleSearch::Verdict::Cycle
            ? explainVisitOrder(grammar, equations, failed.search, failed.model)
            : Note{rule.span, fmt::format("'{}' has too many paths to tell if a faster class holds",
                                          rule.name)};
    return found;
  }

  bool isCircular() {
    Test exact = test(VisitModel::Exact);
    if (exact.search.verdict == CycleSearch::Verdict::Cycle) {
      const Diagnostic& error = diagnostics.add(
          {"circular-attributes"}, explainCircularity(grammar, equations, exact.search));
      analysis.obstacle = {error.span, error.message};
    } else if (exact.search.verdict == CycleSearch::Verdict::TooLarge) {
      diagnostics.error({"circularity-undecided"}, exact.rule(grammar).span,
                        "the attributes may be circular, and the exact test gave up at '{}' after "
                        "{} dependence graphs; make its alternatives depend on the same attributes",
                        exact.rule(grammar).name, limits::CircularityGraphs);
    }
    return !exact.passes();
  }

  AttributeClass classify() {
    if (llvm::all_of(grammar.rules, [](const Rule& rule) { return rule.inherited.empty(); }))
      return isCircular() ? AttributeClass::Circular : AttributeClass::S;
    if (Test sweep = test(VisitModel::OneSweep); !sweep.passes())
      return isCircular() ? AttributeClass::Circular : blame(sweep, AttributeClass::MultiSweep);
    if (Test leftToRight = test(VisitModel::LeftToRight); !leftToRight.passes())
      return blame(leftToRight, AttributeClass::OneSweep);
    analysis.obstacle = explainInheritance(grammar, equations);
    return AttributeClass::L;
  }

  const Grammar& grammar;
  const Equations& equations;
  Diagnostics& diagnostics;
  Operations operations;
  AttributeAnalysis analysis;
};

} // namespace

llvm::StringRef attributeClassName(AttributeClass attributeClass) {
  switch (attributeClass) {
  case AttributeClass::None: return "none";
  case AttributeClass::S: return "S";
  case AttributeClass::L: return "L";
  case AttributeClass::OneSweep: return "one-sweep";
  case AttributeClass::MultiSweep: return "multi-sweep";
  case AttributeClass::Circular: break;
  }
  return "circular";
}

AttributeAnalysis classifyAttributes(const Grammar& grammar, const Equations& equations,
                                     Diagnostics& diagnostics) {
  if (grammar.attributes.empty())
    return {};
  return Classifier(grammar, equations, diagnostics).run();
}

} // namespace anoa
