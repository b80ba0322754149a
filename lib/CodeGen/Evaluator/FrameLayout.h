// Where a sweep keeps the variables of one rule. The alternatives share the members of its frame.
#pragma once

#include "EvaluatorText.h"

#include <set>

namespace anoa {

class FrameLayout {
public:
  enum class Storage {
    Slot,
    /// Always the address of a value that is kept elsewhere.
    Address,
    /// One or the other, depending on the path.
    Value,
    /// The node of a match.
    Node
  };

  struct Member {
    std::string name;
    Storage storage = Storage::Slot;
    AttributeId attribute;
    /// It has one value for each round of a loop.
    bool hasRounds = false;
  };

  FrameLayout(const EvaluatorText& text, RuleId rule);

  static std::string typeName(const Names& names, RuleId rule) {
    return "Frame_" + names.rules[rule];
  }
  /// The member for an attribute of the left side.
  static std::string ownMember(const Names& names, AttributeId attribute) {
    return "own_" + names.attributes[attribute];
  }

  void write(CodeWriter& out) const;

  const std::vector<Member>& allMembers() const { return members; }
  const Member& memberOf(VariableId variable) const { return members[uses.at(variable).member]; }
  /// The variable's Slot, address, Value or node, in the frame `frame`.
  std::string holder(VariableId variable) const;
  bool isUsed(VariableId variable, unsigned pass) const;
  unsigned passCount() const { return passes; }

private:
  struct Use {
    std::set<unsigned> passes;
    bool isFilled = false;
    bool isShared = false;
    size_t member = 0;
  };

  void noteUses(const PathEvent& event);
  bool isInLoop(PlaceId place) const;
  void addMembers();

  const EvaluatorText& text;
  RuleId rule;
  unsigned passes = 1;
  std::map<VariableId, Use> uses;
  std::vector<Member> members;
};

} // namespace anoa
