#!/usr/bin/env bash
# Takes a fresh checkout on Debian 12 to a running example, or through all the checks.
set -euo pipefail

usage() {
  cat <<'END'
Usage: tools/dev.sh demo             build, then generate, compile and run a calculator
       tools/dev.sh test [ARG...]    build, then run lint and all tests; each ARG goes to ctest

Both first install the Debian packages that they lack, and both build in build/.
With ANOA_SLOW_TESTS=1, the tests include further builds of anoa, one under sanitizers, runs of
pdflatex, and comparisons with luac and Python.
END
}

# LLVM's CMake files name zlib and zstd, but its package does not depend on them.
build_packages=(g++ cmake ninja-build llvm-19-dev libfmt-dev libicu-dev zlib1g-dev libzstd-dev)
# libc++abi is there to show that its cxxabi.h does not disturb the build.
test_packages=(
  python3 libgtest-dev llvm-19-tools libc++abi-19-dev
  clang-19 libclang-rt-19-dev clang-format-19 clang-tidy-19 flake8 mypy
  bison flex libfl-dev re2c lemon make autoconf
  graphviz chromium fonts-dejavu-core
)
if [[ -n ${ANOA_SLOW_TESTS:-} ]]; then
  test_packages+=(texlive-latex-base texlive-pictures lmodern lua5.4)
fi

say() { printf '\n== %s\n' "$*"; }

# Runs a command as a user would type it.
show() {
  printf '$ %s\n' "$*"
  "$@"
}

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    say "This is not Debian: going on as if these were installed: $*"
    return
  fi
  local package missing=()
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  say "Installing ${missing[*]}"
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    apt=(sudo "${apt[@]}")
  fi
  # One broken source fails the update, though the packages may all come from the others.
  "${apt[@]}" update || true
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# Given as a variable, the generator yields to that of an existing build/.
configure() {
  CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja} cmake -S . -B build --log-level=WARNING "$@"
}

build() {
  say "Building, which takes some minutes the first time"
  cmake --build build --parallel "$jobs" --target "$@"
}

run_demo() {
  install_missing "${build_packages[@]}"
  configure
  build anoa anoa-bison anoa-flex
  say "A calculator, from docs/examples/calc/calc.anoa"
  show build/bin/anoa gen docs/examples/calc/calc.anoa --main -o build/calc
  show g++ -std=c++17 -O2 build/calc/*.cpp -o build/calc/calc
  local input='2 * (3 + 4) ^ 2'
  printf "$ echo '%s' | build/calc/calc\n" "$input"
  echo "$input" | build/calc/calc
  say "The programs are in build/bin. Next: build/bin/anoa --help"
}

run_tests() {
  install_missing "${build_packages[@]}" "${test_packages[@]}"
  configure -DANOA_BUILD_TESTS=ON -DANOA_LINT=ON -DANOA_WERROR=ON -DANOA_ASSERTS=ON
  build all
  say "Lint and tests"
  ctest --test-dir build --parallel "$jobs" --output-on-failure --no-tests=error --timeout 900 "$@"
}

cd "$(dirname "${BASH_SOURCE[0]}")/.."
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
case "${1:-}" in
demo) run_demo ;;
test) run_tests "${@:2}" ;;
-h | --help) usage ;;
*)
  usage >&2
  exit 2
  ;;
esac
