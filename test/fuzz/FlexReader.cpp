// Any bytes give a Flex scanner or an error, and every message points into the text.
#include "anoa/CodeGen/Flex.h"
#include "anoa/Reader/Flex.h"

#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace anoa;
  SourceFile source("fuzz.l", std::string(data, data + size));
  Diagnostics diagnostics;
  std::optional<FlexFile> file = readFlex(source, diagnostics);
  std::optional<FlexScanner> scanner = file ? buildFlexScanner(*file, diagnostics) : std::nullopt;
  if (scanner.has_value() == diagnostics.hasErrors())
    std::abort();
  for (const Diagnostic& message : diagnostics.all())
    if (message.span.begin > message.span.end || message.span.end > size)
      std::abort();
  if (scanner && writeFlexSource(*file, *scanner, source, "lex.yy.c").empty())
    std::abort();
  return 0;
}
