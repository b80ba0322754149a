#include "Occurrences.h"

#include "anoa/Support/CodeTokens.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/IntEqClasses.h"

namespace anoa {
namespace {

/// The Symbol expressions that one `$name` can stand for: more than one across a choice.
using Referent = llvm::SmallVector<ExprId, 1>;

struct Lookup {
  /// More than one is an ambiguity.
  std::vector<Referent> found;
  ExprId scope;
};

Referent symbolsWithin(const Grammar& grammar, ExprId root) {
  Referent symbols;
  forEachExpr(grammar, root, [&](ExprId id) {
    if (grammar.exprs[id].kind == Expr::Kind::Symbol)
      symbols.push_back(id);
  });
  return symbols;
}

/// The symbols and labelled choices of one name that are not visible.
struct HiddenItems {
  std::vector<ExprId> items;
  ExprId scope;
  /// How many of them can match; 2 stands for more too.
  unsigned most = 0;
};

class NameFinder {
public:
  NameFinder(const Grammar& grammar, const Equations& equations, llvm::StringRef name)
      : grammar(grammar), equations(equations), name(name) {}

  Lookup find(ExprId from) {
    Lookup lookup = search(from);
    if (lookup.found.empty()) {
      seesThroughLabels = true;
      lookup = search(from);
    }
    return lookup;
  }

  /// For a name that `find` does not know.
  HiddenItems findHidden(ExprId from) {
    for (bool throughLabels : {false, true}) {
      seesThroughLabels = throughLabels;
      for (ExprId inner = from; equations.parentOf[inner]; inner = equations.parentOf[inner]) {
        ExprId outer = equations.parentOf[inner];
        HiddenItems hidden{{}, outer};
        if (grammar.exprs[outer].kind == Expr::Kind::Sequence)
          hidden.most = gather(outer, inner, hidden.items);
        if (!hidden.items.empty())
          return hidden;
      }
    }
    return {};
  }

  bool matches(const Expr& expr) const {
    if (expr.label == name)
      return true;
    return expr.kind == Expr::Kind::Symbol && (expr.label.empty() || seesThroughLabels) &&
           grammar.nameOf(expr.symbol) == name;
  }

private:
  Lookup search(ExprId from) const {
    for (ExprId outer = equations.parentOf[from]; outer;
         from = outer, outer = equations.parentOf[outer])
      if (grammar.exprs[outer].kind == Expr::Kind::Sequence)
        if (std::vector<Referent> found = inSequence(outer, from); !found.empty())
          return {std::move(found), outer};
    return {};
  }

  /// The sequence's own symbols come before those of the groups in it.
  std::vector<Referent> inSequence(ExprId sequence, ExprId except) const {
    std::vector<Referent> direct;
    std::vector<Referent> nested;
    for (ExprId child : grammar.exprs[sequence].children)
      if (child != except)
        llvm::append_range(matches(grammar.exprs[child]) ? direct : nested, offers(child));
    return direct.empty() ? nested : direct;
  }

  std::vector<Referent> offers(ExprId id) const {
    const Expr& expr = grammar.exprs[id];
    if (matches(expr))
      return {symbolsWithin(grammar, id)};
    if (expr.kind == Expr::Kind::Sequence)
      return inSequence(id, {});
    if (expr.kind != Expr::Kind::Choice)
      return {};
    Referent symbols;
    std::vector<Referent> ambiguous;
    for (ExprId alternative : expr.children) {
      std::vector<Referent> found = offers(alternative);
      if (found.empty())
        return {};
      llvm::append_range(symbols, found.front());
      if (found.size() > 1 && ambiguous.empty())
        ambiguous = std::move(found);
    }
    return ambiguous.empty() ? std::vector{symbols} : ambiguous;
  }

  /// Returns HiddenItems::most.
  unsigned gather(ExprId id, ExprId except, std::vector<ExprId>& items) const {
    const Expr& expr = grammar.exprs[id];
    if (matches(expr)) {
      items.push_back(id);
      return 1;
    }
    unsigned most = 0;
    for (ExprId child : expr.children) {
      unsigned count = child == except ? 0 : gather(child, except, items);
      most = expr.kind == Expr::Kind::Choice ? std::max(most, count) : most + count;
    }
    return std::min(isLoop(expr) ? 2 * most : most, 2U);
  }

  const Grammar& grammar;
  const Equations& equations;
  llvm::StringRef name;
  /// `$expr` may mean `a=expr` where nothing else has that name.
  bool seesThroughLabels = false;
};

std::vector<llvm::StringRef> namesUsedBy(const Expr& expr) {
  if (expr.kind == Expr::Kind::OutputLabel)
    return {expr.code.text};
  std::vector<llvm::StringRef> names;
  if (expr.kind == Expr::Kind::Block) {
    std::vector<CodeToken> tokens = tokenizeCode(expr.code.text);
    for (size_t i = 1; i < tokens.size(); ++i)
      if (tokens[i].kind == CodeToken::Kind::Identifier &&
          (tokens[i - 1].text == "$" || tokens[i - 1].text == "@"))
        names.push_back(tokens[i].text);
  }
  return names;
}

/// Symbols that one name stands for become one occurrence, which lives as long as the outermost
/// sequence from which it is named.
struct Joins {
  llvm::IntEqClasses classes;
  std::vector<std::tuple<ExprId, ExprId, llvm::StringRef>> uses;
};

Joins joinNamedSymbols(const Grammar& grammar, const Equations& equations) {
  Joins joins{llvm::IntEqClasses(grammar.exprs.size()), {}};
  auto join = [&](const Referent& symbols, ExprId scope, llvm::StringRef name) {
    for (ExprId symbol : symbols)
      joins.classes.join(symbols.front().index(), symbol.index());
    if (!symbols.empty())
      joins.uses.emplace_back(symbols.front(), scope, name);
  };
  for (ExprId id : grammar.exprs.ids()) {
    for (llvm::StringRef name : namesUsedBy(grammar.exprs[id])) {
      NameFinder finder(grammar, equations, name);
      Lookup lookup = finder.find(id);
      if (lookup.found.size() == 1)
        join(lookup.found.front(), lookup.scope, name);
      if (lookup.found.empty())
        for (ExprId item : finder.findHidden(id).items)
          join(symbolsWithin(grammar, item), item, name);
    }
  }
  return joins;
}

std::vector<ExprId> symbolsOf(const Grammar& grammar, const Rule& rule) {
  std::vector<ExprId> symbols;
  forEachExpr(grammar, rule, [&](ExprId id) {
    if (grammar.exprs[id].kind == Expr::Kind::Symbol)
      symbols.push_back(id);
  });
  return symbols;
}

void explainMissingName(const Grammar& grammar, const Equations& equations, RuleId rule,
                        const NameUse& use, Diagnostics& diagnostics) {
  llvm::StringRef name = use.name;
  Span span = use.span;
  ExprId alternative = use.from;
  while (equations.parentOf[alternative] != grammar.rules[rule].body)
    alternative = equations.parentOf[alternative];
  std::vector<std::string> names;
  ExprId hidden;
  forEachExpr(grammar, alternative, [&](ExprId id) {
    const Expr& expr = grammar.exprs[id];
    size_t known = names.size();
    if (!expr.label.empty())
      names.push_back(expr.label);
    if (expr.kind == Expr::Kind::Symbol)
      names.push_back(grammar.nameOf(expr.symbol));
    if (llvm::is_contained(llvm::drop_begin(names, known), name))
      hidden = id;
  });
  if (hidden)
    diagnostics.error({"symbol-not-visible"}, span, "'{}' is not visible here", name)
        .notes.push_back({grammar.exprs[hidden].span,
                          grammar.exprs[use.from].kind == Expr::Kind::Block
                              ? "it is in another branch of a group or list; move the equation in "
                                "there, or behind the group"
                              : "it is inside an option, a loop or one alternative; move the "
                                "output in there"});
  else if (name == grammar.rules[rule].name)
    diagnostics.error({"unknown-symbol"}, span,
                      "this alternative has no symbol '{}'; the left side is written '$$'", name);
  else
    suggestSpelling(diagnostics.error({"unknown-symbol"}, span,
                                      "this alternative has no symbol or label '{}'", name),
                    name, use.nameSpan, names);
}

VariableId findOrAddVariable(Equations& equations, const Variable& wanted) {
  for (VariableId id : equations.occurrences[wanted.occurrence].variables) {
    const Variable& variable = equations.variables[id];
    if (variable.kind == wanted.kind && variable.attribute == wanted.attribute)
      return id;
  }
  VariableId id = equations.variables.add(wanted);
  equations.occurrences[wanted.occurrence].variables.push_back(id);
  return id;
}

} // namespace

void forEachExpr(const Grammar& grammar, ExprId root, llvm::function_ref<void(ExprId)> visit) {
  visit(root);
  for (ExprId child : grammar.exprs[root].children)
    forEachExpr(grammar, child, visit);
}

void forEachExpr(const Grammar& grammar, const Rule& rule, llvm::function_ref<void(ExprId)> visit) {
  if (!rule.drawn)
    return forEachExpr(grammar, rule.body, visit);
  for (const DrawnMachine::Arc& arc : rule.drawn->arcs)
    if (arc.label())
      forEachExpr(grammar, arc.label(), visit);
}

bool isWithin(const Equations& equations, ExprId inner, ExprId outer) {
  while (inner && inner != outer)
    inner = equations.parentOf[inner];
  return static_cast<bool>(inner);
}

void findOccurrences(const Grammar& grammar, Equations& equations) {
  equations.parentOf.resize(grammar.exprs.size());
  equations.occurrenceOf.resize(grammar.exprs.size());
  equations.paths.resize(grammar.rules.size());
  for (const Rule& rule : grammar.rules)
    forEachExpr(grammar, rule, [&](ExprId id) {
      for (ExprId child : grammar.exprs[id].children)
        equations.parentOf[child] = id;
    });

  Joins joins = joinNamedSymbols(grammar, equations);
  for (RuleId rule : grammar.rules.ids()) {
    OccurrenceId left = equations.paths[rule].leftSide =
        equations.occurrences.add({rule, "$", {}, {}, {}});
    for (AttributeId attribute : grammar.rules[rule].synthesized)
      attributeVariable(grammar, equations, left, attribute);

    for (ExprId id : symbolsOf(grammar, grammar.rules[rule])) {
      const Expr& expr = grammar.exprs[id];
      OccurrenceId& shared = equations.occurrenceOf[ExprId(joins.classes.findLeader(id.index()))];
      if (!shared) {
        ExprId parent = equations.parentOf[id];
        bool inSequence = parent && grammar.exprs[parent].kind == Expr::Kind::Sequence;
        shared = equations.occurrences.add(
            {rule,
             expr.label.empty() ? grammar.nameOf(expr.symbol) : expr.label,
             {},
             inSequence ? parent : id,
             {}});
      }
      OccurrenceId occurrence = equations.occurrenceOf[id] = shared;
      equations.occurrences[occurrence].symbols.push_back(id);
      if (expr.symbol.isRule())
        for (AttributeId attribute : grammar.rules[expr.symbol.rule()].inherited)
          attributeVariable(grammar, equations, occurrence, attribute);
    }
  }

  for (auto [symbol, scope, name] : joins.uses) {
    Occurrence& occurrence = equations.occurrences[equations.occurrenceOf[symbol]];
    if (isWithin(equations, occurrence.scope, scope))
      occurrence.scope = scope;
    if (occurrence.symbols.size() > 1)
      occurrence.name = name;
  }
}

OccurrenceId resolveName(const Grammar& grammar, const Equations& equations, RuleId rule,
                         const NameUse& use, Diagnostics& diagnostics) {
  Lookup lookup = NameFinder(grammar, equations, use.name).find(use.from);
  if (lookup.found.empty() || lookup.found.front().empty()) {
    explainMissingName(grammar, equations, rule, use, diagnostics);
    return {};
  }
  if (lookup.found.size() == 1)
    return equations.occurrenceOf[lookup.found.front().front()];
  Message& error = diagnostics.error(
      {"ambiguous-symbol"}, use.span,
      "'{}' could mean {} symbols; give each a label of its own, as in first={}", use.name,
      lookup.found.size(), grammar.nameOf(grammar.exprs[lookup.found.front().front()].symbol));
  for (const Referent& symbols : lookup.found)
    if (!symbols.empty())
      error.notes.push_back({grammar.exprs[symbols.front()].span, "it could mean this one"});
  return {};
}

std::optional<HiddenSymbols> findHiddenSymbols(const Grammar& grammar, const Equations& equations,
                                               const NameUse& use) {
  NameFinder finder(grammar, equations, use.name);
  if (!finder.find(use.from).found.empty())
    return std::nullopt;
  HiddenItems found = finder.findHidden(use.from);
  HiddenSymbols hidden{found.scope, {}, found.most > 1};
  for (ExprId item : found.items)
    llvm::append_range(hidden.symbols, symbolsWithin(grammar, item));
  return hidden.symbols.empty() ? std::nullopt : std::optional(std::move(hidden));
}

AttributeId attributeNamed(const Grammar& grammar, RuleId rule, llvm::StringRef name) {
  for (AttributeId attribute : llvm::concat<const AttributeId>(grammar.rules[rule].synthesized,
                                                               grammar.rules[rule].inherited))
    if (grammar.attributes[attribute].name == name)
      return attribute;
  return {};
}

VariableId attributeVariable(const Grammar& grammar, Equations& equations, OccurrenceId occurrence,
                             AttributeId attribute) {
  bool isGiven =
      grammar.attributes[attribute].isInherited == equations.occurrences[occurrence].isLeftSide();
  return findOrAddVariable(equations, {isGiven ? Variable::Kind::Given : Variable::Kind::Defined,
                                       occurrence, attribute});
}

VariableId matchVariable(Equations& equations, OccurrenceId occurrence, Variable::Kind kind) {
  return findOrAddVariable(equations, {kind, occurrence, {}});
}

bool suggestSpelling(Message& error, llvm::StringRef name, Span nameSpan,
                     llvm::ArrayRef<std::string> candidates) {
  Speller speller(name);
  for (const std::string& candidate : candidates)
    speller.consider(candidate);
  error.message += speller.hint();
  speller.offerFix(error, nameSpan);
  return !speller.suggestion().empty();
}

VariableId Equations::variableOf(OccurrenceId occurrence, AttributeId attribute) const {
  for (VariableId id : occurrences[occurrence].variables)
    if (variables[id].attribute == attribute && variables[id].kind != Variable::Kind::Local)
      return id;
  return {};
}

std::string Equations::describe(const Grammar& grammar, VariableId id) const {
  const Variable& variable = variables[id];
  if (variable.isCppLocal())
    return attributes[variable.attribute].name;
  if (const Collection* collection = collectionOf(id))
    return fmt::format("${}{}.{}", occurrences[variable.occurrence].name,
                       collection->isVector ? '*' : '?', attributes[variable.attribute].name);
  return fmt::format("${}.{}", occurrences[variable.occurrence].name,
                     variable.attribute ? grammar.attributes[variable.attribute].name : "text");
}

bool Equations::encloses(OccurrenceId outer, OccurrenceId inner) const {
  return occurrences[outer].isLeftSide() ||
         isWithin(*this, occurrences[inner].scope, occurrences[outer].scope);
}

} // namespace anoa
