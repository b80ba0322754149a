#include "Traces.h"

#include "llvm/ADT/DenseSet.h"

namespace anoa::course {
namespace {

/// The moves that expand a node into its children, last first: one for a plain rule, and one for
/// each state on the way through a machine.
std::vector<size_t> movesOfNode(const Pda& pda, const Tree& tree, size_t node) {
  using enum Pda::StackSymbol::Kind;
  struct Way {
    Pda::Id top;
    size_t read;
    size_t move;
    size_t before;
  };
  std::vector<size_t> children = childrenOf(tree, node);
  std::vector<Way> ways{{symbolOf(tree, node).rule().index(), 0, 0, 0}};
  llvm::DenseSet<std::pair<Pda::Id, size_t>> seen;
  for (size_t way = 0; way < ways.size(); ++way) {
    for (size_t move : pda.symbols[ways[way].top].moves) {
      size_t read = ways[way].read;
      const std::vector<Pda::Id>& right = pda.moves[move].right;
      bool fits = llvm::all_of(right, [&](Pda::Id id) {
        const Pda::StackSymbol& one = pda.symbols[id];
        return one.kind == Output || one.kind == State ||
               (read < children.size() && one.symbol == symbolOf(tree, children[read++]));
      });
      bool goesOn = !right.empty() && pda.symbols[right.back()].kind == State;
      if (fits && goesOn && seen.insert({right.back(), read}).second)
        ways.push_back({right.back(), read, move, way});
      if (!fits || goesOn || read < children.size())
        continue;
      std::vector<size_t> moves{move};
      for (size_t back = way; back != 0; back = ways[back].before)
        moves.push_back(ways[back].move);
      return moves;
    }
  }
  return {};
}

class PdaTracer {
public:
  PdaTracer(const Grammar& grammar, const Pda& pda, Lexemes input, const Tree* tree,
            const TreeWalk& walk)
      : grammar(grammar), pda(pda), input(input), tree(tree), spell(grammar, NetEnd) {
    for (const TreeEvent& event : llvm::reverse(walk))
      if (event.kind == TreeEvent::Kind::Open)
        nodes.push_back(event.node);
      else if (event.kind == TreeEvent::Kind::Output)
        outputs.push_back(labelOf(grammar, *tree, event));
  }

  Section trace() && {
    bool writes = llvm::any_of(pda.symbols, [](auto& one) { return one.kind == Kind::Output; });
    if (writes)
      section.header.emplace_back("output");
    for (bool goesOn = true; goesOn;) {
      Row row{stackText(stack, [&](Pda::Id id) { return pda.symbols[id].name; }),
              remainingInput(input, at, grammar, spell)};
      std::optional<size_t> move = stack.empty() ? std::nullopt : choose();
      goesOn = move.has_value();
      if (move)
        row.emplace_back(fmt::format("({}) {}", *move + 1, pda.operation(pda.moves[*move])));
      else if (stack.empty() && tokenAt(input, at, grammar) == EndToken)
        row.emplace_back(fmt::format("({}) accept", pda.moves.size() + 1));
      else
        row.emplace_back("error");
      std::string written = move ? apply(pda.moves[*move]) : "";
      if (writes)
        row.emplace_back(std::move(written));
      section.rows.push_back(std::move(row));
    }
    return std::move(section);
  }

private:
  using Kind = Pda::StackSymbol::Kind;

  std::optional<size_t> choose() {
    const Pda::StackSymbol& top = pda.symbols[stack.back()];
    if (top.kind == Kind::Output)
      return top.moves.front();
    if (tree && top.kind == Kind::Rule) {
      llvm::append_range(planned, movesOfNode(pda, *tree, nodes.back()));
      nodes.pop_back();
    }
    if (tree && top.kind != Kind::Token) {
      assert(!planned.empty() && pda.moves[planned.back()].top == stack.back() &&
             "an accepted tree has the moves of each node");
      return planned.pop_back_val();
    }
    TokenId token = tokenAt(input, at, grammar);
    auto fitting = llvm::to_vector(llvm::make_filter_range(
        top.moves, [&](size_t move) { return token && pda.moves[move].guide.contains(token); }));
    if (fitting.size() > 1)
      section.remarks = {
          "Several moves fit at the last row, and none of them leads to acceptance."};
    return fitting.size() == 1 ? std::optional(fitting[0]) : std::nullopt;
  }

  /// Gives what it writes. With no tree, the text of `<$x>` is not known.
  std::string apply(const Pda::Move& move) {
    stack.pop_back();
    llvm::append_range(stack, llvm::reverse(llvm::ArrayRef(move.right).drop_front(move.done)));
    std::vector<std::string> written;
    for (Pda::Id id : llvm::ArrayRef(move.right).take_front(move.done))
      if (pda.symbols[id].kind == Kind::Token)
        at = std::min(at + 1, input.size() - 1);
      else
        written.push_back(outputs.empty() ? pda.symbols[id].name : outputs.pop_back_val());
    return llvm::join(written, " ");
  }

  const Grammar& grammar;
  const Pda& pda;
  Lexemes input;
  const Tree* tree;
  SymbolNames spell;

  Section section{"Pushdown automaton", {"stack", "input", "move"}};
  std::vector<Pda::Id> stack{pda.start};
  size_t at = 0;
  /// What the tree has yet to give, each with the next last.
  llvm::SmallVector<size_t> nodes;
  llvm::SmallVector<size_t> planned;
  llvm::SmallVector<std::string> outputs;
};

} // namespace

Section tracePda(const Grammar& grammar, const Pda& pda, Lexemes input, const Tree* tree,
                 const TreeWalk& walk) {
  return PdaTracer(grammar, pda, input, tree, walk).trace();
}

} // namespace anoa::course
