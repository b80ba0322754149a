// A Dispatch as C++ on the variables `Ptr p` and `Hit hit`.
#pragma once

#include "../Names.h"
#include "anoa/Plan/Dispatch.h"
#include "anoa/Support/CodeWriter.h"

namespace anoa {

/// Every function of a generated Parser fails by returning an empty value.
constexpr llvm::StringLiteral Fail = "return {};";

class DispatchWriter {
public:
  DispatchWriter(const Names& names, const ScannerPlan& scanner) : names(names), scanner(scanner) {}

  /// `branches` has the code of each branch, which never falls off its end. With soft tokens,
  /// `nextTokens` is an rt::NextTokens for this point.
  void write(CodeWriter& out, const Dispatch& dispatch, llvm::ArrayRef<CodeWriter> branches,
             llvm::StringRef nextTokens);

private:
  void writeTests(CodeWriter& out, const Dispatch& dispatch);
  void writeGroup(CodeWriter& out, const Dispatch::Group& group, std::optional<size_t> fallback);
  /// Writes the branch, or a jump to it if it is long and needed in several places.
  void take(CodeWriter& out, std::optional<size_t> branch);

  const Names& names;
  const ScannerPlan& scanner;
  unsigned labelCount = 0;

  llvm::StringRef next;
  // By branch of the dispatch being written.
  llvm::ArrayRef<CodeWriter> code;
  std::vector<unsigned> uses;
  std::vector<std::string> labels;
};

} // namespace anoa
