#include "anoa/Grammar/Checks.h"

#include "PathGraph.h"
#include "anoa/Support/CodeTokens.h"
#include "anoa/Support/HornClauses.h"

#include "llvm/ADT/StringSet.h"

namespace anoa {
namespace {

/// Marks all that can be reached from the nodes in `stack`.
std::vector<bool> reachableIn(const std::vector<std::vector<uint32_t>>& successors,
                              std::vector<uint32_t> stack) {
  std::vector<bool> isReached(successors.size());
  while (!stack.empty()) {
    uint32_t node = stack.back();
    stack.pop_back();
    if (!isReached[node])
      llvm::append_range(stack, successors[node]);
    isReached[node] = true;
  }
  return isReached;
}

class GrammarChecker {
public:
  GrammarChecker(const Grammar& grammar, Diagnostics& diagnostics, CheckOptions options)
      : grammar(grammar), diagnostics(diagnostics), options(options) {
    for (RuleId rule : grammar.rules.ids())
      graphs.add(roughPaths(grammar, rule));
    for (const Pattern& pattern : grammar.patterns)
      if (pattern.action)
        for (const CodeToken& token : tokenizeCode(pattern.action->text))
          namesInActions.insert(token.text);
  }

  void run() {
    for (RuleId rule : grammar.rules.ids())
      if (grammar.rules[rule].drawn)
        checkDrawing(rule);
    checkProductivity();
    checkRulesAreUsed();
    if (options.checksScanner) {
      checkTokens();
      checkModes();
    }
  }

private:
  bool mustBeUsed(Span place) const { return !options.mayBeUnused || !options.mayBeUnused(place); }

  RuleId ruleOn(PathGraph::Edge edge) const {
    if (!edge.step || !grammar.exprs[edge.step].symbol.isRule())
      return {};
    return grammar.exprs[edge.step].symbol.rule();
  }

  void checkDrawing(RuleId id) {
    const Rule& rule = grammar.rules[id];
    const std::vector<PathGraph::Node>& nodes = graphs[id].nodes;
    std::vector<std::vector<uint32_t>> forward(nodes.size());
    std::vector<std::vector<uint32_t>> backward(nodes.size());
    std::vector<uint32_t> finals;
    for (auto [index, node] : llvm::enumerate(nodes)) {
      if (node.exit)
        finals.push_back(index);
      for (PathGraph::Edge edge : node.edges) {
        forward[index].push_back(edge.target);
        backward[edge.target].push_back(index);
      }
    }
    std::vector<bool> isReached = reachableIn(forward, {0});
    std::vector<bool> isLive = reachableIn(backward, finals);
    if (!isLive[0]) {
      diagnostics.error({"unproductive-rule"}, rule.span,
                        "no path through machine '{}' leads to a final state", rule.name);
      return;
    }
    for (auto [index, node] : llvm::enumerate(nodes))
      if (!isReached[index] || !isLive[index])
        diagnostics.warning({"useless-state"}, rule.span,
                            "state {} of machine '{}' is left out: {}",
                            rule.drawn->nameOf(*node.drawnNumber), rule.name,
                            isLive[index] ? "no path reaches it" : "it leads to no final state");
    if (std::optional<Span> choice = findNondeterminism(grammar, id))
      diagnostics.note({"nondeterministic-machine"}, *choice,
                       "machine '{}' is nondeterministic here, so it is determinized and its "
                       "states are numbered anew",
                       rule.name);
  }

  /// A rule is productive if its exit is reached, and an edge on a rule is passed only if that rule
  /// is productive.
  void checkProductivity() {
    // A fact for each rule, and then one for each node of each graph.
    HornClauses clauses(graphs.size());
    IdVector<RuleId, HornClauses::Fact> firstNode;
    for (RuleId rule : graphs.ids()) {
      HornClauses::Fact first = firstNode.emplace_back(clauses.addFacts(graphs[rule].nodes.size()));
      clauses.add(first);
      for (auto [index, node] : llvm::enumerate(graphs[rule].nodes)) {
        HornClauses::Fact reached = first + index;
        if (node.exit)
          clauses.add(rule.index(), reached);
        for (PathGraph::Edge edge : node.edges) {
          if (RuleId callee = ruleOn(edge))
            clauses.add(first + edge.target, {reached, callee.index()});
          else
            clauses.add(first + edge.target, reached);
        }
      }
    }

    IdVector<RuleId, ExprId> obstacles(graphs.size());
    for (RuleId rule : graphs.ids()) {
      if (clauses.holds(rule.index()))
        continue;
      auto isReached = [&](size_t node) { return clauses.holds(firstNode[rule] + node); };
      for (auto [index, node] : llvm::enumerate(graphs[rule].nodes))
        for (PathGraph::Edge edge : node.edges)
          if (isReached(index) && !isReached(edge.target))
            obstacles[rule] = std::min(obstacles[rule], edge.step);
    }
    reportEndlessRecursion(obstacles);
  }

  /// Each unproductive rule has an obstacle: a use of another such rule. Only the cycles that
  /// these form are reported, since the other rules are sound once those are.
  void reportEndlessRecursion(const IdVector<RuleId, ExprId>& obstacles) {
    auto needs = [&](RuleId rule) { return grammar.exprs[obstacles[rule]].symbol.rule(); };
    IdVector<RuleId, RuleId> walkedFrom(graphs.size());
    for (RuleId start : graphs.ids()) {
      RuleId rule = start;
      for (; obstacles[rule] && !walkedFrom[rule]; rule = needs(rule))
        walkedFrom[rule] = start;
      if (walkedFrom[rule] != start)
        continue;
      Diagnostic& error = diagnostics.error(
          {"unproductive-rule"}, grammar.rules[rule].span,
          "rule '{}' is unproductive: it has no alternative that ends the recursion",
          grammar.nameOf(rule));
      constexpr size_t MaxNotes = 5;
      RuleId link = rule;
      do {
        error.notes.push_back(
            {grammar.exprs[obstacles[link]].span,
             fmt::format("'{}' needs '{}'", grammar.nameOf(link), grammar.nameOf(needs(link)))});
        link = needs(link);
      } while (link != rule && error.notes.size() < MaxNotes);
      if (!obstacles[grammar.entries[0]])
        error.notes.push_back({error.span, "`anoa rewrite --remove-useless` prints the grammar "
                                           "without what no sentence uses"});
    }
  }

  void checkRulesAreUsed() {
    std::vector<std::vector<uint32_t>> callees(graphs.size());
    for (RuleId rule : graphs.ids())
      for (const PathGraph::Node& node : graphs[rule].nodes)
        for (PathGraph::Edge edge : node.edges)
          if (RuleId callee = ruleOn(edge))
            callees[rule.index()].push_back(callee.index());
    std::vector<uint32_t> entries;
    entries.reserve(grammar.entries.size());
    for (RuleId entry : grammar.entries)
      entries.push_back(entry.index());
    std::vector<bool> isUsed = reachableIn(callees, entries);
    std::string from =
        entries.size() == 1 ? "'" + grammar.nameOf(grammar.entries[0]) + "'" : "any %start rule";
    for (auto [rule, used] : llvm::zip(grammar.rules, isUsed))
      if (!used && mustBeUsed(rule.span))
        diagnostics.warning({"unused-rule"}, rule.span,
                            "rule '{}' is unused: it cannot be reached from {}", rule.name, from);
  }

  void checkTokens() {
    TokenSet inRules = grammar.noTokens();
    TokenSet inPrecs = grammar.noTokens();
    for (const Expr& expr : grammar.exprs)
      if ((expr.kind == Expr::Kind::Symbol || expr.kind == Expr::Kind::Prec) &&
          expr.symbol.isToken())
        (expr.kind == Expr::Kind::Prec ? inPrecs : inRules).insert(expr.symbol.token());

    TokenSet matched = grammar.noTokens();
    TokenSet withAction = grammar.noTokens();
    bool hasOwnScanner = false;
    for (const Pattern& pattern : grammar.patterns) {
      hasOwnScanner |= !pattern.isImplied && !pattern.isLiteral;
      if (pattern.token)
        matched.insert(pattern.token);
      if (pattern.token && pattern.action)
        withAction.insert(pattern.token);
    }

    for (TokenId id : llvm::drop_begin(grammar.tokens.ids(), ErrorToken.index() + 1)) {
      const Token& token = grammar.tokens[id];
      if (inRules.contains(id)) {
        if (hasOwnScanner && !grammar.isLineToken(id) && !matched.contains(id) &&
            !namesInActions.contains(token.name))
          diagnostics.warning({"token-never-matches"}, token.span,
                              "token {} can never match: it has no pattern, and no scanner action "
                              "names it",
                              token.name);
      } else if (!token.precedenceOnly && !inPrecs.contains(id) && !withAction.contains(id) &&
                 !namesInActions.contains(token.name) && !grammar.isLineToken(id) &&
                 mustBeUsed(token.span)) {
        diagnostics.warning({"unused-token"}, token.span, "token {} is unused", token.name);
      }
    }
  }

  void checkModes() {
    IdSet<ModeId> pushed(grammar.modes.size());
    for (const Pattern& pattern : grammar.patterns)
      for (Pattern::ModeChange change : pattern.modeChanges())
        if (change.mode)
          pushed.insert(change.mode);
    for (ModeId id : grammar.modes.ids())
      if (const Mode& mode = grammar.modes[id]; id != MainMode && !pushed.contains(id) &&
                                                !namesInActions.contains(mode.name) &&
                                                mustBeUsed(mode.span))
        diagnostics.warning({"unused-mode"}, mode.span,
                            "mode '{0}' is unused: no pattern ends in -> push({0})", mode.name);
  }

  const Grammar& grammar;
  Diagnostics& diagnostics;
  CheckOptions options;
  IdVector<RuleId, PathGraph> graphs;
  llvm::StringSet<> namesInActions;
};

} // namespace

void checkGrammar(const Grammar& grammar, Diagnostics& diagnostics, CheckOptions options) {
  GrammarChecker(grammar, diagnostics, options).run();
}

} // namespace anoa
