#include "LayoutFacts.h"

#include "llvm/ADT/BitVector.h"

namespace anoa {
namespace {

/// Moves one definition, with what comes along, in front of the item `symbol`.
class Hoister {
public:
  Hoister(const LayoutFacts& facts, ExprId sequence, const SequenceItems& items, size_t symbol)
      : facts(facts), equations(facts.equations), sequence(sequence), items(items), symbol(symbol),
        moves(items.size()) {}

  SequenceItems run(size_t definition) {
    if (!addMoves(definition, false))
      return items;
    for (size_t earlier = items.size(); earlier-- > symbol;)
      if (items[earlier].statement && !moves.test(earlier) && shouldComeAlong(earlier))
        addMoves(earlier, true);
    SequenceItems reordered(items.begin(), items.begin() + symbol);
    for (bool moved : {true, false})
      for (size_t i = symbol; i < items.size(); ++i)
        if (moves.test(i) == moved)
          reordered.push_back(items[i]);
    return reordered;
  }

private:
  const Statement& statementAt(size_t index) const { return facts.statementOf(items[index]); }
  llvm::ArrayRef<SequenceItem> passed() const { return llvm::ArrayRef(items).drop_front(symbol); }

  /// A statement follows the later ones of its block unless it is proved independent of them.
  bool shouldComeAlong(size_t index) const {
    const Statement& earlier = statementAt(index);
    return llvm::any_of(moves.set_bits(), [&](size_t i) {
      const Statement& later = statementAt(i);
      if (i < index || !earlier.block || later.block != earlier.block)
        return false;
      bool sharesValue = llvm::any_of(earlier.accesses, [&](const Access& access) {
        return equations.variables[access.variable].attribute && later.accessTo(access.variable);
      });
      return earlier.traits.guards || (earlier.traits.isOpaque && later.traits.isOpaque) ||
             (sharesValue && (!earlier.traits.isEffect || later.traits.computes));
    });
  }

  bool definesWhatItReads(const Statement& definition, const Statement& reader) const {
    return llvm::any_of(definition.accesses, [&](const Access& write) {
      return write.writes && reader.accessTo(write.variable) && facts.hasOneValue(write.variable);
    });
  }

  /// Whether it reads what is known only once the symbols that it would pass have been matched.
  bool needsMatch(const Access& access) const {
    const Variable& variable = equations.variables[access.variable];
    if (equations.occurrences[variable.occurrence].isLeftSide())
      return variable.kind == Variable::Kind::Match ||
             (variable.kind == Variable::Kind::Defined && !facts.isWritten(access.variable));
    return variable.kind != Variable::Kind::Defined &&
           llvm::any_of(passed(), [&](const SequenceItem& item) {
             return facts.holds(item, variable.occurrence);
           });
  }

  /// Whether the old value that it uses may come from later: a final value, or an implied copy.
  bool mayNeedLaterValue(const Access& access, size_t index) const {
    VariableId id = access.variable;
    if (equations.variables[id].kind != Variable::Kind::Defined ||
        (access.writes && !access.updates()))
      return false;
    auto defines = [&](const SequenceItem& item) {
      const Access* write = item.statement ? facts.statementOf(item).accessTo(id) : nullptr;
      return write && write->writes && !write->updates();
    };
    auto isSource = [&](const SequenceItem& item) { return facts.mayBeCopied(item, id); };
    if (facts.anyBefore(sequence, index, defines))
      return false;
    return !access.writes || llvm::any_of(passed(), isSource) ||
           !facts.anyBefore(sequence, symbol, isSource);
  }

  bool canMove(size_t index, bool isOptional) const {
    const Statement& moving = statementAt(index);
    return !moving.traits.isOutput && llvm::none_of(moving.accesses, [&](const Access& access) {
      return needsMatch(access) || (isOptional && mayNeedLaterValue(access, index));
    });
  }

  /// An effect passes those of a child only to stay ahead of the rest of its block.
  bool passesEffect(const Statement& moving, const SequenceItem& other, bool isOptional) const {
    if (!moving.traits.isEffect ||
        (other.statement && facts.statementOf(other).block == moving.block))
      return false;
    return isOptional ? facts.hasStatement(other, [](auto& each) { return each.traits.isEffect; })
                      : facts.traitsOf(other).isEffect;
  }

  /// Adds the statement at `at` to `moves`, with all that must go with it. Changes nothing, and is
  /// false, if one of them cannot.
  bool addMoves(size_t at, bool isOptional) {
    llvm::BitVector wanted = moves;
    wanted.set(at);
    for (llvm::SmallVector<size_t> work{at}; !work.empty();) {
      size_t from = work.pop_back_val();
      const Statement& moving = statementAt(from);
      if (!canMove(from, isOptional))
        return false;
      for (size_t i = symbol; i < items.size(); ++i) {
        if (wanted.test(i))
          continue;
        bool isNeeded = i < from ? facts.mustKeepPlaces(items[i], items[from])
                                 : items[i].statement && definesWhatItReads(statementAt(i), moving);
        if (i < from && ((isNeeded && items[i].expr) || passesEffect(moving, items[i], isOptional)))
          return false;
        if (isNeeded || (i < from && items[i].statement && moving.traits.isEffect &&
                         statementAt(i).traits.isEffect)) {
          wanted.set(i);
          work.push_back(i);
        }
      }
    }
    moves = std::move(wanted);
    return true;
  }

  const LayoutFacts& facts;
  const Equations& equations;
  ExprId sequence;
  const SequenceItems& items;
  size_t symbol;
  llvm::BitVector moves;
};

/// The first item that inherits what the statement at `at` writes, or `at`.
size_t firstInheritor(const LayoutFacts& facts, const SequenceItems& items, size_t at) {
  for (size_t i = 0; i < at; ++i)
    for (const Access& access : facts.statementOf(items[at]).accesses) {
      const Variable& variable = facts.equations.variables[access.variable];
      if (access.writes && variable.kind == Variable::Kind::Defined &&
          facts.holds(items[i], variable.occurrence))
        return i;
    }
  return at;
}

} // namespace

void hoistDefinitions(const LayoutFacts& facts, ExprId sequence, SequenceItems& items) {
  for (size_t at = 0; at < items.size(); ++at)
    if (items[at].statement)
      if (size_t symbol = firstInheritor(facts, items, at); symbol < at)
        items = Hoister(facts, sequence, items, symbol).run(at);
}

} // namespace anoa
