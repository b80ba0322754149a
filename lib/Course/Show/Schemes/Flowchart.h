// One procedure as a flowchart, and that as pseudo-code with `if` and `while`.
//
//   test {a} -> "cc := next" -> (the test again)         while cc ∈ {a} do
//        {b} -> return                                     cc := next
//                                                        end while
//                                                        if cc ∈ {b} then return else error
#pragma once

#include "llvm/ADT/ArrayRef.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace anoa::course {

struct Flowchart {
  using NodeId = uint32_t;
  /// Sorted indices into Wording::members.
  using Guide = std::vector<unsigned>;

  struct Branch {
    Guide guide;
    NodeId target = 0;

    friend bool operator==(const Branch&, const Branch&) = default;
  };

  struct Node {
    enum class Kind { Line, Test, Return };

    Kind kind = Kind::Line;
    /// Of a Line.
    std::string text;
    NodeId next = 0;
    /// The line reads a symbol, and so belongs with the test before it.
    bool isMove = false;
    /// Of a Test. The guides are disjoint. If none fits and there is no `otherwise`, it is an
    /// error.
    std::vector<Branch> branches;
    std::optional<NodeId> otherwise;
  };

  NodeId add(Node node) {
    nodes.push_back(std::move(node));
    return nodes.size() - 1;
  }

  std::vector<Node> nodes;
  NodeId start = 0;
};

/// How the tests are written.
struct Wording {
  /// What is tested: `cc`.
  std::string subject;
  std::vector<std::string> members;
  /// False on a tree, where some branch always fits.
  bool findsErrors = true;
};

/// Merges the nodes that do the same from there on.
Flowchart minimized(const Flowchart& chart);

/// The body of the procedure. It has `goto` only if its loops do not nest, or if nesting them
/// would repeat too many lines. `chart` is minimal.
std::vector<std::string> pseudoCode(const Flowchart& chart, const Wording& wording);

} // namespace anoa::course
