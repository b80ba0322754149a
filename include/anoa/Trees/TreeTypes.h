// Typed trees: the view types of `%ast`, and the automaton that labels a tree for them.
//
//   expr : left=expr '+' right=expr #Add | '(' expr ')' | NUM #Number ;
//
// Each rule and each `#Name` is a type. A *field* is a label, or else an unlabelled rule or named
// token, and an accessor gives the children that matched it. A node *passes* if it only stands for
// the one rule among its children, as the brackets do here. The *cases* of a type are what is left
// when those are looked through: Add and Number.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

namespace anoa {

using ViewId = Id<struct ViewTag>;

/// Whether the nodes of an alternative pass: never, if they have one child, or always.
enum class Passing { Never, IfAlone, Always };

struct Accessor {
  enum class Count { One, Optional, Many };

  /// In C++.
  std::string name;
  uint32_t field = 0;
  Count count = Count::One;
  /// None for a token.
  ViewId type;
  /// A node that passes may have nothing but this.
  bool canBeAlone = false;
};

struct ViewType {
  /// A Choice is the type of a label that stands on different rules, or on rules and tokens.
  enum class Kind { Rule, Alternative, Choice };

  Kind kind = Kind::Rule;
  /// As the grammar writes it.
  std::string name;
  RuleId rule;
  Span span;
  /// Of a rule: its alternatives' types, which come right after it.
  uint32_t namedCount = 0;

  // The rest is only there under `%ast`.

  std::string cppName;
  /// The written alternatives that are of this type.
  std::vector<ExprId> alternatives;
  std::vector<Accessor> accessors;
  /// Sorted. A token, which only a Choice can be, is the last and has no id.
  std::vector<ViewId> cases;
  /// The case that a missing part is taken for. Its required parts are simpler still.
  ViewId simplest;
  /// The types of its own nodes, and of those that they pass to without brackets. Sorted.
  std::vector<ViewId> parts;
  /// It is a level of a ladder of precedence.
  bool isLevel = false;
  /// If it is none: the first level on each way in. Sorted.
  std::vector<ViewId> entries;
};

/// Reads the children of a node, and follows all paths through its rule at once. A state tells
/// apart the paths that may still win; runtime/anoa/rt/tree/labels.h runs it.
struct LabelAutomaton {
  /// What a path after a move has made of the child, and which path before the move it continues.
  struct Link {
    uint32_t field = 0;
    uint32_t path = 0;
    ExprId symbol;
  };
  struct Move {
    Symbol symbol;
    uint32_t target = 0;
    std::vector<Link> links;
  };
  struct State {
    /// Sorted by symbol.
    std::vector<Move> moves;
    /// The outcome if the children end here. Where they may not, it is a guess for an unfinished
    /// root.
    uint32_t winner = 0;
    ViewId type;
    Passing passing = Passing::Never;
  };

  std::vector<State> states;
  IdVector<RuleId, uint32_t> initial;
};

struct TreeTypes {
  /// Each rule with its named alternatives, and then the choices.
  IdVector<ViewId, ViewType> views;
  /// By field, from the empty one of field 0. Each rule numbers its other fields from there on.
  std::vector<std::string> labels;
  LabelAutomaton automaton;
};

/// For a grammar that `labelsTrees`. Gives nothing after an error: names clash, two paths label the
/// same children differently, or a limit is passed.
std::optional<TreeTypes> findTreeTypes(const Grammar& grammar, Diagnostics& diagnostics);

/// Whether every view has a member of this name.
bool isMemberOfViews(llvm::StringRef name);

} // namespace anoa
