#include "anoa/Automata/Unicode.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"

#include "llvm/Support/ConvertUTF.h"

#include <unicode/uniset.h>
#include <unicode/usetiter.h>

#include <map>

namespace anoa {
namespace {

constexpr uint32_t MaxAscii = 0x7F;

LetterSet lettersOf(const icu::UnicodeSet& set) {
  LetterSet letters;
  for (int32_t i = 0; i < set.getRangeCount(); ++i)
    letters.push_back(
        {static_cast<uint32_t>(set.getRangeStart(i)), static_cast<uint32_t>(set.getRangeEnd(i))});
  return letters;
}

LetterSet withOtherCases(const LetterSet& letters, bool bytes) {
  std::vector<LetterRange> all = letters;
  for (LetterRange range : intersect(letters, {{'A', 'Z'}, {'a', 'z'}}))
    all.push_back({range.low ^ ('a' - 'A'), range.high ^ ('a' - 'A')});

  const LetterSet beyondAscii{{MaxAscii + 1, MaxCodePoint}};
  if (!bytes && !letters.empty() && letters.back().high > MaxAscii) {
    icu::UnicodeSet set;
    for (LetterRange range : intersect(letters, beyondAscii))
      set.add(static_cast<UChar32>(range.low), static_cast<UChar32>(range.high));
    LetterSet closed = intersect(lettersOf(set.closeOver(USET_CASE_INSENSITIVE)), beyondAscii);
    all.insert(all.end(), closed.begin(), closed.end());
  }
  return normalize(std::move(all));
}

/// Writes a set of code points as a tree of bytes, in which equal subtrees are one node.
class Utf8Encoder {
public:
  RegexRef encode(const Regex& node) {
    if (node.hasCall)
      return std::make_shared<const Regex>(node);
    if (node.letters.empty() || node.letters.back().high <= MaxAscii)
      return makeLetters(node.letters, node.span);
    auto ofLength = [&](uint32_t trailing, uint32_t lead, const LetterSet& valid) {
      return branch(intersect(node.letters, valid), trailing, lead);
    };
    return makeChoice({ofLength(0, 0x00, {{0, MaxAscii}}), ofLength(1, 0xC0, {{0x80, 0x7FF}}),
                       ofLength(2, 0xE0, {{0x800, 0xD7FF}, {0xE000, 0xFFFF}}),
                       ofLength(3, 0xF0, {{0x10000, MaxCodePoint}})},
                      node.span);
  }

private:
  /// Matches `values` as a byte that counts from `lead`, then `trailing` bytes of six bits each.
  RegexRef branch(const LetterSet& values, uint32_t trailing, uint32_t lead) {
    RegexRef& node = known[{values, trailing, lead}];
    if (node)
      return node;
    uint32_t shift = 6 * trailing;
    uint32_t mask = (1U << shift) - 1;
    std::map<uint32_t, LetterSet> restAfter;
    for (LetterRange range : values)
      for (uint32_t top = range.low >> shift; top <= range.high >> shift; ++top)
        restAfter[lead + top].push_back({std::max(range.low, top << shift) & mask,
                                         std::min(range.high, top << shift | mask) & mask});
    std::map<LetterSet, LetterSet> bytesBefore;
    for (const auto& [byte, rest] : restAfter)
      bytesBefore[rest].push_back({byte, byte});

    std::vector<RegexRef> choices;
    for (const auto& [rest, bytes] : bytesBefore) {
      RegexRef first = makeLetters(normalize(bytes));
      choices.push_back(trailing == 0 ? first
                                      : makeSequence({first, branch(rest, trailing - 1, 0x80)}));
    }
    return node = makeChoice(std::move(choices));
  }

  std::map<std::tuple<LetterSet, uint32_t, uint32_t>, RegexRef> known;
};

} // namespace

RegexRef literalRegex(llvm::StringRef text, PatternFlags flags, Span span) {
  std::vector<RegexRef> letters;
  while (!text.empty()) {
    uint32_t letter = text.bytes_begin()[0];
    if (flags.bytes)
      text = text.drop_front();
    else
      letter = takeCodePoint(text).value_or(letter);
    letters.push_back(makeLetter(letter, span));
  }
  RegexRef regex = makeSequence(std::move(letters), span);
  return flags.ignoreCase ? foldCase(regex, flags.bytes) : regex;
}

RegexRef foldCase(const RegexRef& regex, bool bytes) {
  uint32_t maxLetter = bytes ? MaxByte : MaxCodePoint;
  return mapLetters(regex, [&](const Regex& node) {
    if (node.caseless)
      return node.caseless;
    if (node.hasCall)
      return std::make_shared<const Regex>(node);
    if (!node.isComplement)
      return makeLetters(withOtherCases(node.letters, bytes), node.span);
    return makeComplement(withOtherCases(complement(node.letters, maxLetter), bytes), maxLetter,
                          node.span);
  });
}

std::optional<UnicodeProperty> unicodeProperty(llvm::StringRef name) {
  if (name.empty())
    return std::nullopt;
  auto toIcu = [](llvm::StringRef text) { return icu::UnicodeString::fromUTF8(text.str()); };
  auto [property, value] = name.split('=');
  icu::UnicodeSet set;
  UErrorCode status = U_ZERO_ERROR;
  set.applyPropertyAlias(toIcu(property), toIcu(value), status);
  if (U_FAILURE(status))
    return std::nullopt;
  UnicodeProperty members{lettersOf(set), {}};
  for (icu::UnicodeSetIterator member(set); member.nextRange();)
    if (member.isString())
      member.getString().toUTF8String(members.strings.emplace_back());
  return members;
}

RegexRef toUtf8(const RegexRef& regex) {
  Utf8Encoder encoder;
  return mapLetters(regex, [&](const Regex& node) { return encoder.encode(node); });
}

std::optional<uint32_t> takeCodePoint(llvm::StringRef& text) {
  const llvm::UTF8* cursor = text.bytes_begin();
  llvm::UTF32 codePoint = 0;
  bool isValid = llvm::convertUTF8Sequence(&cursor, text.bytes_end(), &codePoint,
                                           llvm::strictConversion) == llvm::conversionOK;
  text = text.drop_front(isValid ? cursor - text.bytes_begin() : 1);
  return isValid ? std::optional<uint32_t>(codePoint) : std::nullopt;
}

std::string encodeUtf8(uint32_t codePoint) {
  char bytes[UNI_MAX_UTF8_BYTES_PER_CODE_POINT];
  char* end = bytes;
  llvm::ConvertCodePointToUTF8(codePoint, end);
  return {bytes, end};
}

} // namespace anoa
