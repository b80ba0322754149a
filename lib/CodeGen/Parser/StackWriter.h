// What the two forms of shift-reduce parser share: the stack, and the code of each move on it.
#pragma once

#include "ParserWriter.h"
#include "anoa/Analysis/Items.h"

namespace anoa {

class StackWriter : protected ParserWriter {
protected:
  StackWriter(const ParserContext& context, const StackLayout& layout);

  /// Everything up to the member `Entry* parse(Ptr p, Entry* top)`, which each `run_R` calls.
  /// With `looksAhead` there is a member `look`, which scans any token.
  void writePrologue(CodeWriter& out, bool looksAhead);
  /// Fills the new `top` from `hit`, and moves `p` on.
  void writeShift(CodeWriter& out, bool keepsText) const;
  /// Runs the action and replaces its handle by one entry, in which only the state is not yet set.
  /// A length that the plan does not have is in the variable `length`. `machine` is C++.
  void writeReduction(CodeWriter& out, const Reduction& reduction, llvm::StringRef machine);
  /// What tells the scanner which soft tokens can come next; empty if nothing needs to.
  llvm::StringRef nextTokens() const;

  const LrMachine& lr;
  ItemPrinter items;

private:
  std::string storageOf(const Action& action, RegisterId id) override;
  std::string inherited(AttributeId attribute) override;
  std::string ownText(const Action& action) override;
  std::string boundValues(const Action& action, const Event& bind) override;
  std::string boundText(const Action& action, const Event& bind) override;
  void writeHandOver(CodeWriter& out, const Action& action, const Event& event) override;

  bool asksStack() const { return scanner.soft && !scanner.servesLookahead; }
  /// Says which handles the reduction serves.
  void describe(CodeWriter& out, const Reduction& reduction) const;
  void writeEntry(CodeWriter& out) const;
  void writeLook(CodeWriter& out) const;
  void writeFrames(CodeWriter& out) const;

  const StackLayout& layout;
  // Of the reduction being written.
  bool hasFrame = false;
  std::set<std::string> locals;
  std::string handleLength;
};

} // namespace anoa
