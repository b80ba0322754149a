// What a piece of C++ can be shown not to do. Tokens may prove that code only reads a number, or
// uses only values and the standard library. Anything else is taken to do whatever it could.
//
//   $x.n + 1        $x.v.size()      only read
//   f($x.n)         $x.v.clear()     may change it
//   &$x.n           std::ref($x.n)   lend it: something now points to it
#pragma once

#include "Surroundings.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa {

struct Touch {
  bool mayChange = false;
  /// Code that anoa cannot see gets the object itself.
  bool mayEscape = false;
  bool lends = false;
  /// The expression around it gives a value of its own, as `$x.v.size()` does.
  bool isConsumed = false;
  /// A local may point into it afterwards. Only findTouches sets this.
  bool isHeld = false;
};

/// Of the mention `name` of a variable. `isAmongValues` says that all else in its statement is
/// self-contained, so that any member function is one of the standard library.
Touch touchOf(const Surroundings& surroundings, const CodeRange& name, const TypeFacts& type,
              bool isAmongValues);

/// Whether the code has only operators, literals, stateless names, and names that `isHarmless`.
/// The types of its `$` references are not looked at.
bool isStateless(const Surroundings& surroundings, const CodeRange& range,
                 llvm::function_ref<bool(size_t)> isHarmless);

/// The variables from outside the rules that some code can get at.
struct Reach {
  struct Use {
    bool mayChange = false;
    /// Its value may matter to more than itself, which in `++errors;` it does not.
    bool isRead = false;
    /// It is const, but the spec does not show its type, which may have a way around that.
    bool mayChangeUnseen = false;
  };

  llvm::StringMap<Use> variables;
  /// It also calls something that the spec does not show.
  bool callsUnseen = false;
};

/// Follows the code's names through their declarations, but for those that are `isLocal`.
void addReach(Reach& reach, const Surroundings& surroundings, const CodeRange& range,
              llvm::function_ref<bool(size_t)> isLocal);

/// Whether the mention is assigned to, or is counted up or down.
bool isVisiblyChanged(const CodeRange& name);

/// The same test as touchOf, for a name from outside the rule. It also counts what that points to.
bool mayChangeNamed(const Surroundings& surroundings, const CppText& code, size_t name);

} // namespace anoa
