// What the TikZ pictures share.
#pragma once

#include "Latex.h"

#include "llvm/ADT/StringMap.h"

namespace anoa::report {

/// A picture is not shrunk below this to fit the page: it could not be read.
constexpr double LeastPictureScale = 0.25;
/// Of the part of a page that a picture may take.
constexpr double PictureHeightEms = 58;

/// Fails if a picture of this size, in em, would have to shrink too far.
llvm::Error checkPictureSize(double width, double height);

/// A paragraph with a picture that shrinks to fit the page. A unit of its coordinates is `unit` em,
/// so that it follows the size of the text. A negative unit makes y grow downwards.
std::string tikzPicture(llvm::StringRef commands, double unit);

/// The label of a Text or a State, with its subscript and its attributes.
struct TikzLabel {
  std::string code;
  double width = 0, height = 0;
};
TikzLabel tikzLabel(const Graph::Node& node, const llvm::StringMap<size_t>& colours,
                    Typesetter& typesetter);

/// `RRGGBB` as the value of TikZ's `color`, `draw` or `fill`.
std::string tikzColour(llvm::StringRef colour);

} // namespace anoa::report
