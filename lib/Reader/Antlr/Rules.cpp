#include "Rules.h"

#include "../Wildcards.h"
#include "anoa/Grammar/Operators.h"
#include "anoa/Support/HornClauses.h"
#include "anoa/Support/Limits.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::antlr {
namespace {

/// Which rules derive some sentence. That decides whether a name becomes a rule or a token, so it
/// is needed before there is a Grammar.
class Productivity {
public:
  explicit Productivity(llvm::ArrayRef<const Definition*> definitions)
      : clauses(definitions.size()) {
    for (auto [index, definition] : llvm::enumerate(definitions))
      facts[definition->name.text] = index;
    for (auto [index, definition] : llvm::enumerate(definitions))
      clauses.add(index, factOf(definition->body));
  }

  bool has(const Definition& definition) const {
    return clauses.holds(facts.lookup(definition.name.text));
  }

private:
  HornClauses::Fact factOf(const Element& element) {
    if (auto rule = facts.find(element.text);
        element.is(Element::Kind::Name) && rule != facts.end())
      return rule->second;
    std::vector<HornClauses::Fact> parts;
    if (!element.is(Element::Kind::Repeat) || element.min != 0)
      for (const Element& child : element.children)
        parts.push_back(factOf(child));
    HornClauses::Fact fact = clauses.addFacts(1);
    if (!element.is(Element::Kind::Choice))
      clauses.add(fact, parts);
    else
      for (HornClauses::Fact part : parts)
        clauses.add(fact, part);
    return fact;
  }

  HornClauses clauses;
  llvm::StringMap<HornClauses::Fact> facts;
};

/// ANTLR starts at any rule. These are the likely ones: those that no other rule uses, and that
/// read EOF or come first.
std::vector<const Definition*> likelyEntries(llvm::ArrayRef<const Definition*> definitions) {
  llvm::StringSet<> used;
  llvm::StringSet<> readingEnd;
  for (const Definition* definition : definitions)
    definition->body.forEach([&](const Element& element) {
      if (element.isName("EOF"))
        readingEnd.insert(definition->name.text);
      else if (element.is(Element::Kind::Name) && element.text != definition->name.text)
        used.insert(element.text);
    });
  std::vector<const Definition*> entries;
  for (const Definition* definition : definitions)
    if (readingEnd.contains(definition->name.text) && !used.contains(definition->name.text))
      entries.push_back(definition);
  const Definition* first = definitions.front();
  if (entries.empty() || (entries.front() != first && !used.contains(first->name.text)))
    entries.push_back(first);
  return entries;
}

class RuleBuilder {
public:
  RuleBuilder(const File& file, TokenTable& tokens, Grammar& grammar, Diagnostics& diagnostics)
      : tokens(tokens), grammar(grammar), diagnostics(diagnostics) {
    for (const Definition& definition : file.definitions)
      if (!definition.name.isOfToken())
        definitions.push_back(&definition);
  }

  void run() {
    std::vector<const Definition*> entries = likelyEntries(definitions);
    declareRules(*entries.front());
    reserveLabels();
    for (const Definition* definition : definitions) {
      if (Symbol symbol = symbols[definition->name.text]; symbol.isRule())
        define(symbol.rule(), definition->body);
      else
        definition->body.forEach([&](const Element& element) { checkRuleName(element); });
    }
    for (const Definition* entry : entries)
      if (Symbol symbol = symbols[entry->name.text]; symbol.isRule())
        grammar.entries.push_back(symbol.rule());
    if (!diagnostics.hasErrors())
      expandWildcards(grammar, diagnostics);
  }

private:
  using Kind = Element::Kind;

  /// ANTLR takes a rule whose recursion never ends, and never matches it. Nor does a token with no
  /// pattern, which a spec may have.
  void declareRules(const Definition& entry) {
    Productivity productive(definitions);
    for (const Definition* definition : definitions) {
      const Name& name = definition->name;
      if (productive.has(*definition) || !productive.has(entry)) {
        symbols[name.text] = grammar.rules.add({.name = name.text, .span = name.span});
        continue;
      }
      symbols[name.text] = grammar.tokens.add({.name = name.text, .span = name.span});
      diagnostics.warning({"unproductive-rule"}, name.span,
                          "rule '{}' can never match: each of its alternatives leads to a "
                          "recursion with no end",
                          name.text);
    }
  }

  void define(RuleId id, const Element& body) {
    Rule& rule = grammar.rules[id];
    Expr choice{.kind = Expr::Kind::Choice, .span = body.span};
    for (const Element& alternative : body.children) {
      Expr& sequence = grammar.exprs[choice.children.emplace_back(lowerSequence(alternative))];
      sequence.typeName = asciiName(alternative.label);
      sequence.nameSpan = alternative.label.span;
    }
    rule.body = grammar.exprs.add(std::move(choice));

    bool beginsWithItself = false;
    bool usesItselfLater = false;
    for (auto [alternative, lowered, level] : llvm::zip(
             body.children, grammar.exprs[rule.body].children, operatorLevelsOf(grammar, id))) {
      grammar.exprs[lowered].groupsRight = alternative.groupsRight && level.isInfix;
      llvm::ArrayRef<Element> items = alternative.children;
      if (items.empty())
        continue;
      beginsWithItself |= items.front().isName(rule.name);
      for (const Element& item : items.drop_front())
        item.forEach([&](const Element& each) { usesItselfLater |= each.isName(rule.name); });
    }
    rule.hasOperators = beginsWithItself && usesItselfLater;
  }

  void reserveLabels() {
    for (const Definition* definition : definitions)
      definition->body.forEach([&](const Element& element) {
        if (element.label)
          takenLabels.insert(element.label.text);
      });
  }

  /// A label names C++ code. Two that differ only beyond ASCII must stay two.
  std::string asciiName(const Name& label) {
    if (llvm::isASCII(label.text))
      return label.text;
    auto [entry, isNew] = respelledLabels.try_emplace(label.text);
    if (isNew)
      entry->second = freshName(label.text, takenLabels);
    return entry->second;
  }

  ExprId lowerSequence(const Element& sequence) {
    Expr expr{.span = sequence.span};
    for (const Element& item : sequence.children)
      expr.children.push_back(lower(item));
    return grammar.exprs.add(std::move(expr));
  }

  ExprId lower(const Element& element) {
    Expr expr{.label = asciiName(element.label), .span = element.span};
    expr.nameSpan = element.label.span;
    switch (element.kind) {
    case Kind::Name:
    case Kind::Literal:
      expr.kind = Expr::Kind::Symbol;
      expr.symbol = symbolOf(element);
      break;
    case Kind::Set:
      // A parser rule has no sets but the empty one that a literal with a surrogate is read as.
      diagnostics.error({"bad-literal"}, element.span, "UTF-8 cannot hold this literal");
      break;
    case Kind::Any:
    case Kind::Not:
      expr.kind = Expr::Kind::Choice;
      expr.isWildcard = true;
      for (const Element& leftOut : element.children)
        addLeftOut(leftOut, expr);
      break;
    case Kind::Sequence: return lowerSequence(element);
    case Kind::Choice: return lowerGroup(element, std::move(expr));
    case Kind::Repeat:
      expr.kind = Expr::Kind::Repeat;
      expr.children = {lower(element.children[0])};
      expr.min = element.min;
      expr.max = element.max;
      expr.isLazy = element.isLazy;
      break;
    }
    return grammar.exprs.add(std::move(expr));
  }

  void addLeftOut(const Element& element, Expr& wildcard) {
    const Element& bare = element.bare();
    if (bare.is(Kind::Name) || bare.is(Kind::Literal))
      wildcard.children.push_back(lower(bare));
    else if (!bare.is(Kind::Choice))
      diagnostics.error({"syntax-error"}, bare.span, "only single tokens can follow '~'");
    else
      for (const Element& alternative : bare.children)
        addLeftOut(alternative, wildcard);
  }

  /// As a spec's group, it is a Sequence.
  ExprId lowerGroup(const Element& group, Expr choice) {
    if (group.label) {
      auto isOneSymbol = [](const Element& alternative) {
        llvm::ArrayRef<Element> items = alternative.children;
        return items.size() == 1 && !items[0].label &&
               (items[0].is(Kind::Name) || items[0].is(Kind::Literal));
      };
      if (!llvm::all_of(group.children, isOneSymbol))
        diagnostics.error({"bad-label"}, group.label.span,
                          "a label names one symbol, or a choice of single symbols");
    }
    choice.kind = Expr::Kind::Choice;
    for (const Element& alternative : group.children)
      choice.children.push_back(lowerSequence(alternative));
    if (choice.children.size() > 1)
      return grammar.exprs.add({.children = {grammar.exprs.add(choice)}, .span = group.span});
    Expr& only = grammar.exprs[choice.children[0]];
    only.span = group.span;
    if (group.label && only.children.size() == 1) {
      grammar.exprs[only.children[0]].label = choice.label;
      grammar.exprs[only.children[0]].nameSpan = choice.nameSpan;
    }
    return choice.children[0];
  }

  static bool isRuleName(const Element& element) {
    return element.is(Kind::Name) && !Name{element.text}.isOfToken();
  }

  void checkRuleName(const Element& name) {
    if (!isRuleName(name) || symbols.contains(name.text) ||
        diagnostics.errorCount() > limits::Errors)
      return;
    Speller speller(name.text);
    for (const Definition* definition : definitions)
      speller.consider(definition->name.text);
    speller.offerFix(diagnostics.error({"undefined-name"}, name.span, "undefined rule '{}'{}",
                                       name.text, speller.hint()),
                     name.span);
  }

  Symbol symbolOf(const Element& element) {
    checkRuleName(element);
    return isRuleName(element) ? symbols.lookup(element.text) : tokens.tokenOf(element);
  }

  TokenTable& tokens;
  Grammar& grammar;
  Diagnostics& diagnostics;
  std::vector<const Definition*> definitions;
  llvm::StringMap<Symbol> symbols;
  llvm::StringSet<> takenLabels;
  llvm::StringMap<std::string> respelledLabels;
};

} // namespace

void addRules(const File& file, TokenTable& tokens, Grammar& grammar, Diagnostics& diagnostics) {
  RuleBuilder(file, tokens, grammar, diagnostics).run();
}

} // namespace anoa::antlr
