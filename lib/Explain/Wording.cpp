#include "Wording.h"

#include "anoa/Support/Format.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {

std::string listWords(llvm::ArrayRef<std::string> words) {
  constexpr size_t Shown = 5;
  if (words.size() < 2)
    return llvm::join(words, "");
  if (words.size() > Shown + 1)
    return fmt::format("{} and {} more", llvm::join(words.take_front(Shown), ", "),
                       words.size() - Shown);
  return llvm::join(words.drop_back(), ", ") + " and " + words.back();
}

std::string listTokens(const Grammar& grammar, llvm::ArrayRef<TokenId> tokens) {
  std::vector<std::string> names;
  for (TokenId token : tokens)
    names.push_back(token == EndToken ? "the end of the input" : grammar.tokens[token].name);
  return listWords(names);
}

} // namespace anoa
