// What the items of a rule's sequences need from each other, for those who would move them.
#pragma once

#include "../Statements/Blocks.h"

namespace anoa {

using SequenceItems = std::vector<SequenceItem>;

class LayoutFacts {
public:
  LayoutFacts(const Grammar& grammar, const Equations& equations, const RuleLayout& layout);

  const Grammar& grammar;
  const Equations& equations;

  const Statement& statementOf(const SequenceItem& item) const {
    return equations.statements[item.statement];
  }
  /// Whether the item has the symbol of this occurrence.
  bool holds(const SequenceItem& item, OccurrenceId occurrence) const;
  /// Whether the test holds for the item or for any statement or symbol inside it.
  bool anyWithin(const SequenceItem& item,
                 llvm::function_ref<bool(const SequenceItem&)> test) const;
  bool hasStatement(const SequenceItem& item, llvm::function_ref<bool(const Statement&)>) const;
  /// Of all that can run in the item, the rules of its symbols included.
  Traits traitsOf(const SequenceItem& item) const;

  bool isWritten(VariableId variable) const { return writes.contains(variable); }
  /// Every read of such a variable sees the same value, wherever it stands.
  bool hasOneValue(VariableId variable) const;
  /// Whether an item passes the test that is written before item `index` of `sequence`, in that or
  /// in a sequence around it.
  bool anyBefore(ExprId sequence, size_t index,
                 llvm::function_ref<bool(const SequenceItem&)> test) const;
  /// Whether the item is a symbol that an implied copy into this variable could read.
  bool mayBeCopied(const SequenceItem& item, VariableId variable) const;

  /// Whether the two would compute something else if they changed places.
  bool mustKeepPlaces(const SequenceItem& earlier, const SequenceItem& later) const;

private:
  bool mustStayBehind(const Statement& earlier, const Statement& later) const;
  bool changesInheritance(const Statement& statement, ExprId symbol) const;

  const RuleLayout& layout;
  llvm::DenseMap<VariableId, std::vector<const Access*>> writes;
};

/// Moves definitions of inherited attributes in front of their symbols.
void hoistDefinitions(const LayoutFacts& facts, ExprId sequence, SequenceItems& items);
/// Moves opaque statements behind the opaque code whose results they need.
void sinkReaders(const LayoutFacts& facts, ExprId sequence, SequenceItems& items);

} // namespace anoa
