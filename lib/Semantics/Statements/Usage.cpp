#include "Usage.h"

#include "Branches.h"
#include "Touch.h"

#include <set>

namespace anoa {
namespace {

class UsageFinder {
public:
  UsageFinder(const Equations& equations, const Surroundings& surroundings,
              const StatementTokens& tokens, const Mentions& mentions)
      : equations(equations), surroundings(surroundings), tokens(tokens), code(tokens.outline),
        mentions(mentions) {}

  Usage run() {
    findSureStatements();
    // The text of a match can only be read, and each use of a shared local is an update.
    for (VariableId id : mentions.variables) {
      const Variable& variable = equations.variables[id];
      usage.accesses.push_back({.variable = id,
                                .reads = !variable.attribute || variable.isCppLocal(),
                                .writes = variable.isCppLocal()});
    }
    for (unsigned access : mentions.declared)
      usage.accesses[access].reads = false;
    for (const Reference& reference : mentions.references) {
      if (reference.kind != Reference::Kind::Attribute)
        continue;
      if (isAssigned(reference))
        noteAssignment(reference);
      else
        noteReadOrUpdate(reference);
    }
    for (auto [index, access] : llvm::enumerate(usage.accesses))
      access.isCertain = access.isConditional && isAssignedOnEveryBranch(index);
    noteReports();
    usage.traits.isEffect |= hasEffect();
    return std::move(usage);
  }

private:
  const Variable& variableOf(const Reference& reference) const {
    return equations.variables[mentions.variables[reference.access]];
  }
  bool isDereferenced(const Reference& reference) const {
    return tokens.previous(reference.begin) == "*";
  }
  /// A whole argument of `std::tie(...) = ...`.
  bool isTied(const Reference& reference) const {
    size_t open = code.enclosing(reference.begin);
    return code.text(open - 1) == "tie" && code.text(code.partner(open) + 1) == "=" &&
           tokens.followsOneOf(reference.begin, {"(", ","}) &&
           tokens.isOneOf(reference.end, {")", ","});
  }
  bool isAssigned(const Reference& reference) const {
    return (tokens.text(reference.end) == "=" && !isDereferenced(reference)) || isTied(reference);
  }
  bool startsLeaf(const Reference& reference) const {
    const CppStatement* leaf = tokens.leafOf(reference.begin);
    return leaf && leaf->begin == reference.begin;
  }
  bool readsTarget(const Reference& target) const {
    const CppStatement* leaf = tokens.leafOf(target.begin);
    return llvm::any_of(mentions.referencesIn(target.end, leaf ? leaf->end : tokens.end()),
                        [&](const Reference& other) { return other.access == target.access; });
  }

  /// Finds the top-level statements that nothing before can keep from running, or make run again.
  void findSureStatements() {
    int openChoices = 0;
    for (const CppStatement& statement : tokens.group.statements) {
      bool hasDirective = false;
      for (size_t i = statement.begin; i < statement.end; ++i) {
        hasDirective |= code.isDirective(i);
        openChoices += code.choices(i);
      }
      if (openChoices == 0 && !hasDirective && !code.repeats[statement.begin])
        sure.insert(&statement);
      if (code.hasJump(statement, {"return"}))
        return;
    }
  }

  /// Its right side must go up to the `;`. That is not so in `$$.a = 1, $$.b = 2;`.
  bool isWholeStatement(const Reference& target) const {
    const CppStatement& statement = tokens.outermostAt(target.begin);
    return statement.begin == target.begin && tokens.text(statement.end - 1) == ";" &&
           llvm::none_of(code.commasIn(target.end, statement.end),
                         [&](size_t comma) { return !isInAngles(target.end, comma); });
  }
  /// As in `std::is_same_v<A, B>`, which no bracket follows.
  bool isInAngles(size_t begin, size_t comma) const {
    int open = 0;
    for (size_t i = begin; i < comma; i = code.next(i))
      open += (code.text(i) == "<" && code.isFreeName(i - 1)) - (code.text(i) == ">");
    return open > 0 && code.text(comma + 1) != "$";
  }

  Fragment::Form formOf(const Reference& target, size_t semicolon) const {
    size_t value = target.end + 1;
    if (tokens.text(value) == "{" && code.next(value) == semicolon)
      return Fragment::Form::List;
    const TypeFacts& type = surroundings.factsOf(variableOf(target).attribute);
    return type.isScalar() || type.isReference ? Fragment::Form::Cast : Fragment::Form::Any;
  }

  /// The first mention of a variable decides whether its old value is needed.
  void noteAssignment(const Reference& target) {
    Access& access = usage.accesses[target.access];
    // One that replaces a value by a function of itself defines nothing, and so need not be sure.
    bool isPlain = isWholeStatement(target) &&
                   (sure.contains(&tokens.outermostAt(target.begin)) || readsTarget(target));
    if (!access.reads && !access.writes) {
      Variable::Kind kind = variableOf(target).kind;
      access.reads =
          readsTarget(target) || kind == Variable::Kind::Given || kind == Variable::Kind::Collected;
      access.isConditional = !isPlain && !access.reads;
    }
    access.writes = true;
    usage.targets.push_back(target.begin);
    size_t semicolon = tokens.outermostAt(target.begin).end - 1;
    if (isPlain)
      usage.assignments.push_back(
          {target, semicolon, formOf(target, semicolon), readsTarget(target)});
  }

  bool isAssignedOnEveryBranch(unsigned access) const {
    Assignments assignments;
    for (const Reference& reference : mentions.references)
      if (reference.access == access)
        assignments[reference.begin] = isAssigned(reference);
    return assignsOnEveryBranch(tokens, assignments);
  }

  /// `$x.a += 1`, `++$x.a`, or a statement that starts with it, such as `$x.a.push_back(1);`.
  bool isUpdate(const Reference& reference) const {
    return startsLeaf(reference) || isVisiblyChanged({&code, reference.begin, reference.end});
  }

  /// Whether it reaches an object that other rules see: through a pointer that the rule inherits,
  /// or as an attribute of reference type.
  bool reachesSharedObject(const Reference& reference) const {
    const Variable& variable = variableOf(reference);
    bool isInherited = variable.kind == Variable::Kind::Given &&
                       equations.occurrences[variable.occurrence].isLeftSide();
    return (isInherited && tokens.text(reference.end) == "->") ||
           surroundings.factsOf(variable.attribute).isReference;
  }

  void noteReadOrUpdate(const Reference& reference) {
    Access& access = usage.accesses[reference.access];
    // After an assignment, it reads the statement's own value.
    access.reads |= !access.writes;
    if (!isUpdate(reference))
      return;
    if (reachesSharedObject(reference)) {
      usage.traits.isEffect = true;
    } else if (!isDereferenced(reference)) {
      access.writes = true;
      usage.targets.push_back(reference.begin);
    }
  }

  void noteReports() {
    Traits& traits = usage.traits;
    traits.reports = !mentions.reports.empty();
    traits.guards = llvm::any_of(mentions.reports, [](const ReportCall& call) {
      return call.kind == ReportCall::Kind::Require;
    });
    traits.mayStop =
        traits.guards || llvm::any_of(mentions.references, [](const Reference& reference) {
          return reference.kind == Reference::Kind::Number;
        });
    for (size_t i = tokens.begin(); i < tokens.end(); ++i)
      traits.guards |=
          code.text(i) == "throw" || (code.isFreeName(i) && code.text(i + 1) == "(" &&
                                      code.isOneOf(i, {"assert", "exit", "abort", "terminate"}));
  }

  /// A simple statement is an effect unless it works on an attribute or a local, or only reports.
  bool isEffect(const CppStatement& statement) const {
    if (statement.kind != CppStatement::Kind::Simple)
      return llvm::any_of(statement.children, [&](const auto& inner) { return isEffect(inner); });
    size_t first = statement.begin + tokens.isOneOf(statement.begin, {"++", "--"});
    llvm::ArrayRef<Reference> references = mentions.referencesIn(first, statement.end);
    bool isEquation = !references.empty() &&
                      references.front().kind == Reference::Kind::Attribute &&
                      (references.front().begin == first || isTied(references.front()));
    return !isEquation && statement.declared.empty() && !startsReport(tokens, statement.begin) &&
           !tokens.isOneOf(first, {"break", "continue", "return", "goto", "using", "[", ";"}) &&
           !tokens.isOwnLocal(first) && !mentions.localAt(first);
  }

  bool hasEffect() const {
    // What neither writes nor reports, such as `if (f()) {}`, can only be there for its effect.
    bool hasResult = !mentions.reports.empty() ||
                     llvm::any_of(usage.accesses, [](const Access& each) { return each.writes; });
    return !hasResult || llvm::any_of(tokens.group.statements,
                                      [&](const CppStatement& each) { return isEffect(each); });
  }

  const Equations& equations;
  const Surroundings& surroundings;
  const StatementTokens& tokens;
  const CppOutline& code;
  const Mentions& mentions;
  std::set<const CppStatement*> sure;
  Usage usage;
};

} // namespace

Usage findUsage(const Equations& equations, const Surroundings& surroundings,
                const StatementTokens& tokens, const Mentions& mentions) {
  return UsageFinder(equations, surroundings, tokens, mentions).run();
}

} // namespace anoa
