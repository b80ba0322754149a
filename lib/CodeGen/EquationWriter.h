// Each statement becomes a member function of the generated `struct Equations`, so that the user's
// C++ sees the %params and nothing of the parser. Every kind of evaluator calls these functions.
#pragma once

#include "Names.h"
#include "anoa/Semantics/Equations.h"
#include "anoa/Support/CodeWriter.h"

#include <map>
#include <set>

namespace anoa {

/// The variant of a statement that one path needs.
struct StatementUse {
  StatementId statement;
  /// As PathStep::defines.
  AccessMask defines = 0;
  /// The movable reads that no later read needs.
  AccessMask moves = 0;

  friend auto operator<=>(const StatementUse&, const StatementUse&) = default;
};

/// The members behind `@x.line` and `@x.column`, for a struct that derives from rt::Evaluation.
void writeLocator(CodeWriter& out);

class EquationWriter {
public:
  EquationWriter(const Grammar& grammar, const Equations& equations, const Names& names,
                 const Sources& file)
      : grammar(grammar), equations(equations), names(names), file(file) {
    for (const Statement& each : equations.statements)
      linesOfShape[{each.rule, each.shape}].insert(file.line(each.span.begin));
  }

  /// The name of the function, which returns nothing and takes one argument for each access: an
  /// empty `anoa::rt::Slot<T>&` if it defines the variable, else a `T&`, or a `std::string_view`
  /// for a match. If the statement may stop, the caller then tests the member `anoa_stopped`.
  std::string function(const StatementUse& use);

  /// Writes the functions asked for so far, inside the struct.
  void writeFunctions(CodeWriter& out);

private:
  /// `sum, line 3`, with the other lines of the rule that say the same.
  std::string describeOrigin(const Statement& statement) const;
  /// The functions of a statement that must have only one copy of its code.
  void writeVariants(CodeWriter& out, llvm::ArrayRef<StatementUse> uses);
  void writeFunction(CodeWriter& out, const StatementUse& use, const std::string& name);

  const Grammar& grammar;
  const Equations& equations;
  const Names& names;
  const Sources& file;
  /// A rule's statements of one shape may all run as the first.
  std::map<std::pair<RuleId, llvm::StringRef>, std::set<unsigned>> linesOfShape;
  std::map<StatementUse, std::string> functions;
  std::map<std::string, unsigned> timesNamed;
  /// Of the statements written so far that declare shared locals.
  std::map<StatementId, std::string> declarers;
};

} // namespace anoa
