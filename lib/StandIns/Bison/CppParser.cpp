// The gaps of Templates/cpp-*.in.
#include "Writer.h"

#include "llvm/ADT/StringExtras.h"

#include <set>

namespace anoa::bison {
namespace {

void addCppNames(Writer& writer) {
  const Settings& settings = writer.settings;
  const BisonFile& file = writer.file;
  auto& values = writer.gaps.values;
  std::string& open = values["openNamespace"];
  std::string& close = values["closeNamespace"];
  for (llvm::StringRef name : llvm::split(settings.namespaceName, "::")) {
    if (name.trim().empty())
      continue;
    open += fmt::format("{}namespace {} {{", open.empty() ? "" : " ", name.trim());
    close += '}';
  }
  values["class"] = settings.className;
  values["filenameType"] = settings.filenameType;
  values["locationType"] = settings.locationType.empty() ? "location" : settings.locationType;
  values["locationInclude"] = settings.locationInclude;
  values["emptySymbol"] = settings.symbolPrefix + "YYEMPTY";
  values["nameType"] = settings.errors == Settings::Errors::Verbose ? "std::string" : "const char*";
  values["noType"] = settings.asserts ? ", yytype (YY_NULLPTR)" : "";
  values["noLocation"] = settings.hasLocations ? ", location ()" : "";
  values["copiedLocation"] = settings.hasLocations ? ", location (that.location)" : "";
  values["lacDepth"] = "1 << 24";

  std::string parameters;
  std::string& initializers = values["memberInitializers"];
  for (const BisonParameter& parameter : file.parseParameters) {
    std::string declaration = parameter.declaration;
    declaration.insert(declaration.rfind(parameter.name) + parameter.name.size(), "_yyarg");
    parameters += ", " + declaration;
    initializers += fmt::format(", {0} ({0}_yyarg)", parameter.name);
  }
  values["constructorParameters"] = withoutComma(parameters);
  std::string outputs = settings.hasLocations ? ", &yyla.value, &yyla.location" : ", &yyla.value";
  values["lexArguments"] = withoutComma((settings.hasTokenConstructor ? "" : outputs) +
                                        joinParameters(file.lexParameters, &BisonParameter::name));
}

/// A switch on `kind` that runs `statement`, with the type of that symbol for its `{}`.
void writeTypeSwitch(CodeWriter& out, const Writer& writer, llvm::StringRef kind,
                     llvm::StringRef statement) {
  std::map<std::string, std::vector<unsigned>> byType;
  for (BisonSymbolId symbol : writer.symbols())
    if (const std::string& type = writer.file.symbols[symbol].type; !type.empty())
      byType[type].push_back(symbol.index());
  out.line("      switch (static_cast<int> ({}))\n        {{", kind);
  for (const auto& [type, symbols] : byType)
    out.line("        case {}:\n          {}\n          break;", fmt::join(symbols, ": case "),
             fmt::format(fmt::runtime(std::string_view(statement)), type));
  out.line("        default:\n          break;\n        }}");
}

std::string tokenParameters(const Job& job, const std::string& type) {
  return (type.empty() ? "" : ", " + type + " v") +
         (job.settings.hasLocations ? ", const location_type& l" : "");
}

void writeSymbolConstructors(CodeWriter& out, const Writer& writer) {
  std::map<std::string, std::vector<std::string>> tests;
  for (BisonSymbolId token : writer.tokens())
    tests[writer.file.symbols[token].type].push_back(fmt::format("yykind == {}", token.index()));
  for (const auto& [type, kinds] : tests) {
    out.line("    symbol_type (int tok{})\n    {{", tokenParameters(writer, type));
    out.line("      symbol_kind_type yykind = yytranslate_ (tok);");
    if (writer.settings.asserts)
      out.line("      YY_ASSERT ({});", fmt::join(kinds, " || "));
    if (!type.empty())
      out.line("      this->value.emplace< {} > (YY_MOVE (v));", type);
    if (writer.settings.hasLocations)
      out.line("      this->location = l;");
    out.line("      this->kind_ = yykind;\n    }}");
  }
}

void writeTokenMakers(CodeWriter& out, const Writer& writer) {
  for (BisonSymbolId token : writer.tokens()) {
    std::string name = writer.tokenName(token);
    const std::string& type = writer.file.symbols[token].type;
    if (!name.empty())
      out.line("  static symbol_type make_{} ({}) {{ return symbol_type ({}{}{}); }}", name,
               withoutComma(tokenParameters(writer, type)), writer.tokenCode(token),
               type.empty() ? "" : ", YY_MOVE (v)", writer.settings.hasLocations ? ", l" : "");
  }
}

void addVariantParts(Writer& writer) {
  auto& parts = writer.gaps.parts;
  auto addSwitch = [&](const char* name, const char* kind, const char* statement) {
    parts[name] = [&writer, kind, statement](CodeWriter& out) {
      writeTypeSwitch(out, writer, kind, statement);
    };
  };
  addSwitch("copyValue", "that.kind_", "value.template copy< {} > (that.value);");
  addSwitch("moveValue", "that.kind_", "value.template move< {} > (that.value);");
  addSwitch("destroyValue", "this->kind_", "value.template destroy< {} > ();");
  addSwitch("makeValue", "yyr1[yyn]", "yylhs.value.emplace< {} > ();");
  parts["makeErrorValue"] = [&writer](CodeWriter& out) {
    if (const std::string& type = writer.file.symbols[BisonError].type; !type.empty())
      out.line("      yyerror_symbol.value.emplace< {} > ();", type);
  };
  parts["variantSizes"] = [&writer](CodeWriter& out) {
    std::set<std::string> types{"char"};
    for (BisonSymbolId symbol : writer.symbols())
      types.insert(writer.file.symbols[symbol].type);
    types.erase("");
    for (auto [index, type] : llvm::enumerate(types))
      out.line("      char yy{}[sizeof ({})];", index, type);
  };
  parts["ownDestructors"] = [&writer](CodeWriter& out) {
    out.line("      value_type& yyvalue = value;\n      YY_USE (yyvalue);");
    writer.writeSymbolActions(out, &BisonSymbol::destructor, "static_cast<int> (this->kind_)",
                              "yyvalue", "location");
  };
  parts["symbolConstructors"] = [&writer](CodeWriter& out) {
    writeSymbolConstructors(out, writer);
  };
  parts["tokenMakers"] = [&writer](CodeWriter& out) { writeTokenMakers(out, writer); };
}

void writeCppActions(CodeWriter& out, const Writer& writer) {
  const BisonFile& file = writer.file;
  for (unsigned number = 1; number < file.ruleCount(); ++number) {
    const BisonRule& rule = file.rules[number];
    auto translate = [&](const BisonReference& reference) {
      std::string symbol = reference.position
                               ? fmt::format("yystack_[{}]", long{rule.depth} - *reference.position)
                               : "yylhs";
      if (reference.isLocation)
        return symbol + ".location";
      std::string value = writer.typed(symbol + ".value", reference);
      return writer.settings.movesValues && reference.position ? "YY_MOVE (" + value + ")" : value;
    };
    // A variant starts out as a default value, so `$$ = $1` has to be spelled out.
    const std::string& type = file.symbols[rule.left].type;
    bool passesValue = writer.settings.values == Settings::Values::Variant && !type.empty() &&
                       !rule.right.empty() && file.symbols[rule.right.front()].type == type;
    if (!rule.action && !passesValue)
      continue;
    out.line("            case {}: {}", number, writer.ruleComment(number));
    if (rule.action)
      writer.writeAction(out, *rule.action, translate);
    else
      out.line("              {} = YY_MOVE ({});", translate({.symbol = rule.left}),
               translate({.position = 1, .symbol = rule.right.front()}));
    out.line("              break;\n");
  }
}

void addCppParts(Writer& writer) {
  auto& parts = writer.gaps.parts;
  parts["renames"] = [&writer](CodeWriter& out) {
    if (writer.settings.prefix != "yy")
      out.line("#define yylex {}lex", writer.settings.prefix);
  };
  parts["members"] = [&writer](CodeWriter& out) {
    for (const BisonParameter& parameter : writer.file.parseParameters)
      out.line("  {};", parameter.declaration);
  };
  for (auto [name, which] :
       {std::pair{"destructors", &BisonSymbol::destructor}, {"printers", &BisonSymbol::printer}})
    parts[name] = [&writer, which](CodeWriter& out) {
      writer.writeSymbolActions(out, which, "yykind", "yysym.value", "yysym.location");
    };
  parts["initialAction"] = [&writer](CodeWriter& out) {
    for (const BisonAction& action : writer.file.initialActions)
      writer.writeAction(out, action, [&](const BisonReference& reference) {
        return reference.isLocation ? "yyla.location" : writer.typed("yyla.value", reference);
      });
  };
  parts["actions"] = [&writer](CodeWriter& out) { writeCppActions(out, writer); };
}

} // namespace

std::vector<OutputFile> writeCppParser(Writer& writer) {
  const Settings& settings = writer.settings;
  auto& flags = writer.gaps.flags;
  flags["variant"] = settings.values == Settings::Values::Variant;
  flags["asserts"] = settings.asserts;
  flags["tokenConstructor"] = settings.hasTokenConstructor;
  flags["comparesLocations"] = settings.comparesLocations;
  flags["includesLocation"] = !settings.locationPath.empty();
  flags["embedsLocation"] =
      settings.hasLocations && settings.locationType.empty() && settings.locationPath.empty();
  addCppNames(writer);
  addCppParts(writer);
  addVariantParts(writer);

  std::vector<OutputFile> files{writer.writeFile("cpp-source", settings.sourcePath)};
  if (!settings.headerPath.empty())
    files.push_back(writer.writeFile("cpp-header", settings.headerPath));
  if (!settings.locationPath.empty())
    files.push_back(writer.writeFile("cpp-location", settings.locationPath, /*isGuarded=*/true));
  for (const std::string& path : settings.legacyPaths) {
    files.push_back(writer.writeFile("", path));
    if (path.ends_with("position.hh"))
      files.back().text += "#include " + settings.locationInclude + "\n";
  }
  return files;
}

} // namespace anoa::bison
