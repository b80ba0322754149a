// The last few tokens of a parse, which can still be taken back.
//
// Recovery sees a parser only as something that takes a token or refuses it. What it reports thus
// depends on the language alone, and is the same for every automaton and for Earley's method.
//
//   committed | slots that are parsed | slots that are read ahead | later | the scanner
//               0                       at
//
// A slot holds a token and the parser's Config before it, so going back is an assignment. Now and
// then the older slots are committed: they go into the tree and are dropped, which bounds the
// memory.
#ifndef ANOA_RUNTIME_WINDOW_H
#define ANOA_RUNTIME_WINDOW_H

#include "../parse/tables.h"
#include "../scan/scan_point.h"
#include "../tree/tree_builder.h"

namespace anoa::rt {

/// The state of a parser after some tokens. Several can be alive at once.
using Config = std::uint32_t;
/// What a shift gives at a limit. Like `none`, these are above every Config.
constexpr Config stack_overflow = none - 2;
constexpr Config overworked = none - 1;

struct TokenSlot {
  Lexeme lexeme;
  /// 0, or a repair's `TreeNode::missing_bit` or `skipped_bit`.
  std::uint32_t mark;
  Config before;

  bool is_skipped() const { return mark == TreeNode::skipped_bit; }
};

ANOA_NOINLINE inline void add_leaf(TreeBuilder& tree, const TokenSlot& slot) {
  if (slot.lexeme.kind != unclosed_mode && !is_bad_indentation(slot.lexeme.kind))
    tree.leaf(slot.lexeme.kind | slot.mark, slot.lexeme.begin, slot.lexeme.end);
}

ANOA_NOINLINE inline void add_rule(TreeBuilder& tree, std::uint32_t rule, std::size_t first) {
  tree.close(rule, first);
}

/// Adds the token at `slot` after the skipped ones before it, and gives the next slot. The error
/// token takes the place of the nodes from `first` on, and the end token reopens the root.
ANOA_NOINLINE inline const TokenSlot* add_token(TreeBuilder& tree, const TokenSlot* slot,
                                                std::size_t first) {
  const TokenSlot* token = slot;
  while (token->is_skipped())
    ++token;
  bool is_end = token->lexeme.kind == end_token;
  std::uint32_t root = is_end ? tree[tree.size() - 1].number() : 0;
  tree.truncate(tree.size() - is_end);
  for (; slot != token; ++slot)
    add_leaf(tree, *slot);
  TokenSlot leaf = *token;
  if (leaf.lexeme.kind == error_token) {
    leaf.lexeme.begin = tree.begin_from(first, static_cast<std::uint32_t>(leaf.lexeme.begin));
    tree.truncate(first);
  }
  if (is_end)
    add_rule(tree, root, 0);
  else
    add_leaf(tree, leaf);
  return token + 1;
}

/// Adds the `EOF` of a rule, after the skipped tokens from `slot` on. Gives the end token's slot.
ANOA_COLD inline const TokenSlot* add_end_in_rule(TreeBuilder& tree, const TokenSlot* slot) {
  for (; slot->is_skipped(); ++slot)
    add_leaf(tree, *slot);
  add_leaf(tree, *slot);
  return slot;
}

/// A parser whose first Config is 0.
class Recognizer {
public:
  /// A new Config, or `none` if `token` cannot come next. The error token first drops as little of
  /// what was read as it must. The end token is read for each `EOF` on the way, and then accepts.
  virtual Config shift(Config config, std::uint32_t token) = 0;
  /// Forgets the Configs that were made after `config`.
  virtual void rewind(Config config) = 0;
  /// Makes final the slots that led to `config`, which is the newest, and gives its new number.
  /// Configs before it are not used again.
  virtual Config commit(Config config, const TokenSlot* slots) = 0;
  /// The scanner has `found` a soft token from `before` on. A parser that looks ahead may put
  /// another in its place, and move `after` to the end of that.
  virtual void reconsider(ContextSource& /*source*/, Config /*config*/, const ScanPoint& /*before*/,
                          ScanPoint& /*after*/, Lexeme& /*found*/) {}

  /// Grows with the time that shifts take.
  std::size_t work = 0;
  /// Well above the work of a usual shift. Only what a shift takes beyond this counts against the
  /// bound on all searches for repairs.
  std::size_t ample_work = 32;
  /// The Config of this shift will never be committed.
  bool is_trial = false;

protected:
  ~Recognizer() = default;
};

/// What `parser` can take at `config`, which is its newest.
class RecognizedTokens final : public NextTokens {
public:
  RecognizedTokens(Recognizer& parser, Config config) : parser_(parser), config_(config) {}

  bool has(std::uint32_t token) override {
    parser_.is_trial = true;
    bool fits = parser_.shift(config_, token) != none;
    parser_.is_trial = false;
    parser_.rewind(config_);
    return fits;
  }

private:
  Recognizer& parser_;
  Config config_;
};

struct Window {
  /// How many tokens before an error a repair may start.
  static constexpr std::size_t look_back = 10;
  /// A commit parses the last `look_back` slots again, so it waits until there are many more.
  static constexpr std::size_t slots_per_commit = 256;
  /// Unparsed slots that may stay in the window after an error. A repair looks less far ahead.
  static constexpr std::size_t most_ahead = 512;

  Window(const CommonTables& tables, Recognizer& recognizer) : common(tables), parser(recognizer) {}

  void append(Lexeme lexeme) {
    bool is_token = lexeme.kind < common.names.token_count && lexeme.kind != error_token;
    if (!is_token && lexeme.kind != unclosed_mode && !is_bad_indentation(lexeme.kind))
      lexeme.kind = no_match;
    slots.push({lexeme, 0, none});
  }

  void read_from(TokenSource& tokens) {
    source = &tokens;
    context = tokens.in_context();
    if (context)
      points.push(context->start);
  }

  /// With soft tokens, the parser has a say in the matches that begin before `until`. It must then
  /// have taken all slots. Those that are read ahead are as all tokens would scan them.
  ANOA_NOINLINE void read(std::size_t until = 0) {
    ANOA_ASSERT(source != nullptr && (until == 0 || at == slots.size()));
    if (context) {
      RecognizedTokens next(parser, config);
      points.push(points.back());
      Lexeme found = context->read(points.back(), &next, until);
      if (until == ContextSource::everywhere &&
          (common.soft.has(found.kind) || found.kind == no_match))
        parser.reconsider(*context, config, points[points.size() - 2], points.back(), found);
      append(found);
    } else if (has_own_lines) {
      read_with_own_lines();
    } else if (later.empty()) {
      append(source->next());
    } else {
      slots.push(later.pop());
    }
  }

  /// A message names the token that does not fit as all tokens would scan it.
  ANOA_COLD void rescan_failed_slot() {
    Lexeme found = slots[at].lexeme;
    if (!context || found.begin == found.end || found.kind == unclosed_mode)
      return;
    slots.truncate(at);
    points.truncate(at + 1);
    read(found.begin);
  }

  /// After a repair, soft tokens may be others. Drops the slots from `untouched` on, of which the
  /// first was slot `resume` before the repair.
  ANOA_COLD void forget_read_ahead(std::size_t resume) {
    if (!context)
      return;
    ScanPoint point = points[resume];
    slots.truncate(untouched);
    points.truncate(resume < untouched ? resume : untouched);
    while (points.size() <= untouched)
      points.push(point);
  }

  /// From the next slot on, the tokens of `%layout` are `lines`, and not those of the source.
  ANOA_COLD void replace_lines(const Buffer<Lexeme>& lines) {
    has_own_lines = true;
    if (context) {
      slots.truncate(at);
      points.truncate(at + 1);
      return context->replace_lines(lines, points[at].offset);
    }
    while (slots.size() > at)
      later.push(slots.pop());
    for (std::size_t i = lines.size(); i-- > 0;)
      own_lines.push(lines[i]);
  }

  ANOA_COLD void read_with_own_lines() {
    while (later.empty() || common.scanner.layout.makes(later.back().lexeme.kind)) {
      if (later.empty())
        later.push({source->next(), 0, none});
      else
        later.pop();
    }
    // These lie before the next slot, or within a token that an action has made longer.
    while (!own_lines.empty() && own_lines.back().begin < end_before(slots.size()))
      own_lines.pop();
    Lexeme next = later.back().lexeme;
    bool is_due = !own_lines.empty() && own_lines.back().begin < next.begin + !is_cut_off(next);
    append(is_due ? own_lines.pop() : later.pop().lexeme);
  }

  /// Moves the slots that are far ahead to `later`. Each commit and each repair slides all slots,
  /// which would take quadratic time after a search that has read a long way.
  ANOA_COLD void put_back() {
    while (!context && slots.size() > at + most_ahead) {
      TokenSlot slot = slots.pop();
      if (has_own_lines && common.scanner.layout.makes(slot.lexeme.kind))
        own_lines.push(slot.lexeme);
      else
        later.push(slot);
    }
  }

  /// Reads ahead as needed. Past the end it gives the end token again.
  ANOA_NOINLINE Lexeme peek(std::size_t index) {
    while (index >= slots.size() && (slots.empty() || slots.back().lexeme.kind != end_token))
      read();
    return slots[index < slots.size() ? index : slots.size() - 1].lexeme;
  }

  Config shift(Config from, std::uint32_t token) {
    return token < common.names.token_count ? parser.shift(from, token) : none;
  }

  /// Parses the slots that there are. Gives false, with `failure` set, at one that does not fit.
  ANOA_NOINLINE bool run() {
    while (at < slots.size()) {
      TokenSlot& slot = slots[at];
      slot.before = config;
      if (slot.is_skipped()) {
        ++at;
        continue;
      }
      Config next = shift(config, slot.lexeme.kind);
      if (next >= stack_overflow) {
        failure = next;
        return false;
      }
      config = next;
      if (++at >= slots_per_commit && slot.lexeme.kind != end_token)
        commit(at - look_back);
    }
    return true;
  }

  bool has_accepted() const { return at > 0 && slots[at - 1].lexeme.kind == end_token; }

  /// Goes back to the moment before slot `index`.
  ANOA_COLD void back_up(std::size_t index) {
    ANOA_ASSERT(index <= at);
    if (index < at)
      config = slots[index].before;
    parser.rewind(config);
    at = index;
  }

  /// Makes the first `count` slots final and drops them. Skipped tokens enter the tree with the
  /// token after them, so it takes a few more rather than end on one.
  ANOA_NOINLINE void commit(std::size_t count) {
    ANOA_ASSERT(count <= at && (count != 0 || at == 0));
    while (count < at && slots[count - 1].is_skipped())
      ++count;
    back_up(count);
    config = parser.commit(config, slots.begin());
    Buffer<Lexeme> opened;
    brackets.truncate(match_brackets(count, opened));
    for (const Lexeme& bracket : opened)
      brackets.push(bracket);
    committed_kind = kind_before(count);
    committed_end = end_before(count);
    untouched = untouched > count ? untouched - count : 0;
    quiet_until = quiet_until > count ? quiet_until - count : 0;
    slots.slide(count, 0);
    if (context)
      points.slide(count, 0);
    at = 0;
  }

  /// Gives the number of `brackets` that the first `count` slots leave open, and adds those that
  /// they open themselves to `opened`.
  ANOA_NOINLINE std::size_t match_brackets(std::size_t count, Buffer<Lexeme>& opened) const {
    const Column& closer = common.hints.closer;
    std::size_t kept = brackets.size();
    std::uint32_t previous = committed_kind;
    for (const TokenSlot* slot = slots.begin(); slot != slots.begin() + count; ++slot) {
      std::uint32_t kind = slot->lexeme.kind;
      if (slot->is_skipped())
        continue;
      if (kind == error_token) {
        // It is not known how many brackets an error rule dropped. Forget them all, so that no
        // message points to the wrong one.
        opened.truncate(kept = 0);
      } else if (!opened.empty() && closer[opened.back().kind] == kind) {
        opened.pop();
      } else if (opened.empty() && kept != 0 && closer[brackets[kept - 1].kind] == kind) {
        --kept;
      } else if (closer[kind] != 0 && (previous != closer[kind] || !common.hints.is_tag(kind))) {
        opened.push(slot->lexeme);
      }
      previous = kind;
    }
    return kept;
  }

  /// The last token that the parser took before slot `index`.
  std::uint32_t kind_before(std::size_t index) const {
    while (index > 0 && slots[index - 1].is_skipped())
      --index;
    return index == 0 ? committed_kind : slots[index - 1].lexeme.kind;
  }

  /// The opener whose closer is the last token, if its tag comes next; or else the end token.
  ANOA_COLD Lexeme awaits_tag() const {
    if (at == 0 || slots[at - 1].is_skipped())
      return {};
    Buffer<Lexeme> opened;
    std::size_t kept = match_brackets(at - 1, opened);
    Lexeme opener = !opened.empty() ? opened.back() : kept != 0 ? brackets[kept - 1] : Lexeme{};
    const Hints& hints = common.hints;
    return hints.is_tag(opener.kind) && hints.closer[opener.kind] == kind_before(at) ? opener
                                                                                     : Lexeme{};
  }

  /// Where the token before slot `index` ends.
  ANOA_COLD std::size_t end_before(std::size_t index) const {
    index -= index > 0 && slots[index - 1].lexeme.kind == unclosed_mode;
    return index == 0 ? committed_end : slots[index - 1].lexeme.end;
  }

  const CommonTables& common;
  Recognizer& parser;
  TokenSource* source = nullptr;
  /// Only with soft tokens: the scanner, and its state before each slot and after the last.
  ContextSource* context = nullptr;
  Buffer<ScanPoint> points;

  Buffer<TokenSlot> slots;
  /// Those that were put back, the next one last.
  Buffer<TokenSlot> later;
  /// What `replace_lines` was given and is not yet read, the next one last.
  Buffer<Lexeme> own_lines;
  bool has_own_lines = false;
  /// The next slot to parse, and the parser before it.
  std::size_t at = 0;
  Config config = 0;
  /// 0, or what the last shift that failed gave: `none`, `stack_overflow` or `overworked`.
  Config failure = 0;
  /// The first slot after the last repair. No later repair may start before it.
  std::size_t untouched = 0;
  /// An error before this slot is taken for part of the last one.
  std::size_t quiet_until = 0;

  /// The brackets that were open at the last commit, outermost first.
  Buffer<Lexeme> brackets;
  /// The last committed token, and where it ends.
  std::uint32_t committed_kind = none;
  std::size_t committed_end = 0;
};

} // namespace anoa::rt

#endif
