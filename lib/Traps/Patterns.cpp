// Patterns that take too much or too little: each is tried on a few texts that people would write.
#include "PatternText.h"
#include "StudiedSpec.h"
#include "anoa/Automata/Letters.h"
#include "anoa/Automata/PatternList.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Automata/Words.h"

#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/ADT/StringExtras.h"

namespace anoa::traps {
namespace {

llvm::ArrayRef<RegexRef> branchesOf(const RegexRef& regex) {
  return regex->kind == Regex::Kind::Choice ? llvm::ArrayRef(regex->children)
                                            : llvm::ArrayRef(regex);
}

/// All that occur anywhere in it.
LetterSet lettersIn(const RegexRef& regex) {
  std::vector<LetterRange> letters;
  llvm::SmallPtrSet<const Regex*, 16> seen;
  for (llvm::SmallVector<const Regex*> work{regex.get()}; !work.empty();) {
    const Regex* node = work.pop_back_val();
    llvm::append_range(letters, node->letters);
    for (const RegexRef& child : node->children)
      if (seen.insert(child.get()).second)
        work.push_back(child.get());
  }
  return normalize(std::move(letters));
}

bool isLoop(const Regex& regex) {
  return regex.kind == Regex::Kind::Repeat && regex.max == Unbounded;
}

/// The branches of a choice, also within a loop around all of it, as in `([ \t]|#.*)+`.
std::vector<RegexRef> innerBranchesOf(const RegexRef& regex) {
  bool isRepeated = isLoop(*regex) && regex->children[0]->kind == Regex::Kind::Choice;
  return branchesOf(isRepeated ? regex->children[0] : regex);
}

/// Quotes within quotes are hard to read with escapes.
std::string quoteStrings(llvm::StringRef text) {
  return text.contains('"') && !text.contains('\'') && llvm::all_of(text, llvm::isPrint)
             ? "'" + text.str() + "'"
             : quoteSample(text);
}

/// A short text that `branch` matches, if it is a sequence with a loop, as a comment is.
std::string sampleOfDelimited(const Grammar& grammar, const RegexRef& branch) {
  constexpr size_t MostStates = 200;
  if (branch->kind != Regex::Kind::Sequence ||
      llvm::none_of(branch->children, [](const RegexRef& child) { return isLoop(*child); }))
    return "";
  PatternList list;
  list.patterns = {grammar.matchesBytes ? branch : toUtf8(branch)};
  list.starts = {{0}};
  auto built = buildPatternDfa(list, MostStates);
  if (const auto* automaton = std::get_if<PatternDfa>(&built)) {
    SampleTexts samples(automaton->dfa, automaton->dfa.starts);
    for (uint32_t state : samples.states())
      if (automaton->dfa.states[state].tag != NotFinal)
        return samples.textOf(state);
  }
  return "";
}

/// `\s+` becomes `[ \t\v\f\r]+`. If the line end must still be skipped where it is no token, it
/// becomes `\s`, which is never the longer match.
std::optional<Fix> leaveLineEnd(const StudiedSpec& spec, const Pattern& skip,
                                bool keepsSkippingIt) {
  for (const RegexRef& branch : branchesOf(skip.regex)) {
    auto isLetter = [](const RegexRef& each) { return each->kind == Regex::Kind::Letters; };
    LetterSet letters = lettersIn(branch);
    if (!isLoop(*branch) || !llvm::all_of(branchesOf(branch->children[0]), isLetter) ||
        !contains(letters, '\n'))
      continue;
    if (!subtract(letters, {{'\t', '\r'}, {' ', ' '}}).empty()) {
      if (!keepsSkippingIt)
        letters = subtract(letters, {{'\n', '\n'}});
      if (spec.grammar.layout)
        letters = subtract(letters, {{'\r', '\r'}});
      std::optional<std::string> text = spellLetters(spec.grammar, letters);
      return text ? spec.rewrite(skip, branch->span, *text + (keepsSkippingIt ? "" : "+"))
                  : std::nullopt;
    }
    std::string blanks = contains(letters, ' ') ? " " : "";
    for (auto [blank, escape] : llvm::zip(llvm::StringRef("\t\n\v\f\r"), llvm::StringRef("tnvfr")))
      if (contains(letters, blank) && (blank != '\n' || keepsSkippingIt))
        blanks += {'\\', escape};
    return spec.rewrite(skip, branch->span, "[" + blanks + (keepsSkippingIt ? "]" : "]+"));
  }
  return std::nullopt;
}

/// `#.*\n` becomes `#.*`.
std::optional<Fix> dropLineEnd(const StudiedSpec& spec, const Pattern& skip, const Regex& branch) {
  auto takesLineEnd = [](const RegexRef& part) { return contains(lettersIn(part), '\n'); };
  Span last = branch.children.back()->span;
  if (last.end != branch.span.end || llvm::any_of(llvm::drop_end(branch.children), takesLineEnd))
    return std::nullopt;
  return spec.rewrite(skip, last, "");
}

void checkSkipOfLineEnd(const StudiedSpec& spec, const Pattern& skip, TokenId lineEnd,
                        llvm::StringRef ending, Diagnostics& diagnostics) {
  auto report = [&](llvm::StringRef text, std::optional<Fix> fix) {
    addCure(diagnostics.warning({"skip-takes-line-end"}, skip.span,
                                "{} takes all of {}, so the rules never see the {} at its "
                                "end",
                                spec.describe(skip), quoteSample(text),
                                spec.grammar.nameOf(lineEnd)),
            std::move(fix), "let the pattern stop before a line end");
  };
  for (const char* blank : {" ", "\t", "\r"})
    if (std::string text = blank + ending.str(); spec.scanWhole(skip.mode, text) == &skip)
      return report(
          text, leaveLineEnd(spec, skip, ending != "\n" || spec.grammar.tokens[lineEnd].isSoft));
  // A comment takes any text before the line end. What joins two lines does not, or else it begins
  // with one of the usual signs for that.
  for (const RegexRef& branch : innerBranchesOf(skip.regex)) {
    llvm::StringRef blanks = " \t\r\n";
    std::string opener =
        llvm::StringRef(sampleOfDelimited(spec.grammar, branch)).rtrim(blanks).str();
    std::string text = opener + " a" + ending.str();
    if (!opener.empty() && !blanks.contains(opener[0]) &&
        !llvm::is_contained({"\\", "...", "&", "_"}, llvm::StringRef(opener)) &&
        spec.scanWhole(skip.mode, text) == &skip)
      return report(text, dropLineEnd(spec, skip, *branch));
  }
}

/// In the body of a string with escapes, such as `(\\.|.)*`, laziness would stop at an escaped
/// quote. So the branch for any other character loses the quote and the backslash.
std::optional<Fix> keepToEscapes(const StudiedSpec& spec, const Pattern& pattern, const Regex& body,
                                 char quote) {
  const Regex* plain = nullptr;
  bool hasEscape = false;
  bool escapesAll = false;
  for (const RegexRef& branch : body.children) {
    if (branch->kind == Regex::Kind::Letters && contains(branch->letters, 'a'))
      plain = branch.get();
    if (branch->kind == Regex::Kind::Sequence && branch->children.size() == 2 &&
        branch->children[0]->letters == LetterSet{{'\\', '\\'}}) {
      hasEscape = true;
      escapesAll |= contains(branch->children[1]->letters, ' ');
    }
  }
  if (!plain)
    return std::nullopt;
  uint32_t sign = static_cast<unsigned char>(quote);
  LetterSet letters = subtract(plain->letters, {{sign, sign}});
  if (hasEscape)
    letters = subtract(letters, {{'\\', '\\'}});
  std::optional<std::string> text = spellLetters(spec.grammar, letters);
  if (!text)
    return std::nullopt;
  return spec.rewrite(pattern, plain->span, (hasEscape && !escapesAll ? "\\\\.|" : "") + *text);
}

/// Makes lazy the loop that is the body of a comment. If the body cannot even end at the first
/// closer, it is replaced.
std::optional<Fix> stopAtFirstCloser(const StudiedSpec& spec, const Pattern& pattern,
                                     const Regex& branch, llvm::StringRef whole,
                                     bool replacesBody) {
  for (const RegexRef& part : branch.children) {
    if (!isLoop(*part) || !contains(lettersIn(part), 'a'))
      continue;
    auto isSequence = [](const RegexRef& each) { return each->kind == Regex::Kind::Sequence; };
    if (const Regex& body = *part->children[0]; whole.size() == 2 &&
                                                body.kind == Regex::Kind::Choice &&
                                                llvm::any_of(body.children, isSequence))
      return keepToEscapes(spec, pattern, body, whole.back());
    if (!replacesBody)
      return spec.rewrite(pattern, {part->span.end, part->span.end}, "?");
    return spec.rewrite(pattern, part->span, contains(lettersIn(part), '\n') ? "(.|\\n)*?" : ".*?");
  }
  return std::nullopt;
}

/// A comment such as `//.*` under the flag `s`.
void checkEndlessComment(const StudiedSpec& spec, const Pattern& skip, const Regex& branch,
                         const std::string& opener, Diagnostics& diagnostics) {
  const Regex& last = *branch.children.back();
  std::string text = opener + " a\nb";
  if (isLoop(last) && last.children[0]->kind == Regex::Kind::Letters &&
      complement(last.children[0]->letters, MaxByte).empty() &&
      spec.scanWhole(skip.mode, text) == &skip)
    addCure(diagnostics.warning({"runaway-pattern"}, skip.span,
                                "{} runs to the end of the input: it takes all of {}",
                                spec.describe(skip), quoteSample(text)),
            spec.rewrite(skip, last.span, "[^\\n]*"), "let it stop before a line end");
}

/// Whether the rules allow nothing after the token on its line.
bool isLastInLine(const StudiedSpec& spec, TokenId token) {
  const Guides& guides = spec.syntax.guides;
  TokenSet next = spec.grammar.noTokens();
  for (const NetState& state : spec.syntax.net.states) {
    const Arc* arc = state.arcOn(token);
    if (arc)
      next |= guides.first[arc->target];
    if (arc && guides.nullable[arc->target])
      next |= guides.follow[state.machine];
  }
  return llvm::all_of(next.elements(), [&](TokenId each) {
    return each == EndToken ||
           llvm::is_contained({"\n", "\r", "\r\n"}, llvm::StringRef(spec.samples[each]));
  });
}

void checkRunaway(const StudiedSpec& spec, const Pattern& pattern, const RegexRef& branch,
                  Diagnostics& diagnostics) {
  if (branch->hasLazy || pattern.context.delimited)
    return;
  std::string whole = sampleOfDelimited(spec.grammar, branch);
  size_t size = whole.size();
  if (!pattern.token && (size == 1 || size == 2) && llvm::all_of(whole, isSign))
    checkEndlessComment(spec, pattern, *branch, whole, diagnostics);
  if (size < 2 || !isSign(whole.front()) || !isSign(whole.back()))
    return;
  // A token such as /\(.*\)/ may be meant to reach the last bracket.
  bool hasLongCloser = size >= 4 && isSign(whole[size - 2]);
  if (pattern.token && !hasLongCloser && whole.front() != whole.back())
    return;
  auto takes = [&](const std::string& text) {
    return spec.scanWhole(pattern.mode, text) == &pattern;
  };
  // What takes any text after its opener, as `//.*` does, has no end of its own.
  if (!takes(whole) || takes(whole + " a") || takes(whole + " a "))
    return;
  if (pattern.token && !contains(lettersIn(branch), '\n') && isLastInLine(spec, pattern.token))
    return;
  std::vector<std::pair<std::string, std::string>> pairs{{whole, whole}};
  // In /"(\\.|[^"])*"/, the second backslash of `"\\"` can also escape the quote.
  if (size == 2)
    pairs.emplace_back(whole.substr(0, 1) + "\\\\" + whole.back(), whole.substr(1));
  // The well-known slip in /\/\*([^*]|\*[^\/])*\*\//, which misses the end of `/***/`.
  if (hasLongCloser && whole[size - 2] != whole.back())
    pairs.emplace_back(whole.substr(0, size - 1) + whole.substr(size - 2),
                       whole.substr(0, size - 2) + " " + whole.substr(size - 2));
  for (const auto& [first, second] : pairs) {
    std::string text = fmt::format("{} a {}", first, second);
    if (!takes(text))
      continue;
    addCure(diagnostics.warning({"runaway-pattern"}, pattern.span,
                                "{} runs past its own end: it takes all of {}",
                                spec.describe(pattern), quoteStrings(text)),
            stopAtFirstCloser(spec, pattern, *branch, whole, !takes(first)),
            "let its repetition stop at the first closer");
    return;
  }
}

} // namespace

void findUnskippedBlanks(const StudiedSpec& spec, Diagnostics& diagnostics) {
  const Grammar& grammar = spec.grammar;
  // One that is for comments. A single character is rather a separator in place of blanks.
  auto skip = llvm::find_if(grammar.patterns, [](const Pattern& pattern) {
    return !pattern.token && !pattern.isImplied &&
           (pattern.pushedMode || matchLengths(pattern.regex).value_or(LengthRange()).max > 1);
  });
  auto begins = [&](llvm::StringRef blank) {
    StudiedSpec::Scan found = spec.scan(MainMode, blank);
    return found.pattern || found.isOpen;
  };
  if (skip == grammar.patterns.end() || grammar.matchesBytes || begins(" "))
    return;
  std::string missing = " ";
  for (auto [blank, spelling] : {std::pair{"\t", "\\t"}, {"\r", "\\r"}, {"\n", "\\n"}}) {
    // Whoever skips some blanks has thought about the others.
    if (const Pattern* pattern = spec.scanWhole(MainMode, blank); pattern && !pattern->token)
      return;
    missing += begins(blank) ? "" : spelling;
  }
  addCure(
      diagnostics.warning({"blanks-not-skipped"}, skip->span,
                          "a spec with a %skip of its own skips no blanks, so \" \" is an error "
                          "in the input"),
      spec.declare(fmt::format("%skip /[{}]+/;", missing)));
}

void findSwallowedLineEnds(const StudiedSpec& spec, Diagnostics& diagnostics) {
  for (const Pattern& skip : spec.grammar.patterns) {
    if (skip.token || skip.isImplied || skip.isMore || skip.action ||
        skip.modeSwitch != Pattern::Switch::None)
      continue;
    for (const char* ending : {"\n", "\r\n"}) {
      const Pattern* lineEnd = spec.scanWhole(skip.mode, ending);
      if (lineEnd && lineEnd->token && spec.needed.contains(lineEnd->token))
        checkSkipOfLineEnd(spec, skip, lineEnd->token, ending, diagnostics);
    }
  }
}

void findRunawayPatterns(const StudiedSpec& spec, Diagnostics& diagnostics) {
  constexpr size_t MostBranches = 1000;
  Budget budget(MostBranches);
  for (const Pattern& pattern : spec.grammar.patterns) {
    for (const RegexRef& branch : innerBranchesOf(pattern.regex)) {
      if (pattern.isLiteral || budget.isSpent())
        break;
      budget.spend();
      checkRunaway(spec, pattern, branch, diagnostics);
    }
  }
}

} // namespace anoa::traps
