// The many forms in which a PDF, a slide or LaTeX gives one sign of a textbook.
#pragma once

#include "llvm/ADT/StringRef.h"

#include <optional>
#include <string_view>

namespace anoa {

/// The usual characters that `code` looks like: `|` for `│`, `fi` for its ligature, and an empty
/// text for what has no width.
std::optional<std::u32string_view> lookAlikeOf(char32_t code);

/// Unicode repeats each alphabet in bold, italics and other faces, and ASCII in full width.
char32_t withoutFace(char32_t code);

/// Takes a command such as `\mid` off the front of `text`, and gives the sign that it prints.
std::optional<char32_t> takeLatexCommand(llvm::StringRef& text);

} // namespace anoa
