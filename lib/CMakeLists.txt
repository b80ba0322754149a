# Each folder is a library that links only libraries before it.
function(anoa_library name)
  add_library(anoa${name} STATIC)
  anoa_sources(anoa${name} "${CMAKE_CURRENT_SOURCE_DIR}/${name}")
  anoa_precompile(anoa${name} product)
  list(TRANSFORM ARGN PREPEND anoa)
  target_link_libraries(anoa${name} PUBLIC ${ARGN})
endfunction()

anoa_library(Support)
target_include_directories(anoaSupport PUBLIC
  "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/runtime")
target_include_directories(anoaSupport SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})
# The static library starts ten times faster than libLLVM, and is not needed at run time.
target_link_libraries(anoaSupport PUBLIC LLVMSupport fmt::fmt)

anoa_library(Automata Support)
target_link_libraries(anoaAutomata PRIVATE ICU::uc)

anoa_library(Grammar Automata)

anoa_library(Reader Grammar)

anoa_library(Analysis Grammar)

anoa_library(Explain Analysis)

anoa_library(Semantics Analysis)

anoa_library(CodeGen Semantics)
anoa_embed(anoaCodeGen FlexTemplates "${CMAKE_CURRENT_SOURCE_DIR}/CodeGen/Flex/Templates" "*.in")
anoa_embed(anoaCodeGen RuntimeHeaders "${PROJECT_SOURCE_DIR}/runtime" "anoa/*.h")
anoa_embed(anoaCodeGen BisonTemplates "${CMAKE_CURRENT_SOURCE_DIR}/CodeGen/Bison/Templates" "*.in")

anoa_library(Workbench CodeGen Explain Reader)
anoa_embed(anoaWorkbench ReportAssets "${CMAKE_CURRENT_SOURCE_DIR}/Workbench/Report" "page.*")
