// What the .y files share. CPP_SKELETON is for `bison --language=c++`.
#pragma once

#include "harness.h"

void scan_begin(char* data, size_t size);
void scan_end();

static uint64_t result;

#ifdef CPP_SKELETON
int yylex(uint64_t* value);
void yy::parser::error(const std::string& why) { fail(why.c_str()); }
static int yyparse() { return yy::parser().parse(); }
#else
int yylex();
int yyparse();
static void yyerror(const char* why) { fail(why); }
#endif

uint64_t parse_all(char* data, size_t size) {
  scan_begin(data, size);
  yyparse();
  scan_end();
  return result;
}
