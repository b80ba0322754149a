#include "Forest.h"

#include "llvm/ADT/APInt.h"
#include "llvm/ADT/StringExtras.h"

#include <cassert>

namespace anoa::course {

class ForestBuilder {
public:
  ForestBuilder(const Net& net, const EarleyVector& vector, llvm::ArrayRef<TokenId> tokens)
      : net(net), tokens(tokens), sets(vector), finals(vector.size()), entering(net.states.size()) {
    for (StateId state : net.states.ids())
      for (const Arc& arc : net.states[state].arcs)
        entering[arc.target].emplace_back(state, arc.symbol);
    for (auto [set, ending] : llvm::zip(sets, finals)) {
      llvm::sort(set);
      for (EarleyItem item : set)
        if (net.states[item.state].isFinal())
          ending.push_back({net.states[item.state].machine, item.origin, item.state});
      llvm::sort(ending);
    }
  }

  std::optional<Forest> build(RuleId entry, size_t mostSteps) {
    forest.nodes.push_back({{}, {{}}});
    auto end = static_cast<unsigned>(tokens.size());
    if (sets.size() <= end || endings(entry, end, 0, 0).empty())
      return std::move(forest);

    enum class Mark { New, Open, Done };
    std::vector<Mark> marks{Mark::Done};
    std::vector<uint32_t> pending{nodeFor({entry.index() | RuleKey, 0, end})};
    while (!pending.empty()) {
      marks.resize(forest.nodes.size());
      uint32_t node = pending.back();
      if (marks[node] != Mark::New) {
        if (std::exchange(marks[node], Mark::Done) == Mark::Open)
          forest.order.push_back(node);
        pending.pop_back();
        continue;
      }
      marks[node] = Mark::Open;
      std::vector<Forest::PackedNode> alternatives = alternativesOf(keys[node]);
      size += alternatives.size();
      if (size > mostSteps / StepsPerPackedNode)
        return std::nullopt;
      marks.resize(forest.nodes.size());
      for (Forest::PackedNode alternative : alternatives) {
        for (uint32_t part : {alternative.before, alternative.child}) {
          forest.hasCycle |= marks[part] == Mark::Open;
          if (marks[part] == Mark::New)
            pending.push_back(part);
        }
      }
      forest.nodes[node].alternatives = std::move(alternatives);
    }
    return std::move(forest);
  }

private:
  /// It is looked up, kept, and multiplied out in long numbers.
  static constexpr size_t StepsPerPackedNode = 16;
  static constexpr uint32_t RuleKey = 1U << 30;

  /// A machine state, or a rule with RuleKey; and where it starts and ends.
  using Key = std::tuple<uint32_t, unsigned, unsigned>;
  using Ending = std::tuple<RuleId, unsigned, StateId>;

  uint32_t nodeFor(Key key) {
    auto [entry, isNew] = known.try_emplace(key, forest.nodes.size());
    if (isNew) {
      uint32_t what = std::get<0>(key);
      forest.nodes.push_back({(what & RuleKey) != 0 ? RuleId(what & ~RuleKey) : RuleId(), {}});
      keys.push_back(key);
    }
    return entry->second;
  }

  /// The final items of `rule` at `end` that start at `first` to `last`.
  llvm::ArrayRef<Ending> endings(RuleId rule, unsigned end, unsigned first, unsigned last) const {
    auto from = llvm::lower_bound(finals[end], Ending{rule, first, StateId(0)});
    auto to = llvm::lower_bound(finals[end], Ending{rule, last + 1, StateId(0)});
    return {std::to_address(from), std::to_address(to)};
  }

  std::vector<Forest::PackedNode> alternativesOf(Key key) {
    auto [what, origin, end] = key;
    std::vector<Forest::PackedNode> alternatives;
    if ((what & RuleKey) != 0) {
      // A Bison file may repeat a production, and each copy makes a tree.
      for (auto [rule, from, state] : endings(RuleId(what & ~RuleKey), end, origin, origin))
        alternatives.insert(alternatives.end(), net.states[state].exits.size(),
                            {nodeFor({state.index(), origin, end}), 0});
      return alternatives;
    }
    if (entering[StateId(what)].empty())
      return {{}};
    for (auto [source, symbol] : entering[StateId(what)]) {
      EarleyItem before{source, origin};
      if (symbol.isToken()) {
        if (end > origin && tokens[end - 1] == symbol && llvm::binary_search(sets[end - 1], before))
          alternatives.push_back({nodeFor({source.index(), origin, end - 1}), 0});
        continue;
      }
      std::optional<unsigned> tried;
      for (auto [rule, middle, state] : endings(symbol.rule(), end, origin, end))
        if (std::exchange(tried, middle) != middle && llvm::binary_search(sets[middle], before))
          alternatives.push_back({nodeFor({source.index(), origin, middle}),
                                  nodeFor({rule.index() | RuleKey, middle, end})});
    }
    return alternatives;
  }

  const Net& net;
  llvm::ArrayRef<TokenId> tokens;
  EarleyVector sets;
  std::vector<std::vector<Ending>> finals;
  IdVector<StateId, std::vector<std::pair<StateId, Symbol>>> entering;

  Forest forest;
  llvm::DenseMap<Key, uint32_t> known;
  std::vector<Key> keys{{}};
  size_t size = 0;
};

std::optional<Forest> Forest::build(const Net& net, RuleId entry, const EarleyVector& vector,
                                    llvm::ArrayRef<TokenId> tokens, size_t mostSteps) {
  return ForestBuilder(net, vector, tokens).build(entry, mostSteps);
}

std::string Forest::count() const {
  if (order.empty() || hasCycle)
    return hasCycle ? "infinite" : "0";
  std::vector<llvm::APInt> counts(nodes.size(), llvm::APInt(1, 1));
  for (uint32_t node : order) {
    unsigned bits = 0;
    for (PackedNode alternative : nodes[node].alternatives)
      bits = std::max(bits, counts[alternative.before].getBitWidth() +
                                counts[alternative.child].getBitWidth());
    // Room for the carries of the sum.
    bits += 32;
    llvm::APInt sum(bits, 0);
    for (PackedNode alternative : nodes[node].alternatives)
      sum += counts[alternative.before].zext(bits) * counts[alternative.child].zext(bits);
    counts[node] = sum.trunc(sum.getActiveBits());
  }
  return llvm::toString(counts[order.back()], 10, false);
}

std::vector<rt::TreeBuilder> Forest::trees(size_t limit, Lexemes input) const {
  if (order.empty())
    return {};
  /// One tree of a node: an alternative, and the index of a tree of each of its two parts. Those
  /// were found earlier, so the tree is finite even if the forest has a cycle.
  struct Subtree {
    size_t alternative = 0;
    size_t beforeRank = 0;
    size_t childRank = 0;
  };
  std::vector<std::vector<Subtree>> found(nodes.size());
  found[0].resize(1);
  // For each alternative, how many trees of its two parts it has combined.
  std::vector<std::vector<std::pair<size_t, size_t>>> used(nodes.size());
  for (bool grew = true; grew && found[order.back()].size() < limit;) {
    grew = false;
    for (uint32_t node : order) {
      used[node].resize(nodes[node].alternatives.size());
      for (auto [index, alternative, done] :
           llvm::enumerate(nodes[node].alternatives, used[node])) {
        std::pair sizes(found[alternative.before].size(), found[alternative.child].size());
        for (size_t i = 0; i < sizes.first && found[node].size() < limit; ++i) {
          for (size_t j = i < done.first ? done.second : 0;
               j < sizes.second && found[node].size() < limit; ++j) {
            found[node].push_back({index, i, j});
            grew = true;
          }
        }
        done = sizes;
      }
    }
  }

  /// Closes the rule `closes`, which began when the tree had the size `rank`. With no such rule, it
  /// walks tree number `rank` of `node`, or adds the next token if `node` is 0.
  struct Task {
    uint32_t node;
    size_t rank;
    RuleId closes;
  };
  std::vector<rt::TreeBuilder> result(found[order.back()].size());
  for (auto [rank, tree] : llvm::enumerate(result)) {
    const rt::Lexeme* next = input.begin();
    for (std::vector<Task> tasks{{order.back(), rank, {}}}; !tasks.empty();) {
      Task task = tasks.back();
      tasks.pop_back();
      if (task.closes) {
        tree.close(task.closes.index(), task.rank);
      } else if (task.node == 0) {
        assert(next != input.end() && "a tree has one leaf for each token");
        tree.leaf(next->kind, next->begin, next->end);
        next += next->kind != rt::end_token;
      } else {
        auto [index, beforeRank, childRank] = found[task.node][task.rank];
        const Node& node = nodes[task.node];
        PackedNode alternative = node.alternatives[index];
        if (alternative.before == 0)
          continue;
        tasks.push_back({alternative.child, node.rule ? tree.size() : childRank, node.rule});
        tasks.push_back({alternative.before, beforeRank, {}});
      }
    }
  }
  return result;
}

} // namespace anoa::course
