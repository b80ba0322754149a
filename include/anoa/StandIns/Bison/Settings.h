// What a Bison file asks of its parser, gathered from its directives and `%define`s and checked.
#pragma once

#include "anoa/Reader/BisonFile.h"
#include "anoa/Reader/BisonWarnings.h"
#include "anoa/Support/Sources.h"

namespace anoa::bison {

struct Settings {
  enum class Errors { Simple, Verbose, Detailed, Custom };
  enum class Purity { Impure, Pure, Full };
  enum class Defaults { Most, Consistent, Accepting };
  enum class Values {
    /// `valueType`. If that is empty, the user's code declares YYSTYPE.
    OneType,
    /// `%union`: tags name its members.
    Members,
    /// `api.value.type union`: tags are types.
    Union,
    /// `api.value.type variant`: tags are C++ types.
    Variant
  };

  bool isCpp = false;
  bool isYacc = false;
  /// Declares `yylex` and `yyerror`, as POSIX wants of yacc.
  bool isPosix = false;
  bool writesLines = true;
  bool keepsTokenNames = false;

  Errors errors = Errors::Simple;
  Purity purity = Purity::Impure;
  Defaults defaults = Defaults::Most;
  Values values = Values::OneType;
  bool hasLocations = false;
  bool traces = false;
  bool correctsLookahead = false;
  bool pulls = true;
  bool pushes = false;
  bool hasRawTokens = false;
  bool hasTokenConstructor = false;
  bool movesValues = false;
  bool asserts = false;
  bool comparesLocations = false;

  /// In place of `yy` in the names of functions and variables, and in those of types and macros.
  std::string prefix;
  std::string typePrefix;
  std::string tokenPrefix;
  std::string symbolPrefix;
  std::string valueType;
  std::string unionName;
  /// Empty for the built-in one.
  std::string locationType;
  std::string filenameType;
  std::string namespaceName;
  std::string className;

  std::string sourcePath;
  /// These two are empty if there is no such file.
  std::string headerPath;
  std::string locationPath;
  /// What follows `#include`. A C parser with none holds the header's text itself.
  std::string headerInclude;
  std::string locationInclude;
  /// `stack.hh` and `position.hh`, which Makefiles older than Bison 3.2 expect.
  std::vector<std::string> legacyPaths;
  /// Reports are this with `.output`, `.gv`, `.xml` or `.html`.
  std::string reportStem;
  /// `--file-prefix-map`: old and new beginnings of the paths that the output mentions.
  std::vector<std::pair<std::string, std::string>> pathMap;
};

/// Command-line options are expected among the file's directives. Gives nothing after an error:
/// an unknown variable or value, or a kind of parser that anoa does not write.
std::optional<Settings> chooseSettings(const BisonFile& file, const Sources& source,
                                       const BisonWarnings& warnings, Diagnostics& diagnostics);

} // namespace anoa::bison
