#include "Tokenizer.h"

#include "anoa/CodeGen/Generate.h"
#include "anoa/Support/CodeTokens.h"
#include "anoa/rt/scan/cursor.h"

namespace anoa {
namespace {

bool hasSpecialPatterns(const Grammar& grammar) {
  return llvm::any_of(grammar.patterns, [](const Pattern& pattern) {
    return pattern.action || pattern.modeSwitch != Pattern::Switch::None;
  });
}

/// An action's C++ with `$$.text`, `$$.as<T>()` and `@$` spelt out, and with the names of tokens
/// and modes qualified where they are arguments of `become`, `emit` and `push`.
class ActionTranslator {
public:
  ActionTranslator(const Grammar& grammar, const Names& names, const Code& action,
                   Diagnostics& diagnostics)
      : grammar(grammar), names(names), action(action), diagnostics(diagnostics),
        tokens(tokenizeCode(action.text)) {}

  std::string run() {
    for (size_t i = 0; i < tokens.size(); ++i) {
      bool isMember = i > 0 && llvm::is_contained({".", "->", "::"}, text(i - 1));
      if (text(i) == "$" || text(i) == "@")
        i += reference(i) - 1;
      else if (!isMember && llvm::is_contained({"become", "emit", "push"}, text(i)) &&
               text(i + 1) == "(")
        calls.emplace_back(text(i), depth);
      else if (text(i) == "(")
        ++depth;
      else if (text(i) == ")" && (--depth, !calls.empty()) && calls.back().second == depth)
        calls.pop_back();
      else if (!isMember && !calls.empty() && depth == calls.back().second + 1)
        argument(i);
    }
    return result + action.text.substr(copied);
  }

private:
  llvm::StringRef text(size_t index) const {
    return index < tokens.size() ? tokens[index].text : "";
  }
  Span spanOf(size_t index) const {
    return {action.span.begin + tokens[index].offset, action.span.begin + tokens[index].end()};
  }

  size_t replace(size_t index, size_t count, llvm::StringRef replacement) {
    result.append(action.text, copied, tokens[index].offset - copied).append(replacement);
    copied = tokens[index + count - 1].end();
    return count;
  }

  /// Returns how many tokens it has.
  size_t reference(size_t i) {
    if (text(i + 1) == "$" && text(i) == "@")
      return replace(i, 2, "anoa_span(anoa_text())");
    if (text(i + 1) == "$" && text(i + 2) == "." && text(i + 3) == "text")
      return replace(i, 4, "anoa_text()");
    if (text(i + 1) == "$" && text(i + 2) == "." && text(i + 3) == "as")
      return replace(i, 4, "anoa_own_number");
    diagnostics.error(spanOf(i), "a scanner action sees only $$.text, $$.as<T>() and @$");
    return text(i + 1) == "$" ? 2 : 1;
  }

  void argument(size_t i) {
    // A value stands between these; in `c == 'x' ? A : B` the 'x' is a character.
    if (!llvm::is_contained({"(", "?", ":"}, text(i - 1)) ||
        !llvm::is_contained({")", ":"}, text(i + 1)))
      return;
    if (calls.back().first == "push") {
      for (ModeId mode : grammar.modes.ids())
        if (grammar.modes[mode].name == text(i))
          return void(replace(i, 1, "anoa_mode::" + names.modes[mode]));
      return;
    }
    bool isLiteral = tokens[i].kind == CodeToken::Kind::Literal;
    for (TokenId token : grammar.tokens.ids())
      if (grammar.tokens[token].name == text(i) ||
          (isLiteral && grammar.tokens[token].literal == text(i).drop_front().drop_back()))
        return void(replace(i, 1, "Token::" + names.tokens[token]));
    if (isLiteral)
      diagnostics.error(spanOf(i), "{} is not a token of this grammar", text(i));
  }

  const Grammar& grammar;
  const Names& names;
  const Code& action;
  Diagnostics& diagnostics;
  std::vector<CodeToken> tokens;
  std::string result;
  size_t copied = 0;
  int depth = 0;
  /// The open calls, and the depth of brackets at each.
  std::vector<std::pair<llvm::StringRef, int>> calls;
};

void writeSpecialPatterns(CodeWriter& out, const Grammar& grammar, const Matchers& matchers) {
  out.open("switch (hit.kind - anoa::rt::special)");
  for (PatternId id : grammar.patterns.ids()) {
    if (matchers.kinds()[id] < rt::special)
      continue;
    out.label(fmt::format("case {}", id.index()));
    out.line("state.begin(tables.scanner, {}, begin, end);", id.index());
    if (grammar.patterns[id].action)
      out.line("actions.anoa_action_{}();", id.index());
    out.line("break;");
  }
  out.line("default: continue;");
  out.close();
  out.line("position += state.match.end - end;");
  out.line("if (ANOA_RARELY(state.has_lexeme())) state.end();");
  out.line("else if (state.match.kind != anoa::rt::end_token)");
  out.line("  return found.set({{state.match.kind, begin, state.match.end}});");
}

void writeScan(CodeWriter& out, const Grammar& grammar, Matchers& matchers) {
  bool hasSpecial = hasSpecialPatterns(grammar);
  out.open("ANOA_NOINLINE void scan(anoa::rt::Scanned& found)");
  out.open("for (;;)");
  if (hasSpecial)
    out.line("if (ANOA_RARELY(state.has_lexeme())) return found.set(state.take_lexeme());");
  out.line("Ptr p = position;");
  out.line("Hit hit;");
  for (ModeId mode : llvm::drop_begin(grammar.modes.ids()))
    out.line("if (state.mode() == {}) hit = {}(p = p < limit ? p : seek(offset(p))); else",
             mode.index(), matchers.forAnything(mode));
  out.line("hit = {}(p = skip(p));", matchers.forAnything(MainMode));
  out.line("position = hit.end;");
  out.line("std::size_t begin = offset(p), end = begin + static_cast<std::size_t>(hit.end - p);");
  out.line("if (hit.kind > anoa::rt::skipped && hit.kind < anoa::rt::special)");
  out.line("  return found.set({{hit.kind, begin, end}});");
  out.line("if (hit.kind == anoa::rt::end_token) return found.set(state.at_end_of_input());");
  out.open("if (hit.kind == anoa::rt::no_match)");
  out.line("position = seek(end = unmatched_end(p, state.mode()));");
  out.line("return found.set({{hit.kind, begin, end}});");
  out.close();
  if (hasSpecial)
    writeSpecialPatterns(out, grammar, matchers);
  out.close();
  out.close();
}

} // namespace

bool hasScannerActions(const Grammar& grammar) {
  return llvm::any_of(grammar.patterns,
                      [](const Pattern& pattern) { return pattern.action.has_value(); });
}

bool hasTokensWithoutPattern(const Grammar& grammar) {
  TokenSet matched = grammar.noTokens();
  for (const Pattern& pattern : grammar.patterns)
    if (pattern.token)
      matched.insert(pattern.token);
  return grammar.dialect == Grammar::Dialect::Bison ||
         llvm::any_of(llvm::drop_begin(grammar.tokens.ids(), 2), [&](TokenId token) {
           return !matched.contains(token) && !grammar.tokens[token].precedenceOnly;
         });
}

bool needsTokenStream(const Grammar& grammar) {
  return hasSpecialPatterns(grammar) || hasTokensWithoutPattern(grammar);
}

void checkScannerActions(const Grammar& grammar, Diagnostics& diagnostics) {
  Names names(grammar);
  for (const Pattern& pattern : grammar.patterns)
    if (pattern.action)
      ActionTranslator(grammar, names, *pattern.action, diagnostics).run();
}

void writeScannerActions(CodeWriter& out, const Grammar& grammar, const Names& names,
                         const Sources& file) {
  out.line("enum class anoa_mode {{ {} }};", fmt::join(names.modes, ", "));
  out.open("struct ScannerActions : anoa::rt::ScannerActions<Token, anoa_mode>");
  for (const std::string& name : names.parameters)
    out.line("decltype(Parameters::{0})& {0};", name);
  Diagnostics reportedBefore;
  for (PatternId id : grammar.patterns.ids()) {
    if (const std::optional<Code>& action = grammar.patterns[id].action) {
      out.open("void anoa_action_{}()", id.index());
      out.userCode(ActionTranslator(grammar, names, *action, reportedBefore).run(), file,
                   action->span.begin);
      out.close();
    }
  }
  out.close(";");
}

void writeTokenizer(CodeWriter& out, const Grammar& grammar, Matchers& matchers) {
  out.open("struct Tokenizer final : Matchers, anoa::rt::TokenSource");
  out.line("anoa::rt::ScanState state;");
  out.line("Ptr position = first();");
  if (hasScannerActions(grammar)) {
    std::string references;
    for (const Parameter& parameter : grammar.parameters)
      references += ", parameters." + cppIdentifier(parameter.name);
    out.line("ScannerActions actions;");
    out.line("Tokenizer(std::string_view input, anoa::Report& report, Parameters& parameters)");
    out.line("    : Matchers(input), state(input.size()),");
    out.line("      actions{{{{input, report, state}}{}}} {{}}", references);
    out.line("void record_edits(anoa::rt::EditLog& edits) "
             "{{ actions.anoa_edits = &edits; }}");
  } else {
    out.line("explicit Tokenizer(std::string_view input)");
    out.line("    : Matchers(input), state(input.size()) {{}}");
    out.line("void record_edits(anoa::rt::EditLog&) {{}}");
  }
  out.open("anoa::rt::Lexeme next() override");
  out.lines("anoa::rt::Scanned found;\nscan(found);\nreturn found.lexeme();");
  out.close();
  writeScan(out, grammar, matchers);
  out.close(";");
}

} // namespace anoa
