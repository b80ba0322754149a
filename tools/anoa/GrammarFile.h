// The grammar of a command that needs no parser for it.
#pragma once

#include "CourseFlag.h"

#include "anoa/Driver/Reading.h"

namespace anoa {

/// `--start`.
struct StartFlag : Flag<std::string> {
  StartFlag();
};

/// A grammar with its file and the messages about it.
class GrammarFile : public SourceGrammar {
public:
  /// Reports any error. A rule named `start` becomes the first entry rule.
  GrammarFile(llvm::StringRef path, CourseReading course, llvm::StringRef start = "",
              GrammarChecks checks = GrammarChecks::All);

  /// Prints the messages so far, once each, and gives the exit status that they call for.
  ExitStatus report();

private:
  ExitStatus status = Success;
};

} // namespace anoa
