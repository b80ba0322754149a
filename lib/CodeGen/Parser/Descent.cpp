// Recursive descent: a function for each rule, whose labels are the states of its machine.
#include "FollowText.h"
#include "Operators.h"
#include "ParserWriter.h"

#include "anoa/Grammar/Print.h"
#include "anoa/Plan/DescentItems.h"
#include "anoa/Plan/Dump.h"

#include "llvm/ADT/StringExtras.h"

#include <cassert>
#include <deque>

namespace anoa {
namespace {

using Part = DescentFunction::Part;

class DescentWriter : ParserWriter {
public:
  DescentWriter(const ParserContext& context, const DescentCode& code)
      : ParserWriter(context), code(code), items(grammar, context.syntax.net),
        follow(grammar, names, context.syntax.net, code.follow) {}

  void write(CodeWriter& out) {
    openParser(out, "anoa::rt::DepthGuard", "guard", "");
    out.line("static constexpr std::size_t nested_call = anoa::rt::nested_call;");
    if (!code.continueOnHeap.empty()) {
      out.line("static constexpr std::size_t tail_call = anoa::rt::tail_call;");
      out.line("using TailCalls = anoa::rt::TailCalls<Parser>;");
    }
    follow.writeMembers(out);
    for (auto [entry, start, planned] :
         llvm::zip_equal(grammar.entries, context.syntax.net.starts, code.entries))
      writeRun(out, entry, context.syntax.net.machines[start].initial, planned);
    for (const DescentFunction& each : code.functions)
      writeFunction(out, each);
    out.close(";");
  }

private:
  /// The name of a local of the function being written.
  std::string local(const std::string& name, const std::string& declaration) {
    locals.emplace(declaration, name);
    return name;
  }
  std::string local(llvm::StringRef type, llvm::StringRef stem, unsigned index) {
    std::string name = fmt::format("{}{}", stem, index);
    return local(name, fmt::format("{} {};", type, name));
  }
  std::string windowValues(RuleId symbol, unsigned index) {
    const std::string& values = names.values[symbol];
    return local("anoa::rt::Local<" + values + ">", values + "_", index);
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
  bool isOnHeap() const { return function->part == Part::OnHeap; }
  llvm::ArrayRef<AttributeId> inheritedBy(RuleId callee) const {
    if (!evaluates())
      return {};
    return grammar.rules[callee].inherited;
  }
  std::vector<std::string> ownInherited() const {
    std::vector<std::string> values;
    for (AttributeId attribute : inheritedBy(rule))
      values.push_back(inheritedName(attribute));
    return values;
  }
  std::string call(llvm::StringRef prefix, RuleId callee, llvm::StringRef depth,
                   const std::string& callContext, const std::string& callFollow,
                   llvm::ArrayRef<std::string> inheritedValues) const {
    std::string text = fmt::format("{}_{}(p, {}", prefix, names.rules[callee], depth);
    if (code.takeContext.contains(callee))
      text += ", " + callContext;
    if (follow.isParameterOf(callee))
      text += ", " + callFollow;
    for (const std::string& value : inheritedValues)
      text += ", " + value;
    return text + ")";
  }

  /// Declares `callee`, an activation on the heap with these arguments.
  void writePush(CodeWriter& out, RuleId callee, const std::string& callContext,
                 const std::string& callFollow, llvm::ArrayRef<std::string> inheritedValues) const {
    out.line("auto& callee = calls.push<Activation_{}>();", names.rules[callee]);
    if (code.takeContext.contains(callee))
      out.line("callee.context = {};", callContext);
    if (follow.isParameterOf(callee))
      out.line("callee.follow = {};", callFollow);
    for (auto [attribute, value] : llvm::zip_equal(inheritedBy(callee), inheritedValues))
      out.line("callee.{}.emplace({});", inheritedName(attribute), value);
  }

  void writeRun(CodeWriter& out, RuleId entry, StateId start, const DescentCode::Entry& planned) {
    StateId end = context.syntax.net.states[start].arcOn(entry)->target;
    std::string callContext = std::to_string(planned.context);
    std::vector<std::string> given;
    for (AttributeId attribute : inheritedBy(entry))
      given.push_back("given_" + inheritedName(attribute));
    openRun(out, entry);
    out.line("Ptr p = {};", follow.skip(firstToken(), start));
    out.line("if (!guard.start(offset(p))) {}", Fail);
    out.line("auto whole = {};", call("parse", entry, "0", callContext,
                                      follow.argument(entry, callContext, end), given));
    out.line("if (!(p = whole.next)) {}", Fail);
    CodeWriter accept;
    if (hasValues(entry))
      accept.line("result.emplace(std::move(*whole.values));");
    accept.line("return true;");
    out.line("Hit hit;");
    dispatcher.write(out, planned.end, accept, follow.nextAt(end));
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
    out.line("p = {};", follow.skip(tokenAfterHit(), machines.states[arc.target].origin));
  }

  /// With all that follows the call.
  void writeCall(CodeWriter& out, const DescentBranch& branch) {
    RuleId callee = branch.arc.symbol.rule();
    llvm::SmallVector<std::string> passed;
    for (RegisterId id : branch.arc.inherited)
      passed.push_back(valueOf({}, id));
    std::string callContext = branch.context ? std::to_string(*branch.context) : "operand";
    std::string callFollow =
        follow.argument(callee, callContext, machines.states[branch.arc.target].origin);
    if (branch.keepsText)
      out.line("mark({}, p);", local("start_of_child", "Mark start_of_child;"));
    out.open("");
    if (branch.isTailCall && isOnHeap()) {
      CodeWriter& later = resumptions.emplace_back();
      writePush(out, callee, callContext, callFollow, passed);
      out.line("self.waits_for = {};", resumptions.size());
      if (callee == rule)
        out.lines("callee.is_called_by_own_rule = true;\nactive = &callee;\ngoto resume;");
      else
        out.line("return calls.switch_to(&callee, p);");
      out.close();
      later.label(fmt::format("after_call_{}", resumptions.size()));
      later.open("");
      later.line("auto& child = calls.top<Activation_{}>();", names.rules[callee]);
      return writeAfterCall(later, branch);
    }
    out.line("auto child = {};",
             call("parse", callee, branch.isTailCall ? "depth + tail_call" : "depth + nested_call",
                  callContext, callFollow, passed));
    out.line("if (ANOA_RARELY(!(p = child.next))) {}", Fail);
    writeAfterCall(out, branch);
  }

  /// Takes the results of `child`, closes its block and goes on.
  void writeAfterCall(CodeWriter& out, const DescentBranch& branch) {
    const PlanArc& arc = branch.arc;
    RuleId callee = arc.symbol.rule();
    auto slot = [&] { return *machines.states[arc.target].depth - 1; };
    if (arc.isKept && hasValues(callee))
      out.line("{}.emplace(std::move(*child.values));", windowValues(callee, slot()));
    if (branch.isTailCall && isOnHeap())
      out.line("calls.pop(child);");
    out.close();
    if (branch.keepsText)
      out.line("{} = anoa::rt::text_between(start_of_child.begin, last);", windowText(slot()));
    writeJump(out, arc.target);
  }

  void writeReturn(CodeWriter& out, llvm::StringRef values) const {
    if (isOnHeap()) {
      if (!values.empty())
        out.line("self.values.emplace({});", values);
      out.line("goto end_of_rule;");
    } else if (values.empty()) {
      out.line("return {{p, {{}}}};");
    } else {
      out.line("return anoa::rt::parsed<{}>(p, {});", names.values[rule], values);
    }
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
    case DescentBranch::Kind::Call: return writeCall(out, branch);
    case DescentBranch::Kind::CallRest:
      return out.line("return {};",
                      call("rest_of", rule, "depth", "context", "follow", ownInherited()));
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
    dispatcher.write(out, state.dispatch, branches, follow.nextAt(machines.states[id].origin));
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
      writeLevelTest(branches.emplace_back(), names, loop, operators);
      writeBranch(branches.back(), operators.branch);
    }
    branches.emplace_back().line("goto done;");
    dispatcher.write(out, loop.dispatch, branches, follow.nextAtExit(rule));
    out.label("done");
    writeReturn(out, hasValues(rule) ? "std::move(*" + windowValues(rule, 0) + ")" : "");
  }

  /// Opens a function that takes what a call of the rule passes.
  void openFunction(CodeWriter& out, llvm::StringRef specifier, llvm::StringRef prefix) const {
    std::string parameters = code.takeContext.contains(rule) ? ", unsigned context" : "";
    if (follow.isParameterOf(rule))
      parameters += ", Follow follow";
    for (AttributeId attribute : inheritedBy(rule))
      parameters += fmt::format(", {}& {}", names.types[attribute], inheritedName(attribute));
    out.open("{}{} {}_{}(Ptr p, std::size_t depth{})", specifier, parsedType(rule), prefix,
             names.rules[rule], parameters);
  }

  void writeDepthCheck(CodeWriter& out) const {
    std::string isDeep = fmt::format("ANOA_RARELY(depth >= guard.unchecked{})",
                                     function->watchesStack ? " || guard.is_past_estimate()" : "");
    if (!code.continueOnHeap.contains(rule))
      return out.line("if ({} && !guard.allows(depth, offset(p))) {}", isDeep, Fail);
    out.open("if ({})", isDeep);
    out.line("if (!guard.allows(depth, offset(p))) {}", Fail);
    out.line("if (guard.is_long_list(depth)) return {};",
             call("on_heap", rule, "depth", "context", "follow", ownInherited()));
    out.close();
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
    openFunction(out, function->isInlined ? "ANOA_INLINE " : "",
                 part == Part::Rest ? "rest_of" : "parse");
    if (part != Part::Rest)
      writeDepthCheck(out);
    out.line("Hit hit;");
    for (const std::string& declaration : llvm::make_first_range(locals))
      out.lines(declaration);
  }

  /// The rule's variables as a struct, and the function that moves a parse to the heap.
  void writeActivation(CodeWriter& out) const {
    const std::string& name = names.rules[rule];
    out.blank();
    out.comment(
        fmt::format("{} again, for a long list: its tail calls are kept on the heap.", name));
    out.open("struct Activation_{} final : TailCalls::Activation", name);
    out.line("Ptr resume(Parser& parser, TailCalls& calls, Ptr p) override {{ "
             "return parser.resume_{}(this, calls, p); }}",
             name);
    if (code.takeContext.contains(rule))
      out.line("unsigned context;");
    if (follow.isParameterOf(rule))
      out.line("Follow follow;");
    for (AttributeId attribute : inheritedBy(rule))
      out.line("anoa::rt::Slot<{}&> {};", names.types[attribute], inheritedName(attribute));
    for (const std::string& declaration : llvm::make_first_range(locals))
      out.lines(declaration);
    if (hasValues(rule))
      out.line("anoa::rt::Local<{}> values;", names.values[rule]);
    out.close(";");

    openFunction(out, "ANOA_COLD ", "on_heap");
    out.line("TailCalls calls(guard, depth);");
    writePush(out, rule, "context", "follow", ownInherited());
    out.line("if (!(p = calls.run(*this, p))) {}", Fail);
    if (hasValues(rule))
      out.line("return anoa::rt::parsed<{}>(p, std::move(*callee.values));", names.values[rule]);
    else
      out.line("return {{p, {{}}}};");
    out.close();
  }

  /// The body finds the members of its activation under the names that its locals would have.
  void writeHeadOnHeap(CodeWriter& out) const {
    writeActivation(out);
    out.open("Ptr resume_{0}(Activation_{0}* active, TailCalls& calls, Ptr p)", names.rules[rule]);
    out.line("const std::size_t depth = calls.depth;");
    out.label("resume");
    out.line("auto& self = *active;");
    if (code.takeContext.contains(rule))
      out.line("const unsigned context = self.context;");
    if (follow.isParameterOf(rule))
      out.line("const Follow follow = self.follow;");
    for (const std::string& name : ownInherited())
      out.line("auto& {0} = *self.{0};", name);
    for (const std::string& name : llvm::make_second_range(locals))
      out.line("auto& {0} = self.{0};", name);
    out.line("Hit hit;");
    for (size_t number = 1; number <= resumptions.size(); ++number)
      out.line("if (self.waits_for == {0}) goto after_call_{0};", number);
  }

  void writeEndOnHeap(CodeWriter& out) const {
    out.label("end_of_rule");
    out.line("if (!self.is_called_by_own_rule) return calls.switch_to(self.caller, p);");
    out.line("active = static_cast<Activation_{}*>(self.caller);", names.rules[rule]);
    out.line("goto resume;");
  }

  void writeFunction(CodeWriter& out, const DescentFunction& planned) {
    function = &planned;
    rule = planned.rule;
    locals.clear();
    resumptions.clear();
    needsStart = false;
    // The body comes first, to find which locals it uses.
    CodeWriter body;
    writeJump(body, initial());
    if (planned.loop)
      writeLoop(body, *planned.loop);
    DescentItems dotted(items, machines, planned);
    for (PlanStateId state : planned.labelled) {
      body.label(labelOf(state));
      body.comment(dotted.lines(state));
      writeState(body, state);
    }
    for (const CodeWriter& resumption : resumptions)
      body.append(resumption);
    if (isOnHeap())
      writeEndOnHeap(body);

    CodeWriter beginning;
    if (!evaluates())
      beginning.line("{} = {}tree->size();", local("first_node", "std::size_t first_node;"),
                     context.plan.treeBuilding == TreeBuilding::IfAsked ? "!tree ? 0 : " : "");
    if (needsStart)
      beginning.line("mark({}, p);", local("start", "Mark start;"));
    if (isOnHeap())
      writeHeadOnHeap(out);
    else
      writeHead(out);
    out.append(beginning);
    out.append(body);
    out.close();
  }

  const DescentCode& code;
  ItemPrinter items;
  FollowText follow;

  // Of the function being written.
  const DescentFunction* function = nullptr;
  RuleId rule;
  /// Their declarations and names.
  std::map<std::string, std::string> locals;
  /// On the heap, what follows each tail call.
  std::deque<CodeWriter> resumptions;
  bool needsStart = false;
};

} // namespace

void writeParser(CodeWriter& out, const ParserContext& context, const DescentCode& code) {
  DescentWriter(context, code).write(out);
}

} // namespace anoa
