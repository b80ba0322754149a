#include "anoa/Course/WordList.h"

#include "anoa/Support/Format.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

class WordListDocument : public Document {
public:
  explicit WordListDocument(std::vector<std::string> words) : words(std::move(words)) {}

  std::vector<Section> sections() const override {
    Section lines{.verbatim = words};
    std::ranges::replace(lines.verbatim, std::string(), "ε");
    return {lines};
  }
  void json(llvm::json::OStream& out) const override { writeStrings(out, "words", words); }

private:
  std::vector<std::string> words;
};

class ComparisonDocument : public Document {
public:
  explicit ComparisonDocument(Comparison result) : result(std::move(result)) {}

  std::vector<Section> sections() const override {
    std::string verdict = "equal";
    if (const std::optional<Difference>& found = result.difference)
      verdict = fmt::format("not equal: \"{}\" is in {} and not in {}", found->word,
                            found->isInFirst ? result.first : result.second,
                            found->isInFirst ? result.second : result.first);
    else if (result.checkedLength)
      verdict = fmt::format("equal on all sentences of up to {} tokens", *result.checkedLength);
    Section section{.remarks = {verdict}};
    if (const std::optional<Difference>& found = result.difference; found && !found->tokens.empty())
      section.remarks.push_back(fmt::format(
          "Its tokens are {} in {}, but {} in {}.", llvm::join(found->tokens, " "),
          found->isInFirst ? result.first : result.second, llvm::join(found->otherTokens, " "),
          found->isInFirst ? result.second : result.first));
    return {section};
  }

  void json(llvm::json::OStream& out) const override {
    out.attribute("equal", !result.difference);
    if (result.difference) {
      out.attribute("word", result.difference->word);
      out.attribute("only_in", result.difference->isInFirst ? "first" : "second");
      if (!result.difference->tokens.empty()) {
        out.attribute("tokens", result.difference->tokens);
        out.attribute("other_tokens", result.difference->otherTokens);
      }
    } else if (result.checkedLength) {
      out.attribute("max_length", *result.checkedLength);
    }
  }

private:
  Comparison result;
};

} // namespace

std::unique_ptr<Document> showWordList(std::vector<std::string> words) {
  return std::make_unique<WordListDocument>(std::move(words));
}

std::unique_ptr<Document> showComparison(Comparison comparison) {
  return std::make_unique<ComparisonDocument>(std::move(comparison));
}

} // namespace anoa::course
