// A grammar as .anoa text that reads back to the same grammar.
//
// Names that a spec cannot hold, such as Bison's `$@1` or `if-stmt`, are respelled, and those of
// printGrammar are kept distinct. Brackets are added wherever the tree needs them, so a rewritten
// grammar need not keep the reader's habit of wrapping each group in a Sequence.
//
// After useCourseNotation, Grammar::nameOf, printExpr and printRule write as a textbook does:
//
//   E_tail : '+' T E_tail | %empty ;      E_tail → + T E_tail | ε
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Sources.h"

namespace anoa {

enum class Blocks { Keep, Drop };

/// `'text'`, with the escapes that a literal needs. Bytes that are not UTF-8 become `\xHH`.
std::string quoteLiteral(llvm::StringRef text, char quote = '\'');

/// As a pattern writes it. One of `special` gets a backslash.
std::string printPatternLetter(uint32_t letter, llvm::StringRef special);
/// What stands between the brackets of a class: `0-9_`.
std::string printLetterRanges(const LetterSet& letters);
/// `name` with `_` for each run of characters that a name cannot hold.
std::string respell(llvm::StringRef name);

/// A literal loses its quotes, unless it would then look like another symbol, or like `ε` or `$`.
void useCourseNotation(Grammar& grammar);
void useSpecNotation(Grammar& grammar);

/// Which terminals get quotes, beside those that need them in any case. The last also writes
/// options and stars as powers, which no reader takes for terminals.
enum class Quotes { Fewest, Signs, All, AllWithPowers };

/// A line for each rule, the first entry rule first. None may be drawn. With too few quotes this
/// may read back as another grammar; printCourseGrammar chooses them.
std::string printCourseRules(const Grammar& grammar, Quotes quotes);

/// On one line, unless a block has several: `a=term ('+' term)*`. Dropping blocks keeps labels.
std::string printExpr(const Grammar& grammar, ExprId expr, Blocks blocks = Blocks::Drop);

/// `name : x | y ;` or a `%machine`, with a line for each alternative if one line would be long.
/// There is no newline at the end.
std::string printRule(const Grammar& grammar, RuleId rule, Blocks blocks = Blocks::Drop);

/// Always a spec, with every declaration and rule. Patterns are copied from `source`, the file that
/// the grammar was read from; without it they are written from their Regex. Dropping blocks also
/// drops attributes.
std::string printGrammar(const Grammar& grammar, const Sources* source = nullptr,
                         Blocks blocks = Blocks::Keep);

/// What follows a pattern in its declaration: ` -> push(string) { ++depth; }`.
std::string printEffects(const Grammar& grammar, const Pattern& pattern);

} // namespace anoa
