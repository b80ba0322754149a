#include "Matchers.h"

#include "MatchFunction.h"
#include "anoa/Automata/Words.h"
#include "anoa/rt/scan/cursor.h"

namespace anoa {
namespace {

constexpr size_t MostInlinedStates = 14;

std::string lookupName(PatternId host) { return fmt::format("keyword_or_{}", host.index()); }

} // namespace

Matchers::Matchers(const Grammar& grammar, const ScannerDfa& scanner, bool inlines)
    : grammar(grammar), split(splitOffKeywords(grammar, scanner)), inlines(inlines) {
  for (PatternId id : grammar.patterns.ids()) {
    const Pattern& pattern = grammar.patterns[id];
    bool isSpecial = pattern.action || pattern.modeSwitch != Pattern::Switch::None;
    patternKinds.push_back(isSpecial       ? rt::special + id.index()
                           : pattern.token ? pattern.token.index()
                                           : rt::skipped);
  }
  findStarts();
}

void Matchers::findStarts() {
  const Dfa& dfa = split.dfa;
  starting.assign(256, grammar.noTokens());
  spelled = starting;
  whole.resize(256);
  for (const LetterArc& first : dfa.states[dfa.starts[MainMode.index()]].arcs) {
    TokenSet tokens = grammar.noTokens();
    TokenSet keywords = grammar.noTokens();
    std::vector<bool> seen(dfa.states.size());
    seen[first.target] = true;
    // Text to skip does not count: it has been passed by the time that a token is looked for.
    bool hasLongerToken = false;
    for (llvm::SmallVector<uint32_t> work{first.target}; !work.empty();) {
      const Dfa::State& state = dfa.states[work.pop_back_val()];
      for (const LetterArc& arc : state.arcs) {
        uint32_t tag = dfa.states[arc.target].tag;
        hasLongerToken |= tag != NotFinal && patternKinds[PatternId(tag)] != rt::skipped;
        if (!seen[arc.target]) {
          seen[arc.target] = true;
          work.push_back(arc.target);
        }
      }
      if (state.tag == NotFinal)
        continue;
      PatternId pattern(state.tag);
      if (patternKinds[pattern] == rt::skipped)
        skipStarts |= bytesOf(first.letters);
      else if (grammar.patterns[pattern].token)
        tokens.insert(grammar.patterns[pattern].token);
      if (auto hosted = split.hosted.find(pattern); hosted != split.hosted.end())
        for (const Keyword& keyword : hosted->second)
          keywords.insert(grammar.patterns[keyword.pattern].token);
    }
    for (unsigned byte = first.letters.low; byte <= first.letters.high; ++byte) {
      spelled[byte] = tokens;
      starting[byte] = tokens | keywords;
      if (uint32_t tag = dfa.states[first.target].tag;
          byte != 0 && tag != NotFinal && !hasLongerToken && keywords.empty())
        whole[byte] = grammar.patterns[PatternId(tag)].token;
    }
  }
  for (const auto& [host, keywords] : split.hosted)
    for (const Keyword& keyword : keywords)
      for (int byte : {+keyword.text.front(), keyword.text.front() & keyword.mask.front()})
        spelled[byte].insert(grammar.patterns[keyword.pattern].token);
  starting[0].insert(EndToken);
  spelled[0].insert(EndToken);
}

std::string Matchers::forTokens(const TokenSet& tokens, const ByteSet& firstBytes) {
  IdSet<PatternId> wanted(grammar.patterns.size());
  for (PatternId id : grammar.patterns.ids())
    if (TokenId token = grammar.patterns[id].token; token && tokens.contains(token))
      wanted.insert(id);
  for (const auto& [host, keywords] : split.hosted)
    for (const Keyword& keyword : keywords)
      if (wanted.contains(keyword.pattern)) {
        wanted.erase(keyword.pattern);
        wanted.insert(host);
      }
  std::string purpose;
  for (PatternId id : wanted.elements())
    purpose += (purpose.empty() ? "" : " ") + grammar.tokens[grammar.patterns[id].token].name;
  return function(MainMode, wanted, firstBytes, purpose);
}

std::string Matchers::forAnything(ModeId mode) {
  IdSet<PatternId> wanted(grammar.patterns.size());
  for (PatternId id : grammar.patterns.ids())
    wanted.insert(id);
  return function(mode, wanted, ~ByteSet(), "Anything, in the mode " + grammar.modes[mode].name);
}

std::string Matchers::function(ModeId mode, const IdSet<PatternId>& wanted,
                               const ByteSet& firstBytes, llvm::StringRef purpose) {
  auto [entry, isNew] = names.try_emplace({mode, wanted, firstBytes.to_string()},
                                          fmt::format("match_{}", names.size()));
  if (!isNew)
    return entry->second;
  MatchRequest request{mode.index(), firstBytes, std::vector<std::string>(grammar.patterns.size())};
  for (PatternId id : wanted.elements())
    request.kinds[id.index()] =
        split.hosted.contains(id) ? lookupName(id) + "(p, q)" : std::to_string(patternKinds[id]);
  CodeWriter body;
  size_t states = writeMatchBody(body, split.dfa, request);
  functions.comment(purpose);
  functions.open("{}Hit {}(Ptr p)", inlines && states <= MostInlinedStates ? "ANOA_INLINE " : "",
                 entry->second);
  functions.append(body);
  functions.close();
  return entry->second;
}

void Matchers::writeSkip(CodeWriter& out) {
  // Blanks are the bytes that are skipped whatever follows them.
  const Dfa& dfa = split.dfa;
  uint32_t start = dfa.starts[MainMode.index()];
  ByteSet blanks;
  for (const LetterArc& arc : dfa.states[start].arcs)
    if (uint32_t tag = dfa.states[arc.target].tag;
        tag != NotFinal && patternKinds[PatternId(tag)] == rt::skipped)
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
  ByteSet others = skipStarts & ~blanks;

  IdSet<PatternId> skipped(grammar.patterns.size());
  for (PatternId id : grammar.patterns.ids())
    if (patternKinds[id] == rt::skipped)
      skipped.insert(id);
  out.open("ANOA_NOINLINE Ptr skip_more(Ptr p)");
  out.open("for (;;)");
  out.line("if (ANOA_RARELY(p >= limit)) return skip_slowly(p);");
  if (blanks.any()) {
    out.line("Ptr q = p;");
    out.line("if (!{}::skip(q, limit) || ANOA_RARELY(q >= limit)) return skip_slowly(p);",
             bytesType(blanks));
    out.line("p = q;");
  }
  if (others.any()) {
    out.line("if (!({})) return p;", byteTest(others, "*p"));
    out.line("Hit hit = {}(p);", function(MainMode, skipped, others, "Text to skip"));
    out.line("if (hit.kind != anoa::rt::skipped) return p;");
    out.line("p = hit.end;");
  } else {
    out.line("return p;");
  }
  out.close();
  out.close();

  out.comment("From the end of a token to the start of the next. Most gaps are one space or none.");
  out.open("ANOA_INLINE Ptr skip(Ptr p)");
  out.line("if (ANOA_RARELY(p >= limit)) return skip_slowly(p);");
  // A comparison settles a mispredicted branch sooner than a look into a table does.
  ByteSet rest = skipStarts;
  if (blanks[' ']) {
    rest &= ~bytesOf({0, ' '});
    out.open("if (*p <= ' ')");
    // With comments to test for as well, inlining this costs more than it gains.
    if (blanks['\n'] && rest.none() && inlines)
      out.line("if (*p == '\\n') return *(p = past_indentation(p + 1)) > ' ' ? p : skip_more(p);");
    out.line("if (*p != ' ' || p[1] <= ' ') return skip_more(p);");
    out.line("++p;");
    out.close();
  }
  if (rest.any())
    out.line("if (ANOA_RARELY({})) return skip_more(p);", byteTest(rest, "*p"));
  out.line("return p;");
  out.close();
}

void Matchers::write(CodeWriter& out) {
  CodeWriter skip;
  writeSkip(skip);
  out.open("struct Matchers : anoa::rt::Cursor");
  out.line("static constexpr std::uint32_t kinds[] = {{{}}};", fmt::join(patternKinds, ", "));
  llvm::SmallVector<size_t, 256> numbers;
  for (TokenId token : whole)
    numbers.push_back(token ? token.index() : 0);
  while (numbers.size() > 1 && numbers.back() == 0)
    numbers.pop_back();
  out.line("static constexpr std::uint32_t token_of_byte[] = {{{}}};", fmt::join(numbers, ","));
  out.line("explicit Matchers(std::string_view input) : Cursor(tables.scanner, kinds, input) {{}}");
  out.blank();
  for (const auto& [host, keywords] : split.hosted)
    writeKeywordLookup(out, lookupName(host), host, keywords, patternKinds);
  out.append(functions);
  out.append(skip);
  out.close(";");
}

} // namespace anoa
