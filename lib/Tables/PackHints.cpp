// What messages and repairs know about tokens: brackets, separators, and names for sets.
#include "anoa/Tables/TableStore.h"

#include "anoa/Analysis/Guides.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"

#include <set>

namespace anoa {
namespace {

using Closers = IdVector<TokenId, TokenId>;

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
  return {"end" + opener.str(), mirrored, opener == "do" ? "done" : ""};
}

/// Whether every path through every machine closes with `closer` just the brackets that it opens.
bool isBalanced(const Net& net, const Closers& closers, TokenId closer) {
  IdVector<StateId, int> open(net.states.size(), -1);
  std::vector<StateId> work;
  for (const Machine& machine : net.machines) {
    open[machine.initial] = 0;
    work.push_back(machine.initial);
  }
  while (!work.empty()) {
    StateId state = work.back();
    work.pop_back();
    if (net.states[state].isFinal() && open[state] != 0)
      return false;
    for (const Arc& arc : net.states[state].arcs) {
      int count = open[state];
      if (arc.symbol.isToken())
        count += (closers[arc.symbol.token()] == closer) - (arc.symbol == closer);
      if (count < 0 || (open[arc.target] >= 0 && open[arc.target] != count))
        return false;
      if (std::exchange(open[arc.target], count) < 0)
        work.push_back(arc.target);
    }
  }
  return true;
}

/// The spelling suggests a pair, and the grammar confirms it.
Closers findClosers(const Grammar& grammar, const Net& net) {
  llvm::StringMap<TokenId> literals;
  for (TokenId token : grammar.tokens.ids())
    if (const auto& literal = grammar.tokens[token].literal; literal && !literal->empty())
      literals.try_emplace(llvm::StringRef(*literal).lower(), token);
  Closers closers(grammar.tokens.size());
  for (const auto& [text, token] : literals)
    for (const std::string& spelling : closingSpellings(text))
      if (!closers[token] && spelling != text)
        closers[token] = literals.lookup(spelling);
  for (TokenId closer : std::set(closers.begin(), closers.end()))
    if (closer && !isBalanced(net, closers, closer))
      std::ranges::replace(closers, closer, TokenId());
  return closers;
}

struct TokenGroup {
  std::string name;
  TokenSet tokens;
};

std::vector<TokenGroup> findTokenGroups(const Grammar& grammar, const Net& net,
                                        const TokenSet& used) {
  constexpr size_t FewestTokens = 3;
  constexpr size_t MostTokensInAll = 2000;

  std::vector<TokenGroup> candidates{{"an operator", grammar.noTokens()}};
  for (TokenId id : used.elements()) {
    const Token& token = grammar.tokens[id];
    if (token.precedence.associativity != Associativity::None && token.literal &&
        llvm::none_of(*token.literal, llvm::isAlnum))
      candidates[0].tokens.insert(id);
  }
  // Of rules that begin alike, one that cannot be empty is the better name: `stmt`, not `stmts`.
  // The worst is one that stands only for the whole input.
  Guides guides = computeGuides(net);
  std::set<Symbol> called;
  for (const NetState& state : net.states)
    if (net.machines[state.machine].kind == Machine::Kind::Rule)
      for (const Arc& arc : state.arcs)
        called.insert(arc.symbol);
  for (int rank : {0, 1, 2}) {
    for (RuleId rule : grammar.rules.ids()) {
      StateId initial = net.machines[rule].initial;
      if (rank == (!called.contains(rule) ? 2 : guides.nullable[initial] ? 1 : 0))
        candidates.push_back({grammar.rules[rule].name, guides.first[initial] & used});
    }
  }

  std::vector<TokenGroup> groups;
  std::set<TokenSet> seen;
  size_t total = 0;
  for (TokenGroup& group : candidates) {
    size_t size = group.tokens.size();
    if (size >= FewestTokens && total + size <= MostTokensInAll &&
        seen.insert(group.tokens).second) {
      total += size;
      groups.push_back(std::move(group));
    }
  }
  llvm::sort(groups, [](const TokenGroup& a, const TokenGroup& b) {
    return a.tokens.size() != b.tokens.size() ? a.tokens.size() > b.tokens.size() : a.name < b.name;
  });
  return groups;
}

} // namespace

rt::Hints packHints(TableStore& store, const Grammar& grammar, const Net& net) {
  rt::Hints hints;
  TokenSet used = grammar.noTokens();
  for (const NetState& state : net.states)
    for (const Arc& arc : state.arcs)
      if (arc.symbol.isToken())
        used.insert(arc.symbol.token());
  hints.has_error_rules = used.contains(ErrorToken);
  used.erase(EndToken);
  used.erase(ErrorToken);

  std::vector<uint32_t> closers;
  TokenSet closing = grammar.noTokens();
  for (TokenId closer : findClosers(grammar, net)) {
    closers.push_back(closer ? closer.index() : 0);
    if (closer)
      closing.insert(closer);
  }
  hints.closer = store.column("closer", closers);

  // A token whose text would have to be made up is the worst guess.
  enum Rank { Closing, Separator, Literal, Other };
  std::vector<uint32_t> insertable;
  for (Rank rank : {Closing, Separator, Literal, Other}) {
    for (TokenId token : used.elements()) {
      const std::optional<std::string>& text = grammar.tokens[token].literal;
      bool isSeparator = text == ";" || text == "," || text == ":" || text == "\n";
      if (rank == (closing.contains(token) ? Closing
                   : isSeparator           ? Separator
                   : text                  ? Literal
                                           : Other))
        insertable.push_back(token.index());
    }
    if (rank == Separator)
      hints.forgettable_count = insertable.size();
  }
  hints.insertable_count = insertable.size();
  hints.insertable = store.column("insertable", insertable);

  std::vector<std::string> names;
  std::vector<uint32_t> starts{0};
  std::vector<uint32_t> members;
  for (TokenGroup& group : findTokenGroups(grammar, net, used)) {
    names.push_back(std::move(group.name));
    for (TokenId token : group.tokens.elements())
      members.push_back(token.index());
    starts.push_back(members.size());
  }
  hints.group_count = names.size();
  hints.group_names = store.strings("group_names", std::move(names));
  hints.group_start = store.column("group_start", starts);
  hints.group_tokens = store.column("group_tokens", members);
  return hints;
}

} // namespace anoa
