// Tokens as a scanner hands them to the runtime's parsers.
#ifndef ANOA_RUNTIME_LEXEME_H
#define ANOA_RUNTIME_LEXEME_H

#include <cstddef>
#include <cstdint>

namespace anoa::rt {

constexpr std::uint32_t none = 0xFFFFFFFF;

constexpr std::uint32_t end_token = 0;
constexpr std::uint32_t error_token = 1;
/// Text that no pattern matches.
constexpr std::uint32_t no_match = 0x0FFFFFFF;
/// The input ended in a mode that a `%skip` pushed, such as a nested comment. It comes just before
/// the end token, and its place is the text that pushed the outermost such mode.
constexpr std::uint32_t unclosed_mode = 0x0FFFFFFE;
/// Under `%layout`, an empty lexeme before the first token of a line that lines up with no open
/// block, or whose depth depends on the width of a tab.
constexpr std::uint32_t misaligned = 0x0FFFFFFD;
constexpr std::uint32_t depends_on_tabs = 0x0FFFFFFC;

/// In place of a soft token that begins a line. It is scanned once the parser has taken the tokens
/// of `%layout` before it, and no parser sees this.
constexpr std::uint32_t undecided = 0x0FFFFFFB;

constexpr bool is_bad_indentation(std::uint32_t kind) {
  return kind == misaligned || kind == depends_on_tabs;
}

struct Lexeme {
  /// A token's number, or one of the constants above.
  std::uint32_t kind = end_token;
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// An empty `no_match` lies before a line end at which the scanner has given up a mode that a token
/// pushed, as in a string with no closing quote.
constexpr bool is_cut_off(const Lexeme& lexeme) {
  return lexeme.kind == no_match && lexeme.begin == lexeme.end;
}

/// The tokens that a parser can take next.
struct NextTokens {
  virtual bool has(std::uint32_t token) = 0;

protected:
  ~NextTokens() = default;
};

struct ContextSource;

struct TokenSource {
  /// Once it has given the end token, it gives only that.
  virtual Lexeme next() = 0;
  /// What a parser reads instead, if there are soft tokens.
  virtual ContextSource* in_context() { return nullptr; }

protected:
  ~TokenSource() = default;
};

/// What a grammar calls its symbols, by number.
struct Names {
  std::uint32_t token_count = 0;
  std::uint32_t rule_count = 0;
  /// `NUM`, or a literal in single quotes.
  const char* const* tokens = nullptr;
  /// The tokens as messages call them: `number`, `end of input`.
  const char* const* descriptions = nullptr;
  const char* const* rules = nullptr;
};

} // namespace anoa::rt

#endif
