// A libFuzzer target for several kinds of generated parser of one grammar. Each must keep to its
// buffer, give a sound result, and give the same one as the others. ../parsers.py builds it.
#pragma once

#include "anoa/render.h"
#include "anoa/result.h"
#include "anoa/tree.h"

#include <cstdio>

namespace agreement {

inline void ensure(bool condition, const std::string& what) {
  if (!condition) {
    std::fprintf(stderr, "%s\n", what.c_str());
    std::abort();
  }
}

inline std::string show(anoa::Span span, std::string_view text) {
  ensure(span.begin <= span.end && span.end <= text.size(), "a span lies outside the text");
  return std::to_string(span.begin) + "-" + std::to_string(span.end) + " ";
}

template <class T> std::string show_report(const anoa::Result<T>& result, std::string_view text) {
  std::string shown = result.incomplete ? "incomplete\n" : "";
  for (std::string_view token : result.expected)
    shown.append(token).append(" ");
  anoa::SourceMap map(text);
  for (const anoa::Diagnostic& diagnostic : result.diagnostics) {
    ensure(diagnostic.message.rfind("internal", 0) != 0, diagnostic.message);
    shown += "\n" + show(diagnostic.span, text);
    for (const anoa::Note& note : diagnostic.notes)
      shown += show(note.span, text);
    shown += map.render(diagnostic);
  }
  return shown;
}

inline std::string show(const anoa::Tree& tree, std::string_view text) {
  // Which rules were complete when it gave up depends on the parser.
  bool is_whole = !tree.root().is_unfinished();
  std::string shown = is_whole ? tree.to_string() + "\n" : "";
  std::size_t end = 0;
  for (std::size_t i = 0; i < tree.size(); ++i) {
    anoa::Span span = tree[i].span();
    std::string place = show(span, text);
    if (is_whole || tree[i].is_token())
      shown += is_whole ? place : place + tree[i].to_string();
    if (tree[i].is_token()) {
      ensure(span.begin >= end, "tokens are out of order in " + shown);
      end = span.end;
    }
  }
  return shown + "\n";
}

/// Repairs take nearly all the time. So three inputs in four go only to the fast parsers, whose
/// reading ahead is the greatest risk, and stop at their first error.
inline bool is_thorough(std::string_view text) { return text.size() % 4 == 0; }

/// What one kind of parser makes of the text.
template <class Parse, class ParseTree>
std::string show(std::string_view text, Parse parse, ParseTree parse_tree) {
  anoa::Limits limits;
  limits.errors = is_thorough(text) ? 1 + text.size() / 4 % 4 : 1;
  auto result = parse(limits);
  std::string shown = show_report(result, text) + (result.has_value() ? result->value : "no value");
  if (!is_thorough(text))
    return shown + "\n";
  anoa::Result<anoa::Tree> tree = parse_tree(limits);
  ensure(tree.expected == result.expected, "parse and parse_tree expect different tokens");
  return shown + show_report(tree, text) + (tree.has_value() ? show(*tree, text) : "no tree\n");
}

struct Kind {
  const char* name;
  std::string (*run)(std::string_view text);
};

/// libFuzzer gives a heap buffer of the exact size, so AddressSanitizer sees any read outside it.
inline int compare(std::initializer_list<Kind> kinds, const std::uint8_t* data, std::size_t size) {
  std::string_view text(reinterpret_cast<const char*>(data), size);
  std::string first;
  for (const Kind& kind : kinds) {
    if (!is_thorough(text) && std::string_view(kind.name) == "earley")
      continue;
    std::string shown = kind.run(text);
    if (first.empty())
      first = shown;
    ensure(shown == first, std::string("--- ") + kinds.begin()->name + "\n" + first + "--- " +
                               kind.name + "\n" + shown);
  }
  return 0;
}

} // namespace agreement
