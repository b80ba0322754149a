#include "Bnf.h"

#include "anoa/Support/HornClauses.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallVectorExtras.h"

namespace anoa::course {
namespace {

/// Which rules and expressions derive some sentence.
class Productivity {
public:
  explicit Productivity(const Grammar& grammar)
      : clauses(grammar.rules.size()), firstExpr(clauses.addFacts(grammar.exprs.size())) {
    for (ExprId id : grammar.exprs.ids())
      addExpr(factOf(id), grammar.exprs[id]);
    for (RuleId id : grammar.rules.ids()) {
      if (grammar.rules[id].drawn)
        addDrawing(id, *grammar.rules[id].drawn);
      else
        clauses.add(id.index(), factOf(grammar.rules[id].body));
    }
  }

  bool has(RuleId rule) const { return clauses.holds(rule.index()); }
  bool has(ExprId expr) const { return clauses.holds(factOf(expr)); }

private:
  using Fact = HornClauses::Fact;

  Fact factOf(ExprId id) const { return firstExpr + id.index(); }

  void addExpr(Fact fact, const Expr& expr) {
    auto parts = llvm::map_to_vector(expr.children, [&](ExprId part) { return factOf(part); });
    if (expr.kind == Expr::Kind::Choice) {
      for (Fact part : parts)
        clauses.add(fact, part);
      return;
    }
    if (expr.kind == Expr::Kind::Symbol && expr.symbol.isRule())
      parts = {expr.symbol.rule().index()};
    else if (expr.kind == Expr::Kind::Separated)
      parts.truncate(1);
    else if (expr.kind == Expr::Kind::Repeat && expr.min == 0)
      parts.clear();
    clauses.add(fact, parts);
  }

  /// The fact of a state is that some sentence leads from it to a final state.
  void addDrawing(RuleId rule, const DrawnMachine& drawn) {
    llvm::DenseMap<uint64_t, Fact> states;
    auto stateFact = [&](unsigned number) {
      auto [entry, isNew] = states.try_emplace(number);
      if (isNew)
        entry->second = clauses.addFacts(1);
      return entry->second;
    };
    for (unsigned number : drawn.initials)
      clauses.add(rule.index(), stateFact(number));
    for (unsigned number : drawn.finals)
      clauses.add(stateFact(number));
    for (const DrawnMachine::Arc& arc : drawn.arcs) {
      llvm::SmallVector<Fact, 2> premises{stateFact(arc.to)};
      if (arc.symbol)
        premises.push_back(factOf(arc.symbol));
      clauses.add(stateFact(arc.from), premises);
    }
  }

  /// The first facts are those of the rules.
  HornClauses clauses;
  Fact firstExpr;
};

/// Copies the productive parts of the rules that the entry rules lead to.
class UsefulCopier {
public:
  UsefulCopier(const Grammar& grammar, const Productivity& productive)
      : grammar(grammar), productive(productive), result(grammar), copies(grammar.rules.size()) {}

  Grammar copy(llvm::ArrayRef<RuleId> order) {
    result.exprs.clear();
    result.rules.clear();
    result.productions.clear();
    llvm::append_range(pending, grammar.entries);
    while (!pending.empty())
      if (RuleId rule = pending.pop_back_val(); !copies[rule])
        copies[rule] = copyRule(grammar.rules[rule]);

    IdVector<RuleId, RuleId> newId(grammar.rules.size());
    for (RuleId rule : order)
      if (copies[rule])
        newId[rule] = result.rules.add(std::move(*copies[rule]));
    for (Expr& expr : result.exprs)
      if (expr.kind == Expr::Kind::Symbol && expr.symbol.isRule())
        expr.symbol = newId[expr.symbol.rule()];
    for (RuleId& entry : result.entries)
      entry = newId[entry];
    return std::move(result);
  }

private:
  Rule copyRule(Rule rule) {
    if (!rule.drawn) {
      rule.body = copyExpr(rule.body);
      return rule;
    }
    std::erase_if(rule.drawn->arcs,
                  [&](auto& arc) { return arc.symbol && !productive.has(arc.symbol); });
    for (DrawnMachine::Arc& arc : rule.drawn->arcs) {
      if (!arc.withOutputs) {
        arc.symbol = arc.symbol ? copyExpr(arc.symbol) : ExprId();
        continue;
      }
      arc.withOutputs = copyExpr(arc.withOutputs);
      for (ExprId item : result.exprs[arc.withOutputs].children)
        if (result.exprs[item].kind == Expr::Kind::Symbol)
          arc.symbol = item;
    }
    return rule;
  }

  ExprId copyExpr(ExprId id) {
    Expr expr = grammar.exprs[id];
    if (expr.kind == Expr::Kind::Symbol && expr.symbol.isRule())
      pending.push_back(expr.symbol.rule());
    expr.children.clear();
    for (ExprId child : grammar.exprs[id].children)
      if (productive.has(child) &&
          (expr.kind != Expr::Kind::Sequence || !isVoidRepetition(grammar.exprs[child])))
        expr.children.push_back(copyExpr(child));
    bool lostPart = expr.children.size() != grammar.exprs[id].children.size();
    if (lostPart && (expr.kind == Expr::Kind::Repeat || expr.kind == Expr::Kind::Separated))
      expr.kind = Expr::Kind::Sequence;
    return result.exprs.add(std::move(expr));
  }

  bool isVoidRepetition(const Expr& expr) const {
    return expr.kind == Expr::Kind::Repeat && !productive.has(expr.children[0]);
  }

  const Grammar& grammar;
  const Productivity& productive;
  Grammar result;
  IdVector<RuleId, std::optional<Rule>> copies;
  llvm::SmallVector<RuleId> pending;
};

} // namespace

std::optional<Grammar> withoutUselessRules(const Grammar& grammar, llvm::ArrayRef<RuleId> order) {
  Productivity productive(grammar);
  if (!llvm::all_of(grammar.entries, [&](RuleId entry) { return productive.has(entry); }))
    return std::nullopt;
  return UsefulCopier(grammar, productive).copy(order);
}

} // namespace anoa::course
