// What the C of a Flex rule does, as far as a spec can say it.
#pragma once

#include "anoa/StandIns/Import.h"
#include "anoa/Support/CodeTokens.h"

#include "llvm/ADT/StringMap.h"

namespace anoa {

struct ActionSummary {
  /// The tokens that it returns, in the order of the text.
  std::vector<TokenId> tokens;
  /// `return yytext[0];`
  bool returnsCharacter = false;
  /// It returns something that is neither.
  bool returnsOther = false;
  /// Some way through it returns nothing.
  bool mayGoOn = true;
  /// The start condition that `BEGIN` or `yy_push_state` enters.
  std::optional<uint32_t> enters;
  bool pushes = false;
  bool pops = false;
  bool switchesUnderCondition = false;
  /// The first use of `REJECT`, `yyless` or the like.
  std::string untranslatable;
  bool isEmpty = true;

  bool leaves() const { return pops || (enters == 0 && !pushes); }
};

class ScannerActionReader {
public:
  ScannerActionReader(const BisonFile& parser, const FlexFile& scanner);

  ActionSummary read(llvm::StringRef code) const;
  /// None if the grammar has no token with that code.
  TokenId tokenWithCode(int code) const;

private:
  TokenId tokenNamed(llvm::StringRef word) const;
  /// The words of `code`, with the body of each of the scanner's macros after its name.
  std::vector<CodeToken> expand(llvm::StringRef code) const;
  void readReturn(llvm::ArrayRef<CodeToken> value, ActionSummary& action) const;
  void readSwitch(llvm::ArrayRef<CodeToken> argument, ActionSummary& action) const;

  /// By each way that C may name them: `NUM`, `TOK_NUM`, `make_NUM`, `'+'`.
  llvm::StringMap<TokenId> tokens;
  std::map<int, TokenId> codes;
  llvm::StringMap<uint32_t> conditions;
  llvm::StringMap<std::vector<CodeToken>> macros;
};

} // namespace anoa
