#include "anoa/Course/Show.h"

#include "Documents.h"

namespace anoa::course {

std::unique_ptr<Document> show(Construction construction, const Grammar& grammar,
                               Diagnostics& diagnostics, const Sources* source) {
  auto onNet = [&](auto make) -> std::unique_ptr<Document> {
    std::optional<Net> net = buildNet(grammar, NetKind::Bare, diagnostics);
    return net ? make(std::move(*net)) : nullptr;
  };
  auto ruleSets = [&](RuleSet kind) {
    return onNet([&](const Net& net) { return showRuleSets(grammar, net, kind); });
  };
  auto onTextbook = [&](std::optional<TableKind> kind) -> std::unique_ptr<Document> {
    std::optional<Textbook> textbook = makeTextbook(grammar, diagnostics);
    if (!textbook)
      return nullptr;
    return kind ? showItemSets(std::move(*textbook), *kind, diagnostics)
                : showPredictions(std::move(*textbook));
  };

  switch (construction) {
  case Construction::Net:
    return onNet([&](Net net) { return showNetWithOutputs(grammar, std::move(net), diagnostics); });
  case Construction::Pilot:
    return onNet([&](Net net) { return showPilot(grammar, std::move(net), diagnostics); });
  case Construction::Guides:
    return onNet([&](Net net) { return showGuides(grammar, std::move(net)); });
  case Construction::First: return ruleSets(RuleSet::First);
  case Construction::Follow: return ruleSets(RuleSet::Follow);
  case Construction::Ll1: return onTextbook(std::nullopt);
  case Construction::Lr0: return onTextbook(TableKind::Lr0);
  case Construction::Slr: return onTextbook(TableKind::Slr);
  case Construction::Lalr: return onTextbook(TableKind::Lalr);
  case Construction::Lr1: return onTextbook(TableKind::Lr1);
  case Construction::Classes:
    return onNet([&](Net net) { return showClasses(grammar, std::move(net), diagnostics); });
  case Construction::Procedures:
  case Construction::Evaluator:
    return onNet([&](Net net) {
      return showProcedures(grammar, std::move(net), construction == Construction::Evaluator,
                            diagnostics);
    });
  case Construction::Markers: return showMarkers(grammar, source, diagnostics);
  case Construction::Pda:
    return onNet([&](const Net& net) { return showPda(grammar, net, diagnostics); });
  case Construction::Scanner: return showScanner(grammar, diagnostics);
  case Construction::Dependencies: break;
  }
  if (grammar.attributes.empty())
    return showDependencies(grammar, {});
  // A circular grammar is an error, but has graphs.
  std::optional<Equations> equations = readEquations(grammar, diagnostics);
  return equations ? showDependencies(grammar, classifyAttributes(grammar, *equations, diagnostics))
                   : nullptr;
}

} // namespace anoa::course
