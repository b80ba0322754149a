// What the writers of the generated `struct Parser` share: its frame, and the code of events.
//
// For each entry rule R a Parser has `bool run_R(Slot<values>& result, T& inherited...)`, which
// only says whether it succeeded. A parser that builds a tree evaluates nothing, and its `run_R`
// has no arguments.
#pragma once

#include "../EquationWriter.h"
#include "Dispatch.h"
#include "anoa/Plan/Plan.h"

namespace anoa {

struct ParserContext {
  const Grammar& grammar;
  const SyntaxAnalysis& syntax;
  const Equations& equations;
  const ParserPlan& plan;
  const Names& names;
  EquationWriter& equationWriter;
};

void writeParser(CodeWriter& out, const ParserContext& context, const DescentCode& code);
void writeParser(CodeWriter& out, const ParserContext& context, const StateCode& code);
void writeParser(CodeWriter& out, const ParserContext& context, const TableCode& code);

class ParserWriter {
public:
  virtual ~ParserWriter() = default;

protected:
  explicit ParserWriter(const ParserContext& context);

  /// The C++ for a register of the home Own: a Local, or a std::string_view.
  virtual std::string storageOf(const Action& action, RegisterId id) = 0;
  /// An lvalue for an inherited attribute of the left side.
  virtual std::string inherited(AttributeId attribute) = 0;
  virtual std::string ownText(const Action& action) = 0;
  /// The struct of values, and the text, of the symbol that `bind` reads.
  virtual std::string boundValues(const Action& action, const Event& bind) = 0;
  virtual std::string boundText(const Action& action, const Event& bind) = 0;
  /// A Pass or a Restore.
  virtual void writeHandOver(CodeWriter& out, const Action& action, const Event& event) = 0;

  /// Opens the struct and writes its constructor. `member` is declared, and gets the Limits, the
  /// StackNeeds and then `arguments`.
  void openParser(CodeWriter& out, llvm::StringRef memberType, llvm::StringRef member,
                  llvm::StringRef arguments);
  /// Opens `run_R`.
  void openRun(CodeWriter& out, RuleId entry);
  void writeEvents(CodeWriter& out, const Action& action);
  /// Runs `statements` if a tree is being built.
  void writeForTree(CodeWriter& out, llvm::StringRef statements) const;

  std::string valueOf(const Action& action, RegisterId id);
  std::string declarationOf(RegisterId id) const;
  /// The rule's struct of values, moved out of its registers; empty if it has none.
  std::string resultsOf(const Action& exit);
  /// Expressions for the position of that token.
  llvm::StringRef firstToken() const;
  llvm::StringRef tokenAfterHit() const;
  /// The number of a rule, with its name.
  std::string ruleNumber(RuleId rule) const;
  std::string inheritedName(AttributeId attribute) const;
  bool evaluates() const { return context.plan.treeBuilding == TreeBuilding::Never; }
  bool hasValues(RuleId rule) const {
    return evaluates() && !grammar.rules[rule].synthesized.empty();
  }

  const ParserContext& context;
  const Grammar& grammar;
  const Names& names;
  const AttributedNet& machines;
  const ScannerPlan& scanner;
  const TextNeeds& texts;
  DispatchWriter dispatcher;

private:
  /// Of the class that gives the parser its tokens.
  llvm::StringRef baseName() const;
  std::string baseArguments() const;
  void writeStackNeeds(CodeWriter& out) const;
};

} // namespace anoa
