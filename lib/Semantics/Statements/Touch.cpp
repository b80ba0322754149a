#include "Touch.h"

#include "Library.h"

namespace anoa {
namespace {

using Kind = TypeFacts::Kind;

constexpr Touch OnlyReads{};
constexpr Touch Consumes{.isConsumed = true};
constexpr Touch Changes{.mayChange = true};
constexpr Touch Anything{.mayChange = true, .mayEscape = true};
constexpr Touch Lends{.mayChange = true, .mayEscape = true, .lends = true};

bool isAssignment(const CppText& code, size_t index) {
  return code.isOneOf(index, {"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="});
}

/// One that takes both sides by value or as const, whoever has overloaded it.
bool isValueOperator(const CppText& code, size_t index) {
  return code.isOneOf(index, {"+",  "-",  "*", "/", "%", "==", "!=", "<",  ">",   "<=", ">=",
                              "&&", "||", "!", "~", "|", "^",  "&",  "<<", "and", "or", "not"});
}

class TouchFinder {
public:
  TouchFinder(const Surroundings& surroundings, const CodeRange& name, const TypeFacts& type,
              bool isAmongValues)
      : surroundings(surroundings), code(*name.code), begin(name.begin), end(name.end), type(type),
        isAmongValues(isAmongValues) {}

  Touch run() {
    if (isCapturedByReference())
      return Lends;
    if (std::optional<Touch> byMember = followMembers())
      return *byMember;
    if (code.text(begin - 1) == "&" && !code.endsOperand(begin - 2))
      return Lends;
    if (bindsReference())
      return Lends;
    if (isVisiblyChanged({&code, begin, end}))
      return Changes;
    if (type.kind == Kind::Unknown)
      return isWholeRightSide() || isValueOperand() ? Touch{.mayEscape = true}
                                                    : asArgument(Anything);
    if (code.text(begin - 1) == ">>")
      return isAmongValues ? OnlyReads : Changes;
    if (isValueOperator(code, begin - 1) || isValueOperator(code, end) ||
        code.isOneOf(end, {">>", "?"}) || code.isOneOf(begin - 1, {"[", "+="}))
      return code.text(begin - 1) == "*" && !code.endsOperand(begin - 2) ? OnlyReads : Consumes;
    if (code.text(end) == "->" || isWholeRightSide())
      return OnlyReads;
    return asArgument(isAmongValues ? OnlyReads : Anything);
  }

private:
  bool isCapturedByReference() const {
    for (size_t open = code.enclosing(begin); open < code.size(); open = code.enclosing(open)) {
      if (code.text(open) != "{")
        continue;
      size_t before = open - 1;
      while (before < code.size() && !code.isOneOf(before, {"]", ";", "{", "}"}))
        before = (code.text(before) == ")" ? code.partner(before) : before) - 1;
      size_t captures = code.text(before) == "]" ? code.partner(before) : code.size();
      if (code.startsLambda(captures) && code.text(captures + 1) == "&")
        return true;
    }
    return false;
  }

  bool hasMember() const {
    return code.text(end) == "[" || (code.isOneOf(end, {".", "->"}) && code.isName(end + 1));
  }

  /// Widens the mention by brackets, fields and elements, as far as it is the same object. Gives
  /// the answer if a member function decides it.
  std::optional<Touch> followMembers() {
    for (;;) {
      if (code.text(begin - 1) == "(" && code.text(end) == ")" && !code.isName(begin - 2) &&
          !code.isOneOf(begin - 2, {")", "]", ">", ">>"})) {
        --begin, ++end;
      } else if (type.kind == Kind::Pointer || !hasMember()) {
        return std::nullopt;
      } else if (code.text(end) == "[" && type.hasMap) {
        return isAmongValues ? Changes : Anything;
      } else if (code.text(end) == "[") {
        end = code.next(end);
      } else if (code.text(end + 2) != "(") {
        end += 2;
      } else if (library::Member member = library::memberNamed(code.text(end + 1));
                 member == library::Member::GivesElement && type.kind == Kind::Value) {
        end = code.next(end + 2);
      } else {
        return touchOfMember(member);
      }
    }
  }

  Touch touchOfMember(library::Member member) const {
    if (type.kind == Kind::Promised)
      return OnlyReads;
    if (type.kind == Kind::Unknown)
      return Anything;
    if (member == library::Member::Reads)
      return Consumes;
    // An iterator that is only compared is gone at once.
    size_t after = code.next(end + 2);
    bool isCompared = code.isOneOf(after, {"==", "!="}) || code.isOneOf(begin - 1, {"==", "!="});
    if (member == library::Member::GivesAddress)
      return isCompared ? Consumes : Anything;
    return Changes;
  }

  /// A stream to the left of `<<` is changed, and so may be what a `*` gives.
  bool isValueOperand() const {
    if (code.text(end) == "<<" && code.text(begin - 1) != "<<")
      return false;
    if (code.text(begin - 1) == "*" && !code.endsOperand(begin - 2))
      return false;
    return code.text(end) != "(" && (isValueOperator(code, begin - 1) ||
                                     isValueOperator(code, end) || code.text(end) == "?");
  }

  bool isWholeRightSide() const { return isAssignment(code, begin - 1) && code.text(end) == ";"; }

  /// `T& name = x`, `T& name{x}`, `auto& [a, b] = x` and `for (auto& each : x)`.
  bool bindsReference() const {
    if (!code.isOneOf(begin - 1, {"=", ":", "{", "("}) || !code.isOneOf(end, {";", ")", "}", ","}))
      return false;
    size_t name = code.text(begin - 2) == "]" ? code.partner(begin - 2) : begin - 2;
    if (!code.isOneOf(name - 1, {"&", "&&"}) || (name == begin - 2 && !code.isFreeName(name)))
      return false;
    // `a && f(x)` and `c ? a & b : x` declare nothing.
    if (code.isOneOf(begin - 1, {"(", ":"}))
      return code.text(name - 2) == "auto" || code.text(code.enclosing(name) - 1) == "for";
    return true;
  }

  /// Asks the function that gets the mention. `otherwise` is for one that is not known.
  Touch asArgument(Touch otherwise) const {
    size_t open = code.enclosing(begin);
    size_t callee = code.text(open) == "(" ? code.calleeOf(open) : code.size();
    llvm::StringRef name = code.text(callee);
    if (code.isOneOf(callee, {"ref", "cref", "addressof", "tie", "forward_as_tuple"}))
      return Lends;
    if (name == "string_view" && !type.isScalar() && !type.hasView)
      return {.mayEscape = true, .lends = true};
    if (code.isOneOf(callee, {"move", "swap", "exchange", "splice", "merge", "get"}))
      return type.kind == Kind::Number && name == "move" ? OnlyReads : Anything;
    if (code.isOneOf(callee, {"if", "while", "switch", "for", "sizeof", "decltype", "check",
                              "require", "warning"}))
      return type.kind == Kind::Unknown ? otherwise : OnlyReads;
    if (name == "static_cast" && code.text(open - 2) != "&")
      return type.kind == Kind::Unknown ? otherwise : OnlyReads;
    if (!code.isFreeName(callee))
      return otherwise;
    if (surroundings.isPromised(name) ||
        (surroundings.mayBeStandard(code, callee) && library::onlyReadsArguments(name)))
      return OnlyReads;
    const Entity* function = surroundings.find(name);
    if (function && function->kind == Entity::Kind::Function)
      return {function->takesReference, true, function->mayKeepAddress};
    return otherwise;
  }

  const Surroundings& surroundings;
  const CppText& code;
  size_t begin;
  size_t end;
  const TypeFacts& type;
  bool isAmongValues;
};

bool isStatelessName(const Surroundings& surroundings, const CppText& code, size_t index) {
  llvm::StringRef name = code.text(index);
  if (surroundings.isPromised(name) || (code.text(index + 1) == "::" && !code.isInStd(index)))
    return true;
  if (surroundings.mayBeStandard(code, index))
    return code.isInStd(index) ? library::isStateless(name)
                               : library::isStateless(name) && library::onlyReadsArguments(name);
  const Entity* entity = surroundings.find(name);
  return entity && entity->type.isSelfContained() &&
         (entity->kind == Entity::Kind::Type || entity->isConstant());
}

/// `x = ...;`, `++x;` or `x.push_back(...);` as a whole statement.
bool isOnlyUpdated(const CppText& code, size_t name, const TypeFacts& type) {
  size_t before = name - 1 - code.isOneOf(name - 1, {"++", "--"});
  bool startsStatement = before >= code.size() || code.isOneOf(before, {";", "{", "}", "else"}) ||
                         (code.text(before) == ")" && !code.endsOperand(before));
  return startsStatement && (isVisiblyChanged({&code, name, name + 1}) ||
                             (type.kind == Kind::Value && code.text(name + 1) == "."));
}

/// A name that the spec does not declare is a variable unless it is called, or stands as a type.
/// Within a declaration, it is mostly a variable of that.
void noteUnknownName(Reach& reach, const Surroundings& surroundings, const CodeRange& name,
                     bool isInRoot) {
  const CppText& code = *name.code;
  llvm::StringRef text = code.text(name.begin);
  if (surroundings.mayBeStandard(code, name.begin) &&
      (library::isStateless(text) || library::onlyReadsArguments(text)))
    return;
  bool isCalled =
      code.text(name.end) == "(" ||
      (code.text(name.end) == "<" && code.tokens[name.begin].end() == code.tokens[name.end].offset);
  reach.callsUnseen |= isCalled && surroundings.hasUnseenCode();
  if (!isInRoot || isCalled || code.isOneOf(name.end, {"::", "{"}) || code.isName(name.end))
    return;
  bool isChangedByMember =
      code.isOneOf(name.end, {".", "->"}) && code.text(name.end + 2) == "(" &&
      library::memberNamed(code.text(name.end + 1)) == library::Member::Changes;
  bool hasElementChanged =
      code.text(name.end) == "[" && isVisiblyChanged({&code, name.begin, code.next(name.end)});
  Reach::Use& use = reach.variables[text];
  use.mayChange |= isVisiblyChanged(name) || isChangedByMember || hasElementChanged;
  use.isRead |= !isOnlyUpdated(code, name.begin, {TypeFacts::Kind::Value});
}

/// Those of the part of a const variable that the mention at `name` selects.
TypeFacts::Handles handlesOfPart(const Surroundings& surroundings, const CppText& code, size_t name,
                                 const TypeFacts& type) {
  using Handles = TypeFacts::Handles;
  Handles handles = type.handles;
  for (size_t i = name + 1; code.isOneOf(i, {".", "->"}) && code.isName(i + 1); i += 2) {
    if (handles == Handles::Unseen && code.text(i) == "->" && (i != name + 1 || !type.isPointer))
      return Handles::Some;
    if (surroundings.isPlainMember(code.text(i + 1)) && code.text(i + 2) != "(")
      return Handles::None;
  }
  return handles;
}

Reach::Use changesOfNamed(const Surroundings& surroundings, const CppText& code, size_t name) {
  const Entity* entity = surroundings.find(code.text(name));
  if (entity && entity->isConstant())
    return {};
  TypeFacts type = entity && entity->isVariable() ? entity->type : TypeFacts();
  bool isConst = std::exchange(type.isConst, false);
  if (type.kind == Kind::Pointer)
    type.kind = Kind::Unknown;
  size_t begin = name;
  while (code.text(begin - 1) == "::")
    begin -= code.isName(begin - 2) ? 2 : 1;
  Touch touch = touchOf(surroundings, {&code, begin, name + 1}, type, false);
  // A copy of an object that is not known may be a handle on it.
  bool mayChange = touch.mayChange || (touch.mayEscape && type.kind == Kind::Unknown);
  bool isAssigned = touch.mayChange && !touch.mayEscape;
  if (!isConst || !mayChange || isAssigned)
    return {.mayChange = mayChange};
  TypeFacts::Handles handles = handlesOfPart(surroundings, code, name, type);
  return {.mayChange = handles == TypeFacts::Handles::Some,
          .mayChangeUnseen = handles == TypeFacts::Handles::Unseen};
}

} // namespace

Touch touchOf(const Surroundings& surroundings, const CodeRange& name, const TypeFacts& type,
              bool isAmongValues) {
  Touch touch = TouchFinder(surroundings, name, type, isAmongValues).run();
  // The const of a pointer is that of what it points to.
  touch.mayChange &= !type.isConst || type.kind == Kind::Pointer;
  // Code that gets a pointer keeps that, and not its address.
  touch.mayEscape &= touch.lends || type.kind != Kind::Pointer;
  return touch;
}

bool isVisiblyChanged(const CodeRange& name) {
  const CppText& code = *name.code;
  return isAssignment(code, name.end) || code.isOneOf(name.end, {"++", "--"}) ||
         code.isOneOf(name.begin - 1, {"++", "--"});
}

bool isStateless(const Surroundings& surroundings, const CodeRange& range,
                 llvm::function_ref<bool(size_t)> isHarmless) {
  const CppText& code = *range.code;
  return llvm::all_of(llvm::seq(range.begin, range.end), [&](size_t i) {
    if (code.isFreeName(i))
      return isHarmless(i) || isStatelessName(surroundings, code, i);
    return !code.isDirective(i) &&
           !code.isOneOf(i, {"new", "delete", "throw", "static", "thread_local", "extern", "asm",
                             "this", "volatile", "const_cast", "reinterpret_cast"});
  });
}

bool mayChangeNamed(const Surroundings& surroundings, const CppText& code, size_t name) {
  return changesOfNamed(surroundings, code, name).mayChange;
}

void addReach(Reach& reach, const Surroundings& surroundings, const CodeRange& root,
              llvm::function_ref<bool(size_t)> isLocal) {
  llvm::StringSet<> followed;
  std::vector<std::pair<CodeRange, llvm::StringRef>> work{{root, ""}};
  for (size_t next = 0; next < work.size(); ++next) {
    auto [range, owner] = work[next];
    const CppText& code = *range.code;
    for (size_t i = range.begin; i < range.end; ++i) {
      llvm::StringRef name = code.text(i);
      if (!code.isFreeName(i) || code.isInStd(i) || name == owner || (next == 0 && isLocal(i)) ||
          surroundings.isPromised(name))
        continue;
      const Entity* entity = surroundings.find(name);
      if (entity && next != 0 && entity->kind == Entity::Kind::Parameter)
        continue;
      if (!entity) {
        noteUnknownName(reach, surroundings, {&code, i, i + 1}, next == 0);
        continue;
      }
      reach.callsUnseen |= entity->isOnlyDeclared;
      if (entity->hasStatic) {
        reach.variables[name] = {true, true};
      } else if (entity->isVariable() && !entity->isConstant()) {
        Reach::Use& use = reach.variables[name];
        Reach::Use changes = changesOfNamed(surroundings, code, i);
        use.mayChange |= changes.mayChange;
        use.mayChangeUnseen |= changes.mayChangeUnseen;
        use.isRead |= !isOnlyUpdated(code, i, entity->type);
      }
      // A variable's own declaration may declare others, which it does not reach.
      bool isPlainVariable = entity->isVariable() && entity->type.isSelfContained();
      if (followed.insert(name).second && !isPlainVariable)
        for (const CodeRange& declaration : entity->code)
          work.emplace_back(declaration, name);
    }
  }
}

} // namespace anoa
