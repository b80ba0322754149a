#include "Pattern.h"

#include "anoa/Automata/RegexOps.h"
#include "anoa/Support/Limits.h"

namespace anoa::flex {
namespace {

/// Recursive descent that stops at the first error, and then gives null.
class RulePatternParser {
  using Kind = PatternToken::Kind;

public:
  RulePatternParser(PatternContext& context, llvm::ArrayRef<PatternToken> tokens, FlexRule& rule)
      : context(context), rest(tokens), rule(rule), last(rule.span) {}

  bool parse() {
    rule.atLineStart = take(Kind::LineStart);
    rule.regex = parseChoice();
    if (!rule.regex)
      return false;
    if (take(Kind::LineEnd)) {
      rule.trailingContext = makeLetter('\n', last);
    } else if (take(Kind::Slash)) {
      rule.trailingContext = parseChoice();
      if (!rule.trailingContext)
        return false;
    }
    if (rest.empty())
      return true;
    fail({"bad-pattern"}, rest.front().span,
         at(Kind::Close)
             ? "this ')' closes nothing; write \")\" to match it"
             : "trailing context used twice; write \"/\" to match a slash, or \\n for '$'");
    return false;
  }

private:
  bool at(Kind kind) const { return !rest.empty() && rest.front().kind == kind; }
  const PatternToken& advance() {
    const PatternToken& token = rest.front();
    rest = rest.drop_front();
    last = token.span;
    return token;
  }
  bool take(Kind kind) { return at(kind) && (advance(), true); }

  RegexRef fail(MessageCode code, Span span, std::string message) {
    Diagnostic& error =
        context.diagnostics.add(code, {Severity::error, span, std::move(message), {}});
    if (span.begin < rule.span.begin)
      error.notes.push_back({rule.span, "the definition is reached from here"});
    return nullptr;
  }

  RegexRef parseChoice() {
    std::vector<RegexRef> choices;
    do {
      if (!choices.emplace_back(parseSequence()))
        return nullptr;
    } while (take(Kind::Bar));
    return makeChoice(std::move(choices));
  }

  RegexRef parseSequence() {
    std::vector<RegexRef> items;
    while (true) {
      if (at(Kind::Atom)) {
        items.push_back(advance().regex);
      } else if (take(Kind::Open)) {
        if (!items.emplace_back(parseGroup()))
          return nullptr;
      } else if (items.empty()) {
        return failEmpty();
      } else if (at(Kind::Repeat) || at(Kind::Count)) {
        if (at(Kind::Count) && (context.options.posix || context.options.lexCompat))
          items = {makeSequence(std::move(items))};
        const PatternToken& repeat = advance();
        items.back() = makeRepeat(items.back(), repeat.min, repeat.max);
        if (items.back()->depth > 3 * limits::Nesting)
          return fail({"nesting-limit"}, last,
                      fmt::format("the pattern is nested more than {} deep", limits::Nesting));
      } else {
        return makeSequence(std::move(items));
      }
    }
  }

  RegexRef failEmpty() {
    Span span = rest.empty() ? last : rest.front().span;
    return fail({"bad-pattern"}, span,
                fmt::format("expected a pattern {0} '{1}'; write \"{1}\" to match it as text",
                            rest.empty() ? "after" : "before",
                            context.text.slice(span.begin, span.end)));
  }

  RegexRef parseGroup() {
    Span open = last;
    RegexRef regex = parseChoice();
    if (!regex || take(Kind::Close))
      return regex;
    if (at(Kind::Slash))
      return fail({"bad-pattern"}, rest.front().span,
                  "trailing context cannot stand in brackets or in a "
                  "definition; write \"/\" to match a slash");
    return fail({"bad-pattern"}, open,
                "this '(' is not closed before the pattern ends, at the first blank; write "
                "\"(\" to match it");
  }

  PatternContext& context;
  llvm::ArrayRef<PatternToken> rest;
  FlexRule& rule;
  Span last;
};

} // namespace

bool parsePattern(PatternContext& context, llvm::ArrayRef<PatternToken> tokens, FlexRule& rule) {
  return RulePatternParser(context, tokens, rule).parse();
}

} // namespace anoa::flex
