#include "anoa/Explain/Summary.h"

#include "Wording.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

std::string atConflicts(llvm::StringRef what, unsigned count, bool isFirst) {
  return fmt::format("{} at {}{}", what, count,
                     !isFirst     ? ""
                     : count == 1 ? " conflict"
                                  : " conflicts");
}

} // namespace

std::string describeAutomaton(const SyntaxAnalysis& syntax) {
  LrMethod method = syntax.lrOptions.method;
  if (method == LrMethod::Ielr && syntax.lrOptions.splitsOnlyForPrecedence)
    return fmt::format("{} states, LALR(1){}", syntax.automaton.states.size(),
                       countSettledByPrecedence(syntax.automaton) != 0
                           ? " but for those that precedence needs apart"
                           : "");
  return fmt::format("{} states, {}", syntax.automaton.states.size(),
                     method == LrMethod::Lalr   ? "LALR(1)"
                     : method == LrMethod::Ielr ? "IELR(1)"
                                                : "canonical LR(1)");
}

std::string describeConflicts(const SyntaxAnalysis& syntax) {
  std::vector<std::string> parts;
  for (auto [count, kind] : {std::pair(syntax.totals.shiftReduce, "shift-reduce"),
                             std::pair(syntax.totals.reduceReduce, "reduce-reduce"),
                             std::pair(syntax.totals.convergence, "convergence")})
    if (count != 0)
      parts.push_back(fmt::format("{} {}", count, kind));
  std::string text = parts.empty() ? "none" : llvm::join(parts, ", ");
  unsigned left = syntax.totalsLeft.all();
  if (left == 0 && !parts.empty())
    text += ", left to lookahead";
  else if (left != syntax.totals.all())
    text += fmt::format("; {} left to lookahead, {} {}", syntax.totals.all() - left, left,
                        syntax.conflictsAreExpected ? "expected" : "not");
  else if (!parts.empty() && syntax.conflictsAreExpected)
    text += ", as expected";
  if (size_t settled = countSettledByPrecedence(syntax.automaton))
    text += fmt::format("; precedence settles {}{}", settled, parts.empty() ? "" : " more");
  return text;
}

size_t countSettledByPrecedence(const LrAutomaton& automaton) {
  size_t count = automaton.resolutions.size();
  for (const LrState& state : automaton.states)
    count += llvm::count_if(state.choice.losses(), [](const Choice::Loss& loss) {
      return loss.reason == Choice::Loss::Reason::Outranked;
    });
  return count;
}

std::string describeCosts(const LookaheadTally& tally) {
  std::array<std::string, 4> costs{
      "nothing", (tally.mostTokens > 2 ? "up to " : "") + countTokens(tally.mostTokens),
      "a bracketed stretch", "a stretch with no known bound"};
  std::vector<std::string> parts;
  for (auto [cost, count] : llvm::zip_equal(costs, tally.byCost))
    if (count != 0)
      parts.push_back(atConflicts(cost, count, parts.empty()));
  return "costs " + listWords(parts);
}

std::string describeAmbiguities(const LookaheadTally& tally) {
  std::vector<std::string> parts;
  for (auto [count, what] :
       {std::pair(tally.ambiguities, "proved"), std::pair(tally.operators, "settled by %operators"),
        std::pair(tally.unknown, "neither proved nor ruled out")})
    if (count != 0)
      parts.push_back(atConflicts(what, count, parts.empty()));
  return llvm::join(parts, "; ");
}

} // namespace anoa
