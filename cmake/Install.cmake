include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/certus)
set_target_properties(certus_cli PROPERTIES EXPORT_NAME program)
install(TARGETS certus certus_solver certus_reductions certus_verifier certus_cli EXPORT certus)
install(EXPORT certus NAMESPACE certus:: FILE certus-targets.cmake DESTINATION ${package_folder})
# A program written against one release works with every later one.
write_basic_package_version_file(certus-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/certus-config.cmake cmake/Dependencies.cmake
              ${PROJECT_BINARY_DIR}/certus-config-version.cmake DESTINATION ${package_folder})
install(DIRECTORY api/include/certus TYPE INCLUDE)
install(DIRECTORY data recipes DESTINATION ${CMAKE_INSTALL_DATADIR}/certus USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs TYPE DOC)
# Where Debian looks for the licence.
install(FILES LICENSE TYPE DOC RENAME copyright)
install(FILES README.md CONTRIBUTING.md LICENSE TYPE DOC)

add_custom_command(OUTPUT certus.1 DEPENDS certus_cli VERBATIM
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:certus_cli> -DOUTPUT=certus.1
          -P ${PROJECT_SOURCE_DIR}/cmake/WriteManual.cmake)
add_custom_target(certus_manual ALL DEPENDS certus.1)
install(FILES ${PROJECT_BINARY_DIR}/certus.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

if(PROJECT_IS_TOP_LEVEL)
  # The libraries are static, so a program that links them needs what their build needed.
  file(READ cmake/packages.txt packages)
  string(REGEX MATCHALL "build:[^\n]*" packages "${packages}")
  string(REGEX MATCHALL "[^ ;]+-dev" packages "${packages}")
  list(JOIN packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The Certus project")
  set(CPACK_PACKAGE_DESCRIPTION
      "Decides whether a query holds in every repair of a table that violates its key.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS graphviz)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS parallel)
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
