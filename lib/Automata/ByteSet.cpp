#include "anoa/Automata/ByteSet.h"

#include "anoa/Support/Format.h"

#include <cassert>

namespace anoa {
namespace {

std::string spellInClass(uint32_t byte) {
  char letter = static_cast<char>(byte);
  if (size_t index = llvm::StringRef("\n\r\t\\[]^-").find(letter); index != llvm::StringRef::npos)
    return {'\\', "nrt\\[]^-"[index]};
  return byte >= ' ' && byte <= '~' ? std::string{letter} : fmt::format("\\x{:02X}", byte);
}

std::string spellInClass(const ByteSet& set) {
  std::string text;
  for (auto [low, high] : rangesOf(set)) {
    text += spellInClass(low);
    if (high > low)
      text += (high > low + 1 ? "-" : "") + spellInClass(high);
  }
  return text;
}

} // namespace

ByteSet bytesOf(LetterRange range) {
  assert(range.low <= range.high && range.high <= 0xFF && "a range of bytes");
  return ~ByteSet() >> (255 - (range.high - range.low)) << range.low;
}

std::vector<unsigned> elementsOf(const ByteSet& set) {
  std::vector<unsigned> bytes;
  for (unsigned byte = 0; byte < set.size(); ++byte)
    if (set[byte])
      bytes.push_back(byte);
  return bytes;
}

LetterSet rangesOf(const ByteSet& set) {
  LetterSet ranges;
  for (unsigned byte : elementsOf(set))
    if (!ranges.empty() && ranges.back().high + 1 == byte)
      ranges.back().high = byte;
    else
      ranges.push_back({byte, byte});
  return ranges;
}

std::string describeBytes(const ByteSet& set) {
  std::string inside = spellInClass(set);
  std::string outside = "^" + spellInClass(~set);
  bool isInverted = set.none() || (!set.all() && outside.size() < inside.size());
  return "[" + (isInverted ? outside : inside) + "]";
}

} // namespace anoa
