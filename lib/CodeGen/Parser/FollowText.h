// A FollowPlan as C++. Without one, every text is empty.
#pragma once

#include "../Names.h"
#include "anoa/Plan/Follow.h"
#include "anoa/Support/CodeWriter.h"

namespace anoa {

class FollowText {
public:
  FollowText(const Grammar& grammar, const Names& names, const Net& net,
             const std::optional<FollowPlan>& plan)
      : grammar(grammar), names(names), net(net), plan(plan) {}

  /// The members of the Parser that the other texts use.
  void writeMembers(CodeWriter& out) const;

  bool isParameterOf(RuleId rule) const { return plan && !plan->needed[rule].empty(); }
  /// The `follow` for a call of `callee` in `context` that returns to `target`.
  std::string argument(RuleId callee, llvm::StringRef context, StateId target) const;

  /// An rt::NextTokens.
  std::string nextAt(StateId state) const;
  std::string nextAtExit(RuleId rule) const;

  /// The start of the next token at `state`, given that which all tokens would find.
  std::string skip(llvm::StringRef start, StateId state) const;

private:
  std::string bitsOf(const TokenSet& tokens) const;
  std::string valueOf(RuleId rule, const Outlook& outlook) const;

  const Grammar& grammar;
  const Names& names;
  const Net& net;
  const std::optional<FollowPlan>& plan;
};

} // namespace anoa
