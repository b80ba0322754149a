// Shift-reduce as direct code: a label for each state, and one for each reduction.
#include "StackWriter.h"

namespace anoa {
namespace {

class CodedParserWriter : StackWriter {
public:
  CodedParserWriter(const ParserContext& context, const StateCode& code)
      : StackWriter(context, code.stack), code(code), enteredOn(accessingSymbols(lr.automaton)),
        sharesChoice(code.states.size()) {
    for (LrStateId id : code.states.ids())
      if (code.states[id].choosesAs != id)
        sharesChoice.insert(code.states[id].choosesAs);
  }

  void write(CodeWriter& out) {
    writePrologue(out, llvm::is_contained(lr.depths, std::nullopt));
    out.open("Entry* parse(Ptr p, Entry* top)");
    out.line("Hit hit;");
    for (LrStateId initial : llvm::drop_begin(lr.automaton.initials))
      out.line("if (top->state == {0}) goto state_{0};", initial.index());
    out.line("goto state_{};", lr.automaton.initials.front().index());
    for (LrStateId id : code.states.ids())
      if (!enteredOn[id].contains(EndToken) || !isAccepting(grammar, lr, id))
        writeState(out, id);
    for (size_t index = 0; index < code.blocks.size(); ++index)
      writeBlock(out, index);
    out.close();
    out.close(";");
  }

private:
  std::string labelOf(size_t index) const {
    const StateCode::Block& block = code.blocks[index];
    if (!block.reduction)
      return fmt::format("goto_{}", index);
    // Rules that lead to the same state may share their reduction.
    auto isExitOfRule = [&](ActionId id) {
      const Action& action = machines.actions[id];
      return action.isExit && machines.states[action.from].rule == block.machine;
    };
    return llvm::all_of(block.reduction->actions, isExitOfRule)
               ? fmt::format("reduce_{}_{}", names.rules[block.machine], index)
               : fmt::format("reduce_{}", index);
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
    if (!block.reduction)
      out.comment("After a reduction, the state below the new entry says where to go.");
    if (block.reduction) {
      out.open("");
      if (!block.reduction->length) {
        out.line("std::size_t length = {}top, next_token(p, top).kind, {});",
                 scanner.servesLookahead ? "measure(" : "anoa::rt::measure_handle(tables, ",
                 block.reduction->actions.front().index());
        out.line("if (length == anoa::rt::none) {}", Fail);
      }
      writeReduction(out, *block.reduction,
                     lr.net.isMarker(block.machine) ? std::to_string(block.machine.index())
                                                    : ruleNumber(block.machine));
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
    case StateCode::Branch::Kind::LookAhead: break;
    }
    out.open("switch (choose_tag(stack.bottom(), top))");
    for (const StateCode::Branch& option : branch.options) {
      out.label(option.action ? fmt::format("case {}", option.action.index()) : "case chose_shift");
      writeBranch(out, option);
    }
    out.label("default");
    out.lines(Fail);
    out.close();
  }

  void writeState(CodeWriter& out, LrStateId id) {
    const StateCode::State& state = code.states[id];
    out.label(fmt::format("state_{}", id.index()));
    for (StateId item : lr.automaton.states[id].kernel)
      out.comment(items.lines(item, enteredOn[id]));
    if (state.isStored) {
      out.line("top->state = {};", id.index());
      out.line("if (ANOA_RARELY(top >= stack.limit) && !(top = stack.grow(top, offset(p)))) {}",
               Fail);
    }
    if (state.skipsRefused)
      out.line("p = skip_refused(p, can_take.at(top));");
    if (state.choosesAs != id)
      return out.line("goto choose_{};", state.choosesAs.index());
    if (sharesChoice.contains(id))
      out.label(fmt::format("choose_{}", id.index()));
    std::vector<CodeWriter> branches;
    for (const StateCode::Branch& branch : state.branches)
      writeBranch(branches.emplace_back(), branch);
    dispatcher.write(out, state.dispatch, branches, nextTokens());
  }

  const StateCode& code;
  IdVector<LrStateId, std::set<Symbol>> enteredOn;
  /// The states whose choice another one jumps to.
  IdSet<LrStateId> sharesChoice;
};

} // namespace

void writeParser(CodeWriter& out, const ParserContext& context, const StateCode& code) {
  CodedParserWriter(context, code).write(out);
}

} // namespace anoa
