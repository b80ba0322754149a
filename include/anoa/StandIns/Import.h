// From a Bison grammar and its Flex scanner to one spec of the syntax and the tokens.
//
//   list : NUM | list ',' NUM { ... } ;        %token NUM = /[0-9]+/;
//   [0-9]+   { ...; return NUM; }              list : NUM % ',' ;
//   .        { return yytext[0]; }
//
// C is only searched for what it returns and which start condition it enters. Whatever is left
// behind or guessed gets a warning.
#pragma once

#include "anoa/Reader/BisonFile.h"
#include "anoa/Reader/FlexFile.h"
#include "anoa/Support/Diagnostics.h"

namespace anoa {

/// Both files must lie in the same Sources. Gives nothing after an error.
std::optional<Grammar> importGrammar(const BisonFile& parser, const FlexFile& scanner,
                                     Diagnostics& diagnostics);

} // namespace anoa
