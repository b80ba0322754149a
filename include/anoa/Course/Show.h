// The constructions of a course on parsing, for one grammar. Each is the generator's own analysis,
// laid out as its textbook does.
#pragma once

#include "anoa/Course/Document.h"
#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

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
  /// Recursive descent, and the one-sweep evaluator on a tree.
  Procedures,
  Evaluator,
  Markers,
  Pda,
  Scanner,
  Dependencies
};

/// Conflicts are marked in the result, and are no error. Gives null after an error. The document
/// refers to `grammar`. Where it prints a grammar, patterns are copied from `source`.
std::unique_ptr<Document> show(Construction construction, const Grammar& grammar,
                               Diagnostics& diagnostics, const Sources* source = nullptr);

} // namespace anoa::course
