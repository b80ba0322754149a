# A libFuzzer program fuzz-NAME for each NAME.cpp. docs/limits.md shows how to run them.
file(GLOB targets CONFIGURE_DEPENDS "*.cpp")
foreach(source IN LISTS targets)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(fuzz-${name} "${source}")
  set_target_properties(fuzz-${name} PROPERTIES
    CXX_STANDARD 20
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  target_link_libraries(fuzz-${name} PRIVATE anoaDriver anoaDriverFlex anoaReport)
  target_link_options(fuzz-${name} PRIVATE -fsanitize=fuzzer)
endforeach()
