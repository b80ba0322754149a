// Running a DFA, and finding texts that lead it somewhere.
#pragma once

#include "anoa/Automata/Automaton.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

#include <string>

namespace anoa {

/// Where `letter` leads from `state`.
std::optional<uint32_t> step(const Dfa& dfa, uint32_t state, uint32_t letter);

struct Match {
  uint32_t tag = NotFinal;
  size_t length = 0;
};
/// The longest prefix of `text` that a DFA over bytes accepts from `state`.
std::optional<Match> longestMatch(const Dfa& dfa, uint32_t state, llvm::StringRef text);

/// For each state of a DFA over bytes, a text that leads there and that a person can read: it has
/// as few unprintable bytes as can be, then is as short as can be, then prefers letters and digits.
class SampleTexts {
public:
  SampleTexts(const Dfa& dfa, llvm::ArrayRef<uint32_t> starts);

  /// The states that can be reached, those with the best texts first.
  llvm::ArrayRef<uint32_t> states() const { return order; }
  std::string textOf(uint32_t state) const;

private:
  /// The last arc of the best text to a state.
  struct Arrival {
    std::optional<uint32_t> from;
    char byte = 0;
  };
  std::vector<Arrival> arrivals;
  std::vector<uint32_t> order;
};

/// `text` in double quotes, with C's escapes for what cannot be printed; cut short if it is long.
std::string quoteSample(llvm::StringRef text);

} // namespace anoa
