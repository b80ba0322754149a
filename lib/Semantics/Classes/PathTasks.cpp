#include "PathTasks.h"

#include "anoa/rt/scan/lexeme.h"

namespace anoa {

PathTasks::PathTasks(const Equations& equations, const CycleSearch& search, uint32_t tree)
    : equations(equations), leftSide(equations.paths[search.trees[tree].rule].leftSide) {
  for (const PartialTree* step : search.pathOf(tree))
    for (const DependenceOp& op : step->arc->ops)
      apply(op, search, step->child);
}

uint32_t PathTasks::addTask(Task added) {
  tasks.push_back(added);
  outgoing.emplace_back();
  return tasks.size() - 1;
}

uint32_t PathTasks::taskAt(uint32_t point) {
  auto found = points.find(point);
  return found != points.end() ? found->second : points[point] = addTask({});
}

void PathTasks::addLink(Link link) { outgoing[link.from].push_back(link); }

void PathTasks::apply(const DependenceOp& op, const CycleSearch& search, uint32_t child) {
  switch (op.op) {
  case rt::Op::start: points[rt::task_point] = addTask({op.operation}); break;
  case rt::Op::link: addLink({taskAt(op.a), taskAt(op.b), op.about}); break;
  case rt::Op::become: points.insert_or_assign(op.a, taskAt(rt::task_point)); break;
  case rt::Op::forget: points.erase(op.a); break;
  case rt::Op::enter:
    for (Reachability::Pair pair : search.trees[child].reach.pairs()) {
      uint32_t target = Reachability::inParent(equations, op.operation->occurrence, pair.second);
      if (target == rt::none)
        continue;
      uint32_t inside = addTask({op.operation, child, pair});
      addLink({taskAt(Reachability::inParent(equations, op.operation->occurrence, pair.first)),
               inside});
      addLink({inside, taskAt(target)});
    }
    break;
  default: break;
  }
}

std::vector<PathTasks::Link> PathTasks::shortestRoute(uint32_t from, uint32_t to) const {
  std::vector<const Link*> arrival(tasks.size());
  std::vector<uint32_t> queue{from};
  for (size_t i = 0; i < queue.size() && !arrival[to]; ++i)
    for (const Link& link : outgoing[queue[i]])
      if (!arrival[link.to]) {
        arrival[link.to] = &link;
        queue.push_back(link.to);
      }
  std::vector<Link> links;
  for (const Link* link = arrival[to]; link;
       link = link->from == from ? nullptr : arrival[link->from])
    links.push_back(*link);
  std::ranges::reverse(links);
  return links;
}

std::vector<PathTasks::Link> PathTasks::cycle() const {
  // Depth first, until a link leads back to a task that is still open.
  enum class Mark { New, Open, Done };
  std::vector<Mark> marks(tasks.size(), Mark::New);
  for (uint32_t root = 0; root < tasks.size(); ++root) {
    if (marks[root] != Mark::New)
      continue;
    for (std::vector<std::pair<uint32_t, size_t>> open{{root, 0}}; !open.empty();) {
      auto [task, next] = open.back();
      marks[task] = next == outgoing[task].size() ? Mark::Done : Mark::Open;
      if (marks[task] == Mark::Done) {
        open.pop_back();
        continue;
      }
      uint32_t target = outgoing[task][open.back().second++].to;
      if (marks[target] == Mark::Open)
        return shortestRoute(target, target);
      if (marks[target] == Mark::New)
        open.emplace_back(target, 0);
    }
  }
  return {};
}

std::vector<PathTasks::Link> PathTasks::route(Reachability::Pair pair) const {
  return shortestRoute(points.lookup(Reachability::inParent(equations, leftSide, pair.first)),
                       points.lookup(Reachability::inParent(equations, leftSide, pair.second)));
}

} // namespace anoa
