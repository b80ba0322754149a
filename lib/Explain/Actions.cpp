#include "Actions.h"

#include "llvm/ADT/SetVector.h"

namespace anoa {

std::vector<ExprId> exprsWithin(const Grammar& grammar, ExprId root) {
  std::vector<ExprId> found{root};
  for (size_t next = 0; next < found.size(); ++next) // NOLINT(modernize-loop-convert): it grows
    llvm::append_range(found, grammar.exprs[found[next]].children);
  return found;
}

bool runsActions(const Grammar& grammar, llvm::StringRef text, RuleId rule) {
  llvm::SetVector<RuleId> reached;
  reached.insert(rule);
  for (size_t next = 0; next < reached.size(); ++next) { // NOLINT(modernize-loop-convert): it grows
    const Rule& each = grammar.rules[reached[next]];
    if (each.isMidRuleAction)
      return true;
    for (ExprId alternative : grammar.exprs[each.body].children) {
      WrittenAlternative written = findWritten(grammar, text, alternative);
      if (!written.isUnderstood || !written.actions.empty())
        return true;
      for (const WrittenItem& item : written.items)
        if (Symbol symbol = grammar.exprs[item.expr].symbol; symbol.isRule())
          reached.insert(symbol.rule());
    }
  }
  return false;
}

ActionSurvey::ActionSurvey(const Grammar& grammar, llvm::StringRef text)
    : grammar(grammar), text(text), valueIsRead(grammar.rules.size()) {
  findValuesRead();
}

void ActionSurvey::findValuesRead() {
  using Kind = ActionReference::Kind;
  std::vector<RuleId> work;
  auto markRead = [&](Symbol symbol) {
    if (symbol.isRule() && !valueIsRead[symbol.rule()]) {
      valueIsRead[symbol.rule()] = true;
      work.push_back(symbol.rule());
    }
  };
  IdVector<RuleId, std::vector<Symbol>> copiedByDefault(grammar.rules.size());
  for (const Production& production : grammar.productions) {
    if (grammar.rules[production.rule].isMidRuleAction)
      continue;
    WrittenAlternative written = findWritten(grammar, text, production.sequence);
    hasUnknownReference |= !written.isUnderstood;
    if (written.actions.empty() && !written.items.empty())
      copiedByDefault[production.rule].push_back(grammar.exprs[written.items[0].expr].symbol);
    for (const ActionReference& reference : referencesIn(production.sequence)) {
      hasUnknownReference |= reference.kind == Kind::Unknown;
      for (auto [index, item] : llvm::enumerate(written.items)) {
        Symbol symbol = grammar.exprs[item.expr].symbol;
        llvm::StringRef name = item.label.empty() ? grammar.nameOf(symbol) : item.label;
        bool isMeant = reference.kind == Kind::Name ? reference.name == referenceStem(name)
                                                    : reference.position == index + 1;
        if (isMeant && !reference.isLocation)
          markRead(symbol);
      }
    }
  }
  while (!work.empty()) {
    RuleId rule = work.back();
    work.pop_back();
    llvm::for_each(copiedByDefault[rule], markRead);
  }
}

std::vector<ActionReference> ActionSurvey::referencesIn(ExprId alternative) const {
  std::vector<ActionReference> references;
  for (ExprId id : exprsWithin(grammar, alternative)) {
    const Expr& expr = grammar.exprs[id];
    if (expr.kind == Expr::Kind::Block || isMidRuleAction(grammar, expr))
      llvm::append_range(references, findReferences(text, expr.span));
    else if (expr.kind == Expr::Kind::OutputLabel)
      references.push_back({.kind = ActionReference::Kind::Name, .name = expr.code.text});
  }
  if (grammar.dialect == Grammar::Dialect::Bison)
    for (Span action : findWritten(grammar, text, alternative).actions)
      llvm::append_range(references, findReferences(text, action));
  return references;
}

bool ActionSurvey::isBare(ExprId alternative) const {
  WrittenAlternative written = findWritten(grammar, text, alternative);
  auto isMoreThanSyntax = [&](ExprId id) {
    const Expr& expr = grammar.exprs[id];
    return expr.kind == Expr::Kind::Block || expr.kind == Expr::Kind::OutputText ||
           expr.kind == Expr::Kind::OutputLabel || !expr.label.empty() || !expr.typeName.empty() ||
           isMidRuleAction(grammar, expr);
  };
  return written.isUnderstood && written.actions.empty() &&
         llvm::all_of(written.items, [](const WrittenItem& item) { return item.label.empty(); }) &&
         llvm::none_of(exprsWithin(grammar, alternative), isMoreThanSyntax);
}

bool ActionSurvey::isBare(RuleId rule) const {
  ExprId body = grammar.rules[rule].body;
  return body && !hasAttributes(rule) &&
         llvm::all_of(grammar.exprs[body].children, [&](ExprId id) { return isBare(id); });
}

bool ActionSurvey::hasAttributes(Symbol symbol) const {
  if (symbol.isToken() || symbol.rule().index() >= grammar.rules.size())
    return false;
  const Rule& rule = grammar.rules[symbol.rule()];
  return !rule.synthesized.empty() || !rule.inherited.empty();
}

} // namespace anoa
