cmake_minimum_required(VERSION 3.20)
# LLVM's package configuration probes with the C compiler.
project(anoa VERSION 0.1.0 LANGUAGES C CXX)

set(ANOA_TOP_LEVEL OFF)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(ANOA_TOP_LEVEL ON)
endif()
option(ANOA_BUILD_TESTS "Build the tests, where their tools are present" ${ANOA_TOP_LEVEL})
option(ANOA_LINT "Add the linters to the tests, and require all tools of both" OFF)
option(ANOA_WERROR "Treat compiler warnings as errors" OFF)
option(ANOA_ASSERTS "Check the generator's invariants, whatever the build type" OFF)
option(ANOA_SANITIZE "Build everything under ASan and UBSan (needs clang++)" OFF)
option(ANOA_FUZZ "Build test/fuzz; implies ANOA_SANITIZE" OFF)
option(ANOA_UNITY "Compile each folder as one unit, which is several times faster" ON)

if(ANOA_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "Release flags" FORCE)
endif()

find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19)
find_package(fmt REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)

# LLVM's include folder is shared with its other packages. That of libc++abi puts a cxxabi.h there,
# which would hide the compiler's own. So the build sees only links to the folders that it needs.
set(ANOA_LLVM_HEADERS "${PROJECT_BINARY_DIR}/llvm-include")
file(MAKE_DIRECTORY "${ANOA_LLVM_HEADERS}")
foreach(folder IN ITEMS llvm llvm-c)
  file(CREATE_LINK "${LLVM_INCLUDE_DIR}/${folder}" "${ANOA_LLVM_HEADERS}/${folder}" SYMBOLIC)
endforeach()

if(ANOA_SANITIZE OR ANOA_FUZZ)
  # Not for C: the stand-ins' libraries are linked into users' programs.
  set(sanitizing -fsanitize=address,undefined -fno-sanitize-recover=all -gline-tables-only
    -D_GLIBCXX_ASSERTIONS)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${sanitizing}>")
  add_link_options(-fsanitize=address,undefined)
endif()
if(ANOA_FUZZ)
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-fsanitize=fuzzer-no-link>)
  add_subdirectory(test/fuzz)
endif()

include(lib/Targets.cmake)
# As a subproject, only what the host uses is built.
if(NOT ANOA_TOP_LEVEL)
  set_property(DIRECTORY PROPERTY EXCLUDE_FROM_ALL ON)
endif()
add_subdirectory(lib)
add_subdirectory(tools)
if(ANOA_BUILD_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
