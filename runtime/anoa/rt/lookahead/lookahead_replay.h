// The runtime's parser for a grammar that looks ahead. It follows all readings all the time, so an
// error lies where the last of them ends. Whenever one is left, its moves go into the tree and the
// graph becomes a plain stack again.
#ifndef ANOA_RUNTIME_LOOKAHEAD_REPLAY_H
#define ANOA_RUNTIME_LOOKAHEAD_REPLAY_H

#include "../recover/recovery.h"
#include "search.h"

namespace anoa::rt {

/// A Config is a set of the readings, with the token after it.
class GraphParser final : public Recognizer {
public:
  GraphParser(const LookaheadTables& tables, std::size_t entry, const Limits& limits,
              TreeBuilder* tree)
      : tables_(tables), first_state_(tables.initial[entry]), tree_(tree),
        readings_(tables, limits), search_(readings_) {
    ample_work = 512; // Making a set takes many times the work of a shift.
  }

  ANOA_NOINLINE Config shift(Config config, std::uint32_t token) override {
    start();
    Config newest = newest_set();
    Config next = read(config, token);
    for (accepted_ = {}; token == end_token && next < stack_overflow;) {
      // It ends, since no grammar has a loop on `EOF` alone.
      accepted_ = readings_.best_accepted(next, accepted_);
      Config last = next;
      next = readings_.sets[last].shifts != 0 ? read(last, token) : none;
      if (next == none && accepted_)
        return last;
    }
    if (next < stack_overflow)
      return next;
    readings_.rewind(newest);
    if (!is_trial)
      chosen_.truncate(0); // A repair may call for other tokens.
    return next;
  }

  void rewind(Config config) override {
    start();
    readings_.rewind(config);
  }

  ANOA_NOINLINE Config commit(Config config, const TokenSlot* slot) override {
    start();
    Reading settled;
    for (auto set = static_cast<Config>(slot_ends_.size()); set <= config; ++set) {
      // All sets for `EOF` share the slot of the end token.
      if (readings_.sets[set - 1].token != end_token)
        slot = keep_slots(slot);
      slot_ends_.push(static_cast<std::uint32_t>(slots_.size()));
      if (Reading only = readings_.only_reading(set);
          only && readings_.sets[set].token != end_token)
        settled = only;
    }
    if (readings_.sets[config].token == end_token) {
      make_moves(accepted_);
      return config;
    }
    return settled ? settle(settled, config) : config;
  }

  /// Where a soft token and another both fit, finds which of them the best reading takes.
  ANOA_NOINLINE void reconsider(ContextSource& source, Config config, const ScanPoint& before,
                                ScanPoint& after, Lexeme& found) override {
    while (!chosen_.empty() && chosen_.back().lexeme.begin < found.begin)
      chosen_.pop();
    if (chosen_.empty())
      choose_tokens(source, config, before);
    if (chosen_.empty() || chosen_.back().lexeme.begin != found.begin)
      return;
    TokenGraph::Edge edge = chosen_.pop();
    found = edge.lexeme;
    after = graph_.points[edge.to];
  }

private:
  struct Entry {
    std::uint32_t state;
    std::uint32_t symbol;
    /// The size of the tree, up to and including this entry.
    std::uint32_t made;
  };

  /// A parser that never fails makes no use of this one, so it allocates nothing before.
  void start() {
    if (!stack_.empty())
      return;
    stack_.push({first_state_, 0, 0});
    restart(0);
  }

  void restart(std::size_t debt) {
    readings_.start_from(stack_.begin(), &stack_.back(), debt);
    slot_ends_.truncate(0);
    slot_ends_.push(0);
  }

  Config newest_set() const { return static_cast<Config>(readings_.sets.size() - 1); }

  Config read(Config config, std::uint32_t token) {
    Config next = readings_.add_set(&config, 1, token);
    bool is_overworked = readings_.is_overworked(next);
    if (token == error_token && !is_overworked && !readings_.sets[next].fits())
      next = readings_.pop_to_error(next);
    work = readings_.work;
    if (next == none)
      return none;
    const Readings::Set& made = readings_.sets[next];
    if (made.fits() && !is_overworked && !made.is_too_deep)
      return next;
    Config failure = is_overworked ? overworked : made.is_too_deep ? stack_overflow : none;
    readings_.rewind(next - 1);
    return failure;
  }

  /// Takes the slot of one token, and the skipped ones before it. Until the moves that read them
  /// are known, they are plain leaves of the tree, as they stay if the parse is never finished.
  const TokenSlot* keep_slots(const TokenSlot* slot) {
    for (;; ++slot) {
      slots_.push(*slot);
      add_leaves(slots_.size() - 1, slots_.size());
      if (!slot->is_skipped())
        return slot + 1;
    }
  }

  void add_leaves(std::size_t first, std::size_t end) {
    for (; tree_ && first < end; ++first)
      if (slots_[first].lexeme.kind != end_token)
        add_leaf(*tree_, slots_[first]);
  }

  /// Makes the moves of `reading`, and reads the tokens after it again. Gives the new `config`.
  Config settle(Reading reading, Config config) {
    make_moves(reading);
    std::size_t used = slot_ends_[reading.set];
    tokens_.truncate(0);
    for (Config set = reading.set + 1; set <= config; ++set)
      tokens_.push({readings_.sets[set].token, static_cast<std::uint32_t>(slot_ends_[set] - used)});
    restart(readings_.sets[reading.set].debt);
    slots_.slide(used, 0);
    add_leaves(0, slots_.size());
    config = 0;
    for (Again again : tokens_) {
      config = readings_.add_set(&config, 1, again.token);
      if (again.token == error_token && !readings_.sets[config].fits())
        config = readings_.pop_to_error(config);
      ANOA_ASSERT(config != none && readings_.sets[config].fits());
      slot_ends_.push(again.slot_end);
    }
    return config;
  }

  void make_moves(Reading reading) {
    readings_.trace(reading, [&](ChosenMove move) { moves_.push(move); });
    if (tree_)
      tree_->truncate(stack_.back().made);
    for (std::size_t slot = 0; !moves_.empty();) {
      ChosenMove move = moves_.pop();
      if (tables_.is_reduce(move.action))
        reduce(tables_.reduction(move.action).machine, move.detail);
      else
        slot = shift_slot(move, slot);
    }
  }

  void reduce(std::uint32_t machine, std::size_t length) {
    std::uint32_t top = stack_.back().state;
    stack_.truncate(stack_.size() - length);
    bool is_marker = tables_.is_marker(machine);
    if (tree_ && !is_marker)
      add_rule(*tree_, machine, stack_.back().made);
    push(tables_.go_to(is_marker ? top : stack_.back().state, machine),
         tables_.names.token_count + machine);
  }

  /// `slot` is the first that is not yet in the tree. Gives the same for afterwards.
  std::size_t shift_slot(ChosenMove move, std::size_t slot) {
    std::uint32_t token = readings_.sets[move.detail].token;
    // Only the error token drops entries and tokens.
    if (move.entry != none)
      stack_.truncate(std::size_t{move.entry} + 1);
    if (token != end_token) {
      add_leaves(slot, slot_ends_[move.detail - 1]);
      slot = slot_ends_[move.detail - 1];
    }
    if (tree_) {
      const TokenSlot* next = token == end_token && !tables_.accepts_in(move.action)
                                  ? add_end_in_rule(*tree_, &slots_[slot])
                                  : add_token(*tree_, &slots_[slot], stack_.back().made);
      slot = static_cast<std::size_t>(next - slots_.begin());
    }
    push(move.action, token);
    return slot;
  }

  void push(std::uint32_t state, std::uint32_t symbol) {
    stack_.push({state, symbol, tree_ ? static_cast<std::uint32_t>(tree_->size()) : 0});
  }

  /// If all readings fail, the tokens are those of one that gets furthest.
  void choose_tokens(ContextSource& source, Config config, const ScanPoint& point) {
    start();
    graph_.start(tables_.soft, source, point);
    auto choose = [&](Config set) {
      // A token with no text, such as one of `%layout`, has no rivals.
      if (const TokenGraph::Edge& edge = search_.edge_after(set);
          edge.lexeme.begin != edge.lexeme.end)
        chosen_.push(edge);
    };
    if (Reading best = search_.run(config, graph_, nullptr)) {
      readings_.trace(best, [&](ChosenMove move) {
        if (!tables_.is_reduce(move.action) && move.detail > config)
          choose(move.detail);
      });
    } else {
      for (Config set = newest_set(); set > config; set = readings_.sets[set].previous)
        choose(set);
    }
    readings_.rewind(config);
    work = readings_.work;
  }

  struct Again {
    std::uint32_t token;
    std::uint32_t slot_end;
  };

  const LookaheadTables& tables_;
  std::uint32_t first_state_;
  TreeBuilder* tree_;
  Readings readings_;
  Buffer<Entry> stack_;
  /// The committed slots whose moves are not yet made, and by set, how many lead up to its token.
  Buffer<TokenSlot> slots_;
  Buffer<std::uint32_t> slot_ends_;
  /// Of the last shift of the end token.
  Reading accepted_;
  Buffer<ChosenMove> moves_;
  Buffer<Again> tokens_;

  ReadingSearch search_;
  ScanGraph graph_;
  /// The tokens of a stretch that was searched, the next one last.
  Buffer<TokenGraph::Edge> chosen_;
};

/// It is used as `Replay` is.
class LookaheadReplay {
public:
  LookaheadReplay(const LookaheadTables& tables, std::size_t entry, std::string_view text,
                  const Limits& limits, TreeBuilder* tree = nullptr)
      : parser_(tables, entry, limits, tree),
        recovery_(tables, parser_, text, limits, tree, tables.entry_rule[entry]) {}
  LookaheadReplay(const LookaheadReplay&) = delete;
  LookaheadReplay& operator=(const LookaheadReplay&) = delete;

  void advance(const Lexeme* first, const Lexeme* last) { recovery_.advance(first, last); }
  Outcome finish(TokenSource& source, Report& report) { return recovery_.finish(source, report); }

private:
  GraphParser parser_;
  Recovery recovery_;
};

} // namespace anoa::rt

#endif
