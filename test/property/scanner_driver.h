// The part of scanner_test.py that runs generated code. Each answer is a line: the number of basic
// blocks that it took, and then the lexemes of the scanner or the tokens that the parser's
// equations saw. The code must be compiled with -fsanitize-coverage=trace-pc.
#include <cstdio>
#include <fstream>
#include <iostream>
#include <memory>
#include <string>
#include <string_view>

static unsigned long long steps;

#ifdef __clang__
#define UNCOUNTED __attribute__((no_sanitize("coverage", "address", "undefined")))
#else
#define UNCOUNTED __attribute__((no_sanitize_coverage, no_sanitize("address", "undefined")))
#endif
extern "C" UNCOUNTED void __sanitizer_cov_trace_pc() { ++steps; }

static std::string answer;

template <class Span> void saw(std::string_view token, Span span) {
  char place[64];
  std::snprintf(place, sizeof place, ",%zu,%zu", span.begin, span.end);
  answer.append(" ").append(token).append(place);
}

template <class Scanner> void scan(std::string_view text) {
  Scanner scanner(text);
  while (auto lexeme = scanner.next())
    saw(lexeme.token == decltype(lexeme.token)::no_match ? "?" : name_of(lexeme.token),
        lexeme.span);
}

/// Each input in the file is its size, a colon and its bytes, and gets a buffer of just that size.
static void run(const char* path, void (*consume)(std::string_view)) {
  std::ifstream file(path, std::ios::binary);
  for (std::streamsize size = 0; file >> size && file.get() == ':';) {
    std::unique_ptr<char[]> text(new char[static_cast<std::size_t>(size)]);
    file.read(text.get(), size);
    answer.clear();
    steps = 0;
    consume({text.get(), static_cast<std::size_t>(size)});
    std::cout << steps << answer << '\n' << std::flush;
  }
}
