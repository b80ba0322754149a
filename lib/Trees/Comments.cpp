#include "anoa/Trees/Comments.h"

#include "llvm/ADT/DenseMap.h"

namespace anoa {

/// Fragments make a regex a graph, so each node is done once.
static bool matchesBlanks(const Regex& regex, llvm::DenseMap<const Regex*, bool>& known) {
  if (auto found = known.find(&regex); found != known.end())
    return found->second;
  auto matches = [&](const RegexRef& part) { return matchesBlanks(*part, known); };
  auto hasBlank = [](LetterRange range) {
    return (range.low <= ' ' && range.high >= ' ') || (range.low <= '\r' && range.high >= '\t');
  };
  bool result = regex.kind == Regex::Kind::Letters    ? llvm::any_of(regex.letters, hasBlank)
                : regex.kind == Regex::Kind::Sequence ? llvm::all_of(regex.children, matches)
                : regex.kind == Regex::Kind::Choice   ? llvm::any_of(regex.children, matches)
                                                    : regex.min == 0 || matches(regex.children[0]);
  return known[&regex] = result;
}

bool hasPlainComments(const Grammar& grammar) {
  llvm::DenseMap<const Regex*, bool> known;
  return grammar.modes.size() == 1 && llvm::none_of(grammar.patterns, [&](const Pattern& pattern) {
           return pattern.action || pattern.isMore ||
                  (pattern.isComment && matchesBlanks(*pattern.regex, known));
         });
}

} // namespace anoa
