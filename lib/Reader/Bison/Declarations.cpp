#include "Parser.h"

#include "anoa/Support/CodeTokens.h"

#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/VersionTuple.h"

namespace anoa::yacc {

void Parser::parseDeclaration() {
  struct Directive {
    llvm::StringLiteral name;
    void (Parser::*parse)(const Word&);
    bool isPosix = false;
  };
  static constexpr Directive Directives[] = {{"%token", &Parser::parseSymbols, true},
                                             {"%type", &Parser::parseSymbols, true},
                                             {"%left", &Parser::parseSymbols, true},
                                             {"%right", &Parser::parseSymbols, true},
                                             {"%nonassoc", &Parser::parseSymbols, true},
                                             {"%start", &Parser::parseStart, true},
                                             {"%union", &Parser::parseUnion, true},
                                             {"%precedence", &Parser::parseSymbols},
                                             {"%nterm", &Parser::parseSymbols},
                                             {"%term", &Parser::parseSymbols},
                                             {"%binary", &Parser::parseSymbols},
                                             {"%destructor", &Parser::parseSymbolAction},
                                             {"%printer", &Parser::parseSymbolAction},
                                             {"%code", &Parser::parseCode},
                                             {"%define", &Parser::parseDefine},
                                             {"%param", &Parser::parseParameters},
                                             {"%parse-param", &Parser::parseParameters},
                                             {"%lex-param", &Parser::parseParameters},
                                             {"%expect", &Parser::parseExpect},
                                             {"%expect-rr", &Parser::parseExpect},
                                             {"%require", &Parser::parseRequire},
                                             {"%initial-action", &Parser::parseInitialAction},
                                             {"%header", &Parser::parseNamingDirective},
                                             {"%defines", &Parser::parseNamingDirective},
                                             {"%output", &Parser::parseNamingDirective},
                                             {"%file-prefix", &Parser::parseNamingDirective},
                                             {"%name-prefix", &Parser::parseNamingDirective},
                                             {"%skeleton", &Parser::parseNamingDirective},
                                             {"%language", &Parser::parseNamingDirective},
                                             {"%debug", &Parser::parseSwitch},
                                             {"%locations", &Parser::parseSwitch},
                                             {"%pure-parser", &Parser::parseSwitch},
                                             {"%error-verbose", &Parser::parseSwitch},
                                             {"%default-prec", &Parser::parseSwitch},
                                             {"%no-default-prec", &Parser::parseSwitch},
                                             {"%glr-parser", &Parser::parseSwitch},
                                             {"%nondeterministic-parser", &Parser::parseSwitch},
                                             {"%verbose", &Parser::parseSwitch},
                                             {"%yacc", &Parser::parseSwitch},
                                             {"%fixed-output-files", &Parser::parseSwitch},
                                             {"%no-lines", &Parser::parseSwitch},
                                             {"%token-table", &Parser::parseSwitch}};

  const Word& word = take();
  std::vector<llvm::StringRef> names{"%prec", "%empty", "%dprec", "%merge"};
  bool belongsInRule = llvm::is_contained(names, word.text);
  for (const Directive& directive : Directives) {
    names.push_back(directive.name);
    if (directive.name != word.text)
      continue;
    if (!directive.isPosix)
      reporter.warn(BisonWarning::Yacc, {"not-posix"}, word.span, "POSIX Yacc does not support {}",
                    word.text);
    return (this->*directive.parse)(word);
  }
  if (belongsInRule) {
    reporter.error({"misplaced"}, word.span, "{} belongs inside a rule", word.text);
  } else if (word.text == "%option") {
    reporter.error({"misplaced"}, word.span, "%option belongs in a Flex scanner, not in a grammar");
  } else {
    Speller speller = spellAmong(word.text, names);
    speller.offerFix(reporter.error({"unknown-directive"}, word.span, "unknown directive {}{}",
                                    word.text, speller.hint()),
                     word.span);
  }
  recover();
}

void Parser::parseSymbols(const Word& directive) {
  bool isToken = directive.text == "%token" || directive.text == "%term";
  bool isNonterminal = directive.text == "%nterm";
  auto associativity = llvm::StringSwitch<std::optional<Associativity>>(directive.text)
                           .Case("%left", Associativity::Left)
                           .Case("%right", Associativity::Right)
                           .Cases("%nonassoc", "%binary", Associativity::NonAssociative)
                           .Case("%precedence", Associativity::None)
                           .Default(std::nullopt);
  precedenceLevel += associativity.has_value();

  const Word* type = nullptr;
  do {
    if (peek().kind == Kind::Tag) {
      type = &take();
      draft.file.hasTags = true;
      if (type->text.empty() || type->text == "*")
        reporter.error({"misplaced"}, type->span, "<{}> is only for %destructor and %printer",
                       type->text);
    }
    if (!atSymbol() || ((isToken || isNonterminal) && peek().kind == Kind::String))
      return unexpected(fmt::format("a name after {}", directive.text));
    Span span = peek().span;
    BisonSymbolId id = takeSymbol();
    if (type)
      setType(id, type->text, span);
    if (!isToken && !isNonterminal && !associativity)
      continue;

    using Class = DraftSymbol::Class;
    bool fits = classify(id, isNonterminal ? Class::Nonterminal : Class::Token, span);
    DraftSymbol& symbol = draft.symbols[id];
    if (associativity) {
      setPrecedence(id, {precedenceLevel, *associativity}, span);
    } else if (fits && std::exchange(symbol.isDeclared, true)) {
      if (Message* warning = reporter.warn(BisonWarning::Other, {"duplicate-definition"}, span,
                                           "symbol {} redeclared", draft.nameOf(id)))
        warning->notes.push_back({symbol.span, "previous declaration"});
    } else if (fits && !symbol.hasRules) {
      symbol.span = span;
      symbol.order = span.begin;
    }
    if (!isNonterminal && peek().kind == Kind::Number)
      setCode(id, take());
    if (isToken && (peek().kind == Kind::String || peek().kind == Kind::Translatable))
      setAlias(id);
  } while (atSymbol() || peek().kind == Kind::Tag);
}

void Parser::parseSymbolAction(const Word& directive) {
  const Word* code = expect(Kind::Braces, "{ code }");
  if (!code)
    return;
  if (!atSymbol() && peek().kind != Kind::Tag)
    return unexpected("a symbol or <tag> after the code");
  auto attach = [&](auto& owner, Span span) {
    std::optional<unsigned>& slot = directive.text == "%printer" ? owner.printer : owner.destructor;
    if (slot)
      reporter
          .error({"duplicate-definition"}, span, "a second {} for {}", directive.text,
                 source.text(span))
          .notes.push_back({draft.file.symbolActions[*slot].code.span, "the first is here"});
    slot = draft.file.symbolActions.size() - 1;
  };

  draft.file.symbolActions.push_back({codeOf(*code), {}});
  while (atSymbol() || peek().kind == Kind::Tag) {
    Span span = peek().span;
    if (const Word* tag = accept(Kind::Tag)) {
      draft.tagActions[tag->text].span = span;
      attach(draft.tagActions[tag->text], span);
    } else {
      BisonSymbolId symbol = takeSymbol();
      attach(draft.symbols[symbol], span);
    }
  }
}

void Parser::parseStart(const Word& /*directive*/) {
  if (!atSymbol())
    return unexpected("a rule's name after %start");
  while (atSymbol()) {
    Span span = peek().span;
    BisonSymbolId symbol = takeSymbol();
    if (llvm::any_of(draft.starts, [&](const Occurrence& start) { return start.symbol == symbol; }))
      reporter.warn(BisonWarning::Other, {"duplicate-definition"}, span,
                    "duplicate start symbol {}", draft.nameOf(symbol));
    else
      draft.starts.push_back({symbol, "", span});
  }
}

void Parser::parseCode(const Word& /*directive*/) {
  const Word* qualifier = accept(Kind::Identifier);
  if (const Word* code = expect(Kind::Braces, "{ code }"))
    draft.file.codeBlocks.push_back({qualifier ? qualifier->text : "", codeOf(*code, 1)});
}

void Parser::parseUnion(const Word& /*directive*/) {
  if (const Word* name = accept(Kind::Identifier))
    define(draft, "api.value.union.name", {name->text, BisonSetting::Form::Keyword, name->span},
           reporter);
  if (const Word* code = expect(Kind::Braces, "{ members }"))
    draft.file.unionMembers.push_back(codeOf(*code, 1));
}

void Parser::parseDefine(const Word& directive) {
  const Word* name =
      peek().kind == Kind::String ? &take() : expect(Kind::Identifier, "a variable's name");
  if (!name)
    return;
  BisonSetting setting;
  if (peek().kind == Kind::Braces)
    setting = {llvm::StringRef(codeOf(take(), 1).text).trim().str(), BisonSetting::Form::Braces};
  else if (peek().kind == Kind::String)
    setting = {take().text, BisonSetting::Form::String};
  else if (peek().kind == Kind::Identifier && !atRuleHead())
    setting = {take().text};
  setting.span = {directive.span.begin, words[at - 1].span.end};
  define(draft, name->text, std::move(setting), reporter);
}

void Parser::parseParameters(const Word& directive) {
  if (peek().kind != Kind::Braces)
    return unexpected("{ type name }");
  while (const Word* word = accept(Kind::Braces)) {
    std::string code = codeOf(*word, 1).text;
    BisonParameter parameter;
    size_t done = 0;
    // The name is the last identifier. Comments go, since the declaration is put on one line.
    for (const CodeToken& token : tokenizeCode(code)) {
      if (token.kind == CodeToken::Kind::Identifier)
        parameter.name = token.text;
      if (done != 0 && token.offset != done)
        parameter.declaration += ' ';
      parameter.declaration += token.text;
      done = token.end();
    }
    if (parameter.name.empty())
      reporter.error({"syntax-error"}, word->span, "missing identifier in parameter declaration");
    if (directive.text != "%lex-param")
      draft.file.parseParameters.push_back(parameter);
    if (directive.text != "%parse-param")
      draft.file.lexParameters.push_back(parameter);
  }
}

void Parser::parseExpect(const Word& directive) {
  const Word* count = expect(Kind::Number, "a number");
  if (!count)
    return;
  Grammar& grammar = draft.file.grammar;
  bool isShiftReduce = directive.text == "%expect";
  (isShiftReduce ? grammar.expectedShiftReduce : grammar.expectedReduceReduce) = count->number;
  if (isShiftReduce || !grammar.expectedShiftReduce)
    grammar.expectSpan = {directive.span.begin, count->span.end};
}

void Parser::parseRequire(const Word& /*directive*/) {
  const Word* word = expect(Kind::String, "a version in double quotes");
  if (!word)
    return;
  llvm::StringRef text = word->text;
  llvm::VersionTuple version;
  if (version.tryParse(text.take_front(text.find_first_not_of("0123456789.")).rtrim('.')))
    reporter.error({"bad-setting"}, word->span, "invalid version requirement: {}", text);
  else if (version > llvm::VersionTuple(3, 8, 2))
    reporter.error({"newer-bison-required"}, word->span,
                   "this requires Bison {}, but anoa reads the language of 3.8.2", text);
  draft.file.directives["%require"] = {version.getAsString(), BisonSetting::Form::String,
                                       word->span};
}

void Parser::parseInitialAction(const Word& /*directive*/) {
  if (const Word* code = expect(Kind::Braces, "{ code }"))
    draft.file.initialActions.push_back({codeOf(*code), {}});
}

void Parser::parseNamingDirective(const Word& directive) {
  std::string name = directive.text == "%defines" ? "%header" : directive.text;
  const Word* equals = accept(Kind::Equals);
  if (name == "%name-prefix")
    reporter.warn(BisonWarning::Deprecated, {"deprecated"}, directive.span,
                  "deprecated directive '%name-prefix', use '%define api.prefix {{...}}'");
  else if (equals)
    reporter.warn(BisonWarning::Deprecated, {"deprecated"}, equals->span,
                  "the '=' after {} is deprecated", name);
  const Word* value =
      name == "%header" ? accept(Kind::String) : expect(Kind::String, "text in double quotes");
  BisonSetting& setting = draft.file.directives[name];
  setting.span = {directive.span.begin, words[at - 1].span.end};
  if (value)
    setting.value = value->text;
}

void Parser::parseSwitch(const Word& directive) {
  const std::string& name = directive.text;
  auto deprecated = [&](llvm::StringRef instead) {
    if (Message* warning = reporter.warn(BisonWarning::Deprecated, {"deprecated"}, directive.span,
                                         "deprecated directive '{}', use '{}'", name, instead))
      offerReplacement(*warning, directive.span, instead);
  };
  auto imply = [&](const char* variable, const char* value) {
    draft.file.defines.try_emplace(
        variable, BisonSetting{value, BisonSetting::Form::Keyword, directive.span});
  };

  if (name == "%debug") {
    imply("parse.trace", "");
  } else if (name == "%locations") {
    imply("locations", "");
  } else if (name == "%pure-parser") {
    deprecated("%define api.pure");
    imply("api.pure", "");
  } else if (name == "%error-verbose") {
    deprecated("%define parse.error verbose");
    imply("parse.error", "verbose");
  } else if (name == "%default-prec" || name == "%no-default-prec") {
    draft.usesDefaultPrecedence = name == "%default-prec";
  } else if (name == "%fixed-output-files") {
    deprecated("%output \"y.tab.c\"");
    draft.file.directives["%output"] = {"y.tab.c", BisonSetting::Form::String, directive.span};
  } else if (name == "%glr-parser" || name == "%nondeterministic-parser") {
    draft.file.grammar.isGlr = true;
    draft.file.directives["%glr-parser"].span = directive.span;
  } else {
    draft.file.directives[name].span = directive.span;
  }
}

} // namespace anoa::yacc
