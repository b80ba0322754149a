#include "anoa/Support/HornClauses.h"

#include "llvm/ADT/STLExtras.h"

#include <gtest/gtest.h>

#include <random>

namespace anoa {
namespace {

TEST(HornClauses, ACycleProvesNothingUntilItIsEntered) {
  HornClauses clauses(2);
  clauses.add(0, {1, 1});
  clauses.add(1, {0});
  EXPECT_FALSE(clauses.holds(0));
  EXPECT_FALSE(clauses.holds(1));
  clauses.add(1);
  EXPECT_TRUE(clauses.holds(0));
}

TEST(HornClauses, FollowsALongChainWithoutRecursion) {
  constexpr HornClauses::Fact Length = 200000;
  HornClauses clauses(1);
  EXPECT_EQ(clauses.addFacts(Length), 1U);
  for (HornClauses::Fact fact = 0; fact < Length; ++fact)
    clauses.add(fact, {fact + 1});
  EXPECT_FALSE(clauses.holds(0));
  clauses.add(Length);
  EXPECT_TRUE(clauses.holds(0));
}

TEST(HornClauses, AgreesWithPlainIteration) {
  constexpr size_t Facts = 8;
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    HornClauses clauses(Facts);
    // Each is a conclusion, and then its premises.
    std::vector<std::vector<HornClauses::Fact>> given(12);
    for (std::vector<HornClauses::Fact>& clause : given) {
      clause.resize(1 + random() % 4);
      for (HornClauses::Fact& fact : clause)
        fact = random() % Facts;
      clauses.add(clause[0], llvm::ArrayRef(clause).drop_front());
    }
    std::vector<bool> holds(Facts);
    for (size_t pass = 0; pass < Facts; ++pass)
      for (const std::vector<HornClauses::Fact>& clause : given)
        if (llvm::all_of(llvm::drop_begin(clause),
                         [&](size_t fact) -> bool { return holds[fact]; }))
          holds[clause[0]] = true;
    for (HornClauses::Fact fact = 0; fact < Facts; ++fact)
      ASSERT_EQ(clauses.holds(fact), holds[fact]) << "round " << round;
  }
}

} // namespace
} // namespace anoa
