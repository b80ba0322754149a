// Help with text that is almost right: misspelt names, and characters pasted from a PDF.
#pragma once

#include "anoa/Support/Diagnostics.h"

#include "llvm/ADT/StringRef.h"

#include <optional>
#include <string>

namespace anoa {

/// Finds the name that a wrong one was most likely meant to be.
///
///   Speller speller("trem");
///   speller.consider("term");
///   error("no rule 'trem'" + speller.hint());      no rule 'trem'; did you mean 'term'?
class Speller {
public:
  explicit Speller(llvm::StringRef wrong);

  /// The earlier of two equally close names wins.
  void consider(llvm::StringRef name);
  /// Both are empty if no name was close.
  const std::string& suggestion() const { return best; }
  std::string hint() const;
  /// If a name was close, gives `message` a fix that writes it at each of `uses`.
  void offerFix(Message& message, llvm::ArrayRef<Span> uses) const;

private:
  std::string wrong;
  std::string best;
  unsigned bestDistance;
};

/// Gives `message` a fix that writes `text` at each of `uses`, which may come in any order.
void offerReplacement(Message& message, llvm::ArrayRef<Span> uses, llvm::StringRef text);

struct PlainForm {
  char character = 0;
  /// Of what it stands for, in bytes.
  size_t size = 0;
};

/// If `text` begins with a typographic quote, space, dash or operator: its ASCII character.
std::optional<PlainForm> plainForm(llvm::StringRef text);

} // namespace anoa
