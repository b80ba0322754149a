// The functions behind the generated API. Their text is in Templates/, and this fills its gaps.
//
// Each tries the generated parser. If that fails, the runtime's table-driven parser reads the input
// again, to report and repair the errors.
#include "Interface.h"

#include "anoa/Support/Embedded.h"
#include "anoa/Support/Template.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

constexpr EmbeddedFile DefinitionTemplates[] = {
#include "ApiTemplates.inc"
};

void expandDefinition(const Template& gaps, llvm::StringRef name, CodeWriter& out) {
  gaps.expand(embeddedText(DefinitionTemplates, name), out);
}

/// The gaps that are the same for all entry rules.
Template gapsOfGrammar(const Interface& api) {
  const ParserPlan& plan = api.input.plan;
  const ScannerPlan& scanner = plan.code->scanner;
  bool evaluates = plan.treeBuilding == TreeBuilding::Never;
  bool logsEdits = scanner.hasActions && api.grammar.hasComments();
  Template gaps;
  gaps.flags = {{"hasLabels", api.input.trees != nullptr},
                {"hasComments", api.grammar.hasComments()},
                {"logsEdits", logsEdits},
                {"isEarley", plan.form == ParserPlan::Form::Earley},
                {"usesChart", !plan.lr},
                {"hasEquations", !api.input.equations.statements.empty()},
                {"evaluates", evaluates},
                {"overTree", plan.tree.has_value()},
                {"steersScanner", plan.steersScanner},
                {"hasSoftTokens", scanner.soft != nullptr},
                {"usesStream", scanner.usesStream},
                {"hasActions", scanner.hasActions}};
  std::string parameterValues =
      "{" + llvm::StringRef(Interface::forward(api.parameters())).substr(2).str() + "}";
  gaps.values = {
      {"readParameters",
       fmt::format("std::string_view text, const anoa::Limits& limits, anoa::Report& report,\n"
                   "    {}anoa::rt::TokenSource* tokens, anoa::rt::TreeBuilder* tree",
                   scanner.hasActions ? "Parameters& parameters, " : "")},
      {"parameters", scanner.hasActions ? "parameters, " : ""},
      {"tokenizer",
       scanner.hasActions ? "Tokenizer own(text, report, parameters);" : "Tokenizer own(text);"},
      {"replay", plan.lookahead ? "LookaheadReplay" : "Replay"},
      {"edits", logsEdits ? "&edits" : "nullptr"},
      {"product", evaluates ? "equations" : "tree ? &nodes : nullptr"},
      {"scannerArguments", Interface::declare(api.scannerArguments())},
      {"parameterValues", parameterValues},
      {"equationParameters", api.hasParameters() ? ", " + parameterValues : ""}};
  return gaps;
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

/// The members of the entry rule's `Attributes`.
std::string resultMembers(const Interface& api, RuleId entry) {
  std::vector<std::string> members;
  for (AttributeId attribute : api.grammar.rules[entry].synthesized)
    members.push_back(fmt::format("anoa::rt::take<{}>(values->{})", api.names.types[attribute],
                                  api.names.attributes[attribute]));
  if (api.input.equations.traits.isOutput)
    members.emplace_back("std::move(equations.anoa_output)");
  return llvm::join(members, ", ");
}

Template gapsOfEntry(const Interface& api, size_t index) {
  RuleId entry = api.grammar.entries[index];
  Template gaps = gapsOfGrammar(api);
  auto& values = gaps.values;
  values["entry"] = std::to_string(index);
  values["rule"] = api.names.rules[entry];
  values["attributes"] = api.attributesType(entry);
  values["values"] = api.names.values[entry];
  values["results"] = resultMembers(api, entry);
  values["inherited"] = inheritedArguments(api, entry);
  values["parseSignature"] = api.signature(api.parseArguments(entry));
  values["treeSignature"] = api.signature(api.treeArguments(entry));
  values["read"] = gaps.flags["isEarley"] ? fmt::format("parse_with_tables({}, ", index)
                                          : fmt::format("parse_entry_{}(", api.names.rules[entry]);
  std::string again =
      gaps.flags["usesStream"]
          ? "parser.replay(report)"
          : fmt::format("parse_with_tables({}, text, limits, report, {}tokens, tree)", index,
                        values["parameters"]);
  values["readAgain"] = again;
  return gaps;
}

/// A default value for each argument of `function`: the part declares them, and the value passes
/// them.
void addDefaultArguments(Template& gaps, llvm::StringRef gap, llvm::StringRef function,
                         const Interface::Arguments& arguments) {
  std::string declarations;
  std::string& passed = gaps.values[gap.str() + "Values"];
  for (auto [index, argument] : llvm::enumerate(arguments)) {
    declarations +=
        fmt::format("  anoa::rt::Argument<{}> {}_{};\n", argument.type, function, index);
    passed += fmt::format(", {}_{}.get()", function, index);
  }
  gaps.parts[gap.str() + "Arguments"] = [declarations](CodeWriter& out) {
    if (!declarations.empty())
      out.lines(declarations);
  };
}

} // namespace

void writeDrivers(CodeWriter& out, const Interface& api) {
  expandDefinition(gapsOfGrammar(api), "parse-with-tables.in", out);
  if (api.input.plan.form != ParserPlan::Form::Earley)
    for (size_t index = 0; index < api.grammar.entries.size(); ++index)
      expandDefinition(gapsOfEntry(api, index), "parse-entry.in", out);
}

void writeDefinitions(CodeWriter& out, const Interface& api, bool decorates) {
  for (size_t index = 0; index < api.grammar.entries.size(); ++index) {
    Template gaps = gapsOfEntry(api, index);
    gaps.flags["decorates"] = decorates;
    gaps.values["decorated"] = decorates ? ", decorated" : "";
    expandDefinition(gaps, "api.in", out);
  }
  expandDefinition(gapsOfGrammar(api), "scanner.in", out);
}

void writeMain(CodeWriter& out, const Interface& api, bool decorates) {
  RuleId entry = api.grammar.entries.front();
  const Equations& equations = api.input.equations;
  const std::vector<AttributeId>& attributes = api.grammar.rules[entry].synthesized;
  bool printsValues = !attributes.empty() || equations.traits.isOutput || decorates;
  // Equations that steer the scanner also run when the tree is made.
  bool hasOtherEffects = !equations.statements.empty() && !api.input.plan.steersScanner;

  Template gaps;
  gaps.flags = {{"parses", printsValues || hasOtherEffects},
                {"translates", equations.traits.isOutput && !decorates},
                {"printsTree", !printsValues}};
  gaps.values = {{"namespace", api.names.grammar},
                 {"encoding", api.grammar.matchesBytes ? "bytes" : "text"}};
  addDefaultArguments(gaps, "parse", "parse", api.parseArguments(entry));
  addDefaultArguments(gaps, "tree", "parse_tree", api.treeArguments(entry));
  gaps.parts["printAttributes"] = [&](CodeWriter& part) {
    if (decorates)
      return;
    for (AttributeId attribute : attributes)
      part.line("  program.print_attribute({}, result->{});",
                quoteForCpp(api.grammar.attributes[attribute].name),
                api.names.attributes[attribute]);
  };
  expandDefinition(gaps, "main.in", out);
}

} // namespace anoa
