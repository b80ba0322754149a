// The least fixed point of rules of the form "this holds if all of those do". Which rules are
// productive, and which are nullable, are both questions of that form:
//
//   S : A B | C ;  A : ;  B : A ;       nullable:   S ← A, B    S ← C    A ←    B ← A
//                                       A, B and S hold, and C does not.
//
// Each clause counts the premises that it still lacks, so the time is linear in the size of all
// clauses (Dowling and Gallier). Their order does not matter.
#pragma once

#include "llvm/ADT/ArrayRef.h"

#include <cstdint>
#include <vector>

namespace anoa {

class HornClauses {
public:
  using Fact = uint32_t;

  /// The facts are numbered from 0, and none holds yet.
  explicit HornClauses(size_t factCount) : facts(factCount) {}

  /// Adds `count` facts, and gives the first.
  Fact addFacts(size_t count);
  /// With no premises, `conclusion` simply holds. A premise may be repeated.
  void add(Fact conclusion, llvm::ArrayRef<Fact> premises = {});
  /// Whether the clauses so far prove it.
  bool holds(Fact fact) const { return provenAt(fact) != Unproven; }
  /// How many facts were proven before it, among them the premises of one of its clauses. It is
  /// above all counts for a fact that does not hold.
  uint32_t provenAt(Fact fact) const;

private:
  static constexpr uint32_t NoUse = UINT32_MAX;
  static constexpr uint32_t Unproven = UINT32_MAX;

  struct FactState {
    uint32_t provenAt = Unproven;
    /// The head of the list, in `uses`, of the clauses that wait for it.
    uint32_t firstUse = NoUse;
  };
  struct Use {
    uint32_t clause;
    uint32_t next;
  };
  struct Clause {
    Fact conclusion;
    uint32_t missing;
  };

  void prove(Fact first);

  std::vector<FactState> facts;
  std::vector<Use> uses;
  std::vector<Clause> clauses;
  uint32_t provenCount = 0;
};

} // namespace anoa
