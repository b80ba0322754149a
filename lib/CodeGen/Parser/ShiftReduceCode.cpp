// Shift-reduce as direct code: a label for each state, and one for each reduction.
#include "StackWriter.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

class CodedParserWriter : StackWriter {
public:
  CodedParserWriter(const ParserContext& context, const StateCode& code)
      : StackWriter(context, code.stack), code(code) {}

  void write(CodeWriter& out) {
    writePrologue(out);
    out.open("Entry* parse(Ptr p, Entry* top)");
    out.line("Hit hit;");
    for (LrStateId initial : llvm::drop_begin(lr.automaton.initials))
      out.line("if (top->state == {0}) goto state_{0};", initial.index());
    out.line("goto state_{};", lr.automaton.initials.front().index());
    for (LrStateId id : code.states.ids())
      writeState(out, id);
    for (size_t index = 0; index < code.blocks.size(); ++index)
      writeBlock(out, index);
    out.close();
    out.close(";");
  }

private:
  std::string labelOf(size_t index) const {
    const StateCode::Block& block = code.blocks[index];
    if (isMarker(lr.net, block.machine))
      return fmt::format("marker_{}", index);
    return fmt::format("{}_{}_{}", block.reduction ? "reduce" : "after", names.rules[block.machine],
                       index);
  }

  static void writeGoto(CodeWriter& out, const StateCode::Goto& next) {
    if (!next.cases.empty()) {
      out.open("switch (top[-1].state)");
      for (const auto& [uncovered, target] : next.cases) {
        std::string cases;
        for (LrStateId state : uncovered)
          cases += fmt::format("case {}: ", state.index());
        out.line("{}goto state_{};", cases, target.index());
      }
      out.line("default: break;");
      out.close();
    }
    out.line("goto state_{};", next.otherwise.index());
  }

  void writeBlock(CodeWriter& out, size_t index) {
    const StateCode::Block& block = code.blocks[index];
    out.label(labelOf(index));
    if (block.reduction) {
      out.open("");
      if (!block.reduction->length) {
        out.line("std::size_t length = anoa::rt::measure_handle(tables, top, look(p).kind, {});",
                 block.reduction->actions.front().index());
        out.line("if (length == anoa::rt::none) {}", Fail);
      }
      writeReduction(out, *block.reduction, std::to_string(block.machine.index()));
      out.close();
    }
    if (block.next)
      writeGoto(out, *block.next);
    else if (block.nextBlock)
      out.line("goto {};", labelOf(*block.nextBlock));
    else
      out.lines(Fail);
  }

  void writeBranch(CodeWriter& out, const StateCode::Branch& branch) const {
    switch (branch.kind) {
    case StateCode::Branch::Kind::Shift:
      out.line("++top;");
      writeShift(out, branch.keepsText);
      return out.line("goto state_{};", branch.target.index());
    case StateCode::Branch::Kind::Accept: return out.line("return top;");
    case StateCode::Branch::Kind::Reduce: return out.line("goto {};", labelOf(branch.block));
    case StateCode::Branch::Kind::Reject: return out.lines(Fail);
    }
  }

  void writeState(CodeWriter& out, LrStateId id) {
    const StateCode::State& state = code.states[id];
    out.label(fmt::format("state_{}", id.index()));
    llvm::SetVector<llvm::StringRef> rules;
    for (StateId item : lr.automaton.states[id].kernel)
      if (RuleId machine = lr.net.states[item].machine; machine.index() < grammar.rules.size())
        rules.insert(grammar.rules[machine].name);
    if (!rules.empty())
      out.comment("In " + llvm::join(rules, ", "));
    if (state.isStored) {
      out.line("top->state = {};", id.index());
      out.line("if (ANOA_RARELY(top >= stack.limit) && !(top = stack.grow(top, offset(p)))) {}",
               Fail);
    }
    if (state.choosesAs != id)
      return out.line("goto choose_{};", state.choosesAs.index());
    out.label(fmt::format("choose_{}", id.index()));
    std::vector<CodeWriter> branches;
    for (const StateCode::Branch& branch : state.branches)
      writeBranch(branches.emplace_back(), branch);
    dispatcher.write(out, state.dispatch, branches);
  }

  const StateCode& code;
};

} // namespace

void writeParser(CodeWriter& out, const ParserContext& context, const StateCode& code) {
  CodedParserWriter(context, code).write(out);
}

} // namespace anoa
