// The external names of a Flex scanner.
#include "Parts.h"

namespace anoa::flex {
namespace {

using llvm::StringRef;

/// yyget_NAME and yyset_NAME.
struct Accessor {
  StringRef name;
  StringRef type;
  StringRef variable;
  bool hasSetter = true;
  /// The variable is part of the current buffer, and there may be none.
  bool isInBuffer = false;
};

std::vector<Accessor> accessorsFor(const FlexOptions& options) {
  std::vector<Accessor> all = {
      {"in", "FILE *", "yyin"},           {"out", "FILE *", "yyout"},
      {"leng", "int ", "yyleng", false},  {"text", "char *", "yytext", false},
      {"debug", "int ", "yy_flex_debug"}, {"lineno", "int ", "yylineno", true, options.reentrant}};
  if (!options.reentrant)
    return all;
  all.push_back({"column", "int ", "yycolumn", true, true});
  all.push_back({"extra", "YY_EXTRA_TYPE ", "yyg->yyextra_r"});
  if (options.bisonBridge)
    all.push_back({"lval", "YYSTYPE *", "yyg->yylval_r"});
  if (options.bisonLocations)
    all.push_back({"lloc", "YYLTYPE *", "yyg->yylloc_r"});
  return all;
}

/// Expands `getter` and `setter` for each accessor that the options keep.
void expandAccessors(CodeWriter& out, const FlexOptions& options, Template names, StringRef getter,
                     StringRef setter) {
  for (const Accessor& accessor : accessorsFor(options)) {
    names.values["name"] = accessor.name;
    names.values["type"] = accessor.type;
    names.values["variable"] = accessor.variable;
    names.flags["in-buffer"] = accessor.isInBuffer;
    if (!options.omitted.contains("yyget_" + accessor.name.str()))
      names.expand(getter, out);
    if (accessor.hasSetter && !options.omitted.contains("yyset_" + accessor.name.str()))
      names.expand(setter, out);
  }
}

constexpr StringRef GetterDefinition = R"(
${type}yyget_${name} (${only-param})
{
%if reentrant:   YY_OPEN_SCANNER;
%if in-buffer:   return YY_CURRENT_BUFFER_LVALUE ? ${variable} : 0;
%if !in-buffer:   return ${variable};
})";

constexpr StringRef SetterDefinition = R"(
void yyset_${name} (${type}yy_value${param})
{
%if reentrant:   YY_OPEN_SCANNER;
%if in-buffer
  if (!YY_CURRENT_BUFFER_LVALUE)
    YY_FATAL_ERROR ("yyset_${name} called with no buffer");
%end
  ${variable} = yy_value;
})";

} // namespace

void declareAccessors(CodeWriter& out, const FlexOptions& options, const Template& names) {
  expandAccessors(out, options, names, "${type}${yy}get_${name} (${only-param});",
                  "void ${yy}set_${name} (${type}${param});");
}

void defineAccessors(CodeWriter& out, const FlexOptions& options, const Template& names) {
  expandAccessors(out, options, names, GetterDefinition, SetterDefinition);
}

void writeRenames(CodeWriter& out, const FlexOptions& options) {
  if (options.prefix == "yy")
    return;
  std::vector<std::string> names = {"alloc", "realloc", "free"};
  if (!options.cxx) {
    names.insert(names.end(),
                 {"lex", "lex_destroy", "wrap", "restart", "_create_buffer", "_delete_buffer",
                  "_flush_buffer", "_switch_to_buffer", "push_buffer_state", "pop_buffer_state",
                  "_init_buffer", "_load_buffer_state", "_scan_buffer", "_scan_bytes",
                  "_scan_string"});
    if (options.reentrant)
      names.insert(names.end(), {"lex_init", "lex_init_extra"});
    else
      names.insert(names.end(), {"in", "out", "leng", "text", "lineno", "_flex_debug"});
    for (const Accessor& accessor : accessorsFor(options)) {
      names.push_back("get_" + accessor.name.str());
      if (accessor.hasSetter)
        names.push_back("set_" + accessor.name.str());
    }
  }
  for (const std::string& name : names)
    out.line("#ifndef yy{0}\n#define yy{0} {1}{0}\n#endif", name, options.prefix);
}

} // namespace anoa::flex
