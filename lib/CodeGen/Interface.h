// The generated API: its header, the definitions behind that, and `main`.
#pragma once

#include "Names.h"
#include "anoa/CodeGen/Generate.h"
#include "anoa/Support/CodeWriter.h"

namespace anoa {

/// Which functions the API has, and what they take.
struct Interface {
  struct Argument {
    std::string type;
    std::string name;
  };
  using Arguments = std::vector<Argument>;

  /// The entry rule's inherited attributes, then the %params.
  Arguments parseArguments(RuleId entry) const;
  /// Those that the tree depends on.
  Arguments treeArguments(RuleId entry) const;
  Arguments scannerArguments() const;
  Arguments parameters() const;
  /// Whether there is a `struct Parameters`.
  bool hasParameters() const {
    return input.plan.code->scanner.hasActions || !grammar.parameters.empty();
  }

  std::string attributesType(RuleId entry) const;
  /// Of the functions in `detail`, with no name and no result.
  std::string signature(const Arguments& arguments) const;
  /// `, T a, U b`.
  static std::string declare(const Arguments& arguments);
  /// `, std::forward<T>(a), std::forward<U>(b)`.
  static std::string forward(const Arguments& arguments);

  const GeneratorInput& input;
  const Grammar& grammar;
  const Names& names;
};

void writeHeader(CodeWriter& out, const Interface& api);
/// Goes at the end of the source's private namespace.
void writeDrivers(CodeWriter& out, const Interface& api);
/// Goes after it.
void writeDefinitions(CodeWriter& out, const Interface& api, bool decorates);
void writeMain(CodeWriter& out, const Interface& api, bool decorates);

} // namespace anoa
