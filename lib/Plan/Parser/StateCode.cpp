// Shift-reduce as direct code. A reduction that can uncover only one state jumps straight on.
#include "Reductions.h"

#include <cassert>
#include <map>

namespace anoa {
namespace {

/// A reduction with more targets than this shares one jump with the rule's other reductions.
constexpr size_t MostOwnTargets = 3;

class StateCodePlanner {
public:
  StateCodePlanner(const ShiftReduceInput& input, ScannerPlanner& scanner)
      : input(input), net(input.lr.net), automaton(input.lr.automaton), scanner(scanner),
        reductions(input), code{reductions.layout()} {}

  StateCode run() && {
    findTargets();
    // Following a handle back needs every state on the stack.
    bool storesAll = input.looksAhead || llvm::is_contained(input.lr.depths, std::nullopt);
    for (LrStateId id : automaton.states.ids()) {
      bool callsRule = llvm::any_of(automaton.states[id].transitions,
                                    [&](const LrTransition& move) { return isRule(move.symbol); });
      code.states.push_back({storesAll || callsRule});
      planChoice(id);
    }
    if (scanner.softTokens())
      planSoftTokens();
    return std::move(code);
  }

private:
  using Branch = StateCode::Branch;
  /// For each target of a goto, the states that it is taken from.
  using Targets = std::map<LrStateId, std::set<LrStateId>>;

  bool isRule(Symbol symbol) const { return symbol.isRule() && !net.isMarker(symbol); }

  void planSoftTokens() {
    std::set<LrStateId> afterToken(automaton.initials.begin(), automaton.initials.end());
    for (const LrState& state : automaton.states)
      for (auto [symbol, target] : state.transitions)
        if (symbol.isToken())
          afterToken.insert(target);
    for (LrStateId id : automaton.states.ids()) {
      StateCode::State& state = code.states[id];
      state.skipsRefused =
          afterToken.contains(id) &&
          scanner.skipsRefused(automaton.states[id].choice.tokensOf(Move::shift()));
      state.isStored |= state.skipsRefused || code.states[state.choosesAs].dispatch.asks();
    }
  }

  /// Follows each rule's machine from every state that calls it.
  void findTargets() {
    for (LrStateId base : automaton.states.ids()) {
      for (const LrTransition& call : automaton.states[base].transitions) {
        if (!isRule(call.symbol))
          continue;
        targetsOfRule[call.symbol.rule()][call.target].insert(base);
        std::vector<std::pair<LrStateId, StateId>> work{
            {base, net.machines[call.symbol.rule()].initial}};
        std::set seen(work.begin(), work.end());
        for (size_t next = 0; next < work.size(); ++next) {
          auto [state, item] = work[next];
          if (net.states[item].isFinal())
            targetsOfItem[work[next]][call.target].insert(base);
          for (const Arc& arc : net.states[item].arcs)
            if (LrStateId after = automaton.states[state].next(arc.symbol))
              if (seen.emplace(after, arc.target).second)
                work.emplace_back(after, arc.target);
        }
      }
    }
  }

  static StateCode::Goto gotoAmong(const Targets& targets) {
    auto sourceCount = [](const auto& each) { return each.second.size(); };
    StateCode::Goto next{{}, std::ranges::max_element(targets, {}, sourceCount)->first};
    for (const auto& [target, uncovered] : targets)
      if (target != next.otherwise)
        next.cases.push_back({{uncovered.begin(), uncovered.end()}, target});
    return next;
  }

  /// Gives the number of a block that does the same, which is `block` itself if there is none.
  size_t share(StateCode::Block block) {
    BlockKey key{{}, {}, {}, block.next, block.nextBlock};
    if (block.reduction) {
      ActionId action = block.reduction->actions.front();
      key.reduction = reductions.keyOf(*block.reduction);
      if (!block.reduction->length)
        key.measured = action;
      if (input.looksAhead || (input.buildsTree && input.machines.actions[action].isExit))
        key.node = block.machine;
    }
    auto [entry, isNew] = blockNumbers.try_emplace(std::move(key), code.blocks.size());
    if (isNew)
      code.blocks.push_back(std::move(block));
    else if (auto& known = code.blocks[entry->second].reduction;
             known && !llvm::is_contained(known->actions, block.reduction->actions.front()))
      known->actions.push_back(block.reduction->actions.front());
    return entry->second;
  }

  size_t planReduction(LrStateId state, StateId item) {
    assert(net.states[item].exits.size() == 1 && "an exit is told by its action");
    ActionId action(net.states[item].exits.front().tag);
    StateCode::Block block{net.states[item].machine, reductions.plan(action)};
    if (!input.machines.actions[action].isExit)
      block.next = {{}, automaton.states[state].next(block.machine)};
    else if (const Targets& own = targetsOfItem[{state, item}]; own.size() > MostOwnTargets)
      block.nextBlock = share({block.machine, {}, gotoAmong(targetsOfRule[block.machine])});
    else if (!own.empty())
      block.next = gotoAmong(own);
    assert(!block.next || block.next->otherwise);
    return share(std::move(block));
  }

  Branch shiftTo(LrStateId target, TokenId token) const {
    if (token == EndToken && isAccepting(input.grammar, input.lr, target))
      return {Branch::Kind::Accept, net.noTokens()};
    bool keepsText = llvm::any_of(automaton.states[target].kernel, [&](StateId item) {
      return input.texts.afterReadToken.contains(PlanStateId(item.index()));
    });
    return {Branch::Kind::Shift, net.noTokens(), target, keepsText};
  }

  Branch reduceBy(LrStateId id, Move move, const TokenSet& tokens) {
    StateId item = automaton.states[id].reductions[move.index].item;
    Branch branch{Branch::Kind::Reduce, tokens};
    branch.block = planReduction(id, item);
    branch.action = ActionId(net.states[item].exits.front().tag);
    return branch;
  }

  /// A branch for each state that the shift may lead to.
  void addLookahead(LrStateId id, const OpenChoice& open, std::vector<Branch>& branches) {
    std::map<LrStateId, size_t> byTarget;
    for (TokenId token : open.tokens.elements()) {
      auto [entry, isNew] = byTarget.try_emplace(automaton.states[id].next(token), branches.size());
      if (isNew) {
        Branch& added = branches.emplace_back(Branch{Branch::Kind::LookAhead, net.noTokens()});
        for (Move move : open.moves)
          added.options.push_back(move == Move::shift() ? shiftTo(entry->first, token)
                                                        : reduceBy(id, move, net.noTokens()));
      }
      branches[entry->second].tokens.insert(token);
    }
  }

  std::vector<Branch> branchesOf(LrStateId id) {
    const LrState& state = automaton.states[id];
    std::vector<Branch> branches;
    for (const auto& [move, tokens] : state.choice.candidates()) {
      if (move.kind == Move::Kind::Shift) {
        std::map<LrStateId, size_t> byTarget;
        for (TokenId token : tokens.elements()) {
          auto [entry, isNew] = byTarget.try_emplace(state.next(token), branches.size());
          if (isNew)
            branches.push_back(shiftTo(entry->first, token));
          branches[entry->second].tokens.insert(token);
        }
      } else if (move.kind == Move::Kind::Reject) {
        branches.push_back({Branch::Kind::Reject, tokens});
      } else if (move.kind == Move::Kind::LookAhead) {
        addLookahead(id, state.open[move.index], branches);
      } else if (!tokens.empty()) {
        branches.push_back(reduceBy(id, move, tokens));
      }
    }
    return branches;
  }

  static BranchCondition conditionOf(const Branch& branch) {
    switch (branch.kind) {
    case Branch::Kind::Reduce: return {branch.tokens, BranchCondition::Use::Peeks};
    case Branch::Kind::Reject: return {branch.tokens, BranchCondition::Use::Rejects};
    default: return {branch.tokens, BranchCondition::Use::Consumes};
    }
  }

  void planChoice(LrStateId id) {
    std::vector<Branch> branches = branchesOf(id);
    ChoiceKey key;
    for (const Branch& branch : branches)
      key.emplace_back(branch.tokens, branch.kind, branch.target, branch.block);
    StateCode::State& state = code.states[id];
    bool looksAhead =
        llvm::any_of(branches, [](const Branch& one) { return !one.options.empty(); });
    state.choosesAs = looksAhead ? id : firstToChoose.try_emplace(std::move(key), id).first->second;
    if (state.choosesAs != id)
      return;
    state.dispatch = planDispatch(llvm::to_vector<4>(llvm::map_range(branches, conditionOf)),
                                  scanner, automaton.states[id].choice.tokensOf(Move::shift()));
    state.branches = std::move(branches);
  }

  struct BlockKey {
    std::optional<ReductionPlanner::Key> reduction;
    /// The action whose handle has to be followed back, and the rule of the node that is made.
    ActionId measured;
    RuleId node;
    std::optional<StateCode::Goto> next;
    std::optional<size_t> nextBlock;

    friend auto operator<=>(const BlockKey&, const BlockKey&) = default;
  };
  using ChoiceKey = std::vector<std::tuple<TokenSet, Branch::Kind, LrStateId, size_t>>;

  const ShiftReduceInput& input;
  const Net& net;
  const LrAutomaton& automaton;
  ScannerPlanner& scanner;
  ReductionPlanner reductions;
  StateCode code;
  std::map<std::pair<LrStateId, StateId>, Targets> targetsOfItem;
  std::map<RuleId, Targets> targetsOfRule;
  std::map<BlockKey, size_t> blockNumbers;
  std::map<ChoiceKey, LrStateId> firstToChoose;
};

} // namespace

StateCode planStateCode(const ShiftReduceInput& input, ScannerPlanner& scanner) {
  return StateCodePlanner(input, scanner).run();
}

} // namespace anoa
