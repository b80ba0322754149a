// The shortest text that each state of a net can read to the end of its machine.
//
//   S : 'a' S 'b' | A A ;      From the start of A: 1 token. From that of S: 2, by the arc on A.
//   A : 'c' ;                  After the 'a': 3.
//
// This is Dijkstra's algorithm run backwards from the final states, as Knuth widened it to
// grammars: an arc on a rule is as long as the way from that rule's initial state. Following the
// first arcs, into calls too, never goes in a circle.
#pragma once

#include "anoa/Grammar/Net.h"

#include <algorithm>
#include <queue>

namespace anoa {

template <class T> using MinQueue = std::priority_queue<T, std::vector<T>, std::greater<>>;

/// In tokens. A shortest text can be exponential in the size of its grammar, so lengths saturate.
using Length = uint64_t;
/// The length where there is no text at all. Every other is less.
constexpr Length Impossible = Length{1} << 40;

inline Length plus(Length a, Length b) {
  return a == Impossible || b == Impossible ? Impossible : std::min(a + b, Impossible - 1);
}

/// What the two tokens that no text spells count for. Every other token counts for 1.
struct SpecialLengths {
  Length end = 0;
  Length error = Impossible;
};

class ShortestSentences {
public:
  /// From a state to the end of its machine.
  struct Way {
    Length length = Impossible;
    /// The first arc; null to leave the machine at once, or if there is no way.
    const Arc* arc = nullptr;
    /// The token that the way must begin with lies beyond `arc`, whose rule matches nothing.
    bool skips = false;
  };
  using Ways = IdVector<StateId, Way>;

  /// An arc, with the state that it leaves.
  struct User {
    StateId state;
    const Arc* arc;
  };

  /// `net` must outlive this.
  explicit ShortestSentences(const Net& net, SpecialLengths special = {});

  Length of(Symbol symbol) const;
  Length from(StateId state) const { return shortest[state].length; }
  Length through(const Arc& arc) const { return plus(of(arc.symbol), from(arc.target)); }
  const Arc* firstArc(StateId state) const { return shortest[state].arc; }
  const Ways& ways() const { return shortest; }

  /// The arcs whose ways depend on `state`: those that enter it, or call the machine that it
  /// begins.
  llvm::ArrayRef<User> usersOf(StateId state) const { return users[state]; }

  /// The shortest ways whose text begins with `first`. Each call searches the net again.
  Ways waysBeginningWith(TokenId first) const;
  /// The shortest that begins with both `arc` and `first`, where `ways` are those for `first`.
  /// Without `first`, any text will do.
  Way wayThrough(const Arc& arc, TokenId first, const Ways& ways) const;

private:
  void search(Ways& ways, TokenId first) const;

  const Net& net;
  SpecialLengths special;
  IdVector<StateId, std::vector<User>> users;
  Ways shortest;
};

} // namespace anoa
