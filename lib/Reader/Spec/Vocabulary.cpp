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
    : grammar(grammar), diagnostics(diagnostics) {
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
  for (const LexicalDeclaration& declaration : declarations)
    if (declaration.kind == Kind::Fragment)
      fragments.try_emplace(declaration.name.text, Fragment{.span = declaration.name.span});

  for (const LexicalDeclaration& declaration : declarations) {
    if (declaration.kind == Kind::Fragment) {
      declareFragment(declaration);
      continue;
    }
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

RegexRef Vocabulary::regexOf(const Word& source, const std::optional<std::string>& text,
                             PatternContext* context) {
  PatternFlags flags{.bytes = grammar.matchesBytes,
                     .ignoreCase = source.ignoresCase,
                     .dotTakesAll = source.dotTakesAll,
                     .hasLineAnchors = source.hasLineAnchors};
  if (source.is(Word::Kind::Literal))
    return text ? literalRegex(*text, flags, source.span) : nullptr;
  return parsePattern(
      source.text, source.inner.begin, flags,
      [&](llvm::StringRef name, Span span) { return findFragment(name, span); }, diagnostics,
      context);
}

RegexRef Vocabulary::findFragment(llvm::StringRef name, Span span) {
  auto found = fragments.find(name);
  if (found != fragments.end() && found->second.isDefined)
    return found->second.regex;
  if (found != fragments.end()) {
    diagnostics.error({"undefined-name"}, span, "fragment '{}' is used before it is defined", name)
        .notes.push_back({found->second.span, "a pattern may use only the fragments above it"});
  } else if (tokensByName.contains(name)) {
    diagnostics.error({"wrong-kind-of-name"}, span,
                      "'{}' is a token; a pattern can use only a %fragment", name);
  } else {
    Speller speller = spellAmong(fragments, name, diagnostics);
    speller.offerFix(diagnostics.error({"undefined-name"}, span, "no fragment is named '{}'{}",
                                       name, speller.hint()),
                     Span{span.begin + 1, span.end - 1});
  }
  return nullptr;
}

void Vocabulary::declareFragment(const LexicalDeclaration& declaration) {
  Fragment& fragment = fragments[declaration.name.text];
  if (fragment.isDefined)
    diagnostics
        .error({"duplicate-definition"}, declaration.name.span, "fragment '{}' is defined twice",
               declaration.name.text)
        .notes.push_back({fragment.span, "the first is here"});
  if (declaration.pattern) {
    const Word& source = declaration.pattern->source;
    grammar.fragments.push_back({declaration.name.text.str(), source.span});
    fragment.regex =
        regexOf(source, source.is(Word::Kind::Literal) ? textOf(source) : std::nullopt);
  }
  fragment.isDefined = true;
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

void Vocabulary::addPattern(TokenId token, const LexicalDeclaration& declaration) {
  const PatternSyntax& syntax = *declaration.pattern;
  bool isLiteral = syntax.source.is(Word::Kind::Literal);
  std::optional<std::string> text = isLiteral ? textOf(syntax.source) : std::nullopt;
  Pattern pattern{.token = token,
                  .mode = declaration.modes.front(),
                  .isLiteral = isLiteral,
                  .ignoresCase = syntax.source.ignoresCase,
                  .isComment = declaration.kind == LexicalDeclaration::Kind::Comment,
                  .modeSwitch = syntax.modeSwitch,
                  .action = syntax.action,
                  .span = syntax.source.span};
  pattern.regex = regexOf(syntax.source, text, &pattern.context);
  if (syntax.modeSwitch == Pattern::Switch::Push || syntax.modeSwitch == Pattern::Switch::Replace) {
    llvm::StringRef name = syntax.pushedMode.text;
    pattern.pushedMode = modes.lookup(name);
    if (Span span = syntax.pushedMode.span; !pattern.pushedMode) {
      Speller speller = spellAmong(modes, name, diagnostics);
      speller.offerFix(diagnostics.error({"undefined-name"}, span, "no mode is named '{}'{}", name,
                                         speller.hint()),
                       span);
    }
  }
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
