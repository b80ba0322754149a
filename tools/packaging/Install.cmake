# The installed tree and the .deb. No installed file names an absolute path, so the tree can move.
include(CMakePackageConfigHelpers)

set(package_folder lib/cmake/anoa)
install(TARGETS anoa anoaRuntime EXPORT anoaTargets DESTINATION bin)
install(TARGETS anoa-bison anoa-flex DESTINATION bin)
# What `anoa exec` puts on search paths. Its links to the stand-ins are relative.
install(DIRECTORY "${stand_ins}" DESTINATION lib)
install(EXPORT anoaTargets NAMESPACE anoa:: DESTINATION ${package_folder})
write_basic_package_version_file(anoaConfigVersion.cmake
  COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(DIRECTORY "${PROJECT_SOURCE_DIR}/runtime/cmake/" DESTINATION ${package_folder})
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/anoaConfigVersion.cmake" DESTINATION ${package_folder})
install(DIRECTORY "${PROJECT_SOURCE_DIR}/runtime/anoa" DESTINATION include)

# A man page is written as it is installed, so that installing needs no more than the programs.
function(anoa_install_help name summary)
  install(CODE "
    include([[${CMAKE_CURRENT_LIST_DIR}/InstallManPage.cmake]])
    anoa_install_man_page([[$<TARGET_FILE:${name}>]] [[${summary}]] ${PROJECT_VERSION})")
  install(FILES "${CMAKE_CURRENT_LIST_DIR}/completion.bash"
    DESTINATION share/bash-completion/completions RENAME ${name})
endfunction()

anoa_install_help(anoa "generate C++ scanners and parsers from attribute grammars")
anoa_install_help(anoa-bison "generate a parser from a Bison or Yacc grammar")
anoa_install_help(anoa-flex "generate a scanner from a Flex or Lex file")

install(FILES "${PROJECT_SOURCE_DIR}/README.md" DESTINATION share/doc/anoa)
install(DIRECTORY "${PROJECT_SOURCE_DIR}/docs" DESTINATION share/doc/anoa)
install(DIRECTORY editors DESTINATION share/anoa)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The anoa project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "scanner and parser generator for C++")
set(CPACK_PACKAGE_DESCRIPTION "anoa turns one spec of tokens, EBNF rules and attribute equations into
a C++ scanner and parser. It explains conflicts, shows the constructions of
parsing theory, and can stand in for Bison and Flex.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# `anoa run` compiles, and Graphviz lays out pictures.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++ | c++-compiler, graphviz")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS cmake)
include(CPack)
