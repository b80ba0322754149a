#include "Reachability.h"

#include "anoa/rt/scan/lexeme.h"

namespace anoa {

bool Reachability::covers(const Reachability& other) const {
  return isCyclic || (!other.isCyclic && other.all.size() <= all.size() &&
                      std::ranges::includes(all, other.all));
}

bool Reachability::absorb(const Reachability& other) {
  if (covers(other))
    return false;
  if (other.isCyclic)
    markCyclic();
  else
    merge(other.all);
  return true;
}

void Reachability::markCyclic() {
  isCyclic = true;
  all.clear();
}

void Reachability::merge(const std::vector<Pair>& sorted) {
  std::vector<Pair> both;
  both.reserve(all.size() + sorted.size());
  std::ranges::set_union(all, sorted, std::back_inserter(both));
  all = std::move(both);
}

void Reachability::link(uint32_t from, uint32_t to) {
  if (isCyclic)
    return;
  llvm::SmallVector<uint32_t, 16> sources{from};
  llvm::SmallVector<uint32_t, 16> targets{to};
  for (auto [source, target] : all) {
    if (target == from)
      sources.push_back(source);
    if (source == to)
      targets.push_back(target);
  }
  llvm::sort(sources);
  llvm::sort(targets);
  std::vector<Pair> added;
  for (uint32_t source : sources)
    for (uint32_t target : targets) {
      if (source == target)
        return markCyclic();
      added.emplace_back(source, target);
    }
  merge(added);
}

void Reachability::forget(uint32_t point) {
  std::erase_if(all, [&](Pair pair) { return pair.first == point || pair.second == point; });
}

uint32_t Reachability::inParent(const Equations& equations, OccurrenceId occurrence,
                                uint32_t point) {
  if (std::optional<TurnPoints> turn = TurnPoints::around(point))
    return point == turn->before ? turn->beforeChild : turn->afterChild;
  VariableId variable = equations.variableOf(occurrence, AttributeId(rt::index_of(point)));
  return variable ? rt::point(rt::role_of(point), variable.index()) : rt::none;
}

Reachability Reachability::after(const Equations& equations, const DependenceArc& arc,
                                 const Reachability* child) const {
  Reachability next = *this;
  for (const DependenceOp& op : arc.ops) {
    switch (op.op) {
    case rt::Op::start: next.forget(rt::task_point); break;
    case rt::Op::link: next.link(op.a, op.b); break;
    case rt::Op::forget: next.forget(op.a); break;
    case rt::Op::become:
      next.forget(op.a);
      next.link(rt::task_point, op.a);
      break;
    case rt::Op::enter:
      if (child->isCyclic)
        next.markCyclic();
      for (auto [from, to] : child->all)
        if (uint32_t target = inParent(equations, op.operation->occurrence, to); target != rt::none)
          next.link(inParent(equations, op.operation->occurrence, from), target);
      break;
    default: break;
    }
  }
  return next;
}

Reachability Reachability::summary(const Equations& equations, RuleId rule) const {
  // What the parent calls a point, if it knows of it; a source must come from the parent.
  auto shared = [&](uint32_t point, bool isSource) {
    if (std::optional<TurnPoints> turn = TurnPoints::around(point))
      return point == (isSource ? turn->before : turn->after) ? point : rt::none;
    if (!rt::is_promise(point) || rt::index_of(point) >= equations.variables.size())
      return rt::none;
    const Variable& variable = equations.variables[VariableId(rt::index_of(point))];
    bool isGiven = variable.kind == Variable::Kind::Given && rt::role_of(point) == rt::Role::port;
    return variable.occurrence == equations.paths[rule].leftSide && (isGiven || !isSource)
               ? rt::point(rt::role_of(point), variable.attribute.index())
               : rt::none;
  };
  Reachability result;
  result.isCyclic = isCyclic;
  for (auto [from, to] : all)
    if (Pair pair{shared(from, true), shared(to, false)};
        pair.first != rt::none && pair.second != rt::none)
      result.all.push_back(pair);
  llvm::sort(result.all);
  return result;
}

RuleId enteredRule(const DependenceArc& arc) {
  auto isEnter = [](const DependenceOp& op) { return op.op == rt::Op::enter; };
  return llvm::any_of(arc.ops, isEnter) ? arc.arc->symbol.rule() : RuleId();
}

} // namespace anoa
