#include "SentenceWriter.h"

#include "../Parse/Lexemes.h"
#include "anoa/Course/Parse.h"
#include "anoa/Support/TextWidth.h"
#include "anoa/rt/parse/earley.h"
#include "anoa/rt/scan/matcher.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

void switchMode(const Pattern& pattern, std::vector<ModeId>& modes) {
  for (auto [kind, mode] : pattern.modeChanges()) {
    if (kind == Pattern::Switch::Push)
      modes.push_back(mode);
    else if (kind == Pattern::Switch::Replace)
      modes.back() = mode;
    else if (modes.size() > 1)
      modes.pop_back();
  }
}

} // namespace

SentenceWriter::SentenceWriter(const Grammar& grammar, SentenceForm form, Diagnostics& diagnostics)
    : grammar(grammar), diagnostics(diagnostics) {
  if (form == SentenceForm::Text && !lacksPatterns(grammar))
    scanner = buildScanner(grammar, diagnostics);
  if (scanner && (scanner->soft || grammar.layout)) {
    Diagnostics ignored;
    std::optional<SyntaxAnalysis> syntax = analyzeSyntax(grammar, ParserKind::Earley, ignored);
    if (syntax && !ignored.hasErrors())
      parser = packEarleyTables(grammar, *syntax, &*scanner);
    else
      scanner.reset();
  }
  if (!scanner)
    return;
  tables = parser ? parser->view().scanner : packScanner(store, grammar, scanner->dfa);
  samples.resize(grammar.modes.size());
  addSamples(scanner->dfa);
  // A token may have only texts that a soft one takes from it.
  if (scanner->soft)
    addSamples(scanner->soft->apart.dfa);
  // If every token is one character, write no blanks: `aabb`.
  if (llvm::all_of(llvm::drop_begin(grammar.tokens, 2), [](const Token& token) {
        return token.precedenceOnly || (token.literal && displayWidth(*token.literal) == 1);
      }))
    gaps.insert(gaps.begin(), "");
}

void SentenceWriter::addSamples(const Dfa& dfa) {
  for (uint32_t start : dfa.starts) {
    SampleTexts texts(dfa, start);
    for (uint32_t state : texts.states()) {
      for (uint32_t tag : dfa.states[state].tags()) {
        const Pattern& pattern = grammar.patterns[PatternId(tag)];
        llvm::DenseMap<TokenId, Sample>& known = samples[pattern.mode];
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
  if (!scanner)
    return std::nullopt;
  std::vector<rt::Lexeme> lexemes;
  if (scanner->soft) {
    Limits limits;
    rt::TreeBuilder unused;
    rt::ChartParser chart(parser->view(), 0, limits, unused);
    lexemes = scanInContext(parser->view(), chart, text);
  } else {
    lexemes = scanAll(tables, text);
  }
  std::vector<TokenId> tokens;
  for (const rt::Lexeme& lexeme : llvm::drop_end(lexemes)) {
    if (lexeme.kind >= grammar.tokens.size())
      return std::nullopt;
    tokens.emplace_back(lexeme.kind);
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
  std::vector<ModeId> modes{MainMode};
  auto append = [&](llvm::StringRef piece, PatternId pattern) {
    text += piece;
    switchMode(grammar.patterns[pattern], modes);
  };
  size_t blocks = 0;
  bool isInLine = false;
  for (TokenId token : sentence) {
    if (grammar.isLineToken(token)) {
      text += token == grammar.layout->newline ? "\n" : "";
      blocks += token == grammar.layout->indent;
      blocks -= token == grammar.layout->dedent && blocks != 0;
      isInLine = false;
      continue;
    }
    if (!std::exchange(isInLine, true)) {
      text.append(2 * blocks, ' ');
    } else if (!gap.empty()) {
      std::string longer = text + gap.str();
      uint32_t blank = rt::Matcher(tables, longer).match(modes.back().index(), text.size()).pattern;
      if (blank != rt::none && !grammar.patterns[PatternId(blank)].token)
        append(gap, PatternId(blank));
    }
    auto sample = samples[modes.back()].find(token);
    if (sample == samples[modes.back()].end())
      return std::nullopt;
    append(sample->second.text, sample->second.pattern);
  }
  return scan(text) == sentence.vec() ? std::optional(std::move(text)) : std::nullopt;
}

} // namespace anoa::course
