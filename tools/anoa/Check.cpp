#include "Command.h"
#include "CompileFlags.h"

#include "anoa/Analysis/LeftRecursion.h"
#include "anoa/Driver/Json.h"
#include "anoa/Explain/Summary.h"
#include "anoa/Semantics/Dump.h"

namespace anoa {
namespace {

constexpr llvm::StringLiteral CheckHelp =
    R"(Classifies a grammar, and explains each of its conflicts. GRAMMAR is a .anoa
spec, an ANTLR grammar (.g4) or a Bison file. Of a Flex file (.l, .ll, .lex, .flex), it finds the
rules that never match.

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

void printCheckSummary(const Compilation& made) {
  const Grammar& grammar = *made.grammar;
  const SyntaxAnalysis& syntax = *made.syntax;
  std::string verdict = made.syntaxClass ? describeClass(*made.syntaxClass)
                                         : "not ELL(1), and too large to test for ELR(1)";
  if (countSettledByPrecedence(syntax.automaton) != 0)
    verdict += " before precedence is applied";
  if (std::vector<CallCycle> cycles = findLeftRecursion(syntax.net, syntax.guides); !cycles.empty())
    verdict +=
        "; " + describeLeftRecursion(cycles, [&](Symbol rule) { return grammar.nameOf(rule); });
  printCheckLine("syntax", verdict);
  printCheckLine("automaton", describeAutomaton(syntax));
  printCheckLine("conflicts", describeConflicts(syntax));
  if (const std::optional<LookaheadTally>& tally = made.conflicts.lookahead) {
    printCheckLine("lookahead", describeCosts(*tally));
    if (std::string ambiguities = describeAmbiguities(*tally); !ambiguities.empty())
      printCheckLine("ambiguity", ambiguities);
  }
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

enum class DumpStep { Equations, Paths, Dependences, Schedule };

std::string dumpSchedule(const Grammar& grammar, const Equations& equations,
                         const ParserPlan& plan) {
  if (equations.statements.empty())
    return "";
  if (plan.tree)
    return dump(grammar, equations, plan.tree->schedule);
  return dump(grammar, equations, plan.machines);
}

/// Empty if an error came before that step.
std::string dumpStep(const Compilation& made, DumpStep step) {
  if (!made.equations)
    return "";
  const Grammar& grammar = *made.grammar;
  switch (step) {
  case DumpStep::Equations: return dumpStatements(grammar, *made.equations);
  case DumpStep::Paths: return dumpPaths(grammar, *made.equations);
  case DumpStep::Dependences: return made.attributes ? dump(grammar, *made.attributes) : "";
  case DumpStep::Schedule: break;
  }
  return made.plan ? dumpSchedule(grammar, *made.equations, *made.plan) : "";
}

int runCheck(Arguments arguments) {
  Operand path("GRAMMAR");
  Flag<bool> asJson("json", "Print one JSON object, messages included");
  Flag<DumpStep> step(
      "dump", "Print one step of the work on the equations, and no summary",
      llvm::cl::values(
          clEnumValN(DumpStep::Equations, "equations", "what each statement reads and writes"),
          clEnumValN(DumpStep::Paths, "paths", "the statements on the paths through each rule"),
          clEnumValN(DumpStep::Dependences, "dependences", "the class, and what needs what"),
          clEnumValN(DumpStep::Schedule, "schedule", "when each statement runs")));
  CompileFlags flags(options());
  if (!parseArguments(arguments, CheckHelp) || !flags.areConsistent())
    return CannotRun;
  if (asJson && step.isGiven())
    return cannotRun(llvm::createStringError("give --json or --dump, not both"));
  llvm::Expected<Compilation> made = compileFile(path, flags, Purpose::Check);
  if (!made)
    return cannotRun(made.takeError());
  if (asJson) {
    llvm::outs() << checkAsJson(*made) << '\n';
  } else if (step.isGiven()) {
    printDiagnostics(made->diagnostics, made->sources);
    llvm::outs() << dumpStep(*made, step);
  } else {
    printDiagnostics(made->diagnostics, made->sources);
    if (made->flexScanner)
      printFlexSummary(*made->flexScanner);
    if (made->syntaxClass || made->conflicts.lookahead)
      printCheckSummary(*made);
    printPlanSummary(*made);
  }
  return made->diagnostics.hasErrors() ? HasErrors : Success;
}

const Command checkCommand("check", "Classify a grammar and explain its conflicts", runCheck);

} // namespace
} // namespace anoa
