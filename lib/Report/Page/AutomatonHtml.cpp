#include "Html.h"

#include "anoa/Analysis/Items.h"
#include "anoa/Analysis/OpenChoices.h"

#include "llvm/ADT/StringExtras.h"

#include <set>

namespace anoa::report {
namespace {

/// A longer list of transitions is kept as numbers, and page.js writes it out when it is opened. An
/// SQL grammar has half a million of them, which as elements would take a browser too long.
constexpr size_t MostOpenMoves = 30;
constexpr size_t MostPredecessors = 10;

std::string stateLink(LrStateId state) {
  return fmt::format("<a href=\"#state-{0}\">{0}</a>", state.index());
}

class AutomatonWriter {
public:
  AutomatonWriter(const Grammar& grammar, const SyntaxAnalysis& syntax)
      : grammar(grammar), net(syntax.net), automaton(syntax.automaton), names(grammar, JsonEnd),
        items(grammar, net, std::cref(names)), predecessors(automaton.states.size()),
        enteredOn(accessingSymbols(automaton)), clashes(automaton.states.size()),
        settled(automaton.states.size()) {
    for (LrStateId state : automaton.states.ids()) {
      for (const LrTransition& transition : automaton.states[state].transitions) {
        if (auto& known = predecessors[transition.target];
            known.size() <= MostPredecessors && !llvm::is_contained(known, state))
          known.push_back(state);
      }
    }
    for (const LrConflict& conflict : automaton.conflicts)
      if (!conflict.isOpen)
        note(clashes[conflict.state], fmt::format("{} conflict", conflictName(conflict.kind)),
             conflict.token);
    constexpr std::array Outcomes{"precedence shifts", "precedence reduces",
                                  "precedence makes an error"};
    for (const LrResolution& resolution : automaton.resolutions)
      note(settled[resolution.state], Outcomes[static_cast<size_t>(resolution.outcome)],
           resolution.token);
    for (LrStateId id : automaton.states.ids()) {
      for (const Choice::Loss& loss : automaton.states[id].choice.losses())
        if (loss.reason == Choice::Loss::Reason::Outranked)
          note(settled[id], "the higher %prec reduces", loss.token);
      for (const OpenChoice& open : automaton.states[id].open)
        settled[id][open.looksAhead                       ? "lookahead decides"
                    : open.moves.front() == Move::shift() ? "the order of readings shifts"
                                                          : "the order of readings reduces"] |=
            open.tokens;
    }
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

  std::string handle(StateId item, LrStateId state) const {
    RuleId rule = net.states[item].machine;
    return (rule.index() < grammar.rules.size() ? symbolHtml(names, rule) : "$start") + " →" +
           escapeMarkup(items.before(item, enteredOn[state]));
  }

  std::string card(LrStateId id) {
    const LrState& state = automaton.states[id];
    std::string out = fmt::format("<div class=\"state{0}\" id=state-{1}><h4>State {1}</h4><pre>",
                                  clashes[id].empty() ? "" : " conflicted", id.index());
    for (StateId item : state.kernel)
      for (const std::string& rest : items.after(item))
        out += fmt::format("{} <b>•</b>{}\n", handle(item, id), escapeMarkup(rest));
    out += "</pre>";
    for (const auto& [topic, tokens] : clashes[id])
      out += fmt::format("<p class=bad>{} on {}</p>", topic, setHtml(tokens));
    out += moves(state);
    for (auto [index, reduction] : llvm::enumerate(state.reductions)) {
      TokenSet tokens = possibleTokens(state, Move::reduce(index));
      RuleId rule = net.states[reduction.item].machine;
      if (rule.index() >= grammar.rules.size())
        out += "<p>accept</p>";
      else if (!tokens.empty())
        out +=
            fmt::format("<p><i>reduce</i> {}{} <i>on</i> {}</p>", handle(reduction.item, id),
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
  ItemPrinter items;
  IdVector<LrStateId, std::vector<LrStateId>> predecessors;
  IdVector<LrStateId, std::set<Symbol>> enteredOn;
  IdVector<LrStateId, TokensByTopic> clashes, settled;
};

} // namespace

std::string conflictedStatesHtml(const LrAutomaton& automaton) {
  std::set<LrStateId> states;
  for (const LrConflict& conflict : automaton.conflicts)
    if (!conflict.isOpen)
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
