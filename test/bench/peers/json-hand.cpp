// Recursive descent straight over the bytes; the position and value stay in registers.
#include "harness.h"
#include "skip.h"
#include <cctype>

namespace {

struct Parsed {
  Ptr p;
  uint64_t value;
};

Ptr escape(Ptr p) {
  switch (p[1]) {
  case '"':
  case '\\':
  case '/':
  case 'b':
  case 'f':
  case 'n':
  case 'r':
  case 't': return p + 2;
  case 'u':
    if (std::isxdigit(p[2]) && std::isxdigit(p[3]) && std::isxdigit(p[4]) && std::isxdigit(p[5]))
      return p + 6;
    break;
  default: break;
  }
  fail("bad escape");
}

INLINE Ptr string(Ptr p) {
  for (++p;; p = escape(p)) {
    p = skip<JSON_TEXT>(p);
    if (*p == '"')
      return p + 1;
    if (*p != '\\')
      fail("bad string");
  }
}

INLINE Ptr digits(Ptr p) {
  if (!(runs[*p] & DIGIT))
    fail("bad value");
  return skip<DIGIT>(p + 1);
}

INLINE Ptr number(Ptr p) {
  p += *p == '-';
  p = *p == '0' ? p + 1 : digits(p);
  if (*p == '.')
    p = digits(p + 1);
  if ((*p | 32) == 'e')
    p = digits(p + 1 + (p[1] == '+' || p[1] == '-'));
  return p;
}

template <size_t n> INLINE Ptr literal(Ptr p, const char (&text)[n]) {
  if (std::memcmp(p, text, n - 1) != 0)
    fail("bad value");
  return p + n - 1;
}

Parsed array(Ptr p, int depth);
Parsed object(Ptr p, int depth);

INLINE Parsed value(Ptr p, int depth) {
  Ptr end;
  if (*p == '"')
    end = string(p);
  else if (*p <= '9')
    end = number(p);
  else if (*p == '[')
    return array(p, depth + 1);
  else if (*p == '{')
    return object(p, depth + 1);
  else if (*p == 'f')
    end = literal(p, "false");
  else if (*p == 't')
    end = literal(p, "true");
  else
    end = literal(p, "null");
  return {end, uint64_t(end - p)};
}

Parsed array(Ptr p, int depth) {
  if (depth > 10000)
    fail("too deep");
  uint64_t sum = 1;
  p = skip_blanks(p + 1);
  if (*p == ']')
    return {p + 1, sum};
  for (;; p = skip_blanks(p + 1)) {
    const Parsed element = value(p, depth);
    sum += element.value;
    p = skip_blanks(element.p);
    if (*p != ',')
      break;
  }
  if (*p != ']')
    fail("syntax error");
  return {p + 1, sum};
}

Parsed object(Ptr p, int depth) {
  if (depth > 10000)
    fail("too deep");
  uint64_t sum = 2;
  p = skip_blanks(p + 1);
  if (*p == '}')
    return {p + 1, sum};
  for (;; p = skip_blanks(p + 1)) {
    if (*p != '"')
      fail("syntax error");
    const Ptr key_end = string(p);
    sum += key_end - p;
    p = skip_blanks(key_end);
    if (*p != ':')
      fail("syntax error");
    const Parsed member = value(skip_blanks(p + 1), depth);
    sum += member.value;
    p = skip_blanks(member.p);
    if (*p != ',')
      break;
  }
  if (*p != '}')
    fail("syntax error");
  return {p + 1, sum};
}

} // namespace

uint64_t parse_all(char* data, size_t size) {
  const Parsed text = value(skip_blanks(Ptr(data)), 0);
  if (skip_blanks(text.p) != Ptr(data) + size)
    fail("syntax error");
  return text.value;
}
