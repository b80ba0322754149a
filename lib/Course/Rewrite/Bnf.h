// A grammar as plain productions, which is what the classic algorithms work on.
//
//   S : 'a'* ('b' | 'c') ;      S   : S_1 S_2 ;
//                               S_1 : 'a' S_1 | %empty ;
//                               S_2 : 'b' | 'c' ;
//
// Loops recurse on the right, so that an LL(1) table can still exist. A group that holds a token
// with a precedence is multiplied out, since a production takes its precedence from its own tokens.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

#include "llvm/ADT/StringMap.h"

namespace anoa::course {

struct Bnf {
  struct Alternative {
    std::vector<Symbol> symbols;
    /// The token of its `%prec`, if any.
    TokenId prec;

    friend bool operator==(const Alternative&, const Alternative&) = default;
  };
  using Alternatives = std::vector<Alternative>;

  struct Rule {
    std::string name;
    Alternatives alternatives;
    /// The rule of the grammar that it was made from, which may be itself.
    RuleId origin;

    friend bool operator==(const Rule&, const Rule&) = default;
  };

  /// The grammar's rules under their own ids, then the added ones.
  IdVector<RuleId, Rule> rules;
  std::vector<RuleId> entries;
  /// Whether the grammar was written this way.
  bool isAsWritten = true;
  bool usesPrimes = false;

  /// Adds a rule named after `origin`: `A_suffix`, `A_suffix2`, or with no suffix `A_1`, `A_2`.
  /// With `usesPrimes` it is `A'`, `A''`, and from the fourth on `A4`.
  RuleId addRule(RuleId origin, llvm::StringRef suffix);
  /// Each added rule follows its origin.
  std::vector<RuleId> printOrder() const;

  /// Every name in use, with the last number tried after it.
  llvm::StringMap<unsigned> names;
};

/// Gives nothing after an error, which only a drawn machine can cause.
std::optional<Bnf> toBnf(const Grammar& grammar, Diagnostics& diagnostics);

/// The tokens and patterns of `original` with the rules of `bnf`, under the same ids, and with
/// `productions` filled in. It has no attributes.
Grammar toGrammar(const Bnf& bnf, const Grammar& original);

/// Keeps the first of alternatives with the same symbols.
void dropRepeated(Bnf::Alternatives& alternatives);

/// Each of `fronts` followed by each of `backs`.
Bnf::Alternatives multiply(const Bnf::Alternatives& fronts, const Bnf::Alternatives& backs);

/// Without the rules and alternatives that no sentence uses, and with the rest in `order`.
/// Equations and EBNF stay. Gives nothing if an entry rule has no sentence.
std::optional<Grammar> withoutUselessRules(const Grammar& grammar, llvm::ArrayRef<RuleId> order);

} // namespace anoa::course
