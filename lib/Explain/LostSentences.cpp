#include "LostSentences.h"

#include "SentenceForest.h"

namespace anoa {
namespace {

class LossSearch {
public:
  LossSearch(Investigation& investigation, const SyntaxAnalysis& edited, Budget& budget)
      : investigation(investigation), edited(edited), budget(budget) {}

  std::optional<Reading> run(const CauseGroup& group) {
    constexpr unsigned MostTokens = 6;
    constexpr size_t Shares = 8;
    if (isLost(group.example->readings[1]))
      return lost;
    for (unsigned tokens = 1; tokens <= MostTokens; ++tokens)
      for (const Finding& finding : group.findings)
        for (StateId item : llvm::reverse(finding.contest.items)) {
          if (budget.isSpent())
            return std::nullopt;
          Budget share(budget.left() / Shares + 1);
          Contest oneSide{finding.contest.state, finding.contest.token, {item, item}};
          investigation.search.findShared(oneSide, tokens, share, [&](const PairRun& run) {
            std::optional<Reading> reading =
                investigation.examples.ofFirstSide(run, finding.tail, share);
            return reading && isLost(*reading, share);
          });
          budget.spend(share.spent());
          if (lost)
            return lost;
        }
    return std::nullopt;
  }

private:
  bool isLost(const Reading& reading) { return isLost(reading, budget); }

  bool isLost(const Reading& reading, Budget& steps) {
    const ShortestTexts& texts = investigation.texts;
    std::optional<std::vector<TokenId>> tokens = texts.spell(reading.steps);
    steps.spend(tokens ? tokens->size() : ShortestTexts::MostSpelled);
    if (!tokens || llvm::is_contained(*tokens, ErrorToken) || accepted.contains(*tokens))
      return false;
    auto parse = [&](const SyntaxAnalysis& syntax) {
      return parseAgain(syntax, texts, reading, SentenceForest::Allowed::Unsettled, steps);
    };
    std::optional<SentenceForest> after = parse(edited);
    if (after && after->hasTree())
      accepted.insert(std::move(*tokens));
    if (!after || after->hasTree())
      return false;
    // The precedence that the grammar already has may refuse it too.
    if (std::optional<SentenceForest> before = parse(investigation.syntax);
        before && before->hasTree())
      lost = reading;
    return lost.has_value();
  }

  Investigation& investigation;
  const SyntaxAnalysis& edited;
  Budget& budget;
  std::set<std::vector<TokenId>> accepted;
  std::optional<Reading> lost;
};

} // namespace

std::optional<Reading> findLostSentence(Investigation& investigation, const CauseGroup& group,
                                        const SyntaxAnalysis& edited) {
  constexpr size_t LeastSteps = 10000;
  constexpr size_t Shares = 32;
  Budget budget(std::min(investigation.losses.left(),
                         std::max(LeastSteps, investigation.options.steps / Shares)));
  std::optional<Reading> lost = LossSearch(investigation, edited, budget).run(group);
  investigation.losses.spend(budget.spent());
  return lost;
}

} // namespace anoa
