#include "KeywordTable.h"

#include "anoa/Tables/Moves.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/StringExtras.h"

#include <map>
#include <random>
#include <set>

namespace anoa::flex {
namespace {

constexpr size_t LeastKeywords = 4;
/// Past these, the texts that lead into the folded states are no list of words.
constexpr size_t MostPrefixes = 50000;
constexpr size_t LongestWord = 64;
constexpr size_t MostNameStates = 64;
constexpr uint32_t CaseBit = 0x20;

using Entry = KeywordTable::Entry;

/// States are numbered from 1 here, as in ByteMoves.
class KeywordFinder {
public:
  KeywordFinder(const FlexFile& file, const FlexScanner& scanner)
      : scanner(scanner), moves(1), rules(1), sources(scanner.dfa.states.size() + 1) {
    for (const Dfa::State& state : scanner.dfa.states) {
      for (LetterArc arc : state.arcs)
        sources[arc.target + 1].push_back(moves.size());
      moves.push_back(movesByByte(state));
      rules.push_back(scanner.ruleOf(moves.size() - 2));
    }
    for (uint32_t start : llvm::ArrayRef(scanner.dfa.starts).take_front(2 * file.conditions.size()))
      starts.insert(start + 1);
  }

  std::optional<KeywordTable> find() {
    if (!chooseNameState())
      return std::nullopt;
    findWaysToKeywords();
    for (uint32_t start : starts)
      if (Entry word; !collect(start, word))
        return std::nullopt;

    KeywordTable table{scanner.dfa, name - 1};
    for (auto& [spelling, word] : words) {
      if (word.text.size() > KeywordTable::LongestEntry || !holdsFromEveryStart(word))
        word.rule = 0;
      table.entries.push_back(word);
    }
    for (Dfa::State& state : table.dfa.states)
      for (LetterArc& arc : state.arcs)
        arc.target = folded[arc.target + 1] ? name - 1 : arc.target;
    return table;
  }

private:
  /// Works backwards from `loop`, so it meets a state after those that it leads to.
  llvm::BitVector foldInto(uint32_t loop) const {
    llvm::BitVector found(moves.size());
    auto actsAlike = [&](uint32_t state) {
      return llvm::all_of(llvm::zip(moves[state], moves[loop]), [&](auto targets) {
        auto [own, usual] = targets;
        return own == usual || (usual == loop && found[own]);
      });
    };
    for (std::vector<uint32_t> work{loop}; !work.empty();) {
      uint32_t target = work.back();
      work.pop_back();
      for (uint32_t state : sources[target])
        if (state != loop && !found[state] && rules[state] != 0 && actsAlike(state)) {
          found.set(state);
          work.push_back(state);
        }
    }
    return found;
  }

  bool chooseNameState() {
    std::vector<uint32_t> loops;
    for (uint32_t state = 1; state < moves.size(); ++state)
      if (rules[state] != 0 && llvm::is_contained(moves[state], state))
        loops.push_back(state);
    std::ranges::sort(loops, std::greater(),
                      [&](uint32_t s) { return std::pair(sources[s].size(), s); });
    for (uint32_t loop : llvm::ArrayRef(loops).take_front(MostNameStates))
      if (llvm::BitVector found = foldInto(loop); found.count() > folded.count()) {
        folded = std::move(found);
        name = loop;
      }
    return name != 0;
  }

  void findWaysToKeywords() {
    leadsToKeyword = folded;
    for (auto work = llvm::to_vector(folded.set_bits()); !work.empty();)
      for (uint32_t state : sources[work.pop_back_val()])
        if (!leadsToKeyword[state]) {
          leadsToKeyword.set(state);
          work.push_back(state);
        }
  }

  /// Adds the keywords that begin with `word`, which leads to `state`. False if they are too many.
  bool collect(uint32_t state, Entry& word) {
    if (++prefixes > MostPrefixes || word.text.size() > LongestWord)
      return false;
    if (folded[state] && rules[state] != rules[name])
      words.try_emplace({word.text, word.mask}, Entry{word.text, word.mask, rules[state]});
    for (auto [byte, target] : llvm::enumerate(moves[state])) {
      char letter = static_cast<char>(byte);
      bool isEitherCase = llvm::isAlpha(letter) && moves[state][byte ^ CaseBit] == target;
      if (!leadsToKeyword[target] || (isEitherCase && llvm::isUpper(letter)))
        continue;
      word.text += letter;
      word.mask += static_cast<char>(isEitherCase ? ~CaseBit : ~0U);
      if (!collect(target, word))
        return false;
      word.text.pop_back();
      word.mask.pop_back();
    }
    return true;
  }

  /// Whether every spelling that the fast path takes for a name has the rule of `word`.
  bool holdsFromEveryStart(const Entry& word) const {
    std::set<uint32_t> states = starts;
    for (auto [letter, mask] : llvm::zip(word.text, word.mask))
      for (uint32_t state : std::exchange(states, {}))
        states.insert({moves[state][static_cast<unsigned char>(letter)],
                       moves[state][static_cast<unsigned char>(letter & mask)]});
    return llvm::all_of(states, [&](uint32_t state) {
      return rules[state] == word.rule || (!folded[state] && rules[state] != rules[name]);
    });
  }

  const FlexScanner& scanner;
  std::vector<ByteMoves> moves;
  std::vector<uint32_t> rules;
  std::vector<std::vector<uint32_t>> sources;
  std::set<uint32_t> starts;
  uint32_t name = 0;
  llvm::BitVector folded;
  llvm::BitVector leadsToKeyword;
  size_t prefixes = 0;
  std::map<std::pair<std::string, std::string>, Entry> words;
};

uint32_t slotOf(const KeywordTable& table, llvm::StringRef text) {
  const unsigned char* bytes = text.bytes_begin();
  uint32_t size = text.size();
  uint32_t sample = bytes[0] | bytes[size > 1] << 8U | bytes[size / 2] << 16U |
                    uint32_t{bytes[size - 1]} << 24U | table.caseBits;
  return (sample + size * 0x9E3779B1U) * table.multiplier >> table.shift;
}

/// Gives the number of keywords that are left to the slow path.
size_t fillSlots(KeywordTable& table) {
  table.slots.assign(size_t{1} << (32 - table.shift), 0);
  for (auto [index, entry] : llvm::enumerate(table.entries)) {
    uint32_t& slot = table.slots[slotOf(table, entry.text)];
    slot = slot == 0 && entry.rule != 0 ? index + 2 : 1;
  }
  return table.entries.size() - llvm::count_if(table.slots, [](uint32_t s) { return s > 1; });
}

size_t chooseHash(KeywordTable& table) {
  constexpr unsigned Attempts = 1000;
  if (llvm::any_of(table.entries, [](const Entry& each) {
        return each.mask.find(static_cast<char>(~CaseBit)) != std::string::npos;
      }))
    table.caseBits = CaseBit * 0x01010101U;
  table.shift = 32 - std::min(llvm::Log2_64_Ceil(8 * table.entries.size()), 14U);
  std::mt19937 random; // NOLINT: the same bytes on every run are the point.
  std::pair<size_t, uint32_t> best{SIZE_MAX, 0};
  for (unsigned attempt = 0; attempt < Attempts && best.first != 0; ++attempt) {
    table.multiplier = random() | 1;
    best = std::min(best, {fillSlots(table), table.multiplier});
  }
  table.multiplier = best.second;
  return fillSlots(table);
}

} // namespace

std::optional<KeywordTable> findKeywords(const FlexFile& file, const FlexScanner& scanner) {
  std::optional<KeywordTable> table = KeywordFinder(file, scanner).find();
  if (!table || table->entries.size() < LeastKeywords ||
      4 * chooseHash(*table) > table->entries.size())
    return std::nullopt;
  return table;
}

} // namespace anoa::flex
