// How a block is cut into statements, given its C++ locals.
//
// A local lives to the end of its block. Mostly, all from its declaration on can simply stay one
// statement. But here the child has to be visited in between:
//
//   s : body { auto top = fresh(); $body.next = top; $$.code = top + $body.code; } ;
//
// Such a local is shared: it becomes a variable of the rule, each statement stands by itself, and
// one more ends its life. So is a local that a later block uses.
#pragma once

#include "Declaration.h"
#include "Surroundings.h"
#include "anoa/Semantics/Equations.h"

namespace anoa {

/// Top-level statements that run as one.
struct CppGroup {
  llvm::ArrayRef<CppStatement> statements;
  /// There if it is one declaration, whose variables are shared.
  std::optional<Declaration> declaration;
  /// A declaration whose locals end with the group, though their block goes on.
  const CppStatement* cutShort = nullptr;

  size_t begin() const { return statements.front().begin; }
  size_t end() const { return statements.back().end; }
};

/// Whether the locals of a block become variables of the rule, where their form allows that.
enum class LocalSharing {
  No,
  Yes,
  /// A local of any other form ends at its last use, since a longer statement closed a cycle.
  AtAnyCost
};

std::vector<CppGroup> groupStatements(const CppOutline& code, LocalSharing sharing,
                                      const Surroundings& surroundings);

/// A name that a statement has from an earlier one.
struct VisibleLocal {
  /// Empty for a `using namespace`, which every later statement needs.
  std::string name;
  /// None for a constant or an alias.
  VariableId variable;
  /// What declares that again. For a structured binding, its `[a, b]`.
  std::string declaration;
  TypeFacts type;
};

/// The names that are in scope, in the order of their declarations.
using VisibleLocals = std::vector<VisibleLocal>;

} // namespace anoa
