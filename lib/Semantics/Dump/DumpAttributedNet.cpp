#include "DumpWriter.h"
#include "anoa/Semantics/Dump.h"

namespace anoa {
namespace {

class NetDumper {
public:
  NetDumper(const Grammar& grammar, const Equations& equations, const AttributedNet& net)
      : grammar(grammar), equations(equations), net(net), out(grammar) {}

  std::string run() {
    for (RuleId rule : net.rules.ids()) {
      out.startRule(rule);
      for (RegisterId id : net.rules[rule].registers)
        dumpRegister(net.rules[rule], id);
      for (PlanStateId id : net.rules[rule].states)
        dumpState(id);
    }
    return out.finish();
  }

private:
  std::vector<std::string> namesOf(llvm::ArrayRef<RegisterId> registers) const {
    std::vector<std::string> names;
    for (RegisterId id : registers)
      names.push_back(net.registers[id].name);
    return names;
  }

  void dumpRegister(const RulePlan& rule, RegisterId id) {
    const Register& held = net.registers[id];
    std::vector<std::string> remarks;
    if (llvm::is_contained(rule.results, id))
      remarks.emplace_back("a result");
    if (held.home == Register::Home::Caller)
      remarks.emplace_back("inherited from the caller");
    else if (held.home == Register::Home::Match)
      remarks.emplace_back("the text of the rule");
    else if (held.home == Register::Home::MatchSoFar)
      remarks.emplace_back("the text of the rule so far");
    else if (held.outlivesMarker)
      remarks.emplace_back("outlives a marker");
    out.line(1, "register " + held.name, remarks);
  }

  void dumpState(PlanStateId id) {
    const PlanState& state = net.states[id];
    std::vector<std::string> remarks;
    if (state.depth != 0U)
      remarks.push_back(state.depth ? fmt::format("{} in the window", *state.depth)
                                    : "any number in the window");
    out.line(1, fmt::format("state {}", id.index()), remarks);
    for (const PlanArc& arc : state.arcs)
      out.line(2, fmt::format("{}{} -> state {}", grammar.nameOf(arc.symbol),
                              arc.inherited.empty()
                                  ? ""
                                  : fmt::format("({})", fmt::join(namesOf(arc.inherited), ", ")),
                              arc.target.index()));
    for (const PlanMarker& marker : state.markers)
      dumpMarker(marker);
    if (state.exit) {
      out.line(2, "end");
      dumpAction(state.exit);
    }
  }

  void dumpMarker(const PlanMarker& marker) {
    std::string when;
    if (!marker.isUnconditional)
      for (const PlanArc& arc : net.states[marker.target].arcs)
        when += (when.empty() ? " before " : " or ") + grammar.nameOf(arc.symbol);
    out.line(2, fmt::format("marker{} -> state {}", when, marker.target.index()));
    dumpAction(marker.action);
  }

  void dumpAction(ActionId action) {
    for (const Event& event : net.actions[action].events) {
      std::vector<std::string> names = namesOf(event.registers);
      switch (event.kind) {
      case Event::Kind::Run: dumpRun(event, names); break;
      case Event::Kind::Bind: dumpBind(event, names); break;
      case Event::Kind::Pass:
        for (auto [attribute, name] : llvm::zip_equal(event.attributes, names))
          out.line(3, fmt::format("pass {} down as {}", name, grammar.attributes[attribute].name));
        break;
      case Event::Kind::Restore:
        for (AttributeId attribute : event.attributes)
          out.line(3, "restore the inherited " + grammar.attributes[attribute].name);
        break;
      }
    }
  }

  void dumpRun(const Event& event, llvm::ArrayRef<std::string> names) {
    std::vector<std::string> remarks;
    remarkOnAccesses(remarks, "moves", event.moves, names);
    out.line(3, equations.statements[event.statement].text(names), remarks);
  }

  void dumpBind(const Event& event, llvm::ArrayRef<std::string> names) {
    out.line(3, fmt::format("take {} from the {}{}", fmt::join(names, ", "),
                            event.symbol.isRule() ? grammar.nameOf(event.symbol) : "token",
                            event.age == 0 ? " on top of the window"
                                           : fmt::format(", {} below the top", event.age)));
  }

  const Grammar& grammar;
  const Equations& equations;
  const AttributedNet& net;
  DumpWriter out;
};

} // namespace

std::string dump(const Grammar& grammar, const Equations& equations, const AttributedNet& net) {
  return NetDumper(grammar, equations, net).run();
}

} // namespace anoa
