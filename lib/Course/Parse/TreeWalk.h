// A tree from left to right, with the outputs of the grammar at their places.
//
//   S : 'a' <"x"> [S] ;   on `a`:      open S, token 'a', output "x", close S
#pragma once

#include "../Show/Schemes/Scheme.h"

#include "anoa/Course/Document.h"
#include "anoa/tree.h"

namespace anoa::course {

struct TreeEvent {
  enum class Kind { Open, Token, Output, Close };

  Kind kind = Kind::Open;
  /// The index of the node; for an output, of the one whose rule has it.
  size_t node = 0;
  /// What an output writes.
  llvm::StringRef text;
  /// In the net, the output is on the arc of the child before it.
  bool isTrailing = false;
};

using TreeWalk = std::vector<TreeEvent>;

/// From left to right.
std::vector<size_t> childrenOf(const Tree& tree, size_t node);
Symbol symbolOf(const Tree& tree, size_t node);

/// `outputs` is null if none are to be shown. The walk refers to the grammar and the input.
TreeWalk walkTree(const Grammar& grammar, const Tree& tree, const Scheme* outputs);

std::string translationOf(const TreeWalk& walk);

/// `S`, `label=S#Name`, `NUM:"12"` or `<"x">`; nothing for a Close.
std::string labelOf(const Grammar& grammar, const Tree& tree, const TreeEvent& event);

/// `(S 'a' <"x">)`.
std::string bracketed(const Grammar& grammar, const Tree& tree, const TreeWalk& walk);

/// The values at each node of a tree. It is empty if there are none.
using Decorations = std::vector<std::vector<Graph::Attribute>>;

void drawTree(Graph& graph, const Grammar& grammar, const Tree& tree, const TreeWalk& walk,
              const Decorations& decorations, std::optional<size_t> group);
void writeTree(llvm::json::OStream& out, const Tree& tree, const TreeWalk& walk,
               const Decorations& decorations);

/// As `anoa run` prints it: with a line end, unless it is empty or has one.
std::string asLines(std::string text);
/// The same for a document.
std::vector<std::string> printableLines(llvm::StringRef text);

} // namespace anoa::course
