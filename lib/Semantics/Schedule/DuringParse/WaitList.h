// The statements that a path has passed and that have not run yet, in the order written.
//
// A statement can be held back for three reasons:
//
//   its inputs       it reads a symbol that is yet to come, or a value that is not final yet
//   a prerequisite   another one writes what it reads, reads what it writes, or mustKeepOrder
//   its turn         an earlier one is a `require` of its block, or shouldKeepOrder
//
// The first two always hold. A statement goes out of turn if the earlier one needs it, or if it is
// urgent: the next symbol needs it, or the rule ends.
#pragma once

#include "Registers.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <set>

namespace anoa {

struct WaitingStep {
  /// Its `ahead` shrinks as the symbols come.
  PathStep step;
  /// The reads of a final value whose variable may still change.
  AccessMask unsettled = 0;

  friend auto operator<=>(const WaitingStep&, const WaitingStep&) = default;
};

class WaitList {
public:
  using Entries = std::vector<WaitingStep>;
  using Test = llvm::function_ref<bool(const WaitingStep&)>;

  WaitList(const Equations& equations, const RegisterMap& registers, const AttributedNet& machines)
      : equations(equations), registers(registers), machines(machines) {}

  /// Starts over, somewhere before the end of the rule.
  void reset(Entries entries);
  const Entries& entries() const { return waiting; }
  /// The first that passes the test, or null.
  const WaitingStep* find(Test test) const;
  const Statement& statementOf(const WaitingStep& entry) const {
    return equations.statements[entry.step.statement];
  }

  // What the path comes to.
  void add(const PathStep& step);
  void noteFinalValue(VariableId variable);
  void noteSymbol(OccurrenceId occurrence);
  void noteEndOfRule() { isAtEnd = true; }

  /// Removes all that nothing holds back, and gives them in the order to run them.
  std::vector<PathStep> takeReady();
  /// The same for the urgent ones and their prerequisites, out of turn. Some may have to stay.
  std::vector<PathStep> takeUrgent(Test isUrgent);

private:
  // These take indices into `waiting`.
  using Indices = std::set<size_t>;

  const Statement& statementAt(size_t index) const { return statementOf(waiting[index]); }
  AccessMask accessesTo(const WaitingStep& entry, llvm::function_ref<bool(VariableId)> test) const;
  PathStep take(size_t index);

  bool hasItsInputs(size_t index) const;
  bool conflicts(size_t earlier, size_t later) const;
  bool readsFinalValueOf(size_t reader, size_t writer) const;
  bool isPrerequisite(size_t other, size_t of) const;
  Indices withPrerequisites(std::vector<size_t> roots) const;
  bool canRun(size_t index) const;

  bool guards(size_t guard, size_t follower) const;
  bool hasItsTurn(size_t index) const;
  void addGuards(Indices& wanted) const;

  const Equations& equations;
  const RegisterMap& registers;
  const AttributedNet& machines;
  Entries waiting;
  bool isAtEnd = false;
};

} // namespace anoa
