#include "anoa/Explain/Conflicts.h"

#include "Reports.h"

namespace anoa {
namespace {

std::string countOf(unsigned count, llvm::StringRef kind) {
  return fmt::format("{} {} conflict{}", count, kind, count == 1 ? "" : "s");
}

MessageCode codeOf(ConflictReport::Kind kind) {
  switch (kind) {
  case ConflictReport::Kind::ShiftReduce: return {"shift-reduce"};
  case ConflictReport::Kind::ReduceReduce: return {"reduce-reduce"};
  case ConflictReport::Kind::Convergence: return {"convergence"};
  case ConflictReport::Kind::Guide: return {"guide"};
  case ConflictReport::Kind::LeftRecursion: return {"left-recursion"};
  }
  llvm_unreachable("every kind is handled");
}

void reportWrongExpectation(const Grammar& grammar, const SyntaxAnalysis& syntax, Severity severity,
                            Diagnostics& diagnostics) {
  ConflictTotals expected = expectedConflicts(grammar);
  auto compare = [&](unsigned found, unsigned wanted, llvm::StringRef kind) {
    if (found != wanted)
      diagnostics.add({"wrong-expectation"}, {severity, grammar.expectSpan,
                                              fmt::format("the grammar has {}, but expects {}",
                                                          countOf(found, kind), wanted)});
  };
  if (grammar.expectedShiftReduce)
    compare(syntax.totalsLeft.shiftReduce, expected.shiftReduce, "shift-reduce");
  if (grammar.expectedReduceReduce && grammar.isGlr)
    compare(syntax.totals.reduceReduce, expected.reduceReduce, "reduce-reduce");
}

} // namespace

ExplainedConflicts explainConflicts(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                    ParserKind requested, const ExplainOptions& options,
                                    const Sources& source, Diagnostics& diagnostics) {
  bool isEarley = requested == ParserKind::Earley;
  bool areAccepted = isEarley || syntax.conflictsAreExpected;
  if (!areAccepted)
    reportWrongExpectation(grammar, syntax, options.severity, diagnostics);
  // What `%lookahead` decides is of interest once there is a parser.
  bool explainsOpen =
      options.explainAccepted && syntax.acceptable && syntax.totals != syntax.totalsLeft;
  bool explainsLr =
      explainsOpen || (syntax.totalsLeft.all() != 0 && (!areAccepted || options.explainAccepted));
  bool explainsEll = requested == ParserKind::Ell && !syntax.descentConflicts.empty();
  if (!explainsLr && !explainsEll && syntax.circularDerivations.empty())
    return {};

  Investigation investigation(grammar, syntax, options);
  Wording wording(grammar, source, investigation.texts, options.scanner);
  for (const CallCycle& cycle : syntax.circularDerivations) {
    Diagnostic message = explainCircularDerivation(investigation, wording, cycle);
    bool isAllowed =
        (isEarley && !grammar.looksAhead()) || grammar.dialect == Grammar::Dialect::Bison;
    message.severity = isAllowed ? Severity::warning : options.severity;
    diagnostics.add({"circular-derivation"}, std::move(message));
  }

  ExplainedConflicts explained;
  auto add = [&](Explanation explanation, Severity severity) {
    explanation.message.severity = severity;
    explanation.report.message = diagnostics.all().size();
    explanation.message.code = codeOf(explanation.report.kind);
    diagnostics.adopt(std::move(explanation.message));
    explained.reports.push_back(std::move(explanation.report));
  };
  if (explainsLr) {
    FoundCauses causes = findCauses(investigation, explainsOpen);
    explained.lookahead = causes.lookahead;
    LookaheadOffers offers(investigation, wording, causes.groups, requested);
    for (const CauseGroup& group : causes.groups)
      add(explainLrCause(investigation, wording, offers, group, requested),
          areAccepted ? Severity::note : options.severity);
  }
  if (explainsEll)
    for (llvm::ArrayRef<EllConflict> rest = syntax.descentConflicts; !rest.empty();) {
      auto together = rest.take_while([&](const EllConflict& conflict) {
        return &conflict == &rest.front() ||
               (conflict.state == rest.front().state && conflict.kind == EllConflict::Kind::Guide &&
                rest.front().kind == EllConflict::Kind::Guide);
      });
      add(explainEllConflicts(investigation, wording, together), options.severity);
      rest = rest.drop_front(together.size());
    }
  return explained;
}

} // namespace anoa
