// From a machine back to an expression (Brzozowski and McCluskey).
#include "Finite.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"

#include "llvm/ADT/StringExtras.h"

#include <map>

namespace anoa::course {
namespace {

constexpr size_t MostEliminatedStates = 300;
/// Bounds the total size of the labels of all steps.
constexpr size_t MostEliminationText = 8000000;
constexpr const char* TooLongToPrint = "the expression grows too long to print";
/// The steps of a larger machine show only the arcs that change, and have no picture.
constexpr size_t MostStatesShownWhole = 20;

bool isSame(const RegexRef& a, const RegexRef& b) {
  return a == b || (a->kind == b->kind && a->letters == b->letters && a->min == b->min &&
                    a->max == b->max && std::ranges::equal(a->children, b->children, isSame));
}

bool isRepeat(const RegexRef& regex) { return regex->kind == Regex::Kind::Repeat; }

/// The children of `regex` if it is of this kind, or else itself.
std::vector<RegexRef> partsOf(const RegexRef& regex, Regex::Kind kind) {
  return regex->kind == kind ? regex->children : std::vector{regex};
}

RegexRef starOf(const RegexRef& regex) {
  return isEpsilon(regex) ? regex
                          : makeRepeat(isRepeat(regex) ? regex->children[0] : regex, 0, Unbounded);
}

/// Writes `x x*` as `x+`.
RegexRef concatenate(const RegexRef& left, const RegexRef& right) {
  std::vector<RegexRef> factors = partsOf(left, Regex::Kind::Sequence);
  for (const RegexRef& factor : partsOf(right, Regex::Kind::Sequence)) {
    if (isRepeat(factor) && factor->min == 0 && factor->max == Unbounded) {
      std::vector<RegexRef> body = partsOf(factor->children[0], Regex::Kind::Sequence);
      if (body.size() <= factors.size() &&
          std::ranges::equal(body, llvm::ArrayRef(factors).take_back(body.size()), isSame)) {
        factors.resize(factors.size() - body.size());
        factors.push_back(makeRepeat(factor->children[0], 1, Unbounded));
        continue;
      }
    }
    factors.push_back(factor);
  }
  return makeSequence(std::move(factors));
}

/// Drops repeated alternatives, and writes `ε|x` as `x?` and `ε|x+` as `x*`. `left` may be null.
RegexRef either(const RegexRef& left, const RegexRef& right) {
  std::vector<RegexRef> alternatives;
  bool isOptional = false;
  for (const RegexRef& side : {left, right}) {
    if (!side)
      continue;
    bool isOption = isRepeat(side) && side->max == 1;
    isOptional |= isOption || isEpsilon(side);
    for (const RegexRef& part : partsOf(isOption ? side->children[0] : side, Regex::Kind::Choice))
      if (!isEpsilon(part) && llvm::none_of(alternatives, [&](auto& x) { return isSame(x, part); }))
        alternatives.push_back(part);
  }
  if (alternatives.empty())
    return makeSequence({});
  RegexRef choice = makeChoice(std::move(alternatives));
  if (!isOptional)
    return choice;
  return isRepeat(choice) && choice->max == Unbounded ? starOf(choice) : makeRepeat(choice, 0, 1);
}

/// A machine whose arcs carry expressions, with a new initial state i and a new final state t.
class GeneralizedMachine {
public:
  using Ends = std::pair<uint32_t, uint32_t>;

  GeneralizedMachine(const FiniteMachine& machine, const Alphabet& alphabet)
      : source(static_cast<uint32_t>(machine.states.size())), sink(source + 1) {
    for (auto [index, state] : llvm::enumerate(machine.states)) {
      names.push_back(state.name);
      if (state.isInitial)
        add({source, index}, makeSequence({}));
      if (state.isFinal)
        add({index, sink}, makeSequence({}));
    }
    names.insert(names.end(),
                 {unusedStateName(machine.states, "i"), unusedStateName(machine.states, "t")});
    for (const FiniteMachine::Arc& arc : machine.arcs) {
      if (arc.letters.empty())
        add({arc.from, arc.to}, makeSequence({}));
      for (const LetterSet& letters : alphabet.classes())
        if (contains(arc.letters, letters.front().low))
          add({arc.from, arc.to}, makeLetters(letters));
    }
  }

  /// How many arcs eliminating `state` would write.
  size_t pathsThrough(uint32_t state) const {
    size_t in = 0, out = 0;
    for (const auto& [ends, label] : arcs) {
      in += ends.second == state && ends.first != state;
      out += ends.first == state && ends.second != state;
    }
    return in * out;
  }

  /// A path through an eliminated state: the arc into it, its loop if any, and the arc out of it.
  struct Bypass {
    RegexRef in, loop, out;
  };

  /// Gives the arcs that changed, each with what it gained.
  std::map<Ends, Bypass> eliminate(uint32_t state) {
    RegexRef loop;
    std::map<uint32_t, RegexRef> in, out;
    std::erase_if(arcs, [&](const auto& arc) {
      auto [from, to] = arc.first;
      if (from == state && to == state)
        loop = arc.second;
      else if (to == state)
        in[from] = arc.second;
      else if (from == state)
        out[to] = arc.second;
      return from == state || to == state;
    });
    RegexRef rounds = loop ? starOf(loop) : makeSequence({});
    std::map<Ends, Bypass> changed;
    for (const auto& [from, before] : in) {
      for (const auto& [to, after] : out) {
        add({from, to}, concatenate(concatenate(before, rounds), after));
        changed[{from, to}] = {before, loop, after};
      }
    }
    return changed;
  }

  RegexRef label(Ends ends) const { return arcs.contains(ends) ? arcs.at(ends) : makeChoice({}); }
  RegexRef result() const { return label({source, sink}); }
  const std::map<Ends, RegexRef>& allArcs() const { return arcs; }
  const std::string& name(uint32_t state) const { return names[state]; }

  const uint32_t source;
  const uint32_t sink;

private:
  void add(Ends ends, const RegexRef& label) { arcs[ends] = either(arcs[ends], label); }

  std::vector<std::string> names;
  std::map<Ends, RegexRef> arcs;
};

/// Adds the machine after each step to a document: as a table, as data and to the picture.
class EliminationLog {
public:
  using Changes = std::map<GeneralizedMachine::Ends, GeneralizedMachine::Bypass>;

  EliminationLog(const GeneralizedMachine& machine, RegularDocument& document)
      : machine(machine), document(document), showsWhole(machine.source <= MostStatesShownWhole) {}

  /// `state` is none before the first step. False once the labels are too long.
  bool add(std::optional<uint32_t> state, const Changes& changes,
           llvm::ArrayRef<uint32_t> remaining) {
    Section table{state ? "Without state " + machine.name(*state)
                        : fmt::format("With a new initial state {} and a new final state {}",
                                      machine.name(machine.source), machine.name(machine.sink)),
                  {"arc", "label"}};
    if (!changes.empty())
      table.header.insert(table.header.end(), {"way in", "loop", "way out"});
    llvm::json::Array arcs;
    for (const auto& [ends, label] : inOrder()) {
      auto change = changes.find(ends);
      if (state && !showsWhole && change == changes.end())
        continue;
      const std::string &from = machine.name(ends.first), &to = machine.name(ends.second);
      Row& row = table.rows.emplace_back(Row{from + " → " + to, text(label)});
      std::string exact = isEpsilon(label) ? printRegex(label, document.alphabet) : row[1].text;
      arcs.push_back(llvm::json::Object{{"from", from}, {"to", to}, {"label", std::move(exact)}});
      if (change != changes.end())
        for (const RegexRef& part : {change->second.in, change->second.loop, change->second.out})
          row.emplace_back(part ? text(part) : "");
      row.resize(table.header.size());
      if (written > MostEliminationText)
        return false;
    }
    if (table.rows.empty())
      table = {table.title, {}, {}, {showsWhole ? "No arc is left." : "No arc changes."}};
    else if (state && !showsWhole)
      table.title += ": the arcs that change";
    if (showsWhole)
      draw(table.title, remaining);
    document.steps.push_back(std::move(table));
    steps.push_back(llvm::json::Object{
        {"eliminated", state ? llvm::json::Value(machine.name(*state)) : nullptr},
        {"arcs", std::move(arcs)}});
    return true;
  }

  llvm::json::Array steps;

private:
  std::string text(const RegexRef& label) {
    std::string printed = isEpsilon(label) ? "ε" : printRegex(label, document.alphabet);
    written += printed.size();
    return printed;
  }

  /// With those of the initial state first.
  std::vector<std::pair<GeneralizedMachine::Ends, RegexRef>> inOrder() const {
    std::vector<std::pair<GeneralizedMachine::Ends, RegexRef>> arcs(machine.allArcs().begin(),
                                                                    machine.allArcs().end());
    std::ranges::sort(arcs, {}, [&](const auto& arc) {
      return std::pair(arc.first.first != machine.source, arc.first);
    });
    return arcs;
  }

  void draw(const std::string& title, llvm::ArrayRef<uint32_t> remaining) {
    Graph& graph = document.picture;
    std::map<uint32_t, size_t> nodeOf;
    std::vector<uint32_t> states{machine.source};
    llvm::append_range(states, remaining);
    states.push_back(machine.sink);
    for (uint32_t state : states) {
      nodeOf[state] = graph.nodes.size();
      graph.nodes.push_back({.label = machine.name(state),
                             .isInitial = state == machine.source,
                             .isFinal = state == machine.sink,
                             .group = graph.groups.size()});
    }
    graph.groups.push_back(title);
    for (const auto& [ends, label] : machine.allArcs())
      graph.edges.push_back({nodeOf[ends.first], nodeOf[ends.second], text(label)});
  }

  const GeneralizedMachine& machine;
  RegularDocument& document;
  bool showsWhole;
  size_t written = 0;
};

/// The letters and operators of an expression. Labels share their parts, so this is much faster
/// than printing.
size_t countSigns(const RegexRef& regex, std::map<RegexRef, size_t>& known) {
  auto [entry, isNew] = known.try_emplace(regex, 0);
  if (!isNew)
    return entry->second;
  size_t count = regex->children.empty() || isRepeat(regex) ? 1
                 : regex->kind == Regex::Kind::Choice       ? regex->children.size() - 1
                                                            : 0;
  for (const RegexRef& child : regex->children)
    count += countSigns(child, known);
  return entry->second = count;
}

/// All states, with those of `wanted` first. It tries the order out, and fails if the labels that
/// change are already too long to print.
llvm::Expected<std::vector<uint32_t>> chooseOrder(const FiniteMachine& machine,
                                                  const Alphabet& alphabet,
                                                  llvm::ArrayRef<std::string> wanted) {
  GeneralizedMachine trial(machine, alphabet);
  auto remaining = llvm::to_vector(llvm::seq<uint32_t>(machine.states.size()));
  std::vector<uint32_t> order;
  std::map<RegexRef, size_t> known;
  for (size_t signs = 0; !remaining.empty();) {
    uint32_t* next = nullptr;
    if (order.size() < wanted.size())
      next = llvm::find_if(remaining, [&](uint32_t state) {
        return machine.states[state].name == wanted[order.size()];
      });
    else
      next = std::ranges::min_element(remaining, {},
                                      [&](uint32_t state) { return trial.pathsThrough(state); });
    if (next == remaining.end())
      return llvm::createStringError("there is no state '" + printable(wanted[order.size()]) +
                                     "' left to eliminate");
    order.push_back(*next);
    remaining.erase(next);
    for (const auto& [ends, bypass] : trial.eliminate(order.back()))
      for (const RegexRef& label : {trial.label(ends), bypass.in, bypass.loop, bypass.out})
        signs += label ? countSigns(label, known) : 0;
    if (signs > MostEliminationText)
      return llvm::createStringError(TooLongToPrint);
  }
  return order;
}

} // namespace

MaybeRegular showElimination(const RegularOperand& operand, const Alphabet& alphabet,
                             llvm::ArrayRef<std::string> order) {
  auto document = std::make_unique<RegularDocument>(alphabet);
  FiniteMachine machine = operand.machine;
  if (operand.expression) {
    llvm::Expected<NamedDfa> dfa = workingDfa(operand);
    if (!dfa)
      return dfa.takeError();
    machine = dfa->machine();
  }
  if (machine.states.size() > MostEliminatedStates)
    return llvm::createStringError(
        fmt::format("node elimination takes a machine of up to {} states, and this has {}",
                    MostEliminatedStates, machine.states.size()));
  if (operand.expression)
    document->addMachine("Minimal machine", machine);
  else
    document->addOperand(operand);

  llvm::Expected<std::vector<uint32_t>> states = chooseOrder(machine, alphabet, order);
  if (!states)
    return states.takeError();
  GeneralizedMachine generalized(machine, alphabet);
  auto remaining = llvm::to_vector(llvm::seq<uint32_t>(machine.states.size()));
  EliminationLog log(generalized, *document);
  if (!log.add(std::nullopt, {}, remaining))
    return llvm::createStringError(TooLongToPrint);
  std::vector<std::string> taken;
  for (uint32_t state : *states) {
    taken.push_back(machine.states[state].name);
    llvm::erase(remaining, state);
    if (!log.add(state, generalized.eliminate(state), remaining))
      return llvm::createStringError(TooLongToPrint);
  }
  document->expression = generalized.result();
  std::string expression = printRegex(document->expression, alphabet);
  document->steps.push_back({"Expression", {}, {}, {expression}});
  document->facts.emplace_back("order", taken);
  document->facts.emplace_back("steps", std::move(log.steps));
  document->facts.emplace_back("expression", expression);
  return document;
}

} // namespace anoa::course
