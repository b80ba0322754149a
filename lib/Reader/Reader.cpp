#include "anoa/Reader/Reader.h"

#include "Antlr/Antlr.h"
#include "Spec/SyntaxTree.h"
#include "anoa/Grammar/Checks.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Reader/Bison.h"
#include "anoa/Reader/Flex.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

#include <map>

namespace anoa {
namespace {

/// Passes on the messages of several steps in the order of the file, up to the limit for each
/// severity.
void reportInOrder(const Diagnostics& found, Diagnostics& diagnostics) {
  std::multimap<size_t, Message> messages;
  for (const Message& message : found.all())
    messages.emplace(message.span.begin, message);
  size_t errors = 0;
  size_t others = 0;
  for (Message& message : llvm::make_second_range(messages)) {
    bool isError = message.severity == Severity::error;
    size_t count = ++(isError ? errors : others);
    if (count <= limits::Errors)
      diagnostics.adopt(std::move(message));
    else if (count == limits::Errors + 1)
      diagnostics.note({"message-limit"}, message.span, "{} from here on are not shown",
                       isError ? "errors" : "warnings");
  }
}

std::string nameAfterFile(const Sources& file) {
  return file.name() == "<stdin>" ? "parser" : llvm::sys::path::stem(file.name()).str();
}

std::optional<Grammar> parseSpec(GrammarFiles& files, Diagnostics& found) {
  std::optional<spec::SyntaxTree> syntax = spec::parseSyntax(files, found);
  if (!syntax)
    return std::nullopt;
  Grammar grammar = spec::resolveNames(std::move(*syntax), found);
  if (found.hasErrors())
    return std::nullopt;
  if (grammar.name.empty())
    grammar.name = nameAfterFile(files.sources);
  return grammar;
}

bool isBisonFile(const Sources& file) {
  llvm::StringRef extension = llvm::sys::path::extension(file.name());
  if (extension == ".anoa" || extension == ".y" || extension == ".yy")
    return extension != ".anoa";
  return llvm::any_of(llvm::split(file.text(MainFile), '\n'), [](llvm::StringRef line) {
    return line.ltrim().starts_with("%%") || line.rtrim().ends_with("%%");
  });
}

bool hasDirectives(const Sources& file) {
  return llvm::any_of(llvm::split(file.text(MainFile), '\n'), [](llvm::StringRef line) {
    line = line.ltrim();
    return line.consume_front("%") && !line.empty() && llvm::isLower(line[0]) &&
           !line.starts_with("empty");
  });
}

/// Whether a file was meant as a spec, whatever is wrong with it: it has a directive, or its first
/// rule has a spec's colon, and a semicolon or a quote follows.
bool looksLikeSpec(const Sources& file) {
  Diagnostics ignored;
  std::vector<spec::Word> words = spec::splitWords(file, MainFile, ignored);
  bool hasColon = words.size() > 2 && words[0].is(spec::Word::Kind::Name) && words[1].is(':');
  auto isArrow = [](const spec::Word& word) {
    return word.is(spec::Word::Kind::Arrow) || word.is(spec::Word::Kind::Defines);
  };
  return hasDirectives(file) || (hasColon && llvm::none_of(words, isArrow) &&
                                 llvm::any_of(words, [](const spec::Word& word) {
                                   return word.is(';') || word.is(spec::Word::Kind::Literal);
                                 }));
}

/// Reads a file that is no valid spec, and replaces `found` unless the spec's errors say more.
std::optional<Grammar> parseAsCourse(const Sources& file, CourseReading course,
                                     Diagnostics& found) {
  bool isAsked = course != CourseReading::NotAsked;
  llvm::StringRef extension = llvm::sys::path::extension(file.name());
  if (isAsked ? hasDirectives(file) : looksLikeSpec(file) || isFlexPath(file.name()))
    return std::nullopt;
  Diagnostics asCourse;
  std::optional<Grammar> grammar = readCourseGrammar(file, course, asCourse);
  if (!isAsked && extension == ".anoa") {
    if (!grammar && !asCourse.has({"ambiguous-notation"}))
      return std::nullopt;
    // The later errors have the same cause.
    Diagnostics sorted;
    reportInOrder(std::exchange(found, {}), sorted);
    Message& first = found.adopt(*llvm::find_if(
        sorted.all(), [](const Message& message) { return message.severity == Severity::error; }));
    first.notes.push_back({first.span, "this file is read as a spec because of its name; --course "
                                       "reads a grammar as a textbook prints it"});
    return std::nullopt;
  }
  if (!isAsked && asCourse.has({"no-rules"}))
    return std::nullopt;
  found = std::move(asCourse);
  if (grammar)
    grammar->name = nameAfterFile(file);
  return grammar;
}

} // namespace

std::optional<Grammar> readSpec(const Sources& file, Diagnostics& diagnostics) {
  Diagnostics found;
  Sources sources = file;
  GrammarFiles files(sources, nullptr);
  std::optional<Grammar> grammar = parseSpec(files, found);
  reportInOrder(found, diagnostics);
  return grammar;
}

std::optional<Grammar> readGrammar(const Sources& file, Diagnostics& diagnostics,
                                   CourseReading course, GrammarChecks checks) {
  Sources sources = file;
  return readGrammar(sources, nullptr, diagnostics, course, checks);
}

std::optional<Grammar> readGrammar(Sources& sources, const FileLoader& loader,
                                   Diagnostics& diagnostics, CourseReading course,
                                   GrammarChecks checks) {
  std::optional<Grammar> grammar;
  GrammarFiles files(sources, loader);
  if (llvm::sys::path::extension(sources.name()) == ".g4") {
    Diagnostics found;
    grammar = antlr::readAntlrGrammar(files, found);
    reportInOrder(found, diagnostics);
    if (grammar)
      grammar->name = nameAfterFile(sources);
  } else if (isBisonFile(sources)) {
    grammar = readBisonGrammar(sources, diagnostics);
  } else {
    Diagnostics found;
    grammar = parseSpec(files, found);
    if (!grammar && sources.files().size() == 1)
      grammar = parseAsCourse(sources, course, found);
    else if (grammar && checks != GrammarChecks::All)
      found = {};
    // An included file may serve several grammars, each of which uses a part of it.
    auto isIncluded = [&](Span place) { return sources.fileAt(place.begin) != MainFile; };
    if (grammar && checks == GrammarChecks::All)
      checkGrammar(*grammar, found, {.mayBeUnused = isIncluded});
    reportInOrder(found, diagnostics);
    if (found.hasErrors())
      return std::nullopt;
  }
  if (grammar && course != CourseReading::NotAsked)
    useCourseNotation(*grammar);
  return grammar;
}

} // namespace anoa
