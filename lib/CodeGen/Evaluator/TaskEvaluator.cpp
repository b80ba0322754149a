// Prints TaskCode: the tables and the actions for rt/evaluate/tasks.h.
#include "EvaluatorText.h"
#include "anoa/rt/scan/lexeme.h"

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

  void writeTables(CodeWriter& out) const {
    auto number = [](uint32_t value) {
      return value == rt::none ? "anoa::rt::none" : std::to_string(value);
    };
    std::vector<std::string> rules, firstArcs, arcs, instructions, types;
    for (auto [initial, start] : code.rules)
      rules.push_back(fmt::format("{{{}, {}}}", initial, start));
    for (uint32_t first : code.firstArcs)
      firstArcs.push_back(std::to_string(first));
    for (auto [symbol, target, start] : code.arcs)
      arcs.push_back(
          fmt::format("{{{}, {}, {}}}", EvaluatorText::nodeSymbol(symbol), target, start));
    for (auto [op, a, b] : code.instructions)
      instructions.push_back(
          fmt::format("{{TaskOp::{}, {}, {}}}", nameOfOp(op), number(a), number(b)));
    for (AttributeId attribute : grammar.attributes.ids())
      types.push_back(fmt::format("anoa::rt::attribute_type<{}>({})", text.names.types[attribute],
                                  text.plan.watched.contains(attribute)));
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
        firstArcs.size() - 1, code.pointCount,
        number(text.decorate ? code.actions.size() : rt::none));
  }

  void writeActions(CodeWriter& out) const {
    std::vector<std::string> actions;
    for (const TaskAction& action : code.actions)
      actions.push_back(actionText(action));
    if (text.decorate)
      for (AttributeId attribute : grammar.attributes.ids())
        actions.push_back(text.decoration(attribute, "operands.node", "*" + operand(attribute, 0)));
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
  const TaskCode& code;
};

} // namespace

void writeTaskEvaluator(CodeWriter& out, const EvaluatorText& text, const TaskCode& code) {
  TaskWriter(text, code).write(out);
}

} // namespace anoa
