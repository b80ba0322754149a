// The data members of a class that the spec declares, and whether `const` protects them.
//
//   struct Env { bool strict; std::set<std::string>* types; };
//
// A const Env keeps `strict` as it is, but not the set.
#pragma once

#include "Surroundings.h"

namespace anoa {

struct DataMember {
  /// Empty if the tokens do not tell.
  llvm::StringRef name;
  TypeFacts::Handles handles;
};

/// Of the body that opens at `braces`, and of the classes that are declared in it.
std::vector<DataMember> listDataMembers(const Surroundings& surroundings, const CppText& code,
                                        size_t braces);

} // namespace anoa
