#include "anoa/Grammar/Layout.h"

#include "anoa/Automata/RegexOps.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringRef.h"

namespace anoa {
namespace {

bool hasOnlyBlanks(const RegexRef& regex) {
  bool hasOthers = false;
  mapLetters(regex, [&](const Regex& leaf) {
    for (LetterRange range : leaf.letters)
      hasOthers |= range != LetterRange{' ', ' '} && (range.low < '\t' || range.high > '\r');
    return std::make_shared<const Regex>(leaf);
  });
  return !hasOthers;
}

RegexRef withoutLineEnds(const Regex& blanks) {
  LetterSet letters;
  for (LetterRange kept : {LetterRange{'\t', '\t'}, {'\v', '\f'}, {' ', ' '}})
    for (LetterRange range : blanks.letters)
      if (range.low <= kept.high && range.high >= kept.low)
        letters.push_back({std::max(range.low, kept.low), std::min(range.high, kept.high)});
  return makeLetters(std::move(letters), blanks.span);
}

/// Fragments make a regex a graph, so each node is done once.
RegexRef leaveLineEnds(const RegexRef& regex, llvm::DenseMap<const Regex*, RegexRef>& done) {
  if (RegexRef known = done.lookup(regex.get()))
    return known;
  RegexRef result = regex;
  if (hasOnlyBlanks(regex)) {
    result = mapLetters(regex, withoutLineEnds);
  } else if (regex->kind == Regex::Kind::Choice ||
             (regex->kind == Regex::Kind::Repeat && regex->min <= 1)) {
    Regex copy = *regex;
    for (RegexRef& child : copy.children)
      child = leaveLineEnds(child, done);
    result = std::make_shared<const Regex>(std::move(copy));
  }
  return done[regex.get()] = result;
}

bool isOneOf(const Regex& regex, llvm::StringRef brackets) {
  const LetterSet& letters = regex.letters;
  return regex.kind == Regex::Kind::Letters && letters.size() == 1 &&
         letters[0].low == letters[0].high && llvm::is_contained(brackets, letters[0].low);
}

const Regex& edgeOf(const Regex* regex, bool isLast) {
  while (regex->kind == Regex::Kind::Sequence && !regex->children.empty())
    regex = (isLast ? regex->children.back() : regex->children.front()).get();
  return *regex;
}

} // namespace

llvm::StringRef describeLineToken(const LineTokens& tokens, TokenId token) {
  return token == tokens.newline  ? "end of line"
         : token == tokens.indent ? "indented line"
                                  : "end of block";
}

Pattern lineEndPattern(TokenId newline, Span span) {
  RegexRef lineFeed = makeLetter('\n');
  return {.regex =
              makeChoice({lineFeed, makeSequence({makeLetter('\r'), makeRepeat(lineFeed, 0, 1)})}),
          .token = newline,
          .isImplied = true,
          .span = span};
}

RegexRef leavingLineEnds(const RegexRef& regex) {
  llvm::DenseMap<const Regex*, RegexRef> done;
  return leaveLineEnds(regex, done);
}

LayoutBrackets findLayoutBrackets(const Grammar& grammar) {
  LayoutBrackets brackets{grammar.noTokens(), grammar.noTokens()};
  for (const Pattern& pattern : grammar.patterns) {
    const Regex& regex = *pattern.regex;
    bool pushes = pattern.modeSwitch == Pattern::Switch::Push;
    bool pops = pattern.modeSwitch == Pattern::Switch::Pop;
    if (pattern.token && isOneOf(pushes ? edgeOf(&regex, /*isLast=*/true) : regex, "([{"))
      brackets.openers.insert(pattern.token);
    else if (pattern.token && isOneOf(pops ? edgeOf(&regex, /*isLast=*/false) : regex, ")]}"))
      brackets.closers.insert(pattern.token);
  }
  if (brackets.closers.empty())
    brackets.openers = grammar.noTokens();
  return brackets;
}

} // namespace anoa
