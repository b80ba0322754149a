#include "Wildcards.h"

#include "anoa/Support/Limits.h"

namespace anoa {

void expandWildcards(Grammar& grammar, Diagnostics& diagnostics) {
  size_t total = 0;
  for (ExprId id : llvm::to_vector(grammar.exprs.ids())) {
    if (!grammar.exprs[id].isWildcard)
      continue;
    Span span = grammar.exprs[id].span;
    TokenSet leftOut = grammar.noTokens();
    for (ExprId child : grammar.exprs[id].children) {
      const Expr& named = grammar.exprs[child];
      if (named.symbol.isToken())
        leftOut.insert(named.symbol.token());
      else
        diagnostics.error({"wrong-kind-of-name"}, named.span,
                          "'{}' is a rule; only tokens can follow '~'",
                          grammar.nameOf(named.symbol));
    }
    total += grammar.tokens.size();
    if (total > limits::WildcardTokens) {
      diagnostics.error({"expansion-limit"}, span,
                        "the wildcards stand for more than {} tokens in all; give one a rule of "
                        "its own, and use that",
                        limits::WildcardTokens);
      return;
    }
    std::vector<ExprId> choices;
    for (TokenId token : llvm::drop_begin(grammar.tokens.ids(), ErrorToken.index() + 1)) {
      if (leftOut.contains(token) || grammar.tokens[token].precedenceOnly)
        continue;
      ExprId symbol =
          grammar.exprs.add({.kind = Expr::Kind::Symbol, .symbol = token, .span = span});
      choices.push_back(grammar.exprs.add({.children = {symbol}, .span = span}));
    }
    if (choices.empty())
      diagnostics.error({"token-never-matches"}, span, "there is no token that this could match");
    grammar.exprs[id].children = std::move(choices);
  }
}

} // namespace anoa
