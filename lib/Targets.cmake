# Gives TARGET the project's settings, and every source under DIRECTORY that no other target has.
function(anoa_sources target directory)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${directory}/*.cpp")
  get_property(taken GLOBAL PROPERTY anoa_taken_sources)
  list(REMOVE_ITEM sources ${taken} "")
  set_property(GLOBAL APPEND PROPERTY anoa_taken_sources ${sources})
  target_sources(${target} PRIVATE ${sources})
  foreach(source IN LISTS sources)
    get_filename_component(folder "${source}" DIRECTORY)
    get_filename_component(folder "${folder}" NAME)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${folder}")
  endforeach()
  set_target_properties(${target} PROPERTIES
    CXX_STANDARD 20
    CXX_EXTENSIONS OFF
    EXPORT_COMPILE_COMMANDS ${ANOA_TOP_LEVEL}
    OPTIMIZE_DEPENDENCIES ON
    UNITY_BUILD ${ANOA_UNITY}
    UNITY_BUILD_MODE GROUP
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wno-missing-field-initializers $<$<BOOL:${ANOA_WERROR}>:-Werror>
    "$<$<BOOL:${ANOA_ASSERTS}>:-UNDEBUG;-DANOA_CHECKS>"
    # When it optimizes, GCC 12 finds faults that are not there in vectors, strings and optionals.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overflow -Wno-restrict -Wno-maybe-uninitialized>)
endfunction()

# Gives TARGET the precompiled header of GROUP, whose targets must all have the same flags. The
# first of them compiles it, from lib/Precompiled.h and any further headers that are given.
function(anoa_precompile target group)
  if(NOT ANOA_UNITY)
    return()
  endif()
  get_property(first GLOBAL PROPERTY anoa_precompiled_${group})
  if(first)
    target_precompile_headers(${target} REUSE_FROM ${first})
  else()
    target_precompile_headers(${target} PRIVATE "${PROJECT_SOURCE_DIR}/lib/Precompiled.h" ${ARGN})
    set_property(GLOBAL PROPERTY anoa_precompiled_${group} ${target})
  endif()
endfunction()

# Makes the files under DIRECTORY that match GLOB part of TARGET. `#include "NAME.inc"` then
# expands to a list of `{"relative/path", R"(text)"},` entries.
function(anoa_embed target name directory glob)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE "${directory}" "${directory}/${glob}")
  set(entries "")
  foreach(file IN LISTS files)
    file(READ "${directory}/${file}" text)
    # Counting the bytes would pass the compiler's limit on constant evaluation.
    string(LENGTH "${text}" size)
    string(APPEND entries "{\"${file}\", {R\"embedded(${text})embedded\", ${size}}},\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${directory}/${file}")
  endforeach()
  set(output "${PROJECT_BINARY_DIR}/embedded/${name}.inc")
  file(WRITE "${output}.new" "${entries}")
  configure_file("${output}.new" "${output}" COPYONLY)
  target_include_directories(${target} PRIVATE "${PROJECT_BINARY_DIR}/embedded")
endfunction()
