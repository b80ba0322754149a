// Prints TaskCode: the tables and the actions for rt/evaluate/tasks.h.
#include "EvaluatorText.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Semantics/Dependences.h"
#include "anoa/rt/scan/lexeme.h"

namespace anoa {
namespace {

llvm::StringRef nameOfOp(rt::Op op) {
  switch (op) {
  case rt::Op::start: return "start";
  case rt::Op::chain: return "chain";
  case rt::Op::link: return "link";
  case rt::Op::become: return "become";
  case rt::Op::forget: return "forget";
  case rt::Op::operand: return "operand";
  case rt::Op::locate_self: return "locate_self";
  case rt::Op::locate_child: return "locate_child";
  case rt::Op::enter: return "enter";
  case rt::Op::pass: return "pass";
  case rt::Op::bind: return "bind";
  case rt::Op::stop: break;
  }
  return "stop";
}

llvm::StringRef nameOfRole(rt::Role role) {
  switch (role) {
  case rt::Role::port: return "port";
  case rt::Role::released: return "released";
  case rt::Role::current: return "current";
  case rt::Role::readers: return "readers";
  case rt::Role::cell: return "cell";
  case rt::Role::snapshot: return "snapshot";
  case rt::Role::guard: return "guard";
  case rt::Role::task: break;
  }
  return "task";
}

llvm::StringRef nameOfTiming(rt::Timing timing) {
  switch (timing) {
  case rt::Timing::may_stop: return "may_stop";
  case rt::Timing::uses_state: return "uses_state";
  case rt::Timing::effect: return "effect";
  case rt::Timing::free: break;
  }
  return "free";
}

class TaskWriter {
public:
  TaskWriter(const EvaluatorText& text, const TaskCode& code)
      : text(text), grammar(text.grammar), equations(text.equations), code(code) {}

  void write(CodeWriter& out) const {
    writeTables(out);
    writeActions(out);
    for (RuleId rule : grammar.entries)
      writeEntry(out, rule);
  }

private:
  std::string operand(AttributeId attribute, size_t index) const {
    return fmt::format("operands.value<{}>({})", text.names.types[attribute], index);
  }

  std::string runStatement(const TaskAction& action) const {
    std::vector<std::string> arguments;
    std::string after;
    for (auto [index, access] : llvm::enumerate(equations.statements[action.statement].accesses)) {
      AttributeId attribute = equations.variables[access.variable].attribute;
      if (!attribute) {
        arguments.push_back(fmt::format("operands.text({})", index));
      } else if (action.defines & accessBit(index)) {
        arguments.push_back(operand(attribute, index) + ".slot()");
        after += fmt::format("\n{}.filled();", operand(attribute, index));
      } else {
        arguments.push_back("*" + operand(attribute, index));
      }
    }
    return text.call({action.statement, action.defines, action.moves}, arguments) + after;
  }

  std::string actionText(const TaskAction& action) const {
    if (action.kind == TaskAction::Kind::Run)
      return runStatement(action);
    std::string target = operand(action.target, 0);
    std::string source = operand(action.source, 1);
    return action.kind == TaskAction::Kind::Share
               ? fmt::format("{}.share(*{});", target, source)
               : fmt::format("{0}.slot().emplace(*{1});\n{0}.filled();", target, source);
  }

  // The enumerators. Each has its number in it, which makes it unique.

  std::string attributeName(uint32_t index) const {
    return index == rt::none
               ? "none"
               : fmt::format("attribute{}_{}", index, text.names.attributes[AttributeId(index)]);
  }

  std::string variableName(uint32_t index) const {
    if (index == rt::none)
      return "none";
    if (index >= equations.variables.size())
      return fmt::format("first_snapshot + {}", index - snapshotVariable(equations, 0));
    const Variable& variable = equations.variables[VariableId(index)];
    const Occurrence& occurrence = equations.occurrences[variable.occurrence];
    return cppIdentifier(
        fmt::format("var{}_{}_{}", index, occurrence.isLeftSide() ? "own" : occurrence.name,
                    variable.attribute ? text.names.attributes[variable.attribute] : "text"));
  }

  std::string actionName(uint32_t index) const {
    if (index >= code.actions.size())
      return fmt::format("task{}_show_{}", index,
                         text.names.attributes[AttributeId(index - code.actions.size())]);
    const TaskAction& action = code.actions[index];
    if (action.kind == TaskAction::Kind::Run)
      return fmt::format("task{}_in_{}", index,
                         text.names.rules[equations.statements[action.statement].rule]);
    return fmt::format("task{}_{}_{}", index,
                       action.kind == TaskAction::Kind::Share ? "share" : "snapshot",
                       text.names.attributes[action.source]);
  }

  size_t actionCount() const {
    return code.actions.size() + (text.decorate ? grammar.attributes.size() : 0);
  }

  void writeEnums(CodeWriter& out) const {
    out.open("enum : std::uint32_t");
    for (AttributeId attribute : equations.attributes.ids())
      out.line("{} = {},", attributeName(attribute.index()), attribute.index());
    for (VariableId id : equations.variables.ids())
      out.line("{} = {}, // {} in {}", variableName(id.index()), id.index(),
               equations.describe(grammar, id),
               grammar.rules[equations.occurrences[equations.variables[id].occurrence].rule].name);
    out.line("first_snapshot = {},", snapshotVariable(equations, 0));
    for (size_t action = 0; action < actionCount(); ++action)
      out.line("{} = {},", actionName(action), action);
    out.close(";");
  }

  std::string pointText(uint32_t point) const {
    rt::Role role = rt::role_of(point);
    uint32_t index = rt::index_of(point);
    if (role == rt::Role::task)
      return "task_point";
    bool isOfVariable = role != rt::Role::snapshot && role != rt::Role::guard;
    return fmt::format("point(Role::{}, {})", nameOfRole(role),
                       isOfVariable ? variableName(index) : std::to_string(index));
  }

  std::string instructionText(rt::Instruction instruction) const {
    auto [op, a, b] = instruction;
    std::vector<std::string> fields{fmt::format("Op::{}", nameOfOp(op))};
    auto add = [&](std::initializer_list<std::string> more) { llvm::append_range(fields, more); };
    switch (op) {
    case rt::Op::start:
      add({actionName(a),
           fmt::format("std::uint32_t(Timing::{})", nameOfTiming(static_cast<rt::Timing>(b)))});
      break;
    case rt::Op::chain: add({fmt::format("{:#b}", a)}); break;
    case rt::Op::link: add({pointText(a), pointText(b)}); break;
    case rt::Op::become:
    case rt::Op::forget: add({pointText(a)}); break;
    case rt::Op::operand:
    case rt::Op::pass: add({variableName(a), attributeName(b)}); break;
    case rt::Op::locate_self:
    case rt::Op::locate_child: add({variableName(a)}); break;
    case rt::Op::bind: add({variableName(a), fmt::format("/*position*/ {}", b)}); break;
    case rt::Op::enter:
    case rt::Op::stop: break;
    }
    return fmt::format("{{{}}},", fmt::join(fields, ", "));
  }

  void writeInstructions(CodeWriter& out) const {
    out.open("constexpr anoa::rt::Instruction code[] =");
    for (auto [index, instruction] : llvm::enumerate(code.instructions)) {
      if (index == 0 || code.instructions[index - 1].op == rt::Op::stop)
        out.comment(fmt::format("Code {}:", index));
      out.lines(instructionText(instruction));
    }
    out.close(";");
  }

  void writeAutomata(CodeWriter& out) const {
    out.open("constexpr anoa::rt::TaskTables::Rule rules[] =");
    std::map<uint32_t, RuleId> ruleStartingAt;
    for (RuleId rule : grammar.rules.ids()) {
      bool isVisited = text.plan.visited.contains(rule);
      out.line("{{/*initial*/ {}, /*code*/ {}}}, // {}{}", code.rules[rule].initial,
               code.rules[rule].code, grammar.rules[rule].name,
               isVisited ? "" : ", which is never visited");
      if (isVisited)
        ruleStartingAt[code.rules[rule].initial] = rule;
    }
    out.close(";");
    out.open("constexpr anoa::rt::TaskTables::Arc arcs[] =");
    for (uint32_t state = 0; state + 1 < code.firstArcs.size(); ++state) {
      if (auto rule = ruleStartingAt.find(state); rule != ruleStartingAt.end())
        out.comment(printRule(grammar, rule->second));
      out.comment(fmt::format("State {}:", state));
      for (uint32_t arc = code.firstArcs[state]; arc < code.firstArcs[state + 1]; ++arc)
        out.line("{{{}, /*target*/ {}, /*code*/ {}}},", text.nodeSymbol(code.arcs[arc].symbol),
                 code.arcs[arc].target, code.arcs[arc].code);
    }
    out.close(";");
    out.open("constexpr std::uint32_t first_arc_of_state[] =");
    constexpr size_t PerLine = 12;
    for (size_t first = 0; first < code.firstArcs.size(); first += PerLine)
      out.line(
          "{},",
          fmt::join(llvm::ArrayRef(code.firstArcs).drop_front(first).take_front(PerLine), ", "));
    out.close(";");
  }

  void writeTables(CodeWriter& out) const {
    out.blank();
    out.comment(
        "Each rule is an automaton over the children of a node. The code of an arc makes tasks\n"
        "and links them: see anoa/rt/evaluate/task_code.h.");
    out.open("namespace anoa_tasks");
    out.line("using anoa::rt::none, anoa::rt::Op, anoa::rt::point, anoa::rt::Role, "
             "anoa::rt::task_point,\n    anoa::rt::Timing;");
    writeEnums(out);
    writeAutomata(out);
    writeInstructions(out);
    out.open("constexpr anoa::rt::AttributeType attributes[] =");
    for (AttributeId attribute : equations.attributes.ids())
      out.line("anoa::rt::attribute_type<{}>(/*is_watched*/ {}),", text.names.types[attribute],
               text.plan.watched.contains(attribute));
    if (equations.attributes.empty())
      out.line("{{}} // An array cannot be empty.");
    out.close(";");
    out.open("constexpr anoa::rt::TaskTables tables =");
    out.line("rules, first_arc_of_state, arcs, code, attributes,");
    out.line("/*state_count*/ {}, /*point_count*/ {}, /*first_show*/ {}", code.firstArcs.size() - 1,
             code.pointCount,
             actionCount() > code.actions.size() ? actionName(code.actions.size()) : "none");
    out.close(";");
    out.close(" // namespace anoa_tasks");
  }

  void writeActions(CodeWriter& out) const {
    out.blank();
    out.line("bool run_task(std::uint32_t action, [[maybe_unused]] anoa::rt::Operands operands,");
    out.open("    [[maybe_unused]] Equations& equations{})",
             text.decorate ? ", [[maybe_unused]] anoa::rt::Decorations& decorations" : "");
    out.open("switch (action)");
    for (size_t index = 0; index < actionCount(); ++index) {
      out.label("case anoa_tasks::" + actionName(index));
      if (index >= code.actions.size()) {
        AttributeId attribute(index - code.actions.size());
        out.lines(text.decoration(attribute, "operands.node", "*" + operand(attribute, 0)));
      } else {
        if (StatementId statement = code.actions[index].statement)
          out.comment(equations.statements[statement].text());
        out.lines(actionText(code.actions[index]));
      }
      out.line("break;");
    }
    out.close();
    out.line("return {};", equations.traits.mayStop ? "!equations.anoa_stopped" : "true");
    out.close();
  }

  void writeEntry(CodeWriter& out, RuleId rule) const {
    text.openEntry(out, rule);
    out.line("anoa::rt::TaskGraph graph(anoa_tasks::tables, tree, text);");
    auto rootAttribute = [&](AttributeId attribute) {
      return fmt::format("graph.root_attribute<{}>(anoa_tasks::{})", text.names.types[attribute],
                         attributeName(attribute.index()));
    };
    for (AttributeId attribute : grammar.rules[rule].inherited)
      out.line("{}.share(inherited_{});", rootAttribute(attribute),
               text.names.attributes[attribute]);
    std::vector<std::string> results;
    for (AttributeId attribute : grammar.rules[rule].synthesized) {
      out.line("auto& synthesized_{} = {};", text.names.attributes[attribute],
               rootAttribute(attribute));
      results.push_back("*synthesized_" + text.names.attributes[attribute]);
    }
    out.open("auto act = [&](std::uint32_t action, anoa::rt::Operands operands)");
    out.line("return run_task(action, operands, equations{});",
             text.decorate ? ", decorations" : "");
    out.close(";");
    out.lines("if (!graph.run(act))\n  return false;");
    text.closeEntry(out, rule, results);
  }

  const EvaluatorText& text;
  const Grammar& grammar;
  const Equations& equations;
  const TaskCode& code;
};

} // namespace

void writeTaskEvaluator(CodeWriter& out, const EvaluatorText& text, const TaskCode& code) {
  TaskWriter(text, code).write(out);
}

} // namespace anoa
