// Any bytes give a Bison file or an error, and every message points into the text.
#include "Messages.h"
#include "anoa/Reader/Bison.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace anoa;
  Sources source("fuzz.y", std::string(data, data + size));
  BisonReadOptions options;
  options.warnings.apply("everything");
  Diagnostics diagnostics;
  bool isRead = readBisonFile(source, options, diagnostics).has_value();
  ensure(isRead != diagnostics.hasErrors(), "the result and the errors disagree");
  ensureMessagesLieWithin(source, diagnostics);
  return 0;
}
