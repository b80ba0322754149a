#include "anoa/StandIns/Flex.h"
#include "anoa/Support/Embedded.h"

#include "DirectCode.h"
#include "Parts.h"
#include "anoa/Tables/Moves.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::flex {
namespace {

using llvm::StringRef;

constexpr EmbeddedFile FlexTemplates[] = {
#include "FlexTemplates.inc"
};

void writeTable(CodeWriter& out, StringRef name, llvm::ArrayRef<uint32_t> values) {
  unsigned width = unsignedWidthFor(*llvm::max_element(values));
  StringRef type = width == 8 ? "char" : width == 16 ? "short" : "int";
  out.numberArray(fmt::format("static const unsigned {} {}[{}]", type, name, values.size()), values,
                  {.perLine = 16, .separator = ", "});
}

void writeAutomaton(CodeWriter& out, const FlexFile& file, const FlexScanner& scanner) {
  PackedMoves moves = packMoves(scanner.dfa);
  std::vector<uint32_t> check;
  check.reserve(moves.rows.check.size());
  for (int32_t column : moves.rows.check)
    check.push_back(column == PackedRows::Unused ? moves.classCount : column);
  writeTable(out, "yy_byte_class", moves.classes);
  writeTable(out, "yy_row", moves.rows.base);
  writeTable(out, "yy_fallback_row", moves.fallbackBases);
  writeTable(out, "yy_move_check", check);
  writeTable(out, "yy_move_target",
             std::vector<uint32_t>(moves.rows.value.begin(), moves.rows.value.end()));

  std::vector<uint32_t> starts = scanner.dfa.starts;
  for (uint32_t& start : starts)
    ++start;
  writeTable(out, "yy_first_state", starts);

  // Each list of choices ends in 0, and the first is empty.
  std::vector<uint32_t> choices{0};
  std::vector<uint32_t> listStarts;
  for (const std::vector<uint32_t>& list : scanner.choices) {
    listStarts.push_back(choices.size());
    llvm::append_range(choices, list);
    choices.push_back(0);
  }
  std::vector<uint32_t> firstChoices{0};
  std::vector<uint32_t> accepts{0};
  for (const Dfa::State& state : scanner.dfa.states) {
    firstChoices.push_back(state.tag == NotFinal ? 0 : listStarts[state.tag]);
    accepts.push_back(choices[firstChoices.back()]);
  }
  writeTable(out, "yy_accept", accepts);
  if (file.usesReject) {
    writeTable(out, "yy_first_choice", firstChoices);
    writeTable(out, "yy_choices", choices);
  }
}

void describeKeywords(const KeywordTable& table, Template& names) {
  names.values["keyword-case-bits"] = fmt::format("{:#x}", table.hash.caseBits);
  names.values["keyword-multiplier"] = fmt::format("{:#x}", table.hash.multiplier);
  names.values["keyword-shift"] = std::to_string(32 - table.hash.bits);
  names.parts["keyword-slots"] = [&](CodeWriter& out) {
    // The template puts an entry for each of the two special slots before the keywords.
    std::vector<uint32_t> entries;
    entries.reserve(table.slots.size());
    for (uint32_t slot : table.slots)
      entries.push_back(slot == KeywordTable::Empty    ? 0
                        : slot == KeywordTable::Unsure ? 1
                                                       : slot + 2);
    writeTable(out, "yy_keyword_slots", entries);
  };
  names.parts["keyword-entries"] = [&](CodeWriter& out) {
    auto quote = [](StringRef bytes) { return quoteForCpp(bytes.take_front(LongestKeyword)); };
    for (const Keyword& entry : table.keywords)
      out.line("  {{{}, {}, {}, {}, 0}},", quote(entry.text), quote(entry.mask), entry.text.size(),
               entry.tag == NotFinal ? 0 : entry.tag);
  };
}

std::string lexParameters(const FlexOptions& options) {
  std::vector<StringRef> parameters;
  if (options.bisonBridge)
    parameters.emplace_back("YYSTYPE *yylval_param");
  if (options.bisonLocations)
    parameters.emplace_back("YYLTYPE *yylloc_param");
  if (options.reentrant)
    parameters.emplace_back("yyscan_t yyscanner");
  return parameters.empty() ? "void" : llvm::join(parameters, ", ");
}

/// What the options decide, for the source and the header alike.
Template describeOptions(const FlexOptions& options) {
  bool asksTerminal = !options.cxx && !options.alwaysInteractive && !options.neverInteractive;
  Template names;
  names.flags = {{"cxx", options.cxx},
                 {"reentrant", options.reentrant},
                 {"global", !options.cxx && !options.reentrant},
                 {"bridge", options.bisonBridge},
                 {"locations", options.bisonLocations},
                 {"array", options.array},
                 {"yywrap", options.yywrap},
                 {"yylineno", options.yylineno},
                 {"yyclass", !options.className.empty()},
                 {"extra-type", !options.extraType.empty()},
                 {"stack", options.stack || options.cxx},
                 {"main", options.main},
                 {"debug", options.debug},
                 {"stdinit", options.stdinit},
                 {"unistd", options.unistd},
                 {"lex-compat", options.lexCompat},
                 {"interactive", options.interactive},
                 {"read", options.useRead},
                 {"asks-terminal", asksTerminal},
                 {"needs-fileno", asksTerminal || options.useRead}};
  for (StringRef function :
       {"input", "unput", "yy_push_state", "yy_pop_state", "yy_top_state", "yy_scan_buffer",
        "yy_scan_bytes", "yy_scan_string", "yyalloc", "yyrealloc", "yyfree"})
    names.flags["has-" + function.str()] = !options.omitted.contains(function);

  auto ifReentrant = [&](const char* text, const char* otherwise = "") {
    return options.reentrant ? text : otherwise;
  };
  names.values = {{"yy", "yy"},
                  {"prefix", options.prefix},
                  {"yyclass", options.className},
                  {"extra-type", options.extraType},
                  {"debug", options.debug ? "1" : "0"},
                  {"always-interactive", options.alwaysInteractive ? "1" : "0"},
                  {"lex-params", lexParameters(options)},
                  {"self", ifReentrant("yyg->")},
                  {"param", ifReentrant(", yyscan_t yyscanner")},
                  {"only-param", ifReentrant("yyscan_t yyscanner", "void")},
                  {"arg", ifReentrant(", yyscanner")},
                  {"only-arg", ifReentrant("yyscanner")},
                  {"current-buffer", options.cxx ? "yy_buffer_stack[0]" : "yy_current_buffer"},
                  {"class", options.cxx ? "yyFlexLexer::" : ""},
                  {"static", options.cxx ? "" : "static "},
                  {"stream", options.cxx ? "std::istream &" : "FILE *"}};
  return names;
}

/// One output file. Every template is a part under its own name.
class FlexFileWriter {
public:
  FlexFileWriter(const FlexFile& file, const Sources& source)
      : names(describeOptions(file.options)), file(file), source(source) {
    for (const auto& entry : FlexTemplates)
      names.parts[entry.path.rsplit('.').first] = [&](CodeWriter& out) {
        names.expand(entry.text, out);
      };
    addCode("top-code", file.topCode);
    names.parts["conditions"] = [&](CodeWriter& out) {
      for (auto [number, condition] : llvm::enumerate(file.conditions))
        if (!StringRef(condition.name).contains('-'))
          out.line("#define {} {}", condition.name, number);
    };
    names.parts["accessor-declarations"] = [&](CodeWriter& out) {
      declareAccessors(out, file.options, names);
    };
  }

  void addCode(StringRef part, llvm::ArrayRef<Code> pieces) {
    names.parts[part] = [this, pieces](CodeWriter& out) {
      for (const Code& code : pieces)
        writeUserCode(out, code, file, source);
    };
  }

  std::string write(StringRef part, StringRef path) const {
    CodeWriter out;
    names.parts.lookup(part)(out);
    return out.finish(path);
  }

  Template names;

private:
  const FlexFile& file;
  const Sources& source;
};

} // namespace
} // namespace anoa::flex

namespace anoa {

std::string writeFlexSource(const FlexFile& file, const FlexScanner& scanner, const Sources& source,
                            llvm::StringRef path) {
  using namespace flex;
  std::optional<DirectCode> written =
      writeDirectCode(file, scanner, findIdleRules(file, scanner, source));
  bool isDirect = written.has_value();
  DirectCode direct = std::move(written).value_or(DirectCode());

  FlexFileWriter writer(file, source);
  Template& names = writer.names;
  names.flags["reject"] = file.usesReject;
  names.flags["yymore"] = file.usesYymore;
  names.flags["anchors"] = scanner.hasLineAnchors;
  names.flags["searches-context"] = scanner.dfa.starts.size() > 2 * file.conditions.size();
  names.flags["names-cursor"] =
      source.text().contains("yy_c_buf_p") || source.text().contains("yy_hold_char");
  names.flags["direct"] = isDirect;
  names.flags["keywords"] = direct.keywords.has_value();
  names.flags["vectors"] = direct.hasVectorLoops || direct.keywords;
  names.flags["runs-by-number"] = !isDirect || direct.keywords || file.usesReject;
  names.values["rule-count"] = std::to_string(scanner.rules.size());
  names.values["condition-count"] = std::to_string(file.conditions.size());
  names.values["state-count"] = std::to_string(scanner.dfa.states.size() + 1);

  if (direct.keywords)
    describeKeywords(*direct.keywords, names);
  writer.addCode("definitions-code", file.definitionsCode);
  writer.addCode("entry-code", file.entryCode);
  writer.addCode("user-code", file.userCode ? llvm::ArrayRef(*file.userCode) : std::nullopt);
  names.parts["renames"] = [&](CodeWriter& out) { writeRenames(out, file.options); };
  names.parts["accessors"] = [&](CodeWriter& out) { defineAccessors(out, file.options, names); };
  names.parts["states"] = [&](CodeWriter& out) { out.lines(direct.text); };
  names.parts["actions"] = [&](CodeWriter& out) {
    writeActions(out, file, scanner, source, direct.rules);
  };
  names.parts["tables"] = [&](CodeWriter& out) {
    writeAutomaton(out, file, scanner);
    if (!direct.byteSets.empty())
      writeTable(out, "yy_byte_sets", direct.byteSets);
  };
  return writer.write("source", path);
}

std::string writeFlexHeader(const FlexFile& file, const Sources& source, llvm::StringRef path) {
  flex::FlexFileWriter writer(file, source);
  writer.names.values["yy"] = file.options.prefix;
  return writer.write("header", path);
}

} // namespace anoa
