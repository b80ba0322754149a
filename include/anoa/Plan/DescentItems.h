// The states of a descent function as dotted rules. Equations split a state of the net, and
// operators that act alike join several, so what stands before the dot is read off the function:
//
//   e : e '<' e { a(); } | e '=' e { b(); } ;      e → e '<' • e      and not  e ('<' | '=') • e
#pragma once

#include "anoa/Analysis/Items.h"
#include "anoa/Plan/Descent.h"

namespace anoa {

class DescentItems {
public:
  /// `items` is that of the refined net.
  DescentItems(const ItemPrinter& items, const AttributedNet& machines,
               const DescentFunction& function);

  std::string lines(PlanStateId state) const;

private:
  void addBranch(PlanStateId source, const DescentBranch& branch);

  const ItemPrinter& items;
  const AttributedNet& machines;
  const DescentFunction& function;
  /// ItemPrinter knows only StateIds, so here a PlanStateId goes by its number.
  std::map<StateId, ItemPrinter::Ways> entering;
};

} // namespace anoa
