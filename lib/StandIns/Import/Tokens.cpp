#include "Tokens.h"

#include "ActionSummary.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

bool matchesEmptyText(const RegexRef& regex) {
  std::optional<LengthRange> lengths = matchLengths(regex);
  return lengths && lengths->min == 0;
}

/// Flex lets a pattern match the empty text, and a spec does not.
RegexRef withoutEmptyText(const RegexRef& regex) {
  if (!matchesEmptyText(regex))
    return regex;
  std::vector<RegexRef> choices;
  if (regex->kind == Regex::Kind::Repeat && regex->max == 1)
    return withoutEmptyText(regex->children[0]);
  if (regex->kind == Regex::Kind::Repeat)
    return regex->max == 0 ? makeChoice({})
                           : makeRepeat(withoutEmptyText(regex->children[0]), 1, regex->max);
  for (auto child = regex->children.begin(); child != regex->children.end(); ++child) {
    std::vector<RegexRef> parts{withoutEmptyText(*child)};
    if (regex->kind == Regex::Kind::Sequence)
      parts.insert(parts.end(), child + 1, regex->children.end());
    if (matchLengths(parts.front()))
      choices.push_back(makeSequence(std::move(parts)));
  }
  return makeChoice(std::move(choices));
}

/// With `a|[0-9]` as `[0-9a]`, which Flex's definitions often come to.
RegexRef withClassesJoined(const RegexRef& regex) {
  if (regex->kind == Regex::Kind::Letters)
    return regex;
  std::vector<RegexRef> children;
  for (const RegexRef& child : regex->children) {
    RegexRef joined = withClassesJoined(child);
    LetterSet both;
    if (regex->kind == Regex::Kind::Choice && !children.empty() &&
        children.back()->kind == Regex::Kind::Letters && joined->kind == Regex::Kind::Letters)
      both = unite(children.back()->letters, joined->letters);
    // `.|\n` reads better as it is.
    if (!both.empty() && countLetters(both) <= MaxByte)
      children.back() = makeLetters(std::move(both));
    else
      children.push_back(joined);
  }
  if (regex->kind == Regex::Kind::Repeat)
    return makeRepeat(children.front(), regex->min, regex->max);
  return regex->kind == Regex::Kind::Choice ? makeChoice(std::move(children))
                                            : makeSequence(std::move(children));
}

enum class Case { Exact, Ignored };

/// The only text that `regex` matches, if it is written as that text.
std::optional<std::string> fixedText(const Regex& regex, Case letterCase = Case::Exact) {
  if (regex.kind == Regex::Kind::Letters && !regex.letters.empty()) {
    char last = static_cast<char>(regex.letters.back().high);
    bool hasTwoCases = letterCase == Case::Ignored && llvm::isAlpha(last);
    bool isFixed = hasTwoCases ? llvm::isLower(last) && countLetters(regex.letters) == 2 &&
                                     contains(regex.letters, llvm::toUpper(last))
                               : countLetters(regex.letters) == 1;
    return isFixed ? std::optional(std::string(1, last)) : std::nullopt;
  }
  if (regex.kind != Regex::Kind::Sequence)
    return std::nullopt;
  std::string text;
  for (const RegexRef& child : regex.children) {
    std::optional<std::string> part = fixedText(*child, letterCase);
    if (!part)
      return std::nullopt;
    text += *part;
  }
  return text;
}

/// Tells whether a regex matches a text, through its automaton.
class TextMatcher {
public:
  explicit TextMatcher(const RegexRef& regex) {
    if (std::optional<Nfa> nfa = regex ? toNfa(regex, limits::ScannerStates) : std::nullopt)
      if (std::optional<SubsetDfa> subsets = determinize(*nfa, limits::ScannerStates))
        dfa = std::move(subsets->dfa);
  }

  /// With its case ignored, `text` is in lower case and stands for any of its spellings.
  bool matches(llvm::StringRef text, Case letterCase = Case::Exact) const {
    std::set<uint32_t> states(dfa.starts.begin(), dfa.starts.end());
    for (char c : text) {
      std::set<uint32_t> next;
      for (unsigned char byte : {c, letterCase == Case::Ignored ? llvm::toUpper(c) : c})
        for (uint32_t state : states)
          for (const LetterArc& arc : dfa.states[state].arcs)
            if (arc.letters.low <= byte && byte <= arc.letters.high)
              next.insert(arc.target);
      states = std::move(next);
    }
    return llvm::any_of(states, [&](uint32_t state) { return dfa.states[state].tag != NotFinal; });
  }

private:
  Dfa dfa;
};

class TokenImporter {
public:
  TokenImporter(Grammar& grammar, const BisonFile& parser, const FlexFile& scanner,
                Diagnostics& diagnostics)
      : grammar(grammar), scanner(scanner), reader(parser, scanner), diagnostics(diagnostics),
        result{grammar.noTokens(), grammar.noTokens(), grammar.noTokens()},
        actions(scanner.rules.size()) {
    // A rule with `|` for its action shares that of the next.
    for (size_t index = actions.size(); index-- > 0;) {
      const FlexRule& rule = scanner.rules[index];
      if (rule.action || index + 1 < actions.size())
        actions[index] = rule.action ? reader.read(rule.action->text) : actions[index + 1];
    }
    for (const Expr& expr : grammar.exprs)
      if (expr.kind == Expr::Kind::Symbol && expr.symbol.isToken() && expr.symbol != ErrorToken)
        result.used.insert(expr.symbol.token());
    for (const FlexRule& rule : scanner.rules)
      matchers.emplace_back(rule.regex);
  }

  ImportedTokens run() {
    findModes();
    for (size_t index = 0; index < actions.size(); ++index)
      importRule(index);
    for (uint32_t condition = 0; condition < modes.size(); ++condition)
      if (modes[condition] && scanner.options.defaultRule)
        importDefaultRule(condition);
    nameOddLiterals();
    chooseAlphabet();
    return std::move(result);
  }

private:
  /// As in `<COPY>.* { save(yytext); yyless(0); yy_pop_state(); }`.
  bool onlyPeeks(uint32_t condition) const {
    return llvm::any_of(llvm::zip(scanner.rules, actions), [&](const auto& pair) {
      const auto& [rule, action] = pair;
      return rule.conditions == std::vector{condition} && action.leaves() &&
             action.tokens.empty() && action.untranslatable == "yyless";
    });
  }

  /// Only the start conditions that some rule can be seen to enter.
  void findModes() {
    modes.resize(scanner.conditions.size());
    modes[0] = grammar.modes.add({"main"});
    for (size_t known = 0; std::exchange(known, grammar.modes.size()) != grammar.modes.size();)
      for (auto [rule, action] : llvm::zip(scanner.rules, actions))
        for (uint32_t from : rule.conditions)
          if (modes[from] && rule.regex && action.enters && !modes[*action.enters] &&
              (from == 0 || action.pushes) && !onlyPeeks(*action.enters))
            modes[*action.enters] = grammar.modes.add({scanner.conditions[*action.enters].name});
    for (auto [mode, condition] : llvm::zip(modes, scanner.conditions))
      if (!mode)
        diagnostics.warning({"not-carried"}, condition.span,
                            "not carried: the start condition {} and its rules, since no rule "
                            "enters it from INITIAL or pushes it, or it gives back what it reads",
                            condition.name);
  }

  bool isHidden(size_t index, uint32_t condition, llvm::StringRef text,
                Case letterCase = Case::Exact) const {
    return llvm::any_of(llvm::seq(index), [&](size_t earlier) {
      const FlexRule& rule = scanner.rules[earlier];
      return !rule.atLineStart && !rule.trailingContext &&
             llvm::is_contained(rule.conditions, condition) &&
             matchers[earlier].matches(text, letterCase);
    });
  }

  /// Whether `regex` is one text in any case, and no earlier rule takes any spelling of it.
  bool isFreeInAnyCase(size_t index, uint32_t condition, const Regex& regex) const {
    std::optional<std::string> text = fixedText(regex, Case::Ignored);
    return text && !isHidden(index, condition, *text, Case::Ignored);
  }

  void importRule(size_t index) {
    const FlexRule& rule = scanner.rules[index];
    ActionSummary& action = actions[index];
    if (llvm::none_of(rule.conditions, [&](uint32_t from) { return bool(modes[from]); }))
      return;
    if (rule.isEndOfFile()) {
      for (TokenId token : action.tokens)
        result.atEnd.insert(token);
      diagnostics.warning({"not-carried"}, rule.span,
                          "not carried: what is done at the end of the input");
      return;
    }
    bool isCatchAll = rule.regex->kind == Regex::Kind::Letters &&
                      countLetters(rule.regex->letters) >= MaxByte && rule.conditions.front() == 0;
    if (action.tokens.empty() && !action.returnsCharacter &&
        (action.returnsOther || (isCatchAll && !action.isEmpty))) {
      diagnostics.warning({"not-carried"}, rule.span,
                          "not carried: this rule, which returns no token of the "
                          "grammar; what only it matches is now a lexical error");
      return;
    }

    if (rule.atLineStart)
      diagnostics.warning({"not-carried"}, rule.span,
                          "not carried: '^'; the pattern now matches anywhere");
    if (rule.trailingContext)
      diagnostics.warning({"not-carried"}, rule.span,
                          "not carried: the trailing context; anything may now follow");
    if (!action.untranslatable.empty())
      diagnostics.warning({"not-carried"}, rule.span, "not carried: {}", action.untranslatable);
    if (action.switchesUnderCondition)
      diagnostics.warning({"not-carried"}, rule.span,
                          "not carried: when C code switches the start condition");
    chooseToken(rule, action);
    for (uint32_t condition : rule.conditions)
      if (modes[condition])
        addPatterns(index, condition);
  }

  /// Leaves the action with one token at most.
  void chooseToken(const FlexRule& rule, ActionSummary& action) {
    if (action.tokens.empty())
      return;
    bool isChoice = !llvm::all_equal(action.tokens) || action.returnsOther || action.mayGoOn;
    // A token that no rule of the grammar takes is how a scanner reports an error.
    // A token that may interrupt the pieces of a string reports an error too.
    bool isPiece = action.mayGoOn && rule.conditions.front() != 0 && !action.leaves();
    if (isChoice)
      llvm::erase_if(action.tokens,
                     [&](TokenId token) { return isPiece || !result.used.contains(token); });
    if (action.tokens.size() > 1)
      action.tokens.erase(action.tokens.begin(), action.tokens.end() - 1);
    if (isChoice)
      diagnostics.warning({"not-carried"}, rule.span,
                          "not carried: the choice of a token by C code; this is always {}",
                          action.tokens.empty() ? "skipped"
                                                : grammar.tokens[action.tokens[0]].name);
  }

  void addPatterns(size_t index, uint32_t condition) {
    const FlexRule& rule = scanner.rules[index];
    const ActionSummary& action = actions[index];
    Pattern pattern{.mode = modes[condition]};
    if (action.enters && (action.pushes || (condition == 0 && action.enters != 0))) {
      pattern.pushedMode = modes[*action.enters];
      pattern.modeSwitch = pattern.pushedMode ? Pattern::Switch::Push : Pattern::Switch::None;
    } else if (condition != 0 && action.leaves()) {
      pattern.modeSwitch = Pattern::Switch::Pop;
    } else if (action.enters && action.enters != condition) {
      diagnostics.warning(
          {"not-carried"}, rule.span, "not carried: the switch from {} to {}; modes only nest",
          scanner.conditions[condition].name, scanner.conditions[*action.enters].name);
    }

    bool endsPieces = pattern.modeSwitch == Pattern::Switch::Pop && !action.tokens.empty();
    if (endsPieces && result.used.contains(action.tokens[0]))
      diagnostics.warning({"not-carried"}, rule.span,
                          "not carried: the text that the rules of {} gather; that of {} is only "
                          "this last piece, unless you give it one pattern for the whole",
                          scanner.conditions[condition].name,
                          grammar.tokens[action.tokens[0]].name);

    auto add = [&](const RegexRef& regex, TokenId token) {
      std::optional<std::string> text = fixedText(*regex);
      // In a spec a literal would win over the earlier rule.
      if (text && (text->empty() || isHidden(index, condition, *text)))
        return;
      pattern.regex = withoutEmptyText(regex);
      pattern.ignoresCase = !text && isFreeInAnyCase(index, condition, *regex);
      pattern.isLiteral = text || pattern.ignoresCase;
      pattern.token = token;
      grammar.patterns.add(pattern);
      if (token)
        result.matched.insert(token);
    };
    if (!action.returnsCharacter || !action.tokens.empty())
      return add(withClassesJoined(rule.regex),
                 action.tokens.empty() ? TokenId() : action.tokens.back());

    if (std::optional<LengthRange> lengths = matchLengths(rule.regex); lengths && lengths->max > 1)
      diagnostics.warning({"not-carried"}, rule.span,
                          "not carried: the matches of more than one character");
    for (int code = 1; code <= static_cast<int>(MaxByte); ++code)
      if (TokenId token = reader.tokenWithCode(code);
          token && matchers[index].matches(std::string(1, static_cast<char>(code))))
        add(makeLetter(code), token);
  }

  /// Flex echoes a character that no rule matches and goes on. Scanners rely on that for blanks and
  /// within comments; elsewhere it is an oversight.
  void importDefaultRule(uint32_t condition) {
    std::vector<LetterRange> skipped;
    std::optional<char> refused;
    for (uint32_t byte = 0; byte <= MaxByte; ++byte) {
      char c = static_cast<char>(byte);
      if (isHidden(actions.size(), condition, llvm::StringRef(&c, 1)))
        continue;
      if (condition != 0 || llvm::isSpace(c))
        skipped.push_back({byte, byte});
      else if (!refused && llvm::isPrint(c))
        refused = c;
    }
    if (!skipped.empty())
      grammar.patterns.add({.regex = makeLetters(normalize(skipped)), .mode = modes[condition]});
    if (refused)
      diagnostics.warning({"not-carried"}, scanner.rulesSpan,
                          "not carried: the echo of what no rule matches, such as {}, which is now "
                          "a lexical error",
                          quoteLiteral(std::string(1, *refused)));
  }

  /// A literal stands for its own text in the main mode. One that is scanned otherwise needs a
  /// name.
  void nameOddLiterals() {
    auto name = [](Token& token) {
      token.description = *std::exchange(token.literal, std::nullopt);
      token.name = token.description == "\n" ? "NEWLINE" : "LITERAL";
      for (unsigned char byte : llvm::StringRef(token.description).trim('\n').bytes())
        token.name += fmt::format("_{:02X}", byte);
    };
    std::vector<TokenId> neverReturned;
    for (TokenId id : grammar.tokens.ids())
      if (grammar.tokens[id].literal && !result.matched.contains(id))
        neverReturned.push_back(id);
    for (const Pattern& pattern : grammar.patterns) {
      if (Token* token = pattern.token ? &grammar.tokens[pattern.token] : nullptr;
          token && token->literal &&
          (pattern.mode != MainMode || fixedText(*pattern.regex) != token->literal ||
           pattern.modeSwitch != Pattern::Switch::None))
        name(*token);
      // A literal must not take text that the scanner gives to another token.
      if (pattern.mode != MainMode || neverReturned.empty())
        continue;
      TextMatcher matcher(pattern.regex);
      for (TokenId id : neverReturned)
        if (Token& token = grammar.tokens[id]; token.literal && matcher.matches(*token.literal))
          name(token);
    }
  }

  /// Patterns are about characters, unless one tells bytes above ASCII apart.
  void chooseAlphabet() {
    auto widen = [&](const Regex& letters) {
      LetterSet set = letters.letters;
      if (!set.empty() && set.back().low <= 0x80 && set.back().high == MaxByte)
        set.back().high = MaxCodePoint;
      else if (!set.empty() && set.back().high >= 0x80)
        grammar.matchesBytes = true;
      return makeLetters(std::move(set));
    };
    IdVector<PatternId, Pattern> widened = grammar.patterns;
    for (Pattern& pattern : widened)
      pattern.regex = mapLetters(pattern.regex, widen);
    if (!grammar.matchesBytes)
      grammar.patterns = std::move(widened);
  }

  Grammar& grammar;
  const FlexFile& scanner;
  ScannerActionReader reader;
  Diagnostics& diagnostics;
  ImportedTokens result;
  /// For each rule.
  std::vector<ActionSummary> actions;
  std::vector<TextMatcher> matchers;
  /// For each start condition.
  std::vector<ModeId> modes;
};

} // namespace

ImportedTokens importTokens(Grammar& grammar, const BisonFile& parser, const FlexFile& scanner,
                            Diagnostics& diagnostics) {
  return TokenImporter(grammar, parser, scanner, diagnostics).run();
}

} // namespace anoa
