// A grammar's outputs and equations as steps on the paths through each rule, with variables named
// as pseudo-code names them. This is all that the course's constructions know of Semantics.
//
//   L : 'a' t=L { $t.d = $$.d + 1; } <"x"> ;
//
//   0 --'a'--> 1 --[t.d = d + 1] L--> 2 --[write("x")] [v = t.v]--> exit
//
// The automaton is nondeterministic, but two paths that match the same symbols do the same.
#pragma once

#include "anoa/Semantics/Equations.h"

#include <memory>

namespace anoa::course {

struct Scheme {
  /// `v` of the left side, `t.v` of a child, or `t` for what a symbol has matched.
  using Variables = std::vector<std::string>;

  /// An output, a statement, or the reading of a symbol. One without text does nothing visible.
  struct Step {
    std::string text;
    Span span;
    /// The expression of an output.
    ExprId output;
    Variables reads;
    Variables writes;
    /// Those of its variables that a later step provides.
    Variables awaits;
    Variables provides;
    Traits traits;
  };

  struct Arc {
    std::vector<const Step*> before;
    /// The Symbol expression; none at the end of the rule.
    ExprId symbol;
    /// It reads what the symbol inherits, and writes what it synthesizes and then `match`.
    const Step* move = nullptr;
    /// Empty unless a step uses the symbol's text.
    std::string match;
    /// Implied copies, which Semantics leaves to the first step that needs them.
    std::vector<const Step*> after;
    uint32_t target = 0;
    /// So many of the steps that come next, on every path, are outputs to draw on this arc.
    size_t trailing = 0;
  };

  struct Rule {
    /// State 0 is initial.
    std::vector<std::vector<Arc>> states;
    Variables inherited;
    Variables synthesized;
    /// It has steps of its own; it, or a rule below it, has.
    bool hasSteps = false;
    bool hasStepsWithin = false;
  };

  IdVector<RuleId, Rule> rules;
  std::vector<std::unique_ptr<Step>> steps;
};

Scheme makeScheme(const Grammar& grammar, const Equations& equations);

bool hasOutputs(const Grammar& grammar);

/// The scheme of the outputs alone, whatever is wrong with the equations. Gives nothing after an
/// error.
std::optional<Scheme> readOutputs(const Grammar& grammar, Diagnostics& diagnostics);
/// For what can be shown without them: an error becomes a warning. Nothing if there are none.
std::optional<Scheme> readOutputsToShow(const Grammar& grammar, Diagnostics& diagnostics);

/// The steps that a procedure has passed but not yet taken, in the order of the path.
class Agenda {
public:
  void add(llvm::ArrayRef<const Scheme::Step*> steps);

  size_t size() const { return entries.size(); }
  const Scheme::Step& operator[](size_t index) const { return *entries[index].step; }

  /// Null if the step can be taken now. Otherwise the step that it waits for, or itself.
  const Scheme::Step* obstacle(size_t index) const;
  /// The first step that can be taken.
  std::optional<size_t> firstReady() const;
  /// Also takes each step without text that becomes ready.
  void take(size_t index);

  friend auto operator<=>(const Agenda&, const Agenda&) = default;

private:
  struct Entry {
    const Scheme::Step* step;
    Scheme::Variables awaits;

    friend auto operator<=>(const Entry&, const Entry&) = default;
  };

  void remove(size_t index);
  void takeSilentSteps();

  std::vector<Entry> entries;
};

} // namespace anoa::course
