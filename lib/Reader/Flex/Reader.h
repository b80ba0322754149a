// The state of reading one Flex file. The format is made of lines, so an error skips to the next.
#pragma once

#include "Pattern.h"

namespace anoa::flex {

class Reader {
public:
  /// Reads `text` from `begin` on.
  Reader(llvm::StringRef text, size_t begin, FlexOptions options, Diagnostics& diagnostics);
  std::optional<FlexFile> read();

private:
  // Read.cpp
  llvm::StringRef rest() const { return text.substr(at); }
  bool atLineEnd() const { return at >= text.size() || text[at] == '\n'; }
  size_t lineEnd() const { return std::min(text.find('\n', at), text.size()); }
  Span restOfLine() const { return {at, lineEnd()}; }
  Span spanOf(llvm::StringRef part) const;
  Code codeAt(Span span) const { return {text.slice(span.begin, span.end).str(), span}; }
  bool shouldStop() const;
  bool take(llvm::StringRef expected);
  bool skipBlanks();
  void skipLine() { at = std::min(lineEnd() + 1, text.size()); }
  /// Past a `/* */` that comes next; false if none does.
  bool skipComment();
  /// Past the rest of the line, with a warning unless it is blank or a comment.
  void ignoreRestOfLine();
  /// Adds the code at `span`, to the last piece if it goes on from there.
  void addCode(std::vector<Code>& pieces, Span span);
  /// An indented line, and more lines while a comment is open.
  void readIndentedCode(std::vector<Code>& pieces);
  /// From `%{` to a line that begins with `%}`.
  void readCodeBlock(std::vector<Code>& pieces, bool closerMayBeIndented);
  void settleOptions();

  // Definitions.cpp
  bool readDefinitionsSection();
  void readDefinition();
  void readDirective();
  void readTopBlock();
  void readOptions();
  void declareConditions(bool areExclusive);
  /// A `//` or `/*` where Flex allows none. It is skipped, with a warning.
  void skipMisplacedComment();

  // Rules.cpp
  void readRulesSection();
  /// A `{` below a pattern that has no action.
  bool atStrayAction() const;
  bool atDefinitionUse() const;
  void readEntryCode();
  void readRuleOrScope();
  bool readConditionList(std::vector<uint32_t>& conditions);
  void assignConditions(FlexRule& rule, std::vector<uint32_t> listed);
  std::optional<Code> readAction();
  /// To the end of the line on which all braces are closed.
  void skipActionCode();

  /// An open `<A,B>{`.
  struct Scope {
    /// With those of the scopes around it.
    std::vector<uint32_t> conditions;
    Span brace;
  };

  llvm::StringRef text;
  size_t at;
  Diagnostics& diagnostics;
  size_t earlierErrors;
  FlexFile file;
  Definitions definitions;
  PatternContext patterns;
  llvm::MapVector<llvm::StringRef, uint32_t> conditionNumbers;
  std::vector<Scope> scopes;
  /// For each start condition, its `<<EOF>>` rule.
  std::vector<std::optional<Span>> endRules;
  /// The last %option line, where a clash of options is reported.
  Span optionsSpan;
};

} // namespace anoa::flex
