#include "Operators.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

struct Convention {
  Associativity associativity;
  llvm::StringLiteral spellings;
};

constexpr Convention Conventions[] = {
    {Associativity::None, ""},
    {Associativity::None, "else"},
    {Associativity::Left, ", ; comma"},
    {Associativity::Right, "= := <- += -= *= /= assign"},
    {Associativity::Right, "? : question colon"},
    {Associativity::Left, "|| or oror"},
    {Associativity::Left, "&& and andand"},
    {Associativity::None, "not"},
    {Associativity::Left, "| bitor"},
    {Associativity::Left, "xor"},
    {Associativity::Left, "& bitand"},
    {Associativity::Left, "== != <> ~= eq ne neq equal equals"},
    {Associativity::Left, "< > <= >= lt gt le ge leq geq less greater"},
    {Associativity::Left, "<< >> shl shr lshift rshift"},
    {Associativity::Left, "+ - plus minus add sub"},
    {Associativity::Left, "* / % times star mul mult div divide slash mod"},
    {Associativity::Right, "^ ** pow power"},
    {Associativity::None, "! ~ neg uminus unary"},
    {Associativity::Left, ". -> [ ( dot lbrack lbracket lparen"},
    {Associativity::Left, ""}};
static_assert(OtherRank + 1 == std::size(Conventions));
static_assert(std::string_view(Conventions[UnaryRank].spellings).ends_with("unary"));

bool collectSingleTokens(const Grammar& grammar, ExprId id, std::set<TokenId>& tokens) {
  const Expr& expr = grammar.exprs[id];
  if (expr.kind == Expr::Kind::Symbol && expr.symbol.isToken()) {
    tokens.insert(expr.symbol.token());
    return true;
  }
  std::vector<ExprId> parts = expr.children;
  llvm::erase_if(parts, [&](ExprId part) { return grammar.exprs[part].kind == Expr::Kind::Block; });
  return (expr.kind == Expr::Kind::Choice ||
          (expr.kind == Expr::Kind::Sequence && parts.size() == 1)) &&
         llvm::all_of(parts,
                      [&](ExprId part) { return collectSingleTokens(grammar, part, tokens); });
}

} // namespace

Associativity usualAssociativity(OperatorRank rank) { return Conventions[rank].associativity; }

std::optional<OperatorRank> usualRank(const Grammar& grammar, TokenId token, bool isInfix) {
  std::string spelling = spellingOf(grammar.tokens[token]);
  if (spelling == "^" &&
      llvm::any_of(grammar.tokens, [](const Token& other) { return other.literal == "&"; }))
    spelling = "xor";
  bool mayHavePrefix = isInfix && !grammar.tokens[token].literal;
  std::optional<OperatorRank> found;
  size_t longest = 0;
  for (auto [rank, convention] : llvm::enumerate(Conventions))
    for (llvm::StringRef word : llvm::split(convention.spellings, ' '))
      if (word.size() > longest &&
          (mayHavePrefix ? llvm::StringRef(spelling).ends_with(word) : spelling == word)) {
        found = rank;
        longest = word.size();
      }
  return found;
}

std::string spellingOf(const Token& token) {
  if (token.literal)
    return llvm::StringRef(*token.literal).lower();
  std::string name = llvm::StringRef(token.name).lower();
  llvm::StringRef word = name;
  for (llvm::StringRef suffix : {"_op", "_t", "_tok", "_token"})
    word.consume_back(suffix);
  return word.substr(word.rfind('_') + 1).str();
}

std::set<TokenId> singleTokensOf(const Grammar& grammar, ExprId expr) {
  if (Symbol symbol = grammar.exprs[expr].symbol;
      grammar.exprs[expr].kind == Expr::Kind::Symbol && symbol.isRule())
    expr = grammar.rules[symbol.rule()].body;
  std::set<TokenId> tokens;
  if (!expr || !collectSingleTokens(grammar, expr, tokens))
    tokens.clear();
  return tokens;
}

std::set<TokenId> lastTokensOf(const Grammar& grammar, ExprId id) {
  const Expr& expr = grammar.exprs[id];
  if (expr.kind == Expr::Kind::Symbol && expr.symbol.isToken())
    return {expr.symbol.token()};
  std::set<TokenId> tokens;
  if (expr.kind == Expr::Kind::Sequence || expr.children.empty()) {
    tokens.insert(TokenId());
    for (ExprId item : llvm::reverse(expr.children))
      if (tokens.erase(TokenId()) != 0)
        tokens.merge(lastTokensOf(grammar, item));
    return tokens;
  }
  for (ExprId child : expr.children)
    tokens.merge(lastTokensOf(grammar, child));
  if (expr.kind == Expr::Kind::Repeat && expr.min == 0)
    tokens.insert(TokenId());
  return tokens;
}

} // namespace anoa
