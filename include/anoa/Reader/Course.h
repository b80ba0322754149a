// Grammars as textbooks, slides and exam papers print them.
//
//   1. S → aSb | ε          reads as          S : 'a' S 'b' | %empty ;
//
// A page leaves much to its reader: where a rule ends, whether `ab` is one symbol, and whether a
// bracket is a terminal. Each is decided from the whole page. A note says what was decided, and
// where two readings are plausible an error asks. The result is a grammar that a spec could say.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

namespace anoa {

/// What `--course` says.
enum class CourseReading {
  /// It is not given. A file that is no spec, and is not marked as one, is still tried.
  NotAsked,
  /// The page decides whether `( ) [ ] * +` are terminals or operators.
  Infer,
  /// They are terminals.
  Bnf,
  /// They are operators.
  Ebnf
};

/// Gives nothing after an error. The rules may still be unused or unproductive.
std::optional<Grammar> readCourseGrammar(const Sources& file, CourseReading reading,
                                         Diagnostics& diagnostics);

/// The grammar in the course's notation, with as few quotes as let it read back as it is.
std::string printCourseGrammar(const Grammar& grammar);

} // namespace anoa
