#include "anoa/Support/Spelling.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <algorithm>

namespace anoa {
namespace {

bool swapsNeighbours(llvm::StringRef a, llvm::StringRef b) {
  size_t at = std::ranges::mismatch(a, b).in1 - a.begin();
  return a.size() == b.size() && at + 1 < a.size() && a[at] == b[at + 1] && a[at + 1] == b[at] &&
         a.substr(at + 2) == b.substr(at + 2);
}

} // namespace

// A third of the letters may be wrong, up to three. A difference of case does not count.
Speller::Speller(llvm::StringRef wrong)
    : wrong(wrong), bestDistance(std::min<size_t>(wrong.size() / 3, 3) + 1) {}

void Speller::consider(llvm::StringRef name) {
  constexpr size_t LongestName = 200;
  if (name == wrong || name.size() > LongestName)
    return;
  unsigned distance = swapsNeighbours(name, wrong)
                          ? 1
                          : name.edit_distance_insensitive(wrong, true, bestDistance + 1);
  if (distance < bestDistance) {
    best = name;
    bestDistance = distance;
  }
}

std::string Speller::hint() const { return best.empty() ? "" : "; did you mean '" + best + "'?"; }

void Speller::offerFix(Message& message, llvm::ArrayRef<Span> uses) const {
  if (!best.empty())
    offerReplacement(message, uses, best);
}

void offerReplacement(Message& message, llvm::ArrayRef<Span> uses, llvm::StringRef text) {
  if (uses.empty())
    return;
  Fix& fix = message.fixes.emplace_back(Fix{fmt::format("write {}", text), {}});
  for (Span use : uses)
    fix.edits.push_back({use, text.str()});
  std::ranges::sort(fix.edits, {}, [](const SourceEdit& edit) { return edit.span.begin; });
}

std::optional<PlainForm> plainForm(llvm::StringRef text) {
  if (text.empty() || llvm::isASCII(text.front()))
    return std::nullopt;
  static constexpr std::pair<llvm::StringLiteral, char> Forms[] = {
      {"\u2018", '\''}, {"\u2019", '\''}, {"\u201A", '\''}, {"\u2032", '\''}, {"\u201C", '"'},
      {"\u201D", '"'},  {"\u201E", '"'},  {"\u2033", '"'},  {"\u00A0", ' '},  {"\u2002", ' '},
      {"\u2003", ' '},  {"\u2004", ' '},  {"\u2005", ' '},  {"\u2006", ' '},  {"\u2007", ' '},
      {"\u2008", ' '},  {"\u2009", ' '},  {"\u200A", ' '},  {"\u200B", ' '},  {"\u202F", ' '},
      {"\u205F", ' '},  {"\u2060", ' '},  {"\u3000", ' '},  {"\uFEFF", ' '},  {"\u2010", '-'},
      {"\u2011", '-'},  {"\u2013", '-'},  {"\u2212", '-'},  {"\u2217", '*'},  {"\u2223", '|'},
      {"\u02C6", '^'}};
  for (auto [spelling, character] : Forms)
    if (text.starts_with(spelling))
      return PlainForm{character, spelling.size()};
  // The non-breaking space of Latin-1. No character of UTF-8 begins with this byte.
  if (text.front() == '\xA0')
    return PlainForm{' ', 1};
  return std::nullopt;
}

} // namespace anoa
