#include "Mentions.h"

#include "../Equations/Occurrences.h"
#include "CollectedValues.h"
#include "Touch.h"

namespace anoa {
namespace {

class MentionFinder {
public:
  MentionFinder(const Grammar& grammar, const Surroundings& surroundings, RuleId rule, ExprId block,
                const StatementTokens& tokens, Equations& equations, Diagnostics& diagnostics)
      : grammar(grammar), surroundings(surroundings), rule(rule), block(block), tokens(tokens),
        equations(equations), diagnostics(diagnostics), leftSide(equations.paths[rule].leftSide) {}

  std::optional<Mentions> run(llvm::ArrayRef<VisibleLocal> visible,
                              llvm::ArrayRef<VariableId> declared) {
    size_t errors = diagnostics.errorCount();
    for (size_t i = tokens.begin(); i < tokens.end();) {
      if (tokens.isOneOf(i, {"$", "@"})) {
        i = readReference(i);
        continue;
      }
      if (startsReport(tokens, i))
        readReport(i);
      ++i;
    }
    findLocals(visible);
    for (VariableId variable : declared)
      found.declared.push_back(accessTo(variable));
    if (found.variables.size() > MostAccesses)
      diagnostics.error({"attribute-limit"}, tokens.spanOf(tokens.begin(), tokens.end()),
                        "this statement uses more than {} attributes; split it", MostAccesses);
    if (diagnostics.errorCount() != errors)
      return std::nullopt;
    return std::move(found);
  }

private:
  unsigned accessTo(VariableId variable) {
    size_t index = llvm::find(found.variables, variable) - found.variables.begin();
    if (index == found.variables.size())
      found.variables.push_back(variable);
    return index;
  }

  /// From the last to the first, which it hides. A constant may need others before it.
  void findLocals(llvm::ArrayRef<VisibleLocal> visible) {
    llvm::StringMap<std::vector<size_t>> wanted{{"", {}}};
    for (size_t i = tokens.begin(); i < tokens.end() && !visible.empty(); ++i)
      if (tokens.outline.comesFromOutside(i, tokens.begin()))
        wanted[tokens.text(i)].push_back(i);
    for (const VisibleLocal& local : llvm::reverse(visible)) {
      auto use = wanted.find(local.name);
      if (use == wanted.end())
        continue;
      found.locals.push_back({local, local.variable ? accessTo(local.variable) : 0, use->second});
      if (!local.name.empty())
        wanted.erase(use);
      CppText constant(local.variable ? "" : llvm::StringRef(local.declaration));
      for (size_t i = 0; i < constant.size(); ++i)
        if (constant.isFreeName(i) && constant.text(i) != local.name)
          wanted.try_emplace(constant.text(i));
    }
    std::ranges::reverse(found.locals);
  }

  /// Where a match begins is known before its end is, unless it can be empty.
  bool hasSureToken() const {
    for (ExprId id = equations.parentOf[block]; id; id = equations.parentOf[id])
      if (grammar.exprs[id].kind == Expr::Kind::Sequence &&
          llvm::any_of(grammar.exprs[id].children, [&](ExprId child) {
            const Expr& expr = grammar.exprs[child];
            return expr.kind == Expr::Kind::Symbol && expr.symbol.isToken();
          }))
        return true;
    return false;
  }

  VariableId resolveMatch(OccurrenceId occurrence, const Reference& reference) {
    bool needsOnlyStart =
        reference.kind == Reference::Kind::Place && occurrence == leftSide && hasSureToken();
    return matchVariable(equations, occurrence,
                         needsOnlyStart ? Variable::Kind::MatchSoFar : Variable::Kind::Match);
  }

  /// Returns the index after the reference, or after as much of it as was right.
  size_t readReference(size_t sign) {
    if (tokens.text(sign + 1) != "$" && !tokens.outline.isName(sign + 1)) {
      diagnostics.error({"malformed-reference"}, tokens.spanOf(sign, sign + 2),
                        "expected a name after '{}': symbols go by their name or label, as in "
                        "left=expr and $left.value",
                        tokens.text(sign));
      return sign + 1;
    }
    Reference reference{Reference::Kind::Span, sign, sign + 2};
    if (VariableId variable = resolve(reference)) {
      reference.access = accessTo(variable);
      found.references.push_back(reference);
    }
    return reference.end;
  }

  /// Completes a reference that has only its `$x` or `@x`. None after an error.
  VariableId resolve(Reference& reference) {
    size_t sign = reference.begin;
    NameUse use{block, tokens.text(sign + 1), tokens.spanOf(sign, sign + 2),
                tokens.spanOf(sign + 1, sign + 2)};
    if (std::optional<HiddenSymbols> hidden = findHiddenSymbols(grammar, equations, use))
      return resolveCollection(*hidden, reference);
    OccurrenceId occurrence =
        use.name == "$" ? leftSide : resolveName(grammar, equations, rule, use, diagnostics);
    if (!occurrence)
      return {};
    std::vector<Symbol> symbols = occurrence == leftSide
                                      ? std::vector<Symbol>{rule}
                                      : symbolsAt(equations.occurrences[occurrence].symbols);
    if (!readMember(symbols.front(), reference))
      return {};
    if (reference.kind != Reference::Kind::Attribute)
      return resolveMatch(occurrence, reference);
    AttributeId attribute = resolveAttribute(symbols, reference);
    return attribute ? attributeVariable(grammar, equations, occurrence, attribute) : VariableId();
  }

  Collection::Part partOf(const Reference& reference) const {
    switch (reference.kind) {
    case Reference::Kind::Attribute: return Collection::Part::Attribute;
    case Reference::Kind::Text: return Collection::Part::Text;
    case Reference::Kind::Number: return Collection::Part::Number;
    case Reference::Kind::Span: return Collection::Part::Span;
    case Reference::Kind::Place: break;
    }
    return tokens.text(reference.end + 1) == "line" ? Collection::Part::Line
                                                    : Collection::Part::Column;
  }

  VariableId resolveCollection(const HiddenSymbols& hidden, Reference& reference) {
    std::vector<Symbol> symbols = symbolsAt(hidden.symbols);
    if (!readMember(symbols.front(), reference))
      return {};
    llvm::StringRef name = tokens.text(reference.begin + 1);
    WantedValues wanted{
        partOf(reference), {}, reference.numberType, tokens.spanOf(reference.begin, reference.end)};
    if (reference.kind == Reference::Kind::Attribute) {
      wanted.attribute = resolveAttribute(symbols, reference);
      if (!wanted.attribute)
        return {};
      if (grammar.attributes[wanted.attribute].isInherited && isChanged(reference)) {
        diagnostics
            .error({"symbol-not-visible"}, wanted.span, "what '{}' inherits cannot be set here",
                   name)
            .notes.push_back({grammar.exprs[hidden.symbols.front()].span,
                              "it is inside an option, a loop or one alternative; move the "
                              "equation in there"});
        return {};
      }
    }
    reference.end += reference.kind == Reference::Kind::Place ? 2 : 0;
    reference.kind = Reference::Kind::Attribute;
    return collectedVariable(grammar, surroundings, rule, name, hidden, wanted, equations);
  }

  bool isChanged(const Reference& reference) const {
    const CppStatement* leaf = tokens.leafOf(reference.begin);
    return (leaf && leaf->begin == reference.begin) ||
           isVisiblyChanged({&tokens.outline, reference.begin, reference.end});
  }

  /// Extends `$x` by the `.a`, `.text` or `.as<T>()` that must follow it, and looks behind `@x`.
  bool readMember(Symbol symbol, Reference& reference) {
    size_t dot = reference.end;
    if (tokens.text(reference.begin) == "@") {
      if (tokens.text(dot) == "." && tokens.isOneOf(dot + 1, {"line", "column"})) {
        reference.kind = Reference::Kind::Place;
        equations.usesLines = true;
      }
      return true;
    }
    if (tokens.text(dot) != "." || !tokens.outline.isName(dot + 1)) {
      diagnostics.error({"malformed-reference"}, tokens.spanOf(reference.begin, dot),
                        "'${0}' needs the name of an attribute, as in ${0}.{1}",
                        tokens.text(dot - 1), membersOf(symbol).front());
      return false;
    }
    llvm::StringRef member = tokens.text(dot + 1);
    reference.end = dot + 2;
    reference.kind = member == "text" ? Reference::Kind::Text
                     : member == "as" ? Reference::Kind::Number
                                      : Reference::Kind::Attribute;
    return reference.kind != Reference::Kind::Number || readNumberType(reference);
  }

  /// Extends `$x.as` by its `<T>()`.
  bool readNumberType(Reference& reference) {
    size_t open = reference.end;
    size_t close = open + 1;
    while (close < tokens.end() && !tokens.isOneOf(close, {">", ";"}))
      ++close;
    if (tokens.text(open) != "<" || tokens.text(close) != ">" || tokens.text(close + 1) != "(" ||
        tokens.text(close + 2) != ")") {
      diagnostics.error({"malformed-reference"}, tokens.spanOf(reference.begin, reference.end),
                        "'as' needs a type, as in as<int>()");
      return false;
    }
    reference.numberType = tokens.between(open, close);
    reference.end = close + 3;
    return true;
  }

  std::vector<Symbol> symbolsAt(llvm::ArrayRef<ExprId> exprs) const {
    std::vector<Symbol> symbols;
    for (ExprId symbol : exprs)
      symbols.push_back(grammar.exprs[symbol].symbol);
    return symbols;
  }

  /// What may follow `$x.`; never empty.
  std::vector<std::string> membersOf(Symbol symbol) const {
    std::vector<std::string> names;
    if (symbol.isRule())
      for (AttributeId attribute : llvm::concat<const AttributeId>(
               grammar.rules[symbol.rule()].synthesized, grammar.rules[symbol.rule()].inherited))
        names.push_back(grammar.attributes[attribute].name);
    names.emplace_back("text");
    return names;
  }

  /// Every symbol that the name can be must have the attribute. None after an error.
  AttributeId resolveAttribute(llvm::ArrayRef<Symbol> symbols, const Reference& reference) {
    llvm::StringRef name = tokens.text(reference.end - 1);
    AttributeId common;
    for (Symbol symbol : symbols) {
      AttributeId attribute =
          symbol.isRule() ? attributeNamed(grammar, symbol.rule(), name) : AttributeId();
      if (!attribute) {
        reportUnknownAttribute(symbol, reference);
        return {};
      }
      if (common && common != attribute) {
        diagnostics.error({"attribute-mismatch"}, tokens.spanOf(reference.begin, reference.end),
                          "'{}' is not declared alike for all the symbols that '{}' can be", name,
                          tokens.text(reference.begin + 1));
        return {};
      }
      common = attribute;
    }
    return common;
  }

  void reportUnknownAttribute(Symbol symbol, const Reference& reference) {
    llvm::StringRef name = tokens.text(reference.end - 1);
    const std::string& owner = grammar.nameOf(symbol);
    Span span = tokens.spanOf(reference.begin, reference.end);
    if (symbol.isToken()) {
      diagnostics.error({"unknown-attribute"}, span,
                        "the token {} has no attribute '{}', only text and as<T>()", owner, name);
      return;
    }
    Message& error =
        diagnostics.error({"unknown-attribute"}, span, "'{}' has no attribute '{}'", owner, name);
    if (!suggestSpelling(error, name, tokens.spanOf(reference.end - 1, reference.end),
                         membersOf(symbol)))
      error.message += fmt::format("; declare it as in `%syn <T> {} : {};`", name, owner);
  }

  void readReport(size_t name) {
    ReportCall call{tokens.text(name) == "check"     ? ReportCall::Kind::Check
                    : tokens.text(name) == "require" ? ReportCall::Kind::Require
                                                     : ReportCall::Kind::Warning,
                    name, 0, tokens.outline.partner(name + 1)};
    std::vector<size_t> commas = tokens.outline.commasIn(name + 2, call.close);
    bool hasCondition = call.kind != ReportCall::Kind::Warning;
    size_t fewestCommas = hasCondition ? 1 : 0;
    if (call.close == name + 2 || commas.size() < fewestCommas ||
        commas.size() > fewestCommas + 1) {
      diagnostics.error({"malformed-report"}, tokens.spanOf(name, call.close + 1),
                        "write this as {}({}[@symbol,] message)", tokens.text(name),
                        hasCondition ? "condition, " : "");
      return;
    }
    if (hasCondition)
      call.comma = commas.front();
    if (commas.size() == fewestCommas)
      call.defaultLocation =
          accessTo(matchVariable(equations, leftSide, Variable::Kind::MatchSoFar));
    found.reports.push_back(call);
  }

  const Grammar& grammar;
  const Surroundings& surroundings;
  RuleId rule;
  ExprId block;
  const StatementTokens& tokens;
  Equations& equations;
  Diagnostics& diagnostics;
  OccurrenceId leftSide;
  Mentions found;
};

} // namespace

bool startsReport(const StatementTokens& tokens, size_t index) {
  return tokens.isOneOf(index, {"check", "require", "warning"}) && tokens.text(index + 1) == "(" &&
         tokens.followsOneOf(index, {";", "{", "}", ")", ":", "else", "do"});
}

llvm::ArrayRef<Reference> Mentions::referencesIn(size_t begin, size_t end) const {
  auto startingAt = [&](size_t index) {
    return llvm::partition_point(references, [&](auto& each) { return each.begin < index; }) -
           references.begin();
  };
  return llvm::ArrayRef(references)
      .take_front(startingAt(std::max(begin, end)))
      .drop_front(startingAt(begin));
}

bool Mentions::isLocal(const StatementTokens& tokens, size_t index) const {
  return localAt(index) || startsReport(tokens, index) ||
         tokens.outline.declarationOf(index, tokens.begin());
}

const VisibleLocal* Mentions::localAt(size_t index) const {
  for (const LocalUse& use : locals)
    if (llvm::is_contained(use.mentions, index))
      return &use.local;
  return nullptr;
}

std::optional<Mentions> findMentions(const Grammar& grammar, const Surroundings& surroundings,
                                     RuleId rule, ExprId block, const StatementTokens& tokens,
                                     llvm::ArrayRef<VisibleLocal> visible,
                                     llvm::ArrayRef<VariableId> declared, Equations& equations,
                                     Diagnostics& diagnostics) {
  return MentionFinder(grammar, surroundings, rule, block, tokens, equations, diagnostics)
      .run(visible, declared);
}

} // namespace anoa
