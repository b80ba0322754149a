/* The `yyerror` of `-ly`, for a program that has none. */
#include <stdio.h>

int yyerror(const char* message) { return fprintf(stderr, "%s\n", message) < 0; }
