#include "StudiedSpec.h"

namespace anoa::traps {

void switchMode(ModeStack& stack, const Pattern& pattern) {
  for (auto [kind, mode] : pattern.modeChanges()) {
    if (kind != Pattern::Switch::Push && !stack.empty())
      stack.pop_back();
    if (mode)
      stack.push_back(mode);
  }
}

StudiedSpec::StudiedSpec(const Sources& sources, const Grammar& grammar, const ScannerDfa& scanner,
                         const SyntaxAnalysis& syntax)
    : sources(sources), grammar(grammar), scanner(scanner), syntax(syntax),
      needed(grammar.noTokens()), tables(packScanner(store, grammar, scanner.dfa)) {
  for (const NetState& state : syntax.net.states)
    for (const Arc& arc : state.arcs)
      if (arc.symbol.isToken() && syntax.guides.used[state.machine])
        needed.insert(arc.symbol.token());
  needed.erase(EndToken);
  needed.erase(ErrorToken);
  for (const std::optional<std::string>& text : sampleTexts(grammar, scanner))
    samples.add(text.value_or(""));
}

StudiedSpec::Scan StudiedSpec::scan(ModeId mode, llvm::StringRef text, size_t offset) const {
  rt::Match match = rt::Matcher(tables, text).match(mode.index(), offset);
  return {match.pattern == rt::none ? nullptr : &grammar.patterns[PatternId(match.pattern)],
          match.end, match.looked == text.size()};
}

const Pattern* StudiedSpec::scanWhole(ModeId mode, llvm::StringRef text) const {
  Scan found = scan(mode, " " + text.str(), 1);
  return found.end == text.size() + 1 ? found.pattern : nullptr;
}

StudiedSpec::Spelt StudiedSpec::spell(llvm::ArrayRef<TokenId> tokens) const {
  Spelt spelt{"", MainMode};
  ModeStack stack;
  for (TokenId token : tokens) {
    if (token == EndToken)
      continue;
    const std::string& sample = samples[token];
    if (!sample.empty())
      spelt.words.push_back({token, spelt.mode, spelt.text.size()});
    spelt.text += sample.empty() ? grammar.nameOf(token) : sample;
    if (const Pattern* pattern = scan(spelt.mode, sample).pattern)
      switchMode(stack, *pattern);
    spelt.mode = stack.empty() ? MainMode : stack.back();
    if (const Pattern* blank = scanWhole(spelt.mode, " ");
        blank && !blank->token && !spelt.text.ends_with('\n'))
      spelt.text += ' ';
  }
  return spelt;
}

bool StudiedSpec::scansAsSpelt(const Spelt& spelt, llvm::StringRef text) const {
  return llvm::all_of(spelt.words, [&](const Spelt::Word& word) {
    const Pattern* found = scan(word.mode, text, word.offset).pattern;
    return !found || !found->token || found->token == word.token || found->action ||
           grammar.tokens[found->token].isSoft;
  });
}

std::string StudiedSpec::describe(const Pattern& pattern) const {
  return pattern.token       ? "token " + grammar.nameOf(pattern.token)
         : pattern.isComment ? "this %comment"
                             : "this %skip";
}

Fix StudiedSpec::declare(const std::string& line) const {
  auto written = llvm::find_if(grammar.rules, [](const Rule& rule) { return !rule.drawn; });
  size_t at = written == grammar.rules.end() ? 0 : written->span.begin;
  // A comment above the rule stays with it.
  for (llvm::StringRef before = sources.text().take_front(at); before.consume_back("\n");) {
    llvm::StringRef last = before.substr(before.rfind('\n') + 1);
    if (!last.starts_with("//") || last.contains("*/"))
      break;
    before = before.drop_back(last.size());
    at = before.size();
  }
  return {"add " + line, {{{at, at}, line + "\n"}}};
}

std::optional<Fix> StudiedSpec::rewrite(const Pattern& pattern, Span part,
                                        const std::string& text) const {
  if (part.begin <= pattern.span.begin || part.end >= pattern.span.end)
    return std::nullopt;
  return Fix{fmt::format("write {}{}{}", sources.text({pattern.span.begin, part.begin}), text,
                         sources.text({part.end, pattern.span.end})),
             {{part, text}}};
}

void addCure(Message& message, std::optional<Fix> fix, llvm::StringRef advice) {
  message.message += "; " + (fix ? fix->title : advice.str());
  if (fix)
    message.fixes.push_back(std::move(*fix));
}

} // namespace anoa::traps
