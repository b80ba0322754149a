// What messages and repairs know about tokens: brackets, separators, and names for sets.
#include "anoa/Tables/TableStore.h"

#include "Brackets.h"
#include "TokenGroups.h"

#include <map>

namespace anoa {

static void packGroups(TableStore& store, const Grammar& grammar, const TokenGroups& groups,
                       rt::Hints& hints) {
  std::vector<uint32_t> members{0};
  std::vector<uint32_t> places(groups.sets.size());
  std::vector<uint32_t> lists{0};
  std::map<std::vector<TokenGroups::Name>, uint32_t> known{{{}, 0}};
  std::vector<uint32_t> after;
  for (const std::vector<TokenGroups::Name>& names : groups.after) {
    auto [list, isNew] = known.try_emplace(names, lists.size());
    after.push_back(list->second);
    if (!isNew)
      continue;
    for (auto [set, rule] : names) {
      if (places[set] == 0) {
        places[set] = members.size();
        for (TokenId token : groups.sets[set].elements())
          members.push_back(token.index());
        members.push_back(0);
      }
      lists.push_back(places[set]);
      lists.push_back(rule ? rule.index() : grammar.rules.size());
    }
    lists.push_back(0);
  }
  hints.groups_after = store.column("groups_after", after);
  hints.groups = store.column("groups", lists);
  hints.group_tokens = store.column("group_tokens", members);
}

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
  Brackets brackets = findBrackets(grammar, net);
  for (TokenId closer : brackets.closers) {
    closers.push_back(closer ? closer.index() : 0);
    if (closer)
      closing.insert(closer);
  }
  hints.closer = store.column("closer", closers);
  std::vector<uint32_t> tags(brackets.tags.empty() ? 0 : grammar.tokens.size());
  for (TokenId tag : brackets.tags.elements())
    tags[tag.index()] = 1;
  hints.tags = store.column("closer_tags", tags);

  // A token whose text would have to be made up is the worst guess.
  enum Rank { Closing, Separator, Literal, Other };
  std::vector<uint32_t> insertable;
  for (Rank rank : {Closing, Separator, Literal, Other}) {
    for (TokenId token : used.elements()) {
      const std::optional<std::string>& text = grammar.tokens[token].literal;
      bool isSeparator = text == ";" || text == "," || text == ":" || text == "\n" ||
                         (grammar.layout && token == grammar.layout->newline);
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

  packGroups(store, grammar, findTokenGroups(grammar, net, used), hints);
  return hints;
}

} // namespace anoa
