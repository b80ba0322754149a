// The tokens and choices of a generated parser that looks ahead.
//
// Where its tables have a choice, the parser asks `choose`. That reads on, with no equations, until
// one reading is left, and keeps the tokens and all the choices of that stretch. The parser then
// goes through it as through any other, so nested choices cost no second search.
#ifndef ANOA_RUNTIME_LOOKAHEAD_STREAM_H
#define ANOA_RUNTIME_LOOKAHEAD_STREAM_H

#include "../parse/stack.h"
#include "../scan/soft_scanner.h"
#include "../scan/stream.h"
#include "decisions.h"
#include "lookahead_replay.h"

#include <optional>

namespace anoa::rt {

/// How a soft token that some reading does not want is scanned again.
enum class SoftRivals {
  /// There are none.
  no,
  /// It always gives way to a token with the same text, so the scanner need not go back.
  same_text,
  any
};

template <const LookaheadTables& tables, SoftRivals rivals, class Tokenizer,
          class SecondScanner = TableScanner>
class LookaheadStream : public Stream<Tokenizer, SecondScanner, LookaheadReplay>, TokenGraph {
  using Base = Stream<Tokenizer, SecondScanner, LookaheadReplay>;

public:
  LookaheadStream(const LookaheadTables& /*same*/, std::size_t entry, std::string_view input,
                  const Limits& limits, Tokenizer& own, TokenSource* outside, TreeBuilder* tree)
      : Base(tables, entry, input, limits, own, outside, tree), readings_(tables, limits),
        search_(readings_), most_work_(limits.work) {
    if constexpr (rivals == SoftRivals::any) {
      if (!outside)
        point_ = soft_.emplace(own.soft_scanner(this->rescanner_.edits)).start;
    }
  }

  /// The next token, which `at` is moved to. Each entry from `bottom` to `top` has its state and
  /// its symbol.
  template <class Entry> ANOA_INLINE Hit look(Ptr& at, Entry* bottom, Entry* top) {
    if (!this->has_next()) {
      if (taken_ != tokens_.size())
        this->next_.set(tokens_[taken_++]);
      else if (scans_in_context())
        scan_in_context(bottom, top);
      else if (this->fetch(),
               rivals == SoftRivals::same_text && ANOA_RARELY(has_rival(this->next_.kind)))
        settle_rival(bottom, top);
    }
    return Base::look(at);
  }

  /// The action to take on the next token, where the tables have a choice; 0 if none succeeds.
  template <class Entry> ANOA_NOINLINE std::uint32_t choose(Entry* bottom, Entry* top) {
    if (choices_ == choices_end_ && !decide(bottom, top, true))
      return 0;
    chosen_length = *--choices_;
    return *--choices_;
  }

  /// The tag of the reduction to make, or else one of these.
  static constexpr std::uint32_t chose_shift = none - 1, chose_nothing = none;
  template <class Entry> std::uint32_t choose_tag(Entry* bottom, Entry* top) {
    std::uint32_t action = choose(bottom, top);
    return tables.is_reduce(action) ? tables.reduction(action).tag
           : action != 0            ? chose_shift
                                    : chose_nothing;
  }

  /// As `measure_handle`, also for a reduction that was just chosen.
  template <class Entry> std::size_t measure(Entry* top, std::uint32_t token, std::uint32_t tag) {
    bool is_chosen =
        token < tables.names.token_count && tables.is_choice(tables.action(top->state, token));
    return is_chosen ? chosen_length : measure_handle(tables, top, token, tag);
  }

  /// Reports the limit on work, if that is why the parse failed.
  ANOA_COLD bool explains(Report& to) const {
    if (search_.is_overworked)
      report(to, Severity::error, {search_.stopped_at.begin, search_.stopped_at.end},
             too_many_readings(most_work_));
    return search_.is_overworked;
  }

  Outcome replay(Report& report) {
    return soft_ ? this->replay_.finish(*soft_, report) : Base::replay(report);
  }

  /// Of the last reduction that was chosen.
  std::size_t chosen_length = 0;

private:
  bool has_rival(std::uint32_t token) const {
    return tables.soft.has(token) && tables.soft.kind[token] >= SoftTables::gives_way &&
           !this->outside_;
  }
  static std::uint32_t rival_of(std::uint32_t token) {
    return tables.scanner.token[tables.soft.kind[token] - SoftTables::gives_way];
  }

  template <class Entry> ANOA_NOINLINE void settle_rival(Entry* bottom, Entry* top) {
    std::uint32_t soft = this->next_.kind, rival = rival_of(soft);
    if (tables.action(top->state, soft) == 0)
      this->next_.kind = rival;
    else if (tables.action(top->state, rival) != 0 && !decide(bottom, top, false))
      this->next_.kind = no_match;
  }

  template <class Entry> ANOA_NOINLINE void scan_in_context(Entry* bottom, Entry* top) {
    struct Doubts final : NextTokens {
      explicit Doubts(std::uint32_t from) : state(from) {}
      bool has(std::uint32_t token) override {
        bool may_fit = tables.action(state, token) != 0;
        are_any |= may_fit;
        return may_fit;
      }
      std::uint32_t state;
      bool are_any = false;
    } doubts(top->state);
    ScanPoint before = point_;
    this->next_.set(soft_->read(point_, &doubts, ContextSource::everywhere));
    if (!doubts.are_any)
      return;
    point_ = before;
    if (!decide(bottom, top, false))
      this->next_.kind = no_match;
  }

  /// Decides the stretch that begins with the next token, and that token's kind unless it
  /// `is_known`.
  template <class Entry> bool decide(Entry* bottom, Entry* top, bool is_known) {
    ANOA_ASSERT(taken_ == tokens_.size() && choices_ == choices_end_);
    tokens_.truncate(0);
    tokens_.push(this->next_.lexeme());
    const std::uint32_t* words = nullptr;
    if (!scans_in_context())
      words = decisions_.recall(top, key_of_first(is_known), [&] { return fetch_further().kind; });
    if (!words)
      words = run_search(bottom, top, is_known);
    if (!words)
      return false;
    if constexpr (rivals == SoftRivals::same_text)
      for (std::size_t i = tokens_.size(); i-- > 0;)
        tokens_[i].kind = *words++;
    choices_end_ = words + 1;
    choices_ = choices_end_ + *words;
    this->next_.set(tokens_[0]);
    taken_ = 1;
    return true;
  }

  std::uint32_t key_of_first(bool is_known) const { return 2 * tokens_[0].kind + is_known; }
  bool scans_in_context() const { return rivals == SoftRivals::any && soft_; }

  Lexeme fetch_further() {
    this->fetch();
    tokens_.push(this->next_.lexeme());
    return this->next_.lexeme();
  }

  /// Gives null, or the result as numbers: with rivals of the same text, the kinds of the tokens;
  /// how many numbers follow; and for each choice its action and length. Each list runs backwards.
  template <class Entry>
  ANOA_NOINLINE const std::uint32_t* run_search(Entry* bottom, Entry* top, bool is_known) {
    readings_.start_from(bottom, top, debt_);
    height_ = readings_.lowest_entry;
    depths_.truncate(0);
    TokenGraph* graph = this;
    if (scans_in_context()) {
      graph_.start(tables.soft, *soft_, point_);
      graph = &graph_;
    }
    Edge known{tokens_[0], scans_in_context() ? 0U : 1U, none};
    Reading best = search_.run(0, *graph, is_known ? &known : nullptr);
    if (!best)
      return nullptr;
    debt_ = readings_.sets[best.set].debt;
    write_result(best);
    if (scans_in_context()) {
      point_ = graph_.points[search_.edge_after(best.set).to];
    } else if (!readings_.sets[best.set].accepts) {
      depths_.push(height_ - readings_.lowest_entry);
      decisions_.remember(top, key_of_first(is_known), tokens_, depths_, words_);
    }
    return words_.begin();
  }

  void write_result(Reading best) {
    words_.truncate(0);
    moves_.truncate(0);
    chosen_.truncate(0);
    readings_.trace(best, [&](ChosenMove move) {
      if (move.is_choice)
        moves_.push(move);
      if (!tables.is_reduce(move.action))
        chosen_.push(search_.edge_after(move.detail).lexeme);
    });
    if constexpr (rivals == SoftRivals::same_text)
      for (const Lexeme& token : chosen_)
        words_.push(token.kind);
    words_.push(static_cast<std::uint32_t>(2 * moves_.size()));
    for (const ChosenMove& move : moves_) {
      words_.push(move.action);
      words_.push(move.detail);
    }
    // Readings that lost may have gone on to another `EOF`.
    tokens_.truncate(scans_in_context() ? 0 : chosen_.size());
    while (scans_in_context() && !chosen_.empty())
      tokens_.push(chosen_.pop());
  }

  /// All readings go through these tokens in step.
  Edge edge_from(std::uint32_t place, const Buffer<std::uint32_t>& refused) override {
    if (place > depths_.size())
      depths_.push(height_ - readings_.lowest_entry);
    Edge edge{place == tokens_.size() ? fetch_further() : tokens_[place], place + 1, none};
    if (rivals == SoftRivals::same_text && has_rival(edge.lexeme.kind)) {
      if (refused.empty())
        edge.soft = edge.lexeme.kind;
      else
        edge.lexeme.kind = rival_of(edge.lexeme.kind);
    }
    return edge;
  }

  /// The stretch that was decided last, and how much of it the parser has had.
  Buffer<Lexeme> tokens_;
  std::size_t taken_ = 0;
  const std::uint32_t* choices_ = nullptr;
  const std::uint32_t* choices_end_ = nullptr;
  Decisions decisions_;

  Readings readings_;
  ReadingSearch search_;
  std::size_t most_work_;
  std::size_t debt_ = 0;
  /// Of the last search: the top of the stack, and by token how far below that it had reached.
  std::uint32_t height_ = 0;
  Buffer<std::uint32_t> depths_;
  Buffer<std::uint32_t> words_;
  Buffer<ChosenMove> moves_;
  Buffer<Lexeme> chosen_;

  /// Only for rivals of any kind. It then makes all tokens.
  std::optional<SoftScanner> soft_;
  ScanPoint point_;
  ScanGraph graph_;
};

} // namespace anoa::rt

#endif
