#include "anoa/Semantics/TreePlan.h"

#include "../Classes/CycleSearch.h"
#include "Sweep.h"
#include "Wishes.h"

namespace anoa {
namespace {

using RuleLinks = IdVector<RuleId, std::vector<RuleId>>;

IdSet<RuleId> rulesLinkedTo(std::vector<RuleId> work, const RuleLinks& links) {
  IdSet<RuleId> found(links.size());
  while (!work.empty()) {
    RuleId rule = work.back();
    work.pop_back();
    if (!found.contains(rule))
      llvm::append_range(work, links[rule]);
    found.insert(rule);
  }
  return found;
}

IdSet<RuleId> rulesToVisit(const Grammar& grammar, const Equations& equations,
                           const Events& events) {
  RuleLinks children(grammar.rules.size());
  RuleLinks parents(grammar.rules.size());
  std::vector<RuleId> active = grammar.entries;
  for (RuleId rule : grammar.rules.ids()) {
    if (equations.paths[rule].hasSteps || !grammar.rules[rule].inherited.empty())
      active.push_back(rule);
    forEachEvent(events[rule], [&](const PathEvent& event) {
      if (event.kind == PathEvent::Kind::Symbol && event.symbol.isRule()) {
        children[rule].push_back(event.symbol.rule());
        parents[event.symbol.rule()].push_back(rule);
      }
    });
  }
  return rulesLinkedTo(grammar.entries, children) & rulesLinkedTo(active, parents);
}

class TreePlanner {
public:
  TreePlanner(const Grammar& grammar, const Equations& equations)
      : grammar(grammar), equations(equations) {}

  TreePlan run() {
    plan.events = listEvents(grammar, equations);
    plan.visited = rulesToVisit(grammar, equations, plan.events);
    std::vector<Wish> wishes = listWishes(grammar, equations, plan.events);
    if (!planSweep(wishes))
      planTasks(wishes);
    return std::move(plan);
  }

private:
  using Test = bool (TreePlanner::*)() const;

  void apply() { plan.watched = grantWishes(grammar, equations, granted, plan.events); }

  bool allowsSweep() const { return numberPasses(equations, plan).has_value(); }
  bool hasNoCycle() const {
    Dependences dependences =
        listDependences(grammar, equations, plan.events, VisitModel::Exact, plan.watched, order);
    return searchForCycle(grammar, equations, dependences).verdict == CycleSearch::Verdict::NoCycle;
  }

  /// A wish must not drag a statement in front of an effect, unless the equations do that anyway.
  void chooseOrder() {
    if (!equations.traits.isEffect)
      return;
    apply();
    for (InputOrder strictest : {InputOrder::Stoppers, InputOrder::StateUsers, InputOrder::Effects})
      if (order = strictest; hasNoCycle())
        return;
    order = InputOrder::None;
  }

  bool grantAll(llvm::ArrayRef<Wish> wishes, Test test) {
    llvm::append_range(granted, wishes);
    apply();
    if ((this->*test)())
      return true;
    granted.resize(granted.size() - wishes.size());
    return false;
  }

  /// Nearly always all of them. The others are found by halving.
  void grantMost(llvm::ArrayRef<Wish> wishes, Test test) {
    if (wishes.empty() || grantAll(wishes, test) || wishes.size() == 1)
      return;
    grantMost(wishes.take_front(wishes.size() / 2), test);
    grantMost(wishes.drop_front(wishes.size() / 2), test);
  }

  bool planSweep(llvm::ArrayRef<Wish> wishes) {
    // A sweep takes no snapshots.
    llvm::ArrayRef<Wish> needed =
        wishes.take_while([](const Wish& wish) { return wish.kind == Wish::Kind::UpdateInPlace; });
    if (!grantAll(needed, &TreePlanner::allowsSweep))
      return false;
    IdVector<RuleId, std::vector<Look>> looks(grammar.rules.size());
    for (RuleId rule : plan.visited.elements()) {
      std::optional<std::vector<Look>> found = planLooks(plan.events[rule]);
      if (!found)
        return false;
      looks[rule] = std::move(*found);
    }
    grantMost(wishes.drop_front(needed.size()), &TreePlanner::allowsSweep);
    apply();
    plan.sweep = numberPasses(equations, plan);
    plan.sweep->looks = std::move(looks);
    return true;
  }

  /// Snapshots can stand in for updates in place, so here the guards come first.
  void planTasks(std::vector<Wish>& wishes) {
    auto isGuard = [](const Wish& wish) { return wish.kind == Wish::Kind::Guard; };
    size_t guards = llvm::count_if(wishes, isGuard);
    std::ranges::sort(wishes, {},
                      [&](const Wish& wish) { return std::pair(!isGuard(wish), wish); });
    granted.clear();
    grantMost(llvm::ArrayRef(wishes).take_front(guards), &TreePlanner::hasNoCycle);
    chooseOrder();
    grantMost(llvm::ArrayRef(wishes).drop_front(guards), &TreePlanner::hasNoCycle);
    apply();
  }

  const Grammar& grammar;
  const Equations& equations;
  TreePlan plan;
  std::vector<Wish> granted;
  InputOrder order = InputOrder::None;
};

} // namespace

TreePlan planTreeEvaluation(const Grammar& grammar, const Equations& equations) {
  return TreePlanner(grammar, equations).run();
}

} // namespace anoa
