#include "anoa/StandIns/Bison/Decisions.h"

#include "anoa/Tables/ActionRows.h"

namespace anoa::bison {
namespace {

void chooseActions(const BisonFile& file, const Net& net, const LrState& state,
                   Settings::Defaults defaults, Decisions::State& decided) {
  size_t reductions = state.reductions.size();
  bool shifts = !state.transitions.empty() && state.transitions.front().symbol.isToken();
  if (reductions > 1 || shifts || defaults == Settings::Defaults::Accepting)
    decided.needsLookahead |= reductions != 0;
  std::optional<unsigned> byDefault;
  // Where `error` can be shifted, an error must be found before a reduction leaves the state.
  if (reductions != 0 && !decided.needsLookahead)
    byDefault = 0;
  else if (defaults == Settings::Defaults::Most && !state.next(ErrorToken))
    byDefault = commonestReduction(state, [](unsigned) { return true; });
  if (byDefault)
    decided.defaultRule = ruleOf(net, state.reductions[*byDefault]);
  decided.actions.entries =
      listActions(state, byDefault,
                  {[&](TokenId token) { return file.numberOf(token).index(); },
                   [&](const LrReduction& reduction) {
                     return -static_cast<int32_t>(ruleOf(net, reduction));
                   }});
}

} // namespace

unsigned ruleOf(const Net& net, const LrReduction& reduction) {
  const NetState& item = net.states[reduction.item];
  if (net.machines[item.machine].kind == Machine::Kind::Start)
    return 0;
  return item.exits[reduction.exit].tag + 1;
}

Decisions decide(const BisonFile& file, const SyntaxAnalysis& syntax, Settings::Defaults defaults) {
  const LrAutomaton& automaton = syntax.automaton;
  Decisions decisions;
  decisions.states.resize(automaton.states.size());
  decisions.gotos.resize(file.symbolCount() - file.tokenCount());
  decisions.finalState = automaton.states.size();
  decisions.isReduced.resize(file.rules.size());
  decisions.isReduced[0] = true;
  for (const LrResolution& resolution : automaton.resolutions)
    decisions.states[resolution.state.index()].needsLookahead = true;

  for (LrStateId id : automaton.states.ids()) {
    const LrState& state = automaton.states[id];
    for (const LrTransition& transition : state.transitions) {
      BisonSymbolId symbol = file.numberOf(transition.symbol);
      decisions.states[transition.target.index()].symbol = symbol;
      if (transition.symbol.isRule())
        decisions.gotos[symbol.index() - file.tokenCount()].targets.entries.push_back(
            {id.index(), static_cast<int>(transition.target.index())});
    }
    auto accepts = [&](const LrReduction& reduction) { return ruleOf(syntax.net, reduction) == 0; };
    if (llvm::any_of(state.reductions, accepts)) {
      decisions.finalState = id.index();
      continue;
    }
    Decisions::State& decided = decisions.states[id.index()];
    chooseActions(file, syntax.net, state, defaults, decided);
    decisions.isReduced[decided.defaultRule] = true;
    for (SparseRow::Entry entry : decided.actions.entries)
      if (entry.value < 0)
        decisions.isReduced[-entry.value] = true;
  }
  for (Decisions::Gotos& gotos : decisions.gotos)
    gotos.defaultTarget = extractDefault(gotos.targets);
  return decisions;
}

void checkRuleExpectations(const Job& job, Diagnostics& diagnostics) {
  const LrAutomaton& automaton = job.syntax.automaton;
  std::vector<ConflictTotals> found(job.file.ruleCount());
  for (const LrConflict& conflict : automaton.conflicts) {
    for (unsigned choice : conflict.choices) {
      ConflictTotals& totals =
          found[ruleOf(job.syntax.net, automaton.states[conflict.state].reductions[choice])];
      if (conflict.kind == LrConflict::Kind::ShiftReduce)
        ++totals.shiftReduce;
      else
        totals.reduceReduce += conflict.choices.size() - 1;
    }
  }
  for (unsigned number = 1; number < found.size(); ++number) {
    const BisonRule& rule = job.file.rules[number];
    auto check = [&](const char* kind, unsigned count, std::optional<unsigned> expected) {
      if (expected && count != *expected)
        diagnostics.error({"wrong-expectation"}, rule.span,
                          "{} conflicts for rule {}: {} found, {} expected", kind, number, count,
                          *expected);
    };
    check("shift/reduce", found[number].shiftReduce, rule.expectedShiftReduce);
    check("reduce/reduce", found[number].reduceReduce, rule.expectedReduceReduce);
  }
}

} // namespace anoa::bison
