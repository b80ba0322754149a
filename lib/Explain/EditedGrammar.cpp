#include "EditedGrammar.h"

#include <cassert>

namespace anoa {
namespace {

/// The token whose precedence an alternative of a Bison file takes.
TokenId precedenceGiver(const Grammar& grammar, ExprId alternative, bool usesLastToken) {
  TokenId giver;
  for (ExprId id : grammar.exprs[alternative].children) {
    const Expr& item = grammar.exprs[id];
    if (item.kind == Expr::Kind::Prec)
      return item.symbol.token();
    if (usesLastToken && item.kind == Expr::Kind::Symbol && item.symbol.isToken())
      giver = item.symbol.token();
  }
  return giver;
}

} // namespace

EditedGrammar::Items EditedGrammar::alternativesOf(RuleId rule) const {
  ExprId body = grammar.rules[rule].body;
  return body ? grammar.exprs[body].children : Items();
}

EditedGrammar::Items EditedGrammar::symbolsOf(ExprId alternative) const {
  Items items = grammar.exprs[alternative].children;
  llvm::erase_if(items, [&](ExprId id) { return grammar.exprs[id].kind == Expr::Kind::Block; });
  return items;
}

bool EditedGrammar::isUseOf(ExprId expr, Symbol symbol) const {
  return grammar.exprs[expr].kind == Expr::Kind::Symbol && grammar.exprs[expr].symbol == symbol;
}

ExprId EditedGrammar::withItems(ExprId sequence, Items items) {
  return grammar.exprs.add({.children = std::move(items), .span = grammar.exprs[sequence].span});
}

void EditedGrammar::replace(RuleId rule, ExprId alternative, llvm::ArrayRef<ExprId> replacements) {
  Items& alternatives = grammar.exprs[grammar.rules[rule].body].children;
  assert(llvm::is_contained(alternatives, alternative) && "an earlier edit has replaced it");
  auto place = alternatives.erase(llvm::find(alternatives, alternative));
  alternatives.insert(place, replacements.begin(), replacements.end());
}

bool EditedGrammar::multiplyOut(RuleId caller, RuleId rule, llvm::ArrayRef<Items> variants) {
  constexpr size_t MostAlternatives = 16;
  for (ExprId alternative : alternativesOf(caller)) {
    Items items = symbolsOf(alternative);
    if (llvm::none_of(items, [&](ExprId item) { return isUseOf(item, rule); }))
      continue;
    std::vector<Items> products(1);
    for (ExprId item : items) {
      Items itself{item};
      std::vector<Items> longer;
      for (const Items& product : products)
        for (const Items& variant : isUseOf(item, rule) ? variants : llvm::ArrayRef<Items>(itself))
          llvm::append_range(longer.emplace_back(product), variant);
      products = std::move(longer);
      if (products.size() > MostAlternatives)
        return false;
    }
    Items replacements;
    for (Items& product : products)
      replacements.push_back(withItems(alternative, std::move(product)));
    replace(caller, alternative, replacements);
  }
  return true;
}

void EditedGrammar::substitute(RuleId caller, RuleId rule, const Expr& replacement) {
  for (Items work = alternativesOf(caller); !work.empty();) {
    ExprId id = work.back();
    work.pop_back();
    if (isUseOf(id, rule))
      grammar.exprs[id] = replacement;
    else
      llvm::append_range(work, grammar.exprs[id].children);
  }
}

bool EditedGrammar::inlineRule(RuleId rule, RuleId caller) {
  if (!grammar.rules[rule].body || grammar.rules[rule].isMidRuleAction)
    return false;
  for (Items work = alternativesOf(rule); !work.empty();) {
    ExprId id = work.back();
    work.pop_back();
    // A %prec would come to govern the whole of the caller's alternative.
    if (isUseOf(id, rule) || grammar.exprs[id].kind == Expr::Kind::Prec)
      return false;
    llvm::append_range(work, grammar.exprs[id].children);
  }
  reshapedRules.push_back(rule);
  std::vector<Items> variants;
  for (ExprId alternative : alternativesOf(rule))
    variants.push_back(symbolsOf(alternative));
  Items alternatives = alternativesOf(rule);
  const Expr group =
      grammar.exprs[alternatives.size() == 1 ? alternatives[0] : grammar.rules[rule].body];
  bool isBison = grammar.dialect == Grammar::Dialect::Bison;
  return llvm::all_of(grammar.rules.ids(), [&](RuleId user) {
    if (caller && user != caller)
      return true;
    if ((isBison || variants.size() == 1) && !multiplyOut(user, rule, variants))
      return false;
    if (!isBison)
      substitute(user, rule, group);
    return true;
  });
}

bool EditedGrammar::makeNonEmpty(RuleId rule) {
  Items alternatives = alternativesOf(rule);
  auto empty = llvm::find_if(alternatives, [&](ExprId id) { return symbolsOf(id).empty(); });
  if (empty == alternatives.end() || alternatives.size() == 1 ||
      llvm::is_contained(grammar.entries, rule))
    return false;
  replace(rule, *empty, {});
  ExprId use = grammar.exprs.add({.kind = Expr::Kind::Symbol, .symbol = rule});
  return llvm::all_of(grammar.rules.ids(), [&](RuleId user) {
    if (grammar.dialect == Grammar::Dialect::Bison)
      return multiplyOut(user, rule, {Items(), Items{use}});
    substitute(user, rule, {.kind = Expr::Kind::Repeat, .children = {use}, .max = 1});
    return !grammar.rules[user].drawn;
  });
}

bool EditedGrammar::makeLeftRecursive(RuleId rule) {
  Items alternatives = alternativesOf(rule);
  if (alternatives.size() != 2)
    return false;
  if (symbolsOf(alternatives[0]).size() > symbolsOf(alternatives[1]).size())
    std::swap(alternatives[0], alternatives[1]);
  Items base = symbolsOf(alternatives[0]);
  Items step = symbolsOf(alternatives[1]);
  auto isSame = [&](ExprId a, ExprId b) {
    return grammar.exprs[a].kind == Expr::Kind::Symbol && isUseOf(b, grammar.exprs[a].symbol);
  };
  if (step.size() <= base.size() || !isUseOf(step.back(), rule) ||
      !std::equal(base.begin(), base.end(), step.begin(), isSame))
    return false;
  reshapedRules.push_back(rule);
  Items turned{step.back()};
  turned.insert(turned.end(), step.begin() + base.size(), step.end() - 1);
  llvm::append_range(turned, base);
  replace(rule, alternatives[1], withItems(alternatives[1], std::move(turned)));
  return true;
}

bool EditedGrammar::delayAction(RuleId action, unsigned symbols) {
  for (RuleId rule : grammar.rules.ids())
    for (ExprId alternative : alternativesOf(rule)) {
      Items items = symbolsOf(alternative);
      auto place = llvm::find_if(items, [&](ExprId item) { return isUseOf(item, action); });
      if (place == items.end())
        continue;
      auto end = llvm::find_if(
          items, [&](ExprId id) { return grammar.exprs[id].kind == Expr::Kind::Prec; });
      if (end - place <= symbols)
        return false;
      for (ExprId passed : llvm::make_range(place + 1, place + 1 + symbols))
        if (Symbol symbol = grammar.exprs[passed].symbol;
            symbol.isRule() && !grammar.rules[symbol.rule()].isMidRuleAction &&
            !llvm::is_contained(passedRules, symbol.rule()))
          passedRules.push_back(symbol.rule());
      place = std::rotate(place, place + 1, place + 1 + symbols);
      // At the end it becomes part of the final action.
      if (place + 1 == end)
        items.erase(place);
      replace(rule, alternative, withItems(alternative, std::move(items)));
      return true;
    }
  return false;
}

RuleId EditedGrammar::shareActions(llvm::ArrayRef<RuleId> actions) {
  Span span = grammar.rules[actions.front()].span;
  ExprId empty = grammar.exprs.add({.span = span});
  ExprId body = grammar.exprs.add({.kind = Expr::Kind::Choice, .children = {empty}, .span = span});
  RuleId shared = grammar.rules.add({.name = unusedName("marker"), .body = body, .span = span});
  for (Expr& expr : grammar.exprs)
    if (expr.kind == Expr::Kind::Symbol && expr.symbol.isRule() &&
        llvm::is_contained(actions, expr.symbol.rule()))
      expr.symbol = shared;
  return shared;
}

std::optional<EditedGrammar::Beginning> EditedGrammar::findBeginning(Symbol symbol) const {
  auto isSame = [&](ExprId a, ExprId b) { return isUseOf(b, grammar.exprs[a].symbol); };
  for (RuleId rule : grammar.rules.ids())
    for (ExprId shorter : alternativesOf(rule)) {
      Items start = symbolsOf(shorter);
      if (llvm::none_of(start, [&](ExprId item) { return isUseOf(item, symbol); }))
        continue;
      for (ExprId longer : alternativesOf(rule)) {
        Items items = symbolsOf(longer);
        auto [mine, next] = std::ranges::mismatch(start, items, isSame);
        if (mine == start.end() && next != items.end() &&
            grammar.exprs[*next].kind == Expr::Kind::Symbol &&
            grammar.exprs[*next].symbol.isToken())
          return Beginning{rule, shorter, grammar.exprs[*next].symbol.token()};
      }
    }
  return std::nullopt;
}

bool EditedGrammar::separate(RuleId rule, ExprId alternative, Symbol first, Symbol second,
                             TokenId between) {
  Items items = symbolsOf(alternative);
  auto place = std::ranges::adjacent_find(
      items, [&](ExprId a, ExprId b) { return isUseOf(a, first) && isUseOf(b, second); });
  if (place == items.end())
    return false;
  if (between)
    items.insert(place + 1, grammar.exprs.add({.kind = Expr::Kind::Symbol, .symbol = between}));
  else
    items.erase(place + 1);
  replace(rule, alternative, withItems(alternative, std::move(items)));
  return true;
}

void EditedGrammar::addPrec(RuleId rule, ExprId alternative, TokenId token) {
  if (!llvm::is_contained(alternativesOf(rule), alternative))
    return;
  Items items = symbolsOf(alternative);
  llvm::erase_if(items, [&](ExprId id) { return grammar.exprs[id].kind == Expr::Kind::Prec; });
  items.push_back(grammar.exprs.add({.kind = Expr::Kind::Prec, .symbol = token}));
  replace(rule, alternative, withItems(alternative, std::move(items)));
}

std::string EditedGrammar::unusedName(std::string name) const {
  auto hasName = [&](const auto& other) { return other.name == name; };
  while (llvm::any_of(grammar.tokens, hasName) || llvm::any_of(grammar.rules, hasName))
    name += '_';
  return name;
}

TokenId EditedGrammar::addToken(std::string name) {
  return grammar.tokens.add({.name = unusedName(std::move(name))});
}

void EditedGrammar::changeLevels(std::vector<LevelChange> changes) {
  assert(levelChanges.empty() && "levels are given by their original numbers");
  levelChanges = std::move(changes);
  // An original level moves up by the number of new ones before it.
  auto renumber = [&](unsigned level) {
    return level + llvm::count_if(levelChanges, [&](const LevelChange& change) {
             return change.isNew && change.level < level;
           });
  };
  for (TokenId token : original.tokens.ids())
    if (unsigned level = original.tokens[token].precedence.level)
      grammar.tokens[token].precedence.level = renumber(level);
  unsigned newLevels = 0;
  for (const LevelChange& change : levelChanges) {
    newLevels += change.isNew;
    std::vector<TokenId> tokens = change.added;
    if (!change.isNew)
      llvm::append_range(tokens, tokensOfLevel(original, change.level));
    for (TokenId token : tokens)
      grammar.tokens[token].precedence = {change.level + newLevels, change.associativity};
  }
}

void EditedGrammar::addLookahead(llvm::ArrayRef<RuleId> rules) {
  if (!grammar.lookahead || rules.empty())
    grammar.lookahead.emplace();
  lookaheadLine = "%lookahead";
  for (RuleId rule : rules)
    lookaheadLine += " " + grammar.lookahead->rules.emplace_back(grammar.rules[rule].name);
}

void EditedGrammar::updateExpectation(const SyntaxAnalysis& before, const ConflictTotals& after) {
  // A conflict that the author has not accepted must not become expected.
  auto update = [&](std::optional<unsigned>& expected, unsigned left) {
    if (expected && (before.conflictsAreExpected || left < *expected))
      expected = left;
  };
  update(grammar.expectedShiftReduce, after.shiftReduce);
  update(grammar.expectedReduceReduce, after.reduceReduce);
  // In a Bison file `%expect 0` makes a conflict an error. A spec needs no such line.
  if (grammar.dialect == Grammar::Dialect::Anoa && grammar.expectedShiftReduce == 0U &&
      original.expectedShiftReduce != 0U)
    grammar.expectedShiftReduce.reset();
}

const Grammar& EditedGrammar::finish() {
  if (grammar.dialect != Grammar::Dialect::Bison)
    return grammar;
  // Under %no-default-prec, a last token with a precedence does not pass it on.
  bool usesLastToken = llvm::none_of(original.productions, [&](const Production& production) {
    TokenId giver = precedenceGiver(original, production.sequence, true);
    return giver && original.tokens[giver].precedence && !production.precedence;
  });
  grammar.productions.clear();
  for (RuleId rule : grammar.rules.ids())
    for (ExprId alternative : alternativesOf(rule)) {
      TokenId giver = precedenceGiver(grammar, alternative, usesLastToken);
      grammar.productions.push_back(
          {rule, alternative, giver ? grammar.tokens[giver].precedence : Precedence()});
    }
  std::ranges::sort(grammar.productions, {}, [&](const Production& production) {
    return std::pair(grammar.exprs[production.sequence].span.begin, production.sequence);
  });
  return grammar;
}

bool EditedGrammar::isUnchanged(ExprId id) const {
  const Expr& old = original.exprs[id];
  const Expr& now = grammar.exprs[id];
  return old.kind == now.kind && old.symbol == now.symbol && old.children == now.children &&
         llvm::all_of(old.children, [&](ExprId child) { return isUnchanged(child); });
}

GrammarChanges EditedGrammar::changes() const {
  GrammarChanges result{original,      grammar,     levelChanges, {},
                        reshapedRules, passedRules, lookaheadLine};
  for (RuleId rule : original.rules.ids()) {
    ExprId body = original.rules[rule].body;
    if (!body || isUnchanged(body))
      continue;
    llvm::ArrayRef<ExprId> rest = grammar.exprs[body].children;
    for (ExprId before : original.exprs[body].children) {
      llvm::ArrayRef<ExprId> after = rest.take_while(
          [&](ExprId id) { return grammar.exprs[id].span == original.exprs[before].span; });
      rest = rest.drop_front(after.size());
      if (after.size() != 1 || after[0] != before || !isUnchanged(before))
        result.alternatives.push_back({rule, before, after.vec()});
    }
    assert(rest.empty() && "each alternative stands in the place of the one that it came from");
  }
  for (RuleId rule : llvm::drop_begin(grammar.rules.ids(), original.rules.size()))
    result.alternatives.push_back({rule, {}, alternativesOf(rule)});
  return result;
}

std::optional<SyntaxAnalysis> analyzeEdited(const SyntaxAnalysis& before, const Grammar& edited,
                                            bool forDescent, Budget& trials) {
  constexpr size_t LrStepsPerStep = 8;
  size_t share = std::min(trials.left() / 2, limits::AutomatonSteps);
  Budget budget(2 * before.automaton.steps + share * LrStepsPerStep);
  ParserKind kind = forDescent                                  ? ParserKind::Ell
                    : before.lrOptions.method == LrMethod::Lalr ? ParserKind::Lalr
                                                                : ParserKind::Elr;
  Diagnostics diagnostics;
  std::optional<SyntaxAnalysis> after = analyzeSyntax(edited, kind, diagnostics, &budget);
  // A net that passes its limit has taken long, and has no count of its own.
  size_t netSteps = after ? after->net.states.size() : 0;
  if (diagnostics.has({"machine-limit"}))
    netSteps = share;
  trials.spend(netSteps + budget.spent() / LrStepsPerStep);
  return after;
}

} // namespace anoa
