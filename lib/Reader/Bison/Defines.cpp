#include "Draft.h"

namespace anoa::yacc {
namespace {

constexpr std::pair<llvm::StringLiteral, llvm::StringLiteral> RenamedVariables[] = {
    {"api.push_pull", "api.push-pull"},
    {"api.tokens.prefix", "api.token.prefix"},
    {"filename_type", "api.filename.type"},
    {"lex_symbol", "api.token.constructor"},
    {"location_type", "api.location.type"},
    {"lr.default-reductions", "lr.default-reduction"},
    {"lr.keep-unreachable-states", "lr.keep-unreachable-state"},
    {"lr.keep_unreachable_states", "lr.keep-unreachable-state"},
    {"namespace", "api.namespace"},
    {"parser_class_name", "api.parser.class"},
    {"stype", "api.value.type"}};

} // namespace

void define(Draft& draft, std::string name, BisonSetting setting, Reporter& reporter) {
  for (auto [old, present] : RenamedVariables) {
    if (name != old)
      continue;
    reporter.warn(BisonWarning::Deprecated, {"deprecated"}, setting.span,
                  "deprecated variable '{}', use '{}'", name, present.data());
    name = present;
  }
  if (name == "variant") {
    reporter.warn(BisonWarning::Deprecated, {"deprecated"}, setting.span,
                  "deprecated variable 'variant', use '%define api.value.type variant'");
    name = "api.value.type";
    setting.value = "variant";
  }

  auto [entry, isNew] = draft.file.defines.try_emplace(name, setting);
  if (isNew)
    return;
  BisonSetting& first = entry->second;
  bool isFromCommandLine = first.span == Span{};
  if (first.value != setting.value) {
    Diagnostic& error =
        reporter.error({"duplicate-definition"}, setting.span, "%define variable '{}' redefined{}",
                       name, isFromCommandLine ? "; the command line defines it too" : "");
    if (!isFromCommandLine)
      error.notes.push_back({first.span, "previous definition"});
  } else if (!isFromCommandLine) {
    reporter.warn(BisonWarning::Other, {"duplicate-definition"}, setting.span,
                  "%define variable '{}' redefined", name);
  }
}

void applyLrSettings(Draft& draft, Reporter& reporter) {
  // The index of the variable's value among `values`, or 0 if it has none.
  auto choice = [&](const char* name, std::initializer_list<llvm::StringRef> values) -> size_t {
    const BisonSetting* setting = draft.file.define(name);
    if (!setting)
      return 0;
    const auto* found = llvm::find(values, setting->value.empty() ? "true" : setting->value);
    if (found != values.end())
      return found - values.begin();
    reporter.error({"bad-setting"}, setting->span,
                   "invalid value '{}' for %define variable '{}'; it takes {}", setting->value,
                   name, fmt::join(values, ", "));
    return 0;
  };
  Grammar& grammar = draft.file.grammar;
  grammar.lrType =
      static_cast<Grammar::LrType>(choice("lr.type", {"lalr", "ielr", "canonical-lr"}));
  grammar.keepsUnreachableStates = choice("lr.keep-unreachable-state", {"false", "true"}) != 0;
  choice("lr.default-reduction", {"most", "consistent", "accepting"});

  if (grammar.expectedReduceReduce && !grammar.isGlr) {
    reporter.warn(BisonWarning::Other, {"no-effect"}, grammar.expectSpan,
                  "%expect-rr applies only to GLR parsers");
    grammar.expectedReduceReduce.reset();
  }
}

} // namespace anoa::yacc
