#include "ParserWriter.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

/// For each state, the states that arcs into it come from, with their symbols. A marker has none.
using Arrivals = IdVector<PlanStateId, std::vector<std::pair<PlanStateId, std::optional<Symbol>>>>;

Arrivals arrivalsOf(const AttributedNet& plan) {
  Arrivals arrivals(plan.states.size());
  for (PlanStateId id : plan.states.ids()) {
    for (const PlanArc& arc : plan.states[id].arcs)
      arrivals[arc.target].emplace_back(id, arc.symbol);
    for (const PlanMarker& marker : plan.states[id].markers)
      arrivals[marker.target].emplace_back(id, std::nullopt);
  }
  return arrivals;
}

bool readsOwnText(const AttributedNet& plan, const Action& action) {
  return llvm::any_of(action.events, [&](const Event& event) {
    return llvm::any_of(event.registers, [&](RegisterId id) {
      return plan.registers[id].home == Register::Home::Match ||
             plan.registers[id].home == Register::Home::MatchSoFar;
    });
  });
}

} // namespace

bool bindsText(const AttributedNet& plan, const Event& event) {
  return event.kind == Event::Kind::Bind && llvm::any_of(event.registers, [&](RegisterId id) {
           return !plan.registers[id].attribute;
         });
}

TextNeeds::TextNeeds(const AttributedNet& plan) {
  Arrivals arrivals = arrivalsOf(plan);
  for (const Action& action : plan.actions) {
    if (readsOwnText(plan, action)) {
      bool isOneToken =
          !arrivals[action.from].empty() &&
          llvm::all_of(arrivals[action.from], [&](const auto& arrival) {
            return arrivals[arrival.first].empty() && arrival.second && arrival.second->isToken();
          });
      ofRules |= !isOneToken;
      if (isOneToken) {
        afterOneToken.insert(action.from);
        afterReadToken.insert(action.from);
      }
    }
    for (const Event& event : action.events) {
      if (!bindsText(plan, event))
        continue;
      ofRules |= event.symbol.isRule();
      std::set<PlanStateId> states{action.from};
      for (unsigned age = 0; age < event.age; ++age)
        for (PlanStateId state : std::exchange(states, {}))
          for (const auto& [source, symbol] : arrivals[state])
            states.insert(source);
      afterReadToken.merge(states);
    }
  }
}

ParserWriter::ParserWriter(const ParserContext& context, const AttributedNet& plan)
    : context(context), grammar(context.grammar), names(context.names), plan(plan), texts(plan),
      dispatcher(grammar, context.usesStream ? nullptr : &context.matchers) {}

void ParserWriter::openParser(CodeWriter& out, llvm::StringRef memberType, llvm::StringRef member,
                              llvm::StringRef arguments) {
  llvm::StringRef product = evaluates() ? "Equations& equations" : "anoa::rt::TreeBuilder* tree";
  llvm::StringRef name = product.rsplit(' ').second;
  out.open("struct Parser : {}", context.usesStream ? "anoa::rt::Stream<Tokenizer>" : "Matchers");
  out.line("{} {};", memberType, member);
  out.line("{};", product);
  out.blank();
  out.line("template <class... Input>");
  out.line("Parser(const anoa::Limits& limits, {}, Input&&... input)", product);
  out.line("    : {0}(input...), {1}(limits{2}), {3}({3}) {{}}",
           context.usesStream ? "Stream" : "Matchers", member, arguments, name);
  out.line("bool explains(anoa::Report& report) const {{ return {}.explains(report); }}", member);
}

std::string ParserWriter::inheritedName(AttributeId attribute) const {
  return "inherited" + names.types[attribute].substr(llvm::StringRef("type_of").size());
}

void ParserWriter::openRun(CodeWriter& out, RuleId entry) {
  std::vector<std::string> parameters;
  if (evaluates()) {
    parameters.push_back(fmt::format("anoa::rt::Slot<{}>& result", names.values[entry]));
    for (AttributeId attribute : grammar.rules[entry].inherited)
      parameters.push_back(
          fmt::format("{}& given_{}", names.types[attribute], inheritedName(attribute)));
  }
  out.blank();
  out.open("bool run_{}({})", names.rules[entry], llvm::join(parameters, ", "));
}

void ParserWriter::writeForTree(CodeWriter& out, llvm::StringRef statements) const {
  if (context.tree == TreeBuilding::Always)
    out.lines(statements);
  else if (context.tree == TreeBuilding::IfAsked)
    out.line("if (tree) {{ {} }}", statements);
}

std::string ParserWriter::declarationOf(RegisterId id) const {
  const Register& held = plan.registers[id];
  return held.attribute
             ? fmt::format("anoa::rt::Slot<{}> {};", names.types[held.attribute], held.name)
             : fmt::format("std::string_view {};", held.name);
}

std::string ParserWriter::valueOf(const Action& action, RegisterId id) {
  const Register& held = plan.registers[id];
  switch (held.home) {
  case Register::Home::Own: return (held.attribute ? "*" : "") + storageOf(action, id);
  case Register::Home::Caller: return inherited(held.attribute);
  default: return ownText(action);
  }
}

std::string ParserWriter::resultsOf(const Action& exit) {
  RuleId rule = plan.states[exit.from].rule;
  if (!hasValues(rule))
    return "";
  std::vector<std::string> values;
  for (RegisterId id : plan.rules[rule].results)
    values.push_back(fmt::format("anoa::rt::take<{}>({})",
                                 names.types[plan.registers[id].attribute], valueOf(exit, id)));
  return fmt::format("{}{{{}}}", names.values[rule], llvm::join(values, ", "));
}

void ParserWriter::writeEvents(CodeWriter& out, const Action& action) {
  for (const Event& event : action.events) {
    if (event.kind == Event::Kind::Bind) {
      for (RegisterId id : event.registers)
        if (AttributeId attribute = plan.registers[id].attribute)
          out.line("{}.emplace(anoa::rt::take<{}>({}.{}));", storageOf(action, id),
                   names.types[attribute], boundValues(action, event), names.attributes[attribute]);
        else
          out.line("{} = {};", storageOf(action, id), boundText(action, event));
    } else if (event.kind == Event::Kind::Run) {
      std::vector<std::string> arguments;
      for (auto [index, id] : llvm::enumerate(event.registers))
        arguments.push_back((event.defines & accessBit(index)) != 0 ? storageOf(action, id)
                                                                    : valueOf(action, id));
      out.line("equations.{}({});",
               context.equationWriter.function({event.statement, event.defines, event.moves}),
               llvm::join(arguments, ", "));
      if (context.equations.statements[event.statement].traits.mayStop)
        out.line("if (ANOA_RARELY(equations.anoa_stopped)) {}", Fail);
    } else {
      writeHandOver(out, action, event);
    }
  }
}

} // namespace anoa
