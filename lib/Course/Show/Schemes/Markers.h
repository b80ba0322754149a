// A grammar in which all that happens does so at the end of a rule, where a shift-reduce parser
// can do it. What stood in the middle moves to a marker: a new rule, as a rule an empty one.
#pragma once

#include "anoa/Semantics/Equations.h"

#include "llvm/ADT/StringSet.h"

namespace anoa::course {

/// The grammar as it is being rewritten. Rules and expressions keep their ids.
class MarkedGrammar {
public:
  explicit MarkedGrammar(const Grammar& given);

  /// `M1`, `M2` and so on, with one alternative.
  RuleId addMarker(std::vector<ExprId> items, Span span);
  ExprId addUse(RuleId marker, Span span);

  Grammar grammar;
  /// The rules from this one on are markers.
  size_t givenRules;

private:
  llvm::StringSet<> names;
  unsigned lastNumber = 0;
};

/// After Aho, Lam, Sethi and Ullman: a marker computes what the symbol after it inherits, so that
/// the value lies on the stack just below that symbol's handle. An effect gets one too.
///
///   L : 'a' t=L { $t.d = $$.d + 1; } ;     L  : 'a' M1 t=L { $M1.d = $$.d; $t.d = $M1.t_d; } ;
///                                          M1 : { $$.t_d = $$.d + 1; } ;
///
/// The grammar is L-attributed. False after an error.
bool addAttributeMarkers(MarkedGrammar& marked, const Equations& equations,
                         Diagnostics& diagnostics);

/// The postfix form: an output waits for the end of its rule if nothing else writes before that,
/// and otherwise gets a marker.
///
///   S : <"x"> 'a' S | 'b' <"y"> 'c' ;      S : M1 'a' S | 'b' 'c' <"y"> ;   M1 : <"x"> ;
///
/// `equations` are those of the given grammar. False after an error.
bool addOutputMarkers(MarkedGrammar& marked, const Equations& equations, Diagnostics& diagnostics);

} // namespace anoa::course
