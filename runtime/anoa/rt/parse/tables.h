// A grammar as constant data. On a constexpr object every lookup folds to a few loads.
#ifndef ANOA_RUNTIME_TABLES_H
#define ANOA_RUNTIME_TABLES_H

#include "../scan/lexeme.h"
#include "../support/check.h"

#include <string_view>

namespace anoa::rt {

/// An array of numbers, which take 16 bits each if they all fit.
struct Column {
  const std::uint16_t* narrow = nullptr;
  const std::uint32_t* wide = nullptr;

  constexpr bool empty() const { return !narrow && !wide; }
  constexpr std::uint32_t operator[](std::size_t i) const {
    ANOA_ASSERT(!empty());
    return wide ? wide[i] : narrow[i];
  }
};

/// The sparse rows of a matrix, laid over each other (Tarjan and Yao). Entry `column` of a row is
/// at `base + column`, if `check` holds that column there. Different rows have different bases,
/// an empty row has base 0, and the arrays are long enough for any column.
struct Comb {
  Column check;
  Column value;

  constexpr bool has(std::uint32_t base, std::uint32_t column) const {
    return check[base + column] == column;
  }
};

struct Window;

/// The tokens of `%layout` (rt/scan/layout.h).
struct LayoutTables {
  /// All three are `none` in a grammar without it.
  std::uint32_t newline = none;
  std::uint32_t indent = none;
  std::uint32_t dedent = none;
  /// By token: `level`, plus the brackets that it opens, less those that it closes.
  Column nesting;
  /// From rt/recover/line_ends.h, which other grammars need not compile.
  bool (*guess_line_ends)(Window& window, std::string_view text) = nullptr;

  static constexpr int level = 100;

  constexpr int brackets_opened_by(std::uint32_t token) const {
    return static_cast<int>(nesting[token]) - level;
  }
  constexpr bool is_used() const { return newline != none; }
  constexpr int blocks_opened_by(std::uint32_t kind) const {
    return (kind == indent) - (kind == dedent);
  }
  constexpr bool makes(std::uint32_t kind) const {
    return kind == newline || kind == indent || kind == dedent || is_bad_indentation(kind);
  }
};

/// One thing that a pattern does to the stack of modes. `more` joins its text to the next match.
struct ModeSwitch {
  enum Kind : std::uint32_t { keep, pop, push, replace, more, kind_count };

  Kind kind;
  std::uint32_t mode;

  constexpr std::uint32_t code() const { return mode * kind_count + kind; }
};

/// The scanner's automaton over bytes. State 0 is dead.
struct ScannerTables {
  /// 0 if the grammar has no scanner.
  std::uint32_t mode_count = 0;
  /// Whether patterns match code points in UTF-8, and not bytes.
  bool is_utf8 = true;
  /// By mode.
  Column start;
  /// By byte: bytes that no state tells apart share a class.
  Column byte_class;
  /// By state: its row, which lists only where it differs from the row at `fallback_base`. So a
  /// state inside a keyword lists one letter, and leaves the rest to the row for identifiers.
  Column base;
  Column fallback_base;
  Comb moves;
  /// By state: 1 + the pattern that it accepts, or 0.
  Column accepts;
  /// By state: 1 + the pattern in whose body it is, as between the quotes of a string, or 0.
  Column inside;
  /// By pattern: its token, or 0 for text to skip.
  Column token;
  /// By pattern: the code of its first ModeSwitch. Any further ones come after those.
  Column mode_switch;
  /// By place in `mode_switch`: that of the pattern's next one, or 0. Empty if none has a second.
  Column next_switch;
  /// These are empty unless a pattern has a context. State s has the tests from test_start[s] to
  /// test_start[s + 1], and if there are any they overrule `accepts`. Of those with no target, the
  /// first whose pattern matches is accepted. One with a target leads there if its pattern matches,
  /// which ends a lazy repetition.
  Column test_start;
  Column test_pattern;
  Column test_target;
  /// By pattern: where its numbers begin in `contexts`. See `PatternContext`.
  Column context_start;
  Column contexts;
  LayoutTables layout;

  template <class Visit> constexpr void for_each_switch(std::uint32_t pattern, Visit visit) const {
    std::uint32_t place = pattern;
    do
      visit(ModeSwitch{static_cast<ModeSwitch::Kind>(mode_switch[place] % ModeSwitch::kind_count),
                       mode_switch[place] / ModeSwitch::kind_count});
    while (!next_switch.empty() && (place = next_switch[place]) != 0);
  }

  constexpr std::uint32_t next(std::uint32_t state, char byte) const {
    std::uint32_t column = byte_class[static_cast<unsigned char>(byte)];
    std::uint32_t row = moves.has(base[state], column) ? base[state] : fallback_base[state];
    return moves.has(row, column) ? moves.value[row + column] : 0;
  }
};

/// What a scanner needs when the parser refuses a soft token (scan/soft.h).
struct SoftTables {
  /// 0 if no token is soft.
  std::uint32_t token_count = 0;
  /// By token: 0, `soft`, or `gives_way` + the pattern that always has the same text instead.
  Column kind;
  /// The scanner without the soft tokens. It has further modes, each with one of them alone.
  ScannerTables apart;
  /// The soft tokens that token t can hide are at rival_start[t] .. rival_start[t + 1], with the
  /// numbers of `RivalField` for each.
  Column rival_start;
  Column rivals;
  /// By pattern: the lower wins a tie.
  Column rank;

  enum RivalField : std::uint32_t { mode, rival, mode_apart, rival_size };
  static constexpr std::uint32_t soft = 1;
  static constexpr std::uint32_t gives_way = 2;

  constexpr bool has(std::uint32_t token) const { return token < token_count && kind[token] != 0; }
};

/// What messages and repairs know about tokens. It depends on the grammar alone, and not on the
/// automaton, so every kind of parser says the same.
struct Hints {
  bool has_error_rules = false;
  /// By token: the token that closes it, if it is an opening bracket, or 0. A quote closes itself.
  Column closer;
  /// By token, or empty: 1 for an opener that also stands right after its closer, as in `end if`.
  Column tags;
  /// Every token that the input can hold, the best to insert first.
  std::uint32_t insertable_count = 0;
  Column insertable;
  /// How many of those, at the front, are closing brackets and separators, which people forget.
  std::uint32_t forgettable_count = 0;
  /// By token, with the end token for the start of the input: the place in `groups` of the sets of
  /// tokens that one word sums up after it, largest first. Each is a place in `group_tokens` and
  /// the rule that begins with them, or `rule_count` for the operators. Each list ends in 0.
  Column groups_after;
  Column groups;
  Column group_tokens;
  /// An automaton over bytes for the tokens that lose some of their texts to others; empty if none
  /// does. A state is its number of arcs; the least byte, the greatest byte and the target's place
  /// for each; the tokens that match there; and 0.
  Column overlaps;

  constexpr bool is_tag(std::uint32_t token) const { return !tags.empty() && tags[token] != 0; }
};

/// The part of the tables that does not depend on the parsing method.
struct CommonTables {
  Names names;
  ScannerTables scanner;
  Hints hints;
  /// The entry rules, in declared order.
  Column entry_rule;
  SoftTables soft;
};

struct Reduction {
  std::uint32_t machine;
  /// The tag of the machine's exit.
  std::uint32_t tag;
  /// The stack entries to pop, or `none` if `handle_length` has to find out.
  std::uint32_t length;
  /// For `handle_length`.
  std::uint32_t item;
};

/// A shift-reduce automaton. An action is 0 for an error, a state to shift to, or `state_count`
/// plus the number of a reduction. Shifting the end token accepts, except as a rule's `EOF`.
///
/// To reduce a rule, pop `length` entries and push `go_to(the state uncovered, machine)`. To reduce
/// a marker, pop `length` entries and push `go_to(the state on top before the pop, machine)`.
struct Tables : CommonTables {
  /// Only LookaheadTables have actions of a further kind.
  static constexpr bool has_choices = false;

  std::uint32_t state_count = 0;
  /// Machines from this one on are markers.
  std::uint32_t first_marker = 0;
  /// By entry rule, in declared order: its first state.
  Column initial;
  /// By state: its row of actions by token, and the action on every other token.
  Column action_base;
  Column default_action;
  /// By state, in large tables only: a row to try between the two. The many states that take any of
  /// hundreds of keywords as a name then list just where they differ.
  Column shared_base;
  /// By machine: its row of targets by state, and the target from every other state.
  Column goto_base;
  Column default_goto;
  /// Holds both kinds of row.
  Comb rows;
  /// By reduction. A place is 2 * depth for a machine state that every path reaches with that many
  /// entries on the stack, and 2 * state + 1 for any other.
  Column reduction_machine;
  Column reduction_tag;
  Column reduction_place;
  /// By state, where its steps start. A step is four numbers: a place among the state's items,
  /// 1 + the state below, 1 + the lookahead, and the place one entry lower. A 0 matches anything,
  /// and the first step that matches holds.
  Column step_start;
  Column steps;
  /// By state, only if some rule has `EOF`: whether a shift of the end token to it accepts.
  Column accepting;

  constexpr bool accepts_in(std::uint32_t state) const {
    return accepting.empty() || accepting[state] != 0;
  }

  /// If not, `default_action[state]` is the action on every token.
  constexpr bool needs_lookahead(std::uint32_t state) const { return action_base[state] != 0; }

  constexpr std::uint32_t action(std::uint32_t state, std::uint32_t token) const {
    ANOA_ASSERT(state < state_count && token < names.token_count);
    std::uint32_t base = action_base[state];
    if (!shared_base.empty() && !rows.has(base, token))
      base = shared_base[state];
    return rows.has(base, token) ? rows.value[base + token] : default_action[state];
  }
  constexpr bool is_reduce(std::uint32_t code) const { return code >= state_count; }

  constexpr Reduction reduction(std::uint32_t code) const {
    ANOA_ASSERT(is_reduce(code));
    std::uint32_t index = code - state_count;
    std::uint32_t place = reduction_place[index];
    return {reduction_machine[index], reduction_tag[index], place % 2 ? none : place / 2, place};
  }
  constexpr bool is_marker(std::uint32_t machine) const { return machine >= first_marker; }

  constexpr std::uint32_t go_to(std::uint32_t state, std::uint32_t machine) const {
    ANOA_ASSERT(state < state_count);
    std::uint32_t base = goto_base[machine];
    return rows.has(base, state) ? rows.value[base + state] : default_goto[machine];
  }
};

/// Follows a handle back from `place` in `state`, and gives the place in the state `below`.
inline std::uint32_t step_back(const Tables& tables, std::uint32_t state, std::uint32_t below,
                               std::uint32_t place, std::uint32_t lookahead) {
  const Column& steps = tables.steps;
  std::size_t at = tables.step_start[state];
  while (steps[at] != place || (steps[at + 1] != 0 && steps[at + 1] != below + 1) ||
         (steps[at + 2] != 0 && steps[at + 2] != lookahead + 1))
    at += 4;
  return steps[at + 3];
}

/// The stack entries that `reduction` pops: it follows the handle back through its machine, as far
/// as a state of known depth. `state_at(i)` is the state i entries below the top, and is called
/// for i = 0, 1, 2... once each. A reduction that needs this is never a default action.
template <class StateAt>
std::size_t handle_length(const Tables& tables, Reduction reduction, std::uint32_t lookahead,
                          StateAt state_at) {
  std::size_t length = 0;
  std::uint32_t place = reduction.item;
  for (std::uint32_t state = state_at(length); place % 2 != 0;) {
    std::uint32_t below = state_at(++length);
    place = step_back(tables, state, below, place, lookahead);
    state = below;
  }
  return length + place / 2;
}

/// A net of machines, for Earley's method. Where precedence makes a rule act differently in
/// different places, as an expression does after `+` and after `*`, it has a machine for each.
struct EarleyTables : CommonTables {
  /// Whether some rule derives itself.
  bool is_circular = false;
  /// Its states and its arcs on rules, which bound the work for a token in a linear parse.
  std::uint32_t net_size = 0;
  /// By entry rule: the first state of a machine that reads the rule and the end token.
  Column initial;
  /// By state: its rule, and one of `inner`, `final` and `tail`.
  Column rule;
  Column kind;
  /// By state: its row of targets by token.
  Column scan_base;
  Comb scans;
  /// The arcs on rules from state s are call_start[s] .. call_start[s + 1]. Each has the first
  /// state of the machine that it calls, and a target.
  Column call_start;
  Column callee;
  Column call_target;
  /// By state, sets of tokens: all that may come next, and those before which precedence forbids
  /// leaving the machine. A set is the place in `sets` of its bits, 16 to a number.
  Column viable;
  Column banned;
  Column sets;
  /// Whether some rule has `EOF`.
  bool reads_end = false;

  static constexpr std::uint32_t inner = 0;
  static constexpr std::uint32_t final = 1;
  /// Final, with no arcs and nothing banned.
  static constexpr std::uint32_t tail = 2;

  /// The target of the arc on `token`, or `none`.
  constexpr std::uint32_t scan(std::uint32_t state, std::uint32_t token) const {
    std::uint32_t base = scan_base[state];
    return scans.has(base, token) ? scans.value[base + token] : none;
  }
  constexpr bool contains(std::uint32_t set, std::uint32_t token) const {
    return (sets[set + token / 16] >> token % 16 & 1) != 0;
  }
};

} // namespace anoa::rt

#endif
