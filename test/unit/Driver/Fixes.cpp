// Each text has one mistake. Every fix that its message offers must leave no message at all.
#include "anoa/Driver/Bison.h"
#include "anoa/Driver/Compilation.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

struct Mistake {
  const char* code;
  const char* text;
  /// After the first fix.
  const char* cured;
};

Diagnostics messagesAbout(llvm::StringRef name, llvm::StringRef text) {
  Sources sources(name.str(), text);
  if (name.ends_with(".y"))
    return bison::compile(sources, {.onlyChecks = true}).diagnostics;
  return compile(sources, {.purpose = Purpose::Check}).diagnostics;
}

void expectCures(llvm::StringRef name, std::initializer_list<Mistake> mistakes) {
  for (const Mistake& mistake : mistakes) {
    SCOPED_TRACE(mistake.text);
    Diagnostics found = messagesAbout(name, mistake.text);
    if (found.all().empty() || found.all()[0].fixes.empty()) {
      ADD_FAILURE() << "no fix";
      continue;
    }
    const Message& message = found.all()[0];
    EXPECT_EQ(message.code.name.str(), mistake.code);
    EXPECT_EQ(applyEdits(mistake.text, message.fixes[0].edits), mistake.cured);
    for (const Fix& fix : message.fixes) {
      Diagnostics left = messagesAbout(name, applyEdits(mistake.text, fix.edits));
      EXPECT_TRUE(left.all().empty()) << fix.title << ": " << left.all()[0].message;
    }
  }
}

TEST(Fixes, CureTheSyntaxOfASpec) {
  expectCures("g.anoa",
              {{"missing-semicolon", "s : t\nt : 'a' ;", "s : t;\nt : 'a' ;"},
               {"unclosed", "s : ('a' | 'b' ;", "s : ('a' | 'b') ;"},
               {"syntax-error", "s : 'a' ] ;", "s : 'a'  ;"},
               {"syntax-error", "%token A /a/; s : A ;", "%token A = /a/; s : A ;"},
               {"unknown-directive", "%tokne A = /a/; s : A ;", "%token A = /a/; s : A ;"},
               {"unknown-directive", "s : t %t ; t : 'a' ;", "s : t % t ; t : 'a' ;"},
               {"unexpected-character", "# note\ns : 'a' ;", "// note\ns : 'a' ;"},
               {"bad-escape", "s : '\\d' ;", "s : '\\\\d' ;"},
               {"foreign-notation", "s : <t> ; t : 'a' ;", "s : t ; t : 'a' ;"},
               {"foreign-notation", "s : 'a' { 'b' } ;", "s : 'a' ( 'b' )* ;"},
               {"unquoted-operator", "s : t + u ; t : 'a' ; u : 'b' ;",
                "s : t '+' u ; t : 'a' ; u : 'b' ;"}});
}

TEST(Fixes, CureAClassOutsideAPattern) {
  expectCures("g.anoa",
              {{"foreign-notation", "s : W ;\nW : [a-z] [a-z0-9]* ;",
                "s : W ;\n%token W = /[a-z][a-z0-9]*/;"},
               {"foreign-notation", "s : W ;\nW : '\"' [^\"]* '\"' | '0x' [\\d]+ '.' ;",
                "s : W ;\n%token W = /\"[^\"]*\"|(0x)[\\d]+\\./;"},
               {"foreign-notation", "%token W = [a-z]+; s : W ;", "%token W = /[a-z]+/; s : W ;"}});
}

TEST(Fixes, CureEveryUseOfAName) {
  expectCures("g.anoa",
              {{"undefined-name", "%start lsit; list : '(' lsit* ')' ;",
                "%start list; list : '(' list* ')' ;"},
               {"undefined-name", "S : a S a | 'b' ;", "S : 'a' S 'a' | 'b' ;"},
               {"undefined-name", "s : 'a' s | epsilon ;", "s : 'a' s | %empty ;"},
               {"undefined-name", "%fragment DIGIT = /[0-9]/; %token N = /{DIGTI}+/; s : N ;",
                "%fragment DIGIT = /[0-9]/; %token N = /{DIGIT}+/; s : N ;"},
               {"undefined-name", "%token A = /a/ -> push(mian); s : A ;",
                "%token A = /a/ -> push(main); s : A ;"}});
}

TEST(Fixes, CureAPattern) {
  expectCures("g.anoa",
              {{"bad-pattern", "%token A = /a)/; s : A ;", "%token A = /a\\)/; s : A ;"},
               {"bad-pattern", "%token A = /(a/; s : A ;", "%token A = /\\(a/; s : A ;"},
               {"bad-pattern", "%token A = /+a/; s : A ;", "%token A = /\\+a/; s : A ;"},
               {"bad-pattern", "%token A = /a{/; s : A ;", "%token A = /a\\{/; s : A ;"},
               {"literal-anchor", "%token A = /^a/; s : A ;", "%token A = /\\^a/; s : A ;"}});
}

TEST(Fixes, CureABisonFile) {
  expectCures(
      "g.y",
      {{"undefined-name", "%% s : trem trem ; term : 'a' ;", "%% s : term term ; term : 'a' ;"},
       {"undefined-name", "%% s : 'a'[left] { f($lfet); } ;", "%% s : 'a'[left] { f($left); } ;"},
       {"unknown-directive", "%tokne A %% s : A ;", "%token A %% s : A ;"},
       {"foreign-notation", "%% s -> 'a' ;", "%% s : 'a' ;"},
       {"foreign-notation", "%% s : 'a' + 'b' ;", "%% s : 'a' '+' 'b' ;"},
       {"bad-literal", "%% s : '' ;", "%% s : %empty ;"},
       {"misplaced", "s : 'a' ;", "%%\ns : 'a' ;"},
       {"misplaced", "%% s : %empty 'a' ;", "%% s :  'a' ;"},
       {"unexpected-character", "%token A,B %% s : A B ;", "%token A B %% s : A B ;"},
       {"deprecated", "%pure-parser %% s : 'a' ;", "%define api.pure %% s : 'a' ;"},
       {"bad-setting", "%define api.puer %% s : 'a' ;", "%define api.pure %% s : 'a' ;"}});
}

TEST(Fixes, CureAFlexFile) {
  expectCures("g.l",
              {{"undefined-name", "DIGIT [0-9]\n%%\n{DIGTI} ;\n", "DIGIT [0-9]\n%%\n{DIGIT} ;\n"},
               {"undefined-name", "%x TEXT\n%%\n<TXET>a ;\n", "%x TEXT\n%%\n<TEXT>a ;\n"},
               {"unknown-directive", "%optoin main\n%%\na ;\n", "%option main\n%%\na ;\n"},
               {"bad-setting", "%option noyywarp\n%%\na ;\n", "%option noyywrap\n%%\na ;\n"},
               {"bad-pattern", "%%\na} ;\n", "%%\na\"}\" ;\n"}});
}

} // namespace
} // namespace anoa
