// Regular expressions over integers: code points, bytes, or the symbols of a grammar.
#pragma once

#include "anoa/diagnostic.h"

#include <compare>
#include <cstdint>
#include <memory>
#include <vector>

namespace anoa {

/// The letters low..high, both included.
struct LetterRange {
  uint32_t low = 0;
  uint32_t high = 0;
  friend auto operator<=>(LetterRange, LetterRange) = default;
};

/// Sorted ranges that neither overlap nor touch.
using LetterSet = std::vector<LetterRange>;

constexpr uint32_t Unbounded = UINT32_MAX;

struct Regex;
/// Shared, because a fragment may be used many times.
using RegexRef = std::shared_ptr<const Regex>;

struct Regex {
  /// An empty Sequence is ε, and an empty Choice matches nothing.
  enum class Kind { Letters, Sequence, Choice, Repeat };

  Kind kind = Kind::Sequence;
  LetterSet letters;
  std::vector<RegexRef> children;
  uint32_t min = 0;
  uint32_t max = Unbounded;
  Span span;
  /// A Repeat that stops at the first place where the rest of the pattern matches.
  bool isLazy = false;
  /// It or a node below it is lazy. Such a node is in no Repeat but a plain `?`, unless that is
  /// ordered.
  bool hasLazy = false;
  /// It or a node below it has the flag `o`: where its lazy repetitions end depends on the order of
  /// alternatives.
  bool isOrdered = false;
  /// It or a node below it is a letter that stands for a call, or for `\z`. See Recursion.h.
  bool hasCall = false;
  /// `letters` was written as what it lacks, like `[^a]`, so ignoring case takes letters away.
  bool isComplement = false;
  /// What `letters` becomes when case is ignored, if that depends on how they were written, as in
  /// `[\P{Lu}x]`.
  RegexRef caseless;
  /// The longest way down to a leaf. Readers bound it, so that passes may recurse.
  uint32_t depth = 0;
};

} // namespace anoa
