// From symbols and operators to a Grammar. Each terminal becomes a literal.
#include "Page.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Grammar/Scanner.h"
#include "anoa/Support/Limits.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"

namespace anoa::printed {
namespace {

class GrammarBuilder {
public:
  GrammarBuilder(const Page& page, const Sources& file, Diagnostics& diagnostics)
      : page(page), file(file), diagnostics(diagnostics) {}

  Grammar run() && {
    grammar.isCourseText = true;
    grammar.modes.add({"main"});
    grammar.tokens.add({.name = "$end", .description = "end of input"});
    grammar.tokens.add({.name = "error"});
    for (const PrintedRule& rule : page.rules)
      if (auto [entry, isNew] = rules.try_emplace(rule.name.text); isNew) {
        entry->second = grammar.rules.add({.name = rule.name.text, .span = rule.name.span});
        stems.try_emplace(stemOf(rule.name.text), rule.name.text);
      }
    grammar.entries.emplace_back(0);
    for (const PrintedRule& rule : page.rules) {
      namesAreCapitals &= llvm::isUpper(rule.name.text[0]);
      for (const Item& item : rule.body) {
        if (!item.is(Kind::Terminal))
          continue;
        hasSmallTerminals |= llvm::isLower(item.text[0]) || llvm::isDigit(item.text[0]);
        terminals.insert(item.text);
        if (!item.isQuoted)
          writtenBare.insert(file.text(item.span));
      }
    }
    for (const PrintedRule& rule : page.rules)
      if (diagnostics.errorCount() <= limits::Errors)
        addRule(rule);
    addOtherSpellings();
    grammar.patterns.add(impliedBlanks());
    return std::move(grammar);
  }

private:
  using Kind = Item::Kind;

  /// Without primes and an index.
  static llvm::StringRef stemOf(llvm::StringRef name) { return name.rtrim("'_0123456789"); }

  void addRule(const PrintedRule& printed) {
    rest = printed.body;
    end = printed.arrow.span.end;
    std::vector<ExprId> alternatives;
    if (!parseAlternatives(alternatives, 0))
      return;
    if (!rest.empty()) {
      diagnostics.error({"syntax-error"}, rest[0].span,
                        "this '{}' closes nothing; put quotes around it if it is a terminal",
                        rest[0].text);
      return;
    }
    Rule& rule = grammar.rules[rules[printed.name.text]];
    if (!rule.body)
      rule.body = grammar.exprs.add(
          {.kind = Expr::Kind::Choice, .span = {grammar.exprs[alternatives[0]].span.begin, end}});
    llvm::append_range(grammar.exprs[rule.body].children, alternatives);
  }

  const Item& take() {
    const Item& item = rest.front();
    rest = rest.drop_front();
    end = item.span.end;
    return item;
  }

  bool parseAlternatives(std::vector<ExprId>& alternatives, size_t depth) {
    while (true) {
      Expr sequence{.span = {end, end}};
      for (bool isFirst = true; !rest.empty() && !rest[0].is(Kind::Bar) && !rest[0].isOneOf(")]}");
           isFirst = false) {
        if (isFirst)
          sequence.span.begin = rest[0].span.begin;
        if (rest[0].is(Kind::Empty) && (rest.size() == 1 || !isRepeating(rest[1])))
          take();
        else if (!sequence.children.emplace_back(parseRepetition(depth)))
          return false;
      }
      sequence.span.end = end;
      alternatives.push_back(grammar.exprs.add(std::move(sequence)));
      if (rest.empty() || !rest[0].is(Kind::Bar))
        return true;
      take();
    }
  }

  static bool isRepeating(const Item& item) { return item.is(Kind::Power) || item.isOneOf("*+?"); }

  ExprId parseRepetition(size_t depth) {
    size_t begin = rest[0].span.begin;
    size_t heightBeside = std::exchange(height, 0);
    ExprId item = parsePrimary(depth);
    while (item && !rest.empty() && isRepeating(rest[0])) {
      const Item& sign = take();
      item = repeat(item, sign.is("+") ? 1 : sign.min, sign.is("?") ? 1 : sign.max, begin);
    }
    height = std::max(height, heightBeside);
    return item;
  }

  ExprId repeat(ExprId item, uint32_t min, uint32_t max, size_t begin) {
    if (++height > limits::Nesting)
      return rejectNesting({begin, end});
    return grammar.exprs.add({.kind = Expr::Kind::Repeat,
                              .children = {item},
                              .min = min,
                              .max = max,
                              .span = {begin, end}});
  }

  ExprId rejectNesting(Span span) {
    diagnostics.error({"nesting-limit"}, span, "this passes the limit of {} levels of nesting",
                      limits::Nesting);
    return {};
  }

  ExprId parsePrimary(size_t depth) {
    const Item& item = take();
    if (item.isSymbol())
      return grammar.exprs.add(
          {.kind = Expr::Kind::Symbol,
           .symbol = item.is(Kind::Terminal) ? Symbol(tokenOf(item)) : Symbol(rules[item.text]),
           .span = item.span});
    if (item.is(Kind::Empty))
      return grammar.exprs.add({.span = item.span});
    if (item.is(Kind::Output)) {
      ExprId output = grammar.exprs.add(
          {.kind = Expr::Kind::OutputText, .code = {item.text, item.span}, .span = item.span});
      bool isRepeated = !rest.empty() && isRepeating(rest[0]);
      return isRepeated ? grammar.exprs.add({.children = {output}, .span = item.span}) : output;
    }
    if (item.isOneOf("([{"))
      return parseGroup(item, depth + 1);
    diagnostics.error({"syntax-error"}, item.span, "nothing stands before this power");
    return {};
  }

  ExprId parseGroup(const Item& opener, size_t depth) {
    if (depth > limits::Nesting)
      return rejectNesting(opener.span);
    std::vector<ExprId> alternatives;
    if (!parseAlternatives(alternatives, depth))
      return {};
    if (rest.empty() || !rest[0].is(opener.is("(") ? ")" : opener.is("[") ? "]" : "}")) {
      diagnostics.error({"unclosed"}, opener.span,
                        "this '{}' is never closed; put quotes around it if it is a terminal",
                        opener.text);
      return {};
    }
    Span span{opener.span.begin, take().span.end};
    ExprId group = alternatives[0];
    if (alternatives.size() > 1)
      group = grammar.exprs.add(
          {.children = {grammar.exprs.add(
               {.kind = Expr::Kind::Choice, .children = alternatives, .span = span})}});
    grammar.exprs[group].span = span;
    if (opener.is("("))
      return ++height > limits::Nesting ? rejectNesting(span) : group;
    return repeat(group, 0, opener.is("[") ? 1 : Unbounded, span.begin);
  }

  void addPattern(TokenId token, llvm::StringRef text, Span span) {
    grammar.patterns.add(
        {.regex = literalRegex(text, {}, span), .token = token, .isLiteral = true, .span = span});
  }

  /// With `-` for `−`, and so on.
  static std::string plainSpelling(llvm::StringRef text) {
    std::string plain;
    while (!text.empty()) {
      std::optional<PlainForm> form = plainForm(text);
      bool isSign = form && form->character != ' ';
      plain += isSign ? form->character : text[0];
      text = text.drop_front(isSign ? form->size : 1);
    }
    return plain;
  }

  std::string literalOf(const Item& terminal) const {
    // Quotes keep a sign as it is, unless the page has the same sign without them.
    if (terminal.isQuoted)
      return writtenBare.contains(terminal.text) ? plainSpelling(terminal.text) : terminal.text;
    // `a₁` keeps its subscript where the input `a1` is two other terminals.
    llvm::StringRef stem = llvm::StringRef(terminal.text).rtrim("0123456789");
    llvm::StringRef index = llvm::StringRef(terminal.text).drop_front(stem.size());
    std::string lowered = stem.str();
    for (char digit : index) {
      if (!terminals.contains(std::string(1, digit)))
        return terminal.text;
      lowered += encodeUtf8(U'₀' + static_cast<uint32_t>(digit - '0'));
    }
    bool hasSubscript = terminal.letters.size() == 1 && !stem.ends_with("_");
    return hasSubscript && terminals.contains(stem) ? lowered : terminal.text;
  }

  TokenId tokenOf(const Item& terminal) {
    std::string text = literalOf(terminal);
    auto [entry, isNew] = tokens.try_emplace(text);
    if (!isNew)
      return entry->second;
    entry->second =
        grammar.tokens.add({.name = quoteLiteral(text), .literal = text, .span = terminal.span});
    addPattern(entry->second, text, terminal.span);
    if (!terminal.isQuoted) {
      bareTokens.push_back(entry->second);
      warnIfMisspelled(terminal);
    }
    return entry->second;
  }

  /// A rule's name with a slip in it would otherwise pass as a terminal.
  void warnIfMisspelled(const Item& terminal) {
    constexpr size_t MostCompared = 200;
    if (bareTokens.size() > MostCompared)
      return;
    llvm::StringRef text = terminal.text;
    llvm::StringRef written = file.text(terminal.span);
    bool isAngled = written.ends_with(">") || written.ends_with("⟩");
    std::string name = isAngled ? "<" + terminal.text + ">" : terminal.text;
    std::string similar = stems.lookup(stemOf(text));
    if (similar.empty() && text.size() > 3) {
      Speller speller(name);
      for (const Rule& rule : grammar.rules)
        if (rule.name.size() > 3 && llvm::StringRef(rule.name).lower() != text.lower())
          speller.consider(rule.name);
      similar = speller.suggestion();
    }
    if (rules.contains(similar))
      diagnostics.warning({"confusable-literal"}, terminal.span,
                          "{} has no rule, so it is a terminal; did you mean {}?", name, similar);
    else if (namesAreCapitals && hasSmallTerminals && stemOf(text).size() == 1 &&
             llvm::isUpper(text[0]))
      diagnostics.warning({"confusable-literal"}, terminal.span,
                          "{0} has no rule, so it is a terminal, and '{0}' says so; for a "
                          "nonterminal that derives nothing, add the rule {0} → {0}",
                          name);
  }

  /// An input may be pasted from the same page, with `−` for `-` or `<id>` for `id`. Or it may
  /// be typed, with `-` for a quoted `−`.
  void addOtherSpellings() {
    for (TokenId id : bareTokens) {
      const Token& token = grammar.tokens[id];
      llvm::StringRef written = file.text(token.span);
      bool isFilledIn = written.starts_with(".") || written == "…" || written == "⋯";
      if (!isFilledIn && !written.contains('\xA0') && tokens.try_emplace(written, id).second)
        addPattern(id, written, token.span);
    }
    for (TokenId id : llvm::drop_begin(grammar.tokens.ids(), ErrorToken.index() + 1))
      if (std::string plain = plainSpelling(*grammar.tokens[id].literal);
          tokens.try_emplace(plain, id).second)
        addPattern(id, plain, grammar.tokens[id].span);
  }

  const Page& page;
  const Sources& file;
  Diagnostics& diagnostics;
  Grammar grammar;
  llvm::StringMap<RuleId> rules;
  /// The first rule with each stem.
  llvm::StringMap<std::string> stems;
  llvm::StringMap<TokenId> tokens;
  std::vector<TokenId> bareTokens;
  llvm::StringSet<> terminals;
  /// The terminals without quotes, as the page has them.
  llvm::StringSet<> writtenBare;
  bool namesAreCapitals = true;
  bool hasSmallTerminals = false;

  /// What is left of the rule, and the end of what was taken.
  llvm::ArrayRef<Item> rest;
  size_t end = 0;
  /// The levels within the item being parsed. It bounds the recursion of later passes.
  size_t height = 0;
};

} // namespace

Grammar buildGrammar(const Page& page, const Sources& file, Diagnostics& diagnostics) {
  return GrammarBuilder(page, file, diagnostics).run();
}

} // namespace anoa::printed
