#include "anoa/StandIns/Bison/Settings.h"

#include "anoa/Support/CodeTokens.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/VersionTuple.h"

#include <set>

namespace anoa::bison {
namespace {

namespace path = llvm::sys::path;
using llvm::StringRef;

/// Replaces each y of an extension: `.ypp` becomes `.cpp`.
std::string replaceLetter(StringRef extension, char from, char to) {
  std::string result = extension.str();
  std::ranges::replace(result, from, to);
  std::ranges::replace(result, llvm::toUpper(from), llvm::toUpper(to));
  return result;
}

std::string beside(StringRef file, StringRef name) {
  llvm::SmallString<128> result(path::is_absolute(name) ? "" : path::parent_path(file));
  path::append(result, name);
  return std::string(result);
}

class SettingsReader {
public:
  SettingsReader(const BisonFile& file, const BisonWarnings& warnings, Diagnostics& diagnostics)
      : file(file), warnings(warnings), diagnostics(diagnostics) {}

  std::optional<Settings> run(const Sources& source) {
    size_t errors = diagnostics.errorCount();
    if (!chooseLanguage())
      return std::nullopt;
    readCommon();
    readValues();
    chooseFileNames(source.name());
    if (settings.isCpp)
      readCpp();
    else
      readC();
    rejectUnread(source);
    bool isValid = diagnostics.errorCount() == errors;
    warnOfRepeatedMoves();
    noteForeignInternals();
    return isValid ? std::optional(std::move(settings)) : std::nullopt;
  }

private:
  const BisonSetting* variable(const char* name) {
    known.insert(name);
    return file.define(name);
  }
  std::string text(const char* name, StringRef otherwise = "") {
    const BisonSetting* setting = variable(name);
    return (setting ? StringRef(setting->value).trim() : otherwise).str();
  }
  /// The value's place among `values`. No value stands for `true`.
  template <class T = size_t>
  T choice(const char* name, std::initializer_list<StringRef> values, T otherwise = T()) {
    const BisonSetting* setting = variable(name);
    if (!setting)
      return otherwise;
    const auto* found = llvm::find(values, setting->value.empty() ? "true" : setting->value);
    if (found != values.end())
      return static_cast<T>(found - values.begin());
    diagnostics.error({"bad-setting"}, setting->span,
                      "invalid value '{}' for %define variable '{}'; it takes {}", setting->value,
                      name, fmt::join(values, ", "));
    return otherwise;
  }
  bool flag(const char* name, bool otherwise = false) {
    return choice(name, {"false", "true"}, otherwise);
  }
  std::string directive(const char* name, StringRef otherwise = "") const {
    const BisonSetting* setting = file.directive(name);
    return setting && !setting->value.empty() ? setting->value : otherwise.str();
  }

  bool chooseLanguage() {
    size_t errors = diagnostics.errorCount();
    if (const BisonSetting* glr = file.directive("%glr-parser"))
      diagnostics.error({"unsupported"}, glr->span,
                        "%glr-parser is not supported: anoa-bison writes deterministic "
                        "parsers only");
    if (const BisonSetting* language = file.directive("%language")) {
      settings.isCpp = StringRef(language->value).equals_insensitive("c++");
      if (!settings.isCpp && !StringRef(language->value).equals_insensitive("c"))
        diagnostics.error({"unsupported"}, language->span,
                          "%language \"{}\" is not supported: only C and C++ are", language->value);
    }
    usesCppNames = settings.isCpp;
    if (const BisonSetting* skeleton = file.directive("%skeleton")) {
      settings.isCpp = skeleton->value == "lalr1.cc";
      if (!settings.isCpp && skeleton->value != "yacc.c")
        diagnostics.error({"unsupported"}, skeleton->span,
                          "%skeleton \"{}\" is not supported: only yacc.c and lalr1.cc are",
                          skeleton->value);
    }
    if (file.grammar.entries.size() > 1)
      diagnostics.error({"unsupported"}, file.rules.front().span,
                        "%start with several symbols is not supported; add a rule that chooses "
                        "among them by a first token");
    return diagnostics.errorCount() == errors;
  }

  void readCommon() {
    known = {"lr.type", "lr.keep-unreachable-state"};
    settings.isYacc = file.directive("%yacc");
    settings.writesLines = !file.directive("%no-lines");
    settings.keepsTokenNames = file.directive("%token-table");
    settings.hasLocations = flag("locations") || file.mentionsLocations;
    settings.traces = flag("parse.trace");
    settings.asserts = flag("parse.assert");
    settings.correctsLookahead = choice<bool>("parse.lac", {"none", "full"});
    settings.errors =
        choice<Settings::Errors>("parse.error", {"simple", "verbose", "detailed", "custom"});
    bool isCanonical = file.grammar.lrType == Grammar::LrType::Canonical;
    settings.defaults =
        choice("lr.default-reduction", {"most", "consistent", "accepting"},
               isCanonical ? Settings::Defaults::Accepting : Settings::Defaults::Most);

    settings.typePrefix = text("api.prefix", "yy");
    settings.prefix = directive("%name-prefix", settings.typePrefix);
    settings.tokenPrefix = text("api.token.prefix");
    settings.symbolPrefix = text("api.symbol.prefix", settings.isCpp ? "S_" : "YYSYMBOL_");
    settings.locationType = text("api.location.type");

    settings.hasRawTokens = flag("api.token.raw");
    for (const BisonSymbol& symbol : file.symbols)
      if (settings.hasRawTokens && symbol.display.starts_with('\''))
        diagnostics.error({"bad-setting"}, symbol.span,
                          "character literals cannot be used with api.token.raw");
  }

  void readValues() {
    using Values = Settings::Values;
    const BisonSetting* type = variable("api.value.type");
    bool hasUnion = !file.unionMembers.empty();
    if (!type) {
      settings.values = hasUnion ? Values::Members : Values::OneType;
      settings.valueType = file.hasTags && !settings.isCpp ? "" : "int";
      return;
    }
    if (type->form == BisonSetting::Form::Braces)
      settings.valueType = type->value;
    else
      settings.values = static_cast<Values>(
          1 + choice("api.value.type", {"union-directive", "union", "variant"}));
    if (hasUnion && settings.values != Values::Members)
      diagnostics.error({"bad-setting"}, type->span,
                        "%union and %define api.value.type cannot be used together");
    if (settings.values == Values::Variant && !settings.isCpp)
      diagnostics.error({"bad-setting"}, type->span,
                        "variants need a C++ parser; add %language \"c++\"");
  }

  std::string quotedHeader() const { return '"' + path::filename(settings.headerPath).str() + '"'; }

  void readC() {
    settings.purity = choice<Settings::Purity>("api.pure", {"false", "true", "full"});
    size_t direction = choice("api.push-pull", {"pull", "push", "both"});
    settings.pulls = direction != 1;
    settings.pushes = direction != 0;
    // Makefiles rename y.tab.h, so a parser has its own copy of that one.
    bool includesHeader = !settings.headerPath.empty() && settings.headerPath != "y.tab.h";
    settings.headerInclude = text("api.header.include", includesHeader ? quotedHeader() : "");
    if (settings.values != Settings::Values::OneType)
      settings.unionName =
          text("api.value.union.name", StringRef(settings.typePrefix).upper() + "STYPE");
    // These tune the memory of Bison's own lookahead correction, and change no result.
    for (const char* name : {"parse.lac.es-capacity-initial", "parse.lac.memory-trace"})
      if (const BisonSetting* setting = variable(name))
        warnings.report(diagnostics, BisonWarning::Other, {"no-effect"}, setting->span,
                        fmt::format("%define variable '{}' has no effect in anoa-bison", name));
  }

  void readCpp() {
    settings.namespaceName = text("api.namespace", settings.prefix);
    StringRef names = settings.namespaceName;
    names.consume_front("::");
    if (llvm::any_of(llvm::split(names, "::"), [](StringRef name) { return name.trim().empty(); }))
      diagnostics.error({"bad-setting"},
                        variable("api.namespace") ? variable("api.namespace")->span : Span{},
                        "'{}' is not the name of a namespace", settings.namespaceName);
    settings.className = text("api.parser.class", "parser");
    settings.movesValues = flag("api.value.automove");
    settings.hasTokenConstructor = flag("api.token.constructor");
    if (settings.hasTokenConstructor && settings.values != Settings::Values::Variant)
      diagnostics.error({"bad-setting"}, variable("api.token.constructor")->span,
                        "api.token.constructor needs %define api.value.type variant");
    settings.filenameType = text("api.filename.type", "const std::string");
    settings.comparesLocations = flag("define_location_comparison",
                                      StringRef(settings.filenameType).ends_with("std::string"));
    settings.headerInclude = text("api.header.include", quotedHeader());

    bool hasHeader = !settings.headerPath.empty();
    if (settings.locationType.empty()) {
      std::string locationFile = text("api.location.file", hasHeader ? "location.hh" : "none");
      settings.locationInclude = text("api.location.include", '"' + locationFile + '"');
      if (settings.hasLocations && locationFile != "none")
        settings.locationPath = beside(settings.sourcePath, locationFile);
    }

    llvm::VersionTuple required;
    std::ignore = required.tryParse(directive("%require", "0"));
    if (!hasHeader || required >= llvm::VersionTuple(3, 2))
      return;
    settings.legacyPaths.push_back(beside(settings.sourcePath, "stack.hh"));
    if (!settings.locationPath.empty())
      settings.legacyPaths.push_back(beside(settings.sourcePath, "position.hh"));
  }

  void chooseFileNames(StringRef input) {
    std::string sourceExtension = usesCppNames ? ".cc" : ".c";
    std::string headerExtension = usesCppNames ? ".hh" : ".h";
    std::string output = directive("%output");
    std::string stem;
    if (!output.empty()) {
      StringRef extension = path::extension(output);
      stem = StringRef(output).drop_back(extension.size());
      if (!extension.empty())
        headerExtension = replaceLetter(extension, 'c', 'h');
      // A header must not take the parser's name.
      if (headerExtension == extension)
        headerExtension = ".h";
      settings.reportStem = stem.ends_with(".tab") ? stem.substr(0, stem.size() - 4) : stem;
    } else {
      StringRef extension = path::extension(input);
      if (!settings.isYacc && extension != ".y" && extension.contains_insensitive('y')) {
        sourceExtension = replaceLetter(extension, 'y', 'c');
        headerExtension = replaceLetter(extension, 'y', 'h');
      } else if (!settings.isYacc && extension != ".y" && !extension.empty()) {
        sourceExtension = extension;
      }
      bool hasNoName = settings.isYacc || input == "<stdin>";
      settings.reportStem = directive("%file-prefix", hasNoName ? "y" : path::stem(input));
      stem = settings.reportStem + ".tab";
      output = stem + sourceExtension;
    }
    settings.sourcePath = output;
    if (file.directive("%header"))
      settings.headerPath = directive("%header", stem + headerExtension);
  }

  void rejectUnread(const Sources& source) {
    for (const auto& [name, setting] : file.defines) {
      if (known.contains(name))
        continue;
      Speller speller(name);
      for (StringRef candidate : known)
        speller.consider(candidate);
      Message& error = diagnostics.error({"bad-setting"}, setting.span,
                                         "%define variable '{}' is not used by this {} parser{}",
                                         name, settings.isCpp ? "C++" : "C", speller.hint());
      // The name is not in the text if the command line gave it.
      constexpr size_t AfterDirective = StringRef("%define").size();
      if (size_t at = source.text(setting.span).find(name, AfterDirective); at != StringRef::npos)
        speller.offerFix(error,
                         Span{setting.span.begin + at, setting.span.begin + at + name.size()});
    }
    for (const BisonCodeBlock& block : file.codeBlocks)
      if (!llvm::is_contained({"", "top", "requires", "provides", "pre-printer", "post-printer"},
                              block.qualifier))
        diagnostics.error({"bad-setting"}, {block.code.span.begin - 1, block.code.span.begin},
                          "%code qualifier '{}' is not used; there are top, requires and provides",
                          block.qualifier);
  }

  void warnOfRepeatedMoves() {
    for (const BisonRule& rule : file.rules) {
      if (!settings.movesValues || !rule.action)
        continue;
      std::set<int> moved;
      size_t base = rule.action->code.span.begin;
      for (const BisonReference& use : rule.action->references)
        if (!use.isLocation && use.position && !moved.insert(*use.position).second)
          warnings.report(
              diagnostics, BisonWarning::Other, {"repeated-move"},
              {base + use.span.begin, base + use.span.end},
              fmt::format("multiple occurrences of ${} with api.value.automove", *use.position));
    }
  }

  /// Only a note, since the code may be for another yacc and left out by the preprocessor.
  void noteForeignInternals() {
    std::set<StringRef> names{"YYLAST",   "YYPACT_NINF", "yycheck", "yydefact", "yydefgoto",
                              "yyls",     "yyoverflow",  "yypact",  "yypact_",  "yypgoto",
                              "yyss",     "yystacksize", "yystos",  "yytable",  "yytname_",
                              "yytoknum", "yyvs"};
    for (const Code* code : file.allCode()) {
      // Words inside preprocessor lines count too.
      for (size_t at = 0; std::optional<CodeToken> token = nextCodeToken(code->text, at);) {
        at = token->kind == CodeToken::Kind::Preprocessor ? token->offset + 1 : token->end();
        if (names.erase(token->text) != 0 && warnings.severity(BisonWarning::Other))
          diagnostics.note({"unsupported"},
                           {code->span.begin + token->offset, code->span.begin + at},
                           "{} belongs to the inner workings of Bison's parsers; this parser "
                           "neither has nor uses it",
                           token->text);
      }
    }
  }

  const BisonFile& file;
  const BisonWarnings& warnings;
  Diagnostics& diagnostics;
  Settings settings;
  /// The variables that this kind of parser has.
  std::set<StringRef> known;
  /// Only `%language` changes the default extensions; `%skeleton` does not.
  bool usesCppNames = false;
};

} // namespace

std::optional<Settings> chooseSettings(const BisonFile& file, const Sources& source,
                                       const BisonWarnings& warnings, Diagnostics& diagnostics) {
  return SettingsReader(file, warnings, diagnostics).run(source);
}

} // namespace anoa::bison
