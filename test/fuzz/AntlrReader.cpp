// Any bytes as an ANTLR grammar: messages lie within the files, and what is read prints to a spec
// that reads back as the same grammar. What follows `@@@` is every other file that it names.
#include "Messages.h"
#include "anoa/Grammar/Net.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Grammar/Scanner.h"
#include "anoa/Reader/Reader.h"

using namespace anoa;

namespace {

void checkPrinting(const Grammar& grammar, const Sources& files) {
  Sources printed("printed.anoa", printGrammar(grammar, &files));
  Diagnostics diagnostics;
  std::optional<Grammar> again = readSpec(printed, diagnostics);
  // A token that is also a fragment is one level deeper there.
  if (diagnostics.has({"nesting-limit"}))
    return;
  ensure(again.has_value(), "this does not read back:\n" + printed.text());
  ensure(again->tokens.size() == grammar.tokens.size() &&
             again->patterns.size() == grammar.patterns.size(),
         "this has other tokens:\n" + printed.text());
  ensure(again->rules.size() == grammar.rules.size(), "this has other rules:\n" + printed.text());
  buildScanner(*again, diagnostics);
  ensure(!diagnostics.hasErrors() || diagnostics.has({"scanner-limit"}),
         "this has no scanner:\n" + printed.text());
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  std::pair texts = llvm::StringRef(reinterpret_cast<const char*>(data), size).split("@@@");
  llvm::Expected<Sources> files = Sources::decode("fuzz.g4", texts.first);
  if (!files) {
    llvm::consumeError(files.takeError());
    return 0;
  }
  Diagnostics diagnostics;
  auto loader = [&](llvm::StringRef) { return texts.second.str(); };
  std::optional<Grammar> grammar = readGrammar(*files, loader, diagnostics);
  ensure(grammar.has_value() != diagnostics.hasErrors(), "the result and the errors disagree");
  if (grammar) {
    checkPrinting(*grammar, *files);
    buildNet(*grammar, NetKind::Refined, diagnostics);
  }
  ensureMessagesLieWithin(*files, diagnostics);
  return 0;
}
