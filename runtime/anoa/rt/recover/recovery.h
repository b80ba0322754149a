// Drives a parser over a whole input: at each error it reports, mends the tokens and goes on.
#ifndef ANOA_RUNTIME_RECOVERY_H
#define ANOA_RUNTIME_RECOVERY_H

#include "messages.h"

namespace anoa::rt {

enum class Outcome {
  /// The input has no syntax error.
  accepted,
  /// `error` rules dealt with every error, so the tree fits the grammar and can be evaluated.
  recovered,
  /// The tree has marks of repairs, and must not be evaluated.
  repaired,
  /// The input or the stack passed its limit, and there is no tree.
  refused
};

class Recovery {
public:
  /// `parser` adds to `tree`, if there is one, when it commits. `root` is the entry rule.
  Recovery(const CommonTables& common, Recognizer& parser, std::string_view text,
           const Limits& limits, TreeBuilder* tree, std::uint32_t root)
      : window_(common, parser), text_(text), limits_(limits), tree_(tree), root_(root) {
    if (tree && limits_.input > TreeBuilder::max_input)
      limits_.input = TreeBuilder::max_input;
  }

  ANOA_NOINLINE void advance(const Lexeme* first, const Lexeme* last) {
    for (; first != last && text_.size() <= limits_.input; ++first) {
      window_.append(*first);
      if (window_.failure == 0)
        window_.run();
    }
  }

  ANOA_NOINLINE Outcome finish(TokenSource& source, Report& report) {
    Messages messages(window_.common, text_, report);
    if (text_.size() > limits_.input) {
      messages.start({limits_.input, limits_.input})
          << "the input is longer than the limit of " << limits_.input << " bytes";
      return Outcome::refused;
    }
    window_.source = &source;
    while (!window_.has_accepted()) {
      if (window_.at == window_.slots.size())
        window_.read();
      if (window_.run())
        continue;
      if (window_.failure == stack_overflow) {
        Lexeme found = window_.peek(window_.at);
        messages.start({found.begin, found.end})
            << "the input is nested too deeply: the limit is " << limits_.stack
            << " entries on the parser's stack";
        return Outcome::refused;
      }
      if (!recover(messages, report))
        break;
      window_.put_back();
    }
    // The tree needs the tokens of the part that is not checked, but not what their actions say.
    std::size_t said = report.diagnostics.size();
    if (tree_)
      finish_tree();
    while (report.diagnostics.size() > said)
      report.diagnostics.pop_back();
    if (outcome_ != Outcome::accepted)
      report.incomplete = is_incomplete_;
    return outcome_;
  }

private:
  /// Gives false if parsing stops here.
  ANOA_COLD bool recover(Messages& messages, Report& report) {
    Lexeme found = window_.peek(window_.at);
    bool is_first = outcome_ == Outcome::accepted;
    // A poor repair can cause more syntax errors, but not text that is no token.
    bool is_new = window_.at >= (found.kind == no_match && !is_first ? window_.untouched + 1
                                                                     : window_.quiet_until);
    Outcome before = outcome_;
    outcome_ = Outcome::repaired;
    if (is_new && errors_++ >= limits_.errors && !is_first)
      return stop(messages, found, limits_.errors > 1 ? "too many errors; " : "");

    std::size_t flawed = 0;
    Flaw flaw = find_flaw_before(flawed);
    bool has_flaw = flaw.pattern != none;
    if (has_flaw)
      window_.back_up(flawed);
    RepairSearch search(window_, credit_);
    Buffer<bool> expected;
    find_expected(search, expected, is_first ? &report : nullptr);
    if (is_first)
      is_incomplete_ = has_flaw ? flaw.at == text_.size()
                                : found.kind == end_token || found.kind == unclosed_mode;
    if (is_first && messages.blames_utf16(found))
      return false;

    std::size_t flaw_end = window_.at;
    while (has_flaw && window_.peek(flaw_end).begin < flaw.end &&
           window_.peek(flaw_end).kind != end_token)
      ++flaw_end;
    std::size_t resume = find_error_rule(search, flaw_end);
    if (resume == none && !has_flaw)
      search.search();

    if (is_new && has_flaw)
      messages.report_flaw(window_.peek(flawed).begin, flaw);
    else if (is_new && found.kind >= window_.common.names.token_count)
      messages.report_invalid(found, expected);
    else if (is_new)
      messages.report_syntax(window_, search, expected);

    Repair& repair = search.best;
    if (credit_ <= 0)
      return found.kind != end_token && stop(messages, found, "");
    if (resume != none) {
      outcome_ = before == Outcome::repaired ? before : Outcome::recovered;
      apply_error_rule(resume);
      return true;
    }
    if (has_flaw) {
      repair.at = flawed;
      repair.deleted = flaw_end - flawed;
      std::uint32_t token = window_.common.scanner.token[flaw.pattern];
      if (token != 0 && expected[token])
        repair.inserted.push({token, none});
    }
    if (repair.cost() != 0)
      apply(repair);
    return repair.cost() != 0;
  }

  ANOA_COLD static bool stop(Messages& messages, const Lexeme& found, const char* why) {
    messages.start({found.begin, found.end}, Severity::note)
        << why << "the rest of the input is not checked";
    return false;
  }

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

  /// Looks for a flawed string or comment at the error. Its start may also have been taken for
  /// tokens, as `/` and `*` are, so the last few are tried too. Sets the slot where it starts.
  ANOA_COLD Flaw find_flaw_before(std::size_t& index) {
    const ScannerTables& scanner = window_.common.scanner;
    index = window_.at < window_.untouched + 3 ? window_.untouched : window_.at - 3;
    for (; index <= window_.at; ++index) {
      Lexeme lexeme = window_.peek(index);
      bool is_invalid = lexeme.kind == no_match;
      if (lexeme.begin < flawless_end_ || lexeme.begin >= lexeme.end || lexeme.end > text_.size())
        continue;
      for (std::uint32_t mode = 0; mode < scanner.mode_count && (is_invalid || mode == 0); ++mode) {
        Flaw flaw = find_flaw(scanner, text_, mode, lexeme.begin);
        flawless_end_ = flaw.end;
        if (flaw.pattern == none)
          continue;
        if (is_invalid ? mode == 0 || flaw.end == lexeme.end
                       : flaw.at >= lexeme.end && scanner.token[flaw.pattern] == 0)
          return flaw;
      }
    }
    return {none, 0, 0};
  }

  /// The slot, from `index` on, with which an `error` rule can go on; or `none`.
  ANOA_COLD std::size_t find_error_rule(RepairSearch& search, std::size_t index) {
    if (!window_.common.hints.has_error_rules || has_run_out_)
      return none;
    Config config = search.step(window_.config, error_token);
    for (; config != none && credit_ > 0 && !has_run_out_; ++index) {
      std::uint32_t token = window_.peek(index).kind;
      if (search.can_shift(config, token))
        return index;
      has_run_out_ = token == end_token;
    }
    return none;
  }

  /// Replaces the slots from the error up to `resume` by the error token.
  ANOA_COLD void apply_error_rule(std::size_t resume) {
    std::size_t at = window_.at, end = window_.end_before(resume);
    std::size_t begin = resume > at ? window_.slots[at].lexeme.begin : end;
    window_.back_up(at);
    window_.slots.slide(resume, at + 1);
    window_.slots[at] = {{error_token, begin < end ? begin : end, end}, 0, none};
    window_.untouched = at + 1;
    window_.quiet_until = at + 4;
  }

  ANOA_COLD void apply(const Repair& repair) {
    std::size_t error = window_.at, at = repair.at;
    window_.back_up(at);
    for (; at < repair.at + repair.deleted; ++at)
      window_.slots[at].mark = TreeNode::skipped_bit;
    std::size_t place = window_.end_before(at);
    window_.slots.slide(at, at + repair.inserted.size());
    for (const Insertion& insertion : repair.inserted)
      window_.slots[at++] = {{insertion.token, place, place}, TreeNode::missing_bit, none};
    error += repair.inserted.size();
    window_.untouched = at;
    window_.quiet_until = (at > error ? at : error) + 2;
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
  std::ptrdiff_t credit_ = 20000000;
  /// Text before this has been searched for flaws.
  std::size_t flawless_end_ = 0;
  /// An `error` rule has looked through all the input that is left for a way to go on.
  bool has_run_out_ = false;
};

} // namespace anoa::rt

#endif
