// The machine net, and its guide sets.
#include "Documents.h"

#include "anoa/Analysis/Ell.h"
#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

using NodeOfState = llvm::DenseMap<StateId, size_t>;

void addStateNodes(Graph& graph, NodeOfState& nodeOf, const Net& net, const SymbolNames& names,
                   RuleId rule, size_t group) {
  for (StateId state : net.machines[rule].states) {
    nodeOf[state] = graph.nodes.size();
    graph.nodes.push_back({.label = printable(net.labelOf(state)),
                           .subscript = displayWidth(names(rule)) <= 3 ? names(rule) : "",
                           .isInitial = state == net.machines[rule].initial,
                           .isFinal = net.states[state].isFinal(),
                           .group = group});
  }
}

/// Arcs with the same target share an edge. Those on `marked` symbols are marked.
void addArcEdges(Graph& graph, const NodeOfState& nodeOf, const Net& net, const SymbolNames& names,
                 StateId state, const TokenSet& marked) {
  llvm::MapVector<StateId, std::vector<Symbol>> symbolsTo;
  for (const Arc& arc : net.states[state].arcs)
    symbolsTo[arc.target].push_back(arc.symbol);
  auto isMarked = [&](Symbol symbol) {
    return symbol.isToken() && marked.contains(symbol.token());
  };
  for (const auto& [target, symbols] : symbolsTo)
    graph.edges.push_back({nodeOf.at(state), nodeOf.at(target),
                           llvm::join(llvm::map_range(symbols, std::cref(names)), ", "),
                           Graph::Edge::Style::Solid, llvm::any_of(symbols, isMarked),
                           names.members(marked)});
}

Section describeMachine(const Net& net, const SymbolNames& names, RuleId rule) {
  Section section{"Machine " + names(rule), {"", "state", "final", "arcs"}};
  section.isDrawn = true;
  for (StateId state : net.machines[rule].states) {
    auto spell = [&](const Arc& arc) {
      return names(arc.symbol) + " → " + names.state(net, arc.target);
    };
    section.rows.push_back({state == net.machines[rule].initial ? "→" : "", names.state(net, state),
                            net.states[state].isFinal() ? "yes" : "",
                            llvm::join(llvm::map_range(net.states[state].arcs, spell), ",  ")});
  }
  return section;
}

class NetDocument : public Document {
public:
  NetDocument(const Grammar& grammar, Net net) : grammar(grammar), net(std::move(net)) {}

  std::vector<Section> sections() const override {
    SymbolNames names(grammar, NetEnd);
    std::vector<Section> result;
    for (RuleId rule : grammar.rules.ids())
      result.push_back(describeMachine(net, names, rule));
    return result;
  }

  Graph graph() const override {
    SymbolNames names(grammar, NetEnd);
    Graph result;
    NodeOfState nodeOf;
    for (RuleId rule : grammar.rules.ids()) {
      addStateNodes(result, nodeOf, net, names, rule, result.groups.size());
      result.groups.push_back(names(rule));
    }
    for (RuleId rule : grammar.rules.ids())
      for (StateId state : net.machines[rule].states)
        addEdges(result, nodeOf, names, state);
    return result;
  }

  void json(llvm::json::OStream& out) const override {
    SymbolNames names(grammar, JsonEnd);
    out.attributeArray("states", [&] {
      // The start machines come last, so an id is also an index here.
      for (StateId id : net.states.ids())
        if (net.machines[net.states[id].machine].kind == Machine::Kind::Rule)
          out.object([&] { writeState(out, names, id); });
    });
  }

protected:
  virtual void addEdges(Graph& graph, const NodeOfState& nodeOf, SymbolNames& names,
                        StateId state) const {
    addArcEdges(graph, nodeOf, net, names, state, net.noTokens());
  }

  virtual void writeState(llvm::json::OStream& out, const SymbolNames& names, StateId id) const {
    const NetState& state = net.states[id];
    out.attribute("name", names.state(net, id));
    out.attribute("machine", names(state.machine));
    out.attribute("initial", id == net.machines[state.machine].initial);
    out.attribute("final", state.isFinal());
    out.attributeArray("arcs", [&] {
      for (const Arc& arc : state.arcs)
        out.object([&] { writeArc(out, names, arc); });
    });
  }

  virtual void writeArc(llvm::json::OStream& out, const SymbolNames& names, const Arc& arc) const {
    out.attribute("symbol", names(arc.symbol));
    out.attribute("target", arc.target.index());
  }

  const Grammar& grammar;
  Net net;
};

/// The textbook's parser control-flow graph: the net, a call arc beside each arc on a rule, and a
/// guide set on every way out of a state.
class GuidesDocument : public NetDocument {
public:
  GuidesDocument(const Grammar& grammar, Net bare)
      : NetDocument(grammar, std::move(bare)), guides(computeGuides(net)),
        conflicts(findEllConflicts(net, guides)) {}

  std::vector<Section> sections() const override {
    SymbolNames names(grammar, NetEnd);
    std::vector<Section> result;
    Section verdict{
        .remarks = {conflicts.empty() ? "The net is ELL(1)." : "The net is not ELL(1):"}};
    for (const EllConflict& conflict : conflicts) {
      if (conflict.kind != EllConflict::Kind::LeftRecursion)
        continue;
      std::string cycle = names(conflict.cycle.back().callee);
      for (const Call& call : conflict.cycle)
        cycle += " calls " + names(call.callee);
      verdict.remarks.push_back("  left recursion: " + cycle);
    }
    for (RuleId rule : grammar.rules.ids()) {
      Section section{"Machine " + names(rule), {"state", "move", "to", "guide set"}};
      section.isDrawn = true;
      for (StateId state : net.machines[rule].states) {
        TokenSet shared = overlap(state);
        std::string name = names.state(net, state);
        if (!shared.empty())
          verdict.remarks.push_back(
              fmt::format("  guide sets of {} overlap on {}", name, names.set(shared)));
        auto addRow = [&](std::string move, std::string target, const TokenSet& tokens) {
          section.rows.push_back({std::exchange(name, ""), std::move(move), std::move(target),
                                  Cell(names.set(tokens), names.members(tokens & shared))});
        };
        for (const Arc& arc : net.states[state].arcs)
          addRow((arc.symbol.isToken() ? "scan " : "call ") + names(arc.symbol),
                 names.state(net, arc.target), guides.guide(net, arc));
        if (net.states[state].isFinal())
          addRow("exit", "", guides.follow[rule]);
      }
      result.push_back(std::move(section));
    }
    names.appendLegend(result);
    result.push_back(std::move(verdict));
    return result;
  }

  void json(llvm::json::OStream& out) const override {
    out.attribute("ell1", conflicts.empty());
    NetDocument::json(out);
  }

private:
  /// The tokens that select more than one move.
  TokenSet overlap(StateId id) const {
    const NetState& state = net.states[id];
    TokenSet seen = state.isFinal() ? guides.follow[state.machine] : net.noTokens();
    TokenSet shared = net.noTokens();
    for (const Arc& arc : state.arcs) {
      TokenSet tokens = guides.guide(net, arc);
      shared |= seen & tokens;
      seen |= tokens;
    }
    return shared;
  }

  void addEdges(Graph& graph, const NodeOfState& nodeOf, SymbolNames& names,
                StateId id) const override {
    const NetState& state = net.states[id];
    TokenSet shared = overlap(id);
    size_t from = nodeOf.at(id);
    auto braced = [&](const TokenSet& set) {
      return "{" + llvm::join(names.members(set), ", ") + "}";
    };
    graph.nodes[from].isMarked = !shared.empty();
    addArcEdges(graph, nodeOf, net, names, id, shared);
    for (const Arc& arc : state.arcs) {
      if (arc.symbol.isToken())
        continue;
      TokenSet tokens = guides.guide(net, arc);
      graph.edges.push_back({from, nodeOf.at(net.machines[arc.symbol.rule()].initial),
                             braced(tokens), Graph::Edge::Style::Dashed, tokens.intersects(shared),
                             names.members(shared)});
    }
    if (state.isFinal()) {
      const TokenSet& tokens = guides.follow[state.machine];
      graph.edges.push_back(
          {from, graph.nodes.size(), "", Graph::Edge::Style::Solid, tokens.intersects(shared)});
      graph.nodes.push_back({.shape = Graph::Node::Shape::Text,
                             .label = braced(tokens),
                             .group = graph.nodes[from].group,
                             .clashes = names.members(tokens & shared)});
    }
  }

  void writeState(llvm::json::OStream& out, const SymbolNames& names, StateId id) const override {
    NetDocument::writeState(out, names, id);
    if (net.states[id].isFinal())
      writeStrings(out, "exit", names.members(guides.follow[net.states[id].machine]));
    writeStrings(out, "overlap", names.members(overlap(id)));
  }

  void writeArc(llvm::json::OStream& out, const SymbolNames& names, const Arc& arc) const override {
    NetDocument::writeArc(out, names, arc);
    writeStrings(out, "guide", names.members(guides.guide(net, arc)));
  }

  Guides guides;
  std::vector<EllConflict> conflicts;
};

} // namespace

std::unique_ptr<Document> showNet(const Grammar& grammar, Net bare) {
  return std::make_unique<NetDocument>(grammar, std::move(bare));
}

std::unique_ptr<Document> showGuides(const Grammar& grammar, Net bare) {
  return std::make_unique<GuidesDocument>(grammar, std::move(bare));
}

} // namespace anoa::course
