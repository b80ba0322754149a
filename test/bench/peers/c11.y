// docs/examples/c11/c11.anoa in BNF. scopes.h is that file's %header, so both keep the same table.
%code requires {
#include "scopes.h"

#include <cstdint>

extern c11::Scopes scopes;

struct Name {
  const char* begin;
  size_t size;
  operator std::string_view() const { return {begin, size}; }
};

// Scopes are owned. Null stands for an empty one, which spares an allocation.
struct Declarator {
  Name name;
  bool has_suffix;
  c11::Scope* parameters;
};
}
%code {
#include "bison.h"

c11::Scopes scopes;

static void declare(Declarator declarator, bool is_type) {
  scopes.declare(declarator.name, is_type);
  delete declarator.parameters;
}

static Declarator add_suffix(Declarator declarator, c11::Scope* parameters) {
  if (!declarator.has_suffix)
    return {declarator.name, true, parameters};
  delete parameters;
  return declarator;
}
}
%union { uint64_t count; bool is_typedef; Name name; Declarator declarator; c11::Scope* scope; }

%token <name> IDENTIFIER TYPE_NAME
%token CONSTANT STRING ELLIPSIS ARROW STEP OR AND EQUALITY ORDER SHIFT UPDATE
%token TYPEDEF STATIC STORAGE QUALIFIER TYPE_WORD WHOLE_TYPE RECORD ENUM ATOMIC ALIGNAS ALIGNOF
%token GENERIC STATIC_ASSERT CASE DEFAULT IF ELSE SWITCH WHILE DO FOR GOTO CONTINUE BREAK RETURN SIZEOF
%type <count> externals external
%type <is_typedef> specifiers modifiers modifier whole words declarators
%type <name> name parameter_declarator parameter_core
%type <declarator> declarator direct
%type <scope> suffix parameters

%precedence THEN
%precedence ELSE
%left OR
%left AND
%left '|'
%left '^'
%left '&'
%left EQUALITY
%left ORDER
%left SHIFT
%left '+' '-'
%left '*' '/' '%'
%%
unit        : externals                                 { result = $1; } ;
externals   : external
            | externals external                        { $$ = $1 + $2; } ;
external    : function                                  { $$ = uint64_t(1) << 32; }
            | declaration                               { $$ = 1; } ;
function    : heading declarations '{' items '}'        { scopes.close(); } ;
heading     : specifiers declarator                     { scopes.declare($2.name, false);
                                                          scopes.open($2.parameters ? *$2.parameters : c11::Scope{});
                                                          delete $2.parameters; } ;
declarations : %empty | declarations declaration ;

declaration : specifiers ';' {} | declarators initial ';' {} | assertion ;
declarators : specifiers declarator                     { declare($2, $$ = $1); }
            | declarators initial ',' declarator        { declare($4, $$ = $1); } ;
initial     : %empty | '=' initializer ;
assertion   : STATIC_ASSERT '(' conditional ',' strings ')' ';' ;

specifiers  : whole | words ;
modifiers   : modifier
            | modifiers modifier                        { $$ = $1 | $2; } ;
whole       : whole_type                                { $$ = false; }
            | modifiers whole_type
            | whole modifier                            { $$ = $1 | $2; } ;
words       : TYPE_WORD                                 { $$ = false; }
            | modifiers TYPE_WORD
            | words TYPE_WORD
            | words modifier                            { $$ = $1 | $2; } ;
modifier    : TYPEDEF                                   { $$ = true; }
            | STORAGE                                   { $$ = false; }
            | STATIC                                    { $$ = false; }
            | trait                                     { $$ = false; } ;
type_specifiers : whole_traits | word_traits ;
traits      : trait | traits trait ;
whole_traits : whole_type | traits whole_type | whole_traits trait ;
word_traits : TYPE_WORD | traits TYPE_WORD | word_traits TYPE_WORD | word_traits trait ;
trait       : qualifier | ALIGNAS '(' type_name ')' | ALIGNAS '(' conditional ')' ;
qualifier   : QUALIFIER | ATOMIC ;
qualifiers  : qualifier | qualifiers qualifier ;
whole_type  : WHOLE_TYPE | TYPE_NAME {} | ATOMIC '(' type_name ')'
            | RECORD name | RECORD tag '{' members '}'
            | ENUM name | ENUM tag '{' enumerators comma '}' ;
tag         : %empty | name {} ;
comma       : %empty | ',' ;
members     : member | members member ;
member      : type_specifiers ';' | type_specifiers fields ';' | assertion ;
fields      : field | fields ',' field ;
field       : declarator                                { delete $1.parameters; }
            | declarator ':' conditional                { delete $1.parameters; }
            | ':' conditional ;
enumerators : enumerator | enumerators ',' enumerator ;
enumerator  : name                                      { scopes.declare($1, false); }
            | name '=' conditional                      { scopes.declare($1, false); } ;
name        : IDENTIFIER | TYPE_NAME ;

declarator  : direct
            | pointer direct                            { $$ = $2; } ;
direct      : name                                      { $$ = {$1, false, nullptr}; }
            | '(' declarator ')'                        { $$ = $2; }
            | direct suffix                             { $$ = add_suffix($1, $2); }
            | direct '(' identifiers ')' ;
identifiers : IDENTIFIER {} | identifiers ',' IDENTIFIER ;
pointer     : '*' | pointer '*' | pointer qualifier ;
suffix      : '[' bound ']'                             { $$ = nullptr; }
            | '(' ')'                                   { $$ = nullptr; }
            | '(' parameters ')'                        { $$ = $2; } ;
bound       : length | qualifiers length | STATIC assignment | STATIC qualifiers assignment
            | qualifiers STATIC assignment ;
length      : %empty | assignment | '*' ;
suffixes    : %empty
            | suffixes suffix                           { delete $2; } ;
parameters  : open parameter_list ellipsis              { $$ = new c11::Scope(scopes.innermost());
                                                          scopes.close(); } ;
open        : %empty                                    { scopes.open(); } ;
ellipsis    : %empty | ',' ELLIPSIS ;
parameter_list : parameter | parameter_list ',' parameter ;
parameter   : specifiers {} | specifiers abstract {}
            | specifiers TYPE_NAME suffixes             { scopes.declare($2, false); }
            | specifiers parameter_declarator           { scopes.declare($2, false); } ;
parameter_declarator : parameter_core suffixes ;
parameter_core : IDENTIFIER
            | pointer name                              { $$ = $2; }
            | '(' parameter_declarator ')'              { $$ = $2; }
            | pointer '(' parameter_declarator ')'      { $$ = $3; } ;
abstract    : pointer | abstract_core suffixes | pointer abstract_core suffixes ;
abstract_core : '(' abstract ')'
            | suffix                                    { delete $1; } ;
type_name   : type_specifiers | type_specifiers abstract ;

initializer : assignment | initializers ;
initializers : '{' entries comma '}' ;
entries     : entry | entries ',' entry ;
entry       : initializer | designators '=' initializer ;
designators : designator | designators designator ;
designator  : '[' conditional ']' | '.' name ;

items       : %empty | items declaration | items statement ;
statement   : name ':' statement {} | CASE conditional ':' statement | DEFAULT ':' statement
            | '{' open items '}'                        { scopes.close(); }
            | optional ';'
            | IF '(' expression ')' statement %prec THEN
            | IF '(' expression ')' statement ELSE statement
            | SWITCH '(' expression ')' statement
            | WHILE '(' expression ')' statement
            | DO statement WHILE '(' expression ')' ';'
            | FOR '(' open start optional ';' optional ')' statement { scopes.close(); }
            | GOTO name ';' | CONTINUE ';' | BREAK ';' | RETURN optional ';' ;
start       : declaration | optional ';' ;
optional    : %empty | expression ;

expression  : assignment | expression ',' assignment ;
assignment  : conditional | unary '=' assignment | unary UPDATE assignment ;
conditional : binary | binary '?' expression ':' conditional ;
binary      : cast | binary OR binary | binary AND binary | binary '|' binary | binary '^' binary
            | binary '&' binary | binary EQUALITY binary | binary ORDER binary | binary SHIFT binary
            | binary '+' binary | binary '-' binary | binary '*' binary | binary '/' binary
            | binary '%' binary ;
cast        : unary | '(' type_name ')' cast ;
unary       : postfix | STEP unary | SIZEOF unary
            | '&' cast | '*' cast | '+' cast | '-' cast | '~' cast | '!' cast
            | SIZEOF '(' type_name ')' | ALIGNOF '(' type_name ')' ;
postfix     : IDENTIFIER {} | CONSTANT | strings | '(' expression ')'
            | GENERIC '(' assignment choices ')' | '(' type_name ')' initializers
            | postfix '[' expression ']' | postfix '(' optional ')'
            | postfix '.' name | postfix ARROW name | postfix STEP ;
choices     : choice | choices choice ;
choice      : ',' type_name ':' assignment | ',' DEFAULT ':' assignment ;
strings     : STRING | strings STRING ;
