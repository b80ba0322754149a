// A Flex file: its options, start conditions and rules, with the C kept as text.
#pragma once

#include "anoa/Grammar/Grammar.h"

#include <set>

namespace anoa {

/// Set by the command line first, and then by %option.
struct FlexOptions {
  // How patterns are read.
  bool ignoreCase = false;
  /// `ab{3}` repeats `ab`.
  bool posix = false;
  bool lexCompat = false;
  /// Text that no rule matches is echoed, and is not a fatal error.
  bool defaultRule = true;
  bool warn = true;

  // The interface of the scanner.
  bool cxx = false;
  bool reentrant = false;
  bool bisonBridge = false;
  bool bisonLocations = false;
  bool array = false;
  bool yywrap = true;
  bool yylineno = false;
  bool stack = false;
  bool main = false;
  bool debug = false;
  bool stdinit = false;
  bool unistd = true;
  /// If not given, whether the code names them.
  std::optional<bool> reject;
  std::optional<bool> yymore;
  std::string prefix = "yy";
  std::string className;
  std::string extraType;
  /// Functions to leave out, such as `unput` and `yy_scan_string`.
  std::set<std::string, std::less<>> omitted;

  // How the scanner reads its input.
  bool interactive = true;
  bool alwaysInteractive = false;
  bool neverInteractive = false;
  bool useRead = false;

  // What is written.
  std::string outputFile;
  std::string headerFile;
  bool toStdout = false;
  bool lineDirectives = true;
  bool backupReport = false;
  bool performanceReport = false;
  bool trace = false;
  bool verbose = false;
};

struct StartCondition {
  std::string name;
  bool isExclusive = false;
  Span span;
};

struct FlexRule {
  /// Over bytes; null for `<<EOF>>`.
  RegexRef regex;
  /// What must follow, from `/` or `$`; mostly null.
  RegexRef trailingContext;
  bool atLineStart = false;
  /// Every start condition in which the rule applies, in order. Each has at most one `<<EOF>>`
  /// rule.
  std::vector<uint32_t> conditions;
  /// None for `|`, which shares the next rule's.
  std::optional<Code> action;
  /// Comments and `%{ %}` between this rule and the next.
  std::vector<Code> codeAfter;
  /// Of the pattern.
  Span span;

  bool isEndOfFile() const { return regex == nullptr; }
};

struct FlexFile {
  FlexOptions options;
  /// The first is INITIAL.
  std::vector<StartCondition> conditions;
  std::vector<FlexRule> rules;

  std::vector<Code> topCode;
  std::vector<Code> definitionsCode;
  /// Runs each time yylex is entered.
  std::vector<Code> entryCode;
  std::optional<Code> userCode;
  /// The `%%` that begins the rules.
  Span rulesSpan;

  bool usesReject = false;
  bool usesYymore = false;
};

} // namespace anoa
