#include "Keywords.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

/// More than this would make a table very sparse; the rest stay in the automaton.
constexpr size_t MostKeywords = 800;

/// A short literal in ASCII, which ignores the case of all its letters or of none.
std::optional<Keyword> asKeyword(const Grammar& grammar, PatternId id) {
  const Pattern& pattern = grammar.patterns[id];
  if (!pattern.isLiteral || !pattern.token)
    return std::nullopt;
  Keyword keyword{"", "", id.index()};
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
    uint32_t upper = letter ^ CaseBit;
    bool isPair = regex.letters == LetterSet{{upper, upper}, {letter, letter}};
    if (letter == 0 || letter >= 0x80 || (!isPair && regex.letters != LetterSet{{letter, letter}}))
      return std::nullopt;
    keyword.append(static_cast<char>(letter), isPair);
  }
  if (keyword.text.empty() || keyword.text.size() > LongestKeyword)
    return std::nullopt;
  for (auto [byte, mask] : llvm::zip_equal(keyword.text, keyword.mask))
    if (((mask & CaseBit) == 0) != (keyword.ignoresCase() && llvm::isLower(byte)))
      return std::nullopt;
  return keyword;
}

/// The pattern that wins on every spelling of `keyword`; none if they differ.
PatternId winnerOn(const Grammar& grammar, const Dfa& dfa, const Keyword& keyword) {
  uint32_t start = dfa.starts[grammar.patterns[PatternId(keyword.tag)].mode.index()];
  std::set<uint32_t> tags;
  for (std::optional<uint32_t> state : statesAfter(dfa, start, keyword))
    tags.insert(state && !dfa.states[*state].isConditional() ? dfa.states[*state].tag : NotFinal);
  return tags.size() == 1 && !tags.contains(NotFinal) ? PatternId(*tags.begin()) : PatternId();
}

/// The tables for those of `candidates` that have a host in `reduced`, and fit.
std::map<PatternId, KeywordTable> hostKeywords(const Grammar& grammar, const Dfa& reduced,
                                               llvm::ArrayRef<Keyword> candidates) {
  constexpr KeywordHash Finest{.key = KeywordHash::Key::Whole};
  std::map<PatternId, std::vector<Keyword>> hosted;
  std::set<std::pair<PatternId, uint64_t>> keys;
  for (const Keyword& keyword : candidates) {
    PatternId host = winnerOn(grammar, reduced, keyword);
    if (host && grammar.patterns[host].token && keys.size() < MostKeywords &&
        keys.emplace(host, Finest.keyOf(keyword.text)).second)
      hosted[host].push_back(keyword);
  }
  std::map<PatternId, KeywordTable> tables;
  for (auto& [host, keywords] : hosted)
    if (std::optional<KeywordTable> table = hashPerfectly(std::move(keywords)))
      tables.emplace(host, std::move(*table));
  return tables;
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
  // A literal that stays in can change which pattern matches another, so this repeats. Each round
  // but the last drops a candidate.
  while (!candidates.empty()) {
    std::optional<ScannerDfa> reduced = buildScannerWithout(grammar, leftOut);
    if (!reduced)
      break;
    std::map<PatternId, KeywordTable> tables = hostKeywords(grammar, reduced->dfa, candidates);
    leftOut.clear();
    for (const auto& [host, table] : tables)
      for (const Keyword& keyword : table.keywords)
        leftOut.insert(PatternId(keyword.tag));
    if (leftOut.size() == candidates.size())
      return {std::move(reduced->dfa), std::move(tables)};
    std::erase_if(candidates,
                  [&](const Keyword& word) { return !leftOut.contains(PatternId(word.tag)); });
  }
  return {scanner.dfa, {}};
}

} // namespace anoa
