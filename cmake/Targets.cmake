# Gives a target the project's language level, include paths, warnings and sanitizers.
function(certus_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                                             VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/api/include)
  # Looking for more warnings takes a twelfth of the build, so only a build that stops on them does.
  if(CERTUS_WERROR)
    target_compile_options(${target} PRIVATE
      -Werror -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
      -Wno-missing-field-initializers)
  endif()
  target_compile_options(${target} PRIVATE -fno-semantic-interposition
    # GCC 12 reports false overlaps and overflows inside std::string and std::vector.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-stringop-overflow -Wno-maybe-uninitialized>)
  # At -O2, GCC would vectorise no loop of unknown length. Collecting its garbage less often saves an
  # eighth of the build. Clang's tools, which read the compile commands, know neither flag.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT CMAKE_EXPORT_COMPILE_COMMANDS)
    target_compile_options(${target} PRIVATE -fvect-cost-model=dynamic --param=ggc-min-heapsize=1000000)
  endif()
  if(CERTUS_SANITIZE)
    target_compile_options(${target} PRIVATE
      -fsanitize=${CERTUS_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS CERTUS_ASSERTIONS CERTUS_SANITIZED)
    target_link_options(${target} PUBLIC -fsanitize=${CERTUS_SANITIZE})
  endif()
  if(CERTUS_BUILD_FUZZERS)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
endfunction()

# Adds every .cpp file below the current folder, but for those that match EXCLUDE.
# Under CERTUS_UNITY many files are one unit, so file-local names must be unique in their target.
function(certus_add_sources target)
  cmake_parse_arguments(arg "" "EXCLUDE" "" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  if(arg_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX ${arg_EXCLUDE})
  endif()
  target_sources(${target} PRIVATE ${sources})
  if(CERTUS_UNITY)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 72)
    # GCC takes an included source for a header, where an unnamed namespace would be a fault.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
  certus_configure(${target})
endfunction()
