/* libfl: there is no more input after the first file. */
int yywrap(void) { return 1; }
