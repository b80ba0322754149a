// The parser that every fast path falls back on. It runs no equations: it finds out exactly what
// was expected, repairs the input and goes on, and can build the tree.
//
//   rt::TreeBuilder tree;
//   rt::TableScanner scanner(tables.scanner, text);
//   rt::Outcome outcome = rt::Replay(tables, 0, text, limits, &tree).finish(scanner, result);
//   if (outcome != rt::Outcome::refused)
//     result.payload = tree.finish(text, tables.names);
#ifndef ANOA_RUNTIME_REPLAY_H
#define ANOA_RUNTIME_REPLAY_H

#include "matcher.h"
#include "result.h"
#include "tree.h"

namespace anoa::rt {

enum class Outcome {
  /// The input has no syntax error.
  accepted,
  /// `error` rules dealt with every error, so the tree fits the grammar and can be evaluated.
  recovered,
  /// The tree has marks of repairs, and must not be evaluated.
  repaired,
  /// The input or the stack passed its limit, and there is no tree.
  refused
};

class Replay {
public:
  /// `entry` counts the entry rules in declared order. `tree` is empty, or null if none is wanted.
  Replay(const Tables& tables, std::size_t entry, std::string_view text, const Limits& limits,
         TreeBuilder* tree = nullptr);

  /// Takes the next lexemes, in memory that depends on the stack alone. It reports nothing: an
  /// error among them is left to `finish`.
  void advance(const Lexeme* first, const Lexeme* last);

  /// Parses the rest, adds the errors to `report` and sets its `incomplete`.
  Outcome finish(TokenSource& source, Report& report);
};

} // namespace anoa::rt

#endif
