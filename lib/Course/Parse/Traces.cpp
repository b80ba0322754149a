#include "Traces.h"

#include "../Show/Pilot.h"
#include "CycleWatch.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

/// Even with no cycle, settled conflicts can give the empty text a tree of exponential size.
constexpr size_t MostIdleMoves = 100000;
constexpr const char* EndlessMove = "error: these reductions repeat for ever";
/// The canonical pilot of a larger automaton takes long to build, and nobody draws it.
constexpr size_t MostStatesForPilot = 300;

class PilotTracer {
public:
  PilotTracer(const Grammar& grammar, const Net& net, const LrAutomaton& automaton,
              const Pilot* pilot)
      : grammar(grammar), net(net), automaton(automaton), pilot(pilot), spell(grammar, NetEnd) {}

  Trace trace(Lexemes input) {
    Trace made{{"ELR(1) parse", {"stack", "input", "move"}}};
    Section& section = made.section;
    stack = {{automaton.initials[0]}};
    for (size_t at = 0, idle = 0;; ++idle) {
      section.rows.push_back({stackText(stack, [&](const Entry& entry) { return text(entry); }),
                              remainingInput(input, at, grammar, spell), "error"});
      std::optional<TreeEvent::Kind>& event = made.events.emplace_back();
      std::string& move = section.rows.back().back().text;
      TokenId token = tokenAt(input, at, grammar);
      if (!token || idle > MostIdleMoves)
        break;
      if (watch.hasFoundCycle()) {
        move = EndlessMove;
        break;
      }
      const LrState& state = automaton.states[stack.back().state];
      if (LrStateId next = state.next(token)) {
        bool accepts = token == EndToken && (!grammar.readsEnd || isInStartMachine(next));
        move = accepts ? "accept" : "shift " + spell(token);
        if (accepts)
          break;
        event = TreeEvent::Kind::Token;
        stack.push_back({next, token});
        at += token != EndToken;
        idle = 0;
        watch.noteToken();
        continue;
      }
      std::optional<Move> chosen = state.choice.on(token);
      if (!chosen || chosen == Move::reject())
        break;
      event = TreeEvent::Kind::Close;
      move = reduce(state.reductions[chosen->index].item, token);
    }
    section.remarks = {pilot
                           ? "The m-states are those of `anoa show pilot`."
                           : "The states are those of the generated parser, as in `anoa report`."};
    return made;
  }

private:
  struct Entry {
    LrStateId state;
    std::optional<Symbol> symbol;
  };

  bool isInStartMachine(LrStateId state) const {
    return llvm::any_of(automaton.states[state].kernel, [&](StateId item) {
      return net.machines[net.states[item].machine].kind == Machine::Kind::Start;
    });
  }

  std::string text(const Entry& entry) const {
    std::string state = std::to_string(entry.state.index());
    if (pilot)
      state = pilot->numberOf[entry.state] ? fmt::format("I{}", *pilot->numberOf[entry.state]) : "";
    return !entry.symbol ? state : spell(*entry.symbol) + (state.empty() ? "" : " ") + state;
  }

  /// Follows the candidate back through the stack to the initial state of its machine.
  std::string reduce(StateId item, TokenId lookahead) {
    RuleId rule = net.states[item].machine;
    std::vector<Symbol> handle;
    while (item != net.machines[rule].initial) {
      handle.push_back(*stack.back().symbol);
      stack.pop_back();
      StateId before;
      for (const LrItem& candidate : automaton.states[stack.back().state].items) {
        const Arc* arc = net.states[candidate.state].arcOn(handle.back());
        if (arc && arc->target == item && (!before || candidate.lookahead.contains(lookahead)))
          before = candidate.state;
      }
      item = before;
    }
    std::ranges::reverse(handle);
    watch.noteGoto(stack.size(), stack.back().state.index(), rule);
    stack.push_back({automaton.states[stack.back().state].next(rule), rule});
    return fmt::format("reduce {} ⇝ {}", spell.sequence(handle), spell(rule));
  }

  const Grammar& grammar;
  const Net& net;
  const LrAutomaton& automaton;
  const Pilot* pilot;
  SymbolNames spell;
  std::vector<Entry> stack;
  CycleWatch watch;
};

} // namespace

TokenId tokenAt(Lexemes input, size_t at, const Grammar& grammar) {
  return input[at].kind < grammar.tokens.size() ? TokenId(input[at].kind) : TokenId();
}

std::string remainingInput(Lexemes input, size_t at, const Grammar& grammar,
                           const SymbolNames& spell) {
  std::vector<std::string> words;
  for (; at < input.size() && words.size() < MostTracedSymbols; ++at) {
    TokenId token = tokenAt(input, at, grammar);
    words.push_back(token ? spell(token) : "?");
  }
  return llvm::join(words, " ") + (at < input.size() ? " …" : "");
}

TableRun runPredictive(const Textbook& textbook, Lexemes input, bool traces) {
  const Grammar& grammar = textbook.grammar;
  SymbolNames spell(grammar, TableEnd);
  IdVector<RuleId, std::map<TokenId, std::vector<unsigned>>> table;
  for (RuleId rule : grammar.rules.ids())
    table.add(predictions(textbook, rule));

  /// A rule of the tree, which ends when the stack is back at this height.
  struct OpenNode {
    RuleId rule;
    size_t height, first;
  };
  TableRun run{{{"LL(1) parse", {"stack", "input", "move"}}, Trace::Direction::Predictive}};
  std::vector<Symbol> stack{EndToken, textbook.start()};
  std::vector<OpenNode> open;
  for (size_t at = 0;;) {
    // A Bison file may have the end token in a rule, and reading it accepts.
    bool isLast = stack.back() == EndToken && (stack.size() == 1 || !grammar.readsEnd);
    for (; !open.empty() && (open.back().height == stack.size() || isLast); open.pop_back())
      run.tree.close(open.back().rule.index(), open.back().first);
    auto record = [&](std::string move, std::optional<TreeEvent::Kind> event = std::nullopt) {
      if (!traces)
        return;
      run.trace.section.rows.push_back({stackText(stack, std::cref(spell)),
                                        remainingInput(input, at, grammar, spell),
                                        std::move(move)});
      run.trace.events.push_back(event);
    };
    TokenId token = tokenAt(input, at, grammar);
    Symbol top = stack.back();
    if (!token || (top.isToken() ? top != token : !table[top.rule()].contains(token))) {
      record("error");
      run.rejectedAt = at;
      return run;
    }
    if (isLast) {
      record("accept");
      return run;
    }
    if (top.isToken()) {
      record("match " + spell(token), TreeEvent::Kind::Token);
      run.tree.leaf(token.index(), input[at].begin, input[at].end);
      stack.pop_back();
      at += token != EndToken;
      continue;
    }
    unsigned production = table[top.rule()][token].front();
    bool isGiven = top.rule().index() < textbook.givenRules;
    record(textbook.spell(spell, production),
           isGiven ? std::optional(TreeEvent::Kind::Open) : std::nullopt);
    stack.pop_back();
    if (isGiven)
      open.push_back({top.rule(), stack.size(), run.tree.size()});
    llvm::append_range(stack, llvm::reverse(textbook.productions[production].symbols));
  }
}

TableRun runShiftReduce(const Textbook& textbook, const ItemSets& sets, Lexemes input,
                        bool traces) {
  const Grammar& grammar = textbook.grammar;
  SymbolNames spell(grammar, TableEnd);
  std::map<unsigned, std::map<TokenId, TableEntry>> rows;
  CycleWatch watch;
  struct Entry {
    unsigned state;
    Symbol symbol;
    /// The size of the tree once the symbol was in it.
    size_t treeEnd;
  };
  TableRun run{
      {{fmt::format("{} parse", tableName(sets.kind)), {"stack", "symbols", "input", "move"}}}};
  std::vector<Entry> stack{{0, EndToken, 0}};
  for (size_t at = 0, idle = 0;; ++idle) {
    auto record = [&](std::string move, std::optional<TreeEvent::Kind> event = std::nullopt) {
      if (!traces)
        return;
      run.trace.events.push_back(event);
      run.trace.section.rows.push_back(
          {stackText(stack, [](const Entry& entry) { return std::to_string(entry.state); }),
           stackText(stack, [&](const Entry& entry) { return spell(entry.symbol); }),
           remainingInput(input, at, grammar, spell), std::move(move)});
    };
    auto [row, isNew] = rows.try_emplace(stack.back().state);
    if (isNew)
      row->second = sets.actions(textbook, sets.states[row->first]);
    TokenId token = tokenAt(input, at, grammar);
    const auto& actions = row->second[token].actions;
    if (actions.empty() || watch.hasFoundCycle() || idle > MostIdleMoves) {
      record(watch.hasFoundCycle() ? EndlessMove : "error");
      run.rejectedAt = at;
      return run;
    }
    TableAction action = actions.front();
    if (action.kind == TableAction::Kind::Accept) {
      record("accept");
      return run;
    }
    if (action.kind == TableAction::Kind::Shift) {
      record(fmt::format("shift {}", action.number), TreeEvent::Kind::Token);
      if (token != EndToken || grammar.readsEnd) {
        run.tree.leaf(token.index(), input[at].begin, input[at].end);
        at += token != EndToken;
        idle = 0;
        watch.noteToken();
      }
      stack.push_back({action.number, token, run.tree.size()});
      continue;
    }
    const Textbook::Production& production = textbook.productions[action.number];
    bool isGiven = production.rule.index() < textbook.givenRules;
    record(fmt::format("reduce ({}) {}", action.number, textbook.spell(spell, action.number)),
           isGiven ? std::optional(TreeEvent::Kind::Close) : std::nullopt);
    stack.resize(stack.size() - production.symbols.size());
    if (isGiven)
      run.tree.close(production.rule.index(), stack.back().treeEnd);
    auto next = llvm::find_if(sets.states[stack.back().state].transitions,
                              [&](auto transition) { return transition.first == production.rule; });
    watch.noteGoto(stack.size(), stack.back().state, production.rule);
    stack.push_back({next->second, production.rule, run.tree.size()});
    // A reduction that shrinks the stack makes progress, so it does not count as idle.
    if (production.symbols.size() > 1 && idle > 0)
      --idle;
  }
}

Trace traceDescent(const Grammar& grammar, const SyntaxAnalysis& syntax, Lexemes input) {
  const Net& net = syntax.net;
  SymbolNames spell(grammar, NetEnd);
  struct Frame {
    StateId state;
    unsigned context = 0;
  };
  StateId start = net.machines[net.starts[0]].initial;
  RuleId entry = grammar.entries[0];
  std::vector<Frame> stack{{net.machines[entry].initial, syntax.descent->contextOf(start, entry)}};
  Trace trace{{"ELL(1) parse", {"stack", "input", "move"}}, Trace::Direction::Descent};
  Section& section = trace.section;
  for (size_t at = 0;;) {
    section.rows.push_back(
        {stackText(stack, [&](const Frame& frame) { return spell.state(net, frame.state); }),
         remainingInput(input, at, grammar, spell), "error"});
    std::string& move = section.rows.back().back().text;
    TreeEvent::Kind& event = *trace.events.emplace_back(TreeEvent::Kind::Close);
    TokenId token = tokenAt(input, at, grammar);
    if (!token)
      return trace;
    Frame& frame = stack.back();
    const NetState& state = net.states[frame.state];
    std::optional<Move> chosen = syntax.descent->choices[frame.state].on(token);
    if (chosen && chosen->kind == Move::Kind::Follow) {
      const Arc& arc = state.arcs[chosen->index];
      move = (arc.symbol.isToken() ? "scan " : "call ") + spell(arc.symbol);
      event = arc.symbol.isToken() ? TreeEvent::Kind::Token : TreeEvent::Kind::Open;
      StateId caller = std::exchange(frame.state, arc.target);
      if (arc.symbol.isRule())
        stack.push_back({net.machines[arc.symbol.rule()].initial,
                         syntax.descent->contextOf(caller, arc.symbol.rule())});
      else if ((token != EndToken || !grammar.readsEnd) && ++at == input.size())
        return trace;
      continue;
    }
    const std::optional<Loop>& loop = syntax.descent->loops[state.machine];
    if (chosen != Move::leave() ||
        (loop && loop->contexts[frame.context].takes(Move::reject(), token)))
      return trace;
    if (loop && loop->contexts[frame.context].takes(Move::repeat(), token)) {
      move = fmt::format("continue {0} with this {0} on the left", spell(state.machine));
      frame.state = loop->state;
    } else if (stack.size() > 1) {
      move = "return from " + spell(state.machine);
      stack.pop_back();
    } else {
      move = token == EndToken ? "accept" : "error";
      return trace;
    }
  }
}

Trace tracePilot(const Grammar& grammar, const SyntaxAnalysis& syntax, const Net& bare,
                 Lexemes input) {
  const LrAutomaton& automaton = syntax.automaton;
  if (automaton.conflicts.empty() && automaton.resolutions.empty() &&
      automaton.states.size() <= MostStatesForPilot)
    if (std::optional<Pilot> pilot = buildPilot(bare); pilot && pilot->automaton.conflicts.empty())
      return PilotTracer(grammar, bare, pilot->automaton, &*pilot).trace(input);
  return PilotTracer(grammar, syntax.net, automaton, nullptr).trace(input);
}

void addOutputs(Trace& trace, const Grammar& grammar, const Tree& tree, const TreeWalk& walk) {
  using enum TreeEvent::Kind;
  using enum Trace::Direction;
  auto hasRow = [&](size_t index) {
    const TreeEvent& event = walk[index];
    if (event.kind != Open || trace.direction != Descent)
      return event.kind != (trace.direction == Predictive ? Close : Open);
    // Descent calls neither the root nor a left operand of the same rule.
    while (index > 0 && walk[--index].kind == Output) {
    }
    return &event != walk.data() && (walk[index].kind != Open || symbolOf(tree, walk[index].node) !=
                                                                     symbolOf(tree, event.node));
  };
  std::vector<Row>& rows = trace.section.rows;
  std::vector<std::vector<std::string>> written(rows.size());
  std::vector<std::string> waiting;
  bool isPostfix = true;
  // The row of the next event. On the stack of LL(1), an output comes to the top a move earlier.
  size_t row = 0;
  auto write = [&] {
    size_t at = std::min(row, rows.size() - 1);
    llvm::append_range(written[at - (trace.direction == Predictive && at > 0 ? 1 : 0)],
                       std::exchange(waiting, {}));
  };
  for (auto [index, event] : llvm::enumerate(walk)) {
    if (event.kind == Output) {
      bool isOnLastArc = trace.direction == Descent && event.isTrailing && row <= rows.size();
      (isOnLastArc ? written[row - 1] : waiting).push_back(labelOf(grammar, tree, event));
      isPostfix &= walk[index + 1].kind == Output || walk[index + 1].kind == Close;
    } else if (hasRow(index)) {
      while (row < rows.size() && !trace.events[row])
        ++row;
      write();
      ++row;
    }
  }
  row = rows.size();
  write();
  trace.section.header.emplace_back("output");
  for (auto [cells, outputs] : llvm::zip_equal(rows, written))
    cells.emplace_back(llvm::join(outputs, " "));
  if (trace.direction == BottomUp && !isPostfix)
    trace.section.remarks.emplace_back("An output within a rule stands at the next move. A real "
                                       "parser needs the postfix form of `anoa show markers`.");
}

} // namespace anoa::course
