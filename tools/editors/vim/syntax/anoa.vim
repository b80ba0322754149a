" Syntax of .anoa specs, with C++ in their blocks.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax include @anoaCpp syntax/cpp.vim
unlet! b:current_syntax

syntax match anoaOperator /[:|*+?^%=]\|::=\|->\|→\|\.\./
syntax match anoaNumber /\<\d\+\>/
syntax match anoaRule /\<\h\w*\ze\s*\%(:\|->\|→\)/
syntax match anoaLabel /\<\h\w*\ze=/
syntax match anoaTypeName /#\h\w*/
syntax match anoaEmpty /ε/
syntax keyword anoaEmpty error
syntax match anoaKeyword /\<\%(push\|pop\|switch\)\>\ze\s*[(;{]\|\<\%(initial\|final\)\ze\s\+\d/
syntax match anoaDirective /%\h\w*/
syntax match anoaDirective /%\%(syn\|inh\|param\)\>/ nextgroup=anoaType skipwhite
syntax match anoaDirective /%\%(mode\|machine\)\>/ nextgroup=anoaHeading skipwhite
syntax match anoaHeading /\%(\h\w*\>\_s*\)\+{/ contained
syntax region anoaType start=/</ skip=/->/ end=/>/ contained contains=anoaType oneline

syntax match anoaLiteral /'\%([^'\\]\|\\.\)*'\%(i\>\)\=\|"\%([^"\\]\|\\.\)*"\%(i\>\)\=/
syntax match anoaPattern ~/\%([^/[\\]\|\\.\|\[\%([^]\\]\|\\.\)*\]\)\+/\%([ism]\+\>\)\=~
syntax match anoaComment ~//.*~ contains=@Spell
syntax region anoaComment start=~/\*~ end=~\*/~ contains=@Spell

syntax match anoaAttribute /\$\$\|@\$\|[$@]\h\w*/ containedin=anoaCode,cParen,cBracket,cBlock
syntax region anoaCode matchgroup=anoaBrace start=/{/ end=/}/ contains=@anoaCpp,anoaInclude,anoaCode
" In `%source { #include <cmath> }` the directive does not begin its line.
syntax match anoaInclude /#include\s*<[^>]*>/ contained

syntax sync fromstart

highlight default link anoaAttribute Special
highlight default link anoaBrace Delimiter
highlight default link anoaComment Comment
highlight default link anoaDirective PreProc
highlight default link anoaEmpty Constant
highlight default link anoaInclude Include
highlight default link anoaKeyword Keyword
highlight default link anoaLabel Identifier
highlight default link anoaLiteral String
highlight default link anoaNumber Number
highlight default link anoaOperator Operator
highlight default link anoaPattern String
highlight default link anoaRule Function
highlight default link anoaType Type
highlight default link anoaTypeName Type

let b:current_syntax = 'anoa'
