/* libfl: the main of a scanner that has none. */
int yylex(void);

int main(void) {
  while (yylex() != 0) {
  }
  return 0;
}
