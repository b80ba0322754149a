#include "Machines.h"

#include "Ordering.h"

#include "llvm/ADT/DenseMap.h"

#include <map>

namespace anoa {
namespace {

/// One way on through the rule: an arc of the schedule, and the events that are pending before
/// its symbol.
struct Thread {
  uint32_t arc = 0;
  std::vector<Event> pending;

  friend auto operator<=>(const Thread&, const Thread&) = default;
};

/// What tells the states of the machine apart.
struct SubsetState {
  StateId origin;
  /// After a marker: the symbols that it was taken for, if not all.
  std::vector<Symbol> only;
  std::vector<Thread> threads;
  std::optional<unsigned> depth = 0;
  bool hasFrame = false;
  /// A loop has gone round since the last marker.
  bool wantsMarker = false;

  friend auto operator<=>(const SubsetState&, const SubsetState&) = default;
};

bool isBind(const Event& event) { return event.kind == Event::Kind::Bind; }

/// The common prefix of the threads' pending events. None if a Bind would stay pending, since a
/// marker empties the window that it reads.
std::optional<std::vector<Event>> agreedEvents(llvm::ArrayRef<Thread> threads) {
  if (threads.empty())
    return std::vector<Event>();
  std::vector<Event> agreed = threads.front().pending;
  for (const Thread& thread : threads)
    agreed.erase(std::ranges::mismatch(agreed, thread.pending).in1, agreed.end());
  for (const Thread& thread : threads)
    if (llvm::any_of(llvm::drop_begin(thread.pending, agreed.size()), isBind))
      return std::nullopt;
  return agreed;
}

class MachineBuilder {
public:
  MachineBuilder(const MachineInput& input, RuleId rule, const Schedule& schedule,
                 AttributedNet& machines)
      : input(input), net(input.syntax.net), rule(rule), schedule(schedule), machines(machines) {
    findLoops();
  }

  std::optional<Note> run() {
    size_t netStates = net.machines[rule].states.size();
    // Without markers, each way through the rule's options gets states of its own. That is
    // fastest while there are few.
    if (!input.isDescent && build(2 * netStates + 8))
      return std::nullopt;
    foldsAtJoins = true;
    if (build(netStates * netStates + 16 * (netStates + schedule.states.size()) + 200))
      return std::nullopt;
    return obstacle;
  }

private:
  /// Every cycle of the machine has an arc in `backArcs`.
  void findLoops() {
    enum Visit { Open = 1, Closed };
    llvm::DenseMap<StateId, int> visits{{net.machines[rule].initial, Open}};
    std::vector<std::pair<StateId, size_t>> path{{net.machines[rule].initial, 0}};
    while (!path.empty()) {
      auto [state, next] = path.back();
      if (next == net.states[state].arcs.size()) {
        visits[state] = Closed;
        path.pop_back();
        continue;
      }
      const Arc& arc = net.states[state].arcs[path.back().second++];
      sources[arc.target].insert(state);
      if (visits.try_emplace(arc.target, Open).second)
        path.emplace_back(arc.target, 0);
      else if (visits[arc.target] == Open)
        backArcs.emplace(state, arc.symbol);
    }
  }

  bool build(size_t mostStates) {
    size_t firstState = machines.states.size();
    size_t firstAction = machines.actions.size();
    machines.rules[rule].states.clear();
    numbers.clear();
    work.clear();
    SubsetState start{net.machines[rule].initial, {}, {}};
    if (!schedule.states.empty())
      addThreads(start.threads, 0, {});
    stateFor(start);
    for (size_t index = 0; index < work.size(); ++index) {
      bool isFine = expand(*work[index].first, work[index].second);
      if (isFine && (work.size() > mostStates || hasTooManyPending(*work.back().first)))
        isFine = failOnDelay(*work.back().first);
      if (!isFine) {
        machines.states.resize(firstState);
        machines.actions.resize(firstAction);
        return false;
      }
    }
    return true;
  }

  bool hasTooManyPending(const SubsetState& subset) const {
    constexpr size_t MostPending = 2000;
    return llvm::any_of(subset.threads,
                        [](const Thread& thread) { return thread.pending.size() > MostPending; });
  }

  Span spanOf(llvm::ArrayRef<Thread> threads) const {
    for (const Thread& thread : threads)
      for (const Event& event : thread.pending)
        if (event.kind == Event::Kind::Run)
          return input.equations->statements[event.statement].span;
    return input.grammar.rules[rule].span;
  }

  bool failOnDelay(const SubsetState& subset) {
    obstacle = {spanOf(subset.threads),
                "whether this applies is known only after a loop, or many options, later"};
    return false;
  }

  PlanStateId stateFor(const SubsetState& subset) {
    auto [entry, isNew] = numbers.try_emplace(subset);
    if (isNew) {
      entry->second =
          machines.states.add({rule, subset.origin, subset.depth, subset.hasFrame, {}, {}, {}});
      machines.rules[rule].states.push_back(entry->second);
      work.emplace_back(&entry->first, entry->second);
    }
    return entry->second;
  }

  /// Two threads on one arc agree, so the first stands for both.
  void addThreads(std::vector<Thread>& threads, uint32_t state,
                  const std::vector<Event>& pending) const {
    for (uint32_t arc : schedule.states[state]) {
      auto position = llvm::partition_point(threads, [&](const Thread& t) { return t.arc < arc; });
      if (position == threads.end() || position->arc != arc)
        llvm::append_range(threads.insert(position, {arc, pending})->pending,
                           schedule.arcs[arc].events);
    }
  }

  std::vector<Thread> threadsOn(const SubsetState& subset, std::optional<Symbol> symbol) const {
    std::vector<Thread> threads;
    llvm::copy_if(subset.threads, std::back_inserter(threads),
                  [&](const Thread& thread) { return schedule.arcs[thread.arc].symbol == symbol; });
    return threads;
  }

  bool mustPrecede(const Event& event, Symbol symbol) const {
    switch (event.kind) {
    case Event::Kind::Bind: return false;
    case Event::Kind::Pass: return true;
    case Event::Kind::Restore:
      return !input.isDescent && symbol.isRule() &&
             !input.grammar.rules[symbol.rule()].inherited.empty();
    case Event::Kind::Run: break;
    }
    const Traits& traits = input.equations->statements[event.statement].traits;
    return traits.feedsScanner ||
           (symbol.isRule() &&
            shouldKeepOrder(traits, input.equations->traitsWithin[symbol.rule()]));
  }

  /// The first event, after the `done` first of each thread, that cannot wait beyond `symbol`.
  const Event* firstUrgent(llvm::ArrayRef<Thread> threads, size_t done, Symbol symbol) const {
    for (const Thread& thread : threads)
      for (const Event& event : llvm::drop_begin(thread.pending, done))
        if (mustPrecede(event, symbol))
          return &event;
    return nullptr;
  }

  bool isLoopStart(StateId origin) const {
    return input.isDescent && origin == net.machines[rule].initial &&
           input.syntax.descent->loops[rule];
  }

  bool allowsMarker(const SubsetState& subset, std::optional<Symbol> symbol) const {
    if (isLoopStart(subset.origin) && (!symbol || *symbol == Symbol(rule)))
      return false;
    return subset.depth && subset.only.empty() && !input.banned.contains({subset.origin, symbol});
  }

  void addMarker(const SubsetState& subset, PlanStateId id, std::vector<Event> events,
                 std::vector<Symbol> only) {
    SubsetState after{subset.origin,
                      std::move(only),
                      {},
                      input.isDescent ? 0U : 1U,
                      subset.hasFrame || (!events.empty() && !input.isDescent)};
    for (const Thread& thread : subset.threads) {
      std::optional<Symbol> symbol = schedule.arcs[thread.arc].symbol;
      if (after.only.empty() || (symbol && llvm::is_contained(after.only, *symbol)))
        after.threads.push_back(
            {thread.arc, {thread.pending.begin() + events.size(), thread.pending.end()}});
    }
    PlanMarker marker{machines.actions.add({id, false, std::move(events)}), stateFor(after),
                      after.only.empty()};
    machines.states[id].markers.push_back(marker);
  }

  /// Events that are pending on every path can run before the next token is scanned. A scanner
  /// action may depend on that.
  bool runsBeforeLookahead(const SubsetState& subset, PlanStateId id) {
    std::optional<std::vector<Event>> agreed = agreedEvents(subset.threads);
    if (!agreed || agreed->empty() || net.states[subset.origin].arcs.empty() ||
        !allowsMarker(subset, std::nullopt))
      return false;
    if (!input.isDescent && llvm::none_of(*agreed, [&](const Event& event) {
          return event.statement &&
                 input.equations->statements[event.statement].traits.feedsScanner;
        }))
      return false;
    addMarker(subset, id, *agreed, {});
    return true;
  }

  bool expand(const SubsetState& subset, PlanStateId id) {
    if (runsBeforeLookahead(subset, id))
      return true;
    const NetState& origin = net.states[subset.origin];
    std::map<std::vector<Event>, std::vector<Symbol>> markers;
    for (const Arc& arc : origin.arcs) {
      if (!subset.only.empty() && !std::ranges::binary_search(subset.only, arc.symbol))
        continue;
      std::vector<Thread> threads = threadsOn(subset, arc.symbol);
      std::optional<std::vector<Event>> agreed = agreedEvents(threads);
      const Event* urgent = firstUrgent(threads, 0, arc.symbol);
      bool closesLoop = backArcs.contains({subset.origin, arc.symbol});
      bool isWanted = input.isDescent
                          ? agreed && !agreed->empty()
                          : urgent || closesLoop || subset.wantsMarker ||
                                (foldsAtJoins && sources.lookup(subset.origin).size() > 1);
      isWanted &= urgent || !input.costly.contains({subset.origin, arc.symbol});
      if (isWanted && agreed && allowsMarker(subset, arc.symbol) &&
          !firstUrgent(threads, agreed->size(), arc.symbol))
        markers[*agreed].push_back(arc.symbol);
      else if (urgent)
        return failOnUrgent(subset, *urgent, threads, arc.symbol);
      else
        addArc(subset, id, arc, threads, closesLoop);
    }
    for (auto& [events, symbols] : markers)
      addMarker(subset, id, events, std::move(symbols));
    if (origin.isFinal() && subset.only.empty()) {
      std::vector<Thread> threads = threadsOn(subset, std::nullopt);
      machines.states[id].exit = machines.actions.add(
          {id, true, threads.empty() ? std::vector<Event>() : threads.front().pending});
    }
    return true;
  }

  bool failOnUrgent(const SubsetState& subset, const Event& event, llvm::ArrayRef<Thread> threads,
                    Symbol symbol) {
    const std::string& name = input.grammar.nameOf(symbol);
    std::string what = event.statement
                           ? fmt::format("this must run before {}", name)
                           : fmt::format("{} needs its inherited attributes here", name);
    llvm::StringRef why = "alternatives that begin alike differ in their equations";
    if (isLoopStart(subset.origin) && symbol == Symbol(rule))
      why = "it is left-recursive, so it is not known how often";
    else if (!allowsMarker(subset, symbol))
      why = "a marker there would add a conflict";
    obstacle = {event.statement ? input.equations->statements[event.statement].span
                                : schedule.arcs[threads.front().arc].span,
                fmt::format("{}, but {}", what, why)};
    return false;
  }

  void addArc(const SubsetState& subset, PlanStateId id, const Arc& arc,
              llvm::ArrayRef<Thread> threads, bool closesLoop) {
    bool isKept = !input.isDescent || llvm::any_of(threads, [&](const Thread& thread) {
      return llvm::any_of(schedule.arcs[thread.arc].afterwards, isBind);
    });
    SubsetState after{arc.target, {}, {}, subset.depth, subset.hasFrame};
    if (!input.isDescent && subset.only.empty()) {
      after.wantsMarker = closesLoop || subset.wantsMarker;
      if (closesLoop && subset.wantsMarker)
        after.depth.reset();
    }
    if (input.isDescent && llvm::none_of(threads, [](const Thread& thread) {
          return llvm::any_of(thread.pending, isBind);
        }))
      after.depth = 0;
    if (after.depth && isKept)
      ++*after.depth;
    for (const Thread& thread : threads) {
      std::vector<Event> pending = thread.pending;
      for (Event& event : pending)
        event.age += isKept && isBind(event);
      for (const Event& event : schedule.arcs[thread.arc].afterwards)
        if (!input.isDescent || isBind(event))
          pending.push_back(event);
      addThreads(after.threads, schedule.arcs[thread.arc].target, pending);
    }
    PlanArc planned{arc.symbol, stateFor(after), {}, isKept};
    if (!threads.empty())
      planned.inherited = schedule.arcs[threads.front().arc].inherited;
    machines.states[id].arcs.push_back(std::move(planned));
  }

  const MachineInput& input;
  const Net& net;
  RuleId rule;
  const Schedule& schedule;
  AttributedNet& machines;

  std::set<std::pair<StateId, Symbol>> backArcs;
  llvm::DenseMap<StateId, std::set<StateId>> sources;
  bool foldsAtJoins = false;
  std::map<SubsetState, PlanStateId> numbers;
  std::vector<std::pair<const SubsetState*, PlanStateId>> work;
  Note obstacle;
};

} // namespace

std::optional<Note> addMachine(const MachineInput& input, RuleId rule, const Schedule& schedule,
                               AttributedNet& machines) {
  return MachineBuilder(input, rule, schedule, machines).run();
}

} // namespace anoa
