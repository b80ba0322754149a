// fmt, taught to print LLVM's strings.
#pragma once

#include "llvm/ADT/StringRef.h"

#include <fmt/format.h>

template <> struct fmt::formatter<llvm::StringRef> : fmt::formatter<fmt::string_view> {
  template <class Context> auto format(llvm::StringRef text, Context& context) const {
    return fmt::formatter<fmt::string_view>::format({text.data(), text.size()}, context);
  }
};
