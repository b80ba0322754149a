// The dependence graph of one node of a tree that a CycleSearch found.
#pragma once

#include "CycleSearch.h"

#include "llvm/ADT/DenseMap.h"

namespace anoa {

class PathTasks {
public:
  struct Task {
    /// A Run, or the Symbol of a visit; none for a task that only joins others.
    const PathOperation* operation = nullptr;
    /// For a dependence inside a child: its tree, and the pair of its summary.
    uint32_t child = UINT32_MAX;
    Reachability::Pair inside;
  };
  struct Link {
    /// Tasks are numbered in the order of the path.
    uint32_t from = 0;
    uint32_t to = 0;
    VariableId about;
  };

  PathTasks(const Equations& equations, const CycleSearch& search, uint32_t tree);

  const Task& task(uint32_t index) const { return tasks[index]; }

  /// A short cycle, as consecutive links; empty if there is none.
  std::vector<Link> cycle() const;
  /// The links by which a pair of this tree's summary comes about.
  std::vector<Link> route(Reachability::Pair pair) const;

private:
  uint32_t addTask(Task added);
  uint32_t taskAt(uint32_t point);
  void addLink(Link link);
  void apply(const DependenceOp& op, const CycleSearch& search, uint32_t child);
  std::vector<Link> shortestRoute(uint32_t from, uint32_t to) const;

  const Equations& equations;
  OccurrenceId leftSide;
  std::vector<Task> tasks;
  std::vector<std::vector<Link>> outgoing;
  llvm::DenseMap<uint32_t, uint32_t> points;
};

} // namespace anoa
