#include "Schedule.h"

#include "Ordering.h"
#include "WaitList.h"
#include "anoa/Support/Limits.h"

#include <map>

namespace anoa {
namespace {

/// Follows each arc of the paths once for each wait list that it can be reached with.
class Scheduler {
public:
  Scheduler(const Grammar& grammar, const Equations& equations, const RegisterMap& registers,
            const AttributedNet& machines, RuleId rule)
      : grammar(grammar), equations(equations), registers(registers), machines(machines),
        rule(rule), waiting(equations, registers, machines) {}

  OrObstacle<Schedule> run() {
    Schedule schedule;
    stateFor(0);
    for (size_t index = 0; index < states.size(); ++index) {
      if (states.size() > 5 * limits::MachineStates)
        return {std::nullopt, {grammar.rules[rule].span, "too many equations wait in this rule"}};
      schedule.states.emplace_back();
      for (const PathArc& arc : equations.paths[rule].states[states[index].first]) {
        waiting.reset(states[index].second);
        if (Obstacle obstacle = follow(arc))
          return {std::nullopt, *obstacle};
        schedule.states[index].push_back(schedule.arcs.size());
        schedule.arcs.push_back(std::exchange(current, {}));
      }
    }
    return {std::move(schedule), {}};
  }

private:
  /// Why the rule has no schedule; none if all went well.
  using Obstacle = std::optional<Note>;
  /// A state of the paths, and what waits there.
  using State = std::pair<uint32_t, WaitList::Entries>;

  uint32_t stateFor(uint32_t pathState) {
    auto [entry, isNew] = numbers.try_emplace({pathState, waiting.entries()}, states.size());
    if (isNew)
      states.push_back(entry->first);
    return entry->second;
  }

  Obstacle follow(const PathArc& arc) {
    for (const PathStep& step : arc.steps) {
      if (!step.statement) {
        waiting.noteFinalValue(step.settled);
        // The next write would be that of the next round.
        addRuns(waiting.takeReady());
      } else if (Obstacle obstacle = passStatement(step)) {
        return obstacle;
      }
    }
    return arc.symbol ? passSymbol(arc) : endRule();
  }

  // Statements.

  static Note waitsBeyondLoop(const Statement& statement) {
    return {statement.span, "this stands in a loop and needs a value from after the loop"};
  }

  /// A statement can wait only once, as its registers hold the values of one round.
  Obstacle passStatement(const PathStep& step) {
    const Statement& statement = equations.statements[step.statement];
    auto isSame = [&](const WaitingStep& entry) { return entry.step.statement == step.statement; };
    if (waiting.find([&](const WaitingStep& old) { return isSame(old) && old.unsettled != 0; }))
      return waitsBeyondLoop(statement);
    waiting.add(step);
    addRuns(waiting.takeReady());
    if (llvm::count_if(waiting.entries(), isSame) > 1)
      return waitsBeyondLoop(statement);
    return std::nullopt;
  }

  /// A copy whose target shares the register of its source has nothing to do.
  bool isSharedCopy(const Statement& statement) const {
    return statement.isCopy && registers.own[statement.accesses[0].variable] !=
                                   registers.shared[statement.accesses[0].variable];
  }

  /// Alternatives that say the same get one statement, and so can stay merged.
  StatementId representative(StatementId id) {
    const Statement& statement = equations.statements[id];
    if (statement.hasIdentity)
      return id;
    return firstOfShape
        .try_emplace({statement.shape, statement.traits.isOpaque, statement.isCopy}, id)
        .first->second;
  }

  void addRuns(llvm::ArrayRef<PathStep> steps) {
    for (const PathStep& step : steps) {
      const Statement& statement = equations.statements[step.statement];
      if (isSharedCopy(statement))
        continue;
      Event run{.kind = Event::Kind::Run,
                .statement = representative(step.statement),
                .defines = step.defines};
      for (const Access& access : statement.accesses)
        run.registers.push_back(registers.shared[access.variable]);
      assert(equations.statements[run.statement].accesses.size() == run.registers.size() &&
             "statements of one shape have the same holes");
      current.events.push_back(std::move(run));
    }
  }

  /// Runs the urgent statements. Gives the first that cannot run yet, or null.
  const Statement* runNow(WaitList::Test isUrgent) {
    addRuns(waiting.takeUrgent(isUrgent));
    const WaitingStep* late = waiting.find(isUrgent);
    return late ? &waiting.statementOf(*late) : nullptr;
  }

  Obstacle endRule() {
    waiting.noteEndOfRule();
    addRuns(waiting.takeReady());
    if (const Statement* late = runNow([](const WaitingStep&) { return true; }))
      return Note{late->span,
                  "this reads one value of an attribute, and waits for another that needs it"};
    return std::nullopt;
  }

  // Symbols.

  Obstacle passSymbol(const PathArc& arc) {
    const Expr& expr = grammar.exprs[arc.symbol];
    current.symbol = expr.symbol;
    current.span = expr.span;
    addRuns(waiting.takeReady());
    if (Obstacle obstacle = runEffectsBefore(expr.symbol))
      return obstacle;
    if (expr.symbol.isRule()) {
      if (Obstacle obstacle = defineInherited(arc, expr.symbol.rule()))
        return obstacle;
      passInherited(arc, expr.symbol.rule());
    }
    if (Obstacle obstacle = bindResults(equations.occurrenceOf[arc.symbol], expr.symbol))
      return obstacle;
    current.target = stateFor(arc.target);
    return std::nullopt;
  }

  Obstacle runEffectsBefore(Symbol symbol) {
    Traits within = symbol.isRule() ? equations.traitsWithin[symbol.rule()] : Traits();
    const Statement* late = runNow([&](const WaitingStep& entry) {
      return mustPrecedeSymbol(waiting.statementOf(entry).traits, within);
    });
    if (!late)
      return std::nullopt;
    return Note{late->span,
                fmt::format("this must run before {}, and needs a value from later in the input",
                            grammar.nameOf(symbol))};
  }

  bool writes(const WaitingStep& entry, RegisterId target) const {
    return llvm::any_of(waiting.statementOf(entry).accesses, [&](const Access& access) {
      return access.writes && (registers.own[access.variable] == target ||
                               registers.shared[access.variable] == target);
    });
  }

  VariableId inheritedVariable(const PathArc& arc, AttributeId attribute) const {
    VariableId variable = equations.variableOf(equations.occurrenceOf[arc.symbol], attribute);
    assert(variable && "each inherited attribute of a child has a variable");
    return variable;
  }

  Obstacle defineInherited(const PathArc& arc, RuleId callee) {
    for (AttributeId attribute : grammar.rules[callee].inherited) {
      VariableId variable = inheritedVariable(arc, attribute);
      const Statement* late = runNow([&](const WaitingStep& entry) {
        return writes(entry, registers.own[variable]) || writes(entry, registers.shared[variable]);
      });
      if (late || arc.inheritsLate)
        return Note{late ? late->span : current.span,
                    fmt::format("{} is not known yet where '{}' begins",
                                equations.describe(grammar, variable), grammar.rules[callee].name)};
    }
    return std::nullopt;
  }

  /// The register to pass for an inherited attribute. If this arc has copied the value only to pass
  /// it, and has not written it since, the copy is dropped and its source is passed.
  RegisterId elideCopy(VariableId variable) {
    RegisterId target = registers.shared[variable];
    if (registers.isRead[variable] || target != registers.own[variable])
      return target;
    std::vector<Event>& events = current.events;
    auto copy = llvm::find_if(events, [&](const Event& event) {
      return equations.statements[event.statement].isCopy && event.registers[0] == target;
    });
    if (copy == events.end())
      return target;
    RegisterId source = copy->registers[1];
    bool isChangedLater = std::any_of(copy + 1, events.end(), [&](const Event& event) {
      llvm::ArrayRef<Access> accesses = equations.statements[event.statement].accesses;
      return llvm::any_of(llvm::zip_equal(accesses, event.registers), [&](auto use) {
        auto [access, id] = use;
        return id == target || (id == source && access.writes);
      });
    });
    if (isChangedLater)
      return target;
    events.erase(copy);
    return source;
  }

  void passInherited(const PathArc& arc, RuleId callee) {
    Event pass{.kind = Event::Kind::Pass};
    for (AttributeId attribute : grammar.rules[callee].inherited) {
      RegisterId source = elideCopy(inheritedVariable(arc, attribute));
      current.inherited.push_back(source);
      // What the rule itself inherited is the current value of that attribute already.
      const Register& held = machines.registers[source];
      if (held.home == Register::Home::Caller && held.attribute == attribute)
        continue;
      pass.attributes.push_back(attribute);
      pass.registers.push_back(source);
    }
    if (pass.attributes.empty())
      return;
    current.afterwards.push_back({.kind = Event::Kind::Restore, .attributes = pass.attributes});
    current.events.push_back(std::move(pass));
  }

  /// The registers of an occurrence that this symbol has a value for.
  std::vector<RegisterId> registersFilledBy(OccurrenceId occurrence, Symbol symbol) const {
    std::vector<RegisterId> filled;
    for (RegisterId id : registers.filled[occurrence]) {
      AttributeId attribute = machines.registers[id].attribute;
      if (!attribute || (symbol.isRule() &&
                         llvm::is_contained(grammar.rules[symbol.rule()].synthesized, attribute)))
        filled.push_back(id);
    }
    return filled;
  }

  /// Whether a statement still needs what an earlier round of a loop left in one of `filled`.
  bool needsOldValue(const WaitingStep& entry, llvm::ArrayRef<RegisterId> filled) const {
    for (auto [index, access] : llvm::enumerate(waiting.statementOf(entry).accesses))
      if ((entry.step.ahead & accessBit(index)) == 0 &&
          llvm::is_contained(filled, registers.shared[access.variable]))
        return true;
    return false;
  }

  Obstacle bindResults(OccurrenceId occurrence, Symbol symbol) {
    std::vector<RegisterId> filled = registersFilledBy(occurrence, symbol);
    if (const WaitingStep* late =
            waiting.find([&](const WaitingStep& entry) { return needsOldValue(entry, filled); }))
      return waitsBeyondLoop(waiting.statementOf(*late));
    waiting.noteSymbol(occurrence);
    // A token has only its text, so one Bind serves them all, and their paths can stay merged.
    if (!filled.empty())
      current.afterwards.push_back({.kind = Event::Kind::Bind,
                                    .symbol = symbol.isToken() ? Symbol(EndToken) : symbol,
                                    .registers = std::move(filled)});
    return std::nullopt;
  }

  const Grammar& grammar;
  const Equations& equations;
  const RegisterMap& registers;
  const AttributedNet& machines;
  RuleId rule;

  std::vector<State> states;
  std::map<State, uint32_t> numbers;
  std::map<std::tuple<std::string, bool, bool>, StatementId> firstOfShape;
  /// Of the arc being followed.
  ScheduledArc current;
  WaitList waiting;
};

} // namespace

OrObstacle<Schedule> scheduleRule(const Grammar& grammar, const Equations& equations,
                                  const RegisterMap& registers, const AttributedNet& machines,
                                  RuleId rule) {
  return Scheduler(grammar, equations, registers, machines, rule).run();
}

} // namespace anoa
