// Any bytes as a spec: messages lie within the file, and what is read prints to a spec that reads
// back with as many tokens, patterns and rules.
#include "Messages.h"
#include "anoa/Grammar/Net.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Grammar/Scanner.h"
#include "anoa/Reader/Reader.h"

using namespace anoa;

namespace {

void checkPrinting(const Grammar& grammar, const Sources& file) {
  Sources printed("printed.anoa", printGrammar(grammar, &file));
  Diagnostics diagnostics;
  std::optional<Grammar> again = readSpec(printed, diagnostics);
  ensure(again.has_value(), "this does not read back:\n" + printed.text());
  ensure(again->tokens.size() == grammar.tokens.size() &&
             again->patterns.size() == grammar.patterns.size(),
         "this has other tokens:\n" + printed.text());
  ensure(again->rules.size() == grammar.rules.size(), "this has other rules:\n" + printed.text());
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  llvm::Expected<Sources> file =
      Sources::decode("fuzz.anoa", {reinterpret_cast<const char*>(data), size});
  if (!file) {
    llvm::consumeError(file.takeError());
    return 0;
  }
  Diagnostics diagnostics;
  std::optional<Grammar> grammar = readGrammar(*file, diagnostics);
  ensure(grammar.has_value() != diagnostics.hasErrors(), "the result and the errors disagree");
  if (grammar) {
    checkPrinting(*grammar, *file);
    buildNet(*grammar, NetKind::Refined, diagnostics);
    buildScanner(*grammar, diagnostics);
  }
  ensureMessagesLieWithin(*file, diagnostics);
  return 0;
}
