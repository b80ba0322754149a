# anoa_add_parser(TARGET GRAMMAR [OPTIONS option...])
#
# Generates the parser for GRAMMAR at build time and compiles it into TARGET, which then can
# `#include "NAME.h"`. If there is no such target, it is created as a static library. OPTIONS go to
# `anoa gen`.
cmake_policy(VERSION 3.20...3.25)

function(anoa_add_parser target grammar)
  cmake_parse_arguments(PARSE_ARGV 2 ARG "" "" OPTIONS)
  if(ARG_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "anoa_add_parser: unexpected arguments: ${ARG_UNPARSED_ARGUMENTS}")
  endif()
  get_filename_component(grammar "${grammar}" ABSOLUTE)
  if(NOT EXISTS "${grammar}")
    message(FATAL_ERROR "anoa_add_parser: there is no file ${grammar}")
  endif()
  get_filename_component(grammar_folder "${grammar}" DIRECTORY)
  get_filename_component(grammar_file "${grammar}" NAME)
  _anoa_parser_name(name "${grammar}")
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/anoa-generated/${target}")
  set(stem "${folder}/${name}")

  # anoa leaves an unchanged file alone, so that its users are not rebuilt. Only the stamp is
  # always newer than the grammar.
  add_custom_command(OUTPUT "${stem}.stamp"
    BYPRODUCTS "${stem}.h" "${stem}.cpp"
    COMMAND anoa::anoa gen "${grammar}" -o "${folder}" --no-runtime
            "--depfile=${stem}.d" "--depfile-target=${stem}.stamp" ${ARG_OPTIONS}
    COMMAND "${CMAKE_COMMAND}" -E touch "${stem}.stamp"
    DEPENDS "${grammar}" anoa::anoa
    DEPFILE "${stem}.d"
    COMMENT "Generating the parser for ${grammar_file}"
    VERBATIM)
  # A target of its own lets TARGET come from another directory.
  string(MAKE_C_IDENTIFIER "${target}_${name}_generate" generate)
  add_custom_target(${generate} DEPENDS "${stem}.stamp")

  if(NOT TARGET ${target})
    add_library(${target} STATIC)
  endif()
  add_dependencies(${target} ${generate})
  target_sources(${target} PRIVATE "${stem}.cpp")
  set_source_files_properties("${stem}.cpp" TARGET_DIRECTORY ${target} PROPERTIES GENERATED ON)
  # With -I, the header of a grammar named `math` or `string` would hide the C library's.
  target_compile_options(${target} PUBLIC
    "$<BUILD_INTERFACE:-iquote${folder}>" "$<BUILD_INTERFACE:-iquote${grammar_folder}>")
  # Not target_link_libraries, which would fix the signature that the caller may use.
  target_include_directories(${target} PUBLIC
    "$<BUILD_INTERFACE:$<TARGET_PROPERTY:anoa::runtime,INTERFACE_INCLUDE_DIRECTORIES>>")
  target_compile_features(${target} PUBLIC cxx_std_17)
endfunction()

# The stem of the files that `anoa gen` writes. The build must know it before anoa itself is built.
function(_anoa_parser_name result grammar)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${grammar}")
  get_filename_component(name "${grammar}" NAME_WLE)
  # Unlike file(READ), this decodes UTF-16.
  file(STRINGS "${grammar}" text NEWLINE_CONSUME)
  # The comments and literals in which a %grammar does not count.
  string(REGEX REPLACE
    "//[^\n]*|/\\*[^*]*\\*+([^*/][^*]*\\*+)*/|'(\\\\.|[^'\\\n])*'|\"(\\\\.|[^\"\\\n])*\""
    " " text "${text}")
  if(text MATCHES "%grammar[^A-Za-z_0-9]+([A-Za-z_0-9]+)")
    set(name "${CMAKE_MATCH_1}")
  endif()
  set(${result} "${name}" PARENT_SCOPE)
endfunction()
