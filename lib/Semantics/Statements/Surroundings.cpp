#include "Surroundings.h"

#include "DataMembers.h"
#include "Library.h"
#include "anoa/Support/CppNames.h"

namespace anoa {

/// Reads the declarations at namespace scope. What it cannot make out stays unknown.
class Surroundings::Reader {
public:
  Reader(Surroundings& found, const CppText& code) : found(found), code(code) {}

  void run() {
    while (at < code.size()) {
      if (code.isDirective(at))
        readDirective(at++);
      else if (code.isOneOf(at, {";", "}", "inline"}))
        ++at;
      else if (!enterNamespace())
        readDeclaration();
    }
  }

private:
  using Handles = TypeFacts::Handles;

  Entity& declare(size_t name, Entity::Kind kind, const CodeRange& range) {
    auto [entry, isNew] = found.entities.try_emplace(code.text(name), Entity{kind});
    // Two namespaces may use one name for different things.
    if (!isNew)
      entry->second.type = {.handles = std::max(entry->second.type.handles, Handles::Unseen)};
    entry->second.code.push_back(range);
    for (size_t i = range.begin + 1; i < range.end; ++i)
      entry->second.hasStatic |= range.code->isOneOf(i, {"static", "thread_local"}) &&
                                 range.code->enclosing(i) < i &&
                                 range.code->enclosing(i) >= range.begin &&
                                 !range.code->isOneOf(i + 1, {"const", "constexpr"});
    return entry->second;
  }

  void readDirective(size_t index) {
    llvm::StringRef word = code.directive(index);
    llvm::StringRef rest = code.text(index).drop_front().ltrim().drop_front(word.size());
    if (word == "include")
      found.includesOwnHeader |= !library::isStandardHeader(rest.trim());
    if (word != "define")
      return;
    CodeRange body = found.keep(rest);
    Entity& macro = found.entities[body.code->text(0)];
    macro = {Entity::Kind::Macro, {}, {{body.code, 1, body.end}}};
    macro.hasStatic = rest.contains("static");
  }

  bool enterNamespace() {
    bool isLinkage = code.text(at) == "extern" && code.text(at + 2) == "{";
    if (code.text(at) != "namespace" && !isLinkage)
      return false;
    while (++at < code.size() && !code.isOneOf(at, {"{", ";"}))
      if (code.isName(at))
        found.entities.try_emplace(code.text(at), Entity{Entity::Kind::Namespace});
    ++at;
    return true;
  }

  size_t pastTemplateHead(size_t index) const {
    if (code.text(index) != "template")
      return index;
    int open = 0;
    do {
      index = code.next(index);
      open += code.angles(index);
    } while (open > 0 && index < code.size());
    return index + 1;
  }

  void readDeclaration() {
    size_t begin = pastTemplateHead(at);
    // The first `(` before any `=`, and the first braces.
    std::optional<size_t> open;
    std::optional<size_t> braces;
    bool isInitialized = false;
    bool isType = code.isOneOf(begin, {"struct", "class", "union", "enum", "typedef", "using"});
    for (at = begin; at < code.size() && code.text(at) != ";" && !code.isDirective(at);) {
      isInitialized |= code.text(at) == "=" && !open && code.text(at - 1) != "operator";
      if (code.text(at) == "(" && !open && !braces && !isInitialized && code.text(at - 1) != "void")
        open = at;
      bool isBody = code.text(at) == "{" && open && !isType;
      if (code.text(at) == "{" && !braces)
        braces = at;
      at = code.next(at);
      if (isBody && !code.isOneOf(at, {",", "{"}))
        break;
    }
    CodeRange range{&code, begin, std::min(at, code.size())};
    if (code.isOneOf(begin, {"using", "typedef"}))
      readAlias(range);
    else if (isType)
      readType(range, braces);
    else if (open && !isDirectInitializer(*open))
      readFunction(range, *open, braces.has_value());
    else
      readVariables(range, begin, std::nullopt);
  }

  bool isDirectInitializer(size_t open) const {
    return open + 1 < code.size() && !code.isName(open + 1) && !code.isOneOf(open + 1, {")", "::"});
  }

  void readAlias(const CodeRange& range) {
    bool isUsing = code.text(range.begin) == "using";
    size_t name = isUsing ? range.begin + 1 : range.end - 1;
    if (!code.isFreeName(name) || (isUsing && code.text(name + 1) != "="))
      return;
    TypeFacts facts = found.factsOf(isUsing ? CodeRange{&code, name + 2, range.end}
                                            : CodeRange{&code, range.begin + 1, name});
    setType(name, Entity::Kind::Type, range, facts);
  }

  void setType(size_t name, Entity::Kind kind, const CodeRange& range, TypeFacts facts) {
    Entity& entity = declare(name, kind, range);
    if (entity.code.size() == 1)
      entity.type = facts;
    entity.type.handles = std::max(entity.type.handles, facts.handles);
  }

  void readType(const CodeRange& range, std::optional<size_t> braces) {
    bool isEnum = code.text(range.begin) == "enum";
    TypeFacts facts{isEnum ? TypeFacts::Kind::Number : TypeFacts::Kind::Unknown};
    size_t name = range.begin + 1 + code.isOneOf(range.begin + 1, {"class", "struct"});
    if (isEnum || braces)
      facts.handles = isEnum ? Handles::None : readMembers(name, *braces);
    if (code.isFreeName(name))
      setType(name, Entity::Kind::Type, range, facts);
    if (!braces)
      return readVariables(range, name + 1, facts);
    for (size_t i = *braces + 1; isEnum && i < code.partner(*braces); i = code.next(i))
      if (code.isFreeName(i) && code.isOneOf(i - 1, {"{", ","}))
        setType(i, Entity::Kind::Variable, {&code, i, i},
                {TypeFacts::Kind::Number, Handles::None, true});
    readVariables(range, code.next(*braces), facts);
  }

  Handles readMembers(size_t name, size_t braces) {
    Handles handles = found.factsOf({&code, std::min(name + 1, braces), braces}).handles;
    for (const DataMember& member : listDataMembers(found, code, braces)) {
      Handles& ofName = found.members.try_emplace(member.name, member.handles).first->second;
      ofName = std::max(ofName, member.handles);
      handles = std::max(handles, member.handles);
    }
    return handles;
  }

  void readFunction(const CodeRange& range, size_t open, bool hasBody) {
    if (code.text(open - 2) == "operator")
      return void(found.operators.insert(code.text(open - 1)));
    size_t name = code.calleeOf(open);
    if (!code.isFreeName(name))
      return;
    if (code.text(name - 1) == "::" && code.isFreeName(name - 2))
      declare(name - 2, Entity::Kind::Type, range);
    Entity& function = declare(name, Entity::Kind::Function, range);
    function.isOnlyDeclared = !hasBody && (function.isOnlyDeclared || function.code.size() == 1);
    size_t begin = open + 1;
    std::vector<size_t> ends = code.commasIn(begin, code.partner(open));
    ends.push_back(code.partner(open));
    for (size_t end : ends) {
      TypeFacts facts = found.factsOf({&code, std::exchange(begin, end + 1), end});
      function.takesReference |= facts.isReference && !facts.isConst;
      function.mayKeepAddress |= facts.isReference && takesAddress(range, code.text(end - 1));
    }
  }

  bool takesAddress(const CodeRange& function, llvm::StringRef name) const {
    return llvm::any_of(llvm::seq(function.begin, function.end), [&](size_t i) {
      bool isUnary = code.text(i - 1) == "&" && code.isOneOf(i - 2, {"=", "(", ",", "{", "return"});
      return code.text(i) == name && (isUnary || code.isOneOf(i - 2, {"ref", "cref", "addressof"}));
    });
  }

  /// Without `known`, the type is what stands before the first name.
  void readVariables(const CodeRange& range, size_t from, std::optional<TypeFacts> known) {
    int angles = 0;
    for (size_t i = from; i < range.end; i = code.next(i)) {
      angles += code.angles(i);
      if (angles > 0 || !code.isFreeName(i) || !code.isOneOf(i + 1, {"=", ";", ",", "{", "(", "["}))
        continue;
      if (!known)
        known = found.factsOf({&code, from, i});
      TypeFacts facts = *known;
      if (code.text(i + 1) == "[" || code.text(i - 1) == "*")
        facts.kind = TypeFacts::Kind::Unknown;
      setType(i, Entity::Kind::Variable, range, facts);
      std::vector<size_t> commas = code.commasIn(i, range.end);
      if (commas.empty())
        return;
      i = commas.front();
    }
  }

  Surroundings& found;
  const CppText& code;
  size_t at = 0;
};

Surroundings::Surroundings(const Grammar& grammar,
                           const IdVector<AttributeId, Attribute>& attributes)
    : attributes(attributes) {
  promised.insert(grammar.pureNames.begin(), grammar.pureNames.end());
  for (const Code& code : llvm::concat<const Code>(grammar.headerCode, grammar.sourceCode))
    Reader(*this, *keep(code.text).code).run();
  for (const Parameter& parameter : grammar.parameters) {
    CodeRange type = keep(parameter.type.text);
    TypeFacts facts = factsOf(type);
    entities[cppIdentifier(parameter.name)] = {Entity::Kind::Parameter, facts, {type}};
  }
}

auto Surroundings::readType(AttributeId attribute) const -> const AttributeType& {
  while (attributeTypes.size() <= attribute.index()) {
    AttributeType& added =
        attributeTypes.emplace_back(attributes[AttributeId(attributeTypes.size())].type.text);
    added.facts = factsOf(added.range);
  }
  return attributeTypes[attribute.index()];
}

CodeRange Surroundings::keep(llvm::StringRef code) {
  const CppText& text = *texts.emplace_back(std::make_unique<CppText>(code));
  return {&text, 0, text.size()};
}

const Entity* Surroundings::find(llvm::StringRef name) const {
  auto found = entities.find(name);
  return found == entities.end() ? nullptr : &found->second;
}

bool Surroundings::isPlainMember(llvm::StringRef name) const {
  auto found = members.find(name);
  return found != members.end() && found->second == TypeFacts::Handles::None;
}

bool Surroundings::mayBeStandard(const CppText& code, size_t index) const {
  if (code.isInStd(index))
    return true;
  // A header of the user's may well have its own `list` or `max`, but hardly a `size_t`.
  return code.text(index - 1) != "::" && !find(code.text(index)) &&
         (!includesOwnHeader || library::isNumberType(code.text(index)) ||
          code.isOneOf(index, {"string", "vector", "printf"}));
}

bool Surroundings::mayBeMacro(const CppText& code, size_t index) const {
  llvm::StringRef name = code.text(index);
  if (const Entity* entity = find(name))
    return entity->kind == Entity::Kind::Macro;
  return code.text(index - 1) != "::" && !isPromised(name) &&
         (name == "assert" || (name.size() > 1 && name == name.upper()));
}

TypeFacts Surroundings::factsOf(const CodeRange& type) const {
  using Kind = TypeFacts::Kind;
  using Handles = TypeFacts::Handles;
  const CppText& code = *type.code;
  TypeFacts facts{Kind::Number, Handles::None};
  int angles = 0;
  for (size_t i = type.begin; i < type.end; ++i) {
    llvm::StringRef word = code.text(i);
    angles += code.angles(i);
    const Entity* own = code.isInStd(i) ? nullptr : find(word);
    Kind kind = Kind::Number;
    std::optional<Handles> handles;
    if (word == "const" || word == "constexpr") {
      // In `T* const` it is only the pointer that stays.
      facts.isConst |= angles == 0 && !facts.isPointer;
    } else if (word == "*" || word == "&" || word == "&&") {
      (word == "*" ? facts.isPointer : facts.isReference) |= angles == 0;
      kind = angles == 0 ? kind : Kind::Unknown;
      bool isNested = angles > 0 || code.text(i - 1) == "*";
      handles = isNested && code.text(i - 2) != "const" ? Handles::Some : Handles::None;
    } else if (word == "(" || word == "[" || word == "auto" || word == "volatile") {
      kind = Kind::Unknown;
    } else if (!code.isFreeName(i) || (code.text(i + 1) == "::" && word != "anoa")) {
      continue;
    } else if (isPromised(word)) {
      kind = Kind::Promised;
    } else if (own && (own->kind == Entity::Kind::Type || own->isConstant())) {
      kind = own->type.kind == Kind::Pointer && angles > 0 ? Kind::Unknown : own->type.kind;
      handles = own->type.handlesAsPart();
      facts.isReference |= own->type.isReference;
      facts.hasView |= own->type.hasView;
      facts.hasMap |= own->type.hasMap;
    } else if (word == "anoa" && code.text(i + 2) == "Span") {
      kind = Kind::Value;
      i += 2;
    } else if (!mayBeStandard(code, i) || !library::isNumberType(word)) {
      kind = mayBeStandard(code, i) && library::isValueType(word) ? Kind::Value : Kind::Unknown;
      if (library::isHandle(word))
        handles = Handles::Some;
      facts.hasView |= word == "string_view";
      facts.hasMap |= word.ends_with("map");
    }
    facts.kind = std::max(facts.kind, kind);
    facts.handles = std::max(
        facts.handles, handles.value_or(kind == Kind::Unknown ? Handles::Unseen : Handles::None));
  }
  if (facts.isPointer)
    facts.kind = Kind::Pointer;
  return facts;
}

} // namespace anoa
