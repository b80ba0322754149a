// A compilation for programs: the object that `anoa check --json` prints.
#pragma once

#include "anoa/Driver/Compilation.h"

namespace anoa {

/// What an error kept from being worked out is null. docs/conflicts.md lists the keys.
std::string checkAsJson(const Compilation& compilation);

} // namespace anoa
