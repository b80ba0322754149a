#include "DirectCode.h"

#include "anoa/Automata/ByteSet.h"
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

/// The bytes, NUL aside, that lead to each target.
using Branches = std::map<uint32_t, LetterSet>;

std::optional<uint32_t> mostFrequentTarget(const Branches& branches) {
  auto largest = std::ranges::max_element(
      branches, {}, [](const auto& branch) { return countLetters(branch.second); });
  return largest == branches.end() ? std::nullopt : std::optional(largest->first);
}

class DirectCoder {
public:
  DirectCoder(const FlexFile& file, const FlexScanner& scanner, const std::set<uint32_t>& idleRules)
      : file(file), scanner(scanner), idleRules(idleRules),
        code{.keywords = findKeywords(file, scanner)},
        dfa(code.keywords ? code.keywords->dfa : scanner.dfa) {}

  std::optional<DirectCode> write() {
    std::string dispatch = dispatchOnCondition();
    while (!pending.empty()) {
      uint32_t state = pending.back();
      pending.pop_back();
      blocks[state].body = bodyOf(state);
      if (blocks.size() > MostDirectStates)
        return std::nullopt;
    }

    code.text = (skippedRules.empty() ? "" : "yy_next_token:\n") + dispatch;
    for (const auto& [state, block] : blocks) {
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
    return std::move(code);
  }

private:
  struct Body {
    std::string text;
    bool readsByte = true;
  };
  struct Block {
    Body body;
    bool isMovedTo = false;
    bool isJumpedInto = false;
  };

  Block& blockOf(uint32_t state) {
    auto [entry, isNew] = blocks.try_emplace(state);
    if (isNew)
      pending.push_back(state);
    return entry->second;
  }
  std::string moveTo(uint32_t state) {
    blockOf(state).isMovedTo = true;
    return fmt::format("goto yy_to_{};", state);
  }
  std::string jumpInto(uint32_t state) {
    blockOf(state).isJumpedInto = true;
    return fmt::format("goto yy_in_{};", state);
  }

  std::string dispatchOnCondition() {
    auto enter = [&](size_t condition) {
      uint32_t inLine = dfa.starts[2 * condition];
      uint32_t atLineStart = dfa.starts[2 * condition + 1];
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

  Branches branchesOf(uint32_t state) const {
    Branches branches;
    for (LetterArc arc : dfa.states[state].arcs)
      if (arc.letters.high != 0)
        branches[arc.target].push_back({std::max(arc.letters.low, 1U), arc.letters.high});
    for (auto& branch : branches)
      branch.second = normalize(std::move(branch.second));
    return branches;
  }

  Body bodyOf(uint32_t state) {
    if (dfa.states[state].arcs.empty())
      return {accept(scanner.ruleOf(state)), false};
    Branches branches = branchesOf(state);
    if (std::optional<std::string> text = asExceptionsToLoop(state, branches))
      return {*text};

    std::string text;
    bool isVectorLoop = false;
    if (auto loop = branches.find(state); loop != branches.end()) {
      text = vectorLoop(loop->second);
      isVectorLoop = !text.empty();
      text += test(loop->second, state);
      branches.erase(loop);
    }
    // Blanks come before most tokens, and a test is predicted better than a jump through a table.
    if (auto blank =
            llvm::find_if(branches, [&](const auto& b) { return isBlank(b.second, b.first); });
        blank != branches.end() && branches.size() > MostTests) {
      text += test(blank->second, blank->first);
      branches.erase(blank);
    }
    text += branches.size() > MostTests ? switchOn(branches) : tests(branches);
    if (scanner.ruleOf(state) != 0)
      text += "  if (yy_c == 0) goto yy_slow;\n";
    if (code.keywords && state == code.keywords->nameState)
      text += "  yy_act = yy_find_keyword (yy_bp, yy_cp, yy_b->yy_limit);\n"
              "  if (yy_act > 0) goto yy_run_action;\n"
              "  if (yy_act < 0) goto yy_slow;\n";
    return {text + accept(scanner.ruleOf(state)), !isVectorLoop};
  }

  bool isBlank(const LetterSet& bytes, uint32_t target) const {
    return contains(bytes, ' ') && idleRules.contains(scanner.ruleOf(target));
  }

  /// The start of a keyword acts like the inside of a name, except on a letter or two.
  std::optional<std::string> asExceptionsToLoop(uint32_t state, Branches branches) {
    std::optional<uint32_t> loop = mostFrequentTarget(branches);
    if (!loop || *loop == state || scanner.ruleOf(*loop) != scanner.ruleOf(state))
      return std::nullopt;
    Branches usual = branchesOf(*loop);
    if (mostFrequentTarget(usual) != loop)
      return std::nullopt;
    LetterSet all;
    for (const auto& branch : branches)
      all = unite(all, branch.second);
    for (const auto& [target, bytes] : usual) {
      if (!subtract(bytes, all).empty())
        return std::nullopt;
      branches[target] = subtract(branches[target], bytes);
    }
    std::erase_if(branches, [](const auto& branch) { return branch.second.empty(); });
    std::string text = branches.size() > MostTests ? switchOn(branches) : tests(branches);
    return text + "  " + jumpInto(*loop) + "\n";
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

  std::string tests(const Branches& branches) {
    std::string text;
    for (const auto& [target, bytes] : branches)
      text += test(bytes, target);
    return text;
  }

  std::string test(const LetterSet& bytes, uint32_t target) {
    return fmt::format("  if ({}) {}\n", condition(bytes), moveTo(target));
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

  std::string switchOn(const Branches& branches) {
    std::string text = "  switch (yy_c) {\n";
    for (const auto& [target, bytes] : branches) {
      ByteSet set;
      for (LetterRange range : bytes)
        set |= bytesOf(range);
      std::string labels = caseLabels(set);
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
  const std::set<uint32_t>& idleRules;
  DirectCode code;
  const Dfa& dfa;
  std::map<uint32_t, Block> blocks;
  std::vector<uint32_t> pending;
  std::set<uint32_t> skippedRules;
  std::map<LetterSet, size_t> setNumbers;
};

} // namespace

std::optional<DirectCode> writeDirectCode(const FlexFile& file, const FlexScanner& scanner,
                                          const std::set<uint32_t>& idleRules) {
  return DirectCoder(file, scanner, idleRules).write();
}

} // namespace anoa::flex
