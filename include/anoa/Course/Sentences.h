// The sentences of a grammar's first entry rule, in its bare syntax: precedence is ignored, and no
// sentence holds `error`. Lengths count tokens.
//
// A sentence is written as an input for `anoa parse`: as text if the grammar has a pattern for
// every token, and otherwise as names of tokens.
#pragma once

#include "anoa/Course/WordList.h"
#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

namespace anoa::course {

/// For listing and comparing. The work for one length grows with its square, even if it has no
/// sentence.
constexpr size_t LongestListedSentence = 200;

enum class SentenceForm { Text, Names };

/// Shortest first, and then in the order of their tokens' names. Warns if the search passes its
/// bound before the list is complete. These functions give nothing after an error.
std::optional<std::vector<std::string>> shortestSentences(const Grammar& grammar, ListBounds bounds,
                                                          SentenceForm form,
                                                          Diagnostics& diagnostics);

/// `bounds.limit` sentences, which are the same for a seed on every machine. They are no longer
/// than `bounds.maxLength`, unless every sentence is.
std::optional<std::vector<std::string>> randomSentences(const Grammar& grammar, ListBounds bounds,
                                                        uint64_t seed, SentenceForm form,
                                                        Diagnostics& diagnostics);

/// Looks for a shortest sentence that only one grammar has. Literals match by their text, and other
/// tokens by name. If the search passes its bound, the checked length is below `maxLength`.
std::optional<Comparison> compareGrammars(const Grammar& first, const Grammar& second,
                                          size_t maxLength, Diagnostics& aboutFirst,
                                          Diagnostics& aboutSecond);

} // namespace anoa::course
