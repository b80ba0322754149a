// Any bytes through every pass: a grammar is compiled and generated, and then parses an input.
//
//   E : E '+' 'n' | 'n' ;      A spec or a Bison file,
//   @@@Ab                      then perhaps this mark, with two bytes that choose the options,
//   n + n                      and the input.
//
// So any grammar file is a seed. Beside the sanitizers and the asserts, it checks that messages lie
// within their files, and that a pass gives a result unless it reports an error.
#include "Messages.h"
#include "anoa/Course/Parse.h"
#include "anoa/Driver/Compilation.h"
#include "anoa/Driver/Json.h"
#include "anoa/Driver/Reading.h"
#include "anoa/Plan/Dump.h"
#include "anoa/Report/Write.h"

using namespace anoa;

namespace {

/// Far below the defaults, so that the time goes into many grammars and not into one.
constexpr size_t SearchSteps = 5000;
constexpr size_t EarleySteps = 100000;
constexpr size_t MostInputBytes = 200;

/// Reads a number as digits of mixed bases.
class Digits {
public:
  explicit Digits(llvm::StringRef bytes) {
    for (unsigned char byte : bytes)
      value = value << 8 | byte;
  }

  template <class T> T upTo(T last) {
    unsigned base = static_cast<unsigned>(last) + 1;
    return static_cast<T>(std::exchange(value, value / base) % base);
  }

private:
  unsigned value = 0;
};

void compileAndGenerate(const Sources& file, Digits& digits) {
  CompileOptions options{.purpose = digits.upTo(true) ? Purpose::Check : Purpose::Generate,
                         .parser = digits.upTo(ParserKind::Earley),
                         .evaluate =
                             digits.upTo(true) ? EvaluationTime::Tree : EvaluationTime::Auto,
                         .searchSteps = SearchSteps};
  if (options.parser == ParserKind::Elr || options.parser == ParserKind::Lalr)
    options.style = digits.upTo(true) ? ParserStyle::Tables : ParserStyle::Code;
  Compilation made = compile(Sources(file.name(), file.text().str()), options);
  ensureMessagesLieWithin(made.sources, made.diagnostics);
  ensure(made.plan || made.diagnostics.hasErrors(), "there is neither a plan nor an error");
  if (options.purpose == Purpose::Check) {
    checkAsJson(made);
  } else if (made.plan) {
    dump(*made.grammar, *made.syntax, *made.equations, *made.plan);
    ensure(generate(made, {.withMain = true, .withRuntime = false}).size() == 2,
           "a parser is a header and a source file");
  }
}

void parsePiece(const Sources& file, llvm::StringRef input, Digits& digits) {
  SourceGrammar read = readSources(Sources(file.name(), file.text().str()));
  if (!read.grammar)
    return;
  course::ParseRequest request{.method = digits.upTo(course::ParseMethod::Lr1),
                               .trace = digits.upTo(true),
                               .derivation = digits.upTo(course::Derivation::Rightmost),
                               .count = digits.upTo(3U) == 2,
                               .work = EarleySteps};
  if (!request.count && digits.upTo(3U) == 3)
    request.treesToList = 3;
  Diagnostics aboutInput;
  std::unique_ptr<course::Document> result =
      course::parseInput(*read.grammar, input, request, read.diagnostics, aboutInput).document;
  ensureMessagesLieWithin(read.sources, read.diagnostics);
  ensureMessagesLieWithin(Sources("input", input.str()), aboutInput);
  ensure(result || read.diagnostics.hasErrors() || aboutInput.hasErrors(),
         "a parse gave neither a result nor an error");
  if (result)
    for (auto format : {report::OutputFormat::Text, report::OutputFormat::Json})
      llvm::cantFail(report::writeDocument(*result, format, nullptr));
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  auto [grammar, rest] = llvm::StringRef(reinterpret_cast<const char*>(data), size).split("@@@");
  llvm::Expected<Sources> file = Sources::decode("fuzz", grammar);
  if (!file) {
    llvm::consumeError(file.takeError());
    return 0;
  }
  Digits digits(rest.take_front(2));
  compileAndGenerate(*file, digits);
  parsePiece(*file, rest.substr(2, MostInputBytes), digits);
  return 0;
}
