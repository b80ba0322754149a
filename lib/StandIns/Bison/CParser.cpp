// The gaps of Templates/c-*.in.
#include "Writer.h"

namespace anoa::bison {
namespace {

void addCSignatures(Writer& writer) {
  const Settings& settings = writer.settings;
  const BisonFile& file = writer.file;
  bool isPure = settings.purity != Settings::Purity::Impure;
  std::string types = writer.gaps.values["YY"];
  auto ifPure = [&](const std::string& text) { return isPure ? text : ""; };
  auto ifLocations = [&](const std::string& text) { return settings.hasLocations ? text : ""; };
  auto names = [](auto& list) { return joinParameters(list, &BisonParameter::name); };
  auto declarations = [](auto& list) { return joinParameters(list, &BisonParameter::declaration); };

  // `api.pure true` passes the location to yyerror only along with other arguments.
  bool errorHasLocation =
      settings.hasLocations && isPure &&
      (settings.purity == Settings::Purity::Full || !file.parseParameters.empty());
  auto& values = writer.gaps.values;
  values["moreParameters"] = declarations(file.parseParameters);
  values["moreArguments"] = names(file.parseParameters);
  values["parametersOrVoid"] = withoutComma(declarations(file.parseParameters), "void");
  values["errorArguments"] = (errorHasLocation ? "&yylloc, " : "") +
                             joinParameters(file.parseParameters, &BisonParameter::name, "", ", ");
  values["errorParameters"] =
      (errorHasLocation ? "const " + types + "LTYPE *yyllocp, " : "") +
      joinParameters(file.parseParameters, &BisonParameter::declaration, "", ", ");
  values["lexArguments"] =
      withoutComma(ifPure(", &yylval" + ifLocations(", &yylloc")) + names(file.lexParameters));
  values["lexParameters"] = withoutComma(
      ifPure(", " + types + "STYPE *yylvalp" + ifLocations(", " + types + "LTYPE *yyllocp")) +
          declarations(file.lexParameters),
      "void");
  values["pushedParameters"] =
      ifPure(", int yypushed_char, " + types + "STYPE const *yypushed_val" +
             ifLocations(", " + types + "LTYPE *yypushed_loc"));
  values["locationParameter"] = ifLocations(", YYLTYPE *yylocationp");
  values["constLocationParameter"] = ifLocations(", YYLTYPE const *yylocationp");
  values["locationMacroArgument"] = ifLocations(", Location");
}

/// The parser and the user's code keep writing `yy`, whatever the prefix.
void writeCRenames(CodeWriter& out, const Writer& writer) {
  const Settings& settings = writer.settings;
  if (settings.typePrefix != "yy") {
    out.line("#define YYSTYPE {}STYPE", writer.gaps.values.at("YY"));
    if (settings.hasLocations)
      out.line("#define YYLTYPE {}LTYPE", writer.gaps.values.at("YY"));
  }
  if (settings.prefix == "yy")
    return;
  std::vector<llvm::StringRef> names{"lex", "error", "debug", "nerrs"};
  if (settings.pulls)
    names.emplace_back("parse");
  if (settings.pushes)
    names.insert(names.end(),
                 {"push_parse", "pull_parse", "pstate", "pstate_new", "pstate_delete"});
  if (settings.purity == Settings::Purity::Impure) {
    names.insert(names.end(), {"lval", "char"});
    if (settings.hasLocations)
      names.emplace_back("lloc");
  }
  for (llvm::StringRef name : names)
    out.line("#define yy{1} {0}{1}", settings.prefix, name);
}

void writeCAction(CodeWriter& out, const Writer& writer, unsigned number) {
  const BisonRule& rule = writer.file.rules[number];
  writer.writeAction(out, *rule.action, [&](const BisonReference& reference) {
    if (!reference.position)
      return reference.isLocation ? "(yyloc)" : writer.typed("yyval", reference);
    long offset = long{*reference.position} - rule.depth;
    return reference.isLocation ? fmt::format("(yylsp[{}])", offset)
                                : writer.typed(fmt::format("yyvsp[{}]", offset), reference);
  });
}

void addCParts(Writer& writer) {
  auto& parts = writer.gaps.parts;
  parts["renames"] = [&writer](CodeWriter& out) { writeCRenames(out, writer); };
  parts["tokenMacros"] = [&writer](CodeWriter& out) {
    const std::string& prefix = writer.settings.tokenPrefix;
    out.line("#define {}{}EMPTY -2", prefix, writer.gaps.values["YY"]);
    for (BisonSymbolId token : writer.tokens())
      if (std::string name = writer.tokenName(token); !name.empty())
        out.line("#define {}{} {}", prefix, name, writer.tokenCode(token));
  };
  for (auto [name, which] :
       {std::pair{"destructors", &BisonSymbol::destructor}, {"printers", &BisonSymbol::printer}})
    parts[name] = [&writer, which](CodeWriter& out) {
      writer.writeSymbolActions(out, which, "yykind", "(*yyvaluep)", "(*yylocationp)");
    };
  parts["initialAction"] = [&writer](CodeWriter& out) {
    for (const BisonAction& action : writer.file.initialActions)
      writer.writeAction(out, action, [&](const BisonReference& reference) {
        return reference.isLocation ? "(yylloc)" : writer.typed("yylval", reference);
      });
  };
  parts["actions"] = [&writer](CodeWriter& out) {
    for (unsigned rule = 1; rule < writer.file.ruleCount(); ++rule) {
      if (!writer.file.rules[rule].action)
        continue;
      out.line("    case {}: {}", rule, writer.ruleComment(rule));
      writeCAction(out, writer, rule);
      out.line("      break;\n");
    }
  };
}

} // namespace

std::vector<OutputFile> writeCParser(Writer& writer) {
  const Settings& settings = writer.settings;
  bool isDirect = suitsDirectCode(writer);
  auto& flags = writer.gaps.flags;
  flags["direct"] = isDirect;
  flags["yacc"] = settings.isYacc;
  flags["posix"] = settings.isPosix;
  flags["pure"] = settings.purity != Settings::Purity::Impure;
  flags["push"] = settings.pushes;
  flags["pull"] = settings.pulls;
  flags["ownLocationType"] = !settings.locationType.empty();
  flags["definesValueType"] = flags["valueIsUnion"] || !settings.valueType.empty();
  flags["includesHeader"] = !settings.headerPath.empty() && !settings.headerInclude.empty();

  auto& values = writer.gaps.values;
  values["unionName"] = settings.unionName;
  values["locationType"] = settings.locationType;
  values["purity"] = std::to_string(static_cast<int>(settings.purity));
  values["pushes"] = settings.pushes ? "1" : "0";
  values["pulls"] = settings.pulls ? "1" : "0";
  values["errorCode"] = std::to_string(writer.tokenCode(BisonError));
  values["undefinedCode"] = std::to_string(writer.tokenCode(BisonUndefined));
  values["lacDepth"] = "YYMAXDEPTH";
  addCSignatures(writer);
  addCParts(writer);
  if (isDirect)
    addDirectCode(writer,
                  [&writer](CodeWriter& out, unsigned rule) { writeCAction(out, writer, rule); });

  std::vector<OutputFile> files{writer.writeFile("c-source", settings.sourcePath)};
  if (!settings.headerPath.empty())
    files.push_back(writer.writeFile("c-header", settings.headerPath));
  return files;
}

} // namespace anoa::bison
