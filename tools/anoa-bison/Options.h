// Bison's command line.
#pragma once

#include "anoa/Reader/Bison.h"
#include "anoa/StandIns/Bison/Output.h"

#include <variant>

namespace anoa::bison {

struct Options {
  std::string grammarPath;
  BisonReadOptions reading;
  /// The directives that options stand for: `-d` is `%header`.
  std::map<std::string, std::string> directives;
  std::vector<std::pair<std::string, std::string>> pathMap;
  bool onlyChecks = false;
  bool showsCarets = true;
  /// None for only on a terminal.
  std::optional<bool> usesColor;

  ReportOptions report;
  bool reportsExplanations = false;
  std::string reportPath;
  /// Empty for the default name.
  std::optional<std::string> graphPath;
  std::optional<std::string> xmlPath;
  std::optional<std::string> htmlPath;
};

/// Gives an exit status instead if there is no more to do: after `--help`, or wrong usage.
std::variant<Options, int> parseOptions(int argc, char** argv);

/// Reports a problem that has no place in the grammar. Gives Bison's status for it, 1.
int fail(const llvm::Twine& message);

} // namespace anoa::bison
