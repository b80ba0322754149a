// The functions behind the generated API: each tries the fast parser, and where that fails lets
// the runtime say why.
#include "Interface.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

constexpr llvm::StringLiteral DriverParameters =
    "std::string_view text, const anoa::Limits& limits, anoa::Report& report, "
    "Parameters* parameters,\n    anoa::rt::TokenSource* tokens, anoa::rt::TreeBuilder* tree";

std::string tokenizerFor(const Interface& api) {
  return api.hasActions ? "Tokenizer own(text, report, *parameters);" : "Tokenizer own(text);";
}

/// `, a, b` for the inherited attributes of `entry`.
std::string inheritedArguments(const Interface& api, RuleId entry) {
  std::string text;
  Interface::Arguments arguments = api.parseArguments(entry);
  for (const Interface::Argument& argument :
       llvm::ArrayRef(arguments).drop_back(api.grammar.parameters.size()))
    text += ", " + argument.name;
  return text;
}

std::string parameterValues(const Interface& api) {
  return "{" + llvm::StringRef(Interface::forward(api.parameters())).substr(2).str() + "}";
}

void writeSlowDriver(CodeWriter& out, const Interface& api) {
  out.comment("Parses with no equations, and reports and repairs syntax errors.");
  out.open("anoa::rt::Outcome read_slowly(std::size_t entry, {})", DriverParameters);
  out.lines(tokenizerFor(api));
  out.line("anoa::rt::TokenSource& source = tokens ? *tokens : own;");
  if (api.input.plan.form == ParserPlan::Form::Earley) {
    out.line("anoa::rt::TreeBuilder unwanted;");
    out.line("return anoa::rt::Earley(tables, entry, text, limits, tree ? *tree : unwanted)"
             ".finish(source, report);");
  } else {
    out.line("return anoa::rt::Replay(tables, entry, text, limits, tree).finish(source, report);");
  }
  out.close();
}

void writeFastDriver(CodeWriter& out, const Interface& api, size_t index) {
  RuleId entry = api.grammar.entries[index];
  const std::string& rule = api.names.rules[entry];
  bool evaluates = api.fastTree == TreeBuilding::Never;
  std::string slowly =
      fmt::format("read_slowly({}, text, limits, report, parameters, tokens, tree)", index);
  out.blank();
  if (evaluates)
    out.line("template <class... Values>");
  out.open("anoa::rt::Outcome read_{}({}{})", rule, DriverParameters,
           evaluates ? ", Equations& equations, Values&... values" : "");
  out.line("if (text.size() > limits.input || (tree && text.size() > tree->max_input))");
  out.line("  return {};", slowly);
  if (!evaluates)
    out.line("anoa::rt::TreeBuilder nodes;");
  std::string product = evaluates ? "equations" : "tree ? &nodes : nullptr";
  if (api.usesStream) {
    out.lines(tokenizerFor(api));
    out.line("anoa::Limits replayed = limits;");
    if (api.hasFeedback) {
      out.comment("Past the first error no equation tells the scanner what it needs to know.");
      out.line("replayed.errors = 1;");
    }
    out.line(
        "Parser parser(limits, {}, tables, std::size_t{{{}}}, text, replayed, own, tokens, tree);",
        product, index);
  } else {
    out.line("Parser parser(limits, {}, text);", product);
  }
  if (evaluates) {
    out.line("if (parser.run_{}(values...) && !tree) return anoa::rt::Outcome::accepted;", rule);
    // Without feedback the rest can still be scanned, and a syntax error in it comes first.
    if (api.hasFeedback)
      out.line("if (equations.anoa_stopped) return anoa::rt::Outcome::refused;");
  } else {
    out.open("if (parser.run_{}())", rule);
    out.line("if (tree) *tree = std::move(nodes);");
    out.line("return anoa::rt::Outcome::accepted;");
    out.close();
  }
  out.line("if (parser.explains(report)) return anoa::rt::Outcome::refused;");
  std::string again = api.usesStream ? "parser.replay(report)" : slowly;
  if (evaluates) {
    out.line("anoa::rt::Outcome outcome = {};", again);
    out.line("return outcome == anoa::rt::Outcome::accepted && !tree ? anoa::rt::Outcome::refused "
             ": outcome;");
  } else {
    out.line("return {};", again);
  }
  out.close();
}

/// The call that parses `entry`. Without `withEquations` it must not need them.
std::string readCall(const Interface& api, size_t index, llvm::StringRef parameters,
                     llvm::StringRef tree, bool withEquations) {
  RuleId entry = api.grammar.entries[index];
  std::string common = fmt::format("text, limits, result, {}, tokens, {}", parameters, tree);
  bool evaluates = api.fastTree == TreeBuilding::Never;
  if (!api.hasFastParser || (evaluates && !withEquations))
    return fmt::format("read_slowly({}, {})", index, common);
  return fmt::format("read_{}({}{})", api.names.rules[entry], common,
                     evaluates ? ", equations, values" + inheritedArguments(api, entry) : "");
}

void writeEquations(CodeWriter& out, const Interface& api, RuleId entry) {
  out.line("anoa::Report evaluated;");
  out.line("Equations equations{{{{text, evaluated}}, {}}};", parameterValues(api));
  out.line("anoa::rt::Slot<{}> values;", api.names.values[entry]);
}

/// How far evaluation gets before a syntax error depends on the parser, so then it says nothing.
void writeConclusion(CodeWriter& out, bool hasEquations) {
  if (hasEquations)
    out.line("if (outcome != anoa::rt::Outcome::repaired) anoa::rt::merge(result, evaluated);");
  out.line("anoa::rt::conclude(result, result.has_value());");
}

void writeParse(CodeWriter& out, const Interface& api, size_t index, bool decorates) {
  RuleId entry = api.grammar.entries[index];
  std::string type = api.attributesType(entry);
  out.open("anoa::Result<{}> detail::attributes_{}{}", type, api.names.rules[entry],
           api.signature(api.parseArguments(entry)));
  out.line("anoa::Result<{}> result;", type);
  out.line("text = anoa::rt::non_null(text);");
  writeEquations(out, api, entry);
  if (api.input.plan.tree)
    out.line("anoa::rt::TreeBuilder builder;");
  out.line("anoa::rt::Outcome outcome = {};",
           readCall(api, index, "&equations", api.input.plan.tree ? "&builder" : "nullptr", true));
  std::string succeeded;
  if (api.input.plan.tree)
    succeeded = fmt::format(
        "outcome <= anoa::rt::Outcome::recovered &&\n    evaluate_{}(builder.finish(text, "
        "tables.names), text, equations{}, values{})",
        api.names.rules[entry], inheritedArguments(api, entry), decorates ? ", decorated" : "");
  else if (api.hasFastParser)
    succeeded = "outcome == anoa::rt::Outcome::accepted";
  else
    succeeded = "outcome <= anoa::rt::Outcome::recovered";
  if (decorates && api.input.plan.tree)
    out.line("std::string decorated;");
  std::vector<std::string> members;
  for (AttributeId attribute : api.grammar.rules[entry].synthesized)
    members.push_back(fmt::format("anoa::rt::take<{}>(values->{})", api.names.types[attribute],
                                  api.names.attributes[attribute]));
  if (api.input.equations.traits.isOutput)
    members.emplace_back("std::move(equations.anoa_output)");
  out.line("if ({})", succeeded);
  out.line("  result.payload.emplace({}{{{}}});", type, llvm::join(members, ", "));
  writeConclusion(out, true);
  if (decorates && api.input.plan.tree)
    out.line("if (result) anoa::rt::Program::print_line(decorated);");
  out.line("return result;");
  out.close();
}

void writeParseTree(CodeWriter& out, const Interface& api, size_t index) {
  RuleId entry = api.grammar.entries[index];
  out.open("anoa::Result<anoa::Tree> detail::tree_{}{}", api.names.rules[entry],
           api.signature(api.treeArguments(entry)));
  out.line("anoa::Result<anoa::Tree> result;");
  out.line("text = anoa::rt::non_null(text);");
  if (api.hasFeedback)
    writeEquations(out, api, entry);
  else if (api.hasActions)
    out.line("Parameters parameters{};", parameterValues(api));
  out.line("anoa::rt::TreeBuilder builder;");
  llvm::StringRef parameters = api.hasActions ? "&parameters" : "nullptr";
  out.line("anoa::rt::Outcome outcome = {};",
           readCall(api, index, api.hasFeedback ? "&equations" : parameters, "&builder",
                    api.hasFeedback));
  out.line("if (outcome != anoa::rt::Outcome::refused)");
  out.line("  result.payload = builder.finish(text, tables.names);");
  writeConclusion(out, api.hasFeedback);
  out.line("return result;");
  out.close();
}

void writeScanner(CodeWriter& out, const Interface& api) {
  std::string declared = Interface::declare(api.scannerArguments());
  out.open("struct Scanner::State");
  out.line("std::string_view text;");
  out.line("anoa::Report report;");
  if (api.hasActions)
    out.line("Parameters parameters;");
  out.line("Tokenizer tokens{{text{}}};", api.hasActions ? ", report, parameters" : "");
  out.close(";");
  out.line("Scanner::Scanner(std::string_view text{})", declared);
  out.line("    : state_(new State{{anoa::rt::non_null(text), {{}}{}}}) {{}}",
           api.hasActions ? ", " + parameterValues(api) : "");
  out.lines(R"(Scanner::Scanner(Scanner&&) noexcept = default;
Scanner& Scanner::operator=(Scanner&&) noexcept = default;
Scanner::~Scanner() = default;
Lexeme Scanner::next() {
  anoa::rt::Lexeme found = state_->tokens.next();
  return {found.kind < tables.names.token_count ? static_cast<Token>(found.kind) : Token::no_match,
          {found.begin, found.end}, {state_->text.data() + found.begin, found.end - found.begin}};
}
const std::vector<anoa::Diagnostic>& Scanner::diagnostics() const {
  return state_->report.diagnostics;
}

std::string_view name_of(Token token) {
  auto number = static_cast<std::uint32_t>(token);
  return number < tables.names.token_count ? tables.names.tokens[number] : "$invalid";
}
std::string_view name_of(Rule rule) {
  auto number = static_cast<std::uint32_t>(rule);
  return number < tables.names.rule_count ? tables.names.rules[number] : "$invalid";
})");
}

} // namespace

void writeDrivers(CodeWriter& out, const Interface& api) {
  writeSlowDriver(out, api);
  if (api.hasFastParser)
    for (size_t index = 0; index < api.grammar.entries.size(); ++index)
      writeFastDriver(out, api, index);
}

void writeDefinitions(CodeWriter& out, const Interface& api, bool decorates) {
  for (size_t index = 0; index < api.grammar.entries.size(); ++index) {
    writeParse(out, api, index, decorates);
    out.blank();
    writeParseTree(out, api, index);
    out.blank();
  }
  writeScanner(out, api);
}

void writeMain(CodeWriter& out, const Interface& api, bool decorates) {
  RuleId entry = api.grammar.entries.front();
  const std::vector<AttributeId>& attributes = api.grammar.rules[entry].synthesized;
  bool printsValues = !attributes.empty() || api.input.equations.traits.isOutput ||
                      (decorates && api.input.plan.tree);
  auto call = [&](llvm::StringRef function, const Interface::Arguments& arguments) {
    std::string values;
    for (auto [index, argument] : llvm::enumerate(arguments)) {
      out.line("anoa::rt::Argument<{}> {}_{};", argument.type, function, index);
      values += fmt::format(", {}_{}.get()", function, index);
    }
    return fmt::format("{}::{}(program.text{})", api.names.grammar, function, values);
  };

  out.line("namespace {} {{", api.names.grammar);
  out.open("static void anoa_main(anoa::rt::Program& program)");
  // Where the tree needs the equations, making it runs their effects.
  if (printsValues || (!api.input.equations.statements.empty() && !api.hasFeedback)) {
    std::string parse = call("parse", api.parseArguments(entry));
    out.line("auto result = ::{};", parse);
    out.line("if (!program.accepts(result)) return;");
  }
  if (api.input.equations.traits.isOutput)
    out.line("program.print_line(result->output);");
  for (AttributeId attribute : attributes)
    out.line("program.print_attribute({}, result->{});",
             quoteForCpp(api.grammar.attributes[attribute].name), api.names.attributes[attribute]);
  if (!printsValues) {
    std::string parse = call("parse_tree", api.treeArguments(entry));
    out.line("auto tree = ::{};", parse);
    bool isReported = !api.input.equations.statements.empty() && !api.hasFeedback;
    out.line("if ({}) program.print_line(tree->to_string());",
             isReported ? "tree" : "program.accepts(tree)");
  }
  out.close();
  out.line("}} // namespace {}", api.names.grammar);
  out.blank();
  out.open("int main(int argc, char** argv)");
  out.line("anoa::rt::Program anoa_program(argc, argv, anoa::Encoding::{});",
           api.grammar.matchesBytes ? "bytes" : "text");
  out.line("if (anoa_program.has_input) ::{}::anoa_main(anoa_program);", api.names.grammar);
  out.line("return anoa_program.finish();");
  out.close();
}

} // namespace anoa
