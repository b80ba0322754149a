// Any bytes as a printed grammar, in each reading: messages lie within the file, and what is read
// prints, as a page and as a spec, to text that reads back with the same rules.
#include "Messages.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Grammar/Scanner.h"
#include "anoa/Reader/Reader.h"

using namespace anoa;

namespace {

void checkPrinting(const Grammar& grammar, const Sources& file) {
  Diagnostics diagnostics;
  Sources page("printed.txt", printCourseGrammar(grammar));
  std::optional<Grammar> again = readCourseGrammar(page, CourseReading::Infer, diagnostics);
  ensure(again.has_value(), "this does not read back:\n" + page.text());
  ensure(again->tokens.size() == grammar.tokens.size() &&
             again->rules.size() == grammar.rules.size(),
         "this has other symbols:\n" + page.text());

  Sources spec("printed.anoa", printGrammar(grammar, &file));
  again = readSpec(spec, diagnostics);
  ensure(again.has_value(), "this does not read back:\n" + spec.text());
  ensure(again->tokens.size() == grammar.tokens.size() &&
             again->rules.size() == grammar.rules.size(),
         "this has other symbols:\n" + spec.text());
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  llvm::Expected<Sources> file =
      Sources::decode("fuzz.txt", {reinterpret_cast<const char*>(data), size});
  if (!file) {
    llvm::consumeError(file.takeError());
    return 0;
  }
  for (CourseReading reading :
       {CourseReading::NotAsked, CourseReading::Infer, CourseReading::Bnf, CourseReading::Ebnf}) {
    Diagnostics diagnostics;
    std::optional<Grammar> grammar =
        readGrammar(*file, diagnostics, reading, GrammarChecks::AllowUselessRules);
    ensure(grammar.has_value() != diagnostics.hasErrors(), "the result and the errors disagree");
    if (grammar && grammar->isCourseText) {
      checkPrinting(*grammar, *file);
      buildScanner(*grammar, diagnostics);
    }
    ensureMessagesLieWithin(*file, diagnostics);
  }
  return 0;
}
