#include "Statements.h"

#include "CppStatements.h"
#include "Occurrences.h"
#include "anoa/Support/CppNames.h"

#include <map>

namespace anoa {
namespace {

Fragment codeFragment(std::string text) { return {Fragment::Kind::Code, 0, std::move(text)}; }
Fragment valueFragment(unsigned access) { return {Fragment::Kind::Value, access, ""}; }

bool haveOneType(const Grammar& grammar, const Equations& equations, VariableId a, VariableId b) {
  AttributeId first = equations.variables[a].attribute;
  AttributeId second = equations.variables[b].attribute;
  return a != b && first && second &&
         grammar.attributes[first].type.text == grammar.attributes[second].type.text;
}

/// Ignores layout and comments, and tells a type from another of the same name.
void finishShape(const Grammar& grammar, const Equations& equations, Statement& statement) {
  for (const Fragment& fragment : statement.fragments) {
    if (fragment.kind != Fragment::Kind::Code)
      statement.shape += fmt::format("${}:{} ", static_cast<int>(fragment.kind), fragment.access);
    else
      for (const CodeToken& token : tokenizeCode(fragment.text))
        statement.shape.append(token.text).append(" ");
  }
  for (const Access& access : statement.accesses)
    if (AttributeId attribute = equations.variables[access.variable].attribute)
      statement.shape += "|" + grammar.attributes[attribute].type.text;
}

/// A `$x.a`, `$x.text`, `$x.as<T>()` or `@x` as the tokens [begin, end).
struct Reference {
  enum class Kind { Attribute, Text, Number, Span };

  Kind kind = Kind::Attribute;
  size_t begin = 0;
  size_t end = 0;
  unsigned access = 0;
  std::string numberType;
};

/// Reads one group. The user's text is kept, with edits at some tokens.
class GroupReader {
public:
  GroupReader(const Grammar& grammar, RuleId rule, ExprId block, const CppOutline& outline,
              const CppGroup& group, Equations& equations, Diagnostics& diagnostics)
      : grammar(grammar), rule(rule), block(block), source(grammar.exprs[block].code),
        outline(outline), group(group), equations(equations), diagnostics(diagnostics) {}

  std::optional<Statement> read(const SharedNames& shared) {
    statement.rule = rule;
    statement.block = block;
    statement.span = spanOf(group.begin, group.end);
    size_t errors = diagnostics.errorCount();
    for (size_t i = group.begin; i < group.end; ++i)
      if (outline.is(i, "$") || outline.is(i, "@"))
        i = readReference(i) - 1;
      else if (startsReport(i))
        rewriteReport(i);
    if (statement.accesses.size() > 64)
      diagnostics.error(statement.span, "this statement uses more than 64 attributes; split it");
    if (diagnostics.errorCount() != errors)
      return std::nullopt;

    for (const Reference& reference : references)
      useReference(reference);
    findMoves();
    findTraits(shared);
    assemble();
    statement.isCopy = isPlainCopy();
    finishShape(grammar, equations, statement);
    return std::move(statement);
  }

private:
  struct Edit {
    std::vector<Fragment> before;
    /// Stands for this token and those after it, up to `end`.
    std::optional<std::vector<Fragment>> instead;
    size_t end = 0;
    std::vector<Fragment> after;
  };

  llvm::StringRef text(size_t index) const {
    return index < group.end ? outline.tokens[index].text : "";
  }
  llvm::StringRef previous(size_t index) const {
    return index > group.begin ? text(index - 1) : ";";
  }
  bool isAny(llvm::StringRef word, std::initializer_list<llvm::StringRef> words) const {
    return llvm::is_contained(words, word);
  }
  Span spanOf(size_t begin, size_t end) const {
    return {source.span.begin + outline.tokens[begin].offset,
            source.span.begin + outline.tokens[std::min(end, group.end) - 1].end()};
  }
  void replace(size_t begin, size_t end, std::vector<Fragment> fragments) {
    edits[begin].instead = std::move(fragments);
    edits[begin].end = end;
  }

  unsigned accessTo(VariableId variable) {
    for (auto [index, access] : llvm::enumerate(statement.accesses))
      if (access.variable == variable)
        return index;
    statement.accesses.push_back({variable, !equations.variables[variable].attribute});
    return statement.accesses.size() - 1;
  }

  /// Returns the index after the reference.
  size_t readReference(size_t begin) {
    llvm::StringRef name = text(begin + 1);
    if (name != "$" && !outline.isName(begin + 1)) {
      diagnostics.error(spanOf(begin, begin + 2),
                        "expected a name after '{}': symbols go by their name or label, as in "
                        "left=expr and $left.value",
                        text(begin));
      return begin + 1;
    }
    OccurrenceId occurrence = name == "$" ? equations.paths[rule].leftSide
                                          : resolveName(grammar, equations, rule, block, name,
                                                        spanOf(begin, begin + 2), diagnostics);
    if (!occurrence)
      return begin + 2;
    Reference reference{Reference::Kind::Span, begin, begin + 2, 0, ""};
    VariableId variable;
    if (text(begin) == "$") {
      if (text(begin + 2) != "." || !outline.isName(begin + 3)) {
        diagnostics.error(spanOf(begin, begin + 2),
                          "'${0}' needs the name of an attribute, as in ${0}.{1}", name,
                          attributesOf(occurrence).front());
        return begin + 2;
      }
      reference.end = begin + 4;
      if (text(begin + 3) == "text") {
        reference.kind = Reference::Kind::Text;
      } else if (text(begin + 3) == "as") {
        readNumberType(reference);
      } else {
        reference.kind = Reference::Kind::Attribute;
        variable = findAttribute(occurrence, reference);
        if (!variable)
          return reference.end;
      }
    }
    reference.access =
        accessTo(variable ? variable : matchVariable(equations, occurrence, Variable::Kind::Match));
    references.push_back(reference);
    return reference.end;
  }

  void readNumberType(Reference& reference) {
    reference.kind = Reference::Kind::Number;
    size_t close = reference.end + 1;
    while (close < group.end && !isAny(text(close), {">", ";"}))
      ++close;
    if (text(reference.end) != "<" || text(close) != ">" || text(close + 1) != "(" ||
        text(close + 2) != ")") {
      diagnostics.error(spanOf(reference.begin, reference.end),
                        "'as' needs a type, as in as<int>()");
      return;
    }
    reference.numberType =
        llvm::StringRef(source.text)
            .slice(outline.tokens[reference.end].end(), outline.tokens[close].offset);
    reference.end = close + 3;
  }

  std::vector<Symbol> symbolsAt(OccurrenceId occurrence) const {
    std::vector<Symbol> symbols;
    for (ExprId symbol : equations.occurrences[occurrence].symbols)
      symbols.push_back(grammar.exprs[symbol].symbol);
    return symbols.empty() ? std::vector<Symbol>{rule} : symbols;
  }

  std::vector<std::string> attributesOf(OccurrenceId occurrence) const {
    std::vector<std::string> names;
    if (Symbol symbol = symbolsAt(occurrence).front(); symbol.isRule())
      for (AttributeId attribute : llvm::concat<const AttributeId>(
               grammar.rules[symbol.rule()].synthesized, grammar.rules[symbol.rule()].inherited))
        names.push_back(grammar.attributes[attribute].name);
    names.emplace_back("text");
    return names;
  }

  VariableId findAttribute(OccurrenceId occurrence, const Reference& reference) {
    llvm::StringRef name = text(reference.end - 1);
    Span span = spanOf(reference.begin, reference.end);
    AttributeId common;
    for (Symbol symbol : symbolsAt(occurrence)) {
      const std::string& owner = grammar.nameOf(symbol);
      if (symbol.isToken()) {
        diagnostics.error(span, "the token {} has no attribute '{}', only text and as<T>()", owner,
                          name);
        return {};
      }
      AttributeId attribute = attributeNamed(grammar, symbol.rule(), name);
      if (!attribute) {
        std::string hint = suggestion(name, attributesOf(occurrence));
        diagnostics.error(span, "'{}' has no attribute '{}'{}", owner, name,
                          hint.empty()
                              ? fmt::format("; declare it as in `%syn <T> {} : {};`", name, owner)
                              : hint);
        return {};
      }
      if (common && common != attribute) {
        diagnostics.error(span, "'{}' is not declared alike for all the symbols that '{}' can be",
                          name, text(reference.begin + 1));
        return {};
      }
      common = attribute;
    }
    return attributeVariable(grammar, equations, occurrence, common);
  }

  bool startsReport(size_t index) const {
    return isAny(text(index), {"check", "require", "warning"}) && text(index + 1) == "(" &&
           isAny(previous(index), {";", "{", "}", ")", ":", "else", "do"});
  }

  /// A `<` that touches the name before it and has a `>` opens template arguments.
  std::vector<size_t> commasBetween(size_t open, size_t close) const {
    std::vector<size_t> commas;
    std::vector<size_t> commasAtAngle;
    for (size_t i = open + 1; i < close; ++i) {
      bool touches = outline.tokens[i - 1].end() == outline.tokens[i].offset;
      if (isAny(text(i), {"(", "[", "{"})) {
        i = outline.closing(i);
      } else if (text(i) == ",") {
        commas.push_back(i);
      } else if (text(i) == "<" && touches && outline.isName(i - 1) && previous(i - 1) != ".") {
        commasAtAngle.push_back(commas.size());
      } else if (isAny(text(i), {">", ">>"}) && isAny(text(i + 1), {"(", "{", "::"})) {
        for (size_t n = text(i).size(); n > 0 && !commasAtAngle.empty(); --n) {
          commas.resize(commasAtAngle.back());
          commasAtAngle.pop_back();
        }
      }
    }
    return commas;
  }

  /// The message is computed only if it is needed.
  void rewriteReport(size_t name) {
    size_t close = outline.closing(name + 1);
    std::vector<size_t> commas = commasBetween(name + 1, close);
    bool hasCondition = text(name) != "warning";
    size_t least = hasCondition ? 1 : 0;
    if (close == name + 2 || commas.size() < least || commas.size() > least + 1) {
      diagnostics.error(spanOf(name, close + 1), "write this as {}({}[@symbol,] message)",
                        text(name), hasCondition ? "condition, " : "");
      return;
    }
    std::vector<Fragment> call{codeFragment(hasCondition ? ")) { anoa_error(" : "anoa_warning(")};
    if (commas.size() == least) {
      VariableId match =
          matchVariable(equations, equations.paths[rule].leftSide, Variable::Kind::MatchSoFar);
      call.insert(call.end(),
                  {codeFragment("anoa_span("), valueFragment(accessTo(match)), codeFragment("),")});
    }
    statement.traits.reports = true;
    if (!hasCondition)
      return replace(name, name + 2, call);
    bool stops = text(name) == "require";
    statement.traits.guards |= stops;
    statement.traits.mayStop |= stops;
    replace(name, name + 1, {codeFragment("do { if (!")});
    replace(commas.front(), commas.front() + 1, call);
    replace(close, close + 1,
            {codeFragment(stops ? "); anoa_stopped = true; return; } } while (false)"
                                : "); } } while (false)")});
  }

  const CppLeaf* leafOf(size_t token) const {
    for (const CppLeaf& leaf : group.leaves)
      if (leaf.begin <= token && token < leaf.end)
        return &leaf;
    return nullptr;
  }

  auto referencesIn(size_t begin, size_t end) const {
    return llvm::make_filter_range(references, [=](const Reference& reference) {
      return begin <= reference.begin && reference.begin < end;
    });
  }

  void useReference(const Reference& reference) {
    Fragment value = valueFragment(reference.access);
    switch (reference.kind) {
    case Reference::Kind::Attribute: return useAttribute(reference);
    case Reference::Kind::Text: return replace(reference.begin, reference.end, {value});
    case Reference::Kind::Number: return useNumber(reference);
    case Reference::Kind::Span:
      return replace(reference.begin, reference.end,
                     {codeFragment("anoa_span("), value, codeFragment(")")});
    }
  }

  /// Where it is sure to be evaluated, the conversion comes first, so that a statement never runs
  /// on a number that did not fit.
  void useNumber(const Reference& reference) {
    statement.traits.mayStop = true;
    Fragment value = valueFragment(reference.access);
    const CppLeaf* leaf = leafOf(reference.begin);
    bool isSure = leaf && llvm::none_of(llvm::seq(leaf->begin, reference.begin), [&](size_t i) {
                    return isAny(text(i), {"?", "&&", "||", "and", "or"}) ||
                           (text(i) == "{" && outline.repeats[i]);
                  });
    if (!isSure) {
      replace(
          reference.begin, reference.end,
          {codeFragment("anoa_number<" + reference.numberType + ">("), value, codeFragment(")")});
      if (leaf && !leaf->isBareBody)
        edits[leaf->end - 1].after.push_back(codeFragment(" if (anoa_stopped) return;"));
      return;
    }
    std::string number = fmt::format("anoa_number_{}", reference.begin - group.begin);
    std::vector<Fragment>& before = edits[leaf->begin].before;
    before.insert(before.end(), {codeFragment(fmt::format("{}{} {}; if (!anoa_convert(",
                                                          leaf->isBareBody ? "{ " : "",
                                                          reference.numberType, number)),
                                 value, codeFragment(", " + number + ")) return; ")});
    if (leaf->isBareBody)
      edits[leaf->end - 1].after.push_back(codeFragment(" }"));
    replace(reference.begin, reference.end, {codeFragment(number)});
  }

  void useAttribute(const Reference& reference) {
    Access& access = statement.accesses[reference.access];
    const Variable& variable = equations.variables[access.variable];
    const CppLeaf* leaf = leafOf(reference.begin);
    llvm::StringRef next = text(reference.end);
    bool starts = leaf && leaf->begin == reference.begin;
    bool isFirst = !access.reads && !access.writes;
    replace(reference.begin, reference.end, {valueFragment(reference.access)});

    if (next == "=" && previous(reference.begin) != "*") {
      auto rightSide = referencesIn(reference.end, leaf ? leaf->end : group.end);
      bool readsItself = llvm::any_of(
          rightSide, [&](const Reference& other) { return other.access == reference.access; });
      bool isList = llvm::any_of(rightSide, [&](const Reference& other) {
        return previous(other.begin) == "," && text(other.end) == "=";
      });
      bool isPlain = starts && leaf->isTopLevel && !isList && !hasDirective();
      access.writes = true;
      if (isFirst) {
        access.reads = readsItself || variable.kind == Variable::Kind::Given;
        access.isConditional = !isPlain && !access.reads;
      }
      if (isPlain && isFirst) {
        bool isBraced =
            text(reference.end + 1) == "{" && outline.closing(reference.end + 1) + 2 == leaf->end;
        std::string form = isBraced ? "{" : "";
        replace(reference.begin, reference.end + 1,
                {{Fragment::Kind::AssignBegin, reference.access, form}});
        edits[leaf->end - 1].before.push_back({Fragment::Kind::AssignEnd, reference.access, form});
      }
      return;
    }
    access.reads |= isFirst;
    // What an inherited pointer points to is shared, so a change through it is an effect.
    bool changesTarget = next == "->" && variable.kind == Variable::Kind::Given &&
                         equations.occurrences[variable.occurrence].isLeftSide();
    bool isReference =
        llvm::StringRef(grammar.attributes[variable.attribute].type.text).rtrim().ends_with("&");
    bool updates =
        starts || isAny(previous(reference.begin), {"++", "--"}) ||
        isAny(next, {"++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="});
    if (updates && (changesTarget || isReference))
      statement.traits.isEffect = true;
    else if (updates && previous(reference.begin) != "*")
      access.writes = true;
  }

  bool hasDirective() const {
    return llvm::any_of(llvm::seq(group.begin, group.end), [&](size_t i) {
      return outline.tokens[i].kind == CodeToken::Kind::Preprocessor;
    });
  }

  void findMoves() {
    for (const Reference& reference : references) {
      Access& access = statement.accesses[reference.access];
      if (reference.kind != Reference::Kind::Attribute || !access.reads)
        continue;
      const CppLeaf* leaf = leafOf(reference.begin);
      // `$$.v = f($$.v);` may move too, as the assignment follows.
      size_t from = group.begin;
      if (access.writes) {
        const std::optional<std::vector<Fragment>>& start = edits[group.begin].instead;
        if (!start || start->front().kind != Fragment::Kind::AssignBegin ||
            start->front().access != reference.access || reference.begin == group.begin)
          continue;
        ++from;
      }
      bool isOnly = llvm::count_if(referencesIn(from, group.end), [&](const Reference& other) {
                      return other.access == reference.access;
                    }) == 1;
      bool needsLvalue = isAny(previous(reference.begin), {"&", "*"}) ||
                         isAny(text(reference.end), {"->", "["}) ||
                         (leaf && leaf->isDeclaration && previous(reference.begin) == "=" &&
                          previous(reference.begin - 2) == "&");
      access.isMovable |= isOnly && !needsLvalue && !outline.repeats[reference.begin];
    }
  }

  void findTraits(const SharedNames& shared) {
    Traits& traits = statement.traits;
    for (const CppLeaf& leaf : group.leaves) {
      size_t first = leaf.begin + isAny(text(leaf.begin), {"++", "--"});
      auto start = referencesIn(first, first + 1);
      bool isEquation = !start.empty() && start.begin()->kind == Reference::Kind::Attribute;
      traits.isEffect |= !isEquation && !leaf.isDeclaration && !startsReport(leaf.begin) &&
                         !isAny(text(first), {"break", "continue", "["}) &&
                         !outline.locals.contains(text(first));
    }
    // `if (f()) {}` and an unused local are there for what they do.
    traits.isEffect |= !traits.reports &&
                       llvm::none_of(statement.accesses, [](const Access& a) { return a.writes; });
    llvm::ArrayRef<CodeToken> tokens = outline.tokens;
    for (const auto& entry : freeNames(tokens.slice(group.begin, group.end - group.begin))) {
      llvm::StringRef name = entry.getKey();
      if (outline.locals.contains(name) || isAny(name, {"check", "require", "warning"}))
        continue;
      traits.usesState = true;
      traits.usesParameter |= shared.parameters.contains(name);
      traits.feedsScanner |= shared.scanner.contains(name);
    }
  }

  void add(const std::vector<Fragment>& fragments) {
    for (const Fragment& fragment : fragments)
      if (fragment.kind == Fragment::Kind::Code && !statement.fragments.empty() &&
          statement.fragments.back().kind == Fragment::Kind::Code)
        statement.fragments.back().text += fragment.text;
      else
        statement.fragments.push_back(fragment);
  }

  void assemble() {
    llvm::StringRef code = source.text;
    for (size_t i = group.begin; i < group.end;) {
      const Edit& edit = edits[i];
      size_t end = edit.instead ? edit.end : i + 1;
      if (i > group.begin)
        add({codeFragment(
            code.slice(outline.tokens[i - 1].end(), outline.tokens[i].offset).str())});
      add(edit.before);
      add(edit.instead ? *edit.instead : std::vector{codeFragment(text(i).str())});
      add(edit.after);
      i = end;
    }
  }

  bool isPlainCopy() const {
    return references.size() == 2 && references[0].begin == group.begin &&
           text(references[0].end) == "=" && references[1].begin == references[0].end + 1 &&
           references[1].end + 1 == group.end && statement.accesses.size() == 2 &&
           references[1].kind == Reference::Kind::Attribute &&
           haveOneType(grammar, equations, statement.accesses[0].variable,
                       statement.accesses[1].variable);
  }

  const Grammar& grammar;
  RuleId rule;
  ExprId block;
  const Code& source;
  const CppOutline& outline;
  const CppGroup& group;
  Equations& equations;
  Diagnostics& diagnostics;

  Statement statement;
  std::vector<Reference> references;
  std::map<size_t, Edit> edits;
};

std::vector<StatementId> readOutput(const Grammar& grammar, RuleId rule, ExprId id,
                                    Equations& equations, Diagnostics& diagnostics) {
  const Expr& expr = grammar.exprs[id];
  Statement statement;
  statement.rule = rule;
  statement.span = expr.span;
  statement.traits.isOutput = true;
  if (expr.kind == Expr::Kind::OutputText) {
    statement.fragments = {codeFragment(fmt::format(
        "anoa_output.append({}, {});", quoteForCpp(expr.code.text), expr.code.text.size()))};
  } else {
    OccurrenceId occurrence =
        resolveName(grammar, equations, rule, id, expr.code.text, expr.span, diagnostics);
    if (!occurrence)
      return {};
    statement.accesses = {{matchVariable(equations, occurrence, Variable::Kind::Match), true}};
    statement.fragments = {codeFragment("anoa_output += "), valueFragment(0), codeFragment(";")};
  }
  finishShape(grammar, equations, statement);
  return {equations.statements.add(std::move(statement))};
}

} // namespace

SharedNames::SharedNames(const Grammar& grammar) {
  llvm::StringSet<> globals;
  for (const Code& code : llvm::concat<const Code>(grammar.headerCode, grammar.sourceCode))
    for (const auto& name : freeNames(tokenizeCode(code.text)))
      globals.insert(name.getKey());
  for (const Parameter& parameter : grammar.parameters)
    parameters.insert(cppIdentifier(parameter.name));
  for (const Pattern& pattern : grammar.patterns) {
    if (!pattern.action)
      continue;
    Diagnostics ignored;
    std::optional<CppOutline> outline = outlineBlock(*pattern.action, ignored);
    for (const auto& entry : freeNames(tokenizeCode(pattern.action->text))) {
      llvm::StringRef name = entry.getKey();
      if ((parameters.contains(name) || globals.contains(name)) &&
          !(outline && outline->locals.contains(name)))
        scanner.insert(name);
    }
  }
}

std::vector<StatementId> readStatements(const Grammar& grammar, const SharedNames& shared,
                                        RuleId rule, ExprId expr, Equations& equations,
                                        Diagnostics& diagnostics) {
  if (grammar.exprs[expr].kind != Expr::Kind::Block)
    return readOutput(grammar, rule, expr, equations, diagnostics);
  std::vector<StatementId> statements;
  if (std::optional<CppOutline> outline = outlineBlock(grammar.exprs[expr].code, diagnostics))
    for (const CppGroup& group : outline->groups)
      if (std::optional<Statement> statement =
              GroupReader(grammar, rule, expr, *outline, group, equations, diagnostics)
                  .read(shared))
        statements.push_back(equations.statements.add(std::move(*statement)));
  return statements;
}

StatementId addImpliedCopy(const Grammar& grammar, VariableId target, VariableId source, Span span,
                           Equations& equations) {
  Statement statement;
  statement.rule = equations.occurrences[equations.variables[target].occurrence].rule;
  statement.span = span;
  statement.isImplied = true;
  statement.isCopy = equations.variables[target].kind != Variable::Kind::Local &&
                     haveOneType(grammar, equations, target, source);
  statement.accesses = {{target, false, true}, {source, true, false, false, true}};
  statement.fragments = {{Fragment::Kind::AssignBegin, 0, ""},
                         valueFragment(1),
                         {Fragment::Kind::AssignEnd, 0, ""},
                         codeFragment(";")};
  finishShape(grammar, equations, statement);
  return equations.statements.add(std::move(statement));
}

} // namespace anoa
