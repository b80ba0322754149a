// Any bytes give a Bison file or an error, and every message points into the text.
#include "anoa/Reader/Bison.h"

#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace anoa;
  SourceFile source("fuzz.y", std::string(data, data + size));
  BisonReadOptions options;
  options.warnings.apply("everything");
  Diagnostics diagnostics;
  bool isRead = readBisonFile(source, options, diagnostics).has_value();
  if (isRead == diagnostics.hasErrors())
    std::abort();
  for (const Diagnostic& message : diagnostics.all())
    if (message.span.begin > message.span.end || message.span.end > size)
      std::abort();
  return 0;
}
