#include "anoa/Semantics/TreePlan.h"

#include "../../Classes/CycleSearch.h"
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

class TreePlanner {
public:
  TreePlanner(const Grammar& grammar, const Equations& equations)
      : grammar(grammar), equations(equations), parents(grammar.rules.size()) {}

  TreePlan run() {
    plan.events = listEvents(grammar, equations);
    findVisited();
    std::vector<Wish> wishes = listWishes(grammar, equations, plan.events);
    if (!planSweeps(wishes))
      planTasks(wishes);
    return std::move(plan);
  }

private:
  using Test = bool (TreePlanner::*)() const;

  void findVisited() {
    RuleLinks children(grammar.rules.size());
    std::vector<RuleId> active = grammar.entries;
    for (RuleId rule : grammar.rules.ids()) {
      if (equations.paths[rule].hasSteps || !grammar.rules[rule].inherited.empty())
        active.push_back(rule);
      forEachEvent(plan.events[rule], [&](const PathEvent& event) {
        if (event.kind == PathEvent::Kind::Symbol && event.symbol.isRule()) {
          children[rule].push_back(event.symbol.rule());
          parents[event.symbol.rule()].push_back(rule);
        }
      });
    }
    plan.visited = rulesLinkedTo(grammar.entries, children) & rulesLinkedTo(active, parents);
  }

  IdSet<RuleId> visitedIn(unsigned sweep) const {
    std::vector<RuleId> active;
    if (sweep + 1 == partition.sweeps)
      active = grammar.entries;
    for (StatementId id : equations.statements.ids())
      if (partition.ofStatement[id] == sweep)
        active.push_back(equations.statements[id].rule);
    for (RuleId rule : grammar.rules.ids())
      if (llvm::is_contained(llvm::make_second_range(partition.ofAttribute[rule]), sweep))
        active.push_back(rule);
    return rulesLinkedTo(active, parents) & plan.visited;
  }

  void apply() { plan.watched = grantWishes(grammar, equations, granted, plan.events); }

  IdSet<RuleId> unsweptRules() const {
    IdSet<RuleId> rules(grammar.rules.size());
    for (unsigned sweep = 0; sweep < partition.sweeps; ++sweep)
      for (RuleId rule : numberPasses(equations, plan, partition, sweep).failing)
        rules.insert(rule);
    return rules;
  }
  bool allowsSweeps() const { return unsweptRules().empty(); }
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

  /// A wish mostly troubles its own rule, so all rules do their halving in the same trials.
  void grantInSweeps(llvm::ArrayRef<Wish> wishes) {
    std::map<RuleId, std::vector<Wish>> ofRule;
    for (const Wish& wish : wishes)
      ofRule[wish.guard ? equations.statements[wish.guard].rule
                        : equations.places[equations.variables[wish.variable].place].rule]
          .push_back(wish);
    // What each rule has yet to try, next last.
    std::map<RuleId, std::vector<llvm::ArrayRef<Wish>>> untried;
    for (const auto& [rule, own] : ofRule)
      untried[rule].emplace_back(own);
    while (!untried.empty()) {
      size_t sure = granted.size();
      for (const auto& [rule, ranges] : untried)
        llvm::append_range(granted, ranges.back());
      apply();
      IdSet<RuleId> troubled = unsweptRules();
      granted.resize(sure);
      std::vector<Wish> harmless;
      for (auto& [rule, ranges] : untried) {
        llvm::ArrayRef<Wish> tried = ranges.back();
        ranges.pop_back();
        if (size_t half = tried.size() / 2; !troubled.contains(rule))
          llvm::append_range(harmless, tried);
        else if (half != 0)
          ranges.insert(ranges.end(), {tried.drop_front(half), tried.take_front(half)});
      }
      std::erase_if(untried, [](const auto& each) { return each.second.empty(); });
      grantMost(harmless, &TreePlanner::allowsSweeps);
    }
  }

  bool planSweeps(llvm::ArrayRef<Wish> wishes) {
    // A sweep takes no snapshots.
    llvm::ArrayRef<Wish> needed =
        wishes.take_while([](const Wish& wish) { return wish.kind == Wish::Kind::UpdateInPlace; });
    granted = needed;
    apply();
    std::variant<Partition, Note> divided = divideIntoSweeps(grammar, equations, plan);
    if (const Note* obstacle = std::get_if<Note>(&divided)) {
      plan.whyNoSweeps = *obstacle;
      return false;
    }
    partition = std::get<Partition>(std::move(divided));
    IdVector<RuleId, std::vector<Look>> looks(grammar.rules.size());
    for (RuleId rule : plan.visited.elements()) {
      std::optional<std::vector<Look>> found = planLooks(plan.events[rule]);
      if (!found) {
        plan.whyNoSweeps = {grammar.rules[rule].span, "this rule has too many paths to tell apart"};
        return false;
      }
      looks[rule] = std::move(*found);
    }
    grantInSweeps(wishes.drop_front(needed.size()));
    apply();
    plan.sweep = {partition, {}, std::move(looks)};
    for (unsigned sweep = 0; sweep < partition.sweeps; ++sweep)
      plan.sweep->sweeps.emplace_back(numberPasses(equations, plan, partition, sweep).sweep)
          .visited = visitedIn(sweep);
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
  RuleLinks parents;
  TreePlan plan;
  Partition partition;
  std::vector<Wish> granted;
  InputOrder order = InputOrder::None;
};

} // namespace

llvm::SmallVector<unsigned, 2> SweepPlan::sweepsOf(RuleId rule) const {
  llvm::SmallVector<unsigned, 2> found;
  for (auto [number, sweep] : llvm::enumerate(sweeps))
    if (sweep.visited.contains(rule))
      found.push_back(number);
  return found;
}

TreePlan planTreeEvaluation(const Grammar& grammar, const Equations& equations) {
  return TreePlanner(grammar, equations).run();
}

} // namespace anoa
