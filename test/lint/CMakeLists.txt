# Each linter is a test with the label "lint", so that CTest runs them beside the others.
find_program(ANOA_CLANG_FORMAT clang-format-19 REQUIRED)
find_program(ANOA_CLANG_TIDY clang-tidy-19 REQUIRED)
find_program(ANOA_FLAKE8 flake8 HINTS /usr/bin REQUIRED)
find_program(ANOA_MYPY mypy HINTS /usr/bin REQUIRED)

function(anoa_lint name)
  add_test(NAME lint-${name} COMMAND ${ARGN} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  set_tests_properties(lint-${name} PROPERTIES LABELS lint)
endfunction()

# Sets RESULT to the project's files, as paths from its root, that match the regular expression.
function(anoa_files result pattern)
  set(files ${all_files})
  list(FILTER files INCLUDE REGEX "${pattern}")
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# Runs clang-tidy on the files as one unit: most of its time goes to the system's headers.
function(anoa_tidy name standard)
  set(includes ${ARGN})
  list(TRANSFORM includes REPLACE ".+" "#include \"${PROJECT_SOURCE_DIR}/\\0\"\n")
  string(JOIN "" includes ${includes})
  string(REPLACE "/" "-" name "${name}")
  set(unit "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp")
  file(CONFIGURE OUTPUT "${unit}" CONTENT "${includes}" @ONLY)
  anoa_lint(tidy-${name} "${ANOA_CLANG_TIDY}" --quiet --config-file=.clang-tidy "${unit}" --
    -std=c++${standard} "-DANOA_VERSION=\"${PROJECT_VERSION}\"" -isystem "${ANOA_LLVM_HEADERS}"
    "-I${PROJECT_SOURCE_DIR}/include" "-I${PROJECT_SOURCE_DIR}/runtime"
    "-I${PROJECT_SOURCE_DIR}/tools" "-I${PROJECT_BINARY_DIR}/embedded")
endfunction()

set(all_files "")
foreach(folder IN ITEMS docs include lib runtime test tools)
  set(globs *.h *.c *.cpp *.py)
  list(TRANSFORM globs PREPEND "${PROJECT_SOURCE_DIR}/${folder}/")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" ${globs})
  list(APPEND all_files ${files})
endforeach()

anoa_files(files "\\.(h|c|cpp)$")
anoa_lint(format "${ANOA_CLANG_FORMAT}" --dry-run -Werror ${files})

anoa_lint(layers Python3::Interpreter -B test/lint/layers.py .)

anoa_files(files "\\.py$")
anoa_lint(flake8 "${ANOA_FLAKE8}" ${files})
list(FILTER files EXCLUDE REGEX "^test/")
if(files)
  anoa_lint(mypy "${ANOA_MYPY}" --strict "--cache-dir=${CMAKE_CURRENT_BINARY_DIR}/mypy" ${files})
endif()

anoa_files(folders "^(lib|tools|test/unit)/.*\\.cpp$")
list(TRANSFORM folders REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  anoa_files(files "^${folder}/[^/]*\\.cpp$")
  anoa_tidy(${folder} 20 ${files})
endforeach()

anoa_files(files "^runtime/.*\\.h$")
anoa_tidy(runtime 17 ${files})

# The rest of the C++ beside the examples and lit tests includes generated code: lit runs %tidy.
anoa_files(files "^docs/.*\\.(h|cpp)$")
list(FILTER files EXCLUDE REGEX "/main\\.cpp$")
anoa_tidy(examples 17 ${files})
anoa_files(files "^test/lit/.*\\.h$")
anoa_tidy(test/lit 17 ${files})

# These are programs of their own, or the fixed part of one.
anoa_files(programs "^test/((fuzz|bench/peers)/[^/]*\\.cpp|(fuzz/parsers|property)/.*\\.h)$")
foreach(program IN LISTS programs)
  string(REGEX REPLACE "\\.(cpp|h)$" "" name "${program}")
  anoa_tidy(${name} 20 ${program})
endforeach()
