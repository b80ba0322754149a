// All that a generated tree evaluator needs.
#ifndef ANOA_RUNTIME_EVALUATE_H
#define ANOA_RUNTIME_EVALUATE_H

#include "decorations.h"
#include "sweep.h"
#include "tasks.h"

namespace anoa::rt {

/// Whether a repair changed the tree. It may then not fit the grammar, and has no values.
inline bool is_repaired(const Tree& tree) {
  std::uint32_t marks = 0;
  for (std::size_t i = 0; i < tree.size(); ++i)
    marks |= raw_nodes(tree)[i].symbol;
  return (marks & (TreeNode::missing_bit | TreeNode::skipped_bit | TreeNode::unfinished_bit)) != 0;
}

} // namespace anoa::rt

#endif
