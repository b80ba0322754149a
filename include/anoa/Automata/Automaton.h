// Finite automata over integers. One implementation serves scanners, the machines of a net and
// `anoa regex`.
#pragma once

#include "anoa/Automata/Regex.h"

#include <optional>

namespace anoa {

constexpr uint32_t NotFinal = UINT32_MAX;

struct LetterArc {
  LetterRange letters;
  uint32_t target = 0;
};

struct Nfa {
  struct State {
    std::vector<LetterArc> arcs;
    std::vector<uint32_t> epsilons;
    /// What a final state accepts, such as the index of a pattern.
    uint32_t tag = NotFinal;
  };
  std::vector<State> states;
  /// Each start is an automaton of its own, such as a scanner mode; they may share states.
  std::vector<uint32_t> starts;
};

struct Dfa {
  /// If the pattern `tag` does match here, its lazy repetition ends, and `target` is the state.
  struct Cut {
    uint32_t tag = 0;
    uint32_t target = 0;
  };
  struct State {
    /// Sorted and disjoint. A letter with no arc is rejected.
    std::vector<LetterArc> arcs;
    uint32_t tag = NotFinal;
    /// Only in a scanner, where `tag` is a pattern with a context (see PatternContext.h): the tags
    /// to try after it, in order. The last has no context, or is NotFinal.
    std::vector<uint32_t> fallbacks;
    std::vector<Cut> cuts;

    bool isConditional() const { return !fallbacks.empty(); }
    bool needsContext() const { return isConditional() || !cuts.empty(); }
    /// All that it may accept, in the order in which they are tried.
    std::vector<uint32_t> tags() const {
      std::vector<uint32_t> all = fallbacks;
      all.insert(all.begin(), tag);
      std::erase(all, NotFinal);
      return all;
    }
  };
  std::vector<State> states;
  std::vector<uint32_t> starts;
};

/// For asserts: every start and target is a state, and the arcs of a DFA are sorted and disjoint.
bool isWellFormed(const Nfa& nfa);
bool isWellFormed(const Dfa& dfa);

struct SubsetDfa {
  /// The least tag in a subset wins.
  Dfa dfa;
  /// For each state of `dfa`, its sorted and ε-closed NFA states.
  std::vector<std::vector<uint32_t>> subsets;
};

/// The subset construction. Gives nothing once it passes `maxStates`, or the work that so many
/// states would reasonably take.
std::optional<SubsetDfa> determinize(const Nfa& nfa, size_t maxStates);

struct MinimalDfa {
  /// Numbered breadth first from the starts, arcs in letter order.
  Dfa dfa;
  /// For each state of the input, its state here; none if it was unreachable or dead.
  std::vector<std::optional<uint32_t>> image;
};

/// Merges states that accept the same words with the same tags. Starts are always kept.
MinimalDfa minimize(const Dfa& dfa);

} // namespace anoa
