// What the view types of `%ast` are made of. A view is a Node, and a type that knows its fields.
//
// A generated type derives from ViewBase, and describes itself with these members:
//
//   anoa_grammar    its grammar's `Rule`
//   anoa_type       its number. The `anoa_named` alternatives of a rule have the next ones.
//   anoa_cases      the types that `visit` can find in it
//   anoa_holds      whether it can hold a node of a type: its own, or one that it only stands for
//   anoa_is_level   it is a level of a ladder of precedence
//   anoa_enters     whether it is outside a ladder, and leads straight to a level of it
#ifndef ANOA_RUNTIME_VIEWS_H
#define ANOA_RUNTIME_VIEWS_H

#include "list.h"
#include "token_view.h"
#include "visit.h"

namespace anoa::rt {

template <class Self> class ViewBase {
public:
  /// If `node` is not of this type and stands for none that is, the view is of a missing part.
  explicit ViewBase(Node from) : anoa_node(narrow<Self>(from)) {
    if (!Self::anoa_holds(TreeAccess::raw(anoa_node)->type()))
      anoa_node = absent(from);
  }
  /// From an alternative, or a rule that this one can stand for.
  template <
      class Part, class Whole = Self,
      std::enable_if_t<std::is_same_v<typename Part::anoa_grammar, typename Whole::anoa_grammar> &&
                           Whole::anoa_holds(Part::anoa_type),
                       int> = 0>
  ViewBase(Part part) : anoa_node(part.node()) {}
  ViewBase(Unchecked, Node from) : anoa_node(from) {}

  std::string_view text() const { return anoa_node.text(); }
  Span span() const { return anoa_node.span(); }
  Node node() const { return anoa_node; }

  /// Calls the one of `functions` that takes this case.
  template <class... Functions> decltype(auto) visit(Functions&&... functions) const {
    return visit_cases<Self>(anoa_node, std::index_sequence_for<Functions...>(), functions...);
  }

  /// Whether `visit` would give this to a function that takes a `Part`.
  template <class Part> bool is() const {
    static_assert(takes_a_case<Self, Part>(), "is<T>() and as<T>(): this view is never a T");
    return fit<Self, Part>(case_of<Self>(innermost(anoa_node))) != Fit::no;
  }
  template <class Part> std::optional<Part> as() const {
    if (!is<Part>())
      return std::nullopt;
    Node inner = innermost(anoa_node);
    return case_of<Self>(inner) == Part::anoa_type ? as_case<Part>(inner) : as_sum<Part>(anoa_node);
  }

  friend bool operator==(const ViewBase& a, const ViewBase& b) {
    return a.anoa_node == b.anoa_node;
  }
  friend bool operator!=(const ViewBase& a, const ViewBase& b) {
    return a.anoa_node != b.anoa_node;
  }
  template <class Traits>
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                                      const ViewBase& view) {
    return out << view.anoa_node;
  }

  // What most types say of themselves.
  static constexpr std::uint32_t anoa_named = 0;
  using anoa_cases = OnlyCase<Self>;
  static constexpr bool anoa_holds(std::uint32_t type) {
    return type - Self::anoa_type <= Self::anoa_named;
  }
  static constexpr bool anoa_is_level = false;
  static constexpr bool anoa_enters(std::uint32_t) { return false; }

protected:
  using anoa_view = ViewBase;

  // A view that was converted from an inner rule's holds that rule's node. It acts as a node with
  // just that child would, in the one field that `can_be_alone`.

  template <class Part> Part anoa_one(std::uint32_t field, bool can_be_alone = false) const {
    const TreeNode* found = anoa_is_own()  ? find_field(anoa_node, field)
                            : can_be_alone ? TreeAccess::raw(anoa_node)
                                           : nullptr;
    return Part(Unchecked{}, found ? beside(anoa_node, found) : absent(anoa_node));
  }
  template <class Part>
  std::optional<Part> anoa_optional(std::uint32_t field, bool can_be_alone = false) const {
    const TreeNode* found = anoa_is_own()                     ? find_field(anoa_node, field)
                            : can_be_alone && anoa_is<Part>() ? TreeAccess::raw(anoa_node)
                                                              : nullptr;
    if (!found)
      return std::nullopt;
    return Part(Unchecked{}, beside(anoa_node, found));
  }
  template <class Part> List<Part> anoa_list(std::uint32_t field, bool can_be_alone = false) const {
    return List<Part>(anoa_is_own()
                          ? Matches(anoa_node, field)
                          : Matches::of_itself(anoa_node, can_be_alone && anoa_is<Part>()));
  }

private:
  bool anoa_is_own() const { return ViewBase::anoa_holds(TreeAccess::raw(anoa_node)->type()); }
  template <class Part> bool anoa_is() const {
    return anoa_node.is_rule() && Part::anoa_holds(TreeAccess::raw(anoa_node)->type());
  }

  Node anoa_node;
};

} // namespace anoa::rt

#endif
