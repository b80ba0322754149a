// The part of rt::LookaheadTables that comes from the net's dots.
#pragma once

#include "anoa/Tables/TableStore.h"

namespace anoa {

/// `reduceActions` has, for each final state of a rule, the action that reduces it.
void packDots(TableStore& store, const LrMachine& lr,
              const IdVector<StateId, uint32_t>& reduceActions, rt::LookaheadTables& tables);

} // namespace anoa
