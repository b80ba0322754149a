// Whether `( ) [ ] { } * + ?` are terminals or operators. One answer holds for the whole page, and
// each use is a clue to it:
//
//   F → ( E )       as operators these would do nothing        terminals
//   E → E + T       between blanks, like any other symbol      terminals
//   S → (a | b)*    as terminals these would not pair up       operators
//   S → a [ b ]     either                                     an error asks, if nothing else tells
#include "Page.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::printed {
namespace {

constexpr llvm::StringLiteral Openers = "([{";
constexpr llvm::StringLiteral Closers = ")]}";
constexpr llvm::StringLiteral Postfixes = "*+?";
constexpr llvm::StringLiteral OperatorSigns = "()[]{}*+?";

bool followsOperand(llvm::ArrayRef<Item> body, size_t index) {
  if (index == 0)
    return false;
  const Item& left = body[index - 1];
  return !left.is(Item::Kind::Bar) && !left.isOneOf(Openers);
}

/// The first clue of each kind.
struct Clues {
  std::optional<Span> forTerminals;
  std::optional<Span> forOperators;
  /// A `*` or `+` between blanks and operands, which no page means as a loop.
  std::optional<Span> infix;
  /// `R → R*` or `S → [S] …`: a clue for terminals, but as operators they still have a meaning.
  std::optional<Span> onOwnName;
  /// Fits both readings, and goes with the other clues.
  std::optional<Span> either;
  /// Looks like an option or a loop even among terminals, as `[ else S ]` does.
  std::optional<Span> suspect;
  /// A pair of braces that does not look like a loop.
  std::optional<Span> plainBraces;
  bool hasLoopInBraces = false;
  bool hasStar = false;
  /// Parentheses that would group nothing.
  std::vector<Span> idleGroups;
};

class ClueFinder {
public:
  ClueFinder(const PrintedRule& rule, Clues& clues) : rule(rule), body(rule.body), clues(clues) {}

  void run() {
    struct Open {
      size_t index;
      bool hasBar = false;
      bool hasRule = false;
    };
    std::vector<Open> open;
    for (auto [index, item] : llvm::enumerate(body)) {
      if (item.isOneOf(Openers)) {
        open.push_back({index});
      } else if (item.isOneOf(Closers)) {
        if (open.empty() || Openers.find(body[open.back().index].text) != Closers.find(item.text)) {
          note(clues.forTerminals, item.span);
          continue;
        }
        Open pair = open.back();
        open.pop_back();
        if (!open.empty())
          open.back().hasRule |= pair.hasRule;
        weighPair(pair.index, index, pair.hasBar, pair.hasRule);
      } else if (item.is(Kind::Power)) {
        clues.hasStar |= item.max == Unbounded;
        note(clues.forOperators, item.span);
      } else if (item.isOneOf(Postfixes) && followsOperand(body, index)) {
        weighPostfix(index);
      } else if (!open.empty()) {
        open.back().hasBar |= item.is(Kind::Bar) || item.is("∪");
        open.back().hasRule |= item.is(Kind::Nonterminal);
      }
    }
    if (!open.empty())
      note(clues.forTerminals, body[open.back().index].span);
  }

private:
  using Kind = Item::Kind;

  static void note(std::optional<Span>& clue, Span span) { clue = clue.value_or(span); }

  bool isOwnName(size_t index) const {
    return body[index].is(Kind::Nonterminal) && body[index].text == rule.name.text;
  }
  bool beginsAlternative(size_t index) const { return index == 0 || body[index - 1].is(Kind::Bar); }
  bool endsAlternative(size_t index) const {
    return index + 1 == body.size() || body[index + 1].is(Kind::Bar);
  }

  void weighPair(size_t first, size_t last, bool hasBar, bool hasRule) {
    Span span{body[first].span.begin, body[last].span.end};
    bool isRepeated = last + 1 < body.size() &&
                      (body[last + 1].isOneOf(Postfixes) || body[last + 1].is(Kind::Power));
    if (last == first + 1 || body[first + 1].is(Kind::Bar) || body[last - 1].is(Kind::Bar))
      return note(clues.forTerminals, span);
    if (hasBar) {
      clues.hasLoopInBraces |= body[first].is("{");
      return note(clues.forOperators, span);
    }
    if (body[first].is("(")) {
      if (!isRepeated) {
        note(clues.forTerminals, span);
        clues.idleGroups.push_back(span);
      }
      return;
    }
    if (last == first + 2 && isOwnName(first + 1) && beginsAlternative(first)) {
      note(clues.onOwnName, span);
      return note(clues.forTerminals, span);
    }
    bool repeatsLast = first != 0 && body[first - 1].isSymbol() && last > first + 2 &&
                       body[first - 1].text == body[last - 1].text;
    bool beginsWithTerminal = !body[first + 1].is(Kind::Nonterminal) && last > first + 2;
    bool isBraces = body[first].is("{");
    // Braces around terminals alone may also be the output of a translation.
    if (repeatsLast || (beginsWithTerminal && !beginsAlternative(first)) ||
        (isBraces && !hasRule)) {
      clues.hasLoopInBraces |= isBraces && hasRule;
      note(clues.suspect, span);
    }
    if (isBraces)
      note(clues.plainBraces, span);
    if (!isBraces || !isTextbookArrow())
      note(clues.either, span);
  }

  /// Braces are loops in the manuals of languages, which write `::=` or `=`.
  bool isTextbookArrow() const { return isArrow(rule.arrow) && rule.arrow.text[0] != ':'; }

  void weighPostfix(size_t index) {
    const Item& sign = body[index];
    const Item& left = body[index - 1];
    const Item* right = endsAlternative(index) ? nullptr : &body[index + 1];
    bool isLast = !right || right->isOneOf(Closers);
    bool isAttached = sign.blanks == 0;
    clues.hasStar |= !sign.is("?") && (isAttached || left.is(")"));
    if (left.is(")")) {
      // `(E) * F` is a product, and a PDF puts blanks around the star of `(a b)* c`.
      bool isClear = isLast || (isAttached && right->blanks != 0);
      return note(isClear ? clues.forOperators : clues.either, sign.span);
    }
    if (!isAttached && !isLast && right->blanks != 0 && left.isSymbol() && right->isSymbol())
      note(clues.infix, sign.span);
    bool isFirst = beginsAlternative(index - 1);
    // As a loop, `R → R*` would derive itself.
    if (isFirst && isOwnName(index - 1)) {
      if (isAttached)
        note(clues.onOwnName, sign.span);
      return note(clues.forTerminals, sign.span);
    }
    if (!isAttached) {
      bool isLoneTerminal = isLast && isFirst && left.is(Kind::Terminal);
      return note(isLoneTerminal ? clues.either : clues.forTerminals, sign.span);
    }
    if (!isLast && right->blanks == 0) {
      bool isInfix = isFirst && isOwnName(index + 1) && endsAlternative(index + 1) &&
                     (left.is(Kind::Nonterminal) || left.text.size() > 1);
      return note(isInfix ? clues.forTerminals : clues.either, sign.span);
    }
    if (left.isOneOf(Postfixes))
      return note(clues.either, sign.span);
    // `SS+` has no blanks to tell by.
    bool isApart = isFirst || left.blanks != 0 || !isLast || body[index - 2].isOneOf(Openers);
    note(isApart ? clues.forOperators : clues.either, sign.span);
  }

  const PrintedRule& rule;
  llvm::ArrayRef<Item> body;
  Clues& clues;
};

class OperatorFinder {
public:
  OperatorFinder(Page& page, CourseReading reading, Diagnostics& diagnostics)
      : page(page), reading(reading), diagnostics(diagnostics) {}

  void run() {
    for (const PrintedRule& rule : page.rules) {
      ClueFinder(rule, clues).run();
      for (const Item& item : rule.body) {
        hasBars |= item.is(Kind::Bar);
        hasQuotes |= item.isQuoted;
        quotesOperator |=
            item.isQuoted && item.text.size() == 1 && OperatorSigns.contains(item.text);
        hasBareTerminals |= (item.is(Kind::Sign) && !item.isOneOf(OperatorSigns)) ||
                            (item.is(Kind::Terminal) && !item.isQuoted && item.text.size() == 1);
      }
    }
    if (reading != CourseReading::Bnf)
      for (const PrintedRule& rule : page.rules)
        checkOtherNotations(rule);
    if (diagnostics.hasErrors())
      return;
    if (std::optional<bool> areOperators = decide())
      apply(*areOperators);
  }

private:
  using Kind = Item::Kind;

  /// A page that quotes its terminals means the bare signs as operators.
  bool quotesTerminals() const { return hasQuotes && !hasBareTerminals; }

  std::optional<bool> decide() {
    if (reading == CourseReading::Bnf || reading == CourseReading::Ebnf)
      return reading == CourseReading::Ebnf;
    if (quotesOperator && clues.infix) {
      ask(*clues.infix, "this looks like a terminal, but the page has such signs in quotes too");
      return std::nullopt;
    }
    if (quotesOperator ||
        (quotesTerminals() && (!clues.forTerminals || (clues.forOperators && !clues.infix))))
      return true;
    if (clues.forOperators && clues.forTerminals) {
      ask(*clues.forOperators, "this looks like an operator, but the page also has such signs as "
                               "terminals")
          .notes.push_back({*clues.forTerminals, "this looks like a terminal"});
      return std::nullopt;
    }
    if (clues.forOperators && clues.plainBraces && !clues.hasStar && !clues.hasLoopInBraces) {
      ask(*clues.plainBraces, "these braces may be terminals or a loop");
      return std::nullopt;
    }
    if (clues.forOperators)
      return true;
    if (quotesTerminals() && clues.onOwnName) {
      ask(*clues.onOwnName, "this looks like a terminal, but the other terminals are in quotes");
      return std::nullopt;
    }
    if (clues.suspect || (clues.either && !clues.forTerminals)) {
      Message& error = ask(clues.suspect ? *clues.suspect : *clues.either,
                           "this may be read with terminals or with operators");
      if (clues.plainBraces)
        error.notes.push_back(
            {*clues.plainBraces,
             "if braces hold the output of a translation, write <\"x\"> for {x}"});
      return std::nullopt;
    }
    return false;
  }

  Message& ask(Span span, llvm::StringRef doubt) {
    return diagnostics.error(
        {"ambiguous-notation"}, span,
        "{}; give --course=bnf if ( ) [ ] * + are terminals, or --course=ebnf if "
        "they are operators, and then put quotes around those that are not",
        doubt);
  }

  /// What other notations write, and would be misread as terminals.
  void checkOtherNotations(const PrintedRule& rule) {
    llvm::ArrayRef<Item> body = rule.body;
    for (auto [index, item] : llvm::enumerate(body))
      if (item.is("∅") && standsAlone(body, index))
        diagnostics.error({"ambiguous-notation"}, item.span,
                          "this may be a terminal, the empty word or no word at all; write '∅' "
                          "with its quotes, or ε, or leave out the alternative");
    for (size_t index = 1; index + 1 < body.size(); ++index) {
      const Item& left = body[index - 1];
      const Item& sign = body[index];
      const Item& right = body[index + 1];
      if ((sign.is("-") || sign.is("..")) && isRange(left, right) && sign.blanks == 0 &&
          (sign.is("..") || (index > 1 && body[index - 2].is("["))))
        diagnostics.error(
            {"foreign-notation"}, {left.span.begin, right.span.end},
            "write this range as {} | … | {}, or give --course=bnf if all these signs "
            "are terminals",
            left.text, right.text);
      if (sign.is("^") && sign.blanks + right.blanks == 0 && !left.is(Kind::Bar) &&
          right.is(Kind::Terminal) && !right.isQuoted &&
          llvm::is_contained({"i", "j", "k", "m", "n"}, right.text))
        diagnostics.error({"ambiguous-notation"}, sign.span,
                          "a power must be a number, * or +; if this is a terminal, put blanks "
                          "around it");
      if (!sign.is("/") || left.is(Kind::Bar) || right.is(Kind::Bar) || left.isOneOf(Openers))
        continue;
      bool isQuotient = left.is(Kind::Nonterminal) && !right.is(Kind::Empty) &&
                        (hasBars || (index == 1 && body.size() == 3));
      bool isFraction = !left.is(Kind::Nonterminal) && !right.is(Kind::Nonterminal) &&
                        sign.blanks + right.blanks == 0;
      if (!isQuotient &&
          (!hasBars || isFraction || left.is(Kind::Empty) || right.is(Kind::Empty))) {
        diagnostics
            .error(
                {"ambiguous-notation"}, sign.span,
                "this may be a terminal, a bar, or the line of a translation's fraction; write '/' "
                "with its quotes, or |, or a <\"x\"> for a/x")
            .addFix("make it a terminal", sign.span, " '/' ")
            .addFix("make it a bar", sign.span, "|");
        return;
      }
    }
  }

  void apply(bool areOperators) {
    // A page has one way to write a loop.
    bool bracesLoop = areOperators && !clues.hasStar &&
                      (reading == CourseReading::Ebnf || hasQuotes || clues.hasLoopInBraces);
    std::string asOperators;
    std::string asTerminals;
    for (PrintedRule& rule : page.rules) {
      for (auto [index, item] : llvm::enumerate(rule.body)) {
        if (areOperators && item.is("∪")) {
          item.kind = Kind::Bar;
          page.decide("∪ is a bar");
        }
        if (!item.is(Kind::Sign))
          continue;
        bool isOperator =
            areOperators && (item.isOneOf("()[]") || (bracesLoop && item.isOneOf("{}")) ||
                             (item.isOneOf(Postfixes) && followsOperand(rule.body, index)));
        if (item.isOneOf(OperatorSigns))
          (isOperator ? asOperators : asTerminals) += item.text;
        if (!isOperator)
          item.kind = Kind::Terminal;
      }
    }
    describe(asOperators, "an operator", "operators");
    if (areOperators && asTerminals.find_first_of(Postfixes) != std::string::npos)
      page.decide("* + ? are terminals where nothing stands before them");
    if (areOperators)
      std::erase_if(asTerminals, [](char sign) { return Postfixes.contains(sign); });
    describe(asTerminals, "a terminal", "terminals");
    if (areOperators)
      for (Span group : clues.idleGroups)
        diagnostics.warning(
            {"unquoted-operator"}, group,
            "these brackets group nothing; if they are terminals, write '(' and ')' "
            "with their quotes");
  }

  void describe(llvm::StringRef found, llvm::StringRef one, llvm::StringRef several) {
    std::vector<std::string> signs;
    for (char sign : OperatorSigns)
      if (found.contains(sign))
        signs.emplace_back(1, sign);
    if (!signs.empty())
      page.decide(fmt::format("{} {} taken as {}", llvm::join(signs, " "),
                              signs.size() == 1 ? "is" : "are", signs.size() == 1 ? one : several));
  }

  Page& page;
  CourseReading reading;
  Diagnostics& diagnostics;
  Clues clues;
  bool hasBars = false;
  bool hasQuotes = false;
  bool quotesOperator = false;
  /// Letters or punctuation without quotes. A word may be the name of a token on any page.
  bool hasBareTerminals = false;
};

} // namespace

void findOperators(Page& page, CourseReading reading, Diagnostics& diagnostics) {
  OperatorFinder(page, reading, diagnostics).run();
}

} // namespace anoa::printed
