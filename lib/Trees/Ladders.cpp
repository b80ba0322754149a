// Which alternatives only stand for another rule. One with a `#Name` never does.
//
//   expr : sum ;                      it can match nothing but one symbol
//   sum  : atom % '+' ;               a level of a ladder, when it has no operator
//   atom : NUM | '(' expr ')' ;       brackets that lead back to this rule
//   args : expr % ',' ;               a list, which stays one even with one item
//
// A rule is a level if brackets lead from it back to it, or if it puts an operator between its
// operands. Brackets round a list are what makes it one, so `(a)` must not be taken for `a`.
#include "FieldPaths.h"

#include "anoa/Support/Digraph.h"

#include "llvm/ADT/DenseSet.h"

namespace anoa {
namespace {

class LadderFinder {
public:
  explicit LadderFinder(TreeStudy& study) : study(study), grammar(study.grammar) {}

  bool run() {
    for (RuleId rule : grammar.rules.ids()) {
      measure(rule);
      if (study.isTooLarge(rule))
        return false;
    }
    findCycles();
    for (RuleId rule : grammar.rules.ids())
      decide(rule);
    markAliases();
    return true;
  }

private:
  using Nodes = std::vector<uint32_t>;

  /// What an alternative can match.
  struct Shape {
    /// The nodes of the rules that can be its only child.
    Nodes lone;
    /// It matches one symbol and nothing else; and that is always a rule.
    bool isOneSymbol = true;
    bool isOneRule = true;
    /// The rules that it can match in round brackets; and it matches nothing else.
    std::vector<RuleId> bracketed;
    bool isOnlyBrackets = false;
    bool hasOperator = false;
    /// It can be empty, or have two operands with at most a comma or a semicolon between them.
    bool isList = false;
  };

  Symbol symbolAt(uint32_t node) const { return grammar.exprs[paths->nodes[node].leaf].symbol; }
  bool isRule(uint32_t node) const { return !paths->isEnd(node) && symbolAt(node).isRule(); }
  llvm::StringRef literalAt(uint32_t node) const {
    if (paths->isEnd(node) || isRule(node))
      return "";
    const std::optional<std::string>& literal = grammar.tokens[symbolAt(node).token()].literal;
    return literal ? llvm::StringRef(*literal) : "";
  }

  Nodes reachedFrom(llvm::ArrayRef<uint32_t> sources) {
    llvm::SmallDenseSet<uint32_t, 16> seen;
    Nodes reached;
    for (uint32_t source : sources)
      if (!study.budget.isSpent())
        paths->follow(
            source, [&](uint32_t node) { return seen.insert(node).second; },
            [&](uint32_t node) { reached.push_back(node); });
    study.budget.spend(seen.size());
    return reached;
  }
  /// What can come next, once one of `nodes` that is wanted has read its symbol.
  Nodes after(llvm::ArrayRef<uint32_t> nodes, llvm::function_ref<bool(uint32_t)> isWanted) {
    Nodes sources;
    for (uint32_t node : nodes)
      if (!paths->isEnd(node) && isWanted(node))
        sources.push_back(paths->nodes[node].next[0]);
    return reachedFrom(sources);
  }
  Nodes after(uint32_t node) { return reachedFrom(paths->nodes[node].next); }
  bool hasEnd(const Nodes& nodes) const {
    return llvm::any_of(nodes, [&](uint32_t node) { return paths->isEnd(node); });
  }

  void measure(RuleId rule) {
    paths = &study.rules[rule];
    std::vector<Shape>& all = shapes.emplace_back();
    llvm::SmallDenseSet<RuleId> operands{rule};
    for (const FieldPaths::Alternative& alternative : paths->alternatives) {
      Nodes first = reachedFrom(alternative.start);
      Shape& shape = all.emplace_back();
      measureLone(first, shape);
      measureBrackets(first, shape);
      if (alternative.type != paths->type)
        shape.lone.clear();
      for (uint32_t node : shape.lone)
        operands.insert(symbolAt(node).rule());
    }
    auto isOperand = [&](uint32_t node) {
      return isRule(node) && operands.contains(symbolAt(node).rule());
    };
    auto isOperator = [&](uint32_t node) {
      llvm::StringRef text = literalAt(node);
      return !text.empty() && text.find_first_not_of("+-*/%^&|<>=!~") == llvm::StringRef::npos;
    };
    auto isSeparator = [&](uint32_t node) {
      return literalAt(node) == "," || literalAt(node) == ";";
    };
    for (auto [alternative, shape] : llvm::zip_equal(paths->alternatives, all)) {
      Nodes first = reachedFrom(alternative.start);
      Nodes second = after(first, isOperand);
      shape.hasOperator = hasEnd(after(after(second, isOperator), isOperand));
      shape.isList = hasEnd(first) || hasEnd(after(second, isOperand)) ||
                     hasEnd(after(after(second, isSeparator), isOperand));
    }
  }

  void measureLone(const Nodes& first, Shape& shape) {
    for (uint32_t node : first) {
      Nodes next = after(node);
      if (isRule(node) && hasEnd(next))
        shape.lone.push_back(node);
      shape.isOneSymbol &= next.size() == 1 && hasEnd(next);
      shape.isOneRule &= shape.isOneSymbol && isRule(node);
    }
  }

  void measureBrackets(const Nodes& first, Shape& shape) {
    Nodes inside = after(first, [&](uint32_t node) { return literalAt(node) == "("; });
    for (uint32_t content : inside) {
      if (!isRule(content))
        continue;
      Nodes closers = after(content);
      Nodes last = after(closers, [&](uint32_t node) { return literalAt(node) == ")"; });
      if (!hasEnd(last))
        continue;
      shape.bracketed.push_back(symbolAt(content).rule());
      shape.isOnlyBrackets = first.size() + inside.size() + closers.size() + last.size() == 4;
    }
  }

  void findCycles() {
    Digraph::Edges edges;
    for (RuleId rule : grammar.rules.ids()) {
      paths = &study.rules[rule];
      for (const Shape& shape : shapes[rule]) {
        for (uint32_t node : shape.lone)
          edges.emplace_back(rule.index(), symbolAt(node).rule().index());
        for (RuleId inner : shape.bracketed)
          edges.emplace_back(rule.index(), inner.index());
      }
    }
    componentOf = Digraph(grammar.rules.size(), edges).components().of;
    for (RuleId rule : grammar.rules.ids())
      for (const Shape& shape : shapes[rule])
        for (RuleId inner : shape.bracketed)
          if (componentOf[rule.index()] == componentOf[inner.index()])
            cycles.insert(componentOf[rule.index()]);
  }

  bool areOnOneCycle(RuleId a, RuleId b) const {
    return componentOf[a.index()] == componentOf[b.index()] &&
           cycles.contains(componentOf[a.index()]);
  }

  bool& isLevel(RuleId rule) { return study.types.views[study.rules[rule].type].isLevel; }

  void decide(RuleId rule) {
    paths = &study.rules[rule];
    isLevel(rule) = areOnOneCycle(rule, rule);
    for (auto [alternative, shape] : llvm::zip_equal(paths->alternatives, shapes[rule])) {
      isLevel(rule) |= shape.hasOperator;
      if (alternative.type != paths->type)
        continue;
      // A rule that is nothing but brackets gives them a name.
      if (shape.isOnlyBrackets && paths->alternatives.size() > 1 &&
          areOnOneCycle(rule, shape.bracketed[0])) {
        alternative.passing = Passing::Always;
        alternative.passesTo = shape.bracketed;
        alternative.isCase = false;
      }
      auto isOnCycle = [&](uint32_t node) { return areOnOneCycle(rule, symbolAt(node).rule()); };
      bool isLevel = shape.isOneSymbol || shape.hasOperator ||
                     (!shape.isList && llvm::any_of(shape.lone, isOnCycle));
      if (shape.lone.empty() || !isLevel)
        continue;
      alternative.passing = Passing::IfAlone;
      alternative.isCase = !shape.isOneRule;
      for (uint32_t node : shape.lone) {
        alternative.passesTo.push_back(symbolAt(node).rule());
        alternative.loneFields.push_back(paths->nodes[node].field);
      }
    }
  }

  /// `expr : sum ;` is the top of its ladder, also without brackets. Callees come first.
  void markAliases() {
    auto order = llvm::to_vector(grammar.rules.ids());
    llvm::sort(order, [&](RuleId a, RuleId b) {
      return std::pair(componentOf[a.index()], a) < std::pair(componentOf[b.index()], b);
    });
    for (RuleId rule : order)
      if (const auto& all = study.rules[rule].alternatives;
          all.size() == 1 && !all[0].isCase && all[0].passesTo.size() == 1)
        isLevel(rule) |= isLevel(all[0].passesTo[0]);
  }

  TreeStudy& study;
  const Grammar& grammar;
  /// Those of the rule at hand.
  FieldPaths* paths = nullptr;
  IdVector<RuleId, std::vector<Shape>> shapes;
  std::vector<uint32_t> componentOf;
  /// The components that brackets close.
  llvm::DenseSet<uint32_t> cycles;
};

} // namespace

bool findLadders(TreeStudy& study) { return LadderFinder(study).run(); }

} // namespace anoa
