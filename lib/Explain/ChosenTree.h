// Which tree a parser with `%lookahead` makes of the example of an ambiguity.
#pragma once

#include "Examples.h"

namespace anoa {

struct ChosenTree {
  /// The reading of the example whose drawn part the parser's tree has. None if it is a third.
  std::optional<unsigned> side;
  /// The parser's tree, with the example's leaves where it has them; and the part to draw.
  Reading reading;
  size_t root = 0;
};

/// `syntax` has dots and no circular derivation, and `texts` are those that the example stands for.
/// Nothing if precedence refuses the input, or the budget is too small.
std::optional<ChosenTree> chooseTree(const SyntaxAnalysis& syntax, const ShortestTexts& texts,
                                     const Example& example, Budget& budget);

} // namespace anoa
