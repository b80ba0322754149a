#include "anoa/Grammar/Operators.h"

#include "llvm/ADT/SmallVector.h"

namespace anoa {

std::vector<OperatorLevel> operatorLevelsOf(const Grammar& grammar, RuleId rule) {
  using Kind = Expr::Kind;
  const std::vector<ExprId>& alternatives = grammar.exprs[grammar.rules[rule].body].children;
  std::vector<OperatorLevel> levels;
  for (ExprId id : alternatives) {
    const Expr& alternative = grammar.exprs[id];
    llvm::SmallVector<bool> isOwnRule;
    for (ExprId child : alternative.children) {
      const Expr& item = grammar.exprs[child];
      if (!llvm::is_contained({Kind::Block, Kind::OutputText, Kind::OutputLabel, Kind::Prec},
                              item.kind))
        isOwnRule.push_back(item.kind == Kind::Symbol && item.symbol == Symbol(rule));
    }
    OperatorLevel own{static_cast<unsigned>(alternatives.size() - levels.size())};
    if (isOwnRule.size() > 1 && isOwnRule.back()) {
      own.isInfix = isOwnRule.front();
      own.operand = own.level + (own.isInfix && !alternative.groupsRight);
    }
    levels.push_back(own);
  }
  return levels;
}

} // namespace anoa
