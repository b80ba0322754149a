// The parameters and the body of one variant of a statement: its fragments, with the holes filled.
#pragma once

#include "EquationWriter.h"

namespace anoa {

class StatementText {
public:
  /// `declarers` has the function of each statement that declares a local which this one uses.
  StatementText(const Equations& equations, const Names& names, const StatementUse& use,
                const std::map<StatementId, std::string>& declarers);

  /// The name of the parameter for each access.
  std::vector<std::string> variables;

  std::string parameters() const;
  void writeBody(CodeWriter& out, const Sources& file) const;

private:
  bool defines(size_t access) const { return (use.defines & accessBit(access)) != 0; }
  bool moves(const Fragment& read) const;
  /// Whether this edge of an assignment belongs to the one that constructs its variable.
  bool constructs(const Fragment& edge) const;
  /// The reads of a test that move in this variant.
  std::vector<unsigned> movesIn(const MoveTest& test) const;
  std::string spellRead(const Fragment& read) const;
  std::pair<std::string, std::string> spellAssignment(const Fragment& edge) const;
  std::string spell(const Fragment& fragment) const;
  std::string spell(llvm::ArrayRef<Fragment> fragments) const;
  void writeTest(CodeWriter& out, const MoveTest& test, const Sources& file) const;

  const Equations& equations;
  const Statement& statement;
  const StatementUse& use;
  const std::map<StatementId, std::string>& declarers;
  std::vector<std::string> types;
};

} // namespace anoa
