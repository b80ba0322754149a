#include "anoa/Plan/Lookahead.h"

#include "anoa/Analysis/OpenChoices.h"

namespace anoa {
namespace {

LookaheadPlan::SoftRivals classifyRivals(const Grammar& grammar, const SoftTokens* soft) {
  if (!soft)
    return LookaheadPlan::SoftRivals::No;
  auto isPlain = [](const Pattern& pattern) {
    return pattern.token && !pattern.action && pattern.modeSwitch == Pattern::Switch::None;
  };
  for (const Pattern& pattern : grammar.patterns) {
    if (!pattern.token || !soft->all.contains(pattern.token))
      continue;
    PatternId instead = soft->givesWayTo[pattern.token];
    bool hidesNothing =
        soft->hidden[pattern.token].empty() && !soft->hideSkippedText.contains(pattern.token);
    bool givesWay = instead && isPlain(pattern) && isPlain(grammar.patterns[instead]) &&
                    !soft->all.contains(grammar.patterns[instead].token) &&
                    !soft->delimited.contains(pattern.token);
    if (instead ? !givesWay : !hidesNothing)
      return LookaheadPlan::SoftRivals::Any;
  }
  return LookaheadPlan::SoftRivals::SameText;
}

} // namespace

std::optional<Note> findSoftRivals(const Grammar& grammar, const LrAutomaton& automaton,
                                   const SoftTokens* soft) {
  if (!soft || !grammar.looksAhead())
    return std::nullopt;
  for (const LrState& state : automaton.states) {
    TokenSet next = grammar.noTokens();
    for (const Choice::Candidate& candidate : state.choice.candidates())
      if (candidate.move != Move::reject())
        next |= candidate.tokens;
    TokenSet softOnes = next & soft->all;
    for (TokenId token : softOnes.elements())
      if (soft->hidden[token].intersects(next))
        return Note{grammar.tokens[token].span,
                    fmt::format("where both {} and {} can come next, the parser has to read on to "
                                "find which of them the text is",
                                grammar.nameOf(token),
                                grammar.nameOf((soft->hidden[token] & next).front()))};
  }
  return std::nullopt;
}

bool hasOpenChoices(const Grammar& grammar, const LrAutomaton& automaton, const SoftTokens* soft) {
  return llvm::any_of(automaton.states, [](const LrState& state) { return !state.open.empty(); }) ||
         findSoftRivals(grammar, automaton, soft);
}

std::optional<LookaheadPlan> planLookahead(const Grammar& grammar, const Net& net,
                                           const LrAutomaton& automaton, const SoftTokens* soft) {
  std::optional<Note> why = findLookahead(grammar, net, automaton);
  if (!why)
    why = findSoftRivals(grammar, automaton, soft);
  if (!why && needsLookahead(automaton))
    why = {grammar.lookahead->span, "the parser has to read on to find which equations to run"};
  if (!why)
    return std::nullopt;
  return LookaheadPlan{classifyRivals(grammar, soft), *why};
}

} // namespace anoa
