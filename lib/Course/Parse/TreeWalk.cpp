#include "TreeWalk.h"

#include "anoa/Grammar/Print.h"
#include "anoa/Support/Escapes.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringExtras.h"

#include <map>

namespace anoa::course {
namespace {

/// An arc for each child, and then the exit. It is empty if the tree was repaired and has no path.
std::vector<const Scheme::Arc*> findPath(const Grammar& grammar, const Scheme::Rule& rule,
                                         const Tree& tree, llvm::ArrayRef<size_t> children) {
  struct Way {
    const Scheme::Arc* arc;
    size_t before;
  };
  // Breadth first. The ways from `first` on have read the same children.
  std::vector<Way> ways{{nullptr, 0}};
  size_t first = 0;
  for (size_t child = 0; child <= children.size(); ++child) {
    size_t last = ways.size();
    llvm::SmallDenseSet<uint32_t> reached;
    for (size_t way = first; way < last; ++way)
      for (const Scheme::Arc& arc : rule.states[way == 0 ? 0 : ways[way].arc->target])
        if (child == children.size()
                ? !arc.symbol
                : arc.symbol &&
                      grammar.exprs[arc.symbol].symbol == symbolOf(tree, children[child]) &&
                      reached.insert(arc.target).second)
          ways.push_back({&arc, way});
    first = last;
  }
  std::vector<const Scheme::Arc*> path;
  for (size_t way = first < ways.size() ? first : 0; way != 0; way = ways[way].before)
    path.push_back(ways[way].arc);
  std::ranges::reverse(path);
  return path;
}

/// The events between the Open and the Close of a node. An Open stands for a whole subtree.
TreeWalk eventsWithin(const Grammar& grammar, const Tree& tree, size_t node,
                      const Scheme* outputs) {
  std::vector<size_t> children = childrenOf(tree, node);
  std::vector<const Scheme::Arc*> path;
  if (RuleId rule = symbolOf(tree, node).rule(); outputs && outputs->rules[rule].hasSteps)
    path = findPath(grammar, outputs->rules[rule], tree, children);

  TreeWalk events;
  // For `<$x>`: the text of the latest x, and the outputs that wait for the next one.
  std::map<std::string, llvm::StringRef> latest;
  std::map<std::string, std::vector<size_t>> waiting;
  for (size_t place = 0; place <= children.size(); ++place) {
    for (size_t index = 0; place < path.size() && index < path[place]->before.size(); ++index) {
      const Scheme::Step& step = *path[place]->before[index];
      if (!step.awaits.empty())
        waiting[step.awaits[0]].push_back(events.size());
      events.push_back({TreeEvent::Kind::Output, node,
                        step.reads.empty() ? llvm::StringRef(grammar.exprs[step.output].code.text)
                                           : latest[step.reads[0]],
                        place > 0 && index < path[place - 1]->trailing});
    }
    if (place == children.size())
      break;
    Node child = tree[children[place]];
    events.push_back(
        {child.is_rule() ? TreeEvent::Kind::Open : TreeEvent::Kind::Token, children[place]});
    if (path.empty() || path[place]->match.empty())
      continue;
    latest[path[place]->match] = child.text();
    for (size_t event : std::exchange(waiting[path[place]->match], {}))
      events[event].text = child.text();
  }
  return events;
}

std::string labelPrefix(Node node) {
  return node.label().empty() ? "" : std::string(node.label()) + "=";
}

std::string ruleAndAlternative(Node node) {
  return printable(node.name()) + (node.alternative().empty() ? "" : "#") +
         std::string(node.alternative());
}

void writeLabels(llvm::json::OStream& out, Node node) {
  if (!node.alternative().empty())
    out.attribute("alternative", llvm::StringRef(node.alternative()));
  if (!node.label().empty())
    out.attribute("label", llvm::StringRef(node.label()));
}

} // namespace

std::vector<size_t> childrenOf(const Tree& tree, size_t node) {
  const rt::TreeNode* nodes = raw_nodes(tree);
  std::vector<size_t> children;
  for (size_t back = 1; back < nodes[node].size; back += nodes[node - back].size)
    children.push_back(node - back);
  std::ranges::reverse(children);
  return children;
}

Symbol symbolOf(const Tree& tree, size_t node) {
  uint32_t number = rt::TreeAccess::number(tree[node]);
  return tree[node].is_rule() ? Symbol(RuleId(number)) : Symbol(TokenId(number));
}

TreeWalk walkTree(const Grammar& grammar, const Tree& tree, const Scheme* outputs) {
  TreeWalk walk;
  for (TreeWalk pending{{TreeEvent::Kind::Open, tree.size() - 1}}; !pending.empty();) {
    const TreeEvent& event = walk.emplace_back(pending.back());
    pending.pop_back();
    if (event.kind != TreeEvent::Kind::Open)
      continue;
    pending.push_back({TreeEvent::Kind::Close, event.node});
    TreeWalk within = eventsWithin(grammar, tree, event.node, outputs);
    llvm::append_range(pending, llvm::reverse(within));
  }
  return walk;
}

std::string translationOf(const TreeWalk& walk) {
  std::string text;
  for (const TreeEvent& event : walk)
    text += event.text;
  return text;
}

std::string labelOf(const Grammar& grammar, const Tree& tree, const TreeEvent& event) {
  switch (event.kind) {
  case TreeEvent::Kind::Open:
    return labelPrefix(tree[event.node]) + ruleAndAlternative(tree[event.node]);
  case TreeEvent::Kind::Token: {
    const std::string& bare = grammar.tokens[symbolOf(tree, event.node).token()].bareName;
    return labelPrefix(tree[event.node]) +
           printable(bare.empty() ? tree[event.node].to_string() : bare);
  }
  case TreeEvent::Kind::Output: return "<" + quoteLiteral(event.text, '"') + ">";
  case TreeEvent::Kind::Close: break;
  }
  return "";
}

std::string bracketed(const Grammar& grammar, const Tree& tree, const TreeWalk& walk) {
  std::string text;
  for (const TreeEvent& event : walk) {
    text += event.kind == TreeEvent::Kind::Close ? ")" : text.empty() ? "" : " ";
    if (event.kind == TreeEvent::Kind::Open) {
      text += labelPrefix(tree[event.node]) + "(" + ruleAndAlternative(tree[event.node]);
      continue;
    }
    // A terminal that is a bracket keeps its quotes, also in the course's notation.
    std::string label = labelOf(grammar, tree, event);
    text += label == "(" || label == ")" ? "'" + label + "'" : label;
  }
  return text;
}

void drawTree(Graph& graph, const Grammar& grammar, const Tree& tree, const TreeWalk& walk,
              const Decorations& decorations, std::optional<size_t> group) {
  std::vector<size_t> open;
  auto add = [&](std::string label) {
    if (!open.empty())
      graph.edges.push_back({open.back(), graph.nodes.size(), "", Graph::Edge::Style::Line});
    graph.nodes.push_back(
        {.shape = Graph::Node::Shape::Text, .label = std::move(label), .group = group});
  };
  for (const TreeEvent& event : walk) {
    if (event.kind == TreeEvent::Kind::Close) {
      if (raw_nodes(tree)[event.node].size == 1 && open.back() + 1 == graph.nodes.size())
        add("ε");
      open.pop_back();
      continue;
    }
    add(labelOf(grammar, tree, event));
    if (event.kind != TreeEvent::Kind::Open)
      continue;
    open.push_back(graph.nodes.size() - 1);
    if (!decorations.empty())
      graph.nodes.back().attributes = decorations[event.node];
  }
}

void writeTree(llvm::json::OStream& out, const Tree& tree, const TreeWalk& walk,
               const Decorations& decorations) {
  struct OpenRule {
    size_t children = 0;
    /// Each with the number of children before it.
    std::vector<std::pair<size_t, llvm::StringRef>> outputs;
  };
  std::vector<OpenRule> open(1);
  for (const TreeEvent& event : walk) {
    Node node = tree[event.node];
    switch (event.kind) {
    case TreeEvent::Kind::Output:
      open.back().outputs.emplace_back(open.back().children, event.text);
      break;
    case TreeEvent::Kind::Token:
      ++open.back().children;
      out.object([&] {
        out.attribute("token", printable(node.name()));
        writeLabels(out, node);
        out.attribute("text", validUtf8(node.text()));
      });
      break;
    case TreeEvent::Kind::Open:
      ++open.back().children;
      open.emplace_back();
      out.objectBegin();
      out.attribute("rule", printable(node.name()));
      writeLabels(out, node);
      if (!decorations.empty())
        writeObjects(out, "attributes", decorations[event.node], [&](const Graph::Attribute& one) {
          out.attribute("name", one.name);
          out.attribute("inherited", one.isInherited);
          out.attribute("value", one.value);
        });
      out.attributeBegin("children");
      out.arrayBegin();
      break;
    case TreeEvent::Kind::Close:
      out.arrayEnd();
      out.attributeEnd();
      if (!open.back().outputs.empty())
        writeObjects(out, "outputs", open.back().outputs, [&](const auto& output) {
          out.attribute("position", output.first);
          out.attribute("text", validUtf8(output.second));
        });
      out.objectEnd();
      open.pop_back();
    }
  }
}

std::string asLines(std::string text) {
  return text.empty() || text.back() == '\n' ? text : text + '\n';
}

std::vector<std::string> printableLines(llvm::StringRef text) {
  text.consume_back("\n");
  std::vector<std::string> lines;
  for (llvm::StringRef line : llvm::split(text, '\n'))
    lines.push_back(printable(line));
  return lines;
}

} // namespace anoa::course
