// The rules of a Flex file as one automaton over bytes.
//
// Rules that match text are numbered from 1, as `yy_act` shows them. The last is the default rule,
// which matches any one byte, so a scanner always has some match.
#pragma once

#include "anoa/Automata/Automaton.h"
#include "anoa/Reader/FlexFile.h"
#include "anoa/Support/Diagnostics.h"

namespace anoa {

/// The automaton matches `r/s` as `rs`. This says how to find the end of `r` afterwards.
struct TrailingCut {
  enum class Kind {
    None,
    /// `r` always has `length` bytes.
    KeepLength,
    /// `s` always has `length` bytes.
    DropLength,
    /// `starts[start]` accepts `r`, and `starts[start + 1]` accepts `s` backwards.
    Search
  };
  Kind kind = Kind::None;
  uint32_t length = 0;
  uint32_t start = 0;
};

struct FlexScanner {
  struct Rule {
    /// In FlexFile::rules; none for the default rule.
    std::optional<size_t> index;
    TrailingCut cut;
    bool canMatchNewline = false;
  };
  /// Rule n is at n - 1.
  std::vector<Rule> rules;

  /// Minimal. Condition c begins at `starts[2 * c]`, or at the start of a line at the next one.
  /// A tag is an index of `choices`.
  Dfa dfa;
  /// The numbers of the rules that match in a state, best first. Only with REJECT is there more
  /// than one.
  std::vector<std::vector<uint32_t>> choices;
  bool hasLineAnchors = false;

  /// The best of a state's choices; 0 if it is not final.
  uint32_t ruleOf(uint32_t state) const {
    uint32_t tag = dfa.states[state].tag;
    return tag == NotFinal ? 0 : choices[tag].front();
  }
};

/// Warns of each rule that earlier ones hide, with a text that shows it, and of text that nothing
/// matches under `nodefault`. Gives nothing, after an error, if the automaton is too large.
std::optional<FlexScanner> buildFlexScanner(const FlexFile& file, Diagnostics& diagnostics);

/// The report of `flex -b`: each state in which the scanner may find that it has read too far.
std::string describeBackingUp(const FlexFile& file, const FlexScanner& scanner);

/// The report of `flex -T`: every state, with its rule and its moves.
std::string describeAutomaton(const FlexFile& file, const FlexScanner& scanner);

/// The report of `flex -p`.
void noteSlowRules(const FlexFile& file, const FlexScanner& scanner, Diagnostics& diagnostics);

} // namespace anoa
