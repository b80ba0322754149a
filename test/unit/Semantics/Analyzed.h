// A spec with its equations read.
#pragma once

#include "anoa/Reader/Reader.h"
#include "anoa/Semantics/Equations.h"

#include <gtest/gtest.h>

namespace anoa {

struct Analyzed {
  explicit Analyzed(const std::string& spec)
      : text(spec), grammar(readSpec(Sources("g.anoa", spec), diagnostics).value()),
        equations(readEquations(grammar, diagnostics)) {}

  /// The one message, which must be there.
  const Message& message() const {
    EXPECT_EQ(diagnostics.all().size(), 1U);
    return diagnostics.all().at(0);
  }

  std::string text;
  Diagnostics diagnostics;
  Grammar grammar;
  std::optional<Equations> equations;
};

} // namespace anoa
