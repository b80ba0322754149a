// A parser for any context-free grammar. It is used as `Replay` is, and gives the same messages and
// the same kind of tree.
//
//   rt::Outcome outcome = rt::Earley(tables, 0, text, limits, tree).finish(scanner, result);
#ifndef ANOA_RUNTIME_EARLEY_H
#define ANOA_RUNTIME_EARLEY_H

#include "../recover/recovery.h"
#include "chart.h"

namespace anoa::rt {

/// A Config is a set of the chart, with the token after it. Until the input is accepted, the tree
/// holds only the tokens.
class ChartParser final : public Recognizer {
public:
  ChartParser(const EarleyTables& tables, std::size_t entry, const Limits& limits,
              TreeBuilder& tree)
      : chart_(tables, entry), most_depth_(limits.stack), most_work_(limits.work), tree_(tree) {
    tree_sizes_.push(0);
    ample_work = 256; // Making a set takes many times the work of a shift.
  }

  ANOA_NOINLINE Config shift(Config config, std::uint32_t token) override {
    Config next = token == end_token ? read_end(config) : read(config, token);
    return next == none && token == error_token && config != 0 ? pop_to_error(config) : next;
  }

  void rewind(Config config) override { chart_.rewind(config); }

  ANOA_NOINLINE Config commit(Config config, const TokenSlot* slot) override {
    while (tree_sizes_.size() <= config) {
      auto set = static_cast<std::uint32_t>(tree_sizes_.size());
      bool is_end = chart_.sets[set].token == end_token;
      if (is_end && set == config)
        build_tree(chart_.items[chart_.acceptor(set)].child);
      slot = is_end && set != config
                 ? add_end_in_rule(tree_, slot)
                 : add_token(tree_, slot, tree_sizes_[chart_.sets[set].previous]);
      tree_sizes_.push(static_cast<std::uint32_t>(tree_.size()));
    }
    return config;
  }

  /// The outermost nodes of the tree whose children could have been others.
  Buffer<TreeNode> ambiguities;

private:
  Config read(Config config, std::uint32_t token) {
    Config next = chart_.add_set(config, token);
    work = chart_.work;
    bool fits = chart_.reader(next) != none;
    Config result = !fits                                    ? none
                    : chart_.is_overworked(next, most_work_) ? overworked
                    : chart_.deepest > most_depth_           ? stack_overflow
                                                             : next;
    if (result != next)
      chart_.rewind(next - 1);
    return result;
  }

  /// It ends, since no grammar has a loop on `EOF` alone.
  Config read_end(Config set) {
    auto newest = static_cast<Config>(chart_.sets.size() - 1);
    while ((set = read(set, end_token)) < stack_overflow)
      if (chart_.acceptor(set) != none)
        return set;
    chart_.rewind(newest);
    return set;
  }

  /// Goes back child by child through the open calls, as popping a shift-reduce stack does. At each
  /// place the error token must follow that very child, and not a rule that would end there.
  ANOA_COLD Config pop_to_error(Config set) {
    for (std::uint32_t item = chart_.reader(set); item != none; item = chart_.before(item)) {
      for (; item < chart_.first_item(set); ++chart_.work)
        set = chart_.sets[set].previous;
      Config next = read(chart_.sets[set].previous, error_token);
      if (next == stack_overflow || next == overworked)
        return next;
      if (next != none &&
          chart_.last_read(chart_.reader(next), next) == chart_.last_read(item, set))
        return next;
      if (next != none)
        chart_.rewind(next - 1);
    }
    return none;
  }

  ANOA_NOINLINE void build_tree(std::uint32_t root) {
    /// A child to add; or, once `first` is set, a rule to close.
    struct Task {
      std::uint32_t child;
      std::uint32_t first;
      bool is_reported;
    };
    TreeBuilder tokens = static_cast<TreeBuilder&&>(tree_);
    std::size_t next_token = 0;
    bool is_in_ambiguity = false;
    Buffer<Task> tasks;
    for (tasks.push({root, none, false}); !tasks.empty();) {
      Task task = tasks.pop();
      if ((task.child & Chart::token_bit) != 0) {
        TreeNode token;
        do {
          token = tokens[next_token++];
          tree_.leaf(token.symbol, token.begin, token.end);
        } while ((token.symbol & TreeNode::skipped_bit) != 0);
      } else if (task.first != none) {
        add_rule(tree_, chart_.rule_of(task.child), task.first);
        if (task.is_reported) {
          ambiguities.push(tree_[tree_.size() - 1]);
          is_in_ambiguity = false;
        }
      } else {
        chart_.unfold(task.child);
        const Chart::Completion& completion = chart_.completions[task.child];
        bool is_ambiguous = completion.is_ambiguous;
        std::size_t close = tasks.size();
        tasks.push({task.child, static_cast<std::uint32_t>(tree_.size()), false});
        for (const Chart::Item* item = &chart_.items[completion.item]; item->child != none;
             item = &chart_.items[item->previous]) {
          tasks.push({item->child, none, false});
          is_ambiguous |= item->is_ambiguous;
        }
        tasks[close].is_reported = is_ambiguous && !is_in_ambiguity;
        is_in_ambiguity |= is_ambiguous;
      }
    }
  }

  Chart chart_;
  std::size_t most_depth_;
  std::size_t most_work_;
  TreeBuilder& tree_;
  /// By committed set: the tokens up to and including its own.
  Buffer<std::uint32_t> tree_sizes_;
};

class Earley {
public:
  /// `entry` counts the entry rules in declared order, and `tree` is empty.
  Earley(const EarleyTables& tables, std::size_t entry, std::string_view text, const Limits& limits,
         TreeBuilder& tree)
      : tables_(tables), text_(text), most_warnings_(limits.errors),
        parser_(tables, entry, limits, tree),
        recovery_(tables, parser_, text, limits, &tree, tables.entry_rule[entry]) {}
  Earley(const Earley&) = delete;
  Earley& operator=(const Earley&) = delete;

  /// Parses the input and adds to `report` its errors, or warnings where it is ambiguous.
  ANOA_NOINLINE Outcome finish(TokenSource& source, Report& report) {
    Outcome outcome = recovery_.finish(source, report);
    Messages messages(tables_, text_, report);
    const Buffer<TreeNode>& nodes = parser_.ambiguities;
    for (std::size_t i = 0; i < nodes.size() && i < most_warnings_; ++i)
      if (outcome != Outcome::repaired)
        messages.start({nodes[i].begin, nodes[i].end}, Severity::warning)
            << "ambiguous input: this " << tables_.names.rules[nodes[i].number()]
            << " has more than one tree";
    return outcome;
  }

private:
  const EarleyTables& tables_;
  std::string_view text_;
  std::size_t most_warnings_;
  ChartParser parser_;
  Recovery recovery_;
};

} // namespace anoa::rt

#endif
