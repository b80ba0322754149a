#include "Draft.h"

#include "anoa/Grammar/Print.h"
#include "anoa/Support/HornClauses.h"

#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringSet.h"

#include <climits>
#include <functional>

namespace anoa::yacc {
namespace {

struct Usefulness {
  IdVector<BisonSymbolId, bool> productive;
  IdVector<BisonSymbolId, bool> symbols;
  std::vector<bool> rules;
};

/// A rule is useful if it derives a sentence and the start symbol reaches it through such rules.
Usefulness findUseful(const Draft& draft) {
  size_t count = draft.symbols.size();
  Usefulness useful{IdVector<BisonSymbolId, bool>(count), IdVector<BisonSymbolId, bool>(count),
                    std::vector<bool>(draft.rules.size())};
  HornClauses clauses(count);
  IdVector<BisonSymbolId, std::vector<size_t>> alternatives(count);
  for (auto [index, rule] : llvm::enumerate(draft.rules)) {
    alternatives[rule.left.symbol].push_back(index);
    clauses.add(rule.left.symbol.index(),
                llvm::map_to_vector(rule.right,
                                    [](const Occurrence& used) { return used.symbol.index(); }));
  }
  for (BisonSymbolId symbol : draft.symbols.ids())
    if (draft.symbols[symbol].kind == DraftSymbol::Class::Token)
      clauses.add(symbol.index());
  for (BisonSymbolId symbol : draft.symbols.ids())
    useful.productive[symbol] = clauses.holds(symbol.index());

  auto symbolOf = std::mem_fn(&Occurrence::symbol);
  auto pending = llvm::map_to_vector(draft.starts, symbolOf);
  while (!pending.empty()) {
    BisonSymbolId symbol = pending.pop_back_val();
    if (useful.symbols[symbol])
      continue;
    useful.symbols[symbol] = true;
    for (size_t rule : alternatives[symbol]) {
      useful.rules[rule] = llvm::all_of(draft.rules[rule].right, [&](const Occurrence& used) {
        return clauses.holds(used.symbol.index());
      });
      if (useful.rules[rule])
        llvm::append_range(pending, llvm::map_range(draft.rules[rule].right, symbolOf));
    }
  }
  return useful;
}

class Finisher {
public:
  Finisher(Draft draft, Reporter& reporter)
      : draft(std::move(draft)), file(this->draft.file), grammar(file.grammar), reporter(reporter),
        useful(findUseful(this->draft)) {}

  std::optional<BisonFile> run() {
    for (const Occurrence& start : draft.starts)
      if (!useful.productive[start.symbol])
        reporter.error({"unproductive-rule"}, start.span,
                       "the start symbol {} derives no sentence: every alternative leads back to "
                       "a rule that never ends",
                       draft.nameOf(start.symbol));
    if (reporter.failed)
      return std::nullopt;
    reportUseless();
    numberSymbols();
    assignCodes();
    addRules();
    if (reporter.failed)
      return std::nullopt;
    return std::move(file);
  }

private:
  void reportUseless() {
    for (BisonSymbolId id : draft.symbols.ids()) {
      const DraftSymbol& symbol = draft.symbols[id];
      if (!useful.symbols[id] && !symbol.isMidRule && (symbol.hasRules || symbol.isDeclared) &&
          symbol.kind == DraftSymbol::Class::Nonterminal)
        reporter.warn(BisonWarning::Other, {"useless-rule"}, symbol.span,
                      "nonterminal useless in grammar: {}, {}", symbol.identifier,
                      !symbol.hasRules        ? "which has no rules"
                      : useful.productive[id] ? "which the start symbol never leads to"
                                              : "which derives no sentence");
    }
    for (auto [index, rule] : llvm::enumerate(draft.rules)) {
      if (useful.rules[index] || !useful.symbols[rule.left.symbol])
        continue;
      auto culprit = llvm::find_if(
          rule.right, [&](const Occurrence& used) { return !useful.productive[used.symbol]; });
      reporter.warn(BisonWarning::Other, {"useless-rule"}, rule.span,
                    "rule useless in grammar, since {} derives no sentence",
                    draft.nameOf(culprit->symbol));
    }
  }

  void numberSymbols() {
    enum Group { BuiltIn, Tokens, Nonterminals, Useless };
    auto groupOf = [&](BisonSymbolId id) {
      if (draft.symbols[id].kind == DraftSymbol::Class::Token)
        return id <= BisonUndefined ? BuiltIn : Tokens;
      return useful.symbols[id] ? Nonterminals : Useless;
    };
    auto placeOf = [&](BisonSymbolId id) {
      return std::tuple(groupOf(id), groupOf(id) == BuiltIn ? 0 : draft.symbols[id].order, id);
    };
    std::vector<BisonSymbolId> order;
    for (BisonSymbolId id : draft.symbols.ids())
      if (!draft.symbols[id].aliasOf)
        order.push_back(id);
    std::ranges::sort(order, {}, placeOf);

    numbers.resize(draft.symbols.size());
    inGrammar.resize(draft.symbols.size());
    for (BisonSymbolId id : order) {
      const DraftSymbol& symbol = draft.symbols[id];
      if (groupOf(id) == Nonterminals) {
        if (grammar.rules.empty())
          file.symbols.add({.identifier = "$accept", .display = "$accept"});
        ExprId body = grammar.exprs.add({.kind = Expr::Kind::Choice, .span = symbol.span});
        inGrammar[id] = grammar.rules.add({.name = symbol.identifier,
                                           .body = body,
                                           .isMidRuleAction = symbol.isMidRule,
                                           .span = symbol.span});
      } else if (groupOf(id) != Useless && id != BisonUndefined) {
        inGrammar[id] = grammar.tokens.add(makeToken(id));
      }
      numbers[id] = file.symbols.add(symbol);
    }
    for (const Occurrence& start : draft.starts)
      grammar.entries.push_back(inGrammar[start.symbol].rule());
  }

  Token makeToken(BisonSymbolId id) {
    const DraftSymbol& symbol = draft.symbols[id];
    Token token{.name = id == BisonEnd ? "$end" : symbol.identifier,
                .precedence = symbol.precedence,
                .precedenceOnly = id > BisonUndefined && !symbol.isOnRightSide &&
                                  !symbol.isDeclared && !symbol.identifier.empty(),
                .span = symbol.span,
                .precedenceSpan = symbol.precedenceSpan};
    if (!token.name.empty()) {
      token.description = symbol.text.value_or(id == BisonEnd ? "end of input" : "");
      return token;
    }
    bool isCharacter = symbol.display.front() == '\'' || (symbol.code > 0 && symbol.code < 256);
    token.literal = isCharacter && symbol.display.front() == '"'
                        ? std::string(1, static_cast<char>(symbol.code))
                        : *symbol.text;
    token.name = quoteLiteral(*token.literal);
    // "+" and '+' are different tokens.
    bool isTaken = !isCharacter && draft.names.contains(token.name);
    if (isTaken || !literalNames.insert(token.name).second)
      token.name = symbol.display;
    return token;
  }

  void assignCodes() {
    auto tokens = llvm::MutableArrayRef(file.symbols.data(), file.tokenCount());
    std::map<int, const BisonSymbol*> owners;
    for (const BisonSymbol& token : tokens) {
      if (token.code < 0)
        continue;
      if (auto [owner, isNew] = owners.try_emplace(token.code, &token); !isNew)
        reporter
            .error({"duplicate-token-code"}, token.span, "{} has the code {}, and so has {}",
                   token.display, token.code, owner->second->display)
            .notes.push_back({owner->second->span, "declared here"});
    }
    if (file.symbols[BisonError].code < 0 && !owners.contains(256))
      file.symbols[BisonError].code = 256;
    int last = std::max(256, owners.rbegin()->first);
    if (static_cast<size_t>(INT_MAX - last) <= tokens.size()) {
      reporter.error({"bad-token-code"}, owners.rbegin()->second->span,
                     "the token code {} is too large", last);
      return;
    }
    for (BisonSymbol& token : tokens)
      if (token.code < 0)
        token.code = ++last;
  }

  void addRules() {
    const Occurrence& start = draft.starts.front();
    file.rules.push_back({.left = BisonSymbolId(file.tokenCount()),
                          .right = {numbers[start.symbol], BisonEnd},
                          .depth = 2,
                          .span = start.span});
    for (bool wantsUseful : {true, false}) {
      for (auto [index, rule] : llvm::enumerate(draft.rules)) {
        if (useful.rules[index] != wantsUseful)
          continue;
        if (wantsUseful)
          addProduction(rule);
        addRule(rule);
      }
    }
  }

  void addRule(DraftRule& rule) {
    BisonRule& added =
        file.rules.emplace_back(BisonRule{.left = numbers[rule.left.symbol],
                                          .action = std::move(rule.action),
                                          .depth = rule.depth,
                                          .expectedShiftReduce = rule.expectedShiftReduce,
                                          .expectedReduceReduce = rule.expectedReduceReduce,
                                          .span = rule.span});
    for (const Occurrence& occurrence : rule.right)
      added.right.push_back(numbers[occurrence.symbol]);
    if (rule.precedence)
      added.precedenceToken = numbers[rule.precedence->symbol];
    if (added.action)
      for (BisonReference& reference : added.action->references)
        if (reference.symbol)
          reference.symbol = numbers[reference.symbol];
  }

  void addProduction(const DraftRule& rule) {
    Production production{.rule = inGrammar[rule.left.symbol].rule()};
    Expr sequence{.span = rule.span};
    auto append = [&](Expr::Kind kind, const Occurrence& occurrence) {
      sequence.children.push_back(grammar.exprs.add(
          {.kind = kind, .symbol = inGrammar[occurrence.symbol], .span = occurrence.span}));
      bool decides = kind == Expr::Kind::Prec || draft.usesDefaultPrecedence;
      if (decides && inGrammar[occurrence.symbol].isToken())
        production.precedence = draft.symbols[occurrence.symbol].precedence;
    };
    for (const Occurrence& occurrence : rule.right)
      append(Expr::Kind::Symbol, occurrence);
    if (rule.precedence)
      append(Expr::Kind::Prec, *rule.precedence);
    production.sequence = grammar.exprs.add(std::move(sequence));
    grammar.exprs[grammar.rules[production.rule].body].children.push_back(production.sequence);
    grammar.productions.push_back(production);
  }

  Draft draft;
  BisonFile& file;
  Grammar& grammar;
  Reporter& reporter;
  Usefulness useful;
  /// Of each symbol of the draft.
  IdVector<BisonSymbolId, BisonSymbolId> numbers;
  IdVector<BisonSymbolId, Symbol> inGrammar;
  llvm::StringSet<> literalNames;
};

} // namespace

std::optional<BisonFile> finish(Draft draft, Reporter& reporter) {
  return Finisher(std::move(draft), reporter).run();
}

} // namespace anoa::yacc
