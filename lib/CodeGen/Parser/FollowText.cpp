#include "FollowText.h"

#include <fmt/ranges.h>

namespace anoa {

void FollowText::writeMembers(CodeWriter& out) const {
  if (!plan)
    return;
  out.blank();
  out.comment("A Follow is the soft tokens that can come next, with a bit for each that matters.");
  out.line("using Follow = anoa::rt::TokenBits<{}>;", plan->words());
  std::vector<std::string> bits(grammar.tokens.size(), "anoa::rt::none");
  for (auto [bit, token] : llvm::enumerate(plan->bits))
    bits[token.index()] = fmt::format("{} /* {} */", bit, names.tokens[token]);
  out.array("static constexpr std::uint32_t bit_of_token[]", bits, {.separator = ", "});
  out.line("static anoa::rt::CarriedTokens<{}> can_take(Follow bits) "
           "{{ return {{bit_of_token, bits}}; }}",
           plan->words());
  for (RuleId rule : grammar.rules.ids()) {
    if (!isParameterOf(rule) || plan->inContext[rule].empty())
      continue;
    out.comment(fmt::format("What can follow an operand of {}, by the context of its loop.",
                            names.rules[rule]));
    out.open("static Follow follow_in_{}(unsigned context, Follow after)", names.rules[rule]);
    std::vector<std::string> rows;
    for (const Outlook& outlook : plan->inContext[rule])
      rows.push_back(fmt::format("{{{}, {}}}", bitsOf(outlook.ifFollows), bitsOf(outlook.always)));
    out.array("static constexpr Follow loop[][2]", rows, {.separator = ", "});
    out.line("return after.before(loop[context][0], loop[context][1]);");
    out.close();
  }
}

std::string FollowText::bitsOf(const TokenSet& tokens) const {
  std::vector<uint64_t> words(plan->words());
  for (auto [bit, token] : llvm::enumerate(plan->bits))
    if (tokens.contains(token))
      words[bit / 64] |= uint64_t{1} << bit % 64;
  return fmt::format("Follow{{{{{:#x}}}}}", fmt::join(words, ", "));
}

std::string FollowText::valueOf(RuleId rule, const Outlook& outlook) const {
  TokenSet passed = outlook.ifFollows & plan->needed[rule];
  if (passed.empty())
    return bitsOf(outlook.always);
  return fmt::format("follow.before({}, {})", bitsOf(passed), bitsOf(outlook.always));
}

std::string FollowText::argument(RuleId callee, llvm::StringRef context, StateId target) const {
  if (!isParameterOf(callee))
    return "";
  std::string after = valueOf(net.states[target].machine, plan->atState[target]);
  return plan->inContext[callee].empty()
             ? after
             : fmt::format("follow_in_{}({}, {})", names.rules[callee], context, after);
}

std::string FollowText::nextAt(StateId state) const {
  return plan ? "can_take(" + valueOf(net.states[state].machine, plan->atState[state]) + ")" : "";
}

std::string FollowText::nextAtExit(RuleId rule) const {
  return plan ? "can_take(" + valueOf(rule, plan->atExit[rule]) + ")" : "";
}

std::string FollowText::skip(llvm::StringRef start, StateId state) const {
  return plan && plan->skipsRefused.contains(state)
             ? fmt::format("skip_refused({}, {})", start, nextAt(state))
             : start.str();
}

} // namespace anoa
