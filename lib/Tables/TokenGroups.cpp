#include "TokenGroups.h"

#include "anoa/Analysis/Guides.h"
#include "anoa/Support/Budget.h"
#include "anoa/Support/Digraph.h"

#include "llvm/ADT/StringExtras.h"

#include <map>

namespace anoa {
namespace {

constexpr size_t FewestInGroup = 3;
constexpr size_t MostInAllGroups = 2000;
/// Past these, messages list the tokens.
constexpr size_t MostNamingSteps = 5000000;
constexpr size_t MostNamingBits = 500000000;

/// The symbols on the arcs that a parse can take next, before it enters any rule.
struct NextSymbols {
  TokenSet tokens;
  IdSet<RuleId> rules;

  NextSymbols& operator|=(const NextSymbols& other) {
    tokens |= other.tokens;
    rules |= other.rules;
    return *this;
  }
  friend bool operator<(const NextSymbols& a, const NextSymbols& b) {
    return std::tie(a.tokens, a.rules) < std::tie(b.tokens, b.rules);
  }
};

class GroupFinder {
public:
  GroupFinder(const Grammar& grammar, const Net& net, const TokenSet& used)
      : grammar(grammar), net(net), used(used), guides(computeGuides(net)) {}

  TokenGroups run() && {
    groups.after.resize(grammar.tokens.size());
    findCandidates();
    size_t bits = net.states.size() * (grammar.tokens.size() + net.machines.size());
    if (candidates.empty() || bits > MostNamingBits)
      return std::move(groups);
    findLeftCorners();
    std::vector<NextSymbols> next = findNextSymbols();
    std::map<NextSymbols, TokenId> seen;
    for (TokenId token : grammar.tokens.ids()) {
      auto [entry, isNew] = seen.try_emplace(next[nodeAfter(token)], token);
      groups.after[token] = isNew ? namesAmong(entry->first) : groups.after[entry->second];
    }
    return std::move(groups);
  }

private:
  const TokenSet& firstOf(RuleId rule) const { return guides.first[net.machines[rule].initial]; }
  bool isNullable(Symbol symbol) const {
    return symbol.isRule() && guides.nullable[net.machines[symbol.rule()].initial];
  }
  /// In the graph of findNextSymbols, which has a node for each state and then each symbol.
  uint32_t nodeAfter(Symbol symbol) const {
    return net.states.size() + (symbol.isToken() ? symbol.token().index()
                                                 : grammar.tokens.size() + symbol.rule().index());
  }

  void findCandidates() {
    std::map<TokenSet, uint32_t> known;
    size_t total = 0;
    auto add = [&](const TokenSet& tokens, RuleId rule) {
      if (!known.contains(tokens)) {
        if (tokens.size() < FewestInGroup || total + tokens.size() > MostInAllGroups)
          return;
        total += tokens.size();
        known[tokens] = groups.sets.size();
        groups.sets.push_back(tokens);
      }
      candidates.push_back({known[tokens], rule});
    };

    TokenSet operators = grammar.noTokens();
    for (TokenId id : used.elements()) {
      const Token& token = grammar.tokens[id];
      if (token.precedence.associativity != Associativity::None && token.literal &&
          llvm::none_of(*token.literal, llvm::isAlnum))
        operators.insert(id);
    }
    add(operators, {});

    // Of rules that begin alike, one that cannot be empty is the better name: `stmt`, not `stmts`.
    // The worst is one that stands only for the whole input.
    IdSet<RuleId> called(net.machines.size());
    for (const NetState& state : net.states)
      for (const Arc& arc : state.arcs)
        if (net.machines[state.machine].kind == Machine::Kind::Rule && arc.symbol.isRule())
          called.insert(arc.symbol.rule());
    for (int rank : {0, 1, 2})
      for (RuleId rule : grammar.rules.ids())
        if (guides.used[rule] && rank == (!called.contains(rule) ? 2 : isNullable(rule) ? 1 : 0))
          add(firstOf(rule) & used, rule);
  }

  void findLeftCorners() {
    Digraph::Edges edges;
    for (RuleId rule : net.machines.ids()) {
      corners.emplace_back(net.machines.size()).insert(rule);
      llvm::SmallVector<StateId> states{net.machines[rule].initial};
      for (size_t i = 0; i < states.size(); ++i) {
        for (const Arc& arc : net.states[states[i]].arcs) {
          if (arc.symbol.isRule())
            edges.emplace_back(rule.index(), arc.symbol.rule().index());
          if (isNullable(arc.symbol) && !llvm::is_contained(states, arc.target))
            states.push_back(arc.target);
        }
      }
    }
    Digraph(corners.size(), edges).propagate([&](uint32_t rule) -> auto& {
      return corners[RuleId(rule)];
    });
  }

  std::vector<NextSymbols> findNextSymbols() const {
    std::vector<NextSymbols> next(nodeAfter(RuleId(net.machines.size())),
                                  {grammar.noTokens(), IdSet<RuleId>(net.machines.size())});
    Digraph::Edges edges;
    for (RuleId start : net.starts)
      edges.emplace_back(nodeAfter(EndToken), net.machines[start].initial.index());
    for (auto [index, state] : llvm::enumerate(net.states)) {
      if (net.machines[state.machine].kind == Machine::Kind::Rule && !guides.used[state.machine])
        continue;
      if (state.isFinal())
        edges.emplace_back(index, nodeAfter(state.machine));
      for (const Arc& arc : state.arcs) {
        if (arc.symbol.isToken())
          next[index].tokens.insert(arc.symbol.token());
        else
          next[index].rules.insert(arc.symbol.rule());
        if (arc.symbol != EndToken)
          edges.emplace_back(nodeAfter(arc.symbol), arc.target.index());
        if (isNullable(arc.symbol))
          edges.emplace_back(index, arc.target.index());
      }
    }
    Digraph(next.size(), edges).propagate([&](uint32_t node) -> auto& { return next[node]; });
    return next;
  }

  /// Whether some token of the group can come next only where its rule can.
  bool isCertain(TokenGroups::Name name, const NextSymbols& next) {
    TokenSet witnesses = groups.sets[name.set] - next.tokens;
    for (RuleId rule : next.rules.elements()) {
      budget.spend();
      if (!corners[rule].contains(name.rule))
        witnesses -= firstOf(rule);
    }
    return !witnesses.empty();
  }

  std::vector<TokenGroups::Name> namesAmong(const NextSymbols& next) {
    IdSet<RuleId> possible(net.machines.size());
    TokenSet tokens = next.tokens;
    for (RuleId rule : next.rules.elements()) {
      possible |= corners[rule];
      tokens |= firstOf(rule);
    }
    std::vector<TokenGroups::Name> names;
    std::vector<bool> isNamed(groups.sets.size());
    for (TokenGroups::Name name : candidates) {
      if (isNamed[name.set])
        continue;
      isNamed[name.set] =
          name.rule ? possible.contains(name.rule) && !budget.isSpent() && isCertain(name, next)
                    : groups.sets[name.set].isSubsetOf(tokens);
      if (isNamed[name.set])
        names.push_back(name);
    }
    auto order = [&](TokenGroups::Name name) {
      return std::pair(-static_cast<ptrdiff_t>(groups.sets[name.set].size()),
                       name.rule ? llvm::StringRef(grammar.rules[name.rule].name) : "");
    };
    std::ranges::sort(names, {}, order);
    return names;
  }

  const Grammar& grammar;
  const Net& net;
  const TokenSet& used;
  Guides guides;
  Budget budget{MostNamingSteps};
  TokenGroups groups;
  /// The better names first.
  std::vector<TokenGroups::Name> candidates;
  /// By machine: itself, and the rules that can begin it.
  IdVector<RuleId, IdSet<RuleId>> corners;
};

} // namespace

TokenGroups findTokenGroups(const Grammar& grammar, const Net& net, const TokenSet& used) {
  return GroupFinder(grammar, net, used).run();
}

} // namespace anoa
