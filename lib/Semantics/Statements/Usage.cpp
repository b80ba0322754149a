#include "Usage.h"

namespace anoa {
namespace {

class UsageFinder {
public:
  UsageFinder(const Grammar& grammar, const Equations& equations, const StatementTokens& tokens,
              const Mentions& mentions)
      : grammar(grammar), equations(equations), tokens(tokens), mentions(mentions) {}

  Usage run(const SharedNames& shared) {
    // The text of a match can only be read.
    for (VariableId variable : mentions.variables)
      usage.accesses.push_back(
          {.variable = variable, .reads = !equations.variables[variable].attribute});
    for (const Reference& reference : mentions.references) {
      if (reference.kind != Reference::Kind::Attribute)
        continue;
      if (isAssigned(reference))
        noteAssignment(reference);
      else
        noteReadOrUpdate(reference);
    }
    for (const Reference& reference : mentions.references)
      usage.accesses[reference.access].isMovable |= mayMove(reference);
    noteReports();
    usage.traits.isEffect |= hasEffect();
    noteFreeNames(shared);
    return std::move(usage);
  }

private:
  // Reads and writes.

  bool isDereferenced(const Reference& reference) const {
    return tokens.previous(reference.begin) == "*";
  }
  bool isAssigned(const Reference& reference) const {
    return tokens.text(reference.end) == "=" && !isDereferenced(reference);
  }
  bool startsLeaf(const Reference& reference) const {
    const CppLeaf* leaf = tokens.leafOf(reference.begin);
    return leaf && leaf->begin == reference.begin;
  }
  llvm::ArrayRef<Reference> rightSideOf(const Reference& target) const {
    const CppLeaf* leaf = tokens.leafOf(target.begin);
    return mentions.referencesIn(target.end, leaf ? leaf->end : tokens.end());
  }

  bool hasDirective() const {
    return llvm::any_of(llvm::seq(tokens.begin(), tokens.end()), [&](size_t i) {
      return tokens.outline.tokens[i].kind == CodeToken::Kind::Preprocessor;
    });
  }

  /// Whether the assignment always runs, and its right side goes up to the `;`. That is not so in
  /// `$$.a = 1, $$.b = 2;`.
  bool isPlainAssignment(const Reference& target) const {
    bool isInList = llvm::any_of(rightSideOf(target), [&](const Reference& other) {
      return tokens.previous(other.begin) == "," && tokens.text(other.end) == "=";
    });
    return startsLeaf(target) && tokens.leafOf(target.begin)->isTopLevel && !isInList &&
           !hasDirective();
  }

  /// The first mention of a variable decides whether its old value is needed.
  void noteAssignment(const Reference& target) {
    Access& access = usage.accesses[target.access];
    bool isFirstMention = !access.reads && !access.writes;
    access.writes = true;
    if (!isFirstMention)
      return;
    bool readsItself = llvm::any_of(
        rightSideOf(target), [&](const Reference& other) { return other.access == target.access; });
    access.reads =
        readsItself || equations.variables[access.variable].kind == Variable::Kind::Given;
    if (!isPlainAssignment(target)) {
      access.isConditional = !access.reads;
      return;
    }
    size_t value = target.end + 1;
    size_t semicolon = tokens.leafOf(target.begin)->end - 1;
    bool isBraced = tokens.text(value) == "{" && tokens.outline.closing(value) + 1 == semicolon;
    usage.assignments.push_back({target, semicolon, isBraced});
  }

  /// `$x.a += 1`, `++$x.a`, or a statement that starts with it, such as `$x.a.push_back(1);`.
  bool looksLikeUpdate(const Reference& reference) const {
    return startsLeaf(reference) || tokens.followsOneOf(reference.begin, {"++", "--"}) ||
           tokens.isOneOf(reference.end, {"++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=",
                                          "^=", "<<=", ">>="});
  }

  /// Whether it reaches an object that other rules see: through a pointer that the rule inherits,
  /// or as an attribute of reference type.
  bool reachesSharedObject(const Reference& reference) const {
    const Variable& variable = equations.variables[mentions.variables[reference.access]];
    bool isInherited = variable.kind == Variable::Kind::Given &&
                       equations.occurrences[variable.occurrence].isLeftSide();
    llvm::StringRef type = grammar.attributes[variable.attribute].type.text;
    return (isInherited && tokens.text(reference.end) == "->") || type.rtrim().ends_with("&");
  }

  void noteReadOrUpdate(const Reference& reference) {
    Access& access = usage.accesses[reference.access];
    // After an assignment, it reads the statement's own value.
    access.reads |= !access.writes;
    if (!looksLikeUpdate(reference))
      return;
    if (reachesSharedObject(reference))
      usage.traits.isEffect = true;
    else if (!isDereferenced(reference))
      access.writes = true;
  }

  // Moves.

  /// Whether the statement starts with a plain assignment to the variable of `access`.
  bool startsByAssigning(unsigned access) const {
    return llvm::any_of(usage.assignments, [&](const PlainAssignment& assignment) {
      return assignment.target.begin == tokens.begin() && assignment.target.access == access;
    });
  }

  /// `&$x.a`, `*$x.a`, `$x.a->m`, `$x.a[i]` and `T& r = $x.a`.
  bool needsLvalue(const Reference& reference) const {
    const CppLeaf* leaf = tokens.leafOf(reference.begin);
    bool bindsReference = leaf && leaf->isDeclaration && tokens.previous(reference.begin) == "=" &&
                          tokens.previous(reference.begin - 2) == "&";
    return bindsReference || tokens.followsOneOf(reference.begin, {"&", "*"}) ||
           tokens.isOneOf(reference.end, {"->", "["});
  }

  /// Only the one read of a variable may move it. That includes the read in `$$.v = f($$.v);`.
  bool mayMove(const Reference& reference) const {
    const Access& access = usage.accesses[reference.access];
    if (reference.kind != Reference::Kind::Attribute || !access.reads)
      return false;
    if (access.writes &&
        (!startsByAssigning(reference.access) || reference.begin == tokens.begin()))
      return false;
    size_t afterTarget = tokens.begin() + (access.writes ? 1 : 0);
    size_t reads =
        llvm::count_if(mentions.referencesIn(afterTarget, tokens.end()),
                       [&](const Reference& other) { return other.access == reference.access; });
    return reads == 1 && !needsLvalue(reference) && !tokens.outline.repeats[reference.begin];
  }

  // Traits.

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
  }

  /// A simple statement is an effect unless it works on an attribute or a local, or only reports.
  bool isEffect(const CppLeaf& leaf) const {
    size_t first = leaf.begin + (tokens.isOneOf(leaf.begin, {"++", "--"}) ? 1 : 0);
    llvm::ArrayRef<Reference> start = mentions.referencesIn(first, first + 1);
    bool isEquation = !start.empty() && start.front().kind == Reference::Kind::Attribute;
    return !isEquation && !leaf.isDeclaration && !startsReport(tokens, leaf.begin) &&
           !tokens.isOneOf(first, {"break", "continue", "["}) &&
           !tokens.outline.locals.contains(tokens.text(first));
  }

  bool hasEffect() const {
    // What neither writes nor reports, such as `if (f()) {}`, can only be there for its effect.
    bool hasResult = !mentions.reports.empty() ||
                     llvm::any_of(usage.accesses, [](const Access& each) { return each.writes; });
    return !hasResult ||
           llvm::any_of(tokens.group.leaves, [&](const CppLeaf& leaf) { return isEffect(leaf); });
  }

  void noteFreeNames(const SharedNames& shared) {
    llvm::ArrayRef<CodeToken> all = tokens.outline.tokens;
    for (const auto& entry : freeNames(all.slice(tokens.begin(), tokens.end() - tokens.begin()))) {
      llvm::StringRef name = entry.getKey();
      if (tokens.outline.locals.contains(name) ||
          llvm::is_contained({"check", "require", "warning"}, name))
        continue;
      usage.traits.usesState = true;
      usage.traits.usesParameter |= shared.parameters.contains(name);
      usage.traits.feedsScanner |= shared.scanner.contains(name);
    }
  }

  const Grammar& grammar;
  const Equations& equations;
  const StatementTokens& tokens;
  const Mentions& mentions;
  Usage usage;
};

} // namespace

Usage findUsage(const Grammar& grammar, const Equations& equations, const SharedNames& shared,
                const StatementTokens& tokens, const Mentions& mentions) {
  return UsageFinder(grammar, equations, tokens, mentions).run(shared);
}

} // namespace anoa
