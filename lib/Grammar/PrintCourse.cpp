// Rules as a textbook prints them.
#include "PrintCourse.h"

#include "PrintRule.h"
#include "anoa/Support/Format.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

namespace anoa {
namespace {

bool hasOperators(const Grammar& grammar, ExprId id, bool isNested) {
  const Expr& expr = grammar.exprs[id];
  if (expr.kind == Expr::Kind::Repeat || expr.kind == Expr::Kind::Separated ||
      (isNested && expr.kind == Expr::Kind::Choice))
    return true;
  return llvm::any_of(expr.children,
                      [&](ExprId child) { return hasOperators(grammar, child, true); });
}

std::string respellKeepingPrimes(llvm::StringRef name) {
  llvm::StringRef stem = name.rtrim('\'');
  bool isPlain = !stem.empty() && llvm::isAlpha(stem[0]) && stem == respell(stem);
  return isPlain ? name.str() : "<" + respell(stem) + name.substr(stem.size()).str() + ">";
}

class CoursePrinter {
public:
  /// How tightly the surroundings bind; a looser expression gets brackets.
  enum class Level { Choice, Sequence, Operand };

  CoursePrinter(const Grammar& grammar, Quotes quotes, bool amongOperators)
      : grammar(grammar), quotes(quotes), amongOperators(amongOperators) {}

  std::string print(ExprId id, Level level) const {
    const Expr& expr = grammar.exprs[id];
    auto as = [&](Level own, const std::string& text) {
      return level > own ? "(" + text + ")" : text;
    };
    switch (expr.kind) {
    case Expr::Kind::Symbol: return spell(expr.symbol);
    case Expr::Kind::Sequence: {
      std::vector<ExprId> items = expr.children;
      std::erase_if(items, [&](ExprId item) { return isHidden(grammar.exprs[item]); });
      if (items.size() == 1)
        return print(items[0], level);
      return items.empty() ? "ε" : as(Level::Sequence, join(items, " "));
    }
    case Expr::Kind::Choice:
      return expr.children.size() == 1 ? print(expr.children[0], level)
                                       : as(Level::Choice, join(expr.children, " | "));
    case Expr::Kind::Repeat:
      if (expr.min == 0 && expr.max == 1 && quotes != Quotes::AllWithPowers)
        return "[" + print(expr.children[0], Level::Choice) + "]";
      return as(Level::Sequence, print(expr.children[0], Level::Operand) + powerOf(expr));
    case Expr::Kind::Separated:
      return as(Level::Sequence,
                fmt::format("{0} ({1} {0})*", print(expr.children[0], Level::Sequence),
                            print(expr.children[1], Level::Sequence)));
    case Expr::Kind::OutputText: return "<" + quoteLiteral(expr.code.text, '"') + ">";
    case Expr::Kind::OutputLabel: return "<$" + expr.code.text + ">";
    case Expr::Kind::Block:
    case Expr::Kind::Prec: return "ε";
    }
    llvm_unreachable("every kind is handled");
  }

  std::string printRule(RuleId rule) const {
    return spell(rule) + " → " + print(grammar.rules[rule].body, Level::Choice);
  }

private:
  static bool isHidden(const Expr& expr) {
    return expr.kind == Expr::Kind::Block || expr.kind == Expr::Kind::Prec;
  }

  std::string join(llvm::ArrayRef<ExprId> ids, llvm::StringRef separator) const {
    std::vector<std::string> parts;
    for (ExprId id : ids)
      parts.push_back(print(id, Level::Sequence));
    return llvm::join(parts, separator);
  }

  std::string powerOf(const Expr& repeat) const {
    if (repeat.max == Unbounded && repeat.min == 0)
      return quotes == Quotes::AllWithPowers ? "^*" : "*";
    if (repeat.max == Unbounded)
      return repeat.min == 1 ? "⁺" : fmt::format("^{{{}..}}", repeat.min);
    if (repeat.min != repeat.max)
      return fmt::format("^{{{}..{}}}", repeat.min, repeat.max);
    constexpr std::array Digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    std::string power;
    for (char digit : std::to_string(repeat.min))
      power += Digits[static_cast<size_t>(digit - '0')];
    return power;
  }

  std::string spell(Symbol symbol) const {
    const std::string& name = grammar.nameOf(symbol);
    if (symbol.isRule())
      return grammar.isCourseText ? name : respellKeepingPrimes(name);
    const Token& token = grammar.tokens[symbol.token()];
    bool isLiteral = isWrittenAsLiteral(token) && token.literal;
    if (isLiteral && token.bareName.empty())
      return quoteLiteral(*token.literal);
    bool isOperator = name.size() == 1 && llvm::StringRef("()[]{}*+?").contains(name[0]);
    bool isSign = !llvm::all_of(name, llvm::isAlnum);
    bool needsQuotes = quotes >= Quotes::All || (quotes == Quotes::Signs && isSign) ||
                       (amongOperators && isOperator);
    return needsQuotes ? quoteLiteral(name) : name;
  }

  const Grammar& grammar;
  Quotes quotes;
  bool amongOperators;
};

} // namespace

void useCourseNotation(Grammar& grammar) {
  grammar.printsAsCourse = true;
  llvm::StringSet<> taken{"ε", "$", "⊣", "|", "→", "•"};
  for (const Rule& rule : grammar.rules)
    taken.insert(rule.name);
  for (const Token& token : grammar.tokens)
    taken.insert(token.name);
  for (const Expr& expr : grammar.exprs)
    taken.insert(expr.label);
  for (Token& token : grammar.tokens) {
    if (!isWrittenAsLiteral(token) || !token.literal)
      continue;
    llvm::StringRef text = *token.literal;
    bool isVisible = quoteLiteral(text, '"').size() == text.size() + 2 && !text.contains(' ') &&
                     !text.starts_with("'");
    if (isVisible && taken.insert(text).second)
      token.bareName = text;
  }
}

void useSpecNotation(Grammar& grammar) {
  grammar.printsAsCourse = false;
  for (Token& token : grammar.tokens)
    token.bareName.clear();
}

std::string printCourseExpr(const Grammar& grammar, ExprId expr) {
  return CoursePrinter(grammar, Quotes::Fewest, hasOperators(grammar, expr, false))
      .print(expr, CoursePrinter::Level::Choice);
}

std::string printCourseRule(const Grammar& grammar, RuleId rule) {
  return CoursePrinter(grammar, Quotes::Fewest,
                       hasOperators(grammar, grammar.rules[rule].body, false))
      .printRule(rule);
}

std::string printCourseRules(const Grammar& grammar, Quotes quotes) {
  assert(llvm::none_of(grammar.rules, [](const Rule& rule) { return rule.drawn.has_value(); }) &&
         "a page has no way to draw a machine");
  CoursePrinter printer(grammar, quotes, llvm::any_of(grammar.rules, [&](const Rule& rule) {
                          return hasOperators(grammar, rule.body, false);
                        }));
  std::string text = printer.printRule(grammar.entries[0]) + "\n";
  for (RuleId rule : grammar.rules.ids())
    if (rule != grammar.entries[0])
      text += printer.printRule(rule) + "\n";
  return text;
}

} // namespace anoa
