// The runtime's tables (runtime/anoa/rt/parse/tables.h explains their format), built in memory. The
// same object serves the runtime's drivers inside anoa, and is written out for a generated parser.
#pragma once

#include "anoa/Grammar/Scanner.h"
#include "anoa/Plan/LrMachine.h"
#include "anoa/rt/lookahead/lookahead_tables.h"

#include <memory>

namespace anoa {

class TableStore;

/// Owns the arrays that a `View` points into. Moving it keeps `view()` and its trees valid.
template <class View> class Packed {
public:
  Packed(std::shared_ptr<const View> root, std::shared_ptr<const TableStore> store)
      : root(std::move(root)), store(std::move(store)) {}

  const View& view() const { return *root; }
  const TableStore& arrays() const { return *store; }

private:
  std::shared_ptr<const View> root;
  std::shared_ptr<const TableStore> store;
};

using PackedTables = Packed<rt::Tables>;
using PackedLookaheadTables = Packed<rt::LookaheadTables>;

/// `scanner` is null if the tokens come from elsewhere.
PackedTables packTables(const Grammar& grammar, const LrMachine& lr, const ScannerDfa* scanner);
/// The same where the automaton may look ahead. Its net has dots.
PackedLookaheadTables packLookaheadTables(const Grammar& grammar, const LrMachine& lr,
                                          const ScannerDfa* scanner);

} // namespace anoa
