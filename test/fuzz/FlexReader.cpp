// Any bytes give a Flex scanner or an error, and every message points into the text.
#include "Messages.h"
#include "anoa/Driver/Flex.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace anoa;
  Sources source("fuzz.l", std::string(data, data + size));
  FlexOutcome made = compileFlex(source, {});
  ensure(made.scanner.has_value() != made.diagnostics.hasErrors(),
         "the result and the errors disagree");
  ensureMessagesLieWithin(source, made.diagnostics);
  ensure(!made.scanner || !made.files.empty() || !made.standardOutput.empty(), "no output");
  return 0;
}
