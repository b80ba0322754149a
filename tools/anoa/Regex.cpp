#include "GrammarFile.h"
#include "OutputFlags.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Course/Regular.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/WithColor.h"

namespace anoa::course {
namespace {

constexpr llvm::StringLiteral RegexHelp =
    R"(Works on regular expressions and finite automata. X and Y are expressions, or FILE for the first
rule or machine of a file, or FILE:NAME for another. A rule may call others if the grammar is right-
or left-linear. With -o FILE.anoa, the result is written so that it can be an operand.

  info X            ambiguity, local sets and sizes
  berry-sethi X     the numbered letters, their followers, and the machine they give
  thompson X        Thompson's machine, or that of a drawing or a grammar
  remove-epsilon X  the machine without ε arcs
  subset X          the subset construction
  minimize X        the partitions, a word for each pair of states, and the minimal machine
  eliminate X       an expression, by node elimination
  complement X      a machine for the other words
  intersect X Y     the product machine
  equal X Y         exits with 1, and prints a shortest word, if the languages differ
  words X           the words, shortest first

Examples:
  anoa regex minimize '(a|b)*abb'
  anoa regex equal --course '(a | b)* [a c+ b]' answer.anoa
  anoa regex minimize --course --alphabet=abc '¬(Σ* a² Σ*)' -o machine.anoa
)";

using RegexConstruction = MaybeRegular (*)(const RegularOperand&, const Alphabet&);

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

struct OperandFile {
  llvm::StringRef path;
  /// Empty for the first.
  llvm::StringRef rule;
};

/// `a.b` is an expression too, so a name with an unusual extension must exist to be a file.
std::optional<OperandFile> asOperandFile(llvm::StringRef word) {
  auto isFile = [](llvm::StringRef path) {
    llvm::StringRef extension = llvm::sys::path::extension(path);
    return extension == ".anoa" || extension == ".txt" ||
           (extension.size() > 1 && llvm::sys::fs::is_regular_file(path));
  };
  if (isFile(word))
    return OperandFile{word};
  auto [path, rule] = word.rsplit(':');
  return isFile(path) ? std::optional(OperandFile{path, rule}) : std::nullopt;
}

struct RegularOperands {
  Alphabet alphabet;
  CourseReading course;
  std::vector<RegularOperand> list;
  std::vector<std::string> files;

  /// Files first, whose tokens an expression may name. Machines last, when Σ is known.
  ExitStatus read(llvm::ArrayRef<std::string> words, llvm::StringRef extraLetters) {
    list.resize(words.size());
    for (auto [word, operand] : llvm::zip(words, list))
      if (std::optional<OperandFile> file = asOperandFile(word))
        if (ExitStatus status = readFile(*file, operand); status != Success)
          return status;
    LetterSet listed = alphabet.addListed(extraLetters);

    std::vector<std::optional<WrittenExpression>> expressions(words.size());
    for (auto [word, expression] : llvm::zip(words, expressions)) {
      if (asOperandFile(word))
        continue;
      Diagnostics diagnostics;
      expression = readExpression(word, alphabet, diagnostics);
      printDiagnostics(diagnostics, Sources("<expression>", word));
      if (!expression)
        return HasErrors;
    }
    bool needsAlphabet = false;
    for (auto [word, expression, operand] : llvm::zip(words, expressions, list)) {
      if (!expression)
        continue;
      Diagnostics diagnostics;
      std::optional<RegularOperand> built = buildOperand(*expression, alphabet, diagnostics);
      printDiagnostics(diagnostics, Sources("<expression>", word));
      if (!built)
        return HasErrors;
      operand = std::move(*built);
      needsAlphabet |= expression->needsAlphabet.has_value();
    }
    noteLetters(needsAlphabet, listed);
    return Success;
  }

private:
  ExitStatus readFile(OperandFile name, RegularOperand& operand) {
    files.push_back(name.path.str());
    GrammarFile file(name.path, course, name.rule, GrammarChecks::AllowUselessRules);
    if (file.grammar)
      if (auto read = readRule(*file.grammar, file.grammar->entries[0], alphabet, file.diagnostics))
        operand = std::move(*read);
    return file.report();
  }

  /// Says what the letters are, where the user may think of others.
  void noteLetters(bool needsAlphabet, const LetterSet& listed) const {
    for (const std::string& token : alphabet.confusableNames())
      llvm::WithColor::note(llvm::errs(), "anoa")
          << "the token " << token << " is one letter, and not the word of its characters"
          << (alphabet.notation() == Notation::Course
                  ? "\n"
                  : "; with --course, an expression can name it\n");
    auto isListed = [&](const LetterSet& letters) { return subtract(letters, listed).empty(); };
    auto lists = [&](uint32_t letter) { return contains(listed, letter); };
    const char* remark = nullptr;
    if (listed.empty())
      remark = needsAlphabet ? ", the letters that occur; --alphabet adds others" : nullptr;
    else if (llvm::any_of(std::u32string_view(U",.…=Σ"), lists) || (lists('{') && lists('}')))
      remark = ", as each sign of --alphabet is a letter; it takes abc, a-c or 'Σ = {a, b, c}'";
    else if (!llvm::all_of(alphabet.classes(), isListed))
      remark = ": the letters of --alphabet, and the others that occur";
    if (!remark)
      return;
    auto spell = [&](const LetterSet& letters) { return alphabet.spell(letters); };
    llvm::WithColor::note(llvm::errs(), "anoa")
        << "Σ is {" << llvm::join(llvm::map_range(alphabet.classes(), spell), ", ") << "}" << remark
        << '\n';
  }
};

int runRegex(Arguments arguments) {
  Operand name("OPERATION");
  llvm::cl::list<std::string> words(llvm::cl::Positional, llvm::cl::desc("X [Y]"),
                                    llvm::cl::cat(options()));
  CourseFlag course("Textbook notation: [ ] is an option, Σ ¬ ∩ are read, and blanks mean nothing");
  Flag<std::string> extraLetters("alphabet", "Letters beside those that X and Y use",
                                 llvm::cl::value_desc("LETTERS"));
  llvm::cl::list<std::string> order("order", llvm::cl::desc("eliminate: take these states first"),
                                    llvm::cl::CommaSeparated, llvm::cl::value_desc("1,2"),
                                    llvm::cl::cat(options()));
  Flag<bool> asSpec("spec", "Print only the result, as a spec; -o FILE.anoa implies this");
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
  bool writesSpec = asSpec || format.infersFrom(".anoa");
  if (writesSpec && llvm::is_contained({"info", "equal", "words"}, operation->name))
    return cannotRun(
        fmt::format("`anoa regex {}` gives no machine to write as a spec", operation->name));
  if (ExitStatus status = operands.read(words, extraLetters); status != Success)
    return status;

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
  MaybeRegular document = operation->construct ? operation->construct(first, alphabet)
                          : name == "eliminate"
                              ? showElimination(first, alphabet, order)
                              : showIntersection(first, operands.list[1], alphabet);
  if (!document)
    return refuse(document.takeError());
  if (!writesSpec)
    return format.write(**document, operands.files);
  llvm::Expected<std::string> spec = (*document)->spec();
  return spec ? format.write(std::move(*spec), operands.files) : refuse(spec.takeError());
}

const Command regexCommand("regex", "Work on regular expressions and finite automata", runRegex);

} // namespace
} // namespace anoa::course
