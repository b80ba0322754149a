#include "FieldPaths.h"

#include "anoa/Grammar/Thompson.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringMap.h"

namespace anoa {
namespace {

class FieldPathBuilder : ThompsonConstruction {
public:
  FieldPathBuilder(TreeStudy& study, const llvm::StringMap<uint32_t>& labels, FieldPaths& paths)
      : ThompsonConstruction(study.grammar, Unbounded,
                             std::min(study.budget.left(), limits::TreePathSize)),
        study(study), labels(labels), paths(paths) {}

  /// The alternatives are there already.
  void build(RuleId rule) {
    for (FieldPaths::Alternative& alternative : paths.alternatives) {
      alternative.start = addNode();
      alternative.end = addNode();
      if (alternative.expr)
        addExit(addExpr(alternative.start, alternative.expr), alternative.expr);
      else
        addRule(alternative.start, rule);
      alternative.limit = paths.nodes.size();
      ++current;
    }
    study.budget.spend(isTooLarge() ? study.budget.left() : steps());
    numberUnlabelled();
  }

private:
  Node addExpr(Node from, ExprId id) override {
    const Expr& expr = grammar.exprs[id];
    // With a node of its own, even an empty alternative has its place among the ways out of `from`.
    if (expr.kind == Expr::Kind::Sequence)
      from = after(from);
    ExprId outer = std::exchange(labelled, expr.label.empty() ? labelled : id);
    Node firstAdded = paths.nodes.size();
    Node end = ThompsonConstruction::addExpr(from, id);
    labelled = outer;
    if (expr.isLazy)
      preferWay(from, end);
    for (Node added = firstAdded; expr.isLazy && added < end; ++added)
      preferWay(added, end);
    for (Node added = firstAdded; expr.isWildcard && added < end; ++added)
      inWildcards.insert(added);
    return end;
  }

  void preferWay(Node from, Node to) {
    auto& next = paths.nodes[from].next;
    if (auto* way = llvm::find(next, to); way != next.end())
      std::rotate(next.begin(), way, way + 1);
  }

  Node addNode() override {
    paths.nodes.push_back({.alternative = current});
    return paths.nodes.size() - 1;
  }
  void addEpsilon(Node from, Node to) override { paths.nodes[from].next.push_back(to); }
  void addExit(Node node, ExprId) override { addEpsilon(node, paths.alternatives[current].end); }

  Node after(Node from) {
    Node added = addNode();
    addEpsilon(from, added);
    return added;
  }

  Node addLeaf(Node from, ExprId leaf) override {
    if (grammar.exprs[leaf].kind != Expr::Kind::Symbol)
      return from;
    Node reader = after(from);
    paths.nodes[reader].leaf = leaf;
    if (labelled) {
      const Expr& expr = grammar.exprs[labelled];
      uint32_t field = paths.nodes[reader].field = labels.lookup(expr.label);
      paths.fields.try_emplace(field, FieldPaths::Field{expr.label, spanOfName(expr), true});
      // In `expr=expr`, the label and the bare name mean the same.
      if (Symbol symbol = grammar.exprs[leaf].symbol; expr.label == grammar.nameOf(symbol))
        fieldOfSymbol[symbol.letter()] = field;
    }
    return after(reader);
  }

  void numberUnlabelled() {
    uint32_t next = study.types.labels.size();
    for (auto [index, node] : llvm::enumerate(paths.nodes)) {
      if (!node.leaf || node.field != 0 || inWildcards.contains(index))
        continue;
      const Expr& expr = grammar.exprs[node.leaf];
      llvm::StringRef name = grammar.nameOf(expr.symbol);
      if (name.starts_with("'") || name.starts_with("\""))
        continue;
      auto [entry, isNew] = fieldOfSymbol.try_emplace(expr.symbol.letter(), next);
      if (isNew)
        paths.fields[next++] = {name.str(), expr.span};
      node.field = entry->second;
    }
    // A wildcard adds no accessor for each token that there is.
    for (Node index : inWildcards)
      if (FieldPaths::Node& node = paths.nodes[index]; node.leaf && node.field == 0)
        node.field = fieldOfSymbol.lookup(grammar.exprs[node.leaf].symbol.letter());
  }

  TreeStudy& study;
  const llvm::StringMap<uint32_t>& labels;
  FieldPaths& paths;
  uint32_t current = 0;
  /// The expression around the current one that has a label.
  ExprId labelled;
  llvm::DenseMap<uint32_t, uint32_t> fieldOfSymbol;
  llvm::DenseSet<Node> inWildcards;
};

void addTypesOf(TreeStudy& study, RuleId id) {
  const Rule& rule = study.grammar.rules[id];
  auto& views = study.types.views;
  FieldPaths& paths = study.rules[id];
  paths.type = views.add({ViewType::Kind::Rule, rule.name, id, rule.span});
  if (rule.drawn) {
    paths.alternatives.push_back({.type = paths.type});
    return;
  }
  llvm::StringMap<ViewId> named{{"", paths.type}};
  for (ExprId alternative : study.grammar.exprs[rule.body].children) {
    const Expr& expr = study.grammar.exprs[alternative];
    ViewId& type = named[expr.typeName];
    if (!type)
      type = views.add({ViewType::Kind::Alternative, expr.typeName, id, spanOfName(expr)});
    paths.alternatives.push_back({.expr = alternative, .type = type});
  }
  views[paths.type].namedCount = named.size() - 1;
}

} // namespace

void FieldPaths::follow(uint32_t from, llvm::function_ref<bool(uint32_t)> enter,
                        llvm::function_ref<void(uint32_t)> reach) const {
  for (llvm::SmallVector<uint32_t> pending{from}; !pending.empty();) {
    uint32_t node = pending.pop_back_val();
    if (!enter(node))
      continue;
    if (nodes[node].leaf || isEnd(node))
      reach(node);
    else
      llvm::append_range(pending, llvm::reverse(nodes[node].next));
  }
}

bool findFieldPaths(TreeStudy& study) {
  const Grammar& grammar = study.grammar;
  llvm::StringMap<uint32_t> labels;
  study.types.labels = {""};
  for (const Expr& expr : grammar.exprs)
    if (!expr.label.empty() && labels.try_emplace(expr.label, labels.size() + 1).second)
      study.types.labels.push_back(expr.label);

  study.rules.resize(grammar.rules.size());
  for (RuleId rule : grammar.rules.ids()) {
    FieldPaths& paths = study.rules[rule];
    addTypesOf(study, rule);
    FieldPathBuilder(study, labels, paths).build(rule);
    if (study.isTooLarge(rule))
      return false;
    if (grammar.tokens.size() + study.types.views.size() > limits::TreeKinds) {
      study.diagnostics.error({"tree-limit"}, grammar.rules[rule].span,
                              "a typed tree has at most {} tokens, rules and named alternatives",
                              limits::TreeKinds);
      return false;
    }
    if (!paths.fields.empty() && paths.fields.rbegin()->first > limits::TreeFields) {
      study.diagnostics.error({"tree-limit"}, paths.fields.rbegin()->second.span,
                              "the labels of the grammar and the unlabelled names in rule '{}' "
                              "pass the limit of {} for a typed tree",
                              grammar.nameOf(rule), limits::TreeFields);
      return false;
    }
  }
  return true;
}

} // namespace anoa
