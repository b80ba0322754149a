// The files that anoa-bison writes.
#pragma once

#include "anoa/StandIns/Bison/Decisions.h"
#include "anoa/Support/OutputFiles.h"

namespace anoa::bison {

/// The parser, with Bison's C interface or that of lalr1.cc, and the headers that go with it.
std::vector<OutputFile> writeParser(const Job& job);

/// An empty rule with its dot is `%empty .`, `ε •` or `• %empty`.
enum class Notation { Ascii, Unicode, Graph };

/// What `--report` asks for beyond the states' kernels and actions.
struct ReportOptions {
  bool showsClosures = false;
  bool showsLookaheads = false;
  bool showsResolutions = false;
  Notation notation = Notation::Ascii;
  /// Text to put after the list of conflicts.
  std::string explanations;
};

/// The `.output` file.
std::string writeReport(const Job& job, const ReportOptions& options);
/// For Graphviz.
std::string writeGraph(const Job& job, ReportOptions options);
std::string writeXml(const Job& job);
/// The full report, with links between its states, rules and symbols.
std::string writeHtml(const Job& job, const ReportOptions& options);

} // namespace anoa::bison
