#include "Tokenizer.h"

#include "../EquationWriter.h"
#include "anoa/rt/scan/cursor.h"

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
  out.line("  return found.set({{state.match.kind, begin, state.match.end}});");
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
  out.line("position = hit.end;");
  out.line("std::size_t begin = offset(p), end = begin + static_cast<std::size_t>(hit.end - p);");
  out.line("if (hit.kind > anoa::rt::skipped && hit.kind < anoa::rt::special) // A plain token.");
  out.line("  return found.set({{hit.kind, begin, end}});");
  out.line("if (hit.kind == anoa::rt::end_token) return found.set(state.at_end_of_input());");
  out.open("if (hit.kind == anoa::rt::no_match)");
  out.line("position = seek(end = unmatched_end(p, state.mode()));");
  out.line("return found.set({{hit.kind, begin, end}});");
  out.close();
  if (plan.hasSpecialPatterns)
    writeSpecialPatterns(out, grammar, plan);
  out.close();
  out.close();
}

} // namespace

void writeScannerActions(CodeWriter& out, const Grammar& grammar, const Names& names,
                         const ScannerPlan& plan, const Sources& file) {
  out.line("enum class anoa_mode {{ {} }};", fmt::join(names.modes, ", "));
  out.open("struct ScannerActions : anoa::rt::ScannerActions<Token, anoa_mode>");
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
  out.open("struct Tokenizer final : Matchers, anoa::rt::TokenSource");
  if (plan.usesStream)
    out.line("static constexpr bool has_actions = {};", plan.hasActions);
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
  out.close(";");
}

} // namespace anoa
