// The subset construction on a rule's paths, with each subset in the order of preference. Where two
// paths meet, the one that is preferred goes on, as in Pike's matcher. If they have labelled the
// children so far in different ways, the rule is ambiguous.
#include "FieldPaths.h"

#include "anoa/Support/Limits.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

class LabelAutomatonBuilder {
public:
  LabelAutomatonBuilder(TreeStudy& study, RuleId rule)
      : study(study), grammar(study.grammar), rule(rule), paths(study.rules[rule]),
        states(study.types.automaton.states), first(states.size()), visits(paths.nodes.size()) {
    std::map<std::pair<ViewId, Passing>, uint32_t> ends;
    for (const FieldPaths::Alternative& each : paths.alternatives)
      sharedEnd.push_back(ends.try_emplace({each.type, each.passing}, each.end).first->second);
  }

  void build() {
    study.types.automaton.initial.push_back(first);
    Subset initial;
    ++round;
    for (const FieldPaths::Alternative& alternative : paths.alternatives)
      close(alternative.start, {}, initial);
    stateOf(std::move(initial), {});
    for (uint32_t state = 0; state < subsets.size() && !study.budget.isSpent(); ++state) {
      addOutcome(state);
      addMoves(state);
    }
  }

private:
  using Link = LabelAutomaton::Link;

  /// A path that is at a symbol or at an end.
  struct Thread {
    uint32_t node = 0;
    /// Which link of the latest move it took.
    uint32_t path = 0;
    /// Threads that have labelled all children alike have the same.
    uint32_t history = 0;

    friend auto operator<=>(const Thread&, const Thread&) = default;
  };
  using Subset = std::vector<Thread>;

  /// How a state was first reached.
  struct Origin {
    uint32_t state = 0;
    uint32_t move = 0;
  };
  struct Visit {
    uint32_t round = 0;
    Thread by;
  };
  struct Meeting {
    Thread earlier;
    Thread later;
  };

  /// Where the parser has a choice of trees, the same preference settles this one.
  bool prefersSilently() const { return grammar.looksAhead() || isReported; }

  LabelAutomaton::State& stateAt(uint32_t state) { return states[first + state]; }
  const FieldPaths::Alternative& alternativeAt(uint32_t node) const {
    return paths.alternatives[paths.nodes[node].alternative];
  }

  /// Adds what `thread` can reach from the node `from`, and no thread before it could.
  std::optional<Meeting> close(uint32_t from, Thread thread, Subset& subset) {
    std::optional<Meeting> meeting;
    auto shared = [&](uint32_t node) {
      return paths.isEnd(node) ? sharedEnd[paths.nodes[node].alternative] : node;
    };
    auto enter = [&](uint32_t node) {
      study.budget.spend();
      thread.node = shared(node);
      Visit& visit = visits[thread.node];
      if (visit.round != round)
        return visit = {round, thread}, true;
      if (visit.by.history != thread.history && !meeting)
        meeting = {visit.by, thread};
      return false;
    };
    paths.follow(from, enter, [&](uint32_t) { subset.push_back(thread); });
    return meeting;
  }

  uint32_t stateOf(Subset subset, Origin origin) {
    auto [entry, isNew] = numbers.try_emplace(std::move(subset), subsets.size());
    if (isNew) {
      subsets.push_back(&entry->first);
      origins.push_back(origin);
      states.emplace_back();
      constexpr size_t CostOfState = 20;
      study.budget.spend(CostOfState);
    }
    return first + entry->second;
  }

  void addOutcome(uint32_t state) {
    const Thread* winner = nullptr;
    for (const Thread& thread : *subsets[state]) {
      if (!paths.isEnd(thread.node))
        continue;
      if (!winner)
        winner = &thread;
      else if (thread.history != winner->history ||
               alternativeAt(thread.node).type != alternativeAt(winner->node).type)
        report(state, nullptr, {*winner, thread});
    }
    // Only the dead state of a drawn machine has no thread.
    Thread taken = winner ? *winner : subsets[state]->empty() ? Thread() : subsets[state]->front();
    stateAt(state).winner = taken.path;
    stateAt(state).type = alternativeAt(taken.node).type;
    stateAt(state).passing = winner ? alternativeAt(taken.node).passing : Passing::Never;
  }

  void addMoves(uint32_t state) {
    std::map<Symbol, Subset> readers;
    for (const Thread& thread : *subsets[state])
      if (ExprId leaf = paths.nodes[thread.node].leaf)
        readers[grammar.exprs[leaf].symbol].push_back(thread);
    for (const auto& [symbol, threads] : readers)
      if (!study.budget.isSpent())
        addMove(state, symbol, threads);
  }

  void addMove(uint32_t state, Symbol symbol, const Subset& readers) {
    LabelAutomaton::Move move{symbol};
    Subset subset;
    llvm::SmallDenseMap<std::pair<uint32_t, uint32_t>, uint32_t> histories;
    ++round;
    for (const Thread& reader : readers) {
      const FieldPaths::Node& node = paths.nodes[reader.node];
      Thread thread{.path = static_cast<uint32_t>(move.links.size())};
      if (!prefersSilently())
        thread.history =
            histories.try_emplace({reader.history, node.field}, histories.size()).first->second;
      move.links.push_back({node.field, reader.path, node.leaf});
      if (std::optional<Meeting> meeting = close(node.next[0], thread, subset))
        report(state, &move, *meeting);
    }
    if (move.links.size() > limits::TreeKinds)
      study.budget.spend(study.budget.left());
    move.target =
        stateOf(std::move(subset), {state, static_cast<uint32_t>(stateAt(state).moves.size())});
    stateAt(state).moves.push_back(std::move(move));
  }

  // The error.

  /// The links that a path has taken to `state`, and then on `last` if there is one.
  std::vector<Link> traceBack(uint32_t state, const LabelAutomaton::Move* last, uint32_t path) {
    std::vector<Link> links;
    if (last)
      path = links.emplace_back(last->links[path]).path;
    for (; state != 0; state = origins[state].state)
      path =
          links.emplace_back(stateAt(origins[state].state).moves[origins[state].move].links[path])
              .path;
    std::ranges::reverse(links);
    return links;
  }

  /// A short way from `start` to an end.
  std::vector<Link> completion(uint32_t start) const {
    llvm::DenseMap<uint32_t, uint32_t> cameFrom{{start, start}};
    std::vector<uint32_t> queue{start};
    size_t at = 0;
    for (; !paths.isEnd(queue[at]); ++at)
      for (uint32_t next : paths.nodes[queue[at]].next)
        if (cameFrom.try_emplace(next, queue[at]).second)
          queue.push_back(next);
    std::vector<Link> links;
    for (uint32_t node = queue[at]; node != start;)
      if (const FieldPaths::Node& passed = paths.nodes[node = cameFrom[node]]; passed.leaf)
        links.push_back({.field = passed.field, .symbol = passed.leaf});
    std::ranges::reverse(links);
    return links;
  }

  /// As a rule would write them.
  std::string spell(llvm::ArrayRef<Link> links, bool withLabels) const {
    constexpr size_t MostShown = 30;
    const std::vector<std::string>& labels = study.types.labels;
    std::vector<std::string> words;
    for (const Link& link : links) {
      bool showsLabel = withLabels && link.field != 0 && link.field < labels.size();
      words.push_back((showsLabel ? labels[link.field] + "=" : "") +
                      grammar.nameOf(grammar.exprs[link.symbol].symbol));
    }
    if (words.size() > MostShown) {
      words.erase(words.begin() + MostShown / 2, words.end() - MostShown / 2);
      words[MostShown / 2] = "…";
    }
    return words.empty() ? "%empty" : llvm::join(words, " ");
  }

  void report(uint32_t state, const LabelAutomaton::Move* last, Meeting meeting) {
    if (prefersSilently())
      return;
    isReported = true;
    std::vector<Link> earlier = traceBack(state, last, meeting.earlier.path);
    std::vector<Link> later = traceBack(state, last, meeting.later.path);
    for (std::vector<Link>* links : {&earlier, &later})
      llvm::append_range(*links, completion(meeting.later.node));
    const FieldPaths::Alternative& one = alternativeAt(meeting.earlier.node);
    const FieldPaths::Alternative& other = alternativeAt(meeting.later.node);
    if (one.type != other.type) {
      auto describe = [&](const FieldPaths::Alternative& each) {
        return each.type == paths.type ? "an alternative with no name"
                                       : "#" + study.types.views[each.type].name;
      };
      study.diagnostics
          .error({"ambiguous-label"}, spanOfName(grammar.exprs[other.expr]),
                 "in rule '{}', the children  {}  match both {} and {}", grammar.nameOf(rule),
                 spell(later, /*withLabels=*/false), describe(one), describe(other))
          .notes.push_back({spanOfName(grammar.exprs[one.expr]), "the other is here"});
      return;
    }
    auto [mine, theirs] = std::ranges::mismatch(later, earlier, {}, &Link::field, &Link::field);
    assert(mine != later.end() && "their histories differ");
    study.diagnostics
        .error({"ambiguous-label"}, grammar.exprs[mine->symbol].span,
               "in rule '{}', the same children can be labelled  {}  or  {}", grammar.nameOf(rule),
               spell(earlier, /*withLabels=*/true), spell(later, /*withLabels=*/true))
        .notes.push_back({grammar.exprs[theirs->symbol].span, "this could match in its place"});
  }

  TreeStudy& study;
  const Grammar& grammar;
  RuleId rule;
  const FieldPaths& paths;
  std::vector<LabelAutomaton::State>& states;
  /// This rule's states are counted from here.
  uint32_t first;
  /// By alternative: the end of the first that has the same outcome.
  std::vector<uint32_t> sharedEnd;

  std::map<Subset, uint32_t> numbers;
  std::vector<const Subset*> subsets;
  std::vector<Origin> origins;
  /// By node: the thread that has taken it for the subset of this round.
  std::vector<Visit> visits;
  uint32_t round = 0;
  bool isReported = false;
};

} // namespace

bool buildLabelAutomaton(TreeStudy& study) {
  return llvm::none_of(study.grammar.rules.ids(), [&](RuleId rule) {
    LabelAutomatonBuilder(study, rule).build();
    return study.isTooLarge(rule);
  });
}

} // namespace anoa
