#include "ParseDocument.h"

#include "anoa/Support/Escapes.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

namespace anoa::course {
namespace {

std::string nodeName(Node node) { return printable(node.name()); }

llvm::StringSet<> bareNamesOf(const Grammar& grammar) {
  llvm::StringSet<> names;
  for (const Token& token : grammar.tokens)
    names.insert(token.bareName);
  return names;
}

/// `'a'` or `NUM:"12"`; in the course's notation, `a`.
std::string tokenLabel(const llvm::StringSet<>& bareNames, Node token) {
  bool isBare = bareNames.contains(token.name()) && !token.is_missing() && !token.is_skipped();
  return isBare ? std::string(token.name()) : token.to_string();
}

/// As Tree::to_string, but with bare terminals. A bracket keeps its quotes.
std::string bracketedInCourse(const Grammar& grammar, const Tree& tree) {
  llvm::StringSet<> bareNames = bareNamesOf(grammar);
  std::string text;
  // A stack of the nodes left to write. An empty entry closes a rule.
  for (std::vector<std::optional<Node>> pending{tree.root()}; !pending.empty();) {
    std::optional<Node> node = pending.back();
    pending.pop_back();
    text += !node ? ")" : text.empty() ? "" : " ";
    if (node && node->is_token()) {
      std::string label = tokenLabel(bareNames, *node);
      text += label == "(" || label == ")" ? "'" + label + "'" : label;
    } else if (node) {
      text += "(" + nodeName(*node) + (node->is_unfinished() ? " <unfinished>" : "");
      pending.emplace_back();
      std::vector<Node> children = node->children();
      llvm::append_range(pending, llvm::reverse(children));
    }
  }
  return text;
}

/// The sentential forms, from the root to the sentence.
std::vector<SententialForm> derive(const Tree& tree, Derivation order) {
  std::vector<Node> form{tree.root()};
  std::vector<SententialForm> forms;
  while (true) {
    llvm::append_range(forms.emplace_back().symbols, llvm::map_range(form, nodeName));
    auto next = llvm::find_if(form, std::mem_fn(&Node::is_rule));
    if (next == form.end())
      return forms;
    if (order == Derivation::Rightmost)
      next = llvm::find_if(llvm::reverse(form), std::mem_fn(&Node::is_rule)).base() - 1;
    forms.back().rewritten = next - form.begin();
    std::vector<Node> children = next->children();
    form.insert(form.erase(next), children.begin(), children.end());
  }
}

void writeTree(llvm::json::OStream& out, const Tree& tree) {
  // A stack of the nodes left to write. An empty entry closes a rule.
  for (std::vector<std::optional<Node>> pending{tree.root()}; !pending.empty();) {
    std::optional<Node> node = pending.back();
    pending.pop_back();
    if (!node) {
      out.arrayEnd();
      out.attributeEnd();
      out.objectEnd();
    } else if (node->is_token()) {
      out.object([&] {
        out.attribute("token", nodeName(*node));
        out.attribute("text", validUtf8(node->text()));
      });
    } else {
      out.objectBegin();
      out.attribute("rule", nodeName(*node));
      out.attributeBegin("children");
      out.arrayBegin();
      pending.emplace_back();
      std::vector<Node> children = node->children();
      llvm::append_range(pending, llvm::reverse(children));
    }
  }
}

void addTree(Graph& graph, const Grammar& grammar, const Tree& tree, std::optional<size_t> group) {
  llvm::StringSet<> bareNames = bareNamesOf(grammar);
  auto add = [&](std::string label) {
    graph.nodes.push_back({Graph::Node::Shape::Text, std::move(label)});
    graph.nodes.back().group = group;
    return graph.nodes.size() - 1;
  };
  auto link = [&](size_t from, size_t to) {
    graph.edges.push_back({from, to, "", Graph::Edge::Style::Line});
  };
  std::vector<std::pair<Node, size_t>> queue{{tree.root(), add(nodeName(tree.root()))}};
  for (size_t i = 0; i < queue.size(); ++i) {
    auto [node, index] = queue[i];
    std::vector<Node> children = node.children();
    if (children.empty())
      link(index, add("ε"));
    for (Node child : children) {
      link(index, add(child.is_rule() ? nodeName(child) : printable(tokenLabel(bareNames, child))));
      if (child.is_rule())
        queue.emplace_back(child, graph.nodes.size() - 1);
    }
  }
}

} // namespace

void addEarleyTrace(ParseDocument& document, const Grammar& grammar, const Net& net,
                    const EarleyVector& vector, llvm::ArrayRef<TokenId> tokens) {
  SymbolNames spell(grammar, NetEnd);
  Section section{"Earley vector", {"set", "after", "items", "accepts"}};
  document.acceptedPrefixes.emplace();
  for (auto [position, set] : llvm::enumerate(vector)) {
    std::vector<std::string> items;
    bool accepts = false;
    for (EarleyItem item : set) {
      const NetState& state = net.states[item.state];
      std::string name = spell.state(net, item.state);
      items.push_back(
          fmt::format("⟨{}, {}⟩", state.isFinal() ? "(" + name + ")" : name, item.origin));
      accepts |= state.isFinal() && state.machine == grammar.entries[0] && item.origin == 0;
    }
    if (accepts)
      document.acceptedPrefixes->push_back(position);
    section.rows.push_back({fmt::format("E{}", position),
                            position == 0 ? "" : spell(tokens[position - 1]),
                            llvm::join(items, " "), accepts ? "yes" : ""});
  }
  section.remarks = {
      "A final state is in brackets. A set accepts if the input up to it is a sentence."};
  document.trace = {std::move(section)};
}

std::vector<Section> ParseDocument::sections() const {
  std::vector<Section> result = trace;
  if (count && (!listsTrees || trees.empty()))
    result.push_back({.remarks = {*count}});
  for (const Tree& tree : trees) {
    if (derivation != Derivation::None || &tree == trees.data())
      result.emplace_back();
    result.back().isDrawn = derivation == Derivation::None;
    if (derivation == Derivation::None)
      result.back().verbatim.push_back(grammar.printsAsCourse ? bracketedInCourse(grammar, tree)
                                                              : tree.to_string());
    else
      result.back().derivation = derive(tree, derivation);
  }
  if (listsTrees && !trees.empty() && *count != std::to_string(trees.size()))
    result.push_back({.remarks = {fmt::format("These are {} of {} trees.", trees.size(),
                                              *count == "infinite" ? "infinitely many" : *count)}});
  return result;
}

Graph ParseDocument::graph() const {
  if (trees.empty())
    return Document::graph();
  Graph result{Graph::Layout::Tree};
  for (auto [index, tree] : llvm::enumerate(trees)) {
    if (trees.size() > 1)
      result.groups.push_back(fmt::format("tree {}", index + 1));
    addTree(result, grammar, tree, trees.size() > 1 ? std::optional(index) : std::nullopt);
  }
  return result;
}

void ParseDocument::json(llvm::json::OStream& out) const {
  if (!method.empty())
    out.attribute("method", method);
  out.attribute("accepted", isAccepted);
  if (count)
    out.attribute("count", *count);
  if (!trace.empty()) {
    out.attributeArray("trace", [&] {
      for (const Row& row : trace.back().rows) {
        out.object([&] {
          for (auto [key, cell] : llvm::zip(trace.back().header, row))
            out.attribute(key, cell.text);
        });
      }
    });
  }
  if (acceptedPrefixes)
    out.attribute("accepted_prefixes", *acceptedPrefixes);
  if (listsTrees) {
    out.attributeArray("trees", [&] {
      for (const Tree& tree : trees)
        writeTree(out, tree);
    });
  } else if (!trees.empty()) {
    out.attributeBegin("tree");
    writeTree(out, trees[0]);
    out.attributeEnd();
  }
  if (derivation != Derivation::None) {
    out.attributeArray("derivations", [&] {
      for (const Tree& tree : trees)
        out.array([&] {
          for (const SententialForm& form : derive(tree, derivation))
            out.value(form.symbols.empty() ? "ε" : llvm::join(form.symbols, " "));
        });
    });
  }
}

} // namespace anoa::course
