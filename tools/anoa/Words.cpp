#include "GrammarFile.h"
#include "OutputFlags.h"

#include "anoa/Course/Sentences.h"

namespace anoa::course {
namespace {

constexpr llvm::StringLiteral WordsHelp =
    R"(Lists the shortest sentences of a grammar, or makes random ones. Lengths count tokens.

Examples:
  anoa words sums.anoa --max-length=5
  anoa words sums.anoa --random --seed=7 --limit=3
)";

int runWords(Arguments arguments) {
  Operand path("GRAMMAR");
  ListFlags listing(LongestListedSentence);
  Flag<bool> random("random", "Make random sentences, by default of up to 30 tokens");
  Flag<uint64_t> seed("seed", "Make the random sentences of this seed (default 1)",
                      llvm::cl::value_desc("N"), llvm::cl::init(1));
  Flag<bool> names("names", "Print the names of the tokens, and not a text");
  CourseFlag course;
  StartFlag start;
  FormatFlags format;
  if (!parseArguments(arguments, WordsHelp))
    return CannotRun;
  bool isRandom = random || seed.isGiven();
  if (!isRandom && listing.maxLength > LongestListedSentence)
    return cannotRun(
        fmt::format("--max-length may be up to {}, except with --random", LongestListedSentence));
  GrammarFile file(path, course, start);
  if (!file.grammar)
    return file.report();

  SentenceForm form = names ? SentenceForm::Names : SentenceForm::Text;
  size_t randomLength = listing.maxLength.isGiven() ? listing.maxLength.getValue() : 30;
  std::optional<std::vector<std::string>> sentences =
      isRandom ? randomSentences(*file.grammar, {randomLength, listing.limit}, seed, form,
                                 file.diagnostics)
               : shortestSentences(*file.grammar, listing.bounds(), form, file.diagnostics);
  if (ExitStatus status = file.report(); status != Success)
    return status;
  return listing.write(std::move(*sentences), format, {path});
}

const Command wordsCommand("words", "List the shortest sentences, or make random ones", runWords);

} // namespace
} // namespace anoa::course
