// Questions about a regular language: its words, equality, ambiguity and locality.
#include "Finite.h"

#include "anoa/Automata/Letters.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

constexpr size_t MostRegularSteps = 200000000;

/// A word with two paths, each given as positions.
struct TwoPaths {
  Word word;
  std::vector<std::string> first, second;
};

/// Searches pairs of positions, breadth first, for two different paths that accept the same word.
class AmbiguitySearch {
public:
  explicit AmbiguitySearch(const Followers& followers)
      : followers(followers), width(followers.end() + 1), seen(2 * width * width) {}

  llvm::Expected<std::optional<TwoPaths>> run() {
    for (size_t i = 0, steps = 0; i < visits.size(); ++i) {
      Visit visit = visits[i];
      const auto& left = i == 0 ? followers.initials : followers.after[visit.left];
      const auto& right = i == 0 ? followers.initials : followers.after[visit.right];
      steps += left.size() * right.size();
      if (steps > MostRegularSteps)
        return llvm::createStringError("the machine is too large to test for ambiguity");
      for (Followers::Next p : left) {
        for (Followers::Next q : right) {
          bool parted = visit.hasParted || p.position != q.position || p.ways > 1;
          if (p.position != followers.end() && q.position != followers.end())
            reach({p.position, q.position, parted, i});
          else if (p.position == q.position && parted)
            return pathsTo(i);
        }
      }
    }
    return std::nullopt;
  }

private:
  struct Visit {
    uint32_t left = 0, right = 0;
    bool hasParted = false;
    size_t parent = 0;
  };

  LetterSet shared(const Visit& visit) const {
    return intersect(followers.arcs[visit.left].letters, followers.arcs[visit.right].letters);
  }

  void reach(const Visit& visit) {
    unsigned key = (visit.left * width + visit.right) * 2 + visit.hasParted;
    if (!seen.test(key) && !shared(visit).empty())
      visits.push_back(visit);
    seen.set(key);
  }

  TwoPaths pathsTo(size_t last) const {
    std::vector<Visit> path;
    for (size_t at = last; at != 0; at = visits[at].parent)
      path.push_back(visits[at]);
    TwoPaths result;
    for (const Visit& visit : llvm::reverse(path)) {
      result.word.push_back(sampleLetter(shared(visit)));
      result.first.push_back(followers.names[visit.left]);
      result.second.push_back(followers.names[visit.right]);
    }
    return result;
  }

  const Followers& followers;
  unsigned width;
  llvm::BitVector seen;
  std::vector<Visit> visits{{}};
};

/// The local sets of a language, and the machine of the words that they allow. Its state i + 1 is
/// "the last letter was of class i".
struct LocalSets {
  std::vector<std::string> initials, digrams, finals;
  NamedDfa closure;
};

LocalSets localSetsOf(const NamedDfa& dfa, const Alphabet& alphabet) {
  const std::vector<LetterSet>& classes = alphabet.classes();
  std::vector<llvm::BitVector> leaving(dfa.states.size(), llvm::BitVector(classes.size()));
  for (uint32_t state = 0; state < dfa.states.size(); ++state)
    for (auto [index, letters] : llvm::enumerate(classes))
      leaving[state][index] = dfa.next(state, letters.front().low).has_value();

  LocalSets sets;
  auto addState = [&](const llvm::BitVector& next, bool isFinal) {
    Dfa::State state;
    for (unsigned index : next.set_bits())
      for (LetterRange range : classes[index])
        state.arcs.push_back({range, index + 1});
    std::ranges::sort(state.arcs, {}, &LetterArc::letters);
    sets.closure.dfa.states.push_back(std::move(state));
    sets.closure.states.push_back({.isFinal = isFinal});
  };
  addState(leaving[0], dfa.isFinal(0));
  for (unsigned index : leaving[0].set_bits())
    sets.initials.push_back(alphabet.spell(classes[index]));
  for (const LetterSet& letters : classes) {
    llvm::BitVector next(classes.size());
    bool isFinal = false;
    for (uint32_t state = 0; state < dfa.states.size(); ++state) {
      if (std::optional<uint32_t> target = dfa.next(state, letters.front().low)) {
        next |= leaving[*target];
        isFinal |= dfa.isFinal(target);
      }
    }
    addState(next, isFinal);
    for (unsigned index : next.set_bits())
      sets.digrams.push_back(alphabet.spell(letters) + alphabet.separator() +
                             alphabet.spell(classes[index]));
    if (isFinal)
      sets.finals.push_back(alphabet.spell(letters));
  }
  return sets;
}

/// Appends the words of one length. `ends[k]` has the states that accept some word of k letters.
void appendWords(const Dfa& dfa, llvm::ArrayRef<llvm::BitVector> ends, size_t limit,
                 std::vector<Word>& words) {
  size_t length = ends.size() - 1;
  Word word;
  std::vector<uint32_t> states{0};
  uint32_t least = 0;
  while (words.size() < limit) {
    if (word.size() == length) {
      words.push_back(word);
    } else {
      const std::vector<LetterArc>& arcs = dfa.states[states.back()].arcs;
      auto arc = llvm::find_if(arcs, [&](const LetterArc& candidate) {
        return candidate.letters.high >= least && ends[length - word.size() - 1][candidate.target];
      });
      if (arc != arcs.end()) {
        word.push_back(std::max(std::exchange(least, 0), arc->letters.low));
        states.push_back(arc->target);
        continue;
      }
    }
    if (word.empty())
      return;
    least = word.back() + 1;
    word.pop_back();
    states.pop_back();
  }
}

} // namespace

llvm::Expected<Comparison> compareRegular(const RegularOperand& left, const RegularOperand& right,
                                          const Alphabet& alphabet) {
  auto both = workingDfas(left, right);
  if (!both)
    return both.takeError();
  const auto& [first, second] = *both;
  Comparison result{"the first", "the second"};
  if (std::optional<RegularDifference> found =
          distinguish(minimal(first), minimal(second), alphabet))
    result.difference = {alphabet.spellWord(found->word), found->isInLeft};
  return result;
}

llvm::Expected<std::vector<std::string>> listWords(const RegularOperand& operand,
                                                   const Alphabet& alphabet, ListBounds bounds,
                                                   bool rejected) {
  llvm::Expected<NamedDfa> given = workingDfa(operand);
  if (!given)
    return given.takeError();
  Dfa dfa = minimal(rejected ? complemented(*given, alphabet) : *given).dfa;

  std::vector<Word> words;
  std::vector<llvm::BitVector> ends;
  while (ends.size() <= bounds.maxLength && words.size() < bounds.limit) {
    if (ends.size() * std::max(dfa.states.size(), words.size()) > MostRegularSteps)
      return llvm::createStringError("the words are too long to list; lower --limit");
    llvm::BitVector states(dfa.states.size());
    for (auto [index, state] : llvm::enumerate(dfa.states))
      states[index] = ends.empty() ? state.tag != NotFinal
                                   : llvm::any_of(state.arcs, [&](const LetterArc& arc) {
                                       return ends.back().test(arc.target);
                                     });
    if (states.none())
      break;
    ends.push_back(std::move(states));
    if (ends.back().test(0))
      appendWords(dfa, ends, bounds.limit, words);
  }
  std::vector<std::string> texts;
  texts.reserve(words.size());
  for (const Word& word : words)
    texts.push_back(alphabet.spellWord(word));
  return texts;
}

MaybeRegular showRegularInfo(const RegularOperand& operand, const Alphabet& alphabet) {
  if (llvm::Error error = checkPositions(operand.machine))
    return error;
  Followers followers = findFollowers(operand.machine, alphabet);
  llvm::Expected<NamedDfa> subsets = subsetsOf(operand.machine);
  if (!subsets)
    return subsets.takeError();
  llvm::Expected<NamedDfa> direct = berrySethi(followers);
  if (!direct)
    return direct.takeError();
  llvm::Expected<std::optional<TwoPaths>> paths = AmbiguitySearch(followers).run();
  if (!paths)
    return paths.takeError();
  NamedDfa smallest = minimal(*subsets);
  LocalSets local = localSetsOf(smallest, alphabet);
  std::optional<RegularDifference> extra = distinguish(smallest, local.closure, alphabet);

  auto document = std::make_unique<RegularDocument>(alphabet);
  Section table;
  auto add = [&](const char* label, const char* key, std::string text, llvm::json::Value value) {
    table.rows.push_back({label, std::move(text)});
    document->facts.emplace_back(key, std::move(value));
  };
  auto addWord = [&](const char* key, const Word* word) {
    document->facts.emplace_back(key,
                                 word ? llvm::json::Value(alphabet.spellWord(*word)) : nullptr);
  };

  const std::optional<TwoPaths>& found = *paths;
  std::string ambiguity = "no";
  if (found && operand.origin == RegularOperand::Origin::Grammar)
    ambiguity = fmt::format("yes: \"{}\" has two derivations", alphabet.spellWord(found->word));
  else if (found && found->first != found->second)
    ambiguity = fmt::format("yes: \"{}\" is both {} and {}", alphabet.spellWord(found->word),
                            llvm::join(found->first, " "), llvm::join(found->second, " "));
  else if (found)
    ambiguity =
        fmt::format("yes: \"{}\" has two {} with the same numbered letters",
                    alphabet.spellWord(found->word), operand.expression ? "derivations" : "paths");
  if (operand.expression) {
    std::string numbered = printRegex(operand.expression, alphabet, RegexStyle::Numbered);
    add("numbered", "numbered", numbered, numbered);
  }
  bool isComputed = operand.origin == RegularOperand::Origin::Computed;
  if (isComputed)
    add("ambiguous", "ambiguous", "not defined with ¬, ∩ or ∖", nullptr);
  else
    add("ambiguous", "ambiguous", ambiguity, found.has_value());
  addWord("witness", found ? &found->word : nullptr);
  add("local", "local",
      extra ? fmt::format("no: the sets below allow \"{}\", which is not in the language",
                          alphabet.spellWord(extra->word))
            : "yes",
      !extra);
  addWord("local_witness", extra ? &extra->word : nullptr);
  add("nullable", "nullable", smallest.isFinal(0) ? "yes" : "no", smallest.isFinal(0));
  add("initials", "initials", braced(local.initials), local.initials);
  add("digrams", "digrams", braced(local.digrams), local.digrams);
  add("finals", "finals", braced(local.finals), local.finals);
  auto addSize = [&](const char* label, const char* key, size_t size) {
    add(label, key, std::to_string(size), size);
  };
  if (operand.expression)
    addSize("Thompson states", "thompson_states", operand.machine.states.size());
  else if (operand.origin == RegularOperand::Origin::Drawn)
    addSize("drawn states", "drawn_states", operand.machine.states.size());
  else if (!isComputed)
    addSize("grammar states", "grammar_states", operand.machine.states.size());
  if (!isComputed) {
    addSize("Berry-Sethi states", "berry_sethi_states", direct->states.size());
    addSize("subset states", "subset_states", subsets->states.size());
  }
  addSize("minimal states", "minimal_states", smallest.states.size());
  document->steps.push_back(std::move(table));
  return document;
}

} // namespace anoa::course
