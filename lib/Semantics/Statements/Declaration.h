// A declaration taken apart, so that its variables can live outside the function that declares
// them. Only the usual forms are known:
//
//   int n = 0, *p = &n;    Scope guard(depth);    auto& [key, value] = *found;    static int count;
#pragma once

#include "CppStatements.h"

namespace anoa {

struct Declaration {
  enum class Storage {
    Automatic,
    /// It outlives its function anyway.
    Static,
    /// A constant or an alias, which each statement can simply declare again.
    Repeated
  };

  struct Declarator {
    enum class Start { None, Equals, Brackets };

    /// One, or those of a structured binding.
    std::vector<size_t> names;
    /// With its `*`, but without its `&` or bounds.
    std::string type;
    /// `[3][4]`.
    std::string bounds;
    bool isBinding = false;
    bool isReference = false;
    bool isDeduced = false;
    Start start = Start::None;
    /// It covers the tokens [begin, end), where `end` is a `,` or `;`. The first has the
    /// specifiers.
    size_t begin = 0;
    size_t end = 0;
    /// Where its initializer begins, after any `=`.
    size_t value = 0;
  };

  Storage storage = Storage::Automatic;
  /// None if it is Repeated.
  std::vector<Declarator> declarators;
};

/// Gives nothing for any other form.
std::optional<Declaration> takeApart(const CppOutline& code, const CppStatement& statement);

} // namespace anoa
