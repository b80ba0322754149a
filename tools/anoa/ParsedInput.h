// What `anoa parse` and `anoa run` share: reading an input, picking a tree, and writing the result.
#pragma once

#include "OutputFlags.h"

#include "anoa/Course/Parse.h"
#include "anoa/Support/Sources.h"

namespace anoa::course {

/// `--pick`.
struct PickFlag : Flag<size_t> {
  PickFlag();
  /// False after reporting a number out of range.
  bool isValid() const;
  std::optional<size_t> number() const;
};

/// Nothing after reporting that it cannot be read.
std::optional<Sources> readInput(const InputFlags& given, const Grammar& grammar);

/// `result` has a document.
ExitStatus write(const Parsed& result, const FormatFlags& format,
                 llvm::ArrayRef<std::string> inputs);

} // namespace anoa::course
