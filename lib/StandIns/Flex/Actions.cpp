#include "Parts.h"
#include "anoa/Support/CodeTokens.h"

namespace anoa::flex {
namespace {

/// For each rule of the file, the rule whose action it runs.
std::vector<size_t> findActionOwners(const FlexFile& file) {
  std::vector<size_t> owners(file.rules.size());
  for (size_t i = owners.size(); i-- > 0;)
    owners[i] = file.rules[i].action ? i : owners[i + 1];
  return owners;
}

bool doesNothing(const Code& action) {
  return llvm::all_of(tokenizeCode(action.text), [](const CodeToken& token) {
    return token.text == ";" || token.text == "{" || token.text == "}";
  });
}

struct ActionWriter {
  void write() const {
    std::vector<size_t> owners = findActionOwners(file);
    uint32_t number = 0;
    size_t conditionsWithEndRule = 0;
    for (auto [index, rule] : llvm::enumerate(file.rules)) {
      if (rule.isEndOfFile()) {
        for (uint32_t condition : rule.conditions)
          out.line("  case YY_STATE_EOF ({}): /* {} */", condition,
                   file.conditions[condition].name);
        conditionsWithEndRule += rule.conditions.size();
      } else {
        beginRule(++number, fmt::format("rule at line {}", source.line(rule.span.begin)));
      }
      if (!rule.action) {
        out.line("    goto yy_action_{};", owners[index]);
      } else {
        if (index > 0 && owners[index - 1] == index)
          out.line("  yy_action_{}:", index);
        out.lines(rule.isEndOfFile() ? "    ;" : "    YY_RULE_SETUP");
        writeUserCode(out, *rule.action, file, source);
        out.lines("    YY_BREAK");
      }
      for (const Code& code : rule.codeAfter)
        writeUserCode(out, code, file, source);
    }

    beginRule(++number, "default rule");
    out.line("    YY_RULE_SETUP\n    {};\n    YY_BREAK\n  default:",
             file.options.defaultRule ? "ECHO" : "YY_FATAL_ERROR (\"flex scanner jammed\")");
    // A yylex that returns an object may have no yyterminate that compiles.
    out.lines(conditionsWithEndRule < file.conditions.size()
                  ? "    yyterminate ();"
                  : "    YY_FATAL_ERROR (\"the input ended in an unknown start condition\");");
  }

  void beginRule(uint32_t number, llvm::StringRef description) const {
    const FlexScanner::Rule& rule = scanner.rules[number - 1];
    out.line("  case {}:", number);
    if (labelled.contains(number))
      out.line("  yy_rule_{}:", number);
    if (file.usesReject)
      out.lines("    YY_REMEMBER_MATCH;");
    cutContext(rule.cut);
    if (file.options.yylineno && rule.canMatchNewline)
      out.lines("    YY_ADD_LINES (yy_count_lines (yy_bp, yy_cp));");
    out.line("    YY_TAKE_MATCH ({});", number);
    if (file.options.debug)
      out.line(R"(    YY_TRACE ("--accepting {} (\"", yytext, "\")\n");)", description);
  }

  void cutContext(TrailingCut cut) const {
    switch (cut.kind) {
    case TrailingCut::Kind::None: break;
    case TrailingCut::Kind::KeepLength: out.line("    yy_cp = yy_bp + {};", cut.length); break;
    case TrailingCut::Kind::DropLength: out.line("    yy_cp -= {};", cut.length); break;
    case TrailingCut::Kind::Search:
      out.line("    YY_NEED_MEMORY (yy_cp = yy_cut_context (yy_bp, yy_cp, {}{}));", cut.start,
               file.options.reentrant ? ", yyscanner" : "");
    }
  }

  CodeWriter& out;
  const FlexFile& file;
  const FlexScanner& scanner;
  const Sources& source;
  const std::set<uint32_t>& labelled;
};

} // namespace

void writeUserCode(CodeWriter& out, const Code& code, const FlexFile& file, const Sources& source) {
  if (llvm::StringRef(code.text).trim().empty())
    return;
  if (file.options.lineDirectives)
    out.userCode(code.text, source, code.span.begin);
  else
    out.lines(code.text);
}

std::set<uint32_t> findIdleRules(const FlexFile& file, const FlexScanner& scanner,
                                 const Sources& source) {
  std::set<uint32_t> idle;
  // YY_PLAIN_ACTIONS knows of hooks defined before the rules, but not of those among them.
  llvm::StringRef rules = source.text().substr(file.rulesSpan.end);
  if (file.options.debug || rules.contains("YY_USER_ACTION") || rules.contains("YY_BREAK") ||
      source.text().contains("YY_RULE_SETUP"))
    return idle;
  std::vector<size_t> owners = findActionOwners(file);
  for (auto [position, rule] : llvm::enumerate(scanner.rules))
    if (rule.index && rule.cut.kind == TrailingCut::Kind::None &&
        doesNothing(*file.rules[owners[*rule.index]].action))
      idle.insert(position + 1);
  return idle;
}

void writeActions(CodeWriter& out, const FlexFile& file, const FlexScanner& scanner,
                  const Sources& source, const std::set<uint32_t>& labelled) {
  ActionWriter{out, file, scanner, source, labelled}.write();
}

} // namespace anoa::flex
