#include "Statements.h"

#include "../Equations/Occurrences.h"
#include "Rewriting.h"
#include "anoa/Support/CppNames.h"

namespace anoa {
namespace {

/// Whether one attribute can stand in for the other.
bool haveOneType(const Grammar& grammar, const Equations& equations, VariableId a, VariableId b) {
  AttributeId first = equations.variables[a].attribute;
  AttributeId second = equations.variables[b].attribute;
  return a != b && first && second &&
         grammar.attributes[first].type.text == grammar.attributes[second].type.text;
}

/// The statement's tokens without layout or comments, and then the types of its attributes.
std::string shapeOf(const Grammar& grammar, const Equations& equations,
                    const Statement& statement) {
  std::string shape;
  for (const Fragment& fragment : statement.fragments) {
    if (fragment.kind != Fragment::Kind::Code)
      shape += fmt::format("${}:{} ", static_cast<int>(fragment.kind), fragment.access);
    else
      for (const CodeToken& token : tokenizeCode(fragment.text))
        shape.append(token.text).append(" ");
  }
  for (const Access& access : statement.accesses)
    if (AttributeId attribute = equations.variables[access.variable].attribute)
      shape += "|" + grammar.attributes[attribute].type.text;
  return shape;
}

StatementId addStatement(const Grammar& grammar, Statement statement, Equations& equations) {
  assert(statement.accesses.size() <= MostAccesses && "an AccessMask has a bit for each access");
  assert(llvm::all_of(statement.fragments,
                      [&](const Fragment& fragment) {
                        return fragment.kind == Fragment::Kind::Code ||
                               fragment.access < statement.accesses.size();
                      }) &&
         "each hole is that of an access");
  assert((!statement.isCopy || statement.accesses.size() == 2) && "a copy has two sides");
  statement.shape = shapeOf(grammar, equations, statement);
  return equations.statements.add(std::move(statement));
}

/// Whether the statement is `$x.a = $y.b;` and nothing else.
bool isCopyOfAttribute(const StatementTokens& tokens, const Mentions& mentions) {
  if (mentions.references.size() != 2 || mentions.variables.size() != 2)
    return false;
  const Reference& target = mentions.references[0];
  const Reference& source = mentions.references[1];
  return target.begin == tokens.begin() && tokens.text(target.end) == "=" &&
         source.begin == target.end + 1 && source.end + 1 == tokens.end() &&
         source.kind == Reference::Kind::Attribute;
}

std::vector<StatementId> readBlock(const Grammar& grammar, const SharedNames& shared, RuleId rule,
                                   ExprId block, Equations& equations, Diagnostics& diagnostics) {
  const Code& code = grammar.exprs[block].code;
  std::optional<CppOutline> outline = outlineBlock(code, diagnostics);
  if (!outline)
    return {};
  std::vector<StatementId> statements;
  for (const CppGroup& group : outline->groups) {
    StatementTokens tokens{code, *outline, group};
    std::optional<Mentions> mentions =
        findMentions(grammar, rule, block, tokens, equations, diagnostics);
    if (!mentions)
      continue;
    Usage usage = findUsage(grammar, equations, shared, tokens, *mentions);
    Statement statement{
        .rule = rule,
        .block = block,
        .span = tokens.spanOf(group.begin, group.end),
        .isCopy = isCopyOfAttribute(tokens, *mentions) &&
                  haveOneType(grammar, equations, mentions->variables[0], mentions->variables[1]),
        .traits = usage.traits,
        .accesses = usage.accesses,
        .fragments = rewriteStatement(tokens, *mentions, usage.assignments),
        .written = quoteStatement(tokens, *mentions)};
    statements.push_back(addStatement(grammar, std::move(statement), equations));
  }
  return statements;
}

std::vector<StatementId> readOutput(const Grammar& grammar, RuleId rule, ExprId id,
                                    Equations& equations, Diagnostics& diagnostics) {
  const Expr& expr = grammar.exprs[id];
  const std::string& text = expr.code.text;
  Statement statement{.rule = rule, .span = expr.span, .traits = {.isOutput = true}};
  if (expr.kind == Expr::Kind::OutputText) {
    statement.fragments = {
        codeFragment(fmt::format("anoa_output.append({}, {});", quoteForCpp(text), text.size()))};
    statement.written = {codeFragment("<" + quoteForCpp(text) + ">")};
  } else {
    OccurrenceId occurrence =
        resolveName(grammar, equations, rule, {id, text, expr.span, expr.code.span}, diagnostics);
    if (!occurrence)
      return {};
    VariableId match = matchVariable(equations, occurrence, Variable::Kind::Match);
    statement.accesses = {{.variable = match, .reads = true}};
    statement.fragments = {codeFragment("anoa_output += "), valueFragment(0), codeFragment(";")};
    statement.written = {codeFragment("<"), valueFragment(0, "$" + text), codeFragment(">")};
  }
  return {addStatement(grammar, std::move(statement), equations)};
}

} // namespace

std::vector<StatementId> readStatements(const Grammar& grammar, const SharedNames& shared,
                                        RuleId rule, ExprId expr, Equations& equations,
                                        Diagnostics& diagnostics) {
  if (grammar.exprs[expr].kind == Expr::Kind::Block)
    return readBlock(grammar, shared, rule, expr, equations, diagnostics);
  return readOutput(grammar, rule, expr, equations, diagnostics);
}

StatementId addImpliedCopy(const Grammar& grammar, VariableId target, VariableId source, Span span,
                           Equations& equations) {
  Statement statement{
      .rule = equations.occurrences[equations.variables[target].occurrence].rule,
      .span = span,
      .isImplied = true,
      // A Local is there to be changed, so it never shares the value that it starts with.
      .isCopy = equations.variables[target].kind != Variable::Kind::Local &&
                haveOneType(grammar, equations, target, source),
      .accesses = {{.variable = target, .writes = true},
                   {.variable = source, .reads = true, .isMovable = true}},
      .fragments = {{Fragment::Kind::AssignBegin, 0, ""},
                    valueFragment(1),
                    {Fragment::Kind::AssignEnd, 0, ""},
                    codeFragment(";")},
      .written = {valueFragment(0, equations.describe(grammar, target)), codeFragment(" = "),
                  valueFragment(1, equations.describe(grammar, source)), codeFragment(";")}};
  return addStatement(grammar, std::move(statement), equations);
}

std::string Statement::text(llvm::ArrayRef<std::string> names) const {
  assert((names.empty() || names.size() == accesses.size()) && "a name for each access");
  std::string result;
  for (const Fragment& fragment : written)
    result += fragment.kind == Fragment::Kind::Code || names.empty() ? fragment.text
                                                                     : names[fragment.access];
  // A directive or a raw string may have several lines.
  std::ranges::replace(result, '\n', ' ');
  return result;
}

} // namespace anoa
