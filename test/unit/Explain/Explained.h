// A grammar's text, taken as far as the reports on its conflicts.
#pragma once

#include "anoa/Explain/Conflicts.h"
#include "anoa/Reader/Reader.h"

namespace anoa::test {

struct Explained {
  /// A text with `%%` is a Bison file, and any other a spec.
  explicit Explained(const std::string& text, ParserKind kind = ParserKind::Auto)
      : sources(text.find("%%") == std::string::npos ? "g.anoa" : "g.y", text) {
    grammar = readGrammar(sources, diagnostics);
    if (grammar && !diagnostics.hasErrors())
      syntax = analyzeSyntax(*grammar, kind, diagnostics);
    if (syntax)
      reports = explainConflicts(*grammar, *syntax, kind, {.steps = 20000, .explainAccepted = true},
                                 sources, diagnostics)
                    .reports;
  }

  const Message& messageOf(const ConflictReport& report) const {
    return diagnostics.all()[report.message];
  }
  /// The text after the report's fix, if it has one.
  std::optional<std::string> fixed(const ConflictReport& report) const {
    const std::vector<Fix>& fixes = messageOf(report).fixes;
    return fixes.empty() ? std::nullopt : std::optional(applyEdits(sources.text(), fixes[0].edits));
  }
  bool showsRemedy(const ConflictReport& report) const {
    return messageOf(report).notes.back().message.starts_with("a remedy");
  }

  Sources sources;
  Diagnostics diagnostics;
  std::optional<Grammar> grammar;
  std::optional<SyntaxAnalysis> syntax;
  std::vector<ConflictReport> reports;
};

} // namespace anoa::test
