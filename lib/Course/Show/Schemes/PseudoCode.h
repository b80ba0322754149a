// The statements of a procedure, and how they are written.
#pragma once

#include "Flowchart.h"

namespace anoa::course {

struct Construct;
using Block = std::vector<Construct>;

struct Construct {
  /// A Guard is an error unless `guide` fits. Only Exit or Return leaves a Loop.
  enum class Kind { Line, Guard, If, Loop, Exit, Return, Label };

  struct Arm {
    Flowchart::Guide guide;
    Block body;
  };

  Kind kind = Kind::Line;
  /// Of a Line or a Label.
  std::string text;
  bool isMove = false;
  Flowchart::Guide guide;
  /// Of an If. Without `otherwise`, it is an error if no arm fits.
  std::vector<Arm> arms;
  std::optional<Block> otherwise;
  /// Of a Loop.
  Block body;
};

void unite(Flowchart::Guide& guide, const Flowchart::Guide& more);

/// A loop becomes a `while` or a `repeat` if it can, and a short `if` takes one line.
std::vector<std::string> printBlock(Block block, const Wording& wording);

} // namespace anoa::course
