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
      if (ANOA_RARELY(!tokens_.empty()))
        this->next_.set(tokens_.pop());
      else if (rivals == SoftRivals::any && soft_)
        scan_in_context(bottom, top);
      else if (this->fetch(), rivals == SoftRivals::same_text && ANOA_RARELY(has_rival()))
        settle_rival(bottom, top);
    }
    return Base::look(at);
  }

  /// The action to take on the next token, where the tables have a choice; 0 if none succeeds.
  template <class Entry> ANOA_NOINLINE std::uint32_t choose(Entry* bottom, Entry* top) {
    if (choices_.empty()) {
      Edge first{this->next_.lexeme(), soft_ ? 0U : 1U, none};
      if (!search(bottom, top, &first))
        return 0;
    }
    ChosenMove move = choices_.pop();
    chosen_length = move.detail;
    return move.action;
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
  bool has_rival() const {
    std::uint32_t token = this->next_.kind;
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
    else if (tables.action(top->state, rival) != 0 && !search(bottom, top, nullptr))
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
    if (!search(bottom, top, nullptr))
      this->next_.kind = no_match;
  }

  /// Decides the stretch that begins with the next token.
  template <class Entry> bool search(Entry* bottom, Entry* top, const Edge* first) {
    ANOA_ASSERT(tokens_.empty() && choices_.empty());
    readings_.start_from(bottom, top, debt_);
    fetched_ = 1;
    if (soft_)
      graph_.start(tables.soft, *soft_, point_);
    Reading best = search_.run(0, soft_ ? static_cast<TokenGraph&>(graph_) : *this, first);
    if (!best)
      return false;
    debt_ = readings_.sets[best.set].debt;
    if (soft_)
      point_ = graph_.points[search_.edge_after(best.set).to];
    readings_.trace(best, [&](ChosenMove move) {
      if (move.is_choice)
        choices_.push(move);
      if (!tables.is_reduce(move.action))
        tokens_.push(search_.edge_after(move.detail).lexeme);
    });
    this->next_.set(tokens_.pop());
    return true;
  }

  /// All readings go through these tokens in step, so only the latest is asked for.
  Edge edge_from(std::uint32_t place, const Buffer<std::uint32_t>& refused) override {
    if (place == fetched_) {
      this->fetch();
      ++fetched_;
    }
    Edge edge{this->next_.lexeme(), place + 1, none};
    if (rivals == SoftRivals::same_text && has_rival()) {
      if (refused.empty())
        edge.soft = edge.lexeme.kind;
      else
        edge.lexeme.kind = rival_of(edge.lexeme.kind);
    }
    return edge;
  }

  Readings readings_;
  ReadingSearch search_;
  std::size_t most_work_;
  std::size_t debt_ = 0;
  std::uint32_t fetched_ = 0;
  /// What is left of the stretch that was decided last, the next one last.
  Buffer<Lexeme> tokens_;
  Buffer<ChosenMove> choices_;

  /// Only for rivals of any kind. It then makes all tokens.
  std::optional<SoftScanner> soft_;
  ScanPoint point_;
  ScanGraph graph_;
};

} // namespace anoa::rt

#endif
