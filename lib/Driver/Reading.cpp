#include "anoa/Driver/Reading.h"

#include "anoa/Reader/Bison.h"
#include "anoa/Reader/Flex.h"
#include "anoa/Reader/Reader.h"
#include "anoa/StandIns/Import.h"
#include "anoa/Support/Spelling.h"

#include <cassert>

namespace anoa {

SourceGrammar readSources(Sources sources, GrammarChecks checks, CourseReading course,
                          const FileLoader& loader) {
  SourceGrammar read{std::move(sources)};
  read.grammar = readGrammar(read.sources, loader, read.diagnostics, course, checks);
  return read;
}

llvm::Error startFrom(SourceGrammar& read, llvm::StringRef rule) {
  assert(read.grammar && "the file was read without error");
  Grammar& grammar = *read.grammar;
  Speller speller(rule);
  for (RuleId id : grammar.rules.ids()) {
    if (grammar.rules[id].name == rule || grammar.rules[id].name == "<" + rule.str() + ">") {
      llvm::erase(grammar.entries, id);
      grammar.entries.insert(grammar.entries.begin(), id);
      return llvm::Error::success();
    }
    speller.consider(grammar.rules[id].name);
  }
  return llvm::createStringError(read.sources.name() + " has no rule '" + rule + "'" +
                                 speller.hint());
}

llvm::Error importScanner(SourceGrammar& read, llvm::StringRef path, const FileLoader& loader) {
  assert(read.grammar && "the file was read without error");
  if (read.grammar->dialect != Grammar::Dialect::Bison)
    return llvm::createStringError("--scanner goes with a Bison file; a spec has its own tokens");
  llvm::Expected<FileId> scannerFile = read.sources.load(path, loader);
  if (!scannerFile)
    return scannerFile.takeError();

  // The first reading kept only the syntax, and has given the messages.
  Diagnostics repeated;
  std::optional<BisonFile> parser = readBisonFile(read.sources, {}, repeated);
  Diagnostics found;
  std::optional<FlexFile> scanner = readFlex(read.sources, found, {}, *scannerFile);
  read.grammar = parser && scanner ? importGrammar(*parser, *scanner, found) : std::nullopt;

  for (FileId file : read.sources.files().ids())
    for (const Message& message : found.all())
      if (read.sources.fileAt(message.span.begin) == file)
        read.diagnostics.adopt(message);
  return llvm::Error::success();
}

} // namespace anoa
