// A parser's choice by the next token, as C++ on the variables `Ptr p` and `Hit hit`.
//
// Where the scanner has no modes or actions, the parser directs it: the first byte often decides,
// and where it does not, only the tokens that may come here are looked for. A wrong token may then
// take a wrong branch, but it can never be consumed, and failing is all that a fast path has to do.
#pragma once

#include "Matchers.h"

namespace anoa {

struct Branch {
  /// Every token on which it is right to take it.
  TokenSet tokens;
  /// Never falls off its end.
  CodeWriter code;
  /// The code uses `hit`, which must then be one of `tokens`.
  bool consumes = false;
  /// Must not be taken on other tokens, nor any other branch on these.
  bool isError = false;
};

class Dispatcher {
public:
  /// Without `matchers`, tokens come from `look(p)`.
  Dispatcher(const Grammar& grammar, ScannerPlanner* matchers)
      : grammar(grammar), matchers(matchers) {}

  /// The sets of `branches` are disjoint. `fail` is the statement for a syntax error.
  void write(CodeWriter& out, std::vector<Branch> branches, llvm::StringRef fail);

private:
  class Choice;

  const Grammar& grammar;
  ScannerPlanner* matchers;
  unsigned labels = 0;
};

} // namespace anoa
