// The classes of a scanner made with `%option c++`. Its generated source defines their functions.
//
// For a scanner with a prefix, rename the second class and include this file again:
//
//   #undef yyFlexLexer
//   #define yyFlexLexer xxFlexLexer
//   #include <FlexLexer.h>
//
// Users' code tests both guards below by name. A scanner uses only members that Flex's own header
// has too, so that it builds with whichever of the two the compiler finds. Both are C++98.
#ifndef __FLEX_LEXER_H
#define __FLEX_LEXER_H

#include <cstddef>
#include <iostream>

struct yy_buffer_state;

/// What all scanners have in common, whatever their prefix.
class FlexLexer {
public:
  virtual ~FlexLexer() {}

  virtual int yylex() = 0;
  int yylex(std::istream& input, std::ostream& output) {
    switch_streams(input, output);
    return yylex();
  }
  int yylex(std::istream* input, std::ostream* output = NULL) {
    switch_streams(input, output);
    return yylex();
  }

  const char* YYText() const { return yytext; }
  int YYLeng() const { return yyleng; }
  int lineno() const { return yylineno; }
  int debug() const { return yy_flex_debug; }
  void set_debug(int flag) { yy_flex_debug = flag; }

  /// A null stream stands for the one in use.
  virtual void switch_streams(std::istream& input, std::ostream& output) = 0;
  virtual void switch_streams(std::istream* input, std::ostream* output) = 0;
  virtual void yyrestart(std::istream& input) = 0;
  virtual void yyrestart(std::istream* input) = 0;
  virtual yy_buffer_state* yy_create_buffer(std::istream& input, int size) = 0;
  virtual yy_buffer_state* yy_create_buffer(std::istream* input, int size) = 0;
  virtual void yy_switch_to_buffer(yy_buffer_state* buffer) = 0;
  virtual void yy_delete_buffer(yy_buffer_state* buffer) = 0;

protected:
  char* yytext;
  int yyleng;
  int yylineno;
  int yy_flex_debug;
};

#endif

#if defined(yyFlexLexer) || !defined(yyFlexLexerOnce)
#define yyFlexLexerOnce

// NOLINTBEGIN(modernize-use-override): scanners may be compiled as C++98
class yyFlexLexer : public FlexLexer {
public:
  /// The streams must outlive the scanner. Null stands for std::cin or std::cout.
  yyFlexLexer(std::istream* input = NULL, std::ostream* output = NULL);
  yyFlexLexer(std::istream& input, std::ostream& output);
  virtual ~yyFlexLexer();

  virtual int yylex();
  /// Defined by the user, unless the scanner has `%option noyywrap`.
  virtual int yywrap();

  virtual void switch_streams(std::istream& input, std::ostream& output);
  virtual void switch_streams(std::istream* input = NULL, std::ostream* output = NULL);
  virtual void yyrestart(std::istream& input);
  virtual void yyrestart(std::istream* input);
  virtual yy_buffer_state* yy_create_buffer(std::istream& input, int size);
  virtual yy_buffer_state* yy_create_buffer(std::istream* input, int size);
  virtual void yy_switch_to_buffer(yy_buffer_state* buffer);
  virtual void yy_delete_buffer(yy_buffer_state* buffer);
  void yypush_buffer_state(yy_buffer_state* buffer);
  void yypop_buffer_state();

protected:
  /// Gives the number of bytes read: 0 at the end of the input, and less after a failure.
  virtual int LexerInput(char* bytes, int room);
  virtual void LexerOutput(const char* bytes, int count);
  /// Must not return. This one prints the message and exits.
  virtual void LexerError(const char* message);

  // For actions.
  int yyinput();
  void yyunput(int byte, char* text);
  void yy_flush_buffer(yy_buffer_state* buffer);
  void yy_push_state(int condition);
  void yy_pop_state();
  int yy_top_state();
  std::istream yyin;
  std::ostream yyout;

  // For the generated code.
  void ctor_common();
  int yy_get_next_buffer();
  void yy_init_buffer(yy_buffer_state* buffer, std::istream& input);
  void yy_load_buffer_state();
  int yy_init;
  int yy_start;
  /// The current buffer, and then those that wait below it.
  yy_buffer_state** yy_buffer_stack;
  std::size_t yy_buffer_stack_top;
  std::size_t yy_buffer_stack_max;
  int* yy_start_stack;
  int yy_start_stack_ptr;
  int yy_start_stack_depth;
};
// NOLINTEND(modernize-use-override)

#endif
