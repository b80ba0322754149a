#include "StatementText.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {

StatementText::StatementText(const Equations& equations, const Names& names,
                             const StatementUse& use,
                             const std::map<StatementId, std::string>& declarers)
    : equations(equations), statement(equations.statements[use.statement]), use(use),
      declarers(declarers) {
  for (auto [index, access] : llvm::enumerate(statement.accesses)) {
    const Variable& variable = equations.variables[access.variable];
    const Occurrence& occurrence = equations.occurrences[variable.occurrence];
    std::string spelled = cppIdentifier(
        fmt::format("{}_{}_",
                    variable.isCppLocal()     ? "local"
                    : occurrence.isLeftSide() ? "own"
                                              : occurrence.name,
                    variable.attribute ? names.attributes[variable.attribute] : "text"));
    if (llvm::is_contained(variables, spelled))
      spelled += std::to_string(index);
    variables.push_back(spelled);
    types.push_back(variable.attribute ? names.types[variable.attribute] : "");
  }
}

std::string StatementText::parameters() const {
  // The code that uses one may be left out by an `#if`.
  bool hasDirective = llvm::any_of(statement.written, [](const Fragment& fragment) {
    return fragment.kind == Fragment::Kind::Code && llvm::StringRef(fragment.text).contains('#');
  });
  std::vector<std::string> list;
  for (auto [index, type, variable] : llvm::enumerate(types, variables))
    list.push_back(fmt::format("{}{} {}", hasDirective ? "[[maybe_unused]] " : "",
                               type.empty()     ? "std::string_view"
                               : defines(index) ? "anoa::rt::Slot<" + type + ">&"
                                                : type + "&",
                               variable));
  return llvm::join(list, ", ");
}

// A value that the statement itself replaces is never needed again.
bool StatementText::moves(const Fragment& read) const {
  return (read.kind == Fragment::Kind::LastValue || read.kind == Fragment::Kind::SparedValue) &&
         (statement.accesses[read.access].writes || (use.moves & accessBit(read.access)) != 0);
}

bool StatementText::constructs(const Fragment& edge) const {
  auto first = llvm::find_if(statement.fragments, [&](const Fragment& other) {
    return other.kind == edge.kind && other.access == edge.access;
  });
  return defines(edge.access) && !statement.accesses[edge.access].isConditional && &*first == &edge;
}

std::vector<unsigned> StatementText::movesIn(const MoveTest& test) const {
  std::vector<unsigned> accesses;
  for (const Fragment& fragment : test.expression)
    if (moves(fragment) && fragment.text == test.name)
      accesses.push_back(fragment.access);
  return accesses;
}

std::string StatementText::spellRead(const Fragment& read) const {
  const std::string& variable = variables[read.access];
  std::string value = defines(read.access) ? "(*" + variable + ")" : variable;
  if (!moves(read))
    return value;
  llvm::StringRef function = read.kind == Fragment::Kind::SparedValue ? "spare" : "take";
  auto test = llvm::find_if(statement.tests, [&](auto& each) { return each.name == read.text; });
  if (test == statement.tests.end())
    return fmt::format("anoa::rt::{}<{}>({})", function, types[read.access], value);
  std::vector<unsigned> tested = movesIn(*test);
  // The brackets hide the commas from a macro.
  return fmt::format("(anoa::rt::{}<{}, {}>({}, {}))", function, types[read.access],
                     llvm::find(tested, read.access) - tested.begin(), value, test->name);
}

/// The text before and after the right side. A value that may be moved onto itself goes through a
/// temporary.
std::pair<std::string, std::string> StatementText::spellAssignment(const Fragment& edge) const {
  using Form = Fragment::Form;
  const std::string& variable = variables[edge.access];
  const std::string& type = types[edge.access];
  if (constructs(edge)) {
    if (edge.form == Form::List)
      return {fmt::format("{}.emplace({}", variable, type), ")"};
    if (edge.form == Form::Any)
      return {fmt::format("anoa::rt::define<{}>({},", type, variable), ")"};
    if (edge.form == Form::CopyIfAble && use.moves == 0)
      return {fmt::format("anoa::rt::copy_if_able<{}>({}, ", type, variable), ")"};
    return {fmt::format("{}.emplace(static_cast<{}>(", variable, type), "))"};
  }
  std::string target = spellRead({Fragment::Kind::Value, edge.access});
  if (edge.form == Form::List)
    return {target + " = " + type, ""};
  if (!edge.readsTarget && !statement.accesses[edge.access].reads)
    return {target + " =", ""};
  if (edge.form == Form::Any)
    return {fmt::format("anoa::rt::assign<{}>({},", type, target), ")"};
  return {fmt::format("{} = static_cast<{}>(", target, type), ")"};
}

std::string StatementText::spell(const Fragment& fragment) const {
  switch (fragment.kind) {
  case Fragment::Kind::Code: return fragment.text;
  case Fragment::Kind::Value:
  case Fragment::Kind::LastValue:
  case Fragment::Kind::SparedValue: return spellRead(fragment);
  case Fragment::Kind::AssignBegin: return spellAssignment(fragment).first;
  case Fragment::Kind::AssignEnd: return spellAssignment(fragment).second;
  case Fragment::Kind::Type: return types[fragment.access];
  case Fragment::Kind::Declarer: {
    VariableId local = statement.accesses[fragment.access].variable;
    assert(declarers.contains(equations.variables[local].declarer) && "its type is known by now");
    return "&Equations::" + declarers.at(equations.variables[local].declarer);
  }
  case Fragment::Kind::Test: break;
  }
  return "";
}

std::string StatementText::spell(llvm::ArrayRef<Fragment> fragments) const {
  std::string code;
  for (const Fragment& fragment : fragments)
    code += spell(fragment);
  return code;
}

void StatementText::writeTest(CodeWriter& out, const MoveTest& test, const Sources& file) const {
  if (!test.calls.empty()) {
    out.line("#if defined({})", fmt::join(test.calls, ") || defined("));
    out.line("anoa::rt::InMacro {};", test.name);
    out.line("#else");
  }
  if (!test.isTried)
    out.line("anoa::rt::AllMove {};", test.name);
  else
    out.userCode(fmt::format("[[maybe_unused]] auto {0}_test = [&]([[maybe_unused]] auto {0}) -> "
                             "decltype(void({1})) {{}}; "
                             "anoa::rt::Moves<decltype({0}_test), {2}> {0};",
                             test.name, spell(test.expression), movesIn(test).size()),
                 file, test.offset);
  if (!test.calls.empty())
    out.line("#endif");
}

void StatementText::writeBody(CodeWriter& out, const Sources& file) const {
  for (auto [index, variable] : llvm::enumerate(variables))
    if (defines(index) && llvm::none_of(statement.fragments, [&, at = index](const Fragment& each) {
          return each.kind == Fragment::Kind::AssignBegin && each.access == at && constructs(each);
        }))
      out.line("{}.emplace();", variable);
    else if (defines(index) && statement.mayReturnUnseen)
      out.line("anoa::rt::fill_if_able({});", variable);
  for (const std::vector<Fragment>& binding : statement.prelude)
    out.open("{}", spell(binding));
  std::string code;
  size_t offset = statement.span.begin;
  auto flush = [&] {
    if (!llvm::StringRef(code).trim().empty())
      out.userCode(code, file, offset);
    code.clear();
  };
  for (const Fragment& fragment : statement.fragments) {
    code += spell(fragment);
    if (fragment.kind != Fragment::Kind::Test || movesIn(statement.tests[fragment.access]).empty())
      continue;
    flush();
    writeTest(out, statement.tests[fragment.access], file);
    offset = statement.tests[fragment.access].offset;
  }
  flush();
  for (size_t scopes = statement.prelude.size(); scopes > 0; --scopes)
    out.close();
}

} // namespace anoa
