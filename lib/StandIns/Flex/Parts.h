// The parts of a Flex scanner that depend on its file. Templates/ has the rest.
#pragma once

#include "anoa/Reader/FlexScanner.h"
#include "anoa/Support/Template.h"

#include <set>

namespace anoa::flex {

/// The user's code, with a #line unless the options forbid it.
void writeUserCode(CodeWriter& out, const Code& code, const FlexFile& file, const Sources& source);

/// The rules whose actions do nothing, and that need nothing done for them.
std::set<uint32_t> findIdleRules(const FlexFile& file, const FlexScanner& scanner,
                                 const Sources& source);

/// The cases of the switch in yylex. Each of `labelled` gets a label too.
void writeActions(CodeWriter& out, const FlexFile& file, const FlexScanner& scanner,
                  const Sources& source, const std::set<uint32_t>& labelled);

/// yyget_text, yyset_in and so on.
void declareAccessors(CodeWriter& out, const FlexOptions& options, const Template& names);
void defineAccessors(CodeWriter& out, const FlexOptions& options, const Template& names);
/// The macros that give every external name its prefix.
void writeRenames(CodeWriter& out, const FlexOptions& options);

} // namespace anoa::flex
