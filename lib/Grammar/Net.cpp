#include "anoa/Grammar/Net.h"

#include "OrderedMachines.h"
#include "PathGraph.h"
#include "anoa/Automata/Automaton.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/DenseSet.h"

#include <cassert>
#include <map>
#include <numeric>

namespace anoa {
namespace {

/// Where the arc on `symbol` is, or belongs.
template <class Arcs> auto findArcPosition(Arcs& arcs, Symbol symbol) {
  return llvm::partition_point(arcs, [&](const Arc& arc) { return arc.symbol < symbol; });
}

void addTries(Net& net, const Grammar& grammar) {
  IdVector<RuleId, std::vector<uint32_t>> productionsOf(grammar.rules.size());
  for (auto [index, production] : llvm::enumerate(grammar.productions))
    productionsOf[production.rule].push_back(index);

  for (RuleId rule : grammar.rules.ids()) {
    StateId root = net.addState(rule, 0);
    for (uint32_t index : productionsOf[rule]) {
      const Production& production = grammar.productions[index];
      const Expr& sequence = grammar.exprs[production.sequence];
      StateId state = root;
      for (ExprId item : sequence.children) {
        if (grammar.exprs[item].kind != Expr::Kind::Symbol)
          continue;
        Symbol symbol = grammar.exprs[item].symbol;
        if (!net.states[state].arcOn(symbol)) {
          StateId target = net.addState(rule, net.machines[rule].states.size());
          std::vector<Arc>& arcs = net.states[state].arcs;
          arcs.insert(findArcPosition(arcs, symbol), {symbol, target, {}});
        }
        Arc& arc = *findArcPosition(net.states[state].arcs, symbol);
        arc.origins.push_back(item);
        state = arc.target;
      }
      net.states[state].exits.push_back({production.precedence, index, sequence.span});
    }
  }
}

/// Turns one rule into a machine: its path graph into an NFA whose states also know the precedence
/// of the path so far, that into a DFA, and that into a minimal one.
class MachineBuilder {
public:
  MachineBuilder(const Grammar& grammar, RuleId rule, NetKind kind, Diagnostics& diagnostics)
      : grammar(grammar), rule(rule), kind(kind), diagnostics(diagnostics),
        keepsNumbers(grammar.rules[rule].drawn && !findNondeterminism(grammar, rule)) {}

  /// Gives the work that it took, or nothing if the machine is too large.
  std::optional<size_t> addTo(Net& net) {
    if (!buildSubsets())
      return std::nullopt;
    reportDisagreement();
    markStatesToKeepApart();
    MinimalDfa minimal = minimize(subsets.dfa);
    std::vector<StateId> states = addStates(net, minimal);
    addArcs(net, minimal.dfa, states);
    addOriginsAndExits(net, minimal, states);
    return workInStates();
  }

private:
  /// Letters from here on are no symbols.
  static constexpr uint32_t FirstMark = 1U << 31;

  /// The work of building, counted in states of an ordinary machine, since a small machine
  /// can be costly: `(()^1000)^300` has one state.
  size_t workInStates() const {
    size_t members = 0;
    for (const std::vector<uint32_t>& subset : subsets.subsets)
      members += subset.size();
    return std::max(pathStates.size() / 4, graph.steps / 16) + members / 64;
  }

  bool buildSubsets() {
    std::optional<PathGraph> paths = exactPaths(grammar, rule, MaxPathStates);
    if (!paths)
      return false;
    graph = std::move(*paths);

    std::map<PathState::Key, uint32_t> known;
    std::map<Precedence, uint32_t> tags;
    Nfa nfa{.starts = {0}};
    pathStates = {PathState{}};
    for (size_t index = 0; index < pathStates.size(); ++index) {
      if (pathStates.size() > MaxPathStates)
        return false;
      const PathState path = pathStates[index];
      Nfa::State& state = nfa.states.emplace_back();
      if (graph.nodes[path.node].exit)
        state.tag = tags.try_emplace(path.precedence, tags.size()).first->second;
      for (PathGraph::Edge edge : graph.nodes[path.node].edges) {
        PathState next = kind == NetKind::Bare ? PathState{edge.target} : path.after(grammar, edge);
        auto [entry, isNew] = known.try_emplace(next.key(), pathStates.size());
        if (isNew)
          pathStates.push_back(next);
        if (std::optional<Symbol> symbol = symbolOn(grammar, edge))
          state.arcs.push_back({{symbol->letter(), symbol->letter()}, entry->second});
        else
          state.epsilons.push_back(entry->second);
      }
    }
    std::optional<SubsetDfa> result = determinize(nfa, limits::MachineStates);
    if (result)
      subsets = std::move(*result);
    return result.has_value();
  }

  void reportDisagreement() {
    for (auto [state, subset] : llvm::enumerate(subsets.subsets)) {
      const PathState* first = nullptr;
      for (uint32_t index : subset) {
        const PathState& path = pathStates[index];
        if (!graph.nodes[path.node].exit)
          continue;
        if (!first)
          first = &path;
        if (first->precedence == path.precedence)
          continue;
        diagnostics
            .error({"precedence-disagrees"}, *graph.nodes[path.node].exit,
                   "two paths through rule '{}' match {} but differ in precedence",
                   grammar.rules[rule].name, shortestWordTo(state))
            .notes = {describe(*first, "one"), describe(path, "the other")};
        return;
      }
    }
  }

  Note describe(const PathState& path, llvm::StringRef which) const {
    if (!path.precedence)
      return {*graph.nodes[path.node].exit, fmt::format("{} has no precedence", which)};
    const Expr& giver = grammar.exprs[path.giver];
    return {giver.span,
            fmt::format("{} has the precedence of {}", which, grammar.nameOf(giver.symbol))};
  }

  std::string shortestWordTo(uint32_t goal) const {
    const Dfa& dfa = subsets.dfa;
    uint32_t start = dfa.starts[0];
    std::vector<std::optional<std::pair<uint32_t, Symbol>>> cameFrom(dfa.states.size());
    std::vector<uint32_t> queue{start};
    for (size_t next = 0; next < queue.size(); ++next)
      for (const LetterArc& arc : dfa.states[queue[next]].arcs)
        if (!cameFrom[arc.target]) {
          cameFrom[arc.target] = {queue[next], Symbol::fromLetter(arc.letters.low)};
          queue.push_back(arc.target);
        }
    std::vector<std::string> word;
    for (uint32_t state = goal; state != start; state = cameFrom[state]->first)
      word.push_back(grammar.nameOf(cameFrom[state]->second));
    return word.empty() ? "the empty sequence"
                        : fmt::format("`{}`", fmt::join(word.rbegin(), word.rend(), " "));
  }

  /// A loop on a letter of its own stops a state from being merged. The initial state gets one, so
  /// that no arc comes to enter it, and so does each state that the user drew.
  void markStatesToKeepApart() {
    for (auto [index, state] : llvm::enumerate(subsets.dfa.states)) {
      if (!keepsNumbers && index != subsets.dfa.starts[0])
        continue;
      uint32_t mark = FirstMark + pathStates[subsets.subsets[index].front()].node;
      state.arcs.push_back({{mark, mark}, static_cast<uint32_t>(index)});
    }
  }

  /// The number to show for each state. Copies of a drawn state get numbers that the user did not,
  /// and its name with a prime.
  std::vector<unsigned> numberStates(const MinimalDfa& minimal,
                                     std::map<unsigned, std::string>& names) const {
    std::vector<unsigned> numbers(minimal.dfa.states.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    if (!keepsNumbers)
      return numbers;
    for (auto [index, image] : llvm::enumerate(minimal.image))
      if (image)
        numbers[*image] = *graph.nodes[pathStates[subsets.subsets[index].back()].node].drawnNumber;
    unsigned highest = 0;
    for (const PathGraph::Node& node : graph.nodes)
      highest = std::max(highest, node.drawnNumber.value_or(0));
    llvm::DenseSet<unsigned> taken;
    names = grammar.rules[rule].drawn->names;
    std::map<unsigned, std::string> lastCopies = names;
    for (unsigned& number : numbers) {
      if (taken.insert(number).second)
        continue;
      auto named = lastCopies.find(number);
      number = ++highest;
      if (named != lastCopies.end())
        names[number] = named->second += '\'';
    }
    return numbers;
  }

  /// The initial state comes first, and the others in the order of their numbers.
  std::vector<StateId> addStates(Net& net, const MinimalDfa& minimal) const {
    std::vector<unsigned> numbers = numberStates(minimal, net.machines[rule].stateNames);
    std::vector<uint32_t> order(numbers.size());
    std::iota(order.begin(), order.end(), 0);
    llvm::sort(llvm::drop_begin(order),
               [&](uint32_t a, uint32_t b) { return numbers[a] < numbers[b]; });
    std::vector<StateId> states(order.size());
    for (uint32_t index : order)
      states[index] = net.addState(rule, numbers[index]);
    return states;
  }

  static void addArcs(Net& net, const Dfa& dfa, llvm::ArrayRef<StateId> states) {
    for (auto [state, id] : llvm::zip(dfa.states, states))
      for (const LetterArc& arc : state.arcs)
        for (uint32_t letter = arc.letters.low; letter <= arc.letters.high && letter < FirstMark;
             ++letter)
          net.states[id].arcs.push_back({Symbol::fromLetter(letter), states[arc.target], {}});
  }

  void addOriginsAndExits(Net& net, const MinimalDfa& minimal,
                          llvm::ArrayRef<StateId> states) const {
    llvm::DenseSet<std::pair<StateId, ExprId>> added;
    for (auto [subset, image] : llvm::zip(subsets.subsets, minimal.image)) {
      if (!image)
        continue;
      NetState& state = net.states[states[*image]];
      for (uint32_t index : subset) {
        const PathGraph::Node& node = graph.nodes[pathStates[index].node];
        if (node.exit) {
          if (!state.isFinal())
            state.exits = {Exit{pathStates[index].precedence, 0, *node.exit}};
          Exit& exit = state.exits.front();
          exit.span = node.exit->begin < exit.span.begin ? *node.exit : exit.span;
          exit.hasPrec |= pathStates[index].isFixed;
        }
        for (PathGraph::Edge edge : node.edges) {
          std::optional<Symbol> symbol = symbolOn(grammar, edge);
          if (symbol && state.arcOn(*symbol) && added.insert({states[*image], edge.step}).second)
            findArcPosition(state.arcs, *symbol)->origins.push_back(edge.step);
        }
      }
    }
    auto position = [&](ExprId id) { return std::pair(grammar.exprs[id].span.begin, id); };
    for (StateId state : states)
      for (Arc& arc : net.states[state].arcs)
        llvm::sort(arc.origins, [&](ExprId a, ExprId b) { return position(a) < position(b); });
  }

  const Grammar& grammar;
  RuleId rule;
  NetKind kind;
  Diagnostics& diagnostics;
  bool keepsNumbers;

  PathGraph graph;
  std::vector<PathState> pathStates;
  SubsetDfa subsets;
};

bool addMachines(Net& net, const Grammar& grammar, NetKind kind, Diagnostics& diagnostics) {
  size_t errorsBefore = diagnostics.errorCount();
  size_t total = 0;
  std::optional<OrderedMachines> ordered;
  if (kind == NetKind::Refined && grammar.looksAhead())
    ordered.emplace(grammar, net);
  for (RuleId id : grammar.rules.ids()) {
    const Rule& rule = grammar.rules[id];
    std::optional<size_t> work =
        ordered ? ordered->add(id) : MachineBuilder(grammar, id, kind, diagnostics).addTo(net);
    if (!work) {
      diagnostics.error({"machine-limit"}, rule.span,
                        "the machine of rule '{}' is too large (the limit is {} states); move a "
                        "repeated part into a rule of its own",
                        rule.name, limits::MachineStates);
      return false;
    }
    total += std::max(net.machines[id].states.size(), *work);
    if (total > limits::NetStates) {
      diagnostics.error(
          {"machine-limit"}, rule.span,
          "with rule '{}', the machines are too large (the limit is {} states in all)", rule.name,
          limits::NetStates);
      return false;
    }
  }
  if (ordered) {
    ordered->checkOperators(diagnostics);
    ordered->rankFirstSteps();
  }
  return diagnostics.errorCount() == errorsBefore;
}

/// The invariants of Net.h.
[[maybe_unused]] bool isWellFormed(const Net& net) {
  for (const NetState& state : net.states) {
    const Arc* previous = nullptr;
    for (const Arc& arc : state.arcs) {
      bool isKnown = arc.symbol.isToken()
                         ? arc.symbol.token().index() < net.tokenPrecedence.size()
                         : net.machines[arc.symbol.rule()].kind != Machine::Kind::Start;
      if (!isKnown || (previous && previous->symbol >= arc.symbol) ||
          net.states[arc.target].machine != state.machine ||
          arc.target == net.machines[state.machine].initial)
        return false;
      previous = &arc;
    }
  }
  return true;
}

} // namespace

const Arc* NetState::arcOn(Symbol symbol) const {
  auto arc = findArcPosition(arcs, symbol);
  return arc != arcs.end() && arc->symbol == symbol ? &*arc : nullptr;
}

std::string Net::labelOf(StateId id) const {
  const NetState& state = states[id];
  const std::map<unsigned, std::string>& names = machines[state.machine].stateNames;
  auto name = names.find(state.number);
  return name == names.end() ? std::to_string(state.number) : name->second;
}

StateId Net::addState(RuleId machine, unsigned number) {
  StateId state = states.add({.machine = machine, .number = number});
  if (machines[machine].states.empty())
    machines[machine].initial = state;
  machines[machine].states.push_back(state);
  return state;
}

void Net::complete(const Grammar& grammar) {
  assert(machines.size() == grammar.rules.size() && "the rules keep their ids as machines");
  tokenPrecedence.clear();
  for (const Token& token : grammar.tokens)
    tokenPrecedence.add(token.precedence);
  for (RuleId entry : grammar.entries) {
    RuleId start = machines.add({.kind = Machine::Kind::Start});
    StateId before = addState(start, 0);
    StateId after = addState(start, 1);
    StateId accepted = addState(start, 2);
    states[before].arcs.push_back({entry, after, {}});
    states[after].arcs.push_back({EndToken, accepted, {}});
    states[accepted].exits.push_back({.span = grammar.rules[entry].span});
    starts.push_back(start);
    if (dots.empty())
      continue;
    states[accepted].dots = {dots.add({{Dot::Step{}}})};
    for (StateId state : {after, before}) {
      const Arc& arc = states[state].arcs.front();
      states[state].dots = {dots.add({{{arc.symbol, states[arc.target].dots.front()}}})};
    }
  }
}

std::optional<Net> buildNet(const Grammar& grammar, NetKind kind, Diagnostics& diagnostics) {
  Net net;
  net.machines.resize(grammar.rules.size());
  if (kind == NetKind::Refined && grammar.dialect == Grammar::Dialect::Bison)
    addTries(net, grammar);
  else if (!addMachines(net, grammar, kind, diagnostics))
    return std::nullopt;
  net.complete(grammar);
  assert(isWellFormed(net) && "arcs are sorted, stay in their machine, and enter no initial state");
  return net;
}

} // namespace anoa
