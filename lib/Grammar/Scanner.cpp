#include "anoa/Grammar/Scanner.h"

#include "SoftTokens.h"
#include "anoa/Automata/PatternList.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Automata/Words.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/StringExtras.h"

#include <algorithm>

namespace anoa {
namespace {

/// The patterns in the order in which they win ties.
struct RankedPatterns {
  std::vector<PatternId> ids;
  PatternList list;
};

RankedPatterns rankPatterns(const Grammar& grammar, const IdSet<PatternId>& leftOut) {
  RankedPatterns ranked;
  ranked.list.starts.resize(grammar.modes.size());
  for (bool literals : {true, false}) {
    for (PatternId id : grammar.patterns.ids()) {
      const Pattern& pattern = grammar.patterns[id];
      if (pattern.isLiteral != literals || leftOut.contains(id))
        continue;
      ranked.list.starts[pattern.mode.index()].push_back(ranked.ids.size());
      ranked.list.patterns.push_back(grammar.matchesBytes ? pattern.regex : toUtf8(pattern.regex));
      ranked.list.contexts.push_back(pattern.context);
      ranked.ids.push_back(id);
    }
  }
  return ranked;
}

ScannerDfa finishScanner(const PatternDfa& automaton, const RankedPatterns& ranked) {
  Dfa dfa = minimizePatternDfa(automaton.dfa);
  auto rename = [&](uint32_t& tag) { tag = tag == NotFinal ? tag : ranked.ids[tag].index(); };
  for (Dfa::State& state : dfa.states) {
    rename(state.tag);
    llvm::for_each(state.fallbacks, rename);
    for (Dfa::Cut& cut : state.cuts)
      rename(cut.tag);
  }
  return {std::move(dfa)};
}

std::string describePattern(const Grammar& grammar, const Pattern& pattern) {
  return pattern.token       ? "token " + grammar.tokens[pattern.token].name
         : pattern.isComment ? "the %comment pattern"
                             : "the %skip pattern";
}

bool mentionsName(llvm::StringRef code, llvm::StringRef name) {
  auto isNameAt = [&](size_t i) {
    return i < code.size() && (llvm::isAlnum(code[i]) || code[i] == '_');
  };
  for (size_t at = code.find(name); at != llvm::StringRef::npos; at = code.find(name, at + 1))
    if (!isNameAt(at - 1) && !isNameAt(at + name.size()))
      return true;
  return false;
}

class PatternChecker {
public:
  PatternChecker(const Grammar& grammar, const RankedPatterns& ranked, const PatternDfa& automaton,
                 Diagnostics& diagnostics)
      : grammar(grammar), ranked(ranked), automaton(automaton), diagnostics(diagnostics),
        winners(grammar.patterns.size()), unmade(grammar.noTokens()) {
    for (const Expr& expr : grammar.exprs)
      if (expr.kind == Expr::Kind::Symbol && expr.symbol.isToken())
        unmade.insert(expr.symbol.token());
    for (const std::vector<uint32_t>& matches : automaton.matches)
      for (PatternId id : contenders(grammar, ranked.ids, matches))
        winners.insert(id);
    for (PatternId id : winners.elements()) {
      const Pattern& pattern = grammar.patterns[id];
      if (pattern.token)
        unmade.erase(pattern.token);
      if (pattern.original)
        winners.insert(pattern.original);
      if (pattern.action)
        actions += pattern.action->text + '\n';
    }
  }

  void run() {
    IdVector<PatternId, std::optional<HiddenPattern>> hidden(grammar.patterns.size());
    for (const HiddenPattern& each : findHiddenPatterns(automaton, ranked.ids.size()))
      hidden[ranked.ids[each.pattern]] = each;
    // A shared pattern is of use if it wins in one of its modes.
    for (PatternId id : grammar.patterns.ids())
      if (!grammar.patterns[id].isImplied && !grammar.patterns[id].original)
        check(id, winners.contains(id) ? std::nullopt : hidden[id]);
  }

private:
  void check(PatternId id, const std::optional<HiddenPattern>& hidden) {
    const Pattern& pattern = grammar.patterns[id];
    std::string what = describePattern(grammar, pattern);
    std::optional<LengthRange> lengths = matchLengths(pattern.regex);
    if (lengths && lengths->max == 0) {
      diagnostics.error({"empty-match"}, pattern.span, "{} matches only the empty text", what);
    } else if (hidden) {
      const Pattern& winner = grammar.patterns[ranked.ids[hidden->winner]];
      std::string winnerName = describePattern(grammar, winner);
      reportUseless(pattern, fmt::format("{} can never match: {}, for one, is taken by {}", what,
                                         quoteSample(hidden->sample), winnerName))
          .notes.push_back({winner.span, winner.isLiteral && !pattern.isLiteral
                                             ? "a literal wins a tie with a pattern"
                                             : "the earlier declaration wins a tie; move the more "
                                               "specific one first"});
    } else if (!winners.contains(id)) {
      reportUseless(pattern, what + (pattern.regex->hasLazy && lengths && lengths->min == 0
                                         ? " can never match: its lazy repetition stops at once"
                                         : " can never match: no text fits it"));
    } else if (lengths->min == 0) {
      diagnostics.warning({"empty-match"}, pattern.span,
                          "{} also fits the empty text, but a match always has at least one "
                          "character; write '+' for '*' to say so",
                          what);
    }
  }

  /// It is an error only if some rule can then never match.
  Diagnostic& reportUseless(const Pattern& pattern, std::string message) {
    bool isNeeded = pattern.token && unmade.contains(pattern.token) &&
                    !mentionsName(actions, grammar.tokens[pattern.token].name);
    return diagnostics.add(
        {"token-never-matches"},
        {isNeeded ? Severity::error : Severity::warning, pattern.span, std::move(message), {}});
  }

  const Grammar& grammar;
  const RankedPatterns& ranked;
  const PatternDfa& automaton;
  Diagnostics& diagnostics;
  IdSet<PatternId> winners;
  /// Tokens that rules use and that no pattern makes.
  TokenSet unmade;
  /// The code of every scanner action that can run.
  std::string actions;
};

} // namespace

std::optional<ScannerDfa> buildScanner(const Grammar& grammar, Diagnostics& diagnostics) {
  RankedPatterns ranked = rankPatterns(grammar, IdSet<PatternId>(grammar.patterns.size()));
  auto built = buildPatternDfa(ranked.list);
  if (const auto* oversized = std::get_if<OversizedPattern>(&built)) {
    const Pattern& pattern = grammar.patterns[ranked.ids[oversized->pattern]];
    diagnostics.error({"scanner-limit"}, pattern.span,
                      "{} makes the scanner too large (the limit is {} states); use smaller "
                      "repetition counts, or match less and check the rest in an equation",
                      describePattern(grammar, pattern), limits::ScannerStates);
    return std::nullopt;
  }
  const auto& automaton = std::get<PatternDfa>(built);
  PatternChecker(grammar, ranked, automaton, diagnostics).run();
  ScannerDfa scanner = finishScanner(automaton, ranked);
  auto firstSoft = llvm::find_if(grammar.tokens, [](const Token& token) { return token.isSoft; });
  if (firstSoft == grammar.tokens.end())
    return scanner;
  std::optional<SoftTokens> soft = studySoftTokens(grammar, ranked.ids, automaton);
  if (!soft) {
    diagnostics.error({"scanner-limit"}, firstSoft->span,
                      "the soft tokens make the scanner too large (the limit is {} states)",
                      limits::ScannerStates);
    return std::nullopt;
  }
  if (grammar.layout)
    checkSoftTokensInLines(grammar, *soft, diagnostics);
  scanner.soft = std::make_shared<SoftTokens>(std::move(*soft));
  return scanner;
}

std::optional<ScannerDfa> buildScannerWithout(const Grammar& grammar,
                                              const IdSet<PatternId>& leftOut) {
  RankedPatterns ranked = rankPatterns(grammar, leftOut);
  auto built = buildPatternDfa(ranked.list);
  if (const auto* automaton = std::get_if<PatternDfa>(&built))
    return finishScanner(*automaton, ranked);
  return std::nullopt;
}

void addPatternsForNames(Grammar& grammar) {
  grammar.matchesBytes = true;
  grammar.modes.add({"main"});
  for (TokenId id : llvm::drop_begin(grammar.tokens.ids(), ErrorToken.index() + 1)) {
    const Token& token = grammar.tokens[id];
    if (token.precedenceOnly || token.literal == "")
      continue;
    grammar.patterns.add(
        {.regex = literalRegex(token.literal.value_or(token.name), {.bytes = true}),
         .token = id,
         .isLiteral = true,
         .span = token.span});
  }
  grammar.patterns.add(impliedBlanks());
}

Pattern impliedBlanks() {
  // One character at a time, so that a token such as '\n' is never swallowed by a longer match.
  return {.regex = makeLetters({{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}}), .isImplied = true};
}

IdVector<TokenId, std::optional<std::string>> sampleTexts(const Grammar& grammar,
                                                          const ScannerDfa& scanner) {
  IdVector<TokenId, std::optional<std::string>> texts;
  for (const Token& token : grammar.tokens)
    texts.add(token.literal);
  SampleTexts samples(scanner.dfa, scanner.dfa.starts);
  for (uint32_t state : samples.states())
    for (uint32_t tag : scanner.dfa.states[state].tags())
      if (const Pattern& pattern = grammar.patterns[PatternId(tag)];
          pattern.token && !texts[pattern.token])
        texts[pattern.token] =
            pattern.context.delimited ? pattern.context.delimited->sample : samples.textOf(state);
  if (!scanner.soft)
    return texts;
  // A token may have only texts that a soft one takes from it.
  IdVector<TokenId, std::optional<std::string>> apart = sampleTexts(grammar, scanner.soft->apart);
  for (TokenId token : grammar.tokens.ids())
    if (!texts[token])
      texts[token] = std::move(apart[token]);
  return texts;
}

} // namespace anoa
