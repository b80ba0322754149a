// A match function is the automaton's goto graph with three things added: comparisons with the
// cursor's limit, one comparison for each chain of single bytes, and what to do where no jump fits.
//
// Why it may read without a test for the end of the input
//
// Call a position safe if `Cursor::margin` bytes can be read from it. The function starts at a safe
// position, and every position below the cursor's limit is safe. Let the *distance* be how far the
// function has gone since the last position that it knew to be safe.
//
//  - A jump adds 1 to the distance.
//  - A block that checks the limit does so before it reads, and goes on at distance 0.
//  - A loop reads 16 bytes. It stops among them, or else checks the limit before it reads 16 more.
//    So it adds less than 16, however long the run is.
//  - A text is read where the blocks that it replaces would have read, and none of those checks.
//
// `placeLimitChecks` puts a check on every cycle, so distances are bounded, and on each block that
// could be entered at a distance above `MostDistance`. A block therefore reads nothing further than
// `MostDistance` + 16 from a safe position, which is within the margin. A keyword lookup reads the
// match, and eight bytes from the start. `readAhead` works the bound out again from the finished
// blocks, and the result is asserted.
//
// In the padded copy of the input's last bytes the limit is out of reach. There the first NUL stops
// the function, since no jump, loop or text takes one, and a margin of NULs follows.
#include "MatchFunction.h"

#include "anoa/Automata/GotoGraph.h"
#include "anoa/Automata/Words.h"
#include "anoa/rt/scan/cursor.h"

#include <algorithm>
#include <cassert>

namespace anoa {
namespace {

/// Beyond this many states, bytes past ASCII are left to the tables: they come from a Unicode
/// class.
constexpr size_t MostStatesWithUnicode = 64;
/// Beyond this many, the rest of the automaton is.
constexpr size_t MostDirectStates = 300;
constexpr size_t MostInlinedStates = 14;
/// With more cases than this, a block is a switch.
constexpr size_t MostTests = 4;

/// What `rt::Bytes::skip` reads at a time.
constexpr size_t VectorBytes = 16;
constexpr size_t MostDistance = 44;
static_assert(MostDistance + VectorBytes < rt::Cursor::margin);

GotoGraph gotoGraphOf(const Grammar& grammar, const Dfa& dfa, const MatchFunction& function) {
  GotoRequest request;
  request.starts = {dfa.starts[function.mode.index()]};
  request.firstBytes = function.firstBytes;
  request.isWanted = [&](uint32_t tag) { return function.wanted.contains(PatternId(tag)); };
  request.needsTables = [&](uint32_t tag) {
    const PatternContext& context = grammar.patterns[PatternId(tag)].context;
    return context.start != PatternContext::Start::Anywhere || context.delimited;
  };
  request.mostBlocks = MostDirectStates;
  GotoGraph graph = buildGotoGraph(dfa, request);
  if (graph.blocks.size() <= MostStatesWithUnicode)
    return graph;
  request.jumpBytes = bytesOf({0, 0x7F});
  return buildGotoGraph(dfa, request);
}

/// For each block, a text that leads there.
SampleTexts examplesOf(const GotoGraph& graph) {
  Dfa jumps;
  for (const GotoGraph::Block& block : graph.blocks) {
    std::vector<LetterArc>& arcs = jumps.states.emplace_back().arcs;
    for (const GotoGraph::Jump& jump : block.jumps)
      for (LetterRange range : rangesOf(jump.bytes))
        arcs.push_back({range, jump.target});
    std::ranges::sort(arcs, {}, &LetterArc::letters);
  }
  return {jumps, graph.entries};
}

class BlockPlanner {
public:
  BlockPlanner(const Grammar& grammar, const Dfa& dfa, const GotoGraph& graph,
               const MatchFunction& function)
      : grammar(grammar), dfa(dfa), graph(graph), function(function), facts(graph.blocks.size()) {
    searchDepthFirst(0);
    placeLimitChecks();
    findPossibleBackups();
  }

  std::map<uint32_t, MatchBlock> plan() {
    std::map<uint32_t, MatchBlock> blocks;
    SampleTexts examples = examplesOf(graph);
    for (uint32_t index = 0; index < facts.size(); ++index) {
      if (facts[index].isWithinText)
        continue;
      MatchBlock& block = blocks[index];
      block.example = examples.textOf(index);
      block.checksLimit = facts[index].checksLimit;
      block.loop = graph.blocks[index].loop;
      block.possible = (index == 0 ? function.firstBytes : ~ByteSet()) & ~block.loop;
      if (index == 0 || !planText(index, block))
        planCases(index, block);
    }
    return blocks;
  }

private:
  using Exit = MatchExit::Kind;

  /// About a block of the graph.
  struct Facts {
    enum class Search { Unseen, Open, Done } search = Search::Unseen;
    unsigned waysIn = 0;
    /// It is the target of a back edge.
    bool headsCycle = false;
    bool checksLimit = false;
    /// A wanted match may have ended here or earlier, or the text so far may be of any length. If
    /// the function fails later on, the tables must back up to that match, or remember the failure
    /// so that scanning stays linear.
    bool mayBackUp = false;
    bool isWithinText = false;
  };

  uint32_t tagOf(uint32_t index) const { return dfa.states[graph.blocks[index].state].tag; }
  bool isWanted(uint32_t index) const {
    return tagOf(index) != NotFinal && function.wanted.contains(PatternId(tagOf(index)));
  }

  /// Every cycle has a back edge, and its check goes there: most tokens never get so far. The depth
  /// is at most MostDirectStates.
  void searchDepthFirst(uint32_t index) {
    facts[index].search = Facts::Search::Open;
    for (const GotoGraph::Jump& jump : graph.blocks[index].jumps) {
      Facts& target = facts[jump.target];
      ++target.waysIn;
      if (target.search == Facts::Search::Unseen)
        searchDepthFirst(jump.target);
      else if (target.search == Facts::Search::Open)
        facts[index].checksLimit = target.headsCycle = true;
    }
    facts[index].search = Facts::Search::Done;
    postorder.push_back(index);
  }

  /// In reverse postorder a block comes after all that jump to it, apart from back edges.
  void placeLimitChecks() {
    // The source of a back edge checks, may loop, and jumps.
    constexpr size_t AfterBackEdge = VectorBytes + 1;
    std::vector<size_t> onEntry(facts.size());
    for (uint32_t index : llvm::reverse(postorder)) {
      size_t distance = std::max(onEntry[index], facts[index].headsCycle ? AfterBackEdge : 0);
      facts[index].checksLimit |= distance > MostDistance;
      if (facts[index].checksLimit)
        distance = 0;
      if (graph.blocks[index].loop.any())
        distance += VectorBytes;
      for (const GotoGraph::Jump& jump : graph.blocks[index].jumps)
        onEntry[jump.target] = std::max(onEntry[jump.target], distance + 1);
    }
  }

  void findPossibleBackups() {
    for (uint32_t index : llvm::reverse(postorder)) {
      Facts& own = facts[index];
      own.mayBackUp |= own.headsCycle || graph.blocks[index].loop.any() || isWanted(index);
      for (const GotoGraph::Jump& jump : graph.blocks[index].jumps)
        facts[jump.target].mayBackUp |= own.mayBackUp;
    }
  }

  bool needsOneByte(uint32_t index) const {
    const GotoGraph::Block& block = graph.blocks[index];
    return tagOf(index) == NotFinal && dfa.states[block.state].arcs.size() == 1 &&
           block.jumps.size() == 1 && block.jumps.front().bytes.count() == 1 &&
           block.toTables.none();
  }

  /// Follows the chain of single bytes from `first`, as far as nothing else needs its blocks.
  bool planText(uint32_t first, MatchBlock& block) {
    auto canVanish = [&](uint32_t index) {
      return index > first && facts[index].waysIn == 1 && !facts[index].checksLimit;
    };
    std::string text;
    uint32_t next = first;
    while (needsOneByte(next) && (text.empty() || canVanish(next))) {
      facts[next].isWithinText = !text.empty();
      const GotoGraph::Jump& jump = graph.blocks[next].jumps.front();
      text += static_cast<char>(elementsOf(jump.bytes).front());
      next = jump.target;
    }
    if (text.size() < 2)
      return false;
    block.text = std::move(text);
    block.otherwise = {Exit::Jump, next, {}};
    return true;
  }

  /// The pattern that `state` accepts before `byte`; none if there is none, or if it takes more
  /// than that byte to tell.
  PatternId winnerBefore(const Dfa::State& state, unsigned byte) const {
    for (uint32_t tag : state.tags()) {
      const auto& lookahead = grammar.patterns[PatternId(tag)].context.lookahead;
      if (!lookahead)
        return PatternId(tag);
      const Dfa& automaton = lookahead->automaton;
      std::optional<uint32_t> after = automaton.starts.front();
      if (automaton.states[*after].tag != PatternContext::Lookahead::Fits)
        after = step(automaton, *after, byte);
      if (after && automaton.states[*after].tag != PatternContext::Lookahead::Fits)
        break;
      if (after.has_value() != lookahead->isNegative)
        return PatternId(tag);
    }
    return {};
  }

  /// The byte that ends a match mostly settles its lookahead too. A NUL may be the end of the
  /// input.
  void planLookahead(const Dfa::State& state, MatchBlock& block) const {
    ByteSet endings = bytesOf({1, 0xFF});
    for (const LetterArc& arc : state.arcs)
      endings &= ~bytesOf(arc.letters);
    std::map<PatternId, ByteSet> accepted;
    ByteSet rejected;
    for (unsigned byte : elementsOf(endings))
      if (PatternId winner = winnerBefore(state, byte))
        (function.wanted.contains(winner) ? accepted[winner] : rejected).set(byte);
    for (const auto& [pattern, bytes] : accepted)
      block.cases.push_back({bytes, {Exit::Accept, 0, pattern}});
    if (rejected.any())
      block.cases.push_back({rejected, {Exit::Reject, 0, {}}});
  }

  void planCases(uint32_t index, MatchBlock& block) const {
    const GotoGraph::Block& from = graph.blocks[index];
    for (const GotoGraph::Jump& jump : from.jumps)
      block.cases.push_back({jump.bytes, {Exit::Jump, jump.target, {}}});

    // In a state that is not final, every other byte is for the tables.
    if (dfa.states[from.state].isConditional()) {
      planLookahead(dfa.states[from.state], block);
    } else if (tagOf(index) != NotFinal) {
      ByteSet toTables = from.toTables;
      if (facts[index].mayBackUp)
        toTables |= from.continuesUnwanted;
      if (isWanted(index) && from.completesUnwanted.any())
        block.cases.push_back({from.completesUnwanted, {Exit::Reject, 0, {}}});
      if (toTables.any())
        block.cases.push_back({toTables, {Exit::UseTables, 0, {}}});
      block.otherwise = isWanted(index) ? MatchExit{Exit::Accept, 0, PatternId(tagOf(index))}
                                        : MatchExit{Exit::Reject, 0, {}};
    }
    block.usesSwitch = block.cases.size() > MostTests;
  }

  const Grammar& grammar;
  const Dfa& dfa;
  const GotoGraph& graph;
  const MatchFunction& function;
  std::vector<Facts> facts;
  std::vector<uint32_t> postorder;
};

[[maybe_unused]] bool stopsAtNul(const MatchFunction& function) {
  return llvm::none_of(llvm::make_second_range(function.blocks), [](const MatchBlock& block) {
    return block.loop[0] || llvm::is_contained(block.text, '\0') ||
           llvm::any_of(block.cases, [](const MatchBlock::Case& each) {
             return each.bytes[0] && each.exit.kind == MatchExit::Kind::Jump;
           });
  });
}

} // namespace

size_t readAhead(const MatchFunction& function) {
  size_t furthest = 0;
  // The greatest distance at which each block is entered. It only grows, up to the margin.
  std::map<uint32_t, size_t> onEntry{{0, 0}};
  for (std::vector<uint32_t> work{0}; !work.empty() && furthest <= rt::Cursor::margin;) {
    const MatchBlock& block = function.blocks.at(work.back());
    size_t distance = block.checksLimit ? 0 : onEntry[work.back()];
    work.pop_back();
    if (block.loop.any())
      distance += VectorBytes - 1;
    distance += std::max<size_t>(block.text.size(), 1);
    furthest = std::max(furthest, distance);
    auto follow = [&](const MatchExit& exit) {
      if (exit.kind == MatchExit::Kind::Jump && distance > onEntry[exit.block]) {
        onEntry[exit.block] = distance;
        work.push_back(exit.block);
      }
    };
    for (const MatchBlock::Case& each : block.cases)
      follow(each.exit);
    follow(block.otherwise);
  }
  return furthest;
}

MatchFunction planMatchFunction(const Grammar& grammar, const Dfa& dfa, MatchFunction function,
                                bool mayInline) {
  GotoGraph graph = gotoGraphOf(grammar, dfa, function);
  function.blocks = BlockPlanner(grammar, dfa, graph, function).plan();
  function.isInlined = mayInline && graph.blocks.size() <= MostInlinedStates;
  assert(readAhead(function) <= rt::Cursor::margin && "unchecked reads stay within the margin");
  assert(stopsAtNul(function) && "the padding after the input stops every match");
  return function;
}

} // namespace anoa
