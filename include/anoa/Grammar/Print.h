// A grammar as .anoa text that reads back to the same grammar.
//
// Names that a spec cannot hold, such as Bison's `$@1` or `if-stmt`, are respelled, and those of
// printGrammar are kept distinct. Brackets are added wherever the tree needs them, so a rewritten
// grammar need not keep the reader's habit of wrapping each group in a Sequence.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Sources.h"

namespace anoa {

enum class Blocks { Keep, Drop };

/// `'text'`, with the escapes that a literal needs. Bytes that are not UTF-8 become `\xHH`.
std::string quoteLiteral(llvm::StringRef text, char quote = '\'');

/// On one line, unless a block has several: `a=term ('+' term)*`. Dropping blocks keeps labels.
std::string printExpr(const Grammar& grammar, ExprId expr, Blocks blocks = Blocks::Drop);

/// `name : x | y ;` or a `%machine`, with a line for each alternative if one line would be long.
/// There is no newline at the end.
std::string printRule(const Grammar& grammar, RuleId rule, Blocks blocks = Blocks::Drop);

/// Every declaration and rule. Patterns are copied from `source`, the file that the grammar was
/// read from; without it they are written from their Regex. Dropping blocks also drops attributes.
std::string printGrammar(const Grammar& grammar, const Sources* source = nullptr,
                         Blocks blocks = Blocks::Keep);

} // namespace anoa
