// Parser-directed scanning: each parser position tests only the bytes it can accept.
#include "harness.h"
#include "skip.h"

namespace {

struct Parsed {
  Ptr p;
  uint64_t v;
};

__attribute__((noinline)) Ptr comments(Ptr p) {
  for (;;) {
    if (*p != '/')
      return p;
    if (p[1] == '/')
      p = skip<LINE>(p + 2);
    else if (p[1] == '*') {
      for (p += 2; p = skip<COMMENT>(p), p[0] != '*' || p[1] != '/'; ++p)
        if (!*p)
          fail("bad comment");
      p += 2;
    } else
      return p;
    p = skip<BLANK>(p);
  }
}

INLINE Ptr skip_space(Ptr p) {
  p = skip_blanks(p);
  return __builtin_expect(*p == '/', 0) ? comments(p) : p;
}

INLINE Ptr expect(Ptr p, unsigned char c) {
  if (*p != c)
    fail("syntax error");
  return skip_space(p + 1);
}

struct Keyword {
  uint64_t word = 1, mask = 0;
  size_t n = 0;
};

constexpr auto keywords = [] {
  std::array<Keyword, 32> t{};
  for (const char* text : {"fn", "let", "if", "else", "while", "return"}) {
    Keyword k{0, 0, 0};
    for (; text[k.n]; ++k.n)
      k.word |= uint64_t(text[k.n]) << 8 * k.n, k.mask |= 255ull << 8 * k.n;
    t[*text & 31] = k;
  }
  return t;
}();

INLINE bool is_keyword(Ptr p, Ptr after) {
  const Keyword& k = keywords[*p & 31];
  uint64_t w;
  std::memcpy(&w, p, 8);
  return !(((w & k.mask) ^ k.word) | (k.n ^ (after - p)));
}

INLINE bool letter(Ptr p) { return (runs[*p] & (WORD | DIGIT)) == WORD; }
INLINE Ptr word(Ptr p) {
  if (!letter(p))
    fail("syntax error");
  return skip<WORD>(p + 1);
}

INLINE Ptr identifier(Ptr p) {
  Ptr after = word(p);
  if (is_keyword(p, after))
    fail("syntax error");
  return skip_space(after);
}

constexpr auto precedence = [] {
  std::array<unsigned char, 256> t{};
  t['|'] = 1;
  t['&'] = 2;
  t['='] = t['!'] = 3;
  t['<'] = t['>'] = 4;
  t['+'] = t['-'] = 5;
  t['*'] = t['/'] = t['%'] = 6;
  return t;
}();

Parsed expr(Ptr p, int depth, int lowest = 1) {
  if (depth > 10000)
    fail("too deep");
  uint64_t v;
  if (letter(p)) {
    Ptr after = skip<WORD>(p + 1);
    if (is_keyword(p, after))
      fail("syntax error");
    v = after - p;
    p = skip_space(after);
    if (*p == '(') {
      v = 7;
      p = skip_space(p + 1);
      if (*p != ')')
        for (;; p = skip_space(p + 1)) {
          Parsed r = expr(p, depth + 1);
          v += r.v;
          p = r.p;
          if (*p != ',')
            break;
        }
      p = expect(p, ')');
    }
  } else if (runs[*p] & DIGIT) {
    Ptr after = skip<DIGIT>(p + 1);
    v = after - p;
    p = skip_space(after);
  } else if (*p == '"') {
    Ptr q = p + 1;
    for (;; q += 2) {
      q = skip<MINI_TEXT>(q);
      if (*q == '"')
        break;
      if (*q != '\\' || !(runs[q[1]] & LINE))
        fail("bad string");
    }
    v = q + 1 - p;
    p = skip_space(q + 1);
  } else if (*p == '(') {
    Parsed r = expr(skip_space(p + 1), depth + 1);
    v = r.v;
    p = expect(r.p, ')');
  } else if (*p == '-' || *p == '!') {
    Parsed r = expr(skip_space(p + 1), depth + 1, 7);
    v = r.v + 1;
    p = r.p;
  } else
    fail("syntax error");
  for (int k; (k = precedence[*p]) >= lowest;) {
    if (k >= 5)
      ++p;
    else if (k == 4)
      p += 1 + (p[1] == '=');
    else {
      if (p[1] != (k == 3 ? '=' : *p))
        fail("bad token");
      p += 2;
    }
    Parsed r = expr(skip_space(p), depth + 1, k + 1);
    v = v * 3 + r.v;
    p = r.p;
  }
  return {p, v};
}

Parsed block(Ptr p, int depth) {
  if (depth > 10000)
    fail("too deep");
  uint64_t sum = 0;
  p = expect(p, '{');
  while (*p != '}') {
    Ptr after = word(p);
    int c = is_keyword(p, after) ? *p : 0;
    p = skip_space(after);
    if (c == 'l')
      p = expect(identifier(p), '=');
    else if (!c)
      p = expect(p, '=');
    else if (c == 'i' || c == 'w') {
      Parsed r = expr(expect(p, '('), depth);
      Parsed b = block(expect(r.p, ')'), depth + 1);
      sum += 2 + (c == 'w') + r.v + b.v;
      p = b.p;
      if (c == 'i' && !std::memcmp(p, "else", 4) && !(runs[p[4]] & WORD)) {
        b = block(skip_space(p + 4), depth + 1);
        sum += b.v;
        p = b.p;
      }
      continue;
    } else if (c != 'r')
      fail("syntax error");
    Parsed r = expr(p, depth);
    sum += 1 + r.v;
    p = expect(r.p, ';');
  }
  return {skip_space(p + 1), sum};
}

} // namespace

uint64_t parse_all(char* data, size_t n) {
  Ptr p = skip_space(Ptr(data)), end = Ptr(data) + n;
  uint64_t sum = 0;
  while (p != end) {
    Ptr after = word(p);
    if (*p != 'f' || !is_keyword(p, after))
      fail("syntax error");
    p = expect(identifier(skip_space(after)), '(');
    if (*p != ')')
      for (;; p = skip_space(p + 1)) {
        p = identifier(p);
        ++sum;
        if (*p != ',')
          break;
      }
    Parsed b = block(expect(p, ')'), 0);
    sum += 5 + b.v;
    p = b.p;
  }
  return sum;
}
