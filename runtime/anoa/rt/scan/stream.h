// Tokens one at a time, for a parser whose scanner has modes or actions, or is the user's own.
//
// It offers what a Cursor does. A token is scanned only when the parser looks at it, so that an
// effect can still change what it is.
#ifndef ANOA_RUNTIME_STREAM_H
#define ANOA_RUNTIME_STREAM_H

#include "../recover/replay.h"
#include "scan_state.h"

namespace anoa::rt {

template <class Tokenizer, class SecondScanner = TableScanner, class SecondParser = Replay>
class Stream : TokenSource {
public:
  /// Reads from `outside`, or if that is null from `own`. A replay adds to `tree` if there is one.
  template <class AnyTables>
  Stream(const AnyTables& tables, std::size_t entry, std::string_view input, const Limits& limits,
         Tokenizer& own, TokenSource* outside, TreeBuilder* tree)
      : last(input.data()), input_(input.data()), own_(own), outside_(outside),
        rescanner_(tables.scanner, input), replay_(tables, entry, input, limits, tree) {
    if constexpr (Tokenizer::has_actions)
      own.record_edits(rescanner_.edits);
  }

  Ptr first() const { return reinterpret_cast<Ptr>(input_); }
  static const char* place(Ptr at) { return reinterpret_cast<const char*>(at); }
  std::size_t offset(Ptr at) const { return static_cast<std::size_t>(at - first()); }
  static std::string_view text(Ptr begin, Ptr end) {
    return {place(begin), static_cast<std::size_t>(end - begin)};
  }

  /// The next token, which `at` is moved to.
  ANOA_INLINE Hit look(Ptr& at) {
    if (!has_next())
      fetch();
    at = first() + next_.begin;
    return {first() + next_.end, next_.kind};
  }
  /// The same with soft tokens, where the parser can take `next`.
  template <class Next> ANOA_INLINE Hit look(Ptr& at, Next&& next) {
    own_.next_tokens = &next;
    Hit hit = look(at);
    own_.next_tokens = nullptr;
    return hit;
  }
  Ptr skip(Ptr end) {
    next_.kind = none;
    return end;
  }

  /// Where the text of a rule begins. Until its first token is scanned, it waits in a list.
  struct Mark {
    Mark() = default;
    Mark(const Mark&) = delete;
    Mark& operator=(const Mark&) = delete;
    ~Mark() {
      if (list && *list == this)
        *list = earlier;
    }

    const char* begin = nullptr;
    Mark* earlier = nullptr;
    Mark** list = nullptr;
  };
  void mark(Mark& start, Ptr /*at*/) {
    start.begin = has_next() ? input_ + next_.begin : last;
    if (!has_next() && waiting_ != &start) {
      start.earlier = std::exchange(waiting_, &start);
      start.list = &waiting_;
    }
  }

  /// Parses all of the input again, with no equations.
  Outcome replay(Report& report) {
    if constexpr (Tokenizer::has_soft_tokens) {
      if (!outside_) {
        auto scanner = own_.soft_scanner(rescanner_.edits);
        return replay_.finish(scanner, report);
      }
    }
    return replay_.finish(*this, report);
  }

  /// The end of the latest token, where a descent parser needs it.
  const char* last;

protected:
  /// With this many bytes on record the replay catches up, which keeps memory bounded.
  static constexpr std::size_t most_recorded = std::size_t{3} << 20;

  /// With soft tokens the replay scans by itself, and so needs all edits at once.
  std::size_t edits_size() const {
    return Tokenizer::has_soft_tokens ? 0 : rescanner_.edits.size();
  }

  bool has_next() const { return next_.kind != none; }

  ANOA_NOINLINE void fetch() {
    if (outside_ || waiting_ || ANOA_RARELY(edits_size() > most_recorded))
      return fetch_in_general();
    ++ahead_;
    own_.scan(next_);
  }

  /// Also serves a scanner from outside, waiting marks and a full record.
  ANOA_NOINLINE void fetch_in_general() {
    if (ANOA_RARELY(edits_size() + recorded_.size() * sizeof(Lexeme) > most_recorded))
      catch_up();
    if (outside_) {
      recorded_.push(outside_->next());
      next_.set(recorded_.back());
    } else {
      own_.scan(next_);
    }
    ++ahead_;
    for (; waiting_; waiting_ = waiting_->earlier)
      waiting_->begin = input_ + next_.begin;
  }

  ANOA_COLD void catch_up() {
    while (ahead_ != 0) {
      Lexeme lexeme = next();
      replay_.advance(&lexeme, &lexeme + 1);
    }
    recorded_.truncate(0);
  }

  /// For the replay: the lexemes that the parser has had, and then new ones.
  Lexeme next() override {
    if (ahead_ == 0)
      return outside_ ? outside_->next() : own_.next();
    ANOA_ASSERT(!outside_ || ahead_ <= recorded_.size());
    --ahead_;
    return outside_ ? recorded_[recorded_.size() - ahead_ - 1] : rescanner_.next();
  }

  const char* input_;
  Tokenizer& own_;
  TokenSource* outside_;
  Scanned next_;
  Mark* waiting_ = nullptr;
  /// Lexemes that the parser has had and the replay has not.
  std::size_t ahead_ = 0;
  Buffer<Lexeme> recorded_;
  SecondScanner rescanner_;
  SecondParser replay_;
};

} // namespace anoa::rt

#endif
