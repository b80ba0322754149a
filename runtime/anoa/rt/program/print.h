// Attribute values as `anoa run` prints them.
#ifndef ANOA_RUNTIME_PRINT_H
#define ANOA_RUNTIME_PRINT_H

#include <charconv>
#include <cstdlib>
#include <sstream>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

namespace anoa::rt {

template <template <class> class Test, class T, class = void> constexpr bool passes = false;
template <template <class> class Test, class T>
constexpr bool passes<Test, T, std::void_t<Test<T>>> = true;

template <class T>
using Streams = decltype(std::declval<std::ostream&>() << std::declval<const T&>());
template <class T> using Iterates = decltype(std::begin(std::declval<const T&>()));
template <class T> using IsTuple = decltype(std::tuple_size<T>::value);
template <class T> using Points = decltype(!std::declval<const T&>(), &*std::declval<const T&>());

/// The shortest text that reads back exactly, with an exponent only below 1e-4 and from 1e16 on.
template <class T> std::string show_real(T value) {
  char text[96];
  char* end = std::to_chars(text, text + 95, value, std::chars_format::scientific).ptr;
  *end = '\0';
  std::string_view scientific(text);
  std::size_t mark = scientific.find('e');
  long exponent = mark == std::string_view::npos ? 16 : std::strtol(text + mark + 1, nullptr, 10);
  if (exponent < -4 || exponent >= 16)
    return text;
  std::string digits;
  for (char byte : scientific.substr(0, mark))
    if (byte != '-' && byte != '.')
      digits += byte;
  if (exponent < 0)
    digits.insert(0, static_cast<std::size_t>(-exponent), '0');
  auto point = static_cast<std::size_t>(exponent < 0 ? 1 : exponent + 1);
  if (digits.size() > point)
    digits.insert(point, ".");
  else
    digits.resize(point, '0');
  return (text[0] == '-' ? "-" : "") + digits;
}

/// Numbers, strings, containers, tuples, pointers to those, and whatever has an `operator<<`.
template <class T> std::string show(const T& value) {
  if constexpr (std::is_same_v<T, bool>) {
    return value ? "true" : "false";
  } else if constexpr (std::is_same_v<T, char>) {
    return std::string(1, value);
  } else if constexpr (std::is_integral_v<T>) {
    return std::to_string(+value);
  } else if constexpr (std::is_floating_point_v<T>) {
    return show_real(value);
  } else if constexpr (std::is_same_v<T, const char*> || std::is_same_v<T, char*>) {
    return value ? value : "null";
  } else if constexpr (passes<Points, T> && !passes<Iterates, T>) {
    return !value ? "null" : show(*value);
  } else if constexpr (passes<Streams, T>) {
    std::ostringstream out;
    out << value;
    return out.str();
  } else if constexpr (std::is_enum_v<T>) {
    return std::to_string(+static_cast<std::underlying_type_t<T>>(value));
  } else if constexpr (passes<Iterates, T>) {
    std::string text = "[";
    const char* separator = "";
    for (const auto& element : value)
      text.append(std::exchange(separator, ", ")).append(show(element));
    return text + "]";
  } else if constexpr (passes<IsTuple, T>) {
    std::string text = "(";
    [[maybe_unused]] const char* separator = "";
    std::apply(
        [&](const auto&... parts) {
          (text.append(std::exchange(separator, ", ")).append(show(parts)), ...);
        },
        value);
    return text + ")";
  } else {
    return "<a value with no operator<<>";
  }
}

} // namespace anoa::rt

#endif
