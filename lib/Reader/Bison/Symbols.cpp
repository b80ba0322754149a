// The symbol table: what declarations say of each symbol, and whether that adds up.
#include "Parser.h"

#include "llvm/ADT/StringSet.h"

namespace anoa::yacc {

Draft::Draft() {
  for (auto [identifier, display] :
       {std::pair{"YYEOF", "$end"}, {"error", "error"}, {"YYUNDEF", "$undefined"}}) {
    DraftSymbol symbol;
    symbol.identifier = identifier;
    symbol.display = display;
    symbol.kind = DraftSymbol::Class::Token;
    names[identifier] = symbols.add(std::move(symbol));
  }
  names["YYerror"] = BisonError;
  symbols[BisonEnd].code = 0;
}

Speller spellAmong(llvm::StringRef word, llvm::ArrayRef<llvm::StringRef> candidates) {
  Speller speller(word);
  for (llvm::StringRef candidate : candidates)
    speller.consider(candidate);
  return speller;
}

BisonSymbolId Parser::takeSymbol() {
  const Word& word = take();
  bool isName = word.kind == Kind::Identifier;
  if (word.kind == Kind::String)
    reporter.warn(BisonWarning::Yacc, {"not-posix"}, word.span,
                  "POSIX Yacc does not support string literals");
  BisonSymbolId& id = draft.names[isName ? word.text : word.spelling];
  if (id)
    return draft.resolve(id);

  DraftSymbol symbol;
  symbol.span = word.span;
  symbol.order = word.span.begin;
  if (isName) {
    symbol.identifier = symbol.display = word.text;
    if (llvm::StringRef(word.text).contains('-'))
      reporter.warn(BisonWarning::Yacc, {"not-posix"}, word.span,
                    "POSIX Yacc forbids dashes in symbol names");
  } else {
    symbol.kind = DraftSymbol::Class::Token;
    symbol.display = word.spelling;
    symbol.text = word.text;
  }
  if (word.kind == Kind::Character)
    symbol.code = static_cast<unsigned char>(word.text.front());
  return id = draft.symbols.add(std::move(symbol));
}

bool Parser::classify(BisonSymbolId id, DraftSymbol::Class kind, Span span) {
  DraftSymbol& symbol = draft.symbols[id];
  if (symbol.kind == DraftSymbol::Class::Unknown)
    symbol.kind = kind;
  if (symbol.kind != kind)
    reporter
        .error({"duplicate-definition"}, span, "{} is already a {}", draft.nameOf(id),
               symbol.kind == DraftSymbol::Class::Token ? "token" : "nonterminal")
        .notes.push_back({symbol.span, "defined here"});
  return symbol.kind == kind;
}

void Parser::setType(BisonSymbolId id, const std::string& type, Span span) {
  DraftSymbol& symbol = draft.symbols[id];
  if (!symbol.type.empty())
    reporter
        .error({"duplicate-definition"}, span, "{} already has the type <{}>", draft.nameOf(id),
               symbol.type)
        .notes.push_back({symbol.typeSpan, "declared here"});
  symbol.type = type;
  symbol.typeSpan = span;
}

void Parser::setPrecedence(BisonSymbolId id, Precedence precedence, Span span) {
  DraftSymbol& symbol = draft.symbols[id];
  if (symbol.precedence)
    reporter.error({"duplicate-definition"}, span, "{} already has a precedence", draft.nameOf(id))
        .notes.push_back({symbol.precedenceSpan, "declared here"});
  symbol.precedence = precedence;
  symbol.precedenceSpan = span;
}

void Parser::setCode(BisonSymbolId id, const Word& number) {
  DraftSymbol& symbol = draft.symbols[id];
  if (symbol.code >= 0 && symbol.code != number.number)
    reporter.error({"duplicate-definition"}, number.span, "{} already has the code {}",
                   draft.nameOf(id), symbol.code);
  else
    symbol.code = number.number;
}

void Parser::setAlias(BisonSymbolId token) {
  const Word& word = peek();
  BisonSymbolId string = takeSymbol();
  if (string == token)
    return;
  DraftSymbol& named = draft.symbols[token];
  DraftSymbol& alias = draft.symbols[string];
  if (string != draft.names[word.spelling]) {
    reporter.warn(BisonWarning::Other, {"duplicate-definition"}, word.span,
                  "{} is already the alias of {}", word.spelling, draft.nameOf(string));
    return;
  }
  if (named.display.front() == '"') {
    reporter.warn(BisonWarning::Other, {"duplicate-definition"}, word.span,
                  "{} already has the alias {}", draft.nameOf(token), named.display);
    return;
  }

  // The string may have been declared on its own before.
  if (!alias.type.empty())
    setType(token, alias.type, alias.typeSpan);
  if (alias.precedence)
    setPrecedence(token, alias.precedence, alias.precedenceSpan);
  if (alias.destructor)
    named.destructor = alias.destructor;
  if (alias.printer)
    named.printer = alias.printer;
  named.order = std::min(named.order, alias.order);
  named.display = alias.display;
  named.text = alias.text;
  named.isTranslatable = word.kind == Kind::Translatable;
  alias.aliasOf = token;
}

namespace {

/// `%token END 0` gives the end of the input a name, and so replaces the built-in symbol.
void adoptEndToken(Draft& draft) {
  for (BisonSymbolId id : llvm::drop_begin(draft.symbols.ids(), 3)) {
    if (draft.symbols[id].code != 0 || draft.symbols[id].aliasOf)
      continue;
    draft.symbols[BisonEnd] = draft.symbols[id];
    for (DraftSymbol& symbol : draft.symbols)
      if (symbol.aliasOf == id)
        symbol.aliasOf = BisonEnd;
    draft.symbols[id].aliasOf = BisonEnd;
    return;
  }
}

void resolveOccurrences(Draft& draft, Reporter& reporter) {
  for (DraftRule& rule : draft.rules) {
    for (Occurrence& occurrence : rule.right) {
      occurrence.symbol = draft.resolve(occurrence.symbol);
      DraftSymbol& symbol = draft.symbols[occurrence.symbol];
      if (!std::exchange(symbol.isOnRightSide, true) && symbol.kind == DraftSymbol::Class::Unknown)
        symbol.span = occurrence.span;
      if (occurrence.symbol == BisonUndefined)
        reporter.error({"unsupported"}, occurrence.span,
                       "YYUNDEF in a rule is not supported; declare a token");
    }
    if (!rule.precedence)
      continue;
    BisonSymbolId id = rule.precedence->symbol = draft.resolve(rule.precedence->symbol);
    DraftSymbol& symbol = draft.symbols[id];
    if (symbol.kind == DraftSymbol::Class::Nonterminal) {
      reporter.error({"wrong-kind-of-name"}, rule.precedence->span,
                     "%prec needs a token, and {} is a nonterminal", symbol.identifier);
    } else if (symbol.kind == DraftSymbol::Class::Unknown) {
      reporter.warn(BisonWarning::Other, {"undefined-name"}, rule.precedence->span,
                    "token for %prec is not defined: {}", symbol.identifier);
      symbol.kind = DraftSymbol::Class::Token;
    }
  }
}

std::vector<Span> usesInRules(const Draft& draft, BisonSymbolId symbol) {
  std::vector<Span> uses;
  for (const DraftRule& rule : draft.rules)
    for (const Occurrence& occurrence : rule.right)
      if (occurrence.symbol == symbol)
        uses.push_back(occurrence.span);
  return uses;
}

void reportUndefined(Draft& draft, Reporter& reporter) {
  std::vector<llvm::StringRef> defined;
  for (const DraftSymbol& symbol : draft.symbols)
    if (symbol.kind != DraftSymbol::Class::Unknown && !symbol.identifier.empty())
      defined.push_back(symbol.identifier);

  // Each suggestion looks at every name, so their number is bounded.
  size_t suggestionsLeft = 100;
  for (BisonSymbolId id : draft.symbols.ids()) {
    DraftSymbol& symbol = draft.symbols[id];
    if (symbol.display.starts_with('"') && symbol.identifier.empty() && !symbol.aliasOf &&
        symbol.code < 0)
      reporter.warn(BisonWarning::DanglingAlias, {"dangling-alias"}, symbol.span,
                    "string literal {} not attached to a symbol", symbol.display);
    if (symbol.kind != DraftSymbol::Class::Unknown)
      continue;
    symbol.kind = DraftSymbol::Class::Nonterminal;
    Speller speller(symbol.identifier);
    if (suggestionsLeft > 0) {
      --suggestionsLeft;
      speller = spellAmong(symbol.identifier, defined);
    }
    std::string message =
        fmt::format("symbol '{}' is used, but is not defined as a token and has no rules{}",
                    symbol.identifier, speller.hint());
    Message* said =
        symbol.isOnRightSide
            ? &reporter.error({"undefined-name"}, symbol.span, "{}", message)
            : reporter.warn(BisonWarning::Other, {"undefined-name"}, symbol.span, "{}", message);
    if (said && !speller.suggestion().empty())
      speller.offerFix(*said,
                       symbol.isOnRightSide ? usesInRules(draft, id) : std::vector{symbol.span});
  }
}

void checkStarts(Draft& draft, Reporter& reporter) {
  if (draft.starts.empty()) {
    const DraftRule& first = draft.rules.front();
    draft.starts.push_back(draft.rules[first.parent.value_or(0)].left);
    return;
  }
  for (const Occurrence& start : draft.starts) {
    const DraftSymbol& symbol = draft.symbols[start.symbol];
    if (!symbol.hasRules)
      reporter.error({"wrong-kind-of-name"}, start.span, "the start symbol {} {}",
                     draft.nameOf(start.symbol),
                     symbol.kind == DraftSymbol::Class::Token ? "is a token" : "has no rules");
  }
}

void applyTagActions(Draft& draft, Reporter& reporter) {
  llvm::StringSet<> types{"", "*"};
  for (BisonSymbolId id : draft.symbols.ids()) {
    DraftSymbol& symbol = draft.symbols[id];
    types.insert(symbol.type);
    bool isBuiltIn = id <= BisonUndefined && (id != BisonEnd || symbol.identifier == "YYEOF");
    if (isBuiltIn || (symbol.isMidRule && symbol.type.empty()))
      continue;
    for (const std::string& tag : {symbol.type, std::string(symbol.type.empty() ? "" : "*")}) {
      auto found = draft.tagActions.find(tag);
      if (found == draft.tagActions.end())
        continue;
      if (!symbol.destructor)
        symbol.destructor = found->second.destructor;
      if (!symbol.printer)
        symbol.printer = found->second.printer;
    }
  }
  for (const auto& [tag, actions] : draft.tagActions)
    if (!types.contains(tag))
      reporter.warn(BisonWarning::Other, {"no-effect"}, actions.span,
                    "type <{}> is used, but is not associated to any symbol", tag);
}

} // namespace

void checkSymbols(Draft& draft, Reporter& reporter) {
  adoptEndToken(draft);
  resolveOccurrences(draft, reporter);
  checkStarts(draft, reporter);
  reportUndefined(draft, reporter);
  applyTagActions(draft, reporter);
}

} // namespace anoa::yacc
