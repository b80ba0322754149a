// Where the machine's stack is, and how far it reaches. It is taken to grow downwards.
//
// Linux, macOS and Windows say where the stack of a thread ends. They know nothing of a stack that
// a library of fibers or coroutines has made, and there a parse keeps to a small, fixed part.
#ifndef ANOA_RUNTIME_MACHINE_STACK_H
#define ANOA_RUNTIME_MACHINE_STACK_H

#include "buffer.h"

#if defined(__linux__) && defined(__GNUC__)
#include <pthread.h>
#if defined(__GLIBC__) && __GLIBC__ == 2 && __GLIBC_MINOR__ < 34
// These are in libpthread, which a program with one thread need not link.
#define ANOA_WEAK_THREADS
#pragma weak pthread_getattr_np
#pragma weak pthread_attr_getstack
#endif
#elif defined(__APPLE__)
#include <pthread.h>
#elif defined(_WIN64)
// Declared here because <windows.h> has macros that could be the names of a grammar's tokens.
extern "C" __declspec(dllimport) void __stdcall GetCurrentThreadStackLimits(unsigned long long*,
                                                                            unsigned long long*);
#elif defined(_WIN32)
extern "C" __declspec(dllimport) void __stdcall GetCurrentThreadStackLimits(unsigned long*,
                                                                            unsigned long*);
#endif

// An address in the frame of the function that uses it. That of a local would not do, since
// AddressSanitizer keeps locals elsewhere.
#if defined(__GNUC__)
#define ANOA_STACK_ADDRESS() reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0))
#elif defined(_MSC_VER)
#include <intrin.h>
#define ANOA_STACK_ADDRESS() reinterpret_cast<std::uintptr_t>(_AddressOfReturnAddress())
#else
#define ANOA_STACK_ADDRESS() ::anoa::rt::address_of_temporary(0)
#endif

namespace anoa::rt {

inline std::uintptr_t address_of_temporary(const int& temporary) {
  return reinterpret_cast<std::uintptr_t>(&temporary);
}

/// Empty if the platform does not say.
struct StackBounds {
  std::uintptr_t low = 0;
  std::uintptr_t high = 0;

  bool contains(std::uintptr_t address) const { return low < address && address <= high; }
};

#if defined(__linux__) && defined(__GNUC__)

// Declared here because <sys/auxv.h> brings all the macros of <elf.h>.
unsigned long auxiliary_value(unsigned long key) __asm__("getauxval");

// And this because <sys/resource.h> has names that a grammar or its tokens may have.
struct ResourceLimit {
  std::uint64_t current;
  std::uint64_t highest;
};
#if defined(__GLIBC__) || defined(__BIONIC__)
int get_resource_limit(int resource, ResourceLimit* limit) __asm__("getrlimit64");
#else
int get_resource_limit(int resource, ResourceLimit* limit) __asm__("getrlimit");
#endif

/// The stack on which the process began. For that one, pthread_getattr_np reads a file in glibc,
/// and gives only the part that has been used so far in musl.
inline StackBounds first_stack() {
  constexpr unsigned long at_execfn = 31;
  constexpr int rlimit_stack = 3;
  constexpr std::uintptr_t longest_path = 4096;
  // The name of the program is the first thing on it.
  std::uintptr_t name = auxiliary_value(at_execfn);
  ResourceLimit limit{};
  if (name == 0 || get_resource_limit(rlimit_stack, &limit) != 0)
    return {};
  std::uintptr_t high = name + longest_path;
  return {limit.current < high ? high - static_cast<std::uintptr_t>(limit.current) : 0, high};
}

inline StackBounds thread_stack() {
#if defined(ANOA_WEAK_THREADS)
  if (!&::pthread_getattr_np)
    return {};
#endif
  ::pthread_attr_t attributes;
  if (::pthread_getattr_np(::pthread_self(), &attributes) != 0)
    return {};
  void* low = nullptr;
  std::size_t size = 0;
  ::pthread_attr_getstack(&attributes, &low, &size);
  ::pthread_attr_destroy(&attributes);
  return {reinterpret_cast<std::uintptr_t>(low), reinterpret_cast<std::uintptr_t>(low) + size};
}

/// It asks the system once for each thread.
inline StackBounds stack_around(std::uintptr_t address) {
  // The first stack may have no limit, but the kernel puts nothing else this close to its start.
  constexpr std::uintptr_t gap = std::uintptr_t{128} << 20;
  static const StackBounds first = first_stack();
  if (first.contains(address) && first.high - address < gap)
    return first;
  static thread_local const StackBounds own = thread_stack();
  // So what is said of that stack now, with no limit, might include a fiber's.
  bool is_first = first.contains(own.high) && first.high - own.high < gap;
  return own.contains(address) && !is_first ? own : StackBounds{};
}

#elif defined(__APPLE__)

inline StackBounds stack_around(std::uintptr_t address) {
  auto high = reinterpret_cast<std::uintptr_t>(::pthread_get_stackaddr_np(::pthread_self()));
  StackBounds own{high - ::pthread_get_stacksize_np(::pthread_self()), high};
  return own.contains(address) ? own : StackBounds{};
}

#elif defined(_WIN32)

inline StackBounds stack_around(std::uintptr_t address) {
#if defined(_WIN64)
  unsigned long long low = 0, high = 0;
#else
  unsigned long low = 0, high = 0;
#endif
  ::GetCurrentThreadStackLimits(&low, &high);
  // The lowest pages are guards, and room for the handler of an overflow.
  StackBounds own{low + (std::uintptr_t{20} << 10), high};
  return own.contains(address) ? own : StackBounds{};
}

#else

inline StackBounds stack_around(std::uintptr_t) { return {}; }

#endif

} // namespace anoa::rt

#endif
