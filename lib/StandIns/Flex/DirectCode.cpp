#include "DirectCode.h"

#include "anoa/Automata/GotoGraph.h"
#include "anoa/Automata/Letters.h"
#include "anoa/Support/CodeWriter.h"

#include "llvm/ADT/StringExtras.h"

#include <map>

namespace anoa::flex {
namespace {

constexpr size_t MostDirectStates = 1000;
/// With more targets than this, a state is a switch.
constexpr size_t MostTests = 5;
/// A loop over fewer bytes than a name has, such as blanks or digits, is too short for vectors.
constexpr size_t LeastVectorBytes = 50;
constexpr size_t MostVectorRanges = 5;

using Jumps = std::vector<GotoGraph::Jump>;

struct DirectPlan {
  GotoGraph graph;
  std::optional<FoldedKeywords> keywords;
};

DirectPlan planDirectCode(const FlexFile& file, const FlexScanner& scanner) {
  // Only the best rule of a state counts here: REJECT goes through the tables.
  Dfa dfa = scanner.dfa;
  for (uint32_t state = 0; state < dfa.states.size(); ++state)
    if (dfa.states[state].tag != NotFinal)
      dfa.states[state].tag = scanner.ruleOf(state);

  GotoRequest request;
  request.starts = llvm::ArrayRef(dfa.starts).take_front(2 * file.conditions.size());
  request.mostBlocks = MostDirectStates;
  DirectPlan plan{{}, foldKeywords(dfa, request.starts)};
  const Dfa& coded = plan.keywords ? plan.keywords->dfa : dfa;
  plan.graph = buildGotoGraph(coded, request);
  if (!plan.graph.isCutShort)
    plan.graph = shareLoops(coded, std::move(plan.graph));
  return plan;
}

class DirectCoder {
public:
  DirectCoder(const FlexFile& file, const FlexScanner& scanner, const DirectPlan& plan,
              const std::set<uint32_t>& idleRules)
      : file(file), scanner(scanner), graph(plan.graph), keywords(plan.keywords),
        idleRules(idleRules) {}

  DirectCode write() {
    std::string dispatch = dispatchOnCondition();
    while (!pending.empty()) {
      uint32_t index = pending.pop_back_val();
      labelled[stateOf(index)].body = bodyOf(index);
    }

    code.text = (skippedRules.empty() ? "" : "yy_next_token:\n") + dispatch;
    for (const auto& [state, block] : labelled) {
      if (block.isMovedTo)
        code.text +=
            fmt::format("yy_to_{}:\n  {};\n", state,
                        block.body.readsByte ? "yy_c = (unsigned char) *++yy_cp" : "++yy_cp");
      if (block.isJumpedInto)
        code.text += fmt::format("yy_in_{}:\n", state);
      code.text += block.body.text;
    }
    for (uint32_t rule : skippedRules)
      code.text += skip(rule);
    if (keywords)
      code.keywords = keywords->table;
    return std::move(code);
  }

private:
  struct Body {
    std::string text;
    bool readsByte = true;
  };
  /// A label that nothing jumps to would draw a warning.
  struct LabelledBody {
    Body body;
    bool isMovedTo = false;
    bool isJumpedInto = false;
  };

  uint32_t stateOf(uint32_t index) const { return graph.blocks[index].state; }
  uint32_t ruleOf(uint32_t index) const { return scanner.ruleOf(stateOf(index)); }

  LabelledBody& reach(uint32_t index) {
    auto [entry, isNew] = labelled.try_emplace(stateOf(index));
    if (isNew)
      pending.push_back(index);
    return entry->second;
  }
  std::string moveTo(uint32_t index) {
    reach(index).isMovedTo = true;
    return fmt::format("goto yy_to_{};", stateOf(index));
  }
  std::string jumpInto(uint32_t index) {
    reach(index).isJumpedInto = true;
    return fmt::format("goto yy_in_{};", stateOf(index));
  }

  std::string dispatchOnCondition() {
    auto enter = [&](size_t condition) {
      uint32_t inLine = graph.entries[2 * condition];
      uint32_t atLineStart = graph.entries[2 * condition + 1];
      std::string test = inLine == atLineStart
                             ? ""
                             : fmt::format("  if (yy_b->yy_at_bol) {}\n", jumpInto(atLineStart));
      return fmt::format("{}  {}\n", test, jumpInto(inLine));
    };
    if (file.conditions.size() == 1)
      return enter(0);
    std::string text = fmt::format("  if ({}yy_start == 1) {{\n{}  }}\n  switch (YY_START) {{\n",
                                   file.options.reentrant ? "yyg->" : "", enter(0));
    for (size_t condition = 1; condition < file.conditions.size(); ++condition)
      text += fmt::format("  case {}: /* {} */\n{}", condition, file.conditions[condition].name,
                          enter(condition));
    return text + "  default: goto yy_slow;\n  }\n";
  }

  Body bodyOf(uint32_t index) {
    const GotoGraph::Block& block = graph.blocks[index];
    Jumps jumps = jumpsByState(graph, index);
    if (block.fallback) {
      std::string exceptions = branchOn(jumps);
      return {exceptions + "  " + jumpInto(*block.fallback) + "\n"};
    }
    if (jumps.empty() && block.toTables.none())
      return {accept(ruleOf(index)), false};

    std::string text;
    bool isVectorLoop = false;
    if (block.loop.any()) {
      text = vectorLoop(rangesOf(block.loop));
      isVectorLoop = !text.empty();
      text += test({index, block.loop});
      std::erase_if(jumps, [&](const GotoGraph::Jump& jump) { return jump.target == index; });
    }
    // Blanks come before most tokens, and a test is predicted better than a jump through a table.
    auto blank = llvm::find_if(jumps, [&](const GotoGraph::Jump& jump) {
      return jump.bytes[' '] && idleRules.contains(ruleOf(jump.target));
    });
    if (blank != jumps.end() && jumps.size() > MostTests) {
      text += test(*blank);
      jumps.erase(blank);
    }
    text += branchOn(jumps);
    if (ruleOf(index) != 0)
      text += "  if (yy_c == 0) goto yy_slow;\n";
    if (keywords && block.state == keywords->nameState)
      text += "  yy_act = yy_find_keyword (yy_bp, yy_cp, yy_b->yy_limit);\n"
              "  if (yy_act > 0) goto yy_run_action;\n"
              "  if (yy_act < 0) goto yy_slow;\n";
    return {text + accept(ruleOf(index)), !isVectorLoop};
  }

  std::string vectorLoop(const LetterSet& bytes) {
    LetterSet stops = complement(bytes, MaxByte);
    bool testsStops = stops.size() <= bytes.size();
    const LetterSet& tested = testsStops ? stops : bytes;
    if (countLetters(bytes) < LeastVectorBytes || tested.size() > MostVectorRanges)
      return "";
    std::vector<std::string> terms;
    for (LetterRange range : tested)
      terms.push_back(
          range.low == range.high
              ? fmt::format("YY_IS ({})", byteLiteral(range.low))
              : fmt::format("YY_IN ({}, {})", byteLiteral(range.low), byteLiteral(range.high)));
    code.hasVectorLoops = true;
    return fmt::format("  YY_SKIP_{} ({})\n  yy_c = (unsigned char) *yy_cp;\n",
                       testsStops ? "UNTIL" : "WHILE", llvm::join(terms, " | "));
  }

  std::string branchOn(const Jumps& jumps) {
    if (jumps.size() > MostTests)
      return switchOn(jumps);
    std::string text;
    for (const GotoGraph::Jump& jump : jumps)
      text += test(jump);
    return text;
  }

  std::string test(const GotoGraph::Jump& jump) {
    return fmt::format("  if ({}) {}\n", condition(rangesOf(jump.bytes)), moveTo(jump.target));
  }

  std::string condition(const LetterSet& bytes) {
    std::string low = byteLiteral(bytes.front().low);
    std::string high = byteLiteral(bytes.back().high);
    if (countLetters(bytes) == 1)
      return "yy_c == " + low;
    if (countLetters(bytes) == 2)
      return fmt::format("yy_c == {} || yy_c == {}", low, high);
    if (bytes.size() == 1)
      return bytes.back().high == MaxByte ? "yy_c >= " + low
                                          : fmt::format("yy_c >= {} && yy_c <= {}", low, high);

    auto [entry, isNew] = setNumbers.try_emplace(bytes, setNumbers.size());
    size_t row = entry->second / 8 * 256;
    uint32_t bit = 1U << entry->second % 8;
    if (isNew) {
      code.byteSets.resize(row + 256);
      for (LetterRange range : bytes)
        for (uint32_t byte = range.low; byte <= range.high; ++byte)
          code.byteSets[row + byte] |= bit;
    }
    return fmt::format("yy_byte_sets[{} + yy_c] & {}", row, bit);
  }

  std::string switchOn(const Jumps& jumps) {
    std::string text = "  switch (yy_c) {\n";
    for (const auto& [target, bytes] : jumps) {
      std::string labels = caseLabels(bytes);
      text +=
          fmt::format("  {} {}\n", llvm::join(llvm::split(labels, '\n'), "\n  "), moveTo(target));
    }
    return text + "  default: break;\n  }\n";
  }

  std::string accept(uint32_t rule) {
    if (rule == 0)
      return "  goto yy_slow;\n";
    code.rules.insert(rule);
    if (!idleRules.contains(rule))
      return fmt::format("  goto yy_rule_{};\n", rule);
    skippedRules.insert(rule);
    return fmt::format("  goto yy_skip_{};\n", rule);
  }

  /// Nothing can see the text of such a match, so it need not become yytext.
  std::string skip(uint32_t rule) const {
    std::string text =
        fmt::format("yy_skip_{0}:\n  if (!YY_PLAIN_ACTIONS) goto yy_rule_{0};\n", rule);
    if (file.options.yylineno && scanner.rules[rule - 1].canMatchNewline)
      text += "  YY_ADD_LINES (yy_count_lines (yy_bp, yy_cp));\n";
    if (scanner.hasLineAnchors)
      text += "  yy_b->yy_at_bol = yy_cp[-1] == '\\n';\n";
    if (file.usesYymore)
      text += "  yy_more_length = 0;\n";
    return text + "  yy_bp = yy_cp;\n  yy_c = (unsigned char) *yy_cp;\n  goto yy_next_token;\n";
  }

  const FlexFile& file;
  const FlexScanner& scanner;
  const GotoGraph& graph;
  const std::optional<FoldedKeywords>& keywords;
  const std::set<uint32_t>& idleRules;
  DirectCode code;
  /// By state.
  std::map<uint32_t, LabelledBody> labelled;
  /// Blocks that are jumped to and have no body yet.
  llvm::SmallVector<uint32_t> pending;
  std::set<uint32_t> skippedRules;
  std::map<LetterSet, size_t> setNumbers;
};

} // namespace

std::optional<DirectCode> writeDirectCode(const FlexFile& file, const FlexScanner& scanner,
                                          const std::set<uint32_t>& idleRules) {
  DirectPlan plan = planDirectCode(file, scanner);
  if (plan.graph.isCutShort)
    return std::nullopt;
  return DirectCoder(file, scanner, plan, idleRules).write();
}

} // namespace anoa::flex
