#include "GrammarFile.h"
#include "OutputFlags.h"

#include "anoa/Automata/Unicode.h"
#include "anoa/Course/Regular.h"

namespace anoa::course {
namespace {

constexpr llvm::StringLiteral RegexHelp =
    R"(Works on regular expressions and finite automata. X and Y are expressions, or FILE.anoa for the
first rule or machine of a file, or FILE.anoa:NAME for another.

  info X            ambiguity, local sets and sizes
  berry-sethi X     the numbered letters, their followers, and the machine they give
  thompson X        Thompson's machine, or the machine as drawn
  remove-epsilon X  the machine without ε arcs
  subset X          the subset construction
  minimize X        the partitions and the minimal machine
  eliminate X       an expression, by node elimination
  complement X      a machine for the other words
  intersect X Y     the product machine
  equal X Y         exits with 1, and prints a shortest word, if the languages differ
  words X           the words, shortest first

Examples:
  anoa regex minimize '(a|b)*abb'
  anoa regex equal --course '(a | b)* [a c+ b]' answer.anoa
)";

using RegexConstruction = MaybeDocument (*)(const RegularOperand&, const Alphabet&);

struct RegexOperation {
  llvm::StringRef name;
  size_t operands = 1;
  RegexConstruction construct = nullptr;
};

const RegexOperation RegexOperations[] = {{"info", 1, showRegularInfo},
                                          {"berry-sethi", 1, showBerrySethi},
                                          {"followers", 1, showBerrySethi},
                                          {"thompson", 1, showThompson},
                                          {"remove-epsilon", 1, showEpsilonRemoval},
                                          {"subset", 1, showSubsets},
                                          {"minimize", 1, showMinimization},
                                          {"complement", 1, showComplement},
                                          {"eliminate", 1},
                                          {"intersect", 2},
                                          {"equal", 2},
                                          {"words", 1}};

struct RegularOperands {
  Alphabet alphabet;
  CourseReading course;
  std::vector<RegularOperand> list;
  std::vector<std::string> files;

  ExitStatus read(llvm::StringRef word) {
    auto [stem, rule] = word.rsplit(".anoa");
    std::optional<RegularOperand> operand;
    ExitStatus status = HasErrors;
    if (stem != word && (rule.empty() || rule.consume_front(":"))) {
      files.push_back(stem.str() + ".anoa");
      GrammarFile file(files.back(), course, rule, GrammarChecks::AllowUselessRules);
      if (file.grammar)
        operand = readRule(*file.grammar, file.grammar->entries[0], alphabet, file.diagnostics);
      status = file.report();
    } else {
      Diagnostics diagnostics;
      operand = readExpression(word, alphabet, diagnostics);
      printDiagnostics(diagnostics, Sources("<expression>", word.str()));
    }
    if (!operand)
      return status;
    list.push_back(std::move(*operand));
    return Success;
  }
};

int runRegex(Arguments arguments) {
  Operand name("OPERATION");
  llvm::cl::list<std::string> words(llvm::cl::Positional, llvm::cl::desc("X [Y]"),
                                    llvm::cl::cat(options()));
  CourseFlag course("Textbook notation: [ ] is an option, and blanks mean nothing");
  Flag<std::string> extraLetters("alphabet", "Letters beside those that X and Y use",
                                 llvm::cl::value_desc("LETTERS"));
  llvm::cl::list<std::string> order("order", llvm::cl::desc("eliminate: take these states first"),
                                    llvm::cl::CommaSeparated, llvm::cl::value_desc("1,2"),
                                    llvm::cl::cat(options()));
  Flag<bool> rejected("rejected", "words: list those outside the language");
  ListFlags listing(100000);
  FormatFlags format;
  if (!parseArguments(arguments, RegexHelp))
    return CannotRun;

  const RegexOperation* operation = findNamed(RegexOperations, name, "regex");
  if (!operation)
    return CannotRun;
  if (words.size() != operation->operands)
    return cannotRun(fmt::format("`anoa regex {}` takes {}; put each in quotes", operation->name,
                                 operation->operands == 1 ? "one expression" : "two expressions"));

  RegularOperands operands{Alphabet(course.isGiven() ? Notation::Course : Notation::Pattern),
                           course};
  for (const std::string& word : words)
    if (ExitStatus status = operands.read(word); status != Success)
      return status;
  for (llvm::StringRef rest = extraLetters; !rest.empty();)
    if (std::optional<uint32_t> letter = takeCodePoint(rest);
        letter && !(course.isGiven() && letter == ' '))
      operands.alphabet.add({{*letter, *letter}});

  const RegularOperand& first = operands.list[0];
  const Alphabet& alphabet = operands.alphabet;
  if (name == "equal") {
    llvm::Expected<Comparison> result = compareRegular(first, operands.list[1], alphabet);
    return result ? format.write(*result, operands.files) : refuse(result.takeError());
  }
  if (name == "words") {
    auto found = listWords(first, alphabet, listing.bounds(), rejected);
    return found ? listing.write(*found, format, operands.files) : refuse(found.takeError());
  }
  MaybeDocument document = operation->construct ? operation->construct(first, alphabet)
                           : name == "eliminate"
                               ? showElimination(first, alphabet, order)
                               : showIntersection(first, operands.list[1], alphabet);
  return document ? format.write(**document, operands.files) : refuse(document.takeError());
}

const Command regexCommand("regex", "Work on regular expressions and finite automata", runRegex);

} // namespace
} // namespace anoa::course
