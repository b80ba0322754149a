#include "anoa/Automata/RegexOps.h"

#include "Lazy.h"
#include "Ordered.h"
#include "anoa/Automata/Letters.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"

#include <algorithm>
#include <cassert>

namespace anoa {
namespace {

RegexRef finishNode(Regex node) {
  node.depth = 0;
  node.hasLazy = node.isLazy;
  for (const RegexRef& child : node.children) {
    node.depth = std::max(node.depth, child->depth + 1);
    node.hasLazy |= child->hasLazy;
    node.isOrdered |= child->isOrdered;
    node.hasCall |= child->hasCall;
  }
  return std::make_shared<const Regex>(std::move(node));
}

RegexRef makeList(Regex::Kind kind, std::vector<RegexRef> children, Span span) {
  if (children.size() == 1)
    return std::move(children.front());
  return finishNode({.kind = kind, .children = std::move(children), .span = span});
}

/// Computes a value for each node from those of its children. A shared node is visited once, or
/// fragments that use fragments twice would take exponential time.
template <class Value, class Combine>
Value foldRegex(const RegexRef& regex, llvm::DenseMap<const Regex*, Value>& known,
                const Combine& combine) {
  if (auto found = known.find(regex.get()); found != known.end())
    return found->second;
  std::vector<Value> children;
  children.reserve(regex->children.size());
  for (const RegexRef& child : regex->children)
    children.push_back(foldRegex(child, known, combine));
  Value value = combine(regex, std::move(children));
  known.try_emplace(regex.get(), value);
  return value;
}

RegexRef withChildren(const RegexRef& regex, std::vector<RegexRef> children) {
  if (children == regex->children)
    return regex;
  Regex copy = *regex;
  copy.children = std::move(children);
  return finishNode(std::move(copy));
}

uint32_t saturate(uint64_t length) {
  return static_cast<uint32_t>(std::min<uint64_t>(length, Unbounded));
}

using MaybeLengths = std::optional<LengthRange>;

MaybeLengths combineLengths(const RegexRef& regex, const std::vector<MaybeLengths>& children) {
  MaybeLengths total;
  switch (regex->kind) {
  case Regex::Kind::Letters: return regex->letters.empty() ? total : LengthRange{1, 1};
  case Regex::Kind::Sequence:
    total = {0, 0};
    for (MaybeLengths child : children) {
      if (!child)
        return std::nullopt;
      total = {saturate(uint64_t{total->min} + child->min),
               saturate(uint64_t{total->max} + child->max)};
    }
    return total;
  case Regex::Kind::Choice:
    for (MaybeLengths child : children) {
      if (child && total)
        total = {std::min(total->min, child->min), std::max(total->max, child->max)};
      else if (child)
        total = child;
    }
    return total;
  case Regex::Kind::Repeat:
    if (!children[0])
      return regex->min == 0 ? LengthRange{0, 0} : total;
    return LengthRange{saturate(uint64_t{children[0]->min} * regex->min),
                       saturate(uint64_t{children[0]->max} * regex->max)};
  }
  return total;
}

/// Builds from the end: the state for a node accepts the node and then what `next` accepts. That
/// needs few ε arcs, and equal endings, of which UTF-8 has many, become one state.
class NfaBuilder {
public:
  NfaBuilder(Nfa& nfa, size_t maxStates, std::optional<uint32_t> cutLetter)
      : nfa(nfa), maxStates(maxStates), cutLetter(cutLetter) {}

  /// Nested repetitions of ε make no states, so steps count too.
  bool isTooLarge() const {
    return hasGivenUp || nfa.states.size() > maxStates || steps / 8 > maxStates;
  }

  uint32_t add(Nfa::State state) {
    steps += state.arcs.size() + state.epsilons.size();
    nfa.states.push_back(std::move(state));
    return static_cast<uint32_t>(nfa.states.size() - 1);
  }

  uint32_t buildWhole(const RegexRef& regex, uint32_t tag) {
    isOrdered = regex->isOrdered && regex->hasLazy;
    assert(!(isOrdered && cutLetter) && "an ordered pattern has no lookahead");
    uint32_t first = build(regex, add({.tag = tag}));
    if (!isOrdered || isTooLarge())
      return first;
    std::optional<uint32_t> ordered = addInOrder(nfa, first, lazyChoices, maxStates);
    hasGivenUp |= !ordered;
    return ordered.value_or(first);
  }

private:
  uint32_t build(const RegexRef& regex, uint32_t next) {
    ++steps;
    if (isTooLarge())
      return next;
    if (regex.use_count() == 1)
      return buildNew(*regex, next);
    if (auto found = built.find({regex.get(), next}); found != built.end())
      return found->second;
    uint32_t first = buildNew(*regex, next);
    built.try_emplace({regex.get(), next}, first);
    return first;
  }

  uint32_t buildNew(const Regex& regex, uint32_t next) {
    Nfa::State state;
    switch (regex.kind) {
    case Regex::Kind::Letters:
      for (LetterRange range : regex.letters)
        state.arcs.push_back({range, next});
      return add(std::move(state));
    case Regex::Kind::Choice:
      for (const RegexRef& child : regex.children)
        state.epsilons.push_back(build(child, next));
      return add(std::move(state));
    case Regex::Kind::Sequence:
      for (const RegexRef& child : llvm::reverse(regex.children))
        next = build(child, next);
      return next;
    case Regex::Kind::Repeat:
      return regex.isLazy && !isOrdered ? buildLazy(regex, next) : buildRepeat(regex, next);
    }
    return next;
  }

  uint32_t buildLazy(const Regex& regex, uint32_t next) {
    uint32_t stop = add({});
    std::optional<uint32_t> first =
        addLazyRepetition(nfa, {buildRepeat(regex, stop), stop, next}, cutLetter, maxStates);
    hasGivenUp |= !first;
    return first.value_or(next);
  }

  uint32_t buildRepeat(const Regex& regex, uint32_t next) {
    const RegexRef& body = regex.children.front();
    assert((isOrdered || !body->hasLazy || (regex.max <= 1 && !regex.isLazy)) &&
           "all that follows a lazy repetition is built before it");
    uint32_t first = next;
    uint32_t required = regex.min;
    if (regex.max == Unbounded) {
      uint32_t loop = add({});
      uint32_t again = build(body, loop);
      chooseAt(loop, again, next, regex);
      first = required == 0 ? loop : again;
      required -= required != 0;
    } else {
      for (uint32_t i = regex.min; i < regex.max && !isTooLarge(); ++i) {
        uint32_t again = build(body, first);
        chooseAt(first = add({}), again, next, regex);
      }
    }
    for (uint32_t i = 0; i < required && !isTooLarge(); ++i)
      first = build(body, first);
    return first;
  }

  void chooseAt(uint32_t state, uint32_t again, uint32_t stop, const Regex& repeat) {
    steps += 2;
    nfa.states[state].epsilons = {again, stop};
    if (!repeat.isLazy || !isOrdered)
      return;
    nfa.states[state].epsilons = {stop, again};
    lazyChoices.insert(state);
  }

  Nfa& nfa;
  size_t maxStates;
  std::optional<uint32_t> cutLetter;
  bool isOrdered = false;
  llvm::DenseSet<uint32_t> lazyChoices;
  bool hasGivenUp = false;
  size_t steps = 0;
  llvm::DenseMap<std::pair<const Regex*, uint32_t>, uint32_t> built;
};

} // namespace

RegexRef makeLetters(LetterSet letters, Span span) {
  return finishNode({.kind = Regex::Kind::Letters, .letters = std::move(letters), .span = span});
}

RegexRef makeLetter(uint32_t letter, Span span) { return makeLetters({{letter, letter}}, span); }

RegexRef makeComplement(const LetterSet& excluded, uint32_t maxLetter, Span span) {
  return finishNode({.kind = Regex::Kind::Letters,
                     .letters = complement(excluded, maxLetter),
                     .span = span,
                     .isComplement = true});
}

RegexRef makeSequence(std::vector<RegexRef> children, Span span) {
  return makeList(Regex::Kind::Sequence, std::move(children), span);
}

RegexRef makeChoice(std::vector<RegexRef> children, Span span) {
  return makeList(Regex::Kind::Choice, std::move(children), span);
}

RegexRef makeRepeat(RegexRef child, uint32_t min, uint32_t max, Span span) {
  return finishNode({.kind = Regex::Kind::Repeat,
                     .children = {std::move(child)},
                     .min = min,
                     .max = max,
                     .span = span});
}

RegexRef makeLazy(const Regex& repeat, Span span) {
  assert(repeat.kind == Regex::Kind::Repeat && "only a repetition can be lazy");
  Regex copy = repeat;
  copy.isLazy = true;
  copy.span = span;
  return finishNode(std::move(copy));
}

RegexRef makeOrdered(const RegexRef& regex) {
  if (!regex->hasLazy)
    return regex;
  Regex copy = *regex;
  copy.isOrdered = true;
  return finishNode(std::move(copy));
}

RegexRef withoutLazy(const RegexRef& regex) {
  llvm::DenseMap<const Regex*, RegexRef> known;
  return foldRegex(regex, known, [](const RegexRef& node, std::vector<RegexRef> children) {
    return node->isLazy ? makeRepeat(children.front(), node->min, node->max, node->span)
                        : withChildren(node, std::move(children));
  });
}

RegexRef mapLetters(const RegexRef& regex, llvm::function_ref<RegexRef(const Regex&)> replace) {
  llvm::DenseMap<const Regex*, RegexRef> known;
  return foldRegex(regex, known, [&](const RegexRef& node, std::vector<RegexRef> children) {
    return node->kind == Regex::Kind::Letters ? replace(*node)
                                              : withChildren(node, std::move(children));
  });
}

RegexRef reversed(const RegexRef& regex) {
  llvm::DenseMap<const Regex*, RegexRef> known;
  return foldRegex(regex, known, [](const RegexRef& node, std::vector<RegexRef> children) {
    if (node->kind == Regex::Kind::Sequence)
      std::ranges::reverse(children);
    return withChildren(node, std::move(children));
  });
}

std::optional<LengthRange> matchLengths(const RegexRef& regex) {
  llvm::DenseMap<const Regex*, MaybeLengths> known;
  return foldRegex(regex, known, combineLengths);
}

std::optional<uint32_t> addRegex(Nfa& nfa, const RegexRef& regex, uint32_t tag, size_t maxStates,
                                 std::optional<uint32_t> cutLetter) {
  size_t oldSize = nfa.states.size();
  NfaBuilder builder(nfa, maxStates, cutLetter);
  uint32_t first = builder.buildWhole(regex, tag);
  if (!builder.isTooLarge())
    return first;
  nfa.states.resize(oldSize);
  return std::nullopt;
}

std::optional<Nfa> toNfa(const RegexRef& regex, size_t maxStates) {
  Nfa nfa;
  std::optional<uint32_t> start = addRegex(nfa, regex, 0, maxStates);
  if (!start)
    return std::nullopt;
  nfa.starts = {*start};
  return nfa;
}

} // namespace anoa
