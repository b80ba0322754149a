#include "anoa/StandIns/Bison/Decisions.h"

namespace anoa::bison {
namespace {

/// The reduction that the most tokens call for, the earliest among equals.
unsigned commonestRule(const Net& net, const LrState& state) {
  unsigned rule = 0;
  size_t most = 0;
  for (const LrReduction& reduction : state.reductions) {
    if (size_t count = reduction.lookahead.size(); count > most) {
      most = count;
      rule = ruleOf(net, reduction);
    }
  }
  return rule;
}

void chooseActions(const BisonFile& file, const Net& net, const LrState& state,
                   Settings::Defaults defaults, Decisions::State& decided) {
  std::vector<SparseRow::Entry>& entries = decided.actions.entries;
  entries.reserve(state.transitions.size());
  auto add = [&](TokenId token, int action) {
    entries.push_back({file.numberOf(token).index(), action});
  };
  for (const LrTransition& transition : state.transitions)
    if (transition.symbol.isToken())
      add(transition.symbol.token(), static_cast<int>(transition.target.index()));

  size_t reductions = state.reductions.size();
  if (reductions > 1 || !entries.empty() || defaults == Settings::Defaults::Accepting)
    decided.needsLookahead |= reductions != 0;
  // Where `error` can be shifted, an error must be found before a reduction leaves the state.
  if (reductions != 0 && !decided.needsLookahead)
    decided.defaultRule = ruleOf(net, state.reductions.front());
  else if (defaults == Settings::Defaults::Most && !state.next(ErrorToken))
    decided.defaultRule = commonestRule(net, state);

  size_t shifts = entries.size();
  for (const LrReduction& reduction : state.reductions)
    if (unsigned rule = ruleOf(net, reduction); rule != decided.defaultRule)
      for (TokenId token : reduction.lookahead.elements())
        add(token, -static_cast<int>(rule));
  if (decided.defaultRule != 0)
    for (TokenId token : state.errors)
      add(token, 0);
  if (entries.size() != shifts)
    std::ranges::sort(entries, {}, &SparseRow::Entry::column);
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
        diagnostics.error(rule.span, "{} conflicts for rule {}: {} found, {} expected", kind,
                          number, count, *expected);
    };
    check("shift/reduce", found[number].shiftReduce, rule.expectedShiftReduce);
    check("reduce/reduce", found[number].reduceReduce, rule.expectedReduceReduce);
  }
}

} // namespace anoa::bison
