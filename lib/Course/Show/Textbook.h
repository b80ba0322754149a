// The classic tables of a BNF grammar, laid out as in Aho, Lam, Sethi and Ullman.
//
// The LR engine works on tries, where one state stands for all the productions with a common
// prefix. Here its states are spelled out as dotted productions, and numbered as a student would:
// in the order in which the items of each set, kernel first, call for them.
#pragma once

#include "anoa/Analysis/Guides.h"
#include "anoa/Analysis/Lr.h"
#include "anoa/Course/SymbolNames.h"

namespace anoa::course {

/// A grammar as numbered productions. Production 0 is the added `S' → S`.
struct Textbook {
  struct Production {
    RuleId rule;
    std::vector<Symbol> symbols;
    Precedence precedence;
    /// The state of `net` at each position of the dot.
    std::vector<StateId> path;
    /// It has a `%prec`, which in a spec also decides between two reductions.
    bool isRanked = false;
  };

  /// The given rules keep their ids. Those from `givenRules` on were made from EBNF.
  Grammar grammar;
  size_t givenRules = 0;
  /// Tries, with no precedence, so that the engine leaves every conflict to be seen.
  Net net;
  Guides guides;
  std::vector<Production> productions;
  IdVector<RuleId, std::vector<unsigned>> productionsOf;
  /// In the order of a table's columns and rows: the end marker is the last terminal.
  std::vector<TokenId> terminals;
  std::vector<RuleId> nonterminals;
  std::string startName;
  /// The tokens of the shift-reduce conflicts that `%expect` accepts. There are none with left
  /// recursion, where a top-down parser that prefers to read would never stop expanding.
  TokenSet expectedTokens;

  RuleId start() const { return grammar.entries.front(); }
  /// `E → E • '+' T`.
  std::string spell(const SymbolNames& names, unsigned production,
                    std::optional<unsigned> dot = std::nullopt) const;
  /// The numbered list.
  Section describe(const SymbolNames& names, bool withStart) const;
  void writeProductions(llvm::json::OStream& out, const SymbolNames& names) const;
};

/// For the first entry rule. Gives nothing after an error.
std::optional<Textbook> makeTextbook(const Grammar& grammar, Diagnostics& diagnostics);

/// One row of the LL(1) table by its definition: the productions to expand on each token.
std::map<TokenId, std::vector<unsigned>> allPredictions(const Textbook& textbook, RuleId rule);
/// The row that a parser uses. On an expected token, the one production that can read it wins over
/// those that leave it to what follows, as a shift wins over a reduction.
std::map<TokenId, std::vector<unsigned>> predictions(const Textbook& textbook, RuleId rule);

enum class TableKind { Lr0, Slr, Lalr, Lr1 };
/// `LR(0)`, `SLR(1)`, `LALR(1)` or `LR(1)`.
const char* tableName(TableKind kind);

struct TableAction {
  enum class Kind { Shift, Accept, Reduce };

  Kind kind = Kind::Shift;
  /// A state or a production.
  unsigned number = 0;

  /// `s5`, `acc` or `r2`.
  std::string text() const;
};

struct TableEntry {
  /// The shift first, then the reductions in order. More than one is a conflict, and none is an
  /// error that `%nonassoc` asks for.
  llvm::SmallVector<TableAction, 1> actions;
  bool isSettledByPrecedence = false;

  /// `s5/r2`.
  std::string text() const;
};

class ItemSets {
public:
  struct Item {
    unsigned production = 0;
    unsigned dot = 0;
  };
  struct State {
    /// The kernel, then the closure.
    std::vector<Item> items;
    size_t kernelSize = 0;
    std::vector<std::pair<Symbol, unsigned>> transitions;
    LrStateId inEngine;
  };

  /// Gives nothing if the automaton passes the limits on its size.
  static std::optional<ItemSets> build(const Textbook& textbook, TableKind kind);

  bool hasLookaheads() const { return kind == TableKind::Lalr || kind == TableKind::Lr1; }
  TokenSet lookahead(const Textbook& textbook, const State& state, Item item) const;
  /// The row of the ACTION table.
  std::map<TokenId, TableEntry> actions(const Textbook& textbook, const State& state) const;

  TableKind kind = TableKind::Lr0;
  std::vector<State> states;

private:
  LrAutomaton automaton;
};

/// The error for an automaton that passes those limits.
void reportHugeAutomaton(const Grammar& grammar, Diagnostics& diagnostics);

} // namespace anoa::course
