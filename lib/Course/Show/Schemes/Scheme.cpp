#include "Scheme.h"

#include "anoa/Course/Document.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Support/CodeTokens.h"

#include "llvm/ADT/StringSet.h"

#include <map>
#include <set>

namespace anoa::course {
namespace {

bool isOutput(const Expr& expr) {
  return expr.kind == Expr::Kind::OutputText || expr.kind == Expr::Kind::OutputLabel;
}

class SchemeBuilder {
public:
  SchemeBuilder(const Grammar& grammar, const Equations& equations)
      : grammar(grammar), equations(equations), occurrencesOf(grammar.rules.size()),
        statementsOf(grammar.rules.size()), names(equations.occurrences.size()) {
    for (ExprId id : grammar.exprs.ids())
      if (isOutput(grammar.exprs[id]))
        outputAt.try_emplace(grammar.exprs[id].span.begin, id);
    for (OccurrenceId id : equations.occurrences.ids())
      if (const Occurrence& one = equations.occurrences[id]; !one.isLeftSide())
        occurrencesOf[one.rule].push_back(id);
    for (StatementId id : equations.statements.ids())
      statementsOf[equations.statements[id].rule].push_back(id);
  }

  Scheme build() && {
    for (RuleId id : grammar.rules.ids()) {
      rule = id;
      nameLeftSide();
      nameChildren();
      scheme.rules.add(buildRule());
    }
    return std::move(scheme);
  }

private:
  /// The left side's attributes go by their bare names, unless the C++ uses one of those itself.
  void nameLeftSide() {
    names[equations.paths[rule].leftSide] = printable(grammar.rules[rule].name) + "0";
    taken = {"cc", "next", "node", "child", names[equations.paths[rule].leftSide]};
    for (StatementId id : statementsOf[rule])
      for (const Fragment& fragment : equations.statements[id].written)
        if (fragment.kind == Fragment::Kind::Code)
          addIdentifiers(fragment.text);
    auto attributes = llvm::concat<const AttributeId>(grammar.rules[rule].inherited,
                                                      grammar.rules[rule].synthesized);
    auto isTaken = [&](AttributeId id) { return taken.contains(grammar.attributes[id].name); };
    leftPrefix =
        llvm::any_of(attributes, isTaken) ? names[equations.paths[rule].leftSide] + "." : "";
    for (AttributeId id : attributes)
      taken.insert(grammar.attributes[id].name);
  }

  void addIdentifiers(llvm::StringRef code) {
    llvm::StringRef previous;
    for (const CodeToken& token : tokenizeCode(code)) {
      if (token.kind == CodeToken::Kind::Identifier && previous != "." && previous != "->" &&
          previous != "::")
        taken.insert(token.text);
      previous = token.text;
    }
  }

  ExprId alternativeAround(OccurrenceId occurrence) const {
    ExprId id = equations.occurrences[occurrence].symbols.front();
    while (equations.parentOf[id] && equations.parentOf[id] != grammar.rules[rule].body)
      id = equations.parentOf[id];
    return id;
  }

  std::string baseName(const Occurrence& occurrence) const {
    if (!occurrence.collection)
      return occurrence.name;
    AttributeId values = equations.variables[occurrence.variables.front()].attribute;
    return fmt::format("{}_{}_{}", occurrence.collection->isVector ? "all" : "maybe",
                       occurrence.name, equations.attributes[values].name);
  }

  /// Twins share a name, since one call serves both. Others of one alternative are numbered.
  void nameChildren() {
    std::map<OccurrenceId, std::vector<OccurrenceId>> twinsOf;
    for (auto [first, second] : equations.paths[rule].twins)
      twinsOf[std::max(first, second)].push_back(std::min(first, second));
    std::map<std::string, std::vector<OccurrenceId>> bearers;
    std::set<std::pair<ExprId, std::string>> used;
    for (OccurrenceId id : occurrencesOf[rule]) {
      auto overlaps = [&](OccurrenceId other) {
        return equations.encloses(id, other) || equations.encloses(other, id);
      };
      const std::string base = printable(baseName(equations.occurrences[id]));
      std::string& name = names[id] = base;
      if (!hasVariables(id))
        continue;
      auto twin = llvm::find_if(twinsOf[id], [&](OccurrenceId other) {
        return hasVariables(other) && llvm::none_of(bearers[names[other]], overlaps);
      });
      if (twin != twinsOf[id].end())
        name = names[*twin];
      else
        for (unsigned n = 2; taken.contains(name) || used.contains({alternativeAround(id), name});)
          name = base + std::to_string(n++);
      used.emplace(alternativeAround(id), name);
      bearers[name].push_back(id);
    }
  }

  bool hasVariables(OccurrenceId id) const {
    const Occurrence& occurrence = equations.occurrences[id];
    Symbol symbol = grammar.exprs[occurrence.symbols.front()].symbol;
    return !occurrence.variables.empty() ||
           (symbol.isRule() && !grammar.rules[symbol.rule()].synthesized.empty());
  }

  std::string nameOf(OccurrenceId occurrence, AttributeId attribute) const {
    if (!attribute)
      return names[occurrence];
    return (equations.occurrences[occurrence].isLeftSide() ? leftPrefix : names[occurrence] + ".") +
           grammar.attributes[attribute].name;
  }
  std::string nameOf(VariableId id) const {
    if (equations.variables[id].isCppLocal())
      return equations.describe(grammar, id);
    if (equations.collectionOf(id))
      return names[equations.variables[id].occurrence];
    return nameOf(equations.variables[id].occurrence, equations.variables[id].attribute);
  }
  Scheme::Variables namesOf(OccurrenceId occurrence, llvm::ArrayRef<AttributeId> ids) const {
    Scheme::Variables result;
    for (AttributeId id : ids)
      result.push_back(nameOf(occurrence, id));
    return result;
  }

  const Scheme::Step* add(Scheme::Step step) {
    return scheme.steps.emplace_back(std::make_unique<Scheme::Step>(std::move(step))).get();
  }

  std::string spell(const Statement& statement, ExprId output) const {
    if (output && statement.accesses.empty())
      return "write(" + quoteLiteral(grammar.exprs[output].code.text, '"') + ")";
    if (output)
      return "write(" + nameOf(statement.accesses[0].variable) + ".text)";
    std::string text;
    for (const Fragment& fragment : statement.written) {
      if (fragment.kind != Fragment::Kind::Value) {
        text += fragment.text;
        continue;
      }
      VariableId id = statement.accesses[fragment.access].variable;
      text += nameOf(id);
      if (!equations.variables[id].attribute && fragment.text.ends_with(".text"))
        text += ".text";
    }
    return printable(llvm::StringRef(text).trim().rtrim(';'));
  }

  Scheme::Step convert(const PathStep& from) const {
    if (!from.statement)
      return {.reads = {nameOf(from.settled)}, .provides = {nameOf(from.settled)}};
    const Statement& statement = equations.statements[from.statement];
    if (statement.endsLocal)
      return {};
    Scheme::Step step{.span = statement.span, .traits = statement.traits};
    if (statement.traits.isOutput)
      step.output = outputAt.at(statement.span.begin);
    step.text = spell(statement, step.output);
    for (auto [index, access] : llvm::enumerate(statement.accesses)) {
      const Variable& variable = equations.variables[access.variable];
      if (variable.kind == Variable::Kind::MatchSoFar)
        continue;
      (access.writes ? step.writes : step.reads).push_back(nameOf(access.variable));
      bool isAhead = (from.ahead & accessBit(index)) != 0;
      bool comesLater = variable.kind == Variable::Kind::Match
                            ? isAhead || equations.occurrences[variable.occurrence].isLeftSide()
                            : isAhead && variable.kind == Variable::Kind::Given;
      if (comesLater || (from.readsFinal & accessBit(index)) != 0)
        step.awaits.push_back(nameOf(access.variable));
    }
    // A procedure updates its `in` parameter in place, and needs no copy of it.
    if (statement.isImplied && step.reads == step.writes)
      return {};
    return step;
  }

  const Scheme::Step* stepFor(const PathStep& from) {
    const Scheme::Step*& step = converted[from];
    return step ? step : step = add(convert(from));
  }

  void addMove(Scheme::Arc& arc, const PathArc& from) {
    OccurrenceId occurrence =
        from.symbol ? equations.occurrenceOf[from.symbol] : equations.paths[rule].leftSide;
    Scheme::Step move{.text = "move", .span = grammar.rules[rule].span};
    if (from.symbol)
      move.span = grammar.exprs[from.symbol].span;
    if (from.symbol && grammar.exprs[from.symbol].symbol.isRule()) {
      RuleId callee = grammar.exprs[from.symbol].symbol.rule();
      move.reads = namesOf(occurrence, grammar.rules[callee].inherited);
      move.writes = namesOf(occurrence, grammar.rules[callee].synthesized);
      move.traits = equations.traitsWithin[callee];
      if (from.inheritsLate)
        move.awaits = lateInputs(occurrence, from);
    }
    for (VariableId id : equations.occurrences[occurrence].variables)
      if (equations.variables[id].kind == Variable::Kind::Match)
        move.writes.push_back(arc.match = names[occurrence]);
    move.provides = move.writes;
    arc.move = add(std::move(move));
  }

  /// The inherited attributes of the arc's symbol that are settled only after it.
  Scheme::Variables lateInputs(OccurrenceId occurrence, const PathArc& from) const {
    std::set<VariableId> late;
    std::set<uint32_t> seen{from.target};
    for (std::vector<uint32_t> work{from.target}; !work.empty();) {
      const std::vector<PathArc>& arcs = equations.paths[rule].states[work.back()];
      work.pop_back();
      for (const PathArc& arc : arcs) {
        for (const PathStep& step : arc.steps)
          if (step.settled && equations.variables[step.settled].occurrence == occurrence)
            late.insert(step.settled);
        if (arc.symbol && seen.insert(arc.target).second)
          work.push_back(arc.target);
      }
    }
    Scheme::Variables result;
    for (VariableId id : late)
      result.push_back(nameOf(id));
    return result;
  }

  /// Whether an implied copy from a child runs on every path after that child, and so may run at
  /// once. That keeps the first round of a loop from differing from the others.
  bool mayRunAtOnce(StatementId id) const {
    const Statement& copy = equations.statements[id];
    if (!copy.isImplied || copy.collects())
      return false;
    VariableId source = copy.accesses[1].variable;
    OccurrenceId child = equations.variables[source].occurrence;
    auto changesSource = [&](StatementId other) {
      return llvm::any_of(equations.statements[other].accesses,
                          [&](const Access& one) { return one.writes && one.variable == source; });
    };
    if (equations.occurrences[child].isLeftSide() ||
        llvm::any_of(statementsOf[rule], changesSource))
      return false;

    const std::vector<std::vector<PathArc>>& states = equations.paths[rule].states;
    std::set<uint32_t> seen;
    std::vector<uint32_t> work;
    for (const std::vector<PathArc>& arcs : states) {
      for (const PathArc& arc : arcs) {
        if (llvm::any_of(arc.steps, [&](auto& step) { return step.statement == id && step.ahead; }))
          return false;
        if (arc.symbol && equations.occurrenceOf[arc.symbol] == child &&
            seen.insert(arc.target).second)
          work.push_back(arc.target);
      }
    }
    while (!work.empty()) {
      const std::vector<PathArc>& arcs = states[work.back()];
      work.pop_back();
      for (const PathArc& arc : arcs) {
        if (llvm::any_of(arc.steps, [&](const PathStep& step) { return step.statement == id; }))
          continue;
        if (!arc.symbol)
          return false;
        if (seen.insert(arc.target).second)
          work.push_back(arc.target);
      }
    }
    return true;
  }

  /// In a drawn machine an output stays on the arc where it was drawn.
  size_t countTrailing(const Scheme::Rule& made, const Scheme::Arc& arc) const {
    Span within{0, SIZE_MAX};
    if (const std::optional<DrawnMachine>& drawn = grammar.rules[rule].drawn)
      for (const DrawnMachine::Arc& one : drawn->arcs)
        if (one.symbol == arc.symbol)
          within = {grammar.exprs[arc.symbol].span.end, one.span.end};
    const std::vector<Scheme::Arc>& next = made.states[arc.target];
    for (size_t count = 0;; ++count) {
      auto hasIt = [&](const Scheme::Arc& one) {
        if (count >= one.before.size())
          return false;
        const Scheme::Step& step = *one.before[count];
        return step.output && step.awaits.empty() && step.text == next[0].before[count]->text &&
               step.span.begin >= within.begin && step.span.end <= within.end;
      };
      if (next.empty() || !llvm::all_of(next, hasIt))
        return count;
    }
  }

  Scheme::Rule buildRule() {
    const RulePaths& paths = equations.paths[rule];
    Scheme::Rule made{.inherited = namesOf(paths.leftSide, grammar.rules[rule].inherited),
                      .synthesized = namesOf(paths.leftSide, grammar.rules[rule].synthesized),
                      .hasSteps = paths.hasSteps};
    made.hasStepsWithin = paths.hasSteps || equations.traitsWithin[rule] != Traits() ||
                          !made.inherited.empty() || !made.synthesized.empty();
    std::set<StatementId> early;
    for (StatementId id : statementsOf[rule])
      if (mayRunAtOnce(id))
        early.insert(id);
    for (const std::vector<PathArc>& arcs : paths.states) {
      made.states.emplace_back();
      for (const PathArc& from : arcs) {
        Scheme::Arc arc{.symbol = from.symbol, .target = from.target};
        for (const PathStep& step : from.steps)
          if (!early.contains(step.statement))
            arc.before.push_back(stepFor(step));
        addMove(arc, from);
        for (StatementId id : early)
          if (VariableId source = equations.statements[id].accesses[1].variable;
              from.symbol &&
              equations.variables[source].occurrence == equations.occurrenceOf[from.symbol])
            arc.after.push_back(stepFor({.statement = id}));
        made.states.back().push_back(std::move(arc));
      }
    }
    for (std::vector<Scheme::Arc>& arcs : made.states)
      for (Scheme::Arc& arc : arcs)
        if (arc.symbol && made.hasSteps)
          arc.trailing = countTrailing(made, arc);
    return made;
  }

  const Grammar& grammar;
  const Equations& equations;
  IdVector<RuleId, std::vector<OccurrenceId>> occurrencesOf;
  IdVector<RuleId, std::vector<StatementId>> statementsOf;
  std::map<size_t, ExprId> outputAt;

  Scheme scheme;
  IdVector<OccurrenceId, std::string> names;
  std::map<PathStep, const Scheme::Step*> converted;

  /// Of the rule at hand.
  RuleId rule;
  std::string leftPrefix;
  llvm::StringSet<> taken;
};

/// Whether `later` must stay behind `earlier`, whatever variables they name.
bool keepsOrder(const Traits& earlier, const Traits& later, bool earlierWaits) {
  return (earlier.isOutput && later.isOutput) || (earlier.isEffect && later.isOpaque) ||
         (earlier.isOpaque && !earlierWaits && later.isEffect);
}

} // namespace

Scheme makeScheme(const Grammar& grammar, const Equations& equations) {
  return SchemeBuilder(grammar, equations).build();
}

bool hasOutputs(const Grammar& grammar) { return llvm::any_of(grammar.exprs, isOutput); }

std::optional<Scheme> readOutputs(const Grammar& grammar, Diagnostics& diagnostics) {
  Grammar translation = grammar;
  for (Rule& rule : translation.rules)
    rule.inherited = rule.synthesized = {};
  for (Expr& expr : translation.exprs)
    if (expr.kind == Expr::Kind::Block)
      expr.code.text.clear();
  std::optional<Equations> equations = readEquations(translation, diagnostics);
  if (!equations)
    return std::nullopt;
  return makeScheme(translation, *equations);
}

std::optional<Scheme> readOutputsToShow(const Grammar& grammar, Diagnostics& diagnostics) {
  if (!hasOutputs(grammar))
    return std::nullopt;
  Diagnostics found;
  std::optional<Scheme> scheme = readOutputs(grammar, found);
  for (const Message& message : found.all())
    if (message.severity == Severity::error)
      diagnostics.warning({"outputs-not-shown"}, message.span, "the outputs are not shown: {}",
                          message.message);
  return scheme;
}

void Agenda::add(llvm::ArrayRef<const Scheme::Step*> steps) {
  for (const Scheme::Step* step : steps)
    entries.push_back({step, step->awaits});
  takeSilentSteps();
}

const Scheme::Step* Agenda::obstacle(size_t index) const {
  const Scheme::Step& step = *entries[index].step;
  for (const Entry& earlier : llvm::ArrayRef(entries).take_front(index)) {
    // What the earlier step awaits, it uses only after this one.
    auto shares = [&](const Scheme::Variables& theirs, const Scheme::Variables& ours) {
      return llvm::any_of(theirs, [&](const std::string& name) {
        return llvm::is_contained(ours, name) && !llvm::is_contained(earlier.awaits, name);
      });
    };
    if (shares(earlier.step->writes, step.reads) || shares(earlier.step->writes, step.writes) ||
        shares(earlier.step->reads, step.writes) ||
        keepsOrder(earlier.step->traits, step.traits, !earlier.awaits.empty()))
      return earlier.step;
  }
  return entries[index].awaits.empty() ? nullptr : &step;
}

std::optional<size_t> Agenda::firstReady() const {
  for (size_t index = 0; index < size(); ++index)
    if (!obstacle(index))
      return index;
  return std::nullopt;
}

void Agenda::remove(size_t index) {
  for (size_t earlier = 0; earlier < index; ++earlier)
    for (const std::string& name : entries[index].step->provides)
      std::erase(entries[earlier].awaits, name);
  entries.erase(entries.begin() + static_cast<ptrdiff_t>(index));
}

void Agenda::takeSilentSteps() {
  for (size_t index = 0; index < size();)
    if (entries[index].step->text.empty() && !obstacle(index))
      remove(index);
    else
      ++index;
}

void Agenda::take(size_t index) {
  remove(index);
  takeSilentSteps();
}

} // namespace anoa::course
