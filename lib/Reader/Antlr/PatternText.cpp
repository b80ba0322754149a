#include "PatternText.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Grammar/Print.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::antlr {
namespace {

constexpr llvm::StringLiteral PatternSigns = "\\/|*+?.()[]{}^$";

std::vector<uint32_t> codePointsOf(llvm::StringRef text) {
  std::vector<uint32_t> letters;
  while (!text.empty())
    letters.push_back(takeCodePoint(text).value_or(0));
  return letters;
}

/// The characters that `element` chooses among, if it is no more than that.
std::optional<CharacterSet> asSet(const Element& element) {
  const Element& bare = element.bare();
  if (bare.is(Element::Kind::Set))
    return bare.set;
  if (bare.is(Element::Kind::Literal))
    if (std::vector<uint32_t> letters = codePointsOf(bare.text); letters.size() == 1)
      return CharacterSet{{{letters[0], letters[0]}}};
  if (!bare.is(Element::Kind::Choice))
    return std::nullopt;
  CharacterSet all;
  for (const Element& alternative : bare.children) {
    std::optional<CharacterSet> part = asSet(alternative);
    if (!part)
      return std::nullopt;
    llvm::append_range(all.letters, part->letters);
    llvm::append_range(all.properties, part->properties);
  }
  all.letters = normalize(std::move(all.letters));
  return all;
}

bool isFixedText(const Element& element) { return element.bare().is(Element::Kind::Literal); }

/// `'/*' .*? '*/'`, which has the same match under every rule for laziness.
bool isPlainlyLazy(const Element& body) {
  const Element& sequence = body.bare();
  if (!sequence.is(Element::Kind::Sequence))
    return false;
  llvm::ArrayRef<Element> rest = llvm::ArrayRef(sequence.children).drop_while(isFixedText);
  if (rest.empty() || !rest[0].isLazy || !llvm::all_of(rest.drop_front(), isFixedText))
    return false;
  const Element& repeated = rest[0].children[0].bare();
  return repeated.is(Element::Kind::Any) || repeated.is(Element::Kind::Not) || asSet(repeated);
}

class PatternTextWriter {
public:
  PatternTextWriter(LexerRule& rule, const LexerRules& rules, Diagnostics& diagnostics)
      : rule(rule), rules(rules), diagnostics(diagnostics),
        foldsItself(rule.ignoresCase && rule.reachesCase) {}

  void run() {
    const Element& body = rule.definition->body;
    std::optional<std::string> delimited = writeDelimited(body.bare());
    rule.text = delimited ? *delimited : write(body, Level::Whole);
    if (rule.ignoresCase && !foldsItself && hasCase)
      rule.flags += 'i';
    if (hasDot)
      rule.flags += 's';
    if (rule.reachesLazy && !delimited && !isPlainlyLazy(body))
      rule.flags += 'o';
  }

private:
  using Kind = Element::Kind;
  /// How tightly the surroundings bind; a looser part gets brackets.
  enum class Level { Whole, Alternative, Item, Operand };

  std::string write(const Element& wrapped, Level level) {
    const Element& element = wrapped.bare();
    auto as = [&](Level own, const std::string& text) {
      return level > own ? "(" + text + ")" : text;
    };
    if (std::optional<CharacterSet> set = asSet(element))
      return writeSet(std::move(*set), /*isComplement=*/false);
    std::vector<std::string> parts;
    switch (element.kind) {
    case Kind::Name: return writeName(element, level);
    case Kind::Literal:
      for (uint32_t letter : codePointsOf(element.text))
        parts.push_back(writeSet({{{letter, letter}}}, /*isComplement=*/false));
      return as(Level::Item, llvm::join(parts, ""));
    case Kind::Set: break;
    case Kind::Any: hasDot = true; return ".";
    case Kind::Not: return writeComplement(element.children[0]);
    case Kind::Sequence:
      for (const Element& item : element.children)
        parts.push_back(write(item, Level::Item));
      return parts.empty() ? "()" : as(Level::Item, llvm::join(parts, ""));
    case Kind::Choice:
      for (const Element& alternative : element.children)
        parts.push_back(level != Level::Whole && alternative.bare().isName("EOF")
                            ? "\\z"
                            : write(alternative, Level::Alternative));
      return as(Level::Whole, llvm::join(parts, "|"));
    case Kind::Repeat: {
      const char* count = element.max == 1 ? "?" : element.min == 0 ? "*" : "+";
      return as(Level::Item,
                write(element.children[0], Level::Operand) + count + (element.isLazy ? "?" : ""));
    }
    }
    llvm_unreachable("a set is written above");
  }

  std::string writeName(const Element& name, Level level) {
    if (name.isName("EOF"))
      return "(\\z)";
    const LexerRule& used = *rules.find(name.text);
    const Definition& definition = *used.definition;
    if (!definition.isFragment && isFixedText(definition.body) &&
        used.ignoresCase == rule.ignoresCase)
      return write(definition.body, level);
    rule.uses.push_back(&used - rules.all.data());
    return "{" + used.name + "}";
  }

  std::string writeComplement(const Element& operand) {
    std::optional<CharacterSet> set = asSet(operand);
    if (!set)
      diagnostics.error({"bad-pattern"}, operand.span,
                        "only single characters, ranges and sets can follow '~' in a lexer rule");
    return writeSet(set.value_or(CharacterSet()), /*isComplement=*/true);
  }

  std::string writeSet(CharacterSet set, bool isComplement) {
    if (rule.ignoresCase) {
      LetterSet folded = foldCase(makeLetters(set.letters), /*bytes=*/false)->letters;
      hasCase |= folded != set.letters;
      if (foldsItself)
        set.letters = std::move(folded);
    }
    if (set.letters.empty() && set.properties.empty())
      return isComplement ? "[\\s\\S]" : "[^\\s\\S]";
    if (!isComplement && countLetters(set.letters) + set.properties.size() == 1)
      return set.letters.empty() ? set.properties[0]
                                 : printPatternLetter(set.letters[0].low, PatternSigns);
    return (isComplement ? "[^" : "[") + printLetterRanges(set.letters) +
           llvm::join(set.properties, "") + "]";
  }

  /// ANTLR has no `\1`, so Lua's long string is `'[' X ']'` with `X : '=' X '=' | '[' .*? ']'`. As
  /// a recursion, the innermost X would end at the first `]`.
  std::optional<std::string> writeDelimited(const Element& body) {
    llvm::ArrayRef<Element> items =
        body.is(Kind::Sequence) ? llvm::ArrayRef(body.children) : llvm::ArrayRef(body);
    llvm::ArrayRef<Element> before = items.take_while(isFixedText);
    llvm::ArrayRef<Element> rest = items.drop_front(before.size());
    // A fragment cannot have `\1`.
    if (rule.isUsed || rest.empty() || !rest[0].is(Kind::Name) || rest[0].isName("EOF") ||
        !llvm::all_of(rest.drop_front(), isFixedText))
      return std::nullopt;
    const Element& nested = rules.find(rest[0].text)->definition->body.bare();
    if (!nested.is(Kind::Choice) || nested.children.size() != 2)
      return std::nullopt;
    bool isLazyFirst = isPlainlyLazy(nested.children[0]);
    const std::vector<Element>& outer = nested.children[isLazyFirst].children;
    const Element& inner = nested.children[!isLazyFirst];
    if (!isPlainlyLazy(inner) || outer.size() != 3 || !outer[1].isName(rest[0].text) ||
        !outer[0].is(Kind::Literal) || !outer[2].is(Kind::Literal) ||
        outer[0].text != outer[2].text)
      return std::nullopt;

    auto writeAll = [&](llvm::ArrayRef<Element> literals) {
      std::string text;
      for (const Element& literal : literals)
        text += write(literal, Level::Item);
      return text;
    };
    std::string after = writeAll(rest.drop_front());
    return fmt::format("{}({}*){}\\1{}", writeAll(before), write(outer[0], Level::Operand),
                       write(inner, Level::Item),
                       !after.empty() && llvm::isDigit(after[0]) ? "(" + after + ")" : after);
  }

  LexerRule& rule;
  const LexerRules& rules;
  Diagnostics& diagnostics;
  /// The flag `i` would also fold a part that minds case, so both cases are written out.
  bool foldsItself;
  bool hasCase = false;
  bool hasDot = false;
};

} // namespace

void writePatternText(LexerRule& rule, const LexerRules& rules, Diagnostics& diagnostics) {
  PatternTextWriter(rule, rules, diagnostics).run();
}

std::string escapeForPattern(llvm::StringRef literal) {
  std::string text;
  for (uint32_t letter : codePointsOf(literal))
    text += printPatternLetter(letter, PatternSigns);
  return text;
}

} // namespace anoa::antlr
