#include "Textbook.h"

#include "../EntrySpan.h"
#include "../Rewrite/Bnf.h"
#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"

#include <cassert>

namespace anoa::course {
namespace {

void addProduction(Textbook& textbook, RuleId rule, std::vector<Symbol> symbols,
                   Precedence precedence) {
  std::vector<StateId> path{textbook.net.machines[rule].initial};
  for (Symbol symbol : symbols) {
    const Arc* arc = textbook.net.states[path.back()].arcOn(symbol);
    assert(arc && "the trie of a rule has a path for each production");
    path.push_back(arc->target);
  }
  textbook.productionsOf[rule].push_back(textbook.productions.size());
  textbook.productions.push_back({rule, std::move(symbols), precedence, std::move(path)});
}

void listSymbols(Textbook& textbook) {
  TokenSet used = textbook.net.noTokens();
  llvm::DenseSet<RuleId> listed;
  for (const Textbook::Production& production : llvm::drop_begin(textbook.productions)) {
    if (listed.insert(production.rule).second)
      textbook.nonterminals.push_back(production.rule);
    for (Symbol symbol : production.symbols)
      if (symbol.isToken())
        used.insert(symbol.token());
  }
  used.erase(EndToken);
  llvm::append_range(textbook.terminals, used.elements());
  textbook.terminals.push_back(EndToken);
}

void addClosure(const Textbook& textbook, std::vector<ItemSets::Item>& items) {
  llvm::DenseSet<RuleId> expanded;
  for (size_t i = 0; i < items.size(); ++i) {
    const std::vector<Symbol>& symbols = textbook.productions[items[i].production].symbols;
    if (items[i].dot == symbols.size() || symbols[items[i].dot].isToken())
      continue;
    if (RuleId rule = symbols[items[i].dot].rule(); expanded.insert(rule).second)
      for (unsigned production : textbook.productionsOf[rule])
        items.push_back({production, 0});
  }
}

/// Adds a reduction to an entry, unless precedence decides against it. As in the LR engine, each
/// reduction meets the shift if the earlier ones have left it, and an error overrules them all.
void addReduction(TableEntry& entry, unsigned production, Precedence ofRule, Precedence ofToken) {
  using Outcome = LrResolution::Outcome;
  if (entry.isSettledByPrecedence && entry.actions.empty())
    return;
  // To accept is to shift the end marker.
  bool shifts = !entry.actions.empty() && entry.actions[0].kind != TableAction::Kind::Reduce;
  std::optional<Outcome> outcome = shifts ? comparePrecedence(ofRule, ofToken) : std::nullopt;
  entry.isSettledByPrecedence |= outcome.has_value();
  if (outcome == Outcome::Error)
    entry.actions.clear();
  else if (outcome == Outcome::Reduce)
    entry.actions.erase(entry.actions.begin());
  if (!outcome || outcome == Outcome::Reduce)
    entry.actions.push_back({TableAction::Kind::Reduce, production});
}

/// Drops each reduction that another one's `%prec` outranks.
void dropOutranked(const Textbook& textbook, TableEntry& entry) {
  auto rankOf = [&](TableAction action) {
    return action.kind == TableAction::Kind::Reduce && textbook.productions[action.number].isRanked
               ? textbook.productions[action.number].precedence.level
               : 0;
  };
  unsigned highest = 0;
  for (TableAction action : entry.actions)
    highest = std::max(highest, rankOf(action));
  size_t before = entry.actions.size();
  llvm::erase_if(entry.actions, [&](TableAction action) {
    return rankOf(action) != 0 && rankOf(action) < highest;
  });
  entry.isSettledByPrecedence |= entry.actions.size() != before;
}

TokenSet findExpectedTokens(const Grammar& grammar, const Textbook& textbook) {
  TokenSet tokens = textbook.net.noTokens();
  if (grammar.expectedShiftReduce.value_or(0) == 0 ||
      !findLeftRecursion(textbook.net, textbook.guides).empty())
    return tokens;
  Diagnostics ignored;
  std::optional<SyntaxAnalysis> syntax = analyzeSyntax(grammar, ParserKind::Earley, ignored);
  if (syntax && syntax->conflictsAreExpected)
    for (const LrConflict& conflict : syntax->automaton.conflicts)
      if (conflict.kind == LrConflict::Kind::ShiftReduce && !conflict.isOpen)
        tokens.insert(conflict.token);
  return tokens;
}

/// The tokens that can begin a production, and whether it can be empty.
std::pair<TokenSet, bool> firstOfProduction(const Textbook& textbook, unsigned production) {
  TokenSet tokens = textbook.net.noTokens();
  bool isNullable = llvm::all_of(textbook.productions[production].symbols, [&](Symbol symbol) {
    if (symbol.isToken()) {
      tokens.insert(symbol.token());
      return false;
    }
    StateId initial = textbook.net.machines[symbol.rule()].initial;
    tokens |= textbook.guides.first[initial];
    return textbook.guides.nullable[initial];
  });
  return {std::move(tokens), isNullable};
}

} // namespace

std::optional<Textbook> makeTextbook(const Grammar& grammar, Diagnostics& diagnostics) {
  Textbook textbook{.givenRules = grammar.rules.size()};
  if (grammar.dialect == Grammar::Dialect::Bison)
    textbook.grammar = grammar;
  else if (std::optional<Bnf> bnf = toBnf(grammar, diagnostics))
    textbook.grammar = toGrammar(*bnf, grammar);
  else
    return std::nullopt;
  textbook.grammar.dialect = Grammar::Dialect::Bison;
  textbook.grammar.entries.resize(1);

  std::optional<Net> net = buildNet(textbook.grammar, NetKind::Refined, diagnostics);
  if (!net)
    return std::nullopt;
  textbook.net = std::move(*net);
  std::ranges::fill(textbook.net.tokenPrecedence, Precedence());
  textbook.guides = computeGuides(textbook.net);
  textbook.startName = printable(grammar.rules[textbook.start()].name) + "'";
  while (llvm::is_contained(llvm::map_range(textbook.grammar.rules, std::mem_fn(&Rule::name)),
                            textbook.startName))
    textbook.startName += "'";

  textbook.productionsOf.resize(textbook.net.machines.size());
  addProduction(textbook, textbook.net.starts[0], {textbook.start()}, {});
  for (const Production& production : textbook.grammar.productions) {
    std::vector<Symbol> symbols;
    bool hasPrec = false;
    for (ExprId child : textbook.grammar.exprs[production.sequence].children)
      if (textbook.grammar.exprs[child].kind == Expr::Kind::Symbol)
        symbols.push_back(textbook.grammar.exprs[child].symbol);
      else
        hasPrec |= textbook.grammar.exprs[child].kind == Expr::Kind::Prec;
    addProduction(textbook, production.rule, std::move(symbols), production.precedence);
    textbook.productions.back().isRanked = hasPrec && grammar.dialect == Grammar::Dialect::Anoa;
  }
  listSymbols(textbook);
  textbook.expectedTokens = findExpectedTokens(grammar, textbook);
  return textbook;
}

std::string Textbook::spell(const SymbolNames& names, unsigned production,
                            std::optional<unsigned> dot) const {
  const std::vector<Symbol>& symbols = productions[production].symbols;
  std::string text = (production == 0 ? startName : names(productions[production].rule)) + " →";
  for (auto [index, symbol] : llvm::enumerate(symbols))
    text += (dot == index ? " • " : " ") + names(symbol);
  return text + (dot == symbols.size() ? " •" : symbols.empty() ? " ε" : "");
}

Section Textbook::describe(const SymbolNames& names, bool withStart) const {
  Section section{grammar.rules.size() == givenRules ? "Productions" : "Productions, in BNF"};
  for (unsigned number = withStart ? 0 : 1; number < productions.size(); ++number)
    section.rows.push_back({fmt::format("({})", number), spell(names, number)});
  return section;
}

void Textbook::writeProductions(llvm::json::OStream& out, const SymbolNames& names) const {
  out.attributeArray("productions", [&] {
    for (const Production& production : productions) {
      out.object([&] {
        bool isAdded = &production == productions.data();
        out.attribute("rule", isAdded ? startName : names(production.rule));
        out.attributeArray("symbols", [&] {
          for (Symbol symbol : production.symbols)
            out.value(names(symbol));
        });
      });
    }
  });
}

std::map<TokenId, std::vector<unsigned>> allPredictions(const Textbook& textbook, RuleId rule) {
  std::map<TokenId, std::vector<unsigned>> row;
  for (unsigned production : textbook.productionsOf[rule]) {
    auto [tokens, isNullable] = firstOfProduction(textbook, production);
    if (isNullable)
      tokens |= textbook.guides.follow[rule];
    for (TokenId token : tokens.elements())
      row[token].push_back(production);
  }
  return row;
}

std::map<TokenId, std::vector<unsigned>> predictions(const Textbook& textbook, RuleId rule) {
  std::map<TokenId, std::vector<unsigned>> row = allPredictions(textbook, rule);
  for (auto& [token, productions] : row) {
    if (productions.size() < 2 || !textbook.expectedTokens.contains(token))
      continue;
    std::vector<unsigned> readers;
    for (unsigned production : productions)
      if (firstOfProduction(textbook, production).first.contains(token))
        readers.push_back(production);
    if (readers.size() == 1)
      productions = std::move(readers);
  }
  return row;
}

const char* tableName(TableKind kind) {
  constexpr std::array Names{"LR(0)", "SLR(1)", "LALR(1)", "LR(1)"};
  return Names[static_cast<size_t>(kind)];
}

std::string TableAction::text() const {
  return kind == Kind::Accept ? "acc"
                              : fmt::format("{}{}", kind == Kind::Shift ? 's' : 'r', number);
}

std::string TableEntry::text() const {
  return llvm::join(llvm::map_range(actions, std::mem_fn(&TableAction::text)), "/");
}

std::optional<ItemSets> ItemSets::build(const Textbook& textbook, TableKind kind) {
  std::optional<LrAutomaton> automaton = buildLr(
      textbook.net, {.method = kind == TableKind::Lr1 ? LrMethod::Canonical : LrMethod::Lalr});
  if (!automaton)
    return std::nullopt;
  ItemSets sets;
  sets.kind = kind;
  sets.automaton = std::move(*automaton);
  sets.states.push_back({{Item{}}, 1, {}, sets.automaton.initials[0]});
  llvm::DenseMap<LrStateId, unsigned> numberOf{{sets.automaton.initials[0], 0}};
  for (size_t from = 0; from < sets.states.size(); ++from) {
    addClosure(textbook, sets.states[from].items);
    llvm::MapVector<uint32_t, std::vector<Item>> kernels;
    for (Item item : sets.states[from].items)
      if (const auto& symbols = textbook.productions[item.production].symbols;
          item.dot < symbols.size())
        kernels[symbols[item.dot].letter()].push_back({item.production, item.dot + 1});
    for (auto& [letter, kernel] : kernels) {
      Symbol symbol = Symbol::fromLetter(letter);
      LrStateId target = sets.automaton.states[sets.states[from].inEngine].next(symbol);
      assert(target && "with no precedence, the engine keeps every transition");
      auto [entry, isNew] = numberOf.try_emplace(target, sets.states.size());
      if (isNew)
        sets.states.push_back({kernel, kernel.size(), {}, target});
      sets.states[from].transitions.emplace_back(symbol, entry->second);
    }
  }
  return sets;
}

TokenSet ItemSets::lookahead(const Textbook& textbook, const State& state, Item item) const {
  const Textbook::Production& production = textbook.productions[item.production];
  TokenSet tokens = textbook.net.noTokens();
  if (item.production == 0) {
    tokens.insert(EndToken);
  } else if (hasLookaheads()) {
    const LrItem* found = automaton.states[state.inEngine].find(production.path[item.dot]);
    assert(found && "the engine's state holds each item of the set");
    tokens = found->lookahead;
  } else if (kind == TableKind::Slr) {
    tokens = textbook.guides.follow[production.rule];
  } else {
    llvm::for_each(textbook.terminals, [&](TokenId token) { tokens.insert(token); });
  }
  return tokens;
}

std::map<TokenId, TableEntry> ItemSets::actions(const Textbook& textbook,
                                                const State& state) const {
  std::map<TokenId, TableEntry> row;
  for (auto [symbol, target] : state.transitions)
    if (symbol.isToken())
      row[symbol.token()].actions.push_back({TableAction::Kind::Shift, target});
  std::map<unsigned, Item> complete;
  for (Item item : state.items)
    if (item.dot == textbook.productions[item.production].symbols.size())
      complete[item.production] = item;
  for (auto [production, item] : complete) {
    TokenSet tokens = lookahead(textbook, state, item);
    for (TokenId token : tokens.elements()) {
      if (production == 0)
        row[token].actions = {{TableAction::Kind::Accept}};
      else
        addReduction(row[token], production, textbook.productions[production].precedence,
                     textbook.grammar.tokens[token].precedence);
    }
  }
  for (auto& [token, entry] : row)
    dropOutranked(textbook, entry);
  return row;
}

void reportHugeAutomaton(const Grammar& grammar, Diagnostics& diagnostics) {
  diagnostics.error({"automaton-limit"}, entrySpan(grammar),
                    "this automaton passes the limit of {} states or {} items; the LALR one is "
                    "far smaller than a canonical one",
                    limits::AutomatonStates, limits::AutomatonItems);
}

} // namespace anoa::course
