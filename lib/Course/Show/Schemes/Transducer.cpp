#include "Transducer.h"

#include "../Documents.h"

#include "anoa/Automata/Automaton.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Support/Limits.h"
#include "anoa/Support/TextWidth.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"

#include <map>
#include <set>

namespace anoa::course {
namespace {

Transducer::Outputs outputsAmong(llvm::ArrayRef<const Scheme::Step*> steps) {
  Transducer::Outputs outputs;
  for (const Scheme::Step* step : steps)
    outputs.push_back(step->output);
  return outputs;
}

std::vector<std::string> spellOutputs(const Grammar& grammar, const Transducer::Outputs& outputs) {
  std::vector<std::string> words;
  for (ExprId output : outputs)
    words.push_back(spellOutput(grammar, output));
  return words;
}

/// The subset construction with whole labels as letters, in step with the bare machine.
class TransducerBuilder {
public:
  TransducerBuilder(const Grammar& grammar, const Net& bare, const Scheme::Rule& paths)
      : grammar(grammar), bare(bare), paths(paths) {}

  /// False if the machine is too large.
  bool addTo(Transducer& transducer, StateId initial) {
    stateFor({initial, {{0, 0}}});
    for (size_t index = 0; index < work.size(); ++index) {
      if (work.size() > limits::MachineStates)
        return false;
      expand(index);
    }
    MinimalDfa minimal = minimize(dfa);
    std::vector<size_t> kept;
    std::set<uint32_t> seen;
    for (size_t index = 0; index < states.size(); ++index)
      if (seen.insert(*minimal.image[index]).second)
        kept.push_back(index);
    std::ranges::sort(kept, {},
                      [&](size_t index) { return std::pair(states[index].origin, index); });

    std::vector<size_t> placeOf(minimal.dfa.states.size());
    for (auto [place, index] : llvm::enumerate(kept))
      placeOf[*minimal.image[index]] = transducer.states.size() + place;
    std::map<StateId, unsigned> copies;
    for (size_t index : kept) {
      Transducer::State& state = transducer.states.emplace_back(std::move(states[index]));
      state.copy = copies[state.origin]++;
      for (Transducer::Arc& arc : state.arcs)
        arc.target = placeOf[*minimal.image[arc.target]];
    }
    return true;
  }

private:
  /// States of the scheme, each with how many of its outputs the arc into it has written.
  using Subset = std::pair<StateId, std::set<std::pair<uint32_t, size_t>>>;
  using Label = std::tuple<Symbol, std::vector<std::string>, std::vector<std::string>>;

  uint32_t stateFor(Subset subset) {
    auto [entry, isNew] = known.try_emplace(std::move(subset), work.size());
    if (isNew)
      work.push_back(&entry->first);
    return entry->second;
  }

  void expand(size_t index) {
    const auto& [origin, members] = *work[index];
    Transducer::State state{origin};
    std::map<Label, std::pair<Transducer::Arc, Subset>> arcs;
    for (auto [from, written] : members) {
      for (const Scheme::Arc& path : paths.states[from]) {
        Transducer::Outputs before = outputsAmong(llvm::ArrayRef(path.before).drop_front(written));
        if (!path.symbol) {
          state.exit = std::move(before);
          continue;
        }
        Symbol symbol = grammar.exprs[path.symbol].symbol;
        const Arc* bareArc = bare.states[origin].arcOn(symbol);
        if (!bareArc)
          continue;
        Transducer::Arc arc{std::move(before), symbol};
        if (path.trailing != 0)
          arc.after = outputsAmong(
              llvm::ArrayRef(paths.states[path.target][0].before).take_front(path.trailing));
        Label label{symbol, spellOutputs(grammar, arc.before), spellOutputs(grammar, arc.after)};
        auto entry = arcs.try_emplace(label, std::move(arc), Subset{bareArc->target, {}}).first;
        entry->second.second.second.emplace(path.target, path.trailing);
      }
    }
    // The tag keeps apart what the bare net does, and what writes different things as it leaves.
    auto tag = std::pair(origin, spellOutputs(grammar, state.exit.value_or(Transducer::Outputs())));
    Dfa::State row{.tag =
                       tags.try_emplace({tag, state.exit.has_value()}, tags.size()).first->second};
    for (auto& [label, made] : arcs) {
      uint32_t letter = letters.try_emplace(label, letters.size()).first->second;
      uint32_t target = stateFor(std::move(made.second));
      row.arcs.push_back({{letter, letter}, target});
      state.arcs.push_back(std::move(made.first));
      state.arcs.back().target = target;
    }
    std::ranges::sort(row.arcs, {}, [](const LetterArc& arc) { return arc.letters.low; });
    dfa.states.push_back(std::move(row));
    states.push_back(std::move(state));
  }

  const Grammar& grammar;
  const Net& bare;
  const Scheme::Rule& paths;

  std::map<Subset, uint32_t> known;
  std::vector<const Subset*> work;
  std::map<Label, uint32_t> letters;
  std::map<std::pair<std::pair<StateId, std::vector<std::string>>, bool>, uint32_t> tags;
  Dfa dfa{.starts = {0}};
  std::vector<Transducer::State> states;
};

void addBareMachine(Transducer& transducer, const Net& bare, const Machine& machine) {
  size_t first = transducer.states.size();
  for (StateId id : machine.states) {
    Transducer::State& state = transducer.states.emplace_back(Transducer::State{id});
    for (const Arc& arc : bare.states[id].arcs)
      state.arcs.push_back(
          {{}, arc.symbol, {}, first + arc.target.index() - machine.initial.index()});
    if (bare.states[id].isFinal())
      state.exit.emplace();
  }
}

/// Laid out as the net without outputs is.
class TransducerDocument : public Document {
public:
  TransducerDocument(const Grammar& grammar, Net bare, Transducer transducer)
      : grammar(grammar), bare(std::move(bare)), transducer(std::move(transducer)),
        names(grammar, NetEnd) {}

  std::vector<Section> sections() const override {
    std::vector<Section> result;
    bool hasCopies = false;
    for (auto [index, state] : llvm::enumerate(transducer.states)) {
      if (isInitial(index))
        result.push_back({.title = "Machine " + names(machineOf(state)),
                          .header = {"", "state", "final", "arcs"},
                          .isDrawn = true});
      auto spell = [&](const Transducer::Arc& arc) {
        return labelOf(arc) + " → " + transducer.name(bare, names, arc.target);
      };
      result.back().rows.push_back({isInitial(index) ? "→" : "",
                                    transducer.name(bare, names, index),
                                    !state.exit           ? ""
                                    : state.exit->empty() ? "yes"
                                                          : "yes, with " + exitLabel(state),
                                    llvm::join(llvm::map_range(state.arcs, spell), ",  ")});
      hasCopies |= state.copy != 0;
    }
    if (hasCopies)
      result.push_back({.remarks = {"Only the outputs keep a primed state apart from the one "
                                    "without primes."}});
    return result;
  }

  Graph graph() const override {
    Graph result;
    for (auto [index, state] : llvm::enumerate(transducer.states)) {
      const std::string& machine = names(machineOf(state));
      if (isInitial(index))
        result.groups.push_back(machine);
      result.nodes.push_back({.label = transducer.label(bare, index),
                              .subscript = displayWidth(machine) <= 3 ? machine : "",
                              .isInitial = isInitial(index),
                              .isFinal = state.exit.has_value(),
                              .group = result.groups.size() - 1});
    }
    for (auto [index, state] : llvm::enumerate(transducer.states)) {
      llvm::MapVector<size_t, std::vector<std::string>> labelsTo;
      for (const Transducer::Arc& arc : state.arcs)
        labelsTo[arc.target].push_back(labelOf(arc));
      for (const auto& [target, labels] : labelsTo)
        result.edges.push_back({index, target, llvm::join(labels, ", ")});
      if (!state.exit || state.exit->empty())
        continue;
      result.edges.push_back({index, result.nodes.size()});
      result.nodes.push_back({.shape = Graph::Node::Shape::Text,
                              .label = exitLabel(state),
                              .group = result.nodes[index].group});
    }
    return result;
  }

  void json(llvm::json::OStream& out) const override {
    SymbolNames plain(grammar, JsonEnd);
    writeObjects(out, "states", llvm::seq<size_t>(0, transducer.states.size()), [&](size_t index) {
      const Transducer::State& state = transducer.states[index];
      out.attribute("name", transducer.name(bare, plain, index));
      out.attribute("machine", plain(machineOf(state)));
      out.attribute("initial", isInitial(index));
      out.attribute("final", state.exit.has_value());
      if (state.exit)
        writeStrings(out, "outputs", spellOutputs(grammar, *state.exit));
      writeObjects(out, "arcs", state.arcs, [&](const Transducer::Arc& arc) {
        out.attribute("symbol", plain(arc.symbol));
        out.attribute("target", arc.target);
        writeStrings(out, "before", spellOutputs(grammar, arc.before));
        writeStrings(out, "after", spellOutputs(grammar, arc.after));
      });
    });
  }

private:
  RuleId machineOf(const Transducer::State& state) const {
    return bare.states[state.origin].machine;
  }
  bool isInitial(size_t state) const {
    return transducer.initial[machineOf(transducer.states[state])] == state;
  }
  std::string exitLabel(const Transducer::State& state) const {
    return llvm::join(spellOutputs(grammar, *state.exit), " ");
  }
  std::string labelOf(const Transducer::Arc& arc) const {
    std::vector<std::string> words = spellOutputs(grammar, arc.before);
    words.push_back(names(arc.symbol));
    llvm::append_range(words, spellOutputs(grammar, arc.after));
    return llvm::join(words, " ");
  }

  const Grammar& grammar;
  Net bare;
  Transducer transducer;
  SymbolNames names;
};

} // namespace

std::string Transducer::label(const Net& bare, size_t state) const {
  return printable(bare.labelOf(states[state].origin)) + std::string(states[state].copy, '\'');
}

std::string Transducer::name(const Net& bare, const SymbolNames& names, size_t state) const {
  return label(bare, state) + "_" + names(bare.states[states[state].origin].machine);
}

std::optional<Transducer> buildTransducer(const Grammar& grammar, const Net& bare,
                                          const Scheme* outputs, Diagnostics& diagnostics) {
  Transducer transducer;
  for (RuleId rule : grammar.rules.ids()) {
    transducer.initial.add(transducer.states.size());
    if (!outputs || !outputs->rules[rule].hasSteps) {
      addBareMachine(transducer, bare, bare.machines[rule]);
    } else if (!TransducerBuilder(grammar, bare, outputs->rules[rule])
                    .addTo(transducer, bare.machines[rule].initial)) {
      diagnostics.error({"machine-limit"}, grammar.rules[rule].span,
                        "with its outputs, the machine of rule '{}' is too large (the limit is {} "
                        "states)",
                        grammar.rules[rule].name, limits::MachineStates);
      return std::nullopt;
    }
  }
  return transducer;
}

std::string spellOutput(const Grammar& grammar, ExprId output) {
  return printable(printExpr(grammar, output));
}

std::unique_ptr<Document> showNetWithOutputs(const Grammar& grammar, Net bare,
                                             Diagnostics& diagnostics) {
  std::optional<Scheme> outputs = readOutputsToShow(grammar, diagnostics);
  if (!outputs)
    return showNet(grammar, std::move(bare));
  std::optional<Transducer> transducer = buildTransducer(grammar, bare, &*outputs, diagnostics);
  if (!transducer)
    return nullptr;
  return std::make_unique<TransducerDocument>(grammar, std::move(bare), std::move(*transducer));
}

} // namespace anoa::course
