// Keeping as many of some wishes as a costly test allows.
#pragma once

#include "llvm/ADT/ArrayRef.h"

namespace anoa {

/// `acceptAll` takes all the items that it is given, or none, and says which. Usually it takes all
/// at once. If not, bisection finds those that it cannot.
template <class Item, class AcceptAll>
void acceptByHalves(llvm::ArrayRef<Item> items, const AcceptAll& acceptAll) {
  if (items.empty() || acceptAll(items) || items.size() == 1)
    return;
  acceptByHalves(items.take_front(items.size() / 2), acceptAll);
  acceptByHalves(items.drop_front(items.size() / 2), acceptAll);
}

} // namespace anoa
