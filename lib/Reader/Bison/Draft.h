// A Bison file while it is being read. Symbols are numbered as they are met, and the stages below
// run in the order in which they are declared.
#pragma once

#include "anoa/Reader/Bison.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/StringMap.h"

namespace anoa::yacc {

/// Reports errors, and warnings under the user's `-W` options.
class Reporter {
public:
  Reporter(Diagnostics& diagnostics, const BisonWarnings& warnings)
      : diagnostics(diagnostics), warnings(warnings) {}

  template <class... Args>
  Message& error(MessageCode code, Span span, fmt::format_string<Args...> format, Args&&... args) {
    failed = true;
    return diagnostics.error(code, span, format, std::forward<Args>(args)...);
  }
  /// Null if the warning is off.
  template <class... Args>
  Message* warn(BisonWarning warning, MessageCode code, Span span,
                fmt::format_string<Args...> format, Args&&... args) {
    if (!warnings.severity(warning))
      return nullptr;
    return warnings.report(diagnostics, warning, code, span,
                           fmt::vformat(format, fmt::make_format_args(args...)));
  }

  Diagnostics& diagnostics;
  const BisonWarnings& warnings;
  bool failed = false;
};

struct DraftSymbol : BisonSymbol {
  enum class Class { Unknown, Token, Nonterminal };

  Class kind = Class::Unknown;
  /// For a string that has become the alias of a token: that token.
  BisonSymbolId aliasOf;
  /// Bison orders symbols by this offset: that of the `%token` or first rule, else the first use.
  size_t order = 0;
  Span precedenceSpan;
  Span typeSpan;
  /// By `%token` or `%nterm`.
  bool isDeclared = false;
  bool hasRules = false;
  bool isOnRightSide = false;
  bool isMidRule = false;
};

/// A symbol where a rule has it.
struct Occurrence {
  BisonSymbolId symbol;
  /// The `[name]` after it.
  std::string label;
  Span span;
  bool valueIsUsed = false;
};

struct DraftRule {
  Occurrence left;
  std::vector<Occurrence> right;
  std::optional<Occurrence> precedence;
  std::optional<BisonAction> action;
  /// For a mid-rule action, the index of the rule around it and how many symbols come before it.
  std::optional<size_t> parent;
  unsigned depth = 0;
  std::optional<Span> emptyMark;
  std::optional<unsigned> expectedShiftReduce;
  std::optional<unsigned> expectedReduceReduce;
  Span span;
};

/// The `%destructor` and `%printer` of a `<tag>`, of `<*>` or of `<>`.
struct TagActions {
  std::optional<unsigned> destructor;
  std::optional<unsigned> printer;
  Span span;
};

struct Draft {
  Draft();

  /// Has no symbols or rules yet, and of its grammar only the settings.
  BisonFile file;
  IdVector<BisonSymbolId, DraftSymbol> symbols;
  /// By name, or by literal with its quotes.
  llvm::StringMap<BisonSymbolId> names;
  std::vector<DraftRule> rules;
  std::vector<Occurrence> starts;
  std::map<std::string, TagActions> tagActions;
  bool usesDefaultPrecedence = true;

  BisonSymbolId resolve(BisonSymbolId symbol) const {
    return symbols[symbol].aliasOf ? symbols[symbol].aliasOf : symbol;
  }
  /// What the user calls it.
  const std::string& nameOf(BisonSymbolId symbol) const {
    const DraftSymbol& named = symbols[symbol];
    return named.identifier.empty() ? named.display : named.identifier;
  }
};

/// Declarations and rules. Gives false after a syntax error, which makes later checks misleading.
bool parse(const Sources& source, Draft& draft, Reporter& reporter);

/// Records a `%define` or `-D`, under the variable's present name.
void define(Draft& draft, std::string name, BisonSetting setting, Reporter& reporter);
/// Checks the variables that shape the automaton, and puts them into the grammar.
void applyLrSettings(Draft& draft, Reporter& reporter);

/// Follows aliases, finds undefined symbols, and gives each symbol its destructor and printer.
void checkSymbols(Draft& draft, Reporter& reporter);

/// Finds what each `$` and `@` refers to, and checks how rules use their values.
void resolveActions(Draft& draft, Reporter& reporter);

/// Numbers the symbols and rules, sets the useless ones aside, and builds the Grammar.
std::optional<BisonFile> finish(Draft draft, Reporter& reporter);

/// Looks for `word` among `candidates`.
Speller spellAmong(llvm::StringRef word, llvm::ArrayRef<llvm::StringRef> candidates);

} // namespace anoa::yacc
