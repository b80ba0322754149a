#include "Mentions.h"

#include "../Equations/Occurrences.h"

namespace anoa {
namespace {

class MentionFinder {
public:
  MentionFinder(const Grammar& grammar, RuleId rule, ExprId block, const StatementTokens& tokens,
                Equations& equations, Diagnostics& diagnostics)
      : grammar(grammar), rule(rule), block(block), tokens(tokens), equations(equations),
        diagnostics(diagnostics), leftSide(equations.paths[rule].leftSide) {}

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
    OccurrenceId occurrence = resolveOccurrence(sign);
    if (!occurrence || (tokens.text(sign) == "$" && !readMember(occurrence, reference)))
      return reference.end;
    if (tokens.text(sign) == "@" && tokens.text(sign + 2) == "." &&
        tokens.isOneOf(sign + 3, {"line", "column"})) {
      reference.kind = Reference::Kind::Place;
      equations.usesLines = true;
    }
    VariableId variable = reference.kind == Reference::Kind::Attribute
                              ? resolveAttribute(occurrence, reference)
                              : resolveMatch(occurrence, reference);
    if (variable) {
      reference.access = accessTo(variable);
      found.references.push_back(reference);
    }
    return reference.end;
  }

  OccurrenceId resolveOccurrence(size_t sign) {
    llvm::StringRef name = tokens.text(sign + 1);
    if (name == "$")
      return leftSide;
    NameUse use{block, name, tokens.spanOf(sign, sign + 2), tokens.spanOf(sign + 1, sign + 2)};
    return resolveName(grammar, equations, rule, use, diagnostics);
  }

  /// Extends `$x` by the `.a`, `.text` or `.as<T>()` that must follow it.
  bool readMember(OccurrenceId occurrence, Reference& reference) {
    size_t dot = reference.end;
    if (tokens.text(dot) != "." || !tokens.outline.isName(dot + 1)) {
      diagnostics.error({"malformed-reference"}, tokens.spanOf(reference.begin, dot),
                        "'${0}' needs the name of an attribute, as in ${0}.{1}",
                        tokens.text(dot - 1), membersOf(occurrence).front());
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

  std::vector<Symbol> symbolsAt(OccurrenceId occurrence) const {
    if (occurrence == leftSide)
      return {rule};
    std::vector<Symbol> symbols;
    for (ExprId symbol : equations.occurrences[occurrence].symbols)
      symbols.push_back(grammar.exprs[symbol].symbol);
    return symbols;
  }

  /// What may follow `$x.`; never empty.
  std::vector<std::string> membersOf(OccurrenceId occurrence) const {
    std::vector<std::string> names;
    if (Symbol symbol = symbolsAt(occurrence).front(); symbol.isRule())
      for (AttributeId attribute : llvm::concat<const AttributeId>(
               grammar.rules[symbol.rule()].synthesized, grammar.rules[symbol.rule()].inherited))
        names.push_back(grammar.attributes[attribute].name);
    names.emplace_back("text");
    return names;
  }

  /// Every symbol that the occurrence can be must have the attribute. None after an error.
  VariableId resolveAttribute(OccurrenceId occurrence, const Reference& reference) {
    llvm::StringRef name = tokens.text(reference.end - 1);
    AttributeId common;
    for (Symbol symbol : symbolsAt(occurrence)) {
      AttributeId attribute =
          symbol.isRule() ? attributeNamed(grammar, symbol.rule(), name) : AttributeId();
      if (!attribute) {
        reportUnknownAttribute(occurrence, symbol, reference);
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
    return attributeVariable(grammar, equations, occurrence, common);
  }

  void reportUnknownAttribute(OccurrenceId occurrence, Symbol symbol, const Reference& reference) {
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
                         membersOf(occurrence)))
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

std::optional<Mentions> findMentions(const Grammar& grammar, RuleId rule, ExprId block,
                                     const StatementTokens& tokens,
                                     llvm::ArrayRef<VisibleLocal> visible,
                                     llvm::ArrayRef<VariableId> declared, Equations& equations,
                                     Diagnostics& diagnostics) {
  return MentionFinder(grammar, rule, block, tokens, equations, diagnostics).run(visible, declared);
}

} // namespace anoa
