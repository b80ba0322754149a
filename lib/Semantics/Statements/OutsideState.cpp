#include "OutsideState.h"

#include "CppStatements.h"
#include "anoa/Support/CppNames.h"

namespace anoa {

namespace {

bool isUnqualified(const CppText& code, size_t index) {
  return code.isFreeName(index) && code.text(index - 1) != "::" && code.text(index) != "std";
}

} // namespace

OutsideState::OutsideState(const Grammar& grammar) : surroundings(grammar) {
  llvm::StringSet<> globals;
  for (const Parameter& parameter : grammar.parameters)
    globals.insert(cppIdentifier(parameter.name));
  for (const Code& declarations :
       llvm::concat<const Code>(grammar.headerCode, grammar.sourceCode)) {
    CppText code(declarations.text);
    for (size_t i = 0; i < code.size(); ++i)
      if (isUnqualified(code, i))
        globals.insert(code.text(i));
  }
  for (const Pattern& pattern : grammar.patterns)
    if (pattern.action)
      readAction(*pattern.action, globals);
  for (const Expr& expr : grammar.exprs)
    if (expr.kind == Expr::Kind::Block && !grammar.parameters.empty())
      noteChangedParameters(CppText(expr.code.text));
}

void OutsideState::readAction(const Code& action, const llvm::StringSet<>& globals) {
  Diagnostics ignored;
  CppText code(action.text);
  std::optional<CppOutline> outline = outlineBlock(action, ignored);
  auto isLocal = [&](size_t i) {
    return outline && outline->hasLocal(code.text(i), 0, code.size());
  };
  for (size_t i = 0; i < code.size(); ++i)
    if (isUnqualified(code, i) && !isLocal(i) && globals.contains(code.text(i)))
      scannerNames.insert(code.text(i));
  addReach(scanner, surroundings, {&code, 0, code.size()}, [&](size_t i) {
    // What the runtime gives to an action, and the names of tokens and modes that these take.
    CppText::Words given{"become", "emit",  "push",    "pop",  "take",
                         "rest",   "check", "warning", "Token"};
    size_t call = code.enclosing(i) - 1;
    return isLocal(i) ||
           (!surroundings.find(code.text(i)) &&
            (code.isOneOf(i, given) || code.text(i - 2) == "Token" ||
             (code.isOneOf(call, {"become", "emit", "push"}) && code.text(i + 1) != "(")));
  });
  noteChangedParameters(code);
}

void OutsideState::noteChangedParameters(const CppText& code) {
  for (size_t i = 0; i < code.size(); ++i) {
    const Entity* entity = code.isFreeName(i) ? surroundings.find(code.text(i)) : nullptr;
    if (entity && entity->kind == Entity::Kind::Parameter && mayChangeNamed(surroundings, code, i))
      changedParameters.insert(code.text(i));
  }
}

bool OutsideState::isFixedParameter(llvm::StringRef name) const {
  const Entity* entity = surroundings.find(name);
  return entity && entity->kind == Entity::Kind::Parameter && entity->type.isSelfContained() &&
         !changedParameters.contains(name);
}

void OutsideState::noteSharing(const Reach& reach, Traits& traits) const {
  bool hasGlobal = false;
  for (const auto& [name, use] : reach.variables) {
    hasGlobal |= surroundings.find(name)->kind != Entity::Kind::Parameter;
    auto action = scanner.variables.find(name);
    if (action == scanner.variables.end())
      continue;
    traits.feedsScanner |= use.mayChange || action->second.mayChange;
    traits.steersScanner |= use.mayChange && action->second.isRead;
  }
  bool scannerHasGlobal = llvm::any_of(scanner.variables.keys(), [&](llvm::StringRef name) {
    return surroundings.find(name)->kind != Entity::Kind::Parameter;
  });
  // Code that the spec does not show can reach any global, but no parameter.
  traits.feedsScanner |= (scanner.hasUnseen && (reach.hasUnseen || hasGlobal)) ||
                         (reach.hasUnseen && scannerHasGlobal);
}

} // namespace anoa
