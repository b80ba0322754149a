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
    bool lasts = statement.kind == CppStatement::Kind::Directive ||
                 statement.kind == CppStatement::Kind::Label || mayDeclareUnseen(statement) ||
                 code.hasJump(statement, {"return", "goto"});
    return lasts ? all.size() - 1 : index;
  }

  size_t lastUse(size_t index) const {
    size_t last = all[index].begin;
    for (size_t name : all[index].declared)
      if (auto found = code.mentionsOf.find(code.text(name)); found != code.mentionsOf.end())
        last = std::max(last, found->second.back());
    if (code.text(all[index].begin) == "using" && all[index].declared.empty())
      return all.size() - 1;
    return llvm::partition_point(all, [&](auto& each) { return each.end <= last; }) - all.begin();
  }

  /// What may be a macro from another file may declare a guard, or leave the block.
  bool callsUnseenMacro(size_t index) const {
    size_t name = all[index].begin;
    return code.isFreeName(name) && code.isOneOf(name + 1, {"(", ";"}) &&
           code.text(name) != "assert" && !surroundings.find(code.text(name)) &&
           surroundings.mayBeMacro(code, name);
  }

  /// Whether anything could tell if the locals of `index` ended before their block.
  bool hasLifetime(size_t index) const {
    const CppStatement& statement = all[index];
    if (statement.declared.empty())
      return false;
    if (code.isOneOf(statement.begin, {"struct", "class", "union"}))
      return code.text(statement.end - 2) != "}";
    TypeFacts type = surroundings.factsOf({&code, statement.begin, statement.declared.front()});
    if (type.kind != TypeFacts::Kind::Number)
      return true;
    return llvm::any_of(statement.declared, [&](size_t name) {
      return llvm::any_of(code.mentionsOf.lookup(code.text(name)), [&](size_t i) {
        return i >= statement.end &&
               touchOf(surroundings, {&code, i, i + 1}, type, false).mayEscape;
      });
    });
  }

private:
  size_t matchingEndif(size_t index) const {
    int open = 0;
    for (; index + 1 < all.size(); ++index) {
      for (size_t i = all[index].begin; i < all[index].end; ++i)
        open += code.choices(i);
      if (open == 0)
        break;
    }
    return index;
  }

  /// A macro of the spec whose text is no expression may declare a local, or leave the block.
  bool mayDeclareUnseen(const CppStatement& statement) const {
    const Entity* macro = surroundings.find(code.text(statement.begin));
    if (!macro || macro->kind != Entity::Kind::Macro ||
        statement.kind != CppStatement::Kind::Simple)
      return false;
    const CppText& body = *macro->code.front().code;
    if (llvm::any_of(body.tokens, [](const CodeToken& token) { return token.text == "return"; }))
      return true;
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
      bool lasts = last + 1 < all.size() &&
                   ((sharing != LocalSharing::AtAnyCost && grouper.hasLifetime(i)) ||
                    (sharing == LocalSharing::No && grouper.callsUnseenMacro(i)));
      last =
          std::max({last, grouper.reachOfControl(i), lasts ? all.size() - 1 : grouper.lastUse(i)});
    }
    group.statements = all.slice(first, last - first + 1);
    for (size_t i = first; i <= last && !group.declaration && last + 1 < all.size(); ++i)
      if (grouper.hasLifetime(i))
        group.cutShort = &all[i];
    groups.push_back(std::move(group));
  }
  return groups;
}

} // namespace anoa
