// Patterns that call fragments, which a finite automaton cannot do.
//
//   %fragment NESTED = /\(([^()]|{NESTED})*\)/;
//
// Each fragment gets an automaton, in which a call is one byte that can begin the callee, and then
// an arc for the call. So a call is tried only where it may fit, and not after a lazy repetition
// has ended on that byte. The scanner's own automaton matches just an opening, and the runtime does
// the rest (see rt/scan/recursion.h).
#pragma once

#include "anoa/Automata/PatternContext.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <variant>

namespace anoa {

/// A use of the fragment with this number, within itself or a fragment that it leads to.
RegexRef makeCall(uint32_t fragment, Span span = {});
/// A `\z` inside a pattern. The runtime settles it in the same way.
RegexRef makeEndOfInput(Span span = {});

struct RecursivePattern {
  /// A short start that every match has.
  RegexRef opening;
  std::shared_ptr<const PatternContext::Delimited> delimited;
};

struct RecursionFailure {
  enum class Kind { TooLarge, LeftRecursion, NoText };

  Kind kind = Kind::TooLarge;
  /// For LeftRecursion.
  uint32_t fragment = 0;
};

/// `regex` has a call.
std::variant<RecursivePattern, RecursionFailure>
makeRecursive(const RegexRef& regex, llvm::function_ref<RegexRef(uint32_t)> fragment, bool bytes);

} // namespace anoa
