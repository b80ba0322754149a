#include "Moves.h"

#include "Library.h"

#include <set>

namespace anoa {
namespace {

class MoveFinder {
public:
  MoveFinder(const Equations& equations, const Surroundings& surroundings,
             const StatementTokens& tokens, const Mentions& mentions, llvm::ArrayRef<Touch> touches,
             Usage& usage)
      : equations(equations), surroundings(surroundings), tokens(tokens), code(tokens.outline),
        mentions(mentions), touches(touches), usage(usage) {}

  Moves run() {
    for (auto [reference, touch] : llvm::zip_equal(mentions.references, touches)) {
      if (reference.kind != Reference::Kind::Attribute || !isLast(reference) ||
          needsLvalue(reference, touch))
        continue;
      usage.accesses[reference.access].isMovable = true;
      LastRead read{reference, isInMacro(surroundings, tokens, reference.begin) ||
                                   isLentEarlier(reference) || touch.lends};
      if (!typeOf(reference).isScalar())
        read.test = testFor(reference, (touch.mayChange && !isTakenByLibrary(reference)) ||
                                           unwrapsOptional(reference));
      moves.reads.push_back(read);
    }
    return std::move(moves);
  }

private:
  AttributeId attributeOf(const Reference& reference) const {
    return equations.variables[mentions.variables[reference.access]].attribute;
  }
  const TypeFacts& typeOf(const Reference& reference) const {
    return surroundings.factsOf(attributeOf(reference));
  }
  const PlainAssignment* assignmentAt(const CppStatement& statement) const {
    auto found = llvm::partition_point(usage.assignments, [&](const PlainAssignment& assignment) {
      return assignment.target.begin < statement.begin;
    });
    return found != usage.assignments.end() && found->target.begin == statement.begin ? &*found
                                                                                      : nullptr;
  }

  bool isOptional(const Reference& reference) const {
    const Collection* collection = equations.collectionOf(mentions.variables[reference.access]);
    return collection && !collection->isVector;
  }
  /// Asks only whether an option has matched, which no move changes.
  bool testsOptional(const Reference& read) const {
    bool isCondition = tokens.previous(read.begin) == "(" && code.text(read.begin - 2) == "if" &&
                       tokens.text(read.end) == ")";
    bool isOperand = (tokens.previous(read.begin) == "!" &&
                      tokens.isOneOf(read.end, {")", "?", "&&", "||", ",", ";"})) ||
                     (tokens.followsOneOf(read.begin, {"(", ",", "=", "&&", "||", "?", ":", "{"}) &&
                      tokens.isOneOf(read.end, {"?", "&&", "||"}));
    return isOptional(read) &&
           (isCondition || isOperand ||
            (tokens.text(read.end) == "." && tokens.text(read.end + 1) == "has_value"));
  }
  /// `*$x.a` is the value itself, where the compiler can be asked if that may move.
  bool unwrapsOptional(const Reference& read) const {
    if (!isOptional(read) || tokens.previous(read.begin) != "*" ||
        tokens.isOneOf(read.end, {".", "->"}))
      return false;
    std::optional<TestedExpression> around = expressionAround(read.begin);
    return around && canBeTried(*around);
  }

  /// The only read in its C++ statement, after which the value is replaced or not mentioned.
  bool isLast(const Reference& read) const {
    const CppStatement& statement = tokens.outermostAt(read.begin);
    const PlainAssignment* assignment = assignmentAt(statement);
    bool isReplaced = assignment && assignment->target.access == read.access;
    if (usage.isTarget(read) || testsOptional(read) || code.repeats[read.begin] ||
        (usage.accesses[read.access].writes && !isReplaced))
      return false;
    llvm::ArrayRef<Reference> rest = mentions.referencesIn(
        statement.begin + isReplaced, isReplaced ? statement.end : tokens.end());
    return llvm::count_if(rest, [&](const auto& other) {
             return other.access == read.access && !testsOptional(other);
           }) == 1;
  }

  /// Also where a move would gain nothing, as before `.size()`.
  bool needsLvalue(const Reference& read, const Touch& touch) const {
    bool isUnary = tokens.followsOneOf(read.begin, {"&", "*"}) &&
                   !code.endsOperand(read.begin - 2) && !unwrapsOptional(read);
    bool onlyLooks = tokens.text(read.end) == "." && tokens.text(read.end + 2) == "(" &&
                     library::memberNamed(tokens.text(read.end + 1)) != library::Member::Changes &&
                     !tokens.isOneOf(read.end + 1, {"value", "value_or"});
    // A function of the spec that may keep the address can still take the value instead.
    bool isBound = touch.lends && !isArgumentOfOwnFunction(read);
    return isUnary || onlyLooks || isBound || tokens.isOneOf(read.end, {"->", "["});
  }

  size_t calleeAround(const Reference& read) const {
    size_t open = code.enclosing(read.begin);
    return code.text(open) == "(" ? code.calleeOf(open) : code.size();
  }
  bool isArgumentOfOwnFunction(const Reference& read) const {
    return surroundings.find(code.text(calleeAround(read))) && tokens.previous(read.begin) != "&";
  }

  /// A local may point to it, as after `auto it = $x.v.begin();`.
  bool isLentEarlier(const Reference& read) const {
    return llvm::any_of(llvm::enumerate(mentions.references), [&](const auto& each) {
      const Reference& other = each.value();
      const Touch& touch = touches[each.index()];
      return other.access == read.access && other.begin < tokens.outermostAt(read.begin).begin &&
             (touch.lends || touch.isHeld);
    });
  }

  /// An argument of `std::make_unique<T>(...)`, or of `$$.items.push_back(...)` on a container.
  bool isTakenByLibrary(const Reference& read) const {
    size_t callee = calleeAround(read);
    if (!tokens.followsOneOf(read.begin, {"(", ","}) || callee == code.size())
      return false;
    if (code.isInStd(callee))
      return library::takesRvalues(code.text(callee));
    return code.text(callee - 1) == "." &&
           llvm::any_of(mentions.references, [&](const Reference& object) {
             return object.end == callee - 1 && object.kind == Reference::Kind::Attribute &&
                    surroundings.typeOf(attributeOf(object)).code->text(0) == "std";
           });
  }

  /// The part of [begin, end) between commas that holds a token.
  TestedExpression itemAround(size_t index, size_t begin, size_t end) const {
    for (size_t comma : code.commasIn(begin, end)) {
      if (comma > index)
        return {begin, comma};
      begin = comma + 1;
    }
    return {begin, end};
  }

  std::optional<TestedExpression> inDeclaration(const CppStatement& leaf, size_t index) const {
    // A later initializer could name an earlier variable, which the test does not see yet.
    size_t name = leaf.declared.front();
    size_t after = code.text(name - 1) == "[" ? code.next(name - 1) : name + 1;
    if (code.text(after) != "=" || code.text(after + 1) == "{")
      return std::nullopt;
    TestedExpression found = itemAround(after + 1, after + 1, leaf.end - 1);
    size_t sign = name - 1 - (code.text(name - 1) == "[");
    found.mustBeLvalue =
        code.text(sign) == "&" && !surroundings.factsOf({&code, leaf.begin, sign}).isConst;
    return index < found.end ? std::optional(found) : std::nullopt;
  }

  std::optional<TestedExpression> inHead(const CppStatement& statement, size_t index) const {
    size_t open = index;
    while (code.enclosing(open) < code.size() && code.enclosing(open) > statement.begin)
      open = code.enclosing(open);
    size_t begin = open + 1;
    for (size_t i = statement.begin; i < code.partner(open); ++i) {
      if (i > open && code.text(i) == ";")
        return std::nullopt;
      if (!code.declares[i] || (i < open && &tokens.innermostAt(i) != &statement))
        continue;
      if (i < open || code.text(i + 1) != "=" || code.text(i + 2) == "{")
        return std::nullopt;
      begin = i + 2;
    }
    return TestedExpression{begin, code.partner(open)};
  }

  std::optional<TestedExpression> expressionAround(size_t index) const {
    const CppStatement& statement = tokens.innermostAt(index);
    if (statement.kind != CppStatement::Kind::Simple)
      return inHead(statement, index);
    if (startsReport(tokens, statement.begin))
      return itemAround(index, statement.begin + 2, code.partner(statement.begin + 1));
    if (!statement.declared.empty())
      return inDeclaration(statement, index);
    const PlainAssignment* assignment = assignmentAt(statement);
    if (!assignment)
      return TestedExpression{statement.begin, statement.end - 1};
    TestedExpression found{assignment->target.end + 1, assignment->semicolon};
    if (assignment->form == Fragment::Form::List)
      found.listOf = assignment->target.access;
    return found;
  }

  /// Whether the name is called, and may be a macro from a file that anoa does not read.
  bool isUnknownCall(size_t name) const {
    return code.isFreeName(name) && code.text(name + 1) == "(" && code.text(name - 1) != "::" &&
           !surroundings.find(code.text(name)) && !surroundings.isPromised(code.text(name)) &&
           !mentions.localAt(name) && !code.declares[name] && !startsReport(tokens, name);
  }

  /// C++17 allows no lambda where the test would put it, and a macro may hide one.
  bool canBeTried(const TestedExpression& tested) const {
    return llvm::none_of(llvm::seq(tested.begin, tested.end), [&](size_t i) {
      const Entity* entity = code.isFreeName(i) ? surroundings.find(code.text(i)) : nullptr;
      return code.startsLambda(i) || code.isDirective(i) || code.text(i) == ";" ||
             code.text(i).contains('\n') ||
             (entity && entity->kind == Entity::Kind::Macro && code.text(i + 1) == "(");
    });
  }

  std::optional<unsigned> testFor(const Reference& read, bool mayNeedLvalue) {
    const CppStatement& statement = tokens.innermostAt(read.begin);
    std::optional<TestedExpression> around = expressionAround(read.begin);
    bool isTriable = around && canBeTried(*around);
    TestedExpression tested = isTriable ? *around : TestedExpression{read.begin, read.end};
    tested.statement = &statement;
    tested.isTried = isTriable && mayNeedLvalue;
    std::set<size_t> calls;
    for (size_t open = code.enclosing(read.begin); open < code.size(); open = code.enclosing(open))
      if (isUnknownCall(open - 1))
        calls.insert(open - 1);
    for (size_t i = tested.begin; tested.isTried && i < tested.end; ++i)
      if (isUnknownCall(i))
        calls.insert(i);
    if (!tested.isTried && calls.empty())
      return std::nullopt;
    if (moves.tests.empty() || moves.tests.back().begin != tested.begin)
      moves.tests.push_back(tested);
    TestedExpression& shared = moves.tests.back();
    shared.isTried |= tested.isTried;
    for (size_t call : calls)
      if (!llvm::is_contained(shared.calls, code.text(call)))
        shared.calls.push_back(code.text(call).str());
    return moves.tests.size() - 1;
  }

  const Equations& equations;
  const Surroundings& surroundings;
  const StatementTokens& tokens;
  const CppOutline& code;
  const Mentions& mentions;
  llvm::ArrayRef<Touch> touches;
  Usage& usage;
  Moves moves;
};

} // namespace

Moves findMoves(const Equations& equations, const Surroundings& surroundings,
                const StatementTokens& tokens, const Mentions& mentions,
                llvm::ArrayRef<Touch> touches, Usage& usage) {
  return MoveFinder(equations, surroundings, tokens, mentions, touches, usage).run();
}

} // namespace anoa
