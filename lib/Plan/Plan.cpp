#include "anoa/Plan/Plan.h"

#include "anoa/Analysis/OpenChoices.h"

#include <cassert>

namespace anoa {
namespace {

/// Direct code for a larger automaton takes too long to compile for what it gains.
constexpr size_t MostCodedStates = 600;
constexpr size_t MostCodedTransitions = 12000;
/// Above this, inlining the scanner at every use costs more in size and compile time than it gains.
constexpr size_t MostStatesToInlineScanner = 250;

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

/// Takes the fastest parser that the options allow, and evaluates as early as that parser can.
class MethodChooser {
public:
  MethodChooser(const Grammar& grammar, const SyntaxAnalysis& syntax, const Equations& equations,
                const SoftTokens* soft, const PlanOptions& options)
      : grammar(grammar), syntax(syntax), equations(equations), soft(soft), options(options) {}

  std::optional<ParserPlan> run(Diagnostics& diagnostics) && {
    if (options.parser == ParserKind::Earley) {
      plan.form = ParserPlan::Form::Earley;
      plan.kind = ParserKind::Earley;
      if (hasOpenChoices(grammar, syntax.automaton, soft)) {
        plan.lr = planLrMachine(syntax.net, syntax.automaton);
        plan.lookahead = planLookahead(grammar, plan.lr->net, plan.lr->automaton, soft)
                             .value_or(LookaheadPlan());
      }
    } else if (evaluatesDuringParse()) {
      plan.treeBuilding =
          equations.statements.empty() ? TreeBuilding::IfAsked : TreeBuilding::Never;
      return std::move(plan);
    } else if (std::optional<Note> obstacle = chooseParser(nullptr)) {
      diagnostics.error({"automaton-limit"}, obstacle->span, "cannot build a parser: {}",
                        obstacle->message);
      return std::nullopt;
    }
    plan.treeBuilding = equations.statements.empty() ? TreeBuilding::IfAsked : TreeBuilding::Always;
    return std::move(plan);
  }

private:
  bool evaluatesDuringParse() {
    // Generated code never takes an `error`: it fails, and the runtime's parser starts again.
    if (std::optional<Span> errorRule = findErrorRule(grammar, syntax.net))
      plan.whyTree = {*errorRule, "recovery by this 'error' may discard what has been parsed"};
    else if (options.evaluate == EvaluationTime::Auto)
      return !(plan.whyTree = chooseParser(&equations));
    return false;
  }

  /// Takes the fastest parser that can run `evaluated` as it goes, or else says why there is none.
  std::optional<Note> chooseParser(const Equations* evaluated) {
    std::optional<Note> againstDescent;
    if (syntax.descent && options.style == ParserStyle::Auto &&
        !findSoftRivals(grammar, syntax.automaton, soft)) {
      OrObstacle<AttributedNet> descent = attributeForDescent(grammar, syntax, evaluated);
      if (descent.plan)
        return takeDescent(std::move(*descent.plan));
      againstDescent = descent.obstacle;
      if (options.parser == ParserKind::Ell)
        return againstDescent;
    }
    OrObstacle<MarkedAutomaton> made = attributeForShiftReduce(grammar, syntax, evaluated);
    if (!made.plan)
      return againstDescent.value_or(made.obstacle);
    bool isCoded = options.style == ParserStyle::Auto ? isSmall(made.plan->automaton)
                                                      : options.style == ParserStyle::Code;
    plan.form = isCoded ? ParserPlan::Form::ShiftReduceCode : ParserPlan::Form::ShiftReduceTables;
    plan.kind = syntax.lrOptions.method == LrMethod::Lalr ? ParserKind::Lalr : ParserKind::Elr;
    plan.machines = std::move(made.plan->machines);
    plan.lr = planLrMachine(std::move(made.plan->net), std::move(made.plan->automaton));
    plan.lookahead = planLookahead(grammar, plan.lr->net, plan.lr->automaton, soft);
    return std::nullopt;
  }

  std::optional<Note> takeDescent(AttributedNet machines) {
    OrObstacle<MarkedAutomaton> forErrors = attributeForShiftReduce(grammar, syntax, nullptr);
    if (!forErrors.plan)
      return forErrors.obstacle;
    plan.form = ParserPlan::Form::Descent;
    plan.kind = ParserKind::Ell;
    plan.machines = std::move(machines);
    // Markers may hide that a move is needless.
    plan.lr =
        needsLookahead(forErrors.plan->automaton)
            ? planLrMachine(syntax.net, syntax.automaton)
            : planLrMachine(std::move(forErrors.plan->net), std::move(forErrors.plan->automaton));
    return std::nullopt;
  }

  const Grammar& grammar;
  const SyntaxAnalysis& syntax;
  const Equations& equations;
  const SoftTokens* soft;
  const PlanOptions& options;
  ParserPlan plan;
};

const Statement* findStatement(const Equations& equations,
                               llvm::function_ref<bool(const Traits&)> test) {
  auto found = llvm::find_if(equations.statements, [&](auto& each) { return test(each.traits); });
  return found == equations.statements.end() ? nullptr : &*found;
}

/// Equations that the scanner visibly needs must run during the parse, if need be out of order.
std::optional<ParserPlan> chooseMethod(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                       const Equations& equations, const SoftTokens* soft,
                                       const PlanOptions& options, Diagnostics& diagnostics) {
  std::optional<ParserPlan> plan =
      MethodChooser(grammar, syntax, equations, soft, options).run(diagnostics);
  const Statement* shared = findStatement(equations, std::mem_fn(&Traits::visiblyFeedsScanner));
  if (!plan || plan->treeBuilding != TreeBuilding::Always || !shared)
    return plan;
  for (bool keepsVariables : {true, false}) {
    Equations loose = withLooserOrder(grammar, equations, keepsVariables);
    std::optional<ParserPlan> other =
        MethodChooser(grammar, syntax, loose, soft, options).run(diagnostics);
    if (!other || other->treeBuilding == TreeBuilding::Always)
      continue;
    diagnostics
        .warning({"order-not-kept"}, plan->whyTree->span,
                 "{}; so it may run out of the order written", plan->whyTree->message)
        .notes.push_back({shared->span, "a tree would keep the order, but a scanner action shares "
                                        "state with this"});
    return other;
  }
  Message& error = diagnostics.error(
      {"scanner-needs-equations"}, shared->span,
      "a scanner action shares state with this, so it has to run during the parse; "
      "but the equations can only run afterwards, over the tree");
  if (plan->whyTree)
    error.notes.push_back(*plan->whyTree);
  if (findErrorRule(grammar, syntax.net))
    error.notes.back().message +=
        "; remove the 'error' rules, and the first syntax error is still reported";
  return std::nullopt;
}

/// Gives false after an error: something rules out reading on.
bool checkLookahead(const Grammar& grammar, const Equations& equations, const PlanOptions& options,
                    const ParserPlan& plan, Diagnostics& diagnostics) {
  const Note& why = plan.lookahead->why;
  auto refuse = [&](llvm::StringRef obstacle, Note note) {
    diagnostics.error({"lookahead-ruled-out"}, why.span, "{}, {}", why.message, obstacle)
        .notes.push_back(std::move(note));
    return false;
  };
  if (options.parser == ParserKind::Ell)
    return refuse("which recursive descent cannot do",
                  {grammar.lookahead->span, "--parser=auto and --parser=elr look ahead"});
  auto acting = llvm::find_if(grammar.patterns, [](const Pattern& one) { return one.action; });
  if (plan.lookahead->rivals == LookaheadPlan::SoftRivals::Any && acting != grammar.patterns.end())
    return refuse("but it would then scan the text of a soft token in several ways, and a scanner "
                  "action cannot be taken back",
                  {acting->action->span, "this action could run on a reading that is not chosen"});
  if (const Statement* shared = findStatement(equations, std::mem_fn(&Traits::visiblyFeedsScanner)))
    return refuse(
        "but no equation runs while it does, and the scanner needs one to make the tokens",
        {shared->span, "a scanner action shares state with this"});
  return true;
}

/// Decides whether `parse_tree` runs the equations, and warns where the scanner misses them.
void planSteering(const Grammar& grammar, const Equations& equations, ParserPlan& plan,
                  Diagnostics& diagnostics) {
  auto warn = [&](bool Traits::* trait, llvm::StringRef why) -> Message& {
    Span span = findStatement(equations, [&](const Traits& traits) { return traits.*trait; })->span;
    // `%pure` is no advice where the spec shows the variable.
    return diagnostics.warning(
        {"scanner-shares-state"}, span, "this may share state with a scanner action, but {}{}", why,
        trait == &Traits::steersScanner
            ? ""
            : "; if it does not, name the functions and types that either uses in %pure");
  };
  if (plan.treeBuilding == TreeBuilding::Always) {
    for (auto trait : {&Traits::steersScanner, &Traits::feedsScanner, &Traits::maySteerUnseen})
      if (equations.traits.*trait) {
        Message& warning = warn(trait, "it runs only when all has been scanned");
        if (plan.whyTree)
          warning.notes.push_back(*plan.whyTree);
        break;
      }
    return;
  }
  if (plan.lookahead && equations.traits.feedsScanner)
    warn(&Traits::feedsScanner,
         "the scanner may be further on by then, since the parser looks ahead")
        .notes.push_back(plan.lookahead->why);
  plan.treeTakesInherited = equations.traits.namesScannerState;
  bool lacksInherited =
      !plan.treeTakesInherited && llvm::any_of(grammar.entries, [&](RuleId entry) {
        return !grammar.rules[entry].inherited.empty();
      });
  plan.steersScanner = equations.traits.steersScanner && !lacksInherited;
  if (equations.traits.steersScanner && lacksInherited)
    warn(&Traits::steersScanner, "parse_tree has no inherited attributes to run it with");
  else if (!equations.traits.steersScanner && equations.traits.maySteerUnseen)
    warn(&Traits::maySteerUnseen, "parse_tree and error recovery go on without it unless the spec "
                                  "shows it changing a variable that the action reads");
}

CodePlan planCode(const Grammar& grammar, const SyntaxAnalysis& syntax, const ParserPlan& plan,
                  ScannerPlanner scanner) {
  CodePlan code{{}, findTextNeeds(plan.machines)};
  auto take = [&](auto parser) {
    code.frameSize = measureFrames(plan.machines, parser);
    code.parser = std::move(parser);
  };
  if (plan.lookahead && plan.form != ParserPlan::Form::Earley)
    scanner.serveLookahead();
  if (plan.lr)
    scanner.findSettledTokens(plan.lr->automaton);
  if (plan.form == ParserPlan::Form::Descent) {
    take(planDescentCode(grammar, syntax, plan.machines, code.texts, scanner));
  } else if (plan.form != ParserPlan::Form::Earley) {
    ShiftReduceInput input{grammar,
                           plan.machines,
                           *plan.lr,
                           code.texts,
                           plan.treeBuilding != TreeBuilding::Never,
                           plan.lookahead.has_value()};
    if (plan.form == ParserPlan::Form::ShiftReduceCode)
      take(planStateCode(input, scanner));
    else
      take(planTableCode(input));
  }
  code.scanner = std::move(scanner).finish();
  return code;
}

} // namespace

std::optional<ParserPlan> planParser(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                     const Equations& equations, const ScannerDfa* scanner,
                                     const PlanOptions& options, Diagnostics& diagnostics) {
  assert(syntax.acceptable);
  size_t errors = diagnostics.errorCount();
  std::vector<ScannerAction> actions = readScannerActions(grammar, diagnostics);
  if (diagnostics.errorCount() != errors)
    return std::nullopt;
  const SoftTokens* soft = scanner ? scanner->soft.get() : nullptr;
  std::optional<ParserPlan> plan =
      chooseMethod(grammar, syntax, equations, soft, options, diagnostics);
  if (!plan ||
      (plan->lookahead && !checkLookahead(grammar, equations, options, *plan, diagnostics)))
    return std::nullopt;
  planSteering(grammar, equations, *plan, diagnostics);
  if (plan->treeBuilding == TreeBuilding::Always)
    plan->tree = planTreeEvaluation(grammar, equations, diagnostics);
  bool inlines = syntax.net.states.size() <= MostStatesToInlineScanner;
  if (scanner && options.plansCode)
    plan->code = planCode(grammar, syntax, *plan, {grammar, *scanner, inlines, std::move(actions)});
  return plan;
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
  std::string further = plan.lookahead ? ", with lookahead" : "";
  switch (plan.form) {
  case ParserPlan::Form::Descent: return "recursive descent";
  case ParserPlan::Form::ShiftReduceCode: return "shift-reduce, as direct code" + further;
  case ParserPlan::Form::ShiftReduceTables: return "shift-reduce, on tables" + further;
  case ParserPlan::Form::Earley: break;
  }
  return "Earley's method";
}

std::string describeEvaluation(const Equations& equations, const ParserPlan& plan) {
  if (!plan.tree)
    return equations.statements.empty() ? "nothing to evaluate" : "during the parse, with no tree";
  if (!plan.tree->schedule.sweep)
    return "on the tree, in the order of dependences";
  size_t sweeps = plan.tree->schedule.sweep->sweeps.size();
  return sweeps == 1 ? "one sweep over the tree" : fmt::format("{} sweeps over the tree", sweeps);
}

} // namespace anoa
