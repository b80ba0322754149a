// Tests on one byte and on runs of bytes, with SSE2 where there is some and ANOA_NO_SIMD is not
// defined.
#ifndef ANOA_RUNTIME_BYTES_H
#define ANOA_RUNTIME_BYTES_H

#include "../support/check.h"

#include <cstddef>
#include <cstdint>

#if defined(__SSE2__) && !defined(ANOA_NO_SIMD)
#define ANOA_SSE2 1
#include <emmintrin.h>
#endif

// Without optimization, inlining would only make the frames of a descent parser large.
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define ANOA_INLINE inline __attribute__((always_inline))
#else
#define ANOA_INLINE inline
#endif

#if defined(__GNUC__)
#define ANOA_RARELY(...) __builtin_expect(static_cast<bool>(__VA_ARGS__), false)
#else
#define ANOA_RARELY(...) (__VA_ARGS__)
#endif

namespace anoa::rt {

using Ptr = const unsigned char*;

#ifdef ANOA_SSE2
ANOA_INLINE std::size_t lowest_bit(unsigned bits) {
#if defined(__x86_64__) && !defined(__clang__)
  // GCC would widen the builtin's result by an instruction that each token has to wait for.
  std::size_t index;
  __asm__("rep bsf{l %1, %k0| %k0, %1}" : "=r"(index) : "r"(bits) : "cc");
  return index;
#else
  return static_cast<unsigned>(__builtin_ctz(bits));
#endif
}
#endif

/// A set of bytes: the union of its terms, or if `Inverted` all the rest. The term 0xMMWWLL holds
/// each byte b with LL <= (b | MM) <= LL + WW. ByteSets has readable ways to write all this.
template <bool Inverted, std::uint32_t... Terms> class Bytes {
public:
  static ANOA_INLINE bool has(unsigned byte) {
    ANOA_ASSERT(byte < 256);
    if constexpr (sizeof...(Terms) <= 1)
      return computes(byte);
    else
      return table.has[byte];
  }

  /// Moves `at` to the first byte that is not in the set. It reads up to 16 bytes from `at`, and
  /// gives up, with false, rather than go on from `limit` or beyond.
  static ANOA_INLINE bool skip(Ptr& at, const Ptr& limit) {
#ifdef ANOA_SSE2
    if constexpr (sizeof...(Terms) <= 6) {
      for (;;) {
        if (unsigned stops = stops_at(at); !ANOA_RARELY(stops == 0)) {
          at += lowest_bit(stops);
          return true;
        }
        at += 16;
        if (ANOA_RARELY(at >= limit))
          return false;
      }
    }
#endif
    while (has(*at))
      if (ANOA_RARELY(++at >= limit))
        return false;
    return true;
  }

private:
  template <std::uint32_t Term> static constexpr bool in_term(unsigned byte) {
    return (byte | Term >> 16) - (Term & 0xFF) <= (Term >> 8 & 0xFF);
  }
  static constexpr bool computes([[maybe_unused]] unsigned byte) {
    return (in_term<Terms>(byte) || ...) != Inverted;
  }

#ifdef ANOA_SSE2
  static ANOA_INLINE __m128i all(unsigned byte) { return _mm_set1_epi8(static_cast<char>(byte)); }

  /// Sets the top bit of each byte that is not among the `Count` from `First` on, which may wrap.
  template <unsigned First, unsigned Count> static ANOA_INLINE __m128i outside(__m128i block) {
    block = _mm_sub_epi8(block, all(First));
    return Count <= 128 ? _mm_adds_epu8(block, all(128 - Count))
                        : _mm_subs_epu8(block, all(Count - 128));
  }

  /// Adds the bytes of a term to `stops` if the set is inverted, and otherwise takes them away.
  /// Only the top bits count.
  template <std::uint32_t Term> static ANOA_INLINE __m128i apply(__m128i stops, __m128i block) {
    constexpr unsigned low = Term & 0xFF, count = (Term >> 8 & 0xFF) + 1;
    if constexpr (Term >> 16 != 0)
      block = _mm_or_si128(block, all(Term >> 16));
    if constexpr (count == 1 && Inverted)
      return _mm_or_si128(stops, _mm_cmpeq_epi8(block, all(low)));
    else if constexpr (count == 1)
      return _mm_andnot_si128(_mm_cmpeq_epi8(block, all(low)), stops);
    else if constexpr (Inverted)
      return _mm_or_si128(stops, outside<low + count, 256 - count>(block));
    else
      return _mm_and_si128(stops, outside<low, count>(block));
  }

  /// The last term goes first. It is most often a range, which needs no instruction to start from.
  template <std::uint32_t Term, std::uint32_t... Rest>
  static ANOA_INLINE __m128i apply_all(__m128i stops, __m128i block) {
    if constexpr (sizeof...(Rest) != 0)
      stops = apply_all<Rest...>(stops, block);
    return apply<Term>(stops, block);
  }

  /// A bit for each of 16 bytes that is not in the set.
  static ANOA_INLINE unsigned stops_at(Ptr at) {
    [[maybe_unused]] __m128i block = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
    __m128i stops = all(Inverted ? 0 : 0xFF);
    if constexpr (sizeof...(Terms) != 0)
      stops = apply_all<Terms...>(stops, block);
    return static_cast<unsigned>(_mm_movemask_epi8(stops));
  }
#endif

  struct Table {
    bool has[256] = {};
    constexpr Table() {
      for (unsigned byte = 0; byte < 256; ++byte)
        has[byte] = computes(byte);
    }
  };
  static constexpr Table table{};
};

/// How generated scanners write sets of bytes:
///
///   [_a-z]       OneOf<'_', Range<'a', 'z'>>
///   [^"\n]       NoneOf<'\n', '"'>
///   [A-Fa-f]     OneOf<Either<Range<'A', 'F'>, Range<'a', 'f'>>>
struct ByteSets {
  template <std::uint32_t... Terms> using OneOf = Bytes<false, Terms...>;
  template <std::uint32_t... Terms> using NoneOf = Bytes<true, Terms...>;

  template <std::uint32_t Low, std::uint32_t High>
  static constexpr std::uint32_t Range = (High - Low) << 8 | Low;
  /// Two terms whose bytes differ in one bit, which `High` has. One comparison tests for both.
  template <std::uint32_t Low, std::uint32_t High>
  static constexpr std::uint32_t Either = (High - Low) << 16 | High;
};

/// Eight bytes with the first lowest. Compilers make this one load.
ANOA_INLINE std::uint64_t load_word(Ptr at) {
  using Word = std::uint64_t;
  return Word{at[0]} | Word{at[1]} << 8 | Word{at[2]} << 16 | Word{at[3]} << 24 |
         Word{at[4]} << 32 | Word{at[5]} << 40 | Word{at[6]} << 48 | Word{at[7]} << 56;
}

/// A keyword of up to 16 bytes, ready to be compared eight at a time. A mask keeps the bits that
/// must match, and so can drop both the bytes past the end and the case of letters.
struct Keyword {
  enum Case { exact_case, any_case };

  std::uint64_t head = 0, head_mask = 0;
  /// The last eight bytes of a keyword that is longer than eight.
  std::uint64_t tail = 0, tail_mask = 0;
  std::uint32_t length = 0, kind = 0;

  /// Matches nothing.
  constexpr Keyword() = default;
  /// With `any_case`, `word` is in lower case.
  template <std::size_t Size>
  constexpr Keyword(const char (&word)[Size], std::uint32_t token, Case letters = exact_case)
      : length(Size - 1), kind(token) {
    static_assert(Size <= 17, "two words cover a keyword");
    for (std::size_t i = 0; i < length; ++i) {
      std::uint64_t mask = letters == any_case && word[i] >= 'a' && word[i] <= 'z' ? 0xDF : 0xFF;
      std::uint64_t byte = static_cast<unsigned char>(word[i]) & mask;
      if (i < 8) {
        head |= byte << 8 * i;
        head_mask |= mask << 8 * i;
      }
      if (length > 8 && i + 8 >= length) {
        tail |= byte << 8 * (i + 8 - length);
        tail_mask |= mask << 8 * (i + 8 - length);
      }
    }
  }

  /// Reads eight bytes from `begin`, however short the word is.
  template <bool MayBeLong> ANOA_INLINE bool matches(Ptr begin, Ptr end) const {
    ANOA_ASSERT(begin < end && (MayBeLong || length <= 8));
    auto size = static_cast<std::size_t>(end - begin);
    if ((((load_word(begin) & head_mask) ^ head) | (size ^ length)) != 0)
      return false;
    return !MayBeLong || size <= 8 || (load_word(end - 8) & tail_mask) == tail;
  }
};

/// What a perfect hash of keywords starts from: three bytes and the length.
ANOA_INLINE std::uint64_t keyword_sample(Ptr begin, Ptr end) {
  ANOA_ASSERT(begin < end);
  using Word = std::uint64_t;
  auto size = static_cast<std::size_t>(end - begin);
  return Word{begin[0]} | Word{begin[size / 2]} << 8 | Word{end[-1]} << 16 | 0x202020 |
         Word{size} << 24;
}

/// The same, where that does not tell the keywords apart.
ANOA_INLINE std::uint64_t keyword_bits(Ptr begin, Ptr end) {
  ANOA_ASSERT(begin < end);
  constexpr std::uint64_t lower = 0x2020202020202020;
  auto size = static_cast<std::size_t>(end - begin);
  std::uint64_t head = (load_word(begin) | lower) << (size < 8 ? 64 - 8 * size : 0);
  return head + (size > 8 ? (load_word(end - 8) | lower) * 31 : 0) + size;
}

} // namespace anoa::rt

#endif
