// Which conflicts `%lookahead A B` is for.
//
//   stmt : decl | expr ;   decl : type ID ;   type : ID ;   expr : atom '!' ;   atom : ID ;
//
// A conflict between `type` and `atom` involves those two, the rules that begin with just one of
// them, `decl` and `expr`, and the rule in which the readings part, `stmt`.
#pragma once

#include "anoa/Analysis/Guides.h"
#include "anoa/Analysis/Lr.h"

#include <map>

namespace anoa {

class LookaheadRules {
public:
  LookaheadRules(const Net& net, const Guides& guides, const LrOptions& options)
      : net(net), guides(guides), named(options.lookahead) {}

  bool cover(const LrState& state, const LrConflict& conflict);

private:
  bool involves(RuleId rule, const IdSet<RuleId>& rivals);
  /// The rules that `rule` can begin with, and itself.
  const IdSet<RuleId>& beginningsOf(RuleId rule);

  const Net& net;
  const Guides& guides;
  const std::optional<std::vector<RuleId>>& named;
  std::map<RuleId, IdSet<RuleId>> beginnings;
  std::map<IdSet<RuleId>, bool> known;
};

} // namespace anoa
