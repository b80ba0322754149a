// A Flex scanner's goto graph as C: a label for each state, and a goto for each move.
//
//   yy_to_7:                                  a move enters here, and consumes its byte
//     yy_c = (unsigned char) *++yy_cp;
//   yy_in_7:                                  a start, or a state that acts like this one, here
//     if (yy_c >= '0' && yy_c <= '9') goto yy_to_7;
//     if (yy_c == 0) goto yy_slow;
//     goto yy_rule_3;
//
// The code handles only the usual case. At a NUL, which may be the end of the buffer, and wherever
// it would have to back up, it leaves the whole token to the tables.
#pragma once

#include "anoa/Automata/FoldKeywords.h"
#include "anoa/Reader/FlexScanner.h"

#include <set>

namespace anoa::flex {

struct DirectCode {
  std::string text;
  /// `yy_byte_sets`, in rows of 256. Each bit of an entry is one set.
  std::vector<uint32_t> byteSets;
  /// The rules whose labels `text` jumps to.
  std::set<uint32_t> rules;
  bool hasVectorLoops = false;
  /// Its tags are the numbers of rules.
  std::optional<KeywordTable> keywords;
};

/// A match of one of `idleRules` goes straight on to the next token. Gives nothing if the code
/// would take a C compiler too long.
std::optional<DirectCode> writeDirectCode(const FlexFile& file, const FlexScanner& scanner,
                                          const std::set<uint32_t>& idleRules);

} // namespace anoa::flex
