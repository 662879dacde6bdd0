find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)

add_executable(certus_cli)
certus_add_sources(certus_cli)
target_link_libraries(certus_cli PRIVATE certus_compare Boost::program_options)
set_target_properties(certus_cli PROPERTIES
  OUTPUT_NAME certus RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
