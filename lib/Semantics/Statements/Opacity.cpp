#include "Opacity.h"

namespace anoa {
namespace {

class OpacityFinder {
public:
  OpacityFinder(const Equations& equations, const OutsideState& outside,
                const StatementTokens& tokens, const Mentions& mentions)
      : equations(equations), outside(outside), surroundings(outside.surroundings), tokens(tokens),
        code(tokens.outline), mentions(mentions) {}

  Opacity run(const Usage& usage) const {
    return {hasOnlyValues(), usage.assignments.size() == 1 && isEmptyValue(),
            tokens.group.declaration || llvm::any_of(llvm::seq(tokens.begin(), tokens.end()),
                                                     [&](size_t i) { return givesIdentity(i); })};
  }

private:
  AttributeId attributeOf(const Reference& reference) const {
    return equations.variables[mentions.variables[reference.access]].attribute;
  }

  bool hasOnlyValues() const {
    auto isHarmless = [&](size_t i) {
      const VisibleLocal* shared = mentions.localAt(i);
      return shared ? shared->type.isSelfContained()
                    : mentions.isLocal(tokens, i) || outside.isFixedParameter(code.text(i));
    };
    return isStateless(surroundings, tokens.range(), isHarmless) &&
           llvm::none_of(llvm::seq(tokens.begin(), tokens.end()),
                         [&](size_t i) { return surroundings.overloads(code.text(i)); }) &&
           llvm::all_of(mentions.references, [&](const Reference& reference) {
             return reference.kind != Reference::Kind::Attribute ||
                    surroundings.factsOf(attributeOf(reference)).isSelfContained();
           });
  }

  bool isEmptyValue() const {
    if (mentions.references.size() != 1 || tokens.group.statements.size() != 1)
      return false;
    const Reference& target = mentions.references.front();
    std::string value = code.spell(target.end + 1, tokens.end() - 1);
    const CodeRange& type = surroundings.typeOf(attributeOf(target));
    bool isLibrary = type.code->text(0) == "std" &&
                     !type.code->isOneOf(2, {"pair", "tuple", "array", "variant"});
    return (value == "{}" || value == "nullptr") &&
           (surroundings.factsOf(attributeOf(target)).isScalar() || isLibrary);
  }

  static bool isUniqueWord(const CppText& text, size_t index) {
    return text.isOneOf(index, {"static", "thread_local", "__LINE__", "__COUNTER__", "assert"});
  }

  bool givesIdentity(size_t index) const {
    if (isUniqueWord(code, index))
      return true;
    if (!code.isFreeName(index) || !surroundings.mayBeMacro(code, index))
      return false;
    const Entity* macro = surroundings.find(code.text(index));
    if (!macro)
      return code.text(index + 1) == "(";
    const CppText& body = *macro->code.front().code;
    return llvm::any_of(llvm::seq<size_t>(1, body.size()), [&](size_t i) {
      return isUniqueWord(body, i) ||
             (body.text(i + 1) == "(" && body.isFreeName(i) && surroundings.mayBeMacro(body, i));
    });
  }

  const Equations& equations;
  const OutsideState& outside;
  const Surroundings& surroundings;
  const StatementTokens& tokens;
  const CppOutline& code;
  const Mentions& mentions;
};

} // namespace

Opacity findOpacity(const Equations& equations, const OutsideState& outside,
                    const StatementTokens& tokens, const Mentions& mentions, const Usage& usage) {
  return OpacityFinder(equations, outside, tokens, mentions).run(usage);
}

} // namespace anoa
