#include "Machines.h"

#include "llvm/ADT/DenseMap.h"

#include <map>

namespace anoa {
namespace {

/// One way on through the rule, and what it owes by then.
struct Thread {
  uint32_t arc = 0;
  std::vector<Event> owed;

  friend auto operator<=>(const Thread&, const Thread&) = default;
};

struct Situation {
  StateId origin;
  /// After a marker: the symbols that it was taken for, if not all.
  std::vector<Symbol> only;
  std::vector<Thread> threads;
  std::optional<unsigned> depth = 0;
  bool hasFrame = false;
  /// A loop has gone round since the last marker.
  bool wantsMarker = false;

  friend auto operator<=>(const Situation&, const Situation&) = default;
};

bool isBind(const Event& event) { return event.kind == Event::Kind::Bind; }

/// What all the threads owe first, if running that leaves nothing in the window that they need.
std::optional<std::vector<Event>> agreedEvents(llvm::ArrayRef<Thread> threads) {
  if (threads.empty())
    return std::vector<Event>();
  std::vector<Event> agreed = threads.front().owed;
  for (const Thread& thread : threads)
    agreed.erase(std::ranges::mismatch(agreed, thread.owed).in1, agreed.end());
  for (const Thread& thread : threads)
    if (llvm::any_of(llvm::drop_begin(thread.owed, agreed.size()), isBind))
      return std::nullopt;
  return agreed;
}

class MachineBuilder {
public:
  MachineBuilder(const MachineSetting& setting, RuleId rule, const Schedule& schedule,
                 AttributedNet& machines)
      : setting(setting), net(setting.syntax.net), rule(rule), schedule(schedule),
        machines(machines) {
    findLoops();
  }

  std::optional<Note> run() {
    size_t netStates = net.machines[rule].states.size();
    // Without markers, each way through the rule's options gets states of its own. That is
    // fastest while there are few.
    if (!setting.isDescent && build(2 * netStates + 8))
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
    Situation start{net.machines[rule].initial, {}, {}};
    if (!schedule.states.empty())
      addThreads(start.threads, 0, {});
    stateFor(start);
    for (size_t index = 0; index < work.size(); ++index) {
      bool isFine = expand(*work[index].first, work[index].second);
      if (isFine && (work.size() > mostStates || owesTooMuch(*work.back().first)))
        isFine = failOnDelay(*work.back().first);
      if (!isFine) {
        machines.states.resize(firstState);
        machines.actions.resize(firstAction);
        return false;
      }
    }
    return true;
  }

  bool owesTooMuch(const Situation& situation) const {
    constexpr size_t MostOwed = 2000;
    return llvm::any_of(situation.threads,
                        [](const Thread& thread) { return thread.owed.size() > MostOwed; });
  }

  Span spanOf(llvm::ArrayRef<Thread> threads) const {
    for (const Thread& thread : threads)
      for (const Event& event : thread.owed)
        if (event.kind == Event::Kind::Run)
          return setting.equations->statements[event.statement].span;
    return setting.grammar.rules[rule].span;
  }

  bool failOnDelay(const Situation& situation) {
    obstacle = {spanOf(situation.threads),
                "whether this applies is known only after a loop, or many options, later"};
    return false;
  }

  PlanStateId stateFor(const Situation& situation) {
    auto [entry, isNew] = numbers.try_emplace(situation);
    if (isNew) {
      entry->second = machines.states.add(
          {rule, situation.origin, situation.depth, situation.hasFrame, {}, {}, {}});
      machines.rules[rule].states.push_back(entry->second);
      work.emplace_back(&entry->first, entry->second);
    }
    return entry->second;
  }

  /// Two threads on one arc agree, so the first stands for both.
  void addThreads(std::vector<Thread>& threads, uint32_t state,
                  const std::vector<Event>& owed) const {
    for (uint32_t arc : schedule.states[state]) {
      auto place = llvm::partition_point(threads, [&](const Thread& t) { return t.arc < arc; });
      if (place == threads.end() || place->arc != arc)
        llvm::append_range(threads.insert(place, {arc, owed})->owed, schedule.arcs[arc].events);
    }
  }

  std::vector<Thread> threadsOn(const Situation& situation, std::optional<Symbol> symbol) const {
    std::vector<Thread> threads;
    llvm::copy_if(situation.threads, std::back_inserter(threads),
                  [&](const Thread& thread) { return schedule.arcs[thread.arc].symbol == symbol; });
    return threads;
  }

  bool mustPrecede(const Event& event, Symbol symbol) const {
    switch (event.kind) {
    case Event::Kind::Bind: return false;
    case Event::Kind::Pass: return true;
    case Event::Kind::Restore:
      return !setting.isDescent && symbol.isRule() &&
             !setting.grammar.rules[symbol.rule()].inherited.empty();
    case Event::Kind::Run: break;
    }
    const Traits& traits = setting.equations->statements[event.statement].traits;
    return traits.feedsScanner ||
           (symbol.isRule() && isOrdered(traits, setting.equations->traitsWithin[symbol.rule()]));
  }

  /// The first event, after the `done` first of each thread, that cannot wait beyond `symbol`.
  const Event* firstUrgent(llvm::ArrayRef<Thread> threads, size_t done, Symbol symbol) const {
    for (const Thread& thread : threads)
      for (const Event& event : llvm::drop_begin(thread.owed, done))
        if (mustPrecede(event, symbol))
          return &event;
    return nullptr;
  }

  bool isLoopStart(StateId origin) const {
    return setting.isDescent && origin == net.machines[rule].initial &&
           setting.syntax.descent->loops[rule];
  }

  bool allowsMarker(const Situation& situation, std::optional<Symbol> symbol) const {
    if (isLoopStart(situation.origin) && (!symbol || *symbol == Symbol(rule)))
      return false;
    return situation.depth && situation.only.empty() &&
           !setting.banned.contains({situation.origin, symbol});
  }

  void addMarker(const Situation& situation, PlanStateId id, std::vector<Event> events,
                 std::vector<Symbol> only) {
    Situation after{situation.origin,
                    std::move(only),
                    {},
                    setting.isDescent ? 0U : 1U,
                    situation.hasFrame || (!events.empty() && !setting.isDescent)};
    for (const Thread& thread : situation.threads) {
      std::optional<Symbol> symbol = schedule.arcs[thread.arc].symbol;
      if (after.only.empty() || (symbol && llvm::is_contained(after.only, *symbol)))
        after.threads.push_back(
            {thread.arc, {thread.owed.begin() + events.size(), thread.owed.end()}});
    }
    PlanMarker marker{machines.actions.add({id, false, std::move(events)}), stateFor(after),
                      after.only.empty()};
    machines.states[id].markers.push_back(marker);
  }

  /// What is owed whatever comes next can run without a look at the next token, which a scanner
  /// action may need.
  bool runsBeforeLookahead(const Situation& situation, PlanStateId id) {
    std::optional<std::vector<Event>> agreed = agreedEvents(situation.threads);
    if (!agreed || agreed->empty() || net.states[situation.origin].arcs.empty() ||
        !allowsMarker(situation, std::nullopt))
      return false;
    if (!setting.isDescent && llvm::none_of(*agreed, [&](const Event& event) {
          return event.statement &&
                 setting.equations->statements[event.statement].traits.feedsScanner;
        }))
      return false;
    addMarker(situation, id, *agreed, {});
    return true;
  }

  bool expand(const Situation& situation, PlanStateId id) {
    if (runsBeforeLookahead(situation, id))
      return true;
    const NetState& origin = net.states[situation.origin];
    std::map<std::vector<Event>, std::vector<Symbol>> markers;
    for (const Arc& arc : origin.arcs) {
      if (!situation.only.empty() && !std::ranges::binary_search(situation.only, arc.symbol))
        continue;
      std::vector<Thread> threads = threadsOn(situation, arc.symbol);
      std::optional<std::vector<Event>> agreed = agreedEvents(threads);
      const Event* urgent = firstUrgent(threads, 0, arc.symbol);
      bool closesLoop = backArcs.contains({situation.origin, arc.symbol});
      bool isWanted = setting.isDescent
                          ? agreed && !agreed->empty()
                          : urgent || closesLoop || situation.wantsMarker ||
                                (foldsAtJoins && sources.lookup(situation.origin).size() > 1);
      if (isWanted && agreed && allowsMarker(situation, arc.symbol) &&
          !firstUrgent(threads, agreed->size(), arc.symbol))
        markers[*agreed].push_back(arc.symbol);
      else if (urgent)
        return failOnUrgent(situation, *urgent, threads, arc.symbol);
      else
        addArc(situation, id, arc, threads, closesLoop);
    }
    for (auto& [events, symbols] : markers)
      addMarker(situation, id, events, std::move(symbols));
    if (origin.isFinal() && situation.only.empty()) {
      std::vector<Thread> threads = threadsOn(situation, std::nullopt);
      machines.states[id].exit = machines.actions.add(
          {id, true, threads.empty() ? std::vector<Event>() : threads.front().owed});
    }
    return true;
  }

  bool failOnUrgent(const Situation& situation, const Event& event, llvm::ArrayRef<Thread> threads,
                    Symbol symbol) {
    const std::string& name = setting.grammar.nameOf(symbol);
    std::string what = event.statement
                           ? fmt::format("this must run before {}", name)
                           : fmt::format("{} needs its inherited attributes here", name);
    llvm::StringRef why = "alternatives that begin alike differ in their equations";
    if (isLoopStart(situation.origin) && symbol == Symbol(rule))
      why = "it is left-recursive, so it is not known how often";
    else if (!allowsMarker(situation, symbol))
      why = "a marker there would add a conflict";
    obstacle = {event.statement ? setting.equations->statements[event.statement].span
                                : schedule.arcs[threads.front().arc].span,
                fmt::format("{}, but {}", what, why)};
    return false;
  }

  void addArc(const Situation& situation, PlanStateId id, const Arc& arc,
              llvm::ArrayRef<Thread> threads, bool closesLoop) {
    bool isKept = !setting.isDescent || llvm::any_of(threads, [&](const Thread& thread) {
      return llvm::any_of(schedule.arcs[thread.arc].afterwards, isBind);
    });
    Situation after{arc.target, {}, {}, situation.depth, situation.hasFrame};
    if (!setting.isDescent && situation.only.empty()) {
      after.wantsMarker = closesLoop || situation.wantsMarker;
      if (closesLoop && situation.wantsMarker)
        after.depth.reset();
    }
    if (setting.isDescent && llvm::none_of(threads, [](const Thread& thread) {
          return llvm::any_of(thread.owed, isBind);
        }))
      after.depth = 0;
    if (after.depth && isKept)
      ++*after.depth;
    for (const Thread& thread : threads) {
      std::vector<Event> owed = thread.owed;
      for (Event& event : owed)
        event.age += isKept && isBind(event);
      for (const Event& event : schedule.arcs[thread.arc].afterwards)
        if (!setting.isDescent || isBind(event))
          owed.push_back(event);
      addThreads(after.threads, schedule.arcs[thread.arc].target, owed);
    }
    PlanArc planned{arc.symbol, stateFor(after), {}, isKept};
    if (!threads.empty())
      planned.inherited = schedule.arcs[threads.front().arc].inherited;
    machines.states[id].arcs.push_back(std::move(planned));
  }

  const MachineSetting& setting;
  const Net& net;
  RuleId rule;
  const Schedule& schedule;
  AttributedNet& machines;

  std::set<std::pair<StateId, Symbol>> backArcs;
  llvm::DenseMap<StateId, std::set<StateId>> sources;
  bool foldsAtJoins = false;
  std::map<Situation, PlanStateId> numbers;
  std::vector<std::pair<const Situation*, PlanStateId>> work;
  Note obstacle;
};

} // namespace

std::optional<Note> addMachine(const MachineSetting& setting, RuleId rule, const Schedule& schedule,
                               AttributedNet& machines) {
  return MachineBuilder(setting, rule, schedule, machines).run();
}

} // namespace anoa
