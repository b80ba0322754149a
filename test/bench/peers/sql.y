%code requires { #include <cstdint> }
%code { #include "bison.h" }
%define api.value.type {uint64_t}
%token NAME NUMBER STRING CONCAT NE LE GE
%token K_SELECT K_DISTINCT K_ALL K_FROM K_WHERE K_GROUP K_BY K_HAVING K_ORDER K_ASC K_DESC K_NULLS
%token K_FIRST K_LAST K_LIMIT K_OFFSET K_UNION K_INTERSECT K_EXCEPT K_WITH K_RECURSIVE K_AS K_JOIN
%token K_INNER K_LEFT K_RIGHT K_FULL K_OUTER K_CROSS K_NATURAL K_ON K_USING K_INSERT K_INTO K_VALUES
%token K_UPDATE K_SET K_DELETE K_RETURNING K_CREATE K_TABLE K_VIEW K_INDEX K_UNIQUE K_TEMPORARY K_IF
%token K_NOT K_EXISTS K_DROP K_ALTER K_ADD K_COLUMN K_RENAME K_TO K_CASCADE K_RESTRICT K_PRIMARY
%token K_KEY K_FOREIGN K_REFERENCES K_CHECK K_DEFAULT K_CONSTRAINT K_NULL K_AND K_OR K_IS K_IN
%token K_BETWEEN K_LIKE K_ESCAPE K_CASE K_WHEN K_THEN K_ELSE K_END K_CAST K_TRUE K_FALSE K_BEGIN
%token K_COMMIT K_ROLLBACK K_TRANSACTION K_SAVEPOINT K_RELEASE K_GRANT K_REVOKE K_INTEGER K_SMALLINT
%token K_BIGINT K_DECIMAL K_REAL K_VARCHAR K_CHAR K_BOOLEAN K_DATE K_TIMESTAMP K_OVER K_PARTITION
%token K_EXPLAIN
%left K_OR
%left K_AND
%precedence K_NOT
%left CONCAT
%left '+' '-'
%left '*' '/' '%'
%precedence NEGATION
%%
script      : statements                                        { result = $1; } ;
statements  : %empty                                            { $$ = 0; }
            | statements statement ';'                          { $$ = $1 * 31 + $2; } ;
statement   : query | change | definition | control
            | K_EXPLAIN statement                               { $$ = 1 + $2; } ;

query       : compound ordering bound                           { $$ = $1 + $2 + $3; }
            | K_WITH recursive_opt commons compound ordering bound
                                                                { $$ = $3 + $4 + $5 + $6; } ;
commons     : common
            | commons ',' common                                { $$ = $1 + $3; } ;
common      : NAME K_AS '(' query ')'                           { $$ = $4; } ;
compound    : block
            | compound combiner block                           { $$ = $1 + $3; } ;
combiner    : K_UNION | K_UNION K_ALL | K_INTERSECT | K_EXCEPT ;
block       : K_SELECT quantifier columns source filter grouping
                                                                { $$ = 2 + $3 + $4 + $5 + $6; } ;
quantifier  : %empty {} | K_DISTINCT | K_ALL ;
columns     : '*'                                               { $$ = 1; }
            | results ;
results     : expr alias
            | results ',' expr alias                            { $$ = $1 + $3; } ;
alias       : %empty {} | NAME | K_AS NAME ;
source      : %empty                                            { $$ = 0; }
            | K_FROM joins                                      { $$ = $2; } ;
joins       : relation
            | joins ',' relation                                { $$ = $1 + $3; }
            | joins K_CROSS K_JOIN relation                     { $$ = $1 + $4; }
            | joins K_NATURAL K_JOIN relation                   { $$ = $1 + $4; }
            | joins join_kind K_JOIN relation K_ON expr         { $$ = $1 + $4 + $6; }
            | joins join_kind K_JOIN relation K_USING names     { $$ = $1 + $4 + $6; } ;
join_kind   : %empty {} | K_INNER | side | side K_OUTER ;
side        : K_LEFT | K_RIGHT | K_FULL ;
relation    : path alias
            | '(' query ')' alias                               { $$ = $2; } ;
filter      : %empty                                            { $$ = 0; }
            | K_WHERE expr                                      { $$ = $2; } ;
grouping    : %empty                                            { $$ = 0; }
            | K_GROUP K_BY exprs                                { $$ = $3; }
            | K_GROUP K_BY exprs K_HAVING expr                  { $$ = $3 + $5; } ;
ordering    : %empty                                            { $$ = 0; }
            | K_ORDER K_BY sort_keys                            { $$ = $3; } ;
sort_keys   : expr direction null_order
            | sort_keys ',' expr direction null_order           { $$ = $1 + $3; } ;
direction   : %empty {} | K_ASC | K_DESC ;
null_order  : %empty {} | K_NULLS K_FIRST | K_NULLS K_LAST ;
bound       : %empty                                            { $$ = 0; }
            | K_LIMIT NUMBER                                    { $$ = $2; }
            | K_LIMIT NUMBER K_OFFSET NUMBER                    { $$ = $2; } ;

change      : K_INSERT K_INTO path names_opt K_VALUES rows returned
                                                                { $$ = 3 + $3 + $4 + $6 + $7; }
            | K_INSERT K_INTO path names_opt query returned     { $$ = 3 + $3 + $4 + $5 + $6; }
            | K_UPDATE path K_SET settings filter returned      { $$ = 4 + $2 + $4 + $5 + $6; }
            | K_DELETE K_FROM path filter returned              { $$ = 5 + $3 + $4 + $5; } ;
rows        : '(' exprs ')'                                     { $$ = $2; }
            | rows ',' '(' exprs ')'                            { $$ = $1 + $4; } ;
settings    : NAME '=' expr                                     { $$ = $3; }
            | settings ',' NAME '=' expr                        { $$ = $1 + $5; } ;
returned    : %empty                                            { $$ = 0; }
            | K_RETURNING columns                               { $$ = $2; } ;

definition  : K_CREATE temporary_opt K_TABLE unless path '(' elements ')'
                                                                { $$ = 6 + $5 + $7; }
            | K_CREATE temporary_opt K_VIEW path K_AS query     { $$ = 7 + $4 + $6; }
            | K_CREATE unique_opt K_INDEX NAME K_ON path names  { $$ = 8 + $6 + $7; }
            | K_DROP kind provided path behavior                { $$ = 9 + $4; }
            | K_ALTER K_TABLE path K_ADD column_opt field       { $$ = 10 + $3 + $6; }
            | K_ALTER K_TABLE path K_DROP column_opt NAME       { $$ = 10 + $3; }
            | K_ALTER K_TABLE path K_RENAME K_TO NAME           { $$ = 10 + $3; } ;
kind        : K_TABLE | K_VIEW | K_INDEX ;
unless      : %empty {} | K_IF K_NOT K_EXISTS ;
provided    : %empty {} | K_IF K_EXISTS ;
behavior    : %empty {} | K_CASCADE | K_RESTRICT ;
elements    : element
            | elements ',' element                              { $$ = $1 + $3; } ;
element     : field | demand
            | K_CONSTRAINT NAME demand                          { $$ = $3; } ;
demand      : K_PRIMARY K_KEY names                             { $$ = $3; }
            | K_UNIQUE names                                    { $$ = $2; }
            | K_FOREIGN K_KEY names K_REFERENCES path names     { $$ = $3 + $5 + $6; }
            | K_CHECK '(' expr ')'                              { $$ = $3; } ;
field       : NAME type
            | field K_NOT K_NULL                                { $$ = $1 + 1; }
            | field K_PRIMARY K_KEY                             { $$ = $1 + 1; }
            | field K_UNIQUE                                    { $$ = $1 + 1; }
            | field K_DEFAULT value                             { $$ = $1 + $3; }
            | field K_REFERENCES path                           { $$ = $1 + $3; } ;
type        : K_INTEGER | K_SMALLINT | K_BIGINT | K_REAL | K_BOOLEAN | K_DATE | K_TIMESTAMP
            | K_DECIMAL '(' NUMBER ',' NUMBER ')' | K_VARCHAR '(' NUMBER ')' | K_CHAR '(' NUMBER ')' ;

control     : action                                            { $$ = 11; } ;
action      : K_BEGIN | K_BEGIN K_TRANSACTION | K_COMMIT | K_ROLLBACK | K_ROLLBACK K_TO NAME
            | K_SAVEPOINT NAME | K_RELEASE NAME
            | K_GRANT privileges K_ON path K_TO NAME | K_REVOKE privileges K_ON path K_FROM NAME ;
privileges  : K_ALL | privilege_list ;
privilege_list : privilege | privilege_list ',' privilege ;
privilege   : K_SELECT | K_INSERT | K_UPDATE | K_DELETE ;

expr        : expr K_OR expr                                    { $$ = $1 * 3 + $3; }
            | expr K_AND expr                                   { $$ = $1 * 3 + $3; }
            | K_NOT expr                                        { $$ = $2 + 1; }
            | value
            | value comparison value                            { $$ = $1 + $3; }
            | value K_IS not_opt K_NULL                         { $$ = $1 + 1; }
            | value not_opt K_IN '(' exprs ')'                  { $$ = $1 + $5; }
            | value not_opt K_IN '(' query ')'                  { $$ = $1 + $5; }
            | value not_opt K_BETWEEN value K_AND value         { $$ = $1 + $4 + $6; }
            | value not_opt K_LIKE value                        { $$ = $1 + $4; }
            | value not_opt K_LIKE value K_ESCAPE STRING        { $$ = $1 + $4; } ;
comparison  : '=' | NE | '<' | '>' | LE | GE ;
value       : value CONCAT value                                { $$ = $1 * 3 + $3; }
            | value '+' value                                   { $$ = $1 * 3 + $3; }
            | value '-' value                                   { $$ = $1 * 3 + $3; }
            | value '*' value                                   { $$ = $1 * 3 + $3; }
            | value '/' value                                   { $$ = $1 * 3 + $3; }
            | value '%' value                                   { $$ = $1 * 3 + $3; }
            | '-' value %prec NEGATION                          { $$ = $2 + 1; }
            | NUMBER | STRING | path
            | constant                                          { $$ = 1; }
            | path '(' arguments ')' window                     { $$ = $1 + $3 + $5; }
            | '(' expr ')'                                      { $$ = $2; }
            | '(' query ')'                                     { $$ = $2; }
            | K_EXISTS '(' query ')'                            { $$ = $3; }
            | K_CAST '(' expr K_AS type ')'                     { $$ = $3; }
            | K_CASE branches K_END                             { $$ = $2; }
            | K_CASE branches K_ELSE expr K_END                 { $$ = $2 + $4; } ;
constant    : K_NULL | K_TRUE | K_FALSE | '?' ;
arguments   : %empty                                            { $$ = 0; }
            | '*'                                               { $$ = 0; }
            | exprs
            | K_DISTINCT exprs                                  { $$ = $2; } ;
window      : %empty                                            { $$ = 0; }
            | K_OVER '(' ordering ')'                           { $$ = $3; }
            | K_OVER '(' K_PARTITION K_BY exprs ordering ')'    { $$ = $5 + $6; } ;
branches    : K_WHEN expr K_THEN expr                           { $$ = $2 + $4; }
            | branches K_WHEN expr K_THEN expr                  { $$ = $1 + $3 + $5; } ;
exprs       : expr
            | exprs ',' expr                                    { $$ = $1 + $3; } ;
path        : NAME
            | path '.' NAME                                     { $$ = $1 + $3; } ;
names       : '(' name_list ')'                                 { $$ = $2; } ;
name_list   : NAME                                              { $$ = 1; }
            | name_list ',' NAME                                { $$ = $1 + 1; } ;
names_opt   : %empty                                            { $$ = 0; }
            | names ;
column_opt    : %empty {} | K_COLUMN ;
not_opt       : %empty {} | K_NOT ;
recursive_opt : %empty {} | K_RECURSIVE ;
temporary_opt : %empty {} | K_TEMPORARY ;
unique_opt    : %empty {} | K_UNIQUE ;
