// Finds the comments of a finished tree, by scanning the text between its tokens again.
//
// So scanners skip a `%comment` as fast as any other text, however often they pass it. The tokens
// of the tree show which soft ones were taken, and actions have logged what they did.
#ifndef ANOA_RUNTIME_COMMENTS_H
#define ANOA_RUNTIME_COMMENTS_H

#include "../../tree.h"
#include "../scan/scan_state.h"
#include "../scan/soft.h"

namespace anoa::rt {

struct CommentTables {
  /// By pattern.
  const bool* is_comment = nullptr;
  /// There is one mode, no action, no `%more` and no comment of blanks alone. So only some gaps
  /// need a scan.
  bool is_plain = false;
};

class CommentFinder final : NextTokens {
public:
  CommentFinder(const CommonTables& tables, CommentTables comments, std::string_view text,
                EditLog* edits, TreeData& data)
      : tables_(tables), comments_(comments), text_(text), edits_(edits), data_(data),
        matcher_(tables.scanner, text), soft_(tables.soft, text), state_(text.size()),
        at_(first_offset(tables.scanner, text)) {}

  void run() {
    for (std::size_t i = 0; i < data_.size; ++i) {
      const TreeNode& node = data_.nodes[i];
      if (node.is_rule() || node.begin == node.end)
        continue;
      scan_gap(node.begin);
      if (data_.is_word(node))
        anchor_pending(TreeData::before(node.begin));
      pass_token(node);
    }
    scan_gap(text_.size());
    anchor_pending(TreeData::at_end);
  }

private:
  /// A comment that has pushed a mode. It goes on until that is popped, if no token comes first.
  struct Open {
    std::size_t comment = none;
    std::size_t outer_depth = 0;
  };

  bool has(std::uint32_t token) override { return token == taken_; }

  void scan_gap(std::size_t end) {
    std::size_t blanks = at_;
    while (comments_.is_plain && blanks < end && TreeData::is_blank(text_[blanks]))
      ++blanks;
    for (taken_ = none; blanks < end && at_ < end;)
      scan(end);
    at_ = end;
  }

  void pass_token(const TreeNode& token) {
    open_ = {};
    taken_ = token.number();
    if (taken_ == error_token) {
      while (at_ < token.end)
        scan(token.end);
      for (std::size_t i = data_.anchors.size(); i < data_.comments.size(); ++i)
        data_.anchors.push(TreeData::before(data_.comments[i].span.begin));
    } else if (!comments_.is_plain && taken_ != no_match) {
      while (at_ < token.end)
        scan(token.end);
    }
    at_ = token.end;
    open_ = {};
    if (data_.is_word(token))
      word_end_ = token.end;
  }

  /// The match that the parser's scanner took here. `end` is that of the token or the gap.
  Match match_as_parsed(std::size_t end) {
    std::uint32_t mode = state_.mode();
    auto is_refused = [&](const Match& found) {
      std::uint32_t token = matcher_.token_of(found);
      return tables_.soft.has(token) && token != taken_ && taken_ != error_token;
    };
    Match match = matcher_.match(mode, at_, &tables_.soft);
    if (match.is_deferred && !is_refused(match))
      match = matcher_.match(mode, at_);
    if (!is_refused(match))
      return match;
    Match instead = soft_.match_instead(mode, at_, matcher_.token_of(match), *this);
    matcher_.remember_match(mode, at_, instead.end,
                            match.pattern != none ? match.end : match.unclosed.end);
    // An action may have made the token of the tree out of the soft one.
    return taken_ != none && match.end == end && instead.end != end ? match : instead;
  }

  /// Takes one match, or gives up a mode. Only with a scanner of the user's own can it pass `end`.
  void scan(std::size_t end) {
    std::size_t begin = at_;
    std::size_t joined = state_.joined(begin);
    depth_before_ = joined == begin ? state_.depth() : depth_before_;
    Match match = match_as_parsed(end);
    if (match.pattern == none) {
      at_ = state_.pass_unmatched(matcher_, begin).end;
      return;
    }
    state_.begin(tables_.scanner, match.pattern, begin, match.end);
    for (Edit edit{}; edits_ && edits_->take_from(begin, edit);)
      if (state_.allows(edit))
        state_.apply(edit.kind, edit.argument);
    while (state_.has_lexeme())
      state_.take_lexeme();
    at_ = state_.match.end;
    if (at_ <= end && state_.match.kind == end_token)
      note_skipped(comments_.is_comment[match.pattern], joined);
  }

  void note_skipped(bool is_comment, std::size_t begin) {
    if (is_comment && open_.comment == none && state_.depth() > depth_before_)
      open_ = {data_.comments.size(), depth_before_};
    if (is_comment)
      data_.comments.push({text_.substr(begin, at_ - begin), {begin, at_}});
    if (open_.comment == none || state_.depth() > open_.outer_depth)
      return;
    data_.comments.truncate(open_.comment + 1);
    Comment& whole = data_.comments.back();
    whole = {text_.substr(whole.span.begin, at_ - whole.span.begin), {whole.span.begin, at_}};
    open_ = {};
  }

  /// The comments since the last word go with that while they are on its line, and then with
  /// `next`.
  void anchor_pending(std::uint64_t next) {
    std::size_t at = word_end_ - 1;
    bool is_on_line = word_end_ != 0;
    for (std::size_t i = data_.anchors.size(); i < data_.comments.size(); ++i) {
      for (; is_on_line && at < data_.comments[i].span.begin; ++at)
        is_on_line = text_[at] != '\n' && text_[at] != '\r';
      data_.anchors.push(is_on_line ? TreeData::after(word_end_) : next);
    }
  }

  const CommonTables& tables_;
  CommentTables comments_;
  std::string_view text_;
  EditLog* edits_;
  TreeData& data_;
  Matcher matcher_;
  SoftMatcher soft_;
  ScanState state_;
  std::size_t at_;
  /// The token of the tree at `at_`, or `none` in a gap.
  std::uint32_t taken_ = none;
  std::size_t word_end_ = 0;
  /// Of the stack of modes, before the latest match and any `%more` that it ends.
  std::size_t depth_before_ = 0;
  Open open_;
};

/// The tree is not labelled yet. `edits` is null if the scanner has no actions.
inline void find_comments(const CommonTables& tables, CommentTables comments, std::string_view text,
                          EditLog* edits, Tree& tree) {
  CommentFinder(tables, comments, text, edits, TreeAccess::data(tree)).run();
}

} // namespace anoa::rt

#endif
