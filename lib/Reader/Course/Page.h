// A printed grammar on its way to a Grammar. Each step settles one question for the whole page:
//
//   splitLines          characters into items        1 . S → aSb | ( S ) *
//   findRules           lines into rules             S: aSb | ( S ) *
//   findSymbols         words into symbols           S: a S b | ( S ) *
//   rejectTranslations  pages that only look like a grammar
//   findOperators       signs into terminals or operators
//   buildGrammar        the rules as expressions
//
// A step runs only if those before it found no error.
#pragma once

#include "Characters.h"
#include "anoa/Reader/Course.h"

#include "llvm/ADT/StringSet.h"

namespace anoa::printed {

/// A letter or digit with its primes and subscripts: the least that can be a symbol.
struct Letter {
  std::string text;
  Span span;
};

struct Item {
  enum class Kind {
    /// Letters with no blank between them. findSymbols leaves none.
    Word,
    /// `<expr>`, with its brackets. findSymbols leaves none.
    Angled,
    /// Punctuation and arrows. findOperators leaves only the operators.
    Sign,
    Bar,
    /// `ε`.
    Empty,
    /// `⁺`, `²` or `^*`: `min` to `max` times.
    Power,
    /// `<"text">`.
    Output,
    Terminal,
    Nonterminal
  };

  Kind kind = Kind::Sign;
  std::string text;
  Span span;
  /// Before it on its line. A tab counts as four.
  unsigned blanks = 0;
  bool isQuoted = false;
  /// Of a Word.
  std::vector<Letter> letters;
  uint32_t min = 0;
  uint32_t max = Unbounded;

  bool is(Kind other) const { return kind == other; }
  bool is(llvm::StringRef sign) const { return kind == Kind::Sign && text == sign; }
  bool isOneOf(llvm::StringRef signs) const {
    return kind == Kind::Sign && text.size() == 1 && signs.contains(text[0]);
  }
  bool isName() const { return kind == Kind::Word || kind == Kind::Angled; }
  bool isSymbol() const { return kind == Kind::Terminal || kind == Kind::Nonterminal; }
};

using Items = std::vector<Item>;

/// One left side with what follows it. Several may have the same name.
struct PrintedRule {
  Item name;
  Item arrow;
  Items body;
  /// No other rule begins before it on its line.
  bool beginsLine = false;
};

struct Page {
  std::vector<PrintedRule> rules;
  /// The left sides.
  llvm::StringSet<> names;
  /// What was decided, for the note: "rule numbers are left out".
  std::vector<std::string> decisions;

  void decide(const std::string& decision) {
    if (!llvm::is_contained(decisions, decision))
      decisions.push_back(decision);
  }
};

/// `→`, `->` or `::=`.
bool isArrow(const Item& item);
/// `:`, `=`, `:=` or `⇒`. Such a sign is a terminal on any page that has a true arrow.
bool isWeakArrow(const Item& item);
bool isNumber(const Item& item);
/// Whether the item at `index` is all of its alternative.
bool standsAlone(llvm::ArrayRef<Item> body, size_t index);
/// Parted at every bar, even one in brackets.
std::vector<llvm::ArrayRef<Item>> alternativesOf(llvm::ArrayRef<Item> body);

/// Whether these are two letters of one case, or two digits, with others between them.
bool isRange(const Item& low, const Item& high);

/// Without comments and empty lines. Of `page` it sets only decisions.
std::vector<Items> splitLines(const Sources& file, Page& page, Diagnostics& diagnostics);
void findRules(std::vector<Items> lines, Page& page, Diagnostics& diagnostics);
void findSymbols(Page& page, Diagnostics& diagnostics);
void rejectTranslations(const Page& page, CourseReading reading, Diagnostics& diagnostics);
void findOperators(Page& page, CourseReading reading, Diagnostics& diagnostics);
Grammar buildGrammar(const Page& page, const Sources& file, Diagnostics& diagnostics);

} // namespace anoa::printed
