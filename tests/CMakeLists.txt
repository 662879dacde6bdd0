find_package(Catch2 CONFIG REQUIRED)

# The literal definitions, which are slow enough when they are optimised.
add_library(certus_tests_reference OBJECT reference/literal.cpp)
certus_configure(certus_tests_reference)
target_link_libraries(certus_tests_reference PRIVATE certus_solver)

add_executable(certus_tests)
certus_add_sources(certus_tests EXCLUDE "^(fuzz|package)/|^(main|reference/literal).cpp$")
target_link_libraries(certus_tests PRIVATE certus_tests_reference certus certus_compare
  PostgreSQL::PostgreSQL SQLite::SQLite3 ZLIB::ZLIB)
set_property(SOURCE support/workspace.cpp PROPERTY COMPILE_DEFINITIONS
  CERTUS_PROGRAM="$<TARGET_FILE:certus_cli>" CERTUS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# Assertion macros are slow to optimise, and the time goes into the library anyway.
target_compile_options(certus_tests PRIVATE -O0)
add_dependencies(certus_tests certus_cli)

if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_link_libraries(certus_tests PRIVATE Catch2::Catch2WithMain)
else()
  add_library(certus_tests_main OBJECT main.cpp)
  target_compile_features(certus_tests_main PRIVATE cxx_std_20)
  target_compile_options(certus_tests_main PRIVATE -O0)
  target_link_libraries(certus_tests_main PUBLIC Catch2::Catch2)
  target_link_libraries(certus_tests PRIVATE certus_tests_main)
endif()

include(Catch)
catch_discover_tests(certus_tests PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:")

file(GLOB_RECURSE cases CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cases/*.case)
foreach(case IN LISTS cases)
  add_test(NAME ${case} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/cases/run $<TARGET_FILE:certus_cli> ${case})
endforeach()

if(CERTUS_INSTALL)
  foreach(way install deb fetch)
    add_test(NAME "an outside project uses Certus: ${way}"
      COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/run ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
    set_tests_properties("an outside project uses Certus: ${way}" PROPERTIES
      LABELS package RESOURCE_LOCK install_manifest SKIP_REGULAR_EXPRESSION "SKIPPED:")
  endforeach()
  # It compiles the library, so it starts first and the others run beside it.
  set_tests_properties("an outside project uses Certus: fetch" PROPERTIES COST 1000)
endif()
