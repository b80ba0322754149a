// The runtime's own scanners and parsers, on tables in memory.
#pragma once

#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/Tables/Earley.h"
#include "anoa/rt/recover/recovery.h"

namespace anoa::course {

class RuntimeParser {
public:
  /// Takes the parser that `anoa gen` would explain errors with, or Earley's if that is asked for
  /// or there is no other. `scanner` is null if the tokens come from elsewhere.
  RuntimeParser(const Grammar& grammar, const SyntaxAnalysis& syntax, const ScannerDfa* scanner,
                bool wantsEarley, const Limits& limits);

  const rt::CommonTables& tables() const;
  /// Keeps the names of a tree valid.
  std::shared_ptr<const void> owner() const { return packed; }

  /// All tokens, with the end token. Soft ones are as the parser takes them, and from one that it
  /// refuses on, all compete.
  std::vector<rt::Lexeme> scan(llvm::StringRef text) const;
  /// With soft tokens it scans by itself, and does not use `lexemes`.
  rt::Outcome parse(llvm::StringRef text, llvm::ArrayRef<rt::Lexeme> lexemes, rt::TreeBuilder& tree,
                    Report& report) const;

private:
  using AnyTables = std::variant<PackedTables, PackedLookaheadTables, PackedEarleyTables>;

  std::shared_ptr<const AnyTables> packed;
  Limits limits;
};

} // namespace anoa::course
