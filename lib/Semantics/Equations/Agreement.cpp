// Runs a rule's paths in pairs over the same symbols, to find two that end alike and differ.
#include "Paths.h"

#include "anoa/Support/Limits.h"

#include <map>
#include <set>

namespace anoa {
namespace {

std::vector<const Statement*> statementsOf(const Equations& equations,
                                           llvm::ArrayRef<PathStep> steps) {
  std::vector<const Statement*> statements;
  for (const PathStep& step : steps)
    if (step.statement)
      statements.push_back(&equations.statements[step.statement]);
  return statements;
}

/// The first statement that one list has and the other lacks; null if they agree.
const Statement* differingStatement(const Grammar& grammar, const Equations& equations,
                                    llvm::ArrayRef<PathStep> first,
                                    llvm::ArrayRef<PathStep> second) {
  auto sameName = [&](const Access& a, const Access& b) {
    return equations.describe(grammar, a.variable) == equations.describe(grammar, b.variable);
  };
  auto same = [&](const Statement* a, const Statement* b) {
    return a == b ||
           (a->shape == b->shape && std::ranges::equal(a->accesses, b->accesses, sameName));
  };
  std::vector<const Statement*> ours = statementsOf(equations, first);
  std::vector<const Statement*> theirs = statementsOf(equations, second);
  auto [a, b] = std::ranges::mismatch(ours, theirs, same);
  if (b != theirs.end())
    return *b;
  return a != ours.end() ? *a : nullptr;
}

class AgreementChecker {
public:
  AgreementChecker(const Grammar& grammar, RuleId rule, Equations& equations)
      : grammar(grammar), rule(rule), equations(equations), paths(equations.paths[rule]) {}

  bool run(Diagnostics& diagnostics) {
    pairs.push_back({0, 0, std::nullopt, 0, {}});
    for (size_t index = 0; index < pairs.size(); ++index) {
      if (pairs.size() > 50 * limits::MachineStates) {
        diagnostics.error({"path-limit"}, grammar.rules[rule].span,
                          "too many paths through rule '{}' match the same symbols; split it",
                          grammar.rules[rule].name);
        return false;
      }
      if (std::optional<Span> where = advance(index)) {
        std::vector<ExprId> symbols;
        for (size_t i = index; i != 0; i = pairs[i].parent)
          symbols.push_back(pairs[i].symbol);
        std::ranges::reverse(symbols);
        reportDisagreement(grammar, rule, symbols, *where, diagnostics);
        return false;
      }
    }
    paths.twins.assign(twins.begin(), twins.end());
    return true;
  }

private:
  struct Pair {
    uint32_t first;
    uint32_t second;
    std::optional<Span> difference;
    size_t parent;
    ExprId symbol;
  };

  uint32_t letterOf(const PathArc& arc) const {
    return arc.symbol ? grammar.exprs[arc.symbol].symbol.letter() : UINT32_MAX;
  }

  std::optional<Span> difference(const PathArc& a, const PathArc& b) const {
    if (const Statement* statement = differingStatement(grammar, equations, a.steps, b.steps))
      return statement->span;
    if (!a.symbol)
      return std::nullopt;
    const Occurrence& first = equations.occurrences[equations.occurrenceOf[a.symbol]];
    const Occurrence& second = equations.occurrences[equations.occurrenceOf[b.symbol]];
    if (first.name != second.name && !(first.variables.empty() && second.variables.empty()))
      return grammar.exprs[b.symbol].span;
    return std::nullopt;
  }

  /// Returns where the paths differed, if both can end here.
  std::optional<Span> advance(size_t index) {
    Pair pair = pairs[index];
    std::multimap<uint32_t, const PathArc*> theirs;
    for (const PathArc& arc : paths.states[pair.second])
      theirs.emplace(letterOf(arc), &arc);
    for (const PathArc& a : paths.states[pair.first]) {
      for (auto [letter, b] : llvm::make_range(theirs.equal_range(letterOf(a)))) {
        std::optional<Span> where = pair.difference ? pair.difference : difference(a, *b);
        if (!a.symbol) {
          if (where)
            return where;
          continue;
        }
        OccurrenceId first = equations.occurrenceOf[a.symbol];
        OccurrenceId second = equations.occurrenceOf[b->symbol];
        if (first != second)
          twins.insert(std::minmax(first, second));
        auto [low, high] = std::minmax(a.target, b->target);
        if (seen.emplace(low, high, where.has_value()).second)
          pairs.push_back({low, high, where, index, a.symbol});
      }
    }
    return std::nullopt;
  }

  const Grammar& grammar;
  RuleId rule;
  const Equations& equations;
  RulePaths& paths;
  std::vector<Pair> pairs;
  std::set<std::tuple<uint32_t, uint32_t, bool>> seen;
  std::set<std::pair<OccurrenceId, OccurrenceId>> twins;
};

} // namespace

bool checkAgreement(const Grammar& grammar, RuleId rule, Equations& equations,
                    Diagnostics& diagnostics) {
  return !equations.paths[rule].hasSteps ||
         AgreementChecker(grammar, rule, equations).run(diagnostics);
}

bool stepsAgree(const Grammar& grammar, const Equations& equations, llvm::ArrayRef<PathStep> first,
                llvm::ArrayRef<PathStep> second) {
  return differingStatement(grammar, equations, first, second) == nullptr;
}

Span firstDifference(const Grammar& grammar, const Equations& equations,
                     llvm::ArrayRef<PathStep> first, llvm::ArrayRef<PathStep> second) {
  return differingStatement(grammar, equations, first, second)->span;
}

void reportDisagreement(const Grammar& grammar, RuleId rule, llvm::ArrayRef<ExprId> symbols,
                        Span where, Diagnostics& diagnostics) {
  diagnostics.error({"paths-disagree"}, where,
                    "two paths through '{}' match {}, and only one of them has this; paths that "
                    "match the same symbols must agree in their equations and outputs",
                    grammar.rules[rule].name, describePath(grammar, symbols));
}

} // namespace anoa
