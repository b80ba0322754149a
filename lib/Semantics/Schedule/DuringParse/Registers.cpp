#include "Registers.h"

#include "anoa/Support/CppNames.h"

#include <map>
#include <set>

namespace anoa {
namespace {

/// For each place, the first of the twins that it shares registers with. Places that are visible
/// at the same time never share.
IdVector<PlaceId, PlaceId> mergeTwins(const Equations& equations) {
  IdVector<PlaceId, PlaceId> leader;
  IdVector<PlaceId, std::vector<PlaceId>> members;
  for (PlaceId place : equations.places.ids()) {
    leader.push_back(place);
    members.push_back({place});
  }
  for (const RulePaths& paths : equations.paths) {
    for (auto [first, second] : paths.twins) {
      PlaceId kept = std::min(leader[first], leader[second]);
      PlaceId merged = std::max(leader[first], leader[second]);
      bool overlap = llvm::any_of(members[kept], [&](PlaceId a) {
        return llvm::any_of(members[merged], [&](PlaceId b) {
          return equations.encloses(a, b) || equations.encloses(b, a);
        });
      });
      if (overlap)
        continue;
      for (PlaceId place : std::exchange(members[merged], {})) {
        leader[place] = kept;
        members[kept].push_back(place);
      }
    }
  }
  return leader;
}

Register::Home homeOf(const Equations& equations, const Variable& variable) {
  if (!equations.places[variable.place].isLeftSide())
    return Register::Home::Own;
  switch (variable.kind) {
  case Variable::Kind::Given: return Register::Home::Caller;
  case Variable::Kind::Match: return Register::Home::Match;
  case Variable::Kind::MatchSoFar: return Register::Home::MatchSoFar;
  default: return Register::Home::Own;
  }
}

/// For each variable, the one whose value it shares, or itself.
IdVector<VariableId, VariableId> findAliases(const Equations& equations) {
  IdVector<VariableId, std::vector<std::pair<const Statement*, const Access*>>> writes(
      equations.variables.size());
  for (const Statement& statement : equations.statements)
    for (const Access& access : statement.accesses)
      if (access.writes)
        writes[access.variable].emplace_back(&statement, &access);

  auto isInheritedOnce = [&](VariableId id) {
    const Variable& variable = equations.variables[id];
    return variable.kind == Variable::Kind::Defined &&
           !equations.places[variable.place].isLeftSide() && writes[id].size() == 1 &&
           !writes[id].front().second->reads;
  };
  IdVector<VariableId, VariableId> source;
  for (VariableId id : equations.variables.ids()) {
    source.push_back(id);
    if (!isInheritedOnce(id) || !writes[id].front().first->isCopy)
      continue;
    VariableId from = writes[id].front().first->accesses[1].variable;
    if ((writes[from].empty() || isInheritedOnce(from)) &&
        equations.encloses(equations.variables[from].place, equations.variables[id].place))
      source[id] = from;
  }
  // Chains end, because the grammar is not circular.
  for (VariableId id : equations.variables.ids())
    for (size_t hops = 0; source[source[id]] != source[id] && hops < source.size(); ++hops)
      source[id] = source[source[id]];
  return source;
}

} // namespace

RegisterMap assignRegisters(const Grammar& grammar, const Equations& equations,
                            AttributedNet& machines) {
  IdVector<PlaceId, PlaceId> leader = mergeTwins(equations);
  RegisterMap map;
  map.filled.resize(equations.places.size());
  std::map<std::tuple<PlaceId, Variable::Kind, AttributeId>, RegisterId> registers;
  std::set<std::pair<RuleId, std::string>> names;

  for (const Variable& variable : equations.variables) {
    RegisterId& id = registers[{leader[variable.place], variable.kind, variable.attribute}];
    if (!id) {
      const Place& place = equations.places[variable.place];
      std::string name = cppIdentifier(
          fmt::format("{}_{}", place.isLeftSide() ? "own" : place.name,
                      variable.attribute ? grammar.attributes[variable.attribute].name : "text"));
      // The number keeps it apart from every other name in generated code.
      unsigned number = 1;
      while (!names.emplace(place.rule, fmt::format("{}{}", name, number)).second)
        ++number;
      id = machines.registers.add(
          {homeOf(equations, variable), fmt::format("{}{}", name, number), variable.attribute});
      machines.rules[place.rule].registers.push_back(id);
      if (variable.kind == Variable::Kind::Given || variable.kind == Variable::Kind::Match)
        map.filled[leader[variable.place]].push_back(id);
    }
    map.own.push_back(id);
  }
  for (PlaceId place : equations.places.ids())
    if (leader[place] != place)
      map.filled[place] = map.filled[leader[place]];
  for (VariableId source : findAliases(equations))
    map.shared.push_back(map.own[source]);

  map.isRead.resize(equations.variables.size());
  for (const Statement& statement : equations.statements)
    for (const Access& access : statement.accesses)
      if (access.reads)
        map.isRead[access.variable] = true;

  for (RuleId rule : grammar.rules.ids())
    for (AttributeId attribute : grammar.rules[rule].synthesized)
      machines.rules[rule].results.push_back(
          map.own[equations.variableOf(equations.paths[rule].leftSide, attribute)]);
  return map;
}

} // namespace anoa
