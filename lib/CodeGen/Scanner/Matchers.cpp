#include "Matchers.h"

#include "anoa/Automata/Words.h"
#include "anoa/rt/scan/cursor.h"

#include "llvm/ADT/StringExtras.h"

#include <cassert>
#include <fmt/ranges.h>

namespace anoa {
namespace {

class MatchersWriter {
public:
  MatchersWriter(CodeWriter& out, const Grammar& grammar, const Names& names,
                 const ScannerPlan& plan)
      : out(out), grammar(grammar), names(names), plan(plan) {}

  void write() {
    for (TokenId token : grammar.tokens.ids())
      out.line("constexpr std::uint32_t {} = {};", kindName(names, token), token.index());
    out.blank();
    out.comment(
        "Each match function is a part of the scanner's automaton. It reads from p, with q\n"
        "at the next byte, and gives the end and the kind of the longest match. It leaves\n"
        "the rare cases to the tables: the end of the input, an error, or backing up.");
    std::string cursor = grammar.layout ? "LayoutCursor" : "Cursor";
    if (plan.soft)
      cursor = "SoftCursor<tables, anoa::rt::" + cursor + ">";
    out.open("struct Matchers : anoa::rt::{}", cursor);
    writeKindTables();
    out.line("explicit Matchers(std::string_view input)");
    out.line("    : {}(tables.scanner, kind_of_pattern, input) {{}}", cursor);
    for (const auto& [host, table] : plan.keywords)
      writeKeywordLookup(host, table);
    for (MatcherId id : plan.functions.ids())
      writeFunction(id);
    writeSkipLoop();
    writeSkip();
    if (grammar.layout)
      out.line("ANOA_INLINE Hit match_anything(Ptr p) {{ return {}(p); }}",
               matcherName(plan, plan.anything[MainMode]));
    writeDoubts();
    if (!plan.usesStream && plan.softSkipStarts.any())
      writeSkipRefused();
    out.close(";");
  }

private:
  static constexpr ArrayLayout Spaced{.separator = ", "};

  std::string kindOf(PatternId pattern) const {
    uint32_t kind = plan.kinds[pattern];
    if (kind >= rt::special)
      return fmt::format("anoa::rt::special + {}", pattern.index());
    return kind == rt::skipped ? "anoa::rt::skipped" : kindName(names, TokenId(kind));
  }

  void writeKindTables() {
    std::vector<std::string> kinds;
    for (PatternId pattern : plan.kinds.ids())
      kinds.push_back(kindOf(pattern));
    out.array("static constexpr std::uint32_t kind_of_pattern[]", kinds, Spaced);
    if (!plan.hasWholeTokenTable)
      return;
    kinds.clear();
    for (TokenId token : plan.wholeTokens)
      kinds.push_back(token ? kindName(names, token) : "0");
    while (kinds.size() > 1 && kinds.back() == "0")
      kinds.pop_back();
    out.comment("For each byte that is a token by itself, that token.");
    out.array("static constexpr std::uint32_t token_of_byte[]", kinds, Spaced);
  }

  /// A token may have several patterns, and their numbers then tell the lookups apart.
  std::string lookupName(PatternId host) const {
    TokenId token = grammar.patterns[host].token;
    size_t hosts = llvm::count_if(plan.keywords, [&](const auto& entry) {
      return grammar.patterns[entry.first].token == token;
    });
    return fmt::format("keyword{}_or_{}", hosts > 1 ? std::to_string(host.index()) : "",
                       names.tokens[token]);
  }

  std::string entryOf(const Keyword& keyword) const {
    return fmt::format("{{{}, {}{}}}", quoteForCpp(keyword.text), kindOf(PatternId(keyword.tag)),
                       keyword.ignoresCase() ? ", Keyword::any_case" : "");
  }

  static std::string slotExpression(const KeywordHash& hash) {
    assert(hash.key != KeywordHash::Key::Portable && "the runtime has a function for the key");
    if (hash.key == KeywordHash::Key::FirstByte)
      return "*p & 0x1F";
    return fmt::format("anoa::rt::keyword_{}(p, q) * {:#x}U >> {}",
                       hash.key == KeywordHash::Key::Sample ? "sample" : "bits", hash.multiplier,
                       64 - hash.bits);
  }

  void writeKeywordLookup(PatternId host, const KeywordTable& table) {
    constexpr size_t MostDirectSlots = 32;
    assert(table.unsureCount() == 0 && "the lookup has no way back to the tables");
    out.blank();
    out.comment(fmt::format("Whether the {} from p to q is a keyword. No two keywords have the "
                            "same slot.",
                            grammar.tokens[grammar.patterns[host].token].name));
    out.open("static ANOA_INLINE std::uint32_t {}(Ptr p, Ptr q)", lookupName(host));
    out.line("using anoa::rt::Keyword;");
    // A small table holds the keywords themselves, and a sparse one their numbers.
    bool isDirect = table.slots.size() <= MostDirectSlots;
    std::vector<std::string> entries;
    if (isDirect) {
      for (uint32_t index : table.slots)
        entries.push_back(index == KeywordTable::Empty ? "{}" : entryOf(table.keywords[index]));
    } else {
      entries.emplace_back("{}");
      for (const Keyword& keyword : table.keywords)
        entries.push_back(entryOf(keyword));
    }
    out.comment(isDirect ? "By slot: {word, kind}, or {} for none."
                         : "{word, kind}, after one entry for all the empty slots.");
    out.array("static constexpr Keyword keywords[]", entries, Spaced);
    if (!isDirect) {
      auto numberOf = [](uint32_t index) { return index == KeywordTable::Empty ? 0 : index + 1; };
      out.numberArray(fmt::format("static constexpr std::uint{}_t entry_of_slot[]",
                                  unsignedWidthFor(table.keywords.size())),
                      llvm::map_range(table.slots, numberOf));
    }
    bool hasLong =
        llvm::any_of(table.keywords, [](const Keyword& word) { return word.text.size() > 8; });
    out.line("auto slot = {};", slotExpression(table.hash));
    out.line("const Keyword& keyword = keywords[{}];", isDirect ? "slot" : "entry_of_slot[slot]");
    out.line("return keyword.matches</*MayBeLong=*/{}>(p, q) ? keyword.kind : {};", hasLong,
             kindOf(host));
    out.close();
  }

  std::string statementFor(const MatchExit& exit) {
    switch (exit.kind) {
    case MatchExit::Kind::Jump: return fmt::format("goto state_{};", exit.block);
    case MatchExit::Kind::Accept:
      return plan.keywords.contains(exit.pattern)
                 ? fmt::format("return {{q, {}(p, q)}};", lookupName(exit.pattern))
                 : fmt::format("return {{q, {}}};", kindOf(exit.pattern));
    case MatchExit::Kind::Reject: return "return {p, anoa::rt::no_match};";
    case MatchExit::Kind::UseTables: break;
    }
    return useTables();
  }

  std::string useTables() {
    usesTables = true;
    return "goto use_tables;";
  }

  /// A comment that shows `bytes` as in a pattern.
  static std::string asPattern(const ByteSet& bytes) {
    return bytes.count() > 1 ? " // " + describeBytes(bytes) : "";
  }

  void writeCases(const MatchBlock& block) {
    std::string otherwise = statementFor(block.otherwise);
    if (block.usesSwitch) {
      out.open("switch (*q)");
      for (const auto& [bytes, exit] : block.cases)
        out.line("{} {}{}", caseLabels(bytes), statementFor(exit), asPattern(bytes));
      out.line("default: {}", otherwise);
      return out.close();
    }
    ByteSet possible = block.possible;
    for (const auto& [bytes, exit] : block.cases) {
      if ((possible & ~bytes).none())
        return out.lines(statementFor(exit));
      out.line("if ({}) {}{}", byteTest(bytes, "*q", possible), statementFor(exit),
               asPattern(bytes));
      possible &= ~bytes;
    }
    out.lines(otherwise);
  }

  void writeBlock(const MatchBlock& block) {
    if (block.checksLimit)
      out.line("if (ANOA_RARELY(q >= limit)) {}", useTables());
    if (block.loop.any())
      out.line("if (!{}::skip(q, limit)) {} // {}*", bytesType(block.loop), useTables(),
               describeBytes(block.loop));
    if (!block.text.empty()) {
      out.line("if (ANOA_RARELY(std::memcmp(q, {}, {}) != 0)) {}", quoteForCpp(block.text),
               block.text.size(), useTables());
      out.line("q += {};", block.text.size() - 1);
    }
    writeCases(block);
  }

  void writeFunction(MatcherId id) {
    const MatchFunction& function = plan.functions[id];
    out.blank();
    out.comment(describePurpose(grammar, function) +
                (function.firstBytes.all() ? "" : ", at " + describeBytes(function.firstBytes)));
    out.open("{}Hit {}(Ptr p)", function.isInlined ? "ANOA_INLINE " : "", matcherName(plan, id));
    usesTables = false;
    bool hasStates = function.blocks.size() > 1;
    assert(function.blocks.at(0).otherwise.kind == MatchExit::Kind::UseTables &&
           "no match is empty");
    if (hasStates)
      out.line("Ptr q = p;");
    for (const auto& [number, block] : function.blocks) {
      if (number != 0) {
        out.label(fmt::format("state_{}", number));
        out.line("++q; // after {}", quoteSample(block.example));
      }
      if (hasStates)
        writeBlock(block);
    }
    if (usesTables)
      out.label("use_tables");
    if (usesTables || !hasStates)
      out.line("return match_slowly(p, /*mode=*/{});", function.mode.index());
    out.close();
  }

  void writeSkipLoop() {
    const SkipPlan& skip = plan.skip;
    out.blank();
    out.comment("Passes all the text to skip at p.");
    out.open("ANOA_NOINLINE Ptr skip_more(Ptr p)");
    if (skip.others)
      out.open("for (;;)");
    out.line("if (ANOA_RARELY(p >= limit)) return skip_slowly(p);");
    if (skip.blanks.any()) {
      out.line("Ptr q = p;");
      out.line("if (!{}::skip(q, limit) || ANOA_RARELY(q >= limit)) // {}*", bytesType(skip.blanks),
               describeBytes(skip.blanks));
      out.line("  return skip_slowly(p);");
      out.line("p = q;");
    }
    if (skip.others) {
      out.line("if (!({})) return p;", byteTest(skip.otherStarts, "*p"));
      out.line("Hit hit = {}(p);", matcherName(plan, skip.others));
      out.line("if (hit.kind != anoa::rt::skipped) return p;");
      out.line("p = hit.end;");
      out.close();
    } else {
      out.line("return p;");
    }
    out.close();
  }

  void writeSkip() {
    const SkipPlan& skip = plan.skip;
    out.blank();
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

  void writeDoubts() {
    if (!plan.doubts.empty()) {
      out.blank();
      out.comment(
          "Sets of soft tokens that some choice has to ask about, with a bit for each kind.");
    }
    for (auto [index, tokens] : llvm::enumerate(plan.doubts)) {
      std::vector<uint64_t> words;
      for (TokenId token : tokens.elements()) {
        words.resize(token.index() / 64 + 1);
        words.back() |= uint64_t{1} << token.index() % 64;
      }
      out.line("static constexpr anoa::rt::TokenBits<{}> in_doubt_{}{{{{{:#x}}}}};", words.size(),
               index, fmt::join(words, ", "));
    }
  }

  void writeSkipRefused() {
    out.blank();
    out.comment(
        "Passes the soft tokens that the parser cannot take, if they are text to skip then.");
    out.open("template <class Next> ANOA_INLINE Ptr skip_refused(Ptr p, Next&& next)");
    out.line("return {} ? skip_more_refused(p, next) : p;", byteTest(plan.softSkipStarts, "*p"));
    out.close();
    out.open("template <class Next> ANOA_NOINLINE Ptr skip_more_refused(Ptr p, Next& next)");
    out.open("for (;;)");
    out.line("Hit hit = settle(p, {}(p), next);", matcherName(plan, plan.anything[MainMode]));
    out.line("if (hit.kind != anoa::rt::skipped) return p;");
    out.line("p = skip(hit.end);");
    out.line("if (!({})) return p;", byteTest(plan.softSkipStarts, "*p"));
    out.close();
    out.close();
  }

  CodeWriter& out;
  const Grammar& grammar;
  const Names& names;
  const ScannerPlan& plan;
  /// The function that is being written needs its label for that.
  bool usesTables = false;
};

} // namespace

std::string kindName(const Names& names, TokenId token) {
  // A bare name could be a macro of a header that the user includes.
  return "kind_" + names.tokens[token];
}

std::string matcherName(const ScannerPlan& plan, MatcherId id) {
  auto words = llvm::to_vector(llvm::map_range(plan.functions[id].title, spellOut));
  return fmt::format("match_{}_{}", id.index(), llvm::join(words, "_"));
}

void writeMatchers(CodeWriter& out, const Grammar& grammar, const Names& names,
                   const ScannerPlan& plan) {
  MatchersWriter(out, grammar, names, plan).write();
}

} // namespace anoa
