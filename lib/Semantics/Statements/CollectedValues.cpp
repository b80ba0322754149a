#include "CollectedValues.h"

#include "llvm/ADT/SetVector.h"

namespace anoa {
namespace {

/// A container holds neither a reference nor a constant.
std::string storableType(llvm::StringRef type, const TypeFacts& facts) {
  if (facts.isReference)
    return fmt::format("std::remove_reference_t<{}>*", type);
  bool isConst =
      (facts.isConst && facts.kind != TypeFacts::Kind::Pointer) || type.rtrim().ends_with("const");
  return isConst ? fmt::format("std::remove_const_t<{}>", type) : type.str();
}

/// With the type of one element.
Attribute describeValues(const Grammar& grammar, const Surroundings& surroundings,
                         const WantedValues& wanted) {
  auto named = [&](std::string name, std::string type) {
    return Attribute{std::move(name), {std::move(type), wanted.span}, false, wanted.span};
  };
  switch (wanted.part) {
  case Collection::Part::Text: return named("text", "std::string_view");
  case Collection::Part::Number: return named("number", wanted.numberType);
  case Collection::Part::Span: return named("span", "anoa::Span");
  case Collection::Part::Line: return named("line", "std::size_t");
  case Collection::Part::Column: return named("column", "std::size_t");
  case Collection::Part::Attribute: break;
  }
  const Attribute& source = grammar.attributes[wanted.attribute];
  return named(source.name, storableType(source.type.text, surroundings.factsOf(wanted.attribute)));
}

/// Collections of the same values share it, and so can share a register.
AttributeId collectedAttribute(const Grammar& grammar, Attribute wanted, Equations& equations) {
  for (AttributeId id : llvm::drop_begin(equations.attributes.ids(), grammar.attributes.size()))
    if (const Attribute& known = equations.attributes[id];
        known.name == wanted.name && known.type.text == wanted.type.text)
      return id;
  return equations.attributes.add(std::move(wanted));
}

} // namespace

VariableId collectedVariable(const Grammar& grammar, const Surroundings& surroundings, RuleId rule,
                             llvm::StringRef name, const HiddenSymbols& hidden,
                             const WantedValues& wanted, Equations& equations) {
  Attribute values = describeValues(grammar, surroundings, wanted);
  values.type.text =
      fmt::format("std::{}<{}>", hidden.mayBeSeveral ? "vector" : "optional", values.type.text);
  AttributeId attribute = collectedAttribute(grammar, std::move(values), equations);
  for (const Occurrence& known : llvm::reverse(equations.occurrences)) {
    if (!known.collection || known.rule != rule)
      break;
    if (known.scope == hidden.scope && known.symbols == hidden.symbols &&
        known.collection->part == wanted.part &&
        equations.variables[known.variables.front()].attribute == attribute)
      return known.variables.front();
  }

  Collection collection{.part = wanted.part,
                        .isVector = hidden.mayBeSeveral,
                        .numberType = wanted.numberType,
                        .holdsAddresses =
                            wanted.attribute && surroundings.factsOf(wanted.attribute).isReference,
                        .span = wanted.span};
  return addCollection(grammar, {rule, name.str(), hidden.symbols, hidden.scope, {}, collection},
                       attribute, wanted.attribute, equations);
}

VariableId addCollection(const Grammar& grammar, Occurrence occurrence, AttributeId attribute,
                         AttributeId source, Equations& equations) {
  llvm::SmallSetVector<VariableId, 1> sources;
  for (ExprId symbol : occurrence.symbols) {
    OccurrenceId owner = equations.occurrenceOf[symbol];
    sources.insert(source ? attributeVariable(grammar, equations, owner, source)
                          : matchVariable(equations, owner, Variable::Kind::Match));
  }
  occurrence.collection->sources = sources.takeVector();
  occurrence.variables = {VariableId(equations.variables.size())};
  return equations.variables.add(
      {Variable::Kind::Collected, equations.occurrences.add(std::move(occurrence)), attribute});
}

} // namespace anoa
