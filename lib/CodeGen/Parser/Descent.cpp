// Recursive descent: a function for each rule, whose labels are the states of its machine.
#include "Operators.h"
#include "ParserWriter.h"

#include "anoa/Analysis/Items.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Plan/Dump.h"

#include "llvm/ADT/StringExtras.h"

#include <cassert>

namespace anoa {
namespace {

using Part = DescentFunction::Part;

class DescentWriter : ParserWriter {
public:
  DescentWriter(const ParserContext& context, const DescentCode& code)
      : ParserWriter(context), code(code), items(grammar, context.syntax.net) {}

  void write(CodeWriter& out) {
    openParser(out, "anoa::rt::DepthGuard", "guard", "");
    for (auto [entry, planned] : llvm::zip_equal(grammar.entries, code.entries))
      writeRun(out, entry, planned);
    for (const DescentFunction& each : code.functions)
      writeFunction(out, each);
    out.close(";");
  }

private:
  /// The name of a local of the function being written.
  std::string local(const std::string& name, const std::string& declaration) {
    locals.insert(declaration);
    return name;
  }
  std::string local(llvm::StringRef type, llvm::StringRef stem, unsigned index) {
    std::string name = fmt::format("{}{}", stem, index);
    return local(name, fmt::format("{} {};", type, name));
  }
  std::string windowValues(RuleId symbol, unsigned index) {
    const std::string& values = names.values[symbol];
    return local("anoa::rt::Slot<" + values + ">", values + "_", index);
  }
  std::string windowText(unsigned index) { return local("std::string_view", "text_", index); }
  unsigned windowIndex(const Action& action, const Event& bind) const {
    std::optional<unsigned> depth = machines.states[action.from].depth;
    assert(depth && bind.age < *depth && "an action reads only symbols of its window");
    return *depth - 1 - bind.age;
  }

  std::string storageOf(const Action&, RegisterId id) override {
    return local(machines.registers[id].name, declarationOf(id));
  }
  std::string inherited(AttributeId attribute) override { return inheritedName(attribute); }
  std::string ownText(const Action& action) override {
    if (texts.afterOneToken.contains(action.from))
      return local("only_token", "std::string_view only_token;");
    needsStart = true;
    return action.isExit ? "anoa::rt::text_between(start.begin, last)"
                         : "anoa::rt::text_so_far(start.begin, last)";
  }
  std::string boundValues(const Action& action, const Event& bind) override {
    return "(*" + windowValues(bind.symbol.rule(), windowIndex(action, bind)) + ")";
  }
  std::string boundText(const Action& action, const Event& bind) override {
    return windowText(windowIndex(action, bind));
  }
  void writeHandOver(CodeWriter&, const Action&, const Event&) override {}

  std::string parsedType(RuleId callee) const {
    return fmt::format("anoa::rt::Parsed<{}>",
                       hasValues(callee) ? names.values[callee] : "anoa::rt::Nothing");
  }
  std::string call(RuleId callee, llvm::StringRef depth, const std::string& callContext,
                   llvm::ArrayRef<std::string> inheritedValues) const {
    std::string text = fmt::format("parse_{}(p, {}", names.rules[callee], depth);
    if (code.takeContext.contains(callee))
      text += ", " + callContext;
    for (const std::string& value : inheritedValues)
      text += ", " + value;
    return text + ")";
  }

  void writeRun(CodeWriter& out, RuleId entry, const DescentCode::Entry& planned) {
    std::vector<std::string> given;
    if (evaluates())
      for (AttributeId attribute : grammar.rules[entry].inherited)
        given.push_back("given_" + inheritedName(attribute));
    openRun(out, entry);
    out.line("Ptr p = skip(first());");
    out.line("auto whole = {};", call(entry, "0", std::to_string(planned.context), given));
    out.line("if (!(p = whole.next)) {}", Fail);
    CodeWriter accept;
    if (hasValues(entry))
      accept.line("result.emplace(std::move(*whole.values));");
    accept.line("return true;");
    out.line("Hit hit;");
    dispatcher.write(out, planned.end, accept);
    out.close();
  }

  PlanStateId initial() const { return machines.rules[rule].states.front(); }
  std::string labelOf(PlanStateId id) const { return fmt::format("state_{}", id.index()); }

  void writeJump(CodeWriter& out, PlanStateId id) {
    if (function->states.at(id).hasLabel)
      out.line("goto {};", labelOf(id));
    else
      writeState(out, id);
  }

  void writeRead(CodeWriter& out, const PlanArc& arc) {
    if (arc.isKept)
      out.line("{} = text(p, hit.end);", windowText(*machines.states[arc.target].depth - 1));
    if (texts.afterOneToken.contains(arc.target))
      out.line("{} = text(p, hit.end);", local("only_token", "std::string_view only_token;"));
    if (texts.ofRules)
      out.line("last = place(hit.end);");
    writeForTree(out, "tree->leaf(hit.kind, offset(p), offset(hit.end));");
    out.line("p = skip(hit.end);");
  }

  void writeCall(CodeWriter& out, const DescentBranch& branch) {
    const PlanArc& arc = branch.arc;
    RuleId callee = arc.symbol.rule();
    auto slot = [&] { return *machines.states[arc.target].depth - 1; };
    llvm::SmallVector<std::string> passed;
    for (RegisterId id : arc.inherited)
      passed.push_back(valueOf({}, id));
    if (branch.keepsText) {
      needsChildStart = true;
      out.line("mark(child_start, p);");
    }
    out.open("");
    out.line("auto child = {};",
             call(callee, "depth + 1", branch.context ? std::to_string(*branch.context) : "operand",
                  passed));
    out.line("if (ANOA_RARELY(!(p = child.next))) {}", Fail);
    if (arc.isKept && hasValues(callee))
      out.line("{}.emplace(std::move(*child.values));", windowValues(callee, slot()));
    out.close();
    if (branch.keepsText)
      out.line("{} = anoa::rt::text_between(child_start.begin, last);", windowText(slot()));
  }

  void writeCallOfRest(CodeWriter& out) const {
    std::string arguments;
    if (evaluates())
      for (AttributeId attribute : grammar.rules[rule].inherited)
        arguments += ", " + inheritedName(attribute);
    out.line("return rest_of_{}(p, depth{});", names.rules[rule], arguments);
  }

  static void writeReturn(CodeWriter& out, llvm::StringRef values) {
    if (values.empty())
      out.line("return {{p, {{}}}};");
    else
      out.line("return anoa::rt::parsed(p, {});", values);
  }

  void writeExit(CodeWriter& out, const Action& exit) {
    writeForTree(out, fmt::format("tree->close({}, first_node);", ruleNumber(rule)));
    if (!function->loop)
      return writeReturn(out, resultsOf(exit));
    if (hasValues(rule))
      out.line("{}.emplace({});", windowValues(rule, 0), resultsOf(exit));
    out.line("goto again;");
  }

  void writeBranch(CodeWriter& out, const DescentBranch& branch) {
    for (ActionId action : branch.actions)
      writeEvents(out, machines.actions[action]);
    switch (branch.kind) {
    case DescentBranch::Kind::Read: writeRead(out, branch.arc); break;
    case DescentBranch::Kind::Call: writeCall(out, branch); break;
    case DescentBranch::Kind::CallRest: return writeCallOfRest(out);
    case DescentBranch::Kind::Return:
      return writeExit(out, machines.actions[branch.actions.back()]);
    case DescentBranch::Kind::Reject: return out.lines(Fail);
    }
    writeJump(out, branch.arc.target);
  }

  void writeState(CodeWriter& out, PlanStateId id) {
    const DescentState& state = function->states.at(id);
    if (state.marker) {
      writeEvents(out, machines.actions[state.marker->action]);
      return writeJump(out, state.marker->target);
    }
    std::vector<CodeWriter> branches;
    for (const DescentBranch& branch : state.branches)
      writeBranch(branches.emplace_back(), branch);
    dispatcher.write(out, state.dispatch, branches);
  }

  void writeLoop(CodeWriter& out, const OperatorLoop& loop) {
    out.label("again");
    out.comment("What has been matched so far may be the left operand of more.");
    if (loop.keepsText) {
      needsStart = true;
      out.line("{} = anoa::rt::text_between(start.begin, last);", windowText(0));
    }
    if (code.takeContext.contains(rule))
      local("operand", "unsigned operand;");
    writeEarlyReturn(out, loop);
    std::vector<CodeWriter> branches;
    for (const OperatorLoop::Operators& operators : loop.operators) {
      writeLevelTest(branches.emplace_back(), loop, operators);
      writeBranch(branches.back(), operators.branch);
    }
    branches.emplace_back().line("goto done;");
    dispatcher.write(out, loop.dispatch, branches);
    out.label("done");
    writeReturn(out, hasValues(rule) ? "std::move(*" + windowValues(rule, 0) + ")" : "");
  }

  void writeHead(CodeWriter& out) const {
    Part part = function->part;
    if (part != Part::Rest) {
      out.blank();
      out.comment(printRule(grammar, rule));
    }
    if (part == Part::Leaves)
      out.comment("Takes the alternatives that are one token, and leaves the rest to the next.");
    if (code.takeContext.contains(rule))
      for (unsigned index = 0; index < function->loop->contextCount; ++index)
        out.comment(
            fmt::format("Context {} {}", index, describeContext(grammar, *function->loop, index)));
    std::string parameters = code.takeContext.contains(rule) ? ", unsigned context" : "";
    if (evaluates())
      for (AttributeId attribute : grammar.rules[rule].inherited)
        parameters += fmt::format(", {}& {}", names.types[attribute], inheritedName(attribute));
    out.open("{}{} {}_{}(Ptr p, std::size_t depth{})", part == Part::Leaves ? "ANOA_INLINE " : "",
             parsedType(rule), part == Part::Rest ? "rest_of" : "parse", names.rules[rule],
             parameters);
    if (part != Part::Rest)
      out.line("if (ANOA_RARELY(depth >= guard.unchecked) && !guard.allows(depth, offset(p))) {}",
               Fail);
  }

  void writeFunction(CodeWriter& out, const DescentFunction& planned) {
    function = &planned;
    rule = planned.rule;
    locals.clear();
    needsStart = needsChildStart = false;
    // The body comes first, to find which locals it uses.
    CodeWriter body;
    writeJump(body, initial());
    if (planned.loop)
      writeLoop(body, *planned.loop);
    for (PlanStateId state : planned.labelled) {
      body.label(labelOf(state));
      body.comment(items.lines(machines.states[state].origin));
      writeState(body, state);
    }

    writeHead(out);
    out.line("Hit hit;");
    for (const std::string& declaration : locals)
      out.lines(declaration);
    if (!evaluates())
      out.line("const std::size_t first_node = {}tree->size();",
               context.plan.treeBuilding == TreeBuilding::IfAsked ? "!tree ? 0 : " : "");
    if (needsStart)
      out.lines("Mark start;\nmark(start, p);");
    if (needsChildStart)
      out.line("Mark child_start;");
    out.append(body);
    out.close();
  }

  const DescentCode& code;
  ItemPrinter items;

  // Of the function being written.
  const DescentFunction* function = nullptr;
  RuleId rule;
  std::set<std::string> locals;
  bool needsStart = false;
  bool needsChildStart = false;
};

} // namespace

void writeParser(CodeWriter& out, const ParserContext& context, const DescentCode& code) {
  DescentWriter(context, code).write(out);
}

} // namespace anoa
