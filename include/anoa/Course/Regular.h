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

  /// A token that is not one character.
  struct NamedLetter {
    std::string shown;
    /// Its literal, or else its name. Tokens of two files with the same text are one letter.
    std::string text;
    bool isLiteral = false;
  };

  uint32_t letterNamed(NamedLetter letter);
  /// Takes the longest named letter off the front of an expression, quoted or, if a word, bare.
  std::optional<uint32_t> takeNamed(llvm::StringRef& expression) const;
  /// The named letters whose characters are all letters too, so that one may take them for words.
  std::vector<std::string> confusableNames() const;
  /// Adds and gives those of `--alphabet`: `abc`, `a-c`, `Σ = {a, b, c}`, or in the course's
  /// notation also `{a, b, c}`.
  LetterSet addListed(llvm::StringRef letters);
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
  /// As the alternatives of a rule: `'a'`, `NUM`, `'0' | '1'`.
  std::string spellInSpec(const LetterSet& letters) const;
  /// The empty word is the empty string.
  std::string spellWord(llvm::ArrayRef<uint32_t> word) const;

private:
  Notation style;
  std::vector<NamedLetter> names;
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

  uint32_t addState(std::string name) {
    states.push_back({std::move(name)});
    return static_cast<uint32_t>(states.size() - 1);
  }
};

/// An expression that is read, and waits for the whole alphabet: Σ and ¬ also cover the letters of
/// the other operand.
struct WrittenExpression {
  /// An operation that only machines can do.
  struct Part {
    enum class Kind { Complement, Intersection, Difference, Reversal };

    Kind kind = Kind::Complement;
    RegexRef left;
    RegexRef right;
  };

  /// Σ and each part are letters of their own in it. A part uses only those before it.
  RegexRef regex;
  std::vector<Part> parts;
  /// The first Σ or complement.
  std::optional<Span> needsAlphabet;
  Span span;
};

/// What the user gave.
struct RegularOperand {
  enum class Origin {
    Expression,
    Drawn,
    /// A right- or left-linear grammar. Its machine has a path for each derivation.
    Grammar,
    /// An expression with parts. Its machine is the minimal one.
    Computed
  };

  Origin origin = Origin::Expression;
  /// With no repetition but `*`, `+` and `?`. Null for any other origin than Expression.
  RegexRef expression;
  FiniteMachine machine;
};

/// These add their letters to `alphabet`, and give nothing after an error. The letters of a rule
/// are its tokens, and a token of one character is that character. Read rules first, so that an
/// expression can name their longer tokens.
std::optional<RegularOperand> readRule(const Grammar& grammar, RuleId start, Alphabet& alphabet,
                                       Diagnostics& diagnostics);
std::optional<WrittenExpression> readExpression(llvm::StringRef text, Alphabet& alphabet,
                                                Diagnostics& diagnostics);
std::optional<RegularOperand> buildOperand(const WrittenExpression& written, Alphabet& alphabet,
                                           Diagnostics& diagnostics);

/// The steps of an operation, and what it gives.
class RegularResult : public Document {
public:
  /// The resulting machine or expression as a spec that readRule takes. There must be one.
  /// Fails if a class of letters is too large to write out.
  virtual llvm::Expected<std::string> spec() const = 0;
};
using MaybeRegular = llvm::Expected<std::unique_ptr<RegularResult>>;

MaybeRegular showThompson(const RegularOperand& operand, const Alphabet& alphabet);
MaybeRegular showBerrySethi(const RegularOperand& operand, const Alphabet& alphabet);
MaybeRegular showEpsilonRemoval(const RegularOperand& operand, const Alphabet& alphabet);
MaybeRegular showSubsets(const RegularOperand& operand, const Alphabet& alphabet);
MaybeRegular showMinimization(const RegularOperand& operand, const Alphabet& alphabet);
MaybeRegular showComplement(const RegularOperand& operand, const Alphabet& alphabet);
MaybeRegular showIntersection(const RegularOperand& left, const RegularOperand& right,
                              const Alphabet& alphabet);
/// Node elimination. It takes the states named in `order` first, then those with the fewest paths.
MaybeRegular showElimination(const RegularOperand& operand, const Alphabet& alphabet,
                             llvm::ArrayRef<std::string> order);
/// Ambiguity, locality and sizes.
MaybeRegular showRegularInfo(const RegularOperand& operand, const Alphabet& alphabet);

/// Finds a shortest word that only one of them has.
llvm::Expected<Comparison> compareRegular(const RegularOperand& left, const RegularOperand& right,
                                          const Alphabet& alphabet);

/// The words in or outside the language: shortest first, and then in the order of their letters.
llvm::Expected<std::vector<std::string>> listWords(const RegularOperand& operand,
                                                   const Alphabet& alphabet, ListBounds bounds,
                                                   bool rejected);

} // namespace anoa::course
