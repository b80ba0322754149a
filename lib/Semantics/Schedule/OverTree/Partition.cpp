// The textbook's multi-sweep test, on a graph whose nodes are the statements and the attributes of
// each rule. Those of one strongly connected component must share a sweep.
#include "SweepPlanning.h"
#include "anoa/Support/Digraph.h"

#include "llvm/ADT/StringExtras.h"

#include <numeric>
#include <set>

namespace anoa {
namespace {

class Partitioner {
public:
  Partitioner(const Grammar& grammar, const Equations& equations, const TreePlan& plan)
      : grammar(grammar), equations(equations), plan(plan), attributeNodes(grammar.rules.size()),
        nodes(equations.statements.size() + equations.variables.size()) {}

  std::variant<Partition, Note> run() {
    linkAttributes();
    linkStatements();
    linkOrder();
    findComponents();
    std::vector<uint32_t> left(consumers.size());
    std::iota(left.begin(), left.end(), 0);
    // From the last sweep to the first.
    for (; !left.empty(); ++round) {
      assignMost(left);
      if (std::erase_if(left, [&](uint32_t part) { return roundOf[part] != Unassigned; }) == 0)
        return explain(left.front());
    }
    assert(round > 0 && "there is always a node, for the effects");
    return partition(round - 1);
  }

private:
  static constexpr unsigned Unassigned = UINT_MAX;

  static uint32_t node(StatementId statement) { return statement.index(); }
  uint32_t node(VariableId variable) const {
    return equations.statements.size() + variable.index();
  }
  void join(uint32_t a, uint32_t b) { edges.insert(edges.end(), {{a, b}, {b, a}}); }

  /// Calls `visit` on each rule whose attribute the variable is.
  template <class Visit> void forEachOwner(VariableId id, Visit visit) const {
    const Variable& variable = equations.variables[id];
    const Occurrence& occurrence = equations.occurrences[variable.occurrence];
    if (!variable.attribute || variable.kind == Variable::Kind::Local)
      return;
    if (occurrence.isLeftSide())
      visit(occurrence.rule, variable.attribute);
    for (ExprId expr : occurrence.symbols)
      if (Symbol symbol = grammar.exprs[expr].symbol;
          symbol.isRule() && attributeNodes[symbol.rule()].contains(variable.attribute))
        visit(symbol.rule(), variable.attribute);
  }

  void linkAttributes() {
    for (RuleId rule : grammar.rules.ids())
      for (AttributeId attribute : attributesOfRule(grammar, rule))
        attributeNodes[rule][attribute] = nodes++;
    for (VariableId id : equations.variables.ids())
      forEachOwner(id, [&](RuleId rule, AttributeId attribute) {
        join(node(id), attributeNodes[rule][attribute]);
      });
  }

  void linkStatements() {
    for (const RuleOperations& states : plan.operations)
      forEachOperation(states, [&](const PathOperation& operation) {
        if (operation.kind != PathOperation::Kind::Run)
          return;
        StatementId id = operation.step.statement;
        for (StatementId guard : operation.guards)
          edges.emplace_back(node(guard), node(id));
        for (auto [index, access] : llvm::enumerate(equations.statements[id].accesses)) {
          // Only the final value of a variable outlasts its sweep.
          if (access.writes || operation.readsPartial & accessBit(index))
            join(node(access.variable), node(id));
          else
            edges.emplace_back(node(access.variable), node(id));
        }
      });
  }

  /// What must follow the input has to be in one sweep, and no effect may precede a stop.
  void linkOrder() {
    effects = nodes++;
    uint32_t outputs = nodes++;
    for (const OrderChain& chain : plan.order.sideChains)
      for (StatementId id : chain.statements.elements())
        join(node(id), node(chain.statements.front()));
    StatementId guard;
    for (StatementId id : equations.statements.ids()) {
      const Traits& traits = equations.statements[id].traits;
      if (traits.isEffect || plan.order.statements.contains(id))
        join(node(id), effects);
      if (traits.mayStop && equations.traits.isEffect)
        edges.emplace_back(node(id), effects);
      if (traits.isOutput)
        join(node(id), outputs);
      if (guard && equations.statements[guard].block == equations.statements[id].block)
        edges.emplace_back(node(guard), node(id));
      guard = traits.guards ? id : guard;
    }
  }

  void findComponents() {
    Digraph::Components components = Digraph(nodes, edges).components();
    partOf = std::move(components.of);
    consumers.resize(partOf[components.order.back()] + 1);
    roundOf.assign(consumers.size(), Unassigned);
    for (auto [from, to] : edges)
      if (partOf[from] != partOf[to])
        consumers[partOf[from]].push_back(partOf[to]);
  }

  /// Adds what it can of `parts` to this round's sweep: all at once, or else by halves.
  void assignMost(llvm::ArrayRef<uint32_t> parts) {
    std::vector<uint32_t> added;
    for (uint32_t part : parts) {
      if (llvm::any_of(consumers[part],
                       [&](uint32_t other) { return roundOf[other] == Unassigned; }))
        continue;
      roundOf[part] = round;
      added.push_back(part);
    }
    if (added.empty() || numberPasses(equations, plan, partition(round + 1), 1).failing.empty())
      return;
    for (uint32_t part : added)
      roundOf[part] = Unassigned;
    if (added.size() > 1) {
      assignMost(llvm::ArrayRef(added).take_front(added.size() / 2));
      assignMost(llvm::ArrayRef(added).drop_front(added.size() / 2));
    }
  }

  /// With round 0 as the sweep `last`, and what is unassigned in sweep 0.
  Partition partition(unsigned last) const {
    auto sweepOf = [&](uint32_t at) { return last - std::min(roundOf[partOf[at]], last); };
    Partition made;
    made.sweeps = last + 1;
    for (StatementId id : equations.statements.ids())
      made.ofStatement.push_back(sweepOf(node(id)));
    for (VariableId id : equations.variables.ids())
      made.ofVariable.push_back(sweepOf(node(id)));
    made.ofAttribute.resize(grammar.rules.size());
    for (RuleId rule : grammar.rules.ids())
      for (auto [attribute, at] : attributeNodes[rule])
        made.ofAttribute[rule][attribute] = sweepOf(at);
    findLastUses(made);
    return made;
  }

  /// A copy for a child may only lend the value, so the child's uses of it count as well.
  void findLastUses(Partition& made) const {
    IdVector<VariableId, unsigned> byOwnRule = made.lastUseByChild = made.ofVariable;
    auto raise = [](unsigned& sweep, unsigned least) {
      return least > std::exchange(sweep, std::max(sweep, least));
    };
    for (StatementId id : equations.statements.ids())
      for (const Access& access : equations.statements[id].accesses)
        raise(byOwnRule[access.variable], made.ofStatement[id]);
    for (bool grew = true; std::exchange(grew, false);) {
      for (VariableId id : equations.variables.ids())
        if (!isOfLeftSide(id))
          forEachOwner(id, [&](RuleId rule, AttributeId attribute) {
            if (VariableId own = equations.variableOf(equations.paths[rule].leftSide, attribute))
              grew |= raise(made.lastUseByChild[id], byOwnRule[own]);
          });
      for (const Statement& statement : equations.statements)
        if (statement.isCopy && !isOfLeftSide(statement.accesses[0].variable))
          for (const auto* uses : {&byOwnRule, &made.lastUseByChild})
            grew |= raise(byOwnRule[statement.accesses[1].variable],
                          (*uses)[statement.accesses[0].variable]);
    }
  }

  /// Points at an equation of the component, if it can at one that hands a result down.
  Note explain(uint32_t part) const {
    std::set<std::string> names;
    std::pair<int, Span> best{-1, grammar.rules[grammar.entries.front()].span};
    for (StatementId id : equations.statements.ids()) {
      if (partOf[node(id)] != part)
        continue;
      const Statement& statement = equations.statements[id];
      bool inherits = false;
      bool readsResult = false;
      for (const Access& access : statement.accesses) {
        AttributeId attribute = equations.variables[access.variable].attribute;
        if (!attribute || partOf[node(access.variable)] != part)
          continue;
        names.insert("'" + equations.attributes[attribute].name + "'");
        inherits |= access.writes && equations.attributes[attribute].isInherited;
        readsResult |= !access.writes && !equations.attributes[attribute].isInherited;
      }
      if (int rank = 2 * (inherits + readsResult) + !statement.isImplied; rank > best.first)
        best = {rank, statement.span};
    }
    if (partOf[effects] == part && equations.traits.isOpaque)
      names.insert(equations.traits.isEffect ? "the effects" : "the opaque statements");
    return {best.second,
            fmt::format("{} cannot be divided among them, and one is not enough",
                        names.empty() ? "the statements here" : llvm::join(names, " and "))};
  }

  bool isOfLeftSide(VariableId id) const {
    return equations.occurrences[equations.variables[id].occurrence].isLeftSide();
  }

  const Grammar& grammar;
  const Equations& equations;
  const TreePlan& plan;

  IdVector<RuleId, std::map<AttributeId, uint32_t>> attributeNodes;
  uint32_t nodes;
  /// The node that all of the InputOrder is joined to.
  uint32_t effects = 0;
  /// From what is needed to what needs it.
  Digraph::Edges edges;
  /// The component of each node; then, for each component, those that need it and when it was
  /// assigned.
  std::vector<uint32_t> partOf;
  std::vector<std::vector<uint32_t>> consumers;
  std::vector<unsigned> roundOf;
  unsigned round = 0;
};

} // namespace

std::variant<Partition, Note> divideIntoSweeps(const Grammar& grammar, const Equations& equations,
                                               const TreePlan& plan) {
  return Partitioner(grammar, equations, plan).run();
}

} // namespace anoa
