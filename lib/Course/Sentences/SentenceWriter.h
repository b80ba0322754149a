// From tokens to a line that `anoa parse` reads back as those tokens.
#pragma once

#include "anoa/Automata/Words.h"
#include "anoa/Course/Sentences.h"
#include "anoa/Grammar/Scanner.h"
#include "anoa/Tables/Earley.h"
#include "anoa/Tables/TableStore.h"

namespace anoa::course {

class SentenceWriter {
public:
  SentenceWriter(const Grammar& grammar, SentenceForm form, Diagnostics& diagnostics);

  /// Falls back on names, with one warning, if it finds no text that scans as `sentence`.
  std::string operator()(llvm::ArrayRef<TokenId> sentence);
  /// None if the scanner stops before the end of `text`, or there is no scanner.
  std::optional<std::vector<TokenId>> scan(llvm::StringRef text) const;
  std::vector<std::string> namesOf(llvm::ArrayRef<TokenId> sentence) const;

private:
  struct Sample {
    std::string text;
    PatternId pattern;
  };

  void addSamples(const Dfa& dfa);
  /// With `gap` between tokens, in the modes that skip it.
  std::optional<std::string> textOf(llvm::ArrayRef<TokenId> sentence, llvm::StringRef gap) const;

  const Grammar& grammar;
  Diagnostics& diagnostics;
  std::optional<ScannerDfa> scanner;
  TableStore store;
  /// Only with soft tokens or `%layout`, where the rules bear on the scanner.
  std::optional<PackedEarleyTables> parser;
  rt::ScannerTables tables;
  IdVector<ModeId, llvm::DenseMap<TokenId, Sample>> samples;
  /// What may separate two tokens, in the order in which it is tried.
  std::vector<llvm::StringRef> gaps{" ", "\n"};
  bool hasWarned = false;
};

} // namespace anoa::course
