#include "anoa/Plan/Plan.h"

namespace anoa {
namespace {

/// Direct code for a larger automaton takes too long to compile for what it gains.
constexpr size_t MostCodedStates = 600;
constexpr size_t MostCodedTransitions = 12000;

std::optional<Span> findErrorRule(const Grammar& grammar, const Net& net) {
  for (const NetState& state : net.states)
    if (const Arc* arc = state.arcOn(ErrorToken))
      return arc->origins.empty() ? grammar.rules[state.machine].span
                                  : grammar.exprs[arc->origins.front()].span;
  return std::nullopt;
}

bool isSmall(const LrAutomaton& automaton) {
  size_t transitions = 0;
  for (const LrState& state : automaton.states)
    transitions += state.transitions.size();
  return automaton.states.size() <= MostCodedStates && transitions <= MostCodedTransitions;
}

class Planner {
public:
  Planner(const Grammar& grammar, const SyntaxAnalysis& syntax, const Equations& equations,
          const PlanOptions& options)
      : grammar(grammar), syntax(syntax), equations(equations), options(options),
        mayDescend(syntax.descent && options.style == ParserStyle::Auto) {
    bool isLalr = syntax.lrOptions.method == LrMethod::Lalr;
    plan.kind = isLalr ? ParserKind::Lalr : ParserKind::Elr;
  }

  std::optional<ParserPlan> run(Diagnostics& diagnostics) {
    std::optional<Span> errorRule = findErrorRule(grammar, syntax.net);
    if (options.parser == ParserKind::Earley) {
      plan.form = ParserPlan::Form::Earley;
      plan.kind = ParserKind::Earley;
    } else if (!errorRule && options.evaluate == EvaluationTime::Auto && chooseParser(&equations)) {
      plan.whyTree.reset();
      return finish(diagnostics);
    } else {
      // The fast parser never takes an `error`: it fails, and the runtime's parser starts again.
      if (errorRule)
        plan.whyTree = {*errorRule, "recovery by this 'error' may discard what has been parsed"};
      std::optional<Note> whyTree = plan.whyTree;
      if (!chooseParser(nullptr))
        return refuse(diagnostics);
      plan.whyTree = whyTree;
    }
    if (!equations.statements.empty())
      plan.tree = planTreeEvaluation(grammar, equations);
    return finish(diagnostics);
  }

private:
  /// Takes the fastest parser that can evaluate `evaluated` as it goes.
  bool chooseParser(const Equations* evaluated) {
    if (mayDescend) {
      OrObstacle<AttributedNet> descent = attributeForDescent(grammar, syntax, evaluated);
      plan.descent = std::move(descent.plan);
      if (plan.descent) {
        plan.kind = ParserKind::Ell;
        return planShiftReduce(nullptr);
      }
      plan.whyTree = descent.obstacle;
      if (options.parser == ParserKind::Ell)
        return false;
    }
    if (!planShiftReduce(evaluated))
      return false;
    bool isCoded = options.style == ParserStyle::Auto ? isSmall(plan.shiftReduce->automaton)
                                                      : options.style == ParserStyle::Code;
    plan.form = isCoded ? ParserPlan::Form::ShiftReduceCode : ParserPlan::Form::ShiftReduceTables;
    return true;
  }

  bool planShiftReduce(const Equations* evaluated) {
    OrObstacle<MarkedAutomaton> made = attributeForShiftReduce(grammar, syntax, evaluated);
    if (!made.plan && (!plan.whyTree || !evaluated))
      plan.whyTree = made.obstacle;
    plan.shiftReduce = std::move(made.plan);
    return plan.shiftReduce.has_value();
  }

  std::nullopt_t refuse(Diagnostics& diagnostics) const {
    diagnostics.error(plan.whyTree->span, "cannot build a parser: {}", plan.whyTree->message);
    return std::nullopt;
  }

  std::optional<ParserPlan> finish(Diagnostics& diagnostics) {
    if (!plan.tree || !equations.traits.feedsScanner)
      return std::move(plan);
    const Statement& shared = *llvm::find_if(
        equations.statements, [](const Statement& each) { return each.traits.feedsScanner; });
    Diagnostic& error = diagnostics.error(
        shared.span, "a scanner action shares state with this, so it has to run during the parse; "
                     "but the equations can only run afterwards, over the tree");
    if (plan.whyTree)
      error.notes.push_back(*plan.whyTree);
    return std::nullopt;
  }

  const Grammar& grammar;
  const SyntaxAnalysis& syntax;
  const Equations& equations;
  const PlanOptions& options;
  bool mayDescend;
  ParserPlan plan;
};

} // namespace

std::optional<ParserPlan> planParser(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                     const Equations& equations, const PlanOptions& options,
                                     Diagnostics& diagnostics) {
  return Planner(grammar, syntax, equations, options).run(diagnostics);
}

llvm::StringRef parserName(const ParserPlan& plan) {
  switch (plan.kind) {
  case ParserKind::Ell: return "ell";
  case ParserKind::Lalr: return "lalr";
  case ParserKind::Earley: return "earley";
  default: return "elr";
  }
}

std::string describeParser(const ParserPlan& plan) {
  switch (plan.form) {
  case ParserPlan::Form::Descent: return "recursive descent";
  case ParserPlan::Form::ShiftReduceCode: return "shift-reduce, as direct code";
  case ParserPlan::Form::ShiftReduceTables: return "shift-reduce, on tables";
  case ParserPlan::Form::Earley: break;
  }
  return "Earley's method";
}

std::string describeEvaluation(const Equations& equations, const ParserPlan& plan) {
  if (!plan.tree)
    return equations.statements.empty() ? "nothing to evaluate" : "during the parse, with no tree";
  if (!plan.tree->sweep)
    return "on the tree, in the order of dependences";
  size_t sweeps = plan.tree->sweep->sweeps.size();
  return sweeps == 1 ? "one sweep over the tree" : fmt::format("{} sweeps over the tree", sweeps);
}

} // namespace anoa
