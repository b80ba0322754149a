#include "Interface.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

/// A type that can stand before a name.
std::string simpleType(const Code& type) {
  llvm::StringRef text = llvm::StringRef(type.text).trim();
  bool isSimple = text.find_first_of("([") == llvm::StringRef::npos || text.ends_with(">");
  return isSimple ? text.str() : fmt::format("anoa::rt::Same<{}>", text);
}

void addArgument(Interface::Arguments& arguments, const Code& type, std::string name) {
  auto isTaken = [&] {
    return llvm::is_contained({"text", "limits", "scanner", "tokens", "result", "values", "tree",
                               "equations", "parameters", "outcome", "builder", "entry"},
                              name) ||
           llvm::any_of(arguments, [&](const auto& other) { return other.name == name; });
  };
  while (isTaken())
    name += '_';
  arguments.push_back({simpleType(type), name});
}

/// A non-template for the first entry rule, and a template for each.
void writeEntryPoints(CodeWriter& out, const Interface& api, RuleId entry, llvm::StringRef result,
                      llvm::StringRef name, const Interface::Arguments& declared,
                      const Interface::Arguments& passed) {
  const std::string& rule = api.names.rules[entry];
  std::string parameters = "std::string_view text";
  for (const Interface::Argument& argument : declared)
    parameters += fmt::format(", {}{} {}", passed.empty() ? "[[maybe_unused]] " : "", argument.type,
                              argument.name);
  parameters += ", const anoa::Limits& limits = {}";
  std::string selector =
      fmt::format("Rule entry, std::enable_if_t<entry == Rule::{}, int> = 0", rule);
  bool isFirst = entry == api.grammar.entries.front();
  auto writeBody = [&](llvm::StringRef tokens) {
    out.line("return detail::{}_{}(text{}, limits, {});", name == "parse" ? "attributes" : "tree",
             rule, Interface::forward(passed), tokens);
    out.close();
  };
  if (isFirst) {
    out.open("inline anoa::Result<{}> {}({})", result, name, parameters);
    writeBody("nullptr");
  }
  out.line("template <{}>", selector);
  out.open("anoa::Result<{}> {}({})", result, name, parameters);
  writeBody("nullptr");
  if (!api.input.plan.code->scanner.acceptsUserScanner)
    return;
  out.line(
      "template <Rule entry{}, class UserScanner, std::enable_if_t<entry == Rule::{}, int> = 0,",
      isFirst ? " = Rule::" + rule : "", rule);
  out.line("          class = decltype(std::declval<UserScanner&>().next())>");
  out.open("anoa::Result<{}> {}(UserScanner&& scanner, {})", result, name, parameters);
  out.line("anoa::rt::UserTokens<std::remove_reference_t<UserScanner>> tokens(scanner, "
           "text.size(), {});",
           api.grammar.tokens.size());
  writeBody("&tokens");
}

void writeEnums(CodeWriter& out, const Interface& api) {
  out.open("enum class Token : std::uint32_t");
  for (auto [token, name] : llvm::zip_equal(api.grammar.tokens, api.names.tokens)) {
    if (token.literal)
      out.comment(token.name);
    out.line("{},", name);
  }
  out.comment("Text that no pattern matches.");
  out.line("no_match = anoa::rt::no_match");
  out.close(";");
  out.blank();
  out.open("enum class Rule : std::uint32_t");
  for (const std::string& name : api.names.rules)
    out.line("{},", name);
  out.close(";");
  out.blank();
  out.line("constexpr bool anoa_is_rule(Token) {{ return false; }}");
  out.line("constexpr bool anoa_is_rule(Rule) {{ return true; }}");
  out.comment("As the grammar writes them.");
  out.line("std::string_view name_of(Token token);");
  out.line("std::string_view name_of(Rule rule);");
}

void writeAttributes(CodeWriter& out, const Interface& api) {
  out.comment("The synthesized attributes of an entry rule.");
  out.line("template <Rule entry = Rule::{}> struct Attributes;",
           api.names.rules[api.grammar.entries.front()]);
  for (RuleId entry : api.grammar.entries) {
    out.open("template <> struct {}", api.attributesType(entry));
    for (AttributeId attribute : api.grammar.rules[entry].synthesized)
      out.line("{} {};", simpleType(api.grammar.attributes[attribute].type),
               api.names.attributes[attribute]);
    if (api.input.equations.traits.isOutput)
      out.line("std::string output;");
    out.close(";");
  }
}

void writeScannerClass(CodeWriter& out, const Interface& api) {
  out.line("using Lexeme = anoa::Lexeme<Token>;");
  out.blank();
  out.comment("The tokens of a text, which must outlive it.");
  out.open("class Scanner");
  out.label("public");
  out.line("explicit Scanner(std::string_view text{});",
           Interface::declare(api.scannerArguments()));
  out.line("Scanner(Scanner&&) noexcept;");
  out.line("Scanner& operator=(Scanner&&) noexcept;");
  out.line("~Scanner();");
  out.blank();
  out.comment("At the end, and from then on, the token is end_of_input.");
  out.line("Lexeme next();");
  out.comment("What scanner actions have reported so far.");
  out.line("const std::vector<anoa::Diagnostic>& diagnostics() const;");
  out.blank();
  out.label("private");
  out.line("struct State;");
  out.line("std::unique_ptr<State> state_;");
  out.close(";");
}

} // namespace

Interface::Arguments Interface::parseArguments(RuleId entry) const {
  Arguments arguments = parameters();
  for (AttributeId attribute : grammar.rules[entry].inherited)
    addArgument(arguments, grammar.attributes[attribute].type, names.attributes[attribute]);
  std::ranges::rotate(arguments, arguments.begin() + grammar.parameters.size());
  return arguments;
}

Interface::Arguments Interface::treeArguments(RuleId entry) const {
  return input.plan.steersScanner ? parseArguments(entry) : scannerArguments();
}

Interface::Arguments Interface::scannerArguments() const {
  return input.plan.code->scanner.hasActions ? parameters() : Arguments();
}

Interface::Arguments Interface::parameters() const {
  Arguments arguments;
  for (auto [parameter, name] : llvm::zip_equal(grammar.parameters, names.parameters))
    addArgument(arguments, parameter.type, name);
  return arguments;
}

std::string Interface::attributesType(RuleId entry) const {
  return fmt::format("Attributes<Rule::{}>", names.rules[entry]);
}

std::string Interface::signature(const Arguments& arguments) const {
  return fmt::format("(std::string_view text{}, const anoa::Limits& limits, "
                     "anoa::rt::TokenSource* tokens)",
                     declare(arguments));
}

std::string Interface::declare(const Arguments& arguments) {
  std::string text;
  for (const Argument& argument : arguments)
    text += fmt::format(", {} {}", argument.type, argument.name);
  return text;
}

std::string Interface::forward(const Arguments& arguments) {
  std::string text;
  for (const Argument& argument : arguments)
    text += fmt::format(", std::forward<{}>({})", argument.type, argument.name);
  return text;
}

void writeHeader(CodeWriter& out, const Interface& api) {
  out.line("#ifndef ANOA_GRAMMAR_{0}_H\n#define ANOA_GRAMMAR_{0}_H", api.names.grammar);
  out.blank();
  for (const char* header : {"render", "result", "scanner", "tree"})
    out.line("#include \"anoa/{}.h\"", header);
  out.blank();
  out.line("#include <memory>");
  out.blank();
  for (const Code& code : api.grammar.headerCode)
    out.userCode(code.text, api.input.file, code.span.begin);
  out.line("namespace {} {{", api.names.grammar);
  for (auto write : {writeEnums, writeAttributes, writeScannerClass}) {
    out.blank();
    write(out, api);
  }
  out.blank();
  out.line("namespace detail {{");
  for (RuleId entry : api.grammar.entries) {
    out.line("anoa::Result<{}> attributes_{}{};", api.attributesType(entry), api.names.rules[entry],
             api.signature(api.parseArguments(entry)));
    out.line("anoa::Result<anoa::Tree> tree_{}{};", api.names.rules[entry],
             api.signature(api.treeArguments(entry)));
  }
  out.line("}} // namespace detail");
  for (RuleId entry : api.grammar.entries) {
    Interface::Arguments arguments = api.parseArguments(entry);
    Interface::Arguments forTree = api.treeArguments(entry);
    out.blank();
    out.comment(fmt::format("Parses all of `text` as {}, and evaluates its attributes.",
                            api.grammar.rules[entry].name));
    writeEntryPoints(out, api, entry, api.attributesType(entry), "parse", arguments, arguments);
    out.blank();
    out.comment("Its syntax tree, which points into `text`.");
    writeEntryPoints(out, api, entry, "anoa::Tree", "parse_tree", forTree, forTree);
    if (forTree.empty() && !api.grammar.parameters.empty())
      writeEntryPoints(out, api, entry, "anoa::Tree", "parse_tree", api.parameters(), {});
  }
  out.blank();
  out.line("}} // namespace {}", api.names.grammar);
  out.blank();
  out.line("#endif");
}

} // namespace anoa
