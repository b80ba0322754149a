add_library(anoaToolCommon STATIC)
anoa_sources(anoaToolCommon "${CMAKE_CURRENT_SOURCE_DIR}/common")
anoa_precompile(anoaToolCommon product)
target_include_directories(anoaToolCommon PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_definitions(anoaToolCommon PUBLIC ANOA_VERSION="${PROJECT_VERSION}")
target_link_libraries(anoaToolCommon PUBLIC anoaWorkbench)

function(anoa_tool name)
  add_executable(${name})
  anoa_sources(${name} "${CMAKE_CURRENT_SOURCE_DIR}/${name}")
  anoa_precompile(${name} product)
  target_link_libraries(${name} PRIVATE anoaToolCommon)
  # LLVMSupport names libraries, such as z3, that the parts used here never call.
  target_link_options(${name} PRIVATE LINKER:--as-needed)
endfunction()

anoa_tool(anoa-flex)
foreach(name IN ITEMS fl l)
  add_library(anoaLib${name} STATIC ../runtime/compat/fl_main.c ../runtime/compat/fl_yywrap.c)
  set_target_properties(anoaLib${name} PROPERTIES OUTPUT_NAME ${name}
    ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/anoa" POSITION_INDEPENDENT_CODE ON)
  add_dependencies(anoa-flex anoaLib${name})
endforeach()
configure_file(../runtime/compat/FlexLexer.h
  "${PROJECT_BINARY_DIR}/lib/anoa/include/FlexLexer.h" COPYONLY)

anoa_tool(anoa)
anoa_embed(anoa Starter "${CMAKE_CURRENT_SOURCE_DIR}/anoa/starter" "*.in")
anoa_tool(anoa-bison)

# What `anoa exec` puts on its command's search paths: lib/anoa, beside bin.
set(stand_ins "${PROJECT_BINARY_DIR}/lib/anoa")
add_library(anoaLiby STATIC anoa-bison/liby-main.c anoa-bison/liby-yyerror.c)
set_target_properties(anoaLiby PROPERTIES
  OUTPUT_NAME y ARCHIVE_OUTPUT_DIRECTORY "${stand_ins}" POSITION_INDEPENDENT_CODE ON)
add_dependencies(anoa-bison anoaLiby)
file(MAKE_DIRECTORY "${stand_ins}/bin")
foreach(name IN ITEMS bison yacc)
  file(CREATE_LINK ../../../bin/anoa-bison "${stand_ins}/bin/${name}" SYMBOLIC)
endforeach()
foreach(name IN ITEMS flex flex++ lex)
  file(CREATE_LINK ../../../bin/anoa-flex "${stand_ins}/bin/${name}" SYMBOLIC)
endforeach()

# A host that adds this tree gets the names that find_package(anoa) would give it.
add_executable(anoa::anoa ALIAS anoa)
add_library(anoaRuntime INTERFACE)
add_library(anoa::runtime ALIAS anoaRuntime)
set_target_properties(anoaRuntime PROPERTIES EXPORT_NAME runtime)
target_compile_features(anoaRuntime INTERFACE cxx_std_17)
target_include_directories(anoaRuntime INTERFACE
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/runtime>" "$<INSTALL_INTERFACE:include>")
include(../runtime/cmake/AnoaAddParser.cmake)

if(ANOA_TOP_LEVEL)
  include(packaging/Install.cmake)
endif()
