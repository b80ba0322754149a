// The postfix form of a translation: each output within a rule moves to the end of a marker.
#include "Markers.h"

#include "anoa/Grammar/Print.h"

#include "llvm/ADT/Sequence.h"

#include <map>

namespace anoa::course {
namespace {

class PostfixRewriter {
public:
  PostfixRewriter(MarkedGrammar& marked, const Equations& equations, Diagnostics& diagnostics)
      : marked(marked), grammar(marked.grammar), diagnostics(diagnostics) {
    std::map<size_t, ExprId> labelAt;
    for (ExprId id : grammar.exprs.ids())
      if (grammar.exprs[id].kind == Expr::Kind::OutputLabel)
        labelAt[grammar.exprs[id].span.begin] = id;
    for (const Statement& statement : equations.statements) {
      for (const Access& access : statement.accesses) {
        OccurrenceId named = equations.variables[access.variable].occurrence;
        ExprId user =
            statement.traits.isOutput ? labelAt.at(statement.span.begin) : statement.block;
        for (ExprId symbol : equations.occurrences[named].symbols) {
          partners.emplace(symbol, user);
          if (user)
            partners.emplace(user, symbol);
        }
      }
    }
    for (const Traits& traits : equations.traitsWithin)
      isWriter.add(traits.isOutput);
    isWriter.resize(grammar.rules.size());
  }

  bool run() {
    size_t first = grammar.rules.size();
    for (RuleId rule : grammar.rules.ids())
      if (!(grammar.rules[rule].drawn ? rewriteArcs(rule)
                                      : rewrite(grammar.rules[rule].body, true)))
        return false;
    sortMarkers(first);
    return true;
  }

private:
  using Items = std::vector<ExprId>;

  /// They are made from right to left, and numbered as they are read.
  void sortMarkers(size_t first) {
    const IdVector<RuleId, Rule> made = grammar.rules;
    std::multimap<size_t, RuleId> byPlace;
    for (RuleId id : llvm::drop_begin(made.ids(), first))
      byPlace.emplace(made[id].span.begin, id);
    std::map<Symbol, RuleId> moved;
    for (RuleId from : llvm::make_second_range(byPlace)) {
      RuleId to(first + moved.size());
      grammar.rules[to].body = made[from].body;
      grammar.rules[to].span = made[from].span;
      moved.emplace(from, to);
    }
    for (Expr& expr : grammar.exprs)
      if (expr.kind == Expr::Kind::Symbol && moved.contains(expr.symbol))
        expr.symbol = moved.at(expr.symbol);
  }

  template <class Test> bool holds(ExprId id, const Test& test) const {
    return test(id) || llvm::any_of(grammar.exprs[id].children,
                                    [&](ExprId child) { return holds(child, test); });
  }
  bool isWritten(ExprId id) const {
    return grammar.exprs[id].kind == Expr::Kind::OutputText ||
           grammar.exprs[id].kind == Expr::Kind::OutputLabel;
  }
  bool isSymbol(ExprId id) const { return grammar.exprs[id].kind == Expr::Kind::Symbol; }
  bool writes(ExprId item) const {
    return holds(item, [&](ExprId id) {
      Symbol symbol = grammar.exprs[id].symbol;
      return isWritten(id) || (isSymbol(id) && symbol.isRule() && isWriter[symbol.rule()]);
    });
  }
  bool reads(ExprId item) const {
    return holds(item, [&](ExprId id) { return isSymbol(id); });
  }

  /// Equal markers are one rule, or else alternatives that begin alike would be in conflict.
  std::optional<ExprId> useMarker(Items items) {
    Span span = grammar.exprs[items.front()].span;
    std::string text;
    for (ExprId item : items)
      text += printExpr(grammar, item) + " ";
    auto [known, isNew] = markers.try_emplace(text);
    if (isNew) {
      known->second = marked.addMarker(std::move(items), span);
      isWriter.add(true);
      if (!rewrite(grammar.rules[known->second].body, true))
        return std::nullopt;
    }
    return marked.addUse(known->second, span);
  }

  /// An arc with outputs becomes an arc on a rule that has its label.
  bool rewriteArcs(RuleId rule) {
    // By index, since each new marker may move the rules.
    for (size_t index : llvm::seq(grammar.rules[rule].drawn->arcs.size())) {
      ExprId label = grammar.rules[rule].drawn->arcs[index].withOutputs;
      if (!label)
        continue;
      std::optional<ExprId> use = useMarker(grammar.exprs[label].children);
      if (!use)
        return false;
      DrawnMachine::Arc& arc = grammar.rules[rule].drawn->arcs[index];
      arc.symbol = *use;
      arc.withOutputs = {};
    }
    return true;
  }

  /// `isLast` says that the rule ends with the expression.
  bool rewrite(ExprId id, bool isLast) {
    if (!holds(id, [&](ExprId inner) { return isWritten(inner); }))
      return true;
    if (grammar.exprs[id].kind == Expr::Kind::Sequence)
      return rewriteSequence(id, isLast);
    const Expr expr = grammar.exprs[id];
    bool mayRepeat =
        expr.kind == Expr::Kind::Separated || (expr.kind == Expr::Kind::Repeat && expr.max > 1);
    for (auto [index, child] : llvm::enumerate(expr.children)) {
      ExprId inner = child;
      if (isWritten(child))
        grammar.exprs[id].children[index] = inner =
            grammar.exprs.add({.children = {child}, .span = expr.span});
      if (!rewrite(inner, isLast && !mayRepeat))
        return false;
    }
    return true;
  }

  bool rewriteSequence(ExprId sequence, bool isLast) {
    Items items = grammar.exprs[sequence].children;
    // What no other writer follows can wait for the end.
    size_t waiting = items.size();
    while (isLast && waiting > 0 && (isWritten(items[waiting - 1]) || !writes(items[waiting - 1])))
      --waiting;
    const Items tail = llvm::ArrayRef(items).drop_front(waiting);
    items.resize(waiting);
    for (bool isOutput : {false, true})
      llvm::copy_if(tail, std::back_inserter(items),
                    [&](ExprId item) { return isWritten(item) == isOutput; });
    size_t rest = items.size() - waiting;

    // From the right, because the marker of `<$x>` takes in all that lies between it and x.
    for (size_t end = waiting; end > 0;) {
      size_t begin = end - 1;
      while (begin > 0 && isWritten(items[begin]) && isWritten(items[begin - 1]))
        --begin;
      if (!isWritten(items[end - 1])) {
        --end;
        continue;
      }
      if (!widen(items, begin, end) || (isLast && end - begin == items.size()) ||
          end > items.size() - rest)
        return refuse(items, begin, end);
      std::optional<ExprId> use = useMarker(llvm::ArrayRef(items).slice(begin, end - begin));
      if (!use)
        return false;
      items.erase(items.begin() + static_cast<ptrdiff_t>(begin + 1),
                  items.begin() + static_cast<ptrdiff_t>(end));
      items[begin] = *use;
      end = begin;
    }
    grammar.exprs[sequence].children = items;
    for (auto [index, item] : llvm::enumerate(llvm::ArrayRef(items).drop_back(rest)))
      if (!rewrite(item,
                   isLast && llvm::none_of(llvm::drop_begin(items, index + 1),
                                           [&](ExprId id) { return reads(id) || writes(id); })))
        return false;
    return true;
  }

  /// Grows the range until it holds each symbol that it names, and all that name its symbols. False
  /// if one of those is outside `items`, or if it then has what a new rule would change.
  bool widen(const Items& items, size_t& begin, size_t& end) const {
    auto include = [&](ExprId partner) {
      size_t at = llvm::find_if(items,
                                [&](ExprId item) {
                                  return holds(item, [&](ExprId id) { return id == partner; });
                                }) -
                  items.begin();
      if (at < items.size()) {
        begin = std::min(begin, at);
        end = std::max(end, at + 1);
      }
      return at < items.size();
    };
    auto isStuck = [&](ExprId id) {
      const Expr& expr = grammar.exprs[id];
      if (expr.kind == Expr::Kind::Block || expr.kind == Expr::Kind::Prec)
        return true;
      if (isSymbol(id) &&
          (expr.symbol.isToken() ? bool(grammar.tokens[expr.symbol.token()].precedence)
                                 : !grammar.rules[expr.symbol.rule()].inherited.empty()))
        return true;
      return !llvm::all_of(llvm::make_second_range(llvm::make_range(partners.equal_range(id))),
                           include);
    };
    for (size_t size = 0; size != end - begin;) {
      size = end - begin;
      if (llvm::any_of(llvm::ArrayRef(items).slice(begin, size),
                       [&](ExprId item) { return holds(item, isStuck); }))
        return false;
    }
    return true;
  }

  bool refuse(const Items& items, size_t begin, size_t end) {
    ExprId blamed = items[begin];
    for (ExprId item : llvm::reverse(llvm::ArrayRef(items).slice(begin, end - begin)))
      if (grammar.exprs[item].kind == Expr::Kind::OutputLabel)
        blamed = item;
    diagnostics.error({"no-markers"}, grammar.exprs[blamed].span,
                      "there is no postfix form: this output cannot wait for the end of its rule, "
                      "and it cannot move to a new rule together with the symbol that it names");
    return false;
  }

  MarkedGrammar& marked;
  Grammar& grammar;
  Diagnostics& diagnostics;
  /// From a symbol to each block or output that names it, and back. An implied copy is none.
  std::multimap<ExprId, ExprId> partners;
  IdVector<RuleId, bool> isWriter;
  std::map<std::string, RuleId> markers;
};

} // namespace

bool addOutputMarkers(MarkedGrammar& marked, const Equations& equations, Diagnostics& diagnostics) {
  return PostfixRewriter(marked, equations, diagnostics).run();
}

} // namespace anoa::course
