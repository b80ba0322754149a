// Matching a pattern that calls fragments, as one for comments that nest does.
//
// A call has one outcome: the longest match of its fragment. So where a match can end depends only
// on the state and the offset, and not on the callers. That is kept, as in a packrat parser, and
// the time over the whole input is linear. The stack is on the heap.
#ifndef ANOA_RUNTIME_RECURSION_H
#define ANOA_RUNTIME_RECURSION_H

#include "../parse/tables.h"
#include "scan_memo.h"

#include <utility>

namespace anoa::rt {

/// Costs nothing to construct. The tables and the text must outlive it.
///
/// A state's calls are its tests with a target: `test_pattern` is the first state of the callee,
/// which begins at the byte just read.
class RecursionMatcher {
public:
  RecursionMatcher(const ScannerTables& tables, std::string_view text)
      : tables_(tables), text_(text) {}

  /// The end of the longest match of the automaton at `first` from `offset`. Unless it is greater
  /// than `offset`, there is none. A `\z` counts as one more byte.
  ANOA_NOINLINE std::size_t longest(std::uint32_t first, std::size_t offset) {
    ends_.pass(offset);
    std::size_t end = read(first, offset);
    while (!stops_.empty()) {
      Stop& stop = stops_.back();
      if (std::exchange(stop.awaits_callee, false)) {
        std::size_t from = end < text_.size() ? end : text_.size();
        end = end >= stop.offset ? read(tables_.test_target[stop.next_test - 1], from) : 0;
        continue;
      }
      stop.end = end > stop.end ? end : stop.end;
      if (stop.next_test == tables_.test_start[stop.state + 1]) {
        ends_.add(stop.state, stop.offset, stop.end);
        end = stop.end != 0 ? stop.end : stop.earlier_end;
        stops_.pop();
        continue;
      }
      std::uint32_t test = stop.next_test++;
      stop.awaits_callee = tables_.test_target[test] != 0;
      end = stop.awaits_callee ? read(tables_.test_pattern[test], stop.offset - 1) : 0;
    }
    return end;
  }

private:
  /// A place whose outcome is not yet known.
  struct Stop {
    std::size_t offset;
    /// The best so far, or 0.
    std::size_t end;
    /// The match on the way here, which counts if there is no other.
    std::size_t earlier_end;
    std::uint32_t state;
    std::uint32_t next_test;
    bool awaits_callee;
  };

  /// Follows the bytes alone, and leaves a stop at each call and now and then between. Gives the
  /// outcome of what lies after the last stop.
  std::size_t read(std::uint32_t state, std::size_t offset) {
    constexpr std::uint32_t always = 1;
    std::size_t end = 0;
    for (; state != 0; state = offset < text_.size() ? tables_.next(state, text_[offset++]) : 0) {
      if (tables_.test_start[state] != tables_.test_start[state + 1] ||
          offset % ScanMemo::stride == 0) {
        if (const std::size_t* known = ends_.find(state, offset))
          return *known != 0 ? *known : end;
        stops_.push({offset, 0, std::exchange(end, 0), state, tables_.test_start[state], false});
      }
      if (std::uint32_t accepts = tables_.accepts[state];
          accepts == always || (accepts != 0 && offset == text_.size()))
        end = offset + (accepts != always);
    }
    return end;
  }

  const ScannerTables& tables_;
  std::string_view text_;
  Buffer<Stop> stops_;
  OffsetMemo<1> ends_;
};

} // namespace anoa::rt

#endif
