// The runtime's parsers on random grammars, against each other and against a slow reference.
// ANOA_TEST_COUNT sets the number of grammars.
#include "Parsers.h"

#include <map>
#include <random>
#include <set>

namespace anoa::test {
namespace {

class RandomSpecs {
public:
  explicit RandomSpecs(unsigned seed) : random(seed) {}

  std::string spec(bool withPrecedence) {
    std::string text;
    for (const char* token : {"'a'", "'b'", "'c'"})
      if (withPrecedence && below(4) != 0)
        text += fmt::format("%{} {};\n", pick({"left", "right", "nonassoc"}), token);
    // The first shape of S tends to make the paths of A converge.
    text += fmt::format("S : {} ;\n", below(4) == 0 ? "A 'c' | 'a' A 'b'" : choice(0));
    for (const char* rule : {"A", "B"})
      text += fmt::format("{} : {} ;\n", rule, choice(0));
    return text;
  }

  /// The start of a random walk through the net, at times with a letter changed.
  std::string word(const Parsers& parsers, size_t longest) {
    const Net& net = parsers.syntax.net;
    std::string text;
    std::vector<StateId> stack{net.machines[RuleId(0)].initial};
    for (int steps = 0; steps < 100 && !stack.empty() && text.size() < longest; ++steps) {
      const NetState& state = net.states[stack.back()];
      size_t choice = below(state.arcs.size() + state.isFinal());
      stack.pop_back();
      if (choice == state.arcs.size())
        continue;
      const Arc& arc = state.arcs[choice];
      stack.push_back(arc.target);
      if (arc.symbol.isRule())
        stack.push_back(net.machines[arc.symbol.rule()].initial);
      else
        text += parsers.grammar.tokens[arc.symbol.token()].literal.value_or("c");
    }
    if (below(3) == 0)
      text.replace(below(text.size() + 1), below(2), pick({"a", "b", "c", ""}));
    return text;
  }

private:
  unsigned below(unsigned bound) { return random() % bound; }
  std::string pick(std::initializer_list<const char*> words) {
    return words.begin()[below(words.size())];
  }

  std::string choice(unsigned depth) {
    std::string text;
    for (unsigned left = 1 + below(3 - depth); left > 0; --left) {
      for (unsigned length = below(4); length > 0; --length) {
        text += depth == 0 && below(7) == 0 ? "(" + choice(1) + ")"
                                            : pick({"'a'", "'b'", "'c'", "'a'", "S", "A", "B"});
        text += below(6) == 0 ? pick({"* ", "+ ", "? "}) : " ";
      }
      text += left > 1 ? "| " : "";
    }
    return text;
  }

  std::mt19937 random;
};

unsigned grammarCount(unsigned usual) {
  const char* count = std::getenv("ANOA_TEST_COUNT");
  return count ? std::stoi(count) : usual;
}

/// Tries every split of every stretch of a text whose tokens are its letters.
class Reference {
public:
  struct Reading {
    /// 2 stands for any more.
    unsigned count = 0;
    /// By the documented rule, which compares `key`: the children, and for each from the last
    /// its length and its rule.
    std::string tree;
    std::vector<size_t> key;
  };

  Reference(const Parsers& parsers, const std::string& text)
      : grammar(parsers.grammar), net(parsers.syntax.net), text(text) {
    for (size_t length = 0; length <= text.size(); ++length) {
      for (size_t begin = 0; begin + length <= text.size(); ++begin) {
        // A stretch may depend on itself through empty or single children.
        for (bool changed = true; changed;) {
          changed = false;
          for (RuleId rule : grammar.rules.ids()) {
            if (parsers.syntax.guides.follow[rule].empty())
              continue;
            Reading found = read(rule, begin, begin + length);
            Reading& known = rules[{rule, begin, begin + length}];
            if (!parsers.syntax.circularDerivations.empty() && found.count > 1)
              found.tree.clear();
            changed |= found.count != known.count || found.tree != known.tree;
            known = found;
          }
        }
      }
    }
  }

  const Reading& whole() { return rules[{RuleId(0), 0, text.size()}]; }

private:
  static void merge(Reading& into, const Reading& other) {
    if (other.count != 0 && (into.count == 0 || other.key < into.key))
      into = {into.count, other.tree, other.key};
    into.count = std::min(2U, into.count + other.count);
  }

  Reading child(Symbol symbol, size_t begin, size_t end) {
    if (symbol.isRule())
      return rules[{symbol.rule(), begin, end}];
    return {grammar.tokens[symbol.token()].literal == text.substr(begin, end - begin),
            grammar.nameOf(symbol)};
  }

  /// Paths of 0, 1, 2... children. A place that shorter ones have reached twice adds nothing.
  Reading read(RuleId rule, size_t begin, size_t end) {
    using Paths = std::map<std::pair<StateId, size_t>, Reading>;
    Paths paths{{{net.machines[rule].initial, begin}, {1, "(" + grammar.rules[rule].name, {0}}}};
    Reading best;
    Paths reached;
    for (size_t length = 0; !paths.empty(); ++length) {
      Paths longer;
      for (const auto& [place, path] : paths) {
        auto [state, at] = place;
        if (std::exchange(reached[place].count, reached[place].count + path.count) >= 2)
          continue;
        if (at == end && net.states[state].isFinal())
          merge(best, {path.count, path.tree + ")", path.key});
        for (const Arc& arc : net.states[state].arcs) {
          for (size_t to = at; to <= end; ++to) {
            Reading next = child(arc.symbol, at, to);
            if (next.count == 0)
              continue;
            std::vector<size_t> key{length + 1, to - at,
                                    arc.symbol.isRule() ? arc.symbol.rule().index() + 1 : 0};
            key.insert(key.end(), path.key.begin() + 1, path.key.end());
            merge(longer[{arc.target, to}],
                  {path.count * next.count, path.tree + " " + next.tree, key});
          }
        }
      }
      paths = std::move(longer);
    }
    return best;
  }

  const Grammar& grammar;
  const Net& net;
  std::string text;
  std::map<std::tuple<RuleId, size_t, size_t>, Reading> rules;
};

/// What can follow the longest prefix of `text` that some sentence starts with.
std::vector<std::string_view> expectedByVector(const Parsers& parsers, const std::string& text) {
  const Net& net = parsers.syntax.net;
  std::vector<TokenId> tokens;
  for (char letter : text) {
    tokens.emplace_back();
    for (TokenId token : parsers.grammar.tokens.ids())
      if (parsers.grammar.tokens[token].literal == std::string(1, letter))
        tokens.back() = token;
  }
  std::set<TokenId> next;
  EarleyVector sets = std::get<EarleyVector>(earleyVector(net, 0, tokens, SIZE_MAX));
  for (auto [state, origin] : sets.back()) {
    if (origin == 0 && net.states[state].machine == RuleId(0) && net.states[state].isFinal())
      next.insert(EndToken);
    for (const Arc& arc : net.states[state].arcs)
      if (arc.symbol.isToken())
        next.insert(arc.symbol.token());
  }
  std::vector<std::string_view> names;
  names.reserve(next.size());
  for (TokenId token : next)
    names.emplace_back(parsers.lrTables.view().names.descriptions[token.index()]);
  return names;
}

std::string textOfLeaves(const Tree& tree) {
  std::string text;
  for (size_t i = 0; i < tree.size(); ++i)
    if (tree[i].is_token())
      text += tree[i].text();
  return text;
}

TEST(RandomGrammars, EarleyAgreesWithTheReference) {
  unsigned ambiguous = 0;
  unsigned plain = 0;
  for (unsigned seed = 0; seed < grammarCount(200); ++seed) {
    RandomSpecs random(seed);
    std::string spec = random.spec(false);
    std::optional<Parsers> parsers = Parsers::tryBuild(spec);
    for (int i = 0; parsers && i < 8; ++i) {
      std::string text = random.word(*parsers, 5);
      SCOPED_TRACE(spec + text);
      Parse parse = parsers->earley(text);
      Reference::Reading reading = Reference(*parsers, text).whole();
      ASSERT_EQ(parse.outcome == rt::Outcome::accepted, reading.count != 0);
      ASSERT_EQ(textOfLeaves(*parse.tree), text);
      if (reading.count == 0) {
        ASSERT_EQ(parse.report.expected, expectedByVector(*parsers, text));
        continue;
      }
      ++(reading.count == 1 ? plain : ambiguous);
      ASSERT_EQ(parse.report.diagnostics.empty(), reading.count == 1);
      if (reading.count == 1 || parsers->syntax.circularDerivations.empty()) {
        ASSERT_EQ(parse.printed(), reading.tree);
      }
    }
  }
  EXPECT_GT(ambiguous, 30U);
  EXPECT_GT(plain, 30U);
}

TEST(RandomGrammars, EveryParserSaysTheSame) {
  unsigned settled = 0;
  unsigned converging = 0;
  for (unsigned seed = 0; seed < grammarCount(5000); ++seed) {
    RandomSpecs random(seed);
    std::string spec = random.spec(true);
    std::optional<Parsers> parsers = Parsers::tryBuild(spec);
    if (!parsers || !parsers->isDeterministic())
      continue;
    const LrAutomaton& automaton = parsers->syntax.automaton;
    settled += !automaton.resolutions.empty();
    converging += llvm::any_of(automaton.states, [](auto& s) { return !s.convergences.empty(); });
    PackedTables canonical = parsers->pack(LrMethod::Canonical);
    for (int i = 0; i < 12; ++i) {
      std::string text = random.word(*parsers, 12);
      SCOPED_TRACE(spec + text);
      Parse parse = parsers->shiftReduce(text);
      ASSERT_EQ(textOfLeaves(*parse.tree), text);
      auto compare = [&](const Parse& other) {
        ASSERT_EQ(parse.messages, other.messages);
        ASSERT_EQ(parse.report.expected, other.report.expected);
        if (!parse.tree->root().is_unfinished()) {
          ASSERT_EQ(parse.printed(), other.printed());
        }
      };
      ASSERT_NO_FATAL_FAILURE(compare(parseWith(canonical.view(), text)));
      ASSERT_NO_FATAL_FAILURE(compare(parsers->earley(text)));
    }
  }
  EXPECT_GT(settled, 20U);
  EXPECT_GT(converging, 0U);
}

TEST(RandomGrammars, ErrorRulesAccountForAllTheText) {
  unsigned recovered = 0;
  for (unsigned seed = 0; seed < grammarCount(1500); ++seed) {
    RandomSpecs random(seed);
    std::string spec = random.spec(false);
    spec += seed % 2 ? "A : error 'c' ;" : "B : 'b' error ; S : error ;";
    std::optional<Parsers> parsers = Parsers::tryBuild(spec);
    for (int i = 0; parsers && i < 6; ++i) {
      std::string text = random.word(*parsers, 6) + random.word(*parsers, 6);
      SCOPED_TRACE(spec + text);
      // The shift-reduce parser runs even with conflicts, which may make it go round in circles.
      for (const Parse& parse : {parsers->earley(text), parsers->shiftReduce(text)}) {
        ASSERT_TRUE(parse.tree);
        ASSERT_EQ(textOfLeaves(*parse.tree), text);
        recovered += parse.outcome == rt::Outcome::recovered;
      }
    }
  }
  EXPECT_GT(recovered, 100U);
}

} // namespace
} // namespace anoa::test
