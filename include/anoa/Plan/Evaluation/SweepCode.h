// The evaluator that sweeps a tree, as data: for each rule a frame, and a flow graph for each pass
// over the children. See anoa/Semantics/TreePlan.h for the schedule, and rt/evaluate/sweep.h for
// the stack of frames.
//
//   sum : { $$.v = 0; } (term { $$.v += $term.v; })* ;
//
// has a frame with two members, for $$.v and $term.v, and one pass. Its blocks switch on the next
// child, visit a term, take its value into the frame, and run the statement on the two members.
#pragma once

#include "anoa/Semantics/TreePlan.h"

namespace anoa {

/// An index into FrameLayout::members.
using MemberId = Id<struct MemberTag>;

struct FrameMember {
  /// An attribute of the left side, the rule's own copy of an inherited one, or one of a child.
  enum class Owner { LeftSide, Local, Child };
  enum class Storage {
    Slot,
    /// Always the address of a value that is kept elsewhere.
    Address,
    /// One or the other, depending on the path.
    Value,
    /// The node of a match.
    Node
  };

  Owner owner = Owner::Child;
  Storage storage = Storage::Slot;
  /// None for a Node.
  AttributeId attribute;
  /// It has one value for each round of a loop, which one pass leaves for another.
  bool hasRounds = false;
  /// What it holds: at most one variable of each alternative.
  std::vector<VariableId> variables;
};

struct FrameLayout {
  IdVector<MemberId, FrameMember> members;
  /// Several sweeps visit the rule, so the frame only points to its members, which last.
  bool isKept = false;

  /// Every attribute of the left side has one.
  MemberId ownMember(AttributeId attribute) const;
};

/// A call of a child's function, which may pause this one.
struct ChildVisit {
  /// For a child whose frame is kept: its first sweep makes the members, and later ones find them.
  enum class KeptMembers { None, Make, Find };

  /// A value that passes between a member of this frame and one of the child's.
  struct Transfer {
    MemberId ours;
    MemberId childs;
    /// A result that the child still needs, so that only its address comes up.
    bool staysInChild = false;
  };

  RuleId child;
  KeptMembers kept = KeptMembers::None;
  std::vector<Transfer> down;
  std::vector<Transfer> up;
};

struct SweepInstruction {
  enum class Kind {
    /// Runs `statement`, with a member for each access; none for the text of the left side.
    Run,
    /// The first member takes the address of the value of the second.
    Share,
    /// The member takes the node of the child at hand.
    NoteMatch,
    /// The member goes on to its next round.
    NextRound,
    /// Makes the visit with the index `visit`.
    Visit
  };

  Kind kind = Kind::Run;
  std::vector<MemberId> members;
  StatementId statement;
  AccessMask defines = 0;
  AccessMask moves = 0;
  uint32_t visit = 0;

  friend auto operator<=>(const SweepInstruction&, const SweepInstruction&) = default;
};

/// Does the work of an arc and jumps, or else switches on a child.
struct SweepBlock {
  /// What it stands for: the state `state`, its arc `index`, or the ChildSwitch `index`.
  enum class Kind { State, Arc, Lookahead };
  /// As a target: the end of the pass.
  static constexpr uint32_t End = UINT32_MAX;

  struct Case {
    std::vector<Symbol> symbols;
    uint32_t target = End;
  };

  Kind kind = Kind::State;
  uint32_t state = 0;
  uint32_t index = 0;

  /// An index into SweepPass::work.
  std::optional<uint32_t> work;
  /// After that, the next child is at hand.
  bool advances = false;
  /// Lookahead blocks may follow, each of which tests the child after the one tested last.
  bool startsLookahead = false;
  bool switches = false;
  std::vector<Case> cases;
  /// Where it goes if no case applies.
  uint32_t otherwise = End;
};

struct SweepPass {
  unsigned number = 0;
  /// The members that start again at their first round.
  std::vector<MemberId> rewound;
  /// The instructions of each arc of the rule.
  std::vector<std::vector<SweepInstruction>> work;
  /// It starts at the first, to which none jumps.
  std::vector<SweepBlock> blocks;
};

/// What one sweep does at a node of one rule.
struct NodeSweep {
  unsigned number = 0;
  /// The attributes of the left side that are computed in it.
  std::vector<AttributeId> inherited;
  std::vector<AttributeId> synthesized;
  /// Only those that do something.
  std::vector<SweepPass> passes;
};

struct SweepFunction {
  FrameLayout frame;
  /// Those that visit the rule.
  std::vector<NodeSweep> sweeps;
  std::vector<ChildVisit> visits;
  /// The visits that some block makes, after which the function may be resumed.
  std::vector<uint32_t> resumePoints;
  /// It only receives inherited attributes, so a visit is needed only to show them on the tree.
  bool isIdle = false;
};

struct SweepCode {
  /// Of each rule that is visited.
  std::map<RuleId, SweepFunction> functions;
};

/// The plan must have sweeps.
SweepCode planSweepCode(const Grammar& grammar, const Equations& equations, const TreePlan& plan);

} // namespace anoa
