// What the two forms of shift-reduce parser share: the stack, and the code of each move on it.
#pragma once

#include "ParserWriter.h"
#include "anoa/Plan/Depths.h"

namespace anoa {

class StackWriter : protected ParserWriter {
protected:
  StackWriter(const ParserContext& context, const MarkedAutomaton& plan);

  /// Everything up to the member `Entry* parse(Ptr p, Entry* top)`, which each `run_R` calls.
  void writePrologue(CodeWriter& out, llvm::ArrayRef<LrStateId> initials);
  /// Fills the new `top` from `hit`, and moves `p` on.
  void writeShift(CodeWriter& out, bool keepsText) const;
  /// Runs the action and replaces its handle by one entry, in which only the state is not yet set.
  /// `length` and `machine` are C++ expressions.
  void writeReduction(CodeWriter& out, const Action& action, llvm::StringRef length,
                      llvm::StringRef machine);
  /// The length of the action's handle, where that is known beforehand.
  std::optional<unsigned> lengthOf(const Action& action) const;
  /// Whether the action does more than pop its handle.
  bool hasWork(const Action& action) const;

  const Net& net;
  StackDepths depths;

private:
  std::string storageOf(const Action& action, RegisterId id) override;
  std::string inherited(AttributeId attribute) override;
  std::string ownText(const Action& action) override;
  std::string boundValues(const Action& action, const Event& bind) override;
  std::string boundText(const Action& action, const Event& bind) override;
  void writeHandOver(CodeWriter& out, const Action& action, const Event& event) override;

  void writeEntry(CodeWriter& out) const;
  void writeFrames(CodeWriter& out) const;
  /// Whether the rule's frame is there once `action` has begun.
  bool hasFrameIn(const Action& action) const;

  /// For each rule, the members of its frame.
  IdVector<RuleId, std::set<std::string>> frames;
  // Of the reduction being written.
  std::set<std::string> locals;
  std::string handleLength;
};

} // namespace anoa
