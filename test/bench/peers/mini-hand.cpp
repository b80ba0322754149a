// A scanner with one token of lookahead, recursive descent and precedence climbing.
#include "harness.h"
#include "skip.h"

namespace {

// A binary operator's precedence is its value / 32; other tokens are below 32.
enum Token {
  END,
  ID,
  NUM,
  STRING,
  FN,
  LET,
  IF,
  ELSE,
  WHILE,
  RETURN,
  LPAREN,
  RPAREN,
  LBRACE,
  RBRACE,
  COMMA,
  SEMI,
  ASSIGN,
  NOT,
  OR = 32,
  AND = 64,
  EQ = 96,
  NE,
  LT = 128,
  GT,
  LE,
  GE,
  PLUS = 160,
  MINUS,
  STAR = 192,
  SLASH,
  PERCENT
};

template <size_t n> INLINE bool is(Ptr p, size_t length, const char (&text)[n]) {
  return length == n - 1 && !std::memcmp(p, text, n - 1);
}

struct Parser {
  Ptr cursor, end;
  Token token = END;
  uint64_t length = 0;

  INLINE void emit(Token t, Ptr after) { token = t, cursor = after; }
  INLINE void emit(Token t, Ptr start, Ptr after) { emit(t, after), length = after - start; }
  INLINE void emit_with_equals(Ptr p, Token without, Token with) {
    p[1] == '=' ? emit(with, p + 2) : emit(without, p + 1);
  }
  template <size_t n> INLINE void word(Ptr p, const char (&text)[n], Token keyword) {
    const Ptr after = skip<WORD>(p + 1);
    emit(is(p, after - p, text) ? keyword : ID, p, after);
  }

  void next() {
    for (Ptr p = cursor;;) {
      p = skip_blanks(p);
      switch (*p) {
      case 'e': return word(p, "else", ELSE);
      case 'f': return word(p, "fn", FN);
      case 'i': return word(p, "if", IF);
      case 'l': return word(p, "let", LET);
      case 'r': return word(p, "return", RETURN);
      case 'w': return word(p, "while", WHILE);
      case '0' ... '9': return emit(NUM, p, skip<DIGIT>(p + 1));
      case '"':
        for (Ptr q = p + 1;; q += 2) {
          q = skip<MINI_TEXT>(q);
          if (*q == '"')
            return emit(STRING, p, q + 1);
          if (*q != '\\' || !(runs[q[1]] & LINE))
            fail("bad string");
        }
      case '/':
        if (p[1] == '/') {
          p = skip<LINE>(p + 2);
        } else if (p[1] == '*') {
          for (p += 2; p = skip<COMMENT>(p), p[0] != '*' || p[1] != '/'; ++p)
            if (!*p)
              fail("bad comment");
          p += 2;
        } else {
          return emit(SLASH, p + 1);
        }
        continue;
      case '(': return emit(LPAREN, p + 1);
      case ')': return emit(RPAREN, p + 1);
      case '{': return emit(LBRACE, p + 1);
      case '}': return emit(RBRACE, p + 1);
      case ',': return emit(COMMA, p + 1);
      case ';': return emit(SEMI, p + 1);
      case '+': return emit(PLUS, p + 1);
      case '-': return emit(MINUS, p + 1);
      case '*': return emit(STAR, p + 1);
      case '%': return emit(PERCENT, p + 1);
      case '=': return emit_with_equals(p, ASSIGN, EQ);
      case '!': return emit_with_equals(p, NOT, NE);
      case '<': return emit_with_equals(p, LT, LE);
      case '>': return emit_with_equals(p, GT, GE);
      case '|': return p[1] == '|' ? emit(OR, p + 2) : fail("bad token");
      case '&': return p[1] == '&' ? emit(AND, p + 2) : fail("bad token");
      case 0: return p == end ? emit(END, p) : fail("bad token");
      default: return runs[*p] & WORD ? emit(ID, p, skip<WORD>(p + 1)) : fail("bad token");
      }
    }
  }

  INLINE bool accept(Token t) { return token == t && (next(), true); }
  INLINE void expect(Token t) {
    if (!accept(t))
      fail("syntax error");
  }

  // Takes only the operators whose token value is at least `lowest`.
  uint64_t expr(int depth, int lowest = OR) {
    if (depth > 10000)
      fail("too deep");
    uint64_t value = length;
    if (accept(ID)) {
      if (accept(LPAREN)) {
        value = 7;
        if (token != RPAREN)
          do
            value += expr(depth + 1);
          while (accept(COMMA));
        expect(RPAREN);
      }
    } else if (token == NUM || token == STRING) {
      next();
    } else if (accept(LPAREN)) {
      value = expr(depth + 1);
      expect(RPAREN);
    } else if (token == MINUS || token == NOT) {
      next();
      value = expr(depth + 1, STAR + 32) + 1;
    } else {
      fail("syntax error");
    }
    while (token >= lowest) {
      const int tighter = (token | 31) + 1;
      next();
      value = value * 3 + expr(depth + 1, tighter);
    }
    return value;
  }

  INLINE uint64_t guarded_block(int depth) {
    expect(LPAREN);
    const uint64_t condition = expr(depth);
    expect(RPAREN);
    return condition + block(depth + 1);
  }

  uint64_t block(int depth) {
    if (depth > 10000)
      fail("too deep");
    uint64_t sum = 0;
    expect(LBRACE);
    while (!accept(RBRACE)) {
      if (accept(IF)) {
        sum += 2 + guarded_block(depth);
        if (accept(ELSE))
          sum += block(depth + 1);
      } else if (accept(WHILE)) {
        sum += 3 + guarded_block(depth);
      } else {
        if (!accept(RETURN))
          accept(LET), expect(ID), expect(ASSIGN);
        sum += 1 + expr(depth);
        expect(SEMI);
      }
    }
    return sum;
  }

  uint64_t program() {
    uint64_t sum = 0;
    for (next(); token != END; sum += 5 + block(0)) {
      expect(FN), expect(ID), expect(LPAREN);
      if (token != RPAREN)
        do
          expect(ID), ++sum;
        while (accept(COMMA));
      expect(RPAREN);
    }
    return sum;
  }
};

} // namespace

uint64_t parse_all(char* data, size_t size) {
  return Parser{Ptr(data), Ptr(data) + size}.program();
}
