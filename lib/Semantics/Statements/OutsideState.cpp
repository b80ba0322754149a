#include "OutsideState.h"

#include "CppStatements.h"
#include "anoa/Support/CppNames.h"

namespace anoa {

namespace {

bool isUnqualified(const CppText& code, size_t index) {
  return code.isFreeName(index) && code.text(index - 1) != "::" && code.text(index) != "std";
}

} // namespace

OutsideState::OutsideState(const Grammar& grammar,
                           const IdVector<AttributeId, Attribute>& attributes)
    : surroundings(grammar, attributes) {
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
  bool hadUnseen = std::exchange(scanner.callsUnseen, false);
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
  decidesUnseen |=
      scanner.callsUnseen && llvm::any_of(llvm::seq(code.size()), [&](size_t i) {
        return code.isFreeName(i) && code.isOneOf(i, {"become", "emit", "push", "pop", "take"});
      });
  scanner.callsUnseen |= hadUnseen;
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

bool OutsideState::hasGlobal(const Reach& reach) const {
  return llvm::any_of(reach.variables, [&](const auto& variable) {
    const Entity* entity = surroundings.find(variable.getKey());
    if (entity && entity->kind == Entity::Kind::Parameter)
      return false;
    return variable.getValue().mayChange || (entity && !entity->type.seemsReadOnly());
  });
}

void OutsideState::noteSharing(const Reach& reach, Traits& traits) const {
  for (const auto& [name, use] : reach.variables) {
    auto action = scanner.variables.find(name);
    if (action == scanner.variables.end())
      continue;
    traits.feedsScanner |= use.mayChange || action->second.mayChange;
    traits.steersScanner |= use.mayChange && action->second.isRead;
    traits.maySteerUnseen |= traits.isEffect && use.mayChangeUnseen && action->second.isRead;
  }
  // Code that the spec does not show can reach any global, but no parameter.
  bool mayReachGlobal = reach.callsUnseen || hasGlobal(reach);
  traits.feedsScanner |=
      (scanner.callsUnseen && mayReachGlobal) || (reach.callsUnseen && hasGlobal(scanner));
  traits.maySteerUnseen |= traits.isEffect && decidesUnseen && mayReachGlobal;
}

std::vector<NamedVariable> OutsideState::follow(const Equations& equations,
                                                const StatementTokens& tokens,
                                                const Mentions& mentions, Usage& usage) const {
  const CppOutline& code = tokens.outline;
  auto isLocal = [&](size_t i) { return mentions.isLocal(tokens, i); };
  llvm::StringSet<> direct;
  for (size_t i = tokens.begin(); i < tokens.end(); ++i) {
    if (!code.isFreeName(i) || isLocal(i))
      continue;
    direct.insert(code.text(i));
    usage.traits.namesScannerState |= isUnqualified(code, i) && scannerNames.contains(code.text(i));
  }
  Reach reach;
  addReach(reach, surroundings, tokens.range(), isLocal);
  // The member functions of a type are reached through its values.
  for (const Access& access : usage.accesses)
    if (const Variable& variable = equations.variables[access.variable];
        usage.traits.isOpaque && variable.attribute && !variable.isCppLocal())
      addReach(reach, surroundings, surroundings.typeOf(variable.attribute), [&](size_t i) {
        return !surroundings.find(surroundings.typeOf(variable.attribute).code->text(i));
      });
  noteSharing(reach, usage.traits);

  // `$x.types = &types;`, or the same with a pointer or a reference.
  for (const PlainAssignment& assignment : usage.assignments) {
    Access& target = usage.accesses[assignment.target.access];
    bool isAddress = code.text(assignment.target.end + 1) == "&";
    size_t name = assignment.target.end + 1 + isAddress;
    const Entity* source = surroundings.find(code.text(name));
    target.holdsScannerState |=
        !(source && source->type.seemsReadOnly()) &&
        !surroundings.factsOf(equations.variables[target.variable].attribute).isSelfContained() &&
        !isLocal(name) && scanner.variables.contains(code.text(name)) &&
        (isAddress || (name + 1 == assignment.semicolon && source));
  }
  std::vector<NamedVariable> named;
  for (const auto& [name, use] : reach.variables)
    named.push_back({name.str(), use.mayChange, direct.contains(name)});
  std::ranges::sort(named, {}, &NamedVariable::name);
  return named;
}

} // namespace anoa
