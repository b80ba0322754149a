// What a pattern asks for beyond the scanner's automaton: where it begins, what follows it, and a
// closer that repeats a part of its opening.
//
// All of it takes linear time over the input. A lookahead may read far, so its outcomes are kept.
// A search for a closer reads only text that the match takes, whether it finds one or not.
#ifndef ANOA_RUNTIME_CONTEXT_H
#define ANOA_RUNTIME_CONTEXT_H

#include "../parse/tables.h"
#include "../support/text.h"
#include "scan_memo.h"

namespace anoa::rt {

/// A view of a pattern's numbers in `ScannerTables::contexts`.
struct PatternContext {
  /// Automata are given by their first states, or are 0. A pattern with no `body` ends there.
  /// One whose `before` is 0 is recursive, and its `body` matches all of it.
  enum Field : std::uint32_t {
    /// The lower wins a tie.
    rank,
    /// The least Place at which it may begin.
    place,
    lookahead,
    is_negative,
    body,
    // The opening is `before (group) after`.
    before,
    group_and_after_reversed,
    group,
    after_reversed,
    ignores_case,
    closer_size,
    /// That many bytes or `group_text`.
    closer
  };
  enum Place : std::uint32_t { anywhere, line_start, input_start, place_count };
  static constexpr std::uint32_t group_text = 256;

  PatternContext(const ScannerTables& tables, std::uint32_t pattern)
      : numbers_(tables.contexts), first_(tables.context_start[pattern]) {}
  std::uint32_t operator[](std::uint32_t field) const { return numbers_[first_ + field]; }

private:
  Column numbers_;
  std::uint32_t first_;
};

/// Costs nothing to construct. The tables and the text must outlive it.
class ContextMatcher {
public:
  ContextMatcher(const ScannerTables& tables, std::string_view text)
      : tables_(tables), text_(text) {}

  /// No lookahead will begin before `offset`.
  void pass(std::size_t offset) { outcomes_.pass(offset); }

  /// Whether the text from `offset` on is as the pattern wants it after a match.
  bool may_end(PatternContext context, std::size_t offset) {
    std::uint32_t first = context[PatternContext::lookahead];
    return first == 0 || follows(first, offset) != (context[PatternContext::is_negative] != 0);
  }

  struct Closing {
    bool is_found;
    /// After the closer, or else at the first character that the body cannot have.
    std::size_t end;
  };

  /// Finds the first closer after the opening from `begin` to `end`.
  ANOA_NOINLINE Closing close(PatternContext context, std::size_t begin, std::size_t end) {
    bool folds = context[PatternContext::ignores_case] != 0;
    Buffer<Expected> closer = closer_for(context, begin, end);
    // Knuth, Morris and Pratt's search runs ahead of the body, by the size of the closer.
    std::size_t ahead = end, matched = 0;
    std::size_t character = end, next_character = end;
    std::uint32_t state = context[PatternContext::body];
    for (std::size_t at = end; state != 0; state = tables_.next(state, text_[at++])) {
      if (at == next_character)
        character = at;
      for (; ahead < at + closer.size() && ahead < text_.size(); ++ahead)
        matched = extend(closer, matched, fold(text_[ahead], folds));
      if (matched == closer.size() && ahead == at + matched && tables_.accepts[state] != 0 &&
          may_end(context, ahead))
        return {true, ahead};
      if (at == text_.size())
        break;
      if (at != character)
        continue;
      Character next = tables_.is_utf8 ? decode(text_, at) : Character{0, 1, true};
      // The automaton would take the first byte of a character that is cut short.
      if (!next.is_valid)
        break;
      next_character += next.length;
    }
    return {false, character};
  }

private:
  /// A byte of a closer, and the longest proper prefix of the closer that ends with it.
  struct Expected {
    char byte;
    std::size_t border;
  };

  static char fold(char byte, bool folds) {
    return folds && byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte | 0x20) : byte;
  }

  static std::size_t extend(const Buffer<Expected>& closer, std::size_t matched, char byte) {
    while (matched != 0 && (matched == closer.size() || closer[matched].byte != byte))
      matched = closer[matched - 1].border;
    return matched + (matched < closer.size() && closer[matched].byte == byte);
  }

  Buffer<Expected> closer_for(PatternContext context, std::size_t begin, std::size_t end) const {
    std::size_t group_begin = split(context[PatternContext::before],
                                    context[PatternContext::group_and_after_reversed], begin, end);
    std::size_t group_end = split(context[PatternContext::group],
                                  context[PatternContext::after_reversed], group_begin, end);
    Buffer<Expected> closer;
    auto add = [&](char given) {
      char byte = fold(given, context[PatternContext::ignores_case] != 0);
      closer.push({byte, closer.empty() ? 0 : extend(closer, closer.back().border, byte)});
    };
    for (std::uint32_t i = 0; i < context[PatternContext::closer_size]; ++i) {
      std::uint32_t item = context[PatternContext::closer + i];
      if (item != PatternContext::group_text)
        add(static_cast<char>(item));
      else
        for (std::size_t at = group_begin; at < group_end; ++at)
          add(text_[at]);
    }
    return closer;
  }

  /// The last place up to which `left` accepts from `begin`, and down to which `right` accepts from
  /// `end`. There is one.
  std::size_t split(std::uint32_t left, std::uint32_t right, std::size_t begin,
                    std::size_t end) const {
    Buffer<bool> ends_left;
    ends_left.zero(end - begin + 1);
    for (std::size_t at = begin; left != 0; ++at) {
      ends_left[at - begin] = tables_.accepts[left] != 0;
      left = at < end ? tables_.next(left, text_[at]) : 0;
    }
    while (!ends_left[end - begin] || tables_.accepts[right] == 0) {
      ANOA_ASSERT(end > begin && right != 0);
      right = tables_.next(right, text_[--end]);
    }
    return end;
  }

  /// Whether the automaton at `first` accepts some text that begins at `offset`.
  bool follows(std::uint32_t first, std::size_t offset) {
    constexpr std::uint32_t always = 1;
    std::size_t at = offset;
    std::uint32_t state = first;
    const std::size_t* known = nullptr;
    while (state != 0 && tables_.accepts[state] != always && at < text_.size() &&
           (known = outcomes_.find(state, at)) == nullptr)
      state = tables_.next(state, text_[at++]);
    bool outcome = known ? *known != 0 : tables_.accepts[state] != 0;
    if (at - offset > ScanMemo::stride)
      for (state = first; offset < at; state = tables_.next(state, text_[offset++]))
        if (offset % ScanMemo::stride == 0)
          outcomes_.add(state, offset, outcome);
    return outcome;
  }

  const ScannerTables& tables_;
  std::string_view text_;
  ScanMemo outcomes_;
};

} // namespace anoa::rt

#endif
