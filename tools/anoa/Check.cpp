#include "Command.h"
#include "common/Analyze.h"

#include "anoa/Explain/Summary.h"
#include "anoa/Reader/Flex.h"
#include "anoa/Reader/FlexScanner.h"
#include "anoa/Semantics/TreePlan.h"
#include "anoa/Support/Escapes.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"

namespace anoa {
namespace {

constexpr llvm::StringLiteral CheckHelp =
    R"(Classifies a grammar, and explains each of its conflicts. GRAMMAR is a .anoa
spec or a Bison file. Of a Flex file (.l, .ll, .lex, .flex), it finds the rules that never match.

Examples:
  anoa check parser.y
  anoa check calc.anoa --parser=ell
)";

llvm::StringRef jsonName(ConflictReport::Kind kind) {
  switch (kind) {
  case ConflictReport::Kind::ShiftReduce: return "shift-reduce";
  case ConflictReport::Kind::ReduceReduce: return "reduce-reduce";
  case ConflictReport::Kind::Convergence: return "convergence";
  case ConflictReport::Kind::Guide: return "guide";
  case ConflictReport::Kind::LeftRecursion: break;
  }
  return "left-recursion";
}

llvm::StringRef jsonName(ConflictReport::Cause cause) {
  switch (cause) {
  case ConflictReport::Cause::Ambiguity: return "ambiguity";
  case ConflictReport::Cause::Lookahead: return "lookahead";
  case ConflictReport::Cause::Merging: return "merging";
  case ConflictReport::Cause::Unknown: break;
  }
  return "unknown";
}

llvm::StringRef jsonName(Severity severity) {
  return severity == Severity::error ? "error" : severity == Severity::warning ? "warning" : "note";
}

class CheckJson {
public:
  CheckJson(const Sources& source, const Analysis& analysis)
      : source(source), analysis(analysis), json(llvm::outs(), 2) {}

  void print(std::optional<SyntaxClass> syntaxClass) {
    const std::optional<SyntaxAnalysis>& syntax = analysis.syntax;
    json.object([&] {
      json.attribute("ell1", syntaxClass ? syntaxClass->ell1 : null());
      json.attribute("elr1", syntaxClass ? syntaxClass->elr1 : null());
      json.attribute("parser", analysis.plan ? parserName(*analysis.plan) : null());
      json.attribute("states", syntax ? syntax->automaton.states.size() : null());
      json.attribute("shift_reduce", syntax ? syntax->totals.shiftReduce : null());
      json.attribute("reduce_reduce", syntax ? syntax->totals.reduceReduce : null());
      json.attribute("convergence", syntax ? syntax->totals.convergence : null());
      objects("conflicts", analysis.conflicts, [&](const auto& report) { conflict(report); });
      json.attribute("attributes", analysis.attributes
                                       ? attributeClassName(analysis.attributes->attributeClass)
                                       : null());
      objects("diagnostics", analysis.diagnostics.all(), [&](const Diagnostic& diagnostic) {
        json.attribute("severity", jsonName(diagnostic.severity));
        message(diagnostic);
        objects("notes", diagnostic.notes, [&](const Note& note) { message(note); });
      });
    });
    llvm::outs() << '\n';
  }

private:
  static llvm::json::Value null() { return nullptr; }

  template <class Range, class Fields>
  void objects(llvm::StringRef key, const Range& range, Fields fields) {
    json.attributeArray(key, [&] {
      for (const auto& element : range)
        json.object([&] { fields(element); });
    });
  }

  void tokens(llvm::StringRef key, llvm::ArrayRef<TokenId> ids) {
    json.attributeArray(key, [&] {
      for (TokenId id : ids)
        json.value(validUtf8(analysis.grammar->tokens[id].name));
    });
  }

  void location(Span span) {
    json.attribute("file", validUtf8(source.name()));
    json.attribute("line", source.line(span.begin));
    json.attribute("column", source.column(span.begin));
  }

  template <class Message> void message(const Message& said) {
    location(said.span);
    json.attribute("message", validUtf8(said.message));
  }

  void conflict(const ConflictReport& report) {
    json.attribute("kind", jsonName(report.kind));
    json.attribute("token", validUtf8(analysis.grammar->tokens[report.token].name));
    tokens("tokens", report.tokens);
    json.attribute("count", report.count);
    json.attribute("cause", jsonName(report.cause));
    objects("locations", report.locations, [&](Span span) { location(span); });
    tokens("sentence", report.sentence);
  }

  const Sources& source;
  const Analysis& analysis;
  llvm::json::OStream json;
};

std::string describeClass(SyntaxClass syntaxClass) {
  if (syntaxClass.ell1)
    return "ELL(1) and ELR(1)";
  return syntaxClass.elr1 ? "ELR(1), not ELL(1)" : "neither ELL(1) nor ELR(1)";
}

void printCheckLine(llvm::StringRef topic, llvm::StringRef text) {
  llvm::outs() << fmt::format("{:12}{}\n", topic.str() + ":", text);
}

void printCheckSummary(const SyntaxAnalysis& syntax, SyntaxClass syntaxClass) {
  printCheckLine("syntax",
                 describeClass(syntaxClass) +
                     (syntax.automaton.resolutions.empty() ? "" : " before precedence is applied"));
  printCheckLine("automaton", describeAutomaton(syntax));
  printCheckLine("conflicts", describeConflicts(syntax));
}

/// Says why the evaluation is not faster, at its place in the spec.
void noteObstacles(Analysis& analysis) {
  const std::optional<Note>& obstacle = analysis.attributes->obstacle;
  const ParserPlan& plan = *analysis.plan;
  bool isSlowClass = analysis.attributes->attributeClass > AttributeClass::L;
  if (obstacle && isSlowClass)
    analysis.diagnostics.add({Severity::note, obstacle->span, obstacle->message});
  else if (plan.tree && plan.whyTree)
    analysis.diagnostics.add({Severity::note, plan.whyTree->span,
                              "the equations need a tree: " + plan.whyTree->message});
  if (plan.tree)
    if (auto why = plan.tree->whyNoSweeps)
      analysis.diagnostics.add({Severity::note, why->span, "sweeps will not do: " + why->message});
}

void printPlanSummary(const Analysis& analysis) {
  AttributeClass attributeClass =
      analysis.attributes ? analysis.attributes->attributeClass : AttributeClass::None;
  if (attributeClass != AttributeClass::None)
    printCheckLine("attributes", attributeClassName(attributeClass));
  if (!analysis.plan)
    return;
  printCheckLine("parser", describeParser(*analysis.plan));
  if (!analysis.equations->statements.empty())
    printCheckLine("evaluation", describeEvaluation(*analysis.equations, *analysis.plan));
}

int checkFlexFile(const Sources& source, bool asJson) {
  Analysis analysis;
  std::optional<FlexFile> file = readFlex(source, analysis.diagnostics);
  auto scanner = file ? buildFlexScanner(*file, analysis.diagnostics) : std::nullopt;
  if (asJson) {
    CheckJson(source, analysis).print(std::nullopt);
  } else {
    printDiagnostics(analysis.diagnostics, source);
    // The last rule is the one that Flex adds, to echo what no other matches.
    if (scanner)
      printCheckLine("scanner", fmt::format("{} rules, {} states", scanner->rules.size() - 1,
                                            scanner->dfa.states.size()));
  }
  return analysis.diagnostics.hasErrors() ? HasErrors : Success;
}

int runCheck(Arguments arguments) {
  Operand path("GRAMMAR");
  Flag<bool> asJson("json", "Print one JSON object, messages included");
  AnalysisFlags flags(options());
  if (!parseArguments(arguments, CheckHelp) || !flags.areConsistent())
    return CannotRun;
  llvm::Expected<Sources> source = Sources::read(path);
  if (!source)
    return cannotRun(source.takeError());
  if (isFlexPath(path))
    return checkFlexFile(*source, asJson);

  Analysis analysis = analyze(*source, flags, Purpose::Checking);
  if (analysis.plan)
    noteObstacles(analysis);
  std::optional<SyntaxClass> syntaxClass;
  if (analysis.syntax)
    syntaxClass = classifySyntax(*analysis.grammar, analysis.diagnostics);
  if (asJson) {
    CheckJson(*source, analysis).print(syntaxClass);
  } else {
    printDiagnostics(analysis.diagnostics, *source);
    if (syntaxClass)
      printCheckSummary(*analysis.syntax, *syntaxClass);
    printPlanSummary(analysis);
  }
  return analysis.diagnostics.hasErrors() ? HasErrors : Success;
}

const Command checkCommand("check", "Classify a grammar and explain its conflicts", runCheck);

} // namespace
} // namespace anoa
