// What the C and the C++ parser share: Templates/*.in hold their fixed text, and a Writer fills
// the gaps. CParser.cpp and CppParser.cpp add the gaps that only one of them has.
#pragma once

#include "anoa/Support/Template.h"

#include "anoa/StandIns/Bison/Output.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa::bison {

class Writer : public Job {
public:
  explicit Writer(const Job& job);
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;

  /// A whole file from the template of that name, in an include guard if `isGuarded`.
  OutputFile writeFile(llvm::StringRef name, const std::string& path, bool isGuarded = false) const;

  void writeCode(CodeWriter& out, const Code& code) const;
  using Translator = llvm::function_ref<std::string(const BisonReference&)>;
  /// The action, with what `translate` gives in place of each `$` and `@`.
  void writeAction(CodeWriter& out, const BisonAction& action, Translator translate) const;
  /// A `switch (subject)` that runs each symbol's destructor or printer on `value` at `location`.
  void writeSymbolActions(CodeWriter& out, std::optional<unsigned> BisonSymbol::* which,
                          llvm::StringRef subject, llvm::StringRef value,
                          llvm::StringRef location) const;

  /// The part of `value`, a YYSTYPE, that holds the reference's type.
  std::string typed(llvm::StringRef value, const BisonReference& reference) const;
  /// `/* sum: sum '+' NUM */`
  std::string ruleComment(unsigned rule) const;
  /// What the scanner calls the token, before any prefix. Empty if C has no such name for it.
  std::string tokenName(BisonSymbolId token) const;
  int tokenCode(BisonSymbolId token) const;
  /// The useful ones.
  auto symbols() const { return llvm::map_range(llvm::seq(file.symbolCount()), toSymbol); }
  auto tokens() const { return llvm::map_range(llvm::seq(file.tokenCount()), toSymbol); }

  Template gaps;

private:
  static BisonSymbolId toSymbol(unsigned number) { return BisonSymbolId(number); }
  void addCodeParts();
  void addSymbolParts();
  std::string mapPath(llvm::StringRef path) const;
  std::string guardFor(llvm::StringRef path) const;
  std::string memberFor(BisonSymbolId symbol) const;

  /// The grammar file under the name that `#line` gives it.
  Sources shownSource;
};

bool isIdentifier(llvm::StringRef text);
/// `/* text */`, whatever the text holds.
std::string comment(llvm::StringRef text);
/// Each parameter's `name` or `declaration` after `before`.
std::string joinParameters(llvm::ArrayRef<BisonParameter> parameters,
                           std::string BisonParameter::* part, llvm::StringRef before = ", ",
                           llvm::StringRef after = "");
/// `list` without its first comma, or `otherwise` if it is empty.
std::string withoutComma(llvm::StringRef list, llvm::StringRef otherwise = "");

/// Adds the packed automaton, the token translation and the symbols' names.
void addTables(Writer& writer);

/// Whether writing the states as code keeps the parser's meaning, and is worth the compile time.
bool suitsDirectCode(const Job& job);
/// The cases of the switch on the rule, and the states. `writeAction` writes that of one rule.
void addDirectCode(Writer& writer, std::function<void(CodeWriter&, unsigned)> writeAction);

std::vector<OutputFile> writeCParser(Writer& writer);
std::vector<OutputFile> writeCppParser(Writer& writer);

} // namespace anoa::bison
