#include "Verify.h"

#include <cassert>
#include <set>

namespace anoa {

#ifdef NDEBUG

void verifyAttributedNet(const Equations*, const AttributedNet&, bool) {}

#else

namespace {

/// A forward analysis of the registers that have a value on all paths to each state.
class NetVerifier {
public:
  NetVerifier(const Equations* equations, const AttributedNet& net, bool isDescent)
      : equations(equations), net(net), isDescent(isDescent), filledAt(net.states.size()) {}

  void verify(RuleId rule) {
    Registers given;
    for (RegisterId id : net.rules[rule].registers)
      if (net.registers[id].home != Register::Home::Own)
        given.insert(id);
    reach(net.rules[rule].states.front(), given);
    while (!work.empty()) {
      PlanStateId id = work.extract(work.begin()).value();
      assert(net.states[id].rule == rule && "no arc leaves its rule");
      follow(net.states[id], *filledAt[id]);
    }
  }

private:
  using Registers = std::set<RegisterId>;

  /// The sets only shrink, so an assertion that fails on the way would fail at the fixed point.
  void reach(PlanStateId state, const Registers& filled) {
    std::optional<Registers>& known = filledAt[state];
    if (!known)
      known = filled;
    else if (std::erase_if(*known, [&](RegisterId id) { return !filled.contains(id); }) == 0)
      return;
    work.insert(state);
  }

  /// `filled` is a copy, as a loop may come back to this state.
  void follow(const PlanState& state, Registers filled) {
    for (const PlanArc& arc : state.arcs) {
      for (RegisterId id : arc.inherited)
        assert(filled.contains(id) && "a child inherits a register that has a value");
      std::optional<unsigned> depth = net.states[arc.target].depth;
      assert((isDescent || !depth || (state.depth && *depth == *state.depth + 1)) &&
             "a shift adds one symbol to the window");
      assert((!isDescent || (depth && *depth <= *state.depth + arc.isKept)) &&
             "only a kept symbol enters the window");
      reach(arc.target, filled);
    }
    for (const PlanMarker& marker : state.markers) {
      assert(state.depth && "a marker knows how much to pop");
      assert(net.states[marker.target].depth == (isDescent ? 0U : 1U) &&
             "a marker leaves at most itself in the window");
      reach(marker.target, after(state, marker.action, filled));
    }
    if (!state.exit)
      return;
    filled = after(state, state.exit, filled);
    for (RegisterId id : net.rules[state.rule].results)
      assert(filled.contains(id) && "each result has a value at the end of its rule");
  }

  Registers after(const PlanState& state, ActionId action, Registers filled) const {
    assert(&net.states[net.actions[action].from] == &state && "an action knows its state");
    for (const Event& event : net.actions[action].events) {
      for (RegisterId id : event.registers)
        assert(std::ranges::binary_search(net.rules[state.rule].registers, id) &&
               "a rule uses only its own registers");
      if (event.kind == Event::Kind::Run) {
        run(event, filled);
      } else if (event.kind == Event::Kind::Bind) {
        assert((!state.depth || event.age < *state.depth) && "a bound symbol is in the window");
        filled.insert(event.registers.begin(), event.registers.end());
      }
    }
    return filled;
  }

  void run(const Event& event, Registers& filled) const {
    llvm::ArrayRef<Access> accesses = equations->statements[event.statement].accesses;
    for (auto [index, access, id] : llvm::enumerate(accesses, event.registers)) {
      bool defines = (event.defines & accessBit(index)) != 0;
      assert((defines || !access.usesOldValue() || filled.contains(id)) &&
             "a register is read after it is defined, and never after a move");
    }
    for (auto [index, access, id] : llvm::enumerate(accesses, event.registers)) {
      if (access.writes)
        filled.insert(id);
      else if (event.moves & accessBit(index))
        filled.erase(id);
    }
  }

  const Equations* equations;
  const AttributedNet& net;
  bool isDescent;
  IdVector<PlanStateId, std::optional<Registers>> filledAt;
  std::set<PlanStateId> work;
};

} // namespace

void verifyAttributedNet(const Equations* equations, const AttributedNet& net, bool isDescent) {
  NetVerifier verifier(equations, net, isDescent);
  for (RuleId rule : net.rules.ids())
    verifier.verify(rule);
}

#endif

} // namespace anoa
