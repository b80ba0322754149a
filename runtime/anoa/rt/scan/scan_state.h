// Scanner modes and scanner actions.
//
// An action cannot be run twice, yet a syntax error is explained by reading the input again. So
// what each action did to the tokens is kept as a list of edits, which a second scanner applies.
#ifndef ANOA_RUNTIME_SCAN_STATE_H
#define ANOA_RUNTIME_SCAN_STATE_H

#include "../evaluate/evaluation.h"
#include "cursor.h"

namespace anoa::rt {

struct Edit {
  enum Kind : std::uint32_t { become, emit, take, give_back, push, pop };

  Kind kind;
  std::size_t argument;
};

/// A queue of edits, each with the place where its match begins, in about three bytes.
class EditLog {
public:
  std::size_t size() const { return bytes_.size(); }

  ANOA_NOINLINE void add(std::size_t offset, Edit edit) {
    ANOA_ASSERT(offset >= written_offset_);
    write(offset - std::exchange(written_offset_, offset));
    write(edit.argument * kinds + edit.kind);
  }

  /// Takes the first edit, if it is for the match at `offset`.
  bool take(std::size_t offset, Edit& edit) {
    std::size_t at = read_;
    if (bytes_.empty() || read_offset_ + read(at) != offset)
      return false;
    std::size_t number = read(at);
    edit = {static_cast<Edit::Kind>(number % kinds), number / kinds};
    read_offset_ = offset;
    read_ = at;
    if (at == bytes_.size())
      bytes_.truncate(read_ = 0);
    return true;
  }

  /// The same, and drops the edits before `offset`, as those of a match that a repair undid.
  bool take_from(std::size_t offset, Edit& edit) {
    for (std::size_t at = read_; !bytes_.empty(); at = read_) {
      std::size_t first = read_offset_ + read(at);
      if (first >= offset)
        break;
      take(first, edit);
    }
    return take(offset, edit);
  }

private:
  static constexpr std::size_t kinds = Edit::pop + 1;

  void write(std::size_t number) {
    for (; number >= 0x80; number >>= 7)
      bytes_.push(static_cast<unsigned char>(number | 0x80));
    bytes_.push(static_cast<unsigned char>(number));
  }
  std::size_t read(std::size_t& at) const {
    std::size_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
      number |= std::size_t{bytes_[at] & 0x7FU} << shift;
      if (bytes_[at++] < 0x80)
        return number;
    }
  }

  Buffer<unsigned char> bytes_;
  std::size_t written_offset_ = 0;
  std::size_t read_offset_ = 0;
  std::size_t read_ = 0;
};

/// A lexeme on its way to the parser. Were its ends side by side, compilers would read both with
/// one load, which stalls the processor right after two stores.
struct Scanned {
  std::size_t begin = 0;
  std::uint32_t kind = none;
  std::size_t end = 0;

  ANOA_INLINE void set(Lexeme lexeme) {
    begin = lexeme.begin;
    kind = lexeme.kind;
    end = lexeme.end;
  }
  Lexeme lexeme() const { return {kind, begin, end}; }
};

class ScanState {
public:
  explicit ScanState(std::size_t size) : size_(size) {}

  std::uint32_t mode() const { return mode_; }
  std::size_t depth() const { return pushed_.size(); }
  bool has_lexeme() const { return !queue_.empty(); }
  Lexeme take_lexeme() {
    ANOA_ASSERT(served_ < queue_.size());
    Lexeme first = queue_[served_++];
    if (served_ == queue_.size())
      queue_.truncate(served_ = 0);
    return first;
  }

  /// Starts on a match, once all earlier lexemes are taken.
  ANOA_INLINE void begin(const ScannerTables& tables, std::uint32_t pattern, std::size_t from,
                         std::size_t to) {
    ANOA_ASSERT(!has_lexeme() && from < to && to <= size_);
    match = {tables.token[pattern], from, to};
    tables.for_each_switch(pattern, [&](ModeSwitch change) {
      if (change.kind == ModeSwitch::replace)
        mode_ = change.mode;
      else if (change.kind == ModeSwitch::more)
        more_ = {joined(from), to};
      else if (change.kind != ModeSwitch::keep)
        apply(change.kind == ModeSwitch::push ? Edit::push : Edit::pop, change.mode);
    });
  }

  /// Where the token begins whose last match begins at `offset`.
  std::size_t joined(std::size_t offset) const {
    return offset == more_.end ? more_.begin : offset;
  }

  /// Whether the match would stay in the input, and keep a byte.
  bool allows(Edit edit) const {
    return edit.kind == Edit::take
               ? edit.argument <= size_ - match.end
               : edit.kind != Edit::give_back || edit.argument < match.end - match.begin;
  }

  ANOA_INLINE void apply(Edit::Kind kind, std::size_t argument) {
    ANOA_ASSERT(allows({kind, argument}));
    auto number = static_cast<std::uint32_t>(argument);
    switch (kind) {
    case Edit::become: match.kind = number; break;
    case Edit::emit: queue_.push({number, match.begin, match.begin}); break;
    case Edit::take: match.end += argument; break;
    case Edit::give_back: match.end -= argument; break;
    case Edit::push: pushed_.push({std::exchange(mode_, number), match}); break;
    case Edit::pop: mode_ = pushed_.empty() ? mode_ : pushed_.pop().outer; break;
    }
  }

  /// Returns where the next match starts.
  std::size_t end() {
    if (match.kind != end_token)
      queue_.push({match.kind, joined(match.begin), match.end});
    return match.end;
  }

  /// The text at `begin`, which nothing matches.
  ANOA_COLD Lexeme pass_unmatched(Matcher& matcher, std::size_t begin) {
    bool may_leave = cuts_off_modes && !pushed_.empty() && pushed_.back().opener.kind != end_token;
    std::size_t end = matcher.unmatched_end(mode_, may_leave ? pushed_.back().outer : none, begin);
    if (end == begin)
      apply(Edit::pop, 0);
    return {no_match, begin, end};
  }

  ANOA_COLD Lexeme at_end_of_input() {
    Lexeme last{end_token, size_, size_};
    while (!pushed_.empty())
      if (Lexeme opener = pushed_.pop().opener; opener.kind == end_token)
        last = {unclosed_mode, opener.begin, opener.end};
    return last;
  }

  /// Its kind is `end_token` while it is text to skip.
  Lexeme match;
  /// See `is_cut_off`. That is a repair, which a scanner with no parser does not make.
  bool cuts_off_modes = true;

private:
  struct Pushed {
    std::uint32_t outer;
    Lexeme opener;
  };

  std::size_t size_;
  std::uint32_t mode_ = 0;
  /// The latest matches of `%more` in a row.
  Span more_;
  Buffer<Pushed> pushed_;
  Buffer<Lexeme> queue_;
  std::size_t served_ = 0;
};

/// The scope of a scanner action.
template <class Token, class Mode, bool HasComments = false>
class ScannerActions : public Evaluation {
public:
  ScannerActions(std::string_view anoa_text, Report& anoa_to, ScanState& anoa_scan)
      : Evaluation(anoa_text, anoa_to), anoa_state(anoa_scan) {}

  void become(Token token) {
    if (static_cast<std::uint32_t>(token) != anoa_state.match.kind)
      anoa_edit(Edit::become, anoa_token(token));
  }
  void emit(Token token) { anoa_edit(Edit::emit, anoa_token(token)); }
  void push(Mode mode) { anoa_edit(Edit::push, static_cast<std::size_t>(mode)); }
  void pop() { anoa_edit(Edit::pop, 0); }
  template <class Count> void take(Count count) {
    auto size = static_cast<std::size_t>(count);
    if (size > rest().size()) {
      check(false, "the input ends before this token does");
      anoa_report.incomplete = true;
      size = rest().size();
    }
    anoa_edit(Edit::take, size);
  }
  /// A match keeps at least one byte, so that scanning always moves on. Generated code calls it
  /// `give_back`, unless the user has one.
  template <class Count> void anoa_give_back(Count count) {
    auto size = static_cast<std::size_t>(count);
    if (size < anoa_text().size())
      anoa_edit(Edit::give_back, size);
    else
      check(false, "a scanner action cannot give back all of its match");
  }
  /// The input after the match.
  std::string_view rest() const {
    return {anoa_input.data() + anoa_state.match.end, anoa_input.size() - anoa_state.match.end};
  }

  void check(bool condition, std::string_view message) {
    if (!condition)
      anoa_error(anoa_span(anoa_text()), message);
  }
  void warning(std::string_view message) { anoa_warning(anoa_span(anoa_text()), message); }

  std::string_view anoa_text() const {
    return {anoa_input.data() + anoa_state.match.begin,
            anoa_state.match.end - anoa_state.match.begin};
  }
  /// Unlike in an equation, each failure is reported and scanning goes on.
  template <class T> T anoa_own_number() {
    anoa_stopped = false;
    return anoa_number<T>(anoa_text());
  }

  /// Where edits are recorded; null if the input will not be read again.
  EditLog* anoa_edits = nullptr;
  /// The same for the scan that finds a tree's comments.
  EditLog* anoa_comment_edits = nullptr;

private:
  static std::uint32_t anoa_token(Token token) {
    auto number = static_cast<std::uint32_t>(token);
    return number > error_token ? number : no_match;
  }
  ANOA_INLINE void anoa_edit(Edit::Kind kind, std::size_t argument) {
    if (anoa_edits)
      anoa_edits->add(anoa_state.match.begin, {kind, argument});
    if (HasComments && anoa_comment_edits)
      anoa_comment_edits->add(anoa_state.match.begin, {kind, argument});
    anoa_state.apply(kind, argument);
  }

  ScanState& anoa_state;
};

/// The tokens of a text. It runs no actions, but gives the lexemes that a scanner has given if it
/// has the `edits` that they made. Popping the first mode does nothing.
class TableScanner : public TokenSource {
public:
  TableScanner(const ScannerTables& tables, std::string_view text)
      : tables_(tables), state_(text.size()), matcher_(tables, text), size_(text.size()),
        at_(first_offset(tables, text)) {}

  ANOA_NOINLINE Lexeme next() override {
    while (!state_.has_lexeme()) {
      if (at_ == size_)
        return state_.at_end_of_input();
      std::size_t begin = at_;
      Match match = matcher_.match(state_.mode(), begin);
      if (match.pattern == none) {
        Lexeme unmatched = state_.pass_unmatched(matcher_, begin);
        at_ = unmatched.end;
        return unmatched;
      }
      state_.begin(tables_, match.pattern, begin, match.end);
      for (Edit edit{}; edits.take(begin, edit);)
        state_.apply(edit.kind, edit.argument);
      at_ = state_.end();
    }
    return state_.take_lexeme();
  }

  /// Goes on at `offset`, in the same mode.
  void resume_at(std::size_t offset) { at_ = offset; }

  EditLog edits;

private:
  const ScannerTables& tables_;
  ScanState state_;
  Matcher matcher_;
  std::size_t size_;
  std::size_t at_;
};

} // namespace anoa::rt

#endif
