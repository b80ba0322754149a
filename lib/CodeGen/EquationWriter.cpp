#include "EquationWriter.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

namespace anoa {

std::string EquationWriter::function(const StatementUse& use) {
  auto [entry, isNew] = functions.try_emplace(use);
  if (isNew) {
    const Statement& statement = equations.statements[use.statement];
    std::string stem =
        fmt::format("anoa_{}_line{}", names.rules[statement.rule], file.line(statement.span.begin));
    entry->second = fmt::format("{}_{}", stem, ++timesNamed[stem]);
  }
  return entry->second;
}

std::string EquationWriter::describeOrigin(const Statement& statement) const {
  unsigned line = file.line(statement.span.begin);
  std::string text = fmt::format("{}, line {}", grammar.rules[statement.rule].name, line);
  if (statement.isImplied && statement.isCopy)
    text += fmt::format(": the implied copy {} = {}",
                        equations.describe(grammar, statement.accesses[0].variable),
                        equations.describe(grammar, statement.accesses[1].variable));
  constexpr size_t MostLines = 12;
  const std::set<unsigned>& lines = linesOfShape.at({statement.rule, statement.shape});
  if (lines.size() > MostLines)
    text += fmt::format("; {} lines of the rule say the same", lines.size());
  else if (lines.size() > 1)
    text += fmt::format("; lines {} say the same", fmt::join(lines, ", "));
  return text;
}

void EquationWriter::writeFunctions(CodeWriter& out) const {
  for (const auto& [use, name] : functions)
    writeFunction(out, use, name);
}

void EquationWriter::writeFunction(CodeWriter& out, const StatementUse& use,
                                   const std::string& name) const {
  const Statement& statement = equations.statements[use.statement];
  auto defines = [&](size_t access) { return (use.defines & accessBit(access)) != 0; };
  std::vector<std::string> variables;
  std::vector<std::string> types;
  std::vector<std::string> parameters;
  for (auto [index, access] : llvm::enumerate(statement.accesses)) {
    const Variable& variable = equations.variables[access.variable];
    const Occurrence& occurrence = equations.occurrences[variable.occurrence];
    std::string spelled = cppIdentifier(
        fmt::format("{}_{}_", occurrence.isLeftSide() ? "own" : occurrence.name,
                    variable.attribute ? names.attributes[variable.attribute] : "text"));
    if (llvm::is_contained(variables, spelled))
      spelled += std::to_string(index);
    variables.push_back(spelled);
    types.push_back(variable.attribute ? names.types[variable.attribute] : "");
    parameters.push_back(!variable.attribute ? "std::string_view " + spelled
                         : defines(index)
                             ? fmt::format("anoa::rt::Slot<{}>& {}", types.back(), spelled)
                             : fmt::format("{}& {}", types.back(), spelled));
  }

  std::string code;
  AccessMask assigned = 0;
  for (const Fragment& fragment : statement.fragments) {
    if (fragment.kind == Fragment::Kind::Code) {
      code += fragment.text;
      continue;
    }
    const std::string& variable = variables[fragment.access];
    const std::string& type = types[fragment.access];
    bool isDefinition = defines(fragment.access);
    bool isBraced = !fragment.text.empty();
    // Through a temporary, an assignment is safe from moving a value onto itself.
    bool converts = !isBraced && (isDefinition || statement.accesses[fragment.access].reads);
    if (fragment.kind == Fragment::Kind::AssignBegin) {
      assigned |= accessBit(fragment.access);
      code += variable + (isDefinition ? ".emplace(" : " = ");
      code += converts ? "static_cast<" + type + ">(" : isBraced ? type : "";
    } else if (fragment.kind == Fragment::Kind::AssignEnd) {
      code.append(converts + isDefinition, ')');
    } else if (isDefinition) {
      code += "(*" + variable + ")";
    } else if ((use.moves & accessBit(fragment.access)) != 0) {
      code += fmt::format("anoa::rt::take<{}>({})", type, variable);
    } else {
      code += variable;
    }
  }
  for (auto [index, variable] : llvm::enumerate(variables))
    if (defines(index) && (assigned & accessBit(index)) == 0)
      code.insert(0, variable + (llvm::StringRef(code).starts_with("#") ? ".emplace();\n"
                                                                        : ".emplace(); "));

  out.comment(describeOrigin(statement));
  out.open("void {}({})", name, llvm::join(parameters, ", "));
  out.userCode(code, file, statement.span.begin);
  out.close();
}

} // namespace anoa
