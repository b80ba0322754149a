#include "OpenConflicts.h"

namespace anoa {

bool isRankedByOperators(const Grammar& grammar, const SyntaxAnalysis& syntax,
                         const Contest& contest) {
  const Net& net = syntax.net;
  const std::vector<StateId>& kernel = syntax.automaton.states[contest.state].kernel;
  // An operator may also begin with an empty rule.
  auto isInKernel = [&](StateId item) { return llvm::is_contained(kernel, item); };
  if (isInKernel(contest.items[0]) == isInKernel(contest.items[1]))
    return false;
  const NetState& ended = net.states[contest.items[isInKernel(contest.items[1])]];
  auto goesOn = [&](StateId item) { return syntax.guides.first[item].contains(contest.token); };
  auto isOperator = [&](StateId item) {
    return net.states[item].machine == ended.machine &&
           net.dots[net.states[item].dots.front()].followsLeftOperand();
  };
  return grammar.rules[ended.machine].hasOperators &&
         llvm::any_of(ended.dots, [&](DotId dot) { return net.dots[dot].operand != 0; }) &&
         llvm::any_of(kernel, [&](StateId item) { return goesOn(item) && isOperator(item); });
}

LookaheadCost costOfReadingOn(const Finding& finding) {
  using Kind = LookaheadCost::Kind;
  if (finding.cause == ConflictReport::Cause::Merging)
    return {Kind::Nothing};
  if (finding.lookahead)
    return {Kind::Tokens, *finding.lookahead};
  return {finding.isBracketed ? Kind::Brackets : Kind::More};
}

LookaheadTally tallyLookahead(llvm::ArrayRef<Finding> findings) {
  enum class Verdict { OneTree, Operators, Unknown, Ambiguity };
  std::map<unsigned, std::pair<LookaheadCost, Verdict>> worst;
  for (const Finding& finding : findings) {
    auto& [cost, verdict] = worst[finding.unit];
    if (finding.readsOn)
      cost = std::max(cost, costOfReadingOn(finding));
    if (finding.isRanked)
      verdict = std::max(verdict, Verdict::Operators);
    else if (finding.cause == ConflictReport::Cause::Unknown)
      verdict = std::max(verdict, Verdict::Unknown);
    else if (finding.cause == ConflictReport::Cause::Ambiguity)
      verdict = Verdict::Ambiguity;
  }
  LookaheadTally tally;
  for (auto [cost, verdict] : llvm::make_second_range(worst)) {
    ++tally.byCost[static_cast<size_t>(cost.kind)];
    tally.mostTokens = std::max(tally.mostTokens, cost.tokens);
    tally.ambiguities += verdict == Verdict::Ambiguity;
    tally.operators += verdict == Verdict::Operators;
    tally.unknown += verdict == Verdict::Unknown;
  }
  return tally;
}

} // namespace anoa
