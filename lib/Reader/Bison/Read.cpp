#include "Draft.h"

#include "llvm/Support/Path.h"

namespace anoa {

std::optional<BisonFile> readBisonFile(const Sources& source, const BisonReadOptions& options,
                                       Diagnostics& diagnostics) {
  yacc::Reporter reporter(diagnostics, options.warnings);
  yacc::Draft draft;
  draft.file.grammar.dialect = Grammar::Dialect::Bison;
  draft.file.grammar.name = llvm::sys::path::stem(source.name());

  for (const BisonReadOptions::Definition& definition : options.definitions) {
    draft.file.defines.erase(definition.name);
    if (!definition.overrides)
      yacc::define(draft, definition.name, definition.setting, reporter);
  }
  if (!yacc::parse(source, draft, reporter))
    return std::nullopt;
  for (const BisonReadOptions::Definition& definition : options.definitions)
    if (definition.overrides)
      draft.file.defines[definition.name] = definition.setting;

  yacc::applyLrSettings(draft, reporter);
  yacc::checkSymbols(draft, reporter);
  yacc::resolveActions(draft, reporter);
  if (reporter.failed)
    return std::nullopt;
  return yacc::finish(std::move(draft), reporter);
}

std::optional<Grammar> readBisonGrammar(const Sources& source, Diagnostics& diagnostics) {
  BisonReadOptions options{.warnings = BisonWarnings(/*namesFlags=*/false)};
  // These are about the settings of the generated C, which the syntax does not depend on.
  options.warnings.apply("no-deprecated");
  std::optional<BisonFile> file = readBisonFile(source, options, diagnostics);
  if (!file)
    return std::nullopt;
  return std::move(file->grammar);
}

} // namespace anoa
