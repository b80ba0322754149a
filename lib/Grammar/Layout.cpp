#include "anoa/Grammar/Layout.h"

#include "anoa/Automata/RegexOps.h"
#include "anoa/Support/HornClauses.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringRef.h"

#include <algorithm>
#include <numeric>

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

/// The brackets that every text of `regex` opens, less those that it closes. What varies counts 0.
int countBrackets(const Regex& regex, llvm::DenseMap<const Regex*, int>& done) {
  constexpr int MostBrackets = 50;
  if (auto known = done.find(&regex); known != done.end())
    return known->second;
  llvm::SmallVector<int> counts;
  for (const RegexRef& child : regex.children)
    counts.push_back(countBrackets(*child, done));
  int64_t count = isOneOf(regex, "([{") - isOneOf(regex, ")]}");
  if (regex.kind == Regex::Kind::Sequence)
    count = std::accumulate(counts.begin(), counts.end(), count);
  else if (regex.kind == Regex::Kind::Choice && !counts.empty() && llvm::all_equal(counts))
    count = counts.front();
  else if (regex.kind == Regex::Kind::Repeat && regex.min == regex.max)
    count = int64_t{counts.front()} * regex.min;
  return done[&regex] = static_cast<int>(std::clamp<int64_t>(count, -MostBrackets, MostBrackets));
}

/// The tokens that a sentence can have with none of `partners` after them, or before them.
TokenSet findUnpaired(const Grammar& grammar, const Net& net, const TokenSet& partners,
                      bool looksAhead) {
  // With no partner on the way: from a state to the end of its rule, and on to the end of the
  // sentence; and from the start of the sentence to a state.
  enum Kind { EndsRule, EndsSentence, IsReached, KindCount };
  auto fact = [](Kind kind, StateId state) -> HornClauses::Fact {
    return KindCount * state.index() + kind;
  };
  HornClauses facts(KindCount * net.states.size());
  HornClauses::Fact firstReturn = facts.addFacts(net.machines.size());
  auto returnsToEnd = [&](RuleId rule) -> HornClauses::Fact { return firstReturn + rule.index(); };
  for (RuleId entry : grammar.entries) {
    facts.add(returnsToEnd(entry));
    facts.add(fact(IsReached, net.machines[entry].initial));
  }
  for (StateId id : net.states.ids()) {
    const NetState& state = net.states[id];
    if (state.isFinal())
      facts.add(fact(EndsRule, id));
    facts.add(fact(EndsSentence, id), {fact(EndsRule, id), returnsToEnd(state.machine)});
    for (const Arc& arc : state.arcs) {
      if (arc.symbol.isRule()) {
        StateId callee = net.machines[arc.symbol.rule()].initial;
        facts.add(fact(EndsRule, id), {fact(EndsRule, callee), fact(EndsRule, arc.target)});
        facts.add(fact(IsReached, arc.target), {fact(EndsRule, callee), fact(IsReached, id)});
        facts.add(fact(IsReached, callee), fact(IsReached, id));
        facts.add(returnsToEnd(arc.symbol.rule()), fact(EndsSentence, arc.target));
      } else if (arc.symbol != ErrorToken && !partners.contains(arc.symbol.token())) {
        facts.add(fact(EndsRule, id), fact(EndsRule, arc.target));
        facts.add(fact(IsReached, arc.target), fact(IsReached, id));
      }
    }
  }
  TokenSet unpaired = grammar.noTokens();
  for (StateId id : net.states.ids())
    for (const Arc& arc : net.states[id].arcs)
      if (arc.symbol.isToken() &&
          facts.holds(looksAhead ? fact(EndsSentence, arc.target) : fact(IsReached, id)))
        unpaired.insert(arc.symbol.token());
  return unpaired;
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

IdVector<TokenId, int> findLayoutBrackets(const Grammar& grammar, const Net& net) {
  IdVector<TokenId, int> counts(grammar.tokens.size());
  TokenSet openers = grammar.noTokens();
  TokenSet closers = openers;
  TokenSet certain = openers;
  llvm::DenseMap<const Regex*, int> done;
  for (const Pattern& pattern : grammar.patterns) {
    // The regex of a delimited text is only its opening.
    int count = pattern.context.delimited ? 0 : countBrackets(*pattern.regex, done);
    if (!pattern.token || count == 0 || counts[pattern.token] != 0)
      continue;
    counts[pattern.token] = count;
    (count > 0 ? openers : closers).insert(pattern.token);
    if (pattern.regex->kind == Regex::Kind::Letters ||
        pattern.modeSwitch == (count > 0 ? Pattern::Switch::Push : Pattern::Switch::Pop))
      certain.insert(pattern.token);
  }
  // A closer that drops out may leave an opener with no partner, so those are tried again.
  for (bool ofOpeners : {true, false, true})
    if (TokenSet& tried = ofOpeners ? openers : closers; !tried.isSubsetOf(certain))
      tried =
          tried - (findUnpaired(grammar, net, ofOpeners ? closers : openers, ofOpeners) - certain);
  for (TokenId token : grammar.tokens.ids())
    if (closers.empty() || (!openers.contains(token) && !closers.contains(token)))
      counts[token] = 0;
  return counts;
}

} // namespace anoa
