// A token that takes text where the parser needs another. It wins in one of two ways:
//
//   by length    `>>` in A<B<C>>, NUM in 3-1, a regular expression in a / b / c
//   by order     INT before KEY, where a key may be all digits
//
// The scanner alone gives the suspects. Each is then put after a prefix of a sentence, and reported
// only if the parser's tables take the hidden tokens there, and do not take the hiding one.
#include "PatternText.h"
#include "Prefixes.h"
#include "anoa/Analysis/OpenChoices.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Words.h"
#include "anoa/Grammar/Overlaps.h"
#include "anoa/Tables/Tables.h"

#include "llvm/ADT/StringExtras.h"

#include <map>
#include <set>

namespace anoa::traps {
namespace {

struct Hiding {
  const Pattern* winner = nullptr;
  /// The tokens that `text` was meant to be.
  TokenString hidden;
  std::string text;
  /// Of `text`, what the winner takes.
  size_t length = 0;
};

bool isWordByte(char c) { return llvm::isAlnum(c) || c == '_' || !llvm::isASCII(c); }

class HidingSearch {
public:
  HidingSearch(const StudiedSpec& spec, Diagnostics& diagnostics)
      : spec(spec), grammar(spec.grammar), diagnostics(diagnostics), reported(grammar.noTokens()),
        prefixTokens(grammar.noTokens()) {
    for (RuleId rule : grammar.rules.ids())
      prefixTokens |= spec.syntax.guides.first[spec.syntax.net.machines[rule].initial];
  }

  void run() {
    std::optional<PatternDfa> overlaps = buildOverlapDfa(grammar);
    for (ModeId mode : grammar.modes.ids()) {
      if (overlaps)
        findTies(mode, *overlaps);
      for (TokenId token : spec.needed.elements())
        if (isMadeIn(mode, token))
          findLongerMatches(mode, {token}, spec.samples[token]);
    }
    if (suspects.empty())
      return;
    const SyntaxAnalysis& syntax = spec.syntax;
    PackedTables tables = packTables(grammar, planLrMachine(syntax.net, syntax.automaton), nullptr);
    Prefixes prefixes(syntax.net, grammar.entries.front(), budget);
    for (const auto& [token, hidings] : suspects)
      if (!budget.isSpent())
        for (const Prefixes::Prefix& prefix : prefixes.endingIn(token))
          tryAfter(tables.view(), prefix, hidings);
  }

private:
  static constexpr size_t MostSteps = 10000000;
  /// What a run of the matcher or the parser counts for.
  static constexpr size_t StepsPerRun = 20;
  /// As in `/ b /`.
  static constexpr size_t MostHiddenTokens = 3;

  bool isMadeIn(ModeId mode, TokenId token) {
    budget.spend(StepsPerRun);
    const Pattern* pattern = budget.isSpent() ? nullptr : spec.scanWhole(mode, spec.samples[token]);
    return pattern && pattern->token == token;
  }

  /// A pattern for no rule is there to be an error, and an action may know what it is doing.
  bool mayHide(const Pattern* pattern) const {
    return pattern && pattern->token && spec.needed.contains(pattern->token) && !pattern->action &&
           !pattern->isImplied;
  }

  /// People write `>>` for two brackets, but keep two prefix operators apart, as in `& &x`.
  bool isWrittenWithoutBlank(TokenId token) const {
    const std::string& text = spec.samples[token];
    return !prefixTokens.contains(token) || llvm::StringRef("()[]{}<>").contains(text.back());
  }

  void findLongerMatches(ModeId mode, const TokenString& tokens, const std::string& text) {
    for (TokenId next : spec.needed.elements()) {
      const std::string& sample = spec.samples[next];
      budget.spend();
      // Everyone knows that two words need a blank between them.
      if (sample.empty() || (isWordByte(text.back()) && isWordByte(sample.front())))
        continue;
      if (budget.isSpent())
        return;
      budget.spend(StepsPerRun);
      std::string longer = text + sample;
      StudiedSpec::Scan found = spec.scan(mode, longer);
      if (found.end <= text.size() && !found.isOpen)
        continue;
      TokenString hidden = tokens;
      hidden.push_back(next);
      Hiding hiding{found.pattern, hidden, longer, found.end};
      if (found.end > text.size() && mayHide(found.pattern) &&
          (found.pattern->token != tokens[0] || cutsLiteral(hiding)) &&
          (!found.pattern->isLiteral ||
           (found.end == longer.size() && isWrittenWithoutBlank(tokens[0]))))
        suspects[tokens[0]].push_back(std::move(hiding));
      if (found.isOpen && hidden.size() < MostHiddenTokens)
        findLongerMatches(mode, hidden, longer);
    }
  }

  /// If so, the spec counts on the order of their patterns, as with /\d+/ before /\w+/.
  bool areEverBothExpected(TokenId a, TokenId b) {
    budget.spend(spec.syntax.automaton.states.size());
    return llvm::any_of(spec.syntax.automaton.states, [&](const LrState& state) {
      return state.choice.on(a) && state.choice.on(b);
    });
  }

  void findTies(ModeId mode, const PatternDfa& overlaps) {
    std::set<std::pair<TokenId, TokenId>> seen;
    SampleTexts samples(overlaps.dfa, overlaps.dfa.starts);
    for (uint32_t state : samples.states()) {
      if (overlaps.matches[state].size() < 2 || budget.isSpent())
        continue;
      budget.spend(StepsPerRun);
      std::string text = samples.textOf(state);
      const Pattern* winner = spec.scanWhole(mode, text);
      if (!mayHide(winner) || winner->isLiteral)
        continue;
      // A pattern such as /true|false/ is a list of reserved words.
      std::optional<LengthRange> lengths = matchLengths(winner->regex);
      if (llvm::isAlpha(text[0]) && lengths && lengths->max != Unbounded)
        continue;
      for (uint32_t index : overlaps.matches[state]) {
        const Pattern& loser = grammar.patterns[PatternId(index)];
        // A last pattern for any one character is meant to get what the others leave.
        lengths = matchLengths(loser.regex);
        if (loser.mode == mode && loser.token != winner->token && lengths && lengths->max > 1 &&
            !budget.isSpent() && seen.emplace(winner->token, loser.token).second &&
            !areEverBothExpected(winner->token, loser.token))
          suspects[loser.token].push_back({winner, {loser.token}, text, text.size()});
      }
    }
  }

  /// Runs the parser on a stack of states. Each move is charged, since empty rules can call for
  /// exponentially many. False if it refuses a token, or the budget is spent.
  bool shift(const rt::Tables& tables, std::vector<uint32_t>& stack,
             llvm::ArrayRef<TokenId> tokens) {
    constexpr size_t StepsPerReduction = 4;
    budget.spend(StepsPerRun + stack.size());
    for (TokenId token : tokens) {
      uint32_t action = tables.action(stack.back(), token.index());
      for (; tables.is_reduce(action); action = tables.action(stack.back(), token.index())) {
        budget.spend(StepsPerReduction);
        if (budget.isSpent())
          return false;
        rt::Reduction reduction = tables.reduction(action);
        stack.resize(stack.size() -
                     rt::handle_length(tables, reduction, token.index(),
                                       [&](size_t i) { return stack[stack.size() - 1 - i]; }));
        stack.push_back(tables.go_to(stack.back(), reduction.machine));
      }
      if (action == 0)
        return false;
      stack.push_back(action);
    }
    return true;
  }

  void tryAfter(const rt::Tables& tables, const Prefixes::Prefix& prefix,
                llvm::ArrayRef<Hiding> hidings) {
    llvm::ArrayRef<TokenId> before = llvm::ArrayRef(prefix.tokens).drop_back();
    std::vector<uint32_t> start{tables.initial[0]};
    if (!shift(tables, start, before))
      return;
    auto takes = [&](llvm::ArrayRef<TokenId> tokens) {
      std::vector<uint32_t> stack = start;
      return shift(tables, stack, tokens);
    };
    const TokenSet& next = spec.syntax.guides.first[prefix.state];
    for (const Hiding& hiding : hidings) {
      budget.spend();
      if (budget.isSpent())
        return;
      TokenId winner = hiding.winner->token;
      if (reported.contains(winner) ||
          (hiding.hidden.size() > 1 && !next.contains(hiding.hidden[1])) || !takes(hiding.hidden))
        continue;
      bool isExpected = takes(winner);
      if (budget.isSpent())
        return;
      if (isExpected ? !cutsLiteral(hiding) : grammar.tokens[winner].isSoft)
        continue;
      StudiedSpec::Spelt spelt = spec.spell(before);
      std::string text = spelt.text + hiding.text;
      if (spec.scan(spelt.mode, text, spelt.text.size()).pattern != hiding.winner ||
          !spec.scansAsSpelt(spelt, text))
        continue;
      Message& warning = report(hiding, text, isExpected);
      if (isExpected)
        addCure(warning, stopBefore(hiding),
                fmt::format("do not let it end in {}",
                            quoteSample(hiding.text.substr(hiding.length - 1, 1))));
      else
        cureBySoftening(warning, winner);
    }
  }

  void cureBySoftening(Message& warning, TokenId token) {
    std::string line = fmt::format("%soft {};", grammar.nameOf(token));
    if (!grammar.layout)
      return addCure(warning, spec.declare(line));
    constexpr size_t StepsPerState = 100;
    budget.spend(grammar.exprs.size() + StepsPerState * spec.scanner.dfa.states.size());
    Grammar softened = grammar;
    softened.tokens[token].isSoft = true;
    Diagnostics ignored;
    std::optional<ScannerDfa> scanner = buildScanner(softened, ignored);
    if (!scanner || !scanner->soft->hideBlanks.contains(token))
      return addCure(warning, spec.declare(line));
    addCure(warning, std::nullopt,
            fmt::format("keep it from matching {}, which under %layout a soft token may not, and "
                        "add {}",
                        quoteSample(scanner->soft->hideBlanks.at(token).first), line));
  }

  /// Whether the winner ends inside a sign, as `1.` does in `1..2`.
  bool cutsLiteral(const Hiding& hiding) const {
    return hiding.hidden.size() == 2 && !hiding.winner->isLiteral &&
           grammar.tokens[hiding.hidden[1]].literal && hiding.length < hiding.text.size() &&
           isSign(hiding.text[hiding.length - 1]) && isSign(hiding.text[hiding.length]);
  }

  /// Only the texts that end in the sign get the lookahead. Any other would back up to meet it, as
  /// `1.5` would to `1.` in `1.5..2`.
  std::optional<Fix> stopBefore(const Hiding& hiding) const {
    const Pattern& pattern = *hiding.winner;
    llvm::StringRef source = spec.sources.text(pattern.span);
    Span inner{pattern.span.begin + 1, pattern.span.begin + source.rfind('/')};
    std::optional<SplitPattern> split =
        splitByLastSign(grammar, spec.sources, pattern.regex, hiding.text[hiding.length - 1]);
    if (!split || pattern.context.isConditional() || pattern.modeSwitch != Pattern::Switch::None)
      return std::nullopt;
    uint32_t next = static_cast<unsigned char>(hiding.text[hiding.length]);
    std::string text = fmt::format("{}(?!{})", split->endingInSign,
                                   spellLetters(grammar, {{next, next}}).value_or(""));
    if (!split->others.empty())
      text = fmt::format("{}{}; %token {} = /{}", split->others, source.substr(source.rfind('/')),
                         grammar.nameOf(pattern.token), text);
    return spec.rewrite(pattern, inner, text);
  }

  Message& report(const Hiding& hiding, llvm::StringRef text, bool isExpected) {
    reported.insert(hiding.winner->token);
    return diagnostics.warning({"hidden-token"}, hiding.winner->span,
                               "{} hides {}: in {} it takes {}{}", spec.describe(*hiding.winner),
                               grammar.nameOf(hiding.hidden[isExpected ? 1 : 0]), quoteSample(text),
                               quoteSample(hiding.text.substr(0, hiding.length)),
                               isExpected ? "" : ", though it cannot stand there");
  }

  const StudiedSpec& spec;
  const Grammar& grammar;
  Diagnostics& diagnostics;
  Budget budget{MostSteps};
  TokenSet reported;
  /// Those that begin some rule.
  TokenSet prefixTokens;
  /// By the first hidden token.
  std::map<TokenId, std::vector<Hiding>> suspects;
};

} // namespace

void findHiddenTokens(const StudiedSpec& spec, Diagnostics& diagnostics) {
  // With open conflicts, the tables refuse tokens that the grammar allows.
  if (spec.syntax.conflictsAreExpected && spec.syntax.circularDerivations.empty() &&
      !needsLookahead(spec.syntax.automaton))
    HidingSearch(spec, diagnostics).run();
}

} // namespace anoa::traps
