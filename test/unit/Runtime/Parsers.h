// A spec, turned into each of the runtime's parsers.
#pragma once

#include "anoa/Grammar/Scanner.h"
#include "anoa/Tables/Earley.h"
#include "anoa/rt/parse/earley.h"
#include "anoa/rt/recover/replay.h"
#include "anoa/rt/scan/scan_state.h"

#include <gtest/gtest.h>

namespace anoa::test {

struct Parse {
  rt::Outcome outcome = rt::Outcome::refused;
  Report report;
  std::optional<Tree> tree;
  /// A line `line:column: message` for each diagnostic and note.
  std::string messages;

  std::string printed() const { return tree ? tree->to_string() : ""; }
};

struct Parsers {
  /// Gives nothing if the spec has errors. Conflicts are none.
  static std::optional<Parsers> tryBuild(const std::string& spec);
  static Parsers build(const std::string& spec) { return tryBuild(spec).value(); }

  bool isDeterministic() const {
    return syntax.conflictsAreExpected && syntax.circularDerivations.empty();
  }
  PackedTables pack(LrMethod method) const;

  /// The text must outlive the tree.
  Parse shiftReduce(std::string_view text, const Limits& limits = {}) const;
  Parse earley(std::string_view text, const Limits& limits = {}) const;

  Grammar grammar;
  SyntaxAnalysis syntax;
  ScannerDfa scanner;
  PackedTables lrTables;
  PackedEarleyTables earleyTables;
};

Parse parseWith(const rt::Tables& tables, std::string_view text, const Limits& limits = {});

} // namespace anoa::test
