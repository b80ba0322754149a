// A statement that needs a later value can simply wait for it, as long as what lies between is
// transparent. Only where opaque code has to go first does the order itself change.
#include "LayoutFacts.h"

#include "llvm/ADT/BitVector.h"

namespace anoa {
namespace {

class Sinker {
public:
  Sinker(const LayoutFacts& facts, ExprId sequence, const SequenceItems& items, size_t reader)
      : facts(facts), equations(facts.equations), sequence(sequence), items(items), reader(reader),
        moves(items.size()) {}

  std::optional<SequenceItems> run() {
    for (const Access& access : statementAt(reader).accesses)
      target = std::max(target, sourceOf(access));
    if (target == 0 || !addMoves(reader) ||
        llvm::none_of(moves.set_bits(), [&](size_t i) { return statementAt(i).traits.isOpaque; }))
      return std::nullopt;
    for (size_t later = reader + 1; later < target; ++later)
      if (items[later].statement && !moves.test(later) && shouldComeAlong(later))
        addMoves(later);
    SequenceItems reordered;
    for (bool moved : {false, true})
      for (size_t i = 0; i <= target; ++i)
        if (moves.test(i) == moved)
          reordered.push_back(items[i]);
    llvm::append_range(reordered, llvm::drop_begin(items, target + 1));
    return reordered;
  }

private:
  const Statement& statementAt(size_t index) const { return facts.statementOf(items[index]); }

  /// The last item after the reader that passes the test, or 0.
  size_t lastItem(llvm::function_ref<bool(const SequenceItem&)> test) const {
    for (size_t i = items.size() - 1; i > reader; --i)
      if (test(items[i]))
        return i;
    return 0;
  }

  bool writes(const SequenceItem& item, VariableId variable) const {
    return facts.hasStatement(item, [&](const Statement& statement) {
      const Access* access = statement.accessTo(variable);
      return access && access->writes;
    });
  }

  /// In a loop, a read may see the write of the round before.
  bool repeatsWithin(const Variable& variable) const {
    ExprId scope = equations.occurrences[variable.occurrence].scope;
    for (ExprId id = sequence; id && id != scope; id = equations.parentOf[id])
      if (facts.grammar.exprs[id].kind != Expr::Kind::Sequence && equations.parentOf[id])
        return true;
    return false;
  }

  /// The item with opaque code that the access has to wait for, or 0.
  size_t sourceOf(const Access& access) const {
    VariableId id = access.variable;
    const Variable& variable = equations.variables[id];
    auto isOpaque = [&](const SequenceItem& item) { return facts.traitsOf(item).isOpaque; };
    if (variable.kind == Variable::Kind::Given || variable.kind == Variable::Kind::Collected)
      return lastItem(
          [&](auto& item) { return facts.holds(item, variable.occurrence) && isOpaque(item); });
    auto isWriter = [&](const SequenceItem& item) { return writes(item, id); };
    if (variable.kind != Variable::Kind::Defined || (access.writes && !access.updates()) ||
        repeatsWithin(variable) || facts.anyBefore(sequence, reader, isWriter))
      return 0;
    auto first = std::find_if(items.begin() + reader, items.end(), isWriter);
    bool readsFinal = first != items.end() && first->statement &&
                      !facts.statementOf(*first).accessTo(id)->updates();
    if (!readsFinal)
      return lastItem([&](auto& item) { return facts.mayBeCopied(item, id) && isOpaque(item); });
    size_t last = lastItem(isWriter);
    return std::any_of(items.begin() + reader + 1, items.begin() + last + 1, isOpaque) ? last : 0;
  }

  bool shouldComeAlong(size_t index) const {
    const Statement& later = statementAt(index);
    return llvm::any_of(moves.set_bits(), [&](size_t i) {
      const Statement& earlier = statementAt(i);
      return i < index && later.block == earlier.block &&
             (earlier.traits.guards || (earlier.traits.isOpaque && later.traits.isOpaque));
    });
  }

  /// Whether the symbols of `item` inherit what the statement writes.
  bool feeds(const Statement& statement, const SequenceItem& item) const {
    return llvm::any_of(statement.accesses, [&](const Access& access) {
      const Variable& variable = equations.variables[access.variable];
      return access.writes && variable.kind == Variable::Kind::Defined &&
             facts.holds(item, variable.occurrence);
    });
  }

  /// The reader itself passes the writes of the final values that it waits for.
  bool mustFollow(size_t moving, size_t later) const {
    if (moving != reader)
      return facts.mustKeepPlaces(items[moving], items[later]);
    const Statement& statement = statementAt(reader);
    return facts.anyWithin(items[later], [&](const SequenceItem& inner) {
      if (inner.expr)
        return facts.mustKeepPlaces(items[reader], inner);
      return llvm::any_of(statement.accesses, [&](const Access& ours) {
        const Access* theirs = facts.statementOf(inner).accessTo(ours.variable);
        bool waitsForIt =
            !ours.writes && writes(items[sourceOf(ours)], ours.variable) && sourceOf(ours) != 0;
        return theirs && (ours.writes || theirs->writes) && !waitsForIt;
      });
    });
  }

  /// Adds the statement at `at` to `moves`, with all that must stay behind it. Changes nothing, and
  /// is false, if one of them cannot go.
  bool addMoves(size_t at) {
    llvm::BitVector wanted = moves;
    wanted.set(at);
    for (size_t from = at; from <= target; ++from) {
      if (!wanted.test(from) || moves.test(from))
        continue;
      if (from == target || items[from].expr || statementAt(from).traits.isOutput)
        return false;
      const Statement& moving = statementAt(from);
      for (size_t i = from + 1; i <= target; ++i) {
        bool areEffects = moving.traits.isEffect && facts.traitsOf(items[i]).isEffect;
        if (areEffects || feeds(moving, items[i]) || mustFollow(from, i) ||
            (moving.traits.isEffect && items[i].expr && facts.traitsOf(items[i]).isOpaque))
          wanted.set(i);
      }
    }
    moves = std::move(wanted);
    return true;
  }

  const LayoutFacts& facts;
  const Equations& equations;
  ExprId sequence;
  const SequenceItems& items;
  size_t reader;
  /// The statements go behind this item.
  size_t target = 0;
  llvm::BitVector moves;
};

} // namespace

// From right to left, statements that go to one place keep their order.
void sinkReaders(const LayoutFacts& facts, ExprId sequence, SequenceItems& items) {
  for (size_t at = items.size(); at-- > 0;)
    if (items[at].statement)
      if (std::optional<SequenceItems> reordered = Sinker(facts, sequence, items, at).run())
        items = std::move(*reordered);
}

} // namespace anoa
