#include "Keywords.h"

#include "anoa/Automata/Words.h"
#include "anoa/rt/scan/bytes.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/StringExtras.h"

#include <random>
#include <set>

namespace anoa {
namespace {

constexpr size_t LongestKeyword = 16;
/// More than this in one table would make it very sparse; the rest stay in the automaton.
constexpr size_t MostKeywords = 800;

std::optional<Keyword> asKeyword(const Grammar& grammar, PatternId id) {
  const Pattern& pattern = grammar.patterns[id];
  if (!pattern.isLiteral || !pattern.token)
    return std::nullopt;
  Keyword keyword{id, "", ""};
  for (std::vector<const Regex*> work{pattern.regex.get()}; !work.empty();) {
    const Regex& regex = *work.back();
    work.pop_back();
    if (regex.kind == Regex::Kind::Sequence) {
      for (const RegexRef& child : llvm::reverse(regex.children))
        work.push_back(child.get());
      continue;
    }
    if (regex.kind != Regex::Kind::Letters || regex.letters.empty())
      return std::nullopt;
    uint32_t letter = regex.letters.back().high;
    bool isPair = regex.letters == LetterSet{{letter ^ 0x20, letter ^ 0x20}, {letter, letter}};
    if (letter == 0 || letter >= 0x80 || (!isPair && regex.letters != LetterSet{{letter, letter}}))
      return std::nullopt;
    keyword.text += static_cast<char>(letter);
    keyword.mask += static_cast<char>(isPair ? 0xDF : 0xFF);
  }
  if (keyword.text.empty() || keyword.text.size() > LongestKeyword)
    return std::nullopt;
  return keyword;
}

/// The pattern that wins on every spelling of `keyword`; none if they differ.
PatternId winnerOn(const Grammar& grammar, const Dfa& dfa, const Keyword& keyword) {
  std::set<uint32_t> states{dfa.starts[grammar.patterns[keyword.pattern].mode.index()]};
  for (auto [byte, mask] : llvm::zip_equal(keyword.text, keyword.mask)) {
    std::set<uint32_t> next;
    for (uint32_t state : states)
      for (int spelling : {+byte, byte & mask}) {
        std::optional<uint32_t> target = step(dfa, state, spelling);
        if (!target)
          return {};
        next.insert(*target);
      }
    states = std::move(next);
  }
  uint32_t tag = dfa.states[*states.begin()].tag;
  bool agree = llvm::all_of(states, [&](uint32_t state) { return dfa.states[state].tag == tag; });
  return agree && tag != NotFinal ? PatternId(tag) : PatternId();
}

/// `text` in a buffer from which the runtime's word-wide reads are safe.
struct Padded {
  explicit Padded(llvm::StringRef text) : size(text.size()) { llvm::copy(text, bytes); }
  rt::Ptr begin() const { return bytes; }
  rt::Ptr end() const { return bytes + size; }
  uint64_t head() const { return rt::load_word(begin()); }
  uint64_t tail() const { return size > 8 ? rt::load_word(end() - 8) : 0; }

  unsigned char bytes[LongestKeyword + 8] = {};
  size_t size;
};

uint64_t wholeKey(const Keyword& keyword) {
  Padded word(keyword.text);
  return rt::keyword_bits(word.begin(), word.end());
}

uint64_t sampledKey(const Keyword& keyword) {
  Padded word(keyword.text);
  return rt::keyword_sample(word.begin(), word.end());
}

uint64_t firstKey(const Keyword& keyword) { return keyword.text.front() & 0x1F; }

bool tellsApart(llvm::ArrayRef<Keyword> keywords, uint64_t (*key)(const Keyword&)) {
  std::set<uint64_t> seen;
  return llvm::all_of(keywords, [&](const Keyword& word) { return seen.insert(key(word)).second; });
}

/// The top `bits` of key times `multiplier`.
struct PerfectHash {
  uint64_t multiplier;
  unsigned bits;

  size_t operator()(uint64_t key) const { return key * multiplier >> (64 - bits); }
};

PerfectHash findPerfectHash(llvm::ArrayRef<uint64_t> keys) {
  std::mt19937_64 random; // NOLINT: the same bytes on every run are the point.
  for (unsigned bits = llvm::Log2_64_Ceil(keys.size() * keys.size() / 16 + keys.size() + 1);;
       ++bits) {
    llvm::BitVector taken(1U << bits);
    for (unsigned attempt = 0; attempt < 4000; ++attempt, taken.reset()) {
      PerfectHash hash{random() | 1, bits};
      if (llvm::all_of(keys, [&](uint64_t key) {
            return !taken.test(hash(key)) && (taken.set(hash(key)), true);
          }))
        return hash;
    }
  }
}

std::string entryOf(const Keyword& keyword, uint32_t kind) {
  Padded text(keyword.text);
  Padded mask(keyword.mask);
  return fmt::format("{{{:#x}, {:#x}, {:#x}, {:#x}, {}, {}}},", text.head() & mask.head(),
                     mask.head(), text.tail() & mask.tail(), mask.tail(), text.size, kind);
}

} // namespace

KeywordSplit splitOffKeywords(const Grammar& grammar, const ScannerDfa& scanner) {
  std::vector<Keyword> candidates;
  IdSet<PatternId> leftOut(grammar.patterns.size());
  for (PatternId id : grammar.patterns.ids())
    if (std::optional<Keyword> keyword = asKeyword(grammar, id))
      if (winnerOn(grammar, scanner.dfa, *keyword) == id) {
        candidates.push_back(*keyword);
        leftOut.insert(id);
      }
  // A literal that stays in can change which pattern matches another, so this repeats.
  while (!candidates.empty()) {
    std::optional<ScannerDfa> reduced = buildScannerWithout(grammar, leftOut);
    if (!reduced)
      break;
    KeywordSplit split{std::move(reduced->dfa), {}};
    std::set<std::pair<PatternId, uint64_t>> keys;
    size_t before = candidates.size();
    std::erase_if(candidates, [&](const Keyword& keyword) {
      PatternId host = winnerOn(grammar, split.dfa, keyword);
      bool fits = host && grammar.patterns[host].token && keys.size() < MostKeywords &&
                  keys.emplace(host, wholeKey(keyword)).second;
      if (fits)
        split.hosted[host].push_back(keyword);
      else
        leftOut.erase(keyword.pattern);
      return !fits;
    });
    if (candidates.size() == before)
      return split;
  }
  return {scanner.dfa, {}};
}

void writeKeywordLookup(CodeWriter& out, llvm::StringRef name, PatternId host,
                        llvm::ArrayRef<Keyword> keywords,
                        const IdVector<PatternId, uint32_t>& kinds) {
  std::string slot = "*p & 0x1F";
  std::vector<size_t> slots;
  size_t size = 32;
  if (tellsApart(keywords, firstKey)) {
    for (const Keyword& keyword : keywords)
      slots.push_back(firstKey(keyword));
  } else {
    bool isSampled = tellsApart(keywords, sampledKey);
    auto keys = llvm::to_vector(llvm::map_range(keywords, isSampled ? sampledKey : wholeKey));
    PerfectHash hash = findPerfectHash(keys);
    llvm::append_range(slots, llvm::map_range(keys, hash));
    size = size_t{1} << hash.bits;
    slot =
        fmt::format("{} * {:#x}U >> {}",
                    isSampled ? "anoa::rt::keyword_sample(p, q)" : "anoa::rt::keyword_bits(p, q)",
                    hash.multiplier, 64 - hash.bits);
  }

  // A small table holds the keywords themselves, and a sparse one their numbers.
  bool isDirect = size <= 32;
  std::vector<const Keyword*> entries(isDirect ? size : 1);
  std::vector<size_t> numbers(size);
  for (auto [keyword, place] : llvm::zip_equal(keywords, slots)) {
    numbers[place] = entries.size();
    (isDirect ? entries[place] : entries.emplace_back()) = &keyword;
  }
  out.open("static constexpr anoa::rt::Keyword {}_table[] =", name);
  for (const Keyword* keyword : entries)
    out.lines(keyword ? entryOf(*keyword, kinds[keyword->pattern]) : "{},");
  out.close(";");
  if (!isDirect) {
    out.open("static constexpr std::uint{}_t {}_slots[] =", entries.size() <= 256 ? 8 : 16, name);
    for (size_t row = 0; row < size; row += 32)
      out.line("{},", fmt::join(llvm::ArrayRef(numbers).slice(row, 32), ","));
    out.close(";");
    slot = fmt::format("{}_slots[{}]", name, slot);
  }
  bool hasLong = llvm::any_of(keywords, [](const Keyword& word) { return word.text.size() > 8; });
  out.open("static ANOA_INLINE std::uint32_t {}(Ptr p, Ptr q)", name);
  out.line("const anoa::rt::Keyword& keyword = {}_table[{}];", name, slot);
  out.line("return keyword.matches<{}>(p, q) ? keyword.kind : {};", hasLong, kinds[host]);
  out.close();
}

} // namespace anoa
