#include "ParserWriter.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {

ParserWriter::ParserWriter(const ParserContext& context)
    : context(context), grammar(context.grammar), names(context.names),
      machines(context.plan.machines), scanner(context.plan.code->scanner),
      texts(context.plan.code->texts), dispatcher(names, scanner) {}

void ParserWriter::writeStackNeeds(CodeWriter& out) const {
  std::set<llvm::StringRef> types;
  for (RuleId rule : grammar.rules.ids())
    if (hasValues(rule))
      types.insert(names.values[rule]);
  for (const Register& held : machines.registers)
    if (held.attribute && held.home == Register::Home::Own)
      types.insert(names.types[held.attribute]);
  const FrameSize& size = context.plan.code->frameSize;
  out.line("static constexpr anoa::rt::StackNeeds stack_needs =");
  out.line("    anoa::rt::stack_needs<{}>(/*locals=*/{}, /*temporaries=*/{});",
           llvm::join(types, ", "), size.locals, size.temporaries);
}

llvm::StringRef ParserWriter::baseName() const {
  return scanner.servesLookahead ? "LookaheadStream" : scanner.usesStream ? "Stream" : "Matchers";
}

std::string ParserWriter::baseArguments() const {
  constexpr std::array Rivals{"no", "same_text", "any"};
  if (!scanner.usesStream)
    return "";
  std::string first;
  if (scanner.servesLookahead)
    first = fmt::format("tables, anoa::rt::SoftRivals::{}, ",
                        Rivals[static_cast<size_t>(context.plan.lookahead->rivals)]);
  return fmt::format("<{}Tokenizer{}>", first, grammar.layout ? ", anoa::rt::LayoutScanner" : "");
}

void ParserWriter::openParser(CodeWriter& out, llvm::StringRef memberType, llvm::StringRef member,
                              llvm::StringRef arguments) {
  llvm::StringRef product = evaluates() ? "Equations& equations" : "anoa::rt::TreeBuilder* tree";
  llvm::StringRef name = product.rsplit(' ').second;
  out.comment("`p` is the start of the next token, and `hit` is that token once it is scanned.\n"
              "On wrong input a function returns {}, and parse_with_tables then finds the error.");
  out.open("struct Parser : {}{}{}", scanner.usesStream ? "anoa::rt::" : "", baseName(),
           baseArguments());
  writeStackNeeds(out);
  out.line("{} {};", memberType, member);
  out.line("{};", product);
  out.blank();
  out.line("template <class... Input>");
  out.line("Parser(const anoa::Limits& limits, {}, Input&&... input)", product);
  out.line("    : {0}(input...), {1}(limits, stack_needs{2}), {3}({3}) {{}}", baseName(), member,
           arguments, name);
  out.line("bool report_too_deep(anoa::Report& report) const {{ return {}.explains(report){}; }}",
           member, scanner.servesLookahead ? " || explains(report)" : "");
}

llvm::StringRef ParserWriter::firstToken() const {
  return grammar.layout && !scanner.usesStream ? "find_token(*this, first())" : "skip(first())";
}

llvm::StringRef ParserWriter::tokenAfterHit() const {
  return grammar.layout && !scanner.usesStream ? "pass(*this, hit)" : "skip(hit.end)";
}

std::string ParserWriter::ruleNumber(RuleId rule) const {
  return fmt::format("{} /* {} */", rule.index(), names.rules[rule]);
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
  if (context.plan.treeBuilding == TreeBuilding::Always)
    out.lines(statements);
  else if (context.plan.treeBuilding == TreeBuilding::IfAsked)
    out.line("if (tree) {{ {} }}", statements);
}

std::string ParserWriter::declarationOf(RegisterId id) const {
  const Register& held = machines.registers[id];
  return held.attribute
             ? fmt::format("anoa::rt::Local<{}> {};", names.types[held.attribute], held.name)
             : fmt::format("std::string_view {};", held.name);
}

std::string ParserWriter::valueOf(const Action& action, RegisterId id) {
  const Register& held = machines.registers[id];
  switch (held.home) {
  case Register::Home::Own: return (held.attribute ? "*" : "") + storageOf(action, id);
  case Register::Home::Caller: return inherited(held.attribute);
  default: return ownText(action);
  }
}

std::string ParserWriter::resultsOf(const Action& exit) {
  RuleId rule = machines.states[exit.from].rule;
  if (!hasValues(rule))
    return "";
  std::vector<std::string> values;
  for (RegisterId id : machines.rules[rule].results)
    values.push_back(fmt::format("anoa::rt::take<{}>({})",
                                 names.types[machines.registers[id].attribute], valueOf(exit, id)));
  return fmt::format("anoa::rt::gather<{}>({})", names.values[rule], llvm::join(values, ", "));
}

void ParserWriter::writeEvents(CodeWriter& out, const Action& action) {
  for (const Event& event : action.events) {
    if (event.kind == Event::Kind::Bind) {
      for (RegisterId id : event.registers)
        if (AttributeId attribute = machines.registers[id].attribute)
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
