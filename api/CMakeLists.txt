add_library(certus STATIC)
add_library(certus::certus ALIAS certus)
certus_add_sources(certus)
target_include_directories(certus PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(certus PRIVATE certus_verifier)
