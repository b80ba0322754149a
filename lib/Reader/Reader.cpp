#include "anoa/Reader/Reader.h"

#include "Spec/SyntaxTree.h"
#include "anoa/Grammar/Checks.h"
#include "anoa/Reader/Bison.h"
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

std::optional<Grammar> parseSpec(const Sources& file, Diagnostics& found) {
  std::vector<spec::Word> words = spec::splitWords(file, MainFile, found);
  // Where reading stopped early, any name may be defined in the part not read.
  if (words.empty())
    return std::nullopt;
  spec::SyntaxTree syntax = spec::parseSyntax(words, found);
  if (found.errorCount() > limits::Errors)
    return std::nullopt;
  Grammar grammar = spec::resolveNames(std::move(syntax), found);
  if (found.hasErrors())
    return std::nullopt;
  if (grammar.name.empty())
    grammar.name = file.name() == "<stdin>" ? "parser" : llvm::sys::path::stem(file.name());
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

} // namespace

std::optional<Grammar> readSpec(const Sources& file, Diagnostics& diagnostics) {
  Diagnostics found;
  std::optional<Grammar> grammar = parseSpec(file, found);
  reportInOrder(found, diagnostics);
  return grammar;
}

std::optional<Grammar> readGrammar(const Sources& file, Diagnostics& diagnostics) {
  if (isBisonFile(file))
    return readBisonGrammar(file, diagnostics);
  Diagnostics found;
  std::optional<Grammar> grammar = parseSpec(file, found);
  if (grammar)
    checkGrammar(*grammar, found);
  reportInOrder(found, diagnostics);
  return found.hasErrors() ? std::nullopt : std::move(grammar);
}

} // namespace anoa
