#include "SoftTokens.h"

#include "anoa/Automata/Words.h"

#include "llvm/ADT/SetVector.h"

namespace anoa {
namespace {

bool isSoftPattern(const Grammar& grammar, PatternId id) {
  TokenId token = grammar.patterns[id].token;
  return token && grammar.tokens[token].isSoft;
}

/// Whether it may leave a text that it fits to another pattern.
bool mayGiveWay(const Grammar& grammar, PatternId id) {
  return isSoftPattern(grammar, id) || grammar.patterns[id].context.isConditional();
}

llvm::SmallVector<uint32_t> successorsOf(const Dfa::State& state) {
  llvm::SmallVector<uint32_t> targets;
  for (const LetterArc& arc : state.arcs)
    targets.push_back(arc.target);
  for (Dfa::Cut cut : state.cuts)
    targets.push_back(cut.target);
  return targets;
}

/// For each state, the patterns that the text up to it can be left to. A shorter match counts as
/// long as all longer ones may give way. A delimited text always does, since it goes on beyond the
/// automaton.
std::vector<IdSet<PatternId>> findReadings(const Grammar& grammar, const Dfa& dfa,
                                           llvm::ArrayRef<std::vector<PatternId>> own,
                                           const IdSet<PatternId>& delimited) {
  std::vector<IdSet<PatternId>> readings(own.size(), IdSet<PatternId>(grammar.patterns.size()));
  llvm::SetVector<uint32_t> work;
  for (auto [state, patterns] : llvm::enumerate(own)) {
    for (PatternId id : patterns)
      readings[state].insert(id);
    work.insert(state);
  }
  while (!work.empty()) {
    uint32_t state = work.pop_back_val();
    for (uint32_t target : successorsOf(dfa.states[state])) {
      bool isOpen = own[target].empty() || mayGiveWay(grammar, own[target].back());
      if (readings[target].absorb(isOpen ? readings[state] : readings[state] & delimited))
        work.insert(target);
    }
  }
  return readings;
}

void addHidden(const Grammar& grammar, SoftTokens& soft, TokenId token,
               const IdSet<PatternId>& readings) {
  for (PatternId id : readings.elements())
    if (TokenId other = grammar.patterns[id].token; !other)
      soft.hideSkippedText.insert(token);
    else if (other != token)
      soft.hidden[token].insert(other);
}

/// Finds texts that begin with a line end or with text to skip.
class BlankTexts {
public:
  BlankTexts(const Grammar& grammar, const Dfa& dfa, llvm::ArrayRef<std::vector<PatternId>> own)
      : dfa(dfa), blanks(findBlanks(grammar, own)), before(dfa, dfa.starts),
        after(dfa, llvm::to_vector(llvm::make_first_range(blanks))) {}

  static bool isBlank(const Grammar& grammar, PatternId id) {
    TokenId token = grammar.patterns[id].token;
    return !token || token == grammar.layout->newline;
  }

  /// One that leads to `state`, whose readings have `blank`, and the pattern of its beginning.
  std::pair<std::string, PatternId> leadingTo(uint32_t state, PatternId blank) const {
    std::string rest = after.textOf(state);
    for (auto [first, pattern] : blanks) {
      std::optional<uint32_t> at = first;
      for (size_t i = 0; at && i < rest.size(); ++i)
        at = step(dfa, *at, static_cast<unsigned char>(rest[i]));
      if (at == state)
        return {before.textOf(first) + rest, pattern};
    }
    // The way ends a lazy repetition, which no byte does.
    return {before.textOf(state), blank};
  }

private:
  using Blanks = std::vector<std::pair<uint32_t, PatternId>>;

  static Blanks findBlanks(const Grammar& grammar, llvm::ArrayRef<std::vector<PatternId>> own) {
    Blanks found;
    for (auto [state, patterns] : llvm::enumerate(own))
      for (PatternId id : patterns)
        if (isBlank(grammar, id))
          found.emplace_back(state, id);
    return found;
  }

  const Dfa& dfa;
  /// The states that accept one.
  Blanks blanks;
  SampleTexts before;
  SampleTexts after;
};

/// Moves the patterns of each soft token to a mode of their own.
std::optional<ScannerDfa> buildApart(const Grammar& grammar, SoftTokens& soft) {
  Grammar apart;
  apart.matchesBytes = grammar.matchesBytes;
  apart.tokens = grammar.tokens;
  apart.modes = grammar.modes;
  apart.patterns = grammar.patterns;
  for (PatternId id : grammar.patterns.ids()) {
    if (!isSoftPattern(grammar, id))
      continue;
    Pattern& pattern = apart.patterns[id];
    auto [entry, isNew] = soft.ownModes.try_emplace({pattern.token, pattern.mode});
    if (isNew)
      entry->second = apart.modes.add({});
    pattern.mode = entry->second;
  }
  return buildScannerWithout(apart, IdSet<PatternId>(grammar.patterns.size()));
}

} // namespace

std::vector<PatternId> contenders(const Grammar& grammar, llvm::ArrayRef<PatternId> ids,
                                  llvm::ArrayRef<uint32_t> matches) {
  std::vector<PatternId> found;
  for (bool isOpening : {true, false})
    for (uint32_t match : matches)
      if ((grammar.patterns[ids[match]].context.delimited != nullptr) == isOpening &&
          (found.empty() || mayGiveWay(grammar, found.back())))
        found.push_back(ids[match]);
  return found;
}

std::optional<SoftTokens> studySoftTokens(const Grammar& grammar, llvm::ArrayRef<PatternId> ids,
                                          const PatternDfa& automaton) {
  SoftTokens soft;
  std::optional<ScannerDfa> apart = buildApart(grammar, soft);
  if (!apart)
    return std::nullopt;
  soft.apart = std::move(*apart);
  soft.all = soft.hideSkippedText = soft.delimited = grammar.noTokens();
  for (TokenId token : grammar.tokens.ids()) {
    soft.hidden.push_back(grammar.noTokens());
    if (grammar.tokens[token].isSoft)
      soft.all.insert(token);
  }
  soft.givesWayTo.resize(grammar.tokens.size());

  std::vector<std::vector<PatternId>> own;
  own.reserve(automaton.matches.size());
  for (const std::vector<uint32_t>& matches : automaton.matches)
    own.push_back(contenders(grammar, ids, matches));
  IdSet<PatternId> delimited(grammar.patterns.size());
  for (PatternId id : grammar.patterns.ids())
    if (grammar.patterns[id].context.delimited)
      delimited.insert(id);
  std::vector<IdSet<PatternId>> readings = findReadings(grammar, automaton.dfa, own, delimited);
  TokenSet seen = grammar.noTokens();
  std::optional<BlankTexts> blanks;
  if (grammar.layout)
    blanks.emplace(grammar, automaton.dfa, own);
  for (uint32_t state = 0; state < own.size(); ++state) {
    const std::vector<PatternId>& patterns = own[state];
    const IdSet<PatternId>& possible = readings[state];
    IdSet<PatternId> winners = possible & delimited;
    bool hasRunnerUp = winners.empty() && patterns.size() == 2 &&
                       !mayGiveWay(grammar, patterns[1]) &&
                       !grammar.patterns[patterns[0]].context.isConditional();
    for (PatternId id : patterns) {
      winners.insert(id);
      if (!grammar.patterns[id].context.isConditional())
        break;
    }
    for (PatternId winner : winners.elements()) {
      if (!isSoftPattern(grammar, winner))
        continue;
      TokenId token = grammar.patterns[winner].token;
      addHidden(grammar, soft, token, possible);
      for (PatternId id : possible.elements())
        if (blanks && BlankTexts::isBlank(grammar, id) && !soft.hideBlanks.contains(token))
          soft.hideBlanks[token] = blanks->leadingTo(state, id);
      if (delimited.contains(winner))
        soft.delimited.insert(token);
      PatternId second = hasRunnerUp ? patterns[1] : PatternId();
      PatternId& known = soft.givesWayTo[token];
      known = !seen.contains(token) || known == second ? second : PatternId();
      seen.insert(token);
    }
  }
  return soft;
}

void checkSoftTokensInLines(const Grammar& grammar, const SoftTokens& soft,
                            Diagnostics& diagnostics) {
  TokenId newline = grammar.layout->newline;
  if (soft.all.contains(newline))
    diagnostics.error({"soft-under-layout"}, grammar.tokens[newline].span,
                      "under %layout, {} cannot be soft, since it decides where lines are",
                      grammar.nameOf(newline));
  for (const auto& [token, hiding] : soft.hideBlanks) {
    if (token == newline)
      continue;
    const Pattern& blank = grammar.patterns[hiding.second];
    Span span = grammar.tokens[token].span;
    diagnostics
        .error({"soft-under-layout"}, span,
               "under %layout, {} cannot be soft, since its text {} can also be {}",
               grammar.nameOf(token), quoteSample(hiding.first),
               blank.token ? "a line end" : "skipped")
        .notes.push_back(
            blank.isImplied
                ? Note{span, "%layout takes blanks and line ends; let the pattern begin with "
                             "neither, as \\S does"}
                : Note{blank.span, "this %skip takes that text, or its beginning"});
  }
}

TokenSet SoftTokens::withRivals(const TokenSet& tokens) const {
  TokenSet found = tokens;
  for (TokenId token : tokens.elements())
    found |= hidden[token] & all;
  return found;
}

} // namespace anoa
