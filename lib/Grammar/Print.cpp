#include "PrintRule.h"
#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Grammar/EndOfInput.h"
#include "anoa/Grammar/Layout.h"
#include "anoa/Support/Format.h"

#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

#include <map>

namespace anoa {
namespace {

std::string printPatternClass(const LetterSet& letters, uint32_t maxLetter) {
  if (countLetters(letters) == 1)
    return printPatternLetter(letters[0].low, "\\/|*+?.()[]{}^$");
  LetterSet others = complement(letters, maxLetter);
  if (others == LetterSet{{'\n', '\n'}})
    return ".";
  bool negates = !others.empty() && (letters.empty() || letters.back().high == maxLetter);
  return (negates ? "[^" : "[") + printLetterRanges(negates ? others : letters) + "]";
}

/// Anything of the kinds `grouped` gets brackets.
std::string printPatternRegex(const Regex& regex, uint32_t maxLetter,
                              llvm::ArrayRef<Regex::Kind> grouped = {}) {
  using enum Regex::Kind;
  if (llvm::is_contained(grouped, regex.kind))
    return "(" + printPatternRegex(regex, maxLetter) + ")";
  if (regex.kind == Letters || (regex.kind == Choice && regex.children.empty()))
    return printPatternClass(regex.letters, maxLetter);
  if (regex.isLazy)
    return printPatternRegex(*makeRepeat(regex.children[0], regex.min, regex.max), maxLetter) + "?";
  if (regex.kind == Repeat) {
    std::string item = printPatternRegex(*regex.children[0], maxLetter, {Sequence, Choice, Repeat});
    if (regex.max == Unbounded)
      return item + (regex.min == 0   ? "*"
                     : regex.min == 1 ? "+"
                                      : fmt::format("{{{},}}", regex.min));
    return item + (regex.min == 0 && regex.max == 1
                       ? "?"
                       : fmt::format("{{{},{}}}", regex.min, regex.max));
  }
  std::vector<std::string> parts;
  parts.reserve(regex.children.size());
  for (const RegexRef& child : regex.children)
    parts.push_back(printPatternRegex(*child, maxLetter, {Choice}));
  return llvm::join(parts, regex.kind == Choice ? "|" : "");
}

/// A text that the regex of a literal matches.
std::string textOfLiteral(const Regex& regex, bool bytes) {
  std::string text;
  if (regex.kind == Regex::Kind::Letters)
    text = bytes ? std::string(1, static_cast<char>(regex.letters.back().high))
                 : encodeUtf8(regex.letters.back().high);
  for (const RegexRef& child : regex.children)
    text += textOfLiteral(*child, bytes);
  return text;
}

class SpecPrinter {
public:
  SpecPrinter(const Grammar& grammar, const Sources* source, Blocks blocks)
      : grammar(grammar), source(source), blocks(blocks) {
    chooseNames();
  }

  std::string print() && {
    for (auto section :
         {&SpecPrinter::printHeading, &SpecPrinter::printTokens, &SpecPrinter::printSoftTokens,
          &SpecPrinter::printPrecedences, &SpecPrinter::printSemantics}) {
      size_t before = text.size();
      (this->*section)();
      if (text.size() != before)
        text += '\n';
    }
    auto spell = [&](Symbol symbol) { return names.at(symbol); };
    for (RuleId rule : grammar.rules.ids())
      line("{}", printRuleWith(grammar, rule, blocks, spell));
    return std::move(text);
  }

private:
  template <class... Args> void line(fmt::format_string<Args...> format, Args&&... args) {
    text += fmt::vformat(format, fmt::make_format_args(args...)) + '\n';
  }

  /// If two names clash, the one that was already valid keeps its spelling.
  void chooseNames() {
    for (TokenId token : grammar.tokens.ids())
      names[token] = spellSymbol(grammar, token);
    for (RuleId rule : grammar.rules.ids())
      names[rule] = spellSymbol(grammar, rule);
    llvm::StringSet<> taken;
    // A Bison file may use its end token in a rule, under any name.
    bool usesEnd = llvm::any_of(grammar.exprs, [](const Expr& expr) {
      return expr.kind == Expr::Kind::Symbol && expr.symbol == EndToken;
    });
    if (usesEnd)
      taken.insert(EndTokenName);
    std::vector<std::string*> unsettled;
    for (auto& [symbol, name] : names)
      if (name !=
              (symbol.isToken() ? grammar.tokens[symbol.token()].name : grammar.nameOf(symbol)) ||
          !taken.insert(name).second)
        unsettled.push_back(&name);
    for (std::string* name : unsettled)
      while (!taken.insert(*name).second)
        *name += '_';
    if (usesEnd)
      names[EndToken] = EndTokenName;
  }

  std::vector<std::string> namesOf(llvm::ArrayRef<RuleId> rules) const {
    std::vector<std::string> result;
    for (RuleId rule : rules)
      result.push_back(names.at(rule));
    return result;
  }

  void printHeading() {
    if (!grammar.name.empty())
      line("%grammar {};", respell(grammar.name));
    if (grammar.entries != std::vector{RuleId(0)})
      line("%start {};", llvm::join(namesOf(grammar.entries), " "));
    if (grammar.hasAst)
      line("%ast;");
    if (grammar.matchesBytes)
      line("%bytes;");
    if (const auto& tokens = grammar.layout)
      line("%layout {} {} {};", names.at(tokens->newline), names.at(tokens->indent),
           names.at(tokens->dedent));
    if (grammar.expectedShiftReduce)
      line("%expect {};", *grammar.expectedShiftReduce);
    if (grammar.lookahead)
      printLookahead(grammar.lookahead->rules);
  }

  /// A rewrite may have dropped a rule that was named.
  void printLookahead(llvm::ArrayRef<std::string> named) {
    std::vector<RuleId> rules;
    for (RuleId rule : grammar.rules.ids())
      if (llvm::is_contained(named, grammar.rules[rule].name))
        rules.push_back(rule);
    line("%lookahead{}{};", rules.empty() ? "" : " ", llvm::join(namesOf(rules), " "));
  }

  std::string declarationOf(TokenId id) const {
    const std::string& description = grammar.tokens[id].description;
    return "%token " + names.at(id) +
           (description.empty() ? "" : " " + quoteLiteral(description, '"'));
  }

  void printTokens() {
    if (source)
      for (const PatternFragment& fragment : grammar.fragments)
        line("%fragment {} = {};", fragment.name,
             fragment.spelling.empty() ? source->text(fragment.span) : fragment.spelling);
    if (grammar.keepsBlanks)
      line("%skip;");

    TokenSet declared = grammar.noTokens();
    struct Line {
      std::vector<ModeId> modes;
      size_t order = 0;
      std::string text;
    };
    std::vector<Line> lines;
    for (const Pattern& pattern : grammar.patterns) {
      if (pattern.isImplied || (pattern.token && isWrittenAsLiteral(grammar.tokens[pattern.token])))
        continue;
      if (!pattern.original)
        lines.push_back({{},
                         lines.size(),
                         (pattern.token       ? declarationOf(pattern.token) + " = "
                          : pattern.isComment ? "%comment "
                          : pattern.isMore    ? "%more "
                                              : "%skip ") +
                             matchOf(pattern) + printEffects(grammar, pattern) + ";"});
      lines.back().modes.push_back(pattern.mode);
      if (pattern.token)
        declared.insert(pattern.token);
    }
    // Order decides ties, so the lines of a mode can be gathered only if none is shared.
    if (llvm::all_of(lines, [](const Line& each) { return each.modes.size() == 1; }))
      std::ranges::sort(lines, {},
                        [](const Line& each) { return std::tie(each.modes, each.order); });
    auto nameOfMode = [&](ModeId mode) { return grammar.modes[mode].name; };
    for (llvm::ArrayRef<Line> rest = lines; !rest.empty();) {
      const std::vector<ModeId>& modes = rest.front().modes;
      bool isMain = modes == std::vector{MainMode};
      if (!isMain)
        line("%mode {} {{", llvm::join(llvm::map_to_vector(modes, nameOfMode), " "));
      for (; !rest.empty() && rest.front().modes == modes; rest = rest.drop_front())
        line("{}{}", isMain ? "" : "  ", rest.front().text);
      if (!isMain)
        line("}}");
    }
    for (ModeId mode : grammar.modes.ids())
      if (mode != MainMode && llvm::none_of(grammar.patterns, [&](const Pattern& pattern) {
            return pattern.mode == mode;
          }))
        line("%mode {} {{\n}}", nameOfMode(mode));

    for (TokenId id : grammar.tokens.ids()) {
      const Token& token = grammar.tokens[id];
      if (grammar.isLineToken(id) && token.description == describeLineToken(*grammar.layout, id))
        continue;
      if (id != ErrorToken && id != EndToken && !declared.contains(id) &&
          !isWrittenAsLiteral(token) && !(token.precedenceOnly && token.precedence))
        line("{};", declarationOf(id));
    }
  }

  /// A literal that rewriting has left in no rule is no token of the printed spec.
  void printSoftTokens() {
    TokenSet used = grammar.noTokens();
    std::vector<ExprId> work;
    for (const Rule& rule : grammar.rules) {
      work.push_back(rule.body);
      if (rule.drawn)
        for (const DrawnMachine::Arc& arc : rule.drawn->arcs)
          work.push_back(arc.symbol);
    }
    for (size_t next = 0; next < work.size(); ++next) {
      if (!work[next])
        continue;
      const Expr& expr = grammar.exprs[work[next]];
      llvm::append_range(work, expr.children);
      if (expr.kind == Expr::Kind::Symbol && expr.symbol.isToken())
        used.insert(expr.symbol.token());
    }
    std::vector<std::string> soft;
    for (TokenId id : grammar.tokens.ids())
      if (grammar.tokens[id].isSoft &&
          (used.contains(id) || !isWrittenAsLiteral(grammar.tokens[id])))
        soft.push_back(names.at(id));
    if (!soft.empty())
      line("%soft {};", llvm::join(soft, " "));
  }

  std::string matchOf(const Pattern& pattern) const {
    if (source && pattern.span != Span{})
      return pattern.spelling.empty() ? source->text(pattern.span).str() : pattern.spelling;
    if (pattern.isLiteral)
      return quoteLiteral(textOfLiteral(*pattern.regex, grammar.matchesBytes)) +
             (pattern.ignoresCase ? "i" : "");
    return "/" + printPatternRegex(*pattern.regex, grammar.matchesBytes ? MaxByte : MaxCodePoint) +
           "/";
  }

  void printPrecedences() {
    std::map<Precedence, std::vector<std::string>> levels;
    for (TokenId token : grammar.tokens.ids())
      if (Precedence precedence = grammar.tokens[token].precedence)
        levels[precedence].push_back(names.at(token));
    static constexpr const char* Directives[] = {"%precedence", "%left", "%right", "%nonassoc"};
    for (const auto& [precedence, tokens] : levels)
      line("{} {};", Directives[static_cast<size_t>(precedence.associativity)],
           llvm::join(tokens, " "));
    std::vector<RuleId> withOperators;
    for (RuleId rule : grammar.rules.ids())
      if (grammar.rules[rule].hasOperators)
        withOperators.push_back(rule);
    if (!withOperators.empty())
      line("%operators {};", llvm::join(namesOf(withOperators), " "));
  }

  void printSemantics() {
    if (blocks == Blocks::Drop &&
        llvm::none_of(grammar.patterns, [](const Pattern& p) { return p.action.has_value(); }))
      return;
    for (const Code& code : grammar.headerCode)
      line("%header {{{}}}", code.text);
    for (const Code& code : grammar.sourceCode)
      line("%source {{{}}}", code.text);
    for (const Parameter& parameter : grammar.parameters)
      line("%param <{}> {};", parameter.type.text, parameter.name);
    if (!grammar.pureNames.empty())
      line("%pure {};", llvm::join(grammar.pureNames, " "));
    if (blocks == Blocks::Keep) {
      printAttributes("%inh", &Rule::inherited);
      printAttributes("%syn", &Rule::synthesized);
    }
  }

  /// Declares in several passes, so that each rule keeps the order of its attributes.
  void printAttributes(llvm::StringRef directive, std::vector<AttributeId> Rule::* list) {
    IdVector<RuleId, size_t> done(grammar.rules.size());
    for (bool madeProgress = true; madeProgress;) {
      std::map<AttributeId, std::vector<RuleId>> owners;
      for (RuleId rule : grammar.rules.ids()) {
        const std::vector<AttributeId>& ids = grammar.rules[rule].*list;
        for (size_t& next = done[rule]; next < ids.size();) {
          owners[ids[next++]].push_back(rule);
          if (next < ids.size() && ids[next] < ids[next - 1])
            break;
        }
      }
      for (const auto& [id, rules] : owners)
        line("{} <{}> {} : {};", directive, grammar.attributes[id].type.text,
             grammar.attributes[id].name, llvm::join(namesOf(rules), " "));
      madeProgress = !owners.empty();
    }
  }

  const Grammar& grammar;
  const Sources* source;
  Blocks blocks;
  std::map<Symbol, std::string> names;
  std::string text;
};

} // namespace

std::string printPatternLetter(uint32_t letter, llvm::StringRef special) {
  if (letter > MaxByte)
    return fmt::format("\\u{{{:X}}}", letter);
  char c = static_cast<char>(letter);
  if (size_t index = llvm::StringRef("\n\r\t").find(c); index != llvm::StringRef::npos)
    return {'\\', "nrt"[index]};
  if (!llvm::isPrint(c))
    return fmt::format("\\x{:02X}", letter);
  return special.contains(c) ? std::string{'\\', c} : std::string(1, c);
}

std::string printLetterRanges(const LetterSet& letters) {
  std::string text;
  for (LetterRange range : letters) {
    text += printPatternLetter(range.low, "\\[]^-");
    if (range.high != range.low)
      text += (range.high == range.low + 1 ? "" : "-") + printPatternLetter(range.high, "\\[]^-");
  }
  return text;
}

std::string printGrammar(const Grammar& grammar, const Sources* source, Blocks blocks) {
  return SpecPrinter(grammar, source, blocks).print();
}

std::string printEffects(const Grammar& grammar, const Pattern& pattern) {
  std::string effects;
  for (auto [kind, mode] : pattern.modeChanges()) {
    effects += effects.empty() ? " -> " : ", ";
    if (kind == Pattern::Switch::Pop)
      effects += "pop";
    else
      effects +=
          (kind == Pattern::Switch::Push ? "push(" : "switch(") + grammar.modes[mode].name + ")";
  }
  return pattern.action ? effects + " {" + pattern.action->text + "}" : effects;
}

} // namespace anoa
