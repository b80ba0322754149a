#include "Flowchart.h"

#include "PseudoCode.h"

#include "anoa/Automata/Automaton.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"

#include <map>

namespace anoa::course {
namespace {

using ChartNode = Flowchart::Node;
using NodeId = Flowchart::NodeId;
using Branch = Flowchart::Branch;

/// The search for structure is cubic at worst, and nobody reads a longer procedure.
constexpr size_t MostStructuredNodes = 600;
constexpr size_t MostNesting = 50;
/// A loop that begins with more nodes than this keeps them, where a shorter one repeats them before
/// the loop so as to begin with its test.
constexpr size_t MostRepeatedNodes = 8;

llvm::SmallVector<NodeId, 4> successorsOf(const ChartNode& node) {
  llvm::SmallVector<NodeId, 4> result;
  if (node.kind == ChartNode::Kind::Line)
    result.push_back(node.next);
  for (const Branch& branch : node.branches)
    if (!llvm::is_contained(result, branch.target))
      result.push_back(branch.target);
  if (node.otherwise && !llvm::is_contained(result, *node.otherwise))
    result.push_back(*node.otherwise);
  return result;
}

/// A test that only finds errors.
bool isGuard(const ChartNode& node) {
  return node.kind == ChartNode::Kind::Test && !node.otherwise && successorsOf(node).size() == 1;
}

/// The first node from `id` on that makes a choice, if it is near.
std::optional<NodeId> nearChoice(const Flowchart& chart, NodeId id) {
  for (size_t count = 0; count <= MostRepeatedNodes; ++count) {
    if (chart.nodes[id].kind != ChartNode::Kind::Line && !isGuard(chart.nodes[id]))
      return id;
    id = successorsOf(chart.nodes[id]).front();
  }
  return std::nullopt;
}

/// The branches of `test` that do just what all those from `entry` on do, or none if one is
/// lacking.
std::vector<Branch> branchesLike(const Flowchart& chart, const ChartNode& test, NodeId entry) {
  std::vector<const std::string*> lines;
  for (; chart.nodes[entry].kind == ChartNode::Kind::Line; entry = chart.nodes[entry].next) {
    if (chart.nodes[entry].isMove)
      return {};
    lines.push_back(&chart.nodes[entry].text);
  }
  std::vector<Branch> found;
  for (const Branch& wanted : chart.nodes[entry].branches) {
    auto ours = llvm::find_if(test.branches, [&](auto& one) { return one.guide == wanted.guide; });
    if (ours == test.branches.end())
      return {};
    NodeId at = ours->target;
    for (const std::string* line : lines) {
      if (chart.nodes[at].text != *line)
        return {};
      at = chart.nodes[at].next;
    }
    if (at != wanted.target)
      return {};
    found.push_back(*ours);
  }
  return found;
}

/// A deterministic machine repeats, before an option or a loop, all the arcs of the state after it.
/// This leaves those branches to that state's test, which brings back the shape of the expression.
Flowchart withDefaults(const Flowchart& chart) {
  Flowchart result = chart;
  for (auto [id, test] : llvm::enumerate(chart.nodes)) {
    std::vector<Branch> best;
    for (NodeId entry = 0; entry < chart.nodes.size() && test.branches.size() > 1; ++entry) {
      std::vector<Branch> shared = branchesLike(chart, test, entry);
      if (shared.empty() || shared.size() == test.branches.size() || nearChoice(chart, entry) == id)
        continue;
      if (shared.size() > best.size() ||
          (shared.size() == best.size() && !llvm::is_contained(best, test.branches.back()) &&
           llvm::is_contained(shared, test.branches.back()))) {
        best = std::move(shared);
        result.nodes[id].otherwise = entry;
      }
    }
    std::erase_if(result.nodes[id].branches,
                  [&](const Branch& branch) { return llvm::is_contained(best, branch); });
  }
  return result;
}

/// Writes the nodes in order, and repeats one that two places lead to if they do not meet there.
class Structurer {
public:
  explicit Structurer(Flowchart given)
      : chart(std::move(given)), budget(3 * chart.nodes.size() + 30) {
    end = llvm::find_if(chart.nodes,
                        [](auto& node) { return node.kind == ChartNode::Kind::Return; }) -
          chart.nodes.begin();
  }

  std::optional<Block> run() {
    Block body;
    if (end == chart.nodes.size() || !emit(body, chart.start, end, 0))
      return std::nullopt;
    return body;
  }

private:
  struct OpenLoop {
    NodeId header;
    /// Where `exit loop` leads.
    NodeId follow;
  };

  bool isHeader(NodeId id) const {
    return llvm::any_of(loops, [&](const OpenLoop& loop) { return loop.header == id; });
  }
  bool isFollow(NodeId id) const { return !loops.empty() && loops.back().follow == id; }

  /// The nodes that `from` leads to, breadth first, each with the index of the one before it.
  /// Nothing is followed beyond `barriers` or out of the body of the open loop.
  std::vector<std::pair<NodeId, size_t>> search(llvm::ArrayRef<NodeId> from,
                                                llvm::ArrayRef<NodeId> barriers) const {
    std::vector<std::pair<NodeId, size_t>> found;
    llvm::BitVector seen(chart.nodes.size());
    auto add = [&](llvm::ArrayRef<NodeId> nodes, size_t parent) {
      for (NodeId id : nodes)
        if (!seen[id]) {
          seen.set(id);
          found.emplace_back(id, parent);
        }
    };
    add(from, SIZE_MAX);
    for (size_t index = 0; index < found.size(); ++index)
      if (NodeId id = found[index].first;
          !llvm::is_contained(barriers, id) && !isHeader(id) && !isFollow(id))
        add(successorsOf(chart.nodes[id]), index);
    return found;
  }

  bool reaches(llvm::ArrayRef<NodeId> from, NodeId goal, llvm::ArrayRef<NodeId> barriers) const {
    return llvm::is_contained(llvm::make_first_range(search(from, barriers)), goal);
  }

  bool comesBeforeMove(NodeId id) const {
    for (; chart.nodes[id].kind == ChartNode::Kind::Line; id = chart.nodes[id].next)
      if (chart.nodes[id].isMove)
        return true;
    return false;
  }

  /// Where the branches meet again: the nearest post-dominator on the way to `stop`, or else out.
  NodeId findJoin(llvm::ArrayRef<NodeId> targets, NodeId stop) const {
    std::vector<std::pair<NodeId, size_t>> found = search(targets, stop);
    for (NodeId goal : {stop, loops.empty() ? end : loops.back().follow, end}) {
      size_t at = llvm::find_if(found, [&](auto one) { return one.first == goal; }) - found.begin();
      if (at == found.size())
        continue;
      if (llvm::count_if(targets, [&](NodeId one) { return reaches(one, goal, stop); }) < 2)
        return stop;
      std::vector<NodeId> path;
      for (; at != SIZE_MAX; at = found[at].second)
        path.push_back(found[at].first);
      for (NodeId id : llvm::reverse(path))
        if (id == goal || (!comesBeforeMove(id) && !reaches(targets, goal, {stop, id})))
          return id;
    }
    return stop;
  }

  /// Every member that leads on from `id`.
  Flowchart::Guide guideOf(NodeId id) const {
    while (chart.nodes[id].kind == ChartNode::Kind::Line)
      id = chart.nodes[id].next;
    const ChartNode& test = chart.nodes[id];
    Flowchart::Guide guide = test.otherwise ? guideOf(*test.otherwise) : Flowchart::Guide();
    for (const Branch& branch : test.branches)
      unite(guide, branch.guide);
    return guide;
  }

  /// Parts the ways out of the loop at `header` from the test `id`, and gives the node that they
  /// then lead to. None if it has no way out.
  std::optional<NodeId> splitExit(NodeId id, NodeId header) {
    auto leaves = [&](NodeId target) { return !reaches(target, header, header); };
    ChartNode staying = chart.nodes[id];
    ChartNode leaving{.kind = ChartNode::Kind::Test};
    for (const Branch& branch : std::exchange(staying.branches, {}))
      (leaves(branch.target) ? leaving : staying).branches.push_back(branch);
    bool defaultStays = staying.otherwise && !leaves(*staying.otherwise);
    if (!defaultStays)
      leaving.otherwise = staying.otherwise;
    if (leaving.branches.empty())
      return leaving.otherwise;
    if (defaultStays && id != header && isGuard(leaving))
      return leaving.branches.front().target;

    NodeId follow = chart.add(std::move(leaving));
    if (defaultStays) {
      NodeId body = staying.branches.empty() ? *staying.otherwise : chart.add(staying);
      staying.branches = {{guideOf(body), body}};
    }
    staying.otherwise = follow;
    chart.nodes[id] = std::move(staying);
    return follow;
  }

  /// The loop is left at its header if it can be, or else at its last way out.
  std::optional<NodeId> findFollow(NodeId header) {
    if (std::optional<NodeId> follow = splitExit(header, header))
      return follow;
    const std::vector<std::pair<NodeId, size_t>> found = search(header, {});
    for (auto [id, parent] : llvm::reverse(found))
      if (!isHeader(id) && !isFollow(id) && reaches(id, header, header))
        if (std::optional<NodeId> follow = splitExit(id, header))
          return follow;
    return std::nullopt;
  }

  bool opensLoop(NodeId id) const {
    const ChartNode& test = chart.nodes[id];
    return (!isGuard(test) || !nearChoice(chart, id)) && reaches(successorsOf(test), id, id);
  }

  bool emitChoice(Block& out, const ChartNode& test, NodeId join, size_t depth) {
    Construct choice{.kind = Construct::Kind::If};
    std::vector<NodeId> targets;
    for (Branch branch : test.branches) {
      // The test after the loop would take this same branch.
      if (!loops.empty() && llvm::is_contained(chart.nodes[loops.back().follow].branches, branch))
        branch.target = loops.back().follow;
      size_t arm = llvm::find(targets, branch.target) - targets.begin();
      if (arm == targets.size()) {
        targets.push_back(branch.target);
        choice.arms.emplace_back();
      }
      unite(choice.arms[arm].guide, branch.guide);
    }
    for (auto [target, arm] : llvm::zip_equal(targets, choice.arms))
      if (target == end && !isFollow(end))
        arm.body.push_back({.kind = Construct::Kind::Return});
      else if (!emit(arm.body, target, join, depth + 1))
        return false;
    if (test.otherwise && !emit(choice.otherwise.emplace(), *test.otherwise, join, depth + 1))
      return false;
    out.push_back(std::move(choice));
    return true;
  }

  /// Writes the nodes from `id` up to `stop`. The body of a loop begins and stops at its header.
  bool emit(Block& out, NodeId id, NodeId stop, size_t depth, bool beginsBody = false) {
    for (; beginsBody || id != stop; beginsBody = false) {
      if (!beginsBody && (isFollow(id) || id == end)) {
        out.push_back({.kind = isFollow(id) ? Construct::Kind::Exit : Construct::Kind::Return});
        return true;
      }
      if (budget-- == 0 || depth > MostNesting || (!beginsBody && isHeader(id)))
        return false;
      const ChartNode node = chart.nodes[id];
      if (node.kind == ChartNode::Kind::Line) {
        out.push_back({.text = node.text, .isMove = node.isMove});
        id = node.next;
      } else if (!beginsBody && opensLoop(id)) {
        std::optional<NodeId> follow = findFollow(id);
        if (!follow)
          return false;
        loops.push_back({id, *follow});
        Construct loop{.kind = Construct::Kind::Loop};
        if (!emit(loop.body, id, id, depth + 1, true))
          return false;
        loops.pop_back();
        out.push_back(std::move(loop));
        id = *follow;
      } else if (isGuard(node)) {
        out.push_back({.kind = Construct::Kind::Guard, .guide = guideOf(id)});
        id = node.branches.front().target;
        if (id == end && stop == end)
          out.push_back({.kind = Construct::Kind::Return});
      } else {
        id = findJoin(successorsOf(node), stop);
        if (!emitChoice(out, node, id, depth))
          return false;
      }
    }
    return true;
  }

  Flowchart chart;
  size_t budget;
  NodeId end = 0;
  std::vector<OpenLoop> loops;
};

/// A label for each test, and a `goto` wherever the next one is not the one that follows.
Block withJumps(const Flowchart& chart) {
  std::vector<NodeId> tests;
  std::map<NodeId, size_t> labels;
  auto linesFrom = [&](NodeId id) {
    Block block;
    for (; chart.nodes[id].kind == ChartNode::Kind::Line; id = chart.nodes[id].next)
      block.push_back({.text = chart.nodes[id].text});
    if (chart.nodes[id].kind == ChartNode::Kind::Return) {
      block.push_back({.kind = Construct::Kind::Return});
      return block;
    }
    if (labels.try_emplace(id, tests.size()).second)
      tests.push_back(id);
    block.push_back({.text = "goto " + std::to_string(labels[id])});
    return block;
  };
  Block body = linesFrom(chart.start);
  body.pop_back();
  for (size_t label = 0; label < tests.size(); ++label) {
    body.push_back({.kind = Construct::Kind::Label, .text = std::to_string(label)});
    Construct choice{.kind = Construct::Kind::If};
    std::map<NodeId, size_t> armOf;
    for (const Branch& branch : chart.nodes[tests[label]].branches) {
      if (armOf.try_emplace(branch.target, choice.arms.size()).second)
        choice.arms.push_back({{}, linesFrom(branch.target)});
      unite(choice.arms[armOf[branch.target]].guide, branch.guide);
    }
    body.push_back(std::move(choice));
  }
  return body;
}

} // namespace

Flowchart minimized(const Flowchart& chart) {
  // Each line and each guide is a letter. Every node is final, so that none counts as dead.
  std::map<std::pair<std::string, Flowchart::Guide>, uint32_t> letters;
  Dfa dfa{.starts = {chart.start}};
  for (const ChartNode& node : chart.nodes) {
    Dfa::State state{.tag = static_cast<uint32_t>(node.kind)};
    auto addArc = [&](const Flowchart::Guide& guide, NodeId target) {
      uint32_t letter = letters.try_emplace({node.text, guide}, letters.size()).first->second;
      state.arcs.push_back({{letter, letter}, target});
    };
    assert(!node.otherwise && "defaults come later");
    if (node.kind == ChartNode::Kind::Line)
      addArc({}, node.next);
    for (const Branch& branch : node.branches)
      addArc(branch.guide, branch.target);
    std::ranges::sort(state.arcs, {}, [](const LetterArc& arc) { return arc.letters.low; });
    dfa.states.push_back(std::move(state));
  }
  MinimalDfa minimal = minimize(dfa);
  Flowchart result{std::vector<ChartNode>(minimal.dfa.states.size()), *minimal.image[chart.start]};
  // Backwards, so that the first of equal nodes gives the order of the branches.
  for (size_t id = chart.nodes.size(); id-- > 0;) {
    if (!minimal.image[id])
      continue;
    ChartNode& node = result.nodes[*minimal.image[id]] = chart.nodes[id];
    if (node.kind == ChartNode::Kind::Line)
      node.next = *minimal.image[node.next];
    for (Branch& branch : node.branches)
      branch.target = *minimal.image[branch.target];
  }
  return result;
}

std::vector<std::string> pseudoCode(const Flowchart& chart, const Wording& wording) {
  std::optional<Block> body;
  if (chart.nodes.size() <= MostStructuredNodes)
    body = Structurer(withDefaults(chart)).run();
  if (chart.nodes.size() <= MostStructuredNodes && !body)
    body = Structurer(chart).run();
  return printBlock(body ? std::move(*body) : withJumps(chart), wording);
}

} // namespace anoa::course
