// The arrays of a generated parser. Templates/automaton.in explains their format.
#include "Writer.h"

#include "anoa/Tables/RowSharer.h"

namespace anoa::bison {
namespace {

const char* narrowestType(int least, int most) {
  if (least >= 0)
    return most <= UINT8_MAX ? "unsigned char" : most <= UINT16_MAX ? "unsigned short" : "int";
  if (least >= INT8_MIN && most <= INT8_MAX)
    return "signed char";
  return least >= INT16_MIN && most <= INT16_MAX ? "short" : "int";
}

template <class Range>
void writeArray(CodeWriter& out, llvm::StringRef name, const Range& values,
                llvm::StringRef indent = "") {
  int least = 0;
  int most = 0;
  for (int value : values) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  CodeWriter array;
  (indent.empty() ? out : array)
      .numberArray(fmt::format("static const {} {}[]", narrowestType(least, most), name), values);
  std::string text = array.finish("");
  for (llvm::StringRef rest = text; !rest.empty(); rest = rest.split('\n').second)
    out.line("{}{}", indent, rest.split('\n').first);
}

void writeAutomaton(CodeWriter& out, const Job& job, const PackedRows& packed) {
  const Decisions& decisions = job.decisions;
  auto rules = llvm::ArrayRef(job.file.rules).take_front(job.file.ruleCount());
  auto column = [](const auto& rows, auto field) { return llvm::map_range(rows, field); };
  llvm::ArrayRef bases(packed.base);

  writeArray(out, "yyaction_row", bases.take_front(decisions.states.size()));
  writeArray(out, "yydefault_rule",
             column(decisions.states, [](const auto& state) { return state.defaultRule; }));
  writeArray(out, "yygoto_row", bases.drop_front(decisions.states.size()));
  writeArray(out, "yydefault_goto",
             column(decisions.gotos, [](const auto& gotos) { return gotos.defaultTarget; }));
  writeArray(out, "yyentry", packed.value);
  // One past the last column marks a gap as well as -1 does, and keeps the array unsigned.
  int gap = *std::ranges::max_element(packed.check) + 1;
  gap = std::max<int>(
      {gap, static_cast<int>(job.file.tokenCount()), static_cast<int>(decisions.states.size())});
  writeArray(out, "yycolumn_of",
             column(packed.check, [&](int check) { return check < 0 ? gap : check; }));
  out.lines("/* The left side and the length of each rule. */");
  writeArray(out, "yyr1", column(rules, [](const BisonRule& rule) { return rule.left.index(); }));
  writeArray(out, "yyr2", column(rules, [](const BisonRule& rule) { return rule.right.size(); }));
  if (job.settings.isCpp)
    return;
  out.lines("/* The symbol on which each state is entered. */");
  writeArray(out, "yysymbol_before",
             column(decisions.states, [](const auto& state) { return state.symbol.index(); }));
}

/// The body of a function from `yycode` to its symbol.
void writeTranslation(CodeWriter& out, const Writer& writer, int lastCode) {
  llvm::StringRef indent = writer.settings.isCpp ? "    " : "  ";
  if (static_cast<unsigned>(lastCode) > 4096 + 4 * writer.file.tokenCount()) {
    out.line("{0}switch (yycode)\n{0}  {{", indent);
    for (BisonSymbolId token : writer.tokens())
      out.line("{}  case {}: return {};", indent, writer.tokenCode(token), token.index());
    out.line("{0}  default: return 2;\n{0}  }}", indent);
    return;
  }
  std::vector<unsigned> symbols(lastCode + 1, BisonUndefined.index());
  for (BisonSymbolId token : writer.tokens())
    symbols[writer.tokenCode(token)] = token.index();
  writeArray(out, "yytranslate", symbols, indent);
  out.line("{}return 0 <= yycode && yycode <= {} ? yytranslate[yycode] : 2;", indent, lastCode);
}

/// `parse.error verbose` drops double quotes, unless the text is hard to read without them.
std::string unquoteForVerbose(llvm::StringRef name) {
  if (!name.starts_with("\""))
    return name.str();
  std::string text;
  for (size_t at = 1; at + 1 < name.size(); ++at) {
    if (name[at] == '\'' || name[at] == ',' || (name[at] == '\\' && name[++at] != '\\'))
      return name.str();
    text += name[at];
  }
  return text;
}

std::string shownName(const Job& job, BisonSymbolId id, bool isPlain) {
  const BisonSymbol& symbol = job.file.symbols[id];
  if (symbol.display == "$end" || symbol.display == "$undefined")
    return fmt::format("{0}{1}{0}", isPlain ? "" : "\"",
                       id == BisonEnd ? "end of file" : "invalid token");
  return isPlain && symbol.display.starts_with('"') ? *symbol.text : symbol.display;
}

void addNames(Writer& writer) {
  using Errors = Settings::Errors;
  Errors errors = writer.settings.errors;
  bool isPlain = errors == Errors::Detailed || errors == Errors::Custom;
  writer.gaps.values["nameTable"] = isPlain ? "yyplain_name" : "yytname";
  writer.gaps.parts["names"] = [&writer, errors, isPlain](CodeWriter& out) {
    bool isCpp = writer.settings.isCpp;
    auto writeNames = [&](bool plain) {
      out.line("{}static const char *const {}[] = {{", isCpp ? "  " : "YY_ATTRIBUTE_UNUSED ",
               plain ? "yyplain_name" : "yytname");
      for (BisonSymbolId symbol : writer.symbols()) {
        std::string name = shownName(writer, symbol, plain);
        out.line("    {},",
                 quoteForCpp(isCpp && errors == Errors::Verbose ? unquoteForVerbose(name) : name));
      }
      out.line("    YY_NULLPTR\n{}}};", isCpp ? "  " : "");
    };
    writeNames(isPlain);
    if (isPlain && !isCpp && writer.settings.keepsTokenNames)
      writeNames(false);
  };
  writer.gaps.parts["translatedNames"] = [&writer, isPlain](CodeWriter& out) {
    for (BisonSymbolId token : writer.tokens())
      if (isPlain && writer.file.symbols[token].isTranslatable)
        out.line("  if (yysymbol == {})\n    return _({});", token.index(),
                 quoteForCpp(*writer.file.symbols[token].text));
  };
}

} // namespace

void addTables(Writer& writer) {
  const Decisions& decisions = writer.decisions;
  const BisonFile& file = writer.file;
  std::vector<SparseRow> rows;
  rows.reserve(decisions.states.size() + decisions.gotos.size());
  for (const Decisions::State& state : decisions.states)
    rows.push_back(state.actions);
  auto models = shareActionRows(rows, file.tokenCount(), [&](size_t state) {
    return -static_cast<int32_t>(decisions.states[state].defaultRule);
  });
  for (const Decisions::Gotos& gotos : decisions.gotos)
    rows.push_back(gotos.targets);
  PackedRows packed = packRows(rows);
  std::vector<uint32_t> sharedRows;
  sharedRows.reserve(models.size());
  for (std::optional<size_t> model : models)
    sharedRows.push_back(model ? packed.base[*model] : 0);
  writer.gaps.flags["sharesRows"] = !models.empty();
  writer.gaps.parts["sharedRows"] = [sharedRows = std::move(sharedRows)](CodeWriter& out) {
    writeArray(out, "yyshared_row", sharedRows);
  };

  int lastCode = 0;
  for (BisonSymbolId token : writer.tokens())
    lastCode = std::max(lastCode, writer.tokenCode(token));
  for (auto [name, value] : std::initializer_list<std::pair<const char*, size_t>>{
           {"tokenCount", file.tokenCount()},
           {"nonterminalCount", decisions.gotos.size()},
           {"ruleCount", file.ruleCount()},
           {"stateCount", decisions.states.size()},
           {"finalState", decisions.finalState},
           {"entryCount", packed.check.size()},
           {"lastCode", lastCode}})
    writer.gaps.values[name] = std::to_string(value);
  writer.gaps.values["stateType"] = narrowestType(0, static_cast<int>(decisions.states.size()));

  auto& parts = writer.gaps.parts;
  parts["tables"] = [&writer, packed = std::move(packed)](CodeWriter& out) {
    writeAutomaton(out, writer, packed);
  };
  parts["translation"] = [&writer, lastCode](CodeWriter& out) {
    writeTranslation(out, writer, lastCode);
  };
  parts["ruleLines"] = [&writer](CodeWriter& out) {
    auto rules = llvm::ArrayRef(writer.file.rules).take_front(writer.file.ruleCount());
    auto lineOf = [&](const BisonRule& rule) { return writer.source.line(rule.span.begin); };
    writeArray(out, "yyrline", llvm::map_range(rules, lineOf),
               writer.settings.isCpp ? "      " : "");
  };
  addNames(writer);
}

} // namespace anoa::bison
