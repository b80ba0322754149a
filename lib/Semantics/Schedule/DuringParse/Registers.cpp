#include "Registers.h"

#include "anoa/Support/CppNames.h"

#include <map>
#include <set>

namespace anoa {
namespace {

/// For each occurrence, the first of the twins that it shares registers with. Occurrences that are
/// visible at the same time never share.
IdVector<OccurrenceId, OccurrenceId> mergeTwins(const Equations& equations) {
  IdVector<OccurrenceId, OccurrenceId> leader;
  IdVector<OccurrenceId, std::vector<OccurrenceId>> members;
  for (OccurrenceId occurrence : equations.occurrences.ids()) {
    leader.push_back(occurrence);
    members.push_back({occurrence});
  }
  for (const RulePaths& paths : equations.paths) {
    for (auto [first, second] : paths.twins) {
      OccurrenceId kept = std::min(leader[first], leader[second]);
      OccurrenceId merged = std::max(leader[first], leader[second]);
      bool overlap = llvm::any_of(members[kept], [&](OccurrenceId a) {
        return llvm::any_of(members[merged], [&](OccurrenceId b) {
          return equations.encloses(a, b) || equations.encloses(b, a);
        });
      });
      if (overlap)
        continue;
      for (OccurrenceId occurrence : std::exchange(members[merged], {})) {
        leader[occurrence] = kept;
        members[kept].push_back(occurrence);
      }
    }
  }
  return leader;
}

Register::Home homeOf(const Equations& equations, const Variable& variable) {
  if (!equations.occurrences[variable.occurrence].isLeftSide())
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
           !equations.occurrences[variable.occurrence].isLeftSide() && writes[id].size() == 1 &&
           !writes[id].front().second->updates();
  };
  IdVector<VariableId, VariableId> source;
  for (VariableId id : equations.variables.ids()) {
    source.push_back(id);
    if (!isInheritedOnce(id) || !writes[id].front().first->isCopy)
      continue;
    VariableId from = writes[id].front().first->accesses[1].variable;
    if ((writes[from].empty() || isInheritedOnce(from)) &&
        equations.encloses(equations.variables[from].occurrence,
                           equations.variables[id].occurrence))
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
  IdVector<OccurrenceId, OccurrenceId> leader = mergeTwins(equations);
  RegisterMap map;
  map.filled.resize(equations.occurrences.size());
  std::map<std::tuple<OccurrenceId, Variable::Kind, AttributeId>, RegisterId> registers;
  std::set<std::pair<RuleId, std::string>> names;

  for (const Variable& variable : equations.variables) {
    RegisterId& id = registers[{leader[variable.occurrence], variable.kind, variable.attribute}];
    if (!id) {
      const Occurrence& occurrence = equations.occurrences[variable.occurrence];
      std::string name = cppIdentifier(
          fmt::format("{}_{}", occurrence.isLeftSide() ? "own" : occurrence.name,
                      variable.attribute ? equations.attributes[variable.attribute].name : "text"));
      // The number keeps it apart from every other name in generated code.
      unsigned number = 1;
      while (!names.emplace(occurrence.rule, fmt::format("{}{}", name, number)).second)
        ++number;
      id = machines.registers.add(
          {homeOf(equations, variable), fmt::format("{}{}", name, number), variable.attribute});
      machines.rules[occurrence.rule].registers.push_back(id);
      if (variable.kind == Variable::Kind::Given || variable.kind == Variable::Kind::Match)
        map.filled[leader[variable.occurrence]].push_back(id);
    }
    map.own.push_back(id);
  }
  for (OccurrenceId occurrence : equations.occurrences.ids())
    if (leader[occurrence] != occurrence)
      map.filled[occurrence] = map.filled[leader[occurrence]];
  for (VariableId source : findAliases(equations))
    map.shared.push_back(map.own[source]);

  map.isRead.resize(equations.variables.size());
  for (const Statement& statement : equations.statements)
    for (const Access& access : statement.accesses) {
      map.isRead[access.variable] = map.isRead[access.variable] || access.reads;
      if (access.mayEscape || equations.variables[access.variable].isCppLocal()) {
        Register& held = machines.registers[map.shared[access.variable]];
        held.outlivesMarker = held.home == Register::Home::Own;
      }
    }

  for (RuleId rule : grammar.rules.ids())
    for (AttributeId attribute : grammar.rules[rule].synthesized)
      machines.rules[rule].results.push_back(
          map.own[equations.variableOf(equations.paths[rule].leftSide, attribute)]);
  return map;
}

} // namespace anoa
