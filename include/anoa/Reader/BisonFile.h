// All of a Bison file: its Grammar, and the types, code and settings that a generated parser needs.
//
// Symbols and rules have the numbers that Bison's reports and traces show:
//
//   symbols   $end  error  $undefined  tokens...  $accept  nonterminals...  useless ones...
//   rules     $accept : start $end     the Grammar's productions...         useless ones...
#pragma once

#include "anoa/Grammar/Grammar.h"

#include "llvm/ADT/StringRef.h"

#include <map>

namespace anoa {

using BisonSymbolId = Id<struct BisonSymbolTag>;

constexpr BisonSymbolId BisonEnd{0};
constexpr BisonSymbolId BisonError{1};
constexpr BisonSymbolId BisonUndefined{2};

/// `$$`, `$<t>2`, `$name` or `@1` in a piece of code.
struct BisonReference {
  /// Within the code's text.
  Span span;
  bool isLocation = false;
  /// None for `$$` and `@$`.
  std::optional<int> position;
  /// What stands there; none to the left of the rule, and outside rules.
  BisonSymbolId symbol;
  /// The `<t>`, if one is written.
  std::string explicitType;
};

struct BisonAction {
  /// With its braces.
  Code code;
  /// In the order of the text.
  std::vector<BisonReference> references;
};

struct BisonSymbol {
  /// `NUM` or `$@1`. Empty for a literal that has no name.
  std::string identifier;
  /// How reports show it: `NUM`, `'+'`, or its alias with the quotes.
  std::string display;
  /// The unescaped text of a string or character literal, or of the alias.
  std::optional<std::string> text;
  /// The `<tag>`, or empty.
  std::string type;
  /// What `yylex` returns for a token.
  int code = -1;
  /// Its alias is written `_("text")`.
  bool isTranslatable = false;
  Precedence precedence;
  /// Indices into BisonFile::symbolActions, with `<tag>`, `<*>` and `<>` already applied.
  std::optional<unsigned> destructor;
  std::optional<unsigned> printer;
  Span span;
};

struct BisonRule {
  BisonSymbolId left;
  std::vector<BisonSymbolId> right;
  std::optional<BisonAction> action;
  /// How many symbols the action has to its left: for a mid-rule action, those of the rule around.
  unsigned depth = 0;
  /// The token of `%prec`.
  BisonSymbolId precedenceToken;
  /// `%expect` and `%expect-rr` inside the rule.
  std::optional<unsigned> expectedShiftReduce;
  std::optional<unsigned> expectedReduceReduce;
  Span span;
};

/// The value of a `%define`, or the argument of a directive such as `%skeleton`.
struct BisonSetting {
  enum class Form { Keyword, String, Braces };

  std::string value;
  Form form = Form::Keyword;
  /// Empty if it comes from the command line.
  Span span;
};

/// `%code QUALIFIER { }`, without its braces.
struct BisonCodeBlock {
  std::string qualifier;
  Code code;
};

/// `{int* count}` of `%parse-param` or `%lex-param`.
struct BisonParameter {
  std::string declaration;
  std::string name;
};

struct BisonFile {
  Grammar grammar;

  IdVector<BisonSymbolId, BisonSymbol> symbols;
  std::vector<BisonRule> rules;

  /// By the variable's present name. `%locations`, `%debug` and `%pure-parser` are among them.
  std::map<std::string, BisonSetting, std::less<>> defines;
  /// `%header`, `%output`, `%file-prefix`, `%name-prefix`, `%skeleton`, `%language`, `%glr-parser`,
  /// `%require`, `%verbose`, `%yacc`, `%no-lines` and `%token-table`, by those names.
  std::map<std::string, BisonSetting, std::less<>> directives;

  /// `%{ %}` before and after the first `%union`.
  std::vector<Code> prologue;
  std::vector<Code> latePrologue;
  std::vector<BisonCodeBlock> codeBlocks;
  /// The members in each `%union`.
  std::vector<Code> unionMembers;
  std::optional<Code> epilogue;
  std::vector<BisonAction> initialActions;
  /// Each `%destructor` and `%printer`.
  std::vector<BisonAction> symbolActions;
  std::vector<BisonParameter> parseParameters;
  std::vector<BisonParameter> lexParameters;
  /// Some action has an `@`.
  bool mentionsLocations = false;
  /// Some declaration or action has a `<tag>`.
  bool hasTags = false;

  unsigned tokenCount() const { return grammar.tokens.size() + 1; }
  /// These two leave out what is useless.
  unsigned symbolCount() const { return tokenCount() + 1 + grammar.rules.size(); }
  unsigned ruleCount() const { return grammar.productions.size() + 1; }

  bool isToken(BisonSymbolId symbol) const { return symbol.index() < tokenCount(); }
  BisonSymbolId numberOf(Symbol symbol) const {
    if (symbol.isRule())
      return BisonSymbolId(tokenCount() + 1 + symbol.rule().index());
    return BisonSymbolId(symbol.token().index() + (symbol.token() > ErrorToken));
  }

  /// Every piece of C but the members of the union.
  std::vector<const Code*> allCode() const {
    std::vector<const Code*> all;
    for (const auto* pieces : {&prologue, &latePrologue})
      for (const Code& code : *pieces)
        all.push_back(&code);
    for (const BisonCodeBlock& block : codeBlocks)
      all.push_back(&block.code);
    for (const auto* actions : {&initialActions, &symbolActions})
      for (const BisonAction& action : *actions)
        all.push_back(&action.code);
    for (const BisonRule& rule : rules)
      if (rule.action)
        all.push_back(&rule.action->code);
    if (epilogue)
      all.push_back(&*epilogue);
    return all;
  }

  /// Null if it is not given.
  const BisonSetting* define(std::string_view name) const { return find(defines, name); }
  const BisonSetting* directive(std::string_view name) const { return find(directives, name); }

private:
  static const BisonSetting* find(const decltype(defines)& settings, std::string_view name) {
    auto found = settings.find(name);
    return found == settings.end() ? nullptr : &found->second;
  }
};

} // namespace anoa
