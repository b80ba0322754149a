add_library(anoaToolCommon STATIC)
anoa_sources(anoaToolCommon "${CMAKE_CURRENT_SOURCE_DIR}/common")
target_include_directories(anoaToolCommon PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_definitions(anoaToolCommon PUBLIC ANOA_VERSION="${PROJECT_VERSION}")
target_link_libraries(anoaToolCommon PUBLIC anoaWorkbench)

function(anoa_tool name)
  add_executable(${name})
  anoa_sources(${name} "${CMAKE_CURRENT_SOURCE_DIR}/${name}")
  target_link_libraries(${name} PRIVATE anoaToolCommon)
  # LLVMSupport names libraries, such as z3, that the parts used here never call.
  target_link_options(${name} PRIVATE LINKER:--as-needed)
endfunction()

anoa_tool(anoa)
