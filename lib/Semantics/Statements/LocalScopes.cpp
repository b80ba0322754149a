#include "LocalScopes.h"

namespace anoa {
namespace {

class ScopeWalker {
public:
  ScopeWalker(const Grammar& grammar, const BlockOutlines& outlines,
              const Surroundings& surroundings)
      : grammar(grammar), outlines(outlines), surroundings(surroundings) {}

  void walk(ExprId id) {
    const Expr& expr = grammar.exprs[id];
    if (auto outline = outlines.find(id); outline != outlines.end())
      return visitBlock(id, outline->second);
    size_t outer = visible.size();
    path.push_back(0);
    for (ExprId child : expr.children) {
      walk(child);
      ++path.back();
      if (expr.kind != Expr::Kind::Sequence)
        leave(outer);
    }
    path.pop_back();
    leave(outer);
  }

  LastingLocals lasting;

private:
  struct Declared {
    ExprId block;
    const CppOutline* code;
    const CppStatement* statement;
    size_t name;
    /// The index into `path` of its sequence.
    size_t depth;
    std::optional<size_t> lastItem;
  };

  /// `int time = 0;` does not make a later `time(nullptr)` its use.
  static bool mayBeCalled(const Declared& local) {
    return llvm::any_of(llvm::seq(local.statement->begin, local.statement->end), [&](size_t i) {
      return local.code->isOneOf(i, {"auto", "function", "using", "typedef"}) ||
             (i < local.name && local.code->isFreeName(i) && !local.code->isInStd(i) &&
              !local.code->text(i).ends_with("_t"));
    });
  }

  void visitBlock(ExprId block, const CppOutline& code) {
    for (size_t i = 0; i < code.size() && !visible.empty(); ++i) {
      if (!code.comesFromOutside(i, 0) || surroundings.find(code.text(i)))
        continue;
      auto local = llvm::find_if(llvm::reverse(visible), [&](const Declared& each) {
        return each.code->text(each.name) == code.text(i);
      });
      if (local != visible.rend() && (code.text(i + 1) != "(" || mayBeCalled(*local)))
        local->lastItem = path[local->depth];
    }
    for (const CppStatement& statement : code.statements)
      for (size_t name : statement.declared)
        visible.push_back({block, &code, &statement, name, path.size() - 1, std::nullopt});
  }

  static bool mentions(const Declared& user, const Declared& used) {
    return llvm::any_of(llvm::seq(user.statement->begin, user.statement->end), [&](size_t i) {
      return user.code->isFreeName(i) && user.code->text(i) == used.code->text(used.name);
    });
  }

  /// A local may refer to those that its declaration names, so they last as long.
  void leave(size_t outer) {
    for (; visible.size() > outer; visible.pop_back()) {
      const Declared& local = visible.back();
      if (!local.lastItem)
        continue;
      lasting[local.block][local.name] = *local.lastItem;
      for (Declared& earlier : llvm::MutableArrayRef(visible).drop_back())
        if (earlier.depth == local.depth && (earlier.lastItem || earlier.block == local.block) &&
            mentions(local, earlier))
          earlier.lastItem = std::max(earlier.lastItem, local.lastItem);
    }
  }

  const Grammar& grammar;
  const BlockOutlines& outlines;
  const Surroundings& surroundings;
  std::vector<Declared> visible;
  /// For each expression around the block at hand, the index of the child that holds it.
  std::vector<size_t> path;
};

} // namespace

LastingLocals findLastingLocals(const Grammar& grammar, const Rule& rule,
                                const BlockOutlines& outlines, const Surroundings& surroundings) {
  ScopeWalker walker(grammar, outlines, surroundings);
  if (rule.body && outlines.size() > 1)
    walker.walk(rule.body);
  return std::move(walker.lasting);
}

} // namespace anoa
