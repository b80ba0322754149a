#include "OpenConflicts.h"
#include "Places.h"
#include "Reports.h"
#include "SentenceForest.h"

#include <set>

namespace anoa {
namespace {

class LrReportWriter {
  using Kind = LrConflict::Kind;
  using Cause = ConflictReport::Cause;

public:
  LrReportWriter(Investigation& investigation, const Wording& wording, const CauseGroup& group,
                 ParserKind requested)
      : investigation(investigation), grammar(investigation.grammar), net(investigation.syntax.net),
        wording(wording), group(group), lead(group.lead()), contest(lead.contest),
        requested(requested) {}

  Explanation write(LookaheadOffers& offers) {
    // The message stands at the reduction, which is the second side unless both are.
    std::array<Span, 2> places{placeOfSide(0), placeOfSide(1)};
    if (lead.kind == Kind::ShiftReduce)
      std::swap(places[0], places[1]);
    ConflictReport report{reportedKind(), lead.cause,    contest.token,
                          group.tokens(), group.count(), {places[0], places[1]}};
    if (group.example) {
      report.sentence =
          investigation.texts.spell(group.example->readings[1].steps).value_or(report.sentence);
      report.entry = group.example->readings[1].entry();
      report.trees = exampleTrees(wording, *group.example, {heading(0), heading(1)});
    }

    for (unsigned side : {1, 0})
      if (group.example && report.cause == Cause::Unknown &&
          blameOtherAmbiguity(investigation, group.example->readings[side], report))
        ambiguousSide = side;

    Message message{{Severity::error, places[0], headline()}};
    message.notes.push_back({places[1], choice()});
    message.notes.push_back({places[1], evidence() + otherPlaces(report.locations)});
    message.notes.back().message += lead.isOpen ? outcomeOfLookahead(report) : outcome();
    if (!lead.isOpen)
      addRemedies(offers, places, report, message);
    return {std::move(report), std::move(message)};
  }

private:
  void addRemedies(LookaheadOffers& offers, const std::array<Span, 2>& places,
                   ConflictReport& report, Message& message) {
    bool suits = offers.suits(group) || grammar.looksAhead();
    std::optional<LookaheadOffer> offer = suits ? offers.of(group) : std::nullopt;
    std::optional<Remedy> remedy =
        findRemedy(investigation, wording, group, places[0], offer && offer->taken == 1U);
    if (!suits && !remedy && lead.cause != Cause::Merging)
      offer = offers.of(group);
    if (offer) {
      report.cost = offer->cost;
      report.taken = offer->taken;
      std::move(offer->remedy).addTo(message, places[1]);
    }
    if (!remedy)
      return;
    report.lost = remedy->lost;
    std::move(*remedy).addTo(message, places[1]);
    // An edit that keeps the sentences costs nothing as the parser runs, so it is the better fix.
    if (!report.lost)
      std::ranges::reverse(message.fixes);
  }

  std::string outcomeOfLookahead(ConflictReport& report) {
    report.isOpen = true;
    bool readsOn = llvm::any_of(group.findings, std::mem_fn(&Finding::readsOn));
    report.cost = {readsOn ? LookaheadCost::Kind::More : LookaheadCost::Kind::Nothing};
    std::string how = lead.readsOn ? "reads ahead" : "need not read ahead";
    std::optional<ChosenTree> chosen = group.example
                                           ? chooseTree(investigation.syntax, investigation.texts,
                                                        *group.example, investigation.replays)
                                           : std::nullopt;
    if (!chosen)
      return fmt::format("    The parser {} here; `anoa parse` shows what it makes of an input.",
                         how);
    report.taken = chosen->side.value_or(2);
    std::string text =
        fmt::format("    The parser {} here, and takes {} tree", how, nameOfSide(chosen->side));
    if (chosen->side)
      return text + ".";
    report.trees.push_back(exampleTree(wording, chosen->reading, chosen->root, "a third tree"));
    return text + ":\n" + wording.show(chosen->reading, chosen->root);
  }

  RuleId ruleOf(unsigned side) const { return net.states[contest.items[side]].machine; }
  bool isAction(unsigned side) const {
    return contest.items[side] && grammar.rules[ruleOf(side)].isMidRuleAction;
  }

  std::optional<Handle> handleOf(unsigned side) const {
    if (!group.example)
      return std::nullopt;
    const Reading& reading = group.example->readings[side];
    if (!reading.steps[reading.focus].children)
      return std::nullopt;
    return Handle(net, reading, reading.focus);
  }

  Span placeOfSide(unsigned side) const {
    std::optional<Handle> handle = handleOf(side);
    if (lead.exits[side])
      return handle && grammar.dialect == Grammar::Dialect::Anoa ? placeOf(grammar, net, *handle)
                                                                 : lead.exits[side]->span;
    if (handle) {
      size_t step = group.example->readings[side].decision - lead.tail.size();
      const Arc* arc = handle->arcs[llvm::find(handle->children, step) - handle->children.begin()];
      return placeOf(grammar, *arc, alternativeOf(grammar, net, *handle));
    }
    if (lead.kind == Kind::Convergence)
      return placeOf(grammar, *net.states[contest.items[side]].arcOn(lead.tail.front().symbol));
    for (const LrItem& item : investigation.syntax.automaton.states[contest.state].items)
      if (const Arc* arc = net.states[item.state].arcOn(contest.token))
        return placeOf(grammar, *arc);
    return {};
  }

  /// To a descent parser, a state whose own arc competes with its exit has overlapping guide sets.
  bool isGuideOverlap() const {
    return requested == ParserKind::Ell && !lead.isOpen && lead.kind == Kind::ShiftReduce &&
           !investigation.syntax.conflictsAreExpected &&
           investigation.syntax.guides.first[contest.items[1]].contains(contest.token);
  }

  ConflictReport::Kind reportedKind() const {
    if (lead.kind == Kind::ShiftReduce)
      return isGuideOverlap() ? ConflictReport::Kind::Guide : ConflictReport::Kind::ShiftReduce;
    return lead.kind == Kind::ReduceReduce ? ConflictReport::Kind::ReduceReduce
                                           : ConflictReport::Kind::Convergence;
  }

  /// The list that the token would go on with, if the other choice is to end that same list.
  RuleId listOfSeparator() const {
    std::optional<Handle> shifted = handleOf(0);
    std::optional<Handle> reduced = handleOf(1);
    if (lead.kind != Kind::ShiftReduce || !shifted || !reduced || reduced->arcs.empty())
      return {};
    RuleId list = shifted->rule;
    size_t decision = group.example->readings[0].decision;
    if (decision == shifted->children.front() || decision == shifted->children.back() ||
        (reduced->rule != list && reduced->arcs.back()->symbol != list))
      return {};
    // On the other side of the token stands an item, which is a list by itself.
    auto isItem = [&](llvm::ArrayRef<const Arc*> arcs) {
      StateId state = net.machines[list].initial;
      for (const Arc* arc : arcs) {
        const Arc* same = net.states[state].arcOn(arc->symbol);
        if (!same || arc->symbol == list)
          return false;
        state = same->target;
      }
      return net.states[state].isFinal();
    };
    llvm::ArrayRef<const Arc*> arcs = shifted->arcs;
    bool recurses = (arcs.front()->symbol == list && shifted->children[1] == decision &&
                     isItem(arcs.drop_front(2))) ||
                    (arcs.back()->symbol == list && shifted->children.end()[-2] == decision &&
                     isItem(arcs.drop_back(2)));
    bool loops = shifted->end == contest.items[1] && net.states[shifted->end].arcOn(contest.token);
    return recurses || loops ? list : RuleId();
  }

  std::string reason() const {
    std::string token = wording.name(contest.token);
    if (lead.cause == Cause::Merging)
      return "LALR merges two states that LR(1) keeps apart";
    if (lead.cause != Cause::Ambiguity && (isAction(0) || isAction(1)))
      return "a mid-rule action has to run before the parser can tell which alternative it is in";
    if (contest.items[0] == contest.items[1])
      return "an alternative is written twice";
    if (lead.cause == Cause::Ambiguity && lead.kind == Kind::ShiftReduce &&
        llvm::StringRef(grammar.tokens[contest.token].name).contains_insensitive("else"))
      return "a dangling else";
    if (group.isOperators)
      return "no precedence says which operator takes the operand between them";
    if (auto pair = findEmptyNeighbours(investigation, group))
      return fmt::format("{} and {} stand side by side, and either may be empty",
                         wording.name(pair->first), wording.name(pair->second));
    if (auto spare = findSpareAlternative(investigation, group))
      return fmt::format("the alternative of {} on line {} matches only what the others do too",
                         wording.name(spare->first),
                         wording.line(grammar.exprs[spare->second].span));
    if (RuleId list = listOfSeparator())
      return fmt::format("{} both separates the items of {} and follows it", token,
                         wording.name(list));
    if (lead.cause == Cause::Ambiguity)
      return lead.isOpen ? "the order of readings decides" : "the grammar is ambiguous";
    return "one token of lookahead does not decide";
  }

  std::string headline() const {
    const char* kind = isGuideOverlap()                  ? "guide-set"
                       : lead.kind == Kind::ShiftReduce  ? "shift-reduce"
                       : lead.kind == Kind::ReduceReduce ? "reduce-reduce"
                                                         : "convergence";
    std::string what = group.count() > 1 ? fmt::format("{} {} conflicts", group.count(), kind)
                                         : fmt::format("{} conflict", kind);
    if (lead.isOpen)
      what.insert(0, group.count() > 1 ? "ambiguity in " : "ambiguity in a ");
    return fmt::format("{} on {}: {}", what, listTokens(grammar, group.tokens()), reason());
  }

  std::string action(unsigned side, llvm::StringRef where) const {
    if (isAction(side))
      return fmt::format("run the mid-rule action {}", where);
    bool isEmpty = investigation.links.arcsInto[contest.items[side]].empty();
    return fmt::format("reduce the {}{} {}", isEmpty ? "empty " : "", wording.name(ruleOf(side)),
                       where);
  }

  std::string choice() const {
    std::string token = wording.name(contest.token);
    if (lead.kind == Kind::Convergence)
      return fmt::format(
          "one {} reads {} above, and another that began elsewhere reads it here; with "
          "{} next, the parser cannot tell which of them ends",
          wording.name(ruleOf(0)), wording.name(lead.tail.front().symbol), token);
    if (isGuideOverlap())
      return fmt::format("with {} next, the parser can end the {} above or go on with the {} here",
                         token, wording.name(ruleOf(1)), token);
    if (lead.kind == Kind::ReduceReduce)
      return fmt::format("with {} next, the parser can {} or {}", token, action(0, "above"),
                         action(1, "here"));
    return fmt::format("with {} next, the parser can {} or {}", token, action(1, "above"),
                       contest.token == EndToken && !grammar.readsEnd ? "accept the input"
                       : contest.token == EndToken                    ? "read it here"
                                                   : fmt::format("shift the {} here", token));
  }

  std::string heading(unsigned side) const {
    if (isGuideOverlap())
      return side == 0 ? "if it goes on" : "if it ends " + wording.name(ruleOf(side));
    if (!contest.items[side])
      return "if it shifts";
    if (lead.kind == Kind::Convergence)
      return fmt::format("if the {} {} ends", side == 0 ? "first" : "second",
                         wording.name(ruleOf(side)));
    if (isAction(0) && isAction(1) && wording.name(ruleOf(0)) == wording.name(ruleOf(1)))
      return fmt::format("if it runs the {} action", side == 0 ? "first" : "second");
    if (isAction(side))
      return "if it runs " + wording.name(ruleOf(side));
    if (lead.kind == Kind::ReduceReduce && ruleOf(0) == ruleOf(1))
      return fmt::format("if it reduces the {} {}", side == 0 ? "first" : "second",
                         wording.name(ruleOf(side)));
    return "if it reduces " + wording.name(ruleOf(side));
  }

  std::string verdict() const {
    switch (lead.cause) {
    case Cause::Ambiguity: {
      const Reading& reading = group.example->readings[0];
      return fmt::format("this {} has two trees, which part at •{}",
                         wording.name(reading.steps[group.example->roots[0]].symbol),
                         lead.defiesPrecedence ? " (further on, precedence rules out one)" : "");
    }
    case Cause::Lookahead:
      return lead.isBracketed
                 ? "this is no ambiguity: the tokens after a closing bracket decide at "
                   "the latest, but the parser sees only one"
                 : describeLookahead(lead.lookahead);
    case Cause::Merging:
      return fmt::format("what comes before decides, but LALR forgets it; {} removes the conflict",
                         grammar.dialect == Grammar::Dialect::Bison && requested != ParserKind::Lalr
                             ? "`%define lr.type ielr`"
                             : "--parser=elr");
    case Cause::Unknown: break;
    }
    if (ambiguousSide)
      return fmt::format("{} input has two trees, but none were found that part at this conflict",
                         nameOfSide(ambiguousSide));
    return fmt::format("no input with two trees was found{}, nor a proof that there is none",
                       lead.wasCutShort ? " (--search-steps lets the search go on)" : "");
  }

  std::string evidence() const {
    if (group.isPastExamples)
      return "there are too many conflicts to give each an example (--search-steps allows more)\n";
    if (!group.example)
      return "precedence keeps every input from getting this far\n";
    return verdict() + "\n" +
           wording.show(*group.example, {heading(0), heading(1)}, lead.cause == Cause::Ambiguity);
  }

  /// Adds the other alternatives with this conflict to `locations`.
  std::string otherPlaces(std::vector<Span>& locations) const {
    std::map<size_t, Span> others;
    for (const Finding& finding : group.findings)
      for (auto [item, exit] : llvm::zip_equal(finding.contest.items, finding.exits))
        if (exit)
          for (ExprId id : alternativesEnding(grammar, investigation.syntax, investigation.links,
                                              finding.contest.state, item, *exit))
            if (Span span = grammar.exprs[id].span; !llvm::is_contained(locations, span))
              others.emplace(span.begin, span);
    std::vector<std::string> lines;
    for (auto [begin, span] : others) {
      locations.push_back(span);
      lines.push_back(std::to_string(wording.line(span)));
    }
    lines.erase(llvm::unique(lines), lines.end());
    if (lines.empty())
      return "";
    return fmt::format("    The same goes for {} more alternative{}, on line{} {}.\n",
                       others.size(), others.size() == 1 ? "" : "s", lines.size() == 1 ? "" : "s",
                       listWords(lines));
  }

  std::string outcome() const {
    if (requested == ParserKind::Earley)
      return "    Earley's parser follows both.";
    if (grammar.isGlr)
      return "    A GLR parser follows both.";
    bool isRefused =
        grammar.dialect == Grammar::Dialect::Anoa && !investigation.syntax.conflictsAreExpected;
    std::string loss = lead.cause == Cause::Lookahead || lead.cause == Cause::Merging
                           ? ", and so never finds the second reading"
                           : "";
    const ConflictTotals& totals = investigation.syntax.totalsLeft;
    // %expect allows only shift-reduce conflicts.
    if (isRefused && lead.kind == Kind::ShiftReduce && totals.all() != totals.shiftReduce)
      return fmt::format("    As things stand there is no parser. Under `%expect` it shifts{}.",
                         loss);
    if (isRefused && lead.kind != Kind::ShiftReduce)
      return fmt::format("    As things stand there is no parser{}.",
                         lead.cause == Cause::Merging ? "" : ", but for --parser=earley");
    if (isRefused)
      return fmt::format("    As things stand there is no parser. With `%expect {};` it {}{}.",
                         totals.shiftReduce, isGuideOverlap() ? "goes on" : "shifts", loss);
    return fmt::format("    As things stand, the parser {}{}.",
                       lead.kind == Kind::ShiftReduce
                           ? "shifts"
                           : "takes the first, which comes earlier in the file",
                       loss);
  }

  Investigation& investigation;
  const Grammar& grammar;
  const Net& net;
  const Wording& wording;
  const CauseGroup& group;
  const Finding& lead;
  const Contest& contest;
  ParserKind requested;
  /// Of a conflict whose cause is unknown: the input of this reading has two trees.
  std::optional<unsigned> ambiguousSide;
};

} // namespace

std::string describeLookahead(std::optional<unsigned> tokens) {
  if (!tokens)
    return "this is no ambiguity: a later token always decides, but no bound on how much later was "
           "found";
  return fmt::format(
      "this is no ambiguity: {} tokens after • would decide, but the parser sees only one",
      *tokens);
}

bool blameOtherAmbiguity(Investigation& investigation, const Reading& reading,
                         ConflictReport& report) {
  std::optional<SentenceForest> forest =
      parseAgain(investigation.syntax, investigation.texts, reading, SentenceForest::Allowed::All,
                 investigation.replays);
  if (!forest || !forest->hasTwoTrees())
    return false;
  report.cause = ConflictReport::Cause::Ambiguity;
  report.sentence = *investigation.texts.spell(reading.steps);
  report.entry = reading.entry();
  return true;
}

Explanation explainLrCause(Investigation& investigation, const Wording& wording,
                           LookaheadOffers& offers, const CauseGroup& group, ParserKind requested) {
  return LrReportWriter(investigation, wording, group, requested).write(offers);
}

} // namespace anoa
