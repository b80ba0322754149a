# For the install script.
#
# A man page is made of what the program and its commands print for --help, so the two cannot differ.

function(anoa_append_help heading)
  execute_process(COMMAND "${program}" ${ARGN} --help OUTPUT_VARIABLE help COMMAND_ERROR_IS_FATAL ANY)
  set(help "${help}" PARENT_SCOPE)
  string(REGEX REPLACE "Generic Options:.*$" "" text "${help}")
  string(REGEX REPLACE "^OVERVIEW: " "" text "${text}")
  string(REGEX REPLACE "OPTIONS:\n+Command options:\n" "Options:" text "${text}")
  string(REPLACE "USAGE:" "Usage:" text "${text}")
  string(STRIP "${text}" text)
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REPLACE "'" "\\(aq" text "${text}")
  string(REPLACE "`" "\\(ga" text "${text}")
  string(REPLACE "\n." "\n\\&." text "${text}")
  set(page "${page}${heading}\n.nf\n${text}\n.fi\n" PARENT_SCOPE)
endfunction()

function(anoa_install_man_page program summary version)
  get_filename_component(name "${program}" NAME)
  string(TOUPPER "${name}" title)
  set(page ".\\\" -*- coding: UTF-8 -*-\n.TH ${title} 1 \"\" \"anoa ${version}\"\n")
  string(APPEND page ".SH NAME\n${name} \\- ${summary}\n")
  anoa_append_help(".SH DESCRIPTION")
  if(name STREQUAL "anoa")
    string(APPEND page ".SH COMMANDS\n")
    string(REGEX MATCHALL "\n  [a-z]+  " commands "${help}")
    foreach(command IN LISTS commands)
      string(STRIP "${command}" command)
      anoa_append_help(".SS \"anoa ${command}\"" ${command})
    endforeach()
    string(APPEND page [[
.SH EXIT STATUS
0 if all went well, 1 if the grammar or the input has errors, and 2 for wrong usage or a file that
cannot be read or written.
]])
  endif()
  string(APPEND page [[
.SH SEE ALSO
.BR anoa (1),
.BR anoa\-bison (1),
.BR anoa\-flex (1).
The manual is in share/doc/anoa under the installation prefix.
]])

  set(path "${CMAKE_INSTALL_PREFIX}/share/man/man1/${name}.1")
  message(STATUS "Installing: $ENV{DESTDIR}${path}")
  file(WRITE "$ENV{DESTDIR}${path}" "${page}")
  file(CHMOD "$ENV{DESTDIR}${path}" PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
  set(CMAKE_INSTALL_MANIFEST_FILES ${CMAKE_INSTALL_MANIFEST_FILES} "${path}" PARENT_SCOPE)
endfunction()
