// Reads the C++ of a scanner action into fragments.
#include "anoa/Plan/Scanner.h"
#include "anoa/Support/CodeTokens.h"

namespace anoa {
namespace {

class ScannerActionReader {
public:
  using Fragment = ScannerAction::Fragment;

  ScannerActionReader(const Grammar& grammar, const Code& action, Diagnostics& diagnostics)
      : grammar(grammar), action(action), diagnostics(diagnostics),
        tokens(tokenizeCode(action.text)) {}

  std::vector<Fragment> read() && {
    for (size_t i = 0; i < tokens.size(); ++i) {
      bool isMember = i > 0 && llvm::is_contained({".", "->", "::"}, text(i - 1));
      if (text(i) == "$" || text(i) == "@") {
        i += readReference(i) - 1;
      } else if (!isMember && llvm::is_contained({"become", "emit", "push"}, text(i)) &&
                 text(i + 1) == "(") {
        calls.push_back({text(i), depth});
      } else if (text(i) == "(") {
        ++depth;
      } else if (text(i) == ")") {
        --depth;
        if (!calls.empty() && calls.back().depth == depth)
          calls.pop_back();
      } else if (!isMember && !calls.empty() && depth == calls.back().depth + 1) {
        readArgument(i);
      }
    }
    copyUpTo(action.text.size());
    return std::move(fragments);
  }

private:
  struct OpenCall {
    llvm::StringRef function;
    /// Of the brackets around it.
    int depth = 0;
  };

  llvm::StringRef text(size_t index) const {
    return index < tokens.size() ? tokens[index].text : "";
  }
  Span spanOf(size_t index) const {
    return {action.span.begin + tokens[index].offset, action.span.begin + tokens[index].end()};
  }

  void copyUpTo(size_t offset) {
    if (offset > copied)
      fragments.push_back(
          {Fragment::Kind::Code, action.text.substr(copied, offset - copied), {}, {}});
  }

  /// Makes one fragment of `count` tokens, and returns `count`.
  size_t take(size_t index, size_t count, Fragment::Kind kind, TokenId token = {},
              ModeId mode = {}) {
    copyUpTo(tokens[index].offset);
    fragments.push_back({kind, "", token, mode});
    copied = tokens[index + count - 1].end();
    return count;
  }

  /// Returns how many tokens it has.
  size_t readReference(size_t i) {
    if (text(i + 1) == "$" && text(i) == "@")
      return take(i, 2,
                  text(i + 2) == "." && llvm::is_contained({"line", "column"}, text(i + 3))
                      ? Fragment::Kind::Place
                      : Fragment::Kind::Location);
    if (text(i + 1) == "$" && text(i + 2) == "." && text(i + 3) == "text")
      return take(i, 4, Fragment::Kind::Text);
    if (text(i + 1) == "$" && text(i + 2) == "." && text(i + 3) == "as")
      return take(i, 4, Fragment::Kind::Number);
    diagnostics.error({"scanner-action-reference"}, spanOf(i),
                      "a scanner action sees only $$.text, $$.as<T>() and @$");
    return text(i + 1) == "$" ? 2 : 1;
  }

  void readArgument(size_t i) {
    // A value stands between these; in `c == 'x' ? A : B` the 'x' is a character.
    if (!llvm::is_contained({"(", "?", ":"}, text(i - 1)) ||
        !llvm::is_contained({")", ":"}, text(i + 1)))
      return;
    if (calls.back().function == "push") {
      for (ModeId mode : grammar.modes.ids())
        if (grammar.modes[mode].name == text(i))
          return void(take(i, 1, Fragment::Kind::Mode, {}, mode));
      return;
    }
    bool isLiteral = tokens[i].kind == CodeToken::Kind::Literal;
    for (TokenId token : grammar.tokens.ids())
      if (grammar.tokens[token].name == text(i) ||
          (isLiteral && grammar.tokens[token].literal == text(i).drop_front().drop_back()))
        return void(take(i, 1, Fragment::Kind::Token, token));
    if (isLiteral)
      diagnostics.error({"scanner-action-token"}, spanOf(i), "{} is not a token of this grammar",
                        text(i));
  }

  const Grammar& grammar;
  const Code& action;
  Diagnostics& diagnostics;
  std::vector<CodeToken> tokens;
  std::vector<Fragment> fragments;
  /// How much of the action's text is in `fragments`.
  size_t copied = 0;
  int depth = 0;
  std::vector<OpenCall> calls;
};

} // namespace

std::vector<ScannerAction> readScannerActions(const Grammar& grammar, Diagnostics& diagnostics) {
  std::vector<ScannerAction> actions;
  for (PatternId id : grammar.patterns.ids())
    if (const Pattern& pattern = grammar.patterns[id]; pattern.action && !pattern.original)
      actions.push_back({id, ScannerActionReader(grammar, *pattern.action, diagnostics).read()});
  return actions;
}

} // namespace anoa
