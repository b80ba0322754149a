#include "Parser.h"

#include <cassert>

namespace anoa::yacc {

Parser::Parser(const Sources& source, Draft& draft, Reporter& reporter)
    : source(source), draft(draft), reporter(reporter),
      words(splitWords(source.text(MainFile), reporter)) {
  assert(!words.empty() && words.back().kind == Kind::End && "peek stops at the End word");
  isWellFormed = !reporter.failed;
}

const Word* Parser::expect(Kind kind, llvm::StringRef what) {
  const Word* word = accept(kind);
  if (!word)
    unexpected(what);
  return word;
}

void Parser::unexpected(llvm::StringRef expected) {
  const Word& word = peek();
  bool followsInvalid = at > 0 && words[at - 1].kind == Kind::Invalid;
  if (word.kind == Kind::End && isWellFormed) {
    reporter.error({"syntax-error"}, word.span, "expected {} before the end of the file", expected);
  } else if (word.kind != Kind::End && word.kind != Kind::Invalid && !followsInvalid) {
    bool isCode = word.kind == Kind::Braces || word.kind == Kind::Prologue ||
                  word.kind == Kind::Epilogue || word.kind == Kind::Predicate;
    size_t end = isCode ? word.span.begin + (word.kind == Kind::Braces ? 1 : 2) : word.span.end;
    llvm::StringRef found = source.text({word.span.begin, end});
    llvm::StringRef quote = word.spelling.empty() ? "'" : "";
    reporter.error({"syntax-error"}, {word.span.begin, end}, "expected {}, not {}{}{}", expected,
                   quote, found, quote);
  }
  recover();
}

/// Skips to what may begin a declaration or rule.
void Parser::recover() {
  isWellFormed = false;
  for (; !atRuleHead(); take()) {
    switch (peek().kind) {
    case Kind::Directive:
      if (peek().text == "%prec" || peek().text == "%empty")
        break;
      return;
    case Kind::End:
    case Kind::Separator:
    case Kind::Epilogue: return;
    default: break;
    }
  }
}

bool Parser::atRuleHead() const {
  return peek().kind == Kind::Identifier &&
         peek(peek(1).kind == Kind::Label ? 2 : 1).kind == Kind::Colon;
}

bool Parser::atSymbol() const {
  Kind kind = peek().kind;
  return kind == Kind::Character || kind == Kind::String ||
         (kind == Kind::Identifier && !atRuleHead());
}

Code Parser::codeOf(const Word& word, size_t bracketWidth) const {
  Span span{word.span.begin + bracketWidth, word.span.end - bracketWidth};
  return {source.text(span).str(), span};
}

bool Parser::run() {
  while (!accept(Kind::Separator)) {
    if (const Word* word = accept(Kind::Prologue)) {
      BisonFile& file = draft.file;
      (file.unionMembers.empty() ? file.prologue : file.latePrologue).push_back(codeOf(*word, 2));
    } else if (peek().kind == Kind::Directive) {
      parseDeclaration();
    } else if (atRuleHead()) {
      Span gap{peek().span.begin, peek().span.begin};
      reporter
          .error({"misplaced"}, peek().span,
                 "this rule stands among the declarations; put '%%' before it")
          .addFix("insert '%%'", gap, "%%\n");
      isWellFormed = false;
      break;
    } else if (peek().kind == Kind::End) {
      unexpected("'%%' and some rules");
      return false;
    } else if (!accept(Kind::Semicolon)) {
      unexpected("a declaration or '%%'");
    }
  }

  while (peek().kind != Kind::End && peek().kind != Kind::Epilogue) {
    if (atRuleHead()) {
      parseRules();
    } else if (peek().kind == Kind::Directive) {
      parseDeclaration();
    } else if (peek().kind == Kind::Separator) {
      return false;
    } else if (peek().kind == Kind::Identifier) {
      take();
      unexpected("':' after the rule's name");
    } else if (!accept(Kind::Semicolon)) {
      unexpected("a rule");
    }
  }
  if (draft.rules.empty() && isWellFormed) {
    reporter.error({"no-rules"}, {peek().span.begin, peek().span.begin},
                   "the grammar has no rules");
    return false;
  }
  if (const Word* word = accept(Kind::Epilogue)) {
    Span span{word->span.begin + 2, word->span.end};
    draft.file.epilogue = Code{source.text(span).str(), span};
  }
  return isWellFormed;
}

void Parser::parseRules() {
  Occurrence left;
  left.span = peek().span;
  left.symbol = takeSymbol();
  if (const Word* label = accept(Kind::Label))
    left.label = label->text;

  DraftSymbol& symbol = draft.symbols[left.symbol];
  if (symbol.kind == DraftSymbol::Class::Token) {
    Diagnostic& error = reporter.error({"wrong-kind-of-name"}, left.span,
                                       "rule given for {}, which is a token", symbol.identifier);
    if (symbol.span != left.span && left.symbol > BisonUndefined)
      error.notes.push_back({symbol.span, "declared as a token here"});
  } else if (!std::exchange(symbol.hasRules, true)) {
    symbol.kind = DraftSymbol::Class::Nonterminal;
    symbol.span = left.span;
    symbol.order = left.span.begin;
  }

  do {
    take();
    parseAlternative(left);
    while (accept(Kind::Semicolon)) {
    }
  } while (peek().kind == Kind::Bar);
}

void Parser::parseAlternative(const Occurrence& left) {
  DraftRule rule;
  rule.left = left;
  size_t first = at;
  size_t firstMidRule = draft.rules.size();
  const Word* actionType = nullptr;
  std::string actionLabel;

  auto takeLabel = [&] { return peek().kind == Kind::Label ? take().text : std::string(); };
  // An action with more after it becomes an empty rule of its own.
  auto splitOffAction = [&] {
    if (!rule.action)
      return;
    DraftRule inner;
    inner.span = rule.action->code.span;
    inner.action = std::exchange(rule.action, std::nullopt);
    inner.depth = rule.right.size();
    DraftSymbol symbol;
    symbol.kind = DraftSymbol::Class::Nonterminal;
    symbol.isMidRule = symbol.hasRules = true;
    symbol.type = actionType ? actionType->text : "";
    symbol.span = inner.span;
    symbol.order = inner.span.begin;
    inner.left = {draft.symbols.add(std::move(symbol)), actionLabel, inner.span};
    rule.right.push_back(inner.left);
    draft.rules.push_back(std::move(inner));
  };

  while (true) {
    if (atSymbol()) {
      splitOffAction();
      Span span = peek().span;
      BisonSymbolId symbol = takeSymbol();
      rule.right.push_back({symbol, takeLabel(), span});
    } else if (peek().kind == Kind::Braces ||
               (peek().kind == Kind::Tag && peek(1).kind == Kind::Braces)) {
      splitOffAction();
      actionType = accept(Kind::Tag);
      draft.file.hasTags |= actionType != nullptr;
      rule.action = BisonAction{codeOf(take()), {}};
      actionLabel = takeLabel();
    } else if (const Word* predicate = accept(Kind::Predicate)) {
      if (!draft.file.grammar.isGlr)
        reporter.error({"misplaced"}, predicate->span, "a predicate '%?{{ }}' needs %glr-parser");
      splitOffAction();
      actionType = nullptr;
      rule.action = BisonAction{codeOf(*predicate), {}};
    } else if (peek().kind == Kind::Invalid) {
      take();
    } else if (!parseRuleDirective(rule)) {
      break;
    }
  }

  if (rule.action && actionType)
    reporter.warn(BisonWarning::Other, {"no-effect"}, actionType->span,
                  "only mid-rule actions can be typed");
  // An alternative with no words is shown at the ':' or '|' before it.
  rule.span = {words[at == first ? at - 1 : first].span.begin, words[at - 1].span.end};
  if (!rule.right.empty())
    rule.span.end = rule.right.back().span.end;
  rule.depth = rule.right.size();
  for (size_t inner = firstMidRule; inner < draft.rules.size(); ++inner)
    draft.rules[inner].parent = draft.rules.size();
  draft.rules.push_back(std::move(rule));
}

bool Parser::parseRuleDirective(DraftRule& rule) {
  const Word& word = peek();
  if (word.kind != Kind::Directive ||
      !llvm::is_contained({"%empty", "%prec", "%dprec", "%merge", "%expect", "%expect-rr"},
                          word.text))
    return false;
  take();

  if (word.text == "%empty") {
    if (rule.emptyMark)
      reporter.error({"duplicate-definition"}, word.span, "only one %empty is allowed in a rule");
    reporter.warn(BisonWarning::Yacc, {"not-posix"}, word.span,
                  "POSIX Yacc does not support %empty");
    rule.emptyMark = word.span;
  } else if (word.text == "%prec") {
    if (!atSymbol()) {
      unexpected("a token after %prec");
      return false;
    }
    if (rule.precedence)
      reporter.error({"duplicate-definition"}, word.span, "only one %prec is allowed in a rule");
    Span span{word.span.begin, peek().span.end};
    rule.precedence = Occurrence{takeSymbol(), "", span};
  } else if (word.text == "%dprec" || word.text == "%merge") {
    if (!draft.file.grammar.isGlr)
      reporter.warn(BisonWarning::Other, {"no-effect"}, word.span, "{} affects only GLR parsers",
                    word.text);
    return word.text == "%dprec" ? expect(Kind::Number, "a number") : expect(Kind::Tag, "<name>");
  } else {
    const Word* count = expect(Kind::Number, "a number");
    if (!count)
      return false;
    (word.text == "%expect" ? rule.expectedShiftReduce : rule.expectedReduceReduce) = count->number;
  }
  return true;
}

bool parse(const Sources& source, Draft& draft, Reporter& reporter) {
  return Parser(source, draft, reporter).run();
}

} // namespace anoa::yacc
