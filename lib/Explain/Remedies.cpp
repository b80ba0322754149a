#include "Remedies.h"

#include "Actions.h"
#include "LostSentences.h"
#include "Places.h"
#include "PrecedenceEdits.h"

#include "llvm/ADT/SetOperations.h"
#include "llvm/ADT/SetVector.h"

#include <set>

namespace anoa {
namespace {

Signature signatureOf(const Grammar& grammar, const Net& net, LrConflict::Kind kind, TokenId token,
                      StateId item, const Exit* exit) {
  bool isBison = grammar.dialect == Grammar::Dialect::Bison;
  return {static_cast<int>(kind), token, net.states[item].machine, isBison ? exit->span.begin : 0};
}

void addSignatures(const EllConflict& conflict, const Net& net, Signatures& signatures) {
  for (TokenId token : conflict.tokens.elements())
    signatures.emplace(~static_cast<int>(conflict.kind), token, net.states[conflict.state].machine,
                       0);
}

Signatures signaturesOf(const Grammar& grammar, const SyntaxAnalysis& syntax, bool forDescent) {
  Signatures signatures;
  for (const LrConflict& conflict : syntax.automaton.conflicts)
    addSignatures(grammar, syntax, conflict, signatures);
  if (forDescent)
    for (const EllConflict& conflict : syntax.descentConflicts)
      addSignatures(conflict, syntax.net, signatures);
  return signatures;
}

/// Tries edits in turn, and keeps the first that works.
class Trials {
public:
  /// `cured` are the conflicts that must go, and `count` what they add to the totals.
  Trials(Investigation& investigation, const Wording& wording, const Signatures& cured,
         unsigned count, bool forDescent)
      : investigation(investigation), wording(wording), source(wording.sources()), cured(cured),
        count(count), forDescent(forDescent) {}

  /// The edits from now on may lose sentences that run into the conflicts of `group`.
  void watchForLosses(const CauseGroup& group, bool refuses = false) {
    watched = &group;
    refusesLosses = refuses;
  }

  /// Changes the copy, or gives false if it does not apply.
  using GrammarRewrite = llvm::function_ref<bool(EditedGrammar&)>;

  /// `advice` is read only after `rewrite` has run, so that may write it.
  void attempt(const std::string& advice, GrammarRewrite rewrite) {
    constexpr size_t MostLines = 32;
    if (remedy || investigation.trials.isSpent())
      return;
    investigation.trials.spend(investigation.grammar.exprs.size());
    EditedGrammar edited(investigation.grammar);
    if (!rewrite(edited))
      return;
    GrammarChanges changes = edited.changes();
    std::vector<std::string> lines = diffOf(changes, source);
    if (lines.empty() || lines.size() > MostLines)
      return;
    std::optional<SyntaxAnalysis> after =
        analyzeEdited(investigation.syntax, edited.finish(), forDescent, investigation.trials);
    investigation.reportProgress();
    if (!after || !works(edited, *after))
      return;
    std::optional<Reading> lost =
        watched ? findLostSentence(investigation, *watched, *after) : std::nullopt;
    if (lost && refusesLosses)
      return;
    std::string title = advice;
    if (lost)
      title += "; that loses sentences, such as:  " + wording.input(*lost, false);
    remedy = {fmt::format("a remedy, tried on a copy of the grammar: {}\n", title)};
    if (lost)
      remedy->lost = investigation.texts.spell(lost->steps);
    for (const std::string& line : diffOf(changes, source))
      remedy->note += "    " + line + "\n";
    if (investigation.grammar.isCourseText && !changes.levels.empty())
      remedy->note += "  precedence needs a spec, which `anoa rewrite --spec` prints\n";
    if (std::optional<std::vector<SourceEdit>> edits = sourceEditsOf(changes, source))
      remedy->fix = {title, std::move(*edits)};
  }

  std::optional<Remedy> remedy;
  /// The conflicts that are left after it.
  Signatures remaining;

private:
  /// If so, also brings the copy's `%expect` up to date.
  bool works(EditedGrammar& copy, const SyntaxAnalysis& after) {
    const Grammar& edited = copy.finish();
    const SyntaxAnalysis& before = investigation.syntax;
    if (after.totals.all() + count > before.totals.all() ||
        after.circularDerivations.size() > before.circularDerivations.size())
      return false;
    copy.updateExpectation(before, after.totalsLeft);
    Signatures old = signaturesOf(investigation.grammar, before, forDescent);
    remaining = signaturesOf(edited, after, forDescent);
    return llvm::all_of(remaining, [&](const Signature& signature) {
      return old.contains(signature) && !cured.contains(signature);
    });
  }

  Investigation& investigation;
  const Wording& wording;
  const Sources& source;
  const Signatures& cured;
  unsigned count;
  bool forDescent;
  const CauseGroup* watched = nullptr;
  bool refusesLosses = false;
};

void tryInlining(Trials& trials, const Wording& wording, llvm::ArrayRef<RuleId> rules,
                 llvm::ArrayRef<RuleId> callers, llvm::StringRef purpose) {
  std::string advice = fmt::format("write out {} in place, {}", listRules(wording, rules), purpose);
  auto inlineInto = [&](llvm::ArrayRef<RuleId> users) {
    trials.attempt(advice, [&](EditedGrammar& edited) {
      return llvm::all_of(rules, [&](RuleId rule) {
        return llvm::all_of(users, [&](RuleId user) { return edited.inlineRule(rule, user); });
      });
    });
  };
  if (!callers.empty())
    inlineInto(callers);
  inlineInto(RuleId());
}

/// Nothing if the rules that the mid-rule actions have passed run none of their own.
std::string cautionOnOrder(const GrammarChanges& changes, const Wording& wording) {
  std::vector<RuleId> acting = changes.passedRules;
  llvm::erase_if(acting, [&](RuleId rule) {
    return !runsActions(changes.original, wording.sources().text(), rule);
  });
  return acting.empty() ? ""
                        : fmt::format("; the actions within {} then run first, so do this only if "
                                      "the order does not matter",
                                      listRules(wording, acting));
}

void tryDelayingActions(Trials& trials, const Wording& wording, llvm::ArrayRef<RuleId> actions) {
  constexpr unsigned MostSymbols = 6;
  for (unsigned symbols = 1; symbols <= MostSymbols; ++symbols) {
    std::string advice = fmt::format(
        "move the action{} past the next {}, or into the final action if that ends the rule",
        actions.size() == 1 ? "" : "s",
        symbols == 1 ? "symbol" : fmt::format("{} symbols", symbols));
    trials.attempt(advice, [&](EditedGrammar& edited) {
      if (!llvm::all_of(actions, [&](RuleId each) { return edited.delayAction(each, symbols); }))
        return false;
      advice += cautionOnOrder(edited.changes(), wording);
      return true;
    });
  }
}

/// Once the actions are one rule, a dangling else may show. The second attempt settles that too.
void trySharingActions(Trials& trials, const Grammar& grammar, llvm::ArrayRef<RuleId> actions,
                       llvm::StringRef condition) {
  std::string advice = condition.str() + "move the action into an empty rule that they all use";
  trials.attempt(advice, [&](EditedGrammar& edited) { return bool(edited.shareActions(actions)); });
  trials.attempt(advice + ", and prefer the longer alternative", [&](EditedGrammar& edited) {
    auto shorter = edited.findBeginning(edited.shareActions(actions));
    return shorter && preferLonger(grammar, *shorter, edited);
  });
}

void tryMovingActions(Trials& trials, const Grammar& grammar, const Wording& wording,
                      llvm::ArrayRef<RuleId> actions) {
  bool areAlike = llvm::all_equal(llvm::map_range(
      actions, [&](RuleId action) { return wording.text(grammar.rules[action].span); }));
  if (actions.size() > 1 && areAlike)
    trySharingActions(trials, grammar, actions, "");
  tryDelayingActions(trials, wording, actions);
  if (!areAlike)
    trySharingActions(trials, grammar, actions, "if one action can do for all, ");
}

/// These keep the language. They let the parser read more before it has to reduce.
void tryDecidingLater(Trials& trials, const Investigation& investigation, const Wording& wording,
                      const CauseGroup& group, llvm::ArrayRef<RuleId> reduced) {
  llvm::SetVector<RuleId> parents;
  llvm::SetVector<RuleId> involved(reduced.begin(), reduced.end());
  for (const Reading& reading : group.example->readings) {
    if (!reading.steps[reading.focus].children)
      continue;
    involved.insert(reading.steps[reading.focus].symbol.rule());
    size_t parent = reading.enclosing(reading.subtreeStarts()[reading.focus], reading.focus + 1);
    if (reading.steps[parent].children)
      parents.insert(reading.steps[parent].symbol.rule());
  }
  for (RuleId rule : involved)
    trials.attempt(
        fmt::format("make {} left-recursive, so that the parser need not say where it ends",
                    wording.name(rule)),
        [&](EditedGrammar& edited) { return edited.makeLeftRecursive(rule); });
  constexpr llvm::StringLiteral Purpose = "so that the parser can decide later";
  tryInlining(trials, wording, reduced, parents.getArrayRef(), Purpose);
  const SyntaxAnalysis& syntax = investigation.syntax;
  std::vector<RuleId> nullable;
  llvm::copy_if(reduced, std::back_inserter(nullable), [&](RuleId rule) {
    return syntax.net.states[syntax.net.machines[rule].initial].isFinal();
  });
  trials.attempt(fmt::format("make {} non-empty, and leave it out where it would be empty",
                             listRules(wording, nullable)),
                 [&](EditedGrammar& edited) {
                   return llvm::all_of(nullable,
                                       [&](RuleId rule) { return edited.makeNonEmpty(rule); });
                 });
  if (involved.size() > reduced.size())
    tryInlining(trials, wording, involved.getArrayRef(), {}, Purpose);
  for (RuleId parent : parents)
    if (involved.insert(parent))
      tryInlining(trials, wording, involved.getArrayRef(), {}, Purpose);
}

void trySettlingAmbiguity(Trials& trials, const Investigation& investigation,
                          const Wording& wording, const CauseGroup& group, unsigned likelier) {
  if (std::string advice; group.isOperators)
    trials.attempt(advice, [&](EditedGrammar& edited) {
      return rankOperators(investigation, group, edited, advice);
    });
  if (auto spare = findSpareAlternative(investigation, group))
    trials.attempt("drop this alternative, which leaves the language as it is",
                   [&](EditedGrammar& edited) {
                     edited.drop(spare->first, spare->second);
                     return true;
                   });
  std::optional<EmptyNeighbours> pair = findEmptyNeighbours(investigation, group);
  auto separate = [&](EditedGrammar& edited, TokenId between) {
    return edited.separate(pair->rule, pair->alternative, pair->first, pair->second, between);
  };
  if (pair && pair->first == pair->second)
    trials.attempt(fmt::format("if one {} is enough, drop the other", wording.name(pair->first)),
                   [&](EditedGrammar& edited) { return separate(edited, {}); });
  if (group.lead().kind == LrConflict::Kind::ShiftReduce && !group.isOperators)
    trials.attempt(
        "if the first reading is the one you mean, say so with precedence",
        [&](EditedGrammar& edited) { return preferShift(investigation, group, edited); });
  // A `%prec` that loses sentences is worse than `%lookahead`. Bison has no such rule.
  trials.watchForLosses(group, true);
  if (group.lead().kind == LrConflict::Kind::ReduceReduce &&
      investigation.grammar.dialect == Grammar::Dialect::Anoa)
    for (unsigned side : {likelier, 1 - likelier})
      trials.attempt(fmt::format("if {} reading is the one you mean, give it the higher %prec",
                                 nameOfSide(side)),
                     [&](EditedGrammar& edited) {
                       return preferReduction(investigation, group, side, edited);
                     });
  trials.watchForLosses(group);
  if (pair)
    trials.attempt(
        "change the language, with some new token between the two",
        [&](EditedGrammar& edited) { return separate(edited, edited.addToken("SEPARATOR")); });
}

/// A symbol, and the leaves that it covers.
using Stretch = std::tuple<Symbol, size_t, size_t>;

std::vector<Stretch> stretchesOf(const Reading& reading) {
  std::vector<size_t> starts = reading.subtreeStarts();
  std::vector<size_t> leavesBefore{0};
  std::vector<Stretch> stretches;
  for (auto [index, step] : llvm::enumerate(reading.steps)) {
    leavesBefore.push_back(leavesBefore.back() + !step.children);
    stretches.emplace_back(step.symbol, leavesBefore[starts[index]], leavesBefore.back());
  }
  return stretches;
}

/// Whether `other` derives the children of `node` from its rule, by other alternatives.
bool isDerivedOtherwise(const Reading& reading, size_t node, const Reading& other,
                        size_t otherRoot) {
  std::vector<Stretch> mine = stretchesOf(reading);
  std::vector<Stretch> theirs = stretchesOf(other);
  std::vector<size_t> starts = other.subtreeStarts();
  std::vector<size_t> children = reading.childrenOf(node);
  size_t top = otherRoot;
  while (theirs[top] != mine[node])
    if (top-- == starts[otherRoot])
      return false;
  auto isSame = [&](size_t a, size_t b) {
    return reading.steps[a].symbol == other.steps[b].symbol;
  };
  // Backwards, a node comes before its children, and a matched one is skipped with them.
  size_t unmatched = children.size();
  for (size_t end = top + 1; end > starts[top];) {
    size_t step = --end;
    if (step != top && unmatched != 0 && theirs[step] == mine[children[unmatched - 1]]) {
      --unmatched;
      end = starts[step];
    } else if (!other.steps[step].children ||
               (isSame(node, step) &&
                std::ranges::equal(children, other.childrenOf(step), isSame))) {
      return false;
    }
  }
  return unmatched == 0;
}

} // namespace

void addSignatures(const Grammar& grammar, const SyntaxAnalysis& syntax, const LrConflict& conflict,
                   Signatures& signatures) {
  const LrState& state = syntax.automaton.states[conflict.state];
  for (unsigned choice : conflict.choices) {
    bool converges = conflict.kind == LrConflict::Kind::Convergence;
    StateId item = converges ? state.convergences[choice].target : state.reductions[choice].item;
    const Exit* exit =
        converges ? nullptr : &syntax.net.states[item].exits[state.reductions[choice].exit];
    signatures.insert(signatureOf(grammar, syntax.net, conflict.kind, conflict.token, item, exit));
  }
}

Signatures signaturesOf(const Investigation& investigation, const CauseGroup& group) {
  Signatures signatures;
  for (const Finding& finding : group.findings)
    signatures.insert(signatureOf(investigation.grammar, investigation.syntax.net, finding.kind,
                                  finding.contest.token, finding.contest.items[1],
                                  finding.exits[1]));
  return signatures;
}

void Remedy::addTo(Message& message, Span place) && {
  message.notes.push_back({place, std::move(note)});
  if (fix)
    message.fixes.push_back(std::move(*fix));
}

std::optional<std::pair<RuleId, ExprId>> findSpareAlternative(const Investigation& investigation,
                                                              const CauseGroup& group) {
  constexpr size_t MostSteps = 300;
  const Grammar& grammar = investigation.grammar;
  const Net& net = investigation.syntax.net;
  if (group.lead().cause != ConflictReport::Cause::Ambiguity || !group.example)
    return std::nullopt;
  const auto& [readings, roots] = *group.example;
  if (readings[0].steps.size() + readings[1].steps.size() > MostSteps)
    return std::nullopt;
  if (group.lead().contest.items[0] == group.lead().contest.items[1])
    return std::pair(net.states[group.lead().contest.items[1]].machine,
                     grammar.productions[group.lead().exits[1]->tag].sequence);
  for (unsigned side : {0, 1})
    for (size_t node = readings[side].decision; node <= roots[side]; ++node) {
      if (!readings[side].steps[node].children ||
          !isDerivedOtherwise(readings[side], node, readings[1 - side], roots[1 - side]))
        continue;
      Handle handle(net, readings[side], node);
      ExprId alternative = alternativeOf(grammar, net, handle);
      // With a group or a loop in it, the alternative has other paths too.
      auto isPlain = [&](ExprId item) { return grammar.exprs[item].children.empty(); };
      if (alternative && llvm::all_of(grammar.exprs[alternative].children, isPlain))
        return std::pair(handle.rule, alternative);
    }
  return std::nullopt;
}

std::optional<EmptyNeighbours> findEmptyNeighbours(const Investigation& investigation,
                                                   const CauseGroup& group) {
  const Net& net = investigation.syntax.net;
  if (!group.example || group.lead().cause != ConflictReport::Cause::Ambiguity)
    return std::nullopt;
  auto isOptional = [&](const Arc* arc) {
    return arc->symbol.isRule() && investigation.texts.of(arc->symbol) == 0 &&
           investigation.syntax.guides.first[net.machines[arc->symbol.rule()].initial].contains(
               group.lead().contest.token);
  };
  Handle handle(net, group.example->readings[1], group.example->roots[1]);
  auto pair = std::ranges::adjacent_find(
      handle.arcs, [&](const Arc* a, const Arc* b) { return isOptional(a) && isOptional(b); });
  ExprId alternative = alternativeOf(investigation.grammar, net, handle);
  if (pair == handle.arcs.end() || !alternative)
    return std::nullopt;
  return EmptyNeighbours{handle.rule, alternative, pair[0]->symbol.rule(), pair[1]->symbol.rule()};
}

std::optional<Remedy> findRemedy(Investigation& investigation, const Wording& wording,
                                 const CauseGroup& group, Span place, unsigned likelier) {
  const Grammar& grammar = investigation.grammar;
  const Net& net = investigation.syntax.net;
  if (!group.example || group.lead().cause == ConflictReport::Cause::Merging)
    return std::nullopt;
  Signatures cured = signaturesOf(investigation, group);
  llvm::SetVector<RuleId> reduced;
  llvm::SetVector<RuleId> actions;
  for (const Finding& finding : group.findings)
    for (StateId item : finding.contest.items)
      if (item) {
        RuleId rule = net.states[item].machine;
        (grammar.rules[rule].isMidRuleAction ? actions : reduced).insert(rule);
      }

  for (const auto& [earlier, remaining] : investigation.remedies)
    if (llvm::set_intersection(cured, remaining).empty())
      return Remedy{fmt::format("the remedy for the conflict on line {} removes this one too",
                                wording.line(earlier))};

  Trials trials(investigation, wording, cured, group.count(), false);
  // Sharing an action may also add precedence.
  if (!actions.empty() || group.lead().cause == ConflictReport::Cause::Ambiguity)
    trials.watchForLosses(group);
  if (!actions.empty())
    tryMovingActions(trials, grammar, wording, actions.getArrayRef());
  else if (group.lead().cause == ConflictReport::Cause::Ambiguity)
    trySettlingAmbiguity(trials, investigation, wording, group, likelier);
  else
    tryDecidingLater(trials, investigation, wording, group, reduced.getArrayRef());
  if (trials.remedy)
    investigation.remedies.emplace_back(place, std::move(trials.remaining));
  return trials.remedy;
}

std::optional<Remedy> findRemedy(Investigation& investigation, const Wording& wording,
                                 llvm::ArrayRef<EllConflict> conflicts) {
  const EllConflict& conflict = conflicts.front();
  const Net& net = investigation.syntax.net;
  RuleId rule = net.states[conflict.state].machine;
  Signatures cured;
  for (const EllConflict& each : conflicts)
    addSignatures(each, net, cured);
  Trials trials(investigation, wording, cured, 0, true);
  std::vector<RuleId> callees;
  if (conflict.kind == EllConflict::Kind::LeftRecursion) {
    for (const Call& call : llvm::ArrayRef(conflict.cycle).drop_back())
      callees.push_back(call.callee);
    if (!callees.empty())
      tryInlining(trials, wording, callees, rule, "since direct left recursion becomes a loop");
  } else if (conflict.kind == EllConflict::Kind::Guide) {
    constexpr llvm::StringLiteral Purpose = "since a rule's alternatives may share their beginning";
    for (const EllConflict& each : conflicts)
      for (std::optional<Symbol> symbol : {std::optional(each.first), each.second})
        if (symbol && symbol->isRule() && !llvm::is_contained(callees, symbol->rule()))
          callees.push_back(symbol->rule());
    if (!callees.empty())
      tryInlining(trials, wording, callees, rule, Purpose);
    if (!conflict.second)
      tryInlining(trials, wording, rule, {}, Purpose);
  }
  return trials.remedy;
}

} // namespace anoa
