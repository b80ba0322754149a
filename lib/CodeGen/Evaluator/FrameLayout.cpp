#include "FrameLayout.h"

namespace anoa {

FrameLayout::FrameLayout(const EvaluatorText& text, RuleId rule) : text(text), rule(rule) {
  forEachEvent(text.plan.events[rule], [&](const PathEvent& event) { noteUses(event); });
  addMembers();
}

void FrameLayout::noteUses(const PathEvent& event) {
  const Equations& equations = text.equations;
  if (event.kind == PathEvent::Kind::Symbol && event.symbol.isRule()) {
    unsigned pass = text.plan.sweep->passOfVisit[event.place];
    passes = std::max(passes, pass + 1);
    for (VariableId variable : equations.places[event.place].variables)
      if (equations.variables[variable].attribute)
        uses[variable].passes.insert(pass);
  }
  if (event.kind != PathEvent::Kind::Run)
    return;
  unsigned pass = text.plan.sweep->passOfStatement[event.step.statement];
  passes = std::max(passes, pass + 1);
  for (auto [index, access] :
       llvm::enumerate(equations.statements[event.step.statement].accesses)) {
    Use& use = uses[access.variable];
    use.passes.insert(pass);
    if (access.writes)
      (event.shares ? use.isShared : use.isFilled) = true;
    // A match is there to be had in any pass, but only once that pass has come to it.
    if (!equations.variables[access.variable].attribute && event.step.ahead & accessBit(index))
      use.passes.insert(0);
  }
}

bool FrameLayout::isInLoop(PlaceId place) const {
  const Equations& equations = text.equations;
  if (!text.grammar.rules[rule].body)
    return true;
  for (ExprId id = equations.places[place].symbols.front(); id; id = equations.parentOf[id])
    if (const Expr& expr = text.grammar.exprs[id];
        expr.kind == Expr::Kind::Separated || (expr.kind == Expr::Kind::Repeat && expr.max > 1))
      return true;
  return false;
}

void FrameLayout::addMembers() {
  const Equations& equations = text.equations;
  PlaceId left = equations.paths[rule].leftSide;
  for (AttributeId attribute : attributesOfRule(text.grammar, rule)) {
    if (VariableId variable = equations.variableOf(left, attribute))
      uses[variable].member = members.size();
    members.push_back(
        {ownMember(text.names, attribute),
         text.grammar.attributes[attribute].isInherited ? Storage::Address : Storage::Slot,
         attribute});
  }

  std::map<ExprId, std::vector<VariableId>> byAlternative;
  for (auto& [id, use] : uses) {
    const Variable& variable = equations.variables[id];
    if (variable.place != left) {
      byAlternative[alternativeOf(text.grammar, equations, variable.place)].push_back(id);
    } else if (variable.kind == Variable::Kind::Local) {
      use.member = members.size();
      members.push_back({"local_" + text.names.attributes[variable.attribute], Storage::Slot,
                         variable.attribute});
    }
  }

  using Shape = std::tuple<Storage, AttributeId, bool>;
  std::map<Shape, std::vector<size_t>> shared;
  for (const auto& [alternative, variables] : byAlternative) {
    // One value of a round may point to another, so they are all kept, or none.
    std::set<unsigned> loopPasses;
    for (VariableId id : variables)
      if (isInLoop(equations.variables[id].place))
        loopPasses.insert(uses[id].passes.begin(), uses[id].passes.end());
    std::map<Shape, size_t> taken;
    for (VariableId id : variables) {
      const Variable& variable = equations.variables[id];
      Use& use = uses[id];
      Storage storage = !variable.attribute ? Storage::Node
                        : !use.isShared     ? Storage::Slot
                        : use.isFilled      ? Storage::Value
                                            : Storage::Address;
      bool hasRounds = loopPasses.size() > 1 && isInLoop(variable.place);
      Shape shape{storage, variable.attribute, hasRounds};
      if (taken[shape] == shared[shape].size()) {
        shared[shape].push_back(members.size());
        members.push_back(
            {fmt::format("child{}_{}", members.size(),
                         variable.attribute ? text.names.attributes[variable.attribute] : "text"),
             storage, variable.attribute, hasRounds});
      }
      use.member = shared[shape][taken[shape]++];
    }
  }
}

void FrameLayout::write(CodeWriter& out) const {
  out.open("struct {} : anoa::rt::Frame", typeName(text.names, rule));
  for (const Member& member : members) {
    std::string type = "const anoa::rt::TreeNode*";
    if (member.storage == Storage::Address)
      type = fmt::format("anoa::rt::Referent<{}>*", text.names.types[member.attribute]);
    else if (member.storage != Storage::Node)
      type = fmt::format("anoa::rt::{}<{}>", member.storage == Storage::Slot ? "Slot" : "Value",
                         text.names.types[member.attribute]);
    out.line("{} {};", member.hasRounds ? "anoa::rt::Rounds<" + type + ">" : type, member.name);
  }
  out.close(";");
}

std::string FrameLayout::holder(VariableId id) const {
  const Variable& variable = text.equations.variables[id];
  if (!variable.attribute && text.equations.places[variable.place].isLeftSide())
    return "frame.node";
  const Member& member = memberOf(id);
  return fmt::format("frame.{}{}", member.name, member.hasRounds ? ".now()" : "");
}

bool FrameLayout::isUsed(VariableId variable, unsigned pass) const {
  auto found = uses.find(variable);
  return found != uses.end() && found->second.passes.contains(pass);
}

} // namespace anoa
