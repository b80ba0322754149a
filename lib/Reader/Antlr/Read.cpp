// A grammar with all the files that it names.
#include "Antlr.h"
#include "Rules.h"
#include "anoa/Grammar/Checks.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"

namespace anoa::antlr {
namespace {

class FileGatherer {
public:
  FileGatherer(GrammarFiles& files, Diagnostics& diagnostics)
      : files(files), diagnostics(diagnostics) {}

  /// One file with the definitions of all.
  std::optional<File> run() {
    std::optional<File> root = readWithImports(MainFile);
    if (!root || !root->lexer)
      return root;
    std::optional<File> lexer = readWithImports(find(root->lexer));
    if (!lexer)
      return root;
    if (lexer->kind == File::Kind::Parser)
      diagnostics.error({"wrong-kind-of-name"}, root->lexer.span,
                        "{} is a parser grammar, so it has no tokens", root->lexer.text);
    // A grammar with lexer rules of its own takes only the names of tokens.
    std::erase_if(lexer->definitions, [&](const Definition& definition) {
      if (root->kind != File::Kind::Parser)
        lexer->tokens.push_back(definition.name);
      return root->kind != File::Kind::Parser || !definition.name.isOfToken();
    });
    if (root->kind == File::Kind::Parser)
      root->ignoresCase = lexer->ignoresCase;
    merge(*root, std::move(*lexer));
    return root;
  }

private:
  FileId find(const Name& name) { return files.find(name.text + ".g4", name.span, diagnostics); }

  /// Nothing after an error, or if the file has been read.
  std::optional<File> readWithImports(FileId id) {
    if (!id || !seen.insert(id).second)
      return std::nullopt;
    std::optional<File> file = parseFile(files.sources, id, diagnostics);
    if (!file)
      return std::nullopt;
    rejectDuplicates(*file);
    for (const Name& name : file->imports) {
      std::optional<File> imported = readWithImports(find(name));
      if (!imported)
        continue;
      if (file->kind != File::Kind::Combined && imported->kind != file->kind)
        diagnostics.error({"wrong-kind-of-name"}, name.span,
                          "a {0} grammar can import only {0} grammars, and {1} is none",
                          file->kind == File::Kind::Lexer ? "lexer" : "parser", name.text);
      merge(*file, std::move(*imported));
    }
    return file;
  }

  void rejectDuplicates(const File& file) {
    llvm::StringMap<Span> places;
    for (const Definition& definition : file.definitions) {
      const Name& name = definition.name;
      if (auto [first, isNew] = places.try_emplace(name.text, name.span); !isNew)
        diagnostics.error({"duplicate-definition"}, name.span, "'{}' is defined twice", name.text)
            .notes.push_back({first->second, "the first is here"});
      if (name.text == "EOF")
        diagnostics.error({"reserved-name"}, name.span, "EOF is the end of the input");
    }
  }

  /// Of two rules with one name, the one that came first stays.
  static void merge(File& file, File other) {
    llvm::StringSet<> defined;
    for (const Definition& definition : file.definitions)
      defined.insert(definition.name.text);
    for (Definition& definition : other.definitions)
      if (!defined.contains(definition.name.text))
        file.definitions.push_back(std::move(definition));
    llvm::append_range(file.tokens, other.tokens);
    llvm::append_range(file.channels, other.channels);
    llvm::append_range(file.modes, other.modes);
  }

  GrammarFiles& files;
  Diagnostics& diagnostics;
  llvm::DenseSet<FileId> seen;
};

/// A lexer alone reads any list of its tokens.
Definition listOfTokens(Span place) {
  using Kind = Element::Kind;
  Element any{.kind = Kind::Any, .span = place};
  Element all{.kind = Kind::Repeat, .span = place, .children = {any}};
  Element alternative{.span = place, .children = {all}};
  return {.name = {"tokens", place},
          .body = {.kind = Kind::Choice, .span = place, .children = {alternative}}};
}

} // namespace

std::optional<Grammar> readAntlrGrammar(GrammarFiles& files, Diagnostics& diagnostics) {
  std::optional<File> file = FileGatherer(files, diagnostics).run();
  if (!file || diagnostics.hasErrors())
    return std::nullopt;
  if (file->kind == File::Kind::Lexer)
    file->definitions.push_back(listOfTokens(file->name.span));
  if (llvm::all_of(file->definitions, [](const Definition& one) { return one.name.isOfToken(); })) {
    diagnostics.error({"no-rules"}, file->name.span, "the grammar has no parser rules");
    return std::nullopt;
  }
  Grammar grammar;
  grammar.isAntlrText = true;
  grammar.hasAst = true;
  grammar.lookahead = LookaheadScope{.span = file->name.span};
  TokenTable tokens(*file, grammar, diagnostics);
  if (!diagnostics.hasErrors())
    addRules(*file, tokens, grammar, diagnostics);
  // Tokens that no rule uses are the custom in ANTLR, and the reader has said which never match.
  if (!diagnostics.hasErrors())
    checkGrammar(grammar, diagnostics, {.checksScanner = false});
  if (diagnostics.hasErrors())
    return std::nullopt;
  return grammar;
}

} // namespace anoa::antlr
