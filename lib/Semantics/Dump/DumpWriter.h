// The layout that all dumps share: a paragraph for each rule, with indented lines.
#pragma once

#include "anoa/Grammar/Print.h"
#include "anoa/Semantics/Equations.h"

namespace anoa {

class DumpWriter {
public:
  explicit DumpWriter(const Grammar& grammar) : grammar(grammar) {}

  void startRule(RuleId rule) {
    text += (text.empty() ? "" : "\n") + printRule(grammar, rule) + "\n";
  }
  /// The remarks follow as a comment.
  void line(unsigned level, llvm::StringRef content, llvm::ArrayRef<std::string> remarks = {}) {
    text.append(size_t{2} * level, ' ').append(content);
    if (!remarks.empty())
      text += fmt::format("  // {}", fmt::join(remarks, ", "));
    text += '\n';
  }
  std::string finish() { return std::move(text); }

private:
  const Grammar& grammar;
  std::string text;
};

/// Adds a remark such as `moves $x.v` for each access in `mask`, given the name of each.
inline void remarkOnAccesses(std::vector<std::string>& remarks, llvm::StringRef what,
                             AccessMask mask, llvm::ArrayRef<std::string> names) {
  for (auto [index, name] : llvm::enumerate(names))
    if (mask & accessBit(index))
      remarks.push_back(fmt::format("{} {}", what, name));
}

inline std::vector<std::string> describeAccesses(const Grammar& grammar, const Equations& equations,
                                                 const Statement& statement) {
  std::vector<std::string> names;
  for (const Access& access : statement.accesses)
    names.push_back(equations.describe(grammar, access.variable));
  return names;
}

} // namespace anoa
