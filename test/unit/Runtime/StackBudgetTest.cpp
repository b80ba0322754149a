#include "anoa/rt/parse/descent.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

constexpr size_t Kilobyte = 1024;

TEST(StackBudget, KeepsTheReserveBelowTheUncheckedLevels) {
  Limits limits;
  rt::StackNeeds needs{Kilobyte, 40 * Kilobyte};
  rt::DepthGuard guard(limits, needs);
  ASSERT_TRUE(guard.start(0));
  EXPECT_GT(guard.unchecked, 0U);
  EXPECT_LE(rt::open_calls(guard.unchecked) * needs.frame + needs.reserve,
            rt::StackBudget::trusted);
}

TEST(StackBudget, KeepsTheReserveOnAFiber) {
  std::vector<char> fiber(128 * Kilobyte);
  auto start = reinterpret_cast<uintptr_t>(&fiber.back());
  EXPECT_EQ(start - rt::StackBudget::floor(start, 40 * Kilobyte, {}), 56 * Kilobyte);
  EXPECT_TRUE(rt::StackBudget::has_room(start, {Kilobyte, 90 * Kilobyte}, {}));
  EXPECT_FALSE(rt::StackBudget::has_room(start, {Kilobyte, 100 * Kilobyte}, {}));
}

} // namespace
} // namespace anoa
