// The loop of a left-recursive rule.
#include "ActionKeys.h"
#include "FunctionPlanner.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"

#include <cassert>

namespace anoa {
namespace {

using Operators = OperatorLoop::Operators;

/// Fewer first bytes than this are tested as quickly one by one.
constexpr size_t FewestBytesForTable = 4;

/// Gives two branches of a function the same key if they do the same from there on.
class BranchKeys {
public:
  using Key = std::vector<uint32_t>;

  BranchKeys(const DescentInput& input, const DescentFunction& function)
      : machines(input.machines), texts(input.texts), function(function),
        actionKeys(input.grammar) {}

  Key of(const DescentBranch& branch) {
    key.clear();
    addBranch(branch);
    return key;
  }

private:
  enum Tag : uint32_t { RunAction, GoToLabel, Choose, TakeBranch };
  static constexpr uint32_t None = UINT32_MAX;

  void add(std::initializer_list<uint32_t> numbers) { key.insert(key.end(), numbers); }

  void addAction(ActionId id) {
    const Action& action = machines.actions[id];
    if (!action.events.empty())
      add({RunAction, actionKeys.of(action), machines.states[action.from].depth.value_or(None),
           texts.afterOneToken.contains(action.from)});
  }

  void addBranch(const DescentBranch& branch) {
    for (ActionId action : branch.actions)
      addAction(action);
    add({TakeBranch, static_cast<uint32_t>(branch.kind)});
    const PlanArc& arc = branch.arc;
    if (!arc.target)
      return;
    add({arc.isKept ? *machines.states[arc.target].depth : None});
    if (branch.kind == DescentBranch::Kind::Read) {
      add({texts.afterOneToken.contains(arc.target)});
    } else {
      add({arc.symbol.letter(), branch.context.value_or(None), branch.keepsText});
      for (RegisterId passed : arc.inherited)
        add({passed.index()});
    }
    addState(arc.target);
  }

  void addState(PlanStateId id) {
    const DescentState& state = function.states.at(id);
    if (state.hasLabel)
      return add({GoToLabel, id.index()});
    if (state.marker) {
      addAction(state.marker->action);
      return addState(state.marker->target);
    }
    bool looks = !state.dispatch.groups.empty();
    add({Choose, static_cast<uint32_t>(state.branches.size())});
    for (const DescentBranch& branch : state.branches) {
      add({looks ? tokenSets.try_emplace(branch.tokens, tokenSets.size()).first->second : None});
      addBranch(branch);
    }
  }

  const AttributedNet& machines;
  const TextNeeds& texts;
  const DescentFunction& function;
  ActionKeys actionKeys;
  std::map<TokenSet, uint32_t> tokenSets;
  Key key;
};

/// Joins the operators that read a token and then do the same. They come after the others.
std::vector<Operators> joinAlike(std::vector<Operators> operators, BranchKeys keys) {
  std::vector<Operators> joined;
  llvm::MapVector<BranchKeys::Key, Operators, std::map<BranchKeys::Key, unsigned>> byKey;
  for (Operators& each : operators) {
    if (each.branch.kind != DescentBranch::Kind::Read) {
      joined.push_back(std::move(each));
    } else if (auto [entry, isNew] = byKey.try_emplace(keys.of(each.branch), each); !isNew) {
      entry->second.branch.tokens |= each.branch.tokens;
      entry->second.levels.push_back(each.levels.front());
    }
  }
  for (auto& [key, alike] : byKey)
    joined.push_back(std::move(alike));
  return joined;
}

std::vector<uint64_t> findContextsByByte(const OperatorLoop& loop, const ScannerPlanner& scanner) {
  std::vector<uint64_t> contexts(256);
  for (const Operators& each : loop.operators)
    for (const OperatorLoop::Level& level : each.levels)
      for (unsigned byte = 0; byte < contexts.size(); ++byte)
        if (level.tokens.intersects(scanner.tokensSpelledWith(byte)))
          contexts[byte] |=
              llvm::maskTrailingOnes<uint64_t>(loop.contextCount) & ~contextMask(level.returns);
  if (contexts.size() - llvm::count(contexts, 0) < FewestBytesForTable)
    contexts.clear();
  return contexts;
}

/// An operator goes the right way by itself, unless a context rejects it or it hides another.
TokenSet findCertainOperators(const OperatorLoop& loop, const SoftTokens& soft) {
  TokenSet operators(soft.all.bound());
  for (const Operators& each : loop.operators)
    operators |= each.branch.tokens;
  TokenSet certain(soft.all.bound());
  for (const Operators& each : loop.operators)
    for (const OperatorLoop::Level& level : each.levels)
      for (TokenId token : level.tokens.elements())
        if (each.branch.kind == DescentBranch::Kind::Read && level.fails.empty() &&
            !soft.hidden[token].intersects(operators))
          certain.insert(token);
  return certain;
}

} // namespace

uint64_t contextMask(llvm::ArrayRef<unsigned> contexts) {
  uint64_t mask = 0;
  for (unsigned index : contexts) {
    assert(index < OperatorLoop::MostContextsInMask);
    mask |= uint64_t{1} << index;
  }
  return mask;
}

const PlanArc& FunctionPlanner::leftOperandArc() const {
  const std::vector<PlanArc>& arcs = machines.states[initial].arcs;
  auto found = llvm::find_if(arcs, [&](const PlanArc& arc) { return arc.symbol == Symbol(rule); });
  assert(found != arcs.end() && "no marker stands before the left operand");
  return *found;
}

std::vector<Operators> FunctionPlanner::listOperators() const {
  std::vector<Operators> operators;
  for (DescentBranch branch : branchesFrom(leftOperandArc().target)) {
    std::map<std::pair<std::vector<unsigned>, std::vector<unsigned>>, TokenSet> levels;
    for (TokenId token : branch.tokens.elements()) {
      std::vector<unsigned> returns;
      std::vector<unsigned> fails;
      for (auto [index, context] : llvm::enumerate(descent.loops[rule]->contexts))
        if (!context.takes(Move::repeat(), token))
          (context.takes(Move::reject(), token) ? fails : returns).push_back(index);
      levels.try_emplace({returns, fails}, input.grammar.noTokens()).first->second.insert(token);
    }
    for (const auto& [contexts, tokens] : levels) {
      branch.tokens = tokens;
      operators.push_back({branch, {{tokens, contexts.first, contexts.second}}});
    }
  }
  return operators;
}

PlanStateId FunctionPlanner::rightOperandState(const DescentBranch& branch) const {
  PlanStateId id = branch.arc.target;
  while (arrivals.lookup(id) == 1 && unconditionalMarker(id))
    id = unconditionalMarker(id)->target;
  std::vector<DescentBranch> next = branchesFrom(id);
  bool callsItself = next.size() == 1 && next.front().arc.symbol == Symbol(rule);
  return arrivals.lookup(id) == 1 && callsItself ? id : PlanStateId();
}

OperatorLoop FunctionPlanner::planLoop(std::vector<Operators> operators) {
  OperatorLoop loop{descent.loops[rule]->contexts.size(),
                    leftOperandArc().isKept && readsTextOf(rule)};
  BranchCondition returns{input.syntax.guides.follow[rule]};
  returns.tokens.insert(EndToken);
  for (Operators& each : operators) {
    returns.tokens -= each.branch.tokens;
    rightOperand = rightOperandState(each.branch);
    if (rightOperand)
      each.levels.front().operand = *branchesFrom(rightOperand).front().context;
    arriveAt(each.branch.arc.target, 0);
  }
  rightOperand = {};

  bool usesMasks = loop.contextCount > 1 && loop.contextCount <= OperatorLoop::MostContextsInMask;
  loop.operators =
      usesMasks ? joinAlike(std::move(operators), {input, function}) : std::move(operators);
  if (usesMasks && !input.scanner.usesStream())
    loop.contextsByByte = findContextsByByte(loop, input.scanner);
  std::vector<BranchCondition> conditions;
  conditions.reserve(loop.operators.size() + 1);
  for (const Operators& each : loop.operators)
    conditions.push_back(conditionOf(each.branch));
  conditions.push_back(std::move(returns));
  TokenSet certain;
  if (input.follow)
    certain =
        input.follow->atExit[rule].always | findCertainOperators(loop, *input.scanner.softTokens());
  loop.dispatch = planDispatch(conditions, input.scanner, certain);
  return loop;
}

void FunctionPlanner::dropJoinedStates() {
  llvm::SetVector<PlanStateId> reached;
  reached.insert(initial);
  for (const Operators& each : function.loop->operators)
    reached.insert(each.branch.arc.target);
  for (size_t next = 0; next < reached.size(); ++next) {
    const DescentState& state = function.states.at(reached[next]);
    if (state.marker)
      reached.insert(state.marker->target);
    for (const DescentBranch& branch : state.branches)
      if (branch.arc.target)
        reached.insert(branch.arc.target);
  }
  std::erase_if(function.states, [&](const auto& entry) { return !reached.contains(entry.first); });
}

} // namespace anoa
