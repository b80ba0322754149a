// Small interpreters of the LR automata and of the descent plan must give the same trees.
#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/Reader/Reader.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <random>
#include <set>

namespace anoa {
namespace {

using Word = std::vector<TokenId>;
/// Empty for a rejected word.
using TreeText = std::string;

std::string nodeText(RuleId rule, const std::string& children) {
  return fmt::format("({}{})", rule.index(), children);
}

TreeText parseBottomUp(const Net& net, const LrAutomaton& automaton, const Word& word) {
  struct Entry {
    LrStateId state;
    Symbol symbol;
    std::string text;
  };
  std::vector<Entry> stack{{automaton.initials[0]}};
  size_t at = 0;
  // Precedence can make a parser reduce empty rules for ever.
  for (int steps = 0; steps < 500; ++steps) {
    const LrState& state = automaton.states[stack.back().state];
    TokenId token = at < word.size() ? word[at] : EndToken;
    if (LrStateId next = state.next(token)) {
      if (token == EndToken)
        return stack.back().text;
      stack.push_back({next, token, fmt::format(" t{}", word[at++].index())});
      continue;
    }
    std::optional<Move> move = state.choice.on(token);
    if (!move || move == Move::reject())
      return "";
    const LrReduction* reduction = &state.reductions[move->index];
    RuleId rule = net.states[reduction->item].machine;
    std::string children;
    for (StateId item = reduction->item; item != net.machines[rule].initial;) {
      Entry top = stack.back();
      stack.pop_back();
      children = top.text + children;
      const std::vector<LrItem>& items = automaton.states[stack.back().state].items;
      auto source = llvm::find_if(items, [&](const LrItem& candidate) {
        const Arc* arc = net.states[candidate.state].arcOn(top.symbol);
        return arc && arc->target == item && candidate.lookahead.contains(token);
      });
      if (source == items.end())
        return "";
      item = source->state;
    }
    stack.push_back(
        {automaton.states[stack.back().state].next(rule), rule, nodeText(rule, children)});
  }
  return "";
}

class TopDownParser {
public:
  TopDownParser(const Net& net, const DescentPlan& plan, const Word& word)
      : net(net), plan(plan), word(word) {}

  TreeText parse() {
    StateId start = net.machines[net.starts[0]].initial;
    TreeText tree = call(start, net.states[start].arcs[0].symbol.rule());
    return failed || at != word.size() ? "" : tree;
  }

private:
  TokenId next() const { return at < word.size() ? word[at] : EndToken; }

  TreeText call(StateId caller, RuleId rule) {
    TreeText tree = nodeText(rule, walk(net.machines[rule].initial));
    if (const std::optional<Loop>& loop = plan.loops[rule]) {
      const Choice& context = loop->contexts[plan.contextOf(caller, rule)];
      EXPECT_TRUE(context.isSettled());
      while (!failed && context.on(next()) == Move::repeat())
        tree = nodeText(rule, tree + walk(loop->state));
      failed |= context.on(next()) == Move::reject();
    }
    return tree;
  }

  std::string walk(StateId state) {
    std::string children;
    while (!failed) {
      EXPECT_TRUE(plan.choices[state].isSettled());
      std::optional<Move> move = plan.choices[state].on(next());
      if (!move || move->kind != Move::Kind::Follow) {
        failed = move != Move::leave();
        break;
      }
      const Arc& arc = net.states[state].arcs[move->index];
      children += arc.symbol.isRule() ? call(state, arc.symbol.rule())
                                      : fmt::format(" t{}", word[at++].index());
      state = arc.target;
    }
    return children;
  }

  const Net& net;
  const DescentPlan& plan;
  const Word& word;
  size_t at = 0;
  bool failed = false;
};

class RandomSpecs {
public:
  explicit RandomSpecs(unsigned seed) : random(seed) {}

  std::string spec() {
    rules = 1 + below(4);
    std::string text;
    std::string tokens = "abcde";
    for (size_t i = tokens.size(); i > 1; --i)
      std::swap(tokens[i - 1], tokens[below(i)]);
    for (char token : tokens)
      if (below(5) != 0)
        text += fmt::format("%{} '{}';\n",
                            pick({"left", "left", "right", "nonassoc", "precedence"}), token);
    for (unsigned i = 0; i < rules; ++i) {
      text += fmt::format("R{} : {}", i, alternative(i));
      for (unsigned more = below(4); more > 0; --more)
        text += " | " + alternative(i);
      text += " ;\n";
    }
    return text;
  }

  /// Mostly a sentence of the grammar, whether or not precedence allows it.
  Word word(const Net& net, RuleId entry) {
    Word word;
    std::vector<StateId> stack{net.machines[entry].initial};
    for (int steps = 0; steps < 60 && !stack.empty(); ++steps) {
      const NetState& state = net.states[stack.back()];
      if (state.isFinal() && (state.arcs.empty() || below(2) == 0)) {
        stack.pop_back();
        continue;
      }
      size_t choice = below(state.arcs.size());
      const Arc& arc = state.arcs[steps > 15 ? std::min(choice, below(state.arcs.size())) : choice];
      stack.back() = arc.target;
      if (arc.symbol.isToken())
        word.push_back(arc.symbol.token());
      else
        stack.push_back(net.machines[arc.symbol.rule()].initial);
    }
    if (!word.empty() && below(6) == 0)
      word.erase(word.begin() + static_cast<int>(below(word.size())));
    return word;
  }

private:
  size_t below(size_t bound) { return random() % bound; }
  std::string pick(const std::vector<std::string>& choices) {
    return choices[below(choices.size())];
  }
  std::string token() { return fmt::format("'{}'", "abcde"[below(5)]); }
  std::string symbol() { return below(3) == 0 ? fmt::format("R{}", below(rules)) : token(); }

  std::string alternative(unsigned rule) {
    std::string self = fmt::format("R{}", rule);
    std::vector<std::string> parts{token(), symbol(), symbol(), symbol(), token()};
    std::string text = pick({"{0} {1} {0}", "{0} {1} {0}", "{1} {0}", "{0} {1}", "{1}", "{1}",
                             "{2}", "", "{1} {2}", "{1} {2} {3}", "{2} {3} {4}",
                             "{1} {2} [{5} {3}]", "{2} ({1} {3})*", "{0} {2} {3}"});
    text = fmt::format(fmt::runtime(text), self, parts[0], parts[1], parts[2], parts[3], parts[4]);
    return below(6) == 0 ? text + " %prec " + token() : text;
  }

  std::mt19937 random;
  size_t rules = 1;
};

template <class Check> void forRandomGrammars(Check check) {
  const char* count = std::getenv("ANOA_TEST_GRAMMARS");
  for (unsigned seed = 0; seed < (count ? std::stoul(count) : 4000); ++seed) {
    RandomSpecs specs(seed);
    Sources file("random.anoa", specs.spec());
    SCOPED_TRACE(file.text().str());
    Diagnostics diagnostics;
    std::optional<Grammar> grammar = readGrammar(file, diagnostics);
    std::optional<SyntaxAnalysis> syntax;
    if (grammar)
      syntax =
          analyzeSyntax(*grammar, seed % 4 == 0 ? ParserKind::Lalr : ParserKind::Elr, diagnostics);
    if (syntax && syntax->circularDerivations.empty())
      check(*syntax, [&] { return specs.word(syntax->net, grammar->entries[0]); });
    if (testing::Test::HasFailure())
      return;
  }
}

TEST(ParserAgreement, DescentGivesTheTreesOfTheLrAutomaton) {
  unsigned settledPlans = 0;
  unsigned trees = 0;
  forRandomGrammars([&](const SyntaxAnalysis& syntax, auto randomWord) {
    DescentOutcome outcome = planDescent(syntax.net, syntax.guides, syntax.automaton);
    ASSERT_EQ(outcome.plan.has_value(), outcome.conflicts.empty());
    if (findEllConflicts(syntax.net, syntax.guides).empty()) {
      ASSERT_TRUE(outcome.plan || syntax.lrOptions.method == LrMethod::Lalr);
    }
    if (!outcome.plan)
      return;
    settledPlans += !syntax.automaton.resolutions.empty();
    for (int i = 0; i < 40; ++i) {
      Word word = randomWord();
      TreeText expected = parseBottomUp(syntax.net, syntax.automaton, word);
      ASSERT_EQ(TopDownParser(syntax.net, *outcome.plan, word).parse(), expected);
      trees += !expected.empty();
    }
  });
  EXPECT_GT(settledPlans, 100U);
  EXPECT_GT(trees, 5000U);
}

TEST(ParserAgreement, IelrActsAsTheCanonicalPilot) {
  unsigned split = 0;
  forRandomGrammars([&](const SyntaxAnalysis& syntax, auto randomWord) {
    if (syntax.lrOptions.method != LrMethod::Ielr)
      return;
    LrAutomaton canonical = *buildLr(syntax.net, {LrMethod::Canonical});
    ConflictTotals totals = countConflicts(syntax.net, canonical, Grammar::Dialect::Anoa);
    ASSERT_EQ(syntax.totals.shiftReduce, totals.shiftReduce);
    ASSERT_EQ(syntax.totals.reduceReduce, totals.reduceReduce);
    ASSERT_EQ(syntax.totals.convergence, totals.convergence);
    if (totals.all() != totals.shiftReduce ||
        syntax.automaton.states.size() == buildLr(syntax.net, {LrMethod::Lalr})->states.size())
      return;
    ++split;
    for (int i = 0; i < 40; ++i) {
      Word word = randomWord();
      ASSERT_EQ(parseBottomUp(syntax.net, syntax.automaton, word),
                parseBottomUp(syntax.net, canonical, word));
    }
  });
  EXPECT_GT(split, 20U);
}

/// Whether `split` makes each move that `canonical` makes after the same symbols.
bool actAlike(const LrAutomaton& split, const LrAutomaton& canonical) {
  std::vector<std::pair<LrStateId, LrStateId>> work{{split.initials[0], canonical.initials[0]}};
  std::set seen(work.begin(), work.end());
  while (!work.empty()) {
    const LrState& one = split.states[work.back().first];
    const LrState& other = canonical.states[work.back().second];
    work.pop_back();
    for (const Choice::Candidate& move : other.choice.candidates())
      if (!move.tokens.isSubsetOf(one.choice.tokensOf(move.move)))
        return false;
    for (auto [symbol, target] : other.transitions)
      if (seen.emplace(one.next(symbol), target).second)
        work.emplace_back(one.next(symbol), target);
  }
  return true;
}

TEST(ParserAgreement, SplittingWithoutAnnotationsActsAsTheCanonicalPilot) {
  // Nested loops give these millions of annotations.
  std::string rules = fmt::format("S : {0} ; B : 'd' 'a' A | 'b' 'c' ;"
                                  "A : 'd' ('d' ({0}) | ('b' 'b' 'd' | B 'a' 'a')* A)+"
                                  "    (({0}) 'd' ({0}))* ;",
                                  "A B 'a' | 'd' 'd' 'd'");
  for (const std::string& spec : {rules, "%left 'a';" + rules}) {
    SCOPED_TRACE(spec);
    Sources file("loops.anoa", spec);
    Diagnostics diagnostics;
    Net net = *buildNet(*readGrammar(file, diagnostics), NetKind::Refined, diagnostics);
    LrAutomaton split = *buildLr(net);
    LrAutomaton canonical = *buildLr(net, {LrMethod::Canonical});
    EXPECT_GT(split.steps, 2000000U);
    EXPECT_LT(split.steps, 10000000U);
    EXPECT_EQ(countConflicts(net, split, Grammar::Dialect::Anoa),
              countConflicts(net, canonical, Grammar::Dialect::Anoa));
    EXPECT_TRUE(actAlike(split, canonical));

    LrFailure failure;
    Budget budget(split.steps / 20);
    EXPECT_FALSE(buildLr(net, {}, &failure, &budget));
    EXPECT_EQ(failure.limit, LrFailure::Limit::Steps);
    EXPECT_LT(budget.spent(), split.steps / 19);
  }
}

} // namespace
} // namespace anoa
