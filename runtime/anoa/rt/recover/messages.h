// The wording of errors in the input.
#ifndef ANOA_RUNTIME_MESSAGES_H
#define ANOA_RUNTIME_MESSAGES_H

#include "../../result.h"
#include "../scan/matcher.h"
#include "repair.h"

namespace anoa::rt {

/// Adds diagnostics to a report. Words go to the message or note that was started last.
class Messages {
public:
  Messages(const CommonTables& common, std::string_view text, Report& report)
      : common_(common), text_(text), report_(report) {}

  ANOA_COLD Messages& start(Span span, Severity severity = Severity::error) {
    Diagnostic& diagnostic = report_.diagnostics.emplace_back();
    diagnostic.severity = severity;
    diagnostic.span = span;
    out_ = &diagnostic.message;
    return *this;
  }
  ANOA_COLD Messages& note(Span span) {
    Note& added = report_.diagnostics.back().notes.emplace_back();
    added.span = span;
    out_ = &added.message;
    return *this;
  }
  ANOA_COLD Messages& operator<<(const char* words) {
    out_->append(words);
    return *this;
  }
  ANOA_COLD Messages& operator<<(std::size_t number) {
    append_number(*out_, number);
    return *this;
  }
  /// A token as it was found: `'+'`, `number '12'`.
  ANOA_COLD Messages& operator<<(const Lexeme& lexeme) {
    bool is_token = lexeme.kind < common_.names.token_count;
    const char* name = is_token ? describe(lexeme.kind) : "text";
    *this << name;
    return name[0] == '\'' || lexeme.begin == lexeme.end ? *this : (*this << " ").quote(lexeme);
  }

  /// `found` is text that no pattern matches, or an unclosed mode.
  ANOA_COLD void report_invalid(const Lexeme& found, Buffer<bool>& expected) {
    if (found.kind == unclosed_mode)
      report_unclosed(found.begin, found.end, 0, text_.size());
    else if (report_text(found.begin, found.end))
      finish_unexpected(found, expected);
  }

  /// Reports `found` if that is because the text starts as UTF-16 does: with its byte order mark,
  /// or with two ASCII characters.
  ANOA_COLD bool blames_utf16(const Lexeme& found) {
    auto byte = [&](std::size_t at) { return at < text_.size() ? text_[at] & 0xFF : 1; };
    std::size_t at = found.begin, high = byte(0) == 0 ? 0 : 1;
    bool is_marked = byte(0) + byte(1) == 0xFF + 0xFE;
    bool is_ascii = byte(high) == 0 && byte(1 - high) != 0 && byte(high + 2) == 0;
    if (found.kind != no_match || at > 1 || !(is_marked || is_ascii))
      return false;
    (start({at, at + 1}) << "unexpected byte ").quote({no_match, at, at + 1})
        << "; the input is probably in UTF-16, and should be in UTF-8";
    return true;
  }

  /// The string or comment that starts at `begin` has `flaw`.
  ANOA_COLD void report_flaw(std::size_t begin, const Flaw& flaw) {
    std::uint32_t token = common_.scanner.token[flaw.pattern];
    bool ends_line = flaw.at == text_.size() || text_[flaw.at] == '\n' || text_[flaw.at] == '\r';
    if (ends_line) {
      report_unclosed(begin, begin + 1, token, flaw.at);
      return;
    }
    report_text(flaw.at, flaw.at + 1);
    note({begin, begin + 1}) << "in the " << (token ? describe(token) : "comment")
                             << " that starts here";
  }

  /// `expected` holds a flag for each token, and is used up.
  ANOA_COLD void report_syntax(Window& window, const RepairSearch& search, Buffer<bool>& expected) {
    const Repair& repair = search.best;
    Lexeme found = window.peek(window.at), bracket = search.open_bracket(0);
    std::uint32_t closer = common_.hints.closer[bracket.kind];
    std::size_t count = size_of(expected), gap = window.end_before(window.at),
                inserted = repair.inserted.size();

    // Say "missing" only where the tokens inserted are more than one guess among many.
    bool is_missing =
        repair.at == window.at && repair.deleted == 0 && inserted != 0 && inserted <= most_missing;
    bool is_at_end = found.kind == end_token, is_unclosed = is_at_end;
    for (const Insertion& insertion : repair.inserted) {
      is_missing &= search.is_forgettable(insertion.token) || (count == 1 && inserted == 1);
      is_unclosed |= insertion.token == closer && repair.at == window.at;
    }
    bool points_back = is_at_end;
    for (std::size_t at = gap; is_missing && at < found.begin && at < text_.size(); ++at)
      points_back |= text_[at] == '\n' || text_[at] == '\r';

    start(points_back ? Span{gap, gap} : Span{found.begin, found.end});
    if (is_missing) {
      *this << "missing";
      for (const Insertion& insertion : repair.inserted)
        *this << " " << describe(insertion.token);
      *this << (is_at_end ? " at " : " before ") << found;
      if (count > 1)
        list(" (expected ", expected, ")");
    } else {
      *this << "unexpected " << found;
      finish_unexpected(found, expected);
    }
    if (is_unclosed && closer != end_token)
      note({bracket.begin, bracket.end}) << "this " << bracket << " is not closed";
    if (repair.cost() != 0 && repair.at < window.at)
      note_earlier(window.peek(repair.at), repair);
  }

private:
  /// Tokens that a message calls missing. Of a longer repair it only says what it found.
  static constexpr std::size_t most_missing = 4;
  /// Characters of a token that a message quotes.
  static constexpr int most_quoted = 24;

  static std::size_t size_of(const Buffer<bool>& set) {
    std::size_t count = 0;
    for (bool flag : set)
      count += flag;
    return count;
  }
  const char* describe(std::uint32_t token) const { return common_.names.descriptions[token]; }

  ANOA_COLD Messages& quote(const Lexeme& lexeme) {
    std::size_t end = lexeme.begin;
    for (int shown = 0; shown < most_quoted && end < lexeme.end && end < text_.size(); ++shown)
      end += decode(text_, end).length;
    const char* first = end > lexeme.begin ? &text_[lexeme.begin] : nullptr;
    append_quoted(*out_, {first, end - lexeme.begin}, first && *first == '\'' ? '"' : '\'');
    return *this << (end < lexeme.end ? "..." : "");
  }

  /// Gives false if the text is not even made of characters.
  ANOA_COLD bool report_text(std::size_t begin, std::size_t end) {
    std::size_t at = begin, count = 0;
    for (; at < end && at < text_.size(); ++count) {
      Character character = decode(text_, at);
      if (!character.is_valid && common_.scanner.is_utf8) {
        (start({at, at + 1}) << "byte ").quote({no_match, at, at + 1})
            << " is not valid UTF-8; the input is probably in another encoding, such as Latin-1";
        return false;
      }
      at += character.length;
    }
    (start({begin, at}) << (count == 1 ? "unexpected character " : "unexpected text "))
        .quote({no_match, begin, at});
    return true;
  }

  ANOA_COLD void report_unclosed(std::size_t begin, std::size_t end, std::uint32_t token,
                                 std::size_t stop) {
    start({begin, end}) << "unclosed " << (token ? describe(token) : "comment") << ": the "
                        << (stop == text_.size() ? "input" : "line") << " ends inside it";
  }

  ANOA_COLD void note_earlier(const Lexeme& place, const Repair& repair) {
    note({place.begin, place.end}) << "perhaps ";
    if (repair.deleted == 0)
      *this << describe(repair.inserted[0].token) << " is missing before this " << place;
    else if (repair.inserted.empty())
      *this << "this " << place << " should not be here";
    else
      *this << "this " << place << " should be " << describe(repair.inserted[0].token);
  }

  /// Whether `description` is a quoted word that `found` misses by its case, or by one letter or
  /// one swap.
  ANOA_COLD bool is_misspelling(const Lexeme& found, std::string_view description) const {
    auto is_letter = [](char byte) { return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z'; };
    // Three letters and the quotes: nearly any short word is one edit from a shorter keyword.
    constexpr std::size_t shortest = 5;
    if (description.size() < shortest || description[0] != '\'' || !is_letter(description[1]))
      return false;
    const char *word = text_.data() + found.begin, *keyword = description.data() + 1;
    std::size_t left = found.end - found.begin, right = description.size() - 2;
    auto same = [&](std::size_t i, std::size_t j) {
      return (word[i] | 0x20) == (keyword[j] | 0x20);
    };
    for (; left != 0 && right != 0 && same(0, 0); --left, --right)
      ++word, ++keyword;
    while (left != 0 && right != 0 && same(left - 1, right - 1))
      --left, --right;
    return (left <= 1 && right <= 1) || (left == 2 && right == 2 && same(0, 1) && same(1, 0));
  }

  ANOA_COLD void finish_unexpected(const Lexeme& found, Buffer<bool>& expected) {
    const char* meant = nullptr;
    for (std::uint32_t token = 0; token < expected.size() && !meant; ++token)
      if (expected[token] && found.end <= text_.size() && is_misspelling(found, describe(token)))
        meant = describe(token);
    bool is_all = size_of(expected) == 1;
    list(", expected ", expected, "");
    if (meant && !is_all)
      *this << "; did you mean " << meant << "?";
  }

  /// A long set is summed up by the groups that it holds whole, and then cut.
  ANOA_COLD void list(const char* before, Buffer<bool>& expected, const char* after) {
    std::size_t count = size_of(expected);
    constexpr std::size_t most_plain = 5, most_shown = 8;
    const Hints& hints = common_.hints;
    Buffer<const char*> items;
    for (std::uint32_t group = 0; group < hints.group_count && count > most_plain; ++group) {
      std::uint32_t first = hints.group_start[group], last = hints.group_start[group + 1],
                    i = first;
      while (i < last && expected[hints.group_tokens[i]])
        ++i;
      if (i < last || items.size() == most_shown / 2)
        continue;
      while (i > first)
        expected[hints.group_tokens[--i]] = false;
      items.push(hints.group_names[group]);
    }
    for (std::uint32_t i = 0; i <= hints.insertable_count; ++i) {
      std::uint32_t token = i < hints.insertable_count ? hints.insertable[i] : end_token;
      if (expected[token])
        items.push(describe(token));
    }
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (i + 2 == most_shown && items.size() > most_shown) {
        *this << " or one of " << items.size() - i << " more";
        break;
      }
      *this << (i == 0 ? before : i + 1 == items.size() ? " or " : ", ") << items[i];
    }
    *this << after;
  }

  const CommonTables& common_;
  std::string_view text_;
  Report& report_;
  std::string* out_ = nullptr;
};

} // namespace anoa::rt

#endif
