#include "Brackets.h"

#include "llvm/ADT/SetVector.h"

namespace anoa {
namespace {

/// `opened` is 1, 0 or -1 for each token.
std::optional<BracketPair> balance(const Net& net, const Guides& guides,
                                   const IdVector<TokenId, int>& opened) {
  constexpr int Unknown = -1;
  BracketPair pair{net.noTokens(), IdVector<StateId, int>(net.states.size(), Unknown)};
  std::vector<StateId> work;
  for (RuleId rule : net.machines.ids())
    if (guides.used[rule])
      pair.depths[work.emplace_back(net.machines[rule].initial)] = 0;
  while (!work.empty()) {
    StateId id = work.back();
    work.pop_back();
    if (net.states[id].isFinal() && pair.depths[id] != 0)
      return std::nullopt;
    for (const Arc& arc : net.states[id].arcs) {
      int depth = pair.depths[id] + (arc.symbol.isToken() ? opened[arc.symbol.token()] : 0);
      if (depth > pair.depths[id])
        pair.openers.insert(arc.symbol.token());
      int known = std::exchange(pair.depths[arc.target], depth);
      if (depth < 0 || (known != Unknown && known != depth))
        return std::nullopt;
      if (known == Unknown)
        work.push_back(arc.target);
    }
  }
  return pair.openers.empty() ? std::nullopt : std::optional(std::move(pair));
}

} // namespace

std::vector<StateId> BracketPair::closings(const Net& net, StateId from, int depth) const {
  std::vector<StateId> found;
  llvm::SetVector<StateId> reached;
  reached.insert(from);
  for (size_t next = 0; next < reached.size(); ++next)
    if (depths[reached[next]] < depth)
      found.push_back(reached[next]);
    else
      for (const Arc& arc : net.states[reached[next]].arcs)
        reached.insert(arc.target);
  return found;
}

std::vector<BracketPair> findBracketPairs(const Grammar& grammar, const Net& net,
                                          const Guides& guides) {
  std::vector<BracketPair> pairs;
  auto add = [&](auto opens, auto closes) {
    IdVector<TokenId, int> opened;
    for (TokenId token : grammar.tokens.ids())
      opened.push_back(int(opens(token)) - int(closes(token)));
    if (std::optional<BracketPair> pair = balance(net, guides, opened))
      pairs.push_back(std::move(*pair));
  };
  auto holds = [&](char sign) {
    return [&, sign](TokenId token) {
      const std::optional<std::string>& literal = grammar.tokens[token].literal;
      return literal && literal->find(sign) != std::string::npos;
    };
  };
  for (llvm::StringRef signs : {"()", "[]", "{}"})
    add(holds(signs[0]), holds(signs[1]));
  if (grammar.layout)
    add([&](TokenId token) { return token == grammar.layout->indent; },
        [&](TokenId token) { return token == grammar.layout->dedent; });
  return pairs;
}

} // namespace anoa
