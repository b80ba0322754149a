// Regular expressions and finite automata as a course treats them: each construction with its
// steps.
//
// An expression is handled through its Thompson machine, whose letter arcs are the expression's
// letters in order. So numbering the arcs numbers the expression, paths are its derivations, and
// one implementation of followers and of ambiguity serves expressions and drawn machines alike.
#pragma once

#include "anoa/Course/WordList.h"
#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

namespace anoa::course {

enum class Notation {
  /// That of the patterns of a spec.
  Pattern,
  /// That of the textbook: `[ ]` is an option, `ε` the empty word, and blanks mean nothing.
  Course
};

/// The letters of one exercise. A letter is a code point, or above those a symbol with a longer
/// name.
class Alphabet {
public:
  explicit Alphabet(Notation notation) : style(notation) {}

  uint32_t letterNamed(llvm::StringRef name);
  /// Takes the letters in, and splits the classes so that they are a union of some.
  void add(const LetterSet& letters);
  /// Letters that nothing tells apart, ordered by their least: the columns of a table.
  const std::vector<LetterSet>& classes() const { return letterClasses; }

  Notation notation() const { return style; }
  /// What stands between the letters of a word.
  const char* separator() const { return names.empty() ? "" : " "; }

  /// Plainly: `a`, `+`, `[0-9]`.
  std::string spell(const LetterSet& letters) const;
  /// With the escapes of an expression: `a`, `\+`, `[0-9]`.
  std::string spellInExpression(const LetterSet& letters) const;
  /// The empty word is the empty string.
  std::string spellWord(llvm::ArrayRef<uint32_t> word) const;

private:
  Notation style;
  std::vector<std::string> names;
  std::vector<LetterSet> letterClasses;
};

/// A finite automaton as it is drawn: with named states, and perhaps several initial ones.
struct FiniteMachine {
  struct State {
    std::string name;
    bool isInitial = false;
    bool isFinal = false;
    /// What the state stands for in the construction that made it.
    std::vector<std::string> members;
  };
  struct Arc {
    uint32_t from = 0;
    uint32_t to = 0;
    /// Empty for ε.
    LetterSet letters;
  };

  std::vector<State> states;
  std::vector<Arc> arcs;
};

/// What the user gave.
struct RegularOperand {
  /// With no repetition but `*`, `+` and `?`. Null for a drawn machine.
  RegexRef expression;
  FiniteMachine machine;
};

/// Both add their letters to `alphabet`, and give nothing after an error. The letters of a rule are
/// its symbols, and a literal of one character is that character.
std::optional<RegularOperand> readExpression(llvm::StringRef text, Alphabet& alphabet,
                                             Diagnostics& diagnostics);
std::optional<RegularOperand> readRule(const Grammar& grammar, RuleId rule, Alphabet& alphabet,
                                       Diagnostics& diagnostics);

MaybeDocument showThompson(const RegularOperand& operand, const Alphabet& alphabet);
MaybeDocument showBerrySethi(const RegularOperand& operand, const Alphabet& alphabet);
MaybeDocument showEpsilonRemoval(const RegularOperand& operand, const Alphabet& alphabet);
MaybeDocument showSubsets(const RegularOperand& operand, const Alphabet& alphabet);
MaybeDocument showMinimization(const RegularOperand& operand, const Alphabet& alphabet);
MaybeDocument showComplement(const RegularOperand& operand, const Alphabet& alphabet);
MaybeDocument showIntersection(const RegularOperand& left, const RegularOperand& right,
                               const Alphabet& alphabet);
/// Node elimination. It takes the states named in `order` first, then those with the fewest paths.
MaybeDocument showElimination(const RegularOperand& operand, const Alphabet& alphabet,
                              llvm::ArrayRef<std::string> order);
/// Ambiguity, locality and sizes.
MaybeDocument showRegularInfo(const RegularOperand& operand, const Alphabet& alphabet);

/// Finds a shortest word that only one of them has.
llvm::Expected<Comparison> compareRegular(const RegularOperand& left, const RegularOperand& right,
                                          const Alphabet& alphabet);

/// The words in or outside the language: shortest first, and then in the order of their letters.
llvm::Expected<std::vector<std::string>> listWords(const RegularOperand& operand,
                                                   const Alphabet& alphabet, ListBounds bounds,
                                                   bool rejected);

} // namespace anoa::course
