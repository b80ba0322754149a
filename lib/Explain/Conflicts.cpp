#include "anoa/Explain/Conflicts.h"

namespace anoa {

std::vector<ConflictReport> explainConflicts(const Grammar& grammar, const Syntax& syntax,
                                             ParserKind, const ExplainOptions& options,
                                             const SourceFile&, Diagnostics& diagnostics) {
  std::vector<ConflictReport> reports;
  if (syntax.acceptable)
    return reports;
  auto say = [&](Span span, std::string message) {
    diagnostics.add({options.severity, span, std::move(message), {}});
  };
  auto ruleAt = [&](StateId state) -> const Rule& {
    RuleId rule = syntax.net.states[state].machine;
    return grammar.rules[rule.index() < grammar.rules.size() ? rule : grammar.entries.front()];
  };
  for (const CallCycle& cycle : syntax.circularDerivations)
    say(ruleAt(cycle.front().from).span,
        fmt::format("circular derivation of {}", ruleAt(cycle.front().from).name));
  if (syntax.conflictsAreExpected) {
    for (const EllConflict& conflict : syntax.descentConflicts)
      say(ruleAt(conflict.state).span,
          fmt::format("recursive descent cannot parse {}", ruleAt(conflict.state).name));
    return reports;
  }
  if (grammar.expectedShiftReduce)
    say(grammar.expectSpan, fmt::format("{} shift-reduce and {} reduce-reduce conflicts found",
                                        syntax.totals.shiftReduce, syntax.totals.reduceReduce));
  for (const LrConflict& conflict : syntax.automaton.conflicts) {
    const LrState& state = syntax.automaton.states[conflict.state];
    StateId item = conflict.kind == LrConflict::Kind::Convergence
                       ? state.convergences[conflict.choices.front()].target
                       : state.reductions[conflict.choices.front()].item;
    say(ruleAt(item).span, fmt::format("conflict on {} in {}", grammar.tokens[conflict.token].name,
                                       ruleAt(item).name));
  }
  return reports;
}

} // namespace anoa
