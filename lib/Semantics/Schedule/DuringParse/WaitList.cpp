#include "WaitList.h"

#include "Ordering.h"

namespace anoa {

void WaitList::reset(Entries entries) {
  waiting = std::move(entries);
  isAtEnd = false;
}

const WaitingStep* WaitList::find(Test test) const {
  auto found = llvm::find_if(waiting, test);
  return found == waiting.end() ? nullptr : &*found;
}

void WaitList::add(const PathStep& step) {
  assert(step.statement && "only statements wait");
  waiting.push_back({step, step.readsFinal});
}

AccessMask WaitList::accessesTo(const WaitingStep& entry,
                                llvm::function_ref<bool(VariableId)> test) const {
  AccessMask mask = 0;
  for (auto [index, access] : llvm::enumerate(statementOf(entry).accesses))
    if (test(access.variable))
      mask |= accessBit(index);
  return mask;
}

void WaitList::noteFinalValue(VariableId variable) {
  for (WaitingStep& entry : waiting)
    entry.unsettled &= ~accessesTo(entry, [&](VariableId id) { return id == variable; });
}

void WaitList::noteSymbol(OccurrenceId occurrence) {
  for (WaitingStep& entry : waiting)
    entry.step.ahead &= ~accessesTo(
        entry, [&](VariableId id) { return equations.variables[id].occurrence == occurrence; });
}

PathStep WaitList::take(size_t index) {
  PathStep step = waiting[index].step;
  waiting.erase(waiting.begin() + index);
  return step;
}

bool WaitList::hasItsInputs(size_t index) const {
  const WaitingStep& entry = waiting[index];
  AccessMask fromSymbols = accessesTo(entry, [&](VariableId id) {
    return equations.variables[id].kind != Variable::Kind::Defined;
  });
  AccessMask wholeMatch = accessesTo(entry, [&](VariableId id) {
    return machines.registers[registers.own[id]].home == Register::Home::Match;
  });
  return entry.unsettled == 0 && (entry.step.ahead & fromSymbols) == 0 &&
         (isAtEnd || wholeMatch == 0);
}

/// Whether `later` uses what `earlier` writes, or would overwrite what it reads.
bool WaitList::conflicts(size_t earlier, size_t later) const {
  auto isChangedBy = [&](const Access& use, const Access& write) {
    RegisterId changed = registers.own[write.variable];
    return write.writes &&
           (registers.own[use.variable] == changed || registers.shared[use.variable] == changed);
  };
  for (auto [index, first] : llvm::enumerate(statementAt(earlier).accesses))
    for (const Access& second : statementAt(later).accesses) {
      bool wantsLaterWrites = (waiting[earlier].step.readsFinal & accessBit(index)) != 0 &&
                              first.variable == second.variable;
      if (isChangedBy(second, first) || (!wantsLaterWrites && isChangedBy(first, second)))
        return true;
    }
  return false;
}

bool WaitList::readsFinalValueOf(size_t reader, size_t writer) const {
  AccessMask written = accessesTo(waiting[reader], [&](VariableId id) {
    return llvm::any_of(statementAt(writer).accesses, [&](const Access& access) {
      return access.writes && access.variable == id;
    });
  });
  return (waiting[reader].step.readsFinal & written) != 0;
}

bool WaitList::isPrerequisite(size_t other, size_t of) const {
  if (other > of)
    return readsFinalValueOf(of, other);
  return other < of &&
         (conflicts(other, of) || mustKeepOrder(statementAt(other).traits, statementAt(of).traits));
}

WaitList::Indices WaitList::withPrerequisites(std::vector<size_t> roots) const {
  Indices found(roots.begin(), roots.end());
  for (size_t next = 0; next < roots.size(); ++next)
    for (size_t other = 0; other < waiting.size(); ++other)
      if (isPrerequisite(other, roots[next]) && found.insert(other).second)
        roots.push_back(other);
  return found;
}

bool WaitList::canRun(size_t index) const {
  return hasItsInputs(index) && llvm::none_of(llvm::seq(waiting.size()), [&](size_t other) {
           return isPrerequisite(other, index);
         });
}

bool WaitList::guards(size_t guard, size_t follower) const {
  return guard < follower && statementAt(guard).traits.guards &&
         statementAt(guard).block == statementAt(follower).block;
}

bool WaitList::hasItsTurn(size_t index) const {
  return llvm::none_of(llvm::seq(index), [&](size_t earlier) {
    bool comesFirst = guards(earlier, index) ||
                      shouldKeepOrder(statementAt(earlier).traits, statementAt(index).traits);
    return comesFirst && !withPrerequisites({earlier}).contains(index);
  });
}

/// A `require` goes along with what it guards, if it and its prerequisites have their inputs.
void WaitList::addGuards(Indices& wanted) const {
  for (size_t guard = waiting.size(); guard-- > 0;) {
    if (llvm::none_of(wanted, [&](size_t index) { return guards(guard, index); }))
      continue;
    Indices needed = withPrerequisites({guard});
    if (llvm::all_of(needed, [&](size_t index) { return hasItsInputs(index); }))
      wanted.merge(needed);
  }
}

std::vector<PathStep> WaitList::takeReady() {
  std::vector<PathStep> taken;
  for (size_t index = 0; index < waiting.size();) {
    if (canRun(index) && hasItsTurn(index)) {
      taken.push_back(take(index));
      // An earlier one may have waited for it.
      index = 0;
    } else {
      ++index;
    }
  }
  return taken;
}

std::vector<PathStep> WaitList::takeUrgent(Test isUrgent) {
  for (std::vector<PathStep> taken;;) {
    std::vector<size_t> urgent;
    for (auto [index, entry] : llvm::enumerate(waiting))
      if (isUrgent(entry))
        urgent.push_back(index);
    Indices wanted = withPrerequisites(urgent);
    addGuards(wanted);
    auto next = llvm::find_if(wanted, [&](size_t index) { return canRun(index); });
    if (next == wanted.end())
      return taken;
    taken.push_back(take(*next));
  }
}

} // namespace anoa
