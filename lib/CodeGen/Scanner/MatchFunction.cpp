#include "MatchFunction.h"

#include "anoa/rt/scan/cursor.h"

#include "llvm/ADT/MapVector.h"

#include <map>

namespace anoa {
namespace {

/// Beyond this many states, bytes past ASCII are left to the tables: they come from a Unicode
/// class.
constexpr size_t MostStatesWithUnicode = 64;
/// Beyond this many, the rest of the automaton is.
constexpr size_t MostDirectStates = 300;
constexpr unsigned VectorBytes = 16;
/// How far the code may go from a position that it has compared with the limit.
constexpr unsigned Reach = rt::Cursor::margin - VectorBytes - 4;

class MatchWriter {
public:
  MatchWriter(const Dfa& dfa, const MatchRequest& request) : dfa(dfa), request(request) {
    findUseful();
    if (collect(~ByteSet()) > MostStatesWithUnicode)
      collect(bytesOf({0, 0x7F}));
    placeChecks();
  }

  size_t write(CodeWriter& out) {
    out.line("Ptr q = p;");
    for (size_t index = 0; index < nodes.size(); ++index)
      if (!nodes[index].isAbsorbed)
        writeNode(out, index);
    if (usesTables) {
      out.label("hard");
      out.line("return match_slowly(p, {});", request.mode);
    }
    return nodes.size();
  }

private:
  struct Node {
    uint32_t state = 0;
    ByteSet loop;
    std::vector<std::pair<size_t, ByteSet>> moves;
    /// Bytes that lead on only to matches that are not wanted, and whether they complete one.
    ByteSet completesOther;
    ByteSet continuesOther;
    /// Bytes that are left to the tables.
    ByteSet hard;
    unsigned entries = 0;
    bool checksLimit = false;
    bool headsCycle = false;
    /// A wanted match, or a loop, may lie behind: giving up here needs the tables.
    bool hasPast = false;
    /// Is compared as part of a text by the node before it.
    bool isAbsorbed = false;
  };

  bool isWanted(uint32_t state) const {
    uint32_t tag = dfa.states[state].tag;
    return tag != NotFinal && !request.kinds[tag].empty();
  }

  void findUseful() {
    std::vector<std::vector<uint32_t>> sources(dfa.states.size());
    std::vector<uint32_t> work;
    useful.resize(dfa.states.size());
    for (uint32_t state = 0; state < dfa.states.size(); ++state) {
      for (const LetterArc& arc : dfa.states[state].arcs)
        sources[arc.target].push_back(state);
      useful[state] = isWanted(state);
      if (useful[state])
        work.push_back(state);
    }
    for (size_t next = 0; next < work.size(); ++next)
      for (uint32_t source : sources[work[next]])
        if (!useful[source]) {
          useful[source] = true;
          work.push_back(source);
        }
  }

  /// Node 0 stands for the start state on the first byte only.
  size_t collect(const ByteSet& direct) {
    nodes.assign(1, {dfa.starts[request.mode]});
    std::map<uint32_t, size_t> numbers;
    for (size_t index = 0; index < nodes.size(); ++index) {
      Node node = nodes[index];
      ByteSet possible = index == 0 ? request.firstBytes : ~ByteSet();
      llvm::MapVector<uint32_t, ByteSet> targets;
      for (const LetterArc& arc : dfa.states[node.state].arcs)
        targets[arc.target] |= bytesOf(arc.letters) & possible;
      // A NUL may be the padding after the input.
      node.hard[0] = index == 0 && possible[0];
      for (auto [target, bytes] : targets) {
        node.hard[0] = node.hard[0] || bytes[0];
        bytes.reset(0);
        if (!useful[target]) {
          (dfa.states[target].tag != NotFinal ? node.completesOther : node.continuesOther) |= bytes;
        } else if (index != 0 && target == node.state) {
          node.loop = bytes;
        } else {
          bool hasRoom = numbers.contains(target) || nodes.size() < MostDirectStates;
          ByteSet taken = hasRoom ? bytes & direct : ByteSet();
          node.hard |= bytes & ~taken;
          if (taken.none())
            continue;
          auto [entry, isNew] = numbers.try_emplace(target, nodes.size());
          if (isNew)
            nodes.push_back({target});
          node.moves.emplace_back(entry->second, taken);
        }
      }
      nodes[index] = std::move(node);
    }
    return nodes.size();
  }

  void visit(size_t index, std::vector<char>& marks, std::vector<size_t>& finished) {
    marks[index] = 1;
    for (const auto& [target, bytes] : nodes[index].moves) {
      ++nodes[target].entries;
      if (marks[target] == 0)
        visit(target, marks, finished);
      else if (marks[target] == 1)
        nodes[index].checksLimit = nodes[target].headsCycle = nodes[target].hasPast = true;
    }
    marks[index] = 2;
    finished.push_back(index);
  }

  /// Every long path compares with the limit, and so does every cycle, at its end: most tokens
  /// never get there.
  void placeChecks() {
    std::vector<char> marks(nodes.size());
    std::vector<size_t> finished;
    visit(0, marks, finished);
    std::vector<unsigned> distance(nodes.size());
    for (size_t index : llvm::reverse(finished)) {
      Node& node = nodes[index];
      if (node.headsCycle)
        distance[index] = std::max(distance[index], VectorBytes + 1);
      node.checksLimit |= distance[index] > Reach;
      node.hasPast |= node.loop.any() || isWanted(node.state);
      unsigned after =
          (node.checksLimit ? 0 : distance[index]) + (node.loop.any() ? VectorBytes : 0);
      for (const auto& [target, bytes] : node.moves) {
        distance[target] = std::max(distance[target], after + 1);
        nodes[target].hasPast |= node.hasPast;
      }
    }
  }

  std::string giveUp() {
    usesTables = true;
    return "goto hard;";
  }
  static std::string other() { return "return {p, anoa::rt::no_match};"; }

  bool needsOneByte(const Node& node) const {
    const Dfa::State& state = dfa.states[node.state];
    return state.tag == NotFinal && state.arcs.size() == 1 && node.moves.size() == 1 &&
           node.moves.front().second.count() == 1 && node.hard.none();
  }

  /// A chain of single bytes, like the rest of `false`, is one comparison.
  bool writeText(CodeWriter& out, size_t index) {
    std::string text;
    size_t last = index;
    while (needsOneByte(nodes[last])) {
      auto [target, bytes] = nodes[last].moves.front();
      bool joins = nodes[last].entries > 1 || nodes[last].checksLimit || last < index;
      if (last != index && joins)
        break;
      nodes[last].isAbsorbed = last != index;
      text += static_cast<char>(elementsOf(bytes).front());
      last = target;
    }
    if (text.size() < 2)
      return false;
    out.line("if (ANOA_RARELY(std::memcmp(q, {}, {}) != 0)) {}", quoteForCpp(text), text.size(),
             giveUp());
    out.line("q += {};", text.size() - 1);
    out.line("goto state_{};", last);
    return true;
  }

  void writeNode(CodeWriter& out, size_t index) {
    const Node& node = nodes[index];
    if (index != 0) {
      out.label(fmt::format("state_{}", index));
      out.line("++q;");
    }
    if (node.checksLimit)
      out.line("if (ANOA_RARELY(q >= limit)) {}", giveUp());
    if (node.loop.any())
      out.line("if (!{}::skip(q, limit)) {}", bytesType(node.loop), giveUp());
    if (index != 0 && writeText(out, index))
      return;

    uint32_t tag = dfa.states[node.state].tag;
    std::string atEnd = isWanted(node.state) ? fmt::format("return {{q, {}}};", request.kinds[tag])
                        : tag != NotFinal    ? other()
                                             : giveUp();
    llvm::SmallVector<std::pair<std::string, ByteSet>, 4> cases;
    for (const auto& [target, bytes] : node.moves)
      cases.emplace_back(fmt::format("goto state_{};", target), bytes);
    ByteSet hard = node.hard | (node.hasPast ? node.continuesOther : ByteSet());
    ByteSet others = node.completesOther | (node.continuesOther & ~hard);
    // Where stopping means the tables anyway, they also settle what is not wanted.
    if (others.any() && tag != NotFinal && atEnd != other())
      cases.emplace_back(other(), others);
    if (hard.any() && tag != NotFinal)
      cases.emplace_back(giveUp(), hard);
    writeCases(out, cases, atEnd, (index == 0 ? request.firstBytes : ~ByteSet()) & ~node.loop);
  }

  static void writeCases(CodeWriter& out, llvm::ArrayRef<std::pair<std::string, ByteSet>> cases,
                         const std::string& otherwise, ByteSet possible) {
    if (cases.size() > 4) {
      out.open("switch (*q)");
      for (const auto& [code, bytes] : cases)
        out.line("{} {}", caseLabels(bytes), code);
      out.line("default: {}", otherwise);
      return out.close();
    }
    for (const auto& [code, bytes] : cases) {
      if ((possible & ~bytes).none())
        return out.lines(code);
      out.line("if ({}) {}", byteTest(bytes, "*q", possible), code);
      possible &= ~bytes;
    }
    out.lines(otherwise);
  }

  const Dfa& dfa;
  const MatchRequest& request;
  std::vector<bool> useful;
  std::vector<Node> nodes;
  bool usesTables = false;
};

} // namespace

size_t writeMatchBody(CodeWriter& out, const Dfa& dfa, const MatchRequest& request) {
  return MatchWriter(dfa, request).write(out);
}

} // namespace anoa
