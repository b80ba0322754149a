// Settled conflicts can leave an endless cycle of reductions that reads no token.
//
// Each reduction ends by going from an entry of the stack on a rule. If the parser takes the same
// transition again while that entry is still there, it has looked at nothing deeper in between, and
// so will do the same for ever.
#pragma once

#include "anoa/Grammar/Grammar.h"

#include "llvm/ADT/SetVector.h"

namespace anoa::course {

class CycleWatch {
public:
  void noteToken() { *this = {}; }

  /// The parser has gone on `rule` from `state`, which is entry number `height` of the stack.
  void noteGoto(size_t height, unsigned state, RuleId rule) {
    for (; !heights.empty() && heights.back() > height; heights.pop_back())
      transitions.pop_back();
    if (transitions.insert({state, rule.index()}))
      heights.push_back(height);
    else
      found = true;
  }

  bool hasFoundCycle() const { return found; }

private:
  /// Those taken since the last token, from entries that are still on the stack.
  llvm::SetVector<std::pair<unsigned, unsigned>> transitions;
  std::vector<size_t> heights;
  bool found = false;
};

} // namespace anoa::course
