// Messages as text for people. A message and each of its notes is shown in its own file.
#pragma once

#include "anoa/Support/Sources.h"
#include "anoa/render.h"

#include <deque>

namespace anoa {

class MessageRenderer {
public:
  /// `sources` must outlive it, and gain no file meanwhile.
  explicit MessageRenderer(const Sources& sources);

  /// Every line of the result ends in a newline. `color` adds the escapes of a terminal.
  std::string render(const Diagnostic& message, bool color = false);

private:
  const Sources& sources;
  /// One for each file.
  std::deque<SourceMap> maps;
};

} // namespace anoa
