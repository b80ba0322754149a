#include "LookaheadOffers.h"

#include "EditedGrammar.h"
#include "OpenConflicts.h"
#include "anoa/Analysis/OpenChoices.h"

namespace anoa {
namespace {

std::string describeCost(LookaheadCost cost) {
  switch (cost.kind) {
  case LookaheadCost::Kind::Nothing:
    return "at no cost, since the order of readings settles it when the parser is generated";
  case LookaheadCost::Kind::Tokens:
    return fmt::format("at the cost of reading {} ahead", countTokens(cost.tokens));
  case LookaheadCost::Kind::Brackets: return "at the cost of reading a bracketed stretch ahead";
  case LookaheadCost::Kind::More: break;
  }
  return "at the cost of reading ahead until one reading is left, with no known bound";
}

} // namespace

LookaheadOffers::LookaheadOffers(Investigation& investigation, const Wording& wording,
                                 llvm::ArrayRef<CauseGroup> groups, ParserKind requested)
    : investigation(investigation), wording(wording), requested(requested),
      budget(investigation.options.steps / 8) {
  // A descent parser is looked for only once no conflict is left.
  namesRules = requested != ParserKind::Ell &&
               (investigation.grammar.looksAhead() ||
                !llvm::all_of(groups, [&](const CauseGroup& group) { return suits(group); }));
}

bool LookaheadOffers::suits(const CauseGroup& group) const {
  return !group.isOperators && group.lead().cause != ConflictReport::Cause::Merging &&
         !findSpareAlternative(investigation, group);
}

std::vector<RuleId> LookaheadOffers::rulesToName(const CauseGroup& group) const {
  const Net& net = investigation.syntax.net;
  std::set<RuleId> rules;
  for (const Finding& finding : group.findings) {
    auto [one, other] = finding.contest.items;
    if (!one || !rules.contains(net.states[one].machine))
      rules.insert(net.states[other].machine);
  }
  return {rules.begin(), rules.end()};
}

auto LookaheadOffers::attempt(const std::vector<RuleId>& rules) -> const Tried* {
  if (auto known = attempts.find(rules); known != attempts.end())
    return known->second ? &*known->second : nullptr;
  if (!rules.empty() && budget.isSpent())
    return nullptr;
  std::optional<Tried>& tried = attempts[rules];
  EditedGrammar edited(investigation.grammar);
  edited.addLookahead(rules);
  budget.spend(investigation.grammar.exprs.size());
  std::optional<SyntaxAnalysis> after =
      analyzeEdited(investigation.syntax, edited.finish(), requested == ParserKind::Ell, budget);
  if (!after || !after->circularDerivations.empty() ||
      (requested == ParserKind::Ell && !after->descent))
    return nullptr;
  edited.updateExpectation(investigation.syntax, after->totalsLeft);
  GrammarChanges changes = edited.changes();
  tried = Tried{std::move(*after),
                {},
                {},
                diffOf(changes, wording.sources()),
                sourceEditsOf(changes, wording.sources())};
  const LrAutomaton& automaton = tried->syntax.automaton;
  for (const LrConflict& conflict : automaton.conflicts)
    if (!conflict.isOpen || needsLookahead(automaton, conflict))
      addSignatures(changes.edited, tried->syntax, conflict,
                    conflict.isOpen ? tried->costly : tried->left);
  return &*tried;
}

std::optional<LookaheadOffer> LookaheadOffers::of(const CauseGroup& group) {
  const Grammar& grammar = investigation.grammar;
  if (grammar.dialect != Grammar::Dialect::Anoa || grammar.isCourseText ||
      requested == ParserKind::Earley)
    return std::nullopt;
  Signatures own = signaturesOf(investigation, group);
  auto meets = [&](const Signatures& others) {
    // Where the ordered machines keep two paths apart, a convergence is a reduce-reduce conflict.
    return llvm::any_of(own, [&](Signature signature) {
      bool found = others.contains(signature);
      int& kind = std::get<0>(signature);
      if (kind != static_cast<int>(LrConflict::Kind::ShiftReduce))
        for (auto other : {LrConflict::Kind::ReduceReduce, LrConflict::Kind::Convergence}) {
          kind = static_cast<int>(other);
          found |= others.contains(signature);
        }
      return found;
    });
  };
  std::vector<RuleId> rules = namesRules ? rulesToName(group) : std::vector<RuleId>();
  const Tried* tried = attempt(rules);
  if (!tried || meets(tried->left)) {
    rules.clear();
    tried = attempt(rules);
  }
  if (!tried)
    return std::nullopt;

  LookaheadOffer offer;
  if (meets(tried->costly))
    for (const Finding& finding : group.findings)
      offer.cost = std::max(offer.cost, costOfReadingOn(finding));
  std::string advice = !grammar.looksAhead() ? "%lookahead would decide this, "
                       : rules.empty()       ? "%lookahead for all rules would decide this too, "
                                             : "%lookahead would decide this too if it named " +
                                             listRules(wording, rules) + ", ";
  advice += describeCost(offer.cost);
  if (group.lead().cause == ConflictReport::Cause::Ambiguity && group.example)
    if (std::optional<ChosenTree> chosen =
            chooseTree(tried->syntax, investigation.texts, *group.example, investigation.replays)) {
      offer.taken = chosen->side.value_or(2);
      advice += fmt::format("; the parser then takes {} tree", nameOfSide(chosen->side));
    }
  if (group.isOperators)
    advice += "; operators all bind alike and group to the left, unless %operators ranks them";
  auto hasAction = [](const Pattern& pattern) { return pattern.action.has_value(); };
  if (offer.cost.kind != LookaheadCost::Kind::Nothing && llvm::any_of(grammar.patterns, hasAction))
    advice += "; that works only if no scanner action depends on the equations";
  offer.remedy.note = advice + "\n";
  for (const std::string& line : tried->diff)
    offer.remedy.note += "    " + line + "\n";
  if (tried->edits)
    offer.remedy.fix = {advice, *tried->edits};
  return offer;
}

} // namespace anoa
