#!/usr/bin/env bash
# Usage: sanitized.sh BUILD LIT...
#
# Builds the programs again in BUILD, and runs the lit tests on them with the command LIT. The one
# build checks two things: that each source compiles on its own, and that no test makes the
# generator misuse memory or break an invariant.
set -euo pipefail

if [[ -z ${ANOA_SLOW_TESTS:-} ]]; then
  echo "Set ANOA_SLOW_TESTS=1 to run this."
  exit 77
fi

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$1
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

# Optimizing would take longer than it saves in the tests.
cmake -S "$root" -B "$build" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=None \
  -DCMAKE_C_COMPILER=clang-19 -DCMAKE_CXX_COMPILER=clang++-19 \
  -DANOA_UNITY=OFF -DANOA_SANITIZE=ON -DANOA_ASSERTS=ON -DANOA_WERROR=ON -DANOA_BUILD_TESTS=OFF
cmake --build "$build" --parallel "$jobs" -- -k 0

# A finding has to abort: its usual status of 1 would pass for the error that a test expects. LLVM's
# inline allocators poison memory that its library, which is built without ASan, then uses.
export ASAN_OPTIONS=abort_on_error=1:allow_user_poisoning=0
export UBSAN_OPTIONS=abort_on_error=1:print_stacktrace=1
# The limits on nesting are set for optimized frames, which are several times smaller.
ulimit -S -s 65536

# The two suites that are left out test the build system, and not the generator.
unset ANOA_SLOW_TESTS
"${@:2}" "-j$jobs" -sv "--param=build=$build" --filter-out=':: (build|install)/' "$root/test/lit"
