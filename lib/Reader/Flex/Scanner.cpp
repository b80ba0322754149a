#include "anoa/Reader/FlexScanner.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/PatternList.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Words.h"
#include "anoa/Support/Limits.h"

#include <map>

namespace anoa {
namespace {

bool mentionsNewline(const RegexRef& regex) {
  bool found = false;
  mapLetters(regex, [&](const Regex& node) {
    found |= contains(node.letters, '\n');
    return makeLetters({});
  });
  return found;
}

std::optional<uint32_t> fixedLength(const RegexRef& regex) {
  LengthRange lengths = matchLengths(regex).value_or(LengthRange{});
  return lengths.min == lengths.max ? std::optional(lengths.min) : std::nullopt;
}

class FlexScannerBuilder {
public:
  FlexScannerBuilder(const FlexFile& file, Diagnostics& diagnostics)
      : file(file), diagnostics(diagnostics) {}

  std::optional<FlexScanner> build() {
    auto built = buildPatternDfa(collectRules());
    if (const auto* oversized = std::get_if<OversizedPattern>(&built))
      return refuse(oversized->pattern);
    auto& automaton = std::get<PatternDfa>(built);
    if (file.options.warn && !file.usesReject) {
      warnOfHiddenRules(automaton);
      if (!file.options.defaultRule)
        warnOfUnmatchedText(automaton.dfa);
    }

    dfa = std::move(automaton.dfa);
    for (auto [state, matches] : llvm::zip(dfa.states, automaton.matches))
      if (!matches.empty())
        state.tag = tagFor(llvm::ArrayRef(matches).take_front(file.usesReject ? SIZE_MAX : 1));
    for (uint32_t pattern = 0; pattern + 1 < scanner.rules.size(); ++pattern)
      if (!planCut(pattern))
        return refuse(pattern);
    scanner.dfa = minimize(dfa).dfa;
    return std::move(scanner);
  }

private:
  const FlexRule& ruleOf(uint32_t pattern) const {
    return file.rules[*scanner.rules[pattern].index];
  }
  Span spanOf(uint32_t pattern) const {
    return scanner.rules[pattern].index ? ruleOf(pattern).span : file.rulesSpan;
  }

  PatternList collectRules() {
    PatternList list;
    list.starts.resize(2 * file.conditions.size());
    for (auto [index, rule] : llvm::enumerate(file.rules)) {
      if (rule.isEndOfFile())
        continue;
      for (uint32_t condition : rule.conditions) {
        if (!rule.atLineStart)
          list.starts[2 * condition].push_back(list.patterns.size());
        list.starts[2 * condition + 1].push_back(list.patterns.size());
      }
      list.patterns.push_back(
          rule.trailingContext ? makeSequence({rule.regex, rule.trailingContext}) : rule.regex);
      scanner.rules.push_back({index, {}, mentionsNewline(rule.regex)});
      scanner.hasLineAnchors |= rule.atLineStart;
    }
    for (std::vector<uint32_t>& patterns : list.starts)
      patterns.push_back(list.patterns.size());
    list.patterns.push_back(makeLetters({{0, MaxByte}}));
    // As in Flex, a newline that the default rule echoes does not count in yylineno.
    scanner.rules.emplace_back();
    return list;
  }

  uint32_t tagFor(llvm::ArrayRef<uint32_t> patterns) {
    std::vector<uint32_t> numbers;
    for (uint32_t pattern : patterns)
      numbers.push_back(pattern + 1);
    auto [entry, isNew] = tags.try_emplace(numbers, scanner.choices.size());
    if (isNew)
      scanner.choices.push_back(std::move(numbers));
    return entry->second;
  }

  bool planCut(uint32_t pattern) {
    const FlexRule& rule = ruleOf(pattern);
    TrailingCut& cut = scanner.rules[pattern].cut;
    if (!rule.trailingContext)
      return true;
    if (std::optional<uint32_t> kept = fixedLength(rule.regex)) {
      cut = {TrailingCut::Kind::KeepLength, *kept};
    } else if (std::optional<uint32_t> dropped = fixedLength(rule.trailingContext)) {
      cut = {TrailingCut::Kind::DropLength, *dropped};
    } else {
      cut = {TrailingCut::Kind::Search, 0, static_cast<uint32_t>(dfa.starts.size())};
      return addStart(rule.regex, pattern) && addStart(reversed(rule.trailingContext), pattern);
    }
    return true;
  }

  /// Adds to `dfa` an automaton of its own for `regex`.
  bool addStart(const RegexRef& regex, uint32_t pattern) {
    size_t room = limits::ScannerStates - std::min(dfa.states.size(), limits::ScannerStates);
    std::optional<Nfa> nfa = toNfa(regex, limits::ScannerStates);
    std::optional<SubsetDfa> part = nfa ? determinize(*nfa, room) : std::nullopt;
    if (!part)
      return false;
    uint32_t offset = dfa.states.size();
    dfa.starts.push_back(offset + part->dfa.starts.front());
    for (Dfa::State& state : part->dfa.states) {
      for (LetterArc& arc : state.arcs)
        arc.target += offset;
      if (state.tag != NotFinal)
        state.tag = tagFor(pattern);
      dfa.states.push_back(std::move(state));
    }
    return true;
  }

  std::nullopt_t refuse(uint32_t pattern) {
    diagnostics.error({"scanner-limit"}, spanOf(pattern),
                      "this rule makes the scanner too large (the limit is {} states); use smaller "
                      "repetition counts, or match less and check the rest in the action",
                      limits::ScannerStates);
    return std::nullopt;
  }

  void warnOfHiddenRules(const PatternDfa& automaton) {
    std::vector<bool> wins(scanner.rules.size());
    for (const Dfa::State& state : automaton.dfa.states)
      if (state.tag != NotFinal)
        wins[state.tag] = true;
    std::vector<std::optional<HiddenPattern>> hidden(wins.size());
    for (const HiddenPattern& each : findHiddenPatterns(automaton, wins.size()))
      hidden[each.pattern] = each;

    for (uint32_t pattern = 0; pattern + 1 < wins.size(); ++pattern) {
      if (hidden[pattern])
        diagnostics
            .warning({"token-never-matches"}, spanOf(pattern),
                     "rule cannot be matched: earlier rules take all that it matches, such as {}",
                     quoteSample(hidden[pattern]->sample))
            .notes.push_back({spanOf(hidden[pattern]->winner),
                              "this rule takes that text; put the more specific rule first"});
      else if (!wins[pattern])
        diagnostics.warning({"token-never-matches"}, spanOf(pattern),
                            "rule cannot be matched: no text of one character or more fits it");
    }
  }

  void warnOfUnmatchedText(const Dfa& automaton) {
    for (auto [index, condition] : llvm::enumerate(file.conditions)) {
      // The default rule matches one byte, so only the first moves matter.
      Dfa firstMoves{{{}, {}}, {0}};
      for (LetterArc arc : automaton.states[automaton.starts[2 * index]].arcs)
        if (automaton.states[arc.target].tag + 1 == scanner.rules.size())
          firstMoves.states[0].arcs.push_back({arc.letters, 1});
      if (firstMoves.states[0].arcs.empty())
        continue;
      diagnostics.warning({"unmatched-input"}, index == 0 ? file.rulesSpan : condition.span,
                          "the default rule is off, yet no rule matches {} in start condition {}, "
                          "so the scanner would stop there",
                          quoteSample(SampleTexts(firstMoves, 0).textOf(1)), condition.name);
    }
  }

  const FlexFile& file;
  Diagnostics& diagnostics;
  FlexScanner scanner;
  Dfa dfa;
  std::map<std::vector<uint32_t>, uint32_t> tags;
};

} // namespace

std::optional<FlexScanner> buildFlexScanner(const FlexFile& file, Diagnostics& diagnostics) {
  return FlexScannerBuilder(file, diagnostics).build();
}

std::string describeBackingUp(const FlexFile& file, const FlexScanner& scanner) {
  SampleTexts samples(scanner.dfa,
                      llvm::ArrayRef(scanner.dfa.starts).take_front(2 * file.conditions.size()));
  std::string report;
  size_t count = 0;
  for (uint32_t state : samples.states()) {
    std::string text = samples.textOf(state);
    if (scanner.dfa.states[state].tag != NotFinal || text.empty())
      continue;
    report += fmt::format("State #{} is non-accepting: no rule matches just {}\n", state + 1,
                          quoteSample(text));
    ++count;
  }
  if (count == 0)
    return "No backing up.\n";
  return report + fmt::format("{} backing up (non-accepting) states.\n", count);
}

std::string describeAutomaton(const FlexFile& file, const FlexScanner& scanner) {
  std::string report;
  for (auto [number, condition] : llvm::enumerate(file.conditions))
    report +=
        fmt::format("{} begins in state #{}, or in #{} at the start of a line\n", condition.name,
                    scanner.dfa.starts[2 * number] + 1, scanner.dfa.starts[2 * number + 1] + 1);
  auto quote = [](uint32_t byte) { return quoteSample(std::string(1, static_cast<char>(byte))); };
  for (auto [number, state] : llvm::enumerate(scanner.dfa.states)) {
    report += fmt::format("State #{}", number + 1);
    if (state.tag != NotFinal)
      report += fmt::format(" accepts rule {}", scanner.ruleOf(number));
    report += '\n';
    for (auto [bytes, target] : state.arcs)
      report += fmt::format("  {}{} -> #{}\n", quote(bytes.low),
                            bytes.low == bytes.high ? "" : " to " + quote(bytes.high), target + 1);
  }
  return report;
}

void noteSlowRules(const FlexFile& file, const FlexScanner& scanner, Diagnostics& diagnostics) {
  for (const FlexScanner::Rule& rule : scanner.rules)
    if (rule.cut.kind == TrailingCut::Kind::Search)
      diagnostics.note({"slow-pattern"}, file.rules[*rule.index].span,
                       "neither this pattern nor its trailing context has a fixed length, so each "
                       "match is scanned three times");
}

} // namespace anoa
