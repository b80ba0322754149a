#include "Opacity.h"

#include "Library.h"

namespace anoa {
namespace {

class OpacityFinder {
public:
  OpacityFinder(const Equations& equations, const OutsideState& outside,
                const StatementTokens& tokens, const Mentions& mentions, Usage& usage)
      : equations(equations), outside(outside), surroundings(outside.surroundings), tokens(tokens),
        code(tokens.outline), mentions(mentions), usage(usage) {}

  Opacity run(bool isCopy) {
    bool isAmongValues = hasOnlyValues();
    usage.traits.isOpaque = usage.traits.isEffect || !(isAmongValues || isCopy || isEmptyValue());
    usage.traits.computes = !isCopy;
    for (const Reference& reference : mentions.references)
      found.touches.push_back(reference.kind == Reference::Kind::Attribute
                                  ? touchAttribute(reference, isAmongValues, isCopy)
                                  : Touch());
    for (const LocalUse& use : mentions.locals)
      for (size_t name : use.local.variable ? use.mentions : std::vector<size_t>())
        note(use.access,
             touchOf(surroundings, {&code, name, name + 1}, use.local.type, isAmongValues));
    if (!isCopy)
      noteLoansToTargets();
    noteOutsideState();
    found.hasIdentity =
        tokens.group.declaration || llvm::any_of(llvm::seq(tokens.begin(), tokens.end()),
                                                 [&](size_t i) { return givesIdentity(i); });
    return std::move(found);
  }

private:
  const Variable& variableOf(const Access& access) const {
    return equations.variables[access.variable];
  }
  const TypeFacts& typeOf(const Reference& reference) const {
    return surroundings.factsOf(variableOf(usage.accesses[reference.access]).attribute);
  }
  bool isLocal(size_t index) const {
    return mentions.localAt(index) || startsReport(tokens, index) ||
           (tokens.isOwnLocal(index) && code.text(index - 1) != "::" &&
            !code.comesFromOutside(index, tokens.begin()));
  }

  bool hasOnlyValues() const {
    auto isHarmless = [&](size_t i) {
      const SharedLocal* shared = mentions.localAt(i);
      return shared ? shared->type.isSelfContained()
                    : isLocal(i) || outside.isFixedParameter(code.text(i));
    };
    return isStateless(surroundings, tokens.range(), isHarmless) &&
           llvm::none_of(llvm::seq(tokens.begin(), tokens.end()),
                         [&](size_t i) { return surroundings.overloads(code.text(i)); }) &&
           llvm::all_of(mentions.references, [&](const Reference& reference) {
             return reference.kind != Reference::Kind::Attribute ||
                    typeOf(reference).isSelfContained();
           });
  }

  /// `$$.items = {};` or `$$.next = nullptr;`, which run no code of the user's.
  bool isEmptyValue() const {
    if (mentions.references.size() != 1 || usage.assignments.size() != 1 ||
        tokens.group.statements.size() != 1)
      return false;
    const Reference& target = mentions.references.front();
    std::string value = code.spell(target.end + 1, tokens.end() - 1);
    const CodeRange& type = surroundings.typeOf(variableOf(usage.accesses.front()).attribute);
    bool isLibrary = type.code->text(0) == "std" &&
                     !type.code->isOneOf(2, {"pair", "tuple", "array", "variant"});
    return (value == "{}" || value == "nullptr") && (typeOf(target).isScalar() || isLibrary);
  }

  void note(unsigned index, const Touch& touch) {
    Access& access = usage.accesses[index];
    access.mayChange |= touch.mayChange;
    access.mayEscape |= touch.mayEscape;
    access.lends |= touch.lends;
  }

  Touch touchAttribute(const Reference& reference, bool isAmongValues, bool isCopy) {
    Touch touch = touchOf(surroundings, {&code, reference.begin, reference.end}, typeOf(reference),
                          isAmongValues);
    // What is changed through a pointer is not the attribute.
    if (!usage.isTarget(reference) && code.text(reference.begin - 1) == "*" &&
        typeOf(reference).kind == TypeFacts::Kind::Pointer)
      touch = {};
    if (isCopy || (usage.isTarget(reference) && !touch.lends))
      touch.mayEscape = false;
    // A macro may do with its argument whatever the text does not show.
    if (isInMacro(surroundings, tokens, reference.begin))
      touch = {true, true, touch.lends};
    note(reference.access, touch);
    return touch;
  }

  /// Whether a value of `target` may point into one of `source` that a statement computes it from.
  bool mayPointInto(const Access& target, const Access& source) const {
    const Variable& to = variableOf(target);
    const Variable& from = variableOf(source);
    if (to.isCppLocal())
      return !target.reads && source.mayEscape;
    const TypeFacts& type = surroundings.factsOf(to.attribute);
    if (equations.attributes[to.attribute].type.text ==
        equations.attributes[from.attribute].type.text)
      return false;
    bool mayHaveText = from.isCppLocal() || !surroundings.factsOf(from.attribute).isScalar();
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

  /// A name that the spec does not declare is a variable if something changes it or calls on it.
  void noteUnknownVariable(size_t i, llvm::StringMap<bool>& variables) const {
    if (surroundings.find(code.text(i)) || code.isOneOf(i + 1, {"(", "::", "<", "{"}) ||
        code.isName(i + 1) || library::isStateless(code.text(i)))
      return;
    variables[code.text(i)] |= isVisiblyChanged({&code, i, i + 1}) ||
                               (code.isOneOf(i + 1, {".", "->"}) && code.text(i + 3) == "(" &&
                                library::memberNamed(code.text(i + 2)) == library::Member::Changes);
  }

  /// `$x.types = &types;`, or the same with a pointer or a reference.
  bool givesScannerState(const PlainAssignment& assignment) const {
    size_t value = assignment.target.end + 1;
    bool isAddress = code.text(value) == "&";
    return !typeOf(assignment.target).isSelfContained() && !isLocal(value + isAddress) &&
           (isAddress || value + 1 == assignment.semicolon) &&
           outside.isReachedByAction(code.text(value + isAddress));
  }

  void noteOutsideState() {
    llvm::StringSet<> freeNames;
    llvm::StringMap<bool> unknown;
    for (size_t i = tokens.begin(); i < tokens.end(); ++i) {
      if (!code.isFreeName(i) || code.isInStd(i) || isLocal(i))
        continue;
      freeNames.insert(code.text(i));
      noteUnknownVariable(i, unknown);
      usage.traits.namesScannerState |=
          code.text(i - 1) != "::" && outside.isInAction(code.text(i));
    }
    Reach reach;
    addReach(reach, surroundings, tokens.range(), [&](size_t i) { return isLocal(i); });
    // The member functions of a type are reached through its values.
    for (const Access& access : usage.accesses)
      if (const Variable& variable = variableOf(access);
          usage.traits.isOpaque && variable.attribute && !variable.isCppLocal())
        addReach(reach, surroundings, surroundings.typeOf(variable.attribute),
                 [](size_t) { return false; });
    outside.noteSharing(reach, usage.traits);
    for (const PlainAssignment& assignment : usage.assignments)
      usage.accesses[assignment.target.access].holdsScannerState |= givesScannerState(assignment);
    for (const auto& [name, use] : reach.variables)
      found.named.push_back({name.str(), use.mayChange, freeNames.contains(name)});
    for (const auto& [name, mayChange] : unknown)
      found.named.push_back({name.str(), mayChange, true});
    std::ranges::sort(found.named, {}, &NamedVariable::name);
  }

  static bool isUniqueWord(const CppText& text, size_t index) {
    return text.isOneOf(index, {"static", "thread_local", "__LINE__", "__COUNTER__", "assert"});
  }

  bool givesIdentity(size_t index) const {
    if (isUniqueWord(code, index))
      return true;
    if (!code.isFreeName(index) || !surroundings.mayBeMacro(code, index))
      return false;
    const Entity* macro = surroundings.find(code.text(index));
    if (!macro)
      return code.text(index + 1) == "(";
    const CppText& body = *macro->code.front().code;
    return llvm::any_of(llvm::seq<size_t>(1, body.size()), [&](size_t i) {
      return isUniqueWord(body, i) ||
             (body.text(i + 1) == "(" && body.isFreeName(i) && surroundings.mayBeMacro(body, i));
    });
  }

  const Equations& equations;
  const OutsideState& outside;
  const Surroundings& surroundings;
  const StatementTokens& tokens;
  const CppOutline& code;
  const Mentions& mentions;
  Usage& usage;
  Opacity found;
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

Opacity findOpacity(const Equations& equations, const OutsideState& outside,
                    const StatementTokens& tokens, const Mentions& mentions, bool isCopy,
                    Usage& usage) {
  return OpacityFinder(equations, outside, tokens, mentions, usage).run(isCopy);
}

} // namespace anoa
