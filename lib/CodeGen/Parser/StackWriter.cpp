#include "StackWriter.h"

#include "../Scanner/Matchers.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {

StackWriter::StackWriter(const ParserContext& context, const StackLayout& layout)
    : ParserWriter(context), lr(*context.plan.lr), items(grammar, lr.net), layout(layout) {}

llvm::StringRef StackWriter::nextTokens() const {
  return scanner.servesLookahead ? "stack.bottom(), top" : scanner.soft ? "can_take.at(top)" : "";
}

void StackWriter::writeEntry(CodeWriter& out) const {
  std::set<std::string> values;
  for (RuleId rule : grammar.rules.ids())
    if (hasValues(rule))
      values.insert(names.values[rule]);
  out.open("struct Entry");
  out.line("{} state;", asksStack() ? "anoa::rt::NotedState" : "std::uint32_t");
  if (scanner.servesLookahead)
    out.line("std::uint32_t symbol; // Lookahead starts from the symbols on the stack.");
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
    const StackLayout::Frame& frame = layout.frames[rule];
    if (frame.empty())
      continue;
    std::set<std::string> members;
    for (RegisterId id : frame.registers)
      members.insert(declarationOf(id));
    for (AttributeId attribute : frame.saved)
      members.insert(fmt::format("std::remove_reference_t<{}>* outer_{};", names.types[attribute],
                                 inheritedName(attribute)));
    out.open("struct Frame_{}", names.rules[rule]);
    out.line("Frame_{}() {{}}", names.rules[rule]);
    for (const std::string& member : members)
      out.lines(member);
    out.close(";");
    out.line("anoa::rt::Frames<Frame_{0}> frames_{0};", names.rules[rule]);
  }
}

void StackWriter::writeLook(CodeWriter& out) const {
  std::string anything = matcherName(scanner, scanner.anything[MainMode]);
  out.open("ANOA_INLINE Hit next_token(Ptr& p, Entry* top)");
  if (scanner.usesStream) {
    out.line("return look(p{}{});", nextTokens().empty() ? "" : ", ", nextTokens());
  } else if (scanner.soft) {
    if (scanner.softSkipStarts.any())
      out.line("p = skip_refused(p, can_take.at(top));");
    out.line("Hit hit = {}(p);", anything);
    out.line("return soft_token(p, hit) ? settle(p, hit, can_take.at(top)) : hit;");
  } else {
    out.line("return {}(p);", anything);
  }
  out.close();
}

void StackWriter::writePrologue(CodeWriter& out, bool looksAhead) {
  writeEntry(out);
  openParser(out, "anoa::rt::Stack<Entry>", "stack", fmt::format(", {}", layout.longestHandle + 2));
  writeFrames(out);
  if (asksStack())
    out.line("anoa::rt::StackTokens<tables, Entry> can_take;");
  if (looksAhead)
    writeLook(out);
  for (auto [entry, initial] : llvm::zip_equal(grammar.entries, lr.automaton.initials)) {
    openRun(out, entry);
    out.line("if (!stack.start()) {}", Fail);
    if (evaluates())
      for (AttributeId attribute : grammar.rules[entry].inherited)
        out.line("{0} = std::addressof(given_{0});", inheritedName(attribute));
    out.line("Entry* top = stack.bottom();");
    out.line("top->state = {};", initial.index());
    if (scanner.servesLookahead)
      out.line("top->symbol = 0;");
    if (texts.ofRules)
      out.line("top->end = last;");
    out.line("if (!(top = parse({}, top))) {}", firstToken(), Fail);
    if (hasValues(entry))
      out.line("result.emplace(std::move(top->values.get<{}>()));", names.values[entry]);
    out.line("return true;");
    out.close();
  }
  out.blank();
}

void StackWriter::writeShift(CodeWriter& out, bool keepsText) const {
  if (scanner.servesLookahead)
    out.line("top->symbol = hit.kind;");
  if (keepsText || texts.ofRules)
    out.line("top->end = (top->begin = place(p)) + (hit.end - p);");
  writeForTree(out,
               "top->first_node = tree->size(); tree->leaf(hit.kind, offset(p), offset(hit.end));");
  out.line("p = {};", tokenAfterHit());
}

std::string StackWriter::storageOf(const Action&, RegisterId id) {
  if (machines.registers[id].outlivesMarker && hasFrame)
    return "frame." + machines.registers[id].name;
  locals.insert(declarationOf(id));
  return machines.registers[id].name;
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
    const Register& held = machines.registers[id];
    // One of the rule's own may have been replaced already.
    bool isReplaced =
        held.home == Register::Home::Caller && llvm::is_contained(event.attributes, held.attribute);
    out.line("{} = {};", inheritedName(attribute),
             isReplaced ? "frame.outer_" + inheritedName(held.attribute)
                        : "std::addressof(" + valueOf(action, id) + ")");
  }
}

void StackWriter::describe(CodeWriter& out, const Reduction& reduction) const {
  constexpr size_t MostHandles = 8;
  for (ActionId id : llvm::ArrayRef(reduction.actions).take_front(MostHandles)) {
    StateId item(machines.actions[id].from.index());
    out.comment(machines.actions[id].isExit ? items.handle(item)
                                            : "The marker at " + items.lines(item));
  }
  if (reduction.actions.size() > MostHandles)
    out.comment(fmt::format("And {} more.", reduction.actions.size() - MostHandles));
}

void StackWriter::writeReduction(CodeWriter& out, const Reduction& reduction,
                                 llvm::StringRef machine) {
  const Action& action = machines.actions[reduction.actions.front()];
  const std::string& rule = names.rules[machines.states[action.from].rule];
  locals.clear();
  hasFrame = reduction.frame != Reduction::FrameUse::None;
  handleLength = reduction.length ? std::to_string(*reduction.length) : "length";
  describe(out, reduction);
  CodeWriter body;
  writeEvents(body, action);
  std::string results = action.isExit ? resultsOf(action) : "";

  if (hasFrame)
    out.line("auto& frame = frames_{}.{}();", rule,
             reduction.frame == Reduction::FrameUse::Top ? "top" : "push");
  for (const std::string& declaration : locals)
    out.lines(declaration);
  out.append(body);
  if (texts.ofRules && reduction.length != 1U)
    out.line("anoa::rt::join_texts(top, {});", handleLength);
  if (reduction.length != 1U)
    out.line("top = top + 1 - {0}; // Pops {0} and pushes 1.", handleLength);
  if (scanner.servesLookahead)
    out.line("top->symbol = tables.names.token_count + {};", machine);
  if (reduction.isEmpty)
    writeForTree(out, "top->first_node = tree->size();");
  if (action.isExit)
    writeForTree(out, fmt::format("tree->close({}, top->first_node);", machine));
  if (!results.empty())
    out.line("top->values.put<{}>({});", names.values[machines.states[action.from].rule], results);
  if (action.isExit && hasFrame)
    out.line("frames_{}.pop();", rule);
}

} // namespace anoa
