// The classes of a grammar, each with the reason why it is not met. Precedence and `%expect` do not
// change a class; the reason says if they settle the conflicts.
#include "Documents.h"
#include "Pilot.h"

#include "anoa/Analysis/EllK.h"
#include "anoa/Analysis/LeftRecursion.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

/// Past this many LALR states, the canonical automaton is not built just to number a conflict.
constexpr size_t MostStatesForCanonical = 300;

struct ClassVerdict {
  std::string name;
  /// None if an automaton passes the limits.
  std::optional<bool> holds;
  std::string why;
};

ClassVerdict tooLargeToTell(std::string name) {
  return {std::move(name), std::nullopt, "the automaton is too large"};
}

std::string amongConflicts(size_t count) {
  return count > 1 ? fmt::format(" ({} conflicts in all)", count) : "";
}

/// The verdict of the canonical automaton, from the smaller ones that have the same conflicts.
ClassVerdict judgeWithoutCanonical(std::string name, const Net& net, const SymbolNames& names) {
  auto isShiftReduce = [](const LrConflict& conflict) {
    return conflict.kind == LrConflict::Kind::ShiftReduce;
  };
  // Splitting states never removes a shift-reduce conflict.
  std::optional<LrAutomaton> automaton = buildLr(net, {LrMethod::Lalr});
  if (automaton && !automaton->conflicts.empty() &&
      llvm::none_of(automaton->conflicts, isShiftReduce))
    automaton = buildLr(net, {LrMethod::Ielr});
  if (!automaton)
    return tooLargeToTell(std::move(name));
  if (automaton->conflicts.empty())
    return {std::move(name), true};
  auto found = llvm::find_if(automaton->conflicts, isShiftReduce);
  const LrConflict& conflict =
      found == automaton->conflicts.end() ? automaton->conflicts[0] : *found;
  const LrState& state = automaton->states[conflict.state];
  StateId item = conflict.kind == LrConflict::Kind::Convergence
                     ? state.convergences[conflict.choices[0]].target
                     : state.reductions[conflict.choices[0]].item;
  return {std::move(name), false,
          fmt::format("{} conflict on {} in rule {}", conflictName(conflict.kind),
                      names(conflict.token), names(net.states[item].machine))};
}

/// The classes of the grammar in BNF.
class TableJudge {
public:
  explicit TableJudge(const Textbook& given)
      : given(given), plain(given), names(given.grammar, TableEnd) {
    for (Textbook::Production& production : plain.productions)
      hasPrecedence |= static_cast<bool>(std::exchange(production.precedence, {}));
  }

  std::vector<ClassVerdict> run() const {
    std::vector<ClassVerdict> verdicts{judgePredictions()};
    std::optional<ItemSets> sets = ItemSets::build(plain, TableKind::Lalr);
    for (TableKind kind : {TableKind::Lr0, TableKind::Slr, TableKind::Lalr}) {
      // These three differ only in their lookaheads.
      if (sets)
        sets->kind = kind;
      verdicts.push_back(sets ? judgeTable(*sets) : tooLargeToTell(tableName(kind)));
    }
    const char* name = tableName(TableKind::Lr1);
    if (verdicts.back().holds == true) {
      verdicts.push_back({name, true});
      return verdicts;
    }
    bool isSmall = sets && sets->states.size() <= MostStatesForCanonical;
    sets = isSmall ? ItemSets::build(plain, TableKind::Lr1) : std::nullopt;
    verdicts.push_back(sets ? judgeTable(*sets) : judgeWithoutCanonical(name, plain.net, names));
    return verdicts;
  }

private:
  ClassVerdict judgePredictions() const {
    if (std::vector<CallCycle> cycles = findLeftRecursion(plain.net, plain.guides); !cycles.empty())
      return {"LL(1)", false, describeLeftRecursion(cycles, names)};
    std::string why;
    size_t conflicts = 0, left = 0;
    for (RuleId rule : plain.nonterminals) {
      for (const auto& [token, productions] : allPredictions(plain, rule))
        if (productions.size() > 1 && ++conflicts == 1)
          why = fmt::format("{} predicts both {} and {}", names(token),
                            plain.spell(names, productions[0]), plain.spell(names, productions[1]));
      for (const auto& [token, productions] : predictions(given, rule))
        left += productions.size() > 1;
    }
    if (conflicts == 0)
      return {"LL(1)", true};
    return {"LL(1)", false,
            why + amongConflicts(conflicts) + (left == 0 ? "; %expect settles the table" : "")};
  }

  std::string describe(const TableAction& action) const {
    if (action.kind == TableAction::Kind::Reduce)
      return "reduce " + plain.spell(names, action.number);
    return action.kind == TableAction::Kind::Shift ? "shift" : "accept";
  }

  ClassVerdict judgeTable(const ItemSets& sets) const {
    std::string why;
    size_t conflicts = 0, left = 0;
    for (auto [number, state] : llvm::enumerate(sets.states)) {
      size_t before = conflicts;
      for (const auto& [token, entry] : sets.actions(plain, state))
        if (entry.actions.size() > 1 && ++conflicts == 1)
          why = fmt::format("on {}, I{} can {} or {}", names(token), number,
                            describe(entry.actions[0]), describe(entry.actions[1]));
      if (hasPrecedence && left == 0 && conflicts != before)
        for (const auto& [token, entry] : sets.actions(given, state))
          left += entry.actions.size() > 1;
    }
    if (conflicts == 0)
      return {tableName(sets.kind), true, sets.kind == TableKind::Lr0 ? endMarkerCaveat(sets) : ""};
    return {tableName(sets.kind), false,
            why + amongConflicts(conflicts) +
                (hasPrecedence && left == 0 ? "; precedence settles the table" : "")};
  }

  /// Some books have no end marker in LR(0), so that accepting is a reduction like any other.
  std::string endMarkerCaveat(const ItemSets& sets) const {
    for (auto [symbol, target] : sets.states[0].transitions)
      if (symbol == plain.start() && sets.actions(plain, sets.states[target]).size() > 1)
        return fmt::format("only with the end marker: I{} can accept or shift", target);
    return "";
  }

  const Textbook& given;
  /// Without precedence.
  Textbook plain;
  SymbolNames names;
  bool hasPrecedence = false;
};

class ClassesDocument : public Document {
public:
  ClassesDocument(const Grammar& grammar, const Textbook& textbook, Net bare)
      : grammar(grammar), net(std::move(bare)), verdicts(TableJudge(textbook).run()),
        hasAddedRules(textbook.grammar.rules.size() != textbook.givenRules) {
    std::ranges::fill(net.tokenPrecedence, Precedence());
    net.starts.resize(1);
    guides = computeGuides(net);
    leftRecursion = findLeftRecursion(net, guides);
    if (leftRecursion.empty())
      lookahead = findEllLookahead(net, guides);
    SymbolNames names(grammar, NetEnd);
    verdicts.push_back(judgeGuides(names));
    verdicts.push_back(judgePilot(names));
  }

  std::vector<Section> sections() const override {
    SymbolNames names(grammar, NetEnd);
    Section table;
    for (const ClassVerdict& verdict : verdicts)
      table.rows.push_back({verdict.name,
                            !verdict.holds   ? "unknown"
                            : *verdict.holds ? "yes"
                                             : "no",
                            verdict.why});
    table.rows.push_back(lookaheadRow(names));

    Section notes;
    if (lookahead.leastInContext)
      notes.remarks.push_back(
          fmt::format("Guide sets count on all that can follow a rule, as in strong LL(k). Made "
                      "for each stack of calls, they are disjoint for k = {}.",
                      *lookahead.leastInContext));
    if (hasAddedRules)
      notes.remarks.emplace_back("The first five lines are about the grammar in BNF.");
    if (grammar.entries.size() > 1)
      notes.remarks.push_back("The start rule is " + names(grammar.entries[0]) + ".");
    if (notes.remarks.empty())
      return {std::move(table)};
    return {std::move(table), std::move(notes)};
  }

  void json(llvm::json::OStream& out) const override {
    SymbolNames names(grammar, JsonEnd);
    writeObjects(out, "classes", verdicts, [&](const ClassVerdict& verdict) {
      out.attribute("name", verdict.name);
      out.attribute("holds", verdict.holds);
      out.attribute("why", verdict.why);
    });
    out.attributeArray("left_recursion", [&] {
      for (const CallCycle& cycle : leftRecursion)
        out.array([&] {
          for (const Call& call : cycle)
            out.value(names(net.states[call.from].machine));
        });
    });
    out.attribute("least_k", lookahead.least);
    out.attribute("least_k_in_context",
                  lookahead.leastInContext ? lookahead.leastInContext : lookahead.least);
    out.attribute("max_k", MostEllLookahead);
    out.attribute("fails_up_to", leftRecursion.empty() ? lookahead.failsUpTo : MostEllLookahead);
    if (!lookahead.overlap)
      return;
    out.attributeObject("overlap", [&] {
      out.attribute("state", names.state(net, lookahead.overlap->state));
      out.attributeArray("tokens", [&] {
        for (TokenId token : lookahead.overlap->tokens)
          out.value(names(token));
      });
    });
  }

private:
  ClassVerdict judgeGuides(SymbolNames& names) const {
    if (!leftRecursion.empty())
      return {"ELL(1)", false, describeLeftRecursion(leftRecursion, names)};
    std::vector<EllConflict> conflicts = findEllConflicts(net, guides);
    if (conflicts.empty())
      return {"ELL(1)", true};
    const EllConflict& conflict = conflicts[0];
    auto move = [&](std::optional<Symbol> symbol) {
      return !symbol ? "exit" : (symbol->isToken() ? "scan " : "call ") + names(*symbol);
    };
    return {"ELL(1)", false,
            fmt::format("on {}, {} can {} or {}{}", names.members(conflict.tokens)[0],
                        names.state(net, conflict.state), move(conflict.first),
                        move(conflict.second), amongConflicts(conflicts.size()))};
  }

  ClassVerdict judgePilot(const SymbolNames& names) const {
    if (lookahead.least == 1U)
      return {"ELR(1)", true};
    if (std::vector<CallCycle> cycles = findCircularDerivations(net, guides); !cycles.empty())
      return {"ELR(1)", false, names(cycles[0].back().callee) + " derives itself"};
    ClassVerdict verdict = judgeWithoutCanonical("ELR(1)", net, names);
    if (verdict.holds != false || net.states.size() > MostStatesForCanonical)
      return verdict;
    std::optional<Pilot> pilot = buildPilot(net);
    for (size_t number = 0; pilot && number < pilot->states.size(); ++number) {
      if (const auto& conflicts = pilot->states[number].conflicts; !conflicts.empty()) {
        verdict.why =
            fmt::format("{} conflict on {} in I{} of the pilot", conflictName(conflicts[0].kind),
                        names.members(conflicts[0].tokens)[0], number);
        break;
      }
    }
    return verdict;
  }

  Row lookaheadRow(const SymbolNames& names) const {
    if (!leftRecursion.empty())
      return {"ELL(k)", "no", "no k will do with left recursion"};
    if (!lookahead.overlap)
      return {"ELL(k)", "yes", "the least k is 1"};
    std::vector<Symbol> tokens(lookahead.overlap->tokens.begin(), lookahead.overlap->tokens.end());
    std::string overlap =
        fmt::format("the guide sets of {} share {}", names.state(net, lookahead.overlap->state),
                    names.sequence(tokens));
    if (lookahead.least)
      return {"ELL(k)", "yes",
              fmt::format("the least k is {}; for k = {}, {}", *lookahead.least,
                          lookahead.failsUpTo, overlap)};
    return {
        "ELL(k)", "no",
        fmt::format("for no k up to {}{}: {}", lookahead.failsUpTo,
                    lookahead.failsUpTo < MostEllLookahead ? ", where the sets grow too large" : "",
                    overlap)};
  }

  const Grammar& grammar;
  Net net;
  Guides guides;
  std::vector<ClassVerdict> verdicts;
  bool hasAddedRules;
  std::vector<CallCycle> leftRecursion;
  EllLookahead lookahead;
};

} // namespace

std::unique_ptr<Document> showClasses(const Grammar& grammar, Net bare, Diagnostics& diagnostics) {
  std::optional<Textbook> textbook = makeTextbook(grammar, diagnostics);
  if (!textbook)
    return nullptr;
  return std::make_unique<ClassesDocument>(grammar, *textbook, std::move(bare));
}

} // namespace anoa::course
