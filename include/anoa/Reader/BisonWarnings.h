// Bison's `-W` options: which kinds of warning are shown, and which count as errors.
#pragma once

#include "anoa/Support/Diagnostics.h"

#include <array>
#include <optional>

namespace anoa {

enum class BisonWarning {
  ConflictsSr,
  ConflictsRr,
  Counterexamples,
  DanglingAlias,
  Deprecated,
  EmptyRule,
  MidruleValues,
  Precedence,
  Yacc,
  Other
};

class BisonWarnings {
public:
  /// Bison's defaults. With `namesFlags`, each message ends in its flag: `[-Wother]`.
  explicit BisonWarnings(bool namesFlags = true) : namesFlags(namesFlags) {}

  /// Takes one word of a `-W` option, such as `all` or `no-error=other`. False if it is unknown.
  bool apply(llvm::StringRef word);

  /// None if the warning is off.
  std::optional<Severity> severity(BisonWarning warning) const;
  /// Whether an option has turned it on or off.
  bool isChosen(BisonWarning warning) const { return at(warning).isOn.has_value(); }
  /// ` [-Wother]`, ` [-Werror=other]` or nothing.
  std::string suffix(BisonWarning warning) const;

  /// Adds `message` with the severity and suffix of `warning`. Null if the warning is off.
  Message* report(Diagnostics& diagnostics, BisonWarning warning, Message message) const;
  Message* report(Diagnostics& diagnostics, BisonWarning warning, MessageCode code, Span span,
                  std::string text) const {
    return report(diagnostics, warning, {{Severity::warning, span, std::move(text)}, code});
  }

private:
  struct Setting {
    std::optional<bool> isOn;
    std::optional<bool> isError;
  };
  const Setting& at(BisonWarning warning) const { return settings[static_cast<size_t>(warning)]; }

  std::array<Setting, static_cast<size_t>(BisonWarning::Other) + 1> settings;
  bool allAreErrors = false;
  bool namesFlags;
};

} // namespace anoa
