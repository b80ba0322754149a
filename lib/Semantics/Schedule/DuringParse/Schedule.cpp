#include "Schedule.h"

#include "anoa/Support/Limits.h"

#include <map>
#include <set>

namespace anoa {
namespace {

/// A step that has been passed and has not run.
struct Waiting {
  PathStep step;
  /// The final reads whose variable may still change.
  AccessMask unsettled = 0;

  friend auto operator<=>(const Waiting&, const Waiting&) = default;
};

bool bothAreSeen(const Traits& earlier, const Traits& later) {
  return (earlier.isEffect && later.isEffect) || (earlier.isOutput && later.isOutput);
}

class Scheduler {
public:
  Scheduler(const Grammar& grammar, const Equations& equations, const RegisterMap& registers,
            const AttributedNet& machines, RuleId rule)
      : grammar(grammar), equations(equations), registers(registers), machines(machines),
        rule(rule) {}

  OrObstacle<Schedule> run() {
    stateFor(0);
    for (size_t index = 0; index < states.size(); ++index) {
      if (states.size() > 5 * limits::MachineStates)
        return {std::nullopt, {grammar.rules[rule].span, "too many equations wait in this rule"}};
      schedule.states.emplace_back();
      for (const PathArc& arc : equations.paths[rule].states[states[index].first]) {
        waiting = states[index].second;
        if (!follow(arc))
          return {std::nullopt, obstacle};
        schedule.states[index].push_back(schedule.arcs.size());
        schedule.arcs.push_back(std::exchange(current, {}));
      }
    }
    return {std::move(schedule), {}};
  }

private:
  const Statement& statementOf(const Waiting& entry) const {
    return equations.statements[entry.step.statement];
  }
  bool fail(Span span, std::string why) {
    obstacle = {span, std::move(why)};
    return false;
  }

  uint32_t stateFor(uint32_t pathState) {
    auto [entry, isNew] = numbers.try_emplace({pathState, waiting}, states.size());
    if (isNew)
      states.push_back(entry->first);
    return entry->second;
  }

  bool follow(const PathArc& arc) {
    for (const PathStep& step : arc.steps) {
      if (!step.statement) {
        clearAccesses(&Waiting::unsettled, [&](VariableId id) { return id == step.settled; });
        continue;
      }
      if (llvm::any_of(waiting, [&](const Waiting& entry) {
            return entry.step.statement == step.statement && entry.unsettled != 0;
          }))
        return failInLoop(equations.statements[step.statement]);
      waiting.push_back({step, step.readsFinal});
      runReady(false);
      if (llvm::count_if(waiting, [&](const Waiting& entry) {
            return entry.step.statement == step.statement;
          }) > 1)
        return failInLoop(equations.statements[step.statement]);
    }
    runReady(!arc.symbol);
    if (arc.symbol)
      return match(arc);
    return waiting.empty() ||
           fail(statementOf(waiting.front()).span,
                "this reads one value of an attribute, and waits for another that needs it");
  }

  bool failInLoop(const Statement& statement) {
    return fail(statement.span, "this stands in a loop and needs a value from after the loop");
  }

  template <class Test> void clearAccesses(AccessMask Waiting::* mask, Test isCleared) {
    for (Waiting& entry : waiting)
      for (auto [index, access] : llvm::enumerate(statementOf(entry).accesses))
        if (isCleared(access.variable))
          entry.*mask &= ~accessBit(index);
  }

  bool hasItsInputs(const Waiting& entry, bool atEnd) const {
    for (auto [index, access] : llvm::enumerate(statementOf(entry).accesses)) {
      const Variable& variable = equations.variables[access.variable];
      if ((entry.step.ahead & accessBit(index)) != 0 && variable.kind != Variable::Kind::Defined)
        return false;
      if (machines.registers[registers.own[access.variable]].home == Register::Home::Match &&
          !atEnd)
        return false;
    }
    return entry.unsettled == 0;
  }

  bool overlap(VariableId a, VariableId b) const {
    return registers.own[a] == registers.own[b] || registers.shared[a] == registers.own[b];
  }

  /// Whether `later` needs what `earlier` writes, or would overwrite what it reads.
  bool dependsOn(const Waiting& later, const Waiting& earlier) const {
    for (auto [index, first] : llvm::enumerate(statementOf(earlier).accesses))
      for (const Access& second : statementOf(later).accesses) {
        bool seesEveryWrite =
            (earlier.step.readsFinal & accessBit(index)) != 0 && first.variable == second.variable;
        if ((first.writes && overlap(second.variable, first.variable)) ||
            (second.writes && !seesEveryWrite && overlap(first.variable, second.variable)))
          return true;
      }
    return false;
  }

  /// Whether `later` writes what `earlier` reads finally.
  bool feeds(const Waiting& later, const Waiting& earlier) const {
    for (auto [index, read] : llvm::enumerate(statementOf(earlier).accesses))
      for (const Access& write : statementOf(later).accesses)
        if ((earlier.step.readsFinal & accessBit(index)) != 0 && write.writes &&
            write.variable == read.variable)
          return true;
    return false;
  }

  bool needs(size_t reader, size_t other) const {
    if (other > reader)
      return feeds(waiting[other], waiting[reader]);
    return other < reader &&
           (dependsOn(waiting[reader], waiting[other]) ||
            bothAreSeen(statementOf(waiting[other]).traits, statementOf(waiting[reader]).traits));
  }

  /// `roots` and all that must run before them.
  std::set<size_t> withPrerequisites(std::vector<size_t> roots) const {
    std::set<size_t> found(roots.begin(), roots.end());
    for (size_t next = 0; next < roots.size(); ++next)
      for (size_t other = 0; other < waiting.size(); ++other)
        if (needs(roots[next], other) && found.insert(other).second)
          roots.push_back(other);
    return found;
  }

  /// A guard, and the order among effects, give way to a dependence that runs against them.
  bool mayRun(size_t index, bool atEnd, bool isUrgent) const {
    if (!hasItsInputs(waiting[index], atEnd))
      return false;
    for (size_t other = 0; other < waiting.size(); ++other)
      if (needs(index, other))
        return false;
    const Statement& statement = statementOf(waiting[index]);
    for (size_t other = 0; other < index && !isUrgent; ++other) {
      if ((guards(other, index) ||
           isOrdered(statementOf(waiting[other]).traits, statement.traits)) &&
          !withPrerequisites({other}).contains(index))
        return false;
    }
    return true;
  }

  void runReady(bool atEnd) {
    for (size_t index = 0; index < waiting.size();) {
      if (mayRun(index, atEnd, false)) {
        runAt(index);
        index = 0;
      } else {
        ++index;
      }
    }
    if (atEnd)
      hurry([](const Waiting&) { return true; }, true);
  }

  bool guards(size_t guard, size_t follower) const {
    const Statement& statement = statementOf(waiting[guard]);
    return guard < follower && statement.traits.guards &&
           statement.block == statementOf(waiting[follower]).block;
  }

  /// Those that can run now, with what they need.
  void addGuards(std::set<size_t>& wanted, bool atEnd) const {
    for (size_t guard = waiting.size(); guard-- > 0;) {
      if (llvm::none_of(wanted, [&](size_t index) { return guards(guard, index); }))
        continue;
      std::set<size_t> needed = withPrerequisites({guard});
      if (llvm::all_of(needed, [&](size_t index) { return hasItsInputs(waiting[index], atEnd); }))
        wanted.merge(needed);
    }
  }

  /// Runs what `isWanted` as far as the data allow, passing whatever only waits for its turn.
  template <class Test> void hurry(Test isWanted, bool atEnd) {
    for (;;) {
      std::vector<size_t> roots;
      for (auto [index, entry] : llvm::enumerate(waiting))
        if (isWanted(entry))
          roots.push_back(index);
      std::set<size_t> wanted = withPrerequisites(roots);
      addGuards(wanted, atEnd);
      auto ready = llvm::find_if(wanted, [&](size_t index) { return mayRun(index, atEnd, true); });
      if (ready == wanted.end())
        return;
      runAt(*ready);
    }
  }

  void runAt(size_t index) {
    PathStep step = waiting[index].step;
    waiting.erase(waiting.begin() + index);
    const Statement& statement = equations.statements[step.statement];
    if (statement.isCopy && registers.own[statement.accesses[0].variable] !=
                                registers.shared[statement.accesses[0].variable])
      return;
    Event event;
    // Alternatives that say the same get one statement, and so can stay merged.
    event.statement = firstOfShape.try_emplace(statement.shape, step.statement).first->second;
    event.defines = step.defines;
    for (const Access& access : statement.accesses)
      event.registers.push_back(registers.shared[access.variable]);
    current.events.push_back(std::move(event));
  }

  bool writes(const Waiting& entry, RegisterId target) const {
    return llvm::any_of(statementOf(entry).accesses, [&](const Access& access) {
      return access.writes && (registers.own[access.variable] == target ||
                               registers.shared[access.variable] == target);
    });
  }

  /// A copy made just for the call can be left out, however its source changes later.
  RegisterId withoutFreshCopy(VariableId variable) {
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
    bool isDisturbed = std::any_of(copy + 1, events.end(), [&](const Event& event) {
      return llvm::is_contained(event.registers, source) ||
             llvm::is_contained(event.registers, target);
    });
    if (isDisturbed)
      return target;
    events.erase(copy);
    return source;
  }

  bool passInherited(const PathArc& arc, RuleId callee) {
    Event pass;
    pass.kind = Event::Kind::Pass;
    std::vector<VariableId> variables;
    for (AttributeId attribute : grammar.rules[callee].inherited) {
      VariableId variable = equations.variableOf(equations.occurrenceOf[arc.symbol], attribute);
      auto definesIt = [&](const Waiting& entry) {
        return writes(entry, registers.own[variable]) || writes(entry, registers.shared[variable]);
      };
      hurry(definesIt, false);
      auto late = llvm::find_if(waiting, definesIt);
      if (late != waiting.end() || arc.inheritsLate)
        return fail(late != waiting.end() ? statementOf(*late).span : current.span,
                    fmt::format("{} is not known yet where '{}' begins",
                                equations.describe(grammar, variable), grammar.rules[callee].name));
      variables.push_back(variable);
    }
    for (auto [attribute, variable] : llvm::zip_equal(grammar.rules[callee].inherited, variables)) {
      RegisterId source = current.inherited.emplace_back(withoutFreshCopy(variable));
      const Register& held = machines.registers[source];
      if (held.home != Register::Home::Caller || held.attribute != attribute) {
        pass.attributes.push_back(attribute);
        pass.registers.push_back(source);
      }
    }
    if (!pass.attributes.empty()) {
      Event& restore = current.afterwards.emplace_back();
      restore.kind = Event::Kind::Restore;
      restore.attributes = pass.attributes;
      current.events.push_back(std::move(pass));
    }
    return true;
  }

  bool bind(const PathArc& arc) {
    OccurrenceId occurrence = equations.occurrenceOf[arc.symbol];
    Symbol symbol = *current.symbol;
    Event event;
    event.kind = Event::Kind::Bind;
    // Tokens differ in nothing but their text.
    event.symbol = symbol.isToken() ? Symbol(EndToken) : symbol;
    for (RegisterId id : registers.filled[occurrence]) {
      AttributeId attribute = machines.registers[id].attribute;
      if (!attribute || (symbol.isRule() &&
                         llvm::is_contained(grammar.rules[symbol.rule()].synthesized, attribute)))
        event.registers.push_back(id);
    }
    for (Waiting& entry : waiting) {
      for (auto [index, access] : llvm::enumerate(statementOf(entry).accesses)) {
        bool isAhead = (entry.step.ahead & accessBit(index)) != 0;
        if (isAhead && equations.variables[access.variable].occurrence == occurrence)
          entry.step.ahead &= ~accessBit(index);
        else if (!isAhead && llvm::is_contained(event.registers, registers.shared[access.variable]))
          return failInLoop(statementOf(entry));
      }
    }
    if (!event.registers.empty())
      current.afterwards.push_back(std::move(event));
    return true;
  }

  bool match(const PathArc& arc) {
    Symbol symbol = grammar.exprs[arc.symbol].symbol;
    current.symbol = symbol;
    current.span = grammar.exprs[arc.symbol].span;
    Traits within = symbol.isRule() ? equations.traitsWithin[symbol.rule()] : Traits();
    auto comesFirst = [&](const Waiting& entry) {
      const Traits& traits = statementOf(entry).traits;
      return bothAreSeen(traits, within) || (traits.isEffect && within.usesState) ||
             (traits.isEffect && traits.feedsScanner);
    };
    hurry(comesFirst, false);
    if (auto late = llvm::find_if(waiting, comesFirst); late != waiting.end())
      return fail(statementOf(*late).span,
                  fmt::format("this must run before {}, and needs a value from later in the input",
                              grammar.nameOf(symbol)));
    if ((symbol.isRule() && !passInherited(arc, symbol.rule())) || !bind(arc))
      return false;
    current.target = stateFor(arc.target);
    return true;
  }

  const Grammar& grammar;
  const Equations& equations;
  const RegisterMap& registers;
  const AttributedNet& machines;
  RuleId rule;

  Schedule schedule;
  Note obstacle;
  std::vector<std::pair<uint32_t, std::vector<Waiting>>> states;
  std::map<std::pair<uint32_t, std::vector<Waiting>>, uint32_t> numbers;
  std::map<std::string, StatementId> firstOfShape;
  /// Of the arc being followed.
  ScheduledArc current;
  std::vector<Waiting> waiting;
};

} // namespace

bool isOrdered(const Traits& earlier, const Traits& later) {
  return bothAreSeen(earlier, later) || (earlier.usesParameter && later.usesParameter) ||
         (earlier.isEffect && (later.usesState || later.mayStop)) ||
         (later.isEffect && (earlier.usesState || earlier.mayStop));
}

OrObstacle<Schedule> scheduleRule(const Grammar& grammar, const Equations& equations,
                                  const RegisterMap& registers, const AttributedNet& machines,
                                  RuleId rule) {
  return Scheduler(grammar, equations, registers, machines, rule).run();
}

} // namespace anoa
