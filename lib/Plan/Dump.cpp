#include "anoa/Plan/Dump.h"

#include "anoa/Plan/DescentItems.h"
#include "anoa/Semantics/Dump.h"

#include "llvm/ADT/StringExtras.h"

#include <cassert>

namespace anoa {
namespace {

class PlanDumper {
public:
  PlanDumper(const Grammar& grammar, const SyntaxAnalysis& syntax, const ParserPlan& plan)
      : grammar(grammar), syntax(syntax), plan(plan), machines(plan.machines) {}

  std::string parser() && {
    if (const auto* functions = std::get_if<DescentCode>(&plan.code->parser))
      addDescent(*functions);
    else if (plan.lr)
      addAutomaton(std::get_if<StateCode>(&plan.code->parser));
    if (const auto* cases = std::get_if<TableCode>(&plan.code->parser))
      addCases(*cases);
    return std::move(text);
  }

private:
  template <class... Args>
  void line(unsigned depth, fmt::format_string<Args...> format, Args&&... args) {
    std::string lines = fmt::vformat(format, fmt::make_format_args(args...));
    for (llvm::StringRef each : llvm::split(lines, '\n'))
      text.append(size_t{2} * depth, ' ').append(each).append("\n");
  }
  std::string list(const TokenSet& tokens) const { return listTokens(grammar, tokens); }

  void addLosses(const Choice& choice, llvm::function_ref<std::string(Move)> describe) {
    constexpr std::array Reasons{"by precedence",     "to %nonassoc",  "in a conflict",
                                 "to a higher %prec", "in a conflict", "to a better reading"};
    std::map<std::pair<Move, Choice::Loss::Reason>, TokenSet> losses;
    for (auto [token, move, reason] : choice.losses())
      losses.try_emplace({move, reason}, grammar.noTokens()).first->second.insert(token);
    for (const auto& [loss, tokens] : losses)
      line(2, "not on {}: {}, which lost {}", list(tokens), describe(loss.first),
           Reasons[static_cast<size_t>(loss.second)]);
  }

  /// Says nothing where the choice itself says it all.
  void addDispatch(const Dispatch& dispatch) {
    std::vector<std::string> tests;
    for (const Dispatch::Group& group : dispatch.groups) {
      std::string bytes = describeBytes(group.bytes);
      if (group.scan == Dispatch::Group::Scan::Nothing)
        tests.push_back(bytes + " decides");
      else if (group.scan == Dispatch::Group::Scan::OneByte)
        tests.push_back(bytes + " is the token");
      else if (group.scan == Dispatch::Group::Scan::Matcher)
        tests.push_back(fmt::format("{} runs matcher {}", bytes, group.matcher.index()));
    }
    if (!tests.empty())
      line(2, "first byte: {}", fmt::join(tests, "; "));
    TokenSet doubts = grammar.noTokens();
    for (const Dispatch::Group& group : dispatch.groups)
      if (group.doubts)
        doubts |= plan.code->scanner.doubts[*group.doubts];
    if (!doubts.empty())
      line(2, "the context decides on: {}", list(doubts));
  }

  void addBranch(const Dispatch& dispatch, size_t index, const TokenSet& tokens,
                 llvm::StringRef what) {
    line(2, "on {}{}: {}", list(tokens), dispatch.fallback == index ? ", and by default" : "",
         what);
  }

  // Recursive descent.

  std::string describe(const DescentCode& code, const DescentBranch& branch) const {
    std::string steps;
    for (ActionId action : branch.actions)
      if (!machines.actions[action].events.empty())
        steps = "run equations, ";
    switch (branch.kind) {
    case DescentBranch::Kind::Read: steps += "read"; break;
    case DescentBranch::Kind::Call:
      steps += (branch.isTailCall ? "tail call " : "call ") + grammar.nameOf(branch.arc.symbol);
      break;
    case DescentBranch::Kind::CallRest: return "call the rest";
    case DescentBranch::Kind::Return: return steps + "end the rule";
    case DescentBranch::Kind::Reject: return "error";
    }
    if (branch.arc.symbol.isRule() && code.takeContext.contains(branch.arc.symbol.rule()))
      steps += branch.context ? fmt::format(" in context {}", *branch.context)
                              : " in the operator's context";
    return fmt::format("{}, go to {}", steps, branch.arc.target.index());
  }

  void addOperandContexts(const DescentFunction& function,
                          const OperatorLoop::Operators& operators) {
    const DescentState* next = &function.states.at(operators.branch.arc.target);
    while (next->marker)
      next = &function.states.at(next->marker->target);
    if (!next->branches.empty() && !next->branches.front().context)
      for (const OperatorLoop::Level& level : operators.levels)
        line(3, "{}: the next operand is in context {}", list(level.tokens), level.operand);
  }

  void addLoop(const DescentCode& code, const DescentFunction& function) {
    RuleId rule = function.rule;
    const OperatorLoop& loop = *function.loop;
    line(1, "after each operand:");
    for (auto [index, operators] : llvm::enumerate(loop.operators)) {
      addBranch(loop.dispatch, index, operators.branch.tokens, describe(code, operators.branch));
      if (code.takeContext.contains(rule))
        addOperandContexts(function, operators);
    }
    line(2, "by default: return");
    addDispatch(loop.dispatch);
    for (auto [index, context] : llvm::enumerate(syntax.descent->loops[rule]->contexts)) {
      line(1, "context {}: {}", index, describeContext(grammar, loop, index));
      addLosses(context, [](Move move) { return move == Move::repeat() ? "go on" : "return"; });
    }
  }

  void addDescent(const DescentCode& code) {
    constexpr std::array Parts{"", ", its single tokens, inlined", ", the rest",
                               ", again, on the heap, for a long run of tail calls"};
    ItemPrinter items(grammar, syntax.net);
    for (const DescentFunction& function : code.functions) {
      line(0, "\nfunction {}{}", grammar.rules[function.rule].name,
           Parts[static_cast<size_t>(function.part)]);
      if (function.part == DescentFunction::Part::OnHeap)
        continue;
      if (code.follow && !code.follow->needed[function.rule].empty())
        line(1, "its caller says whether these can follow: {}",
             list(code.follow->needed[function.rule]));
      DescentItems dotted(items, machines, function);
      for (const auto& [id, state] : function.states) {
        StateId origin = machines.states[id].origin;
        line(1, "state {}: {}", id.index(), dotted.lines(id));
        if (state.marker) {
          line(2, "run equations, go to {}", state.marker->target.index());
          continue;
        }
        for (auto [index, branch] : llvm::enumerate(state.branches))
          if (state.dispatch.groups.empty())
            line(2, "{}", describe(code, branch));
          else
            addBranch(state.dispatch, index, branch.tokens, describe(code, branch));
        addLosses(syntax.descent->choices[origin], [&](Move move) -> std::string {
          if (move == Move::leave())
            return "end the rule";
          Symbol symbol = syntax.net.states[origin].arcs[move.index].symbol;
          return symbol.isToken() ? "read" : "call " + grammar.nameOf(symbol);
        });
        addDispatch(state.dispatch);
      }
      if (function.loop)
        addLoop(code, function);
    }
  }

  // Shift-reduce.

  std::string describe(const ItemPrinter& items, const LrState& state, Move move) const {
    if (move.kind == Move::Kind::LookAhead) {
      std::vector<std::string> options;
      for (Move option : state.open[move.index].moves)
        options.push_back(describe(items, state, option));
      return fmt::format("look ahead: {}", fmt::join(options, "; or "));
    }
    if (move.kind != Move::Kind::Reduce)
      return move == Move::shift() ? "shift" : "error";
    StateId item = state.reductions[move.index].item;
    return plan.lr->net.isMarker(plan.lr->net.states[item].machine)
               ? "reduce a marker"
               : "reduce " + items.handle(item);
  }

  void addMoves(const ItemPrinter& items, const LrState& state) {
    std::map<LrStateId, TokenSet> shifts;
    for (auto [symbol, target] : state.transitions)
      if (symbol.isToken() && !state.choice.takes(Move::shift(), symbol.token()))
        line(2, "if lookahead shifts {}: go to {}", grammar.nameOf(symbol), target.index());
      else if (symbol == Symbol(EndToken) && isAccepting(grammar, *plan.lr, target))
        line(2, "on $end: accept");
      else if (symbol.isToken())
        shifts.try_emplace(target, grammar.noTokens()).first->second.insert(symbol.token());
    for (const auto& [target, tokens] : shifts)
      line(2, "on {}: shift, go to {}", list(tokens), target.index());
    for (const auto& [move, tokens] : state.choice.candidates())
      if (move != Move::shift() && !tokens.empty())
        line(2, "on {}: {}", list(tokens), describe(items, state, move));
    addLosses(state.choice, [&](Move move) { return describe(items, state, move); });
    for (auto [symbol, target] : state.transitions)
      if (symbol.isRule())
        line(2, "after {}: go to {}",
             plan.lr->net.isMarker(symbol) ? "a marker" : grammar.nameOf(symbol), target.index());
  }

  void addAutomaton(const StateCode* code) {
    const LrAutomaton& automaton = plan.lr->automaton;
    ItemPrinter items(grammar, plan.lr->net);
    IdVector<LrStateId, std::set<Symbol>> enteredOn = accessingSymbols(automaton);
    for (LrStateId id : automaton.states.ids()) {
      line(0, "\nstate {}{}", id.index(),
           code && !code->states[id].isStored ? ", not stored on the stack" : "");
      for (StateId item : automaton.states[id].kernel)
        line(1, "{}", items.lines(item, enteredOn[id]));
      addMoves(items, automaton.states[id]);
      if (code && code->states[id].choosesAs != id)
        line(2, "shares the code of state {}", code->states[id].choosesAs.index());
      else if (code)
        addDispatch(code->states[id].dispatch);
    }
  }

  void addCases(const TableCode& code) {
    line(0, "\n{} reductions, in {} cases of code", machines.actions.size(),
         code.reductions.size());
  }

  const Grammar& grammar;
  const SyntaxAnalysis& syntax;
  const ParserPlan& plan;
  const AttributedNet& machines;
  std::string text;
};

llvm::StringRef describeTrees(const ParserPlan& plan) {
  switch (plan.treeBuilding) {
  case TreeBuilding::IfAsked: return "built by the parser, if asked for";
  case TreeBuilding::Always: return "always built by the parser";
  case TreeBuilding::Never: break;
  }
  return plan.steersScanner ? "built on tables, while the equations steer the scanner"
                            : "built on tables, with no equations";
}

std::string summarize(const Equations& equations, const ParserPlan& plan) {
  std::string text;
  auto add = [&](llvm::StringRef topic, llvm::StringRef what) {
    text += fmt::format("{:12}{}\n", topic.str() + ":", what);
  };
  add("parser", describeParser(plan));
  add("evaluation", describeEvaluation(equations, plan));
  if (plan.tree && plan.whyTree)
    add("because", plan.whyTree->message);
  add("trees", describeTrees(plan));
  if (plan.lr)
    add("errors",
        fmt::format("found and repaired on tables of {} states", plan.lr->automaton.states.size()));
  const TextNeeds& texts = plan.code->texts;
  if (texts.ofRules || !texts.afterReadToken.empty())
    add("texts", texts.ofRules ? "kept for rules and tokens" : "kept for some tokens");
  return text;
}

} // namespace

std::string listTokens(const Grammar& grammar, const TokenSet& tokens) {
  auto nameOf = [&](TokenId token) { return grammar.tokens[token].name; };
  return llvm::join(llvm::map_range(tokens.elements(), nameOf), " ");
}

std::string describeContext(const Grammar& grammar, const OperatorLoop& loop, unsigned context) {
  constexpr std::array Verbs{"goes on with", "returns before", "rejects"};
  std::vector<TokenSet> tokens(Verbs.size(), grammar.noTokens());
  for (const OperatorLoop::Operators& operators : loop.operators)
    for (const OperatorLoop::Level& level : operators.levels)
      tokens[llvm::is_contained(level.returns, context) ? 1
             : llvm::is_contained(level.fails, context) ? 2
                                                        : 0] |= level.tokens;
  std::vector<std::string> parts;
  for (auto [verb, some] : llvm::zip_equal(Verbs, tokens))
    if (!some.empty())
      parts.push_back(fmt::format("{} {}", verb, listTokens(grammar, some)));
  return llvm::join(parts, "; ");
}

std::string dump(const Grammar& grammar, const SyntaxAnalysis& syntax, const Equations& equations,
                 const ParserPlan& plan) {
  assert(plan.code);
  std::string text = summarize(equations, plan) + PlanDumper(grammar, syntax, plan).parser();
  if (plan.tree)
    text += "\nequations over the tree:\n" + dump(grammar, equations, plan.tree->schedule);
  else if (!equations.statements.empty())
    text += "\nequations during the parse:\n" + dump(grammar, equations, plan.machines);
  return text + "\n" + dump(grammar, plan.code->scanner);
}

} // namespace anoa
