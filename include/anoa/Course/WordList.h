// What listing and comparing have in common, for regular and for context-free languages.
#pragma once

#include "anoa/Course/Document.h"

namespace anoa::course {

struct ListBounds {
  size_t maxLength = 0;
  size_t limit = 0;
};

/// One word on each line, with `ε` for the empty one.
std::unique_ptr<Document> showWordList(std::vector<std::string> words);

/// A word that only one of two languages has.
struct Difference {
  std::string word;
  bool isInFirst = false;
  /// Only if the other grammar reads the same text as other tokens: their names in each.
  std::vector<std::string> tokens, otherTokens;
};

struct Comparison {
  /// What to call the two languages.
  std::string first, second;
  std::optional<Difference> difference;
  /// If no difference was found and that proves nothing: the length up to which there is none.
  std::optional<size_t> checkedLength;
};

std::unique_ptr<Document> showComparison(Comparison comparison);

} // namespace anoa::course
