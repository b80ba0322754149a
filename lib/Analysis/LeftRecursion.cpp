#include "anoa/Analysis/LeftRecursion.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

/// `A`, `A and B`, or `A, B, C and 2 more`.
std::string listBriefly(llvm::ArrayRef<std::string> names) {
  constexpr size_t MostNamed = 3;
  if (names.size() > MostNamed)
    return fmt::format("{} and {} more", llvm::join(names.take_front(MostNamed), ", "),
                       names.size() - MostNamed);
  return names.size() == 1 ? names[0]
                           : llvm::join(names.drop_back(), ", ") + " and " + names.back();
}

} // namespace

std::string describeLeftRecursion(llvm::ArrayRef<CallCycle> cycles,
                                  llvm::function_ref<std::string(Symbol)> nameOf) {
  assert(!cycles.empty() && "there is something to describe");
  std::vector<std::string> rules;
  for (llvm::ArrayRef<Call> cycle : cycles) {
    std::vector<std::string> others;
    for (const Call& call : cycle.drop_back())
      others.push_back(nameOf(call.callee));
    rules.push_back(nameOf(cycle.back().callee) +
                    (others.empty() ? "" : " (through " + listBriefly(others) + ")"));
  }
  return "left recursion in " + listBriefly(rules);
}

} // namespace anoa
