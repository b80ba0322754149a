#include "FrameLayout.h"

namespace anoa {

namespace {

std::string ownMemberName(const Names& names, AttributeId attribute) {
  return "own_" + names.attributes[attribute];
}

std::string memberPath(const EvaluatorText& text, RuleId rule, llvm::StringRef frame,
                       llvm::StringRef member) {
  return fmt::format("{}.{}{}", frame, FrameLayout::isKept(text, rule) ? "kept->" : "", member);
}

} // namespace

FrameLayout::FrameLayout(const EvaluatorText& text, RuleId rule) : text(text), rule(rule) {
  forEachOperation(text.plan.operations[rule], [&](const PathOperation& operation) {
    if (operation.kind == PathOperation::Kind::Run)
      noteRun(operation);
    else if (operation.kind == PathOperation::Kind::Symbol && operation.symbol.isRule())
      noteVisits(operation.occurrence, operation.symbol.rule());
  });
  addMembers();
}

std::string FrameLayout::own(const EvaluatorText& text, RuleId rule, llvm::StringRef frame,
                             AttributeId attribute) {
  return memberPath(text, rule, frame, ownMemberName(text.names, attribute));
}

bool FrameLayout::staysInChild(const EvaluatorText& text, RuleId child, VariableId result) {
  const Partition& partition = text.plan.sweep->partition;
  return isKept(text, child) && partition.lastUseByChild[result] > partition.ofVariable[result];
}

void FrameLayout::noteVisits(OccurrenceId occurrence, RuleId child) {
  const SweepPlan& plan = *text.plan.sweep;
  for (unsigned sweep : plan.sweepsOf(child))
    passes.insert(Pass::ofVisit(plan, occurrence, sweep));
  for (VariableId id : text.equations.occurrences[occurrence].variables) {
    const Variable& variable = text.equations.variables[id];
    if (!variable.attribute)
      continue;
    Use& use = uses[id];
    use.passes.insert(Pass::ofVisit(plan, occurrence, plan.partition.ofVariable[id]));
    if (variable.kind == Variable::Kind::Given)
      (staysInChild(text, child, id) ? use.isShared : use.isFilled) = true;
    else
      use.passes.insert(Pass::ofVisit(plan, occurrence, plan.partition.lastUseByChild[id]));
  }
}

void FrameLayout::noteRun(const PathOperation& operation) {
  const Equations& equations = text.equations;
  Pass pass = Pass::ofStatement(*text.plan.sweep, operation.step.statement);
  passes.insert(pass);
  for (auto [index, access] :
       llvm::enumerate(equations.statements[operation.step.statement].accesses)) {
    Use& use = uses[access.variable];
    use.passes.insert(pass);
    if (operation.step.defines & accessBit(index))
      (operation.shares ? use.isShared : use.isFilled) = true;
    // A match is there to be had in any pass, but only once that pass has come to it.
    if (!equations.variables[access.variable].attribute &&
        operation.step.ahead & accessBit(index)) {
      use.passes.insert({pass.sweep, 0});
      passes.insert({pass.sweep, 0});
    }
  }
}

bool FrameLayout::isInLoop(OccurrenceId occurrence) const {
  const Equations& equations = text.equations;
  if (!text.grammar.rules[rule].body)
    return true;
  for (ExprId id = equations.occurrences[occurrence].symbols.front(); id;
       id = equations.parentOf[id])
    if (const Expr& expr = text.grammar.exprs[id];
        expr.kind == Expr::Kind::Separated || (expr.kind == Expr::Kind::Repeat && expr.max > 1))
      return true;
  return false;
}

void FrameLayout::addMembers() {
  const Equations& equations = text.equations;
  OccurrenceId left = equations.paths[rule].leftSide;
  for (AttributeId attribute : attributesOfRule(text.grammar, rule)) {
    if (VariableId variable = equations.variableOf(left, attribute))
      uses[variable].member = members.size();
    members.push_back(
        {ownMemberName(text.names, attribute),
         text.grammar.attributes[attribute].isInherited ? Storage::Address : Storage::Slot,
         attribute});
  }

  std::map<ExprId, std::vector<VariableId>> byAlternative;
  for (auto& [id, use] : uses) {
    const Variable& variable = equations.variables[id];
    if (variable.occurrence != left) {
      byAlternative[alternativeOf(text.grammar, equations, variable.occurrence)].push_back(id);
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
    bool keepsRounds = llvm::any_of(variables, [&](VariableId id) {
      return uses[id].passes.size() > 1 && isInLoop(equations.variables[id].occurrence);
    });
    std::map<Shape, size_t> taken;
    for (VariableId id : variables) {
      const Variable& variable = equations.variables[id];
      Use& use = uses[id];
      Storage storage = !variable.attribute ? Storage::Node
                        : !use.isShared     ? Storage::Slot
                        : use.isFilled      ? Storage::Value
                                            : Storage::Address;
      bool hasRounds = keepsRounds && isInLoop(variable.occurrence);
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
  if (isKept(text, rule))
    out.open("struct Kept");
  for (const Member& member : members) {
    std::string type = "const anoa::rt::TreeNode*";
    if (member.storage == Storage::Address)
      type = fmt::format("anoa::rt::Referent<{}>*", text.names.types[member.attribute]);
    else if (member.storage != Storage::Node)
      type = fmt::format("anoa::rt::{}<{}>", member.storage == Storage::Slot ? "Slot" : "Value",
                         text.names.types[member.attribute]);
    out.line("{} {};", member.hasRounds ? "anoa::rt::Rounds<" + type + ">" : type, member.name);
  }
  if (isKept(text, rule))
    out.close("* kept;");
  out.close(";");
}

std::string FrameLayout::path(const Member& member) const {
  return memberPath(text, rule, "frame", member.name);
}

std::string FrameLayout::holder(VariableId id) const {
  const Variable& variable = text.equations.variables[id];
  if (!variable.attribute && text.equations.occurrences[variable.occurrence].isLeftSide())
    return "frame.node";
  const Member& member = memberOf(id);
  return path(member) + (member.hasRounds ? ".now()" : "");
}

bool FrameLayout::isUsed(VariableId variable, Pass pass) const {
  auto found = uses.find(variable);
  return found != uses.end() && found->second.passes.contains(pass);
}

} // namespace anoa
