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
    return name[0] == '\'' || lexeme.begin == lexeme.end ||
                   lexeme.kind == common_.scanner.layout.newline
               ? *this
               : (*this << " ").quote(lexeme);
  }

  /// The window's next slot is text that no pattern matches, an unclosed mode or a badly indented
  /// line.
  ANOA_COLD void report_invalid(Window& window, const RepairSearch& search,
                                Buffer<bool>& expected) {
    Lexeme found = window.peek(window.at), bracket = search.open_bracket(0);
    if (is_bad_indentation(found.kind)) {
      start({found.begin, found.end})
          << (found.kind == misaligned ? "this line lines up with no open block"
                                       : "the depth of this line depends on the width of a tab; "
                                         "indent it as the lines above");
      return;
    }
    if (found.kind == unclosed_mode) {
      report_unclosed(found.begin, found.end, 0, text_.size());
      return;
    }
    // As in a mode for strings that has no pattern for a line end.
    std::uint32_t closer = common_.hints.closer[bracket.kind];
    bool is_unclosed = closer != end_token && expected[closer] && ends_line(found.begin);
    if (is_cut_off(found) && is_unclosed) {
      start({found.begin, found.end}) << "missing " << describe(closer) << " before end of line";
    } else if (is_cut_off(found) && ends_line(found.begin)) {
      start({found.begin, found.end}) << "unexpected end of line";
      finish_unexpected(window, expected);
      is_unclosed = closer != end_token && !search.best.inserted.empty() &&
                    search.best.inserted.back().token == closer;
    } else if (report_text(found.begin, found.end)) {
      finish_unexpected(window, expected);
    }
    if (is_unclosed)
      note_unclosed(bracket);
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
    if (ends_line(flaw.at)) {
      report_unclosed(begin, begin + 1, token, flaw.at);
      return;
    }
    report_text(flaw.at, flaw.at + 1);
    note({begin, begin + 1}) << "in the " << (token ? describe(token) : "comment")
                             << " that starts here";
  }

  /// `expected` holds a flag for each token, and is used up.
  ANOA_COLD void report_syntax(Window& window, RepairSearch& search, Buffer<bool>& expected) {
    const Repair& repair = search.best;
    Lexeme found = window.peek(window.at), bracket = search.open_bracket(0);
    std::uint32_t closer = common_.hints.closer[bracket.kind];
    std::size_t gap = window.end_before(window.at), inserted = repair.inserted.size();
    std::uint32_t twin = find_twin(found, expected);
    shared_description_ = twin != none ? describe(twin) : nullptr;
    bool is_one = has_one_name(expected);
    Lexeme tagged = window.awaits_tag();
    bool lacks_tag = tagged.kind != end_token && expected[tagged.kind];
    std::uint32_t hidden = find_hidden(found, [&](std::uint32_t token) { return expected[token]; });

    // Say "missing" only where the tokens inserted are more than one guess among many.
    bool is_missing =
        repair.at == window.at && repair.deleted == 0 && inserted != 0 && inserted <= most_missing;
    bool is_at_end = found.kind == end_token, is_unclosed = is_at_end;
    for (const Insertion& insertion : repair.inserted) {
      is_missing &= search.is_forgettable(insertion.token) || (is_one && inserted == 1);
      is_unclosed |= insertion.token == closer && repair.at == window.at;
    }
    bool points_back = is_at_end;
    for (std::size_t at = gap; is_missing && at < found.begin && at < text_.size(); ++at)
      points_back |= ends_line(at);

    start(points_back ? Span{gap, gap} : Span{found.begin, found.end});
    if (is_missing) {
      *this << "missing";
      for (const Insertion& insertion : repair.inserted)
        *this << " " << describe(insertion.token);
      *this << (is_at_end ? " at " : " before ") << found;
      if (!is_one)
        list(" (expected ", window, expected, ")");
    } else {
      *this << "unexpected " << found;
      finish_unexpected(window, expected);
    }
    shared_description_ = nullptr;
    if (lacks_tag || (is_unclosed && closer != end_token))
      note_unclosed(lacks_tag ? tagged : bracket);
    if (twin != none && hidden == none && common_.scanner.mode_count > 1)
      note({found.begin, found.end}) << "in this mode of the scanner, " << found << " is the token "
                                     << common_.names.tokens[found.kind];
    else if (hidden != none)
      note_hidden(found, hidden);
    else if (!note_joined(window, search) && !note_wrong_word(window, search) &&
             repair.cost() != 0 && repair.at < window.at)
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
  bool ends_line(std::size_t at) const {
    return at >= text_.size() || text_[at] == '\n' || text_[at] == '\r';
  }
  /// A scanner of the user's may give tokens that lie outside the text.
  bool has_text(const Lexeme& lexeme) const {
    return lexeme.begin < lexeme.end && lexeme.end <= text_.size();
  }
  const char* describe(std::uint32_t token) const {
    const char* description = common_.names.descriptions[token];
    return shared_description_ && std::strcmp(description, shared_description_) == 0
               ? common_.names.tokens[token]
               : description;
  }

  /// An expected token with the description of `found`, or `none`.
  ANOA_COLD std::uint32_t find_twin(const Lexeme& found, const Buffer<bool>& expected) const {
    for (std::uint32_t token = 0; token < expected.size(); ++token)
      if (expected[token] && std::strcmp(describe(token), describe(found.kind)) == 0)
        return token;
    return none;
  }

  /// Several tokens may share a description.
  ANOA_COLD bool has_one_name(const Buffer<bool>& set) const {
    const char* name = nullptr;
    for (std::uint32_t token = 0; token < set.size(); ++token) {
      if (set[token] && name && std::strcmp(name, describe(token)) != 0)
        return false;
      name = set[token] ? describe(token) : name;
    }
    return name != nullptr;
  }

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

  ANOA_COLD void note_unclosed(const Lexeme& bracket) {
    note({bracket.begin, bracket.end}) << "this " << bracket << " is not closed";
  }

  /// A token that `fits` and also matches the text of `found`, or `none`.
  template <class Fits> std::uint32_t find_hidden(const Lexeme& found, Fits fits) const {
    std::size_t place = find_overlaps(found);
    for (std::uint32_t token; place != 0 && (token = common_.hints.overlaps[place]) != 0; ++place)
      if (token != found.kind && fits(token))
        return token;
    return none;
  }

  /// The place in `overlaps` of the tokens that match the text of `found`, or 0.
  ANOA_COLD std::size_t find_overlaps(const Lexeme& found) const {
    const Column& overlaps = common_.hints.overlaps;
    if (overlaps.empty() || !has_text(found))
      return 0;
    auto after_arcs = [&](std::size_t state) {
      return state + 1 + 3 * std::size_t{overlaps[state]};
    };
    std::size_t state = 0;
    for (std::size_t at = found.begin; at < found.end; ++at) {
      std::uint32_t byte = static_cast<unsigned char>(text_[at]);
      std::size_t arc = state + 1, end = after_arcs(state);
      while (arc < end && overlaps[arc + 1] < byte)
        arc += 3;
      if (arc == end || overlaps[arc] > byte)
        return 0;
      state = overlaps[arc + 2];
    }
    return after_arcs(state);
  }

  ANOA_COLD void note_hidden(const Lexeme& found, std::uint32_t hidden) {
    const char* name = describe(found.kind);
    note({found.begin, found.end}).quote(found) << " also matches " << describe(hidden);
    if (common_.soft.has(found.kind))
      *this << ", but " << name << " can stand here too, and wins";
    else if (name[0] == '\'' && is_letter(name[1]))
      *this << ", but it is a reserved word";
    else if (name[0] == '\'')
      *this << ", but it is a token of its own";
    else
      *this << ", but it is read as " << name;
  }

  /// The token that is just the text [begin, end) in `mode`, or 0.
  ANOA_COLD std::uint32_t scan_whole(std::uint32_t mode, std::size_t begin, std::size_t end) const {
    Match match = Matcher(common_.scanner, {text_.data() + begin, end - begin}).match(mode, 0);
    return match.pattern != none && match.end == end - begin ? common_.scanner.token[match.pattern]
                                                             : 0;
  }

  /// Notes if the token at the error is two that would fit, as in `3-1` or `A<B<C>>`.
  ANOA_COLD bool note_joined(Window& window, RepairSearch& search) {
    Lexeme found = window.peek(window.at);
    if (!has_text(found) || found.end - found.begin > std::size_t{most_quoted})
      return false;
    for (std::uint32_t mode = 0; mode < common_.scanner.mode_count; ++mode) {
      if (scan_whole(mode, found.begin, found.end) != found.kind)
        continue;
      for (std::size_t cut = found.end - 1; cut > found.begin; --cut) {
        // Nearly any word can be cut into two names.
        if (is_letter(text_[cut - 1]) && is_letter(text_[cut]))
          continue;
        Lexeme left{scan_whole(mode, found.begin, cut), found.begin, cut};
        Lexeme right{scan_whole(mode, cut, found.end), cut, found.end};
        if (left.kind == 0 || right.kind == 0 ||
            !search.is_cured_by(window.at, left.kind, right.kind))
          continue;
        note({found.begin, found.end}).quote(found)
            << " is read as one token; " << left << " and " << right << " would fit";
        return true;
      }
    }
    return false;
  }

  /// Notes a word shortly before the error that was taken for the wrong thing: a misspelt keyword
  /// for a name, or a reserved word that was meant as a name.
  ANOA_COLD bool note_wrong_word(Window& window, RepairSearch& search) {
    // That the parse then goes on is evidence enough even for a short keyword.
    constexpr std::size_t fewest_letters = 2;
    for (std::size_t slot = window.at;
         slot > window.untouched && window.at - slot < Window::look_back;) {
      Lexeme word = window.peek(--slot);
      if (!has_text(word) || !is_letter(text_[word.begin]))
        continue;
      auto cures = [&](std::uint32_t token) { return search.is_cured_by(slot, token); };
      if (describe(word.kind)[0] == '\'') {
        std::uint32_t hidden = find_hidden(word, cures);
        if (hidden == none)
          continue;
        note_hidden(word, hidden);
        return true;
      }
      for (std::uint32_t token = 0; token < common_.names.token_count; ++token) {
        if (word.end - word.begin >= fewest_letters &&
            is_misspelling(word, describe(token), fewest_letters) && cures(token)) {
          note({word.begin, word.end})
              << "perhaps this " << word << " should be " << describe(token);
          return true;
        }
      }
    }
    return false;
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

  /// Whether `description` is a quoted word, of at least so many letters, that `found` misses by
  /// its case, or by one letter or one swap.
  ANOA_COLD bool is_misspelling(const Lexeme& found, std::string_view description,
                                std::size_t fewest_letters) const {
    if (description.size() < fewest_letters + 2 || description[0] != '\'' ||
        !is_letter(description[1]))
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

  ANOA_COLD void finish_unexpected(Window& window, Buffer<bool>& expected) {
    // Nearly any short word is one edit from a shorter keyword.
    constexpr std::size_t fewest_letters = 3;
    Lexeme found = window.peek(window.at);
    const char* meant = nullptr;
    for (std::uint32_t token = 0; token < expected.size() && !meant; ++token)
      if (expected[token] && has_text(found) &&
          is_misspelling(found, describe(token), fewest_letters))
        meant = describe(token);
    bool is_all = has_one_name(expected);
    list(", expected ", window, expected, "");
    if (meant && !is_all && !shared_description_)
      *this << "; did you mean " << meant << "?";
  }

  /// The place in `groups` of those that may be named at the window's next slot.
  ANOA_COLD std::size_t find_groups(const Window& window) const {
    for (std::size_t slot = window.at; slot-- > 0;)
      if (!window.slots[slot].is_skipped())
        return common_.hints.groups_after[window.slots[slot].lexeme.kind];
    return window.committed_end == 0 ? common_.hints.groups_after[end_token] : 0;
  }

  /// A long set is summed up by the groups that it holds whole, and then cut.
  ANOA_COLD void list(const char* before, const Window& window, Buffer<bool>& expected,
                      const char* after) {
    constexpr std::size_t most_plain = 5, most_shown = 8;
    const Hints& hints = common_.hints;
    Buffer<const char*> items;
    auto add = [&](const char* item) {
      for (std::size_t i = 0; i < items.size() && i <= most_shown; ++i)
        if (std::strcmp(items[i], item) == 0)
          return;
      items.push(item);
    };
    for (std::size_t group = size_of(expected) > most_plain ? find_groups(window) : 0;
         hints.groups[group] != 0 && items.size() < most_shown / 2; group += 2) {
      std::uint32_t first = hints.groups[group], rule = hints.groups[group + 1], i = first;
      while (hints.group_tokens[i] != 0 && expected[hints.group_tokens[i]])
        ++i;
      if (hints.group_tokens[i] != 0)
        continue;
      while (i > first)
        expected[hints.group_tokens[--i]] = false;
      add(rule < common_.names.rule_count ? common_.names.rules[rule] : "an operator");
    }
    for (std::uint32_t i = 0; i <= hints.insertable_count; ++i) {
      std::uint32_t token = i < hints.insertable_count ? hints.insertable[i] : end_token;
      if (expected[token])
        add(describe(token));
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
  /// What was found shares it with a token that is expected, so these go by their names.
  const char* shared_description_ = nullptr;
};

} // namespace anoa::rt

#endif
