// All that is known of a grammar, as one HTML page that needs no other file.
#pragma once

#include "anoa/Explain/Conflicts.h"

namespace anoa::workbench {

struct ReportPage {
  std::string html;
  /// Why the page has tables where it would have pictures of automata; empty if it has them.
  std::string missingPictures;
};

/// `diagnostics` holds the messages of `conflicts`, and gets those of the further analyses. The
/// page shows them all.
ReportPage writeReport(const SourceFile& source, const Grammar& grammar, const Syntax& syntax,
                       llvm::ArrayRef<ConflictReport> conflicts, Diagnostics& diagnostics);

} // namespace anoa::workbench
