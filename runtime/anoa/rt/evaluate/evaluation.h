// What equations and scanner actions call: messages, spans and numbers. These classes are the
// scope of the user's C++, so all their own names begin with `anoa_`.
#ifndef ANOA_RUNTIME_EVALUATION_H
#define ANOA_RUNTIME_EVALUATION_H

#include "../../result.h"
#include "../support/number.h"
#include "../support/slot.h"
#include "../support/text.h"

namespace anoa::rt {

ANOA_COLD inline void report(Report& to, Severity severity, Span span, std::string_view message) {
  Diagnostic& added = to.diagnostics.emplace_back();
  added.severity = severity;
  added.span = span;
  added.message = message;
}

ANOA_NOINLINE inline void merge(Report& to, Report& from) {
  for (Diagnostic& diagnostic : from.diagnostics)
    to.diagnostics.emplace_back() = std::move(diagnostic);
}

/// Plans differ in the order in which they find things, so users get them in the text's order.
ANOA_COLD inline void sort_by_place(std::vector<Diagnostic>& diagnostics) {
  std::size_t count = diagnostics.size();
  std::vector<Diagnostic> merged(count);
  for (std::size_t width = 1; width < count; width *= 2, diagnostics.swap(merged)) {
    for (std::size_t from = 0; from < count; from += 2 * width) {
      std::size_t middle = from + width < count ? from + width : count;
      std::size_t to = middle + width < count ? middle + width : count;
      for (std::size_t left = from, right = middle, out = from; out < to; ++out) {
        bool takes_left = right == to || (left < middle && diagnostics[left].span.begin <=
                                                               diagnostics[right].span.begin);
        merged[out] = std::move(diagnostics[takes_left ? left++ : right++]);
      }
    }
  }
}

/// The last step of every parse.
inline void conclude(Report& result, bool has_payload) {
  if (result.diagnostics.size() > 1)
    sort_by_place(result.diagnostics);
  if (!has_payload && !result.has_errors())
    report(result, Severity::error, {}, "internal error: the parser failed on input that is valid");
}

/// Parsers use a null position to mean failure.
inline std::string_view non_null(std::string_view text) { return text.data() ? text : ""; }

class Evaluation {
public:
  Evaluation(std::string_view anoa_text, Report& anoa_to)
      : anoa_input(anoa_text), anoa_report(anoa_to) {}

  Span anoa_span(std::string_view anoa_text) const {
    auto anoa_begin = static_cast<std::size_t>(anoa_text.data() - anoa_input.data());
    return {anoa_begin, anoa_begin + anoa_text.size()};
  }
  void anoa_error(Span at, std::string_view message) {
    report(anoa_report, Severity::error, at, message);
  }
  void anoa_warning(Span at, std::string_view message) {
    report(anoa_report, Severity::warning, at, message);
  }

  template <class T> bool anoa_convert(std::string_view digits, T& number) {
    number = 1;
    std::errc error = convert(digits, number);
    if (error != std::errc())
      anoa_refuse_number(digits, error);
    return error == std::errc();
  }
  /// A failure gives 1, with which the statement can safely run on until it sees `anoa_stopped`.
  template <class T> T anoa_number(std::string_view digits) {
    T number;
    return anoa_convert(digits, number) ? number : T{1};
  }

  std::string_view anoa_input;
  Report& anoa_report;
  /// The translation so far.
  std::string anoa_output;
  /// A `require` has failed.
  bool anoa_stopped = false;

private:
  ANOA_COLD void anoa_refuse_number(std::string_view digits, std::errc error) {
    if (!anoa_stopped)
      anoa_error(anoa_span(digits), describe_bad_number(error));
    anoa_stopped = true;
  }
};

} // namespace anoa::rt

#endif
