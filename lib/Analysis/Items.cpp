#include "anoa/Analysis/Items.h"

#include "llvm/ADT/StringExtras.h"

#include <cassert>

namespace anoa {
namespace {

constexpr size_t MostItemSymbols = 12;
constexpr size_t MostPlainAlternatives = 6;

} // namespace

ItemPrinter::ItemPrinter(const Grammar& grammar, const Net& net)
    : ItemPrinter(grammar, net, [&grammar](Symbol symbol) {
        bool isMarker = symbol.isRule() && symbol.rule().index() >= grammar.rules.size();
        return isMarker ? "{}" : grammar.nameOf(symbol);
      }) {
  mostAlternatives = MostPlainAlternatives;
}

ItemPrinter::ItemPrinter(const Grammar& grammar, const Net& net, NameOf nameOf)
    : grammar(grammar), net(net), nameOf(std::move(nameOf)), entering(net.states.size()) {
  for (StateId state : net.states.ids())
    for (const Arc& arc : net.states[state].arcs)
      entering[arc.target].emplace_back(state, arc.symbol);
}

template <class Symbols> std::string ItemPrinter::alternatives(const Symbols& symbols) const {
  std::vector<std::string> names;
  for (Symbol symbol : symbols) {
    // All markers have one name.
    if (names.empty() || names.back() != nameOf(symbol))
      names.push_back(names.size() == mostAlternatives ? "…" : nameOf(symbol));
    if (names.size() > mostAlternatives)
      break;
  }
  return llvm::join(names, " | ");
}

std::string ItemPrinter::before(StateId item, const std::set<Symbol>& last) const {
  return waysTo(item, [&](StateId state) { return entering[state]; }, last);
}

std::string ItemPrinter::waysTo(StateId state, WaysInto waysInto,
                                const std::set<Symbol>& last) const {
  std::string text;
  Ways ways = waysInto(state);
  for (size_t count = 0; !ways.empty() && count < MostItemSymbols; ++count) {
    if (count == 0 && !last.empty())
      std::erase_if(ways, [&](auto way) { return !last.contains(way.second); });
    assert(!ways.empty() && "an item of a kernel is entered on a symbol of its state");
    std::set<Symbol> symbols;
    for (auto [source, symbol] : ways)
      symbols.insert(symbol);
    std::string choices = alternatives(symbols);
    text.insert(0, choices == nameOf(*symbols.begin()) ? " " + choices : " (" + choices + ")");
    if (!llvm::all_equal(llvm::make_first_range(ways)))
      break;
    ways = waysInto(ways.front().first);
  }
  return (ways.empty() ? "" : " …") + text;
}

std::string ItemPrinter::onward(StateId item) const {
  std::string text;
  for (size_t count = 0; !net.states[item].arcs.empty(); ++count) {
    const NetState& state = net.states[item];
    if (count == MostItemSymbols)
      return text + " …";
    std::string next = alternatives(llvm::map_range(state.arcs, std::mem_fn(&Arc::symbol)));
    if (state.isFinal() || state.arcs.size() > 1) {
      bool goesOn =
          llvm::any_of(state.arcs, [&](auto& arc) { return !net.states[arc.target].arcs.empty(); });
      return text + (state.isFinal() ? fmt::format(" [{}{}]", next, goesOn ? " …" : "")
                                     : fmt::format(" ({}){}", next, goesOn ? " …" : ""));
    }
    text += " " + next;
    item = state.arcs[0].target;
  }
  return text;
}

std::vector<std::string> ItemPrinter::after(StateId item) const {
  if (grammar.dialect == Grammar::Dialect::Anoa)
    return {onward(item)};
  std::vector<std::string> endings;
  for (std::vector<std::pair<StateId, std::string>> pending{{item, ""}}; !pending.empty();) {
    auto [state, text] = pending.back();
    pending.pop_back();
    if (net.states[state].isFinal())
      endings.push_back(text);
    for (const Arc& arc : llvm::reverse(net.states[state].arcs))
      pending.emplace_back(arc.target, text + " " + nameOf(arc.symbol));
  }
  return endings;
}

std::string ItemPrinter::leftSide(StateId item) const {
  RuleId rule = net.states[item].machine;
  return (net.machines[rule].kind == Machine::Kind::Start ? "$start" : nameOf(rule)) + " →";
}

std::string ItemPrinter::handle(StateId item) const {
  return leftSide(item) + (entering[item].empty() ? " ε" : before(item));
}

std::string ItemPrinter::lines(StateId item, const std::set<Symbol>& last) const {
  return withDot(item, before(item, last));
}

std::string ItemPrinter::lines(StateId item, StateId state, WaysInto waysInto) const {
  return withDot(item, waysTo(state, waysInto, {}));
}

std::string ItemPrinter::withDot(StateId item, const std::string& read) const {
  std::string front = leftSide(item) + read + " •";
  return front + llvm::join(after(item), "\n" + front);
}

IdVector<LrStateId, std::set<Symbol>> accessingSymbols(const LrAutomaton& automaton) {
  IdVector<LrStateId, std::set<Symbol>> symbols(automaton.states.size());
  for (const LrState& state : automaton.states)
    for (const LrTransition& transition : state.transitions)
      symbols[transition.target].insert(transition.symbol);
  return symbols;
}

} // namespace anoa
