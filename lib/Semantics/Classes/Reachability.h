// Which points wait for which, directly or not, on the part of a path that has been followed.
#pragma once

#include "anoa/Semantics/Dependences.h"

namespace anoa {

class Reachability {
public:
  /// The second point waits for the first.
  using Pair = std::pair<uint32_t, uint32_t>;

  bool hasCycle() const { return isCyclic; }
  /// Sorted; none once there is a cycle.
  const std::vector<Pair>& pairs() const { return all; }

  /// Every cycle that can come of `other` can come of this.
  bool covers(const Reachability& other) const;
  /// Makes this cover `other`, and says whether that changed it.
  bool absorb(const Reachability& other);

  /// The result of following `arc`. `child` is the summary of the rule that it enters, if any.
  Reachability after(const Equations& equations, const DependenceArc& arc,
                     const Reachability* child) const;

  /// What a rule that ends with this shows to its parent: points whose index is an attribute, from
  /// the ports of inherited ones.
  Reachability summary(const Equations& equations, RuleId rule) const;

  /// A point of a summary as one of the parent, where the child is `occurrence`; rt::none if
  /// unused.
  static uint32_t inParent(const Equations& equations, OccurrenceId occurrence, uint32_t point);

private:
  void link(uint32_t from, uint32_t to);
  void forget(uint32_t point);
  void merge(const std::vector<Pair>& sorted);
  void markCyclic();

  std::vector<Pair> all;
  bool isCyclic = false;
};

/// The rule that an arc enters; none if it enters none.
RuleId enteredRule(const DependenceArc& arc);

} // namespace anoa
