# What find_package(anoa) gives: the program anoa::anoa, the headers anoa::runtime, and
# anoa_add_parser().
include("${CMAKE_CURRENT_LIST_DIR}/anoaTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/AnoaAddParser.cmake")
