// The control flow of one procedure: which symbol it reads next, and which steps it takes between.
//
// A step is taken as soon as all the paths that are still possible have it and its values are
// there. So alternatives may begin alike, and a step of one of them waits until they part:
//
//   S : 'a' <"x"> 'b' | 'a' <"y"> 'c' ;      reads 'a', looks at the next token, and then writes
#pragma once

#include "Flowchart.h"
#include "Scheme.h"

#include "anoa/Course/SymbolNames.h"

namespace anoa::course {

/// A value, or else the step that cannot be placed, and why.
template <class T> struct OrReason {
  std::optional<T> value;
  Note reason;
};

/// What a procedure reads: the tokens of the input, or the children of a node.
enum class Reading { Input, Children };

/// For each arc of a state, and last for its exit, the members that select it. It may be empty.
using StateGuides = IdVector<StateId, std::vector<Flowchart::Guide>>;

struct ControlInput {
  const Grammar& grammar;
  const SymbolNames& names;
  const Net& net;
  const StateGuides& guides;
  /// Null for a parser that does nothing else.
  const Scheme* scheme;
  Reading reading;
};

/// Follows the machine of `rule` from left to right. The result is minimal.
OrReason<Flowchart> followMachine(const ControlInput& input, RuleId rule);

/// One way through a rule, with the children visited in the order that their attributes need.
struct Visits {
  std::vector<Symbol> children;
  std::vector<std::string> lines;
};

/// A list of all the ways through `rule`. It is empty if there is a loop, or they are many.
OrReason<std::vector<Visits>> listVisits(const ControlInput& input, RuleId rule);

/// `(in a, b; out c)`, or nothing if both lists are empty.
std::string parameterList(llvm::ArrayRef<std::string> in, llvm::ArrayRef<std::string> out);

} // namespace anoa::course
