#include "Control.h"

#include "llvm/ADT/StringExtras.h"

#include <map>
#include <set>

namespace anoa::course {
namespace {

/// A step that waits more often than this is in a loop, and would pile up for ever.
constexpr size_t MostWaitingCopies = 4;
/// Of a step with those that wait beside it, in one rule.
constexpr size_t MostComparisons = 1000000;
/// A rule with more ways through it, or longer ones, is followed as a machine.
constexpr size_t MostListedPaths = 64;
constexpr size_t MostListedChildren = 200;

/// The lines that read `symbol`. `subtree` names it on a tree; `arc` is null for a bare parser.
std::vector<std::string> linesOfMove(const ControlInput& input, Symbol symbol,
                                     const Scheme::Arc* arc, const std::string& subtree) {
  bool isTree = input.reading == Reading::Children;
  std::vector<std::string> lines;
  bool isKept = arc && !arc->match.empty();
  if (isKept && (isTree || symbol.isToken()))
    lines.push_back(arc->match + " := " + (isTree ? subtree : "cc"));
  if (symbol.isToken() && !isTree)
    lines.emplace_back("cc := next");
  if (symbol.isToken() || (isTree && !input.scheme->rules[symbol.rule()].hasStepsWithin))
    return lines;

  Scheme::Variables in = isTree ? Scheme::Variables{subtree} : Scheme::Variables();
  Scheme::Variables out;
  if (arc) {
    llvm::append_range(in, arc->move->reads);
    out = llvm::ArrayRef(arc->move->writes).drop_back(isKept ? 1 : 0);
  }
  lines.push_back("call " + input.names(symbol) + parameterList(in, out));
  if (isKept && !isTree)
    lines.push_back(arc->match + " := what " + input.names(symbol) + " has read");
  return lines;
}

/// The subset construction on a rule's scheme, in step with its machine.
class MachineFollower {
public:
  MachineFollower(const ControlInput& input, RuleId rule)
      : input(input), rule(rule), paths(input.scheme ? &input.scheme->rules[rule] : nullptr) {}

  OrReason<Flowchart> run() && {
    size_t mostStates =
        20 * (input.net.machines[rule].states.size() + 50) + (paths ? 4 * paths->states.size() : 0);
    end = chart.add({.kind = Flowchart::Node::Kind::Return});
    Threads first;
    if (paths)
      addThreads(first, 0, {});
    chart.start = enter(input.net.machines[rule].initial, std::move(first));
    if (input.reading == Reading::Children)
      chart.start = prepend({"child := first child of node"}, chart.start);
    for (size_t index = 0, comparisons = 0; index < work.size(); ++index) {
      const auto& [state, threads] = work[index]->first;
      for (const Agenda& agenda : llvm::make_second_range(threads)) {
        comparisons += agenda.size() * agenda.size();
        if (const Scheme::Step* step = pilingUp(agenda))
          return {std::nullopt, {step->span, Delay}};
      }
      if (work.size() > mostStates || comparisons > MostComparisons)
        return {std::nullopt, reasonForDelay(threads)};
      if (!addBranches(state, threads, work[index]->second))
        return {std::nullopt, reason};
    }
    return {minimized(chart), {}};
  }

private:
  /// For each arc of the scheme that may be taken next, by its state and index: what it still owes.
  using Threads = std::map<std::pair<uint32_t, size_t>, Agenda>;
  using Tests = std::map<std::pair<StateId, Threads>, Flowchart::NodeId>;

  const Scheme::Arc& arcOf(const Threads::value_type& thread) const {
    return paths->states[thread.first.first][thread.first.second];
  }

  /// Two threads on one arc agree, so the first stands for both.
  void addThreads(Threads& threads, uint32_t state, const Agenda& owed) const {
    for (auto [index, arc] : llvm::enumerate(paths->states[state]))
      if (auto [thread, isNew] = threads.try_emplace({state, index}, owed); isNew)
        thread->second.add(arc.before);
  }

  /// Takes the steps that every thread can, and gives their lines.
  static std::vector<std::string> takeAgreed(Threads& threads) {
    std::vector<std::string> lines;
    for (size_t index = 0; !threads.empty() && index < threads.begin()->second.size(); ++index) {
      const std::string& text = threads.begin()->second[index].text;
      std::vector<size_t> places;
      for (const Agenda& agenda : llvm::make_second_range(threads)) {
        size_t at = 0;
        while (at < agenda.size() && (agenda[at].text != text || agenda.obstacle(at)))
          ++at;
        if (at == agenda.size())
          break;
        places.push_back(at);
      }
      if (places.size() < threads.size())
        continue;
      lines.push_back(text);
      for (auto [thread, place] : llvm::zip_equal(threads, places))
        thread.second.take(place);
      index = SIZE_MAX;
    }
    return lines;
  }

  Flowchart::NodeId prepend(llvm::ArrayRef<std::string> lines, Flowchart::NodeId next,
                            bool isMove = false) {
    for (const std::string& line : llvm::reverse(lines))
      next = chart.add({.text = line, .next = next, .isMove = isMove});
    return next;
  }

  Flowchart::NodeId enter(StateId state, Threads threads) {
    std::vector<std::string> lines = takeAgreed(threads);
    auto [test, isNew] = tests.try_emplace({state, std::move(threads)});
    if (isNew) {
      test->second = chart.add({.kind = Flowchart::Node::Kind::Test});
      work.push_back(&*test);
    }
    return prepend(lines, test->second);
  }

  static constexpr const char* Delay = "this can run only after a loop, or many options, later";

  static const Scheme::Step* pilingUp(const Agenda& agenda) {
    std::map<const Scheme::Step*, size_t> copies;
    for (size_t index = 0; index < agenda.size(); ++index)
      if (++copies[&agenda[index]] > MostWaitingCopies && !agenda[index].text.empty())
        return &agenda[index];
    return nullptr;
  }

  Note reasonForDelay(const Threads& threads) const {
    for (const Agenda& agenda : llvm::make_second_range(threads))
      for (size_t index = 0; index < agenda.size(); ++index)
        if (!agenda[index].text.empty())
          return {agenda[index].span, Delay};
    return {input.grammar.rules[rule].span, "this rule has too many paths"};
  }

  /// Takes the arc's symbol off the agenda, unless a step that is left must come before it.
  bool takeMove(Agenda& agenda, const Scheme::Arc& arc, const std::string& name) {
    agenda.add(arc.move);
    const Scheme::Step* waiting = agenda.obstacle(agenda.size() - 1);
    if (!waiting) {
      agenda.take(agenda.size() - 1);
      agenda.add(arc.after);
      return true;
    }
    size_t at = 0;
    while (&agenda[at] != waiting)
      ++at;
    if (waiting == arc.move)
      reason = {waiting->span, fmt::format("what {} inherits is known only after it", name)};
    else
      reason = {waiting->span, fmt::format("this must come before {}, but {}", name,
                                           agenda.obstacle(at)
                                               ? "it needs something that comes later"
                                               : "only what comes later tells whether it applies")};
    return false;
  }

  /// The node that reads the arc's symbol, or with no arc returns. None if a step is in the way.
  std::optional<Flowchart::NodeId> addMove(const Arc* arc, Threads threads) {
    std::erase_if(threads, [&](const Threads::value_type& thread) {
      ExprId symbol = arcOf(thread).symbol;
      return arc ? !symbol || input.grammar.exprs[symbol].symbol != arc->symbol : bool(symbol);
    });
    std::vector<std::string> steps = takeAgreed(threads);
    std::string name = arc ? input.names(arc->symbol) : "the end of the rule";
    for (auto& thread : threads)
      if (!takeMove(thread.second, arcOf(thread), name))
        return std::nullopt;
    if (!arc) {
      llvm::append_range(steps, takeAgreed(threads));
      if (threads.empty() || threads.begin()->second.size() == 0)
        return prepend(steps, end);
      reason = {threads.begin()->second[0].span, "this needs a value that comes after it"};
      return std::nullopt;
    }

    auto linesOf = [&](const Scheme::Arc* one) {
      return linesOfMove(input, arc->symbol, one, "child");
    };
    // A path that has no use for the symbol's text does not mind that another keeps it.
    const Scheme::Arc* chosen = nullptr;
    for (const auto& thread : threads)
      if (!chosen || chosen->match.empty())
        chosen = &arcOf(thread);
    Threads after;
    for (const auto& thread : threads) {
      const Scheme::Arc& own = arcOf(thread);
      if (own.move->reads != chosen->move->reads ||
          !std::equal(own.move->writes.begin(), own.move->writes.end(),
                      chosen->move->writes.begin())) {
        reason = {own.move->span,
                  fmt::format("only what comes later tells which {} this is", name)};
        return std::nullopt;
      }
      addThreads(after, own.target, thread.second);
    }
    std::vector<std::string> move = linesOf(chosen);
    if (input.reading == Reading::Children)
      move.emplace_back("child := next child");
    return prepend(steps, prepend(move, enter(arc->target, std::move(after)), true));
  }

  /// In the order of the source, and the exit last.
  bool addBranches(StateId id, const Threads& threads, Flowchart::NodeId test) {
    const std::vector<Arc>& arcs = input.net.states[id].arcs;
    auto order = llvm::to_vector(llvm::seq<size_t>(0, arcs.size() + 1));
    std::ranges::sort(order.begin(), order.end() - 1, {}, [&](size_t index) {
      return std::pair(input.grammar.exprs[arcs[index].origins.front()].span.begin, index);
    });
    for (size_t index : order) {
      const Flowchart::Guide& guide = input.guides[id][index];
      if (guide.empty())
        continue;
      std::optional<Flowchart::NodeId> target =
          addMove(index < arcs.size() ? &arcs[index] : nullptr, threads);
      if (!target)
        return false;
      chart.nodes[test].branches.push_back({guide, *target});
    }
    return true;
  }

  const ControlInput& input;
  RuleId rule;
  /// Null if there is nothing to do but read.
  const Scheme::Rule* paths;

  Flowchart chart;
  Flowchart::NodeId end = 0;
  Tests tests;
  std::vector<const Tests::value_type*> work;
  Note reason;
};

using SchemePath = std::vector<const Scheme::Arc*>;

/// False if there are too many.
bool listPaths(const Scheme::Rule& rule, uint32_t state, SchemePath& path,
               std::vector<SchemePath>& found) {
  for (const Scheme::Arc& arc : rule.states[state]) {
    path.push_back(&arc);
    if (!arc.symbol)
      found.push_back(path);
    if (found.size() > MostListedPaths || path.size() > MostListedChildren ||
        (arc.symbol && !listPaths(rule, arc.target, path, found)))
      return false;
    path.pop_back();
  }
  return true;
}

/// A topological sort of the steps and the children, which keeps the written order where it can.
OrReason<Visits> orderVisits(const ControlInput& input, const SchemePath& path) {
  Visits visits;
  Agenda agenda;
  // A repeated symbol has the same move at each place, and those stay in order.
  std::multimap<const Scheme::Step*, std::vector<std::string>> moves;
  for (const Scheme::Arc* arc : path) {
    agenda.add(arc->before);
    agenda.add(arc->move);
    agenda.add(arc->after);
    std::vector<std::string> lines;
    if (arc->symbol) {
      visits.children.push_back(input.grammar.exprs[arc->symbol].symbol);
      lines = linesOfMove(input, visits.children.back(), arc,
                          fmt::format("node[{}]", visits.children.size()));
    }
    moves.emplace(arc->move, std::move(lines));
  }
  while (std::optional<size_t> ready = agenda.firstReady()) {
    if (auto move = moves.lower_bound(&agenda[*ready]);
        move != moves.end() && move->first == &agenda[*ready])
      llvm::append_range(visits.lines, moves.extract(move).mapped());
    else
      visits.lines.push_back(agenda[*ready].text);
    agenda.take(*ready);
  }
  if (agenda.size() != 0)
    return {std::nullopt,
            {agenda[0].span, "no order of the children gives this its values in time, and also "
                             "keeps outputs and effects in the order of the input"}};
  return {std::move(visits), {}};
}

} // namespace

std::string parameterList(llvm::ArrayRef<std::string> in, llvm::ArrayRef<std::string> out) {
  std::vector<std::string> parts;
  if (!in.empty())
    parts.push_back("in " + llvm::join(in, ", "));
  if (!out.empty())
    parts.push_back("out " + llvm::join(out, ", "));
  return parts.empty() ? "" : "(" + llvm::join(parts, "; ") + ")";
}

OrReason<Flowchart> followMachine(const ControlInput& input, RuleId rule) {
  return MachineFollower(input, rule).run();
}

OrReason<std::vector<Visits>> listVisits(const ControlInput& input, RuleId rule) {
  std::vector<SchemePath> paths;
  if (SchemePath path; !listPaths(input.scheme->rules[rule], 0, path, paths))
    paths.clear();
  auto place = [&](const Scheme::Arc* arc) {
    return arc->symbol ? input.grammar.exprs[arc->symbol].span.begin : SIZE_MAX;
  };
  llvm::sort(paths, [&](const SchemePath& a, const SchemePath& b) {
    return std::ranges::lexicographical_compare(a, b, {}, place, place);
  });
  std::vector<Visits> result;
  std::set<std::vector<Symbol>> seen;
  for (const SchemePath& path : paths) {
    OrReason<Visits> visits = orderVisits(input, path);
    if (!visits.value)
      return {std::nullopt, visits.reason};
    if (seen.insert(visits.value->children).second)
      result.push_back(std::move(*visits.value));
  }
  return {std::move(result), {}};
}

} // namespace anoa::course
