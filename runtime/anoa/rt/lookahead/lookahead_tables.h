// What a shift-reduce parser needs beside its automaton to look ahead.
#ifndef ANOA_RUNTIME_LOOKAHEAD_TABLES_H
#define ANOA_RUNTIME_LOOKAHEAD_TABLES_H

#include "../parse/tables.h"

namespace anoa::rt {

/// A dot is a place in a rule as it is written, within one state of the rule's machine. A symbol is
/// a token, or `token_count` plus a machine.
struct LookaheadTables : Tables {
  static constexpr bool has_choices = true;

  /// An action from this one on is a choice. Its actions are in `choices` from `action -
  /// first_choice` on, and end in 0.
  std::uint32_t first_choice = 0;
  Column choices;
  std::uint32_t dot_count = 0;
  /// By machine: the dot at its start. For a marker, a list of moves to the dots after it.
  Column first_dot;
  /// By dot: its row of lists of moves, by symbol.
  Column dot_base;
  Comb dot_rows;
  /// By dot: the move that ends its rule, whose target is the action; or 0.
  Column exit_move;
  /// A list is its length and then its moves. A move is three numbers: the target, the rank and the
  /// binding. The lower rank is the better, and a marker has 0. The binding of a left operand is
  /// 2 * the level of its alternative + 1, and otherwise 2 * the least level that the symbol takes.
  Column moves;
  /// The machines that may begin with the symbol that leads to state s are opener_start[s] ..
  /// opener_start[s + 1].
  Column opener_start;
  Column openers;
  /// Sets, each a place in `sets` of its bits, 16 to a number: by dot, the tokens that may come
  /// next; and by state, the machines that it calls.
  Column viable;
  Column called;
  Column sets;

  constexpr bool is_choice(std::uint32_t action) const { return action >= first_choice; }
  constexpr bool contains(std::uint32_t set, std::uint32_t member) const {
    return (sets[set + member / 16] >> member % 16 & 1) != 0;
  }

  static constexpr std::uint32_t move_size = 3;
  /// The list of moves from `dot` on `symbol`, or 0.
  constexpr std::uint32_t list_of(std::uint32_t dot, std::uint32_t symbol) const {
    std::uint32_t base = dot_base[dot];
    return dot_rows.has(base, symbol) ? dot_rows.value[base + symbol] : 0;
  }
  constexpr std::uint32_t target(std::uint32_t move) const { return moves[move]; }
  constexpr std::uint32_t rank(std::uint32_t move) const { return moves[move + 1]; }
  constexpr bool takes_left_operand(std::uint32_t move) const { return moves[move + 2] % 2 != 0; }
  constexpr std::uint32_t level(std::uint32_t move) const { return moves[move + 2] / 2; }

  /// Gives `visit` the first dot of each machine that the state `from` calls, and that may begin
  /// with the symbol that leads to the state `to`.
  template <class Visit>
  void for_each_opener(std::uint32_t from, std::uint32_t to, Visit visit) const {
    for (std::uint32_t at = opener_start[to], set = called[from]; at < opener_start[to + 1]; ++at)
      if (contains(set, openers[at]))
        visit(first_dot[openers[at]]);
  }
};

} // namespace anoa::rt

#endif
