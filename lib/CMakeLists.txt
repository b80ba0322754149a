# Each folder is a library that links only libraries before it. One that is declared for a folder
# within another comes first, and takes those sources out of the outer one.
function(anoa_library folder)
  string(REPLACE "/" "" name "anoa${folder}")
  add_library(${name} STATIC)
  anoa_sources(${name} "${CMAKE_CURRENT_SOURCE_DIR}/${folder}")
  anoa_precompile(${name} product)
  list(TRANSFORM ARGN REPLACE "/" "")
  list(TRANSFORM ARGN PREPEND anoa)
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

anoa_library(Support)
target_include_directories(anoaSupport PUBLIC
  "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/runtime")
target_include_directories(anoaSupport SYSTEM PUBLIC "${ANOA_LLVM_HEADERS}")
# The static library starts ten times faster than libLLVM, and is not needed at run time.
target_link_libraries(anoaSupport PUBLIC LLVMSupport fmt::fmt)

anoa_library(Automata Support)
target_link_libraries(anoaAutomata PRIVATE ICU::uc)

anoa_library(Grammar Automata)

anoa_library(Reader Grammar)

anoa_library(Analysis Grammar)

anoa_library(Explain Analysis)

anoa_library(Semantics Analysis)

anoa_library(Trees Grammar)

anoa_library(Plan Semantics)

anoa_library(Tables/Rows Automata)
anoa_library(Tables/Actions Analysis Tables/Rows)
anoa_library(Tables Plan Trees Tables/Actions)

anoa_library(Traps Tables)

anoa_library(CodeGen Tables)
anoa_embed(anoaCodeGen ApiTemplates "${CMAKE_CURRENT_SOURCE_DIR}/CodeGen/Templates" "*.in")
anoa_embed(anoaCodeGen RuntimeHeaders "${PROJECT_SOURCE_DIR}/runtime" "anoa/*.h")

anoa_library(StandIns/Flex Reader Tables/Rows)
anoa_embed(anoaStandInsFlex FlexTemplates
  "${CMAKE_CURRENT_SOURCE_DIR}/StandIns/Flex/Templates" "*.in")
anoa_library(StandIns/Bison Reader Explain Tables/Actions)
anoa_embed(anoaStandInsBison BisonTemplates
  "${CMAKE_CURRENT_SOURCE_DIR}/StandIns/Bison/Templates" "*.in")
anoa_library(StandIns/Import Reader Analysis)

anoa_library(Course Tables Reader)

anoa_library(Report Course Explain)
anoa_embed(anoaReport ReportAssets "${CMAKE_CURRENT_SOURCE_DIR}/Report/Page" "page.*")

# A pipeline for each tool, so that none links what only another needs.
anoa_library(Driver/Flex StandIns/Flex)
anoa_library(Driver/Bison StandIns/Bison)
anoa_library(Driver CodeGen Explain Traps StandIns/Import)
