// Drives a parser over a whole input: at each error it reports, mends the tokens and goes on.
//
// The parser only takes a token or refuses it (window.h). When it refuses one, Recovery works out
// what was expected, and mends the input in the first of three ways that applies:
//
//   an `error` rule      x = 1 + + 2;     The grammar says how to go on. The tokens up to one that
//                                         fits after `error` are replaced by that token.
//   a flawed token       x = "a\qb";      A string or comment begins well and then goes wrong. It
//                                         is reported as a whole, and replaced by the token it was
//                                         to be.
//   a repair             x = (1 + 2;      The cheapest tokens to delete and insert (repair.h).
//
// An error that follows closely on another is mended but not reported, since the first is its
// likely cause. Each mending lets the parser get past the error, and the searches share a bound on
// their work, so recovery always ends.
#ifndef ANOA_RUNTIME_RECOVERY_H
#define ANOA_RUNTIME_RECOVERY_H

#include "../parse/too_deep.h"
#include "messages.h"

namespace anoa::rt {

enum class Outcome {
  /// The input has no syntax error.
  accepted,
  /// `error` rules dealt with every error, so the tree fits the grammar and can be evaluated.
  recovered,
  /// The tree has marks of repairs, and must not be evaluated.
  repaired,
  /// The input, the stack or the work passed its limit, and there is no tree.
  refused
};

ANOA_COLD inline std::string too_many_readings(std::size_t most_work) {
  std::string message = "the input has too many readings up to here: the limit on work is ";
  append_number(message, most_work);
  return message.append(" steps");
}

class Recovery {
public:
  /// `parser` adds to `tree`, if there is one, when it commits. `root` is the entry rule.
  Recovery(const CommonTables& common, Recognizer& parser, std::string_view text,
           const Limits& limits, TreeBuilder* tree, std::uint32_t root)
      : window_(common, parser), text_(text), limits_(limits), tree_(tree), root_(root) {
    if (tree && limits_.input > TreeBuilder::max_input)
      limits_.input = TreeBuilder::max_input;
  }

  /// Parses these lexemes as far as they fit, and keeps the rest for `finish`.
  ANOA_NOINLINE void advance(const Lexeme* first, const Lexeme* last) {
    for (; first != last && text_.size() <= limits_.input; ++first) {
      window_.append(*first);
      if (window_.failure == 0)
        window_.run();
    }
  }

  /// Parses the rest of the input, and adds its errors to `report`.
  ANOA_NOINLINE Outcome finish(TokenSource& source, Report& report) {
    Messages messages(window_.common, text_, report);
    if (text_.size() > limits_.input) {
      messages.start({limits_.input, limits_.input})
          << "the input is longer than the limit of " << limits_.input << " bytes";
      return Outcome::refused;
    }
    window_.read_from(source);
    while (!window_.has_accepted()) {
      if (window_.at == window_.slots.size())
        window_.read(ContextSource::everywhere);
      if (window_.run())
        continue;
      if (window_.failure != none) {
        Lexeme found = window_.peek(window_.at);
        if (window_.failure == stack_overflow)
          report_full_stack(report, {found.begin, found.end}, limits_.stack);
        else
          messages.start({found.begin, found.end}) << too_many_readings(limits_.work).c_str();
        return Outcome::refused;
      }
      window_.rescan_failed_slot();
      if (outcome_ == Outcome::accepted && reads_lines_anew())
        continue;
      if (!recover(messages, report))
        break;
      window_.put_back();
    }
    if (window_.has_own_lines && outcome_ == Outcome::accepted) {
      // The guess was too kind. That takes a grammar whose brackets need not match.
      messages.start({first_found_.begin, first_found_.end}) << "unexpected " << first_found_;
      outcome_ = Outcome::repaired;
    }
    // The tree needs the tokens of the part that is not checked. Scanning them may run scanner
    // actions, whose messages are dropped.
    std::size_t said = report.diagnostics.size();
    if (tree_)
      finish_tree();
    while (report.diagnostics.size() > said)
      report.diagnostics.pop_back();
    if (outcome_ != Outcome::accepted)
      report.incomplete = is_incomplete_ || ends_in_lines_;
    return outcome_;
  }

private:
  /// The work that all searches together may do beyond that of usual shifts. It runs out only where
  /// single shifts are slow, as on a very deep stack, and then ends the parse instead of a long
  /// wait.
  static constexpr std::ptrdiff_t search_credit = 20000000;
  /// The start of a flawed comment may have been taken for tokens, as `/` and `*` are. So many
  /// before the error are tried as its start.
  static constexpr std::size_t tokens_in_opener = 3;
  /// Tokens that must fit before the next error is reported. After `error` they are three, as in
  /// Yacc. A repair needs fewer, because its search has already tried what follows.
  static constexpr std::size_t quiet_after_error_rule = 3;
  static constexpr std::size_t quiet_after_repair = 2;

  /// A flawed string or comment, which the scanner has cut into the slots [first, end).
  struct FlawedToken {
    Flaw flaw;
    std::size_t first;
    std::size_t end;

    explicit operator bool() const { return flaw.pattern != none; }
  };

  /// At the first error under `%layout`. If brackets do not match, it guesses where lines end, and
  /// the parser then tries the last line again.
  ANOA_COLD bool reads_lines_anew() {
    const LayoutTables& layout = window_.common.scanner.layout;
    if (!layout.is_used() || window_.has_own_lines)
      return false;
    first_found_ = window_.peek(window_.at);
    std::size_t next =
        window_.at + (first_found_.kind == layout.newline && first_found_.begin == text_.size());
    while (window_.peek(next).kind == layout.dedent)
      ++next;
    ends_in_lines_ = window_.peek(next).kind == end_token;
    return layout.guess_line_ends(window_, text_);
  }

  /// Reports and mends the error at the window's next slot. Gives false if parsing stops here.
  ANOA_COLD bool recover(Messages& messages, Report& report) {
    Lexeme found = window_.peek(window_.at);
    Outcome before = outcome_;
    bool is_first = before == Outcome::accepted;
    bool is_reported = !is_follow_up(found, is_first);
    outcome_ = Outcome::repaired;
    if (is_reported && errors_++ >= limits_.errors && !is_first)
      return stop(messages, found, limits_.errors > 1 ? "too many errors; " : "");

    FlawedToken flawed = find_flawed_token();
    if (flawed)
      window_.back_up(flawed.first);
    RepairSearch search(window_, credit_);
    Buffer<bool> expected;
    find_expected(search, expected, is_first ? &report : nullptr);
    if (is_first) {
      is_incomplete_ = flawed ? flawed.flaw.at == text_.size()
                              : found.kind == end_token || found.kind == unclosed_mode;
      if (messages.blames_utf16(found))
        return false;
    }

    flawed.end = flawed ? first_slot_after(flawed.flaw.end) : window_.at;
    std::size_t resume = find_error_rule(search, flawed.end);
    if (resume == none && !flawed)
      search.search();
    if (is_reported)
      report_error(messages, found, flawed, search, expected);
    if (credit_ <= 0)
      return found.kind != end_token && stop(messages, found, "");

    if (resume != none) {
      outcome_ = before == Outcome::repaired ? before : Outcome::recovered;
      apply_error_rule(resume);
      return true;
    }
    Repair& repair = search.best;
    if (flawed)
      replace_flawed_token(flawed, expected, repair);
    if (repair.cost() == 0)
      return false;
    apply(repair);
    return true;
  }

  /// Whether the last mending is the likely cause of this error. It can cause more syntax errors,
  /// but not text that is no token, so that is excused only right after it.
  bool is_follow_up(const Lexeme& found, bool is_first) const {
    if (found.kind == no_match && !is_first)
      return window_.at <= window_.untouched;
    // A block that a repair has opened or closed also has its other end in the wrong place.
    const LayoutTables& layout = window_.common.scanner.layout;
    if (extra_blocks_ != 0 &&
        (found.kind == layout.dedent || found.kind == end_token ||
         (window_.at != 0 && window_.slots[window_.at - 1].lexeme.kind == layout.dedent)))
      return true;
    return window_.at < window_.quiet_until;
  }

  void report_error(Messages& messages, const Lexeme& found, const FlawedToken& flawed,
                    RepairSearch& search, Buffer<bool>& expected) {
    if (flawed)
      messages.report_flaw(window_.peek(flawed.first).begin, flawed.flaw);
    else if (found.kind >= window_.common.names.token_count)
      messages.report_invalid(window_, search, expected);
    else
      messages.report_syntax(window_, search, expected);
  }

  /// Says that parsing stops, and gives false.
  ANOA_COLD static bool stop(Messages& messages, const Lexeme& found, const char* why) {
    messages.start({found.begin, found.end}, Severity::note)
        << why << "the rest of the input is not checked";
    return false;
  }

  /// Sets a flag for each token that could come next, and lists those in `report` if there is one.
  ANOA_COLD void find_expected(RepairSearch& search, Buffer<bool>& expected, Report* report) const {
    const Names& names = window_.common.names;
    expected.zero(names.token_count);
    std::size_t count = 0;
    for (std::uint32_t token = 0; token < names.token_count; ++token)
      count += expected[token] = token != error_token && search.can_shift(window_.config, token);
    if (!report)
      return;
    report->expected = std::vector<std::string_view>(count);
    for (std::uint32_t token = names.token_count; token-- > 0;)
      if (expected[token])
        report->expected[--count] = names.descriptions[token];
  }

  /// Looks at the slot of the error and the few before it. Leaves `end` to the caller.
  ANOA_COLD FlawedToken find_flawed_token() {
    std::size_t at = window_.at;
    std::size_t index =
        at < window_.untouched + tokens_in_opener ? window_.untouched : at - tokens_in_opener;
    for (; index <= at; ++index)
      if (Flaw flaw = find_flaw_from(window_.peek(index)); flaw.pattern != none)
        return {flaw, index, index};
    return {{none, 0, 0}, at, at};
  }

  /// The flaw of a string or comment that begins where `lexeme` does, if there is one.
  Flaw find_flaw_from(const Lexeme& lexeme) {
    const ScannerTables& scanner = window_.common.scanner;
    if (lexeme.begin < flawless_end_ || lexeme.begin >= lexeme.end || lexeme.end > text_.size())
      return {none, 0, 0};
    // The scanner's mode at the time is not known. For text that is no token each one is tried, and
    // another than the main mode is believed only if it stops where the scanner did.
    bool is_invalid = lexeme.kind == no_match;
    for (std::uint32_t mode = 0; mode < scanner.mode_count && (is_invalid || mode == 0); ++mode) {
      Flaw flaw = find_flaw(scanner, text_, mode, lexeme.begin);
      flawless_end_ = flaw.end;
      if (flaw.pattern == none)
        continue;
      // A valid token is given up only for a comment that goes on beyond it.
      if (is_invalid ? mode == 0 || flaw.end == lexeme.end
                     : flaw.at >= lexeme.end && scanner.token[flaw.pattern] == 0)
        return flaw;
    }
    return {none, 0, 0};
  }

  /// The first slot, from the next one on, that begins at `offset` or later, or that ends the
  /// input.
  std::size_t first_slot_after(std::size_t offset) {
    std::size_t index = window_.at;
    while (window_.peek(index).begin < offset && window_.peek(index).kind != end_token)
      ++index;
    return index;
  }

  /// Makes `repair` delete the pieces, and insert the token that they were to be if that fits here.
  void replace_flawed_token(const FlawedToken& flawed, const Buffer<bool>& expected,
                            Repair& repair) const {
    repair.at = flawed.first;
    repair.deleted = flawed.end - flawed.first;
    std::uint32_t token = window_.common.scanner.token[flawed.flaw.pattern];
    if (token != 0 && expected[token])
      repair.inserted.push({token, none});
  }

  /// The slot, from `index` on, with which an `error` rule can go on; or `none`.
  ANOA_COLD std::size_t find_error_rule(RepairSearch& search, std::size_t index) {
    if (!window_.common.hints.has_error_rules || has_run_out_)
      return none;
    Config config = search.step(window_.config, error_token);
    for (; config != none && credit_ > 0 && !has_run_out_; ++index) {
      std::uint32_t token = window_.peek(index).kind;
      if (search.can_go_on(config, index))
        return index;
      has_run_out_ = token == end_token;
    }
    return none;
  }

  /// Replaces the slots from the error up to `resume` by the error token.
  ANOA_COLD void apply_error_rule(std::size_t resume) {
    std::size_t at = window_.at, end = window_.end_before(resume);
    ANOA_ASSERT(at <= resume && resume < window_.slots.size());
    std::size_t begin = resume > at ? window_.slots[at].lexeme.begin : end;
    window_.back_up(at);
    window_.slots.slide(resume, at + 1);
    window_.slots[at] = {{error_token, begin < end ? begin : end, end}, 0, none};
    window_.untouched = at + 1;
    window_.quiet_until = window_.untouched + quiet_after_error_rule;
    window_.forget_read_ahead(resume);
  }

  /// Deleted tokens stay in the window, marked as skipped, so that the tree keeps all the text.
  ANOA_COLD void apply(const Repair& repair) {
    ANOA_ASSERT(window_.untouched <= repair.at && repair.at <= window_.at);
    std::size_t error = window_.at, at = repair.at;
    window_.back_up(at);
    const LayoutTables& layout = window_.common.scanner.layout;
    for (; at < repair.at + repair.deleted; ++at) {
      window_.slots[at].mark = TreeNode::skipped_bit;
      extra_blocks_ -= layout.blocks_opened_by(window_.slots[at].lexeme.kind);
    }
    for (const Insertion& insertion : repair.inserted)
      extra_blocks_ += layout.blocks_opened_by(insertion.token);
    std::size_t place = window_.end_before(at);
    window_.slots.slide(at, at + repair.inserted.size());
    for (const Insertion& insertion : repair.inserted)
      window_.slots[at++] = {{insertion.token, place, place}, TreeNode::missing_bit, none};
    error += repair.inserted.size();
    window_.untouched = at;
    window_.quiet_until = (at > error ? at : error) + quiet_after_repair;
    window_.forget_read_ahead(repair.at + repair.deleted);
  }

  /// What the parser did not take goes under the root, as skipped tokens.
  ANOA_COLD void finish_tree() {
    bool has_accepted = window_.has_accepted();
    std::size_t count = window_.at;
    while (count > 0 && window_.slots[count - 1].is_skipped())
      --count;
    window_.back_up(count);
    window_.commit(count);
    if (has_accepted)
      return;
    for (std::size_t i = 0; window_.peek(i).kind != end_token; ++i)
      add_leaf(*tree_, {window_.peek(i), TreeNode::skipped_bit, none});
    add_rule(*tree_, root_ | TreeNode::unfinished_bit, 0);
  }

  Window window_;
  std::string_view text_;
  Limits limits_;
  TreeBuilder* tree_;
  std::uint32_t root_;

  Outcome outcome_ = Outcome::accepted;
  std::size_t errors_ = 0;
  /// The first error is that the input ends.
  bool is_incomplete_ = false;
  /// Under `%layout`: what the parser first refused, and whether only the end of the input made
  /// that.
  Lexeme first_found_;
  bool ends_in_lines_ = false;
  /// The blocks of `%layout` that repairs have opened, less those that they have closed.
  std::ptrdiff_t extra_blocks_ = 0;
  std::ptrdiff_t credit_ = search_credit;
  /// Text before this has been searched for flaws. Searching it again could take quadratic time.
  std::size_t flawless_end_ = 0;
  /// An `error` rule has found nothing to go on with up to the end of the input, so none is tried
  /// again.
  bool has_run_out_ = false;
};

} // namespace anoa::rt

#endif
