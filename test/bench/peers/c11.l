%option noyywrap nounput noinput never-interactive 8bit nodefault
%{
#include "c11.tab.h"
static int open_brackets;
%}
%x EXTENSION
HEX        [0-9a-fA-F]
UNIVERSAL  \\u{HEX}{4}|\\U{HEX}{8}
LETTER     [a-zA-Z_\x80-\xFF]|{UNIVERSAL}
ESCAPE     \\(['"?\\abfnrtv]|[0-7]{1,3}|x{HEX}+)|{UNIVERSAL}
LONG       l|L|ll|LL
EXPONENT   [-+]?[0-9]+
DECIMAL    ([0-9]*\.[0-9]+|[0-9]+\.)([eE]{EXPONENT})?|[0-9]+[eE]{EXPONENT}
HEX_FLOAT  0[xX]({HEX}*\.{HEX}+|{HEX}+\.?)[pP]{EXPONENT}
%%
[ \t\n\v\f\r]+                          ;
"//"[^\n]*|"/*"([^*]|"*"+[^*/])*"*"+"/" ;
#[^\n]*                                 ;
__extension__                           ;
(__attribute__|__asm__)[ \t\n\v\f\r]*\( { open_brackets = 1; BEGIN(EXTENSION); }
<EXTENSION>\(                           ++open_brackets;
<EXTENSION>\)                           { if (--open_brackets == 0) BEGIN(INITIAL); }
<EXTENSION>[^()"]+|\"([^"\\\n]|\\.)*\"  ;
typedef                                 return TYPEDEF;
static                                  return STATIC;
extern|_Thread_local|auto|register|inline|__inline|_Noreturn return STORAGE;
const|restrict|__restrict|volatile      return QUALIFIER;
char|short|int|long|float|double|signed|unsigned|_Complex|_Imaginary|_Float128 return TYPE_WORD;
void|_Bool|__builtin_va_list            return WHOLE_TYPE;
struct|union                            return RECORD;
_Atomic                                 return ATOMIC;
_Alignas                                return ALIGNAS;
_Alignof                                return ALIGNOF;
_Generic                                return GENERIC;
_Static_assert                          return STATIC_ASSERT;
enum                                    return ENUM;
case                                    return CASE;
default                                 return DEFAULT;
if                                      return IF;
else                                    return ELSE;
switch                                  return SWITCH;
while                                   return WHILE;
do                                      return DO;
for                                     return FOR;
goto                                    return GOTO;
continue                                return CONTINUE;
break                                   return BREAK;
return                                  return RETURN;
sizeof                                  return SIZEOF;
{LETTER}({LETTER}|[0-9])*               { yylval.name = {yytext, size_t(yyleng)};
                                          return scopes.is_type(yylval.name) ? TYPE_NAME : IDENTIFIER; }
([1-9][0-9]*|0[0-7]*|0[xX]{HEX}+)([uU]{LONG}?|{LONG}[uU]?)? return CONSTANT;
({DECIMAL}|{HEX_FLOAT})[flFL]?          return CONSTANT;
[LuU]?'([^'\\\n]|{ESCAPE})+'            return CONSTANT;
(u8|[LuU])?\"([^"\\\n]|{ESCAPE})*\"     return STRING;
"<:"                                    return '[';
":>"                                    return ']';
"<%"                                    return '{';
"%>"                                    return '}';
"..."                                   return ELLIPSIS;
"->"                                    return ARROW;
"++"|"--"                               return STEP;
"||"                                    return OR;
"&&"                                    return AND;
"=="|"!="                               return EQUALITY;
"<="|">="|[<>]                          return ORDER;
"<<"|">>"                               return SHIFT;
([-+*/%&^|]|"<<"|">>")=                 return UPDATE;
[][(){}.&*+~!/%^|?:;=,-]                return yytext[0];
<*>.                                    return YYUNDEF;
%%
void scan_begin(char* data, size_t size) {
  scopes = {};
  yy_scan_buffer(data, size + 2);  // in place, no copy
}
void scan_end() { yylex_destroy(); }
