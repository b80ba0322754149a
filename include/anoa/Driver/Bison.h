// The pipeline of anoa-bison: a Bison file in, its parser and reports out, all in memory.
#pragma once

#include "anoa/Reader/Bison.h"
#include "anoa/StandIns/Bison/Output.h"

namespace anoa::bison {

struct Request {
  BisonReadOptions reading;
  /// The directives that flags stand for: `-d` is `%header`.
  std::map<std::string, std::string> directives;
  std::vector<std::pair<std::string, std::string>> pathMap;
  /// As POSIXLY_CORRECT asks.
  bool followsPosix = false;
  bool onlyChecks = false;

  ReportOptions report;
  bool reportsExplanations = false;
  std::string reportPath;
  /// Empty for the default name.
  std::optional<std::string> graphPath;
  std::optional<std::string> xmlPath;
  std::optional<std::string> htmlPath;

  /// Called with the messages so far before conflicts are explained, which can take seconds.
  std::function<void(const Diagnostics&)> beforeSearch;
};

struct Outcome {
  /// One about the whole file or the command line has the span {0, 0}.
  Diagnostics diagnostics;
  /// The reports, even if conflicts are errors, and the parser if there is no error.
  std::vector<OutputFile> files;
};

Outcome compile(const Sources& sources, const Request& request);

} // namespace anoa::bison
