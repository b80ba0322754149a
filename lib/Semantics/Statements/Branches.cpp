#include "Branches.h"

namespace anoa {
namespace {

/// What code does when it starts with the variable unassigned. The worst comes last.
enum class Outcome {
  Assigns,
  /// It may come to its end with the variable unassigned, or to a `break` or a `continue`.
  GoesOn,
  Breaks,
  Continues,
  /// It may read the variable, or leave the block.
  Fails
};

class BranchFollower {
public:
  BranchFollower(const StatementTokens& tokens, const Assignments& mentions)
      : tokens(tokens), code(tokens.outline), mentions(mentions) {}

  Outcome sequence(llvm::ArrayRef<CppStatement> statements) const {
    while (!statements.empty()) {
      Outcome outcome = code.directive(statements.front().begin).starts_with("if")
                            ? preprocessorChoice(statements)
                            : follow(takeFirst(statements));
      if (outcome != Outcome::GoesOn)
        return outcome;
    }
    return Outcome::GoesOn;
  }

private:
  static const CppStatement& takeFirst(llvm::ArrayRef<CppStatement>& statements) {
    return std::exchange(statements, statements.drop_front()).front();
  }

  /// Takes all from an `#if` to its `#endif`.
  Outcome preprocessorChoice(llvm::ArrayRef<CppStatement>& statements) const {
    Outcome worst = Outcome::Assigns;
    bool hasElse = false;
    takeFirst(statements);
    for (size_t length = 0, open = 0; length < statements.size(); ++length) {
      llvm::StringRef word = code.directive(statements[length].begin);
      if (word.starts_with("if") || (open > 0 && word == "endif")) {
        word == "endif" ? --open : ++open;
      } else if (open == 0 && (word == "endif" || word.starts_with("el"))) {
        worst = std::max(worst, sequence(statements.take_front(length)));
        statements = statements.drop_front(length + 1);
        if (word == "endif")
          return hasElse ? worst : std::max(worst, Outcome::GoesOn);
        hasElse |= word == "else";
        length = SIZE_MAX;
      }
    }
    return Outcome::Fails;
  }

  Outcome simple(const CppStatement& statement) const {
    Outcome outcome = Outcome::GoesOn;
    for (auto [at, assigns] : llvm::make_range(mentions.lower_bound(statement.begin),
                                               mentions.lower_bound(statement.end))) {
      if (!assigns)
        return Outcome::Fails;
      if (tokens.isAlwaysEvaluated(at))
        outcome = Outcome::Assigns;
    }
    size_t first = statement.begin;
    if (code.text(first) == "throw" ||
        (code.text(first) == "require" && code.text(first + 2) == "false" &&
         code.text(first + 3) == ","))
      return Outcome::Assigns;
    return code.isOneOf(first, {"return", "goto"}) ? Outcome::Fails
           : code.text(first) == "break"           ? Outcome::Breaks
           : code.text(first) == "continue"        ? Outcome::Continues
                                                   : outcome;
  }

  Outcome cases(const CppStatement& body) const {
    llvm::ArrayRef<CppStatement> inside = body.children;
    bool hasDefault = false;
    Outcome worst = Outcome::Assigns;
    // From the last label to the first, each of which may fall into the next.
    Outcome next = Outcome::GoesOn;
    for (size_t index = inside.size(); index-- > 0;) {
      if (inside[index].kind != CppStatement::Kind::Label)
        continue;
      hasDefault |= code.text(inside[index].begin) == "default";
      Outcome own = sequence(inside.drop_front(index));
      next = own == Outcome::GoesOn ? next : own;
      worst = std::max(worst, next);
      inside = inside.take_front(index);
    }
    return hasDefault ? worst : std::max(worst, Outcome::GoesOn);
  }

  bool readsInHead(const CppStatement& statement) const {
    return llvm::any_of(llvm::make_range(mentions.lower_bound(statement.begin),
                                         mentions.lower_bound(statement.end)),
                        [&](auto mention) {
                          return !mention.second &&
                                 &tokens.innermostAt(mention.first) == &statement;
                        });
  }

  Outcome follow(const CppStatement& statement) const {
    using Kind = CppStatement::Kind;
    if (statement.kind == Kind::Simple)
      return simple(statement);
    if (statement.kind == Kind::Compound)
      return sequence(statement.children);
    if (readsInHead(statement))
      return Outcome::Fails;
    bool alwaysEnters = statement.kind == Kind::Try || statement.kind == Kind::Do ||
                        statement.kind == Kind::Switch || statement.hasElse;
    Outcome worst = alwaysEnters ? Outcome::Assigns : Outcome::GoesOn;
    for (const CppStatement& inner : statement.children)
      worst = std::max(worst, statement.kind == Kind::Switch ? cases(inner) : follow(inner));
    bool isLoop = statement.kind == Kind::Loop || statement.kind == Kind::Do;
    bool isCaught = (worst == Outcome::Breaks && (isLoop || statement.kind == Kind::Switch)) ||
                    (worst == Outcome::Continues && isLoop);
    return isCaught ? Outcome::GoesOn : worst;
  }

  const StatementTokens& tokens;
  const CppOutline& code;
  const Assignments& mentions;
};

} // namespace

bool assignsOnEveryBranch(const StatementTokens& tokens, const Assignments& mentions) {
  return BranchFollower(tokens, mentions).sequence(tokens.group.statements) == Outcome::Assigns;
}

} // namespace anoa
