// The levels of the alternatives of a rule in `%operators`. They are ANTLR's.
//
//                                         level   operand
//   e : e '^' e %right                      4        4
//     | '-' e                               3        3
//     | e '*' e                             2        3
//     | NUM ;                               1        0
//
// Where an `e` at the end of alternative A can stop, or go on as the left operand of alternative B,
// it goes on if the level of B is at least the operand of A. That removes no sentence, since some
// `e` further out takes B instead.
#pragma once

#include "anoa/Grammar/Grammar.h"

namespace anoa {

struct OperatorLevel {
  /// An earlier alternative has a higher one. The last has 1.
  unsigned level = 0;
  /// 0, so that it takes every operator, unless the last item of the alternative is the rule
  /// itself.
  unsigned operand = 0;
  /// Both the first and the last item are the rule itself.
  bool isInfix = false;
};

/// For each alternative of a rule that is not drawn.
std::vector<OperatorLevel> operatorLevelsOf(const Grammar& grammar, RuleId rule);

} // namespace anoa
