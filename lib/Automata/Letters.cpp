#include "anoa/Automata/Letters.h"

#include <algorithm>

namespace anoa {

LetterSet normalize(std::vector<LetterRange> ranges) {
  std::ranges::sort(ranges);
  size_t kept = 0;
  for (LetterRange range : ranges) {
    if (kept > 0 && range.low <= uint64_t{ranges[kept - 1].high} + 1)
      ranges[kept - 1].high = std::max(ranges[kept - 1].high, range.high);
    else
      ranges[kept++] = range;
  }
  ranges.resize(kept);
  return ranges;
}

LetterSet unite(const LetterSet& a, const LetterSet& b) {
  LetterSet both = a;
  both.insert(both.end(), b.begin(), b.end());
  return normalize(std::move(both));
}

LetterSet intersect(const LetterSet& a, const LetterSet& b) {
  LetterSet common;
  for (auto x = a.begin(), y = b.begin(); x != a.end() && y != b.end();) {
    LetterRange overlap{std::max(x->low, y->low), std::min(x->high, y->high)};
    if (overlap.low <= overlap.high)
      common.push_back(overlap);
    ++(x->high < y->high ? x : y);
  }
  return common;
}

LetterSet subtract(const LetterSet& a, const LetterSet& b) {
  return intersect(a, complement(b, UINT32_MAX));
}

LetterSet complement(const LetterSet& set, uint32_t maxLetter) {
  LetterSet rest;
  uint32_t next = 0;
  for (LetterRange range : set) {
    if (range.low > maxLetter)
      break;
    if (range.low > next)
      rest.push_back({next, range.low - 1});
    if (range.high >= maxLetter)
      return rest;
    next = range.high + 1;
  }
  rest.push_back({next, maxLetter});
  return rest;
}

bool contains(const LetterSet& set, uint32_t letter) {
  auto range = std::ranges::lower_bound(set, letter, {}, &LetterRange::high);
  return range != set.end() && range->low <= letter;
}

size_t countLetters(const LetterSet& set) {
  size_t count = 0;
  for (LetterRange range : set)
    count += size_t{range.high} - range.low + 1;
  return count;
}

std::optional<LetterSet> posixClass(std::string_view name) {
  using namespace std::string_view_literals;
  // Each class is the two ends of each of its ranges.
  static constexpr std::pair<std::string_view, std::string_view> Classes[] = {
      {"alnum", "09AZaz"}, {"alpha", "AZaz"},   {"blank", "\t\t  "}, {"cntrl", "\0\37\177\177"sv},
      {"digit", "09"},     {"graph", "!~"},     {"lower", "az"},     {"punct", "!/:@[`{~"},
      {"print", " ~"},     {"space", "\t\r  "}, {"upper", "AZ"},     {"xdigit", "09AFaf"}};
  for (auto [className, ends] : Classes) {
    if (className != name)
      continue;
    LetterSet set;
    for (size_t i = 0; i < ends.size(); i += 2)
      set.push_back({static_cast<uint32_t>(ends[i]), static_cast<uint32_t>(ends[i + 1])});
    return set;
  }
  return std::nullopt;
}

} // namespace anoa
