// The ways in which books print a translation. Each would pass for a grammar of another language,
// so an error shows how to write it with outputs.
//
//   E → E + T    E → E T +        source and target in two columns
//   E → E + T, E T +              or parted by a comma
//   E → E + T { print('+') }      an action
//   E → E + T <+>                 an output without its quotes
#include "Page.h"
#include "anoa/Grammar/Print.h"

namespace anoa::printed {
namespace {

using Symbols = llvm::ArrayRef<Item>;

constexpr const char* HowToTranslate =
    "write a translation as one grammar with outputs, such as  E → E + T <\"+\">";

bool isBar(const Item& item) { return item.is(Item::Kind::Bar); }

/// Sorted, since a target may have them in another order.
std::vector<llvm::StringRef> nonterminalsIn(Symbols symbols) {
  std::vector<llvm::StringRef> names;
  for (const Item& item : symbols)
    if (item.is(Item::Kind::Nonterminal))
      names.emplace_back(item.text);
  llvm::sort(names);
  return names;
}

/// Whether each target has the nonterminals of its source, and there are some.
bool correspond(llvm::ArrayRef<std::pair<Symbols, Symbols>> pairs) {
  bool hasNonterminals = false;
  for (auto [source, target] : pairs) {
    std::vector<llvm::StringRef> names = nonterminalsIn(source);
    if (names != nonterminalsIn(target))
      return false;
    hasNonterminals |= !names.empty();
  }
  return hasNonterminals;
}

void checkColumns(const Page& page, Diagnostics& diagnostics) {
  std::vector<std::pair<Symbols, Symbols>> pairs;
  for (llvm::ArrayRef<PrintedRule> rest = page.rules; !rest.empty(); rest = rest.drop_front(2)) {
    if (rest.size() < 2 || !rest[0].beginsLine || rest[1].beginsLine ||
        rest[0].name.text != rest[1].name.text)
      return;
    pairs.emplace_back(Symbols(rest[0].body).take_until(isBar),
                       Symbols(rest[1].body).take_until(isBar));
  }
  if (correspond(pairs))
    diagnostics.error({"ambiguous-notation"}, page.rules[1].name.span,
                      "this column may be a target grammar, or more rules of the same one; give "
                      "each rule its own line, or {}",
                      HowToTranslate);
}

void checkCommas(const Page& page, Diagnostics& diagnostics) {
  auto isComma = [](const Item& item) { return item.is(","); };
  std::vector<std::pair<Symbols, Symbols>> pairs;
  for (const PrintedRule& rule : page.rules) {
    for (Symbols alternative : alternativesOf(rule.body)) {
      if (llvm::count_if(alternative, isComma) != 1)
        return;
      Symbols source = alternative.take_until(isComma);
      pairs.emplace_back(source, alternative.drop_front(source.size() + 1));
    }
  }
  if (pairs.size() > 1 && correspond(pairs))
    diagnostics.error({"ambiguous-notation"}, llvm::find_if(page.rules[0].body, isComma)->span,
                      "this comma may be a terminal, or part a source from its target; write ',' "
                      "with its quotes, or {}",
                      HowToTranslate);
}

bool mayBeWritten(const Item& item) {
  return item.is(Item::Kind::Terminal) || (item.is(Item::Kind::Sign) && !item.isOneOf("<>"));
}

std::string asOutput(llvm::StringRef text) { return "<" + quoteLiteral(text, '"') + ">"; }

/// `items` begins with a brace.
void checkAction(Symbols items, Diagnostics& diagnostics) {
  Symbols rest = items.drop_front();
  auto accept = [&](llvm::StringRef sign) {
    return !rest.empty() && rest[0].is(sign) && (rest = rest.drop_front(), true);
  };
  if (rest.empty() || !rest[0].is(Item::Kind::Terminal) || rest[0].isQuoted ||
      !llvm::is_contained({"print", "write", "emit", "output"}, rest[0].text))
    return;
  rest = rest.drop_front();
  bool isCall = accept("(");
  if (rest.empty() || !mayBeWritten(rest[0]))
    return;
  std::string output = asOutput(rest[0].text);
  rest = rest.drop_front();
  if (isCall && !accept(")"))
    return;
  accept(";");
  if (rest.empty() || !rest[0].is("}"))
    return;
  Span span{items[0].span.begin, rest[0].span.end};
  diagnostics
      .error({"ambiguous-notation"}, span,
             "this looks like an action; write it as the output {}, or put quotes around the "
             "braces if they are terminals",
             output)
      .addFix("make it an output", span, output);
}

/// `items` begins with `<`.
void checkAngles(Symbols items, Diagnostics& diagnostics) {
  Symbols inner = items.drop_front().take_while(
      [](const Item& item) { return item.blanks == 0 && !item.isQuoted && mayBeWritten(item); });
  Symbols rest = items.drop_front(inner.size() + 1);
  if (inner.empty() || rest.empty() || !rest[0].is(">") || rest[0].blanks != 0)
    return;
  std::string text;
  for (const Item& item : inner)
    text += item.text;
  Span span{items[0].span.begin, rest[0].span.end};
  diagnostics
      .error({"ambiguous-notation"}, span,
             "this may be an output, one terminal, or terminals in brackets; write {}, or {}, or "
             "< {} >",
             asOutput(text), quoteLiteral(text), text)
      .addFix("make it an output", span, asOutput(text))
      .addFix("make it one terminal", span, " " + quoteLiteral(text))
      .addFix("make the brackets terminals", span, "< " + text + " >");
}

} // namespace

void rejectTranslations(const Page& page, CourseReading reading, Diagnostics& diagnostics) {
  checkColumns(page, diagnostics);
  checkCommas(page, diagnostics);
  for (const PrintedRule& rule : page.rules) {
    for (Symbols rest = rule.body; !rest.empty(); rest = rest.drop_front()) {
      if (rest[0].is("<"))
        checkAngles(rest, diagnostics);
      else if (rest[0].is("{") && reading != CourseReading::Bnf)
        checkAction(rest, diagnostics);
    }
  }
}

} // namespace anoa::printed
