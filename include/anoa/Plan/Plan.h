// All that is decided about a generated parser, as one value: its automaton, each state's choice,
// how it scans, and when its equations run. Tables packs it, CodeGen prints it, and `anoa show
// plan` shows it. None of them decides anything.
#pragma once

#include "anoa/Plan/Descent.h"
#include "anoa/Plan/Evaluation/TreeEvaluation.h"
#include "anoa/Plan/FrameSize.h"
#include "anoa/Plan/Lookahead.h"
#include "anoa/Plan/ShiftReduce.h"
#include "anoa/Semantics/AttributeClass.h"
#include "anoa/Semantics/AttributedNet.h"

#include <variant>

namespace anoa {

enum class ParserStyle { Auto, Code, Tables };
enum class EvaluationTime { Auto, Tree };

struct PlanOptions {
  ParserKind parser = ParserKind::Auto;
  ParserStyle style = ParserStyle::Auto;
  EvaluationTime evaluate = EvaluationTime::Auto;
  /// A check needs no layout of the code.
  bool plansCode = true;
};

/// When the generated parser builds a tree. One that never does evaluates the equations instead.
enum class TreeBuilding { Never, IfAsked, Always };

/// The layout of the generated code.
struct CodePlan {
  ScannerPlan scanner;
  TextNeeds texts;
  /// By the plan's form. Earley's parser is all in the runtime.
  std::variant<std::monostate, DescentCode, StateCode, TableCode> parser;
  FrameSize frameSize;
};

struct ParserPlan {
  enum class Form { Descent, ShiftReduceCode, ShiftReduceTables, Earley };

  Form form = Form::Descent;
  /// Never Auto.
  ParserKind kind = ParserKind::Ell;
  /// There if the equations run over a tree, after the parse.
  std::optional<TreeEvaluation> tree;
  /// What forces that, where the grammar does.
  std::optional<Note> whyTree;
  TreeBuilding treeBuilding = TreeBuilding::Never;
  /// Equations change what a scanner action does, so even `parse_tree` has to run them.
  bool steersScanner = false;
  /// `parse_tree` takes the arguments of `parse`. That depends only on the names that equations and
  /// scanner actions share, so that a finer analysis changes no signature.
  bool treeTakesInherited = false;

  /// What the generated parser walks, with the equations that it runs. Empty for Earley.
  AttributedNet machines;
  /// The automaton of the runtime's parser, which explains syntax errors. A shift-reduce parser
  /// runs it too, and its net is then that of `machines`. None for Earley, unless it looks ahead:
  /// it then follows the readings on this automaton, from the first token to the last.
  std::optional<LrMachine> lr;
  /// There if some choice takes more than the next token.
  std::optional<LookaheadPlan> lookahead;
  /// Only worked out if it is asked for, and there is a scanner.
  std::optional<CodePlan> code;
};

/// `syntax` is acceptable and the attributes are not circular. `scanner` is null if the grammar has
/// none. Gives nothing after an error: a scanner action is wrong, needs an effect that cannot run
/// during the parse, or rules out lookahead.
std::optional<ParserPlan> planParser(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                     const Equations& equations, const ScannerDfa* scanner,
                                     const PlanOptions& options, Diagnostics& diagnostics);

/// `ell`, `elr`, `lalr` or `earley`.
llvm::StringRef parserName(const ParserPlan& plan);
/// In a few words each.
std::string describeParser(const ParserPlan& plan);
std::string describeEvaluation(const Equations& equations, const ParserPlan& plan);

} // namespace anoa
