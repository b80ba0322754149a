// What waits for what, as instructions along the paths of each rule (see rt/evaluate/task_code.h).
// This is the one definition of a dependence: the tests for cycles interpret these instructions on
// all trees at once, and the general evaluator runs them on one.
#pragma once

#include "anoa/Semantics/Operations.h"
#include "anoa/rt/evaluate/task_code.h"

namespace anoa {

/// What a child's synthesized attributes are taken to need.
enum class VisitModel {
  /// What the child's own equations say.
  Exact,
  /// All its inherited attributes, none of which may need a result of the left side.
  OneSweep,
  /// All its inherited attributes, and the visits of the children before it.
  LeftToRight
};

/// Points that thread one chain of an InputOrder through a tree, as a pair of attributes would: its
/// members before a rule and those up to its end; the same of the child at hand; and the latest
/// one.
struct TurnPoints {
  static constexpr uint32_t FirstIndex = 1U << 28;

  explicit TurnPoints(uint32_t chain)
      : before(port(chain, 0)), after(port(chain, 1)), beforeChild(port(chain, 2)),
        afterChild(port(chain, 3)), latest(rt::point(rt::Role::current, FirstIndex + 4 * chain)) {}

  /// Those that include `point`, if it is such a point.
  static std::optional<TurnPoints> around(uint32_t point) {
    uint32_t index = rt::index_of(point);
    return index < FirstIndex ? std::nullopt : std::optional(TurnPoints((index - FirstIndex) / 4));
  }

  uint32_t before, after, beforeChild, afterChild, latest;

private:
  static uint32_t port(uint32_t chain, uint32_t which) {
    return rt::point(rt::Role::port, FirstIndex + 4 * chain + which);
  }
};

struct DependenceOp {
  rt::Op op = rt::Op::stop;
  uint32_t a = 0;
  uint32_t b = 0;
  const PathOperation* operation = nullptr;
  /// The variable whose value a link carries, or that a started task makes a snapshot of.
  VariableId about;
};

struct DependenceArc {
  const OperationArc* arc = nullptr;
  std::vector<DependenceOp> ops;
};

/// The arcs of each state of each rule. It points into the Operations that it was made from.
using Dependences = IdVector<RuleId, std::vector<std::vector<DependenceArc>>>;

/// The readers of the `watched` attributes are followed too, for PathOperation::destroys. An
/// `order` is only for the tests for cycles: the evaluator follows the input by rt::Timing.
Dependences listDependences(const Grammar& grammar, const Equations& equations,
                            const Operations& operations, VisitModel model,
                            const IdSet<AttributeId>& watched, const InputOrder* order = nullptr);

/// The variable that stands for the snapshot of access `index`.
inline uint32_t snapshotVariable(const Equations& equations, size_t index) {
  return equations.variables.size() + 1 + index;
}

} // namespace anoa
