#include "Tokenizer.h"

#include "../EquationWriter.h"
#include "anoa/Support/CodeTokens.h"
#include "anoa/rt/scan/cursor.h"

#include "llvm/ADT/Sequence.h"

#include <fmt/ranges.h>

namespace anoa {
namespace {

std::string spellAction(const ScannerAction& action, const Names& names) {
  using Kind = ScannerAction::Fragment::Kind;
  std::string code;
  for (const ScannerAction::Fragment& fragment : action.fragments) {
    switch (fragment.kind) {
    case Kind::Code: code += fragment.code; break;
    case Kind::Text: code += "anoa_text()"; break;
    case Kind::Number: code += "anoa_own_number"; break;
    case Kind::Location: code += "anoa_span(anoa_text())"; break;
    case Kind::Place: code += "anoa_locate(anoa_text())"; break;
    case Kind::Token: code += "Token::" + names.tokens[fragment.token]; break;
    case Kind::Mode: code += "anoa_mode::" + names.modes[fragment.mode]; break;
    }
  }
  return code;
}

const char* beginOfToken(const Grammar& grammar) {
  bool joins = llvm::any_of(grammar.patterns, [](const Pattern& each) { return each.isMore; });
  return joins ? "state.joined(begin)" : "begin";
}

void writeSpecialPatterns(CodeWriter& out, const Grammar& grammar, const ScannerPlan& plan) {
  out.comment("The patterns that have an action or change the mode, by number.");
  out.open("switch (hit.kind - anoa::rt::special)");
  for (PatternId id : grammar.patterns.ids()) {
    if (plan.kinds[id] < rt::special)
      continue;
    out.label(fmt::format("case {}", id.index()));
    const Pattern& pattern = grammar.patterns[id];
    out.comment(fmt::format("{}, in the mode {}",
                            pattern.token ? grammar.tokens[pattern.token].name : "Text to skip",
                            grammar.modes[pattern.mode].name));
    out.line("state.begin(tables.scanner, {}, begin, end);", id.index());
    if (pattern.action)
      out.line("actions.anoa_action_{}();", (pattern.original ? pattern.original : id).index());
    out.line("break;");
  }
  out.label("default");
  out.line("continue; // Text to skip.");
  out.close();
  out.comment("An action may have moved the end of the match, or put tokens before this one.");
  out.line("position = p + (state.match.end - begin);");
  out.line("if (ANOA_RARELY(state.has_lexeme())) state.end();");
  out.line("else if (state.match.kind != anoa::rt::end_token)");
  out.line("  return found.set({{state.match.kind, {}, state.match.end}});", beginOfToken(grammar));
}

void writeScan(CodeWriter& out, const Grammar& grammar, const ScannerPlan& plan) {
  if (grammar.layout) {
    out.open("void scan(anoa::rt::Scanned& found)");
    out.line("found.set(layout.next([&] {{ return scan_text(found), found.lexeme(); }}));");
    out.close();
    out.blank();
  }
  out.open("ANOA_NOINLINE void {}(anoa::rt::Scanned& found)",
           grammar.layout ? "scan_text" : "scan");
  out.open("for (;;)");
  if (plan.hasSpecialPatterns)
    out.line("if (ANOA_RARELY(state.has_lexeme())) return found.set(state.take_lexeme());");
  out.line("Ptr p = position;");
  std::string inFirstMode = matcherName(plan, plan.anything[MainMode]) + "(p = skip(p));";
  if (grammar.modes.size() <= 1) {
    out.line("Hit hit = {}", inFirstMode);
  } else {
    out.line("Hit hit;");
    for (ModeId mode : llvm::drop_begin(grammar.modes.ids())) {
      out.line("{}if (state.mode() == {})", mode.index() == 1 ? "" : "else ", mode.index());
      out.line("  hit = {}(p = p < limit ? p : seek(offset(p)));",
               matcherName(plan, plan.anything[mode]));
    }
    out.line("else\n  hit = {}", inFirstMode);
  }
  if (plan.soft && plan.usesStream && grammar.layout) {
    out.line("if (!layout.point.is_in_line && soft_token(p, hit, state.mode()))");
    out.line("  return found.set({{anoa::rt::undecided, offset(position = p), offset(p)}});");
  }
  if (plan.soft && plan.usesStream)
    out.line("if (next_tokens) hit = hit_in_context(p, hit, state.mode(), *next_tokens);");
  if (plan.soft && !plan.soft->delimited.empty())
    out.line("{}hit = with_closer(p, hit, state.mode());", plan.usesStream ? "else " : "");
  out.line("position = hit.end;");
  out.line("std::size_t begin = offset(p), end = begin + static_cast<std::size_t>(hit.end - p);");
  out.line("if (hit.kind > anoa::rt::skipped && hit.kind < anoa::rt::special) // A plain token.");
  out.line("  return found.set({{hit.kind, {}, end}});", beginOfToken(grammar));
  out.line("if (hit.kind == anoa::rt::end_token) return found.set(state.at_end_of_input());");
  out.open("if (hit.kind == anoa::rt::no_match)");
  out.line("found.set(state.pass_unmatched(matcher(), begin));");
  out.line("position = seek(found.end);");
  out.line("return;");
  out.close();
  if (plan.hasSpecialPatterns)
    writeSpecialPatterns(out, grammar, plan);
  out.close();
  out.close();
}

void writeSoftScanner(CodeWriter& out, const Grammar& grammar, const ScannerPlan& plan) {
  out.comment("What the parser can take. Without it, all tokens compete.");
  out.line("anoa::rt::NextTokens* next_tokens = nullptr;");
  out.comment(
      "The scanner of the runtime's parsers. `edits` is what the actions have done so far.");
  out.open("anoa::rt::SoftScanner soft_scanner(anoa::rt::EditLog& edits)");
  out.line("anoa::rt::SoftScanner scanner(tables, whole_input());");
  if (plan.hasActions) {
    out.line("record_edits(edits);");
    out.line("scanner.use_actions(*this, edits, state.match.end);");
  }
  out.line("return scanner;");
  out.close();
  if (!plan.hasActions)
    return;
  out.open("bool run_action(std::uint32_t pattern, std::size_t begin, std::size_t end) override");
  out.line("while (state.has_lexeme()) state.take_lexeme();");
  out.line("state.match = {{tables.scanner.token[pattern], begin, end}};");
  out.open("switch (pattern)");
  for (PatternId id : grammar.patterns.ids())
    if (const Pattern& pattern = grammar.patterns[id]; pattern.action)
      out.line("case {}: actions.anoa_action_{}(); return true;", id.index(),
               (pattern.original ? pattern.original : id).index());
  out.line("default: return false;");
  out.close();
  out.close();
}

/// Whether some action, or a macro for it, may call a `give_back` that is no parameter.
bool callsGiveBack(const Grammar& grammar, const Names& names) {
  auto hasCall = [](const Code& code) {
    std::vector<CodeToken> tokens = tokenizeCode(code.text);
    return llvm::any_of(llvm::seq(tokens.size()), [&](size_t i) {
      if (tokens[i].kind == CodeToken::Kind::Preprocessor)
        return tokens[i].text.contains("give_back(");
      return tokens[i].text == "give_back" && i + 1 < tokens.size() && tokens[i + 1].text == "(";
    });
  };
  return !llvm::is_contained(names.parameters, "give_back") &&
         (llvm::any_of(grammar.patterns,
                       [&](const Pattern& each) { return each.action && hasCall(*each.action); }) ||
          llvm::any_of(llvm::concat<const Code>(grammar.headerCode, grammar.sourceCode), hasCall));
}

/// Specs are older than `give_back`, and only the compiler sees the headers that they include.
constexpr char ChoiceOfGiveBack[] = R"(// A give_back of the user's goes before that of anoa.
template <class Scope, class... Arguments>
auto anoa_call_give_back(int, Scope&, Arguments&&... anoa_arguments)
    -> decltype(give_back(std::forward<Arguments>(anoa_arguments)...)) {
  return give_back(std::forward<Arguments>(anoa_arguments)...);
}
template <class Scope, class Count> void anoa_call_give_back(long, Scope& scope, Count count) {
  scope.anoa_give_back(count);
})";
constexpr char MemberGiveBack[] = R"(#ifndef give_back
template <class... Arguments> decltype(auto) give_back(Arguments&&... anoa_arguments) {
  return anoa_call_give_back(0, *this, std::forward<Arguments>(anoa_arguments)...);
}
#endif)";

} // namespace

void writeScannerActions(CodeWriter& out, const Grammar& grammar, const Names& names,
                         const ScannerPlan& plan, const Sources& file) {
  out.line("enum class anoa_mode {{ {} }};", fmt::join(names.modes, ", "));
  bool givesBack = callsGiveBack(grammar, names);
  if (givesBack) {
    out.line("#ifndef give_back");
    out.lines(ChoiceOfGiveBack);
    out.line("#endif");
  }
  out.open("struct ScannerActions : anoa::rt::ScannerActions<Token, anoa_mode{}>",
           grammar.hasComments() ? ", true" : "");
  if (givesBack)
    out.lines(MemberGiveBack);
  for (const std::string& name : names.parameters)
    out.line("decltype(Parameters::{0})& {0};", name);
  if (plan.usesLines)
    writeLocator(out);
  for (const ScannerAction& action : plan.actions) {
    out.open("void anoa_action_{}()", action.pattern.index());
    out.userCode(spellAction(action, names), file,
                 grammar.patterns[action.pattern].action->span.begin);
    out.close();
  }
  out.close(";");
}

void writeTokenizer(CodeWriter& out, const Grammar& grammar, const Names& names,
                    const ScannerPlan& plan) {
  out.comment("Gives all the tokens, one by one.");
  out.open("struct Tokenizer final : Matchers, anoa::rt::TokenSource{}",
           plan.soft && plan.hasActions ? ", anoa::rt::ActionRunner" : "");
  if (plan.usesStream)
    out.line("static constexpr bool has_actions = {}, has_soft_tokens = {};", plan.hasActions,
             plan.soft != nullptr);
  out.line("anoa::rt::ScanState state;");
  out.line("Ptr position = first();");
  if (plan.hasActions) {
    std::string references;
    for (const std::string& name : names.parameters)
      references += ", parameters." + name;
    out.line("ScannerActions actions;");
    out.line("Tokenizer(std::string_view input, anoa::Report& report, Parameters& parameters)");
    out.line("    : Matchers(input), state(input.size()),");
    out.line("      actions{{{{input, report, state}}{}}} {{}}", references);
    out.line("void record_edits(anoa::rt::EditLog& edits) "
             "{{ actions.anoa_edits = &edits; }}");
  } else {
    out.line("explicit Tokenizer(std::string_view input)");
    out.line("    : Matchers(input), state(input.size()) {{}}");
  }
  out.blank();
  out.open("anoa::rt::Lexeme next() override");
  out.lines("anoa::rt::Scanned found;\nscan(found);\nreturn found.lexeme();");
  out.close();
  out.blank();
  writeScan(out, grammar, plan);
  if (plan.soft) {
    out.blank();
    writeSoftScanner(out, grammar, plan);
  }
  out.close(";");
}

} // namespace anoa
