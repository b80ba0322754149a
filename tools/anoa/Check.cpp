#include "Command.h"
#include "CompileFlags.h"

#include "anoa/Driver/Json.h"
#include "anoa/Explain/Summary.h"

namespace anoa {
namespace {

constexpr llvm::StringLiteral CheckHelp =
    R"(Classifies a grammar, and explains each of its conflicts. GRAMMAR is a .anoa
spec or a Bison file. Of a Flex file (.l, .ll, .lex, .flex), it finds the rules that never match.

Examples:
  anoa check parser.y
  anoa check calc.anoa --parser=ell
)";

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

void printPlanSummary(const Compilation& made) {
  AttributeClass attributeClass =
      made.attributes ? made.attributes->attributeClass : AttributeClass::None;
  if (attributeClass != AttributeClass::None)
    printCheckLine("attributes", attributeClassName(attributeClass));
  if (!made.plan)
    return;
  printCheckLine("parser", describeParser(*made.plan));
  if (!made.equations->statements.empty())
    printCheckLine("evaluation", describeEvaluation(*made.equations, *made.plan));
}

void printFlexSummary(const FlexScanner& scanner) {
  // The last rule is the one that Flex adds, to echo what no other matches.
  printCheckLine("scanner", fmt::format("{} rules, {} states", scanner.rules.size() - 1,
                                        scanner.dfa.states.size()));
}

int runCheck(Arguments arguments) {
  Operand path("GRAMMAR");
  Flag<bool> asJson("json", "Print one JSON object, messages included");
  CompileFlags flags(options());
  if (!parseArguments(arguments, CheckHelp) || !flags.areConsistent())
    return CannotRun;
  llvm::Expected<Compilation> made = compileFile(path, flags, Purpose::Check);
  if (!made)
    return cannotRun(made.takeError());
  if (asJson) {
    llvm::outs() << checkAsJson(*made) << '\n';
  } else {
    printDiagnostics(made->diagnostics, made->sources);
    if (made->flexScanner)
      printFlexSummary(*made->flexScanner);
    if (made->syntaxClass)
      printCheckSummary(*made->syntax, *made->syntaxClass);
    printPlanSummary(*made);
  }
  return made->diagnostics.hasErrors() ? HasErrors : Success;
}

const Command checkCommand("check", "Classify a grammar and explain its conflicts", runCheck);

} // namespace
} // namespace anoa
