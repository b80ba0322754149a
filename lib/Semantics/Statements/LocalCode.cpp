#include "LocalCode.h"

#include <set>

namespace anoa {
namespace {

using Declarator = Declaration::Declarator;

/// The text before and after a declarator's initializer.
struct Wrapping {
  Fragments before;
  std::string after;
};

bool isConstWhole(const Declarator& declarator) {
  llvm::StringRef type = declarator.type;
  size_t star = type.rfind('*');
  return type.substr(star == llvm::StringRef::npos ? 0 : star).contains("const");
}

Wrapping wrap(const CppOutline& code, const Declarator& declarator, const std::string& name,
              unsigned access) {
  Fragment box = valueFragment(access);
  std::string qualifier = declarator.isDeduced && isConstWhole(declarator) ? "const " : "";
  Wrapping made{{codeFragment(fmt::format("{}auto& {} = ", qualifier, name)), box}};
  if (declarator.isReference) {
    // A call may give a temporary, which has to be built in the box.
    bool isCall = code.isOneOf(declarator.end - 1, {")", "}"});
    made.before.push_back(codeFragment(
        fmt::format(isCall ? fmt::runtime(".bind_result<{}>([&]() -> decltype(auto) {{ return ")
                           : fmt::runtime(".bind<{}>("),
                    declarator.isDeduced ? "" : declarator.type)));
    made.after = isCall ? "; })" : ")";
    return made;
  }
  appendFragments(made.before, {codeFragment(".keep(::new ("), box, codeFragment(") ")});
  if (!declarator.bounds.empty()) {
    appendFragments(made.before, {codeFragment(fmt::format("anoa::rt::Whole<{}{}>{{",
                                                           declarator.type, declarator.bounds))});
    made.after = "}).all";
    return made;
  }
  bool hasBrackets = declarator.start == Declarator::Start::Brackets ||
                     (code.text(declarator.value) == "{" && !declarator.isDeduced);
  appendFragments(made.before, {codeFragment((declarator.isDeduced ? "auto" : declarator.type) +
                                             (hasBrackets ? "" : "("))});
  made.after = hasBrackets ? ")" : "))";
  return made;
}

} // namespace

void rewriteDeclaration(TokenEditor& editor, const StatementTokens& tokens,
                        const Mentions& mentions) {
  const Declaration& declaration = *tokens.group.declaration;
  Fragments ending;
  std::vector<std::string> names;
  for (auto [declarator, access] : llvm::zip_equal(declaration.declarators, mentions.declared)) {
    std::string name = tokens.text(declarator.names.front()).str();
    names.push_back(declarator.isBinding ? "anoa_with_" + name : name);
    if (declaration.storage == Declaration::Storage::Static) {
      appendFragments(ending, {codeFragment(" "), valueFragment(access),
                               codeFragment(fmt::format(".bind<>({});", name))});
      continue;
    }
    Wrapping wrapping = wrap(tokens.outline, declarator, names.back(), access);
    editor.replace(declarator.begin, declarator.value, wrapping.before);
    editor.replace(declarator.end, declarator.end + 1, {codeFragment(wrapping.after + ";")});
  }
  appendFragments(ending, {codeFragment(fmt::format(" return anoa::rt::declared({});",
                                                    fmt::join(names, ", ")))});
  editor.insertAfter(tokens.end() - 1, ending);
}

std::vector<Fragments> bindSharedLocals(const Equations& equations, const Mentions& mentions) {
  std::vector<Fragments> prelude;
  // One declaration may give several names.
  std::set<std::pair<VariableId, std::string>> done;
  for (const auto& [local, access, tokens] : mentions.locals) {
    if (!done.emplace(local.variable, local.declaration).second)
      continue;
    if (!local.variable) {
      prelude.push_back({codeFragment(local.declaration)});
      continue;
    }
    prelude.push_back(
        {codeFragment(fmt::format("[[maybe_unused]] auto& {} = anoa::rt::shared_local<{}>(",
                                  local.declaration.empty() ? local.name : local.declaration,
                                  equations.variables[local.variable].position)),
         {Fragment::Kind::Declarer, access},
         codeFragment(", "),
         valueFragment(access),
         codeFragment(");")});
  }
  return prelude;
}

} // namespace anoa
