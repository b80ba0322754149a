#include "anoa/Analysis/OpenChoices.h"

#include "NeedlessMoves.h"
#include "anoa/Support/Digraph.h"
#include "anoa/Support/HornClauses.h"

#include <map>

namespace anoa {
namespace {

using ItemOfState = std::pair<LrStateId, StateId>;

/// The items that a convergence leads to, with the tokens on which it is an open conflict. Before
/// those, a reduction cannot tell by itself where its handle begins.
std::map<ItemOfState, TokenSet> followConvergences(const Net& net, const LrAutomaton& automaton) {
  std::map<ItemOfState, TokenSet> contested;
  std::vector<ItemOfState> work;
  for (const LrConflict& conflict : automaton.conflicts) {
    if (!conflict.isOpen || conflict.kind != LrConflict::Kind::Convergence)
      continue;
    const LrState& state = automaton.states[conflict.state];
    const LrConvergence& meeting = state.convergences[conflict.choices.front()];
    auto [entry, isNew] =
        contested.try_emplace({state.next(meeting.symbol), meeting.target}, net.noTokens());
    entry->second.insert(conflict.token);
    if (isNew)
      work.push_back(entry->first);
  }
  while (!work.empty()) {
    ItemOfState from = work.back();
    work.pop_back();
    const TokenSet& tokens = contested.at(from);
    for (const Arc& arc : net.states[from.second].arcs)
      if (LrStateId next = automaton.states[from.first].next(arc.symbol))
        if (contested.try_emplace({next, arc.target}, net.noTokens()).first->second.absorb(tokens))
          work.emplace_back(next, arc.target);
  }
  return contested;
}

/// For each token that is in doubt, all the moves that some reading may make.
std::map<TokenId, llvm::SmallVector<Move, 2>> listRivals(const LrState& state, TokenSet unsure) {
  std::map<TokenId, llvm::SmallVector<Move, 2>> rivals;
  for (const Choice::Loss& loss : state.choice.losses())
    if (loss.reason == Choice::Loss::Reason::Open) {
      rivals[loss.token].push_back(loss.move);
      unsure.insert(loss.token);
    }
  for (TokenId token : unsure.elements()) {
    std::optional<Move> winner = state.choice.on(token);
    if (!winner || winner == Move::reject())
      rivals.erase(token);
    else
      rivals[token].insert(rivals[token].begin(), *winner);
  }
  return rivals;
}

} // namespace

DotGuides computeDotGuides(const Net& net, const Guides& guides) {
  DotGuides found;
  found.first.assign(net.dots.size(), net.noTokens());
  HornClauses nullable(net.dots.size());
  Digraph::Edges edges;
  for (DotId id : net.dots.ids())
    for (const Dot::Step& step : net.dots[id].steps) {
      if (!step.symbol) {
        nullable.add(id.index());
      } else if (step.symbol->isToken()) {
        found.first[id].insert(step.symbol->token());
      } else {
        StateId initial = net.machines[step.symbol->rule()].initial;
        found.first[id] |= guides.first[initial];
        if (guides.nullable[initial]) {
          edges.emplace_back(id.index(), step.target.index());
          nullable.add(id.index(), {step.target.index()});
        }
      }
    }
  Digraph(net.dots.size(), edges).propagate([&](uint32_t dot) -> TokenSet& {
    return found.first[DotId(dot)];
  });
  for (DotId id : net.dots.ids())
    found.nullable.push_back(nullable.holds(id.index()));
  return found;
}

void findOpenChoices(const Net& net, const Guides& guides, LrAutomaton& automaton) {
  if (llvm::none_of(automaton.conflicts, std::mem_fn(&LrConflict::isOpen)))
    return;
  std::map<ItemOfState, TokenSet> converged = followConvergences(net, automaton);
  NeedlessMoves needless(net, guides, automaton);
  for (LrStateId id : automaton.states.ids()) {
    LrState& state = automaton.states[id];
    std::map<Move, TokenSet> unmeasured;
    TokenSet unsure = net.noTokens();
    for (auto [index, reduction] : llvm::enumerate(state.reductions))
      if (auto found = converged.find({id, reduction.item}); found != converged.end())
        unsure |= unmeasured[Move::reduce(index)] = found->second & reduction.lookahead;
    auto rivals = listRivals(state, unsure);
    if (rivals.empty())
      continue;

    TokenSet contested = net.noTokens();
    for (const auto& [token, moves] : rivals)
      if (moves.size() > 1)
        contested.insert(token);
    std::map<Move, TokenSet> dropped = needless.of(state, contested);
    std::map<std::pair<llvm::SmallVector<Move, 2>, bool>, TokenSet> alike;
    for (auto& [token, moves] : rivals) {
      auto isIn = [token = token](const std::map<Move, TokenSet>& sets) {
        return [&sets, token](Move move) {
          auto found = sets.find(move);
          return found != sets.end() && found->second.contains(token);
        };
      };
      // Merged states can have a token on which no move ever succeeds. Any will do then.
      if (llvm::all_of(moves, isIn(dropped)))
        moves.truncate(1);
      else
        llvm::erase_if(moves, isIn(dropped));
      bool looksAhead = moves.size() > 1 || isIn(unmeasured)(moves.front());
      alike.try_emplace({moves, looksAhead}, net.noTokens()).first->second.insert(token);
    }
    for (auto& [key, tokens] : alike)
      state.open.push_back({std::move(tokens), key.first, key.second});
  }
}

TokenSet possibleTokens(const LrState& state, Move move) {
  TokenSet tokens = state.choice.tokensOf(move);
  for (const OpenChoice& open : state.open)
    if (llvm::is_contained(open.moves, move))
      tokens |= open.tokens;
    else
      tokens -= open.tokens;
  return tokens;
}

bool needsLookahead(const LrAutomaton& automaton, const LrConflict& conflict) {
  return conflict.isOpen &&
         (conflict.kind == LrConflict::Kind::Convergence ||
          llvm::any_of(automaton.states[conflict.state].open, [&](const OpenChoice& open) {
            return open.looksAhead && open.tokens.contains(conflict.token);
          }));
}

bool needsLookahead(const LrAutomaton& automaton) {
  return llvm::any_of(automaton.states, [](const LrState& state) {
    return llvm::any_of(state.open, std::mem_fn(&OpenChoice::looksAhead));
  });
}

std::optional<Note> findLookahead(const Grammar& grammar, const Net& net,
                                  const LrAutomaton& automaton) {
  std::optional<Note> first;
  for (const LrState& state : automaton.states)
    for (const OpenChoice& open : state.open)
      for (Move move : open.moves) {
        if (!open.looksAhead || move.kind != Move::Kind::Reduce)
          continue;
        const NetState& item = net.states[state.reductions[move.index].item];
        Span span = item.exits.front().span;
        if (!net.isMarker(item.machine) && (!first || span.begin < first->span.begin))
          first = {span, fmt::format("before {}, the parser has to read on to find whether {} ends "
                                     "here",
                                     grammar.nameOf(open.tokens.front()),
                                     grammar.rules[item.machine].name)};
      }
  return first;
}

void applyOpenChoices(LrAutomaton& automaton) {
  for (LrState& state : automaton.states)
    for (auto [index, open] : llvm::enumerate(state.open)) {
      state.choice.give(open.tokens, open.looksAhead ? Move::lookAhead(index) : open.moves.front());
      if (!llvm::is_contained(open.moves, Move::shift()))
        llvm::erase_if(state.transitions, [&, &tokens = open.tokens](const LrTransition& move) {
          return move.symbol.isToken() && tokens.contains(move.symbol.token());
        });
    }
  llvm::erase_if(automaton.conflicts, std::mem_fn(&LrConflict::isOpen));
}

bool settlesWithinRules(const Net& net, const LrAutomaton& automaton) {
  return llvm::all_of(automaton.states, [&](const LrState& state) {
    auto ruleOf = [&](StateId item) { return net.states[item].machine; };
    auto endsEmptyRule = [&](const Choice::Loss& loss) {
      return loss.move.kind == Move::Kind::Reduce &&
             !llvm::is_contained(state.kernel, state.reductions[loss.move.index].item);
    };
    return !state.choice.hasFinalLosses() ||
           (llvm::all_equal(llvm::map_range(state.kernel, ruleOf)) &&
            llvm::none_of(state.choice.losses(), endsEmptyRule));
  });
}

bool checkEmptyLoops(const Grammar& grammar, const Net& net, const Guides& guides,
                     Diagnostics& diagnostics) {
  auto canBeEmpty = [&](const Arc& arc) {
    return arc.symbol.isRule() && guides.nullable[net.machines[arc.symbol.rule()].initial];
  };
  Digraph::Edges edges;
  for (StateId id : net.states.ids())
    for (const Arc& arc : net.states[id].arcs)
      if (canBeEmpty(arc) && guides.used[net.states[id].machine])
        edges.emplace_back(id.index(), arc.target.index());
  std::vector<uint32_t> loops = Digraph(net.states.size(), edges).components().of;
  IdSet<RuleId> reported(net.machines.size());
  for (StateId id : net.states.ids())
    for (const Arc& arc : net.states[id].arcs) {
      RuleId rule = net.states[id].machine;
      if (!canBeEmpty(arc) || loops[id.index()] != loops[arc.target.index()] ||
          !guides.used[rule] || reported.contains(rule))
        continue;
      reported.insert(rule);
      diagnostics.error({"empty-loop"}, grammar.exprs[arc.origins.front()].span,
                        "'{}' can be empty, so this loop can go round any number of times without "
                        "reading anything, and no lookahead decides how often; let each round "
                        "read a token",
                        grammar.nameOf(arc.symbol));
    }
  return reported.empty();
}

} // namespace anoa
