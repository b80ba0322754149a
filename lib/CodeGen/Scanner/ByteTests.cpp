#include "ByteTests.h"

#include "llvm/ADT/STLExtras.h"

namespace anoa {
namespace {

/// Two ranges that differ in one bit, like the two cases of letters, make one term.
std::vector<uint32_t> termsOf(const ByteSet& set) {
  std::vector<LetterRange> ranges = rangesOf(set);
  std::vector<uint32_t> terms;
  while (!ranges.empty()) {
    LetterRange range = ranges.back();
    ranges.pop_back();
    uint32_t mask = 0;
    for (uint32_t bit = 0x80; bit != 0 && mask == 0; bit /= 2) {
      auto twin = llvm::find(ranges, LetterRange{range.low - bit, range.high - bit});
      if ((range.low & bit) != 0 && range.low / bit == range.high / bit && twin != ranges.end()) {
        mask = bit;
        ranges.erase(twin);
      }
    }
    terms.push_back(mask << 16 | range.low << 8 | range.high);
  }
  return terms;
}

/// In vector instructions.
size_t costOf(llvm::ArrayRef<uint32_t> terms) {
  size_t cost = 0;
  for (uint32_t term : terms)
    cost += 2 + (term >> 16 != 0) + ((term >> 8 & 0xFF) != (term & 0xFF));
  return cost;
}

} // namespace

std::string bytesType(const ByteSet& set) {
  std::vector<uint32_t> inside = termsOf(set);
  std::vector<uint32_t> outside = termsOf(~set);
  bool isInverted = costOf(outside) < costOf(inside);
  std::string type = fmt::format("Bytes<{}", isInverted);
  for (uint32_t term : isInverted ? outside : inside)
    type += fmt::format(", 0x{:06X}", term);
  return type + ">";
}

std::string byteTest(const ByteSet& set, const std::string& byte, const ByteSet& possible) {
  ByteSet yes = set & possible;
  ByteSet no = possible & ~set;
  if (yes.none() || no.none())
    return no.none() ? "true" : "false";
  if (yes.count() == 1)
    return fmt::format("{} == {}", byte, byteLiteral(elementsOf(yes).front()));
  if (no.count() == 1)
    return fmt::format("{} != {}", byte, byteLiteral(elementsOf(no).front()));
  ByteSet hull = bytesOf({elementsOf(yes).front(), elementsOf(yes).back()});
  return fmt::format("{}::has({})", bytesType((hull & no).none() ? hull : set), byte);
}

} // namespace anoa
