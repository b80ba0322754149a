// Recursive descent: a function for each rule, whose labels are the states of its machine.
#include "Operators.h"
#include "ParserWriter.h"

#include "anoa/Grammar/Print.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace anoa {
namespace {

/// Code that nests deeper than this continues at a label.
constexpr unsigned MostInlinedSteps = 24;
/// A rule that is called from more places than this has no part inlined at each.
constexpr size_t MostCallsToPeel = 8;

class DescentWriter : ParserWriter {
public:
  DescentWriter(const ParserContext& context, const AttributedNet& plan)
      : ParserWriter(context, plan), descent(*context.syntax.descent) {}

  void write(CodeWriter& out) {
    openParser(out, "anoa::rt::DepthGuard", "guard", "");
    for (auto [entry, start] : llvm::zip_equal(grammar.entries, context.syntax.net.starts))
      writeRun(out, entry, start);
    for (RuleId id : grammar.rules.ids())
      writeRule(out, id);
    out.close(";");
  }

private:
  /// A recursive rule may be two functions, so that matching a single token needs no call.
  enum class Part { Whole, Leaves, Rest };

  /// One way on from a state.
  struct Way {
    std::vector<ActionId> actions;
    StateId origin;
    const PlanArc* arc;
    TokenSet tokens;
  };

  /// A way to continue the rule's loop, in all contexts but some.
  struct WayAround {
    Way way;
    std::vector<unsigned> returns;
    std::vector<unsigned> fails;
  };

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
    return *plan.states[action.from].depth - 1 - bind.age;
  }

  std::string storageOf(const Action&, RegisterId id) override {
    return local(plan.registers[id].name, declarationOf(id));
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
  bool takesContext(RuleId callee) const {
    return descent.loops[callee] && descent.loops[callee]->contexts.size() > 1;
  }
  std::string contextFor(StateId from, RuleId callee) const {
    return std::to_string(descent.contextOf(from, callee));
  }
  std::string call(RuleId callee, llvm::StringRef depth, const std::string& callContext,
                   llvm::ArrayRef<std::string> inheritedValues) const {
    std::string text = fmt::format("parse_{}(p, {}", names.rules[callee], depth);
    if (takesContext(callee))
      text += ", " + callContext;
    for (const std::string& value : inheritedValues)
      text += ", " + value;
    return text + ")";
  }

  void writeRun(CodeWriter& out, RuleId entry, RuleId start) {
    std::vector<std::string> given;
    if (evaluates())
      for (AttributeId attribute : grammar.rules[entry].inherited)
        given.push_back("given_" + inheritedName(attribute));
    openRun(out, entry);
    out.line("Ptr p = skip(first());");
    out.line(
        "auto whole = {};",
        call(entry, "0", contextFor(context.syntax.net.machines[start].initial, entry), given));
    out.line("if (!(p = whole.next)) {}", Fail);
    Branch accept{grammar.noTokens(), {}, true};
    accept.tokens.insert(EndToken);
    if (hasValues(entry))
      accept.code.line("result.emplace(std::move(*whole.values));");
    accept.code.line("return true;");
    out.line("Hit hit;");
    dispatcher.write(out, {accept}, Fail);
    out.close();
  }

  void addWays(std::vector<Way>& ways, PlanStateId id, const std::vector<ActionId>& actions) const {
    const PlanState& state = plan.states[id];
    for (const PlanArc& arc : state.arcs) {
      const NetState& origin = context.syntax.net.states[state.origin];
      TokenSet tokens = descent.choices[state.origin].tokensOf(
          Move::follow(origin.arcOn(arc.symbol) - origin.arcs.data()));
      auto same = llvm::find_if(ways, [&](const Way& way) {
        return arc.symbol.isToken() && way.arc->symbol.isToken() && way.actions == actions &&
               way.arc->target == arc.target && way.arc->isKept == arc.isKept;
      });
      if (same != ways.end())
        same->tokens |= tokens;
      else if (!tokens.empty())
        ways.push_back({actions, state.origin, &arc, tokens});
    }
    for (const PlanMarker& marker : state.markers) {
      std::vector<ActionId> longer = actions;
      longer.push_back(marker.action);
      addWays(ways, marker.target, longer);
    }
  }
  std::vector<Way> waysFrom(PlanStateId id) const {
    std::vector<Way> ways;
    addWays(ways, id, {});
    if (part != Part::Whole && id == initial())
      std::erase_if(ways, [&](const Way& way) { return isLeaf(way) != (part == Part::Leaves); });
    return ways;
  }

  PlanStateId initial() const { return plan.rules[rule].states.front(); }

  bool isLeaf(const Way& way) const {
    PlanStateId id = way.arc->target;
    while (const PlanMarker* marker = unconditionalMarker(id))
      id = marker->target;
    return way.arc->symbol.isToken() && plan.states[id].arcs.empty() &&
           plan.states[id].markers.empty();
  }

  bool isWorthPeeling() const {
    if (context.usesStream || !context.matchers.isInlining() || descent.loops[rule] ||
        unconditionalMarker(initial()) || plan.states[initial()].exit)
      return false;
    size_t calls = 0;
    bool isRecursive = false;
    for (const PlanState& state : plan.states)
      for (const PlanArc& arc : state.arcs)
        if (arc.symbol == Symbol(rule)) {
          ++calls;
          isRecursive |= state.rule == rule;
        }
    return isRecursive && calls <= MostCallsToPeel &&
           llvm::any_of(waysFrom(initial()), [&](const Way& way) { return isLeaf(way); });
  }

  /// Hands over to the rule's other function on every token that is not a leaf.
  Branch branchToRest() const {
    Branch branch{grammar.noTokens(), {}};
    std::vector<Way> ways;
    addWays(ways, initial(), {});
    for (const Way& way : ways)
      if (!isLeaf(way))
        branch.tokens |= way.tokens;
    std::string arguments;
    if (evaluates())
      for (AttributeId attribute : grammar.rules[rule].inherited)
        arguments += ", " + inheritedName(attribute);
    branch.code.line("return rest_of_{}(p, depth{});", names.rules[rule], arguments);
    return branch;
  }

  const PlanMarker* unconditionalMarker(PlanStateId id) const {
    const std::vector<PlanMarker>& markers = plan.states[id].markers;
    return !markers.empty() && markers.front().isUnconditional ? &markers.front() : nullptr;
  }

  /// The arc on the rule itself that its loop stands for.
  const PlanArc& operandArc() const {
    return *llvm::find_if(plan.states[initial()].arcs,
                          [&](const PlanArc& arc) { return arc.symbol == Symbol(rule); });
  }

  /// A state that only one place leads to is written there.
  void countArrivals(llvm::ArrayRef<WayAround> loopWays) {
    arrivals.clear();
    llvm::SmallVector<PlanStateId> work;
    auto arrive = [&](PlanStateId id) {
      if (++arrivals[id] == 1)
        work.push_back(id);
    };
    arrive(initial());
    for (const WayAround& around : loopWays)
      arrive(around.way.arc->target);
    while (!work.empty()) {
      PlanStateId id = work.pop_back_val();
      if (const PlanMarker* marker = unconditionalMarker(id))
        arrive(marker->target);
      else
        for (const Way& way : waysFrom(id))
          arrive(way.arc->target);
    }
  }

  void writeJump(CodeWriter& out, PlanStateId id, unsigned nesting) {
    if (arrivals[id] == 1 && nesting < MostInlinedSteps)
      return writeState(out, id, nesting + 1);
    labelled.insert(id);
    out.line("goto {};", labelOf(id));
  }
  std::string labelOf(PlanStateId id) const {
    return fmt::format("state_{}", id.index() - initial().index());
  }

  void writeToken(CodeWriter& out, const PlanArc& arc) {
    if (arc.isKept)
      out.line("{} = text(p, hit.end);", windowText(*plan.states[arc.target].depth - 1));
    if (texts.afterOneToken.contains(arc.target))
      out.line("{} = text(p, hit.end);", local("only_token", "std::string_view only_token;"));
    if (texts.ofRules)
      out.line("last = place(hit.end);");
    writeForTree(out, "tree->leaf(hit.kind, offset(p), offset(hit.end));");
    out.line("p = skip(hit.end);");
  }

  bool readsTextOf(RuleId callee) const {
    return llvm::any_of(plan.rules[rule].states, [&](PlanStateId id) {
      auto reads = [&](ActionId action) {
        return action && llvm::any_of(plan.actions[action].events, [&](const Event& event) {
                 return bindsText(plan, event) && event.symbol == Symbol(callee);
               });
      };
      return reads(plan.states[id].exit) ||
             llvm::any_of(plan.states[id].markers,
                          [&](const PlanMarker& marker) { return reads(marker.action); });
    });
  }

  void writeCall(CodeWriter& out, const Way& way) {
    const PlanArc& arc = *way.arc;
    RuleId callee = arc.symbol.rule();
    bool keepsText = arc.isKept && texts.ofRules && readsTextOf(callee);
    llvm::SmallVector<std::string> passed;
    for (RegisterId id : arc.inherited)
      passed.push_back(valueOf({}, id));
    if (keepsText) {
      needsChildStart = true;
      out.line("mark(child_start, p);");
    }
    out.open("");
    out.line("auto child = {};",
             call(callee, "depth + 1",
                  &arc == operandCall ? "operand" : contextFor(way.origin, callee), passed));
    out.line("if (ANOA_RARELY(!(p = child.next))) {}", Fail);
    unsigned index = *plan.states[arc.target].depth - 1;
    if (arc.isKept && hasValues(callee))
      out.line("{}.emplace(std::move(*child.values));", windowValues(callee, index));
    out.close();
    if (keepsText)
      out.line("{} = anoa::rt::text_between(child_start.begin, last);", windowText(index));
  }

  Branch branchFor(const Way& way, unsigned nesting) {
    Branch branch{way.tokens, {}, way.arc->symbol.isToken()};
    for (ActionId action : way.actions)
      writeEvents(branch.code, plan.actions[action]);
    if (branch.consumes)
      writeToken(branch.code, *way.arc);
    else
      writeCall(branch.code, way);
    writeJump(branch.code, way.arc->target, nesting);
    return branch;
  }

  void writeReturn(CodeWriter& out, llvm::StringRef values) const {
    if (values.empty())
      out.line("return {{p, {{}}}};");
    else
      out.line("return anoa::rt::parsed(p, {});", values);
  }

  void writeExit(CodeWriter& out, const Action& exit) {
    writeEvents(out, exit);
    writeForTree(out, fmt::format("tree->close({}, first_node);", rule.index()));
    if (!descent.loops[rule])
      return writeReturn(out, resultsOf(exit));
    if (hasValues(rule))
      out.line("{}.emplace({});", windowValues(rule, 0), resultsOf(exit));
    out.line("goto again;");
  }

  Branch errorBranch(const TokenSet& tokens) const {
    Branch branch{tokens, {}, false, true};
    branch.code.lines(Fail);
    return branch;
  }

  void writeState(CodeWriter& out, PlanStateId id, unsigned nesting) {
    if (const PlanMarker* marker = unconditionalMarker(id)) {
      writeEvents(out, plan.actions[marker->action]);
      return writeJump(out, marker->target, nesting);
    }
    const PlanState& state = plan.states[id];
    const ::anoa::Choice& choice = descent.choices[state.origin];
    TokenSet exit = choice.tokensOf(Move::leave());
    std::vector<Branch> branches;
    for (const Way& way : waysFrom(id))
      branches.push_back(branchFor(way, nesting));
    if (part == Part::Leaves && id == initial())
      branches.push_back(branchToRest());
    if (state.exit && !exit.empty())
      writeExit(branches.emplace_back(Branch{exit, {}}).code, plan.actions[state.exit]);
    branches.push_back(errorBranch(choice.tokensOf(Move::reject())));
    dispatcher.write(out, std::move(branches), Fail);
  }

  std::vector<WayAround> waysAround() const {
    std::vector<WayAround> split;
    for (const Way& way : waysFrom(operandArc().target)) {
      std::map<std::pair<std::vector<unsigned>, std::vector<unsigned>>, TokenSet> byContexts;
      for (TokenId token : way.tokens.elements()) {
        std::vector<unsigned> returns;
        std::vector<unsigned> fails;
        for (auto [index, each] : llvm::enumerate(descent.loops[rule]->contexts))
          if (!each.takes(Move::repeat(), token))
            (each.takes(Move::reject(), token) ? fails : returns).push_back(index);
        byContexts.try_emplace({returns, fails}, grammar.noTokens()).first->second.insert(token);
      }
      for (const auto& [contexts, tokens] : byContexts)
        split.push_back(
            {{way.actions, way.origin, way.arc, tokens}, contexts.first, contexts.second});
    }
    return split;
  }

  /// The call of the rule itself that `way` leads straight to, if no other way does.
  std::optional<Way> rightOperand(const Way& way) {
    PlanStateId id = way.arc->target;
    while (arrivals[id] == 1 && unconditionalMarker(id))
      id = unconditionalMarker(id)->target;
    std::vector<Way> ways = waysFrom(id);
    if (arrivals[id] != 1 || ways.size() != 1 || ways.front().arc->symbol != Symbol(rule))
      return std::nullopt;
    return ways.front();
  }

  Operator operatorFor(const WayAround& around) {
    std::optional<Way> right = rightOperand(around.way);
    llvm::SaveAndRestore calling(operandCall, right ? right->arc : nullptr);
    return {branchFor(around.way, 0), around.returns, around.fails,
            right ? descent.contextOf(right->origin, rule) : 0};
  }

  void writeLoop(CodeWriter& out, llvm::ArrayRef<WayAround> ways) {
    out.label("again");
    out.comment("What has been matched so far may be the left operand of more.");
    if (operandArc().isKept && texts.ofRules && readsTextOf(rule)) {
      needsStart = true;
      out.line("{} = anoa::rt::text_between(start.begin, last);", windowText(0));
    }
    std::vector<Operator> operators;
    Branch done{context.syntax.guides.follow[rule], {}};
    done.tokens.insert(EndToken);
    done.code.line("goto done;");
    for (const WayAround& around : ways) {
      done.tokens -= around.way.tokens;
      operators.push_back(operatorFor(around));
    }
    size_t contextCount = descent.loops[rule]->contexts.size();
    if (takesContext(rule))
      local("operand", "unsigned operand;");
    if (!context.usesStream)
      writeEarlyReturn(out, operators, contextCount, context.matchers);
    std::vector<Branch> branches = branchesOfOperators(std::move(operators), contextCount, Fail);
    branches.push_back(std::move(done));
    dispatcher.write(out, std::move(branches), Fail);
    out.label("done");
    writeReturn(out, hasValues(rule) ? "std::move(*" + windowValues(rule, 0) + ")" : "");
  }

  void writeRule(CodeWriter& out, RuleId id) {
    rule = id;
    part = Part::Whole;
    out.blank();
    out.comment(printRule(grammar, rule));
    if (isWorthPeeling()) {
      part = Part::Leaves;
      writeFunction(out);
      part = Part::Rest;
    }
    writeFunction(out);
  }

  void writeFunction(CodeWriter& out) {
    locals.clear();
    labelled.clear();
    needsStart = needsChildStart = false;
    std::vector<WayAround> loopWays;
    if (descent.loops[rule])
      loopWays = waysAround();
    countArrivals(loopWays);
    CodeWriter body;
    writeJump(body, initial(), 0);
    if (descent.loops[rule])
      writeLoop(body, loopWays);
    // Writing a state may label more.
    for (size_t written = 0; written < labelled.size();) {
      PlanStateId state = labelled[written++];
      body.label(labelOf(state));
      writeState(body, state, 0);
    }

    std::string parameters = takesContext(rule) ? ", unsigned context" : "";
    if (evaluates())
      for (AttributeId attribute : grammar.rules[rule].inherited)
        parameters += fmt::format(", {}& {}", names.types[attribute], inheritedName(attribute));
    out.open("{}{} {}_{}(Ptr p, std::size_t depth{})", part == Part::Leaves ? "ANOA_INLINE " : "",
             parsedType(rule), part == Part::Rest ? "rest_of" : "parse", names.rules[rule],
             parameters);
    if (part != Part::Rest)
      out.line("if (ANOA_RARELY(depth >= guard.unchecked) && !guard.allows(depth, offset(p))) {}",
               Fail);
    out.line("Hit hit;");
    for (const std::string& declaration : locals)
      out.lines(declaration);
    if (!evaluates())
      out.line("const std::size_t first_node = {}tree->size();",
               context.tree == TreeBuilding::IfAsked ? "!tree ? 0 : " : "");
    if (needsStart)
      out.lines("Mark start;\nmark(start, p);");
    if (needsChildStart)
      out.line("Mark child_start;");
    out.append(body);
    out.close();
  }

  const DescentPlan& descent;

  // Of the rule being written.
  RuleId rule;
  Part part = Part::Whole;
  std::set<std::string> locals;
  std::map<PlanStateId, unsigned> arrivals;
  llvm::SetVector<PlanStateId> labelled;
  /// The call that takes its context from the variable `operand`.
  const PlanArc* operandCall = nullptr;
  bool needsStart = false;
  bool needsChildStart = false;
};

} // namespace

void writeDescentParser(CodeWriter& out, const ParserContext& context, const AttributedNet& plan) {
  DescentWriter(context, plan).write(out);
}

} // namespace anoa
