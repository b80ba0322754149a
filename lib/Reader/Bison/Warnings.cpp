#include "anoa/Reader/BisonWarnings.h"

#include "llvm/ADT/STLExtras.h"

namespace anoa {
namespace {

struct WarningFacts {
  llvm::StringLiteral name;
  bool isDefault;
  bool isInAll;
};

/// In the order of BisonWarning.
constexpr WarningFacts KnownWarnings[] = {{"conflicts-sr", true, true},
                                          {"conflicts-rr", true, true},
                                          {"counterexamples", false, false},
                                          {"dangling-alias", false, false},
                                          {"deprecated", true, true},
                                          {"empty-rule", false, true},
                                          {"midrule-values", false, true},
                                          {"precedence", false, true},
                                          {"yacc", false, false},
                                          {"other", true, true}};

} // namespace

bool BisonWarnings::apply(llvm::StringRef word) {
  bool isOn = !word.consume_front("no-");
  if (word == "error") {
    allAreErrors = isOn;
    return true;
  }
  bool isAboutErrors = word.consume_front("error=");
  if (word == "none") {
    word = "everything";
    isOn = !isOn;
  } else if (word == "cex") {
    word = "counterexamples";
  }

  // An unambiguous prefix of a name stands for it.
  auto begins = [&](const WarningFacts& facts) { return facts.name.starts_with(word); };
  if (llvm::count_if(KnownWarnings, begins) == 1)
    word = llvm::find_if(KnownWarnings, begins)->name;

  bool isKnown = false;
  for (size_t i = 0; i < settings.size(); ++i) {
    const WarningFacts& facts = KnownWarnings[i];
    if (word != facts.name && word != "everything" && !(word == "all" && facts.isInAll))
      continue;
    isKnown = true;
    if (isAboutErrors)
      settings[i].isError = isOn;
    if (!isAboutErrors || isOn)
      settings[i].isOn = isOn;
  }
  return isKnown;
}

std::optional<Severity> BisonWarnings::severity(BisonWarning warning) const {
  if (!at(warning).isOn.value_or(KnownWarnings[static_cast<size_t>(warning)].isDefault))
    return std::nullopt;
  return at(warning).isError.value_or(allAreErrors) ? Severity::error : Severity::warning;
}

std::string BisonWarnings::suffix(BisonWarning warning) const {
  if (!namesFlags)
    return "";
  return fmt::format(" [-W{}{}]", severity(warning) == Severity::error ? "error=" : "",
                     KnownWarnings[static_cast<size_t>(warning)].name.data());
}

Message* BisonWarnings::report(Diagnostics& diagnostics, BisonWarning warning,
                               Message message) const {
  std::optional<Severity> level = severity(warning);
  if (!level)
    return nullptr;
  message.severity = *level;
  message.message += suffix(warning);
  return &diagnostics.adopt(std::move(message));
}

} // namespace anoa
