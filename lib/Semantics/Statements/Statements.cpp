#include "Statements.h"

#include "../Equations/Occurrences.h"
#include "LocalCode.h"
#include "Opacity.h"
#include "Rewriting.h"
#include "anoa/Support/CppNames.h"

namespace anoa {
namespace {

/// Whether one attribute can stand in for the other.
bool haveOneType(const Equations& equations, VariableId a, VariableId b) {
  AttributeId first = equations.variables[a].attribute;
  AttributeId second = equations.variables[b].attribute;
  return a != b && first && second &&
         equations.attributes[first].type.text == equations.attributes[second].type.text;
}

/// The statement's tokens without layout or comments, and then the types of its attributes.
std::string shapeOf(const Equations& equations, const Statement& statement) {
  std::string shape;
  auto add = [&](const Fragment& fragment) {
    if (fragment.kind != Fragment::Kind::Code)
      shape += fmt::format("${}:{}:{} ", static_cast<int>(fragment.kind), fragment.access,
                           static_cast<int>(fragment.form));
    else
      for (const CodeToken& token : tokenizeCode(fragment.text))
        shape.append(token.text).append(" ");
  };
  for (const Fragments& binding : statement.prelude)
    llvm::for_each(binding, add);
  llvm::for_each(statement.fragments, add);
  for (const Access& access : statement.accesses) {
    const Variable& variable = equations.variables[access.variable];
    if (variable.isCppLocal())
      shape += fmt::format("|{}", variable.declarer.index());
    else if (variable.attribute)
      shape += "|" + equations.attributes[variable.attribute].type.text;
  }
  return shape;
}

StatementId addStatement(Statement statement, Equations& equations) {
  assert(statement.accesses.size() <= MostAccesses && "an AccessMask has a bit for each access");
  assert(llvm::all_of(statement.fragments,
                      [&](const Fragment& fragment) {
                        return !fragment.isValue() || fragment.access < statement.accesses.size();
                      }) &&
         "each hole is that of an access");
  assert((!statement.isCopy || statement.accesses.size() == 2) && "a copy has two sides");
  assert((statement.traits.isOpaque || !statement.traits.isEffect) && "an effect keeps its place");
  statement.shape = shapeOf(equations, statement);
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

/// An element of a collection, made from the variable of access 1.
struct Element {
  Fragments code;
  Fragments written;
};

Element elementOf(const Collection& collection, const std::string& symbol, std::string spelling) {
  auto around = [](std::string before, Fragment value, std::string after) {
    return Fragments{codeFragment(std::move(before)), std::move(value),
                     codeFragment(std::move(after))};
  };
  auto place = [&](const std::string& function, const std::string& member) {
    return Element{around(function + "(", valueFragment(1), ")" + member),
                   around("@", valueFragment(1, symbol), member)};
  };
  switch (collection.part) {
  case Collection::Part::Span: return place("anoa_span", "");
  case Collection::Part::Line: return place("anoa_locate", ".line");
  case Collection::Part::Column: return place("anoa_locate", ".column");
  case Collection::Part::Number:
    return {{codeFragment("anoa_element")},
            around("", valueFragment(1, "$" + symbol), ".as<" + collection.numberType + ">()")};
  case Collection::Part::Attribute:
  case Collection::Part::Text: break;
  }
  Fragment written = valueFragment(1, std::move(spelling));
  if (collection.holdsAddresses)
    return {around("&", valueFragment(1), ""), around("&", written, "")};
  bool moves = collection.part == Collection::Part::Attribute;
  return {{{moves ? Fragment::Kind::LastValue : Fragment::Kind::Value, 1}}, {written}};
}

/// It stands where the collection is first read.
Statement collectingStatement(const Equations& equations, VariableId collection) {
  const Variable& variable = equations.variables[collection];
  return {.rule = equations.occurrences[variable.occurrence].rule,
          .span = equations.collectionOf(collection)->span,
          .isImplied = true};
}

} // namespace

StatementId addCppStatement(RuleId rule, ExprId block, const StatementTokens& tokens,
                            const Mentions& mentions, const OutsideState& outside,
                            Equations& equations) {
  bool isCopy = isCopyOfAttribute(tokens, mentions) &&
                haveOneType(equations, mentions.variables[0], mentions.variables[1]);
  Usage usage = findUsage(equations, outside.surroundings, tokens, mentions);
  Opacity opacity = findOpacity(equations, outside, tokens, mentions, usage);
  usage.traits.isOpaque =
      usage.traits.isEffect || !(opacity.isAmongValues || opacity.givesEmptyValue || isCopy);
  usage.traits.computes = !isCopy;
  std::vector<Touch> touches = findTouches(equations, outside.surroundings, tokens, mentions,
                                           opacity.isAmongValues, isCopy, usage);
  std::vector<NamedVariable> named = outside.follow(equations, tokens, mentions, usage);
  Moves moves = findMoves(equations, outside.surroundings, tokens, mentions, touches, usage);
  auto isMacro = [&](const CppStatement& each) {
    return tokens.outline.isFreeName(each.begin) &&
           outside.surroundings.mayBeMacro(tokens.outline, each.begin);
  };
  Statement statement{.rule = rule,
                      .block = block,
                      .span = tokens.spanOf(tokens.begin(), tokens.end()),
                      .isCopy = isCopy,
                      .declaresLocals = !mentions.declared.empty(),
                      .mayReturnUnseen = llvm::any_of(tokens.group.statements.drop_back(), isMacro),
                      .hasIdentity = opacity.hasIdentity,
                      .traits = usage.traits,
                      .named = std::move(named),
                      .accesses = usage.accesses,
                      .prelude = bindSharedLocals(equations, mentions),
                      .written = quoteStatement(tokens, mentions)};
  rewriteStatement(outside.surroundings, tokens, mentions, usage.assignments, moves, statement);
  return addStatement(std::move(statement), equations);
}

StatementId addOutput(const Grammar& grammar, RuleId rule, ExprId output, Equations& equations,
                      Diagnostics& diagnostics) {
  const Expr& expr = grammar.exprs[output];
  const std::string& text = expr.code.text;
  Statement statement{.rule = rule, .span = expr.span, .traits = {.isOutput = true}};
  if (expr.kind == Expr::Kind::OutputText) {
    statement.fragments = {
        codeFragment(fmt::format("anoa_output.append({}, {});", quoteForCpp(text), text.size()))};
    statement.written = {codeFragment("<" + quoteForCpp(text) + ">")};
  } else {
    OccurrenceId occurrence = resolveName(grammar, equations, rule,
                                          {output, text, expr.span, expr.code.span}, diagnostics);
    if (!occurrence)
      return {};
    VariableId match = matchVariable(equations, occurrence, Variable::Kind::Match);
    statement.accesses = {{.variable = match, .reads = true}};
    statement.fragments = {codeFragment("anoa_output += "), valueFragment(0), codeFragment(";")};
    statement.written = {codeFragment("<"), valueFragment(0, "$" + text), codeFragment(">")};
  }
  return addStatement(std::move(statement), equations);
}

StatementId addEndOfLocal(VariableId local, bool isOpaque, Equations& equations) {
  const Variable& variable = equations.variables[local];
  const Statement& declarer = equations.statements[variable.declarer];
  Statement statement{
      .rule = declarer.rule,
      .block = declarer.block,
      .span = declarer.span,
      .endsLocal = true,
      .accesses = {{.variable = local, .reads = true, .writes = true}},
      .fragments = {valueFragment(0), codeFragment(".end();")},
      .written = {codeFragment("// the end of " + equations.attributes[variable.attribute].name)}};
  // Its destructor may undo what its constructor did.
  if (isOpaque) {
    statement.traits = {.isOpaque = true,
                        .computes = true,
                        .feedsScanner = declarer.traits.feedsScanner,
                        .steersScanner = declarer.traits.steersScanner};
    for (const NamedVariable& named : declarer.named)
      statement.named.push_back({named.name, named.mayChange, false});
  }
  return addStatement(std::move(statement), equations);
}

StatementId addImpliedCopy(const Grammar& grammar, VariableId target, VariableId source, Span span,
                           Fragment::Form form, Equations& equations) {
  Statement statement{
      .rule = equations.occurrences[equations.variables[target].occurrence].rule,
      .span = span,
      .isImplied = true,
      // A Local is there to be changed, so it never shares the value that it starts with.
      .isCopy = equations.variables[target].kind != Variable::Kind::Local &&
                haveOneType(equations, target, source),
      .accesses = {{.variable = target, .writes = true},
                   {.variable = source, .reads = true, .isMovable = true}},
      .fragments = {{Fragment::Kind::AssignBegin, 0, "", form},
                    {Fragment::Kind::LastValue, 1},
                    {Fragment::Kind::AssignEnd, 0, "", form},
                    codeFragment(";")},
      .written = {valueFragment(0, equations.describe(grammar, target)), codeFragment(" = "),
                  valueFragment(1, equations.describe(grammar, source)), codeFragment(";")}};
  return addStatement(std::move(statement), equations);
}

StatementId addStartOfCollection(const Grammar& grammar, VariableId collection,
                                 Equations& equations) {
  Statement statement = collectingStatement(equations, collection);
  statement.startsCollection = true;
  statement.accesses = {{.variable = collection, .writes = true}};
  statement.written = {valueFragment(0, equations.describe(grammar, collection)),
                       codeFragment(" = {};")};
  return addStatement(std::move(statement), equations);
}

StatementId addToCollection(const Grammar& grammar, VariableId collection, VariableId value,
                            Equations& equations) {
  const Collection& values = *equations.collectionOf(collection);
  Element element =
      elementOf(values, equations.occurrences[equations.variables[value].occurrence].name,
                equations.describe(grammar, value));
  Statement statement = collectingStatement(equations, collection);
  statement.addsToCollection = true;
  statement.accesses = {{.variable = collection, .reads = true, .writes = true},
                        {.variable = value,
                         .reads = true,
                         .isMovable = element.code.front().kind == Fragment::Kind::LastValue}};
  if (values.part == Collection::Part::Number) {
    statement.traits = {.mayStop = true, .computes = true};
    statement.fragments = {codeFragment(values.numberType + " anoa_element; if (!anoa_convert("),
                           valueFragment(1), codeFragment(", anoa_element)) return; ")};
  }
  appendFragments(statement.fragments,
                  {valueFragment(0), codeFragment(values.isVector ? ".push_back(" : ".emplace(")});
  appendFragments(statement.fragments, element.code);
  appendFragments(statement.fragments, {codeFragment(");")});
  statement.written = {valueFragment(0, equations.describe(grammar, collection)),
                       codeFragment(values.isVector ? ".push_back(" : " = ")};
  appendFragments(statement.written, element.written);
  appendFragments(statement.written, {codeFragment(values.isVector ? ");" : ";")});
  return addStatement(std::move(statement), equations);
}

void spareAccess(Statement& statement, unsigned access) {
  auto spare = [&](Fragment& fragment) {
    if (fragment.kind == Fragment::Kind::LastValue && fragment.access == access)
      fragment.kind = Fragment::Kind::SparedValue;
  };
  llvm::for_each(statement.fragments, spare);
  for (MoveTest& test : statement.tests)
    llvm::for_each(test.expression, spare);
  statement.shape += fmt::format("|spares {}", access);
}

const Access* Statement::accessTo(VariableId variable) const {
  const Access* found =
      llvm::find_if(accesses, [&](const Access& each) { return each.variable == variable; });
  return found == accesses.end() ? nullptr : found;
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
