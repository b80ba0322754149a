// Which parser to generate, and when its equations run.
#pragma once

#include "anoa/Semantics/AttributeClass.h"
#include "anoa/Semantics/AttributedNet.h"
#include "anoa/Semantics/TreePlan.h"

namespace anoa {

enum class ParserStyle { Auto, Code, Tables };
enum class EvaluationTime { Auto, Tree };

struct PlanOptions {
  ParserKind parser = ParserKind::Auto;
  ParserStyle style = ParserStyle::Auto;
  EvaluationTime evaluate = EvaluationTime::Auto;
};

struct ParserPlan {
  enum class Form { Descent, ShiftReduceCode, ShiftReduceTables, Earley };

  Form form = Form::Descent;
  /// Never Auto.
  ParserKind kind = ParserKind::Ell;
  /// There if the equations run over a tree, after the parse.
  std::optional<TreePlan> tree;
  /// What forces that, where the grammar does.
  std::optional<Note> whyTree;
  /// For Descent.
  std::optional<AttributedNet> descent;
  /// For the two shift-reduce forms; for Descent, the parser that explains its syntax errors.
  std::optional<MarkedAutomaton> shiftReduce;
};

/// `syntax` is acceptable and the attributes are not circular. Gives nothing after an error: a
/// scanner action needs an effect that cannot run during the parse.
std::optional<ParserPlan> planParser(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                     const Equations& equations, const PlanOptions& options,
                                     Diagnostics& diagnostics);

/// `ell`, `elr`, `lalr` or `earley`.
llvm::StringRef parserName(const ParserPlan& plan);
/// In a few words each.
std::string describeParser(const ParserPlan& plan);
std::string describeEvaluation(const Equations& equations, const ParserPlan& plan);

} // namespace anoa
