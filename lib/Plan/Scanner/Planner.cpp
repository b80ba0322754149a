#include "Keywords.h"
#include "MatchFunction.h"
#include "anoa/Automata/Words.h"
#include "anoa/rt/scan/cursor.h"

#include <cassert>

namespace anoa {
namespace {

uint32_t hitKindOf(const Grammar& grammar, PatternId id) {
  const Pattern& pattern = grammar.patterns[id];
  if (pattern.action || pattern.isMore || pattern.modeSwitch != Pattern::Switch::None)
    return rt::special + id.index();
  return pattern.token ? pattern.token.index() : rt::skipped;
}

bool hasTokensWithoutPattern(const Grammar& grammar) {
  TokenSet matched = grammar.noTokens();
  for (const Pattern& pattern : grammar.patterns)
    if (pattern.token)
      matched.insert(pattern.token);
  return grammar.dialect == Grammar::Dialect::Bison ||
         llvm::any_of(llvm::drop_begin(grammar.tokens.ids(), 2), [&](TokenId token) {
           return !matched.contains(token) && !grammar.isLineToken(token) &&
                  !grammar.tokens[token].precedenceOnly;
         });
}

/// The tags of the final states that one or more arcs lead to from `from`.
std::set<uint32_t> tagsBeyond(const Dfa& dfa, uint32_t from) {
  std::set<uint32_t> tags;
  std::vector<bool> seen(dfa.states.size());
  for (llvm::SmallVector<uint32_t> work{from}; !work.empty();)
    for (const LetterArc& arc : dfa.states[work.pop_back_val()].arcs)
      if (!seen[arc.target]) {
        seen[arc.target] = true;
        work.push_back(arc.target);
        for (uint32_t tag : dfa.states[arc.target].tags())
          tags.insert(tag);
      }
  return tags;
}

std::vector<std::string> titleOf(const Grammar& grammar, const MatchFunction& function) {
  constexpr size_t MostNamed = 3;
  if (function.purpose == MatchFunction::Purpose::Skipping)
    return {"text", "to", "skip"};
  if (function.purpose == MatchFunction::Purpose::Anything && function.mode == MainMode)
    return {"anything"};
  if (function.purpose == MatchFunction::Purpose::Anything)
    return {"anything", "in", grammar.modes[function.mode].name};

  TokenSet tokens = grammar.noTokens();
  for (PatternId id : function.wanted.elements())
    tokens.insert(grammar.patterns[id].token);
  if (tokens.empty())
    return {"end", "of", grammar.layout ? "line" : "input"};
  std::vector<std::string> words;
  for (TokenId id : tokens.elements()) {
    const Token& token = grammar.tokens[id];
    if (!words.empty())
      words.emplace_back("or");
    bool isQuoted = token.literal && (token.name.front() == '\'' || token.name.front() == '"');
    words.push_back(isQuoted ? *token.literal : token.name);
  }
  if (tokens.size() > MostNamed)
    return {words.front(), "or", std::to_string(tokens.size() - 1), "others"};
  return words;
}

} // namespace

ScannerPlanner::ScannerPlanner(const Grammar& grammar, const ScannerDfa& scanner, bool inlines,
                               std::vector<ScannerAction> actions)
    : grammar(grammar) {
  assert(grammar.tokens.size() < rt::special && "a hit's kind tells tokens from special patterns");
  IdSet<PatternId> all(grammar.patterns.size());
  for (PatternId id : grammar.patterns.ids()) {
    all.insert(id);
    plan.kinds.push_back(hitKindOf(grammar, id));
    plan.hasSpecialPatterns |= plan.kinds.back() >= rt::special;
  }
  plan.actions = std::move(actions);
  plan.hasActions = !plan.actions.empty();
  for (const ScannerAction& action : plan.actions)
    for (const ScannerAction::Fragment& fragment : action.fragments)
      plan.usesLines |= fragment.kind == ScannerAction::Fragment::Kind::Place;
  plan.acceptsUserScanner = hasTokensWithoutPattern(grammar);
  plan.usesStream = plan.hasSpecialPatterns || plan.acceptsUserScanner;
  plan.isInlining = inlines;

  KeywordSplit split = splitOffKeywords(grammar, scanner);
  dfa = std::move(split.dfa);
  plan.keywords = std::move(split.tables);
  studyFirstBytes();
  plan.soft = scanner.soft;
  if (plan.soft)
    addHiddenTokens();

  // In the order in which the tokenizer tries the modes: the first comes last.
  plan.anything.resize(dfa.starts.size());
  for (size_t index = 1; index <= dfa.starts.size(); ++index) {
    ModeId mode(index % dfa.starts.size());
    plan.anything[mode] = request(MatchFunction::Purpose::Anything, mode, all, ~ByteSet());
  }
}

bool ScannerPlanner::isSkipped(uint32_t tag) const {
  return tag != NotFinal && plan.kinds[PatternId(tag)] == rt::skipped;
}

void ScannerPlanner::studyFirstBytes() {
  starting.assign(256, grammar.noTokens());
  spelled = starting;
  plan.wholeTokens.resize(256);
  auto tokenOf = [&](uint32_t tag) { return grammar.patterns[PatternId(tag)].token; };

  for (const LetterArc& first : dfa.states[dfa.starts[MainMode.index()]].arcs) {
    std::set<uint32_t> tags = tagsBeyond(dfa, first.target);
    // Text to skip does not count: it has been passed by the time that a token is looked for.
    // But an opening that is never closed is still there.
    bool hasLongerToken = llvm::any_of(tags, [&](uint32_t tag) {
      return !isSkipped(tag) || grammar.patterns[PatternId(tag)].context.delimited;
    });
    const Dfa::State& own = dfa.states[first.target];
    uint32_t ownTag = own.isConditional() ? NotFinal : own.tag;
    for (uint32_t tag : own.tags())
      tags.insert(tag);

    TokenSet tokens = grammar.noTokens();
    TokenSet keywords = grammar.noTokens();
    for (uint32_t tag : tags) {
      if (isSkipped(tag))
        skipStarts |= bytesOf(first.letters);
      else if (tokenOf(tag))
        tokens.insert(tokenOf(tag));
      if (auto table = plan.keywords.find(PatternId(tag)); table != plan.keywords.end())
        for (const Keyword& keyword : table->second.keywords)
          keywords.insert(tokenOf(keyword.tag));
    }
    for (unsigned byte = first.letters.low; byte <= first.letters.high; ++byte) {
      spelled[byte] = tokens;
      starting[byte] = tokens | keywords;
      if (byte != 0 && ownTag != NotFinal && !hasLongerToken && keywords.empty())
        plan.wholeTokens[byte] = tokenOf(ownTag);
    }
  }
  for (const auto& [host, table] : plan.keywords)
    for (const Keyword& keyword : table.keywords)
      for (int byte : {+keyword.text.front(), keyword.text.front() & keyword.mask.front()})
        spelled[byte].insert(tokenOf(keyword.tag));
  starting[0].insert(EndToken);
  spelled[0].insert(EndToken);
  if (!grammar.layout)
    return;
  // The parser sees a NUL in place of each (rt/scan/layout_cursor.h).
  for (std::vector<TokenSet>* byByte : {&starting, &spelled}) {
    for (TokenSet& tokens : *byByte)
      tokens.erase(grammar.layout->newline);
    for (TokenId token : grammar.layout->all())
      byByte->front().insert(token);
  }
}

void ScannerPlanner::addHiddenTokens() {
  const SoftTokens& soft = *plan.soft;
  for (unsigned byte = 0; byte < 256; ++byte) {
    TokenSet longest = spelled[byte] & soft.all;
    for (TokenId token : longest.elements()) {
      spelled[byte] |= soft.hidden[token];
      starting[byte] |= soft.hidden[token];
      if (!soft.hidden[token].empty())
        plan.wholeTokens[byte] = {};
    }
    plan.softSkipStarts[byte] = longest.intersects(soft.hideSkippedText);
  }
}

void ScannerPlanner::findSettledTokens(const LrAutomaton& automaton) {
  settled = grammar.noTokens();
  if (!plan.soft)
    return;
  for (const LrState& state : automaton.states)
    for (const Choice::Loss& loss : state.choice.losses())
      if (loss.move.kind == Move::Kind::Reduce && !state.choice.takes(Move::shift(), loss.token))
        settled.insert(loss.token);
  for (const LrState& state : automaton.states)
    settled |= state.choice.tokensOf(Move::reject());
}

size_t ScannerPlanner::addDoubts(const TokenSet& tokens) {
  size_t index = llvm::find(plan.doubts, tokens) - plan.doubts.begin();
  if (index == plan.doubts.size())
    plan.doubts.push_back(tokens);
  return index;
}

MatcherId ScannerPlanner::forTokens(const TokenSet& tokens, const ByteSet& firstBytes) {
  IdSet<PatternId> wanted(grammar.patterns.size());
  for (PatternId id : grammar.patterns.ids())
    if (TokenId token = grammar.patterns[id].token;
        token && tokens.contains(token) && !grammar.isLineToken(token))
      wanted.insert(id);
  for (const auto& [host, table] : plan.keywords)
    for (const Keyword& keyword : table.keywords)
      if (wanted.contains(PatternId(keyword.tag))) {
        wanted.erase(PatternId(keyword.tag));
        wanted.insert(host);
      }
  return request(MatchFunction::Purpose::Tokens, MainMode, wanted, firstBytes);
}

MatcherId ScannerPlanner::request(MatchFunction::Purpose purpose, ModeId mode,
                                  const IdSet<PatternId>& wanted, const ByteSet& firstBytes) {
  auto [entry, isNew] = requested.try_emplace({mode, wanted, firstBytes.to_string()});
  if (isNew) {
    MatchFunction function{purpose, mode, wanted, firstBytes, {}, false, {}};
    function.title = titleOf(grammar, function);
    entry->second =
        plan.functions.add(planMatchFunction(grammar, dfa, std::move(function), plan.isInlining));
  }
  return entry->second;
}

ByteSet ScannerPlanner::findBlanks() const {
  uint32_t start = dfa.starts[MainMode.index()];
  ByteSet blanks;
  for (const LetterArc& arc : dfa.states[start].arcs)
    if (isSkipped(dfa.states[arc.target].tag) && !dfa.states[arc.target].isConditional())
      blanks |= bytesOf(arc.letters);
  blanks.reset(0);
  // A longer match must consist of blanks, and must not take one that could start something else.
  for (ByteSet before; before != blanks;) {
    before = blanks;
    for (unsigned byte : elementsOf(before)) {
      uint32_t after = *step(dfa, start, byte);
      for (const LetterArc& arc : dfa.states[after].arcs)
        if (arc.target != after || (bytesOf(arc.letters) & ~before).any())
          blanks.reset(byte);
    }
  }
  return blanks;
}

ScannerPlan ScannerPlanner::finish() && {
  SkipPlan& skip = plan.skip;
  skip.blanks = findBlanks();
  skip.otherStarts = skipStarts & ~skip.blanks;
  if (skip.otherStarts.any()) {
    IdSet<PatternId> skipped(grammar.patterns.size());
    for (PatternId id : grammar.patterns.ids())
      if (isSkipped(id.index()))
        skipped.insert(id);
    skip.others = request(MatchFunction::Purpose::Skipping, MainMode, skipped, skip.otherStarts);
  }
  // A comparison settles a mispredicted branch sooner than a look into a table does.
  skip.passesSpace = skip.blanks[' '];
  skip.rareStarts = skip.passesSpace ? skipStarts & ~bytesOf({0, ' '}) : skipStarts;
  // With comments to test for as well, this costs more than it gains.
  skip.passesIndentation =
      skip.passesSpace && skip.blanks['\n'] && skip.rareStarts.none() && plan.isInlining;
  return std::move(plan);
}

} // namespace anoa
