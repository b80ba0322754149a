// What anoa knows of the C and C++ standard libraries. Whatever is not listed here proves nothing.
#pragma once

#include "llvm/ADT/StringRef.h"

namespace anoa::library {

/// `<vector>`, `<stdio.h>`.
bool isStandardHeader(llvm::StringRef included);
/// `int`, `size_t`.
bool isNumberType(llvm::StringRef name);
/// A type or template of `std` whose objects hold only their own value: `string`, `vector`.
bool isValueType(llvm::StringRef name);
/// A type through which something can be changed, even if it is const.
bool isHandle(llvm::StringRef name);
/// A function or constant of `std` that touches nothing but its arguments.
bool isStateless(llvm::StringRef name);
/// A function that neither changes an argument nor keeps its address: `max`, `printf`.
bool onlyReadsArguments(llvm::StringRef name);
/// A function that takes rvalues wherever it takes lvalues.
bool takesRvalues(llvm::StringRef name);

/// What a member function of a value type does with its object.
enum class Member { Reads, GivesElement, GivesAddress, Changes };
Member memberNamed(llvm::StringRef name);

} // namespace anoa::library
