#include "Captures.h"

#include "Touch.h"

#include <map>
#include <set>

namespace anoa {
namespace {

/// The tokens of a lambda: its `[`, the `]`, and the `}` of its body.
struct Lambda {
  size_t begin = 0;
  size_t captures = 0;
  size_t end = 0;
};

std::vector<Lambda> outermostLambdas(const StatementTokens& tokens) {
  const CppOutline& code = tokens.outline;
  std::vector<Lambda> found;
  for (size_t i = tokens.begin(); i < tokens.end(); ++i) {
    if (!code.startsLambda(i))
      continue;
    size_t body = code.next(i);
    while (body < tokens.end() && code.text(body) != "{")
      body = code.next(body);
    found.push_back({i, code.partner(i), std::min(code.partner(body), tokens.end())});
    i = found.back().end;
  }
  return found;
}

/// The mentions of the parameters that the lambda names in its captures, or copies and only reads.
std::vector<size_t> capturedParameters(const Surroundings& surroundings,
                                       const StatementTokens& tokens, const Lambda& lambda) {
  const CppOutline& code = tokens.outline;
  std::map<llvm::StringRef, std::vector<size_t>> byName;
  for (size_t i = lambda.begin; i < lambda.end; ++i)
    if (const Entity* entity = surroundings.find(code.text(i));
        entity && entity->kind == Entity::Kind::Parameter &&
        code.comesFromOutside(i, tokens.begin()))
      byName[code.text(i)].push_back(i);
  std::vector<size_t> captured;
  for (const auto& [name, places] : byName) {
    const TypeFacts& type = surroundings.find(name)->type;
    bool isListed = places.front() < lambda.captures &&
                    code.isOneOf(places.front() + 1, {",", "]"}) &&
                    code.isOneOf(places.front() - 1, {"[", ",", "&"});
    bool isCopied = places.front() > lambda.captures && code.text(lambda.begin + 1) == "=" &&
                    !type.isReference && (type.isScalar() || type.isSelfContained()) &&
                    llvm::none_of(places, [&](size_t i) {
                      return type.isScalar() ? isVisiblyChanged({&code, i, i + 1})
                                             : mayChangeNamed(surroundings, code, i);
                    });
    if (isListed || isCopied)
      llvm::append_range(captured, places);
  }
  return captured;
}

} // namespace

void rewriteCaptures(TokenEditor& editor, const Surroundings& surroundings,
                     const StatementTokens& tokens, const Mentions& mentions,
                     std::vector<Fragments>& prelude) {
  std::set<std::string> declared;
  for (const Lambda& lambda : outermostLambdas(tokens)) {
    for (size_t name : capturedParameters(surroundings, tokens, lambda)) {
      if (mentions.localAt(name))
        continue;
      std::string local = fmt::format("anoa_parameter_{}", tokens.text(name));
      editor.replace(name, name + 1, {codeFragment(local)});
      if (declared.insert(local).second)
        prelude.push_back({codeFragment(fmt::format("auto& {} = {};", local, tokens.text(name)))});
    }
    for (const Reference& place : mentions.referencesIn(lambda.captures, lambda.end)) {
      if (place.kind != Reference::Kind::Place || tokens.text(lambda.begin + 1) != "=")
        continue;
      std::string local = fmt::format("anoa_place_{}", place.access);
      editor.replace(place.begin, place.end, {codeFragment(local)});
      if (declared.insert(local).second)
        prelude.push_back({codeFragment(fmt::format("auto {} = anoa_locate(", local)),
                           valueFragment(place.access), codeFragment(");")});
    }
  }
}

} // namespace anoa
