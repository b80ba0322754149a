// Gives each statement and each visit of one sweep the earliest pass over the children in which its
// inputs are there. What needs something to its right goes one pass later than that. The numbers
// are raised until none changes.
#include "InputOrder.h"
#include "SweepPlanning.h"

#include "llvm/ADT/DenseMap.h"

#include <array>
#include <map>
#include <set>

namespace anoa {
namespace {

/// With a cycle the numbers would grow forever. No rule in practice needs this many passes.
constexpr unsigned MostPasses = 32;
/// The pass of whatever belongs to a later sweep. Nothing in this one can wait for it.
constexpr unsigned LaterSweep = MostPasses;

/// What has happened on the path so far: the latest pass in which each kind of thing was done. A
/// later operation that depends on it can be in the same pass.
class History {
public:
  enum class Kind { Write, Read, FinalRead, Guard, Ordered, Effect, Stop, Output };

  unsigned get(Kind kind, uint32_t index = 0) const {
    auto found = passes.find({kind, index});
    return found == passes.end() ? 0 : found->second;
  }
  bool raise(Kind kind, uint32_t index, unsigned pass) {
    if (pass <= get(kind, index))
      return false;
    passes[{kind, index}] = pass;
    return true;
  }
  void erase(Kind kind, uint32_t index) { passes.erase({kind, index}); }
  bool absorb(const History& other) {
    bool grew = false;
    for (auto [key, pass] : other.passes)
      grew |= raise(key.first, key.second, pass);
    return grew;
  }

private:
  std::map<std::pair<Kind, uint32_t>, unsigned> passes;
};

class PassNumberer {
public:
  PassNumberer(const Equations& equations, const TreePlan& plan, const Partition& partition,
               unsigned number)
      : equations(equations), plan(plan), partition(partition), number(number),
        lastWrite(equations.variables.size()), afterReads(equations.variables.size()) {
    sweep.passOfStatement.resize(equations.statements.size());
    sweep.passOfVisit.resize(equations.occurrences.size());
    std::vector<RuleId> rules;
    for (StatementId id : equations.statements.ids()) {
      if (partition.ofStatement[id] != number)
        continue;
      traitsOfSweep |= equations.statements[id].traits;
      if (orderedTraits(id).isOpaque)
        rules.push_back(equations.statements[id].rule);
    }
    orderedRules = rulesLinkedTo(std::move(rules), plan.parents);
  }

  PassAssignment run() {
    std::vector<RuleId> failing;
    for (RuleId rule : plan.visited.elements()) {
      do {
        changed = false;
        followPaths(plan.operations[rule]);
      } while (changed && !overflows);
      if (std::exchange(overflows, false))
        failing.push_back(rule);
    }
    return {std::move(sweep), std::move(failing)};
  }

private:
  using Kind = History::Kind;

  /// Here only what is in the plan's InputOrder counts as opaque.
  Traits orderedTraits(StatementId id) const {
    Traits traits = equations.statements[id].traits;
    traits.isOpaque &= traits.isEffect || plan.order.holdsInEachSweep || plan.order.holds(id);
    return traits;
  }

  unsigned raise(unsigned& pass, unsigned least) {
    changed |= least > pass;
    overflows |= least >= MostPasses;
    return pass = std::max(pass, least);
  }

  void noteRead(VariableId variable, unsigned after) {
    changed |= after > afterReads[variable];
    afterReads[variable] = std::max(afterReads[variable], after);
  }

  /// For `pass` in the sweep `of`: the first pass of this sweep that does not precede it.
  unsigned inThisSweep(unsigned of, unsigned pass) const {
    return of < number ? 0 : of == number ? pass : LaterSweep;
  }

  void followPaths(const RuleOperations& states) {
    std::vector<std::optional<History>> reached(states.size());
    reached[0].emplace();
    for (std::set<uint32_t> work{0}; !work.empty() && !overflows;) {
      uint32_t state = work.extract(work.begin()).value();
      for (const OperationArc& arc : states[state]) {
        history = *reached[state];
        for (size_t i = 0; i < arc.operations.size(); ++i)
          follow(llvm::ArrayRef(arc.operations).drop_front(i));
        if (arc.isExit())
          continue;
        if (!reached[arc.target])
          reached[arc.target] = history;
        else if (!reached[arc.target]->absorb(history))
          continue;
        work.insert(arc.target);
      }
    }
  }

  /// Follows the first of `operations`, which are the rest of an arc.
  void follow(llvm::ArrayRef<PathOperation> operations) {
    const PathOperation& operation = operations.front();
    if (operation.kind == PathOperation::Kind::Run)
      return runStatement(operations);
    const Occurrence& occurrence = equations.occurrences[operation.occurrence];
    if (operation.kind == PathOperation::Kind::Close) {
      for (VariableId variable : occurrence.variables)
        for (Kind kind : {Kind::Write, Kind::Read, Kind::FinalRead})
          history.erase(kind, variable.index());
    } else if (operation.symbol.isRule()) {
      unsigned least = 0;
      for (VariableId variable : occurrence.variables)
        if (equations.variables[variable].kind == Variable::Kind::Defined)
          least = std::max(least, history.get(Kind::Write, variable.index()));
      Traits within = equations.traitsWithin[operation.symbol.rule()];
      within.isEffect &= traitsOfSweep.isEffect;
      within.isOpaque = orderedRules.contains(operation.symbol.rule());
      within.isOutput &= traitsOfSweep.isOutput;
      keepOrder(sweep.passOfVisit[operation.occurrence], least, within);
    }
  }

  /// Opaque code follows the input, and so do outputs. No effect changes places with a stop.
  unsigned keepOrder(unsigned& pass, unsigned least, const Traits& traits) {
    std::array follows{std::tuple(traits.isOpaque, Kind::Ordered, Kind::Ordered),
                       std::tuple(traits.isEffect, Kind::Effect, Kind::Stop),
                       std::tuple(traits.mayStop, Kind::Stop, Kind::Effect),
                       std::tuple(traits.isOutput, Kind::Output, Kind::Output)};
    for (auto [applies, own, awaited] : follows)
      least = std::max(least, applies ? history.get(awaited) : 0);
    raise(pass, least);
    for (auto [applies, own, awaited] : follows)
      history.raise(own, 0, applies ? pass : 0);
    return pass;
  }

  /// What comes later on the path must be done in an earlier pass.
  unsigned earliestFor(const PathOperation& operation, const Access& access, AccessMask bit) const {
    VariableId id = access.variable;
    const Variable& variable = equations.variables[id];
    unsigned ahead = operation.step.ahead & bit ? 1 : 0;
    if (!variable.attribute)
      return ahead;
    // Only a collection can be moved after a read of its final value.
    unsigned least =
        operation.destroys & bit && !access.writes ? history.get(Kind::FinalRead, id.index()) : 0;
    if (operation.step.readsFinal & bit)
      least = std::max(least, inThisSweep(partition.ofVariable[id], lastWrite[id] + 1));
    else
      least = std::max(least, history.get(Kind::Write, id.index()));
    if (variable.kind == Variable::Kind::Given) {
      unsigned visit =
          (operation.destroys & bit ? partition.lastUseByChild : partition.ofVariable)[id];
      least = std::max(least, inThisSweep(visit, sweep.passOfVisit[variable.occurrence] + ahead));
    }
    return operation.destroys & bit ? std::max(least, history.get(Kind::Read, id.index())) : least;
  }

  /// Whether the access writes what a symbol to the left inherits.
  bool definesLate(const PathOperation& operation, const Statement& statement, size_t index) const {
    const Variable& variable = equations.variables[statement.accesses[index].variable];
    return statement.accesses[index].writes && variable.kind == Variable::Kind::Defined &&
           !(operation.step.ahead & accessBit(index)) &&
           !equations.occurrences[variable.occurrence].isLeftSide();
  }

  unsigned choosePass(const PathOperation& operation, const Statement& statement) {
    unsigned least = 0;
    for (StatementId guard : operation.guards)
      least = std::max(least, history.get(Kind::Guard, guard.index()));
    for (auto [index, access] : llvm::enumerate(statement.accesses))
      least = std::max(least, earliestFor(operation, access, accessBit(index)));
    StatementId id = operation.step.statement;
    Traits traits = orderedTraits(id);
    // It has to come before a child that it stands behind.
    if (!traits.isEffect && !plan.order.holds(id) &&
        llvm::any_of(llvm::seq(statement.accesses.size()),
                     [&](size_t index) { return definesLate(operation, statement, index); }))
      traits.isOpaque = false;
    return keepOrder(sweep.passOfStatement[id], least, traits);
  }

  void runStatement(llvm::ArrayRef<PathOperation> operations) {
    const PathOperation& operation = operations.front();
    const Statement& statement = equations.statements[operation.step.statement];
    unsigned of = partition.ofStatement[operation.step.statement];
    unsigned pass = inThisSweep(of, of == number ? choosePass(operation, statement) : 0);
    if (operation.isGuard)
      history.raise(Kind::Guard, operation.step.statement.index(), pass);
    for (auto [index, access] : llvm::enumerate(statement.accesses)) {
      const Variable& variable = equations.variables[access.variable];
      if (!access.writes) {
        history.raise(operation.step.readsFinal & accessBit(index) ? Kind::FinalRead : Kind::Read,
                      access.variable.index(), pass);
        noteRead(access.variable, inThisSweep(of, pass + 1));
      }
      if (!access.writes || of != number)
        continue;
      history.raise(Kind::Write, access.variable.index(), pass);
      raise(lastWrite[access.variable], pass);
      if (definesLate(operation, statement, index))
        raise(sweep.passOfVisit[variable.occurrence], pass + 1);
    }
    if (operation.shares)
      lend(statement.accesses[1].variable, statement.accesses[0].variable, operations.drop_front());
  }

  /// A lent value is being read until the child's last visit that uses it is over.
  void lend(VariableId source, VariableId target, llvm::ArrayRef<PathOperation> rest) {
    OccurrenceId child = equations.variables[target].occurrence;
    const PathOperation* next = llvm::find_if(rest, [&](const PathOperation& operation) {
      return operation.kind == PathOperation::Kind::Symbol || destroys(operation, source);
    });
    bool isAtOnce = next != rest.end() && next->kind == PathOperation::Kind::Symbol &&
                    next->occurrence == child;
    auto readUntil = [&](unsigned pass) {
      return std::max(inThisSweep(partition.lastUseByChild[target], pass), afterReads[target]);
    };
    history.raise(Kind::Read, source.index(), readUntil(sweep.passOfVisit[child] + !isAtOnce));
    // If the child's value is lent on, to a sibling, so is the source.
    noteRead(source, readUntil(sweep.passOfVisit[child] + 1));
  }

  bool destroys(const PathOperation& operation, VariableId variable) const {
    if (operation.destroys == 0)
      return false;
    for (auto [index, access] :
         llvm::enumerate(equations.statements[operation.step.statement].accesses))
      if (access.variable == variable && operation.destroys & accessBit(index))
        return true;
    return false;
  }

  const Equations& equations;
  const TreePlan& plan;
  const Partition& partition;
  unsigned number;
  Traits traitsOfSweep;
  /// Those within which this sweep runs something in the order of the input.
  IdSet<RuleId> orderedRules;
  Sweep sweep;
  IdVector<VariableId, unsigned> lastWrite;
  /// The pass after the last one in which the rule reads each variable.
  IdVector<VariableId, unsigned> afterReads;
  History history;
  bool changed = false;
  bool overflows = false;
};

} // namespace

PassAssignment numberPasses(const Equations& equations, const TreePlan& plan,
                            const Partition& partition, unsigned sweep) {
  return PassNumberer(equations, plan, partition, sweep).run();
}

} // namespace anoa
