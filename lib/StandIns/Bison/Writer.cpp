#include "Writer.h"

#include "anoa/Support/Embedded.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

namespace anoa::bison {
namespace {

constexpr EmbeddedFile TemplateFiles[] = {
#include "BisonTemplates.inc"
};

std::string identifierOf(llvm::StringRef text) {
  std::string result;
  for (char c : text)
    if (llvm::isAlnum(c) || !result.ends_with('_'))
      result += llvm::isAlnum(c) ? c : '_';
  return result;
}

void writeEnumerators(CodeWriter& out, llvm::StringRef indent,
                      llvm::ArrayRef<std::pair<std::string, std::string>> enumerators) {
  for (const auto& entry : enumerators)
    out.line("{}{}{}{}", indent, entry.first, &entry == &enumerators.back() ? "" : ",",
             entry.second.empty() ? "" : " " + comment(entry.second));
}

} // namespace

bool isIdentifier(llvm::StringRef text) {
  return !text.empty() && !llvm::isDigit(text.front()) &&
         llvm::all_of(text, [](char c) { return llvm::isAlnum(c) || c == '_'; });
}

std::string comment(llvm::StringRef text) {
  std::string result = "/* ";
  for (char c : text) {
    char last = result.back();
    if ((last == '*' && c == '/') || (last == '/' && c == '*') || (last == '?' && c == '?'))
      result += ' ';
    result += c;
  }
  return result + " */";
}

std::string joinParameters(llvm::ArrayRef<BisonParameter> parameters,
                           std::string BisonParameter::* part, llvm::StringRef before,
                           llvm::StringRef after) {
  std::string list;
  for (const BisonParameter& parameter : parameters)
    list.append(before).append(parameter.*part).append(after);
  return list;
}

std::string withoutComma(llvm::StringRef list, llvm::StringRef otherwise) {
  return (list.empty() ? otherwise : list.drop_front(2)).str();
}

Writer::Writer(const Job& job)
    : Job(job), shownSource(mapPath(source.name()), source.text(MainFile)) {
  using Errors = Settings::Errors;
  bool isUnion =
      settings.values == Settings::Values::Members || settings.values == Settings::Values::Union;
  gaps.flags = {
      {"cpp", settings.isCpp},
      {"hasHeader", !settings.headerPath.empty()},
      {"renamesTypes", settings.typePrefix != "yy"},
      {"locations", settings.hasLocations},
      {"lac", settings.correctsLookahead},
      {"rawTokens", settings.hasRawTokens},
      {"valueIsUnion", isUnion},
      {"simpleErrors", settings.errors == Errors::Simple},
      {"verboseErrors", settings.errors == Errors::Verbose},
      {"customErrors", settings.errors == Errors::Custom},
      {"builtErrors", settings.errors == Errors::Verbose || settings.errors == Errors::Detailed},
      {"listsExpected", settings.errors != Errors::Simple || settings.pushes},
      {"alwaysHasNames", settings.errors != Errors::Simple || settings.keepsTokenNames}};
  gaps.values = {{"yy", settings.typePrefix},
                 {"YY", llvm::StringRef(settings.typePrefix).upper()},
                 {"prefix", settings.prefix},
                 {"guard", guardFor(settings.headerPath)},
                 {"headerInclude", settings.headerInclude},
                 {"traces", settings.traces ? "1" : "0"},
                 {"valueType", settings.valueType},
                 {"useParameters",
                  joinParameters(file.parseParameters, &BisonParameter::name, " YY_USE (", ");")}};
  for (auto [name, text] : TemplateFiles)
    gaps.parts[name.drop_back(3)] = [this, text](CodeWriter& out) { gaps.expand(text, out); };
  addCodeParts();
  addSymbolParts();
  addTables(*this);
}

void Writer::addCodeParts() {
  for (const char* qualifier : {"top", "requires", "provides", "", "pre-printer", "post-printer"})
    gaps.parts[*qualifier != 0 ? qualifier : "code"] = [this, qualifier](CodeWriter& out) {
      for (const BisonCodeBlock& block : file.codeBlocks)
        if (block.qualifier == qualifier)
          writeCode(out, block.code);
    };
  for (auto [name, pieces] :
       {std::pair{"prologue", &file.prologue}, {"latePrologue", &file.latePrologue}})
    gaps.parts[name] = [this, pieces](CodeWriter& out) {
      for (const Code& code : *pieces)
        writeCode(out, code);
    };
  gaps.parts["epilogue"] = [this](CodeWriter& out) {
    if (file.epilogue)
      writeCode(out, *file.epilogue);
  };
  gaps.parts["unionMembers"] = [this](CodeWriter& out) {
    for (const Code& members : file.unionMembers)
      writeCode(out, members);
    if (settings.values != Settings::Values::Union)
      return;
    bool isEmpty = true;
    for (BisonSymbolId symbol : symbols()) {
      const std::string& type = file.symbols[symbol].type;
      if (!type.empty())
        out.line("  {} {};", type, memberFor(symbol));
      isEmpty &= type.empty();
    }
    if (isEmpty)
      out.line("  char yyunused;");
  };
}

void Writer::addSymbolParts() {
  const char* indent = settings.isCpp ? "      " : "  ";
  gaps.parts["tokenKinds"] = [this, indent](CodeWriter& out) {
    std::vector<std::pair<std::string, std::string>> kinds{
        {settings.tokenPrefix + gaps.values["YY"] + "EMPTY = -2", ""}};
    for (BisonSymbolId token : tokens())
      if (std::string name = tokenName(token); !name.empty())
        kinds.emplace_back(fmt::format("{}{} = {}", settings.tokenPrefix, name, tokenCode(token)),
                           file.symbols[token].text ? file.symbols[token].display : "");
    writeEnumerators(out, indent, kinds);
  };
  gaps.parts["symbolKinds"] = [this, indent](CodeWriter& out) {
    std::vector<std::pair<std::string, std::string>> kinds{
        {settings.symbolPrefix + "YYEMPTY = -2", ""}};
    for (BisonSymbolId id : symbols()) {
      const BisonSymbol& symbol = file.symbols[id];
      std::string name = id == BisonError                  ? "YYerror"
                         : id.index() == file.tokenCount() ? "YYACCEPT"
                                                           : symbol.identifier;
      if (!isIdentifier(name))
        name = identifierOf(fmt::format("{}_{}", id.index(), symbol.display));
      kinds.emplace_back(fmt::format("{}{} = {}", settings.symbolPrefix, name, id.index()),
                         name == symbol.display ? "" : symbol.display);
    }
    writeEnumerators(out, indent, kinds);
  };
}

std::string Writer::mapPath(llvm::StringRef path) const {
  for (const auto& [from, to] : llvm::reverse(settings.pathMap))
    if (path.consume_front(from))
      return to + path.str();
  return path.str();
}

std::string Writer::guardFor(llvm::StringRef path) const {
  return llvm::StringRef(
             identifierOf(fmt::format("YY_{}_{}_INCLUDED", settings.prefix, mapPath(path))))
      .upper();
}

OutputFile Writer::writeFile(llvm::StringRef name, const std::string& path, bool isGuarded) const {
  CodeWriter out;
  out.lines(comment(fmt::format("Written by anoa-bison from {}. Edit that file, not this one.",
                                llvm::sys::path::filename(source.name()))));
  if (isGuarded)
    out.line("#ifndef {0}\n#define {0}", guardFor(path));
  if (!name.empty())
    gaps.parts.at(name)(out);
  if (isGuarded)
    out.line("#endif");
  return {path, out.finish(mapPath(path))};
}

void Writer::writeCode(CodeWriter& out, const Code& code) const {
  if (!settings.writesLines)
    return out.lines(code.text);
  // The compiler's columns are then those of the grammar file, unless that would bloat the output.
  unsigned column = code.text.starts_with('\n') ? 1 : source.column(code.span.begin);
  out.userCode(std::string(column > 120 ? 0 : column - 1, ' ') + code.text, shownSource,
               code.span.begin);
}

void Writer::writeAction(CodeWriter& out, const BisonAction& action, Translator translate) const {
  Code code{"", action.code.span};
  size_t done = 0;
  for (const BisonReference& reference : action.references) {
    code.text.append(action.code.text, done, reference.span.begin - done);
    code.text += translate(reference);
    done = reference.span.end;
  }
  code.text.append(action.code.text, done);
  writeCode(out, code);
}

void Writer::writeSymbolActions(CodeWriter& out, std::optional<unsigned> BisonSymbol::* which,
                                llvm::StringRef subject, llvm::StringRef value,
                                llvm::StringRef location) const {
  std::map<std::pair<unsigned, std::string>, std::vector<BisonSymbolId>> groups;
  for (BisonSymbolId symbol : symbols())
    if (std::optional<unsigned> action = file.symbols[symbol].*which)
      groups[{*action, file.symbols[symbol].type}].push_back(symbol);
  if (groups.empty())
    return;
  bool isPrinter = which == &BisonSymbol::printer;
  if (isPrinter)
    gaps.parts.at("pre-printer")(out);
  out.line("  switch ({})\n    {{", subject);
  for (const auto& [key, members] : groups) {
    for (BisonSymbolId symbol : members)
      out.line("    case {}: {}", symbol.index(), comment(file.symbols[symbol].display));
    writeAction(out, file.symbolActions[key.first], [&](BisonReference reference) {
      reference.symbol = members.front();
      return reference.isLocation ? location.str() : typed(value, reference);
    });
    out.line("      break;");
  }
  out.line("    default:\n      break;\n    }}");
  if (isPrinter)
    gaps.parts.at("post-printer")(out);
}

std::string Writer::memberFor(BisonSymbolId symbol) const {
  const std::string& name = file.symbols[symbol].identifier;
  bool isMacro = settings.isYacc && file.isToken(symbol);
  return isIdentifier(name) && !isMacro ? settings.tokenPrefix + name
                                        : fmt::format("yykind_{}", symbol.index());
}

std::string Writer::typed(llvm::StringRef value, const BisonReference& reference) const {
  bool isExplicit = !reference.explicitType.empty();
  const std::string& type = isExplicit || !reference.symbol ? reference.explicitType
                                                            : file.symbols[reference.symbol].type;
  if (type.empty())
    return value.str();
  if (settings.values == Settings::Values::Variant)
    return fmt::format("{}.as< {} > ()", value, type);
  if (settings.values != Settings::Values::Union)
    return fmt::format("({}.{})", value, type);
  if (isExplicit)
    return fmt::format("(*({} *) (void *) &{})", type, value);
  return fmt::format("({}.{})", value, memberFor(reference.symbol));
}

std::string Writer::ruleComment(unsigned rule) const {
  std::string text = file.symbols[file.rules[rule].left].display + ":";
  for (BisonSymbolId symbol : file.rules[rule].right)
    text.append(" ").append(file.symbols[symbol].display);
  return comment(file.rules[rule].right.empty() ? text + " %empty" : text);
}

std::string Writer::tokenName(BisonSymbolId token) const {
  const std::string& name = file.symbols[token].identifier;
  if (token == BisonError)
    return gaps.values.at("YY") + "error";
  // With a token prefix, Bison leaves this one name as it is.
  if (name == "YYUNDEF" || (name == "YYEOF" && settings.tokenPrefix.empty()))
    return gaps.values.at("YY") + name.substr(2);
  return isIdentifier(name) ? name : "";
}

int Writer::tokenCode(BisonSymbolId token) const {
  return settings.hasRawTokens ? static_cast<int>(token.index()) : file.symbols[token].code;
}

std::vector<OutputFile> writeParser(const Job& job) {
  Writer writer(job);
  return job.settings.isCpp ? writeCppParser(writer) : writeCParser(writer);
}

} // namespace anoa::bison
