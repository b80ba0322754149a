#include "Locals.h"

#include "Touch.h"

namespace anoa {
namespace {

class Grouper {
public:
  Grouper(const CppOutline& code, const Surroundings& surroundings)
      : code(code), all(code.statements), surroundings(surroundings) {}

  /// The last statement that must be in one function with `index`, whatever its locals do.
  size_t reachOfControl(size_t index) const {
    const CppStatement& statement = all[index];
    if (code.directive(statement.begin).starts_with("if"))
      return matchingEndif(index);
    bool lasts =
        statement.kind == CppStatement::Kind::Directive ||
        statement.kind == CppStatement::Kind::Label ||
        (code.text(statement.begin) == "using" && code.text(statement.begin + 1) == "namespace") ||
        mayDeclareUnseen(statement) || code.hasJump(statement, {"return", "goto"});
    return lasts ? all.size() - 1 : index;
  }

  size_t lastUse(size_t index) const {
    for (size_t later = all.size() - 1; later > index && !all[index].declared.empty(); --later)
      for (size_t i = all[later].begin; i < all[later].end; ++i)
        if (code.isFreeName(i) && llvm::any_of(all[index].declared, [&](size_t name) {
              return code.text(name) == code.text(i);
            }))
          return later;
    return index;
  }

  /// Whether anything could tell if the locals of `index` ended before their block.
  bool hasLifetime(size_t index) const {
    const CppStatement& statement = all[index];
    if (statement.declared.empty())
      return false;
    TypeFacts type = surroundings.factsOf({&code, statement.begin, statement.declared.front()});
    if (type.kind != TypeFacts::Kind::Number)
      return true;
    return llvm::any_of(llvm::seq(statement.end, code.size()), [&](size_t i) {
      return code.isFreeName(i) && code.hasLocal(code.text(i), statement.begin, statement.end) &&
             touchOf(surroundings, {&code, i, i + 1}, type, false).mayEscape;
    });
  }

private:
  size_t matchingEndif(size_t index) const {
    int open = 0;
    for (; index + 1 < all.size(); ++index) {
      for (size_t i = all[index].begin; i < all[index].end; ++i)
        open += code.directive(i).starts_with("if") - (code.directive(i) == "endif");
      if (open == 0)
        break;
    }
    return index;
  }

  /// A macro of the spec whose text is no expression may declare a local, such as a guard.
  bool mayDeclareUnseen(const CppStatement& statement) const {
    const Entity* macro = surroundings.find(code.text(statement.begin));
    if (!macro || macro->kind != Entity::Kind::Macro ||
        statement.kind != CppStatement::Kind::Simple)
      return false;
    const CppText& body = *macro->code.front().code;
    size_t first =
        body.text(1) == "(" && body.tokens[0].end() == body.tokens[1].offset ? body.next(1) : 1;
    while (body.isName(first) && body.text(first + 1) == "::")
      first += 2;
    return body.isName(first) && !body.isOneOf(first, {"do", "if", "for", "while"}) &&
           (body.isName(first + 1) || body.isOneOf(first + 1, {"<", "&", "*"}));
  }

  const CppOutline& code;
  llvm::ArrayRef<CppStatement> all;
  const Surroundings& surroundings;
};

} // namespace

std::vector<CppGroup> groupStatements(const CppOutline& code, LocalSharing sharing,
                                      const Surroundings& surroundings) {
  llvm::ArrayRef<CppStatement> all = code.statements;
  Grouper grouper(code, surroundings);
  std::vector<CppGroup> groups;
  for (size_t first = 0, last = 0; first < all.size(); first = ++last) {
    CppGroup group{all.slice(first, 1)};
    if (sharing != LocalSharing::No && grouper.reachOfControl(first) == first)
      group.declaration = takeApart(code, all[first]);
    for (size_t i = first; i <= last && !group.declaration; ++i) {
      bool lasts = sharing != LocalSharing::AtAnyCost && grouper.hasLifetime(i);
      last =
          std::max({last, grouper.reachOfControl(i), lasts ? all.size() - 1 : grouper.lastUse(i)});
    }
    group.statements = all.slice(first, last - first + 1);
    groups.push_back(std::move(group));
  }
  return groups;
}

} // namespace anoa
