// Rules as text, for Print.cpp.
#pragma once

#include "anoa/Grammar/Print.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace anoa {

/// Whether a token goes by its quoted text, having no name of its own.
bool isWrittenAsLiteral(const Token& token);

/// The symbol as a spec can write it. Two symbols may come out alike.
std::string spellSymbol(const Grammar& grammar, Symbol symbol);

std::string printRuleWith(const Grammar& grammar, RuleId rule, Blocks blocks,
                          llvm::function_ref<std::string(Symbol)> spell);

} // namespace anoa
