#include "anoa/Automata/Recursion.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"

#include <map>

namespace anoa {
namespace {

constexpr uint32_t EndLetter = MaxCodePoint + 1;
/// Each fragment has two letters, the second for where its case is ignored.
constexpr uint32_t FirstCallLetter = EndLetter + 1;

Regex specialLetter(uint32_t letter, Span span) {
  return {
      .kind = Regex::Kind::Letters, .letters = {{letter, letter}}, .span = span, .hasCall = true};
}

/// How the matches of a regex begin.
struct Beginnings {
  /// With the letters of the calls that can come first.
  LetterSet first;
  bool mayBeEmpty = false;
  bool mayBeEmptyAtEnd = false;
  /// A short match.
  std::optional<std::string> sample;

  friend bool operator==(const Beginnings&, const Beginnings&) = default;
};

/// The pattern under EndLetter, which sorts first, and each callee under its letter.
using Bodies = std::map<uint32_t, RegexRef>;

class BeginningsFinder {
public:
  explicit BeginningsFinder(const Bodies& bodies) {
    for (bool hasGrown = true; hasGrown;) {
      hasGrown = false;
      known.clear();
      for (const auto& [letter, body] : llvm::reverse(bodies)) {
        Beginnings found = of(body);
        if (ofBody[letter].sample)
          found.sample = ofBody[letter].sample;
        hasGrown |= std::exchange(ofBody[letter], found) != found;
      }
    }
  }

  std::map<uint32_t, Beginnings> ofBody;

private:
  static std::optional<std::string> sampleOf(const LetterSet& letters) {
    for (LetterRange liked : {LetterRange{'a', 'z'}, {'!', '~'}, {0, MaxByte}})
      if (LetterSet found = intersect(letters, {liked}); !found.empty())
        return std::string(1, static_cast<char>(found[0].low));
    return std::nullopt;
  }

  Beginnings of(const RegexRef& regex) {
    if (auto found = known.find(regex.get()); found != known.end())
      return found->second;
    Beginnings found = regex->kind == Regex::Kind::Letters  ? ofLetters(*regex)
                       : regex->kind == Regex::Kind::Choice ? ofChoice(*regex)
                                                            : ofRow(*regex);
    return known[regex.get()] = std::move(found);
  }

  Beginnings ofLetters(const Regex& node) {
    if (!node.hasCall)
      return {.first = node.letters, .sample = sampleOf(node.letters)};
    if (node.letters[0].low == EndLetter)
      return {.mayBeEmptyAtEnd = true, .sample = ""};
    Beginnings callee = ofBody[node.letters[0].low];
    callee.first = unite(callee.first, node.letters);
    return callee;
  }

  Beginnings ofChoice(const Regex& choice) {
    Beginnings all;
    for (const RegexRef& child : choice.children) {
      Beginnings one = of(child);
      all.first = unite(all.first, one.first);
      all.mayBeEmpty |= one.mayBeEmpty;
      all.mayBeEmptyAtEnd |= one.mayBeEmptyAtEnd;
      if (!all.sample)
        all.sample = std::move(one.sample);
    }
    return all;
  }

  /// A Sequence or a Repeat.
  Beginnings ofRow(const Regex& row) {
    uint32_t count = row.kind == Regex::Kind::Repeat ? row.min : 1;
    Beginnings all{.mayBeEmpty = true, .mayBeEmptyAtEnd = true, .sample = ""};
    for (const RegexRef& child : row.children) {
      Beginnings one = of(child);
      if (all.mayBeEmpty)
        all.first = unite(all.first, one.first);
      if (count == 0)
        continue;
      all.mayBeEmpty &= one.mayBeEmpty;
      all.mayBeEmptyAtEnd &= one.mayBeEmptyAtEnd;
      if (!one.sample)
        all.sample.reset();
      for (uint32_t i = 0; i < count && all.sample && all.sample->size() < limits::Repetition; ++i)
        *all.sample += *one.sample;
    }
    return all;
  }

  llvm::DenseMap<const Regex*, Beginnings> known;
};

/// Nothing if they are too many.
std::optional<Bodies> findBodies(const RegexRef& regex,
                                 llvm::function_ref<RegexRef(uint32_t)> fragment, bool bytes) {
  Bodies bodies{{EndLetter, regex}};
  std::vector<RegexRef> work{regex};
  while (!work.empty() && bodies.size() <= limits::Nesting) {
    RegexRef body = std::move(work.back());
    work.pop_back();
    mapLetters(body, [&](const Regex& node) {
      if (node.hasCall && !bodies.contains(node.letters[0].low)) {
        uint32_t number = node.letters[0].low - FirstCallLetter;
        RegexRef callee = fragment(number / 2);
        bodies[node.letters[0].low] =
            work.emplace_back(number % 2 ? foldCase(callee, bytes) : callee);
      }
      return makeSequence({});
    });
  }
  return work.empty() ? std::optional(std::move(bodies)) : std::nullopt;
}

/// Says whether more can be appended.
bool appendFixedStart(const RegexRef& regex, std::vector<RegexRef>& start, size_t& steps) {
  constexpr size_t MostSteps = 12;
  if (++steps > MostSteps)
    return false;
  if (regex->kind == Regex::Kind::Sequence)
    return llvm::all_of(regex->children, [&](const RegexRef& child) {
      return appendFixedStart(child, start, steps);
    });
  if (regex->kind != Regex::Kind::Letters || regex->hasCall)
    return false;
  start.push_back(regex);
  return true;
}

RegexRef openingOf(const Bodies& bodies) {
  std::vector<RegexRef> start;
  size_t steps = 0;
  appendFixedStart(bodies.at(EndLetter), start, steps);
  if (!start.empty())
    return makeSequence(std::move(start));
  return makeLetters(
      intersect(BeginningsFinder(bodies).ofBody[EndLetter].first, {{0, MaxCodePoint}}));
}

RegexRef withFirstBytes(const RegexRef& body, const std::map<uint32_t, Beginnings>& beginnings) {
  return mapLetters(body, [&](const Regex& node) -> RegexRef {
    if (!node.hasCall || node.letters[0].low == EndLetter)
      return makeLetters(node.letters);
    const Beginnings& callee = beginnings.at(node.letters[0].low);
    std::vector<RegexRef> ways{makeSequence(
        {makeLetters(intersect(callee.first, {{0, MaxByte}})), makeLetters(node.letters)})};
    if (callee.mayBeEmptyAtEnd)
      ways.push_back(callee.mayBeEmpty ? makeSequence({}) : makeLetter(EndLetter));
    return makeChoice(std::move(ways));
  });
}

/// Turns the arcs for calls into cuts, and those for the end into tags.
void settleSpecialArcs(Dfa& dfa, const Bodies& bodies) {
  using Tag = PatternContext::Lookahead::Tag;
  std::vector<std::optional<uint32_t>> afterEnd(dfa.states.size());
  for (auto [state, next] : llvm::zip(dfa.states, afterEnd)) {
    for (const LetterArc& arc : state.arcs) {
      for (auto [body, start] : llvm::zip(bodies, dfa.starts)) {
        if (body.first < arc.letters.low || body.first > arc.letters.high)
          continue;
        if (body.first == EndLetter)
          next = arc.target;
        else
          state.cuts.push_back({start, arc.target});
      }
    }
    std::erase_if(state.arcs, [](const LetterArc& arc) { return arc.letters.low > MaxByte; });
  }
  for (bool hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (auto [state, next] : llvm::zip(dfa.states, afterEnd)) {
      if (state.tag == NotFinal && next && dfa.states[*next].tag != NotFinal) {
        state.tag = Tag::FitsAtEndOfInput;
        hasGrown = true;
      }
    }
  }
}

} // namespace

RegexRef makeCall(uint32_t fragment, Span span) {
  uint32_t letter = FirstCallLetter + 2 * fragment;
  Regex call = specialLetter(letter, span);
  call.caseless = std::make_shared<const Regex>(specialLetter(letter + 1, span));
  return std::make_shared<const Regex>(std::move(call));
}

RegexRef makeEndOfInput(Span span) {
  return std::make_shared<const Regex>(specialLetter(EndLetter, span));
}

std::variant<RecursivePattern, RecursionFailure>
makeRecursive(const RegexRef& regex, llvm::function_ref<RegexRef(uint32_t)> fragment, bool bytes) {
  using Failure = RecursionFailure;
  std::optional<Bodies> bodies = findBodies(regex, fragment, bytes);
  if (!bodies)
    return Failure{Failure::Kind::TooLarge};
  RegexRef opening = openingOf(*bodies);
  if (!bytes)
    for (RegexRef& body : llvm::make_second_range(*bodies))
      body = toUtf8(body);
  std::map<uint32_t, Beginnings> beginnings = BeginningsFinder(*bodies).ofBody;
  for (const auto& [letter, own] : beginnings)
    if (contains(own.first, letter))
      return Failure{Failure::Kind::LeftRecursion, (letter - FirstCallLetter) / 2};
  if (!beginnings[EndLetter].sample)
    return Failure{Failure::Kind::NoText};

  Nfa nfa;
  for (const RegexRef& body : llvm::make_second_range(*bodies)) {
    std::optional<uint32_t> first =
        addRegex(nfa, withFirstBytes(body, beginnings), PatternContext::Lookahead::Fits,
                 limits::ScannerStates);
    if (!first)
      return Failure{Failure::Kind::TooLarge};
    nfa.starts.push_back(*first);
  }
  std::optional<SubsetDfa> subsets = determinize(nfa, limits::ScannerStates);
  if (!subsets)
    return Failure{Failure::Kind::TooLarge};
  PatternContext::Delimited delimited{.automata = minimize(subsets->dfa).dfa,
                                      .sample = *beginnings[EndLetter].sample,
                                      .isRecursive = true};
  settleSpecialArcs(delimited.automata, *bodies);
  return RecursivePattern{std::move(opening),
                          std::make_shared<const PatternContext::Delimited>(std::move(delimited))};
}

} // namespace anoa
