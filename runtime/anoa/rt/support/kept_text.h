// A copy of a temporary string, for something that points into its text and outlives the call.
//
//   auto tree = calc::parse_tree(load());      The string is gone after this line.
//
// It is a copy, and the string is not moved from, so a call leaves its argument as it was.
#ifndef ANOA_RUNTIME_KEPT_TEXT_H
#define ANOA_RUNTIME_KEPT_TEXT_H

#include <memory>
#include <string>
#include <string_view>
#include <type_traits>

namespace anoa::rt {

/// For the `Text` of a forwarding reference: whether it is an rvalue that may own its characters.
template <class Text>
constexpr bool is_temporary_text =
    std::is_class_v<Text> && std::is_convertible_v<Text, std::string_view> &&
    !std::is_trivially_destructible_v<Text>;

/// False only if none of these types can point into a text.
template <class... T>
constexpr bool may_view_text =
    (!(std::is_arithmetic_v<T> || std::is_enum_v<T> || std::is_same_v<T, std::string>) || ...);

/// The characters stay where they are when this is moved or copied.
class KeptText {
public:
  /// Gives a view of the copy.
  std::string_view keep(std::string_view text) {
    copy_ = std::make_shared<const std::string>(text);
    return *copy_;
  }

  template <class Text> std::string_view keep_if_temporary(Text&& text) {
    std::string_view view = static_cast<Text&&>(text);
    return is_temporary_text<Text> ? keep(view) : view;
  }

private:
  std::shared_ptr<const std::string> copy_;
};

} // namespace anoa::rt

#endif
