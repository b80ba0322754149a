// What the actions and equations of a grammar rely on, which an edit of its rules must not disturb.
#pragma once

#include "WrittenText.h"

namespace anoa {

class ActionSurvey {
public:
  ActionSurvey(const Grammar& grammar, llvm::StringRef text);

  /// Of all its code: mid-rule and final actions, or blocks and `<$label>` at any depth.
  std::vector<ActionReference> referencesIn(ExprId alternative) const;
  /// It has no action, output or label.
  bool isBare(ExprId alternative) const;
  /// It has only bare alternatives, and no attribute.
  bool isBare(RuleId rule) const;
  bool hasAttributes(Symbol symbol) const;

  /// Some Bison action may see the rule's value, so its default `$$ = $1` matters.
  bool isValueRead(RuleId rule) const { return valueIsRead[rule]; }
  /// Some Bison action may look at the stack outside its own alternative.
  bool looksOutside() const { return hasUnknownReference; }

private:
  void findValuesRead();

  const Grammar& grammar;
  llvm::StringRef text;
  IdVector<RuleId, bool> valueIsRead;
  bool hasUnknownReference = false;
};

/// Of a Bison file: whether parsing `rule` may run an action, of its own or of a rule within it.
bool runsActions(const Grammar& grammar, llvm::StringRef text, RuleId rule);

/// `root` and all expressions within it.
std::vector<ExprId> exprsWithin(const Grammar& grammar, ExprId root);

} // namespace anoa
