// The pipeline of anoa-flex: Flex files in, their scanner out, all in memory.
#pragma once

#include "anoa/Reader/FlexScanner.h"
#include "anoa/Support/OutputFiles.h"
#include "anoa/Support/Sources.h"

namespace anoa {

struct FlexRequest {
  /// Those of the command line, to which the file adds its own.
  FlexOptions options;
  /// Each is `NAME` or `NAME=VALUE`, as after -D.
  std::vector<std::string> macros;
  std::string backupFile = "lex.backup";
};

struct FlexOutcome {
  /// Without the warnings, if the options turn them off.
  Diagnostics diagnostics;
  std::optional<FlexFile> file;
  /// None after an error, and then there is no output.
  std::optional<FlexScanner> scanner;
  std::vector<OutputFile> files;
  /// The scanner's code, if the options send it there.
  std::string standardOutput;
};

/// Reads all files of `sources` as one, in their order.
FlexOutcome compileFlex(const Sources& sources, const FlexRequest& request);

} // namespace anoa
