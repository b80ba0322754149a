// The top level of a spec, and every directive.
#include "Cursor.h"
#include "anoa/Support/Limits.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSwitch.h"

namespace anoa::spec {
namespace {

/// Each parse function says whether all went well; if not, the caller skips to the next item.
class SpecParser {
public:
  struct Directive {
    llvm::StringRef name;
    bool (SpecParser::*parse)();
    bool endsInSemicolon = true;
    bool isAllowedInMode = false;
  };

  static llvm::ArrayRef<Directive> directives() {
    static constexpr Directive All[] = {{"%grammar", &SpecParser::parseName},
                                        {"%start", &SpecParser::parseStart},
                                        {"%token", &SpecParser::parseToken, true, true},
                                        {"%skip", &SpecParser::parseSkip, true, true},
                                        {"%comment", &SpecParser::parseSkip, true, true},
                                        {"%more", &SpecParser::parseMore, true, true},
                                        {"%fragment", &SpecParser::parseFragment, true, true},
                                        {"%mode", &SpecParser::parseMode, false},
                                        {"%layout", &SpecParser::parseLayout},
                                        {"%bytes", &SpecParser::parseBytes},
                                        {"%ast", &SpecParser::parseAst},
                                        {"%soft", &SpecParser::parseSoft},
                                        {"%left", &SpecParser::parsePrecedence},
                                        {"%right", &SpecParser::parsePrecedence},
                                        {"%nonassoc", &SpecParser::parsePrecedence},
                                        {"%precedence", &SpecParser::parsePrecedence},
                                        {"%operators", &SpecParser::parseOperators},
                                        {"%include", &SpecParser::parseInclude},
                                        {"%expect", &SpecParser::parseExpect},
                                        {"%lookahead", &SpecParser::parseLookahead},
                                        {"%syn", &SpecParser::parseAttributes},
                                        {"%inh", &SpecParser::parseAttributes},
                                        {"%param", &SpecParser::parseParameter},
                                        {"%pure", &SpecParser::parsePure},
                                        {"%header", &SpecParser::parseCode, false},
                                        {"%source", &SpecParser::parseCode, false},
                                        {"%machine", &SpecParser::parseDrawing, false}};
    return All;
  }

  static const Directive* findDirective(llvm::StringRef name) {
    const auto* found =
        llvm::find_if(directives(), [&](const Directive& known) { return known.name == name; });
    return found == directives().end() ? nullptr : found;
  }

  SpecParser(GrammarFiles& files, llvm::ArrayRef<Word> words, Diagnostics& diagnostics)
      : files(files), cursor(words, diagnostics), diagnostics(diagnostics) {
    grammar.modes.add({"main", {}});
    modes["main"] = MainMode;
    keepCode(words);
  }

  std::optional<SyntaxTree> run() && {
    parseItems();
    if (isIncomplete || diagnostics.errorCount() > limits::Errors)
      return std::nullopt;
    if (syntax.entries.empty())
      syntax.entries = std::move(includedEntries);
    warnOfUnusedPromises();
    return std::move(syntax);
  }

private:
  using Kind = Word::Kind;

  void parseItems() {
    while (!cursor.peek().is(Kind::End) && diagnostics.errorCount() <= limits::Errors) {
      if (!parseItem()) {
        cursor.recover(syntax.skippedNames);
        cursor.accept('}');
      }
    }
  }

  bool parseInclude() {
    if (!cursor.expect(Kind::Literal, "the name of a file in quotes"))
      return false;
    const Word& name = cursor.previous();
    std::optional<std::string> path = decodeLiteral(name, /*bytes=*/true, diagnostics);
    FileId file = path ? files.find(*path, name.span, diagnostics) : FileId();
    if (file && !included.insert(file).second)
      return true;
    std::vector<Word> words;
    if (file && includeDepth == limits::Nesting)
      diagnostics.error({"nesting-limit"}, name.span, "files are included more than {} deep",
                        limits::Nesting);
    else if (file)
      words = splitWords(files.sources, file, diagnostics);
    if (words.empty()) {
      isIncomplete = true;
      return true;
    }
    keepCode(words);
    size_t rulesBefore = syntax.rules.size();
    Cursor::Position outer = cursor.moveTo({words});
    ++includeDepth;
    parseItems();
    --includeDepth;
    cursor.moveTo(outer);
    for (RuleDefinition& rule : llvm::drop_begin(syntax.rules, rulesBefore))
      rule.isIncluded = true;
    return true;
  }

  bool parseItem() {
    if (cursor.accept(';'))
      return true;
    if (cursor.isAtRule())
      return parseRule(cursor, syntax);
    const Word& word = cursor.peek();
    if (word.is(Kind::Directive))
      return parseDeclaration();
    if (cursor.accept(Kind::Name)) {
      syntax.skippedNames.insert(word.text);
      return cursor.fail(fmt::format("':' after the rule name '{}'", word.text));
    }
    if (word.is('%') && (cursor.peek(1).is('%') || cursor.peek(1).is(Kind::Block))) {
      diagnostics.error({"foreign-notation"}, word.span, "{}",
                        cursor.peek(1).is('%')
                            ? "a spec has no '%%'; if this is a Bison file, name it *.y"
                            : "a spec has no '%{'; C++ goes in %header { … } or %source { … }");
      cursor.take();
      cursor.take();
      return true;
    }
    if (word.is('<') && cursor.peek(1).is(Kind::Name)) {
      diagnostics.error({"foreign-notation"}, word.span, "a rule is named without angle brackets");
      return false;
    }
    return cursor.fail("a rule or a declaration");
  }

  bool parseDeclaration() {
    const Word& word = cursor.take();
    const Directive* directive = findDirective(word.text);
    if (!directive)
      return rejectDirective(word);
    if (!(this->*directive->parse)())
      return false;
    return !directive->endsInSemicolon || cursor.expectSemicolon(word.text);
  }

  bool rejectDirective(const Word& word) {
    if (word.text == "%prec" || word.text == "%lazy") {
      diagnostics.error({"misplaced"}, word.span, "{} belongs inside a rule", word.text);
      return false;
    }
    std::string hint = llvm::StringSwitch<std::string>(word.text)
                           .Cases("%type", "%union", "%nterm",
                                  "; values are attributes, declared as %syn <T> name : rule;")
                           .Case("%code", "; C++ goes in %header { … } or %source { … }")
                           .Default("");
    Speller speller(word.text);
    for (const Directive& directive : directives())
      speller.consider(directive.name);
    Message& error = diagnostics.error({"unknown-directive"}, word.span, "unknown directive '{}'{}",
                                       word.text, hint.empty() ? speller.hint() : hint);
    if (hint.empty())
      speller.offerFix(error, word.span);
    return false;
  }

  /// Not the name of the next rule, which follows where a `;` was forgotten.
  bool acceptName() { return !cursor.isAtRule() && cursor.accept(Kind::Name); }
  bool expectName(llvm::StringRef what) { return acceptName() || cursor.fail(what); }

  bool parseNames(std::vector<Word>& names, llvm::StringRef what) {
    if (!expectName(what))
      return false;
    do
      names.push_back(cursor.previous());
    while (acceptName());
    return true;
  }

  void rejectRepeat(const Word& directive, Span first) {
    diagnostics
        .error({"duplicate-definition"}, directive.span, "a spec has only one {}", directive.text)
        .notes.push_back({first, "the first is here"});
  }

  bool parseName() {
    // A build must know the names of the generated files from the main file alone.
    if (includeDepth != 0)
      return expectName("the name of the grammar");
    if (nameSpan)
      rejectRepeat(cursor.previous(), *nameSpan);
    if (!expectName("the name of the grammar"))
      return false;
    grammar.name = cursor.previous().text;
    nameSpan = cursor.previous().span;
    return true;
  }

  bool parseStart() {
    return parseNames(includeDepth == 0 ? syntax.entries : includedEntries, "the name of a rule");
  }

  bool parseOperators() { return parseNames(syntax.operatorRules, "the name of a rule"); }

  bool parseLookahead() {
    if (!grammar.lookahead)
      grammar.lookahead = {{}, cursor.previous().span};
    size_t known = syntax.lookaheadRules.size();
    while (acceptName())
      syntax.lookaheadRules.push_back(cursor.previous());
    syntax.looksAheadEverywhere |= syntax.lookaheadRules.size() == known;
    return true;
  }

  bool parseLayout() {
    const Word& directive = cursor.previous();
    if (!syntax.layout.empty())
      rejectRepeat(directive, syntax.layout.front().span);
    std::vector<Word> names;
    while (acceptName())
      names.push_back(cursor.previous());
    if (names.size() == 3) {
      syntax.layout = std::move(names);
      return true;
    }
    for (const Word& name : names)
      syntax.skippedNames.insert(name.text);
    diagnostics.error({"syntax-error"}, cursor.spanFrom(directive.span.begin),
                      "%layout names three tokens, as in  %layout NEWLINE INDENT DEDENT;");
    return false;
  }

  bool parseToken() {
    if (cursor.peek().is('<')) {
      diagnostics.error({"foreign-notation"}, cursor.peek().span,
                        "a token has no type; equations read its text as "
                        "$NAME.text or $NAME.as<T>()");
      return false;
    }
    if (!expectName("the name of a token"))
      return false;
    size_t count = 0;
    do {
      ++count;
      LexicalDeclaration& token = declare(LexicalDeclaration::Kind::Token);
      if (cursor.accept(Kind::Literal))
        token.description = cursor.previous();
    } while (acceptName());
    if (size_t gap = cursor.peek().span.begin; cursor.peek().is(Kind::Pattern))
      return cursor.fail("'=' before the pattern", {{"insert '='", {{{gap, gap}, "= "}}}});
    if (!cursor.accept('='))
      return true;
    if (count > 1)
      diagnostics.error({"syntax-error"}, cursor.previous().span,
                        "a token with a pattern needs a %token of its own");
    return parsePattern() && parsePatternEffects();
  }

  bool parseSkip() {
    if (cursor.previous().text == "%skip" && cursor.peek().is(';')) {
      grammar.keepsBlanks = true;
      return true;
    }
    declare(cursor.previous().text == "%skip" ? LexicalDeclaration::Kind::Skip
                                              : LexicalDeclaration::Kind::Comment);
    return parsePattern() && parsePatternEffects();
  }

  bool parseMore() {
    declare(LexicalDeclaration::Kind::More);
    return parsePattern() && parseModeChanges();
  }

  bool parseFragment() {
    if (!expectName("the name of a fragment"))
      return false;
    declare(LexicalDeclaration::Kind::Fragment);
    return cursor.expect('=', "'='") && parsePattern();
  }

  LexicalDeclaration& declare(LexicalDeclaration::Kind kind) {
    syntax.lexical.push_back({.kind = kind, .name = cursor.previous(), .modes = openModes});
    return syntax.lexical.back();
  }

  bool parsePattern() {
    if (!cursor.accept(Kind::Pattern) && !cursor.expect(Kind::Literal, "/pattern/ or 'text'"))
      return false;
    syntax.lexical.back().pattern = {.source = cursor.previous()};
    return true;
  }

  bool parsePatternEffects() {
    if (!parseModeChanges())
      return false;
    if (cursor.accept(Kind::Block))
      syntax.lexical.back().pattern->action = codeOf(cursor.previous());
    return true;
  }

  bool parseModeChanges() {
    for (bool hasMore = cursor.accept(Kind::Arrow); hasMore; hasMore = cursor.accept(','))
      if (!parseModeChange(*syntax.lexical.back().pattern))
        return false;
    return true;
  }

  bool parseModeChange(PatternSyntax& pattern) {
    const Word& word = cursor.peek();
    if (!word.is(Kind::Name) || !llvm::is_contained({"push", "pop", "switch"}, word.text))
      return cursor.fail("push(MODE), switch(MODE) or pop");
    if (cursor.take().text == "pop") {
      pattern.modeChanges.emplace_back(Pattern::Switch::Pop, Word());
      return true;
    }
    if (!cursor.expect('(', "'('") || !expectName("the name of a mode"))
      return false;
    pattern.modeChanges.emplace_back(
        word.text == "push" ? Pattern::Switch::Push : Pattern::Switch::Replace, cursor.previous());
    return cursor.expect(')', "')'");
  }

  bool parseMode() {
    std::vector<Word> names;
    if (!parseNames(names, "the name of a mode"))
      return false;
    std::vector<ModeId> named;
    for (const Word& name : names) {
      auto [entry, isNew] = modes.try_emplace(name.text);
      if (isNew)
        entry->second = grammar.modes.add({name.text.str(), name.span});
      if (llvm::is_contained(named, entry->second))
        diagnostics.error({"duplicate-definition"}, name.span, "mode '{}' is named twice here",
                          name.text);
      else
        named.push_back(entry->second);
    }
    if (!cursor.expect('{', "'{'"))
      return false;
    openModes = std::move(named);
    while (!cursor.accept('}')) {
      const Directive* directive =
          cursor.peek().is(Kind::Directive) ? findDirective(cursor.peek().text) : nullptr;
      if (directive ? !directive->isAllowedInMode
                    : cursor.isAtRule() || cursor.peek().is(Kind::End)) {
        cursor.fail(fmt::format("'}}' at the end of mode '{}'", names.front().text));
        break;
      }
      if (cursor.peek().is(Kind::Directive) ? !parseDeclaration() : !cursor.fail("%token or %skip"))
        cursor.recover(syntax.skippedNames);
    }
    openModes = {MainMode};
    return true;
  }

  bool parseBytes() {
    grammar.matchesBytes = true;
    return true;
  }

  bool parseAst() {
    grammar.hasAst = true;
    return true;
  }

  bool parseSoft() {
    size_t before = syntax.softTokens.size();
    while (acceptName() || cursor.accept(Kind::Literal) || cursor.accept('*'))
      syntax.softTokens.push_back(cursor.previous());
    return syntax.softTokens.size() != before || cursor.fail("a token, or '*' for every literal");
  }

  bool parsePrecedence() {
    PrecedenceDeclaration& level = syntax.precedences.emplace_back();
    level.associativity = llvm::StringSwitch<Associativity>(cursor.previous().text)
                              .Case("%left", Associativity::Left)
                              .Case("%right", Associativity::Right)
                              .Case("%nonassoc", Associativity::NonAssociative)
                              .Default(Associativity::None);
    while (acceptName() || cursor.accept(Kind::Literal))
      level.tokens.push_back(cursor.previous());
    return !level.tokens.empty() || cursor.fail("a token");
  }

  bool parseExpect() {
    const Word& directive = cursor.previous();
    if (grammar.expectedShiftReduce)
      rejectRepeat(directive, grammar.expectSpan);
    grammar.expectedShiftReduce = cursor.expectNumber("a number of conflicts", 999999999);
    grammar.expectSpan = cursor.spanFrom(directive.span.begin);
    return grammar.expectedShiftReduce.has_value();
  }

  bool expectType() { return cursor.expect(Kind::Type, "a type in angle brackets"); }

  bool parseAttributes() {
    AttributeDeclaration declaration{.isInherited = cursor.previous().text == "%inh"};
    if (!expectType())
      return false;
    declaration.type = codeOf(cursor.previous());
    while (cursor.accept(Kind::Name))
      declaration.names.push_back(cursor.previous());
    if (declaration.names.empty())
      return cursor.fail("the name of an attribute");
    if (!cursor.expect(':', "':' and the rules that have the attribute") ||
        !parseNames(declaration.rules, "the name of a rule"))
      return false;
    syntax.attributes.push_back(std::move(declaration));
    return true;
  }

  bool parseParameter() {
    if (!expectType())
      return false;
    Code type = codeOf(cursor.previous());
    if (!expectName("the name of a parameter"))
      return false;
    grammar.parameters.push_back({cursor.previous().text.str(), type, cursor.previous().span});
    return true;
  }

  bool parsePure() {
    decltype(syntax.entries) names;
    if (!parseNames(names, "the name of a C++ function, type or constant"))
      return false;
    for (const auto& name : names)
      grammar.pureNames.push_back(name.text.str());
    if (includeDepth == 0)
      llvm::append_range(promises, names);
    return true;
  }

  void keepCode(llvm::ArrayRef<Word> words) {
    for (const Word& word : words)
      if (word.is(Kind::Block) || word.is(Kind::Type))
        codes.push_back(word.text);
  }

  void warnOfUnusedPromises() {
    if (promises.empty() || diagnostics.hasErrors())
      return;
    llvm::StringSet<> used;
    auto isInName = [](char byte) { return llvm::isAlnum(byte) || byte == '_'; };
    for (llvm::StringRef rest : codes)
      for (; !rest.empty(); rest = rest.drop_while(isInName).drop_until(isInName))
        used.insert(rest.take_while(isInName));
    for (const Word& name : promises)
      if (!used.contains(name.text))
        diagnostics.warning({"unused-promise"}, name.span,
                            "%pure names '{}', which no C++ in the spec uses", name.text);
  }

  bool parseCode() {
    auto& codes = cursor.previous().text == "%header" ? grammar.headerCode : grammar.sourceCode;
    if (!cursor.expect(Kind::Block, "C++ in braces"))
      return false;
    codes.push_back(codeOf(cursor.previous()));
    return true;
  }

  bool parseDrawing() { return parseMachine(cursor, syntax); }

  GrammarFiles& files;
  Cursor cursor;
  Diagnostics& diagnostics;
  SyntaxTree syntax;
  Grammar& grammar = syntax.grammar;
  llvm::StringMap<ModeId> modes;
  std::vector<ModeId> openModes{MainMode};
  std::optional<Span> nameSpan;
  llvm::DenseSet<FileId> included{MainFile};
  size_t includeDepth = 0;
  /// They count only if the main file has no %start.
  std::vector<Word> includedEntries;
  bool isIncomplete = false;
  /// The C++ of all files, and the names that `%pure` has in the main one.
  std::vector<llvm::StringRef> codes;
  std::vector<Word> promises;
};

} // namespace

bool isDeclaration(llvm::StringRef directive) { return SpecParser::findDirective(directive); }

std::optional<SyntaxTree> parseSyntax(GrammarFiles& files, Diagnostics& diagnostics) {
  std::vector<Word> words = splitWords(files.sources, MainFile, diagnostics);
  if (words.empty())
    return std::nullopt;
  return SpecParser(files, words, diagnostics).run();
}

} // namespace anoa::spec
