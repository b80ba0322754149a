// The text of a token as a number, for `as<T>()`.
#ifndef ANOA_RUNTIME_NUMBER_H
#define ANOA_RUNTIME_NUMBER_H

#include <charconv>
#include <string_view>
#include <type_traits>

namespace anoa::rt {

template <class T> std::errc convert_integer(std::string_view digits, bool is_negative, T& number) {
  int base = 10;
  if (digits.size() > 2 && digits[0] == '0') {
    char prefix = static_cast<char>(digits[1] | 0x20);
    base = prefix == 'x' ? 16 : prefix == 'o' ? 8 : prefix == 'b' ? 2 : 10;
    digits.remove_prefix(base == 10 ? 0 : 2);
  }
  using Magnitude = std::make_unsigned_t<T>;
  Magnitude magnitude = 0;
  auto [end, error] =
      std::from_chars(digits.data(), digits.data() + digits.size(), magnitude, base);
  if (end != digits.data() + digits.size() || error == std::errc::invalid_argument)
    return std::errc::invalid_argument;
  auto most = static_cast<Magnitude>(static_cast<Magnitude>(-1) >> std::is_signed_v<T>);
  if (is_negative)
    most = static_cast<Magnitude>(std::is_signed_v<T> ? most + 1 : 0);
  if (error != std::errc() || magnitude > most)
    return std::errc::result_out_of_range;
  number = static_cast<T>(is_negative ? static_cast<Magnitude>(0U - magnitude) : magnitude);
  return std::errc();
}

template <class T> std::errc convert_real(std::string_view digits, bool is_negative, T& number) {
  if (digits.empty() || digits[0] == '-')
    return std::errc::invalid_argument;
  bool is_hex = digits.size() > 2 && digits[0] == '0' && (digits[1] | 0x20) == 'x';
  auto [end, error] =
      std::from_chars(digits.data() + (is_hex ? 2 : 0), digits.data() + digits.size(), number,
                      is_hex ? std::chars_format::hex : std::chars_format::general);
  if (end != digits.data() + digits.size())
    return std::errc::invalid_argument;
  if (error == std::errc() && is_negative)
    number = -number;
  return error;
}

/// The whole of `text` as a number: a sign, then decimal digits or those of `0x`, `0o` or `0b`.
template <class T> std::errc convert(std::string_view text, T& number) {
  static_assert(std::is_arithmetic_v<T> && !std::is_same_v<T, bool>,
                "as<T>() needs an integer or floating-point type");
  bool is_negative = !text.empty() && text[0] == '-';
  text.remove_prefix(is_negative || (!text.empty() && text[0] == '+') ? 1 : 0);
  if constexpr (std::is_integral_v<T>)
    return convert_integer(text, is_negative, number);
  else
    return convert_real(text, is_negative, number);
}

inline const char* describe_bad_number(std::errc error) {
  return error == std::errc::result_out_of_range ? "this number is out of range"
                                                 : "this is not a number of the expected kind";
}

} // namespace anoa::rt

#endif
