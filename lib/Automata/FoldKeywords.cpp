#include "anoa/Automata/FoldKeywords.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/StringExtras.h"

#include <algorithm>
#include <array>
#include <map>

namespace anoa {
namespace {

constexpr size_t LeastKeywords = 4;
/// Past these, the texts that lead into the folded states are no list of words.
constexpr size_t MostPrefixes = 50000;
constexpr size_t LongestWord = 64;
/// How many loops are tried as the state of names.
constexpr size_t MostNameStates = 64;

class KeywordFolder {
public:
  KeywordFolder(const Dfa& dfa, llvm::ArrayRef<uint32_t> starts)
      : dfa(dfa), starts(starts), moves(dfa.states.size()), sources(dfa.states.size()) {
    for (uint32_t state = 0; state < moves.size(); ++state) {
      moves[state].fill(NoMove);
      for (auto [letters, target] : dfa.states[state].arcs) {
        std::fill_n(&moves[state][letters.low], letters.high - letters.low + 1, target);
        sources[target].push_back(state);
      }
    }
  }

  std::optional<FoldedKeywords> fold() {
    chooseNameState();
    if (folded.none())
      return std::nullopt;
    findWaysToKeywords();
    for (uint32_t start : std::set(starts.begin(), starts.end()))
      if (Keyword word; !collect(start, word))
        return std::nullopt;
    if (words.size() < LeastKeywords)
      return std::nullopt;

    std::vector<Keyword> keywords;
    for (Keyword word : llvm::make_second_range(words)) {
      if (word.text.size() > LongestKeyword || !holdsFromEveryStart(word))
        word.tag = NotFinal;
      keywords.push_back(std::move(word));
    }
    FoldedKeywords result{dfa, name, hashPortably(std::move(keywords))};
    if (4 * result.table.unsureCount() > words.size())
      return std::nullopt;
    for (Dfa::State& state : result.dfa.states)
      for (LetterArc& arc : state.arcs)
        arc.target = folded[arc.target] ? name : arc.target;
    return result;
  }

private:
  static constexpr uint32_t NoMove = UINT32_MAX;

  uint32_t tagOf(uint32_t state) const { return dfa.states[state].tag; }

  /// Works backwards from `loop`, so it meets a state after those that it leads to.
  llvm::BitVector foldInto(uint32_t loop) const {
    llvm::BitVector found(moves.size());
    auto actsAlike = [&](uint32_t state) {
      return llvm::all_of(llvm::zip(moves[state], moves[loop]), [&](auto targets) {
        auto [own, usual] = targets;
        return own == usual || (usual == loop && own != NoMove && found[own]);
      });
    };
    for (llvm::SmallVector<uint32_t> work{loop}; !work.empty();)
      for (uint32_t state : sources[work.pop_back_val()])
        if (state != loop && !found[state] && tagOf(state) != NotFinal && actsAlike(state)) {
          found.set(state);
          work.push_back(state);
        }
    return found;
  }

  /// Of the final states with a loop and many ways in, the one that takes in the most.
  void chooseNameState() {
    std::vector<uint32_t> loops;
    for (uint32_t state = 0; state < moves.size(); ++state)
      if (tagOf(state) != NotFinal && llvm::is_contained(moves[state], state))
        loops.push_back(state);
    std::ranges::sort(loops, std::greater(),
                      [&](uint32_t state) { return std::pair(sources[state].size(), state); });
    for (uint32_t loop : llvm::ArrayRef(loops).take_front(MostNameStates))
      if (llvm::BitVector found = foldInto(loop); found.count() > folded.count()) {
        folded = std::move(found);
        name = loop;
      }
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
  bool collect(uint32_t state, Keyword& word) {
    if (++prefixes > MostPrefixes || word.text.size() > LongestWord)
      return false;
    if (folded[state] && tagOf(state) != tagOf(name))
      words.try_emplace({word.text, word.mask}, Keyword{word.text, word.mask, tagOf(state)});
    for (auto [byte, target] : llvm::enumerate(moves[state])) {
      char letter = static_cast<char>(byte);
      bool isEitherCase = llvm::isAlpha(letter) && moves[state][byte ^ CaseBit] == target;
      if (target == NoMove || !leadsToKeyword[target] || (isEitherCase && llvm::isUpper(letter)))
        continue;
      word.append(letter, isEitherCase);
      if (!collect(target, word))
        return false;
      word.text.pop_back();
      word.mask.pop_back();
    }
    return true;
  }

  /// Whether every spelling that will be taken for a name has the tag of `word`.
  bool holdsFromEveryStart(const Keyword& word) const {
    return llvm::all_of(statesAfter(dfa, starts, word), [&](std::optional<uint32_t> state) {
      return !state || tagOf(*state) == word.tag ||
             (!folded[*state] && tagOf(*state) != tagOf(name));
    });
  }

  const Dfa& dfa;
  llvm::ArrayRef<uint32_t> starts;
  std::vector<std::array<uint32_t, 256>> moves;
  /// For each state, the source of each arc into it.
  std::vector<std::vector<uint32_t>> sources;
  uint32_t name = 0;
  llvm::BitVector folded;
  llvm::BitVector leadsToKeyword;
  size_t prefixes = 0;
  /// By text and mask.
  std::map<std::pair<std::string, std::string>, Keyword> words;
};

} // namespace

std::optional<FoldedKeywords> foldKeywords(const Dfa& dfa, llvm::ArrayRef<uint32_t> starts) {
  return KeywordFolder(dfa, starts).fold();
}

} // namespace anoa
