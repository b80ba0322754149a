// The automaton that labels trees, as runtime/anoa/rt/tree/labels.h reads it.
#pragma once

#include "anoa/Trees/TreeTypes.h"
#include "anoa/rt/tree/labels.h"

namespace anoa {

/// The arrays of rt::LabelTables, under their names there.
class PackedLabels {
public:
  PackedLabels(const Grammar& grammar, const TreeTypes& types);
  PackedLabels(const PackedLabels&) = delete;
  PackedLabels& operator=(const PackedLabels&) = delete;

  /// It points into this object, and so does a tree that is labelled with it.
  rt::LabelTables view;

  std::vector<uint32_t> symbol;
  std::vector<std::string> alternatives;
  std::vector<std::string> labels;
  std::vector<uint32_t> initial;
  std::vector<uint32_t> moves;
  std::vector<uint32_t> links;

private:
  std::vector<const char*> names;
};

/// The number that the nodes of a type have. That of a token, which has no id, is 0.
inline uint32_t typeNumber(const Grammar& grammar, ViewId type) {
  return type ? grammar.tokens.size() + type.index() : 0;
}

} // namespace anoa
