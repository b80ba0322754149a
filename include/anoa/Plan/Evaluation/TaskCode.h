// The tables of the general evaluator (rt/evaluate/tasks.h), for equations that sweeps cannot do.
//
// Each rule is an automaton over the children of its nodes. Each arc has instructions, which start
// a task for each statement on the arc and say what it waits for. A task runs an action.
#pragma once

#include "anoa/Semantics/TreePlan.h"
#include "anoa/rt/evaluate/task_code.h"

namespace anoa {

struct TaskAction {
  enum class Kind {
    /// Runs `statement`, with an operand for each access.
    Run,
    /// Operand 0, a `target`, takes the address of operand 1, a `source`.
    Share,
    /// Operand 0 becomes a copy of operand 1.
    Snapshot
  };

  Kind kind = Kind::Run;
  StatementId statement;
  AccessMask defines = 0;
  AccessMask moves = 0;
  AttributeId target;
  AttributeId source;

  friend auto operator<=>(const TaskAction&, const TaskAction&) = default;
};

/// The members are those of rt::TaskTables. Each `code` is an index into `instructions`.
struct TaskCode {
  struct Rule {
    /// A rule that is never visited has no states.
    uint32_t initial = 0;
    uint32_t code = 0;
  };
  struct Arc {
    Symbol symbol;
    uint32_t target = 0;
    uint32_t code = 0;
  };

  IdVector<RuleId, Rule> rules;
  /// Of each state, and then the number of arcs.
  std::vector<uint32_t> firstArcs;
  std::vector<Arc> arcs;
  /// Sequences that each end in a `stop`. Equal ones are stored once.
  std::vector<rt::Instruction> instructions;
  std::vector<TaskAction> actions;
  /// Above every point in the instructions.
  uint32_t pointCount = 0;
};

TaskCode planTaskCode(const Grammar& grammar, const Equations& equations, const TreePlan& plan);

} // namespace anoa
