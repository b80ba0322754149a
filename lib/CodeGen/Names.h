// What the things of a grammar are called in generated code.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/CppNames.h"

#include "llvm/ADT/ArrayRef.h"

namespace anoa {

/// Any text in letters, digits and underscores: `+=` is `plus_equal`.
std::string spellOut(llvm::StringRef text);

struct Names {
  /// `all` are the attributes of Equations, which add those of shared locals and collections.
  Names(const Grammar& grammar, llvm::ArrayRef<Attribute> all);

  /// The namespace.
  std::string grammar;
  /// Enumerators of `Token` and `Rule`.
  IdVector<TokenId, std::string> tokens;
  IdVector<RuleId, std::string> rules;
  IdVector<ModeId, std::string> modes;
  std::vector<std::string> parameters;
  /// The attribute as a member of a struct.
  IdVector<AttributeId, std::string> attributes;
  /// An alias of the attribute's type, declared in the generated source. It may be a reference.
  IdVector<AttributeId, std::string> types;
  /// An aggregate of the rule's synthesized attributes in declared order, declared there too.
  /// Rules with the same attributes share one; it is `anoa::rt::Nothing` for a rule with none.
  IdVector<RuleId, std::string> values;
};

} // namespace anoa
