// A function for each rule, which follows the path of a node's children once for each pass. See
// anoa/Semantics/TreePlan.h for the plan, and runtime/anoa/sweep.h for the stack.
#include "FrameLayout.h"
#include "anoa/Grammar/Print.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringMap.h"

#include <deque>
#include <functional>

namespace anoa {
namespace {

std::string sweepFunction(const EvaluatorText& text, RuleId rule) {
  return "sweep_" + text.names.rules[rule];
}

std::string sweepCall(const EvaluatorText& text, RuleId rule, llvm::StringRef frame) {
  return fmt::format("{}({}, sweep, equations{})", sweepFunction(text, rule), frame,
                     text.decorate ? ", decorations" : "");
}

/// What follows the frame in the parameters of a function. The body need not use any.
std::string sweepParameters(const EvaluatorText& text) {
  return fmt::format("[[maybe_unused]] anoa::rt::Sweep& sweep, [[maybe_unused]] Equations& "
                     "equations{}",
                     text.decorate ? ", [[maybe_unused]] anoa::rt::Decorations& decorations" : "");
}

std::string sweepSignature(const EvaluatorText& text, RuleId rule) {
  return fmt::format("bool {}({}& frame,\n    {})", sweepFunction(text, rule),
                     FrameLayout::typeName(text.names, rule), sweepParameters(text));
}

/// One pass of one rule: a label for each state, look and arc that it can come to.
class PassWriter {
public:
  PassWriter(const EvaluatorText& text, const FrameLayout& layout, RuleId rule, Pass pass,
             std::vector<unsigned>& visits, unsigned& visitCount)
      : text(text), equations(text.equations), sweep(*text.plan.sweep), layout(layout),
        states(text.plan.operations[rule]), switches(sweep.switches[rule]), pass(pass),
        visits(visits), visitCount(visitCount) {}

  void write(CodeWriter& out) {
    for (const std::vector<OperationArc>& arcs : states) {
      work.emplace_back();
      for (const OperationArc& arc : arcs)
        work.back().push_back(workOf(arc));
    }
    findBusyStates();
    if (!isBusy[0])
      return;
    out.line("at = frame.first_child;");
    for (const FrameLayout::Member& member : layout.allMembers())
      if (member.hasRounds && pass != Pass())
        out.line("{}.rewind();", layout.path(member));
    writeState(out, 0);
    while (!pending.empty()) {
      auto [label, writeBody] = std::move(pending.front());
      pending.pop_front();
      out.label(label);
      writeBody(out);
    }
    out.label(endLabel());
    out.line(";");
  }

private:
  using Lines = std::vector<std::string>;
  struct ArcWork {
    Lines lines;
    /// The number of the visit that it makes, or 0.
    unsigned visit = 0;
  };

  std::string labelName(llvm::StringRef what) const {
    return fmt::format("{}pass{}_{}", pass.sweep == 0 ? "" : fmt::format("sweep{}_", pass.sweep),
                       pass.number, what);
  }
  std::string endLabel() const { return labelName("end"); }
  std::string valueOf(VariableId variable) const {
    return fmt::format(
        fmt::runtime(equations.variables[variable].attribute ? "*{}" : "sweep.text({})"),
        layout.holder(variable));
  }
  bool isValue(VariableId variable) const {
    return layout.memberOf(variable).storage == FrameLayout::Storage::Value;
  }

  std::string sharing(VariableId target, llvm::StringRef value) const {
    return fmt::format(fmt::runtime(isValue(target) ? "{}.share({});" : "{} = &{};"),
                       layout.holder(target), value);
  }

  void addStatement(Lines& lines, const PathOperation& operation) const {
    const Statement& statement = equations.statements[operation.step.statement];
    if (operation.shares)
      return lines.push_back(
          sharing(statement.accesses[0].variable, valueOf(statement.accesses[1].variable)));
    Lines arguments;
    Lines after;
    if (statement.traits.mayStop)
      after = {"if (equations.anoa_stopped)", "  return false;"};
    for (auto [index, access] : llvm::enumerate(statement.accesses)) {
      std::string holder = layout.holder(access.variable);
      if (!(operation.step.defines & accessBit(index))) {
        arguments.push_back(valueOf(access.variable));
      } else if (isValue(access.variable)) {
        arguments.push_back(holder + ".slot()");
        after.push_back(holder + ".filled();");
      } else {
        arguments.push_back(holder);
      }
    }
    lines.push_back(text.call(operation, arguments));
    llvm::append_range(lines, after);
  }

  std::string handOver(OccurrenceId occurrence, RuleId child, AttributeId attribute) const {
    VariableId variable = equations.variableOf(occurrence, attribute);
    std::string own = FrameLayout::own(text, child, "child", attribute);
    if (text.grammar.attributes[attribute].isInherited)
      return fmt::format("{} = &{};", own, valueOf(variable));
    if (FrameLayout::staysInChild(text, child, variable))
      return sharing(variable, "*" + own);
    return fmt::format(fmt::runtime(isValue(variable) ? "{0}.slot().emplace({1}); {0}.filled();"
                                                      : "{}.emplace({});"),
                       layout.holder(variable), text.taken(attribute, "*" + own));
  }

  void addVisit(ArcWork& arc, OccurrenceId occurrence, RuleId child) {
    Lines& lines = arc.lines;
    auto addHandOvers = [&](llvm::ArrayRef<AttributeId> attributes) {
      for (AttributeId attribute : attributes)
        if (sweep.partition.ofAttribute[child].at(attribute) == pass.sweep &&
            equations.variableOf(occurrence, attribute))
          lines.push_back("  " + handOver(occurrence, child, attribute));
    };
    std::string type = FrameLayout::typeName(text.names, child);
    arc.visit = ++visitCount;
    lines.emplace_back("{");
    lines.push_back(fmt::format("  auto& child = sweep.push<{}>(frame, *at);", type));
    if (FrameLayout::isKept(text, child))
      lines.emplace_back(sweep.sweepsOf(child).front() == pass.sweep ? "  sweep.keep(child);"
                                                                     : "  sweep.recall(child);");
    addHandOvers(text.grammar.rules[child].inherited);
    lines.push_back(fmt::format("  if (sweep.yields() || !{})", sweepCall(text, child, "child")));
    lines.push_back(fmt::format("    return frame.pause({}, at);", arc.visit));
    lines.emplace_back("}");
    lines.push_back(fmt::format("visited{}: {{", arc.visit));
    lines.push_back(fmt::format("  auto& child = sweep.top<{}>();", type));
    addHandOvers(text.grammar.rules[child].synthesized);
    lines.emplace_back("  sweep.pop(frame, child);");
    lines.emplace_back("}");
  }

  ArcWork workOf(const OperationArc& arc) {
    ArcWork result;
    for (const PathOperation& operation : arc.operations) {
      if (operation.kind == PathOperation::Kind::Run) {
        if (Pass::ofStatement(sweep, operation.step.statement) == pass)
          addStatement(result.lines, operation);
        continue;
      }
      const Occurrence& occurrence = equations.occurrences[operation.occurrence];
      for (VariableId variable : occurrence.variables) {
        if (occurrence.isLeftSide() || !layout.isUsed(variable, pass))
          continue;
        const FrameLayout::Member& member = layout.memberOf(variable);
        if (operation.kind == PathOperation::Kind::Close && member.hasRounds)
          result.lines.push_back(layout.path(member) + ".advance();");
        if (operation.kind == PathOperation::Kind::Symbol && !member.attribute)
          result.lines.push_back(layout.holder(variable) + " = *at;");
      }
      if (operation.kind == PathOperation::Kind::Symbol && operation.symbol.isRule() &&
          sweep.sweeps[pass.sweep].visited.contains(operation.symbol.rule()) &&
          Pass::ofVisit(sweep, operation.occurrence, pass.sweep) == pass)
        addVisit(result, operation.occurrence, operation.symbol.rule());
    }
    return result;
  }

  /// Those from which this pass has anything left to do.
  void findBusyStates() {
    std::vector<std::vector<uint32_t>> sources(states.size());
    std::vector<uint32_t> busy;
    for (auto [state, arcs] : llvm::enumerate(states))
      for (auto [index, arc] : llvm::enumerate(arcs)) {
        if (!work[state][index].lines.empty())
          busy.push_back(state);
        if (!arc.isExit())
          sources[arc.target].push_back(state);
      }
    isBusy.resize(states.size());
    while (!busy.empty()) {
      uint32_t state = busy.back();
      busy.pop_back();
      if (!isBusy[state])
        llvm::append_range(busy, sources[state]);
      isBusy[state] = true;
    }
  }

  /// The label of the code that `key` stands for, which is written later if it is new.
  std::string labelOf(const std::string& key, const std::string& label,
                      std::function<void(CodeWriter&)> writeBody) {
    auto [entry, isNew] = labels.try_emplace(key, labelName(label));
    if (isNew)
      pending.emplace_back(entry->second, std::move(writeBody));
    return entry->second;
  }

  bool goesOn(const OperationArc& arc) const { return !arc.isExit() && isBusy[arc.target]; }

  /// Arcs that differ only in their token share their code.
  std::string arcLabel(uint32_t state, uint32_t index) {
    const OperationArc& arc = states[state][index];
    const Lines& lines = work[state][index].lines;
    if (lines.empty() && !goesOn(arc))
      return endLabel();
    return labelOf(fmt::format("{}\n{}", goesOn(arc) ? arc.target : 0, fmt::join(lines, "\n")),
                   fmt::format("arc{}_{}", state, index),
                   [=, this](CodeWriter& out) { writeArc(out, state, index); });
  }

  void writeArc(CodeWriter& out, uint32_t state, uint32_t index) {
    for (const std::string& line : work[state][index].lines)
      out.lines(line);
    if (unsigned visit = work[state][index].visit)
      visits.push_back(visit);
    const OperationArc& arc = states[state][index];
    if (!goesOn(arc))
      return out.line("goto {};", endLabel());
    std::string name = fmt::format("state{}", arc.target);
    out.line("--at;");
    out.line("goto {};",
             labelOf(name, name, [&arc, this](CodeWriter& body) { writeState(body, arc.target); }));
  }

  void writeState(CodeWriter& out, uint32_t state) {
    if (states[state].size() == 1)
      return writeArc(out, state, 0);
    if (!llvm::all_of(switches[state].cases,
                      [](const ChildSwitch::Case& each) { return each.decides; }))
      out.line("ahead = at;");
    writeLook(out, state, state, "*at");
  }

  void writeLook(CodeWriter& out, uint32_t state, uint32_t look, llvm::StringRef child) {
    llvm::MapVector<std::string, std::vector<Symbol>, std::map<std::string, unsigned>> targets;
    for (const ChildSwitch::Case& each : switches[look].cases) {
      std::string name = fmt::format("look{}", each.next);
      auto writeNext = [=, this](CodeWriter& body) {
        writeLook(body, state, each.next, "*--ahead");
      };
      targets[each.decides ? arcLabel(state, each.next) : labelOf(name, name, writeNext)].push_back(
          each.symbol);
    }
    if (targets.size() == 1 && child == "*at")
      return out.line("goto {};", targets.front().first);
    // The tree fits the grammar, so the target with the most symbols needs no test.
    auto widest =
        std::ranges::max_element(targets, {}, [](auto& each) { return each.second.size(); });
    out.open("switch (({})->symbol)", child);
    for (const auto& [label, symbols] : targets) {
      if (label == widest->first)
        continue;
      for (Symbol symbol : symbols)
        out.line("case {}: // {}", EvaluatorText::nodeSymbol(symbol),
                 symbol.isToken() ? text.names.tokens[symbol.token()]
                                  : text.names.rules[symbol.rule()]);
      out.line("  goto {};", label);
    }
    out.lines(fmt::format("default:\n  goto {};", widest->first));
    out.close();
  }

  const EvaluatorText& text;
  const Equations& equations;
  const SweepPlan& sweep;
  const FrameLayout& layout;
  const RuleOperations& states;
  const std::vector<ChildSwitch>& switches;
  Pass pass;
  /// Of the whole function: the visits that were written, and how many numbers are taken.
  std::vector<unsigned>& visits;
  unsigned& visitCount;

  std::vector<std::vector<ArcWork>> work;
  std::vector<bool> isBusy;
  llvm::StringMap<std::string> labels;
  std::deque<std::pair<std::string, std::function<void(CodeWriter&)>>> pending;
};

void writeSweepOfRule(CodeWriter& out, const EvaluatorText& text, const FrameLayout& layout,
                      RuleId rule) {
  const SweepPlan& plan = *text.plan.sweep;
  llvm::SmallVector<unsigned, 2> sweeps = plan.sweepsOf(rule);
  CodeWriter body;
  std::vector<unsigned> visits;
  unsigned visitCount = 0;
  auto decorate = [&](unsigned sweep, llvm::ArrayRef<AttributeId> attributes) {
    for (AttributeId attribute : attributes)
      if (text.decorate && plan.partition.ofAttribute[rule].at(attribute) == sweep)
        body.lines(text.decoration(attribute, "frame.node",
                                   "*" + FrameLayout::own(text, rule, "frame", attribute)));
  };
  for (unsigned sweep : llvm::drop_begin(sweeps))
    body.line("if (sweep.number == {0}) goto sweep{0};", sweep);
  for (unsigned sweep : sweeps) {
    if (sweep != sweeps.front())
      body.label(fmt::format("sweep{}", sweep));
    decorate(sweep, text.grammar.rules[rule].inherited);
    for (Pass pass : layout.allPasses())
      if (pass.sweep == sweep)
        PassWriter(text, layout, rule, pass, visits, visitCount).write(body);
    decorate(sweep, text.grammar.rules[rule].synthesized);
    body.line("return true;");
  }

  out.blank();
  out.comment(printRule(text.grammar, rule));
  out.open("{}", sweepSignature(text, rule));
  out.line("[[maybe_unused]] anoa::rt::ChildCursor at = frame.first_child, ahead = at;");
  if (!visits.empty()) {
    out.open("if (frame.resume != 0)");
    out.line("at = frame.paused_at;");
    out.open("switch (frame.resume)");
    for (unsigned visit : visits)
      out.line("case {0}: goto visited{0};", visit);
    out.close();
    out.close();
  }
  out.append(body);
  out.close();
}

void writeSweepDispatch(CodeWriter& out, const EvaluatorText& text) {
  auto writeSwitch = [&](auto statementFor) {
    out.open("switch (frame.node->number())");
    for (RuleId rule : text.plan.visited.elements()) {
      std::string type = FrameLayout::typeName(text.names, rule);
      out.line("case {}: return {};", rule.index(),
               statementFor(rule, type, fmt::format("static_cast<{}&>(frame)", type)));
    }
    out.close();
  };
  out.blank();
  out.open("bool resume_frame(anoa::rt::Frame& frame, {})", sweepParameters(text));
  writeSwitch([&](RuleId rule, const std::string&, const std::string& frame) {
    return sweepCall(text, rule, frame);
  });
  out.line("return false;");
  out.close();
  out.blank();
  out.open("void destroy_frame(anoa::rt::Frame& frame)");
  writeSwitch([](RuleId, const std::string& type, const std::string& frame) {
    return fmt::format("{}.~{}()", frame, type);
  });
  out.close();
}

void writeSweepEntry(CodeWriter& out, const EvaluatorText& text, RuleId rule) {
  text.openEntry(out, rule);
  out.line("anoa::rt::Sweep sweep(text, destroy_frame);");
  out.line("[[maybe_unused]] auto& root = sweep.start<{}>(tree);",
           FrameLayout::typeName(text.names, rule));
  if (FrameLayout::isKept(text, rule))
    out.line("sweep.keep_root(root);");
  for (auto [index, attribute] : llvm::enumerate(text.grammar.rules[rule].inherited))
    out.line("{} = &inherited{};", FrameLayout::own(text, rule, "root", attribute), index);
  out.line("auto resume = [&](anoa::rt::Frame& frame) {{ return resume_frame(frame, sweep, "
           "equations{}); }};",
           text.decorate ? ", decorations" : "");
  for (unsigned sweep : text.plan.sweep->sweepsOf(rule))
    out.line("if (!sweep.run({}, resume))\n  return false;", sweep);
  std::vector<std::string> results;
  for (AttributeId attribute : text.grammar.rules[rule].synthesized)
    results.push_back("*" + FrameLayout::own(text, rule, "root", attribute));
  text.closeEntry(out, rule, results);
}

} // namespace

void writeSweepEvaluator(CodeWriter& out, const EvaluatorText& text) {
  CodeWriter functions;
  for (RuleId rule : text.plan.visited.elements()) {
    FrameLayout layout(text, rule);
    out.blank();
    layout.write(out);
    out.lines(sweepSignature(text, rule) + ";");
    writeSweepOfRule(functions, text, layout, rule);
  }
  out.append(functions);
  writeSweepDispatch(out, text);
  for (RuleId rule : text.grammar.entries)
    writeSweepEntry(out, text, rule);
}

} // namespace anoa
