#include "Parsers.h"

namespace anoa::test {
namespace {

const std::string Statements = R"spec(
  %token ID "name" = /[a-z]+/;
  %token NUM "number" = /[0-9]+/;
  %token STRING "string" = /"([^"\\\n]|\\[n"\\])*"/;
  %skip /[ \t\r\n]+/;
  %skip /\/\*([^*]|\*+[^*\/])*\*+\//;
  %left '<' '>'; %left '+' '-'; %left '*' '/';
  program : stmt* ;
  block : '{' stmt* '}' ;
  expr : expr ('<' | '>' | '+' | '-' | '*' | '/') expr | '-' expr | '(' expr ')' | NUM | STRING
       | ID [ '(' [ expr % ',' ] ')' ] ;
  stmt : ID '=' expr ';' | 'if' '(' expr ')' block [ 'else' block ] ;
)spec";

/// Checks on the way that both parsers agree.
Parse parseBoth(const Parsers& parsers, std::string_view text, const Limits& limits = {}) {
  Parse parse = parsers.shiftReduce(text, limits);
  Parse earley = parsers.earley(text, limits);
  EXPECT_EQ(parse.messages, earley.messages);
  EXPECT_EQ(parse.outcome, earley.outcome);
  EXPECT_EQ(parse.report.incomplete, earley.report.incomplete);
  if (parse.tree && !parse.tree->root().is_unfinished()) {
    EXPECT_EQ(parse.printed(), earley.printed());
  }
  return parse;
}

Parse parseStatements(std::string_view text, const Limits& limits = {}) {
  static const Parsers parsers = Parsers::build(Statements);
  return parseBoth(parsers, text, limits);
}

std::string errorsIn(std::string_view text) { return parseStatements(text).messages; }

std::string repeated(const std::string& text, size_t count) {
  std::string all;
  while (count-- > 0)
    all += text;
  return all;
}

TEST(Recovery, SaysWhatIsMissing) {
  EXPECT_EQ(errorsIn("a = (1 + 2;"), "1:11: missing ')' before ';' (expected an operator or ')')\n"
                                     "1:5: this '(' is not closed\n");
  EXPECT_EQ(errorsIn("a = 1\n\nb = 2;"),
            "1:6: missing ';' before name 'b' (expected an operator or ';')\n");
  EXPECT_EQ(errorsIn("a 1;"), "1:3: missing '=' before number '1'\n");
}

TEST(Recovery, DoesNotPassOffAGuessAsMissing) {
  EXPECT_EQ(errorsIn("a = ;"), "1:5: unexpected ';', expected '-', '(', name, number or string\n");
}

TEST(Recovery, ReportsEachErrorOnce) {
  EXPECT_EQ(parseStatements("a = 1 b = 2 c = 3; d = + 4; e = f(1 2);").report.diagnostics.size(),
            4U);
  EXPECT_EQ(parseStatements("a = ) ) ) ) ) ) ) ) ) 1; b = 2;").report.diagnostics.size(), 1U);
  EXPECT_EQ(parseStatements("a = ((((((1; b = 2;").report.diagnostics.size(), 1U);
}

TEST(Recovery, RepairsBeforeThePlaceOfTheError) {
  EXPECT_EQ(errorsIn("iff (a) { b = 1; }"), "1:5: unexpected '(', expected '='\n"
                                            "1:1: perhaps this name 'iff' should be 'if'\n");
}

TEST(Recovery, MarksRepairsInTheTree) {
  Parse parse = parseStatements("a = (1 @;;");
  EXPECT_EQ(parse.outcome, rt::Outcome::repaired);
  EXPECT_EQ(parseStatements("a = (1;").printed(),
            R"((program (stmt ID:"a" '=' (expr '(' (expr NUM:"1") <missing ')'>) ';')))");
  EXPECT_EQ(parseStatements("a = 1; @").printed(),
            R"((program (stmt ID:"a" '=' (expr NUM:"1") ';') <skipped $invalid:"@">))");
}

TEST(Recovery, ClosesEverythingAtTheEnd) {
  std::string text = repeated("if (a) { ", 300) + "b = f(1 +\n";
  Parse parse = parseStatements(text);
  EXPECT_EQ(parse.messages, "1:2710: unexpected end of input, expected '-', '(', name, number or "
                            "string\n1:2706: this '(' is not closed\n");
  EXPECT_FALSE(parse.tree->root().is_unfinished());
}

TEST(Recovery, IsIncompleteOnlyIfMoreTextCouldHelp) {
  for (const char* text : {"a = ", "if (a) {", "a = 1; /* b", "a = \"b"})
    EXPECT_TRUE(parseStatements(text).report.incomplete) << text;
  for (const char* text : {"a = 1;", "a = = 1", "a = \"b\n", "@"})
    EXPECT_FALSE(parseStatements(text).report.incomplete) << text;
}

TEST(Recovery, PointsToWhereAStringOrCommentOpened) {
  EXPECT_EQ(errorsIn("a = f(\"b c);\nd = 1;"), "1:7: unclosed string: the line ends inside it\n");
  EXPECT_EQ(errorsIn("a = 1 /* b @\n c"), "1:7: unclosed comment: the input ends inside it\n");
  EXPECT_EQ(errorsIn(R"(a = "b\q c"; d = 1;)"),
            "1:8: unexpected character 'q'\n1:5: in the string that starts here\n");
  Parsers nested = Parsers::build("%skip '(*' -> push(c);"
                                  "%mode c { %skip '(*' -> push(c); %skip '*)' -> pop; %skip /./; }"
                                  "S : 'a'* ;");
  EXPECT_EQ(parseBoth(nested, "a(* (* *) *)a").messages, "");
  EXPECT_EQ(parseBoth(nested, "a(* (* *) a").messages,
            "1:2: unclosed comment: the input ends inside it\n");
}

TEST(Recovery, KnowsOddBytes) {
  EXPECT_EQ(errorsIn("\xEF\xBB\xBF a = 1;\r\n"), "");
  EXPECT_EQ(errorsIn(std::string_view("a = 1;\0b = 2;", 13)),
            "1:7: unexpected character '\\x00', expected 'if', name or end of input\n");
  EXPECT_EQ(errorsIn("a = \"caf\xE9\";"),
            "1:9: byte '\\xE9' is not valid UTF-8; the input is probably in another encoding, such "
            "as Latin-1\n1:5: in the string that starts here\n");
}

TEST(Recovery, DoesNotHideBadTextBehindAnotherError) {
  EXPECT_EQ(parseStatements(R"(a = f("\q", @, 1, 1, 1 2, @);)").report.diagnostics.size(), 4U);
}

TEST(Recovery, QuotesAnUnknownWordWhole) {
  EXPECT_EQ(parseBoth(Parsers::build("S : '[' ('true' | 'null') ']' ;"), "[nothing]").messages,
            "1:2: unexpected text 'nothing', expected 'true' or 'null'\n");
}

TEST(Recovery, SuggestsAKeywordThatIsNearlySpelt) {
  Parsers parsers = Parsers::build("%token ID = /[A-Za-z]+/; S : ('from'i | 'where') ID ;");
  auto hint = [&](const std::string& word) {
    return llvm::StringRef(parseBoth(parsers, word + " a").messages).split("'where'").second.str();
  };
  EXPECT_EQ(parseBoth(parsers, "FORM a").messages,
            "1:1: unexpected ID 'FORM', expected 'from' or 'where'; did you mean 'from'?\n");
  for (const char* word : {"Where", "were", "wherre", "whete", "hwere", "wher"})
    EXPECT_EQ(hint(word), "; did you mean 'where'?\n") << word;
  for (const char* word : {"when", "fr", "wereh", "morf"})
    EXPECT_EQ(hint(word), "\n") << word;
}

TEST(Recovery, DoesNotNameASetAfterTheWholeInput) {
  Parsers parsers = Parsers::build("file : item+ ; item : 'a' | 'b' | 'c' | 'd' | 'e' | 'f' ;");
  EXPECT_EQ(parseBoth(parsers, "").messages, "1:1: unexpected end of input, expected item\n");
}

TEST(Recovery, NamesOnlyARuleThatCanStandThere) {
  Parsers parsers = Parsers::build(R"(
    stmt : 'x' '=' expr ';' | 'with' item ';' | 'if' '(' cond ')' | 'case' shape ':' ;
    item : expr ['as' 'x'] ;
    cond : expr ;
    shape : 'a' | 'b' | 'c' | 'd' | 'e' | '(' shape ')' ;
    expr : 'a' | 'b' | 'c' | 'd' | 'e' | '(' expr ')' ;)");
  auto expected = [&](const char* text) {
    std::string messages = parseBoth(parsers, text).messages;
    return llvm::StringRef(messages).split(", expected ").second.split('\n').first.str();
  };
  EXPECT_EQ(expected("x = ;"), "expr");
  EXPECT_EQ(expected("with ;"), "item");
  EXPECT_EQ(expected("case :"), "shape");
  // After a '(' it could be either.
  EXPECT_EQ(expected("x = ( );"), "'(', 'a', 'b', 'c', 'd' or 'e'");
}

TEST(Recovery, NamesNothingTwice) {
  Parsers parsers = Parsers::build(R"(%token A "string" = /"a*"/; %token B "string" = /<a*>/;
                                      s : 'p' (A | B) | 'q' (A | 'n' | B) ;)");
  EXPECT_EQ(parseBoth(parsers, "p").messages, "1:2: missing string at end of input\n");
  EXPECT_EQ(parseBoth(parsers, "q").messages,
            "1:2: unexpected end of input, expected 'n' or string\n");
}

TEST(Recovery, SaysWhatElseTheTextMatches) {
  Parsers parsers = Parsers::build(R"(
    %token INT "integer" = /-?\d+/; %token KEY "key" = /[\p{L}\d]+/;
    file : (KEY '=' INT % '-' ';' | 'table'i KEY ';' | 'für' ';')* ;)");
  auto notes = [&](const char* text) {
    return llvm::StringRef(parseBoth(parsers, text).messages).split('\n').second.str();
  };
  EXPECT_EQ(notes("12 = 3;"), "1:1: '12' also matches key, but it is read as integer\n");
  EXPECT_EQ(notes("-12 = 3;"), "");
  EXPECT_EQ(notes("table Table;"), "1:7: 'Table' also matches key, but it is a reserved word\n");
  EXPECT_EQ(notes("table für;"), "1:7: 'für' also matches key, but it is a reserved word\n");
  EXPECT_EQ(notes("table = 1;"), "1:1: 'table' also matches key, but it is a reserved word\n");
  EXPECT_EQ(notes("a = 3-1;"), "1:6: '-1' is read as one token; '-' and integer '1' would fit\n");
  EXPECT_EQ(notes("a = 3 11;"), "");
}

const std::string Blocks = R"(
  %token ID = /[a-z]+/;
  block : stat* ;
  stat : ID '=' exp | 'while' exp 'do' block 'end' | 'do' block 'end' | 'return' exp ';'
       | 'if' exp 'then' block ('elseif' exp 'then' block)* ['else' block] 'end'
       | ['local'] 'function' ID body | 'repeat' block 'until' exp | head block 'end' ;
  head : 'class' ID ':' ;
  body : '(' ')' block 'end' ;
  exp : ID | 'function' body ;)";

TEST(Recovery, PointsToTheOpenerOfASharedCloser) {
  Parsers parsers = Parsers::build(Blocks);
  for (auto [text, note] : {std::pair{"a = b\nwhile a do if b then end", "2:9: this 'do'"},
                            {"if a then elseif b then do end", "1:1: this 'if'"},
                            {"local function f() a = function() end", "1:7: this 'function'"},
                            {"do end class a: do end", "1:8: this 'class'"},
                            {"repeat do end", "1:1: this 'repeat'"}})
    EXPECT_TRUE(llvm::StringRef(parseBoth(parsers, text).messages)
                    .contains(note + std::string(" is not closed\n")))
        << parseBoth(parsers, text).messages;

  // This 'if' does not always have an 'end', so counting them would point to the wrong one.
  Parsers modifier = Parsers::build("b : s* ; s : 'x' ['!' 'if' 'x'] | ('if' | 'do') b 'end' ;");
  EXPECT_EQ(parseBoth(modifier, "do x ! if x").report.diagnostics.at(0).notes.size(), 0U);
}

TEST(Recovery, PointsToAnOpenerThatItsCloserRepeats) {
  Parsers parsers = Parsers::build(R"(
    block : (stat ';')* ;
    stat : 'x' | 'if' 'x' 'then' block 'end' 'if' | ['while' 'x'] 'loop' block 'end' 'loop'
         | 'begin' block 'end' ;)");
  // The last is long enough for its start to be committed.
  for (const auto& [text, note] :
       {std::pair<std::string, const char*>{"begin if x then end if;", "1:1: this 'begin'"},
        {"if x then loop end loop; begin end;", "1:1: this 'if'"},
        {"if x then while x loop x; end if;", "1:19: this 'loop'"},
        {"if x then x; end;", "1:1: this 'if'"},
        {"loop " + repeated("if x then x; x; end if; x; x;", 300), "1:1: this 'loop'"}})
    EXPECT_TRUE(llvm::StringRef(parseBoth(parsers, text).messages)
                    .contains(note + std::string(" is not closed\n")))
        << parseBoth(parsers, text).messages;
}

TEST(Recovery, SuggestsAKeywordBeforeTheError) {
  Parsers parsers = Parsers::build(Blocks);
  for (const auto& [text, note] :
       {std::pair{"retrun a;", "1:1: perhaps this ID 'retrun' should be 'return'\n"},
        {"whle a do end", "1:1: perhaps this ID 'whle' should be 'while'\n"},
        {"a = b fi a then end", "1:7: perhaps this ID 'fi' should be 'if'\n"}})
    EXPECT_TRUE(parseBoth(parsers, text).messages.ends_with(note))
        << parseBoth(parsers, text).messages;
  EXPECT_EQ(parseBoth(parsers, "whle a b = c").messages, "1:6: missing '=' before ID 'a'\n");
}

TEST(Recovery, PointsToTheQuoteThatEnteredAMode) {
  Parsers parsers = Parsers::build(R"(
    %token QUOTE = '"' -> push(str); %token CLOSE = '}' -> pop;
    %mode str { %token TEXT = /[^"{\n]+/; %token QUOTE = '"' -> pop; %token OPEN = '{' -> push(main); }
    s : ('x' | '"' (TEXT | '{' s '}')* '"')* ;)");
  for (auto [text, place] : {std::pair{R"("a" x "b)", "1:7"},
                             {R"(x "a{ "b" }c)", "1:3"},
                             {R"(x "a{ "b)", "1:7"},
                             {"x \"a\n\"", "1:3"}})
    EXPECT_TRUE(parseBoth(parsers, text)
                    .messages.ends_with(place + std::string(": this '\"' is not closed\n")))
        << parseBoth(parsers, text).messages;
}

TEST(Recovery, KeepsEveryTokenOfALongRepair) {
  std::string text = "a = 1 " + repeated("} ", 2000) + "; b = " + repeated("(", 2000) + "1";
  std::string printed = parseStatements(text).printed();
  EXPECT_EQ(llvm::StringRef(printed).count("<skipped '}'>"), 2000U);
  EXPECT_EQ(llvm::StringRef(printed).count("<missing ')'>"), 2000U);
}

TEST(Recovery, KeepsToTheLimits) {
  std::string wrong = repeated("a = 1 2;\n", 30);
  Parse parse = parseStatements(wrong);
  ASSERT_EQ(parse.report.diagnostics.size(), 21U);
  EXPECT_EQ(parse.report.diagnostics.back().severity, Severity::note);
  EXPECT_TRUE(parse.tree->root().is_unfinished());
  EXPECT_EQ(parse.tree->root().span().end, wrong.size() - 1);
  EXPECT_EQ(parseStatements(wrong, {.errors = 30}).report.diagnostics.size(), 30U);

  EXPECT_EQ(parseStatements("a = 1;", {.input = 6}).messages, "");
  EXPECT_EQ(parseStatements("a = 1; ", {.input = 6}).messages,
            "1:7: the input is longer than the limit of 6 bytes\n");
  Parsers nested = Parsers::build("S : '(' S ')' | 'a' ;");
  std::string deep = repeated("(", 100);
  for (const Parse& refused :
       {nested.shiftReduce(deep, {.stack = 50}), nested.earley(deep, {.stack = 50})}) {
    EXPECT_EQ(refused.outcome, rt::Outcome::refused);
    EXPECT_EQ(refused.report.diagnostics.at(0).span.begin, 50U);
  }
}

TEST(Recovery, TakesLexemesInBatches) {
  Parsers parsers = Parsers::build(Statements);
  const rt::Tables& tables = parsers.lrTables.view();
  std::string text = repeated("a = (1);", 200) + "b = (2;";
  for (size_t batched : {0, 255, 256, 1200, 1204}) {
    rt::TableScanner scanner(tables.scanner, text);
    rt::TreeBuilder tree;
    rt::Replay replay(tables, 0, text, {}, &tree);
    for (size_t i = 0; i < batched; ++i) {
      rt::Lexeme lexeme = scanner.next();
      replay.advance(&lexeme, &lexeme + 1);
    }
    Report report;
    replay.finish(scanner, report);
    EXPECT_EQ(report.diagnostics.size(), 1U);
    EXPECT_EQ(tree.finish(text, tables.names).to_string(), parsers.shiftReduce(text).printed());
  }
}

TEST(ErrorRules, ResumeAsInBison) {
  Parsers parsers = Parsers::build("P : S* ; S : 'a' '=' 'b' ';' | '{' S* '}' 'x' | error ';' ;");
  Parse parse = parseBoth(parsers, "a=b; a==b; a=b;");
  EXPECT_EQ(parse.outcome, rt::Outcome::recovered);
  EXPECT_EQ(parse.messages, "1:8: unexpected '=', expected 'b'\n");
  EXPECT_EQ(parse.printed(), R"((P (S 'a' '=' 'b' ';') (S error:"a==b" ';') (S 'a' '=' 'b' ';')))");

  // An error within three tokens of the last is not reported.
  EXPECT_EQ(parseBoth(parsers, "b; a; a=b;").report.diagnostics.size(), 1U);
  EXPECT_EQ(parseBoth(parsers, "b; a=; a=b;").report.diagnostics.size(), 2U);
  EXPECT_EQ(parseBoth(parsers, "{ b; } x").printed(), R"((P (S '{' (S error:"b" ';') '}' 'x')))");

  // With no ';' to resume at, the automatic repair takes over.
  EXPECT_EQ(parseBoth(parsers, "a=b").outcome, rt::Outcome::repaired);
}

TEST(ErrorRules, DropAnUnfinishedRuleWhole) {
  Parsers parsers = Parsers::build("P : S* ; S : 'if' 'a' [ 'else' 'a' ] | error ';' ;");
  EXPECT_EQ(parseBoth(parsers, "if a if a else ;").printed(),
            R"((P (S 'if' 'a') (S error:"if a else" ';')))");
}

TEST(ErrorRules, DoNotResumeInARuleThatIsFinished) {
  Parsers parsers = Parsers::build("P : (B 'x' | error '.')* ; B : '{' ('a' | error ';')* '}' ;");
  EXPECT_EQ(parseBoth(parsers, "{a}x {a}x a ; .").printed(),
            R"((P (B '{' 'a' '}') 'x' (B '{' 'a' '}') 'x' error:"a ;" '.'))");
}

} // namespace
} // namespace anoa::test
