#include "Brackets.h"

#include "anoa/Analysis/Guides.h"
#include "anoa/Support/Budget.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"

#include <set>

namespace anoa {
namespace {

/// The spellings that might close `opener`, likeliest first: `*)` and then `)` for `(*`.
std::vector<std::string> closingSpellings(llvm::StringRef opener) {
  constexpr llvm::StringRef Opening = "([{";
  constexpr llvm::StringRef Closing = ")]}";
  std::string mirrored = opener.str();
  std::ranges::reverse(mirrored);
  std::string innermost;
  for (char& letter : mirrored) {
    if (size_t index = Opening.find(letter); index != llvm::StringRef::npos) {
      letter = Closing[index];
      innermost = std::string(1, letter);
    }
  }
  if (!innermost.empty())
    return {mirrored, innermost};
  if (opener.size() < 2 || !llvm::all_of(opener, llvm::isAlpha))
    return {};
  if (opener == "begin")
    return {"end"};
  return {"end" + opener.str(), "end " + opener.str(), mirrored, opener == "do" ? "done" : ""};
}

/// Whether `depthAfter(depth, symbol)` stays at 0 or above on every path through every machine,
/// and goes from the first of `bounds(machine)` to the second.
template <class Depth, class Bound>
bool keepsDepth(const Net& net, Depth depthAfter, Bound bounds) {
  IdVector<StateId, int> open(net.states.size(), -1);
  std::vector<StateId> work;
  for (RuleId rule : net.machines.ids()) {
    open[net.machines[rule].initial] = bounds(rule).first;
    work.push_back(net.machines[rule].initial);
  }
  while (!work.empty()) {
    StateId state = work.back();
    work.pop_back();
    if (net.states[state].isFinal() && open[state] != bounds(net.states[state].machine).second)
      return false;
    for (const Arc& arc : net.states[state].arcs) {
      int count = depthAfter(open[state], arc.symbol);
      if (count < 0 || (open[arc.target] >= 0 && open[arc.target] != count))
        return false;
      if (std::exchange(open[arc.target], count) < 0)
        work.push_back(arc.target);
    }
  }
  return true;
}

/// Whether every path through every machine closes with `closer` just the brackets that it opens.
bool isBalanced(const Net& net, const Closers& closers, TokenId closer) {
  auto depthAfter = [&](int depth, Symbol symbol) {
    if (symbol == closer)
      return closers[closer] == closer && depth == 0 ? 1 : depth - 1;
    return depth + (symbol.isToken() && closers[symbol.token()] == closer);
  };
  return keepsDepth(net, depthAfter, [](RuleId) { return std::pair(0, 0); });
}

bool isBracket(const Closers& closers, TokenId token) {
  return closers[token] || llvm::is_contained(closers, token);
}

bool isKeyword(const Token& token) {
  return token.literal && token.literal->size() > 1 &&
         llvm::all_of(*token.literal, [](char c) { return llvm::isAlpha(c) || c == '_'; });
}

/// Finds the keywords that a word such as `end` closes. An opener weighs 1 and the closer -1. A
/// rule has a weight too if it holds only one of the two:
///
///   stat : 'function' ID body | 'do' block 'end' ;      body : '(' ')' block 'end' ;
///
/// Each step takes a path that closes more than it opens, and tries each way to mend that.
class OpenerSearch {
public:
  OpenerSearch(const Grammar& grammar, const Net& net, Closers& closers, Budget& budget)
      : grammar(grammar), net(net), closers(closers), budget(budget) {}

  /// The `likeliest` openers are tried first.
  void run(TokenId closer, const TokenSet& likeliest) {
    preferred = likeliest;
    weights[Symbol(closer).letter()] = -1;
    if (!search())
      return;
    for (auto [letter, weight] : weights)
      if (Symbol symbol = Symbol::fromLetter(letter); weight == 1 && symbol.isToken())
        closers[symbol.token()] = closer;
  }

private:
  struct Change {
    Symbol symbol;
    int weight = 0;
  };
  static constexpr size_t MostWeights = 100;

  int weightOf(Symbol symbol) const { return weights.lookup(symbol.letter()); }
  std::pair<int, int> boundsOf(RuleId rule) const {
    return {weightOf(rule) < 0, weightOf(rule) > 0};
  }

  bool search() {
    budget.spend(net.states.size());
    if (budget.isSpent() || weights.size() > MostWeights)
      return false;
    for (RuleId rule : grammar.rules.ids()) {
      std::optional<std::vector<Change>> changes = findWaysToMend(rule);
      if (!changes)
        continue;
      for (Change change : *changes) {
        weights[change.symbol.letter()] = change.weight;
        if (search())
          return true;
        weights.erase(change.symbol.letter());
      }
      return false;
    }
    return keepsDepth(
        net, [&](int depth, Symbol symbol) { return depth + weightOf(symbol); },
        [&](RuleId rule) { return boundsOf(rule); });
  }

  /// Gives nothing if no path through `rule` closes too much.
  std::optional<std::vector<Change>> findWaysToMend(RuleId rule) {
    struct Visit {
      StateId state;
      int depth = 0;
      size_t from = 0;
      Symbol symbol;
    };
    auto [first, last] = boundsOf(rule);
    std::vector<Visit> visits{{net.machines[rule].initial, first}};
    llvm::DenseMap<StateId, int> least;
    for (size_t i = 0; i < visits.size(); ++i) {
      Visit visit = visits[i];
      const NetState& state = net.states[visit.state];
      // Two openers in one rule, as in `'while' e 'do' b 'end'`, mean that one guess was wrong.
      if (visit.depth > 1)
        return std::vector<Change>();
      if (visit.depth < (state.isFinal() ? last : 0)) {
        std::vector<Symbol> path;
        for (size_t at = i; at != 0; at = visits[at].from)
          path.push_back(visits[at].symbol);
        std::ranges::reverse(path);
        return changesAlong(rule, path);
      }
      for (const Arc& arc : state.arcs) {
        budget.spend();
        int depth = visit.depth + weightOf(arc.symbol);
        auto [known, isNew] = least.try_emplace(arc.target, depth);
        if (isNew || depth < known->second) {
          known->second = depth;
          visits.push_back({arc.target, depth, i, arc.symbol});
        }
      }
    }
    return std::nullopt;
  }

  std::vector<Change> changesAlong(RuleId rule, llvm::ArrayRef<Symbol> path) const {
    std::vector<Change> changes;
    for (Symbol symbol : path)
      if (symbol.isToken() && weightOf(symbol) == 0 && isKeyword(grammar.tokens[symbol.token()]) &&
          !isBracket(closers, symbol.token()))
        changes.insert(preferred.contains(symbol.token()) ? changes.begin() : changes.end(),
                       {symbol, 1});
    if (weightOf(rule) == 0 && !llvm::is_contained(grammar.entries, rule))
      changes.push_back({rule, -1});
    if (!path.empty() && path.front().isRule() && weightOf(path.front()) == 0)
      changes.push_back({path.front(), 1});
    return changes;
  }

  const Grammar& grammar;
  const Net& net;
  Closers& closers;
  Budget& budget;
  TokenSet preferred;
  /// By Symbol::letter. All others weigh nothing.
  llvm::DenseMap<uint32_t, int> weights;
};

void pairBySpelling(const Grammar& grammar, const Net& net, Closers& closers) {
  llvm::StringMap<TokenId> literals;
  for (TokenId token : grammar.tokens.ids())
    if (const auto& literal = grammar.tokens[token].literal; literal && !literal->empty())
      literals.try_emplace(llvm::StringRef(*literal).lower(), token);
  for (const auto& [text, token] : literals)
    for (const std::string& spelling : closingSpellings(text))
      if (!closers[token] && spelling != text)
        closers[token] = literals.lookup(spelling);
  for (TokenId closer : std::set(closers.begin(), closers.end()))
    if (closer && !isBalanced(net, closers, closer))
      std::ranges::replace(closers, closer, TokenId());
}

/// A token that leaves a mode closes those that enter it.
void pairByModes(const Grammar& grammar, const Net& net, Closers& closers) {
  for (const Pattern& pop : grammar.patterns) {
    if (pop.modeSwitch != Pattern::Switch::Pop || !pop.token)
      continue;
    Closers guess = closers;
    for (const Pattern& push : grammar.patterns)
      if (push.modeSwitch == Pattern::Switch::Push && push.pushedMode == pop.mode && push.token &&
          !isBracket(closers, push.token))
        guess[push.token] = pop.token;
    if (!closers[pop.token] && guess != closers && isBalanced(net, guess, pop.token))
      closers = std::move(guess);
  }
}

/// The keywords that a rule has right after `closer`, and that come after it in no other way, as
/// the first word of the next statement would.
TokenSet findTags(const Grammar& grammar, const Net& net, TokenId closer,
                  std::optional<Guides>& guides) {
  std::vector<const NetState*> afterCloser;
  for (const NetState& state : net.states)
    if (const Arc* closing = state.arcOn(closer))
      afterCloser.push_back(&net.states[closing->target]);
  TokenSet tags = grammar.noTokens();
  for (const NetState* state : afterCloser)
    for (const Arc& arc : state->arcs)
      if (arc.symbol.isToken() && arc.symbol != closer &&
          isKeyword(grammar.tokens[arc.symbol.token()]))
        tags.insert(arc.symbol.token());
  if (tags.empty())
    return tags;
  if (!guides)
    guides = computeGuides(net);
  for (const NetState* state : afterCloser) {
    if (state->isFinal())
      tags = tags - guides->follow[state->machine];
    for (const Arc& arc : state->arcs)
      if (arc.symbol.isRule())
        tags = tags - guides->guide(net, arc);
  }
  return tags;
}

/// The net with `error`, which weighs nothing, in place of each tag. It is only fit to be walked.
Net withoutTags(Net net, TokenId closer, const TokenSet& tags) {
  IdSet<StateId> afterCloser(net.states.size());
  for (const NetState& state : net.states)
    if (const Arc* closing = state.arcOn(closer))
      afterCloser.insert(closing->target);
  for (StateId id : afterCloser.elements())
    for (Arc& arc : net.states[id].arcs)
      if (arc.symbol.isToken() && tags.contains(arc.symbol.token()))
        arc.symbol = ErrorToken;
  return net;
}

void pairSharedClosers(const Grammar& grammar, const Net& net, Brackets& brackets) {
  constexpr size_t MostSteps = 500000;
  Budget budget(MostSteps);
  Closers& closers = brackets.closers;
  std::optional<Guides> guides;
  for (TokenId id : grammar.tokens.ids()) {
    if (!isKeyword(grammar.tokens[id]))
      continue;
    std::string word = llvm::StringRef(*grammar.tokens[id].literal).lower();
    if ((!word.starts_with("end") && word != "until" && word != "done" && word != "wend") ||
        isBracket(closers, id) || budget.isSpent())
      continue;
    budget.spend(net.states.size());
    TokenSet tags = findTags(grammar, net, id, guides);
    if (!tags.empty())
      OpenerSearch(grammar, withoutTags(net, id, tags), closers, budget).run(id, tags);
    for (TokenId tag : tags.elements())
      if (closers[tag] == id)
        brackets.tags.insert(tag);
    if (!isBracket(closers, id))
      OpenerSearch(grammar, net, closers, budget).run(id, grammar.noTokens());
  }
}

} // namespace

Brackets findBrackets(const Grammar& grammar, const Net& net) {
  Brackets brackets{Closers(grammar.tokens.size()), grammar.noTokens()};
  pairBySpelling(grammar, net, brackets.closers);
  pairByModes(grammar, net, brackets.closers);
  pairSharedClosers(grammar, net, brackets);
  return brackets;
}

} // namespace anoa
