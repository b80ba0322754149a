#include "Wording.h"

#include "anoa/Support/Format.h"
#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

namespace anoa {
namespace {

/// A row of leaves, and under it a bracket for each node.
class TreeDrawing {
public:
  /// Leaves `first` to `last`, with so many rows of brackets.
  struct Extent {
    size_t first = 0;
    size_t last = 0;
    size_t rows = 0;
  };

  Extent addLeaf(std::string text) {
    leaves.push_back(std::move(text));
    return {leaves.size() - 1, leaves.size() - 1, 0};
  }

  Extent addBracket(Extent extent, std::string label) {
    size_t needed = displayWidth(label) + 4;
    if (size_t width = widthOf(extent.first, extent.last + 1) - 1; width < needed) {
      leaves[extent.first].insert(0, (needed - width) / 2, ' ');
      leaves[extent.last].append((needed - width + 1) / 2, ' ');
    }
    rows.resize(std::max(rows.size(), extent.rows + 1));
    rows[extent.rows].emplace_back(extent, std::move(label));
    ++extent.rows;
    return extent;
  }

  std::string render(llvm::StringRef indent) const {
    std::string text = (indent + llvm::StringRef(llvm::join(leaves, " ")).rtrim() + "\n").str();
    for (const auto& row : rows) {
      text += indent;
      size_t next = 0;
      for (const auto& [extent, label] : row) {
        text.append(widthOf(next, extent.first) + (next != 0), ' ');
        text +=
            fmt::format("└{:─^{}}┘", " " + label + " ", widthOf(extent.first, extent.last + 1) - 3);
        next = extent.last + 1;
      }
      text += '\n';
    }
    return text;
  }

private:
  /// Each with the blank after it.
  size_t widthOf(size_t begin, size_t end) const {
    size_t width = 0;
    for (size_t i = begin; i < end; ++i)
      width += displayWidth(leaves[i]) + 1;
    return width;
  }

  std::vector<std::string> leaves;
  std::vector<std::vector<std::pair<Extent, std::string>>> rows;
};

/// What an abridged drawing does with a step.
enum class Abridgement : uint8_t { Keep, StartDots, JoinDots };

/// Dots stand for each run of siblings that hold no tree and lie away from the decision. The first
/// child of a node stays, since it tells which alternative that is.
std::vector<Abridgement> abridge(const Reading& reading) {
  constexpr size_t KeptBefore = 2;
  constexpr size_t KeptAfter = 3;
  const DerivationSteps& steps = reading.steps;
  std::vector<bool> mayGo;
  size_t leavesAfter = 0;
  for (auto [i, step] : llvm::enumerate(steps)) {
    bool isFar =
        i < reading.decision ? i + KeptBefore < reading.decision : leavesAfter >= KeptAfter;
    leavesAfter += i >= reading.decision && !step.children;
    mayGo.push_back(i != reading.focus && (step.children ? step.children == 0U : isFar));
  }
  std::vector<Abridgement> plan(steps.size(), Abridgement::Keep);
  std::vector<size_t> trees;
  for (auto [i, step] : llvm::enumerate(steps)) {
    size_t first = trees.size() - step.children.value_or(0);
    for (size_t child = first + 2; child < trees.size(); ++child)
      if (size_t before = trees[child - 1]; mayGo[before] && mayGo[trees[child]]) {
        plan[trees[child]] = Abridgement::JoinDots;
        if (plan[before] == Abridgement::Keep)
          plan[before] = Abridgement::StartDots;
      }
    trees.resize(first);
    trees.push_back(i);
  }
  return plan;
}

} // namespace

std::string listWords(llvm::ArrayRef<std::string> words) {
  constexpr size_t Shown = 5;
  if (words.size() < 2)
    return llvm::join(words, "");
  if (words.size() > Shown + 1)
    return fmt::format("{} and {} more", llvm::join(words.take_front(Shown), ", "),
                       words.size() - Shown);
  return llvm::join(words.drop_back(), ", ") + " and " + words.back();
}

std::string listTokens(const Grammar& grammar, llvm::ArrayRef<TokenId> tokens) {
  std::vector<std::string> names;
  for (TokenId token : tokens)
    names.push_back(token == EndToken ? "the end of the input" : grammar.nameOf(token));
  return listWords(names);
}

std::vector<TokenId> tokenVector(const TokenSet& tokens) {
  std::vector<TokenId> result;
  llvm::append_range(result, tokens.elements());
  return result;
}

std::string countTokens(unsigned count) {
  return count == 2 ? "two tokens" : fmt::format("{} tokens", count);
}

const char* nameOfSide(std::optional<unsigned> side) {
  return !side ? "a third" : side == 0U ? "the first" : "the second";
}

std::string listRules(const Wording& wording, llvm::ArrayRef<RuleId> rules) {
  std::vector<std::string> names;
  for (RuleId rule : rules)
    names.push_back(wording.name(rule));
  return listWords(names);
}

Wording::Wording(const Grammar& grammar, const Sources& source, const ShortestTexts& texts,
                 const ScannerDfa* scanner)
    : grammar(grammar), source(source), texts(texts) {
  Diagnostics reportedElsewhere;
  if (scanner)
    samples = sampleTexts(grammar, *scanner);
  else if (!grammar.patterns.empty())
    if (std::optional<ScannerDfa> own = buildScanner(grammar, reportedElsewhere))
      samples = sampleTexts(grammar, *own);
  if (samples.empty())
    for (const Token& token : grammar.tokens)
      samples.push_back(token.literal);
}

std::string Wording::name(Symbol symbol) const {
  if (symbol.isToken())
    return listTokens(grammar, symbol.token());
  const Rule& rule = grammar.rules[symbol.rule()];
  return rule.isMidRuleAction ? fmt::format("the mid-rule action on line {}", line(rule.span))
                              : rule.name;
}

std::string Wording::label(Symbol symbol) const {
  if (symbol.isRule() && grammar.rules[symbol.rule()].isMidRuleAction)
    return fmt::format("{{action on line {}}}", line(grammar.rules[symbol.rule()].span));
  return grammar.nameOf(symbol);
}

std::string Wording::textOf(TokenId token) const {
  const std::optional<std::string>& sample = samples[token];
  bool isVisible = sample && !llvm::StringRef(*sample).trim().empty() &&
                   llvm::sys::unicode::columnWidthUTF8(*sample) > 0;
  return isVisible ? *sample : grammar.tokens[token].name;
}

std::string Wording::input(const Reading& reading, bool marksDecision) const {
  constexpr size_t MostEachSide = 40;
  llvm::ArrayRef<DerivationStep> steps = reading.steps;
  auto before = texts.spell(steps.take_front(reading.decision));
  auto after = texts.spell(steps.drop_front(reading.decision));
  if (!before || !after)
    return "(too long to show)";
  std::vector<std::string> words;
  if (before->size() > MostEachSide)
    words.emplace_back("…");
  for (TokenId token : llvm::ArrayRef(*before).take_back(MostEachSide))
    words.push_back(textOf(token));
  if (marksDecision)
    words.emplace_back("•");
  for (TokenId token : llvm::ArrayRef(*after).take_front(MostEachSide))
    words.push_back(textOf(token));
  if (after->size() > MostEachSide)
    words.emplace_back("…");
  return words.empty() ? "(nothing)" : llvm::join(words, " ");
}

std::string Wording::draw(const Reading& reading, size_t root, bool abridges) const {
  constexpr size_t MostBrackets = 60;
  const DerivationSteps& steps = reading.steps;
  std::vector<Abridgement> plan =
      abridges ? abridge(reading) : std::vector<Abridgement>(steps.size());
  TreeDrawing drawing;
  std::vector<TreeDrawing::Extent> trees;
  size_t brackets = 0;
  bool isMarked = false;
  for (size_t i = reading.subtreeStarts()[root]; i <= root; ++i) {
    const DerivationStep& step = steps[i];
    if (plan[i] != Abridgement::Keep) {
      trees.push_back(plan[i] == Abridgement::StartDots ? drawing.addLeaf("…") : trees.back());
      continue;
    }
    if (!step.children && i >= reading.decision && !std::exchange(isMarked, true))
      drawing.addLeaf("•");
    if (!step.children || grammar.rules[step.symbol.rule()].isMidRuleAction) {
      bool isBystander = !step.children && step.symbol.isRule() &&
                         grammar.rules[step.symbol.rule()].isMidRuleAction;
      trees.push_back(drawing.addLeaf(isBystander ? "{…}" : label(step.symbol)));
      continue;
    }
    if (step.children == 0U)
      trees.push_back(drawing.addLeaf("ε"));
    TreeDrawing::Extent extent = trees.back();
    for (uint32_t child = 0; child < std::max(*step.children, 1U); ++child, trees.pop_back())
      extent = {trees.back().first, extent.last, std::max(extent.rows, trees.back().rows)};
    // Of a chain of rules that each hold just the next, the ends tell enough.
    bool isLink = step.children == 1U && steps[i - 1].children == 1U && steps[i + 1].children == 1U;
    if (i == root || i == reading.focus || (!isLink && brackets++ < MostBrackets))
      extent = drawing.addBracket(extent, label(step.symbol));
    trees.push_back(extent);
  }
  if (!isMarked) {
    auto next = std::find_if(steps.begin() + root + 1, steps.end(),
                             [](const DerivationStep& step) { return !step.children; });
    drawing.addLeaf("• " + label(next->symbol));
  }
  return drawing.render("        ");
}

bool Wording::isTooWide(const Reading& reading, size_t root) const {
  constexpr size_t MostColumns = 100;
  std::string drawing = draw(reading, root, false);
  return displayWidth(llvm::StringRef(drawing).split('\n').first) > MostColumns;
}

std::string Wording::show(const Reading& reading, size_t root) const {
  return draw(reading, root, isTooWide(reading, root));
}

std::string Wording::show(const Example& example, const std::array<std::string, 2>& headings,
                          bool hasOneInput) const {
  bool abridges = isTooWide(example.readings[0], example.roots[0]) ||
                  isTooWide(example.readings[1], example.roots[1]);
  std::string text;
  for (unsigned side : {0, 1}) {
    const Reading& reading = example.readings[side];
    text +=
        fmt::format("    {}:\n{}", headings[side], draw(reading, example.roots[side], abridges));
    if (!hasOneInput)
      text += fmt::format("      as in the input:  {}\n", input(reading));
  }
  if (hasOneInput)
    text += fmt::format("    a whole input:  {}\n", input(example.readings[0]));
  if (RuleId entry = example.readings[1].entry(); entry != grammar.entries.front())
    text += fmt::format("    {} is for the entry rule {}.\n",
                        hasOneInput ? "It" : "The second input", name(entry));
  return text;
}

} // namespace anoa
