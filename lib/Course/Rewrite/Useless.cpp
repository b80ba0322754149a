#include "Bnf.h"

#include "llvm/ADT/DenseMap.h"

namespace anoa::course {
namespace {

/// Which rules and expressions derive some sentence. Each waits for a number of its parts, so this
/// takes linear time.
class Productivity {
public:
  explicit Productivity(const Grammar& grammar) : ruleCount(grammar.rules.size()) {
    nodes.resize(ruleCount + grammar.exprs.size());
    for (ExprId id : grammar.exprs.ids())
      addExpr(nodeOf(id), grammar.exprs[id]);
    for (RuleId id : grammar.rules.ids()) {
      if (grammar.rules[id].drawn)
        addDrawing(id, *grammar.rules[id].drawn);
      else
        need(id.index(), nodeOf(grammar.rules[id].body));
    }
    while (!ready.empty()) {
      size_t node = ready.pop_back_val();
      for (size_t user : nodes[node].users)
        if (--nodes[user].missing == 0)
          ready.push_back(user);
    }
  }

  bool has(RuleId rule) const { return nodes[rule.index()].missing <= 0; }
  bool has(ExprId expr) const { return nodes[nodeOf(expr)].missing <= 0; }

private:
  struct Node {
    int missing = 1;
    std::vector<size_t> users;
  };

  size_t nodeOf(ExprId id) const { return ruleCount + id.index(); }
  void need(size_t user, size_t part) { nodes[part].users.push_back(user); }
  void waitFor(size_t node, size_t parts) {
    nodes[node].missing = static_cast<int>(parts);
    if (parts == 0)
      ready.push_back(node);
  }

  void addExpr(size_t node, const Expr& expr) {
    llvm::ArrayRef<ExprId> parts = expr.children;
    if (expr.kind == Expr::Kind::Separated || expr.kind == Expr::Kind::Repeat)
      parts = parts.take_front(expr.kind == Expr::Kind::Separated || expr.min > 0 ? 1 : 0);
    for (ExprId part : parts)
      need(node, nodeOf(part));
    if (expr.kind == Expr::Kind::Symbol && expr.symbol.isRule())
      need(node, expr.symbol.rule().index());
    else if (expr.kind != Expr::Kind::Choice)
      waitFor(node, parts.size());
  }

  void addDrawing(RuleId rule, const DrawnMachine& drawn) {
    llvm::DenseMap<uint64_t, size_t> states;
    auto stateNode = [&](unsigned number) {
      auto [entry, isNew] = states.try_emplace(number, nodes.size());
      if (isNew)
        nodes.emplace_back();
      return entry->second;
    };
    for (unsigned number : drawn.initials)
      need(rule.index(), stateNode(number));
    for (unsigned number : drawn.finals)
      if (size_t node = stateNode(number); nodes[node].missing != 0)
        waitFor(node, 0);
    for (const DrawnMachine::Arc& arc : drawn.arcs) {
      size_t node = nodes.size();
      nodes.push_back({arc.symbol ? 2 : 1, {}});
      need(stateNode(arc.from), node);
      need(node, stateNode(arc.to));
      if (arc.symbol)
        need(node, nodeOf(arc.symbol));
    }
  }

  size_t ruleCount;
  std::vector<Node> nodes;
  llvm::SmallVector<size_t> ready;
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
    for (DrawnMachine::Arc& arc : rule.drawn->arcs)
      if (arc.symbol)
        arc.symbol = copyExpr(arc.symbol);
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
