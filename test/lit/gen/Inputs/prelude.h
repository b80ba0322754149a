// What checks.inc is written with.
#pragma once

#include "anoa/result.h"

#include <iostream>
#include <thread>

using namespace std::string_view_literals;

inline int failures = 0;

template <class Actual, class Expected>
void expect(const Actual& actual, const Expected& expected, const char* where, int line) {
  if (actual == expected)
    return;
  ++failures;
  std::cout << where << ", line " << line << ": " << actual << " is not " << expected << '\n';
}
#define EXPECT(...) expect(__VA_ARGS__, __PRETTY_FUNCTION__, __LINE__)

/// A text with nothing around it that the sanitizer would let a parser read.
struct Exact {
  explicit Exact(std::string_view text) : bytes(text.begin(), text.end()) {}
  operator std::string_view() const { return {bytes.data(), bytes.size()}; }
  std::vector<char> bytes;
};

inline std::string messages(const anoa::Report& report) {
  std::string text;
  for (const anoa::Diagnostic& each : report.diagnostics)
    text += std::to_string(each.span.begin) + " " + each.message + ";";
  return text;
}

inline std::string places(const anoa::Report& report) {
  std::string text;
  for (const anoa::Diagnostic& each : report.diagnostics)
    text += std::to_string(each.span.begin) + " ";
  return text;
}

template <class Result> std::string tree(const Result& result) {
  return result ? result->to_string() : messages(result);
}

template <class Scanner> std::string tokens(Scanner scanner) {
  std::string text;
  while (auto lexeme = scanner.next())
    text.append(name_of(lexeme.token)) += ' ';
  return text;
}
