// A line of a document, cut where its look changes, for the formats that have more than one font.
//
//   (0_S) 'a' 'b', where 'b' clashes      "(0"  subscript "S"  ") "  literal "'a'"  " "
//                                         marked literal "'b'"
#pragma once

#include "anoa/Course/Document.h"

namespace anoa::report {

struct Run {
  enum class Kind {
    Plain,
    /// In single quotes, double quotes or backquotes, which are part of the text.
    Quoted,
    /// The machine of a state, without the `_` before it.
    Subscript
  };

  std::string text;
  Kind kind = Kind::Plain;
  bool isMarked = false;
};

/// A marked cell whose text has none of its clashes is marked as a whole.
std::vector<Run> splitRuns(const course::Cell& cell);

} // namespace anoa::report
