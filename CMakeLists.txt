cmake_minimum_required(VERSION 3.22)
project(certus VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Workbench for consistent query answering under primary keys")

option(CERTUS_BUILD_TESTS "Build the test suite" ${PROJECT_IS_TOP_LEVEL})
option(CERTUS_INSTALL "Add the rules to install and package Certus" ${PROJECT_IS_TOP_LEVEL})
option(CERTUS_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(CERTUS_BUILD_FUZZERS "Build the libFuzzer targets (needs Clang)" OFF)
option(CERTUS_WERROR "Look for warnings, and treat them as errors" OFF)
option(CERTUS_UNITY "Compile many files as one unit, for a faster build from scratch" ON)
set(CERTUS_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

if(PROJECT_IS_TOP_LEVEL)
  # Time goes into memory accesses, which -O3 does not help, and it makes the build longer.
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

# Ninja compiles in this order. With the largest first, no core waits long at the end.
foreach(folder solver verifier cli bench reductions api)
  add_subdirectory(${folder})
endforeach()

if(CERTUS_INSTALL)
  include(cmake/Install.cmake)
endif()

if(CERTUS_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(CERTUS_BUILD_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
