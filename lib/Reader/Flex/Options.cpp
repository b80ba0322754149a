#include "anoa/Reader/Flex.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

namespace anoa {
namespace {

using llvm::StringLiteral;
using llvm::StringRef;

struct FlexSwitch {
  StringLiteral name;
  bool FlexOptions::* member;
  bool value = true;
};

constexpr FlexSwitch FlexSwitches[] = {
    {"always-interactive", &FlexOptions::alwaysInteractive},
    {"array", &FlexOptions::array},
    {"backup", &FlexOptions::backupReport},
    {"batch", &FlexOptions::interactive, false},
    {"bison-bridge", &FlexOptions::bisonBridge},
    {"bison-locations", &FlexOptions::bisonLocations},
    {"c++", &FlexOptions::cxx},
    {"case-insensitive", &FlexOptions::ignoreCase},
    {"case-sensitive", &FlexOptions::ignoreCase, false},
    {"caseful", &FlexOptions::ignoreCase, false},
    {"caseless", &FlexOptions::ignoreCase},
    {"debug", &FlexOptions::debug},
    {"default", &FlexOptions::defaultRule},
    {"fast", &FlexOptions::useRead},
    {"full", &FlexOptions::useRead},
    {"interactive", &FlexOptions::interactive},
    {"lex-compat", &FlexOptions::lexCompat},
    {"line", &FlexOptions::lineDirectives},
    {"main", &FlexOptions::main},
    {"never-interactive", &FlexOptions::neverInteractive},
    {"perf-report", &FlexOptions::performanceReport},
    {"pointer", &FlexOptions::array, false},
    {"posix", &FlexOptions::posix},
    {"posix-compat", &FlexOptions::posix},
    {"read", &FlexOptions::useRead},
    {"reentrant", &FlexOptions::reentrant},
    {"stack", &FlexOptions::stack},
    {"stdinit", &FlexOptions::stdinit},
    {"stdout", &FlexOptions::toStdout},
    {"trace", &FlexOptions::trace},
    {"unistd", &FlexOptions::unistd},
    {"verbose", &FlexOptions::verbose},
    {"warn", &FlexOptions::warn},
    {"yylineno", &FlexOptions::yylineno},
    {"yywrap", &FlexOptions::yywrap},
};

constexpr std::pair<StringLiteral, std::string FlexOptions::*> FlexSettings[] = {
    {"extra-type", &FlexOptions::extraType},   {"header", &FlexOptions::headerFile},
    {"header-file", &FlexOptions::headerFile}, {"outfile", &FlexOptions::outputFile},
    {"prefix", &FlexOptions::prefix},          {"yyclass", &FlexOptions::className},
};

constexpr StringLiteral OmittableFunctions[] = {
    "input",         "unput",          "yy_pop_state", "yy_push_state", "yy_scan_buffer",
    "yy_scan_bytes", "yy_scan_string", "yy_top_state", "yyalloc",       "yyfree",
    "yyget_column",  "yyget_debug",    "yyget_extra",  "yyget_in",      "yyget_leng",
    "yyget_lineno",  "yyget_lloc",     "yyget_lval",   "yyget_out",     "yyget_text",
    "yyrealloc",     "yyset_column",   "yyset_debug",  "yyset_extra",   "yyset_in",
    "yyset_lineno",  "yyset_lloc",     "yyset_lval",   "yyset_out"};

/// These are about the form of Flex's own output, and do not change what a scanner does.
constexpr StringLiteral FormatOptions[] = {
    "7bit", "8bit", "align",    "ansi-definitions",         "ansi-prototypes",
    "ecs",  "hex",  "meta-ecs", "unsafe-no-m4-sect3-escape"};

constexpr StringLiteral RefusedOptions[] = {"preproc", "skel", "tables-file", "tables-verify"};

bool setFlexSwitch(FlexOptions& options, StringRef name, bool isOn) {
  for (const FlexSwitch& each : FlexSwitches) {
    if (each.name != name)
      continue;
    options.*each.member = each.value == isOn;
    if (isOn && name == "main")
      options.yywrap = false;
    if (isOn && (name == "fast" || name == "full"))
      options.interactive = false;
    return true;
  }
  if (name == "reject" || name == "yymore")
    (name == "reject" ? options.reject : options.yymore) = isOn;
  else if (!llvm::is_contained(OmittableFunctions, name))
    return llvm::is_contained(FormatOptions, name);
  else if (isOn)
    options.omitted.erase(name.str());
  else
    options.omitted.insert(name.str());
  return true;
}

} // namespace

std::optional<FlexOptionProblem> setFlexOption(FlexOptions& options, StringRef written,
                                               std::optional<StringRef> value) {
  std::string lowered = written.lower();
  StringRef name = lowered;
  if (llvm::is_contained(RefusedOptions, name))
    return FlexOptionProblem{fmt::format(
        "option '{}' is not supported: it is about Flex's own skeleton and tables", name)};

  for (auto [setting, member] : FlexSettings) {
    if (setting != name)
      continue;
    if (!value || value->empty())
      return FlexOptionProblem{fmt::format("option '{0}' needs a value, as in {0}=\"...\"", name)};
    if (name == "prefix" &&
        !llvm::all_of(*value, [](char c) { return llvm::isAlnum(c) || c == '_'; }))
      return FlexOptionProblem{"a prefix must be made of letters, digits and '_'"};
    options.*member = *value;
    return std::nullopt;
  }

  bool isOn = true;
  while (name.consume_front("no"))
    isOn = !isOn;
  if (setFlexSwitch(options, name, isOn)) {
    if (value)
      return FlexOptionProblem{fmt::format("option '{}' takes no value", written)};
    return std::nullopt;
  }

  Speller speller(lowered);
  for (const FlexSwitch& each : FlexSwitches)
    speller.consider((isOn ? "" : "no") + each.name.str());
  for (StringRef function : OmittableFunctions)
    speller.consider("no" + function.str());
  for (const auto& setting : FlexSettings)
    speller.consider(setting.first);
  return FlexOptionProblem{fmt::format("unrecognized option '{}'{}", written, speller.hint()),
                           speller.suggestion()};
}

bool isFlexPath(StringRef path) {
  return llvm::is_contained({".l", ".ll", ".lex", ".flex", ".lpp", ".lxx", ".l++"},
                            llvm::sys::path::extension(path));
}

} // namespace anoa
