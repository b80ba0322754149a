// The parser of Bison files. Parser.cpp reads the sections and rules, Declarations.cpp the rest.
#pragma once

#include "Lexer.h"

namespace anoa::yacc {

class Parser {
public:
  Parser(const Sources& source, Draft& draft, Reporter& reporter);
  bool run();

private:
  using Kind = Word::Kind;

  const Word& peek(size_t ahead = 0) const { return words[std::min(at + ahead, words.size() - 1)]; }
  const Word& take() { return words[at + 1 < words.size() ? at++ : at]; }
  /// Null if the next word is of another kind.
  const Word* accept(Kind kind) { return peek().kind == kind ? &take() : nullptr; }
  const Word* expect(Kind kind, llvm::StringRef what);
  void unexpected(llvm::StringRef expected);
  void recover();
  bool atRuleHead() const;
  bool atSymbol() const;
  Code codeOf(const Word& word, size_t bracketWidth = 0) const;

  BisonSymbolId takeSymbol();
  bool classify(BisonSymbolId symbol, DraftSymbol::Class kind, Span span);
  void setType(BisonSymbolId symbol, const std::string& type, Span span);
  void setPrecedence(BisonSymbolId symbol, Precedence precedence, Span span);
  void setCode(BisonSymbolId symbol, const Word& number);
  void setAlias(BisonSymbolId token);

  void parseRules();
  void parseAlternative(const Occurrence& left);
  bool parseRuleDirective(DraftRule& rule);

  void parseDeclaration();
  void parseSymbols(const Word& directive);
  void parseSymbolAction(const Word& directive);
  void parseStart(const Word& directive);
  void parseCode(const Word& directive);
  void parseUnion(const Word& directive);
  void parseDefine(const Word& directive);
  void parseParameters(const Word& directive);
  void parseExpect(const Word& directive);
  void parseRequire(const Word& directive);
  void parseInitialAction(const Word& directive);
  void parseNamingDirective(const Word& directive);
  void parseSwitch(const Word& directive);

  const Sources& source;
  Draft& draft;
  Reporter& reporter;
  std::vector<Word> words;
  size_t at = 0;
  unsigned precedenceLevel = 0;
  bool isWellFormed = true;
};

} // namespace anoa::yacc
