#include "Html.h"

#include "llvm/ADT/StringExtras.h"

#include <set>

namespace anoa::report {
namespace {

/// A longer list of transitions is kept as numbers, and page.js writes it out when it is opened. An
/// SQL grammar has half a million of them, which as elements would take a browser too long.
constexpr size_t MostOpenMoves = 30;
constexpr size_t MostItemSymbols = 12;
constexpr size_t MostPredecessors = 10;

std::string stateLink(LrStateId state) {
  return fmt::format("<a href=\"#state-{0}\">{0}</a>", state.index());
}

/// Writes a machine state as dotted rules.
class ItemWriter {
public:
  ItemWriter(const Grammar& grammar, const Net& net, const SymbolNames& names)
      : grammar(grammar), net(net), names(names), entering(net.states.size()) {
    for (StateId state : net.states.ids())
      for (const Arc& arc : net.states[state].arcs)
        entering[arc.target].emplace_back(state, arc.symbol);
  }

  /// In a trie, a line for each production. In another machine, one line that reaches back to where
  /// ways meet, and on to where they part.
  std::string lines(StateId item, const std::set<Symbol>& last) const {
    std::string front = before(item, last) + " <b>•</b>";
    if (grammar.dialect == Grammar::Dialect::Anoa)
      return front + after(item) + "\n";
    std::string out;
    for (std::vector<std::pair<StateId, std::string>> pending{{item, ""}}; !pending.empty();) {
      auto [state, back] = pending.back();
      pending.pop_back();
      if (net.states[state].isFinal())
        out += front + back + "\n";
      for (const Arc& arc : llvm::reverse(net.states[state].arcs))
        pending.emplace_back(arc.target, back + " " + escapeMarkup(names(arc.symbol)));
    }
    return out;
  }

  /// `S → 'a' S`. Only the ways that end in one of the symbols `last` count.
  std::string before(StateId state, const std::set<Symbol>& last) const {
    RuleId rule = net.states[state].machine;
    std::string text;
    for (size_t count = 0; !entering[state].empty() && count < MostItemSymbols; ++count) {
      auto ways = entering[state];
      std::erase_if(ways, [&](auto way) { return count == 0 && !last.contains(way.second); });
      std::set<Symbol> symbols;
      for (auto [source, symbol] : ways)
        symbols.insert(symbol);
      text.insert(0, symbols.size() == 1 ? " " + choices(symbols) : " (" + choices(symbols) + ")");
      if (!llvm::all_equal(llvm::make_first_range(ways)))
        break;
      state = ways.front().first;
    }
    return (rule.index() < grammar.rules.size() ? symbolHtml(names, rule) : "$start") + " →" +
           (entering[state].empty() ? "" : " …") + text;
  }

private:
  template <class Symbols> std::string choices(const Symbols& symbols) const {
    return escapeMarkup(llvm::join(llvm::map_range(symbols, std::cref(names)), " | "));
  }

  std::string after(StateId id) const {
    std::string text;
    for (size_t count = 0; !net.states[id].arcs.empty(); ++count) {
      const NetState& state = net.states[id];
      if (count == MostItemSymbols)
        return text + " …";
      std::string next = choices(llvm::map_range(state.arcs, std::mem_fn(&Arc::symbol)));
      if (state.isFinal() || state.arcs.size() > 1) {
        bool goesOn = llvm::any_of(state.arcs,
                                   [&](auto& arc) { return !net.states[arc.target].arcs.empty(); });
        return text + (state.isFinal() ? fmt::format(" [{}{}]", next, goesOn ? " …" : "")
                                       : fmt::format(" ({}){}", next, goesOn ? " …" : ""));
      }
      text += " " + next;
      id = state.arcs[0].target;
    }
    return text;
  }

  const Grammar& grammar;
  const Net& net;
  const SymbolNames& names;
  IdVector<StateId, std::vector<std::pair<StateId, Symbol>>> entering;
};

class AutomatonWriter {
public:
  AutomatonWriter(const Grammar& grammar, const SyntaxAnalysis& syntax)
      : grammar(grammar), net(syntax.net), automaton(syntax.automaton), names(grammar, JsonEnd),
        items(grammar, net, names), predecessors(automaton.states.size()),
        enteredOn(automaton.states.size()), clashes(automaton.states.size()),
        settled(automaton.states.size()) {
    for (LrStateId state : automaton.states.ids()) {
      for (const LrTransition& transition : automaton.states[state].transitions) {
        enteredOn[transition.target].insert(transition.symbol);
        if (auto& known = predecessors[transition.target];
            known.size() <= MostPredecessors && !llvm::is_contained(known, state))
          known.push_back(state);
      }
    }
    for (const LrConflict& conflict : automaton.conflicts)
      note(clashes[conflict.state], fmt::format("{} conflict", conflictName(conflict.kind)),
           conflict.token);
    constexpr std::array Outcomes{"precedence shifts", "precedence reduces",
                                  "precedence makes an error"};
    for (const LrResolution& resolution : automaton.resolutions)
      note(settled[resolution.state], Outcomes[static_cast<size_t>(resolution.outcome)],
           resolution.token);
  }

  std::string write() {
    std::string out = "<div id=states>\n";
    for (LrStateId state : automaton.states.ids())
      out += card(state);
    out += "</div>\n";
    std::vector<Section> legend;
    names.appendLegend(legend);
    for (const Section& section : legend)
      for (const Row& row : section.rows)
        out += fmt::format("<p class=legend id={0}><b>{0}</b> = {1}</p>\n", row[0].text,
                           escapeMarkup(row[1].text));
    out += "<template id=symbols>";
    for (TokenId token : grammar.tokens.ids())
      out += escapeMarkup(names(token)) + "\n";
    for (RuleId rule : grammar.rules.ids())
      out += escapeMarkup(names(rule)) + "\n";
    return out + "</template>\n";
  }

private:
  using TokensByTopic = std::map<std::string, TokenSet>;

  void note(TokensByTopic& topics, const std::string& topic, TokenId token) const {
    topics.try_emplace(topic, net.noTokens()).first->second.insert(token);
  }

  std::string setHtml(const TokenSet& tokens) {
    std::string text = escapeMarkup(names.set(tokens));
    bool isNamed = tokens.size() > 1 && !llvm::StringRef(text).contains(' ');
    return isNamed ? fmt::format("<a href=\"#{0}\">{0}</a>", text) : text;
  }

  std::string moves(const LrState& state) const {
    std::string out;
    if (state.transitions.size() <= MostOpenMoves) {
      for (const LrTransition& move : state.transitions)
        out += fmt::format("<span>{} → {}</span> ", escapeMarkup(names(move.symbol)),
                           stateLink(move.target));
      return out.empty() ? out : "<p class=moves>" + out + "</p>";
    }
    for (const LrTransition& move : state.transitions)
      out += fmt::format("{} {} ",
                         move.symbol.isToken() ? move.symbol.token().index()
                                               : grammar.tokens.size() + move.symbol.rule().index(),
                         move.target.index());
    return fmt::format("<details data-moves=\"{}\"><summary>{} transitions</summary></details>",
                       out, state.transitions.size());
  }

  std::string card(LrStateId id) {
    const LrState& state = automaton.states[id];
    std::string out = fmt::format("<div class=\"state{0}\" id=state-{1}><h4>State {1}</h4><pre>",
                                  clashes[id].empty() ? "" : " conflicted", id.index());
    for (StateId item : state.kernel)
      out += items.lines(item, enteredOn[id]);
    out += "</pre>";
    for (const auto& [topic, tokens] : clashes[id])
      out += fmt::format("<p class=bad>{} on {}</p>", topic, setHtml(tokens));
    out += moves(state);
    for (auto [index, reduction] : llvm::enumerate(state.reductions)) {
      TokenSet tokens = state.choice.tokensOf(Move::reduce(index));
      RuleId rule = net.states[reduction.item].machine;
      if (rule.index() >= grammar.rules.size())
        out += "<p>accept</p>";
      else if (!tokens.empty())
        out += fmt::format(
            "<p><i>reduce</i> {}{} <i>on</i> {}</p>", items.before(reduction.item, enteredOn[id]),
            reduction.item == net.machines[rule].initial ? " ε" : "", setHtml(tokens));
    }
    for (const auto& [topic, tokens] : settled[id])
      out += fmt::format("<p class=aside>{} on {}</p>", topic, setHtml(tokens));
    llvm::ArrayRef<LrStateId> from = predecessors[id];
    if (!from.empty())
      out += fmt::format(
          "<p class=aside>from {}{}</p>",
          llvm::join(llvm::map_range(from.take_front(MostPredecessors), stateLink), " "),
          from.size() > MostPredecessors ? " …" : "");
    return out + "</div>\n";
  }

  const Grammar& grammar;
  const Net& net;
  const LrAutomaton& automaton;
  SymbolNames names;
  ItemWriter items;
  IdVector<LrStateId, std::vector<LrStateId>> predecessors;
  IdVector<LrStateId, std::set<Symbol>> enteredOn;
  IdVector<LrStateId, TokensByTopic> clashes, settled;
};

} // namespace

std::string conflictedStatesHtml(const LrAutomaton& automaton) {
  std::set<LrStateId> states;
  for (const LrConflict& conflict : automaton.conflicts)
    states.insert(conflict.state);
  return states.empty() ? ""
                        : fmt::format("<p id=conflicted>In state{} {} of the automaton.</p>\n",
                                      states.size() == 1 ? "" : "s",
                                      llvm::join(llvm::map_range(states, stateLink), ", "));
}

std::string automatonHtml(const Grammar& grammar, const SyntaxAnalysis& syntax) {
  return AutomatonWriter(grammar, syntax).write();
}

} // namespace anoa::report
