#include "CycleSearch.h"

#include "anoa/Support/Limits.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/Support/MathExtras.h"

#include <queue>
#include <set>

namespace anoa {
namespace {

Reachability mergedSummary(const Equations& equations, const Dependences& dependences, RuleId rule,
                           const IdVector<RuleId, Reachability>& summaries) {
  const auto& states = dependences[rule];
  std::vector<std::optional<Reachability>> reached(states.size());
  reached[0].emplace();
  Reachability summary;
  for (std::set<uint32_t> work{0}; !work.empty();) {
    uint32_t state = work.extract(work.begin()).value();
    for (const DependenceArc& arc : states[state]) {
      RuleId child = enteredRule(arc);
      Reachability next =
          reached[state]->after(equations, arc, child ? &summaries[child] : nullptr);
      if (next.hasCycle())
        return next;
      if (arc.arc->isExit()) {
        summary.absorb(next.summary(equations, rule));
        continue;
      }
      std::optional<Reachability>& target = reached[arc.arc->target];
      if (!target)
        target = std::move(next);
      else if (!target->absorb(next))
        continue;
      work.insert(arc.arc->target);
    }
  }
  return summary;
}

bool mergedGraphsHaveCycle(const Equations& equations, const Dependences& dependences) {
  IdVector<RuleId, Reachability> summaries(dependences.size());
  IdVector<RuleId, std::vector<RuleId>> parents(dependences.size());
  llvm::SetVector<RuleId> work;
  for (RuleId rule : dependences.ids()) {
    if (!equations.paths[rule].hasSteps)
      continue;
    work.insert(rule);
    for (const std::vector<DependenceArc>& arcs : dependences[rule])
      for (const DependenceArc& arc : arcs)
        if (RuleId child = enteredRule(arc))
          parents[child].push_back(rule);
  }
  // In rounds, so that a rule with many children is not redone for each of them.
  while (!work.empty()) {
    auto round = work.takeVector();
    for (RuleId rule : llvm::reverse(round)) {
      Reachability summary = mergedSummary(equations, dependences, rule, summaries);
      if (summary.hasCycle())
        return true;
      if (summaries[rule].absorb(summary))
        work.insert(parents[rule].begin(), parents[rule].end());
    }
  }
  return false;
}

class ExactSearch {
public:
  ExactSearch(const Grammar& grammar, const Equations& equations, const Dependences& dependences)
      : grammar(grammar), equations(equations), dependences(dependences),
        rules(dependences.size()) {}

  CycleSearch run(SearchDepth depth) {
    size_t allowed = limits::CircularityGraphs;
    for (RuleId rule : dependences.ids()) {
      rules[rule].atState.resize(dependences[rule].size());
      offer({rule}, 0);
      for (const std::vector<DependenceArc>& arcs : dependences[rule])
        allowed += 2 * arcs.size();
    }
    while (!queue.empty()) {
      uint32_t id = queue.top().second;
      queue.pop();
      if (!isNew(id))
        continue;
      const PartialTree& tree = search.trees[id];
      if (hasEnded(tree) && tree.reach.hasCycle()) {
        bool isEntry = llvm::is_contained(grammar.entries, tree.rule);
        if (isEntry || search.verdict == CycleSearch::Verdict::NoCycle)
          conclude(CycleSearch::Verdict::Cycle, id);
        if (isEntry || depth == SearchDepth::AnyTree)
          break;
      }
      if (search.trees.size() > allowed) {
        if (search.verdict == CycleSearch::Verdict::NoCycle)
          conclude(CycleSearch::Verdict::TooLarge, id);
        break;
      }
      extend(id);
    }
    return std::move(search);
  }

private:
  struct RuleTrees {
    std::vector<std::vector<uint32_t>> atState;
    std::vector<uint32_t> ended;
    /// Trees of other rules whose next arc enters this one.
    std::vector<std::pair<uint32_t, const DependenceArc*>> waiting;
  };
  using Queued = std::pair<uint64_t, uint32_t>;

  static bool hasEnded(const PartialTree& tree) { return tree.arc && tree.arc->arc->isExit(); }
  static uint32_t stateOf(const PartialTree& tree) { return tree.arc ? tree.arc->arc->target : 0; }

  void conclude(CycleSearch::Verdict verdict, uint32_t root) {
    search.verdict = verdict;
    search.root = root;
  }

  std::vector<uint32_t>& rivalsOf(const PartialTree& tree) {
    return hasEnded(tree) ? rules[tree.rule].ended : rules[tree.rule].atState[stateOf(tree)];
  }
  bool isCovered(const PartialTree& tree) {
    return llvm::any_of(rivalsOf(tree), [&](uint32_t rival) {
      return search.trees[rival].reach.covers(tree.reach);
    });
  }
  bool isNew(uint32_t id) {
    if (isCovered(search.trees[id]))
      return false;
    rivalsOf(search.trees[id]).push_back(id);
    return true;
  }

  void offer(PartialTree tree, uint64_t length) {
    // A covered tree still counts towards the limit, which bounds the time too.
    if (isCovered(tree))
      tree.reach = {};
    else
      queue.emplace(length, search.trees.size());
    search.trees.push_back(std::move(tree));
    lengths.push_back(length);
  }

  void follow(uint32_t id, const DependenceArc& arc, uint32_t child) {
    // No input spells `error`, so an example avoids it if it can.
    constexpr uint64_t ErrorLength = 1000;
    const PartialTree& tree = search.trees[id];
    bool enters = child != UINT32_MAX;
    Reachability reach =
        tree.reach.after(equations, arc, enters ? &search.trees[child].reach : nullptr);
    if (arc.arc->isExit())
      reach = reach.summary(equations, tree.rule);
    uint64_t length = enters                                  ? lengths[child]
                      : arc.arc->symbol == Symbol(ErrorToken) ? ErrorLength
                                                              : !arc.arc->isExit();
    offer({tree.rule, id, child, &arc, std::move(reach)}, llvm::SaturatingAdd(lengths[id], length));
  }

  void extend(uint32_t id) {
    RuleId rule = search.trees[id].rule;
    if (hasEnded(search.trees[id])) {
      for (auto [parent, arc] : rules[rule].waiting)
        follow(parent, *arc, id);
      return;
    }
    for (const DependenceArc& arc : dependences[rule][stateOf(search.trees[id])]) {
      RuleId child = enteredRule(arc);
      if (!child) {
        follow(id, arc, UINT32_MAX);
        continue;
      }
      rules[child].waiting.emplace_back(id, &arc);
      for (uint32_t tree : rules[child].ended)
        follow(id, arc, tree);
    }
  }

  const Grammar& grammar;
  const Equations& equations;
  const Dependences& dependences;
  IdVector<RuleId, RuleTrees> rules;
  CycleSearch search;
  /// Of each tree, in tokens.
  std::vector<uint64_t> lengths;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue;
};

} // namespace

std::vector<const PartialTree*> CycleSearch::pathOf(uint32_t tree) const {
  std::vector<const PartialTree*> path;
  for (; trees[tree].arc; tree = trees[tree].previous)
    path.push_back(&trees[tree]);
  std::ranges::reverse(path);
  return path;
}

CycleSearch searchForCycle(const Grammar& grammar, const Equations& equations,
                           const Dependences& dependences, SearchDepth depth) {
  if (!mergedGraphsHaveCycle(equations, dependences))
    return {};
  if (depth == SearchDepth::Quick)
    return {CycleSearch::Verdict::TooLarge};
  return ExactSearch(grammar, equations, dependences).run(depth);
}

} // namespace anoa
