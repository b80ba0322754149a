// The cases of a view (views.h), and which function of a `visit` takes each.
//
// Overloading would not do: a case converts to the levels of a ladder above it, so a missing
// function would go unnoticed, and `auto` would win over a function for a sum.
#ifndef ANOA_RUNTIME_VISIT_H
#define ANOA_RUNTIME_VISIT_H

#include "list.h"

#include <type_traits>
#include <utility>

namespace anoa::rt {

template <class T> struct CaseTag {
  using type = T;
};
template <class... T> struct CaseList {};

/// The `anoa_cases` of a type that has no others. Generated ones have the same members.
template <class Only> struct OnlyCase {
  using all = CaseList<Only>;
  /// What a missing part is taken for. Following its accessors comes to an end.
  using simplest = Only;
  static constexpr bool has(std::uint32_t type) { return type == Only::anoa_type; }
  template <class Result, class Call> static Result choose(std::uint32_t, Call& call) {
    return call(CaseTag<Only>());
  }
};

/// The rule that a passing node stands for.
inline Node passed_to(Node node) {
  const TreeNode* child = TreeAccess::raw(node) - 1;
  while (!child->is_rule() || child->field() == 0) {
    ANOA_ASSERT(child->has_sibling_before(*TreeAccess::raw(node)));
    child -= child->size;
  }
  return beside(node, child);
}

inline Node innermost(Node node) {
  while (TreeAccess::raw(node)->is_passing())
    node = passed_to(node);
  return node;
}

/// Goes inwards until a `Sum` can hold the node.
template <class Sum> Node narrow(Node node) {
  while (TreeAccess::raw(node)->is_passing() && !Sum::anoa_holds(TreeAccess::raw(node)->type()))
    node = passed_to(node);
  return node;
}

template <class Sum> std::uint32_t case_of(Node inner) {
  std::uint32_t type = TreeAccess::raw(inner)->type();
  return Sum::anoa_cases::has(type) ? type : Sum::anoa_cases::simplest::anoa_type;
}
template <class Case> Case as_case(Node inner) {
  return Case(Unchecked{},
              TreeAccess::raw(inner)->type() == Case::anoa_type ? inner : absent(inner));
}
template <class Sum> Sum as_sum(Node outer) { return Sum(Unchecked{}, narrow<Sum>(outer)); }

/// How well a function fits a case, the best last.
enum class Fit { no, through_brackets, as_part, exact };

/// For a function that takes a `Taken`, in a visit of a `Visited`.
template <class Visited, class Taken> constexpr Fit fit(std::uint32_t type) {
  if (!Taken::anoa_cases::has(type))
    return Fit::no;
  if (type == Taken::anoa_type)
    return Fit::exact;
  // Within a ladder, and for the visited rule itself, a name that is a case means just that case.
  bool is_whole = !std::is_same_v<Visited, Taken> &&
                  (!Taken::anoa_is_level || Visited::anoa_enters(Taken::anoa_type));
  if (!is_whole && Taken::anoa_cases::has(Taken::anoa_type))
    return Fit::no;
  if (Taken::anoa_holds(type))
    return Fit::as_part;
  // A case that the visited type holds itself may be there with no brackets, and no Taken round it.
  bool is_inside = is_whole && Visited::anoa_holds(Taken::anoa_type) && !Visited::anoa_holds(type);
  return is_inside || std::is_same_v<Visited, Taken> ? Fit::through_brackets : Fit::no;
}

template <class Visited, class Taken, class... Cases>
constexpr bool takes_one_of(CaseList<Cases...>) {
  using Grammar = typename Taken::anoa_grammar;
  const std::uint32_t types[] = {Cases::anoa_type...};
  for (std::uint32_t type : types)
    if (fit<Visited, Taken>(type) != Fit::no)
      return std::is_void_v<Grammar> || std::is_same_v<Grammar, typename Visited::anoa_grammar>;
  return false;
}
template <class Visited, class Taken> constexpr bool takes_a_case() {
  if constexpr (std::is_void_v<Taken>)
    return true;
  else
    return takes_one_of<Visited, Taken>(typename Visited::anoa_cases::all());
}

template <class R, class A> std::decay_t<A> parameter_of(R (*)(A));
template <class R, class C, class A> std::decay_t<A> parameter_of(R (C::*)(A));
template <class R, class C, class A> std::decay_t<A> parameter_of(R (C::*)(A) const);
/// Naming the pointer's type fails for overloads, of which deduction might pick one.
template <class F, class Call = decltype(&F::operator())>
auto parameter_of(const F&) -> decltype(rt::parameter_of(Call()));

/// The view that a function takes; void if it is generic or overloaded.
template <class F, class = void> struct TakenBy : CaseTag<void> {};
template <class F>
struct TakenBy<F, std::void_t<typename decltype(rt::parameter_of(std::declval<F&>()))::anoa_cases>>
    : CaseTag<decltype(rt::parameter_of(std::declval<F&>()))> {};

template <class Taken, class... All>
constexpr bool is_taken_once = std::is_void_v<Taken> || (0 + ... + std::is_same_v<Taken, All>) == 1;

/// Its own function loses to one of F that takes a Case as it is, and is better than one that must
/// convert it in its argument, though worse in its object. So only the first kind can be called.
template <class F, class Case> struct WithoutConversion : F {
  using F::operator();
  void operator()(const volatile Case&) const volatile = delete;
};
/// Converts to just those sums whose function may get a Case.
template <class Visited, class Case> struct FittingSum {
  template <class Sum, class = typename Sum::anoa_cases,
            std::enable_if_t<
                fit<Visited, std::remove_const_t<Sum>>(Case::anoa_type) == Fit::as_part, int> = 0>
  operator Sum() const;
};

/// For a function that is generic or overloaded. C++ would also convert to a level above the case.
template <class Visited, class F, class Case> constexpr bool takes_by_overloading() {
  if constexpr (!std::is_void_v<typename TakenBy<F>::type>) {
    return false;
  } else if constexpr (!std::is_invocable_v<F&, Case&> || !std::is_class_v<F> ||
                       std::is_final_v<F>) {
    return std::is_invocable_v<F&, Case&>;
  } else {
    using Exact = WithoutConversion<std::remove_const_t<F>, Case>;
    using Object = std::conditional_t<std::is_const_v<F>, const Exact, Exact>;
    // In this order, so that a generic body is compiled for nothing but the case.
    return std::disjunction_v<std::is_invocable<Object&, Case&>,
                              std::is_invocable<F&, FittingSum<Visited, Case>>>;
  }
}

/// A function of a visit, as the choice among them sees it.
struct Candidate {
  Fit (*fit_of)(std::uint32_t type);
  bool (*holds)(std::uint32_t type);
  std::uint32_t type;
};
constexpr Fit fits_nothing(std::uint32_t) { return Fit::no; }

template <class Visited, class Taken> constexpr Candidate candidate() {
  if constexpr (std::is_void_v<Taken>)
    return {fits_nothing, nullptr, 0};
  else
    return {fit<Visited, Taken>, Taken::anoa_holds, Taken::anoa_type};
}

/// Of two sums the inner one wins. Gives `count` if none fits.
constexpr std::size_t best_for(std::uint32_t type, const Candidate* all, std::size_t count) {
  std::size_t best = count;
  Fit best_fit = Fit::no;
  for (std::size_t i = 0; i < count; ++i) {
    Fit its = all[i].fit_of(type);
    if (its > best_fit ||
        (its == Fit::as_part && its == best_fit && all[best].holds(all[i].type))) {
      best = i;
      best_fit = its;
    }
  }
  return best;
}

template <std::size_t Count>
constexpr std::size_t first_of(const bool (&flags)[Count], bool value) {
  std::size_t at = 0;
  while (at < Count && flags[at] != value)
    ++at;
  return at;
}

template <std::size_t Index, class F> struct NthFunction {
  F& function;
};
template <std::size_t Index, class F> F& nth(const NthFunction<Index, F>& all) {
  return all.function;
}

/// It puts the case into the first line of the compiler's error.
template <class Case, bool IsTaken> constexpr bool is_taken = IsTaken;

template <class Visited, class Indices, class... F> struct Visitor;
template <class Visited, std::size_t... Index, class... F>
struct Visitor<Visited, std::index_sequence<Index...>, F...> : NthFunction<Index, F>... {
  static constexpr std::size_t count = sizeof...(F);
  static constexpr Candidate candidates[] = {candidate<Visited, typename TakenBy<F>::type>()...};

  /// The body of a generic function need only compile for the cases that no other takes.
  template <class Case> static constexpr std::size_t choice() {
    constexpr std::size_t best = best_for(Case::anoa_type, candidates, count);
    if constexpr (best < count) {
      return best;
    } else {
      constexpr bool takes[] = {takes_by_overloading<Visited, F, Case>()...};
      static_assert(is_taken<Case, (first_of(takes, true) < count)>,
                    "visit: a case has no function");
      return first_of(takes, true) % count;
    }
  }

  template <class Case> decltype(auto) call() const {
    auto& chosen = nth<choice<Case>()>(*this);
    using Taken = typename TakenBy<std::remove_reference_t<decltype(chosen)>>::type;
    // An lvalue suits `auto&` too.
    if constexpr (std::is_void_v<Taken> || std::is_same_v<Taken, Case>) {
      Case view = as_case<Case>(inner);
      return chosen(view);
    } else {
      Taken view = as_sum<Taken>(outer);
      return chosen(view);
    }
  }

  Node outer;
  Node inner;
};

/// The one type of all results, which may be a reference, or else their common type.
template <class First, class... Rest> struct CommonResult {
  static constexpr bool is_first[] = {true, std::is_same_v<First, Rest>...};
  using type = typename std::conditional_t<first_of(is_first, false) == 1 + sizeof...(Rest),
                                           CaseTag<First>, std::common_type<First, Rest...>>::type;
};
template <class Calls, class... Cases>
CommonResult<decltype(std::declval<Calls&>().template call<Cases>())...>
    result_of_visit(CaseList<Cases...>);

template <class Visited, class Indices, class... F>
decltype(auto) visit_cases(Node node, Indices, F&... functions) {
  static_assert(sizeof...(F) != 0, "visit: it needs a function for each case");
  constexpr bool is_used[] = {takes_a_case<Visited, typename TakenBy<F>::type>()...};
  static_assert(first_of(is_used, false) == sizeof...(F),
                "visit: a function takes a type that this view never is");
  static_assert((is_taken_once<typename TakenBy<F>::type, typename TakenBy<F>::type...> && ...),
                "visit: two functions take the same type");
  using Cases = typename Visited::anoa_cases;
  using Calls = Visitor<Visited, Indices, F...>;
  using Result = typename decltype(result_of_visit<Calls>(typename Cases::all()))::type;
  Calls calls{{functions}..., node, innermost(node)};
  auto call = [&](auto tag) -> Result {
    return calls.template call<typename decltype(tag)::type>();
  };
  return Cases::template choose<Result>(TreeAccess::raw(calls.inner)->type(), call);
}

} // namespace anoa::rt

#endif
