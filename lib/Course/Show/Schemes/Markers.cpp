// The document of `anoa show markers`, and the grammar that both kinds of marker are added to.
#include "Markers.h"

#include "../Documents.h"

#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Reader/Course.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

/// Its text is a grammar, with the verdict as a comment.
struct MarkersDocument : Document {
  std::vector<Section> sections() const override {
    Section section;
    for (llvm::StringRef line : llvm::split(llvm::StringRef(text).rtrim(), '\n')) {
      // Tabs stay, since they may be in the user's C++.
      auto parts = llvm::map_range(llvm::split(line.rtrim('\r'), '\t'), printable);
      section.verbatim.push_back(llvm::join(parts, "\t"));
    }
    section.verbatim.emplace_back();
    section.verbatim.push_back(
        markers.empty() ? "// No marker is needed."
        : !hadParser    ? "// With or without markers, there is no ELR(1) parser."
        : hasParser     ? "// The markers add no conflict."
                        : "// The markers add a conflict, which `anoa check` explains.");
    return {section};
  }

  void json(llvm::json::OStream& out) const override {
    out.attribute("grammar", llvm::json::fixUTF8(text));
    writeStrings(out, "markers", markers);
    out.attribute("adds_conflict", hadParser && !hasParser);
  }

  std::string text;
  std::vector<std::string> markers;
  bool hadParser = false;
  bool hasParser = false;
};

bool hasShiftReduceParser(const Grammar& grammar) {
  Diagnostics ignored;
  std::optional<SyntaxAnalysis> syntax = analyzeSyntax(grammar, ParserKind::Elr, ignored);
  return syntax && syntax->acceptable;
}

} // namespace

MarkedGrammar::MarkedGrammar(const Grammar& given)
    : grammar(given), givenRules(given.rules.size()) {
  for (const Rule& rule : grammar.rules)
    names.insert(rule.name);
  for (TokenId token : grammar.tokens.ids())
    names.insert(grammar.nameOf(token));
  for (const Expr& expr : grammar.exprs)
    names.insert(expr.label);
}

RuleId MarkedGrammar::addMarker(std::vector<ExprId> items, Span span) {
  std::string name;
  do
    name = "M" + std::to_string(++lastNumber);
  while (!names.insert(name).second);
  ExprId alternative = grammar.exprs.add({.children = std::move(items), .span = span});
  ExprId body =
      grammar.exprs.add({.kind = Expr::Kind::Choice, .children = {alternative}, .span = span});
  return grammar.rules.add({.name = name, .body = body, .span = span});
}

ExprId MarkedGrammar::addUse(RuleId marker, Span span) {
  return grammar.exprs.add({.kind = Expr::Kind::Symbol, .symbol = marker, .span = span});
}

std::unique_ptr<Document> showMarkers(const Grammar& grammar, const Sources* source,
                                      Diagnostics& diagnostics) {
  std::optional<Equations> equations = readEquations(grammar, diagnostics);
  if (!equations)
    return nullptr;
  AttributeAnalysis analysis = classifyAttributes(grammar, *equations, diagnostics);
  if (diagnostics.hasErrors())
    return nullptr;
  if (analysis.attributeClass > AttributeClass::L) {
    diagnostics.error({"no-markers"}, analysis.obstacle->span,
                      "markers need an L-attributed grammar, but {}", analysis.obstacle->message);
    return nullptr;
  }
  MarkedGrammar marked(grammar);
  if (!addAttributeMarkers(marked, *equations, diagnostics) ||
      !addOutputMarkers(marked, *equations, diagnostics))
    return nullptr;

  auto document = std::make_unique<MarkersDocument>();
  // A page has no way to write the equations, patterns or precedence of a spec.
  document->text = grammar.isCourseText ? printCourseGrammar(marked.grammar)
                                        : printGrammar(marked.grammar, source);
  for (const Rule& rule : llvm::drop_begin(marked.grammar.rules, marked.givenRules))
    document->markers.push_back(rule.name);
  if (!document->markers.empty()) {
    document->hadParser = hasShiftReduceParser(grammar);
    document->hasParser = hasShiftReduceParser(marked.grammar);
  }
  return document;
}

} // namespace anoa::course
