#include "Cursor.h"

namespace anoa::spec {
namespace {

std::string describeWord(const Word& word) {
  switch (word.kind) {
  case Word::Kind::End: return "the end of the file";
  case Word::Kind::Literal: return "a literal";
  case Word::Kind::Pattern: return "a pattern";
  case Word::Kind::Block: return "a block";
  case Word::Kind::Type: return "a type";
  case Word::Kind::Label: return fmt::format("'${}'", word.text);
  case Word::Kind::TypeName: return fmt::format("'#{}'", word.text);
  default: return fmt::format("'{}'", word.text);
  }
}

} // namespace

const Word& Cursor::take() {
  const Word& word = peek();
  at += !word.is(Word::Kind::End);
  return word;
}

bool Cursor::isAtRule() const {
  const Word& next = peek(1);
  return peek().is(Word::Kind::Name) &&
         (next.is(':') || next.is(Word::Kind::Defines) || next.is(Word::Kind::Arrow));
}

bool Cursor::isAtItem() const {
  return isAtRule() || peek().is(Word::Kind::End) ||
         (peek().is(Word::Kind::Directive) && !peek().isDirective("%prec") &&
          !peek().isDirective("%lazy"));
}

bool Cursor::fail(llvm::StringRef expected, std::vector<Fix> fixes) {
  if (peek().is(Word::Kind::Invalid))
    return false;
  // What is missing at the end of a line belongs there, and not to whatever the next line holds.
  bool belongsBefore = at != 0 && isAtItem() && peek().beginsLine;
  Span span = belongsBefore ? spanFrom(previous().span.end) : peek().span;
  diagnostics.error({"syntax-error"}, span, "expected {}, found {}", expected, describeWord(peek()))
      .fixes = std::move(fixes);
  return false;
}

bool Cursor::expectSemicolon(llvm::StringRef after) {
  if (accept(';'))
    return true;
  if (!isAtItem() && !peek().is('}') && !peek().beginsLine)
    return fail("';'");
  Span gap = spanFrom(previous().span.end);
  diagnostics.error({"missing-semicolon"}, gap, "missing ';' after {}", after)
      .addFix("insert ';'", gap, ";");
  return true;
}

std::optional<unsigned> Cursor::expectNumber(llvm::StringRef description, size_t limit) {
  if (!expect(Word::Kind::Number, description))
    return std::nullopt;
  unsigned value = 0;
  if (!previous().text.getAsInteger(10, value) && value <= limit)
    return value;
  diagnostics.error({"count-limit"}, previous().span, "{} may be at most {}", description, limit);
  return std::nullopt;
}

void Cursor::recover(llvm::StringSet<>& skippedNames) {
  while (!accept(';') && !peek().is('}') && !peek().is(Word::Kind::End) &&
         !(isAtItem() && peek().beginsLine))
    if (take().is(Word::Kind::Name))
      skippedNames.insert(previous().text);
}

} // namespace anoa::spec
