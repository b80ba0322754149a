#include "anoa/Analysis/Lr.h"

#include "LookaheadRules.h"
#include "LrPhases.h"
#include "anoa/Analysis/OpenChoices.h"

#include <cassert>
#include <set>

namespace anoa {
namespace {

using Outcome = LrResolution::Outcome;
using Reason = Choice::Loss::Reason;

/// Each reduction in turn meets the shifts that the earlier ones have left. Gives the tokens that
/// `%nonassoc` makes errors.
TokenSet applyPrecedence(const Net& net, LrStateId id, LrAutomaton& automaton) {
  LrState& state = automaton.states[id];
  TokenSet errors = net.noTokens();
  for (auto [index, reduction] : llvm::enumerate(state.reductions)) {
    Precedence precedence = net.states[reduction.item].exits[reduction.exit].precedence;
    if (!precedence)
      continue;
    TokenSet contested = reduction.lookahead & state.choice.tokensOf(Move::shift());
    for (TokenId token : contested.elements()) {
      std::optional<Outcome> outcome = comparePrecedence(precedence, net.tokenPrecedence[token]);
      if (!outcome)
        continue;
      automaton.resolutions.push_back({id, token, static_cast<unsigned>(index), *outcome});
      if (outcome != Outcome::Reduce)
        state.choice.lose(Move::reduce(index), token, Reason::Precedence);
      if (outcome != Outcome::Shift)
        state.choice.lose(Move::shift(), token, Reason::Precedence);
      if (outcome == Outcome::Error)
        errors.insert(token);
    }
  }
  return errors;
}

/// Of two reductions that both have a `%prec`, the higher one wins.
void rankReductions(const Net& net, LrState& state) {
  auto exitOf = [&](const LrReduction& reduction) -> const Exit& {
    return net.states[reduction.item].exits[reduction.exit];
  };
  llvm::SmallVector<std::pair<unsigned, Move>> ranked;
  for (auto [index, reduction] : llvm::enumerate(state.reductions))
    if (exitOf(reduction).hasPrec && exitOf(reduction).precedence)
      ranked.emplace_back(exitOf(reduction).precedence.level, Move::reduce(index));
  for (auto [level, move] : ranked)
    for (auto [higher, rival] : ranked)
      if (higher > level) {
        TokenSet both = state.choice.tokensOf(move) & state.choice.tokensOf(rival);
        for (TokenId token : both.elements())
          state.choice.lose(move, token, Reason::Outranked);
      }
}

/// What precedence has left goes to the shift, or else to the earliest reduction.
void settleConflicts(const Net& net, LookaheadRules& lookahead, LrStateId id,
                     LrAutomaton& automaton) {
  LrState& state = automaton.states[id];
  TokenSet taken = net.noTokens();
  TokenSet contested = net.noTokens();
  for (const Choice::Candidate& candidate : state.choice.candidates()) {
    if (candidate.tokens.intersects(taken))
      contested |= candidate.tokens & taken;
    taken |= candidate.tokens;
  }
  for (TokenId token : contested.elements()) {
    bool shifts = state.choice.takes(Move::shift(), token);
    llvm::SmallVector<unsigned, 2> rivals;
    for (unsigned index = 0; index < state.reductions.size(); ++index)
      if (state.choice.takes(Move::reduce(index), token))
        rivals.push_back(index);
    using enum LrConflict::Kind;
    LrConflict conflict{shifts ? ShiftReduce : ReduceReduce, id, token, rivals};
    conflict.isOpen = lookahead.cover(state, conflict);
    for (unsigned loser : llvm::drop_begin(rivals, shifts ? 0 : 1))
      state.choice.lose(Move::reduce(loser), token,
                        conflict.isOpen ? Reason::Open : Reason::Conflict);
    automaton.conflicts.push_back(conflict);
    if (shifts && rivals.size() > 1)
      automaton.conflicts.emplace_back(conflict).kind = ReduceReduce;
  }
}

void makeChoice(const Net& net, LookaheadRules& lookahead, LrStateId id, LrAutomaton& automaton) {
  LrState& state = automaton.states[id];
  Choice& choice = state.choice = Choice(net.tokenPrecedence.size());
  choice.add(Move::shift(), shiftedTokens(net, state));
  if (state.reductions.empty())
    return;
  for (auto [index, reduction] : llvm::enumerate(state.reductions))
    choice.add(Move::reduce(index), reduction.lookahead);
  TokenSet errors = applyPrecedence(net, id, automaton);
  rankReductions(net, state);
  settleConflicts(net, lookahead, id, automaton);
  for (TokenId token : errors.elements())
    if (std::optional<Move> other = choice.on(token))
      choice.lose(*other, token, Reason::Rejected);
  choice.add(Move::reject(), std::move(errors));
  assert(choice.isSettled());

  if (choice.losses().empty())
    return;
  auto hasLost = [&](const auto& move) {
    return move.symbol.isToken() && !choice.takes(Move::shift(), move.symbol.token());
  };
  llvm::erase_if(state.transitions, hasLost);
  llvm::erase_if(state.convergences, hasLost);
}

void findConvergenceConflicts(const Net& net, LookaheadRules& lookahead, LrStateId id,
                              LrAutomaton& automaton) {
  for (auto [index, convergence] : llvm::enumerate(automaton.states[id].convergences)) {
    TokenSet contested = contestedTokens(convergence.sources, net.noTokens());
    for (TokenId token : contested.elements()) {
      LrConflict conflict{LrConflict::Kind::Convergence, id, token, {static_cast<unsigned>(index)}};
      conflict.isOpen = lookahead.cover(automaton.states[id], conflict);
      automaton.conflicts.push_back(std::move(conflict));
    }
  }
}

void dropUnreachableStates(LrAutomaton& automaton) {
  IdVector<LrStateId, bool> reached(automaton.states.size());
  std::vector<LrStateId> work = automaton.initials;
  for (LrStateId initial : work)
    reached[initial] = true;
  for (size_t i = 0; i < work.size(); ++i) // NOLINT(modernize-loop-convert): it grows
    for (const LrTransition& transition : automaton.states[work[i]].transitions)
      if (!reached[transition.target]) {
        reached[transition.target] = true;
        work.push_back(transition.target);
      }
  if (work.size() == automaton.states.size())
    return;

  IdVector<LrStateId, LrStateId> renamed(automaton.states.size());
  LrStates kept;
  for (LrStateId id : automaton.states.ids())
    if (reached[id])
      renamed[id] = kept.add(std::move(automaton.states[id]));
  automaton.states = std::move(kept);
  for (LrState& state : automaton.states)
    for (LrTransition& transition : state.transitions)
      transition.target = renamed[transition.target];
  auto rename = [&](auto& records) {
    llvm::erase_if(records, [&](const auto& record) { return !reached[record.state]; });
    for (auto& record : records)
      record.state = renamed[record.state];
  };
  rename(automaton.conflicts);
  rename(automaton.resolutions);
}

/// A state may owe a lookahead to a context that only a removed shift leads to. The canonical pilot
/// drops that context's own state, and its conflicts with it.
void dropUnreachableConflicts(const Net& net, const Guides& guides, LrAutomaton& automaton) {
  LrStates live = automaton.states;
  findLookaheads(net, guides, live);
  llvm::erase_if(automaton.conflicts, [&](LrConflict& conflict) {
    const LrState& state = automaton.states[conflict.state];
    auto isLive = [&](const auto& rival) {
      return live[conflict.state].find(rival.item)->lookahead.contains(conflict.token);
    };
    if (conflict.kind == LrConflict::Kind::Convergence)
      return llvm::count_if(state.convergences[conflict.choices.front()].sources, isLive) < 2;
    llvm::erase_if(conflict.choices,
                   [&](unsigned choice) { return !isLive(state.reductions[choice]); });
    return conflict.choices.size() < (conflict.kind == LrConflict::Kind::ShiftReduce ? 1 : 2);
  });
}

std::optional<LrAutomaton> buildWithin(const Net& net, const LrOptions& options,
                                       AutomatonSize& size) {
  std::optional<LrStates> states = buildLr0States(net, size);
  if (!states)
    return std::nullopt;
  Guides guides = computeGuides(net);
  findLookaheads(net, guides, *states);
  if (options.method != LrMethod::Lalr) {
    size_t before = states->size();
    if (!splitStates(net, guides, options, *states, size))
      return std::nullopt;
    if (states->size() != before)
      findLookaheads(net, guides, *states);
  }

  LrAutomaton automaton{.states = std::move(*states)};
  for (size_t i = 0; i < net.starts.size(); ++i)
    automaton.initials.emplace_back(i);
  LookaheadRules lookahead(net, guides, options);
  for (LrStateId id : automaton.states.ids()) {
    size_t conflicts = automaton.conflicts.size();
    size_t resolutions = automaton.resolutions.size();
    makeChoice(net, lookahead, id, automaton);
    findConvergenceConflicts(net, lookahead, id, automaton);
    for (const LrConflict& conflict : llvm::drop_begin(automaton.conflicts, conflicts))
      size.addConflict(conflict.choices.size());
    size.addResolutions(automaton.resolutions.size() - resolutions);
    if (size.passesLimit())
      return std::nullopt;
  }
  if (options.keepUnreachable)
    return automaton;
  dropUnreachableStates(automaton);
  if (options.method == LrMethod::Ielr && !options.mergeAsBison && !automaton.conflicts.empty() &&
      !automaton.resolutions.empty())
    dropUnreachableConflicts(net, guides, automaton);
  findOpenChoices(net, guides, automaton);
  return automaton;
}

} // namespace

LrStateId LrState::next(Symbol symbol) const {
  auto found = std::ranges::lower_bound(transitions, symbol, {}, &LrTransition::symbol);
  return found != transitions.end() && found->symbol == symbol ? found->target : LrStateId();
}

const LrItem* LrState::find(StateId item) const {
  llvm::ArrayRef<LrItem> all = items;
  for (auto part : {all.take_front(kernel.size()), all.drop_front(kernel.size())}) {
    const auto* found = std::ranges::lower_bound(part, item, {}, &LrItem::state);
    if (found != part.end() && found->state == item)
      return found;
  }
  return nullptr;
}

std::optional<Outcome> comparePrecedence(Precedence reduction, Precedence token) {
  if (!reduction || !token)
    return std::nullopt;
  if (reduction.level != token.level)
    return reduction.level > token.level ? Outcome::Reduce : Outcome::Shift;
  switch (token.associativity) {
  case Associativity::Left: return Outcome::Reduce;
  case Associativity::Right: return Outcome::Shift;
  case Associativity::NonAssociative: return Outcome::Error;
  case Associativity::None: break;
  }
  return std::nullopt;
}

TokenSet shiftedTokens(const Net& net, const LrState& state) {
  TokenSet tokens = net.noTokens();
  for (const LrTransition& transition : state.transitions)
    if (transition.symbol.isToken())
      tokens.insert(transition.symbol.token());
  return tokens;
}

std::optional<LrAutomaton> buildLr(const Net& net, const LrOptions& options, LrFailure* failure,
                                   Budget* budget) {
  AutomatonSize size(net, std::min(limits::AutomatonSteps, budget ? budget->left() : SIZE_MAX));
  std::optional<LrAutomaton> automaton = buildWithin(net, options, size);
  if (budget)
    budget->spend(size.budget.spent());
  if (automaton)
    automaton->steps = size.budget.spent();
  else if (failure)
    *failure = size.failure();
  return automaton;
}

std::vector<unsigned> weighConflicts(const Net& net, const LrAutomaton& automaton,
                                     Grammar::Dialect dialect) {
  std::set<std::tuple<LrConflict::Kind, RuleId, TokenId, bool>> seen;
  std::vector<unsigned> weights;
  for (const LrConflict& conflict : automaton.conflicts) {
    const LrState& state = automaton.states[conflict.state];
    llvm::ArrayRef<unsigned> losers = conflict.choices;
    if (conflict.kind == LrConflict::Kind::ReduceReduce)
      losers = losers.drop_front();
    if (dialect == Grammar::Dialect::Bison) {
      weights.push_back(conflict.kind == LrConflict::Kind::ReduceReduce ? losers.size() : 1);
      continue;
    }
    weights.push_back(llvm::count_if(losers, [&](unsigned choice) {
      StateId item = conflict.kind == LrConflict::Kind::Convergence
                         ? state.convergences[choice].target
                         : state.reductions[choice].item;
      return seen.emplace(conflict.kind, net.states[item].machine, conflict.token, conflict.isOpen)
          .second;
    }));
  }
  return weights;
}

ConflictTotals countConflicts(const Net& net, const LrAutomaton& automaton,
                              Grammar::Dialect dialect, bool countsOpen) {
  ConflictTotals totals;
  std::vector<unsigned> weights = weighConflicts(net, automaton, dialect);
  for (auto [conflict, weight] : llvm::zip_equal(automaton.conflicts, weights)) {
    if (conflict.isOpen && !countsOpen)
      continue;
    switch (conflict.kind) {
    case LrConflict::Kind::ShiftReduce: totals.shiftReduce += weight; break;
    case LrConflict::Kind::ReduceReduce: totals.reduceReduce += weight; break;
    case LrConflict::Kind::Convergence: totals.convergence += weight; break;
    }
  }
  return totals;
}

} // namespace anoa
