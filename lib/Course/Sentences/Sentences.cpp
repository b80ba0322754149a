#include "anoa/Course/Sentences.h"

#include "../EntrySpan.h"
#include "SentenceWriter.h"
#include "Slices.h"

#include "llvm/ADT/StringSet.h"

#include <algorithm>
#include <cassert>
#include <random>

namespace anoa::course {
namespace {

/// A net whose first machines have the sentences of those of `net`, but for the ones in which a
/// token follows `EOF`. It has no start machines.
Net withNothingAfterEnd(const Net& net) {
  // Each machine has a copy for each way to begin and end, before the end token or after it. Each
  // copy has every state twice, for before and for after.
  enum Copy : uint32_t { Whole, Before, Across, After, CopyCount };
  auto stateOf = [&](uint32_t copy, bool isAfter, StateId state) {
    return StateId((2 * copy + isAfter) * net.states.size() + state.index());
  };
  auto ruleOf = [&](uint32_t copy, RuleId rule) {
    return RuleId(copy * net.machines.size() + rule.index());
  };
  Net result;
  result.tokenPrecedence = net.tokenPrecedence;
  for (uint32_t copy = Whole; copy < CopyCount; ++copy) {
    for (const Machine& machine : net.machines)
      result.machines.add({machine.kind, stateOf(copy, copy == After, machine.initial), {}, {}});
    for (bool isAfter : {false, true}) {
      for (const NetState& state : net.states) {
        NetState made{ruleOf(copy, state.machine), state.number, {}, {}};
        if (copy == Whole || isAfter == (copy != Before))
          made.exits = state.exits;
        auto add = [&](Symbol symbol, bool endsAfter, const Arc& arc) {
          made.arcs.push_back({symbol, stateOf(copy, endsAfter, arc.target), {}});
        };
        for (const Arc& arc : state.arcs) {
          if (arc.symbol.isRule())
            add(ruleOf(isAfter ? After : Across, arc.symbol.rule()), true, arc);
          if (arc.symbol.isRule() && !isAfter)
            add(ruleOf(Before, arc.symbol.rule()), false, arc);
          if (arc.symbol == EndToken || (arc.symbol.isToken() && !isAfter))
            add(arc.symbol, arc.symbol == EndToken, arc);
        }
        std::ranges::sort(made.arcs, {}, &Arc::symbol);
        RuleId machine = made.machine;
        result.machines[machine].states.push_back(result.states.add(std::move(made)));
      }
    }
  }
  return result;
}

std::optional<Net> netOfSentences(const Grammar& grammar, Diagnostics& diagnostics) {
  std::optional<Net> net = buildNet(grammar, NetKind::Bare, diagnostics);
  if (net && grammar.readsEnd)
    return withNothingAfterEnd(*net);
  return net;
}

/// Numbers the tokens of one or two grammars by name, with a literal's text as its name.
class TokenLetters {
public:
  explicit TokenLetters(llvm::ArrayRef<const Grammar*> grammars) {
    for (const Grammar* grammar : grammars)
      llvm::append_range(keys, keysOf(*grammar));
    llvm::sort(keys);
  }

  IdVector<TokenId, uint32_t> of(const Grammar& grammar) const {
    IdVector<TokenId, uint32_t> letters;
    for (const Key& key : keysOf(grammar))
      letters.add(llvm::lower_bound(keys, key) - keys.begin());
    return letters;
  }

  std::vector<TokenId> tokensOf(const Grammar& grammar, const Letters& word) {
    if (&grammar != std::exchange(lastGrammar, &grammar)) {
      IdVector<TokenId, uint32_t> letters = of(grammar);
      tokens.assign(keys.size(), {});
      for (TokenId token : grammar.tokens.ids())
        tokens[letters[token]] = token;
    }
    std::vector<TokenId> result;
    for (uint32_t letter : word)
      result.push_back(tokens[letter]);
    return result;
  }

private:
  /// The text or name, and the name of a token that shares its text with an earlier one.
  using Key = std::tuple<std::string, bool, std::string>;

  static std::vector<Key> keysOf(const Grammar& grammar) {
    std::vector<Key> result;
    llvm::StringSet<> texts;
    for (const Token& token : grammar.tokens)
      result.emplace_back(token.literal.value_or(token.name), token.literal.has_value(),
                          token.literal && !texts.insert(*token.literal).second ? token.name : "");
    return result;
  }

  std::vector<Key> keys;
  const Grammar* lastGrammar = nullptr;
  std::vector<TokenId> tokens;
};

/// Walks the net at random. Each open rule has some slack: the tokens that it may spend beyond its
/// shortest way out. What a call does not spend goes back to its caller.
class RandomWalker {
public:
  RandomWalker(const Net& net, uint64_t seed) : ways(net), net(net), random(seed) {}

  /// Most walks end early, so this takes the longest of a few.
  std::vector<TokenId> sentence(StateId root, size_t maxLength) {
    constexpr int MostWalks = 8;
    size_t slack = pick(maxLength - std::min(maxLength, ways.from(root)) + 1);
    std::vector<TokenId> longest = walk(root, slack, maxLength);
    for (int walks = 1; walks < MostWalks && longest.size() < ways.from(root) + slack / 2; ++walks)
      if (std::vector<TokenId> tokens = walk(root, slack, maxLength);
          tokens.size() > longest.size())
        longest = std::move(tokens);
    return longest;
  }

  ShortestSentences ways;

private:
  struct Frame {
    StateId state;
    size_t slack;
  };

  std::vector<TokenId> walk(StateId root, size_t slack, size_t maxLength) {
    // Empty and copy rules cost no slack, so free choices are counted too.
    size_t freeChoices = 1000 + 100 * maxLength;
    std::vector<TokenId> tokens;
    for (std::vector<Frame> stack{{root, slack}}; !stack.empty();) {
      Frame& frame = stack.back();
      bool isFree = freeChoices != 0;
      freeChoices -= isFree;
      const Arc* arc = isFree                        ? choose(frame)
                       : ways.from(frame.state) == 0 ? nullptr
                                                     : ways.firstArc(frame.state);
      if (!arc) {
        size_t unspent = frame.slack;
        stack.pop_back();
        if (!stack.empty())
          stack.back().slack += unspent;
        continue;
      }
      frame.slack -= ways.through(*arc) - ways.from(frame.state);
      frame.state = arc->target;
      if (arc->symbol.isRule()) {
        size_t given = net.states[frame.state].arcs.empty() ? frame.slack : pick(frame.slack + 1);
        frame.slack -= given;
        stack.push_back({net.machines[arc->symbol.rule()].initial, given});
      } else if (arc->symbol != EndToken) {
        tokens.push_back(arc->symbol.token());
      }
    }
    return tokens;
  }

  /// Uses no standard distribution, since those differ between C++ libraries.
  size_t pick(size_t bound) { return random() % bound; }

  /// Null to leave the machine. With slack to spend, ways that spend some are likelier.
  const Arc* choose(const Frame& frame) {
    std::vector<const Arc*> options(net.states[frame.state].isFinal() ? 1 : 0);
    for (const Arc& arc : net.states[frame.state].arcs)
      if (size_t extra = ways.through(arc) - ways.from(frame.state); extra <= frame.slack)
        options.insert(options.end(), extra == 0 ? 1 : std::min<size_t>(frame.slack / extra, 4),
                       &arc);
    assert(!options.empty() && "the shortest way out needs no slack");
    return options[pick(options.size())];
  }

  const Net& net;
  std::mt19937_64 random;
};

} // namespace

std::optional<std::vector<std::string>> shortestSentences(const Grammar& grammar, ListBounds bounds,
                                                          SentenceForm form,
                                                          Diagnostics& diagnostics) {
  std::optional<Net> net = netOfSentences(grammar, diagnostics);
  if (!net)
    return std::nullopt;
  TokenLetters letters(&grammar);
  Slices slices;
  Slicer slicer(*net, grammar.entries[0], letters.of(grammar), slices);
  if (slicer.shortest() > bounds.maxLength)
    diagnostics.note({"no-short-sentence"}, entrySpan(grammar),
                     "there is no sentence of up to {} tokens", bounds.maxLength);
  std::vector<Letters> words;
  for (size_t length = 0; length <= bounds.maxLength && words.size() < bounds.limit; ++length) {
    SliceId slice = slicer.next();
    if (slices.isExhausted()) {
      diagnostics.warning({"sentence-search-stopped"}, entrySpan(grammar),
                          "the list stops before the sentences of {} tokens, which take too long "
                          "to work out; --random makes longer ones",
                          length);
      break;
    }
    slices.list(slice, bounds.limit, words);
  }
  SentenceWriter write(grammar, form, diagnostics);
  std::vector<std::string> sentences;
  sentences.reserve(words.size());
  for (const Letters& word : words)
    sentences.push_back(write(letters.tokensOf(grammar, word)));
  return sentences;
}

std::optional<std::vector<std::string>> randomSentences(const Grammar& grammar, ListBounds bounds,
                                                        uint64_t seed, SentenceForm form,
                                                        Diagnostics& diagnostics) {
  constexpr size_t MostRandomTokens = 10000000;
  std::optional<Net> net = netOfSentences(grammar, diagnostics);
  if (!net)
    return std::nullopt;
  RandomWalker walker(*net, seed);
  StateId root = net->machines[grammar.entries[0]].initial;
  size_t longest =
      std::max<size_t>({static_cast<size_t>(walker.ways.from(root)), bounds.maxLength, 1});
  if (walker.ways.from(root) == Impossible) {
    diagnostics.error({"empty-language"}, entrySpan(grammar),
                      "every sentence of this rule holds `error`");
    return std::nullopt;
  }
  if (bounds.limit > MostRandomTokens / longest) {
    diagnostics.error({"sentence-limit"}, entrySpan(grammar),
                      "{} sentences of up to {} tokens pass the limit of {} tokens in all",
                      bounds.limit, longest, MostRandomTokens);
    return std::nullopt;
  }
  SentenceWriter write(grammar, form, diagnostics);
  std::vector<std::string> sentences;
  while (sentences.size() < bounds.limit)
    sentences.push_back(write(walker.sentence(root, bounds.maxLength)));
  return sentences;
}

std::optional<Comparison> compareGrammars(const Grammar& first, const Grammar& second,
                                          size_t maxLength, Diagnostics& aboutFirst,
                                          Diagnostics& aboutSecond) {
  std::optional<Net> firstNet = netOfSentences(first, aboutFirst);
  std::optional<Net> secondNet = netOfSentences(second, aboutSecond);
  if (!firstNet || !secondNet)
    return std::nullopt;
  TokenLetters letters({&first, &second});
  Slices slices;
  Slicer left(*firstNet, first.entries[0], letters.of(first), slices);
  Slicer right(*secondNet, second.entries[0], letters.of(second), slices);
  Comparison result{.checkedLength = 0};
  for (size_t length = 0; length <= maxLength && !result.difference; ++length) {
    SliceId a = left.next();
    SliceId b = right.next();
    if (slices.isExhausted()) {
      aboutFirst.warning({"sentence-search-stopped"}, entrySpan(first),
                         "the sentences of {} tokens take too long to compare", length);
      break;
    }
    result.checkedLength = length;
    if (a == b)
      continue;
    auto [word, isInFirst] = slices.difference(a, b);
    const Grammar& owner = isInFirst ? first : second;
    SentenceWriter write(owner, SentenceForm::Text, isInFirst ? aboutFirst : aboutSecond);
    std::vector<TokenId> tokens = letters.tokensOf(owner, word);
    result.difference = {write(tokens), isInFirst};
    // The other grammar may well parse this text, as other tokens.
    const Grammar& other = isInFirst ? second : first;
    Diagnostics ignored;
    SentenceWriter writeOther(other, SentenceForm::Text, ignored);
    std::optional<std::vector<TokenId>> scanned = writeOther.scan(result.difference->word);
    if (scanned && !scanned->empty() && *scanned != letters.tokensOf(other, word)) {
      result.difference->tokens = write.namesOf(tokens);
      result.difference->otherTokens = writeOther.namesOf(*scanned);
    }
  }
  return result;
}

} // namespace anoa::course
