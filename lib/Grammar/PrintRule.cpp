#include "PrintRule.h"

#include "PrintCourse.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Format.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

namespace anoa {
namespace {

class RulePrinter {
public:
  /// How tightly the surroundings bind; a looser expression gets brackets.
  enum class Level { Choice, Sequence, Item, Operand, Primary };

  RulePrinter(const Grammar& grammar, Blocks blocks, llvm::function_ref<std::string(Symbol)> spell)
      : grammar(grammar), blocks(blocks), spell(spell) {}

  std::string print(ExprId id, Level level) const {
    const Expr& expr = grammar.exprs[id];
    auto as = [&](Level own, const std::string& text) {
      return level > own ? "(" + text + ")" : text;
    };
    std::string label = expr.label.empty() ? "" : expr.label + "=";
    switch (expr.kind) {
    case Expr::Kind::Symbol: return label + spell(expr.symbol);
    case Expr::Kind::Sequence: {
      std::vector<ExprId> items = shownItems(expr);
      if (items.size() == 1)
        return print(items[0], level == Level::Choice ? level : std::max(level, Level::Item));
      return as(Level::Sequence, items.empty() ? "%empty" : join(items, Level::Item, " "));
    }
    case Expr::Kind::Choice:
      if (expr.isWildcard)
        return label + printWildcard(expr);
      if (!label.empty())
        return label + "(" + join(expr.children, Level::Sequence, " | ") + ")";
      if (expr.children.size() == 1)
        return print(expr.children[0], level);
      return as(Level::Choice, join(expr.children, Level::Sequence, " | "));
    case Expr::Kind::Repeat:
      if (expr.isLazy)
        return as(Level::Operand,
                  "%lazy " + print(expr.children[0], Level::Primary) + postfixOf(expr));
      if (expr.min == 0 && expr.max == 1 &&
          grammar.exprs[expr.children[0]].kind != Expr::Kind::Symbol)
        return "[" + print(expr.children[0], Level::Choice) + "]";
      return as(Level::Operand, print(expr.children[0], Level::Primary) + postfixOf(expr));
    case Expr::Kind::Separated: return as(Level::Item, join(expr.children, Level::Operand, " % "));
    case Expr::Kind::Block:
      return as(Level::Item, blocks == Blocks::Keep ? "{" + expr.code.text + "}" : "%empty");
    case Expr::Kind::OutputText:
      return as(Level::Item, "<" + quoteLiteral(expr.code.text, '"') + ">");
    case Expr::Kind::OutputLabel: return as(Level::Item, "<$" + expr.code.text + ">");
    case Expr::Kind::Prec: return as(Level::Item, "%prec " + spell(expr.symbol));
    }
    llvm_unreachable("every kind is handled");
  }

  std::string printRule(RuleId id) const {
    const Rule& rule = grammar.rules[id];
    std::string name = spell(id);
    if (rule.drawn)
      return printMachine(name, *rule.drawn);
    std::vector<std::string> alternatives;
    auto isBlock = [&](ExprId item) { return grammar.exprs[item].kind == Expr::Kind::Block; };
    for (ExprId alternative : grammar.exprs[rule.body].children) {
      std::vector<ExprId> items = shownItems(grammar.exprs[alternative]);
      bool isOnlyBlocks = grammar.exprs[alternative].kind == Expr::Kind::Sequence &&
                          !items.empty() && llvm::all_of(items, isBlock);
      alternatives.push_back((isOnlyBlocks ? "%empty " : "") + print(alternative, Level::Sequence));
      if (grammar.exprs[alternative].groupsRight)
        alternatives.back() += " %right";
      if (const std::string& typeName = grammar.exprs[alternative].typeName; !typeName.empty())
        alternatives.back() += " #" + typeName;
    }
    std::string line = name + " : " + llvm::join(alternatives, " | ") + " ;";
    constexpr size_t LongestLine = 80;
    if (line.size() <= LongestLine && line.find('\n') == std::string::npos)
      return line;
    return name + " : " + llvm::join(alternatives, "\n" + std::string(name.size(), ' ') + " | ") +
           " ;";
  }

private:
  std::vector<ExprId> shownItems(const Expr& sequence) const {
    std::vector<ExprId> items = sequence.children;
    if (blocks == Blocks::Drop)
      std::erase_if(items, [&](ExprId id) { return grammar.exprs[id].kind == Expr::Kind::Block; });
    return items;
  }

  std::string join(llvm::ArrayRef<ExprId> ids, Level level, llvm::StringRef separator) const {
    std::vector<std::string> parts;
    for (ExprId id : ids)
      parts.push_back(print(id, level));
    return llvm::join(parts, separator);
  }

  std::string printWildcard(const Expr& choice) const {
    TokenSet taken = grammar.noTokens();
    for (ExprId alternative : choice.children)
      taken.insert(grammar.exprs[grammar.exprs[alternative].children[0]].symbol.token());
    std::vector<std::string> lacking;
    for (TokenId token : llvm::drop_begin(grammar.tokens.ids(), ErrorToken.index() + 1))
      if (!taken.contains(token) && !grammar.tokens[token].precedenceOnly)
        lacking.push_back(spell(token));
    if (lacking.size() < 2)
      return lacking.empty() ? "." : "~" + lacking[0];
    return "~(" + llvm::join(lacking, " | ") + ")";
  }

  static std::string postfixOf(const Expr& repeat) {
    if (repeat.max == Unbounded)
      return repeat.min == 0 ? "*" : repeat.min == 1 ? "+" : fmt::format("^{}..", repeat.min);
    if (repeat.min == repeat.max)
      return fmt::format("^{}", repeat.min);
    return repeat.max == 1 ? "?" : fmt::format("^{}..{}", repeat.min, repeat.max);
  }

  std::string printMachine(const std::string& name, const DrawnMachine& machine) const {
    auto state = [&](unsigned number) {
      std::string written = machine.nameOf(number);
      return !machine.names.contains(number) || written == respell(written)
                 ? written
                 : quoteLiteral(written, '"');
    };
    std::string text = fmt::format("%machine {} {{\n  initial {};\n  final {};\n", name,
                                   llvm::join(llvm::map_range(machine.initials, state), " "),
                                   llvm::join(llvm::map_range(machine.finals, state), " "));
    for (const DrawnMachine::Arc& arc : machine.arcs)
      text += fmt::format("  {} -> {} : {};\n", state(arc.from), state(arc.to),
                          arc.label() ? print(arc.label(), Level::Sequence) : "%empty");
    return text + "}";
  }

  const Grammar& grammar;
  Blocks blocks;
  llvm::function_ref<std::string(Symbol)> spell;
};

} // namespace

std::string quoteLiteral(llvm::StringRef text, char quote) {
  std::string quoted(1, quote);
  while (!text.empty()) {
    llvm::StringRef before = text;
    std::optional<uint32_t> codePoint = takeCodePoint(text);
    char first = before.front();
    if (first == quote || first == '\\')
      quoted += {'\\', first};
    else if (size_t index = llvm::StringRef("\n\r\t").find(first); index != llvm::StringRef::npos)
      quoted += {'\\', "nrt"[index]};
    else if (codePoint && llvm::sys::unicode::isPrintable(static_cast<int>(*codePoint)))
      quoted += before.drop_back(text.size());
    else if (codePoint && *codePoint > 0x7F)
      quoted += fmt::format("\\u{{{:X}}}", *codePoint);
    else
      quoted += fmt::format("\\x{:02X}", static_cast<unsigned char>(first));
  }
  return quoted + quote;
}

std::string respell(llvm::StringRef name) {
  std::string spelling;
  for (char c : name) {
    if (llvm::isAlnum(c) || c == '_')
      spelling += c;
    else if (!spelling.ends_with('_'))
      spelling += '_';
  }
  return spelling.empty() || llvm::isDigit(spelling[0]) ? "_" + spelling : spelling;
}

bool isWrittenAsLiteral(const Token& token) {
  return token.name.size() > 2 && (token.name[0] == '\'' || token.name[0] == '"');
}

std::string spellSymbol(const Grammar& grammar, Symbol symbol) {
  if (symbol.isToken()) {
    const Token& token = grammar.tokens[symbol.token()];
    return isWrittenAsLiteral(token) ? token.name : respell(token.name);
  }
  llvm::StringRef name = grammar.nameOf(symbol);
  return respell(name.starts_with("<") && name.ends_with(">") ? name.drop_front().drop_back()
                                                              : name);
}

std::string printRuleWith(const Grammar& grammar, RuleId rule, Blocks blocks,
                          llvm::function_ref<std::string(Symbol)> spell) {
  return RulePrinter(grammar, blocks, spell).printRule(rule);
}

std::string printExpr(const Grammar& grammar, ExprId expr, Blocks blocks) {
  if (grammar.printsAsCourse && blocks == Blocks::Drop)
    return printCourseExpr(grammar, expr);
  auto spell = [&](Symbol symbol) { return spellSymbol(grammar, symbol); };
  return RulePrinter(grammar, blocks, spell).print(expr, RulePrinter::Level::Choice);
}

std::string printRule(const Grammar& grammar, RuleId rule, Blocks blocks) {
  if (grammar.printsAsCourse && blocks == Blocks::Drop && !grammar.rules[rule].drawn)
    return printCourseRule(grammar, rule);
  return printRuleWith(grammar, rule, blocks,
                       [&](Symbol symbol) { return spellSymbol(grammar, symbol); });
}

} // namespace anoa
