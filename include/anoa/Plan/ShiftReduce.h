// The code of a shift-reduce parser, in its two forms. On tables, the runtime drives and the code
// has only a case for each kind of reduction. As direct code, each state is a label too.
#pragma once

#include "anoa/Plan/Dispatch.h"
#include "anoa/Plan/LrMachine.h"
#include "anoa/Plan/Texts.h"

namespace anoa {

/// What a parser keeps beside the states on its stack.
struct StackLayout {
  /// What one activation of a rule keeps from one marker to the next, on a stack of its own.
  struct Frame {
    std::vector<RegisterId> registers;
    /// The inherited attributes that it replaces for a child, and must restore.
    std::set<AttributeId> saved;

    bool empty() const { return registers.empty() && saved.empty(); }
  };

  IdVector<RuleId, Frame> frames;
  /// The most entries that a handle of known length has.
  unsigned longestHandle = 0;
};

/// Runs an action, and replaces its handle by one entry. Actions that do the same share one.
struct Reduction {
  enum class FrameUse { None, Push, Top };

  /// Any one of them stands for all.
  std::vector<ActionId> actions;
  FrameUse frame = FrameUse::None;
  /// None if it is only known when the parser runs.
  std::optional<unsigned> length;
  /// The handle is empty, so a node of the tree begins here.
  bool isEmpty = false;
};

struct TableCode {
  StackLayout stack;
  std::vector<Reduction> reductions;
  /// The one with the most actions.
  size_t commonest = 0;
};

struct StateCode {
  /// Where to go after a reduction, by the state that it uncovers.
  struct Goto {
    struct Case {
      std::vector<LrStateId> uncovered;
      LrStateId target;
      friend auto operator<=>(const Case&, const Case&) = default;
    };

    std::vector<Case> cases;
    LrStateId otherwise;
    friend auto operator<=>(const Goto&, const Goto&) = default;
  };

  /// A piece of code after the states: a reduction, a goto that reductions share, or both.
  struct Block {
    /// The rule or marker that first needed it.
    RuleId machine;
    std::optional<Reduction> reduction;
    /// One or the other. With neither, no input gets here.
    std::optional<Goto> next;
    std::optional<size_t> nextBlock;
  };

  struct Branch {
    enum class Kind { Shift, Accept, Reduce, Reject, LookAhead };

    Kind kind = Kind::Reject;
    TokenSet tokens;
    /// Of a shift.
    LrStateId target;
    bool keepsText = false;
    /// Of a reduction.
    size_t block = 0;
    ActionId action;
    /// What lookahead chooses among.
    std::vector<Branch> options;
  };

  struct State {
    /// Its number goes on the stack only if a reduction can uncover it, or it asks about a soft
    /// token.
    bool isStored = false;
    /// It comes right after a token, and a soft one may give way to text to skip here.
    bool skipsRefused = false;
    /// Many states, such as those before an operand, choose alike. Only the first has branches.
    LrStateId choosesAs;
    std::vector<Branch> branches;
    Dispatch dispatch;
  };

  StackLayout stack;
  IdVector<LrStateId, State> states;
  std::vector<Block> blocks;
};

/// What both forms are planned from. `machines` and `lr` come from attributeForShiftReduce.
struct ShiftReduceInput {
  const Grammar& grammar;
  const AttributedNet& machines;
  const LrMachine& lr;
  const TextNeeds& texts;
  /// The parser may build a tree, and evaluates nothing.
  bool buildsTree;
  /// Lookahead starts from the stack, so each entry has its state and its symbol.
  bool looksAhead = false;
};

TableCode planTableCode(const ShiftReduceInput& input);
StateCode planStateCode(const ShiftReduceInput& input, ScannerPlanner& scanner);

} // namespace anoa
