// The `main` that `anoa gen --main` writes, and `anoa run` runs.
#ifndef ANOA_RUNTIME_PROGRAM_H
#define ANOA_RUNTIME_PROGRAM_H

#include "../../read_file.h"
#include "../../render.h"
#include "../../result.h"
#include "print.h"

#include <iostream>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

namespace anoa::rt {

/// A value for a %param or an inherited attribute of the start rule, which `main` has to invent:
/// a value-initialized object, a reference or pointer to one, or the standard output.
template <class T> struct Argument {
  using Object = std::remove_cv_t<std::remove_reference_t<T>>;
  static_assert(std::is_default_constructible_v<Object>,
                "a generated main needs a default constructor for each %param and for each "
                "inherited attribute of the start rule");

  T get() { return static_cast<T&&>(object); }
  Object object{};
};
template <class T> struct Argument<T*> {
  T* get() { return &pointee.get(); }
  Argument<T&> pointee;
};
template <> struct Argument<const char*> {
  static const char* get() { return ""; }
};
template <> struct Argument<std::ostream&> {
  static std::ostream& get() { return std::cout; }
};

/// Reads `[FILE | -e TEXT]`, and prints.
class Program {
public:
  Program(int argc, char** argv, Encoding encoding) {
    std::string_view first = argc > 1 ? argv[1] : "-";
    if (argc == 3 && first == "-e") {
      text = argv[2];
    } else if (argc > 2 || (first.size() > 1 && first[0] == '-')) {
      (first == "--help" ? std::cout : std::cerr) << "usage: " << argv[0] << " [FILE | -e TEXT]\n";
      status = first == "--help" ? 0 : 2;
      return;
    } else {
      File file = read_file(std::string(first), encoding);
      name_ = first == "-" ? "<stdin>" : first;
      if (!file) {
        std::cerr << "error: cannot read " << name_ << ": " << file.error << '\n';
        status = 2;
        return;
      }
      text = std::move(file.text);
    }
    has_input = true;
  }

  /// Prints the messages, and says whether there is a result to print.
  template <class T> bool accepts(const Result<T>& result) {
    std::cout.flush();
    SourceMap map(text, name_);
    for (const Diagnostic& diagnostic : result.diagnostics)
      std::cerr << map.render(diagnostic, has_color());
    status = result ? 0 : 1;
    return status == 0;
  }

  static void print_line(std::string_view line) {
    std::cout << line << (line.empty() || line.back() == '\n' ? "" : "\n");
  }
  template <class T> static void print_attribute(std::string_view name, const T& value) {
    std::cout << name << " = " << show(value) << '\n';
  }

  int finish() const {
    if (std::cout.flush())
      return status;
    std::cerr << "error: cannot write to standard output\n";
    return 2;
  }

  std::string text;
  bool has_input = false;
  int status = 0;

private:
  static bool has_color() {
#if __has_include(<unistd.h>)
    return isatty(2) != 0 && !std::getenv("NO_COLOR");
#else
    return false;
#endif
  }

  std::string name_ = "<text>";
};

} // namespace anoa::rt

#endif
