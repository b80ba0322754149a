// From lines to rules. This takes off what a page puts around its rules: a title, numbers, braces
// and punctuation.
#include "Numbers.h"
#include "Page.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::printed {

bool isArrow(const Item& item) {
  return item.is(Item::Kind::Sign) &&
         llvm::is_contained({"→", "->", "-->", "--->", "::=", "::=="}, item.text);
}

bool isWeakArrow(const Item& item) {
  return item.is(Item::Kind::Sign) &&
         llvm::is_contained({":", "=", ":=", "⇒", "=>", "==>", "←", "<-", "::"}, item.text);
}

bool standsAlone(llvm::ArrayRef<Item> body, size_t index) {
  return (index == 0 || body[index - 1].is(Item::Kind::Bar)) &&
         (index + 1 == body.size() || body[index + 1].is(Item::Kind::Bar));
}

bool isNumber(const Item& item) {
  return item.is(Item::Kind::Word) && llvm::all_of(item.text, llvm::isDigit);
}

std::vector<llvm::ArrayRef<Item>> alternativesOf(llvm::ArrayRef<Item> body) {
  std::vector<llvm::ArrayRef<Item>> alternatives;
  while (true) {
    alternatives.push_back(
        body.take_until([](const Item& item) { return item.is(Item::Kind::Bar); }));
    if (alternatives.back().size() == body.size())
      return alternatives;
    body = body.drop_front(alternatives.back().size() + 1);
  }
}

namespace {

using ItemRange = llvm::ArrayRef<Item>;

Span spanOfItems(ItemRange items) { return {items.front().span.begin, items.back().span.end}; }

/// How many items at the front are a label: `1.`, `(2)`, `[3]`, `4`, `r5:`, `b)` or a bullet.
size_t labelSize(ItemRange items) {
  if (items.size() < 2)
    return 0;
  if (items[0].isOneOf("-*") || items[0].is("•") || items[0].is("◦") || items[0].is("▪"))
    return 1;
  size_t first = items[0].isOneOf("([");
  const Item& label = items[first];
  if (!label.is(Item::Kind::Word) ||
      (label.letters.size() > 3 && !llvm::isDigit(label.text.back())))
    return 0;
  size_t size = first + 1;
  while (size + 1 < items.size() && items[size].is(".") && isNumber(items[size + 1]) &&
         items[size + 1].blanks == 0)
    size += 2;
  if (size < items.size() && items[size].isOneOf(first ? ")]" : ".):"))
    return size + 1;
  return first == 0 && isNumber(label) ? size : 0;
}

/// How many items at the front open a system of rules: `{`, `G {`, `P = {` or `G: {`.
size_t openerSize(ItemRange items) {
  size_t size = !items.empty() && items[0].is(Item::Kind::Word);
  size += size == 1 && items.size() > 1 && items[1].isOneOf(":=");
  return size < items.size() && items[size].is("{") ? size + 1 : 0;
}

/// How many items at the front are one name. `if-stmt` is three.
size_t nameSize(ItemRange items) {
  if (items.empty() || !items[0].isName() || isNumber(items[0]))
    return 0;
  size_t size = 1;
  while (items[0].is(Item::Kind::Word) && size + 1 < items.size() && items[size].is("-") &&
         items[size].blanks == 0 && items[size + 1].is(Item::Kind::Word) &&
         items[size + 1].blanks == 0)
    size += 2;
  return size;
}

class RuleFinder {
public:
  RuleFinder(std::vector<Items> lines, Page& page, Diagnostics& diagnostics)
      : lines(std::move(lines)), diagnostics(diagnostics), page(page) {}

  void run() {
    dropTallBrace();
    joinLoneNames();
    chooseArrow();
    dropNumbersAfter(lines,
                     {[&](const Item& item) { return isDefining(item); },
                      [&](ItemRange items) { return beginsRule(items); }},
                     page, diagnostics);
    for (const Items& line : lines)
      if (diagnostics.errorCount() <= limits::Errors)
        readLine(line);
    if (page.rules.empty()) {
      if (!diagnostics.hasErrors())
        diagnostics.error({"no-rules"}, {}, "there are no rules; a rule looks like  S → a S b | ε");
      return;
    }
    if (title)
      diagnostics.warning({"text-not-read"}, *title,
                          "this is taken for a title, and is not read; the start symbol is {}",
                          page.rules[0].name.text);
    dropClosingBrace();
    dropPunctuation();
    reportDoubtfulLines();
    for (const PrintedRule& rule : page.rules)
      warnOfRemark(rule.body);
  }

private:
  using Kind = Item::Kind;

  /// The tip of a brace over several lines has the grammar's name before it: `G ⎨ S → a`.
  void dropTallBrace() {
    for (Items& line : lines) {
      auto tip = llvm::find_if(line, [](const Item& item) { return item.is("⎨"); });
      if (tip != line.end() && std::none_of(line.begin(), tip, isArrow))
        line.erase(line.begin(), tip + 1);
    }
    std::erase_if(lines, [](const Items& line) { return line.empty(); });
  }

  /// A narrow column puts the arrow on the line after its name.
  void joinLoneNames() {
    for (size_t index = 1; index < lines.size(); ++index) {
      Items& above = lines[index - 1];
      if (nameSize(above) == above.size() && isArrow(lines[index][0])) {
        lines[index].insert(lines[index].begin(), above.begin(), above.end());
        above.clear();
      }
    }
    std::erase_if(lines, [](const Items& line) { return line.empty(); });
  }

  /// A page with no true arrow after a name uses the weak one that most lines have there.
  void chooseArrow() {
    std::map<std::string, size_t> counts;
    for (ItemRange line : lines) {
      for (size_t skipped : {size_t{0}, labelSize(line), openerSize(line)}) {
        size_t end = skipped + nameSize(line.drop_front(skipped));
        if (end == skipped || end == line.size())
          continue;
        if (isArrow(line[end]))
          return;
        if (isWeakArrow(line[end]))
          counts[line[end].text] += end + 1 < line.size() ? 2 : 1;
      }
    }
    // In `G = (V, Σ, P, S), P = { S → a }` the rules begin in the middle of a line.
    for (ItemRange line : lines)
      if (sizeOfPreamble(line) != 0)
        return;
    if (!counts.empty())
      weakArrow = llvm::max_element(counts, llvm::less_second())->first;
  }

  bool isDefining(const Item& item) const {
    return weakArrow.empty() ? isArrow(item) : item.is(weakArrow);
  }

  bool beginsRule(ItemRange items) const {
    size_t size = nameSize(items);
    return size != 0 && size < items.size() && isDefining(items[size]);
  }

  /// The text up to a `{` or `:` that the first rule follows.
  size_t sizeOfPreamble(ItemRange line) const {
    for (size_t size = 1; size < line.size() && !isArrow(line[size - 1]); ++size)
      if (line[size - 1].isOneOf("{:") && beginsRule(line.drop_front(size)))
        return size;
    return 0;
  }

  /// What follows the label or the opening brace of a line, where that is a rule or a part of one.
  ItemRange takePrefix(ItemRange line) {
    if (size_t opener = openerSize(line);
        opener != 0 &&
        (opener == line.size() ? page.rules.empty() : beginsLine(line.slice(opener)))) {
      isInBraces = true;
      line = line.drop_front(opener);
    }
    size_t label = labelSize(line);
    if (beginsRule(line) && !beginsRule(line.drop_front(label)))
      return line;
    ItemRange rest = line.drop_front(label);
    bool isNumbered = label != 0 && llvm::any_of(line.take_front(label), isNumber);
    // `0 | 1` may also be the rest of a rule, on a page whose rules have no numbers.
    bool isAlternative = isNumbered && (label > 1 || hasNumbers) && !rest.empty() &&
                         (rest[0].is(Kind::Bar) || isDefining(rest[0]));
    if (label != 0 && (isAlternative || (beginsRule(rest) && (weakArrow != ":" || isNumbered)))) {
      hasNumbers |= isNumbered;
      return rest;
    }
    if (size_t preamble = sizeOfPreamble(line);
        preamble != 0 && page.rules.empty() && !beginsRule(line)) {
      skipTitle(line.take_front(preamble));
      isInBraces |= line[preamble - 1].is("{");
      return line.drop_front(preamble);
    }
    return line;
  }

  bool beginsLine(ItemRange items) const {
    return beginsRule(items) || beginsRule(items.drop_front(labelSize(items)));
  }

  void skipTitle(ItemRange items) {
    title = {title.value_or(spanOfItems(items)).begin, spanOfItems(items).end};
  }

  void readLine(ItemRange whole) {
    ItemRange line = takePrefix(whole);
    if (line.empty())
      return;
    if (beginsRule(line)) {
      indent = whole[0].blanks;
      isListOfLines = false;
      ItemRange body = startRule(line);
      page.rules.back().beginsLine = true;
      return readBody(body);
    }
    bool hasArrow = llvm::any_of(line, [&](const Item& item) { return isDefining(item); });
    bool isContinued = !page.rules.empty() && (line[0].is(Kind::Bar) || isDefining(line[0]));
    if (hasArrow && !isContinued && (weakArrow.empty() || page.rules.empty())) {
      diagnostics.error({"syntax-error"}, spanOfItems(line),
                        "the left side of a context-free rule is one name; write a name of several "
                        "words as <two words>");
    } else if (!page.rules.empty()) {
      continueRule(line, whole[0].blanks > indent);
    } else if (llvm::any_of(line, [](const Item& item) { return item.is(Kind::Bar); })) {
      diagnostics.error({"syntax-error"}, spanOfItems(line),
                        "this rule has no arrow; a rule looks like  S → a S b | ε");
    } else {
      skipTitle(line);
      isInBraces |= line.back().is("{");
    }
  }

  /// Gives what follows the arrow.
  ItemRange startRule(ItemRange items) {
    size_t size = nameSize(items);
    Item name = items[0];
    for (const Item& part : items.slice(1, size - 1))
      name.text += part.text;
    name.span = spanOfItems(items.take_front(size));
    page.names.insert(name.text);
    page.rules.push_back({std::move(name), items[size]});
    return items.drop_front(size + 1);
  }

  void continueRule(ItemRange line, bool isIndented) {
    PrintedRule& rule = page.rules.back();
    Items& body = rule.body;
    bool endsOpen = body.empty() || body.back().is(Kind::Bar);
    Item bar{Kind::Bar, "|", line[0].span, 1};
    if (line[0].is(Kind::Bar) && body.empty() && !rule.arrow.is(":")) {
      diagnostics
          .error(
              {"ambiguous-notation"}, line[0].span,
              "is there an empty alternative before this bar? Write ε for one, or remove the bar")
          .addFix("write ε", line[0].span, "ε |")
          .addFix("remove the bar", line[0].span, "");
    } else if (line[0].is(Kind::Bar) || isDefining(line[0])) {
      if (body.empty() || !endsOpen)
        body.push_back(bar);
      line = line.drop_front();
    } else if (body.empty() && isIndented) {
      isListOfLines = llvm::none_of(line, [](const Item& item) { return item.is(Kind::Bar); });
    } else if (line.size() == 1 && line[0].isOneOf(isInBraces ? "};." : ";.") && !isListOfLines) {
      // It closes the rule or the page.
    } else if (!endsOpen || (body.empty() && !isIndented)) {
      doubtfulLines.push_back({spanOfItems(line), page.rules.size() - 1, body.size(), isIndented,
                               isListOfLines && isIndented});
    }
    size_t first = body.size();
    size_t index = page.rules.size() - 1;
    readBody(line);
    if (Items& grown = page.rules[index].body; first < grown.size())
      grown[first].blanks = 1;
  }

  void readBody(ItemRange items) {
    while (!items.empty()) {
      PrintedRule& rule = page.rules.back();
      size_t label = items[0].blanks > 1 || endsWithSeparator(rule) ? labelSize(items) : 0;
      if (label == 0 || !llvm::any_of(items.take_front(label), isNumber) ||
          (label == 1 && !hasNumbers) || !beginsRule(items.drop_front(label)))
        label = 0;
      if (ItemRange next = items.drop_front(label); decideOnNextRule(next, items[0].blanks)) {
        if (endsWithSeparator(rule)) {
          separator = rule.body.back().text;
          isSeparated.resize(page.rules.size());
          isSeparated.back() = true;
        }
        items = startRule(next);
        continue;
      }
      size_t size = std::max<size_t>(nameSize(items), 1);
      if (items[0].is(rule.arrow.text) && weakArrow.empty())
        diagnostics
            .error({"ambiguous-notation"}, items[0].span,
                   "this arrow may be a terminal or belong to another rule; put quotes around a "
                   "terminal, and begin a rule on a new line")
            .addFix("make it a terminal", items[0].span, "'" + items[0].text + "'");
      llvm::append_range(rule.body, items.take_front(size));
      items = items.drop_front(size);
    }
  }

  bool endsWithSeparator(const PrintedRule& rule) const {
    return !rule.body.empty() && rule.body.back().isOneOf(weakArrow.empty() ? ",;" : ";.");
  }

  /// Whether another rule begins in the middle of a line.
  bool decideOnNextRule(ItemRange items, unsigned blanks) {
    const PrintedRule& rule = page.rules.back();
    if (!beginsRule(items) || items[nameSize(items)].text != rule.arrow.text)
      return false;
    if (endsWithSeparator(rule))
      return true;
    if (!weakArrow.empty() || rule.body.empty() || rule.body.back().is(Kind::Bar))
      return weakArrow.empty() && blanks > 2;
    if (blanks > 1)
      return true;
    bool isLikely = blanks == 1 && !rule.body.back().isOneOf("([{") &&
                    (!llvm::isLower(items[0].text[0]) || page.names.contains(items[0].text));
    if (isLikely)
      page.decide("each arrow begins a rule, also in the middle of a line");
    return isLikely;
  }

  void dropClosingBrace() {
    ptrdiff_t open = 0;
    for (const PrintedRule& rule : page.rules)
      for (const Item& item : rule.body)
        open += item.is("{") - item.is("}");
    Items& last = page.rules.back().body;
    size_t stop = last.size() > 1 && last.back().isOneOf(".,;");
    if (isInBraces && open < 0 && !last.empty() && last[last.size() - 1 - stop].is("}"))
      last.resize(last.size() - 1 - stop);
  }

  static bool endsWith(const PrintedRule& rule, llvm::StringRef sign) {
    return !rule.body.empty() && rule.body.back().is(sign);
  }

  bool occursWithin(llvm::StringRef sign) const {
    return llvm::any_of(page.rules, [&](const PrintedRule& rule) {
      return !rule.body.empty() && llvm::any_of(llvm::drop_end(rule.body),
                                                [&](const Item& item) { return item.is(sign); });
    });
  }

  /// Whether `sign` is punctuation at the end of a rule, and no terminal.
  bool endsRules(llvm::StringRef sign) const {
    auto ends = [&](const PrintedRule& rule) { return endsWith(rule, sign); };
    auto followsEmpty = [&](const PrintedRule& rule) {
      return ends(rule) && rule.body.size() > 1 && rule.body[rule.body.size() - 2].is(Kind::Empty);
    };
    auto isAlone = [&](const PrintedRule& rule) {
      return ends(rule) && standsAlone(rule.body, rule.body.size() - 1);
    };
    if (sign == separator || llvm::any_of(page.rules, followsEmpty))
      return true;
    if (!weakArrow.empty() && sign != ",")
      return llvm::all_of(page.rules, ends);
    if (llvm::any_of(page.rules, isAlone))
      return false;
    if (sign == ",")
      return page.rules.size() > 1 && llvm::all_of(llvm::drop_end(page.rules), ends);
    bool endsSentence = sign == ";" && page.rules.size() > 1 && endsWith(page.rules.back(), ".");
    return llvm::all_of(llvm::drop_end(page.rules, endsSentence), ends) && !occursWithin(sign);
  }

  void dropPunctuation() {
    std::string signs;
    for (const char* sign : {";", ",", "."})
      if (endsRules(sign))
        signs += sign;
    Items& last = page.rules.back().body;
    bool endsSentence = endsWith(page.rules.back(), ".") && !standsAlone(last, last.size() - 1) &&
                        (!signs.empty() || (last.back().blanks == 0 && !occursWithin(".")));
    isSeparated.resize(page.rules.size());
    for (auto [index, rule] : llvm::enumerate(page.rules)) {
      bool endsPage = &rule.body == &last && endsSentence;
      if (rule.body.empty() ||
          (!isSeparated[index] && !rule.body.back().isOneOf(signs) && !endsPage))
        continue;
      page.decide(fmt::format("'{}' at the end of a rule is punctuation", rule.body.back().text));
      rule.body.pop_back();
    }
    hasTerminators = signs.find_first_of(";.") != std::string::npos;
  }

  /// Lines with no arrow and no bar, once it is known whether punctuation ends the rules.
  void reportDoubtfulLines() {
    for (const DoubtfulLine& line : llvm::reverse(doubtfulLines)) {
      PrintedRule& rule = page.rules[line.rule];
      if (hasTerminators || line.position >= rule.body.size())
        continue;
      if (line.isAlternative) {
        rule.body.insert(rule.body.begin() + static_cast<ptrdiff_t>(line.position),
                         {Kind::Bar, "|", {line.span.begin, line.span.begin}, 1});
        page.decide("each line under a left side is an alternative");
      } else if (line.isIndented) {
        diagnostics.warning(
            {"continued-line"}, line.span,
            "this line is read as more of the alternative above; begin it with | if "
            "it is another one");
      } else {
        diagnostics.error(
            {"syntax-error"}, line.span,
            "this line is no rule; begin it with | for an alternative of {}, indent it "
            "to go on with the line above, or begin it with // for a comment",
            rule.name.text);
      }
    }
  }

  /// A page may have a remark or an equation beside a rule, which would pass for more symbols.
  void warnOfRemark(ItemRange body) {
    constexpr unsigned WideGap = 3;
    for (size_t index = 1; index < body.size(); ++index) {
      const Item& left = body[index - 1];
      const Item& item = body[index];
      bool followsEmpty = left.is(Kind::Empty) && (item.isName() || item.is("(")) &&
                          (index == 1 || body[index - 2].is(Kind::Bar));
      if (left.is(Kind::Bar) || item.is(Kind::Bar) || item.is(Kind::Output) ||
          (item.blanks < WideGap && !followsEmpty))
        continue;
      diagnostics.warning({"possible-remark"}, item.span,
                          "this is read as more of the alternative; if it begins a remark or an "
                          "equation, put two blanks and // before it");
      return;
    }
  }

  struct DoubtfulLine {
    Span span;
    size_t rule;
    /// Of its first item in the rule's body.
    size_t position;
    bool isIndented;
    bool isAlternative;
  };

  std::vector<Items> lines;
  Diagnostics& diagnostics;
  Page& page;

  /// Empty on a page with true arrows.
  std::string weakArrow;
  std::optional<Span> title;
  bool isInBraces = false;
  bool hasNumbers = false;
  bool hasTerminators = false;
  /// The sign between two rules on one line, and the rules that end with such a sign.
  std::string separator;
  std::vector<bool> isSeparated;
  /// Of the line of the last rule.
  unsigned indent = 0;
  /// The last rule has its alternatives under it, one on each line, as in the manual of C.
  bool isListOfLines = false;
  std::vector<DoubtfulLine> doubtfulLines;
};

} // namespace

void findRules(std::vector<Items> lines, Page& page, Diagnostics& diagnostics) {
  RuleFinder(std::move(lines), page, diagnostics).run();
}

} // namespace anoa::printed
