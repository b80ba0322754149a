// The labels and names of alternatives, for the trees that the commands show.
#pragma once

#include "anoa/Tables/Labels.h"

#include <memory>

namespace anoa::course {

/// It must outlive the trees that it labels.
class TreeLabels {
public:
  TreeLabels() = default;
  /// It does nothing for a grammar whose trees have no labels, or after an error.
  TreeLabels(const Grammar& grammar, Diagnostics& diagnostics) {
    if (!grammar.labelsTrees())
      return;
    if (std::optional<TreeTypes> types = findTreeTypes(grammar, diagnostics))
      tables = std::make_unique<PackedLabels>(grammar, *types);
  }

  Tree operator()(Tree tree) const {
    if (tables)
      rt::label_tree(tables->view, tree);
    return tree;
  }

private:
  std::unique_ptr<PackedLabels> tables;
};

} // namespace anoa::course
