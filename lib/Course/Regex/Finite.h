// The constructions on finite machines, and the parts that their documents share.
#pragma once

#include "anoa/Automata/Automaton.h"
#include "anoa/Course/Regular.h"

namespace anoa::course {

/// Bounds the letters of an expression with its repetitions written out, because the table of
/// followers is quadratic in them.
constexpr size_t MostPositions = 2000;

/// Letters above all real ones, which stand for Σ, and for the parts of an expression or the calls
/// of a rule.
constexpr uint32_t FirstPartLetter = 1U << 30;
constexpr uint32_t AnyLetter = FirstPartLetter - 1;

/// Gives nothing after an error.
std::optional<WrittenExpression> parseCourseExpression(llvm::StringRef text, Alphabet& alphabet,
                                                       Diagnostics& diagnostics);
/// Whether a textbook would mean something else than a letter by this character outside ASCII.
bool isMathematicalSign(uint32_t letter);
/// Warns if `text` was probably meant in another way than `notation` reads it.
void hintAtNotation(llvm::StringRef text, Notation notation, Diagnostics& diagnostics);

inline bool isEpsilon(const RegexRef& regex) {
  return regex->kind == Regex::Kind::Sequence && regex->children.empty();
}
/// Leaves no repetition but `*`, `+` and `?`. Gives null, and an error at `span`, if that is long.
RegexRef unrollRepetitions(const RegexRef& regex, Span span, Diagnostics& diagnostics);
/// Of an unrolled expression.
FiniteMachine thompsonMachine(const Regex& regex);

enum class RegexStyle { Plain, Numbered, Spec };
std::string printRegex(const RegexRef& regex, const Alphabet& alphabet,
                       RegexStyle style = RegexStyle::Plain);
bool isSpecName(llvm::StringRef text);
/// `a₁₂`.
std::string withSubscript(const std::string& text, size_t number);

bool isDeterministic(const FiniteMachine& machine);
/// Turns each arc round, and swaps initial and final states.
FiniteMachine reversedMachine(FiniteMachine machine);
/// `wanted`, or if a state has that name, `wanted2`, `wanted3`…
std::string unusedStateName(llvm::ArrayRef<FiniteMachine::State> states, const std::string& wanted);
/// Fails if the machine has more than MostPositions arcs with a letter.
llvm::Error checkPositions(const FiniteMachine& machine);

/// Counts the ε paths of a machine, up to two: 2 stands for "several".
class EpsilonPaths {
public:
  explicit EpsilonPaths(const FiniteMachine& machine);
  /// For each state, the paths to it from any of `sources`.
  std::vector<uint8_t> from(llvm::ArrayRef<uint32_t> sources) const;

private:
  std::vector<std::vector<uint32_t>> successors;
};

/// The letter arcs of a machine, numbered, and which can come after which.
struct Followers {
  struct Next {
    /// An index into `arcs`, or `end()`.
    uint32_t position = 0;
    /// The ε paths that lead there, up to two.
    uint8_t ways = 1;
  };

  std::vector<FiniteMachine::Arc> arcs;
  std::vector<std::string> names;
  std::vector<Next> initials;
  std::vector<std::vector<Next>> after;

  /// The position of the end marker ⊣.
  uint32_t end() const { return static_cast<uint32_t>(arcs.size()); }
};

Followers findFollowers(const FiniteMachine& machine, const Alphabet& alphabet);

/// A deterministic machine, whose state 0 is the initial one.
struct NamedDfa {
  Dfa dfa;
  std::vector<FiniteMachine::State> states;

  FiniteMachine machine() const;
  bool isFinal(std::optional<uint32_t> state) const { return state && states[*state].isFinal; }
  /// No state is the sink that a missing arc leads to.
  std::optional<uint32_t> next(std::optional<uint32_t> state, uint32_t letter) const;
};

/// The reachable subsets, named A, B, C unless their members are. A deterministic machine keeps its
/// names.
llvm::Expected<NamedDfa> subsetsOf(const FiniteMachine& machine);
llvm::Expected<NamedDfa> berrySethi(const Followers& followers);
/// Each state has the name of its first member.
NamedDfa minimal(const NamedDfa& input);
/// What a student would start from: a deterministic machine as drawn, or else the minimal one.
llvm::Expected<NamedDfa> workingDfa(const RegularOperand& operand);
llvm::Expected<std::pair<NamedDfa, NamedDfa>> workingDfas(const RegularOperand& left,
                                                          const RegularOperand& right);
/// Leads each missing arc to a sink, which is then the last state.
NamedDfa completed(const NamedDfa& input, const Alphabet& alphabet);
/// Completes `input`, and swaps final and other states.
NamedDfa complemented(const NamedDfa& input, const Alphabet& alphabet);
llvm::Expected<FiniteMachine> productOf(const NamedDfa& first, const NamedDfa& second,
                                        const Alphabet& alphabet);

using Word = std::vector<uint32_t>;

struct RegularDifference {
  Word word;
  bool isInLeft = false;
};

/// A shortest word that only one of them accepts.
std::optional<RegularDifference> distinguish(const NamedDfa& left, const NamedDfa& right,
                                             const Alphabet& alphabet);
/// A letter that stands for all of `letters` in an example.
uint32_t sampleLetter(const LetterSet& letters);

/// `{a, b}`.
std::string braced(llvm::ArrayRef<std::string> members);

/// A construction whose result is a machine or facts about one.
struct RegularDocument : RegularResult {
  explicit RegularDocument(Alphabet alphabet) : alphabet(std::move(alphabet)) {}

  /// Appends a transition table. The last machine is the result.
  void addMachine(std::string title, FiniteMachine shown, std::string membersHeader = "");
  /// Appends the operand's machine, and says where it comes from.
  void addOperand(const RegularOperand& operand);

  std::vector<Section> sections() const override { return steps; }
  Graph graph() const override;
  void json(llvm::json::OStream& out) const override;
  llvm::Expected<std::string> spec() const override;

  Alphabet alphabet;
  std::vector<Section> steps;
  std::optional<FiniteMachine> machine;
  /// If there is one, it is the result, and `machine` has the same language.
  RegexRef expression;
  /// If it has nodes, it is the picture, in place of `machine`.
  Graph picture;
  /// JSON members beside the machine, in order.
  std::vector<std::pair<std::string, llvm::json::Value>> facts;
};

} // namespace anoa::course
