find_package(GTest)
find_package(Python3 COMPONENTS Interpreter)
find_file(ANOA_LIT lit.py HINTS "${LLVM_INSTALL_PREFIX}/build/utils/lit" NO_DEFAULT_PATH)
if(NOT GTest_FOUND OR NOT Python3_FOUND OR NOT ANOA_LIT)
  # A run that was to check everything must not pass on a part.
  set(severity STATUS)
  if(ANOA_LINT)
    set(severity FATAL_ERROR)
  endif()
  message(${severity} "Not building the tests: `tools/dev.sh test` installs what they need")
  return()
endif()

# One program for each folder of unit/, so that a change relinks little.
file(GLOB suites CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/unit" "unit/*")
foreach(suite IN LISTS suites)
  add_executable(unit-${suite})
  anoa_sources(unit-${suite} "${CMAKE_CURRENT_SOURCE_DIR}/unit/${suite}")
  set_target_properties(unit-${suite} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  # Optimizing test code takes longer than it saves.
  target_compile_options(unit-${suite} PRIVATE -O0)
  anoa_precompile(unit-${suite} tests <gtest/gtest.h>)
  target_link_libraries(unit-${suite} PRIVATE
    anoaDriver anoaDriverBison anoaDriverFlex anoaReport GTest::gtest_main)
  add_test(NAME unit-${suite} COMMAND unit-${suite})
endforeach()

# Each property/*_test.py is a seeded program that takes the folder of the built tools.
file(GLOB properties CONFIGURE_DEPENDS "property/*_test.py")
foreach(script IN LISTS properties)
  get_filename_component(name "${script}" NAME_WE)
  string(REGEX REPLACE "_test$" "" name "${name}")
  add_test(NAME property-${name}
    COMMAND Python3::Interpreter -B "${script}" "${PROJECT_BINARY_DIR}/bin")
endforeach()

file(GLOB suites CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/lit" "lit/*")
foreach(suite IN LISTS suites)
  if(IS_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/lit/${suite}")
    add_test(NAME lit-${suite}
      COMMAND Python3::Interpreter -B "${ANOA_LIT}" -j1 -sv
        "--param=build=${PROJECT_BINARY_DIR}" "--param=llvm=${LLVM_TOOLS_BINARY_DIR}"
        "${CMAKE_CURRENT_SOURCE_DIR}/lit/${suite}")
  endif()
endforeach()

# It skips itself unless ANOA_SLOW_TESTS is set.
add_test(NAME slow-sanitized
  COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/slow/sanitized.sh" "${PROJECT_BINARY_DIR}/sanitized"
    "${Python3_EXECUTABLE}" -B "${ANOA_LIT}" "--param=llvm=${LLVM_TOOLS_BINARY_DIR}")
set_tests_properties(slow-sanitized PROPERTIES SKIP_RETURN_CODE 77 RUN_SERIAL ON TIMEOUT 7200)

# Last, because CTest starts tests in this order, and short ones fill the cores best at the end.
if(ANOA_LINT)
  add_subdirectory(lint)
endif()
