#include "Parsers.h"

#include "anoa/Reader/Reader.h"
#include "anoa/render.h"

namespace anoa::test {
namespace {

template <class Run>
Parse runParser(const rt::CommonTables& common, std::string_view text, Run run) {
  Parse parse;
  rt::TreeBuilder tree;
  rt::TableScanner scanner(common.scanner, text);
  parse.outcome = run(tree, scanner, parse.report);
  if (parse.outcome != rt::Outcome::refused)
    parse.tree = tree.finish(text, common.names);

  SourceMap source(text);
  auto addLine = [&](Span span, const std::string& message) {
    Location place = source.locate(span.begin);
    parse.messages += fmt::format("{}:{}: {}\n", place.line, place.column, message);
  };
  for (const Diagnostic& diagnostic : parse.report.diagnostics) {
    addLine(diagnostic.span, diagnostic.message);
    for (const Note& note : diagnostic.notes)
      addLine(note.span, note.message);
  }
  return parse;
}

} // namespace

std::optional<Parsers> Parsers::tryBuild(const std::string& spec) {
  Diagnostics diagnostics;
  std::optional<Grammar> grammar = readGrammar(Sources("test.anoa", spec), diagnostics);
  if (!grammar)
    return std::nullopt;
  std::optional<SyntaxAnalysis> syntax = analyzeSyntax(*grammar, ParserKind::Earley, diagnostics);
  std::optional<ScannerDfa> scanner = buildScanner(*grammar, diagnostics);
  if (diagnostics.hasErrors())
    return std::nullopt;
  return Parsers{*grammar, *syntax, *scanner,
                 packTables(*grammar, planLrMachine(syntax->net, syntax->automaton), &*scanner),
                 packEarleyTables(*grammar, *syntax, &*scanner)};
}

PackedTables Parsers::pack(LrMethod method) const {
  return packTables(grammar, planLrMachine(syntax.net, *buildLr(syntax.net, {method})), &scanner);
}

Parse parseWith(const rt::Tables& tables, std::string_view text, const Limits& limits) {
  return runParser(tables, text, [&](rt::TreeBuilder& tree, auto& source, Report& report) {
    return rt::Replay(tables, 0, text, limits, &tree).finish(source, report);
  });
}

Parse Parsers::shiftReduce(std::string_view text, const Limits& limits) const {
  return parseWith(lrTables.view(), text, limits);
}

Parse Parsers::earley(std::string_view text, const Limits& limits) const {
  const rt::EarleyTables& tables = earleyTables.view();
  return runParser(tables, text, [&](rt::TreeBuilder& tree, auto& source, Report& report) {
    return rt::Earley(tables, 0, text, limits, tree).finish(source, report);
  });
}

} // namespace anoa::test
