#include "ByteTests.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

/// What one comparison tests for: `range`, and if `bit` is not 0 also the same bytes without it.
struct ByteTerm {
  LetterRange range;
  uint32_t bit = 0;
};

/// Two ranges that differ in one bit, like the two cases of letters, make one term.
std::vector<ByteTerm> termsOf(const ByteSet& set) {
  LetterSet ranges = rangesOf(set);
  std::vector<ByteTerm> terms;
  while (!ranges.empty()) {
    ByteTerm term{ranges.back()};
    ranges.pop_back();
    auto [low, high] = term.range;
    for (uint32_t bit = 0x80; bit != 0 && term.bit == 0; bit /= 2) {
      auto twin = llvm::find(ranges, LetterRange{low - bit, high - bit});
      if ((low & bit) != 0 && low / bit == high / bit && twin != ranges.end()) {
        term.bit = bit;
        ranges.erase(twin);
      }
    }
    terms.insert(terms.begin(), term);
  }
  return terms;
}

/// In vector instructions.
size_t costOf(llvm::ArrayRef<ByteTerm> terms) {
  size_t cost = 0;
  for (const ByteTerm& term : terms)
    cost += 2 + (term.bit != 0) + (term.range.low != term.range.high);
  return cost;
}

std::string spellByte(unsigned byte) {
  size_t blank = llvm::StringRef("\t\n\r").find(static_cast<char>(byte));
  return blank == llvm::StringRef::npos ? byteLiteral(byte) : fmt::format("'\\{}'", "tnr"[blank]);
}

std::string spellRange(uint32_t low, uint32_t high) {
  return low == high ? spellByte(low)
                     : fmt::format("Range<{}, {}>", spellByte(low), spellByte(high));
}

std::string spellTerm(const ByteTerm& term) {
  auto [low, high] = term.range;
  if (term.bit == 0)
    return spellRange(low, high);
  return fmt::format("Either<{}, {}>", spellRange(low - term.bit, high - term.bit),
                     spellRange(low, high));
}

} // namespace

std::string bytesType(const ByteSet& set) {
  std::vector<ByteTerm> inside = termsOf(set);
  std::vector<ByteTerm> outside = termsOf(~set);
  bool isInverted = costOf(outside) < costOf(inside);
  auto terms = llvm::to_vector(llvm::map_range(isInverted ? outside : inside, spellTerm));
  return fmt::format("{}<{}>", isInverted ? "NoneOf" : "OneOf", llvm::join(terms, ", "));
}

std::string byteTest(const ByteSet& set, const std::string& byte, const ByteSet& possible) {
  ByteSet yes = set & possible;
  ByteSet no = possible & ~set;
  if (yes.none() || no.none())
    return no.none() ? "true" : "false";
  if (yes.count() == 1)
    return fmt::format("{} == {}", byte, spellByte(elementsOf(yes).front()));
  if (no.count() == 1)
    return fmt::format("{} != {}", byte, spellByte(elementsOf(no).front()));
  ByteSet hull = bytesOf({elementsOf(yes).front(), elementsOf(yes).back()});
  return fmt::format("{}::has({})", bytesType((hull & no).none() ? hull : set), byte);
}

} // namespace anoa
