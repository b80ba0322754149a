// Tables for the runtime's Earley parser (runtime/anoa/rt/parse/earley.h).
#pragma once

#include "anoa/Analysis/SyntaxAnalysis.h"
#include "anoa/Tables/Tables.h"

#include <variant>

namespace anoa {

using PackedEarleyTables = Packed<rt::EarleyTables>;

/// Whatever precedence and a correct `%expect` settle in `syntax.automaton` is settled the same way
/// here, so a grammar that has a deterministic parser gets that parser's trees, in linear time.
PackedEarleyTables packEarleyTables(const Grammar& grammar, const SyntaxAnalysis& syntax,
                                    const ScannerDfa* scanner);

struct EarleyItem {
  StateId state;
  /// The position at which its machine started.
  unsigned origin = 0;
  friend auto operator<=>(EarleyItem, EarleyItem) = default;
};

using EarleyVector = std::vector<std::vector<EarleyItem>>;

/// The position whose set passed the limit on work.
struct OverworkedAt {
  size_t position = 0;
};

/// The textbook's vector, with no lookahead, precedence or jumps: a set for each position from 0 to
/// `tokens.size()`, its items in the order in which they are found. It stops before the first set
/// that would be empty. Items of the start machine are left out. `entry` indexes `net.starts`.
/// `mostSteps` bounds all of its steps, with no allowance for each token.
std::variant<EarleyVector, OverworkedAt>
earleyVector(const Net& net, size_t entry, llvm::ArrayRef<TokenId> tokens, size_t mostSteps);

} // namespace anoa
