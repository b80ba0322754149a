// Which read of a statement may move its variable, if the plan finds that no later one needs it.
//
//   $$.v = f($x.v);           moves, unless f takes only an lvalue: a MoveTest asks the compiler
//   $$.v = MAX($x.v, "a");    a macro may read it twice, so it moves only what cannot be copied
//   $$.v = $x.v + $x.v;       does not move
#pragma once

#include "Loans.h"

namespace anoa {

/// An expression that a MoveTest tries: the tokens [begin, end).
struct TestedExpression {
  size_t begin = 0;
  size_t end = 0;
  /// The test stands before this.
  const CppStatement* statement = nullptr;
  /// If it is a list in braces: the access whose type it makes.
  std::optional<unsigned> listOf;
  /// It initializes a reference that is not const.
  bool mustBeLvalue = false;
  /// These two are as in a MoveTest.
  bool isTried = false;
  std::vector<std::string> calls;
};

struct LastRead {
  Reference reference;
  bool isSpared = false;
  /// An index into Moves::tests.
  std::optional<unsigned> test;
};

struct Moves {
  std::vector<LastRead> reads;
  std::vector<TestedExpression> tests;
};

/// Also sets `isMovable` in `usage`.
Moves findMoves(const Equations& equations, const Surroundings& surroundings,
                const StatementTokens& tokens, const Mentions& mentions,
                llvm::ArrayRef<Touch> touches, Usage& usage);

} // namespace anoa
