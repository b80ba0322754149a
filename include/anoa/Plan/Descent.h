// The functions of a recursive-descent parser. Each walks the machine of its rule: a state that
// only one branch leads to stands inside that branch, and the others have labels.
//
//   list : '[' (item % ',')? ']' ;      read '[';  on ']' goto end;
//                                       next: call item;  on ',' { read; goto next; }
//                                       end:  read ']';  return
//
// A directly left-recursive rule also has an operator loop, as Analysis/Descent.h explains.
//
// Right recursion, as in `list : item list | %empty`, is no nesting, and must not fill the
// machine's stack. Short lists are fastest as plain calls, so such a rule keeps its function, and
// gets a second one in which a long list continues, with its variables on the heap
// (rt/parse/tail_calls.h).
#pragma once

#include "anoa/Plan/Dispatch.h"
#include "anoa/Plan/Follow.h"
#include "anoa/Plan/Texts.h"

#include <map>

namespace anoa {

struct DescentBranch {
  enum class Kind {
    /// Reads the token, and goes to the target of `arc`.
    Read,
    /// Calls the rule of `arc`, and goes to its target.
    Call,
    /// Leaves everything to the rule's other function.
    CallRest,
    /// The last of `actions` is the rule's exit.
    Return,
    Reject
  };

  Kind kind = Kind::Reject;
  TokenSet tokens;
  /// They run first.
  std::vector<ActionId> actions;
  PlanArc arc;
  /// Of a call of a rule with a loop. None for a right operand, whose operator picks the context.
  std::optional<unsigned> context = 0;
  /// Of a call: an equation reads the text that it matches.
  bool keepsText = false;
  /// Of a call: it ends its rule, and can lead to itself through other calls that do.
  bool isTailCall = false;
};

struct DescentState {
  /// If there is one, it is all that the state does.
  std::optional<PlanMarker> marker;
  std::vector<DescentBranch> branches;
  Dispatch dispatch;
  bool hasLabel = false;
};

/// What a left-recursive rule does after each operand: go on with an operator, or return.
struct OperatorLoop {
  /// Tokens of one precedence.
  struct Level {
    TokenSet tokens;
    /// The contexts in which the rule returns instead, and those in which the token is an error.
    std::vector<unsigned> returns;
    std::vector<unsigned> fails;
    /// The context of the right operand.
    unsigned operand = 0;
  };

  /// Operators that differ only in precedence share a branch, which looks their level up in tables.
  struct Operators {
    DescentBranch branch;
    std::vector<Level> levels;
  };

  /// Sets of contexts are bit masks if there are at most this many.
  static constexpr size_t MostContextsInMask = 64;

  size_t contextCount = 1;
  /// An equation reads the text of the left operand.
  bool keepsText = false;
  /// By byte, the contexts in which it may begin an operator. Empty where that test gains nothing.
  std::vector<uint64_t> contextsByByte;
  std::vector<Operators> operators;
  /// Among `operators`, and then the return.
  Dispatch dispatch;
};

uint64_t contextMask(llvm::ArrayRef<unsigned> contexts);

struct DescentFunction {
  /// A recursive rule may be two functions, so that matching a single token needs no call: one for
  /// those leaves, which is inlined, and one for the rest. OnHeap is all of a right-recursive rule
  /// once more.
  enum class Part { Whole, Leaves, Rest, OnHeap };

  RuleId rule;
  Part part = Part::Whole;
  /// Whatever the compiler would choose.
  bool isInlined = false;
  /// It looks at the machine's stack at any depth, since inlined equations may have made its frame
  /// large. Compilers spare a function that calls itself, so this is only for mutual recursion.
  bool watchesStack = false;
  std::map<PlanStateId, DescentState> states;
  /// The states with labels, in the order in which they are written.
  std::vector<PlanStateId> labelled;
  std::optional<OperatorLoop> loop;
};

struct DescentCode {
  struct Entry {
    unsigned context = 0;
    /// Its one branch takes the end of the input.
    Dispatch end;
  };

  std::vector<Entry> entries;
  std::vector<DescentFunction> functions;
  /// The rules whose function takes a context.
  IdSet<RuleId> takeContext;
  /// The rules that tail calls lead to, which have a function OnHeap.
  IdSet<RuleId> continueOnHeap;
  /// Only with soft tokens.
  std::optional<FollowPlan> follow;
};

/// `machines` are those of attributeForDescent.
DescentCode planDescentCode(const Grammar& grammar, const SyntaxAnalysis& syntax,
                            const AttributedNet& machines, const TextNeeds& texts,
                            ScannerPlanner& scanner);

} // namespace anoa
