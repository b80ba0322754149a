#include "Documents.h"

#include "anoa/Course/Dependences.h"
#include "anoa/Grammar/Print.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"

#include <set>

namespace anoa::course {
namespace {

using DependenceEdges = llvm::ArrayRef<DependenceGraph::Edge>;

std::string alternativeName(const Grammar& grammar, const DependenceGraph& graph) {
  const std::string& rule = grammar.rules[graph.rule].name;
  return printable(graph.alternative ? rule + " : " + printExpr(grammar, graph.alternative)
                                     : "%machine " + rule);
}

/// The place of the name among all of them in the alphabet, as in a decorated tree.
size_t colourOf(const Grammar& grammar, const Attribute& attribute) {
  std::set<llvm::StringRef> before;
  for (const Attribute& other : grammar.attributes)
    if (other.name < attribute.name)
      before.insert(other.name);
  return before.size();
}

class DependenceDocument : public Document {
public:
  DependenceDocument(const Grammar& grammar, AttributeAnalysis analysis)
      : grammar(grammar), analysis(std::move(analysis)) {}

  std::vector<Section> sections() const override {
    std::vector<Section> result;
    for (const DependenceGraph& graph : analysis.graphs) {
      Section section{alternativeName(grammar, graph), {"attribute", "kind", "needs"}};
      section.isDrawn = true;
      for (auto [index, node] : llvm::enumerate(graph.nodes)) {
        llvm::SetVector<std::string, std::vector<std::string>, std::set<std::string>> needs;
        for (const DependenceGraph::Edge& edge : graph.edges)
          if (edge.to == index)
            needs.insert(graph.nodes[edge.from].label + (edge.isImplied ? " (implied)" : ""));
        section.rows.push_back(
            {node.label,
             grammar.attributes[node.attribute].isInherited ? "inherited" : "synthesized",
             llvm::join(needs, ", ")});
      }
      std::set<std::string> siblings;
      for (const DependenceGraph::Edge& edge : graph.siblingEdges)
        siblings.insert(graph.siblings[edge.from].label + " → " + graph.siblings[edge.to].label);
      if (graph.siblings.size() > 1 || !siblings.empty())
        section.arcs =
            "sibling graph: " + (siblings.empty() ? "no arcs" : llvm::join(siblings, ",  "));
      result.push_back(std::move(section));
    }
    result.push_back({.remarks = {describeClass(analysis)}});
    if (analysis.obstacle)
      result.back().remarks.push_back("What keeps it out of the next simpler class: " +
                                      printable(analysis.obstacle->message) + ".");
    return result;
  }

  Graph graph() const override {
    Graph result;
    auto add = [&](llvm::ArrayRef<DependenceGraph::Node> nodes, DependenceEdges edges,
                   Graph::Node::Shape shape) {
      size_t first = result.nodes.size();
      for (const DependenceGraph::Node& node : nodes) {
        result.nodes.push_back(
            {.shape = shape, .label = node.label, .group = result.groups.size()});
        if (shape == Graph::Node::Shape::Text)
          result.nodes.back().colour = colourOf(grammar, grammar.attributes[node.attribute]);
      }
      for (const DependenceGraph::Edge& edge : edges)
        result.edges.push_back(
            {first + edge.from, first + edge.to, "",
             edge.isImplied ? Graph::Edge::Style::Dashed : Graph::Edge::Style::Solid});
    };
    for (const DependenceGraph& graph : analysis.graphs) {
      add(graph.nodes, graph.edges, Graph::Node::Shape::Text);
      if (!graph.siblingEdges.empty())
        add(graph.siblings, graph.siblingEdges, Graph::Node::Shape::State);
      result.groups.push_back(alternativeName(grammar, graph));
    }
    return result;
  }

  std::vector<AttributeDiagram> diagrams() const override {
    std::vector<AttributeDiagram> result;
    result.reserve(analysis.graphs.size());
    for (const DependenceGraph& graph : analysis.graphs)
      result.push_back(attributeDiagram(grammar, graph));
    return result;
  }

  void json(llvm::json::OStream& out) const override {
    auto writeEdges = [&](llvm::StringRef key, DependenceEdges edges) {
      writeObjects(out, key, edges, [&](const DependenceGraph::Edge& edge) {
        out.attribute("from", edge.from);
        out.attribute("to", edge.to);
        out.attribute("implied", edge.isImplied);
      });
    };
    out.attribute("attributes", attributeClassName(analysis.attributeClass));
    if (analysis.obstacle)
      out.attribute("obstacle", printable(analysis.obstacle->message));
    writeObjects(out, "graphs", analysis.graphs, [&](const DependenceGraph& graph) {
      out.attribute("rule", grammar.rules[graph.rule].name);
      out.attribute("alternative", alternativeName(grammar, graph));
      writeObjects(out, "nodes", graph.nodes, [&](const DependenceGraph::Node& node) {
        out.attribute("name", node.label);
        out.attribute("inherited", grammar.attributes[node.attribute].isInherited);
      });
      writeEdges("edges", graph.edges);
      writeObjects(out, "siblings", graph.siblings,
                   [&](const DependenceGraph::Node& node) { out.attribute("name", node.label); });
      writeEdges("sibling_edges", graph.siblingEdges);
    });
  }

private:
  const Grammar& grammar;
  AttributeAnalysis analysis;
};

} // namespace

AttributeDiagram attributeDiagram(const Grammar& grammar, const DependenceGraph& graph) {
  AttributeDiagram diagram{alternativeName(grammar, graph),
                           printable(grammar.rules[graph.rule].name)};
  for (const DependenceGraph::Node& child : graph.siblings)
    diagram.children.push_back(printable(child.label));
  for (const DependenceGraph::Node& node : graph.nodes) {
    const Attribute& attribute = grammar.attributes[node.attribute];
    diagram.attributes.push_back({printable(attribute.name), std::nullopt, attribute.isInherited,
                                  colourOf(grammar, attribute)});
    for (auto [index, child] : llvm::enumerate(graph.siblings))
      if (child.occurrence == node.occurrence)
        diagram.attributes.back().child = index;
  }
  for (const DependenceGraph::Edge& edge : graph.edges)
    diagram.arrows.push_back({edge.from, edge.to, edge.isImplied});
  for (const DependenceGraph::Edge& edge : graph.siblingEdges)
    diagram.siblingArrows.push_back({edge.from, edge.to});
  return diagram;
}

std::string describeClass(const AttributeAnalysis& analysis) {
  constexpr std::array Names{"The grammar has no attributes.",    "The grammar is S-attributed.",
                             "The grammar is L-attributed.",      "The grammar is one-sweep.",
                             "The grammar needs several sweeps.", "The grammar is circular."};
  return Names[static_cast<size_t>(analysis.attributeClass)];
}

std::unique_ptr<Document> showDependencies(const Grammar& grammar, AttributeAnalysis analysis) {
  return std::make_unique<DependenceDocument>(grammar, std::move(analysis));
}

} // namespace anoa::course
