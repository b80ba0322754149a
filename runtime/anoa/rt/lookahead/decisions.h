// Remembers how short stretches were decided.
//
// A search depends only on its tokens and on the entries of the stack that it reaches. So these are
// the path to its result in a trie, in the order in which it came to need them:
//
//   state 7, ID -> the entry below -> '=' -> reduce by `target`
//                                  -> '(' -> reduce by `primary`
//
// Where two tokens decide, that is a test of those two, and no search. It is filled during a parse,
// since a table of all such paths could be huge, and an input meets few.
#ifndef ANOA_RUNTIME_DECISIONS_H
#define ANOA_RUNTIME_DECISIONS_H

#include "readings.h"

namespace anoa::rt {

class Decisions {
public:
  /// Longer stretches seldom come again.
  static constexpr std::size_t most_tokens = 24;
  static constexpr std::size_t most_entries = 24;

  /// The result of the search that began with `first`, or null. `next_token()` reads one more.
  template <class Entry, class NextToken>
  const std::uint32_t* recall(const Entry* top, std::uint32_t first, NextToken next_token) const {
    if (edges_.empty())
      return nullptr;
    for (Edge edge{root, top->state, first, 0}; (edge.to = place_of(edge).to) != 0;) {
      if (edge.to % kinds == result)
        return &results_[edge.to / kinds];
      if (edge.to % kinds == token)
        edge = {edge.to, next_token(), 0, 0};
      else
        edge = step_down(edge.to, top);
    }
    return nullptr;
  }

  /// Adds a search, which had reached `depths[i]` entries below `top` once it had read `tokens[i]`.
  template <class Entry>
  void remember(const Entry* top, std::uint32_t first, const Buffer<Lexeme>& tokens,
                const Buffer<std::uint32_t>& depths, const Buffer<std::uint32_t>& words) {
    ANOA_ASSERT(tokens.size() == depths.size());
    if (tokens.size() > most_tokens || depths.back() > most_entries)
      return;
    make_room();
    Edge edge{root, top->state, first, 0};
    for (std::size_t read = 1, depth = 0; read < tokens.size() || depth < depths.back();) {
      bool is_entry = depth < depths[read - 1];
      Edge& known = place_of(edge);
      if (known.to == 0)
        add(known, edge,
            static_cast<std::uint32_t>(count_ + 1) * kinds + (is_entry ? entry : token));
      ANOA_ASSERT(known.to % kinds == (is_entry ? entry : token));
      depth += is_entry;
      edge = is_entry ? step_down(known.to, top) : Edge{known.to, tokens[read++].kind, 0, 0};
    }
    add(place_of(edge), edge, static_cast<std::uint32_t>(results_.size()) * kinds + result);
    for (std::uint32_t word : words)
      results_.push(word);
  }

private:
  /// A node is a number times `kinds`, plus what it looks at next. That of a result is its place.
  static constexpr std::uint32_t token = 1, entry = 2, result = 3, kinds = 4, root = 0;
  static constexpr std::size_t least_edges = 512;
  static constexpr std::size_t most_edges = std::size_t{1} << 16;

  struct Edge {
    std::uint32_t from;
    /// What is found there: a token; a symbol and the state below it; or a state and a token.
    std::uint32_t one;
    std::uint32_t other;
    /// 0 in a free place.
    std::uint32_t to;
  };

  template <class Entry> static Edge step_down(std::uint32_t from, const Entry*& top) {
    // A search never reaches below the first state, so no path does.
    std::uint32_t symbol = top->symbol & ~Readings::copied_bit;
    return {from, symbol, (--top)->state, 0};
  }

  Edge& place_of(const Edge& edge) const {
    std::uint32_t hash = (edge.from + edge.one * 0x7F4A7C15U + edge.other * 0x9E37U) * 0x9E3779B1U;
    for (std::size_t at = hash >> 16;; ++at) {
      Edge& known = edges_[at & (edges_.size() - 1)];
      if (known.to == 0 ||
          (known.from == edge.from && known.one == edge.one && known.other == edge.other))
        return known;
    }
  }

  void add(Edge& place, const Edge& edge, std::uint32_t to) {
    ANOA_ASSERT(place.to == 0);
    place = {edge.from, edge.one, edge.other, to};
    ++count_;
  }

  /// For one more path. When it is full it starts afresh, which bounds its memory.
  void make_room() {
    if (2 * (count_ + most_tokens + most_entries) <= edges_.size())
      return;
    Buffer<Edge> old = static_cast<Buffer<Edge>&&>(edges_);
    bool is_full = old.size() >= most_edges;
    edges_.zero(old.empty() ? least_edges : is_full ? old.size() : 2 * old.size());
    if (is_full)
      return results_.truncate(count_ = 0);
    for (const Edge& edge : old)
      if (edge.to != 0)
        place_of(edge) = edge;
  }

  Buffer<Edge> edges_;
  std::size_t count_ = 0;
  Buffer<std::uint32_t> results_;
};

} // namespace anoa::rt

#endif
