// ANOA_ASSERT(condition) states an invariant of the runtime.
//
// It is not `assert`, because parsers are often compiled with -O2 but without NDEBUG, and must not
// be slower for it. The condition is evaluated only if ANOA_CHECKS is defined, which must then hold
// for every file of the program. Otherwise it is still compiled, so it cannot go stale.
#ifndef ANOA_RUNTIME_CHECK_H
#define ANOA_RUNTIME_CHECK_H

#ifdef ANOA_CHECKS

#include <cstdio>
#include <cstdlib>

namespace anoa::rt {

[[noreturn]] inline void fail_check(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: anoa: broken invariant: %s\n", file, line, condition);
  std::abort();
}

} // namespace anoa::rt

#define ANOA_ASSERT(condition)                                                                     \
  ((condition) ? static_cast<void>(0) : ::anoa::rt::fail_check(#condition, __FILE__, __LINE__))

#else

#define ANOA_ASSERT(condition) static_cast<void>(false && (condition))

#endif

#endif
