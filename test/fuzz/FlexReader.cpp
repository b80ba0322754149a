// Any bytes give a Flex scanner or an error, and every message points into the text.
#include "Messages.h"
#include "anoa/Reader/Flex.h"
#include "anoa/StandIns/Flex.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace anoa;
  Sources source("fuzz.l", std::string(data, data + size));
  Diagnostics diagnostics;
  std::optional<FlexFile> file = readFlex(source, diagnostics);
  std::optional<FlexScanner> scanner = file ? buildFlexScanner(*file, diagnostics) : std::nullopt;
  ensure(scanner.has_value() != diagnostics.hasErrors(), "the result and the errors disagree");
  ensureMessagesLieWithin(source, diagnostics);
  ensure(!scanner || !writeFlexSource(*file, *scanner, source, "lex.yy.c").empty(), "no output");
  return 0;
}
