// The tables and the actions for runtime/anoa/tasks.h.
#include "EvaluatorText.h"
#include "anoa/Semantics/Dependences.h"
#include "anoa/rt/scan/lexeme.h"

#include "llvm/ADT/StringMap.h"

namespace anoa {
namespace {

llvm::StringRef nameOfOp(rt::Op op) {
  switch (op) {
  case rt::Op::start: return "start";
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

rt::Timing timingOf(const Traits& traits) {
  return traits.isEffect    ? rt::Timing::effect
         : traits.usesState ? rt::Timing::uses_state
         : traits.mayStop   ? rt::Timing::may_stop
                            : rt::Timing::free;
}

class TaskWriter {
public:
  explicit TaskWriter(const EvaluatorText& text)
      : text(text), grammar(text.grammar), equations(text.equations) {}

  void write(CodeWriter& out) {
    Dependences dependences = listDependences(grammar, equations, text.plan.operations,
                                              VisitModel::Exact, text.plan.watched);
    for (RuleId rule : grammar.rules.ids()) {
      rules.push_back(fmt::format("{{{}, {}}}", firstArcs.size(), addCode(bindings(rule))));
      if (text.plan.visited.contains(rule))
        addStates(dependences[rule]);
    }
    firstArcs.push_back(std::to_string(arcs.size()));
    std::string firstShow = text.decorate ? std::to_string(actions.size()) : "anoa::rt::none";
    if (text.decorate)
      for (AttributeId attribute : grammar.attributes.ids())
        actions.push_back(text.decoration(attribute, "operands.node", "*" + operand(attribute, 0)));
    writeTables(out, firstShow);
    writeActions(out);
    for (RuleId rule : grammar.entries)
      writeEntry(out, rule);
  }

private:
  using Code = std::vector<rt::Instruction>;

  std::string operand(AttributeId attribute, size_t index) const {
    return fmt::format("operands.value<{}>({})", text.names.types[attribute], index);
  }

  Code bindings(RuleId rule) const {
    Code code;
    for (auto [index, attribute] : llvm::enumerate(attributesOfRule(grammar, rule)))
      if (VariableId variable = equations.variableOf(equations.paths[rule].leftSide, attribute))
        code.push_back({rt::Op::bind, variable.index(), static_cast<uint32_t>(index)});
    return code;
  }

  std::string statementAction(const PathOperation& operation) const {
    const Statement& statement = equations.statements[operation.step.statement];
    auto cell = [&](size_t index) {
      return operand(equations.variables[statement.accesses[index].variable].attribute, index);
    };
    if (operation.shares)
      return fmt::format("{}.share(*{});", cell(0), cell(1));
    std::vector<std::string> arguments;
    std::string after;
    for (auto [index, access] : llvm::enumerate(statement.accesses)) {
      if (!equations.variables[access.variable].attribute) {
        arguments.push_back(fmt::format("operands.text({})", index));
      } else if (operation.step.defines & accessBit(index)) {
        arguments.push_back(cell(index) + ".slot()");
        after += fmt::format("\n{}.filled();", cell(index));
      } else {
        arguments.push_back("*" + cell(index));
      }
    }
    return text.call(operation, arguments) + after;
  }

  rt::Instruction start(const DependenceOp& op) {
    std::string action;
    rt::Timing timing = rt::Timing::free;
    if (op.about) {
      AttributeId attribute = equations.variables[op.about].attribute;
      action = fmt::format("{0}.slot().emplace(*{1});\n{0}.filled();", operand(attribute, 0),
                           operand(attribute, 1));
    } else {
      action = statementAction(*op.operation);
      timing = timingOf(equations.statements[op.operation->step.statement].traits);
    }
    auto [entry, isNew] = actionNumbers.try_emplace(action, actions.size());
    if (isNew)
      actions.push_back(action);
    return {rt::Op::start, entry->second, static_cast<uint32_t>(timing)};
  }

  Code translate(const DependenceArc& arc) {
    Code code;
    for (const DependenceOp& op : arc.ops) {
      // The tests for cycles forget a finished task only to keep their graphs small.
      if ((op.op == rt::Op::forget && op.a == rt::task_point) ||
          (op.op == rt::Op::enter && !text.plan.visited.contains(op.operation->symbol.rule())))
        continue;
      code.push_back(op.op == rt::Op::start ? start(op) : rt::Instruction{op.op, op.a, op.b});
    }
    return code;
  }

  /// Returns where it starts.
  uint32_t addCode(Code code) {
    code.push_back({rt::Op::stop, 0, 0});
    auto number = [](uint32_t value) {
      return value == rt::none ? "anoa::rt::none" : std::to_string(value);
    };
    std::vector<std::string> items;
    for (auto [op, a, b] : code)
      items.push_back(fmt::format("{{TaskOp::{}, {}, {}}}", nameOfOp(op), number(a), number(b)));
    auto [entry, isNew] =
        codeStarts.try_emplace(fmt::to_string(fmt::join(items, "")), instructions.size());
    if (isNew)
      llvm::append_range(instructions, items);
    return entry->second;
  }

  void addStates(const std::vector<std::vector<DependenceArc>>& states) {
    size_t initial = firstArcs.size();
    for (const std::vector<DependenceArc>& leaving : states) {
      firstArcs.push_back(std::to_string(arcs.size()));
      for (const DependenceArc& arc : leaving)
        arcs.push_back(fmt::format("{{{}, {}, {}}}", EvaluatorText::nodeSymbol(arc.arc->symbol),
                                   initial + arc.arc->target, addCode(translate(arc))));
    }
  }

  static void writeArray(CodeWriter& out, llvm::StringRef declaration,
                         llvm::ArrayRef<std::string> items) {
    constexpr size_t Width = 96;
    out.open("constexpr {}[] =", declaration);
    std::string line;
    for (const std::string& item : items) {
      if (!line.empty() && line.size() + item.size() > Width)
        out.lines(std::exchange(line, ""));
      line += (line.empty() ? "" : " ") + item + ",";
    }
    out.lines(line.empty() ? "{}" : line);
    out.close(";");
  }

  void writeTables(CodeWriter& out, llvm::StringRef firstShow) const {
    std::vector<std::string> types;
    for (AttributeId attribute : grammar.attributes.ids())
      types.push_back(fmt::format("anoa::rt::attribute_type<{}>({})", text.names.types[attribute],
                                  text.plan.watched.contains(attribute)));
    size_t indices = std::max<size_t>(snapshotVariable(equations, 8 * sizeof(AccessMask)),
                                      equations.statements.size());
    out.blank();
    out.line("using TaskOp = anoa::rt::Op;");
    writeArray(out, "anoa::rt::TaskTables::Rule task_rules", rules);
    writeArray(out, "std::uint32_t task_first_arcs", firstArcs);
    writeArray(out, "anoa::rt::TaskTables::Arc task_arcs", arcs);
    writeArray(out, "anoa::rt::Instruction task_code", instructions);
    writeArray(out, "anoa::rt::AttributeType task_attributes", types);
    out.line("constexpr anoa::rt::TaskTables task_tables = {{");
    out.line(
        "    task_rules, task_first_arcs, task_arcs, task_code, task_attributes, {}, {}, {}}};",
        firstArcs.size() - 1, indices * rt::role_count, firstShow);
  }

  void writeActions(CodeWriter& out) const {
    out.blank();
    out.line("bool run_task(std::uint32_t action, [[maybe_unused]] anoa::rt::Operands operands,");
    out.open("    [[maybe_unused]] Equations& equations{})",
             text.decorate ? ", [[maybe_unused]] anoa::rt::Decorations& decorations" : "");
    out.open("switch (action)");
    for (auto [number, action] : llvm::enumerate(actions)) {
      out.label(fmt::format("case {}", number));
      out.lines(action + "\nbreak;");
    }
    out.close();
    out.line("return {};", equations.traits.mayStop ? "!equations.anoa_stopped" : "true");
    out.close();
  }

  void writeEntry(CodeWriter& out, RuleId rule) const {
    text.openEntry(out, rule);
    out.line("anoa::rt::TaskGraph graph(task_tables, tree, text);");
    auto rootAttribute = [&](AttributeId attribute) {
      return fmt::format("graph.root_attribute<{}>({})", text.names.types[attribute],
                         attribute.index());
    };
    for (auto [index, attribute] : llvm::enumerate(grammar.rules[rule].inherited))
      out.line("{}.share(inherited{});", rootAttribute(attribute), index);
    std::vector<std::string> results;
    for (auto [index, attribute] : llvm::enumerate(grammar.rules[rule].synthesized)) {
      out.line("auto& synthesized{} = {};", index, rootAttribute(attribute));
      results.push_back(fmt::format("*synthesized{}", index));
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

  // The elements of each table, and the cases of run_task.
  std::vector<std::string> rules;
  std::vector<std::string> firstArcs;
  std::vector<std::string> arcs;
  std::vector<std::string> instructions;
  std::vector<std::string> actions;
  llvm::StringMap<uint32_t> codeStarts;
  llvm::StringMap<uint32_t> actionNumbers;
};

} // namespace

void writeTaskEvaluator(CodeWriter& out, const EvaluatorText& text) { TaskWriter(text).write(out); }

} // namespace anoa
