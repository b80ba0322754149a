#include "anoa/Support/HornClauses.h"

#include "llvm/ADT/SmallVector.h"

#include <cassert>
#include <utility>

namespace anoa {

HornClauses::Fact HornClauses::addFacts(size_t count) {
  auto first = static_cast<Fact>(facts.size());
  facts.resize(first + count);
  return first;
}

void HornClauses::add(Fact conclusion, llvm::ArrayRef<Fact> premises) {
  if (holds(conclusion))
    return;
  uint32_t missing = 0;
  for (Fact premise : premises) {
    if (holds(premise))
      continue;
    ++missing;
    uint32_t next = std::exchange(facts[premise].firstUse, static_cast<uint32_t>(uses.size()));
    uses.push_back({static_cast<uint32_t>(clauses.size()), next});
  }
  if (missing == 0)
    prove(conclusion);
  else
    clauses.push_back({conclusion, missing});
}

uint32_t HornClauses::provenAt(Fact fact) const {
  assert(fact < facts.size() && "the fact was never added");
  return facts[fact].provenAt;
}

void HornClauses::prove(Fact first) {
  for (llvm::SmallVector<Fact> pending{first}; !pending.empty();) {
    FactState& fact = facts[pending.pop_back_val()];
    if (fact.provenAt != Unproven)
      continue;
    fact.provenAt = provenCount++;
    for (uint32_t use = fact.firstUse; use != NoUse; use = uses[use].next)
      if (Clause& clause = clauses[uses[use].clause]; --clause.missing == 0)
        pending.push_back(clause.conclusion);
  }
}

} // namespace anoa
