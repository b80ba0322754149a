#include "Interface.h"

#include "Views.h"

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

/// The overloads of `parse` or `parse_tree` for one entry rule and one list of arguments.
class EntryPoints {
public:
  enum class Product { Attributes, Tree };

  /// The functions take `declared`, and hand on `passed`.
  EntryPoints(const Interface& api, RuleId entry, Product product,
              const Interface::Arguments& declared, const Interface::Arguments& passed)
      : api(api), entry(entry), rule(api.names.rules[entry]), givesTree(product == Product::Tree),
        isFirst(entry == api.grammar.entries.front()), forwarded(Interface::forward(passed)) {
    head = fmt::format("anoa::Result<{}> {}", givesTree ? "anoa::Tree" : api.attributesType(entry),
                       givesTree ? "parse_tree" : "parse");
    for (const Interface::Argument& argument : declared)
      parameters += fmt::format(", {}{} {}", passed.empty() ? "[[maybe_unused]] " : "",
                                argument.type, argument.name);
    parameters += ", const anoa::Limits& limits = {}";
  }

  /// A non-template for the first entry rule, and a template for each.
  void write(CodeWriter& out) const {
    if (isFirst) {
      out.open("inline {}(std::string_view text{})", head, parameters);
      writeReturn(out, "nullptr");
    }
    out.line("template <Rule entry, std::enable_if_t<entry == Rule::{}, int> = 0>", rule);
    out.open("{}(std::string_view text{})", head, parameters);
    writeReturn(out, "nullptr");
    writeForTemporary(out, false);
    if (!api.input.plan.code->scanner.acceptsUserScanner)
      return;
    out.line("template <{}, class UserScanner, std::enable_if_t<entry == Rule::{}, int> = 0,",
             entryParameter(), rule);
    out.line("          class = decltype(std::declval<UserScanner&>().next())>");
    out.open("{}(UserScanner&& scanner, std::string_view text{})", head, parameters);
    writeUserTokens(out);
    writeReturn(out, "&tokens");
    writeForTemporary(out, true);
  }

private:
  std::string entryParameter() const { return "Rule entry" + (isFirst ? " = Rule::" + rule : ""); }

  std::string call(llvm::StringRef tokens) const {
    return fmt::format("detail::{}_{}(text{}, limits, {})", givesTree ? "tree" : "attributes", rule,
                       forwarded, tokens);
  }

  void writeReturn(CodeWriter& out, llvm::StringRef tokens) const {
    out.line("return {};", call(tokens));
    out.close();
  }

  void writeUserTokens(CodeWriter& out) const {
    out.line("anoa::rt::UserTokens<std::remove_reference_t<UserScanner>> tokens(scanner, "
             "text.size(), {});",
             api.grammar.tokens.size());
  }

  /// A tree holds offsets, so it can take its copy after the parse. Attributes cannot.
  void writeForTemporary(CodeWriter& out, bool takesScanner) const {
    std::vector<std::string> types;
    for (AttributeId attribute : api.grammar.rules[entry].synthesized)
      types.push_back(simpleType(api.grammar.attributes[attribute].type));
    if (!givesTree && types.empty())
      return;
    out.comment("The result keeps a copy of a temporary string.");
    out.line("template <{}, {}class anoa_Text,", entryParameter(),
             takesScanner ? "class UserScanner, " : "");
    if (takesScanner)
      out.line("          class = decltype(std::declval<UserScanner&>().next()),");
    out.line("          std::enable_if_t<entry == Rule::{} && "
             "anoa::rt::is_temporary_text<anoa_Text>{}, int> = 0>",
             rule,
             givesTree ? ""
                       : fmt::format(" && anoa::rt::may_view_text<{}>", llvm::join(types, ", ")));
    out.open("{}({}anoa_Text&& anoa_text{})", head, takesScanner ? "UserScanner&& scanner, " : "",
             parameters);
    if (givesTree) {
      out.line("std::string_view text = std::forward<anoa_Text>(anoa_text);");
    } else {
      out.line("anoa::rt::KeptText anoa_kept;");
      out.line("std::string_view text = anoa_kept.keep(std::forward<anoa_Text>(anoa_text));");
    }
    if (takesScanner)
      writeUserTokens(out);
    out.line("auto result = {};", call(takesScanner ? "&tokens" : "nullptr"));
    if (givesTree)
      out.line("if (result.has_value()) anoa_keep_text(*result);");
    else
      out.line("result.anoa_text = std::move(anoa_kept);");
    out.line("return result;");
    out.close();
  }

  const Interface& api;
  RuleId entry;
  const std::string& rule;
  bool givesTree;
  bool isFirst;
  std::string forwarded;
  /// The result and the name.
  std::string head;
  /// Those after the text.
  std::string parameters;
};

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
  std::string declared = Interface::declare(api.scannerArguments());
  std::string forwarded = Interface::forward(api.scannerArguments());
  out.comment("The tokens of a text, which must outlive it unless it is a temporary string.");
  out.open("class Scanner");
  out.label("public");
  out.line("explicit Scanner(std::string_view text{});", declared);
  out.line("template <class anoa_Text, "
           "std::enable_if_t<anoa::rt::is_temporary_text<anoa_Text>, int> = 0>");
  out.line("explicit Scanner(anoa_Text&& text{})", declared);
  out.line("    : Scanner(anoa::rt::KeptText(), std::forward<anoa_Text>(text){}) {{}}", forwarded);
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
  out.line("Scanner(anoa::rt::KeptText anoa_kept, std::string_view text{})", declared);
  out.line("    : Scanner(anoa_kept.keep(text){}) {{ anoa_text_ = std::move(anoa_kept); }}",
           forwarded);
  out.blank();
  out.line("struct State;");
  out.line("anoa::rt::KeptText anoa_text_;");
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
  return input.plan.treeTakesInherited ? parseArguments(entry) : scannerArguments();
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
  if (api.grammar.hasAst)
    out.line("#include \"anoa/rt/tree/views.h\"");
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
    EntryPoints(api, entry, EntryPoints::Product::Attributes, arguments, arguments).write(out);
    out.blank();
    out.comment("Its syntax tree, which points into `text`.");
    EntryPoints(api, entry, EntryPoints::Product::Tree, forTree, forTree).write(out);
    if (forTree.empty() && !api.grammar.parameters.empty())
      EntryPoints(api, entry, EntryPoints::Product::Tree, api.parameters(), {}).write(out);
  }
  if (api.grammar.hasAst) {
    out.blank();
    writeViews(out, api);
  }
  out.blank();
  out.line("}} // namespace {}", api.names.grammar);
  out.blank();
  out.line("#endif");
}

} // namespace anoa
