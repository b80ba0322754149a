#include "Traces.h"

#include "../Show/Pilot.h"
#include "CycleWatch.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

/// Rows show this much of the stack and of the input, so that a trace is linear in size.
constexpr size_t MostTracedSymbols = 16;
/// Even with no cycle, settled conflicts can give the empty text a tree of exponential size.
constexpr size_t MostIdleMoves = 100000;
constexpr const char* EndlessMove = "error: these reductions repeat for ever";
/// The canonical pilot of a larger automaton takes long to build, and nobody draws it.
constexpr size_t MostStatesForPilot = 300;

/// Text that is no token has no move.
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

/// The top of `stack`, from the bottom up.
template <class Entry, class Spell>
std::string stackText(const std::vector<Entry>& stack, Spell spell) {
  std::vector<std::string> words;
  if (stack.size() > MostTracedSymbols)
    words.emplace_back("…");
  for (const Entry& entry : llvm::ArrayRef(stack).take_back(MostTracedSymbols))
    if (std::string word = spell(entry); !word.empty())
      words.push_back(std::move(word));
  return llvm::join(words, " ");
}

class PilotTracer {
public:
  PilotTracer(const Grammar& grammar, const Net& net, const LrAutomaton& automaton,
              const Pilot* pilot)
      : grammar(grammar), net(net), automaton(automaton), pilot(pilot), spell(grammar, NetEnd) {}

  Section trace(Lexemes input) {
    Section section{"ELR(1) parse", {"stack", "input", "move"}};
    stack = {{automaton.initials[0]}};
    for (size_t at = 0, idle = 0;; ++idle) {
      section.rows.push_back({stackText(stack, [&](const Entry& entry) { return text(entry); }),
                              remainingInput(input, at, grammar, spell), "error"});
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
        move = token == EndToken ? "accept" : "shift " + spell(token);
        if (token == EndToken)
          break;
        stack.push_back({next, token});
        ++at;
        idle = 0;
        watch.noteToken();
        continue;
      }
      std::optional<Move> chosen = state.choice.on(token);
      if (!chosen || chosen == Move::reject())
        break;
      move = reduce(state.reductions[chosen->index].item, token);
    }
    section.remarks = {pilot
                           ? "The m-states are those of `anoa show pilot`."
                           : "The states are those of the generated parser, as in `anoa report`."};
    return section;
  }

private:
  struct Entry {
    LrStateId state;
    std::optional<Symbol> symbol;
  };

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
  TableRun run{{"LL(1) parse", {"stack", "input", "move"}}};
  std::vector<Symbol> stack{EndToken, textbook.start()};
  std::vector<OpenNode> open;
  for (size_t at = 0;;) {
    // A Bison file may have the end token in a rule, and reading it accepts.
    for (; !open.empty() && (open.back().height == stack.size() || stack.back() == EndToken);
         open.pop_back())
      run.tree.close(open.back().rule.index(), open.back().first);
    auto record = [&](std::string move) {
      if (traces)
        run.trace.rows.push_back({stackText(stack, std::cref(spell)),
                                  remainingInput(input, at, grammar, spell), std::move(move)});
    };
    TokenId token = tokenAt(input, at, grammar);
    Symbol top = stack.back();
    if (!token || (top.isToken() ? top != token : !table[top.rule()].contains(token))) {
      record("error");
      run.rejectedAt = at;
      return run;
    }
    if (top == EndToken) {
      record("accept");
      return run;
    }
    if (top.isToken()) {
      record("match " + spell(token));
      run.tree.leaf(token.index(), input[at].begin, input[at].end);
      stack.pop_back();
      ++at;
      continue;
    }
    unsigned production = table[top.rule()][token].front();
    record(textbook.spell(spell, production));
    stack.pop_back();
    if (top.rule().index() < textbook.givenRules)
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
      {fmt::format("{} parse", tableName(sets.kind)), {"stack", "symbols", "input", "move"}}};
  std::vector<Entry> stack{{0, EndToken, 0}};
  for (size_t at = 0, idle = 0;; ++idle) {
    auto record = [&](std::string move) {
      if (traces)
        run.trace.rows.push_back(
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
      record(fmt::format("shift {}", action.number));
      if (token != EndToken) {
        run.tree.leaf(token.index(), input[at].begin, input[at].end);
        ++at;
        idle = 0;
        watch.noteToken();
      }
      stack.push_back({action.number, token, run.tree.size()});
      continue;
    }
    const Textbook::Production& production = textbook.productions[action.number];
    record(fmt::format("reduce ({}) {}", action.number, textbook.spell(spell, action.number)));
    stack.resize(stack.size() - production.symbols.size());
    if (production.rule.index() < textbook.givenRules)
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

Section traceDescent(const Grammar& grammar, const SyntaxAnalysis& syntax, Lexemes input) {
  const Net& net = syntax.net;
  SymbolNames spell(grammar, NetEnd);
  struct Frame {
    StateId state;
    unsigned context = 0;
  };
  StateId start = net.machines[net.starts[0]].initial;
  RuleId entry = grammar.entries[0];
  std::vector<Frame> stack{{net.machines[entry].initial, syntax.descent->contextOf(start, entry)}};
  Section section{"ELL(1) parse", {"stack", "input", "move"}};
  for (size_t at = 0;;) {
    section.rows.push_back(
        {stackText(stack, [&](const Frame& frame) { return spell.state(net, frame.state); }),
         remainingInput(input, at, grammar, spell), "error"});
    std::string& move = section.rows.back().back().text;
    TokenId token = tokenAt(input, at, grammar);
    if (!token)
      return section;
    Frame& frame = stack.back();
    const NetState& state = net.states[frame.state];
    std::optional<Move> chosen = syntax.descent->choices[frame.state].on(token);
    if (chosen && chosen->kind == Move::Kind::Follow) {
      const Arc& arc = state.arcs[chosen->index];
      move = (arc.symbol.isToken() ? "scan " : "call ") + spell(arc.symbol);
      StateId caller = std::exchange(frame.state, arc.target);
      if (arc.symbol.isRule())
        stack.push_back({net.machines[arc.symbol.rule()].initial,
                         syntax.descent->contextOf(caller, arc.symbol.rule())});
      else if (++at == input.size())
        return section;
      continue;
    }
    const std::optional<Loop>& loop = syntax.descent->loops[state.machine];
    if (chosen != Move::leave() ||
        (loop && loop->contexts[frame.context].takes(Move::reject(), token)))
      return section;
    if (loop && loop->contexts[frame.context].takes(Move::repeat(), token)) {
      move = fmt::format("continue {0} with this {0} on the left", spell(state.machine));
      frame.state = loop->state;
    } else if (stack.size() > 1) {
      move = "return from " + spell(state.machine);
      stack.pop_back();
    } else {
      move = token == EndToken ? "accept" : "error";
      return section;
    }
  }
}

Section tracePilot(const Grammar& grammar, const SyntaxAnalysis& syntax, const Net& bare,
                   Lexemes input) {
  const LrAutomaton& automaton = syntax.automaton;
  if (automaton.conflicts.empty() && automaton.resolutions.empty() &&
      automaton.states.size() <= MostStatesForPilot)
    if (std::optional<Pilot> pilot = buildPilot(bare); pilot && pilot->automaton.conflicts.empty())
      return PilotTracer(grammar, bare, pilot->automaton, &*pilot).trace(input);
  return PilotTracer(grammar, syntax.net, automaton, nullptr).trace(input);
}

} // namespace anoa::course
