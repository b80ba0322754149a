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

bool isRepeated(llvm::ArrayRef<Item> body, size_t index) {
  return index + 1 < body.size() &&
         (body[index + 1].isOneOf(Postfixes) || body[index + 1].is(Item::Kind::Power));
}

/// Tells one alternative of the page from the others.
std::string keyOf(const PrintedRule& rule, llvm::ArrayRef<Item> alternative) {
  std::string key = rule.name.text;
  for (const Item& item : alternative)
    key += "\n" + item.text;
  return key;
}

/// Where a sign that may mean concatenation stands on the page.
struct Joints {
  std::optional<Span> first;
  bool areAllInfix = true;
  /// Some operands stand side by side without it.
  bool hasOtherJoints = false;
  /// It stands twice in some alternative.
  bool isChained = false;
  bool isAlsoQuoted = false;
};

Joints findJoints(const Page& page, llvm::StringRef sign) {
  auto endsOperand = [&](const Item& item) { return !item.is(sign) && !item.isOneOf(Openers); };
  auto beginsOperand = [&](const Item& item) {
    return !item.is(sign) && !item.isOneOf(Closers) && !item.isOneOf(Postfixes) &&
           !item.is(Item::Kind::Power);
  };
  Joints joints;
  for (const PrintedRule& rule : page.rules) {
    for (llvm::ArrayRef<Item> items : alternativesOf(rule.body)) {
      size_t count = 0;
      for (auto [index, item] : llvm::enumerate(items)) {
        bool hasLeft = index != 0 && endsOperand(items[index - 1]);
        joints.hasOtherJoints |= hasLeft && beginsOperand(item);
        joints.isAlsoQuoted |= item.isQuoted && item.text == sign;
        if (!item.is(sign))
          continue;
        joints.first = joints.first.value_or(item.span);
        joints.areAllInfix &=
            hasLeft && index + 1 < items.size() && beginsOperand(items[index + 1]);
        joints.isChained |= ++count > 1;
      }
    }
  }
  return joints;
}

/// The first clue of each kind.
struct Clues {
  std::optional<Span> forTerminals;
  std::optional<Span> forOperators;
  /// Some clue for operators has no likely reading with terminals.
  bool isSureOfOperators = false;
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
  /// A pair with a bar in it, or like that of `x { , x }`. It is surely no pair of terminals.
  std::optional<Span> operatorBraces;
  bool hasLoopInBraces = false;
  bool hasStar = false;
  /// Parentheses that would group nothing.
  std::vector<Span> idleGroups;
};

class ClueFinder {
public:
  /// `alternatives` has the key of each on the page.
  ClueFinder(const PrintedRule& rule, const llvm::StringSet<>& alternatives, Clues& clues)
      : rule(rule), body(rule.body), alternatives(alternatives), clues(clues) {}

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
        noteOperator(item.span);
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

  void noteOperator(Span span, bool isSure = true) {
    note(clues.forOperators, span);
    clues.isSureOfOperators |= isSure;
  }

  bool isOwnName(size_t index) const {
    return body[index].is(Kind::Nonterminal) && body[index].text == rule.name.text;
  }
  bool beginsAlternative(size_t index) const { return index == 0 || body[index - 1].is(Kind::Bar); }
  bool endsAlternative(size_t index) const {
    return index + 1 == body.size() || body[index + 1].is(Kind::Bar);
  }

  void weighPair(size_t first, size_t last, bool hasBar, bool hasRule) {
    Span span{body[first].span.begin, body[last].span.end};
    bool isBraces = body[first].is("{");
    bool isGroup = isRepeated(body, last) && !body[first].is("[");
    if (last == first + 1 || body[first + 1].is(Kind::Bar) || body[last - 1].is(Kind::Bar))
      return note(clues.forTerminals, span);
    if (hasBar) {
      if (isBraces && !isGroup) {
        clues.hasLoopInBraces = true;
        note(clues.operatorBraces, span);
      }
      return noteOperator(span);
    }
    // The sign after it is the clue.
    if (isGroup)
      return;
    if (body[first].is("(")) {
      clues.idleGroups.push_back(span);
      return note(clues.forTerminals, span);
    }
    if (last == first + 2 && isOwnName(first + 1) && beginsAlternative(first)) {
      note(clues.onOwnName, span);
      return note(clues.forTerminals, span);
    }
    bool repeatsLast = first != 0 && body[first - 1].isSymbol() && last > first + 2 &&
                       body[first - 1].text == body[last - 1].text;
    bool beginsWithTerminal = !body[first + 1].is(Kind::Nonterminal) && last > first + 2;
    if (isBraces && repeatsLast)
      note(clues.operatorBraces, span);
    // Braces around terminals alone may also be the output of a translation.
    if (repeatsLast || (beginsWithTerminal && !beginsAlternative(first)) ||
        (isBraces ? !hasRule : looksOptional(first, last))) {
      clues.hasLoopInBraces |= isBraces && hasRule;
      note(clues.suspect, span);
    }
    if (isBraces)
      note(clues.plainBraces, span);
    if (!isBraces || !isTextbookArrow())
      note(clues.either, span);
  }

  /// Square brackets that are terminals follow what they index, or enclose a whole list.
  bool looksOptional(size_t first, size_t last) const {
    if (last == first + 2 && isOwnName(first + 1))
      return false;
    const Item& end = body[last - 1];
    if (end.is(Kind::Sign) && !end.isOneOf(Closers))
      return true;
    if (beginsAlternative(first))
      return !endsAlternative(last) && end.isSymbol() && end.letters.size() != 1;
    const Item& left = body[first - 1];
    return (left.is(Kind::Sign) && !left.isOneOf("[])")) ||
           llvm::StringRef(left.text).equals_insensitive("return");
  }

  /// Whether a sign that ends its alternative is as likely a terminal, as in a grammar of regular
  /// expressions. As an operator it would make `| P` needless in `F → P* | P`, and the brackets in
  /// `R → (R)*`.
  bool mayEndWithTerminal(size_t sign) const {
    if (!endsAlternative(sign))
      return false;
    size_t first = sign;
    while (!beginsAlternative(first))
      --first;
    std::string key = keyOf(rule, body.slice(first, sign - first));
    if (alternatives.contains(key) || llvm::any_of(Postfixes, [&](char other) {
          return other != body[sign].text[0] && alternatives.contains(key + '\n' + other);
        }))
      return true;
    return sign == first + 3 && body[first].is("(") && body[first + 2].is(")") &&
           (!body[first + 1].is(Kind::Nonterminal) || isOwnName(first + 1) || body.size() > 4);
  }

  /// Braces are loops in the manuals of languages, which write `::=` or `=`.
  bool isTextbookArrow() const { return isArrow(rule.arrow) && rule.arrow.text[0] != ':'; }

  void weighPostfix(size_t index) {
    const Item& sign = body[index];
    const Item& left = body[index - 1];
    const Item* right = endsAlternative(index) ? nullptr : &body[index + 1];
    bool isLast = !right || right->isOneOf(Closers);
    bool isAttached = sign.blanks == 0;
    clues.hasStar |= !sign.is("?") && (isAttached || left.isOneOf(")}"));
    if (left.isOneOf(")}")) {
      // `(E) * F` is a product, and a PDF puts blanks around the star of `(a b)* c`.
      bool isClear = isLast || (isAttached && right->blanks != 0);
      return isClear ? noteOperator(sign.span, !mayEndWithTerminal(index))
                     : note(clues.either, sign.span);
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
    if (!isApart)
      return note(clues.either, sign.span);
    noteOperator(sign.span, !mayEndWithTerminal(index));
  }

  const PrintedRule& rule;
  llvm::ArrayRef<Item> body;
  const llvm::StringSet<>& alternatives;
  Clues& clues;
};

class OperatorFinder {
public:
  OperatorFinder(Page& page, CourseReading reading, Diagnostics& diagnostics)
      : page(page), reading(reading), diagnostics(diagnostics) {}

  void run() {
    llvm::StringSet<> alternatives;
    for (const PrintedRule& rule : page.rules) {
      for (llvm::ArrayRef<Item> alternative : alternativesOf(rule.body))
        alternatives.insert(keyOf(rule, alternative));
      hasQuotes |= llvm::any_of(rule.body, std::mem_fn(&Item::isQuoted));
    }
    if (reading != CourseReading::Bnf)
      findConcatenation();
    for (const PrintedRule& rule : page.rules) {
      ClueFinder(rule, alternatives, clues).run();
      for (const Item& item : rule.body) {
        hasBars |= item.is(Kind::Bar);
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

  /// ISO's EBNF writes `a, b` for `a b`, and some books write `a · b`.
  void findConcatenation() {
    auto askAbout = [&](const Joints& joints, llvm::StringRef sign) {
      diagnostics.error({"ambiguous-notation"}, *joints.first,
                        "this may be a terminal, or only join two symbols; put quotes around each "
                        "{} that is a terminal, and blanks in place of the others",
                        sign);
    };
    for (llvm::StringRef dot : {"·", "⋅", "∙", "•", "∘", "."})
      if (Joints dots = findJoints(page, dot);
          dots.first && dots.areAllInfix && !dots.hasOtherJoints && (dot != "." || dots.isChained))
        askAbout(dots, dot);

    Joints commas = findJoints(page, ",");
    if (!commas.first || !commas.areAllInfix)
      return;
    bool hasIsoArrow = page.rules[0].arrow.is("=");
    bool looksIso = hasQuotes && (hasIsoArrow || commas.isAlsoQuoted);
    if (looksIso && !commas.hasOtherJoints) {
      for (PrintedRule& rule : page.rules) {
        for (size_t index = 1; index < rule.body.size(); ++index)
          rule.body[index].blanks += rule.body[index - 1].is(",");
        std::erase_if(rule.body, [](const Item& item) { return item.is(","); });
      }
      page.decide("a comma without quotes only joins two symbols");
    } else if (looksIso || (!commas.hasOtherJoints && (hasQuotes || hasIsoArrow))) {
      askAbout(commas, "comma");
    }
  }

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
    if (clues.forOperators && !clues.isSureOfOperators) {
      ask(*clues.forOperators, "this may be a terminal or an operator");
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

  /// Whether these are like the members of `{a, b}`.
  static bool areMembers(llvm::ArrayRef<Item> items) {
    for (auto [index, item] : llvm::enumerate(items))
      if (index % 2 == 0 ? !item.isSymbol() && !item.is(Kind::Empty) : !item.is(","))
        return false;
    return items.size() > 1 && items.size() % 2 == 1;
  }

  /// Among operators, the braces of `{ x }*` only group, so they become parentheses.
  void findGroupsInBraces(Items& body, bool bracesLoop) {
    llvm::SmallVector<size_t> open;
    for (auto [index, item] : llvm::enumerate(body)) {
      if (item.is("{"))
        open.push_back(index);
      if (item.is("]") && index + 1 < body.size() &&
          (body[index + 1].is("+") ||
           (body[index + 1].is(Kind::Power) && body[index + 1].min != 0)))
        diagnostics.warning({"unquoted-operator"}, item.span,
                            "[ ] is an option, so what is repeated here may be empty; a group is "
                            "written ( )");
      if (!item.is("}") || open.empty())
        continue;
      size_t first = open.pop_back_val();
      bool isGroup = isRepeated(body, index);
      if ((isGroup || bracesLoop) &&
          areMembers(llvm::ArrayRef(body).slice(first + 1, index - first - 1)))
        diagnostics.error({"ambiguous-notation"}, {body[first].span.begin, item.span.end},
                          "this may be a set, or have a comma as a terminal; write a set as "
                          "(a | b), or ',' with its quotes");
      if (!isGroup)
        continue;
      body[first].text = "(";
      item.text = ")";
      page.decide("{ } before * + ? or a power is a group");
    }
  }

  void apply(bool areOperators) {
    // A page has one way to write a loop.
    bool bracesLoop = areOperators && !clues.hasStar &&
                      (reading == CourseReading::Ebnf || hasQuotes || clues.hasLoopInBraces);
    if (areOperators && !bracesLoop && clues.operatorBraces)
      diagnostics.error({"ambiguous-notation"}, *clues.operatorBraces,
                        "on a page with * or +, these braces may be a loop, a group or terminals; "
                        "write ( )* or ( ), or put quotes around them");
    std::string asOperators;
    std::string asTerminals;
    bool hasParentheses = false;
    for (PrintedRule& rule : page.rules) {
      hasParentheses |= llvm::any_of(rule.body, [](const Item& item) { return item.is("("); });
      if (areOperators)
        findGroupsInBraces(rule.body, bracesLoop);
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
    if (!hasParentheses)
      std::erase_if(asOperators, [](char sign) { return sign == '(' || sign == ')'; });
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
