#include "anoa/Automata/Words.h"

#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Format.h"

#include "llvm/Support/Unicode.h"

#include <algorithm>
#include <cassert>
#include <queue>

namespace anoa {
namespace {

struct SampleByte {
  uint32_t byte = 0;
  uint64_t cost = 0;
};

SampleByte mostReadable(LetterRange bytes) {
  // The cost of a text counts its unprintable bytes, then its bytes, then the ranks that this gives
  // them.
  constexpr uint64_t Unprintable = uint64_t{1} << 44;
  constexpr uint64_t Length = uint64_t{1} << 24;
  constexpr LetterRange Preferred[] = {{'a', 'z'},   {'1', '9'},   {'A', 'Z'},   {'0', '0'},
                                       {'!', '~'},   {' ', ' '},   {'\n', '\n'}, {'\t', '\t'},
                                       {0xA1, 0xFF}, {0x80, 0xA0}, {1, 0x7F}};
  uint64_t rank = 0;
  for (LetterRange preferred : Preferred) {
    uint32_t byte = std::max(preferred.low, bytes.low);
    if (byte <= std::min(preferred.high, bytes.high))
      return {byte, (byte < ' ' || byte > '~' ? Unprintable : 0) + Length + rank};
    ++rank;
  }
  return {bytes.low, Unprintable + Length + rank};
}

} // namespace

std::optional<uint32_t> step(const Dfa& dfa, uint32_t state, uint32_t letter) {
  const std::vector<LetterArc>& arcs = dfa.states[state].arcs;
  auto arc = std::ranges::lower_bound(arcs, letter, {},
                                      [](const LetterArc& each) { return each.letters.high; });
  if (arc == arcs.end() || arc->letters.low > letter)
    return std::nullopt;
  return arc->target;
}

std::optional<Match> longestMatch(const Dfa& dfa, uint32_t state, llvm::StringRef text) {
  std::optional<Match> match;
  std::optional<uint32_t> current = state;
  for (size_t length = 0; current; ++length) {
    if (uint32_t tag = dfa.states[*current].tag; tag != NotFinal)
      match = {tag, length};
    if (length == text.size())
      break;
    current = step(dfa, *current, text.bytes_begin()[length]);
  }
  return match;
}

SampleTexts::SampleTexts(const Dfa& dfa, llvm::ArrayRef<uint32_t> starts)
    : arrivals(dfa.states.size()) {
  // Dijkstra's algorithm.
  using Candidate = std::pair<uint64_t, uint32_t>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
  std::vector<uint64_t> costs(dfa.states.size(), UINT64_MAX);
  auto offer = [&](uint32_t state, uint64_t cost, Arrival last) {
    if (cost >= costs[state])
      return;
    costs[state] = cost;
    arrivals[state] = last;
    queue.emplace(cost, state);
  };
  for (uint32_t start : starts)
    offer(start, 0, {});
  while (!queue.empty()) {
    auto [cost, state] = queue.top();
    queue.pop();
    if (cost > costs[state])
      continue;
    order.push_back(state);
    for (const LetterArc& arc : dfa.states[state].arcs) {
      SampleByte sample = mostReadable(arc.letters);
      offer(arc.target, cost + sample.cost, {state, static_cast<char>(sample.byte)});
    }
  }
}

std::string SampleTexts::textOf(uint32_t state) const {
  assert(state < arrivals.size() && "the state is one of this DFA");
  std::string text;
  for (; arrivals[state].from; state = *arrivals[state].from)
    text += arrivals[state].byte;
  std::ranges::reverse(text);
  return text;
}

std::string quoteSample(llvm::StringRef text) {
  constexpr size_t MaxShown = 60;
  constexpr llvm::StringRef Special = "\"\\\n\r\t";
  std::string quoted = "\"";
  while (!text.empty() && quoted.size() <= MaxShown) {
    llvm::StringRef before = text;
    std::optional<uint32_t> codePoint = takeCodePoint(text);
    llvm::StringRef character = before.drop_back(text.size());
    if (size_t special = Special.find(character); special != llvm::StringRef::npos)
      quoted += {'\\', "\"\\nrt"[special]};
    else if (codePoint && llvm::sys::unicode::isPrintable(static_cast<int>(*codePoint)))
      quoted += character;
    else if (character.size() > 1)
      quoted += fmt::format("\\u{{{:X}}}", *codePoint);
    else
      quoted += fmt::format("\\x{:02X}", character.bytes_begin()[0]);
  }
  return quoted + (text.empty() ? "\"" : "\"...");
}

} // namespace anoa
