// A scanner's plan as text:
//
//   matcher 1: NUM
//     first byte [0-9]; inlined; reads up to 17 bytes unchecked
//     0: [0-9] -> 1
//     1: pass [0-9]*; accept NUM
#include "anoa/Plan/Dump.h"
#include "anoa/Automata/Words.h"
#include "anoa/Plan/Scanner.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

class ScannerDumper {
public:
  ScannerDumper(const Grammar& grammar, const ScannerPlan& plan) : grammar(grammar), plan(plan) {}

  std::string run() && {
    text = fmt::format("scanner: {}\n", howItRuns());
    addSkipping();
    addWholeTokens();
    if (plan.soft)
      addSoftTokens(*plan.soft);
    for (const auto& [host, table] : plan.keywords)
      addKeywords(host, table);
    for (const ScannerAction& action : plan.actions)
      addAction(action);
    for (MatcherId id : plan.functions.ids())
      addFunction(id);
    return std::move(text);
  }

private:
  std::string nameOf(PatternId pattern) const {
    TokenId token = grammar.patterns[pattern].token;
    return token ? grammar.tokens[token].name : "skipped text";
  }

  std::string howItRuns() const {
    if (!plan.usesStream)
      return "directed by the parser";
    return fmt::format("a stream of tokens, since {}", plan.hasActions ? "patterns have actions"
                                                       : plan.hasSpecialPatterns
                                                           ? "patterns change the mode"
                                                           : "some tokens have no pattern");
  }

  void addSkipping() {
    if (plan.skip.blanks.any())
      text += fmt::format("  blanks: {}\n", describeBytes(plan.skip.blanks));
    if (plan.skip.others)
      text += fmt::format("  other text to skip: matcher {}, at {}\n", plan.skip.others.index(),
                          describeBytes(plan.skip.otherStarts));
  }

  void addWholeTokens() {
    ByteSet bytes;
    for (auto [byte, token] : llvm::enumerate(plan.wholeTokens))
      bytes[byte] = static_cast<bool>(token);
    if (bytes.any())
      text += fmt::format("  bytes that are a token by themselves: {}\n", describeBytes(bytes));
  }

  void addSoftTokens(const SoftTokens& soft) {
    std::map<std::string, TokenSet> byFate;
    for (TokenId token : soft.all.elements()) {
      std::string hidden = listTokens(grammar, soft.hidden[token]);
      if (soft.hideSkippedText.contains(token))
        hidden += hidden.empty() ? "skipped text" : " or skipped text";
      std::string fate = hidden.empty()           ? "hide nothing"
                         : soft.givesWayTo[token] ? "give way to " + hidden
                                                  : "are scanned again for " + hidden;
      byFate.try_emplace(fate, grammar.noTokens()).first->second.insert(token);
    }
    for (const auto& [fate, tokens] : byFate)
      text += fmt::format("  soft tokens that {}: {}\n", fate, listTokens(grammar, tokens));
  }

  void addKeywords(PatternId host, const KeywordTable& table) {
    constexpr size_t Columns = 100;
    text += fmt::format(
        "  keywords read as {}, then found in {} slots by {}:\n", nameOf(host), table.slots.size(),
        table.hash.key == KeywordHash::Key::FirstByte ? "their first byte"
        : table.hash.key == KeywordHash::Key::Whole   ? "a hash of all their bytes"
                                                      : "a hash of three bytes and the length");
    std::string line = "   ";
    for (const Keyword& keyword : table.keywords) {
      std::string name = nameOf(PatternId(keyword.tag));
      if (line.size() + name.size() >= Columns)
        text += std::exchange(line, "   ") + '\n';
      line += ' ' + name;
    }
    text += line + '\n';
  }

  void addAction(const ScannerAction& action) {
    std::string named;
    for (const ScannerAction::Fragment& fragment : action.fragments)
      if (fragment.token)
        named += "; may give " + grammar.tokens[fragment.token].name;
      else if (fragment.mode)
        named += "; may push " + grammar.modes[fragment.mode].name;
    text += fmt::format("  action on {}, in the mode {}{}\n", nameOf(action.pattern),
                        grammar.modes[grammar.patterns[action.pattern].mode].name, named);
  }

  std::string describe(const MatchExit& exit) const {
    switch (exit.kind) {
    case MatchExit::Kind::Jump: return fmt::format("-> {}", exit.block);
    case MatchExit::Kind::Accept:
      return fmt::format("accept {}{}", nameOf(exit.pattern),
                         plan.keywords.contains(exit.pattern) ? " or a keyword" : "");
    case MatchExit::Kind::Reject: return "reject";
    case MatchExit::Kind::UseTables: break;
    }
    return "use the tables";
  }

  std::vector<std::string> stepsOf(const MatchBlock& block) const {
    std::vector<std::string> steps;
    if (block.checksLimit)
      steps.emplace_back("check the limit");
    if (block.loop.any())
      steps.push_back(fmt::format("pass {}*", describeBytes(block.loop)));
    ByteSet rest = block.possible;
    for (const MatchBlock::Case& each : block.cases) {
      steps.push_back(describeBytes(each.bytes) + ' ' + describe(each.exit));
      rest &= ~each.bytes;
    }
    if (!block.text.empty())
      steps.push_back(quoteSample(block.text) + ' ' + describe(block.otherwise));
    else if (rest.any())
      steps.push_back((block.cases.empty() ? "" : "else ") + describe(block.otherwise));
    return steps;
  }

  void addFunction(MatcherId id) {
    constexpr size_t Columns = 90;
    const MatchFunction& function = plan.functions[id];
    text += fmt::format("\n  matcher {}: {}\n    ", id.index(), describePurpose(grammar, function));
    size_t reach = readAhead(function);
    if (!function.firstBytes.all())
      text += fmt::format("first byte {}; ", describeBytes(function.firstBytes));
    text += fmt::format("{}reads up to {} unchecked\n", function.isInlined ? "inlined; " : "",
                        fmt::format("{} byte{}", reach, reach == 1 ? "" : "s"));
    for (const auto& [number, block] : function.blocks) {
      std::vector<std::string> steps = stepsOf(block);
      std::string line = llvm::join(steps, "; ");
      text += fmt::format("  {:3}: {}\n", number,
                          line.size() <= Columns ? line : llvm::join(steps, "\n       "));
    }
  }

  const Grammar& grammar;
  const ScannerPlan& plan;
  std::string text;
};

} // namespace

std::string describePurpose(const Grammar& grammar, const MatchFunction& function) {
  if (function.purpose == MatchFunction::Purpose::Anything)
    return "Anything, in the mode " + grammar.modes[function.mode].name;
  if (function.purpose == MatchFunction::Purpose::Skipping)
    return "Text to skip";
  if (function.wanted.empty())
    return "The end of the input";
  std::vector<llvm::StringRef> names;
  for (PatternId id : function.wanted.elements())
    names.emplace_back(grammar.tokens[grammar.patterns[id].token].name);
  return llvm::join(names, " ");
}

std::string dump(const Grammar& grammar, const ScannerPlan& plan) {
  return ScannerDumper(grammar, plan).run();
}

} // namespace anoa
