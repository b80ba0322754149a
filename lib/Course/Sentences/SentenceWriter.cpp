#include "SentenceWriter.h"

#include "anoa/Course/Parse.h"
#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

void switchMode(const Pattern& pattern, std::vector<ModeId>& modes) {
  if (pattern.modeSwitch == Pattern::Switch::Push)
    modes.push_back(pattern.pushedMode);
  else if (pattern.modeSwitch == Pattern::Switch::Replace)
    modes.back() = pattern.pushedMode;
  else if (pattern.modeSwitch == Pattern::Switch::Pop && modes.size() > 1)
    modes.pop_back();
}

} // namespace

SentenceWriter::SentenceWriter(const Grammar& grammar, SentenceForm form, Diagnostics& diagnostics)
    : grammar(grammar), diagnostics(diagnostics) {
  if (form == SentenceForm::Text && !lacksPatterns(grammar))
    scanner = buildScanner(grammar, diagnostics);
  if (!scanner)
    return;
  samples.resize(grammar.modes.size());
  for (auto [start, known] : llvm::zip(scanner->dfa.starts, samples)) {
    SampleTexts texts(scanner->dfa, start);
    for (uint32_t state : texts.states()) {
      if (scanner->dfa.states[state].tag == NotFinal)
        continue;
      PatternId pattern(scanner->dfa.states[state].tag);
      if (TokenId token = grammar.patterns[pattern].token; token && !known.contains(token))
        known[token] = {grammar.patterns[pattern].ignoresCase
                            ? grammar.tokens[token].literal.value_or(texts.textOf(state))
                            : texts.textOf(state),
                        pattern};
    }
  }
  // If every token is one character, write no blanks: `aabb`.
  if (llvm::all_of(llvm::drop_begin(grammar.tokens, 2), [](const Token& token) {
        return token.precedenceOnly || (token.literal && displayWidth(*token.literal) == 1);
      }))
    gaps.insert(gaps.begin(), "");
}

std::string SentenceWriter::operator()(llvm::ArrayRef<TokenId> sentence) {
  if (scanner) {
    for (llvm::StringRef gap : gaps)
      if (std::optional<std::string> text = textOf(sentence, gap))
        return printable(*text);
    if (!std::exchange(hasWarned, true))
      diagnostics.warning({"sentence-written-as-names"}, grammar.tokens[sentence.front()].span,
                          "a sentence that begins with this token is written as names, because "
                          "the scanner would read its text as other tokens");
  }
  return llvm::join(namesOf(sentence), " ");
}

std::optional<std::vector<TokenId>> SentenceWriter::scan(llvm::StringRef text) const {
  std::vector<TokenId> tokens;
  for (std::vector<ModeId> modes{MainMode}; !text.empty();) {
    std::optional<Match> found = scanner ? match(modes.back(), text) : std::nullopt;
    if (!found || found->length == 0)
      return std::nullopt;
    const Pattern& pattern = grammar.patterns[PatternId(found->tag)];
    if (pattern.token)
      tokens.push_back(pattern.token);
    switchMode(pattern, modes);
    text = text.drop_front(found->length);
  }
  return tokens;
}

std::vector<std::string> SentenceWriter::namesOf(llvm::ArrayRef<TokenId> sentence) const {
  std::vector<std::string> names;
  for (TokenId token : sentence)
    names.push_back(printable(grammar.nameOf(token)));
  return names;
}

std::optional<Match> SentenceWriter::match(ModeId mode, llvm::StringRef text) const {
  return longestMatch(scanner->dfa, scanner->dfa.starts[mode.index()], text);
}

std::optional<std::string> SentenceWriter::textOf(llvm::ArrayRef<TokenId> sentence,
                                                  llvm::StringRef gap) const {
  std::string text;
  std::vector<std::pair<ModeId, size_t>> lengths;
  std::vector<ModeId> modes{MainMode};
  auto append = [&](llvm::StringRef piece, const Pattern& pattern) {
    text += piece;
    lengths.emplace_back(modes.back(), piece.size());
    switchMode(pattern, modes);
  };
  for (TokenId token : sentence) {
    if (std::optional<Match> blank = match(modes.back(), gap); blank && !text.empty())
      if (const Pattern& pattern = grammar.patterns[PatternId(blank->tag)]; !pattern.token)
        append(gap, pattern);
    auto sample = samples[modes.back()].find(token);
    if (sample == samples[modes.back()].end())
      return std::nullopt;
    append(sample->second.text, grammar.patterns[sample->second.pattern]);
  }
  llvm::StringRef rest = text;
  for (auto [mode, length] : lengths) {
    if (match(mode, rest).value_or(Match()).length != length)
      return std::nullopt;
    rest = rest.drop_front(length);
  }
  return text;
}

} // namespace anoa::course
