// The steps that a search or a construction may still take. Counting steps, and not time, gives
// the same result on every machine.
#pragma once

#include <cstddef>

namespace anoa {

class Budget {
public:
  explicit Budget(size_t steps) : steps(steps) {}

  void spend(size_t amount = 1) { taken += amount; }
  bool isSpent() const { return taken >= steps; }
  size_t spent() const { return taken; }
  size_t left() const { return isSpent() ? 0 : steps - taken; }

private:
  size_t steps;
  size_t taken = 0;
};

} // namespace anoa
