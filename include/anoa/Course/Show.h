// The constructions of a course on parsing, for one grammar. Each is the generator's own analysis,
// laid out as its textbook does.
#pragma once

#include "anoa/Course/Document.h"
#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

namespace anoa::course {

enum class Construction {
  /// On the bare machine net, after Crespi Reghizzi, Breveglieri and Morzenti.
  Net,
  Pilot,
  Guides,
  /// After Aho, Lam, Sethi and Ullman. The tables are those of the grammar in BNF.
  First,
  Follow,
  Ll1,
  Lr0,
  Slr,
  Lalr,
  Lr1,
  Classes,
  Scanner,
  Dependencies
};

/// Conflicts are marked in the result, and are no error. Gives null after an error. The document
/// refers to `grammar`.
std::unique_ptr<Document> show(Construction construction, const Grammar& grammar,
                               Diagnostics& diagnostics);

} // namespace anoa::course
