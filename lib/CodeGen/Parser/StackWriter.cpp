#include "StackWriter.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {

StackWriter::StackWriter(const ParserContext& context, const MarkedAutomaton& source)
    : ParserWriter(context, source.machines), net(source.net), depths(computeDepths(net)),
      frames(grammar.rules.size()) {
  for (RuleId rule : grammar.rules.ids())
    for (RegisterId id : plan.rules[rule].registers)
      if (plan.registers[id].home == Register::Home::Own && plan.registers[id].outlivesMarker)
        frames[rule].insert(declarationOf(id));
  for (const Action& action : plan.actions)
    for (const Event& event : action.events)
      for (AttributeId attribute : event.attributes)
        frames[plan.states[action.from].rule].insert(
            fmt::format("std::remove_reference_t<{}>* outer_{};", names.types[attribute],
                        inheritedName(attribute)));
}

void StackWriter::writeEntry(CodeWriter& out) const {
  std::set<std::string> values;
  for (RuleId rule : grammar.rules.ids())
    if (hasValues(rule))
      values.insert(names.values[rule]);
  out.open("struct Entry");
  out.line("std::uint32_t state;");
  if (!values.empty())
    out.line("anoa::rt::Cell<{}> values;", fmt::join(values, ", "));
  if (texts.ofRules || !texts.afterReadToken.empty())
    out.line("const char *begin, *end;");
  if (!evaluates())
    out.line("std::size_t first_node;");
  out.close(";");
  out.blank();
}

void StackWriter::writeFrames(CodeWriter& out) const {
  if (evaluates())
    for (AttributeId attribute : grammar.attributes.ids())
      if (grammar.attributes[attribute].isInherited)
        out.line("std::remove_reference_t<{}>* {} = nullptr;", names.types[attribute],
                 inheritedName(attribute));
  for (RuleId rule : grammar.rules.ids()) {
    if (frames[rule].empty())
      continue;
    out.open("struct Frame_{}", names.rules[rule]);
    out.line("Frame_{}() {{}}", names.rules[rule]);
    for (const std::string& member : frames[rule])
      out.lines(member);
    out.close(";");
    out.line("anoa::rt::Frames<Frame_{0}> frames_{0};", names.rules[rule]);
  }
}

void StackWriter::writePrologue(CodeWriter& out, llvm::ArrayRef<LrStateId> initials) {
  unsigned longest = 0;
  for (std::optional<unsigned> depth : depths)
    longest = std::max(longest, depth.value_or(0));
  writeEntry(out);
  openParser(out, "anoa::rt::Stack<Entry>", "stack", fmt::format(", {}", longest + 2));
  writeFrames(out);
  if (!context.usesStream)
    out.line("ANOA_INLINE Hit look(Ptr p) {{ return {}(p); }}",
             matcherName(context.matchers.soFar(), context.matchers.forAnything(MainMode)));
  for (auto [entry, initial] : llvm::zip_equal(grammar.entries, initials)) {
    openRun(out, entry);
    if (evaluates())
      for (AttributeId attribute : grammar.rules[entry].inherited)
        out.line("{0} = std::addressof(given_{0});", inheritedName(attribute));
    out.line("Entry* top = stack.bottom();");
    out.line("top->state = {};", initial.index());
    if (texts.ofRules)
      out.line("top->end = last;");
    out.line("if (!(top = parse(skip(first()), top))) {}", Fail);
    if (hasValues(entry))
      out.line("result.emplace(std::move(top->values.get<{}>()));", names.values[entry]);
    out.line("return true;");
    out.close();
  }
  out.blank();
}

void StackWriter::writeShift(CodeWriter& out, bool keepsText) const {
  if (keepsText || texts.ofRules)
    out.line("top->end = (top->begin = place(p)) + (hit.end - p);");
  writeForTree(out,
               "top->first_node = tree->size(); tree->leaf(hit.kind, offset(p), offset(hit.end));");
  out.line("p = skip(hit.end);");
}

std::optional<unsigned> StackWriter::lengthOf(const Action& action) const {
  return depths[StateId(action.from.index())];
}

bool StackWriter::hasFrameIn(const Action& action) const {
  const PlanState& state = plan.states[action.from];
  if (frames[state.rule].empty())
    return false;
  return state.hasFrame || llvm::any_of(state.markers, [&](const PlanMarker& marker) {
           return &plan.actions[marker.action] == &action && plan.states[marker.target].hasFrame;
         });
}

bool StackWriter::hasWork(const Action& action) const {
  return !action.events.empty() || hasFrameIn(action) ||
         (action.isExit && hasValues(plan.states[action.from].rule));
}

std::string StackWriter::storageOf(const Action& action, RegisterId id) {
  if (plan.registers[id].outlivesMarker && hasFrameIn(action))
    return "frame." + plan.registers[id].name;
  locals.insert(declarationOf(id));
  return plan.registers[id].name;
}

std::string StackWriter::inherited(AttributeId attribute) { return "*" + inheritedName(attribute); }

std::string StackWriter::ownText(const Action& action) {
  if (texts.afterOneToken.contains(action.from))
    return "anoa::rt::text_of(top)";
  return fmt::format(action.isExit ? fmt::runtime("anoa::rt::text_of(top, {})")
                                   : fmt::runtime("anoa::rt::text_so_far(top, {}, place(p))"),
                     handleLength);
}

std::string StackWriter::boundValues(const Action&, const Event& bind) {
  return fmt::format("top[{}].values.get<{}>()", -static_cast<int>(bind.age),
                     names.values[bind.symbol.rule()]);
}

std::string StackWriter::boundText(const Action&, const Event& bind) {
  return fmt::format("anoa::rt::text_of(top - {}{})", bind.age, bind.symbol.isRule() ? ", 1" : "");
}

void StackWriter::writeHandOver(CodeWriter& out, const Action& action, const Event& event) {
  if (event.kind == Event::Kind::Restore) {
    for (AttributeId attribute : event.attributes)
      out.line("{0} = frame.outer_{0};", inheritedName(attribute));
    return;
  }
  for (AttributeId attribute : event.attributes)
    out.line("frame.outer_{0} = {0};", inheritedName(attribute));
  for (auto [attribute, id] : llvm::zip_equal(event.attributes, event.registers)) {
    const Register& held = plan.registers[id];
    // One of the rule's own may have been replaced already.
    bool isReplaced =
        held.home == Register::Home::Caller && llvm::is_contained(event.attributes, held.attribute);
    out.line("{} = {};", inheritedName(attribute),
             isReplaced ? "frame.outer_" + inheritedName(held.attribute)
                        : "std::addressof(" + valueOf(action, id) + ")");
  }
}

void StackWriter::writeReduction(CodeWriter& out, const Action& action, llvm::StringRef length,
                                 llvm::StringRef machine) {
  const PlanState& state = plan.states[action.from];
  locals.clear();
  handleLength = length;
  CodeWriter body;
  writeEvents(body, action);
  std::string results = action.isExit ? resultsOf(action) : "";

  if (hasFrameIn(action))
    out.line("auto& frame = frames_{}.{}();", names.rules[state.rule],
             state.hasFrame ? "top" : "push");
  for (const std::string& declaration : locals)
    out.lines(declaration);
  out.append(body);
  if (texts.ofRules && length != "1")
    out.line("anoa::rt::join_texts(top, {});", length);
  if (length != "1")
    out.line("top = top + 1 - {};", length);
  if (lengthOf(action) == 0U)
    writeForTree(out, "top->first_node = tree->size();");
  if (action.isExit)
    writeForTree(out, fmt::format("tree->close({}, top->first_node);", machine));
  if (!results.empty())
    out.line("top->values.put({});", results);
  if (action.isExit && hasFrameIn(action))
    out.line("frames_{}.pop();", names.rules[state.rule]);
}

} // namespace anoa
