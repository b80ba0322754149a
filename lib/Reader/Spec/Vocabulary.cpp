#include "Vocabulary.h"

#include "anoa/Automata/PatternParser.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Grammar/Layout.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Grammar/Scanner.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

namespace anoa::spec {

Vocabulary::Vocabulary(Grammar& grammar, Diagnostics& diagnostics)
    : grammar(grammar), diagnostics(diagnostics),
      fragments(grammar.matchesBytes, std::bind_front(&Vocabulary::reportUndefinedFragment, this),
                diagnostics) {
  grammar.tokens.add({.name = "$end", .description = "end of input"});
  tokensByName["error"] = grammar.tokens.add({.name = "error"});
  for (ModeId mode : grammar.modes.ids())
    modes[grammar.modes[mode].name] = mode;
}

void Vocabulary::declareLayout(llvm::ArrayRef<Word> names) {
  for (const Word& name : names) {
    if (name.text == "error")
      diagnostics.error({"reserved-name"}, name.span,
                        "the name 'error' is reserved for error recovery");
    else if (tokensByName.contains(name.text))
      diagnostics.error({"duplicate-definition"}, name.span, "%layout names '{}' twice", name.text);
    named(name);
  }
  grammar.layout = {named(names[0]), named(names[1]), named(names[2])};
  grammar.patterns.add(lineEndPattern(grammar.layout->newline, names[0].span));
}

void Vocabulary::finishLayout() {
  for (Pattern& pattern : llvm::drop_begin(grammar.patterns)) {
    if (pattern.isMore)
      diagnostics.error({"misplaced"}, pattern.span, "%more cannot go with %layout");
    if (!pattern.token) {
      // One with a lookahead picks its line ends on purpose.
      if (pattern.mode == MainMode && pattern.regex && !pattern.context.lookahead)
        pattern.regex = leavingLineEnds(pattern.regex);
      continue;
    }
    const Token& token = grammar.tokens[pattern.token];
    if (grammar.isLineToken(pattern.token))
      diagnostics
          .error({"duplicate-definition"}, pattern.span,
                 "token {} comes from lines, and cannot have a pattern", token.name)
          .notes.push_back({token.span, "%layout declares it here"});
    else if (pattern.mode == MainMode && (token.literal == "\n" || token.literal == "\r\n"))
      diagnostics.error({"duplicate-definition"}, pattern.span,
                        "under %layout a line end is the token {}; write that",
                        grammar.tokens[grammar.layout->newline].name);
  }
  for (TokenId token : grammar.layout->all())
    if (grammar.tokens[token].description.empty())
      grammar.tokens[token].description = describeLineToken(*grammar.layout, token);
}

void Vocabulary::declare(llvm::ArrayRef<LexicalDeclaration> declarations) {
  using Kind = LexicalDeclaration::Kind;
  for (const LexicalDeclaration& declaration : declarations) {
    if (declaration.kind == Kind::Fragment)
      declareFragment(declaration);
    else if (declaration.kind == Kind::Token)
      named(declaration.name);
  }
  fragments.parseAll();

  for (const LexicalDeclaration& declaration : declarations) {
    if (declaration.kind == Kind::Fragment)
      continue;
    hasSkip |= declaration.kind == Kind::Skip;
    TokenId token = declaration.kind == Kind::Token ? named(declaration.name) : TokenId();
    if (token == ErrorToken)
      diagnostics.error({"reserved-name"}, declaration.name.span,
                        "the name 'error' is reserved for error recovery");
    if (declaration.description)
      describe(token, *declaration.description);
    if (declaration.pattern)
      addPattern(token, declaration);
  }
}

TokenId Vocabulary::named(const Word& name) {
  auto [entry, isNew] = tokensByName.try_emplace(name.text);
  if (isNew)
    entry->second = grammar.tokens.add({.name = name.text.str(), .span = name.span});
  return entry->second;
}

TokenId Vocabulary::literal(const Word& word, bool isInRule) {
  std::optional<std::string> text = textOf(word);
  if (!text)
    return {};
  LiteralKey key = keyOf(*text, word.ignoresCase);
  if (auto declared = declaredLiterals.find(key); declared != declaredLiterals.end())
    return chooseDeclared(word, declared->second);

  auto [entry, isNew] = literalTokens.try_emplace(key);
  if (isNew)
    entry->second = grammar.tokens.add({.name = quoteLiteral(*text) + (key.second ? "i" : ""),
                                        .literal = text,
                                        .span = word.span});
  if (!isInRule || !tokensWithPatterns.insert(entry->second).second)
    return entry->second;
  grammar.patterns.add({.regex = regexOf(word, text),
                        .token = entry->second,
                        .isLiteral = true,
                        .ignoresCase = key.second,
                        .span = word.span});
  if (TokenId described = tokensByDescription.lookup(*text))
    diagnostics.warning({"confusable-literal"}, word.span,
                        "this literal matches the text {0}; it is not token {1}, which messages "
                        "only call {0}",
                        quoteLiteral(*text), grammar.tokens[described].name);
  return entry->second;
}

TokenId Vocabulary::chooseDeclared(const Word& word, llvm::ArrayRef<PatternId> candidates) {
  auto tokenOf = [&](PatternId id) { return grammar.patterns[id].token; };
  for (PatternId id : candidates)
    if (grammar.patterns[id].mode == MainMode)
      return tokenOf(id);
  for (PatternId id : candidates) {
    if (tokenOf(id) != tokenOf(candidates[0])) {
      diagnostics.error({"ambiguous-name"}, word.span,
                        "this literal could be {} or {}; write the token's name",
                        grammar.nameOf(tokenOf(candidates[0])), grammar.nameOf(tokenOf(id)));
      return {};
    }
  }
  return tokenOf(candidates[0]);
}

void Vocabulary::finish() {
  if (grammar.layout)
    finishLayout();
  if ((!hasSkip && !grammar.keepsBlanks) || grammar.layout)
    grammar.patterns.add(impliedBlanks());
}

std::optional<std::string> Vocabulary::textOf(const Word& literal) {
  if (!literal.text.empty())
    return decodeLiteral(literal, grammar.matchesBytes, diagnostics);
  diagnostics.error({"bad-literal"}, literal.span,
                    "a literal cannot be empty; the empty sequence is %empty");
  return std::nullopt;
}

Vocabulary::LiteralKey Vocabulary::keyOf(const std::string& text, bool ignoresCase) const {
  if (!ignoresCase)
    return {text, false};
  llvm::StringRef rest = text;
  if (grammar.matchesBytes || llvm::isASCII(rest))
    return {rest.lower(), rest.lower() != rest.upper()};
  std::string folded;
  while (!rest.empty())
    folded += encodeUtf8(llvm::sys::unicode::foldCharSimple(*takeCodePoint(rest)));
  return {folded, true};
}

PatternSource Vocabulary::sourceOf(const Word& pattern) const {
  return {pattern.text,
          pattern.inner.begin,
          {.bytes = grammar.matchesBytes,
           .ignoreCase = pattern.ignoresCase,
           .dotTakesAll = pattern.dotTakesAll,
           .hasLineAnchors = pattern.hasLineAnchors,
           .isOrdered = pattern.isOrdered},
          pattern.span};
}

RegexRef Vocabulary::regexOf(const Word& literal, const std::optional<std::string>& text) const {
  return text ? literalRegex(*text, sourceOf(literal).flags, literal.span) : nullptr;
}

void Vocabulary::reportUndefinedFragment(llvm::StringRef name, Span span) {
  if (tokensByName.contains(name)) {
    diagnostics.error({"wrong-kind-of-name"}, span,
                      "'{}' is a token; a pattern can use only a %fragment", name);
    return;
  }
  Speller speller = spellAmong(fragmentNames, name, diagnostics);
  speller.offerFix(diagnostics.error({"undefined-name"}, span, "no fragment is named '{}'{}", name,
                                     speller.hint()),
                   Span{span.begin + 1, span.end - 1});
}

void Vocabulary::declareFragment(const LexicalDeclaration& declaration) {
  const Word& name = declaration.name;
  if (auto [first, isNew] = fragmentNames.try_emplace(name.text, name.span); !isNew)
    diagnostics
        .error({"duplicate-definition"}, name.span, "fragment '{}' is defined twice", name.text)
        .notes.push_back({first->second, "the first is here"});
  if (!declaration.pattern)
    return fragments.add(name.text, RegexRef());
  const Word& source = declaration.pattern->source;
  grammar.fragments.push_back({name.text.str(), source.span});
  if (source.is(Word::Kind::Literal))
    fragments.add(name.text, regexOf(source, textOf(source)));
  else
    fragments.add(name.text, sourceOf(source));
}

void Vocabulary::describe(TokenId token, const Word& description) {
  std::string text = decodeLiteral(description, /*bytes=*/false, diagnostics).value_or("");
  std::string& known = grammar.tokens[token].description;
  if (!known.empty() && known != text)
    diagnostics.error({"duplicate-definition"}, description.span, "token {} is already called {}",
                      grammar.nameOf(token), quoteLiteral(known, '"'));
  known = text;
  tokensByDescription[text] = token;
}

ModeId Vocabulary::findMode(const Word& name) {
  ModeId mode = modes.lookup(name.text);
  if (!mode) {
    Speller speller = spellAmong(modes, name.text, diagnostics);
    speller.offerFix(diagnostics.error({"undefined-name"}, name.span, "no mode is named '{}'{}",
                                       name.text, speller.hint()),
                     name.span);
  }
  return mode;
}

void Vocabulary::addPattern(TokenId token, const LexicalDeclaration& declaration) {
  const PatternSyntax& syntax = *declaration.pattern;
  bool isLiteral = syntax.source.is(Word::Kind::Literal);
  std::optional<std::string> text = isLiteral ? textOf(syntax.source) : std::nullopt;
  Pattern pattern{.token = token,
                  .mode = declaration.modes.front(),
                  .isLiteral = isLiteral,
                  .ignoresCase = syntax.source.ignoresCase,
                  .isComment = declaration.kind == LexicalDeclaration::Kind::Comment,
                  .isMore = declaration.kind == LexicalDeclaration::Kind::More,
                  .action = syntax.action,
                  .span = syntax.source.span};
  pattern.regex = isLiteral ? regexOf(syntax.source, text)
                            : fragments.parse(sourceOf(syntax.source), pattern.context);
  for (const auto& [kind, name] : syntax.modeChanges)
    pattern.addModeChange({kind, kind == Pattern::Switch::Pop ? ModeId() : findMode(name)});
  for (ModeId mode : declaration.modes) {
    pattern.mode = mode;
    PatternId id = grammar.patterns.add(pattern);
    if (!pattern.original)
      pattern.original = id;
    if (token && text)
      declaredLiterals[keyOf(*text, syntax.source.ignoresCase)].push_back(id);
  }
  if (!token)
    return;
  // A token is a literal only while all its patterns are that text.
  std::optional<std::string>& literal = grammar.tokens[token].literal;
  if (tokensWithPatterns.insert(token).second)
    literal = text;
  else if (literal != text)
    literal.reset();
}

} // namespace anoa::spec
