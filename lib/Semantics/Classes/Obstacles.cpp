#include "Obstacles.h"

#include "PathTasks.h"

namespace anoa {
namespace {

/// Longer cycles and inputs are cut short.
constexpr size_t ShownEquations = 24;
constexpr size_t ShownTokens = 40;

/// A statement on a route: it computes `written` from `read`.
struct Hop {
  const Statement* statement = nullptr;
  VariableId read;
  VariableId written;
};

/// The statement that `links[index]` leads to, if it leads to one.
std::optional<Hop> hopAt(const Equations& equations, const PathTasks& tasks,
                         const std::vector<PathTasks::Link>& links, size_t index) {
  const PathOperation* operation = tasks.task(links[index].to).operation;
  if (!operation || operation->kind != PathOperation::Kind::Run)
    return std::nullopt;
  return Hop{&equations.statements[operation->step.statement], links[index].about,
             links[(index + 1) % links.size()].about};
}

/// The deepest tree that has the cycle: the one whose own equations close it.
uint32_t treeThatCloses(const CycleSearch& search) {
  for (uint32_t tree = search.root;;) {
    auto path = search.pathOf(tree);
    auto inner = llvm::find_if(path, [&](const PartialTree* prefix) {
      return prefix->child != UINT32_MAX && search.trees[prefix->child].reach.hasCycle();
    });
    if (inner == path.end())
      return tree;
    tree = (*inner)->child;
  }
}

/// Each hop needs the next. There is one more than can be shown if the cycle is longer.
std::vector<Hop> hopsOfCycle(const Equations& equations, const CycleSearch& search) {
  struct Pending {
    std::optional<Hop> hop;
    PathTasks::Task inside;
  };
  std::vector<Pending> pending;
  auto push = [&](const PathTasks& tasks, const std::vector<PathTasks::Link>& links) {
    for (size_t i = 0; i < links.size(); ++i)
      if (std::optional<Hop> hop = hopAt(equations, tasks, links, i))
        pending.push_back({hop, {}});
      else if (tasks.task(links[i].to).child != UINT32_MAX)
        pending.push_back({{}, tasks.task(links[i].to)});
  };
  PathTasks top(equations, search, treeThatCloses(search));
  push(top, top.cycle());
  // Start at an equation of the rule that closes the cycle, and one that is written out if any is.
  auto rank = [](const Pending& item) {
    return !item.hop ? 0 : item.hop->statement->isImplied ? 1 : 2;
  };
  std::ranges::rotate(pending, std::ranges::max_element(pending, {}, rank) + 1);

  std::vector<Hop> hops;
  while (!pending.empty() && hops.size() <= ShownEquations) {
    Pending next = pending.back();
    pending.pop_back();
    if (next.hop) {
      if (!next.hop->statement->collects())
        hops.push_back(*next.hop);
    } else {
      PathTasks child(equations, search, next.inside.child);
      push(child, child.route(next.inside.inside));
    }
  }
  return hops;
}

std::string inputOf(const Grammar& grammar, const CycleSearch& search) {
  // Empty subtrees can be exponentially many, so each is looked into once.
  struct Pending {
    const PartialTree* prefix;
    std::optional<size_t> tokensBefore;
  };
  std::vector<Pending> pending;
  std::vector<bool> isEmpty(search.trees.size());
  auto push = [&](uint32_t tree) {
    auto path = search.pathOf(tree);
    for (const PartialTree* prefix : llvm::reverse(path))
      pending.push_back({prefix, {}});
  };
  std::vector<std::string> tokens;
  for (push(search.root); !pending.empty() && tokens.size() <= ShownTokens;) {
    auto [prefix, tokensBefore] = pending.back();
    pending.pop_back();
    if (tokensBefore) {
      isEmpty[prefix->child] = *tokensBefore == tokens.size();
    } else if (prefix->child == UINT32_MAX) {
      if (!prefix->arc->arc->isExit())
        tokens.push_back(grammar.nameOf(prefix->arc->arc->symbol));
    } else if (!isEmpty[prefix->child]) {
      pending.push_back({prefix, tokens.size()});
      push(prefix->child);
    }
  }
  if (tokens.size() > ShownTokens)
    tokens.back() = "...";
  return tokens.empty() ? "the empty input" : fmt::format("the input {}", fmt::join(tokens, " "));
}

/// Statements that lead from a synthesized attribute to an inherited one of a child.
struct Crossing {
  VariableId source;
  /// The task that `source` comes from, and the visit that needs the result.
  uint32_t origin = 0;
  uint32_t visit = 0;
  Hop last;
};

std::vector<Crossing> crossingsOf(const Equations& equations, const PathTasks& tasks) {
  std::vector<PathTasks::Link> links = tasks.cycle();
  auto isVisit = [&](uint32_t task) {
    const PathOperation* operation = tasks.task(task).operation;
    return operation && operation->kind == PathOperation::Kind::Symbol;
  };
  std::ranges::rotate(links, llvm::find_if(links, [&](auto link) { return isVisit(link.from); }));
  std::vector<Crossing> crossings;
  Crossing crossing;
  for (size_t i = 0; i < links.size(); ++i) {
    if (isVisit(links[i].from))
      crossing = {{}, links[i].from};
    if (std::optional<Hop> hop = hopAt(equations, tasks, links, i)) {
      crossing.source = crossing.source ? crossing.source : hop->read;
      crossing.last = *hop;
    }
    crossing.visit = links[i].to;
    if (isVisit(links[i].to) && crossing.source)
      crossings.push_back(crossing);
  }
  return crossings;
}

} // namespace

Diagnostic explainCircularity(const Grammar& grammar, const Equations& equations,
                              const CycleSearch& search) {
  std::vector<Hop> hops = hopsOfCycle(equations, search);
  Diagnostic error{Severity::error,
                   hops.front().statement->span,
                   fmt::format("the attributes are circular: {} depends on itself",
                               equations.describe(grammar, hops.front().written)),
                   {}};
  for (const Hop& hop : llvm::ArrayRef(hops).take_front(ShownEquations))
    error.notes.push_back(
        {hop.statement->span,
         fmt::format("in '{}', {} needs {}{}", grammar.rules[hop.statement->rule].name,
                     equations.describe(grammar, hop.written),
                     equations.describe(grammar, hop.read),
                     hop.statement->isImplied ? ", by an implied copy" : "")});
  if (hops.size() > ShownEquations)
    error.notes.back().message += ", and so on";
  const Rule& root = grammar.rules[search.trees[search.root].rule];
  error.notes.push_back({root.span, fmt::format("the tree of '{}' for {} has this cycle", root.name,
                                                inputOf(grammar, search))});
  return error;
}

Note explainVisitOrder(const Grammar& grammar, const Equations& equations,
                       const CycleSearch& search, VisitModel model) {
  std::vector<Crossing> crossings =
      crossingsOf(equations, PathTasks(equations, search, search.root));
  auto occurrenceOf = [&](VariableId id) -> const Occurrence& {
    return equations.occurrences[equations.variables[id].occurrence];
  };
  auto note = [&](const Crossing& crossing, const std::string& why) {
    return Note{crossing.last.statement->span,
                fmt::format("{} depends on {}, {}",
                            equations.describe(grammar, crossing.last.written),
                            equations.describe(grammar, crossing.source), why)};
  };
  for (const Crossing& crossing : crossings)
    if (occurrenceOf(crossing.source).isLeftSide())
      return note(crossing, "a synthesized attribute of the left side");
  // A cycle cannot only go from left to right.
  const Crossing& back = *llvm::find_if(
      crossings, [](const Crossing& crossing) { return crossing.visit <= crossing.origin; });
  if (back.visit == back.origin)
    return note(back, "a synthesized attribute of the same symbol");
  if (model == VisitModel::LeftToRight)
    return note(back, "which is to its right");
  return note(back,
              fmt::format("and '{}' in turn needs '{}', so neither can be visited first",
                          occurrenceOf(back.source).name, occurrenceOf(back.last.written).name));
}

Note explainInheritance(const Grammar& grammar, const Equations& equations) {
  for (const Statement& statement : equations.statements)
    for (const Access& access : statement.accesses) {
      const Variable& variable = equations.variables[access.variable];
      if (access.writes && !statement.isImplied && variable.kind == Variable::Kind::Defined &&
          grammar.attributes[variable.attribute].isInherited)
        return {statement.span,
                fmt::format("{} is inherited", equations.describe(grammar, access.variable))};
    }
  const Attribute& attribute =
      *llvm::find_if(grammar.attributes, [](const Attribute& each) { return each.isInherited; });
  return {attribute.span, fmt::format("'{}' is inherited", attribute.name)};
}

} // namespace anoa
