// Bison's command line.
#pragma once

#include "anoa/Driver/Bison.h"

#include <variant>

namespace anoa::bison {

struct Options : Request {
  std::string grammarPath;
  bool showsCarets = true;
  /// None for only on a terminal.
  std::optional<bool> usesColor;
};

/// Gives an exit status instead if there is no more to do: after `--help`, or wrong usage.
std::variant<Options, int> parseOptions(int argc, char** argv);

/// Reports a problem that has no place in the grammar. Gives Bison's status for it, 1.
int fail(const llvm::Twine& message);

} // namespace anoa::bison
