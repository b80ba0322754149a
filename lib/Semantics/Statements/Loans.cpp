#include "Loans.h"

namespace anoa {
namespace {

class LoanFinder {
public:
  LoanFinder(const Equations& equations, const Surroundings& surroundings,
             const StatementTokens& tokens, const Mentions& mentions, Usage& usage)
      : equations(equations), surroundings(surroundings), tokens(tokens), code(tokens.outline),
        mentions(mentions), usage(usage) {}

  std::vector<Touch> run(bool isAmongValues, bool isCopy) {
    std::vector<Touch> touches;
    touches.reserve(mentions.references.size());
    for (const Reference& reference : mentions.references)
      touches.push_back(reference.kind == Reference::Kind::Attribute
                            ? touchAttribute(reference, isAmongValues, isCopy)
                            : Touch());
    for (const LocalUse& use : mentions.locals)
      for (size_t name : use.local.variable ? use.mentions : std::vector<size_t>())
        note(use.access,
             touchOf(surroundings, {&code, name, name + 1}, use.local.type, isAmongValues));
    if (!isCopy)
      noteLoansToTargets();
    return touches;
  }

private:
  const Variable& variableOf(const Access& access) const {
    return equations.variables[access.variable];
  }

  void note(unsigned index, const Touch& touch) {
    Access& access = usage.accesses[index];
    access.mayChange |= touch.mayChange;
    access.mayEscape |= touch.mayEscape;
    access.lends |= touch.lends;
  }

  /// Of the local that a simple statement declares or begins with; none if there is none.
  std::optional<TypeFacts> holderIn(const CppStatement& leaf) const {
    const CppStatement* declaration = &leaf;
    if (leaf.declared.empty()) {
      if (const VisibleLocal* shared = mentions.localAt(leaf.begin))
        return shared->type;
      std::optional<size_t> name = code.declarationOf(leaf.begin, tokens.begin());
      if (!name)
        return std::nullopt;
      declaration = tokens.leafOf(*name);
    }
    if (!declaration || declaration->declared.empty())
      return TypeFacts();
    return surroundings.factsOf({&code, declaration->begin, declaration->declared.front()});
  }

  /// Whether a local may point into the value afterwards.
  bool isHeld(const Reference& reference, const TypeFacts& type, const Touch& touch) const {
    const CppStatement* leaf = tokens.leafOf(reference.begin);
    std::optional<TypeFacts> holder = leaf && !touch.isConsumed ? holderIn(*leaf) : std::nullopt;
    if (!holder || type.kind == TypeFacts::Kind::Pointer)
      return false;
    bool isPlainCopy = code.text(reference.begin - 3) == "auto" &&
                       code.text(reference.begin - 1) == "=" && code.text(reference.end) == ";";
    if (holder->isReference || holder->isSelfContained() || isPlainCopy)
      return holder->isReference || (holder->hasView && !type.isScalar());
    return touch.mayEscape || !type.isScalar();
  }

  Touch touchAttribute(const Reference& reference, bool isAmongValues, bool isCopy) {
    const TypeFacts& type =
        surroundings.factsOf(variableOf(usage.accesses[reference.access]).attribute);
    Touch touch =
        touchOf(surroundings, {&code, reference.begin, reference.end}, type, isAmongValues);
    // What is changed through a pointer is not the attribute.
    if (!usage.isTarget(reference) && code.text(reference.begin - 1) == "*" &&
        type.kind == TypeFacts::Kind::Pointer)
      touch = {};
    if (isCopy || (usage.isTarget(reference) && !touch.lends))
      touch.mayEscape = false;
    // A macro may do with its argument whatever the text does not show.
    if (isInMacro(surroundings, tokens, reference.begin))
      touch = {true, true, touch.lends};
    touch.isHeld = isHeld(reference, type, touch);
    note(reference.access, touch);
    // A shared local outlives the statement.
    if (touch.isHeld &&
        (tokens.group.declaration || mentions.localAt(tokens.leafOf(reference.begin)->begin)))
      note(reference.access, {.mayEscape = true, .lends = true});
    return touch;
  }

  /// Whether a value of `target` may point into one of `source` that a statement computes it from.
  bool mayPointInto(const Access& target, const Access& source) const {
    const Variable& to = variableOf(target);
    const Variable& from = variableOf(source);
    if (to.isCppLocal())
      return from.isCppLocal() && !target.reads && source.mayEscape;
    const TypeFacts& type = surroundings.factsOf(to.attribute);
    if (equations.attributes[to.attribute].type.text ==
        equations.attributes[from.attribute].type.text)
      return false;
    const Collection* collection = equations.collectionOf(source.variable);
    bool mayHaveText = collection
                           ? collection->part == Collection::Part::Attribute
                           : from.isCppLocal() || !surroundings.factsOf(from.attribute).isScalar();
    if (type.isReference || (type.hasView && mayHaveText))
      return true;
    return source.mayEscape &&
           (type.kind == TypeFacts::Kind::Pointer ||
            (!type.isSelfContained() && equations.attributes[to.attribute].isInherited));
  }

  void noteLoansToTargets() {
    for (Access& source : usage.accesses)
      for (const Access& target : usage.accesses)
        if (&source != &target && target.writes && variableOf(source).attribute &&
            mayPointInto(target, source))
          source.lends = source.mayEscape = true;
  }

  const Equations& equations;
  const Surroundings& surroundings;
  const StatementTokens& tokens;
  const CppOutline& code;
  const Mentions& mentions;
  Usage& usage;
};

} // namespace

bool isInMacro(const Surroundings& surroundings, const StatementTokens& tokens, size_t index) {
  const CppOutline& code = tokens.outline;
  for (size_t open = code.enclosing(index); open < code.size(); open = code.enclosing(open))
    if (code.text(open) == "(" && code.isFreeName(open - 1) &&
        surroundings.mayBeMacro(code, open - 1))
      return true;
  return false;
}

std::vector<Touch> findTouches(const Equations& equations, const Surroundings& surroundings,
                               const StatementTokens& tokens, const Mentions& mentions,
                               bool isAmongValues, bool isCopy, Usage& usage) {
  return LoanFinder(equations, surroundings, tokens, mentions, usage).run(isAmongValues, isCopy);
}

} // namespace anoa
