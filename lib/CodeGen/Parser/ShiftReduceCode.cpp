// Shift-reduce as direct code: a label for each state. A state is stored on the stack only if a
// reduction can uncover it, and a reduction that can uncover only one jumps straight on.
#include "StackWriter.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

/// A reduction with more targets than this shares one jump with the rule's other reductions.
constexpr size_t MostOwnTargets = 3;

class CodedParserWriter : StackWriter {
public:
  CodedParserWriter(const ParserContext& context, const MarkedAutomaton& plan,
                    const LrAutomaton& automaton)
      : StackWriter(context, plan), automaton(automaton),
        walksHandles(llvm::is_contained(depths, std::nullopt)) {
    findUncovered();
  }

  void write(CodeWriter& out) {
    writePrologue(out, automaton.initials);
    out.open("Entry* parse(Ptr p, Entry* top)");
    out.line("Hit hit;");
    for (LrStateId initial : llvm::drop_begin(automaton.initials))
      out.line("if (top->state == {0}) goto state_{0};", initial.index());
    out.line("goto state_{};", automaton.initials.front().index());
    for (LrStateId id : automaton.states.ids())
      writeState(out, id);
    for (const auto& [label, code] : blocks) {
      out.label(label);
      out.append(code);
    }
    out.close();
    out.close(";");
  }

private:
  /// For each target of a goto, the states that it is taken from.
  using Targets = std::map<LrStateId, std::set<LrStateId>>;

  bool isRule(Symbol symbol) const { return symbol.isRule() && !isMarker(net, symbol); }

  /// Follows each rule's machine from every state that calls it.
  void findUncovered() {
    for (LrStateId base : automaton.states.ids()) {
      for (const LrTransition& call : automaton.states[base].transitions) {
        if (!isRule(call.symbol))
          continue;
        allTargets[call.symbol.rule()][call.target].insert(base);
        std::vector<std::pair<LrStateId, StateId>> work{
            {base, net.machines[call.symbol.rule()].initial}};
        std::set seen(work.begin(), work.end());
        for (size_t next = 0; next < work.size(); ++next) {
          auto [state, item] = work[next];
          if (net.states[item].isFinal())
            targets[work[next]][call.target].insert(base);
          for (const Arc& arc : net.states[item].arcs)
            if (LrStateId after = automaton.states[state].next(arc.symbol))
              if (seen.emplace(after, arc.target).second)
                work.emplace_back(after, arc.target);
        }
      }
    }
  }

  /// A jump to `code`, which is written once however often it is asked for.
  std::string jumpTo(llvm::StringRef stem, const CodeWriter& code) {
    auto [entry, isNew] = labels.try_emplace(code.finish(""));
    if (isNew) {
      entry->second = fmt::format("{}_{}", stem, blocks.size());
      blocks.emplace_back(entry->second, code);
    }
    return fmt::format("goto {};", entry->second);
  }

  static CodeWriter gotoAmong(const Targets& choices) {
    CodeWriter out;
    auto commonest =
        std::ranges::max_element(choices, {}, [](const auto& each) { return each.second.size(); });
    if (choices.size() > 1) {
      out.open("switch (top[-1].state)");
      for (const auto& [target, bases] : choices) {
        if (target == commonest->first)
          continue;
        std::string cases;
        for (LrStateId base : bases)
          cases += fmt::format("case {}: ", base.index());
        out.line("{}goto state_{};", cases, target.index());
      }
      out.line("default: break;");
      out.close();
    }
    out.line("goto state_{};", commonest->first.index());
    return out;
  }

  std::string reduction(LrStateId state, StateId item) {
    ActionId id(net.states[item].exits.front().tag);
    const Action& action = plan.actions[id];
    RuleId machine = net.states[item].machine;
    std::optional<unsigned> length = lengthOf(action);
    CodeWriter out;
    out.open("");
    if (!length) {
      out.line("std::size_t length = anoa::rt::measure_handle(tables, top, look(p).kind, {});",
               id.index());
      out.line("if (length == anoa::rt::none) {}", Fail);
    }
    writeReduction(out, action, length ? std::to_string(*length) : "length",
                   std::to_string(machine.index()));
    out.close();
    if (!action.isExit)
      out.line("goto state_{};", automaton.states[state].next(machine).index());
    else if (const Targets& own = targets[{state, item}]; own.empty())
      out.lines(Fail);
    else if (own.size() <= MostOwnTargets)
      out.append(gotoAmong(own));
    else
      out.lines(jumpTo("after_" + names.rules[machine], gotoAmong(allTargets[machine])));
    return jumpTo(action.isExit ? "reduce_" + names.rules[machine] : "marker", out);
  }

  Branch shiftTo(LrStateId target) const {
    Branch branch{grammar.noTokens(), {}, true};
    branch.code.line("++top;");
    writeShift(branch.code, llvm::any_of(automaton.states[target].kernel, [&](StateId item) {
                 return texts.afterReadToken.contains(PlanStateId(item.index()));
               }));
    branch.code.line("goto state_{};", target.index());
    return branch;
  }

  std::vector<Branch> branchesOf(LrStateId id) {
    const LrState& state = automaton.states[id];
    std::vector<Branch> branches;
    std::map<LrStateId, size_t> shifts;
    for (const LrTransition& transition : state.transitions) {
      if (!transition.symbol.isToken())
        continue;
      auto [entry, isNew] = shifts.try_emplace(transition.target, branches.size());
      if (isNew && transition.symbol.token() == EndToken)
        branches.emplace_back(Branch{grammar.noTokens(), {}, true}).code.line("return top;");
      else if (isNew)
        branches.push_back(shiftTo(transition.target));
      branches[entry->second].tokens.insert(transition.symbol.token());
    }
    for (const auto& [move, tokens] : state.choice.candidates())
      if (move.kind == Move::Kind::Reduce && !tokens.empty())
        branches.emplace_back(Branch{tokens, {}})
            .code.lines(reduction(id, state.reductions[move.index].item));
    branches.emplace_back(Branch{state.choice.tokensOf(Move::reject()), {}, false, true})
        .code.lines(Fail);
    return branches;
  }

  void writeState(CodeWriter& out, LrStateId id) {
    const LrState& state = automaton.states[id];
    out.label(fmt::format("state_{}", id.index()));
    llvm::SetVector<llvm::StringRef> rules;
    for (StateId item : state.kernel)
      if (RuleId machine = net.states[item].machine; machine.index() < grammar.rules.size())
        rules.insert(grammar.rules[machine].name);
    if (!rules.empty())
      out.comment("In " + llvm::join(rules, ", "));
    if (walksHandles || llvm::any_of(state.transitions, [&](const LrTransition& transition) {
          return isRule(transition.symbol);
        })) {
      out.line("top->state = {};", id.index());
      out.line("if (ANOA_RARELY(top >= stack.limit) && !(top = stack.grow(top, offset(p)))) {}",
               Fail);
    }
    // Many states, such as those before an operand, choose alike.
    std::vector<Branch> branches = branchesOf(id);
    std::vector<std::pair<TokenSet, std::string>> key;
    key.reserve(branches.size());
    for (const Branch& branch : branches)
      key.emplace_back(branch.tokens, branch.code.finish(""));
    auto [first, isFirst] = choices.try_emplace(std::move(key), id);
    if (!isFirst)
      return out.line("goto choose_{};", first->second.index());
    out.label(fmt::format("choose_{}", id.index()));
    dispatcher.write(out, std::move(branches), Fail);
  }

  const LrAutomaton& automaton;
  /// Some handle has to be followed back over the states on the stack.
  bool walksHandles;
  std::map<std::pair<LrStateId, StateId>, Targets> targets;
  std::map<RuleId, Targets> allTargets;
  std::map<std::string, std::string> labels;
  std::vector<std::pair<std::string, CodeWriter>> blocks;
  std::map<std::vector<std::pair<TokenSet, std::string>>, LrStateId> choices;
};

} // namespace

void writeShiftReduceCode(CodeWriter& out, const ParserContext& context,
                          const MarkedAutomaton& plan, const LrAutomaton& automaton) {
  CodedParserWriter(context, plan, automaton).write(out);
}

} // namespace anoa
