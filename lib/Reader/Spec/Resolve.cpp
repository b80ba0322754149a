// From the names in a spec to the tokens, rules and attributes that they mean.
#include "../Wildcards.h"
#include "Vocabulary.h"
#include "anoa/Grammar/EndOfInput.h"
#include "anoa/Grammar/Operators.h"
#include "anoa/Support/CodeTokens.h"

namespace anoa::spec {
namespace {

/// `std::vector<int>` and `std :: vector< int >` are one type.
std::string normalTypeSpelling(llvm::StringRef type) {
  std::string spelling;
  for (const CodeToken& token : tokenizeCode(type))
    spelling += (token.text + (token.kind == CodeToken::Kind::Punctuation ? "" : " ")).str();
  return spelling;
}

class Resolver {
public:
  Resolver(SyntaxTree& syntax, Diagnostics& diagnostics)
      : syntax(syntax), grammar(syntax.grammar), diagnostics(diagnostics),
        vocabulary(grammar, diagnostics) {}

  void run() {
    if (!syntax.layout.empty())
      vocabulary.declareLayout(syntax.layout);
    vocabulary.declare(syntax.lexical);
    for (const auto& token : vocabulary.names())
      symbols[token.first()] = token.second;
    for (RuleDefinition& definition : syntax.rules)
      defineRule(definition);
    for (const PrecedenceDeclaration& level : syntax.precedences)
      for (const Word& word : level.tokens)
        if (word.is(Word::Kind::Name))
          levelNames.insert(word.text);

    // Tokens are numbered in this order, so those that only name a level come last.
    resolveReferences(Expr::Kind::Symbol, &Resolver::resolveSymbol);
    declarePrecedences();
    resolveReferences(Expr::Kind::Prec, &Resolver::resolvePrec);
    resolveReferences(Expr::Kind::OutputText, &Resolver::resolveOutput);
    for (const Word& word : syntax.softTokens)
      declareSoft(word);
    vocabulary.finish();
    if (!diagnostics.hasErrors())
      expandWildcards(grammar, diagnostics);

    resolveEntries();
    declareOperators();
    resolveLookahead();
    for (const AttributeDeclaration& declaration : syntax.attributes)
      declareAttributes(declaration);
    checkParameters();
    rejectBracesAsRepetition();
  }

private:
  void defineRule(RuleDefinition& definition) {
    const Word& name = definition.name;
    auto [entry, isNew] = symbols.try_emplace(name.text);
    if (isNew)
      entry->second = grammar.rules.add({.name = name.text.str(), .span = name.span});
    if (entry->second == ErrorToken) {
      diagnostics.error({"reserved-name"}, name.span,
                        "the name 'error' is reserved for error recovery");
      return;
    }
    if (entry->second.isToken()) {
      diagnostics
          .error({"duplicate-definition"}, name.span, "'{}' is both a token and a rule", name.text)
          .notes.push_back({grammar.tokens[entry->second.token()].span, "the token is here"});
      return;
    }
    Rule& rule = grammar.rules[entry->second.rule()];
    if (!isNew && (rule.drawn || definition.drawn)) {
      diagnostics
          .error({"duplicate-definition"}, name.span,
                 "a drawn machine must be the only definition of '{}'", name.text)
          .notes.push_back({rule.span, "the other is here"});
      return;
    }
    rule.drawn = std::move(definition.drawn);
    if (definition.alternatives.empty())
      return;
    if (!rule.body)
      rule.body =
          grammar.exprs.add({.kind = Expr::Kind::Choice,
                             .span = {grammar.exprs[definition.alternatives[0]].span.begin,
                                      grammar.exprs[definition.alternatives.back()].span.end}});
    llvm::append_range(grammar.exprs[rule.body].children, definition.alternatives);
  }

  void resolveReferences(Expr::Kind kind, void (Resolver::*resolve)(Expr&, const Word&)) {
    for (const Reference& reference : syntax.references)
      if (grammar.exprs[reference.expr].kind == kind)
        (this->*resolve)(grammar.exprs[reference.expr], reference.word);
  }

  /// Reports an unknown name once.
  std::optional<Symbol> find(const Word& name, llvm::StringRef what) {
    if (auto found = symbols.find(name.text); found != symbols.end())
      return found->second;
    if (!syntax.skippedNames.insert(name.text).second)
      return std::nullopt;
    reportUndefined(name, what);
    return std::nullopt;
  }

  void reportUndefined(const Word& word, llvm::StringRef what) {
    llvm::StringRef name = word.text;
    Message& error =
        diagnostics.error({"undefined-name"}, word.span, "undefined {} '{}'", what, name);
    if (diagnostics.errorCount() > limits::Errors + 1)
      return;
    auto isThatFragment = [&](const LexicalDeclaration& declaration) {
      return declaration.kind == LexicalDeclaration::Kind::Fragment &&
             declaration.name.text == name;
    };
    if (llvm::any_of(syntax.lexical, isThatFragment)) {
      error.message += "; a %fragment is only a part of a pattern, so declare it with %token";
    } else if (llvm::is_contained({"epsilon", "eps", "empty"}, name.lower())) {
      error.message += "; the empty sequence is %empty or ε";
      offerReplacement(error, usesIn(Expr::Kind::Symbol, name), "%empty");
    } else if (Speller speller = spellAmong(symbols, name, diagnostics);
               !speller.suggestion().empty()) {
      error.message += speller.hint();
      speller.offerFix(error, allUses(name));
    } else if (name.size() == 1 && name == name.lower()) {
      error.message += fmt::format("; to match that letter, write '{}' with its quotes", name);
      offerReplacement(error, usesIn(Expr::Kind::Symbol, name), fmt::format("'{}'", name));
    }
  }

  std::vector<Span> usesIn(Expr::Kind kind, llvm::StringRef name) const {
    std::vector<Span> uses;
    for (const Reference& reference : syntax.references)
      if (grammar.exprs[reference.expr].kind == kind && reference.word.is(Word::Kind::Name) &&
          reference.word.text == name)
        uses.push_back(reference.word.span);
    return uses;
  }

  std::vector<Span> allUses(llvm::StringRef name) const {
    std::vector<Span> uses = usesIn(Expr::Kind::Symbol, name);
    llvm::append_range(uses, usesIn(Expr::Kind::Prec, name));
    auto addFrom = [&](llvm::ArrayRef<Word> words) {
      for (const Word& word : words)
        if (word.text == name)
          uses.push_back(word.span);
    };
    addFrom(syntax.entries);
    addFrom(syntax.lookaheadRules);
    addFrom(syntax.softTokens);
    addFrom(syntax.operatorRules);
    for (const AttributeDeclaration& declaration : syntax.attributes)
      addFrom(declaration.rules);
    return uses;
  }

  RuleId findRule(const Word& name, llvm::StringRef whyNoToken) {
    std::optional<Symbol> symbol = find(name, "rule");
    if (symbol && symbol->isToken())
      diagnostics.error({"wrong-kind-of-name"}, name.span, "'{}' is a token; {}", name.text,
                        whyNoToken);
    return symbol && symbol->isRule() ? symbol->rule() : RuleId();
  }

  void resolveSymbol(Expr& expr, const Word& word) {
    if (word.is(Word::Kind::Literal)) {
      if (TokenId token = vocabulary.literal(word, /*isInRule=*/true))
        expr.symbol = token;
      return;
    }
    // As in Bison, a precedence line also declares a token.
    if (levelNames.contains(word.text) && !symbols.contains(word.text))
      symbols[word.text] = vocabulary.named(word);
    if (word.text == EndTokenName && symbols.try_emplace(word.text, EndToken).second) {
      grammar.readsEnd = true;
      grammar.tokens[EndToken].name = EndTokenName;
      grammar.tokens[EndToken].span = word.span;
    }
    expr.symbol = find(word, "rule or token").value_or(Symbol());
  }

  /// The token that `word` names where a precedence is given or used.
  TokenId findLevelToken(const Word& word) {
    size_t tokensBefore = grammar.tokens.size();
    TokenId token;
    if (word.is(Word::Kind::Literal)) {
      token = vocabulary.literal(word, /*isInRule=*/false);
    } else {
      if (levelNames.contains(word.text) && !symbols.contains(word.text))
        symbols[word.text] = vocabulary.named(word);
      std::optional<Symbol> symbol = find(word, "precedence");
      if (symbol && symbol->isRule())
        diagnostics.error({"wrong-kind-of-name"}, word.span,
                          "'{}' is a rule; only a token has a precedence", word.text);
      else if (symbol)
        token = symbol->token();
    }
    if (grammar.tokens.size() != tokensBefore)
      grammar.tokens.back().precedenceOnly = true;
    return token;
  }

  void declarePrecedences() {
    unsigned level = 0;
    for (const PrecedenceDeclaration& declaration : syntax.precedences) {
      ++level;
      for (const Word& word : declaration.tokens) {
        TokenId id = findLevelToken(word);
        if (!id)
          continue;
        Token& token = grammar.tokens[id];
        if (token.precedence)
          diagnostics
              .error({"duplicate-definition"}, word.span, "{} already has a precedence", token.name)
              .notes.push_back({token.precedenceSpan, "it is given here"});
        token.precedence = {level, declaration.associativity};
        token.precedenceSpan = word.span;
      }
    }
  }

  void declareSoft(const Word& word) {
    if (word.is('*')) {
      for (Token& token : grammar.tokens)
        token.isSoft |= token.literal && !token.precedenceOnly;
      return;
    }
    std::optional<Symbol> symbol;
    if (word.is(Word::Kind::Name))
      symbol = find(word, "token");
    else if (TokenId token = findLevelToken(word))
      symbol = token;
    if (!symbol)
      return;
    if (symbol->isRule())
      diagnostics.error({"wrong-kind-of-name"}, word.span,
                        "'{}' is a rule; only a token can be soft", word.text);
    else if (llvm::any_of(grammar.patterns,
                          [&](const Pattern& each) { return each.token == symbol->token(); }))
      grammar.tokens[symbol->token()].isSoft = true;
    else if (!diagnostics.hasErrors()) // An error may have cut short the rule that has it.
      diagnostics.warning({"idle-soft"}, word.span, "%soft has no effect on {}, since {}",
                          grammar.nameOf(*symbol),
                          word.is(Word::Kind::Name) ? "it has no pattern" : "no rule has it");
  }

  void resolvePrec(Expr& expr, const Word& word) {
    TokenId token = findLevelToken(word);
    if (!token)
      return;
    expr.symbol = token;
    if (!grammar.tokens[token].precedence)
      diagnostics.warning({"missing-precedence"}, word.span,
                          "{} has no precedence; give it one with %left, %right, %nonassoc or "
                          "%precedence",
                          grammar.nameOf(token));
  }

  void resolveOutput(Expr& expr, const Word& word) {
    expr.code = {decodeLiteral(word, grammar.matchesBytes, diagnostics).value_or(""), word.inner};
  }

  void resolveLookahead() {
    for (const Word& name : syntax.lookaheadRules)
      if (findRule(name, "%lookahead names the rules whose conflicts it decides") &&
          !syntax.looksAheadEverywhere)
        grammar.lookahead->rules.emplace_back(name.text);
    // Levels only order readings, which a parser without lookahead does not have.
    for (const Word& name : syntax.operatorRules) {
      if (!grammar.lookahead)
        grammar.lookahead = {{}, name.span};
      if (!syntax.looksAheadEverywhere && !llvm::is_contained(grammar.lookahead->rules, name.text))
        grammar.lookahead->rules.emplace_back(name.text);
    }
  }

  void declareOperators() {
    for (const Word& name : syntax.operatorRules) {
      RuleId rule = findRule(name, "only a rule has operators");
      if (rule && grammar.rules[rule].drawn)
        diagnostics.error({"wrong-kind-of-name"}, name.span,
                          "'{}' is drawn, so it has no alternatives to put in order", name.text);
      else if (rule)
        grammar.rules[rule].hasOperators = true;
    }
    if (diagnostics.hasErrors())
      return;
    llvm::DenseSet<ExprId> infixes;
    for (RuleId id : grammar.rules.ids())
      if (const Rule& rule = grammar.rules[id]; rule.hasOperators)
        for (auto [alternative, level] :
             llvm::zip(grammar.exprs[rule.body].children, operatorLevelsOf(grammar, id)))
          if (level.isInfix)
            infixes.insert(alternative);
    for (const Reference& mark : syntax.rightMarks)
      if (!infixes.contains(mark.expr))
        diagnostics.error({"misplaced"}, mark.word.span,
                          "%right is for an alternative that begins and ends with its own rule, "
                          "which %operators must name");
  }

  /// The first of the main file, if that has any.
  RuleId firstOwnRule() const {
    for (const RuleDefinition& definition : syntax.rules)
      if (Symbol symbol = symbols.lookup(definition.name.text);
          !definition.isIncluded && symbol.isRule())
        return symbol.rule();
    return RuleId(0);
  }

  void resolveEntries() {
    llvm::DenseSet<RuleId> seen;
    for (const Word& name : syntax.entries)
      if (RuleId rule = findRule(name, "parsing starts at a rule");
          rule && seen.insert(rule).second)
        grammar.entries.push_back(rule);
    if (syntax.entries.empty() && !grammar.rules.empty())
      grammar.entries.push_back(firstOwnRule());
    if (grammar.rules.empty() && !diagnostics.hasErrors())
      diagnostics.error({"no-rules"}, {},
                        "the spec has no rules; a rule looks like  list : 'a' list | 'b' ;");
  }

  void declareAttributes(const AttributeDeclaration& declaration) {
    std::vector<RuleId> rules;
    for (const Word& name : declaration.rules)
      if (RuleId rule = findRule(name, "only rules have attributes, and a token has its text"))
        rules.push_back(rule);
    std::string type = normalTypeSpelling(declaration.type.text);
    for (const Word& name : declaration.names) {
      if (llvm::is_contained({"text", "as", "output"}, name.text))
        diagnostics.error({"reserved-name"}, name.span, "the attribute name '{}' is reserved",
                          name.text);
      auto [entry, isNew] = attributes.try_emplace({name.text, declaration.isInherited, type});
      if (isNew)
        entry->second = grammar.attributes.add(
            {name.text.str(), declaration.type, declaration.isInherited, name.span});
      for (RuleId rule : rules)
        giveAttribute(rule, entry->second, name);
    }
  }

  void giveAttribute(RuleId id, AttributeId attribute, const Word& name) {
    Rule& rule = grammar.rules[id];
    auto [entry, isNew] = attributeSpans.try_emplace({id, name.text}, name.span);
    if (isNew)
      (grammar.attributes[attribute].isInherited ? rule.inherited : rule.synthesized)
          .push_back(attribute);
    else if (diagnostics.errorCount() <= limits::Errors)
      diagnostics
          .error({"duplicate-definition"}, name.span, "rule '{}' already has an attribute '{}'",
                 rule.name, name.text)
          .notes.push_back({entry->second, "it is declared here"});
  }

  void checkParameters() {
    llvm::StringMap<Span> seen;
    for (const Parameter& parameter : grammar.parameters)
      if (auto [entry, isNew] = seen.try_emplace(parameter.name, parameter.span); !isNew)
        diagnostics
            .error({"duplicate-definition"}, parameter.span, "parameter '{}' is declared twice",
                   parameter.name)
            .notes.push_back({entry->second, "the first is here"});
  }

  /// Wirth's EBNF writes `{ x }` for `x*`. Taken as C++, it would silently change the language.
  void rejectBracesAsRepetition() {
    auto isStatementSign = [](const CodeToken& token) {
      return llvm::is_contained({";", "$", "{"}, token.text);
    };
    for (const Expr& expr : grammar.exprs) {
      if (expr.kind != Expr::Kind::Block)
        continue;
      std::vector<CodeToken> tokens = tokenizeCode(expr.code.text);
      if (tokens.empty() || llvm::any_of(tokens, isStatementSign))
        continue;
      const CodeToken& first = *llvm::find_if(llvm::drop_end(tokens), [](const CodeToken& token) {
        return token.text != "(" && token.text != "[";
      });
      if (first.kind == CodeToken::Kind::Literal || symbols.contains(first.text))
        diagnostics
            .error({"foreign-notation"}, expr.span,
                   "braces hold C++ statements; for repetition, write ( … )*")
            .addFix("write ( … )*", expr.span, "(" + expr.code.text + ")*");
    }
  }

  SyntaxTree& syntax;
  Grammar& grammar;
  Diagnostics& diagnostics;
  Vocabulary vocabulary;
  llvm::StringMap<Symbol> symbols;
  /// The names on precedence lines.
  llvm::StringSet<> levelNames;
  std::map<std::tuple<llvm::StringRef, bool, std::string>, AttributeId> attributes;
  llvm::DenseMap<std::pair<RuleId, llvm::StringRef>, Span> attributeSpans;
};

} // namespace

Grammar resolveNames(SyntaxTree syntax, Diagnostics& diagnostics) {
  Resolver(syntax, diagnostics).run();
  return std::move(syntax.grammar);
}

} // namespace anoa::spec
