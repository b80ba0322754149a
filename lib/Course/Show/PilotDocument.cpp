#include "Documents.h"
#include "Pilot.h"

#include "anoa/Analysis/Ell.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

class PilotDocument : public Document {
public:
  PilotDocument(const Grammar& grammar, Net bare, Pilot pilot)
      : grammar(grammar), net(std::move(bare)), pilot(std::move(pilot)),
        isCircular(!findCircularDerivations(net, computeGuides(net)).empty()) {}

  std::vector<Section> sections() const override {
    SymbolNames names(grammar, NetEnd);
    std::vector<Section> result;
    for (auto [number, state] : llvm::enumerate(pilot.states)) {
      Section section{.title = fmt::format("I{}", number), .isDrawn = true};
      for (auto [part, items] : {std::pair("base", &state.base), {"closure", &state.closure}})
        for (const LrItem& item : *items)
          section.rows.push_back({&item == items->data() ? part : "",
                                  candidateName(names, item.state),
                                  lookaheadCell(names, state, item)});
      llvm::SmallVector<std::string> moves;
      for (const Pilot::Transition& transition : state.transitions)
        moves.push_back(fmt::format("{} → I{}{}", names(transition.symbol), transition.target,
                                    transition.isConvergent ? " (convergent)"
                                    : transition.isMultiple ? " (multiple)"
                                                            : ""));
      section.arcs = llvm::join(moves, ",  ");
      for (const Pilot::Conflict& conflict : state.conflicts)
        section.remarks.push_back(describe(names, conflict));
      result.push_back(std::move(section));
    }
    names.appendLegend(result);
    result.push_back(verdict());
    return result;
  }

  Graph graph() const override {
    SymbolNames names(grammar, NetEnd);
    Graph result;
    for (auto [number, state] : llvm::enumerate(pilot.states)) {
      Graph::Node node{.shape = Graph::Node::Shape::Box,
                       .label = fmt::format("I{}", number),
                       .isInitial = number == 0,
                       .isMarked = !state.conflicts.empty()};
      for (const std::vector<LrItem>* items : {&state.base, &state.closure}) {
        std::vector<Row>& rows = node.compartments.emplace_back();
        for (const LrItem& item : *items)
          rows.push_back({candidateName(names, item.state), lookaheadCell(names, state, item)});
        // The blank keeps the line between base and closure, which tells which of them is empty.
        if (rows.empty())
          rows.emplace_back(1);
      }
      result.nodes.push_back(std::move(node));
      size_t firstEdge = result.edges.size();
      for (const Pilot::Transition& transition : state.transitions) {
        std::string label =
            names(transition.symbol) + (transition.isConvergent ? " convergent" : "");
        Graph::Edge edge{number,
                         transition.target,
                         label,
                         transition.isMultiple ? Graph::Edge::Style::Double
                                               : Graph::Edge::Style::Solid,
                         isInConflict(state, transition.symbol),
                         {names(transition.symbol)}};
        auto twin =
            std::find_if(result.edges.begin() + firstEdge, result.edges.end(), [&](auto& other) {
              return std::tie(other.to, other.style, other.isMarked) ==
                     std::tie(edge.to, edge.style, edge.isMarked);
            });
        if (twin == result.edges.end()) {
          result.edges.push_back(std::move(edge));
        } else {
          twin->label += ", " + label;
          twin->clashes.push_back(names(transition.symbol));
        }
      }
    }
    names.appendLegend(result);
    return result;
  }

  void json(llvm::json::OStream& out) const override {
    SymbolNames names(grammar, JsonEnd);
    out.attribute("elr1", conflictedStates().empty() && !isCircular);
    out.attribute("single_transition", hasSingleTransitions());
    out.attributeArray("states", [&] {
      for (const Pilot::MState& state : pilot.states)
        out.object([&] { writeState(out, names, state); });
    });
  }

private:
  /// Brackets stand for the circle around a final state.
  std::string candidateName(const SymbolNames& names, StateId state) const {
    return net.states[state].isFinal() ? "(" + names.state(net, state) + ")"
                                       : names.state(net, state);
  }

  static Cell lookaheadCell(SymbolNames& names, const Pilot::MState& state, const LrItem& item) {
    std::vector<std::string> clashes;
    for (const Pilot::Conflict& conflict : state.conflicts)
      if (llvm::is_contained(conflict.candidates, item.state))
        llvm::append_range(clashes, names.members(conflict.tokens));
    return {names.set(item.lookahead), std::move(clashes)};
  }

  static bool isInConflict(const Pilot::MState& state, Symbol symbol) {
    return llvm::any_of(state.conflicts, [&](const Pilot::Conflict& conflict) {
      if (conflict.kind == LrConflict::Kind::Convergence)
        return conflict.symbol == symbol;
      return conflict.kind == LrConflict::Kind::ShiftReduce && symbol.isToken() &&
             conflict.tokens.contains(symbol.token());
    });
  }

  std::string describe(SymbolNames& names, const Pilot::Conflict& conflict) const {
    auto name = [&](StateId state) { return candidateName(names, state); };
    std::string who = llvm::join(llvm::map_range(conflict.candidates, name), " and ");
    if (conflict.kind == LrConflict::Kind::Convergence)
      who += " move to one state on " + names(conflict.symbol);
    else if (conflict.kind == LrConflict::Kind::ShiftReduce)
      who += " against the shift";
    return fmt::format("! {} conflict on {}: {}", conflictName(conflict.kind),
                       names.set(conflict.tokens), who);
  }

  std::vector<std::string> conflictedStates() const {
    std::vector<std::string> found;
    for (auto [number, state] : llvm::enumerate(pilot.states))
      if (!state.conflicts.empty())
        found.push_back(fmt::format("I{}", number));
    return found;
  }

  bool hasSingleTransitions() const {
    return llvm::none_of(pilot.states, [](const Pilot::MState& state) {
      return llvm::any_of(state.transitions, std::mem_fn(&Pilot::Transition::isMultiple));
    });
  }

  Section verdict() const {
    std::vector<std::string> conflicted = conflictedStates();
    std::string verdict = "The net is ELR(1).";
    if (!conflicted.empty())
      verdict = fmt::format("The net is not ELR(1): see {}.", llvm::join(conflicted, ", "));
    else if (isCircular)
      verdict = "The net is not ELR(1): the pilot has no conflict, but a rule derives itself.";
    Section section{
        .remarks = {counted(pilot.states.size(), "m-state") + ". A final candidate is in brackets.",
                    verdict,
                    hasSingleTransitions() ? "It has the single transition property."
                                           : "It lacks the single transition property."}};
    if (!conflicted.empty() &&
        llvm::any_of(grammar.tokens, [](auto& token) { return token.precedence; }))
      section.remarks.emplace_back("The pilot ignores precedence; `anoa check` applies it.");
    return section;
  }

  void writeState(llvm::json::OStream& out, const SymbolNames& names,
                  const Pilot::MState& state) const {
    auto candidate = [&](const LrItem& item) {
      out.attribute("state", names.state(net, item.state));
      out.attribute("final", net.states[item.state].isFinal());
      writeStrings(out, "lookahead", names.members(item.lookahead));
    };
    writeObjects(out, "base", state.base, candidate);
    writeObjects(out, "closure", state.closure, candidate);
    writeObjects(out, "arcs", state.transitions, [&](const Pilot::Transition& transition) {
      out.attribute("symbol", names(transition.symbol));
      out.attribute("target", transition.target);
      out.attribute("multiple", transition.isMultiple);
      out.attribute("convergent", transition.isConvergent);
    });
    writeObjects(out, "conflicts", state.conflicts, [&](const Pilot::Conflict& conflict) {
      out.attribute("kind", conflictName(conflict.kind));
      writeStrings(out, "tokens", names.members(conflict.tokens));
      out.attributeArray("candidates", [&] {
        for (StateId candidate : conflict.candidates)
          out.value(names.state(net, candidate));
      });
    });
  }

  const Grammar& grammar;
  Net net;
  Pilot pilot;
  bool isCircular;
};

} // namespace

std::unique_ptr<Document> showPilot(const Grammar& grammar, Net bare, Diagnostics& diagnostics) {
  std::optional<Pilot> pilot = buildPilot(bare);
  if (!pilot) {
    reportHugeAutomaton(grammar, diagnostics);
    return nullptr;
  }
  return std::make_unique<PilotDocument>(grammar, std::move(bare), std::move(*pilot));
}

} // namespace anoa::course
