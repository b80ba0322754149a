#include "SentenceWriter.h"

#include "anoa/Course/Parse.h"
#include "anoa/Support/TextWidth.h"
#include "anoa/rt/scan/matcher.h"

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
  // A sentence takes one line, so under %layout it has no text.
  if (form == SentenceForm::Text && !grammar.layout && !lacksPatterns(grammar))
    scanner = buildScanner(grammar, diagnostics);
  if (!scanner)
    return;
  tables = packScanner(store, grammar, scanner->dfa);
  samples.resize(grammar.modes.size());
  for (auto [start, known] : llvm::zip(scanner->dfa.starts, samples)) {
    SampleTexts texts(scanner->dfa, start);
    for (uint32_t state : texts.states()) {
      for (uint32_t tag : scanner->dfa.states[state].tags()) {
        const Pattern& pattern = grammar.patterns[PatternId(tag)];
        if (!pattern.token || known.contains(pattern.token))
          continue;
        std::string text =
            pattern.context.delimited ? pattern.context.delimited->sample : texts.textOf(state);
        known[pattern.token] = {
            pattern.ignoresCase ? grammar.tokens[pattern.token].literal.value_or(text) : text,
            PatternId(tag)};
      }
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
  rt::Matcher matcher(tables, text);
  std::vector<ModeId> modes{MainMode};
  for (size_t at = 0; at < text.size();) {
    if (!scanner)
      return std::nullopt;
    rt::Match found = matcher.match(modes.back().index(), at);
    if (found.pattern == rt::none)
      return std::nullopt;
    const Pattern& pattern = grammar.patterns[PatternId(found.pattern)];
    if (pattern.token)
      tokens.push_back(pattern.token);
    switchMode(pattern, modes);
    at = found.end;
  }
  return tokens;
}

std::vector<std::string> SentenceWriter::namesOf(llvm::ArrayRef<TokenId> sentence) const {
  std::vector<std::string> names;
  for (TokenId token : sentence)
    names.push_back(printable(grammar.nameOf(token)));
  return names;
}

std::optional<std::string> SentenceWriter::textOf(llvm::ArrayRef<TokenId> sentence,
                                                  llvm::StringRef gap) const {
  std::string text;
  // The pattern of each piece, and where that ends.
  std::vector<std::pair<PatternId, size_t>> pieces;
  std::vector<ModeId> modes{MainMode};
  auto append = [&](llvm::StringRef piece, PatternId pattern) {
    text += piece;
    pieces.emplace_back(pattern, text.size());
    switchMode(grammar.patterns[pattern], modes);
  };
  for (TokenId token : sentence) {
    if (std::string longer = text + gap.str(); !text.empty()) {
      uint32_t blank = rt::Matcher(tables, longer).match(modes.back().index(), text.size()).pattern;
      if (blank != rt::none && !grammar.patterns[PatternId(blank)].token)
        append(gap, PatternId(blank));
    }
    auto sample = samples[modes.back()].find(token);
    if (sample == samples[modes.back()].end())
      return std::nullopt;
    append(sample->second.text, sample->second.pattern);
  }
  rt::Matcher matcher(tables, text);
  size_t at = 0;
  for (auto [id, end] : pieces) {
    const Pattern& pattern = grammar.patterns[id];
    rt::Match found = matcher.match(pattern.mode.index(), std::exchange(at, end));
    if (found.end != end || grammar.patterns[PatternId(found.pattern)].token != pattern.token)
      return std::nullopt;
  }
  return text;
}

} // namespace anoa::course
