// The file through which `anoa run` gives a program the tree to evaluate, if the user has picked
// one, and takes the decorated tree back. The variable ANOA_TREE_FILE names it.
#ifndef ANOA_RUNTIME_TREE_FILE_H
#define ANOA_RUNTIME_TREE_FILE_H

#include "../tree/tree_builder.h"

#include <cstdlib>
#include <fstream>

namespace anoa::rt {

inline const char* tree_file() {
  const char* path = std::getenv("ANOA_TREE_FILE");
  return path ? path : "";
}

/// The file holds the four fields of each node, in decimal. False if it is empty.
inline bool load_tree(TreeBuilder& tree) {
  std::ifstream in(tree_file());
  for (TreeNode node{}; in >> node.symbol >> node.size >> node.begin >> node.end;)
    if (node.is_rule())
      tree.close(node.number(), tree.size() + 1 - node.size);
    else
      tree.leaf(node.number(), node.begin, node.end);
  return tree.size() != 0;
}

inline void save_tree(const std::string& record) {
  std::ofstream(tree_file(), std::ios::binary) << record;
}

} // namespace anoa::rt

#endif
