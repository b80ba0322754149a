#include "Tokens.h"

#include "anoa/Automata/LetterClasses.h"
#include "anoa/Automata/Letters.h"
#include "anoa/Automata/PatternList.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Grammar/EndOfInput.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::antlr {
namespace {

bool matchesOnlyBlanks(const RegexRef& regex) {
  const LetterSet blanks = unite(unicodeProperty("White_Space")->letters, {{0xFEFF, 0xFEFF}});
  bool isBlank = true;
  mapLetters(regex, [&](const Regex& node) {
    isBlank &= subtract(node.letters, blanks).empty();
    return makeSequence({});
  });
  return isBlank;
}

/// Equal for two literals that match the same texts.
std::vector<LetterSet> lettersOf(const Regex& literal) {
  std::vector<LetterSet> row{literal.letters};
  for (const RegexRef& child : literal.children)
    row.push_back(child->letters);
  return row;
}

} // namespace

TokenTable::TokenTable(const File& file, Grammar& grammar, Diagnostics& diagnostics)
    : file(file), grammar(grammar), diagnostics(diagnostics), rules(file, diagnostics) {
  grammar.tokens.add({.name = "$end", .description = "end of input"});
  grammar.tokens.add({.name = "error"});
  if (diagnostics.hasErrors())
    return;
  for (const Name& name : file.tokens)
    declaredNames.insert(name.text);
  addModes();
  findAliases();
  addOwnLiterals();
  for (const LexerRule& rule : rules.all)
    if (!rule.definition->isFragment)
      applyCommands(candidates.emplace_back(rule.written, &rule, rule.definition->name.text));
  if (diagnostics.hasErrors())
    return;
  settleTies();
  addPatterns();
}

void TokenTable::addModes() {
  llvm::StringSet<> taken{"main"};
  modes["DEFAULT_MODE"] = modes["0"] = grammar.modes.add({"main"});
  for (const Name& name : file.modes)
    if (auto [entry, isNew] = modes.try_emplace(name.text); isNew)
      entry->second = grammar.modes.add({freshName(name.text, taken), name.span});
}

ModeId TokenTable::modeOf(const Name& name) {
  if (ModeId mode = modes.lookup(name.text))
    return mode;
  Speller speller(name.text);
  for (const Name& mode : file.modes)
    speller.consider(mode.text);
  speller.offerFix(diagnostics.error({"undefined-name"}, name.span, "no mode is named '{}'{}",
                                     name.text, speller.hint()),
                   name.span);
  return MainMode;
}

void TokenTable::findAliases() {
  for (const LexerRule& rule : rules.all) {
    const Definition& definition = *rule.definition;
    const std::vector<Element>& alternatives = definition.body.children;
    // With brackets around its literal, a rule is no alias in ANTLR either.
    if (!definition.isFragment && alternatives.size() == 1 &&
        alternatives[0].children.size() == 1 &&
        alternatives[0].children[0].is(Element::Kind::Literal))
      aliases.try_emplace(alternatives[0].children[0].text, definition.name.text);
  }
}

/// They come before all lexer rules.
void TokenTable::addOwnLiterals() {
  std::map<std::vector<LetterSet>, std::string> known;
  auto add = [&](const Element& element) {
    if (!element.is(Element::Kind::Literal) || aliases.contains(element.text))
      return;
    if (file.kind == File::Kind::Parser && file.lexer) {
      diagnostics.error({"undefined-name"}, element.span, "no rule of {} is just the literal {}",
                        file.lexer.text, quoteLiteral(element.text));
      return;
    }
    WrittenPattern written = writeLiteral(element.text, file.ignoresCase, element.span);
    auto [entry, isNew] =
        known.try_emplace(lettersOf(*written.pattern.regex), written.pattern.spelling);
    aliases[element.text] = entry->second;
    if (isNew)
      candidates.push_back({std::move(written), nullptr, entry->second});
  };
  for (const Definition& definition : file.definitions)
    if (!definition.name.isOfToken())
      definition.body.forEach(add);
}

void TokenTable::applyCommands(Candidate& candidate) {
  const Definition& definition = *candidate.rule->definition;
  Pattern& pattern = candidate.written.pattern;
  if (definition.mode)
    pattern.mode = modeOf(definition.mode);
  bool isSkipped = false;
  bool isOffChannel = false;
  for (const Command& command : definition.commands) {
    // ANTLR takes a capital too.
    std::string name = command.name.text;
    name[0] = llvm::toLower(name[0]);
    bool takesArgument = llvm::is_contained({"type", "channel", "mode", "pushMode"}, name);
    if (!takesArgument && !llvm::is_contained({"skip", "more", "popMode"}, name)) {
      diagnostics.error({"unknown-directive"}, command.name.span,
                        "unknown lexer command '{}'; there are skip, more, type, channel, mode, "
                        "pushMode and popMode",
                        command.name.text);
    } else if (takesArgument != static_cast<bool>(command.argument)) {
      diagnostics.error({"syntax-error"}, command.name.span, "the command '{}' takes {} argument",
                        name, takesArgument ? "one" : "no");
    } else if (name == "channel") {
      isOffChannel = !isDefaultChannel(command.argument);
    } else if (name == "skip" || name == "more" || name == "type") {
      // Each of these sets the type of the token, so the last one counts.
      isSkipped = name != "type";
      pattern.isMore = name == "more";
      if (name == "type")
        candidate.name = typeOf(command.argument);
    } else if (name == "popMode") {
      pattern.addModeChange({Pattern::Switch::Pop});
    } else {
      pattern.addModeChange({name == "mode" ? Pattern::Switch::Replace : Pattern::Switch::Push,
                             modeOf(command.argument)});
    }
  }
  pattern.isComment = isOffChannel && !isSkipped && !matchesOnlyBlanks(pattern.regex);
  if (isSkipped || isOffChannel)
    candidate.name.clear();
}

std::string TokenTable::typeOf(const Name& name) {
  const LexerRule* rule = rules.find(name.text);
  if (name.text == EndTokenName || llvm::isDigit(name.text[0]))
    diagnostics.error({"wrong-kind-of-name"}, name.span,
                      "type() takes the name of a token here, and neither EOF nor a number");
  else if (!declaredNames.contains(name.text) && (!rule || rule->definition->isFragment))
    diagnostics.error({"undefined-name"}, name.span,
                      "no token is named '{}'; a lexer rule or tokens {{ … }} declares one",
                      name.text);
  return name.text;
}

bool TokenTable::isDefaultChannel(const Name& channel) {
  if (channel.text == "DEFAULT_TOKEN_CHANNEL" || channel.text == "0")
    return true;
  if (channel.text != "HIDDEN" && !llvm::all_of(channel.text, llvm::isDigit) &&
      llvm::none_of(file.channels, [&](const Name& each) { return each.text == channel.text; }))
    diagnostics.error({"undefined-name"}, channel.span,
                      "no channel is named '{}'; channels {{ … }} declares one", channel.text);
  return false;
}

/// In ANTLR the earlier rule wins every tie. So a literal that loses one is written as a pattern,
/// and a rule that wins no text is left out, since a spec may not have a token that needs it.
void TokenTable::settleTies() {
  RegexRef anything = makeRepeat(makeComplement({}, MaxCodePoint), 0, Unbounded);
  PatternList list;
  list.starts.resize(grammar.modes.size());
  for (const Candidate& candidate : candidates) {
    const Pattern& pattern = candidate.written.pattern;
    list.starts[pattern.mode.index()].push_back(list.patterns.size());
    // Of one that goes on beyond its opening, it is only known what it may match.
    list.patterns.push_back(pattern.context.delimited ? makeSequence({pattern.regex, anything})
                                                      : pattern.regex);
  }
  numberClasses(list.patterns);
  auto built = buildPatternDfa(list);
  // If it is too large, so is the scanner, which then says so.
  const auto* automaton = std::get_if<PatternDfa>(&built);
  if (!automaton)
    return;
  std::vector<bool> wins(candidates.size());
  std::vector<bool> mayLose(candidates.size());
  std::vector<const Candidate*> losesTo(candidates.size());
  for (llvm::ArrayRef<uint32_t> matches : automaton->matches) {
    const Candidate* winner = nullptr;
    for (uint32_t match : matches) {
      wins[match] = wins[match] || !winner;
      mayLose[match] = mayLose[match] || match != matches.front();
      if (winner)
        losesTo[match] = winner;
      else if (!candidates[match].written.pattern.context.delimited)
        winner = &candidates[match];
    }
  }
  for (auto [index, candidate] : llvm::enumerate(candidates)) {
    Pattern& pattern = candidate.written.pattern;
    candidate.isHidden = !wins[index];
    if (candidate.isHidden)
      warnOfHidden(candidate, losesTo[index]);
    else if (mayLose[index] && std::exchange(pattern.isLiteral, false))
      pattern.spelling = candidate.written.asPattern;
  }
}

void TokenTable::warnOfHidden(const Candidate& hidden, const Candidate* winner) {
  auto nameOf = [](const Candidate& candidate) {
    return candidate.rule ? candidate.rule->definition->name.text : candidate.name;
  };
  Span span = hidden.written.pattern.span;
  // Such a rule is a fragment in all but name.
  if (hidden.rule && hidden.rule->isUsed)
    return;
  if (winner)
    diagnostics
        .warning({"token-never-matches"}, span,
                 "{} can never match: all its texts are taken by {}, or by others that come first",
                 nameOf(hidden), nameOf(*winner))
        .notes.push_back(
            {winner->written.pattern.span, winner->rule ? "the earlier lexer rule wins a tie"
                                                        : "a literal in a parser rule wins a tie"});
  else
    diagnostics.warning({"token-never-matches"}, span,
                        "{} can never match: no text of one character or more fits it",
                        nameOf(hidden));
}

void TokenTable::addPatterns() {
  std::vector<const LexerRule*> kept;
  grammar.keepsBlanks = true;
  for (Candidate& candidate : candidates) {
    if (candidate.isHidden)
      continue;
    Pattern& pattern = candidate.written.pattern;
    if (candidate.name.empty()) {
      grammar.keepsBlanks &= pattern.isComment || pattern.isMore;
    } else {
      bool isNew = !tokens.contains(candidate.name);
      pattern.token = named(candidate.name, pattern.span);
      // A token is a literal only while all its patterns are that text.
      std::optional<std::string>& literal = grammar.tokens[pattern.token].literal;
      if (pattern.isLiteral && (isNew || literal == candidate.written.literal))
        literal = candidate.written.literal;
      else
        literal.reset();
    }
    grammar.patterns.add(std::move(pattern));
    if (candidate.rule)
      kept.push_back(candidate.rule);
  }
  grammar.fragments = rules.fragmentsOf(kept);
}

TokenId TokenTable::named(llvm::StringRef name, Span span) {
  auto [entry, isNew] = tokens.try_emplace(name);
  if (isNew)
    entry->second = grammar.tokens.add({.name = name.str(), .span = span});
  return entry->second;
}

TokenId TokenTable::tokenOf(const Element& element) {
  if (element.isName(EndTokenName)) {
    if (!std::exchange(grammar.readsEnd, true)) {
      grammar.tokens[EndToken].name = EndTokenName;
      grammar.tokens[EndToken].span = element.span;
    }
    return EndToken;
  }
  std::string name = element.is(Element::Kind::Name) ? element.text : aliases.lookup(element.text);
  if (!tokens.contains(name))
    warnOfNoPattern(name, element.span);
  return named(name, element.span);
}

void TokenTable::warnOfNoPattern(llvm::StringRef name, Span span) {
  const LexerRule* rule = rules.find(name);
  // With no lexer at all, the tokens are meant for the user's own scanner.
  if (rules.all.empty())
    return;
  std::string why = "a command drops or renames its matches, or an earlier rule takes them";
  if (rule && rule->definition->isFragment) {
    why = "it is a fragment";
  } else if (!rule) {
    Speller speller(name);
    if (!declaredNames.contains(name) && diagnostics.all().size() <= limits::Errors)
      for (const LexerRule& other : rules.all)
        speller.consider(other.definition->name.text);
    why = "no lexer rule makes it" + speller.hint();
  }
  diagnostics.warning({"token-never-matches"}, span, "token {} can never match here: {}", name,
                      why);
}

} // namespace anoa::antlr
