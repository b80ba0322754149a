#include "Matchers.h"

#include <fmt/ranges.h>

#include <cassert>

namespace anoa {
namespace {

/// Up to eight bytes as `rt::load_word` reads them.
uint64_t wordOf(llvm::StringRef bytes) {
  uint64_t word = 0;
  for (char byte : llvm::reverse(bytes))
    word = word << 8 | static_cast<unsigned char>(byte);
  return word;
}

class MatchersWriter {
public:
  MatchersWriter(CodeWriter& out, const Grammar& grammar, const ScannerPlan& plan)
      : out(out), grammar(grammar), plan(plan) {}

  void write() {
    out.open("struct Matchers : anoa::rt::Cursor");
    out.line("static constexpr std::uint32_t kinds[] = {{{}}};", fmt::join(plan.kinds, ", "));
    llvm::SmallVector<size_t, 256> numbers;
    for (TokenId token : plan.wholeTokens)
      numbers.push_back(token ? token.index() : 0);
    while (numbers.size() > 1 && numbers.back() == 0)
      numbers.pop_back();
    out.line("static constexpr std::uint32_t token_of_byte[] = {{{}}};", fmt::join(numbers, ","));
    out.line(
        "explicit Matchers(std::string_view input) : Cursor(tables.scanner, kinds, input) {{}}");
    out.blank();
    for (const auto& [host, table] : plan.keywords)
      writeKeywordLookup(host, table);
    for (MatcherId id : plan.functions.ids())
      writeFunction(id);
    writeSkipLoop();
    writeSkip();
    out.close(";");
  }

private:
  static std::string lookupName(PatternId host) {
    return fmt::format("keyword_or_{}", host.index());
  }

  std::string entryOf(const Keyword& keyword) const {
    llvm::StringRef text = keyword.text;
    llvm::StringRef mask = keyword.mask;
    uint64_t headMask = wordOf(mask.take_front(8));
    uint64_t tailMask = text.size() > 8 ? wordOf(mask.take_back(8)) : 0;
    return fmt::format("{{{:#x}, {:#x}, {:#x}, {:#x}, {}, {}}}",
                       wordOf(text.take_front(8)) & headMask, headMask,
                       wordOf(text.take_back(8)) & tailMask, tailMask, text.size(),
                       plan.kinds[PatternId(keyword.tag)]);
  }

  static std::string slotExpression(const KeywordHash& hash) {
    assert(hash.key != KeywordHash::Key::Portable && "the runtime has a function for the key");
    if (hash.key == KeywordHash::Key::FirstByte)
      return "*p & 0x1F";
    return fmt::format("anoa::rt::keyword_{}(p, q) * {:#x}U >> {}",
                       hash.key == KeywordHash::Key::Sample ? "sample" : "bits", hash.multiplier,
                       64 - hash.bits);
  }

  /// The function gives the kind of the keyword between p and q, or else that of `host`.
  void writeKeywordLookup(PatternId host, const KeywordTable& table) {
    assert(table.unsureCount() == 0 && "the lookup has no way back to the tables");
    std::string name = lookupName(host);
    std::string slot = slotExpression(table.hash);
    std::string declaration = fmt::format("static constexpr anoa::rt::Keyword {}_table[]", name);
    // A small table holds the keywords themselves, and a sparse one their numbers.
    std::vector<std::string> entries;
    if (table.slots.size() <= 32) {
      for (uint32_t index : table.slots)
        entries.push_back(index == KeywordTable::Empty ? "{}" : entryOf(table.keywords[index]));
      out.array(declaration, entries, {.perLine = 1});
    } else {
      entries.emplace_back("{}");
      for (const Keyword& keyword : table.keywords)
        entries.push_back(entryOf(keyword));
      out.array(declaration, entries, {.perLine = 1});
      auto numberOf = [](uint32_t index) { return index == KeywordTable::Empty ? 0 : index + 1; };
      out.numberArray(fmt::format("static constexpr std::uint{}_t {}_slots[]",
                                  unsignedWidthFor(table.keywords.size()), name),
                      llvm::map_range(table.slots, numberOf), {.perLine = 32});
      slot = fmt::format("{}_slots[{}]", name, slot);
    }
    bool hasLong =
        llvm::any_of(table.keywords, [](const Keyword& word) { return word.text.size() > 8; });
    out.open("static ANOA_INLINE std::uint32_t {}(Ptr p, Ptr q)", name);
    out.line("const anoa::rt::Keyword& keyword = {}_table[{}];", name, slot);
    out.line("return keyword.matches<{}>(p, q) ? keyword.kind : {};", hasLong, plan.kinds[host]);
    out.close();
  }

  std::string statementFor(const MatchExit& exit) {
    switch (exit.kind) {
    case MatchExit::Kind::Jump: return fmt::format("goto state_{};", exit.block);
    case MatchExit::Kind::Accept:
      return plan.keywords.contains(exit.pattern)
                 ? fmt::format("return {{q, {}(p, q)}};", lookupName(exit.pattern))
                 : fmt::format("return {{q, {}}};", plan.kinds[exit.pattern]);
    case MatchExit::Kind::Reject: return "return {p, anoa::rt::no_match};";
    case MatchExit::Kind::UseTables: break;
    }
    return useTables();
  }

  std::string useTables() {
    usesTables = true;
    return "goto hard;";
  }

  void writeCases(const MatchBlock& block) {
    std::string otherwise = statementFor(block.otherwise);
    if (block.usesSwitch) {
      out.open("switch (*q)");
      for (const auto& [bytes, exit] : block.cases)
        out.line("{} {}", caseLabels(bytes), statementFor(exit));
      out.line("default: {}", otherwise);
      return out.close();
    }
    ByteSet possible = block.possible;
    for (const auto& [bytes, exit] : block.cases) {
      if ((possible & ~bytes).none())
        return out.lines(statementFor(exit));
      out.line("if ({}) {}", byteTest(bytes, "*q", possible), statementFor(exit));
      possible &= ~bytes;
    }
    out.lines(otherwise);
  }

  void writeBlock(const MatchBlock& block) {
    if (block.checksLimit)
      out.line("if (ANOA_RARELY(q >= limit)) {}", useTables());
    if (block.loop.any())
      out.line("if (!{}::skip(q, limit)) {}", bytesType(block.loop), useTables());
    if (!block.text.empty()) {
      out.line("if (ANOA_RARELY(std::memcmp(q, {}, {}) != 0)) {}", quoteForCpp(block.text),
               block.text.size(), useTables());
      out.line("q += {};", block.text.size() - 1);
    }
    writeCases(block);
  }

  void writeFunction(MatcherId id) {
    const MatchFunction& function = plan.functions[id];
    usesTables = false;
    out.comment(describePurpose(grammar, function));
    out.open("{}Hit {}(Ptr p)", function.isInlined ? "ANOA_INLINE " : "", matcherName(plan, id));
    out.line("Ptr q = p;");
    for (const auto& [number, block] : function.blocks) {
      if (number != 0) {
        out.line("state_{}:", number);
        out.line("++q;");
      }
      writeBlock(block);
    }
    if (usesTables) {
      out.line("hard:");
      out.line("return match_slowly(p, {});", function.mode.index());
    }
    out.close();
  }

  void writeSkipLoop() {
    const SkipPlan& skip = plan.skip;
    out.open("ANOA_NOINLINE Ptr skip_more(Ptr p)");
    out.open("for (;;)");
    out.line("if (ANOA_RARELY(p >= limit)) return skip_slowly(p);");
    if (skip.blanks.any()) {
      out.line("Ptr q = p;");
      out.line("if (!{}::skip(q, limit) || ANOA_RARELY(q >= limit)) return skip_slowly(p);",
               bytesType(skip.blanks));
      out.line("p = q;");
    }
    if (skip.others) {
      out.line("if (!({})) return p;", byteTest(skip.otherStarts, "*p"));
      out.line("Hit hit = {}(p);", matcherName(plan, skip.others));
      out.line("if (hit.kind != anoa::rt::skipped) return p;");
      out.line("p = hit.end;");
    } else {
      out.line("return p;");
    }
    out.close();
    out.close();
  }

  void writeSkip() {
    const SkipPlan& skip = plan.skip;
    out.comment(
        "From the end of a token to the start of the next. Most gaps are one space or none.");
    out.open("ANOA_INLINE Ptr skip(Ptr p)");
    out.line("if (ANOA_RARELY(p >= limit)) return skip_slowly(p);");
    if (skip.passesSpace) {
      out.open("if (*p <= ' ')");
      if (skip.passesIndentation)
        out.line(
            "if (*p == '\\n') return *(p = past_indentation(p + 1)) > ' ' ? p : skip_more(p);");
      out.line("if (*p != ' ' || p[1] <= ' ') return skip_more(p);");
      out.line("++p;");
      out.close();
    }
    if (skip.rareStarts.any())
      out.line("if (ANOA_RARELY({})) return skip_more(p);", byteTest(skip.rareStarts, "*p"));
    out.line("return p;");
    out.close();
  }

  CodeWriter& out;
  const Grammar& grammar;
  const ScannerPlan& plan;
  /// The function that is being written needs its label for that.
  bool usesTables = false;
};

} // namespace

std::string matcherName(const ScannerPlan& /*plan*/, MatcherId id) {
  return fmt::format("match_{}", id.index());
}

void writeMatchers(CodeWriter& out, const Grammar& grammar, const Names& /*names*/,
                   const ScannerPlan& plan) {
  MatchersWriter(out, grammar, plan).write();
}

} // namespace anoa
