#include "EquationWriter.h"

#include "StatementText.h"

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
  if (statement.collects())
    text += ": collects " + equations.describe(grammar, statement.accesses[0].variable);
  constexpr size_t MostLines = 12;
  const std::set<unsigned>& lines = linesOfShape.at({statement.rule, statement.shape});
  if (lines.size() > MostLines)
    text += fmt::format("; {} lines of the rule say the same", lines.size());
  else if (lines.size() > 1)
    text += fmt::format("; lines {} say the same", fmt::join(lines, ", "));
  return text;
}

void EquationWriter::writeFunctions(CodeWriter& out) {
  std::map<StatementId, std::vector<StatementUse>> variants;
  for (const StatementUse& use : llvm::make_first_range(functions))
    variants[use.statement].push_back(use);
  for (const auto& [statement, uses] : variants) {
    if (equations.statements[statement].hasIdentity && uses.size() > 1)
      writeVariants(out, uses);
    else
      for (const StatementUse& use : uses)
        writeFunction(out, use, functions.at(use));
  }
}

void EquationWriter::writeVariants(CodeWriter& out, llvm::ArrayRef<StatementUse> uses) {
  StatementUse common = uses.front();
  for (const StatementUse& use : uses) {
    common.defines &= use.defines;
    common.moves &= use.moves;
  }
  std::string body = functions.at(uses.front()) + "_body";
  writeFunction(out, common, body);
  for (const StatementUse& use : uses) {
    StatementText text(equations, names, use, declarers);
    out.open("void {}({})", functions.at(use), text.parameters());
    std::vector<std::string> arguments = text.variables;
    for (auto [index, argument] : llvm::enumerate(arguments))
      if (use.defines & ~common.defines & accessBit(index)) {
        out.line("{}.emplace();", argument);
        argument.insert(0, "*");
      }
    out.line("{}({});", body, fmt::join(arguments, ", "));
    out.close();
  }
}

void EquationWriter::writeFunction(CodeWriter& out, const StatementUse& use,
                                   const std::string& name) {
  const Statement& statement = equations.statements[use.statement];
  if (statement.declaresLocals)
    declarers[use.statement] = name;
  StatementText text(equations, names, use, declarers);
  out.comment(describeOrigin(statement));
  out.open("{} {}({})", statement.declaresLocals ? "auto" : "void", name, text.parameters());
  text.writeBody(out, file);
  out.close();
}

void writeLocator(CodeWriter& out) {
  out.line("anoa::SourceMap anoa_lines{{anoa_input}};");
  out.open("anoa::Location anoa_locate(std::string_view anoa_match)");
  out.line("return anoa_lines.locate(anoa_span(anoa_match).begin);");
  out.close();
}

} // namespace anoa
