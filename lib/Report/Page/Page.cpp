#include "anoa/Report/Page.h"
#include "anoa/Support/Embedded.h"

#include "Html.h"
#include "anoa/Analysis/LeftRecursion.h"
#include "anoa/Course/Dependences.h"
#include "anoa/Course/Show.h"
#include "anoa/Explain/Summary.h"
#include "anoa/Support/MessageRenderer.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

namespace anoa::report {
namespace {

using course::Construction;
using course::counted;

constexpr EmbeddedFile ReportAssets[] = {
#include "ReportAssets.inc"
};

/// Graphviz takes some milliseconds for each, and a larger picture is of no use on a page.
constexpr size_t MostPictures = 400;
constexpr size_t MostPictureEdges = 120;
/// The course's constructions are included for automata up to this size.
constexpr size_t MostCourseStates = 60;

/// Graphviz's document as an element: without its prologue, and the ids and tooltips that it makes
/// up.
std::string inlineSvg(llvm::StringRef document) {
  std::string svg = document.substr(document.find("<svg")).str();
  for (auto [open, close] : {std::pair<llvm::StringRef, llvm::StringRef>("<!--", "-->"),
                             {"<title>", "</title>"},
                             {" id=\"", "\""}}) {
    std::string kept;
    for (llvm::StringRef rest = svg; !rest.empty();) {
      auto [before, after] = rest.split(open);
      kept += before;
      rest = after.split(close).second;
    }
    svg = std::move(kept);
  }
  // A wide picture shrinks only as far as it can be read, and then scrolls.
  unsigned points = 0;
  document.split("width=\"").second.consumeInteger(10, points);
  return fmt::format("<div class=picture style=\"--least: {}pt\">{}</div>", points * 3 / 5, svg);
}

/// A graph without a frame for each group. No edge may leave its group.
std::vector<Graph> splitIntoGroups(Graph whole) {
  std::vector<Graph> parts(whole.groups.size());
  std::vector<std::pair<size_t, size_t>> places;
  for (Graph::Node& node : whole.nodes) {
    size_t group = *std::exchange(node.group, std::nullopt);
    places.emplace_back(group, parts[group].nodes.size());
    parts[group].nodes.push_back(std::move(node));
  }
  for (Graph::Edge& edge : whole.edges) {
    size_t group = places[edge.from].first;
    assert(places[edge.to].first == group && "an arc stays in its machine");
    edge.from = places[edge.from].second;
    edge.to = places[edge.to].second;
    parts[group].edges.push_back(std::move(edge));
  }
  return parts;
}

class ReportWriter : ReportSubject {
public:
  ReportWriter(const ReportSubject& subject, Diagnostics& diagnostics)
      : ReportSubject(subject), diagnostics(diagnostics), names(grammar, JsonEnd),
        renderer(source) {
    if (std::unique_ptr<Document> net = show(Construction::Net, grammar, diagnostics)) {
      machineGraphs = splitIntoGroups(net->graph());
      machineTables = net->sections();
    }
  }

  ReportPage write(Graphviz graphviz) {
    addVerdicts();
    addConflicts();
    addRules();
    addNet();
    addAttributes();
    addCourse();
    addAutomaton();

    ReportPage page;
    std::string body = finishBody(graphviz, page.missingPictures);
    if (!page.missingPictures.empty())
      body.insert(0, "<p class=notice>Some pictures are left out, or shown as tables: " +
                         escapeMarkup(page.missingPictures) +
                         ". Then write the report again.</p>\n");
    page.html = fmt::format("<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n"
                            "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n"
                            "<title>{0}</title>\n<style>\n{1}</style>\n<nav><b>{0}</b>{2}"
                            "<input id=search type=search aria-label=\"Search the states\" "
                            "placeholder=\"Find states by symbol or number\"></nav>\n"
                            "<main>\n{3}</main>\n<script>\n{4}</script>\n</html>\n",
                            escapeMarkup(printable(llvm::sys::path::filename(source.name()))),
                            embeddedText(ReportAssets, "page.css"), navigation, body,
                            embeddedText(ReportAssets, "page.js"));
    return page;
  }

private:
  /// The place of a picture. All are drawn at the end, so that Graphviz starts only once.
  struct PictureSlot {
    std::string htmlBefore;
    /// Takes the place of the picture if Graphviz fails.
    std::string fallback;
  };

  void startSection(llvm::StringRef id, llvm::StringRef title) {
    navigation += fmt::format("<a href=\"#{}\">{}</a>", id, title);
    out += fmt::format("<h2 id={}>{}</h2>\n", id, title);
  }

  void addPicture(Graph graph, std::string fallback) {
    if (pictures.size() == MostPictures || graph.edges.size() > MostPictureEdges ||
        graph.nodes.size() > MostPictureEdges) {
      out += fallback;
      return;
    }
    pictures.push_back(std::move(graph));
    slots.push_back({std::exchange(out, ""), std::move(fallback)});
  }

  std::string finishBody(Graphviz graphviz, std::string& failure) {
    llvm::Expected<std::vector<std::string>> drawn = drawGraphs(pictures, graphviz);
    if (!drawn)
      failure = llvm::toString(drawn.takeError());
    std::string body;
    for (auto [index, slot] : llvm::enumerate(slots))
      body += slot.htmlBefore + (drawn ? inlineSvg((*drawn)[index]) : slot.fallback);
    return body + out;
  }

  std::string message(const Diagnostic& diagnostic) {
    return "<pre class=message>" + escapeMarkup(validUtf8(renderer.render(diagnostic))) +
           "</pre>\n";
  }

  void addVerdicts() {
    startSection("verdicts", "Verdicts");
    out += "<table class=verdicts>";
    auto add = [&](llvm::StringRef topic, const std::string& verdict, bool isBad = false) {
      out += fmt::format("<tr><th>{}<td{}>{}", topic, isBad ? " class=bad" : "",
                         escapeMarkup(verdict));
    };
    add("Size",
        counted(grammar.rules.size(), "rule") + ", " + counted(grammar.tokens.size() - 2, "token"));
    std::string caveat =
        countSettledByPrecedence(syntax.automaton) == 0 ? "" : ", without its precedence";
    if (syntaxClass) {
      std::vector<CallCycle> cycles = findLeftRecursion(syntax.net, syntax.guides);
      std::string why = cycles.empty() ? caveat : ": " + describeLeftRecursion(cycles, names);
      add("ELL(1)", syntaxClass->ell1 ? "yes" : "no" + why);
      add("ELR(1)", syntaxClass->elr1 ? "yes" : "no" + caveat);
    }
    add("Automaton", describeAutomaton(syntax));
    add("Conflicts", describeConflicts(syntax), !syntax.conflictsAreExpected);
    if (conflicts.lookahead) {
      add("Lookahead", describeCosts(*conflicts.lookahead));
      if (std::string ambiguities = describeAmbiguities(*conflicts.lookahead); !ambiguities.empty())
        add("Ambiguity", ambiguities);
    }
    if (attributes)
      add("Attributes", attributeClassName(attributes->attributeClass).str(),
          attributes->attributeClass == AttributeClass::Circular);
    if (plan)
      add("Parser", describeParser(*plan));
    out += "</table>\n";
    for (auto [index, diagnostic] : llvm::enumerate(diagnostics.all()))
      if (!llvm::is_contained(
              llvm::map_range(conflicts.reports, std::mem_fn(&ConflictReport::message)), index))
        out += message(diagnostic);
  }

  void addConflicts() {
    if (conflicts.reports.empty())
      return;
    startSection("conflicts", "Conflicts");
    out += conflictedStatesHtml(syntax.automaton);
    for (const ConflictReport& conflict : conflicts.reports) {
      const Diagnostic& diagnostic = diagnostics.all()[conflict.message];
      out += fmt::format("<div class={}><h3>Line {}: {}</h3><div class=trees>",
                         conflict.isOpen ? "\"conflict decided\"" : "conflict",
                         source.line(diagnostic.span.begin),
                         escapeMarkup(printable(diagnostic.message)));
      for (auto [index, tree] : llvm::enumerate(conflict.trees))
        out += fmt::format(
            "<figure><figcaption>{}{}</figcaption>{}<p>in <code>{}</code></p></figure>",
            escapeMarkup(printable(tree.heading)),
            conflict.isOpen && conflict.taken == index ? ": <b>the parser takes this</b>" : "",
            treePicture(tree), escapeMarkup(printable(tree.input)));
      out +=
          fmt::format("</div><details{}><summary>The places, the cause and any remedy</summary>{}"
                      "</details></div>\n",
                      conflict.trees.empty() ? " open" : "", message(diagnostic));
    }
  }

  void addMachine(RuleId rule) {
    Section& table = machineTables[rule.index()];
    table.title.clear();
    addPicture(machineGraphs[rule.index()], writeHtml(table));
  }

  void addRules() {
    startSection("rules", "Rules");
    IdVector<RuleId, std::vector<RuleId>> users(grammar.rules.size());
    for (const NetState& state : syntax.net.states)
      for (const Arc& arc : state.arcs)
        if (arc.symbol.isRule() && state.machine.index() < users.size())
          if (auto& list = users[arc.symbol.rule()]; list.empty() || list.back() != state.machine)
            list.push_back(state.machine);
    for (RuleId rule : grammar.rules.ids()) {
      out += fmt::format("<div class=entry id=rule-{}><h3>{}</h3>", rule.index(),
                         escapeMarkup(names(rule)));
      if (!grammar.rules[rule].drawn)
        out += railroadDiagram(grammar, names, rule);
      else if (!machineGraphs.empty())
        addMachine(rule);
      out += fmt::format("<p class=aside>line {}", source.line(grammar.rules[rule].span.begin));
      for (RuleId user : users[rule])
        out += (user == users[rule].front() ? "; used by " : ", ") + symbolHtml(names, user);
      out += "</p></div>\n";
    }
  }

  void addNet() {
    if (machineGraphs.empty())
      return;
    startSection("net", "Net");
    out += "<p>The minimal machine of each rule.</p>\n";
    for (RuleId rule : grammar.rules.ids()) {
      out += "<div class=entry><h3>" + symbolHtml(names, rule) + "</h3>";
      addMachine(rule);
      out += "</div>\n";
    }
    for (const Section& remarks : llvm::drop_begin(machineTables, grammar.rules.size()))
      out += writeHtml(remarks);
  }

  void addAttributes() {
    if (!attributes || attributes->graphs.empty())
      return;
    startSection("attributes", "Attributes");
    out += "<p>" + course::describeClass(*attributes) +
           " Inherited attributes stand left of their symbol, and synthesized ones right. An arrow "
           "leads to what needs a value, and a dashed one is an implied copy.</p>\n";
    if (attributes->obstacle && attributes->attributeClass > AttributeClass::L)
      out += message({Severity::note, attributes->obstacle->span, attributes->obstacle->message});
    for (const DependenceGraph& graph : attributes->graphs) {
      AttributeDiagram diagram = course::attributeDiagram(grammar, graph);
      std::string heading = escapeMarkup(std::exchange(diagram.title, ""));
      out += fmt::format("<div class=entry><h3>{}</h3><div class=picture>{}</div></div>\n", heading,
                         drawDiagrams(diagram));
    }
  }

  void addCourse() {
    if (syntax.automaton.states.size() > MostCourseStates)
      return;
    startSection("constructions", "Constructions");
    struct Part {
      const char* title;
      Construction construction;
      bool hasPicture;
    };
    for (Part part : {Part{"Classes", Construction::Classes, false},
                      {"Guide sets", Construction::Guides, true},
                      {"Pilot", Construction::Pilot, true},
                      {"FIRST", Construction::First, false},
                      {"FOLLOW", Construction::Follow, false},
                      {"LL(1) table", Construction::Ll1, false},
                      {"LR(0) item sets and table", Construction::Lr0, false},
                      {"LR(0) item sets and SLR(1) table", Construction::Slr, true},
                      {"LALR(1) item sets and table", Construction::Lalr, false},
                      {"LR(1) item sets and table", Construction::Lr1, false},
                      {"Scanner", Construction::Scanner, true}}) {
      Diagnostics shownAbove;
      std::unique_ptr<Document> document = show(part.construction, grammar, shownAbove);
      if (!document)
        continue;
      out += fmt::format("<details class=construction><summary>{}</summary>", part.title);
      if (part.hasPicture)
        addPicture(document->graph(), "");
      out += "<div class=blocks>" + writeHtml(document->sections()) + "</div></details>\n";
    }
  }

  void addAutomaton() {
    startSection("automaton", "Automaton");
    out += fmt::format("<p>{}. Each shows its kernel. "
                       "<span id=matches role=status></span></p>\n",
                       describeAutomaton(syntax));
    out += automatonHtml(grammar, syntax);
  }

  Diagnostics& diagnostics;
  SymbolNames names;
  MessageRenderer renderer;
  /// One of each for each rule, unless the net is too large. Remarks may follow the tables.
  std::vector<Graph> machineGraphs;
  std::vector<Section> machineTables;

  std::string navigation;
  std::vector<Graph> pictures;
  std::vector<PictureSlot> slots;
  /// The page since the last picture.
  std::string out;
};

} // namespace

std::string symbolHtml(const SymbolNames& names, Symbol symbol) {
  std::string name = escapeMarkup(names(symbol));
  return symbol.isToken() ? name
                          : fmt::format("<a href=\"#rule-{}\">{}</a>", symbol.rule().index(), name);
}

ReportPage writeReport(const ReportSubject& subject, Graphviz graphviz, Diagnostics& diagnostics) {
  return ReportWriter(subject, diagnostics).write(graphviz);
}

} // namespace anoa::report
