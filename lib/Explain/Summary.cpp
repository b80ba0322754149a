#include "anoa/Explain/Summary.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {

std::string describeAutomaton(const SyntaxAnalysis& syntax) {
  LrMethod method = syntax.lrOptions.method;
  return fmt::format("{} states, {}", syntax.automaton.states.size(),
                     method == LrMethod::Lalr   ? "LALR(1)"
                     : method == LrMethod::Ielr ? "IELR(1)"
                                                : "canonical LR(1)");
}

std::string describeConflicts(const SyntaxAnalysis& syntax) {
  std::vector<std::string> parts;
  for (auto [count, kind] : {std::pair(syntax.totals.shiftReduce, "shift-reduce"),
                             std::pair(syntax.totals.reduceReduce, "reduce-reduce"),
                             std::pair(syntax.totals.convergence, "convergence")})
    if (count != 0)
      parts.push_back(fmt::format("{} {}", count, kind));
  std::string text = parts.empty() ? "none" : llvm::join(parts, ", ");
  if (!parts.empty() && syntax.conflictsAreExpected)
    text += ", as expected";
  if (!syntax.automaton.resolutions.empty())
    text += fmt::format("; precedence settles {}{}", syntax.automaton.resolutions.size(),
                        parts.empty() ? "" : " more");
  return text;
}

} // namespace anoa
