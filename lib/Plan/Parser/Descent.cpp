#include "FunctionPlanner.h"
#include "Outlooks.h"
#include "TailCalls.h"

#include "anoa/Support/Digraph.h"

#include <cassert>

namespace anoa {
namespace {

using Part = DescentFunction::Part;

/// Code that would nest deeper than this continues at a label.
constexpr unsigned MostInlinedSteps = 24;
/// A rule that is called from more places than this has no part inlined at each.
constexpr size_t MostCallsToPeel = 8;

/// Whether the rule's leaves get a function of their own.
bool isWorthPeeling(const DescentInput& input, RuleId rule) {
  const PlanState& initial = input.machines.states[input.machines.rules[rule].states.front()];
  bool beginsWithAction = !initial.markers.empty() && initial.markers.front().isUnconditional;
  if (input.scanner.usesStream() || !input.scanner.isInlining() ||
      input.syntax.descent->loops[rule] || beginsWithAction || initial.exit)
    return false;
  size_t calls = 0;
  bool isRecursive = false;
  for (const PlanState& state : input.machines.states)
    for (const PlanArc& arc : state.arcs)
      if (arc.symbol == Symbol(rule)) {
        ++calls;
        isRecursive |= state.rule == rule;
      }
  return isRecursive && calls <= MostCallsToPeel &&
         FunctionPlanner(input, rule, Part::Whole).hasLeaf();
}

/// Clang inlines code with locals of any size, except into a function that calls itself. So the
/// frames that can grow unseen and repeat are those of the other rules on a cycle of calls.
void watchMutualRecursion(const DescentInput& input, DescentCode& code) {
  if (llvm::all_of(input.machines.actions, [](const Action& each) { return each.events.empty(); }))
    return;
  Digraph::Edges calls;
  for (const DescentFunction& function : code.functions) {
    auto add = [&](const DescentBranch& branch) {
      if (branch.kind == DescentBranch::Kind::Call)
        calls.emplace_back(function.rule.index(), branch.arc.symbol.rule().index());
    };
    for (const auto& [id, state] : function.states)
      llvm::for_each(state.branches, add);
    if (function.loop)
      for (const OperatorLoop::Operators& operators : function.loop->operators)
        add(operators.branch);
  }
  Digraph graph(input.grammar.rules.size(), calls);
  Digraph::Components cycles = graph.components();
  for (DescentFunction& function : code.functions) {
    uint32_t rule = function.rule.index();
    auto leadsBack = [&](uint32_t callee) { return cycles.of[callee] == cycles.of[rule]; };
    function.watchesStack = !llvm::is_contained(graph.successors(rule), rule) &&
                            llvm::any_of(graph.successors(rule), leadsBack);
  }
}

} // namespace

BranchCondition conditionOf(const DescentBranch& branch) {
  switch (branch.kind) {
  case DescentBranch::Kind::Read: return {branch.tokens, BranchCondition::Use::Consumes};
  case DescentBranch::Kind::Reject: return {branch.tokens, BranchCondition::Use::Rejects};
  default: return {branch.tokens, BranchCondition::Use::Peeks};
  }
}

FunctionPlanner::FunctionPlanner(const DescentInput& input, RuleId rule, Part part)
    : input(input), machines(input.machines), descent(*input.syntax.descent), rule(rule),
      initial(machines.rules[rule].states.front()), function{rule, part, part == Part::Leaves} {}

DescentFunction FunctionPlanner::run() && {
  std::vector<OperatorLoop::Operators> operators;
  if (descent.loops[rule])
    operators = listOperators();
  countArrivals(operators);
  arriveAt(initial, 0);
  if (descent.loops[rule])
    function.loop = planLoop(std::move(operators));
  // Planning a state may label more.
  for (size_t planned = 0; planned < function.labelled.size();)
    planState(function.labelled[planned++], 0);
  assert(function.states.size() == arrivals.size() && "every state that is reached has code");
  if (function.loop)
    dropJoinedStates();
  return std::move(function);
}

bool FunctionPlanner::hasLeaf() const {
  return llvm::any_of(branchesFrom(initial), [&](const auto& branch) { return isLeaf(branch); });
}

void FunctionPlanner::addBranches(std::vector<DescentBranch>& branches, PlanStateId id,
                                  const std::vector<ActionId>& actions) const {
  const PlanState& state = machines.states[id];
  const NetState& origin = input.syntax.net.states[state.origin];
  for (const PlanArc& arc : state.arcs) {
    assert(origin.arcOn(arc.symbol) && "an attributed machine refines that of the net");
    TokenSet tokens = descent.choices[state.origin].tokensOf(
        Move::follow(origin.arcOn(arc.symbol) - origin.arcs.data()));
    auto same = llvm::find_if(branches, [&](const DescentBranch& other) {
      return arc.symbol.isToken() && other.arc.symbol.isToken() && other.actions == actions &&
             other.arc.target == arc.target && other.arc.isKept == arc.isKept;
    });
    if (same != branches.end())
      same->tokens |= tokens;
    else if (arc.symbol.isToken() && !tokens.empty())
      branches.push_back({DescentBranch::Kind::Read, tokens, actions, arc});
    else if (!tokens.empty())
      branches.push_back({DescentBranch::Kind::Call, tokens, actions, arc,
                          descent.contextOf(state.origin, arc.symbol.rule()),
                          arc.isKept && readsTextOf(arc.symbol.rule())});
  }
  for (const PlanMarker& marker : state.markers) {
    std::vector<ActionId> longer = actions;
    longer.push_back(marker.action);
    addBranches(branches, marker.target, longer);
  }
}

std::vector<DescentBranch> FunctionPlanner::branchesFrom(PlanStateId id) const {
  std::vector<DescentBranch> branches;
  addBranches(branches, id, {});
  if (function.part != Part::Whole && id == initial)
    std::erase_if(branches, [&](const DescentBranch& branch) {
      return isLeaf(branch) != (function.part == Part::Leaves);
    });
  return branches;
}

DescentBranch FunctionPlanner::branchToRest() const {
  DescentBranch rest{DescentBranch::Kind::CallRest, input.grammar.noTokens()};
  std::vector<DescentBranch> branches;
  addBranches(branches, initial, {});
  for (const DescentBranch& branch : branches)
    if (!isLeaf(branch))
      rest.tokens |= branch.tokens;
  return rest;
}

bool FunctionPlanner::isLeaf(const DescentBranch& branch) const {
  PlanStateId id = branch.arc.target;
  while (const PlanMarker* marker = unconditionalMarker(id))
    id = marker->target;
  return branch.kind == DescentBranch::Kind::Read && machines.states[id].arcs.empty() &&
         machines.states[id].markers.empty();
}

const PlanMarker* FunctionPlanner::unconditionalMarker(PlanStateId id) const {
  const std::vector<PlanMarker>& markers = machines.states[id].markers;
  return !markers.empty() && markers.front().isUnconditional ? &markers.front() : nullptr;
}

bool FunctionPlanner::readsTextOf(RuleId callee) const {
  auto reads = [&](ActionId action) {
    return action && llvm::any_of(machines.actions[action].events, [&](const Event& event) {
             return bindsText(machines, event) && event.symbol == Symbol(callee);
           });
  };
  return input.texts.ofRules && llvm::any_of(machines.rules[rule].states, [&](PlanStateId id) {
           return reads(machines.states[id].exit) ||
                  llvm::any_of(machines.states[id].markers,
                               [&](const PlanMarker& marker) { return reads(marker.action); });
         });
}

void FunctionPlanner::countArrivals(llvm::ArrayRef<OperatorLoop::Operators> operators) {
  llvm::SmallVector<PlanStateId> work;
  auto arrive = [&](PlanStateId id) {
    if (++arrivals[id] == 1)
      work.push_back(id);
  };
  arrive(initial);
  for (const OperatorLoop::Operators& each : operators)
    arrive(each.branch.arc.target);
  while (!work.empty()) {
    PlanStateId id = work.pop_back_val();
    if (const PlanMarker* marker = unconditionalMarker(id))
      arrive(marker->target);
    else
      for (const DescentBranch& branch : branchesFrom(id))
        arrive(branch.arc.target);
  }
}

void FunctionPlanner::arriveAt(PlanStateId id, unsigned nesting) {
  if (arrivals.lookup(id) == 1 && nesting < MostInlinedSteps)
    planState(id, nesting + 1);
  else if (!std::exchange(function.states[id].hasLabel, true))
    function.labelled.push_back(id);
}

void FunctionPlanner::planState(PlanStateId id, unsigned nesting) {
  DescentState& planned = function.states[id];
  assert(!planned.marker && planned.branches.empty() && "a state is written once");
  if (const PlanMarker* marker = unconditionalMarker(id)) {
    planned.marker = *marker;
    return arriveAt(marker->target, nesting);
  }
  planned.branches = branchesFrom(id);
  if (id == rightOperand)
    planned.branches.front().context.reset();
  for (const DescentBranch& branch : planned.branches)
    arriveAt(branch.arc.target, nesting);

  const PlanState& state = machines.states[id];
  const Choice& choice = descent.choices[state.origin];
  if (function.part == Part::Leaves && id == initial)
    planned.branches.push_back(branchToRest());
  if (state.exit)
    planned.branches.push_back(
        {DescentBranch::Kind::Return, choice.tokensOf(Move::leave()), {state.exit}});
  planned.branches.push_back({DescentBranch::Kind::Reject, choice.tokensOf(Move::reject())});
  std::erase_if(planned.branches, [](const auto& branch) { return branch.tokens.empty(); });
  planned.dispatch = planDispatch(
      llvm::to_vector<4>(llvm::map_range(planned.branches, conditionOf)), input.scanner,
      input.follow ? input.follow->atState[state.origin].always : TokenSet());
}

DescentCode planDescentCode(const Grammar& grammar, const SyntaxAnalysis& syntax,
                            const AttributedNet& machines, const TextNeeds& texts,
                            ScannerPlanner& scanner) {
  assert(syntax.descent);
  DescentCode code{
      {}, {}, IdSet<RuleId>(grammar.rules.size()), IdSet<RuleId>(grammar.rules.size())};
  if (const SoftTokens* soft = scanner.softTokens())
    code.follow = findOutlooks(syntax, *soft);
  DescentInput input{grammar, syntax, machines, texts, scanner, code.follow};
  BranchCondition end{grammar.noTokens(), BranchCondition::Use::Consumes};
  end.tokens.insert(EndToken);
  for (auto [entry, start] : llvm::zip_equal(grammar.entries, syntax.net.starts))
    code.entries.push_back({syntax.descent->contextOf(syntax.net.machines[start].initial, entry),
                            planDispatch(end, scanner, grammar.noTokens())});
  for (RuleId rule : grammar.rules.ids()) {
    if (isWorthPeeling(input, rule)) {
      code.functions.push_back(FunctionPlanner(input, rule, Part::Leaves).run());
      code.functions.push_back(FunctionPlanner(input, rule, Part::Rest).run());
    } else {
      code.functions.push_back(FunctionPlanner(input, rule, Part::Whole).run());
    }
    if (const auto& loop = code.functions.back().loop; loop && loop->contextCount > 1)
      code.takeContext.insert(rule);
  }
  watchMutualRecursion(input, code);
  planTailCalls(input, code);
  if (code.follow)
    planFollowBits(syntax, machines, scanner, code);
  return code;
}

} // namespace anoa
