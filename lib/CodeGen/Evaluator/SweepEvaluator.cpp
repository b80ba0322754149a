// Prints SweepCode: a frame and a function for each rule.
#include "EvaluatorText.h"
#include "anoa/Grammar/Print.h"

namespace anoa {
namespace {

/// `own_v`, `local_v`, and `child_term_v` for `$term.v`. Where the symbols of a child's member are
/// too many, or do not tell it from another, it has its number: `child4_v`.
IdVector<MemberId, std::string> nameMembers(const EvaluatorText& text, const FrameLayout& layout) {
  constexpr size_t MostSymbolsInName = 2;
  IdVector<MemberId, std::string> names;
  std::set<std::string> taken;
  for (MemberId id : layout.members.ids()) {
    const FrameMember& member = layout.members[id];
    std::string attribute = member.attribute ? text.names.attributes[member.attribute] : "text";
    if (member.owner != FrameMember::Owner::Child) {
      names.push_back((member.owner == FrameMember::Owner::Local ? "local_" : "own_") + attribute);
      continue;
    }
    std::set<std::string> symbols;
    for (VariableId variable : member.variables)
      symbols.insert(
          spellOut(text.equations.occurrences[text.equations.variables[variable].occurrence].name));
    std::string name = fmt::format("child_{}_{}", fmt::join(symbols, "_or_"), attribute);
    bool tells = symbols.size() <= MostSymbolsInName && taken.insert(name).second;
    names.push_back(tells ? name : fmt::format("child{}_{}", id.index(), attribute));
  }
  return names;
}

struct SweepText : EvaluatorText {
  SweepText(const EvaluatorText& text, const SweepCode& code) : EvaluatorText(text) {
    for (const auto& [rule, function] : code.functions)
      if (decorate || !function.isIdle) {
        printed.insert(rule);
        memberNames[&function.frame] = nameMembers(text, function.frame);
      }
  }

  /// The rules that get a frame and a function.
  std::set<RuleId> printed;
  std::map<const FrameLayout*, IdVector<MemberId, std::string>> memberNames;
};

std::string frameType(const SweepText& text, RuleId rule) {
  return "Frame_" + text.names.rules[rule];
}

std::string sweepCall(const SweepText& text, RuleId rule, llvm::StringRef frame) {
  return fmt::format("sweep_{}({}, sweep, equations{})", text.names.rules[rule], frame,
                     text.decorate ? ", decorations" : "");
}

/// What follows the frame in the parameters of a function. The body need not use any.
std::string sweepParameters(const SweepText& text) {
  return fmt::format("[[maybe_unused]] anoa::rt::Sweep& sweep, [[maybe_unused]] Equations& "
                     "equations{}",
                     text.decorate ? ", [[maybe_unused]] anoa::rt::Decorations& decorations" : "");
}

std::string sweepSignature(const SweepText& text, RuleId rule) {
  return fmt::format("bool sweep_{}([[maybe_unused]] {}& frame,\n    {})", text.names.rules[rule],
                     frameType(text, rule), sweepParameters(text));
}

/// Spells the members of a frame that the generated code calls `object`.
struct FrameText {
  const SweepText& text;
  const FrameLayout& layout;
  llvm::StringRef object;

  const std::string& name(MemberId id) const { return text.memberNames.at(&layout)[id]; }
  std::string path(MemberId id) const {
    return fmt::format("{}.{}{}", object, layout.isKept ? "kept->" : "", name(id));
  }
  std::string own(AttributeId attribute) const { return path(layout.ownMember(attribute)); }
  /// The Slot, address, Value or node of the current round.
  std::string holder(MemberId id) const {
    return path(id) + (layout.members[id].hasRounds ? ".now()" : "");
  }
  std::string value(MemberId id) const {
    if (!id)
      return fmt::format("sweep.text({}.node)", object);
    return layout.members[id].attribute ? "*" + holder(id) : "sweep.text(" + holder(id) + ")";
  }
  bool isValue(MemberId id) const {
    return layout.members[id].storage == FrameMember::Storage::Value;
  }
  std::string share(MemberId target, llvm::StringRef source) const {
    return isValue(target) ? fmt::format("{}.share({});", holder(target), source)
                           : fmt::format("{} = &{};", holder(target), source);
  }
};

std::string memberType(const SweepText& text, const FrameMember& member) {
  std::string value = member.attribute ? text.names.types[member.attribute] : "";
  std::string type;
  switch (member.storage) {
  case FrameMember::Storage::Slot: type = "anoa::rt::Slot<" + value + ">"; break;
  case FrameMember::Storage::Address: type = "anoa::rt::Referent<" + value + ">*"; break;
  case FrameMember::Storage::Value: type = "anoa::rt::Value<" + value + ">"; break;
  case FrameMember::Storage::Node: type = "const anoa::rt::TreeNode*"; break;
  }
  return member.hasRounds ? "anoa::rt::Rounds<" + type + ">" : type;
}

void writeFrame(CodeWriter& out, const SweepText& text, RuleId rule, const FrameLayout& layout) {
  out.comment(fmt::format("The values of one node of {}, {}.", text.grammar.rules[rule].name,
                          layout.isKept ? "which last from one sweep to the next"
                                        : "while it is being visited"));
  out.open("struct {} : anoa::rt::Frame", frameType(text, rule));
  if (layout.isKept)
    out.open("struct Kept");
  for (MemberId id : layout.members.ids()) {
    const FrameMember& member = layout.members[id];
    std::set<std::string> held;
    for (VariableId variable : member.variables)
      held.insert(text.equations.describe(text.grammar, variable));
    out.line("{} {};{}", memberType(text, member), FrameText{text, layout, ""}.name(id),
             held.empty() ? "" : fmt::format(" // {}", fmt::join(held, " or ")));
  }
  if (layout.isKept)
    out.close("* kept;");
  out.close(";");
}

class PassWriter {
public:
  PassWriter(const SweepText& text, const SweepCode& code, const SweepFunction& function,
             unsigned sweep, const SweepPass& pass)
      : text(text), code(code), function(function), frame{text, function.frame, "frame"},
        sweep(sweep), pass(pass) {}

  void write(CodeWriter& out) const {
    std::vector<CodeWriter> work(pass.work.size());
    for (auto [lines, instructions] : llvm::zip_equal(work, pass.work))
      for (const SweepInstruction& instruction : instructions)
        writeInstruction(lines, instruction);
    out.comment(fmt::format("Sweep {}, pass {} over the children.", sweep, pass.number));
    out.line("at = frame.first_child;");
    std::set<uint32_t> targets = jumpTargets();
    for (MemberId member : pass.rewound)
      out.line("{}.rewind();", frame.path(member));
    for (auto [index, block] : llvm::enumerate(pass.blocks)) {
      if (targets.contains(index))
        out.label(labelOf(index));
      if (block.work)
        out.append(work[*block.work]);
      writeJump(out, index);
    }
    if (targets.contains(SweepBlock::End))
      out.label(labelOf(SweepBlock::End));
  }

private:
  bool fallsThrough(uint32_t index) const {
    const SweepBlock& block = pass.blocks[index];
    return !block.switches &&
           block.otherwise == (index + 1 == pass.blocks.size() ? SweepBlock::End : index + 1);
  }

  std::set<uint32_t> jumpTargets() const {
    std::set<uint32_t> targets;
    for (auto [index, block] : llvm::enumerate(pass.blocks)) {
      for (const SweepBlock::Case& each : block.cases)
        targets.insert(each.target);
      if (!fallsThrough(index))
        targets.insert(block.otherwise);
    }
    return targets;
  }

  std::string labelOf(uint32_t index) const {
    std::string prefix =
        fmt::format("{}pass{}", sweep == 0 ? "" : fmt::format("sweep{}_", sweep), pass.number);
    if (index == SweepBlock::End)
      return prefix + "_end";
    const SweepBlock& block = pass.blocks[index];
    switch (block.kind) {
    case SweepBlock::Kind::State: return fmt::format("{}_state{}", prefix, block.state);
    case SweepBlock::Kind::Arc: return fmt::format("{}_arc{}_{}", prefix, block.state, block.index);
    case SweepBlock::Kind::Lookahead: break;
    }
    return fmt::format("{}_lookahead{}", prefix, block.index);
  }

  void writeJump(CodeWriter& out, uint32_t index) const {
    const SweepBlock& block = pass.blocks[index];
    if (block.advances)
      out.line("--at;");
    if (block.startsLookahead)
      out.line("ahead = at;");
    if (fallsThrough(index))
      return;
    if (!block.switches)
      return out.line("goto {};", labelOf(block.otherwise));
    out.open("switch (({})->symbol)",
             block.kind == SweepBlock::Kind::Lookahead ? "*--ahead" : "*at");
    for (const SweepBlock::Case& each : block.cases) {
      for (Symbol symbol : each.symbols)
        out.line("case {}:", text.nodeSymbol(symbol));
      out.line("  goto {};", labelOf(each.target));
    }
    out.lines(fmt::format("default:\n  goto {};", labelOf(block.otherwise)));
    out.close();
  }

  void writeInstruction(CodeWriter& out, const SweepInstruction& instruction) const {
    const std::vector<MemberId>& members = instruction.members;
    switch (instruction.kind) {
    case SweepInstruction::Kind::Run: return writeRun(out, instruction);
    case SweepInstruction::Kind::Share:
      return out.lines(frame.share(members[0], frame.value(members[1])));
    case SweepInstruction::Kind::NoteMatch: return out.line("{} = *at;", frame.holder(members[0]));
    case SweepInstruction::Kind::NextRound:
      return out.line("{}.advance();", frame.path(members[0]));
    case SweepInstruction::Kind::Visit: return writeVisit(out, instruction.visit);
    }
  }

  void writeRun(CodeWriter& out, const SweepInstruction& run) const {
    std::vector<std::string> arguments;
    std::vector<MemberId> filled;
    for (auto [index, member] : llvm::enumerate(run.members)) {
      if (!(run.defines & accessBit(index))) {
        arguments.push_back(frame.value(member));
      } else if (frame.isValue(member)) {
        arguments.push_back(frame.holder(member) + ".slot()");
        filled.push_back(member);
      } else {
        arguments.push_back(frame.holder(member));
      }
    }
    out.comment(text.equations.statements[run.statement].text());
    out.lines(text.call({run.statement, run.defines, run.moves}, arguments));
    if (text.equations.statements[run.statement].traits.mayStop)
      out.lines("if (equations.anoa_stopped)\n  return false;");
    for (MemberId member : filled)
      out.line("{}.filled();", frame.holder(member));
  }

  std::string takeResult(const FrameText& child, const ChildVisit::Transfer& transfer) const {
    std::string result = child.value(transfer.childs);
    if (transfer.staysInChild)
      return frame.share(transfer.ours, result);
    std::string taken = text.taken(child.layout.members[transfer.childs].attribute, result);
    std::string holder = frame.holder(transfer.ours);
    return frame.isValue(transfer.ours)
               ? fmt::format("{0}.slot().emplace({1}); {0}.filled();", holder, taken)
               : fmt::format("{}.emplace({});", holder, taken);
  }

  /// In the generated code visits count from 1, as Frame::resume is 0 before the first.
  void writeVisit(CodeWriter& out, uint32_t index) const {
    const ChildVisit& visit = function.visits[index];
    if (!text.printed.contains(visit.child))
      return;
    FrameText child{text, code.functions.at(visit.child).frame, "child"};
    out.open("");
    out.line("auto& child = sweep.push<{}>(frame, *at);", frameType(text, visit.child));
    if (visit.kept != ChildVisit::KeptMembers::None)
      out.line("sweep.{}(child);", visit.kept == ChildVisit::KeptMembers::Make ? "keep" : "recall");
    for (const ChildVisit::Transfer& transfer : visit.down)
      out.lines(child.share(transfer.childs, frame.value(transfer.ours)));
    out.line("if (sweep.yields() || !{})", sweepCall(text, visit.child, "child"));
    out.line("  return frame.pause({}, at);", index + 1);
    out.close();
    out.open("visited{}:", index + 1);
    out.line("auto& child = sweep.top<{}>();", frameType(text, visit.child));
    for (const ChildVisit::Transfer& transfer : visit.up)
      out.lines(takeResult(child, transfer));
    out.line("sweep.pop(frame, child);");
    out.close();
  }

  const SweepText& text;
  const SweepCode& code;
  const SweepFunction& function;
  FrameText frame;
  unsigned sweep;
  const SweepPass& pass;
};

/// `at` is the child at hand, and `ahead` a later one that is being tested.
void writeCursors(CodeWriter& out, const SweepFunction& function) {
  bool hasPasses = false;
  bool looksAhead = false;
  for (const NodeSweep& sweep : function.sweeps)
    for (const SweepPass& pass : sweep.passes) {
      hasPasses = true;
      looksAhead |=
          llvm::any_of(pass.blocks, [](const SweepBlock& block) { return block.startsLookahead; });
    }
  if (!hasPasses)
    return;
  out.comment("The children are stacked with the first on top, so `--at` moves to the next one.");
  out.line("[[maybe_unused]] anoa::rt::ChildCursor at = nullptr{};",
           looksAhead ? ", ahead = nullptr" : "");
}

void writeResumption(CodeWriter& out, const SweepText& text, const SweepFunction& function) {
  auto visits = llvm::make_filter_range(function.resumePoints, [&](uint32_t visit) {
    return text.printed.contains(function.visits[visit].child);
  });
  if (visits.empty())
    return;
  out.comment("In a deep tree, a visit may return first and be continued by Sweep::run.");
  out.open("if (frame.resume != 0)");
  out.line("at = frame.paused_at;");
  out.open("switch (frame.resume)");
  for (uint32_t visit : visits)
    out.line("case {0}: goto visited{0};", visit + 1);
  out.close();
  out.close();
}

void writeSweepFunction(CodeWriter& out, const SweepText& text, const SweepCode& code,
                        RuleId rule) {
  const SweepFunction& function = code.functions.at(rule);
  auto decorate = [&](llvm::ArrayRef<AttributeId> attributes) {
    if (text.decorate)
      for (AttributeId attribute : attributes)
        out.lines(text.decoration(attribute, "frame.node",
                                  "*" + FrameText{text, function.frame, "frame"}.own(attribute)));
  };
  out.blank();
  out.comment(printRule(text.grammar, rule));
  out.open("{}", sweepSignature(text, rule));
  writeCursors(out, function);
  writeResumption(out, text, function);
  for (const NodeSweep& sweep : llvm::drop_begin(function.sweeps))
    out.line("if (sweep.number == {0}) goto sweep{0};", sweep.number);
  for (const NodeSweep& sweep : function.sweeps) {
    if (&sweep != &function.sweeps.front())
      out.label(fmt::format("sweep{}", sweep.number));
    decorate(sweep.inherited);
    for (const SweepPass& pass : sweep.passes)
      PassWriter(text, code, function, sweep.number, pass).write(out);
    decorate(sweep.synthesized);
    out.line("return true;");
  }
  out.close();
}

void writeSweepDispatch(CodeWriter& out, const SweepText& text) {
  auto writeSwitch = [&](auto statementFor) {
    out.open("switch (frame.node->symbol)");
    for (RuleId rule : text.printed)
      out.line("case {}: return {};", text.nodeSymbol(rule),
               statementFor(rule, fmt::format("static_cast<{}&>(frame)", frameType(text, rule))));
    out.close();
  };
  out.blank();
  out.open("bool resume_frame(anoa::rt::Frame& frame, {})", sweepParameters(text));
  writeSwitch([&](RuleId rule, const std::string& frame) { return sweepCall(text, rule, frame); });
  out.line("return false;");
  out.close();
  out.blank();
  out.open("void destroy_frame(anoa::rt::Frame& frame)");
  writeSwitch([&](RuleId rule, const std::string& frame) {
    return fmt::format("{}.~{}()", frame, frameType(text, rule));
  });
  out.close();
}

void writeSweepEntry(CodeWriter& out, const SweepText& text, RuleId rule,
                     const SweepFunction& function) {
  FrameText root{text, function.frame, "root"};
  text.openEntry(out, rule);
  out.line("anoa::rt::Sweep sweep(text, destroy_frame);");
  out.line("[[maybe_unused]] auto& root = sweep.start<{}>(tree);", frameType(text, rule));
  if (function.frame.isKept)
    out.line("sweep.keep_root(root);");
  for (AttributeId attribute : text.grammar.rules[rule].inherited)
    out.line("{} = &inherited_{};", root.own(attribute), text.names.attributes[attribute]);
  out.line("auto resume = [&](anoa::rt::Frame& frame) {{ return resume_frame(frame, sweep, "
           "equations{}); }};",
           text.decorate ? ", decorations" : "");
  for (const NodeSweep& sweep : function.sweeps)
    out.line("if (!sweep.run({}, resume))\n  return false;", sweep.number);
  std::vector<std::string> results;
  for (AttributeId attribute : text.grammar.rules[rule].synthesized)
    results.push_back("*" + root.own(attribute));
  text.closeEntry(out, rule, results);
}

} // namespace

void writeSweepEvaluator(CodeWriter& out, const EvaluatorText& shared, const SweepCode& code) {
  SweepText text(shared, code);
  for (RuleId rule : text.printed) {
    out.blank();
    writeFrame(out, text, rule, code.functions.at(rule).frame);
    out.lines(sweepSignature(text, rule) + ";");
  }
  for (RuleId rule : text.printed)
    writeSweepFunction(out, text, code, rule);
  writeSweepDispatch(out, text);
  for (RuleId rule : text.grammar.entries)
    writeSweepEntry(out, text, rule, code.functions.at(rule));
}

} // namespace anoa
